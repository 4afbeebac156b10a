<?xml version="1.0" encoding="UTF-8"?>
<additional>
    <variableSpeedSign id="vsl" lanes="{% for edge in trial.zone %}{% for lane in range(traffic.lanes) %}{{ edge.name }}_{{ lane }} {% endfor %}{% endfor %}">
        <step time="0" speed="{{ limit }}"/>
{% for on, off in trial.vsl_spans %}
        <step time="{{ on }}" speed="{{ vsl.speed }}"/>
        <step time="{{ off }}" speed="{{ limit }}"/>
{% endfor %}
    </variableSpeedSign>
</additional>
