format: 1
name: Urban signal, 90 s cycle
notes: >-
  An everyday signal, calibrated to a measured saturation flow. Any speed that could be
  posted does next to nothing here; the optimiser finds a gain only at walking pace.
road:
  length: 600 m
  speed_limit: 50 km/h
  saturation_flow: 1800 veh/h  # per lane
signal:
  cycle: 90 s
  green: 42 s
  yellow: 3 s
  all_red: 2 s
traffic:
  demand: saturated
vsl:
  speed: 20 km/h
  length: 250 m
