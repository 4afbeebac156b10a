<?xml version="1.0" encoding="UTF-8"?>
<net version="1.16">
    <location netOffset="0,0" convBoundary="0,0,{{ edges[-1].end }},1" origBoundary="0,0,{{ edges[-1].end }},1" projParameter="!"/>
{% for edge in edges %}
    <edge id="{{ edge.name }}" from="n{{ loop.index0 }}" to="n{{ loop.index }}" priority="1">
{% for lane in range(plan.lanes) %}
{% set y = (-3.2 * (plan.lanes - lane - 0.5)) | round(2) %}
        <lane id="{{ edge.name }}_{{ lane }}" index="{{ lane }}" speed="{{ plan.speed_limit }}" length="{{ (edge.end - edge.start) | round(2) }}" shape="{{ edge.start }},{{ y }} {{ edge.end }},{{ y }}"/>
{% endfor %}
    </edge>
{% endfor %}
    <tlLogic id="signal" type="static" programID="0" offset="0">
{% for colour, seconds in [("G", plan.green), ("y", plan.yellow), ("r", plan.cycle - plan.green - plan.yellow)] if seconds > 0 %}
        <phase duration="{{ seconds }}" state="{{ colour * plan.lanes }}"/>
{% endfor %}
    </tlLogic>
    <junction id="n0" type="dead_end" x="0" y="0" incLanes="" intLanes="" shape="0,0 0,{{ -3 * plan.lanes }}"/>
{% for edge in edges %}
    <junction id="n{{ loop.index }}" type="{{ 'dead_end' if loop.last else 'traffic_light' if loop.revindex == 2 else 'priority' }}" x="{{ edge.end }}" y="0" incLanes="{% for lane in range(plan.lanes) %}{{ edge.name }}_{{ lane }}{{ '' if loop.last else ' ' }}{% endfor %}" intLanes="" shape="{{ edge.end }},0 {{ edge.end }},{{ -3 * plan.lanes }}">
{% for lane in range(0 if loop.last else plan.lanes) %}
        <request index="{{ lane }}" response="{{ '0' * plan.lanes }}" foes="{{ '0' * plan.lanes }}"/>
{% endfor %}
    </junction>
{% endfor %}
{% for edge in edges[:-1] %}
{% set next = edges[loop.index].name %}
{% for lane in range(plan.lanes) %}
    <connection from="{{ edge.name }}" to="{{ next }}" fromLane="{{ lane }}" toLane="{{ lane }}" dir="s" {% if next == "exit" %}tl="signal" linkIndex="{{ lane }}" state="O"{% else %}state="M"{% endif %}/>
{% endfor %}
{% endfor %}
</net>
