format: 1
name: Work-zone signal
notes: >-
  A temporary signal with a short cycle and more demand than it can serve.
  Lower the compliance to see how much of the gain depends on it.
road:
  length: 800 m
  speed_limit: 40 km/h
  saturation_flow: 1600 veh/h
signal:
  cycle: 25 s
  green: 15 s
  yellow: 3 s
traffic:
  demand: 1100 veh/h
  compliance: 90 %
vsl:
  speed: 10 km/h
  length: 150 m
