<?xml version="1.0" encoding="UTF-8"?>
<additional>
{% if plan.zone_length > 0 and plan.green < plan.cycle %}
    <!-- A sign cannot repeat, so every cycle is written out. -->
    <variableSpeedSign id="vsl" lanes="{% for lane in range(plan.lanes) %}zone_{{ lane }}{{ '' if loop.last else ' ' }}{% endfor %}">
{% for cycle in range(plan.warm_up_cycles + plan.measured_cycles) %}
        <step time="{{ cycle * plan.cycle }}" speed="{{ plan.speed_limit }}"/>
        <step time="{{ cycle * plan.cycle + plan.green }}" speed="{{ plan.vsl_speed }}"/>
{% endfor %}
    </variableSpeedSign>
{% endif %}
</additional>
