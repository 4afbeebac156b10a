<?xml version="1.0" encoding="UTF-8"?>
{% set length = links["forward"][-1].exit.start %}
{# The backward road runs the other way, above the forward one. Exits lead away at an angle. #}
{% macro point(way, along, aside) %}{{ "%.2f,%.2f" % ((along, -aside) if way == "forward" else (length - along, aside)) }}{% endmacro %}
{% macro xy(way, along, aside) %}{% set x, y = point(way, along, aside).split(",") %}x="{{ x }}" y="{{ y }}"{% endmacro %}
{% macro lanes_of(edge) %}{% for lane in range(edge.lanes) %}{{ edge.name }}_{{ lane }}{{ "" if loop.last else " " }}{% endfor %}{% endmacro %}
{% macro road(way, edge, origin, away) %}
    <edge id="{{ edge.name }}" from="{{ origin }}" to="end-{{ edge.name }}" priority="1">
{% for lane in range(edge.lanes) %}
{% set aside = 3.2 * (edge.lanes - lane - 0.5) %}
        <lane id="{{ edge.name }}_{{ lane }}" index="{{ lane }}" speed="{{ edge.speed_limit | round(3) }}" length="{{ (edge.end - edge.start) | round(2) }}" shape="{{ point(way, edge.start, aside) }} {{ point(way, edge.end, aside + away) }}"/>
{% endfor %}
    </edge>
{%- endmacro %}
{% set bounds = "-500,-60,%.2f,60" % (length + 500) %}
<net version="1.16">
    <location netOffset="0,0" convBoundary="{{ bounds }}" origBoundary="{{ bounds }}" projParameter="!"/>
{% for way, ends in junctions.items() %}
{% for junction in ends %}
{{ road(way, junction.edge, "start-" ~ way if loop.first else "end-" ~ loop.previtem.edge.name, 0) }}
{% endfor %}
{% for link in links[way] %}
{{ road(way, link.exit, "end-" ~ link.edges[-1].name, 0 if loop.last else 60) }}
{% endfor %}
{% endfor %}
    <!-- Each stop line has a signal of its own. Each plan's timings are in its own file. -->
{% for ends in junctions.values() %}
{% for junction in ends if junction.signal %}
    <tlLogic id="{{ junction.signal }}" type="static" programID="0" offset="0">
        <phase duration="86400" state="G"/>
    </tlLogic>
{% endfor %}
{% endfor %}
{% for way, ends in junctions.items() %}
    <junction id="start-{{ way }}" type="dead_end" {{ xy(way, ends[0].edge.start, 0) }} incLanes="" intLanes=""/>
{% for edge, signal, connections in ends %}
    <junction id="end-{{ edge.name }}" type="{{ 'traffic_light' if signal else 'priority' }}" {{ xy(way, edge.end, 0) }} incLanes="{{ lanes_of(edge) }}" intLanes="" shape="{{ point(way, edge.end, 0) }} {{ point(way, edge.end, 3 * edge.lanes) }}">
{% for _ in connections %}
        <request index="{{ loop.index0 }}" response="{{ '0' * loop.length }}" foes="{{ '0' * loop.length }}"/>
{% endfor %}
    </junction>
{% endfor %}
{% for link in links[way] %}
    <junction id="end-{{ link.exit.name }}" type="dead_end" {{ xy(way, link.exit.end, 0 if loop.last else 60) }} incLanes="{{ lanes_of(link.exit) }}" intLanes=""/>
{% endfor %}
{% endfor %}
{% for ends in junctions.values() %}
{% for edge, signal, connections in ends %}
{% for lane, to_edge, to_lane in connections %}
    <connection from="{{ edge.name }}" to="{{ to_edge }}" fromLane="{{ lane }}" toLane="{{ to_lane }}" dir="s" {% if signal %}tl="{{ signal }}" linkIndex="0" state="O"{% else %}state="M"{% endif %}/>
{% endfor %}
{% endfor %}
{% endfor %}
</net>
