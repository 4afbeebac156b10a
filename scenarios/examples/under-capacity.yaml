format: 1
name: Approach under capacity
notes: >-
  Every vehicle gets through already, so no control can raise the throughput.
  What changes is how many vehicles stop, and how long they take.
road:
  length: 1000 m
  speed_limit: 50 km/h
  saturation_flow: 1800 veh/h
signal:
  cycle: 40 s
  green: 24 s
  yellow: 3 s
traffic:
  demand: 700 veh/h
vsl:
  speed: 10 km/h
  length: 150 m
