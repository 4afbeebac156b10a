<?xml version="1.0" encoding="UTF-8"?>
<additional>
{% for name, phases in trial.signals.items() %}
    <tlLogic id="{{ name }}" type="static" programID="ctasep" offset="0">
{% if name == "upstream" %}
        <param key="device.glosa.range" value="0"/>
{% endif %}
{% for colour, seconds in phases %}
        <phase duration="{{ seconds }}" state="{{ colour * traffic.lanes }}"/>
{% endfor %}
    </tlLogic>
{% endfor %}
</additional>
