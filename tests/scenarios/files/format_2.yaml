# Every key of format 2. Never edit this file: later releases must open it as it is.
format: 2
name: Main Street, eastbound
project: {title: Main Street study, analyst: Traffic unit, period: Weekday PM}
site: {street: Main Street, cross_street: 5th Avenue, direction: eastbound, line: 0 0 450 -20.5}
road: {length: 1500 ft, speed_limit: 40 mph, lanes: 2, saturation_flow: 1850 veh/h}
signal: {cycle: 100 s, green: 48 s, yellow: 4 s, timing: coordinated, green_varies: 2 s}
traffic: {demand: 1300 veh/h, heavy_vehicles: 5 %, electric_vehicles: 10 %}
upstream: {green: 55 s, offset: 62.6 s, through_share: 85 %}
signs: {min_speed: 20 mph, speed_step: 5 mph, max_length: 1000 ft}
advice: {kind: in_vehicle, distance: 900 ft, equipped: 30 %}
day:
  demand:
    00:00: 90  # a guess
    06:30: 700
    07:00: 1,400
    12:00:
    13:00: 800
  plans: {"06:00": {cycle: 120 s, green: 55 s, offset: 10 s, upstream_green: 60 s}, "09:00": usual, "22:00": off}
  source: Loop 12, May
prices:
  currency: €
  time: 25
  truck_time: 40/h
  fuel: 3.785411784/gal
  co2: € 80 per tonne
  vsl_cost: 15,000
  vsl_upkeep: 500
  sign_cost: 30k
  sign_upkeep: 1.200
  in_vehicle_cost: 5000
  in_vehicle_upkeep: 0
  life: 12 years
  discount_rate: 3 %
  days: 250
