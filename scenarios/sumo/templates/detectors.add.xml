<?xml version="1.0" encoding="UTF-8"?>
{% set road = links["forward"][-1] %}
{% set approach = road.zone(trial.street.typical.length) %}
{# A pre-signal's crossings are timed where the vehicle model times them. #}
<additional>
{% for lane in range(road.exit.lanes) %}
    <instantInductionLoop id="start_{{ lane }}" lane="{{ approach[0].name }}_{{ lane }}" pos="0.1" file="passages.xml"/>
    <instantInductionLoop id="line_{{ lane }}" lane="{{ road.exit.name }}_{{ lane }}" pos="{{ mark if road.presignals else 0.1 }}" file="passages.xml"/>
{% endfor %}
{% if trial.stays_green %}
    <edgeData id="road" type="emissions" edges="{{ approach | map(attribute='name') | join(' ') }}" file="cruising.xml"/>
{% endif %}
</additional>
