# Made up, with the timings of a shuttle signal at 100 m of road works.
format: 1
name: Work-zone signal
notes: >-
  One direction of a temporary signal. Its red lasts for the other direction's green and for two
  clearances of the works, so the cycle is long. At such a cycle a VSL gains no throughput.
road:
  length: 800 m
  speed_limit: 50 km/h
  saturation_flow: 1600 veh/h
signal:
  cycle: 100 s
  green: 35 s
  yellow: 3 s
traffic:
  demand: 600 veh/h
  heavy_vehicles: 5 %
vsl:
  speed: 10 km/h
  length: 150 m
