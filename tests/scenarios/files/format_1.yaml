# Every key of format 1. Never edit this file: all later releases must open it.
format: 1
name: Every key
notes: |-
  Two lines,
  and a colon: here.
road:
  length: 0.5 mi
  speed_limit: 35 mph
  lanes: 2
  saturation_flow: 1850 veh/h
signal:
  cycle: 75 s
  green: 36 s
  yellow: 4 s
  all_red: 1.5 s
  lost_time: 4.5 s
traffic:
  demand: 1400 veh/h
  compliance: 85 %
  restart_probability: 0.15
vsl:
  speed: 10 mph
  length: 900 ft
lattice:
  cell: 7 m
  step: 0.6 s
