<?xml version="1.0" encoding="UTF-8"?>
<routes>
    <vType id="car"{{ driver.attributes | xmlattr }}/>
    <route id="through" edges="{{ edges | map(attribute='name') | join(' ') }}"/>
    <flow id="traffic" type="car" route="through" begin="0" end="{{ plan.end }}" departLane="best" departSpeed="max" {% if plan.demand is none %}period="{{ (1 / plan.lanes) | round(3) }}"{% else %}period="exp({{ '%.9f' % plan.demand }})"{% endif %}/>
</routes>
