# Made up. The counts have the shape of a commuter road's morning peak.
format: 4
name: Tunnel gate
notes: >-
  A signal that lets traffic into a tunnel in short platoons, and queues every morning. Its short
  cycle is where a VSL gains throughput. Cameras enforce the limit, so most drivers are taken to
  obey it. A slip road joins just before the gate, which leaves no room for a pre-signal.
road:
  length: 2000 m
  speed_limit: 50 km/h
  saturation_flow: 1800 veh/h
  no_presignal: true
signal:
  cycle: 20 s
  green: 12 s
  yellow: 3 s
traffic:
  demand: 1200 veh/h  # the busiest hour
  heavy_vehicles: 4 %
  compliance: 80 %
vsl:
  speed: 10 km/h
  length: 150 m
  hours: peak
day:
  source: a made-up count, taken behind the queue
  behind_queue: true
  demand: {"00:00": 60, "05:00": 240, "06:00": 520, "06:30": 800, "06:45": 960,
           "07:00": 1120, "07:15": 1200, "07:30": 1260, "07:45": 1200,
           "08:00": 1140, "08:15": 1040, "08:30": 940, "08:45": 860,
           "09:00": 700, "10:00": 600, "15:00": 720, "17:00": 780, "19:00": 440, "21:00": 200}
