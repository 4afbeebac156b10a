# A scenario as release 1.2 saved it. Never edit this file: later releases must open it as it is.
format: 3
name: Ramp, northbound
road:
  length: 200 m
  speed_limit: 50 km/h
  lanes: 2
signal:
  cycle: 40 s
  green: 20 s
  repeats: 2
  provisional: no
traffic:
  demand: 900 veh/h
  restart_probability: 0
  heavy_vehicles: 100 %
  electric_vehicles: 100 %
  peak_hour_factor: 0.92
vsl:
  speed: 20 km/h
  length: 100 m
upstream:
  green: 45 s
  offset: 12 s
  repeats: 1
  same_controller: yes
prices:
  fuel: 2.1
  retiming_cost: 2500
sources:
  imported: road.lanes = 2
  assumed: signal.cycle = 40 s
  found: vsl.speed = 20 km/h; vsl.length = 100 m
