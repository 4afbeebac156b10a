<?xml version="1.0" encoding="UTF-8"?>
{% set lanes = traffic.lanes %}
{% set signal_before = {"exit": "signal", "approach": "upstream" if traffic.upstream else none} %}
{% set bounds = "%.2f,0,%.2f,1" % (edges[0].start, edges[-1].end) %}
<net version="1.16">
    <location netOffset="0,0" convBoundary="{{ bounds }}" origBoundary="{{ bounds }}" projParameter="!"/>
{% for edge in edges %}
    <edge id="{{ edge.name }}" from="n{{ loop.index0 }}" to="n{{ loop.index }}" priority="1">
{% for lane in range(lanes) %}
{% set y = (-3.2 * (lanes - lane - 0.5)) | round(2) %}
        <lane id="{{ edge.name }}_{{ lane }}" index="{{ lane }}" speed="{{ limit }}" length="{{ (edge.end - edge.start) | round(2) }}" shape="{{ edge.start | round(2) }},{{ y }} {{ edge.end | round(2) }},{{ y }}"/>
{% endfor %}
    </edge>
{% endfor %}
    <!-- Each driver's timings are in its own file of signals. -->
{% for name in signal_before.values() if name %}
    <tlLogic id="{{ name }}" type="static" programID="0" offset="0">
        <phase duration="{{ traffic.end }}" state="{{ 'G' * lanes }}"/>
    </tlLogic>
{% endfor %}
    <junction id="n0" type="dead_end" x="{{ edges[0].start | round(2) }}" y="0" incLanes="" intLanes=""/>
{% for edge in edges %}
{% set x = edge.end | round(2) %}
    <junction id="n{{ loop.index }}" type="{{ 'dead_end' if loop.last else 'traffic_light' if signal_before.get(loop.nextitem.name) else 'priority' }}" x="{{ x }}" y="0" incLanes="{% for lane in range(lanes) %}{{ edge.name }}_{{ lane }}{{ '' if loop.last else ' ' }}{% endfor %}" intLanes="" shape="{{ x }},0 {{ x }},{{ -3 * lanes }}">
{% for lane in range(0 if loop.last else lanes) %}
        <request index="{{ lane }}" response="{{ '0' * lanes }}" foes="{{ '0' * lanes }}"/>
{% endfor %}
    </junction>
{% endfor %}
{% for edge in edges[:-1] %}
{% set next = edges[loop.index].name %}
{% for lane in range(lanes) %}
    <connection from="{{ edge.name }}" to="{{ next }}" fromLane="{{ lane }}" toLane="{{ lane }}" dir="s" {% if signal_before.get(next) %}tl="{{ signal_before[next] }}" linkIndex="{{ lane }}" state="O"{% else %}state="M"{% endif %}/>
{% endfor %}
{% endfor %}
</net>
