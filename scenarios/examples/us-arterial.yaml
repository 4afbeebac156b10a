format: 1
name: US arterial
notes: >-
  Two through lanes in feet and mph, a little over capacity in the peak hour.
  Even the lowest speed that can be posted is too fast to help at this cycle.
road:
  length: 2640 ft
  speed_limit: 40 mph
  lanes: 2
  saturation_flow: 1900 veh/h
signal:
  cycle: 60 s
  green: 32 s
  yellow: 4 s
  all_red: 1 s
  lost_time: 4 s
traffic:
  demand: 2300 veh/h  # both lanes together
  compliance: 80 %
vsl:
  speed: 5 mph
  length: 1200 ft
