<?xml version="1.0" encoding="UTF-8"?>
{% set name, phases = trial.presignal %}
<additional>
    <tlLogic id="{{ name }}" type="static" programID="ctasep" offset="0">
{% for colour, seconds in phases %}
        <phase duration="{{ seconds }}" state="{{ colour }}"/>
{% endfor %}
    </tlLogic>
</additional>
