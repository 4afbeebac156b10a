<?xml version="1.0" encoding="UTF-8"?>
{% set vsl, edges, spans = trial.speed_sign %}
{% set limit = edges[0].speed_limit | round(3) %}
<additional>
    <variableSpeedSign id="vsl" lanes="{% for edge in edges %}{% for lane in range(edge.lanes) %}{{ edge.name }}_{{ lane }} {% endfor %}{% endfor %}">
        <step time="0" speed="{{ limit }}"/>
{% for on, off in spans %}
        <step time="{{ on }}" speed="{{ vsl.speed }}"/>
        <step time="{{ off }}" speed="{{ limit }}"/>
{% endfor %}
    </variableSpeedSign>
</additional>
