<?xml version="1.0" encoding="UTF-8"?>
<net version="1.20">
    <edge id=":j_0" function="internal"><lane id=":j_0_0" index="0" speed="9" length="8"/></edge>
    <edge id="far"><lane id="far_0" index="0" speed="13.89" length="700"/></edge>
    <edge id="mid"><lane id="mid_0" index="0" speed="13.89" length="300"/></edge>
    <edge id="near#1" name="Mühlweg">
        <lane id="near#1_0" index="0" allow="bicycle" speed="5" length="8.5"/>
        <lane id="near#1_1" index="1" speed="13.89" length="8.5"/>
        <lane id="near#1_2" index="2" disallow="tram" speed="13.89" length="8.5"/>
    </edge>
    <edge id="side"><lane id="side_0" index="0" speed="8.33" length="120"/></edge>
    <edge id="turn"><lane id="turn_0" index="0" speed="8.33" length="90"/></edge>
    <edge id="out"><lane id="out_0" index="0" speed="13.89" length="100"/></edge>
    <tlLogic id="j" type="actuated" programID="0" offset="0">
        <phase duration="10" state="rGGrr"/>
        <phase duration="3" state="ryyrr"/>
        <phase duration="12" state="GrrGr"/>
        <phase duration="5" state="rrrrG"/>
        <phase duration="12" state="GrrGr"/>
        <phase duration="18" state="rgGrr"/>
    </tlLogic>
    <tlLogic id="k" type="static" programID="0" offset="0">
        <phase duration="30" state="G"/>
        <phase duration="20" state="r"/>
    </tlLogic>
    <connection from="far" to="mid" fromLane="0" toLane="0" tl="k" linkIndex="0" dir="s"/>
    <connection from="mid" to="near#1" fromLane="0" toLane="1" dir="s"/>
    <connection from="near#1" to="out" fromLane="0" toLane="0" tl="j" linkIndex="0" dir="s"/>
    <connection from="near#1" to="out" fromLane="1" toLane="0" tl="j" linkIndex="1" dir="s"/>
    <connection from="near#1" to="out" fromLane="2" toLane="0" tl="j" linkIndex="2" dir="s"/>
    <connection from="side" to="out" fromLane="0" toLane="0" tl="j" linkIndex="3" dir="s"/>
    <connection from="turn" to="out" fromLane="0" toLane="0" tl="j" linkIndex="4" dir="l"/>
    <connection from=":j_0" to="out" fromLane="0" toLane="0" tl="j" linkIndex="1" dir="s"/>
</net>
