# Made up, with the figures of an everyday town signal in its evening peak.
format: 4
name: Busy signal with a pre-signal
notes: >-
  An ordinary signal whose evening demand is a little over its capacity. At this cycle no VSL that
  can be posted gains anything. A pre-signal does, because the queue crosses the line rolling.
road:
  length: 800 m
  speed_limit: 50 km/h
  lanes: 2
  saturation_flow: 1800 veh/h  # per lane
signal:
  cycle: 90 s
  green: 30 s
  yellow: 3 s
  all_red: 2 s
traffic:
  demand: 1300 veh/h  # both lanes together
  heavy_vehicles: 3 %
advice:
  kind: presignal
  distance: 45 m
