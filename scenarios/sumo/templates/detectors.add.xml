<?xml version="1.0" encoding="UTF-8"?>
<additional>
{% for lane in range(traffic.lanes) %}
    <instantInductionLoop id="start_{{ lane }}" lane="approach_{{ lane }}" pos="0.1" file="passages.xml"/>
    <instantInductionLoop id="line_{{ lane }}" lane="exit_{{ lane }}" pos="0.1" file="passages.xml"/>
{% endfor %}
{% if trial.stays_green %}
    <edgeData id="road" type="emissions" edges="{{ trial.road | map(attribute='name') | join(' ') }}" file="cruising.xml"/>
{% endif %}
</additional>
