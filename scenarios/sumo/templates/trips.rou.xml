<?xml version="1.0" encoding="UTF-8"?>
<routes>
{% for is_heavy, speed_percent in types %}
    <vType id="{{ 'truck' if is_heavy else 'car' }}{{ speed_percent }}" {% if is_heavy %}vClass="truck" length="11.5" emissionClass="HBEFA4/RT_gt20-26t_Euro-VI_A-C"{% else %}emissionClass="HBEFA4/PC_petrol_Euro-6ab"{% endif %} maxSpeed="{{ trial.max_speed(speed_percent) | round(3) }}" speedFactor="{{ speed_percent / 100 }}" speedDev="0" tau="{{ trial.fit.time_gap | round(3) }}" lcKeepRight="0"{{ trial.fit.driver.attributes | xmlattr }}/>
{% endfor %}
{% for way, first, last in routes %}
    <route id="{{ way[0] }}{{ first }}-{{ last }}" edges="{% for link in links[way][first:last + 1] %}{% for edge in link.edges %}{{ edge.name }} {% endfor %}{% endfor %}{{ links[way][last].exit.name }}"/>
{% endfor %}
{# Entering at full speed takes a long gap, which would starve a saturated lane whenever it is slowed. #}
{% set entering = 'departSpeed="last" departPos="last"' if trial.street.is_saturated else 'departSpeed="desired"' %}
{# Whoever ignores a VSL has a speedFactor so large that only their maxSpeed binds. #}
{% set vsl = trial.speed_sign and trial.speed_sign.vsl %}
{# Whoever turns in on red has the right of way, and need not wait for a gap behind. #}
{% for time, number, trip, turning_speed, on_red in trial.departures %}
{% set edge = links[trip.direction][trip.first].edges[0] %}
    <vehicle id="{{ number }}" type="{{ 'truck' if trip.is_heavy else 'car' }}{{ trip.speed_percent }}" depart="{{ time }}" route="{{ trip.direction[0] }}{{ trip.first }}-{{ trip.last }}" departLane="best" {% if trip.first %}departSpeed="{{ turning_speed | round(2) }}" departPos="{{ [15, (edge.end - edge.start) / 2] | min | round(2) }}"{% else %}{{ entering }}{% endif %}{% if on_red %} insertionChecks="collision leaderGap stop junction"{% endif %}{% if vsl and trip.compliance_draw >= vsl.compliance %} speedFactor="{{ (2 * edge.speed_limit / vsl.speed) | round(1) }}"{% endif %}/>
{% endfor %}
</routes>
