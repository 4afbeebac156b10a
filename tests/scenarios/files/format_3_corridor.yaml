# A corridor as release 1.2 saved it. Never edit this file: later releases must open it as it is.
format: 3
name: Mill Street
notes: Counted in May.
corridor:
  cycle: 60 s
  directions: [eastbound, westbound]
  hours: 2
  favour: eastbound
  usual: {green: 28 s, demand: 150 veh/h, speed_limit: 50 km/h, lanes: 1, saturation_flow: 1800 veh/h, yellow: 3 s, all_red: 1 s}
  signals:
    - name: Oak
      id: "11"
      at: 0 m
      offset: 0 s
      locked: yes
      position: 0 0
      notes: School crossing
      forward: {demand: 600 veh/h, length: 250 m, lost_time: 4 s, scenario: "Oak, eastbound"}
      backward: {start: 2 s, through_share: 85 %}
    - name: Elm
      at: 300 m
      offset: 50 s
      forward: {demand: 600 veh/h, green_varies: 1 s, peak_hour_factor: 0.95}
      backward: {advice: {kind: sign, distance: 220 m}}
    - name: Ash
      at: 600 m
      offset: 40 s
      forward: {demand: 600 veh/h, heavy_vehicles: 5 %, vsl: {speed: 30 km/h, length: 60 m}}
    - name: Footpath
      at: 700 m
      offset: 40 s
      tied_to: Ash
      repeats: 2
      forward: {green: 20 s, demand: 600 veh/h}
      backward: {green: always, length: 200 m}
traffic:
  compliance: 60 %
  heavy_vehicles: 3 %
project:
  title: Mill Street study
signs:
  min_speed: 25 km/h
prices:
  retiming_cost: 2500
