<?xml version="1.0" encoding="UTF-8"?>
<additional>
{% for place in trial.street.links %}
    <tlLogic id="{{ trial.road(place).name }}" type="static" programID="ctasep" offset="0">
{% if trial.advice_range(place) is not none %}
        <param key="device.glosa.range" value="{{ trial.advice_range(place) | round(2) }}"/>
{% endif %}
{% for colour, seconds in trial.phases(place) %}
        <phase duration="{{ seconds }}" state="{{ colour }}"/>
{% endfor %}
    </tlLogic>
{% endfor %}
</additional>
