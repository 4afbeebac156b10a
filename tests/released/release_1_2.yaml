# What release 1.2 added to the interface, in the form of release_1_1.yaml. Never edit this file to
# make a test pass: later releases add to the interface, and remove or rename nothing.

modules:
  scenarios: Corridor CorridorStudy corridor_second_opinion load_corridor save_corridor study_corridor
    write_back

attributes:
  core:Work: call_in_process each_in_processes
  core.vehicles:Comparison: co2_change_by_model
  core.vehicles:Upstream: cycle
  scenarios:Approaches: corridors chain_breaks corridor_places
  scenarios:Assessment: exact_capacity_gain capacity throughput
  scenarios:Corridor: name notes cycle directions hours favoured signals traffic project signs
    prices assumptions from_entries entries changed with_offsets with_control remarks offsets
    unit_system compliance_is_known travel_directions direction_name driving_order signal_before
    tied_groups tied_group is_fixed through_share approach
  scenarios:CorridorStudy: corridor prices seed now retimed new_offsets controls with_controls
    searched_controls misfits is_retimed paying_controls advised total net_benefit
  scenarios:CountHints: days dates keep_zeros
  scenarios:CountSeries: cells days_taken entries_for
  scenarios:Ranking: corridors separate_approaches investments total_worth
  scenarios:Recommendation: prices is_hardly_ever_red on_corridor worth is_second_to_retiming
  scenarios:Scenario: sources given_entries with_source sources_by_key compliance_is_known
    peak_hour_factor upstream_cycle has_entered_control
  core.vehicles:Comparison.model: time_gap_factor signal queue_length with_demand
  core.vehicles:Comparison.change: of
  core.vehicles:Comparison.co2_change_by_model: CIRCLES MOVES BOWYER
  scenarios:Assessment.vehicles: co2_change_by_model
  scenarios:Assessment.setting: of timed
  scenarios:Assessment.capacity: before gained by_percent after percent limited_to text
  scenarios:Corridor.favoured: FORWARD BACKWARD
  scenarios:Corridor.signals: name id at offset locked tied_to repeats forward backward notes
    position approach
  scenarios:Corridor.traffic: demand compliance restart_probability heavy_vehicles electric_vehicles
    peak_hour_factor compliance_is_known no_demand
  scenarios:Corridor.project: title analyst period
  scenarios:Corridor.signs: min_speed speed_step max_length
  scenarios:Corridor.prices: currency time truck_time fuel co2 vsl_cost vsl_upkeep sign_cost
    sign_upkeep in_vehicle_cost in_vehicle_upkeep life discount_rate days retiming_cost
  scenarios:Corridor.assumptions: key complaint line subject sentence
  scenarios:CorridorStudy.prices: values entered of amount source currency days mixes_currencies
    weights_by weights life annuity yearly_cost text
  scenarios:CorridorStudy.now: corridor delay stops fuel co2 forward backward approaches direction
  scenarios:CorridorStudy.new_offsets: offsets gain year outlay upkeep life cost worth objection
    net_benefit benefit_cost payback_years confidence
  scenarios:CorridorStudy.controls: signal direction option is_entered
  scenarios:CorridorStudy.total: year outlay upkeep life cost worth objection net_benefit
    benefit_cost payback_years confidence
  scenarios:Recommendation.day: periods
  scenarios:Recommendation.options: compliance compliance_is_assumed by_compliance timetables
    at_best_offset entries outlay upkeep life worth benefit_cost payback_years confidence
  scenarios:Recommendation.retiming: platoons_meet_the_red
  scenarios:Recommendation.on_corridor: corridor is_retimed hours v_c is_well_fitted
  scenarios:Recommendation.worth: low likely high
  scenarios:Scenario.signal: repeats provisional
  scenarios:Scenario.upstream: repeats same_controller
  scenarios:Scenario.sources: imported assumed found
  scenarios:Corridor.signals.forward: start green always_green demand through_share speed_limit
    lanes length saturation_flow yellow all_red lost_time effective_green green_varies heavy_vehicles
    peak_hour_factor vsl advice scenario has_control
  scenarios:Corridor.prices.time: amount per metric
  scenarios:CorridorStudy.now.forward: travel_time stops_per_trip band delay
  scenarios:CorridorStudy.now.approaches: signal direction demand v_c delay stopped_share
    queue_95 spills_back
  scenarios:CorridorStudy.new_offsets.year: vehicles stops hours fuel co2 money
  scenarios:CorridorStudy.new_offsets.objection: COSTS_MORE MARGINAL WITHIN_CHANCE COSTS_CAPACITY
    NEEDS_COMPLIANCE
  scenarios:CorridorStudy.new_offsets.confidence: FIRM TRIAL
  scenarios:Recommendation.day.periods: times model
  scenarios:Recommendation.options.by_compliance: compliance net_benefit low high
  scenarios:Recommendation.options.timetables: times cycle demand showings

# Every public constructor is here or in release_1_1.yaml. A Corridor is built from its entries.
arguments:
  core:Measures: flow, density, delay_steps, detail, cycles, warm_up_cycles, settled, group_flows
  core:ParameterError: name, complaint
  core.vehicles:CalibrationError: field, reachable=
  core.vehicles:Comparison: model, control, without_control, with_control, capacity_percent,
    change, timetable, lane_hours, co2_change_by_model=
  core.vehicles:Upstream: green, offset, through_share=, cycle=
  scenarios:Approaches: scenarios=, skipped=, remarks=, sources=, corridors=, chain_breaks=
  scenarios:Assessment: conversion, without_vsl, with_vsl, gain_percent, robust_gain, gained,
    extra_green, hcm, verdict, seed, cycles, warm_up_cycles, settled, vehicles=, not_modelled=,
    exact_capacity_gain=
  scenarios:Conversion: scenario, scale, parameters, vsl_speed, vsl_length
  scenarios:CorridorStudy: corridor, prices, seed, now, retimed, new_offsets, controls=, with_controls=,
    searched_controls=, misfits=
  scenarios:CountHints: time_column=, count_columns=, times=, values=, repeats=, decimal=,
    shift=, ignored_columns=, days=, dates=, keep_zeros=
  scenarios:CountSeries: name, hourly_veh_h, days, file, warnings=, includes=, cells=, days_taken=
  scenarios:Counts: series, remarks
  scenarios:Curve: key, noun, values, gains_percent, current, break_evens, outcomes=
  scenarios:Optimum: conversion, rules, best, best_postable, speed_range, length_range, theory,
    grid, seed
  scenarios:Ranking: approaches, skipped, complete, sources=, corridors=
  scenarios:Recommendation: scenario, prices, seed, day=, options=, retiming=, not_modelled=,
    is_hardly_ever_red=, on_corridor=
  scenarios:Scenario: '*, name=, notes=, road, signal, traffic=, vsl=, lattice=, project=,
    site=, upstream=, signs=, advice=, day=, prices=, sources='
  scenarios:ScenarioError: problems, source=
  scenarios:Screening: approaches, skipped, complete, sources=
  scenarios:SecondOpinion: drivers, plan, runs
  scenarios:corridor_second_opinion: study, *, runs=, minutes=, seed=, work=, drivers=
  scenarios:load_corridor: name
  scenarios:save_corridor: corridor, path, comments_from=
  scenarios:study_corridor: corridor, *, offsets_only=, search_from=, seed=, work=, on_update=
  scenarios:write_back: source, corridors, out, *, units=, additional=, routes=, work=
  core:Work.call_in_process: task, item
  core:Work.each_in_processes: task, items, on_done
  scenarios:Corridor.from_entries: entries, remarks=
  scenarios:Corridor.changed: changes
  scenarios:Corridor.with_offsets: seconds
  scenarios:Corridor.with_control: index, direction, entries
  scenarios:Corridor.direction_name: direction
  scenarios:Corridor.driving_order: direction
  scenarios:Corridor.signal_before: index, direction
  scenarios:Corridor.tied_group: index
  scenarios:Corridor.is_fixed: index
  scenarios:Corridor.through_share: index, direction
  scenarios:Corridor.approach: index, direction
  scenarios:CountSeries.entries_for: scenario
  scenarios:Scenario.with_source: source, keys

flags:
  corridor: --street --offsets-only --favour --out --write-back --network --additional --routes
    --units --report --page --seed --threads --json
  sumo: --offsets-only
  counts: --days --dates --keep-zeros

# An object that recurs, such as `prices`, is listed only where it first occurs.
commands:
  run format_2.yaml --hours 1:
    json:
      .: throughput_veh_h
      throughput_veh_h: change_percent with_control without_control
      vehicles: co2_change_by_model_g
      vehicles.co2_change_by_model_g: bowyer circles moves
  run short_road.yaml --hours 1 --report report.json:
    json:
      .: throughput_veh_h
    report:
      .: throughput_veh_h
      vehicles: day offsets priced
  advise format_2.yaml:
    json:
      options: benefit_cost by_compliance co2_change_by_model_g compliance compliance_is_assumed
        confidence net_benefit_at_best_offset± outlay payback_years timetables worth
      options.by_compliance: compliance high low net_benefit
      options.timetables: cycle_s demand_veh_h times timetable
      options.timetables.times: from to
      options.worth: high likely low
  advise short_road.yaml broken.yaml:
    json:
      .: corridors total_worth
      approaches: corridor
  screen short_road.yaml broken.yaml:
    json:
      approaches: throughput_veh_h
  sensitivity short_road.yaml:
    json:
      .: throughput_veh_h
  sumo short_road.yaml --minutes 1 --driver krauss --out sumo:
    json:
      .: throughput_veh_h
  import two_signals.csv --out town:
    json:
      .: chain_breaks corridors
  examples:
    json:
      .: rural-highway town-street
  check format_3.yaml:
    json:
      .: inputs lattice warnings
  check format_3_corridor.yaml:
    json:
      .: approaches cycle_s name signals warnings
      approaches: capacity_veh_h demand_veh_h direction green_s lanes signal speed_limit_km_h
        start_s through_veh_h
      signals: at_m id locked name offset_s repeats tied_to
  corridor format_3_corridor.yaml --out plan.yaml:
    json:
      .: controls cycle_s directions favoured hours is_retimed name now prices recommendation
        retimed retiming searched_controls seed signals total version warnings with_controls
      controls: benefit_cost break_even_compliance by_compliance change co2_change_by_model_g
        compliance compliance_is_assumed confidence direction is_entered kind net_benefit_at_best_offset
        objection outlay payback_years setting signal signal_id timetable timetables with_control
        without_control worth year
      directions: backward forward
      now: approaches backward co2_kg delay_veh_h forward fuel_l intervals stops
      now.approaches: delay_s demand_veh_h direction intervals queue_95_m signal signal_id
        spills_back stopped_share v_c
      now.backward: band_s delay_veh_h intervals stops_per_trip travel_time_s
      now.backward.intervals: delay_veh_h stops_per_trip travel_time_s
      now.forward: band_s delay_veh_h intervals stops_per_trip travel_time_s
      now.intervals: co2_kg delay_veh_h fuel_l stops
      prices: co2 currency days discount_rate fuel in_vehicle_cost in_vehicle_upkeep life
        retiming_cost sign_cost sign_upkeep time truck_time vsl_cost vsl_upkeep
      retimed: approaches backward co2_kg delay_veh_h forward fuel_l intervals stops
      retiming: benefit_cost confidence objection offsets_s outlay payback_years worth year
      signals: at_m best_offset_s id locked name offset_s repeats tied_to
      total: benefit_cost confidence objection outlay payback_years worth year
      with_controls: approaches backward co2_kg delay_veh_h forward fuel_l intervals stops
    files:
    - plan.yaml
  corridor town.csv:
    json:
      .: chain_breaks corridors warnings
      corridors: cycle_s name number signals
  corridor town.csv --street 1 --offsets-only --write-back new.csv:
    json:
      .: controls cycle_s directions favoured hours is_retimed name now prices recommendation
        retimed retiming searched_controls seed signals total version warnings with_controls
    files:
    - new.csv
  import town.csv --out town:
    json:
      .: chain_breaks corridors imported skipped warnings
      corridors: cycle_s file name number signals
  advise format_3_corridor.yaml short_road.yaml:
    json:
      .: approaches complete corridors skipped total_net_benefit total_worth
      corridors: controls cycle_s directions favoured hours is_retimed name now prices recommendation
        retimed retiming searched_controls seed signals total version warnings with_controls
      total_net_benefit: $±
      total_worth: $
      total_worth.$: high likely low
  sumo format_3_corridor.yaml --offsets-only --minutes 2 --driver krauss:
    json:
      .: controls cycle_s directions favoured hours is_retimed name now prices recommendation
        retimed retiming searched_controls seed signals sumo total version warnings with_controls
      sumo.agreement: retimed with_controls
      sumo.agreement.retimed: delay stops
      sumo.agreement.with_controls: co2 delay stops
      sumo.drivers: driver now retimed time_gap_s with_controls
      sumo.drivers.now: backward_delay_veh_h co2_kg delay_veh_h forward_delay_veh_h intervals
        stops
      sumo.drivers.now.intervals: backward_delay_veh_h co2_kg delay_veh_h forward_delay_veh_h
        stops
      sumo.drivers.retimed: backward_delay_veh_h change co2_kg delay_veh_h forward_delay_veh_h
        intervals stops
      sumo.drivers.retimed.change: backward_delay_veh_h± co2_kg± delay_percent± delay_veh_h±
        forward_delay_veh_h± stops_percent± stops±
      sumo.drivers.with_controls: backward_delay_veh_h change co2_kg delay_veh_h forward_delay_veh_h
        intervals stops

keys: traffic.peak_hour_factor upstream.repeats signal.repeats signal.provisional upstream.same_controller
  prices.retiming_cost sources.imported sources.assumed sources.found
corridor_keys: name notes corridor.cycle corridor.directions corridor.hours corridor.favour
  corridor.usual.start corridor.usual.green corridor.usual.demand corridor.usual.through_share
  corridor.usual.speed_limit corridor.usual.lanes corridor.usual.saturation_flow corridor.usual.length
  corridor.usual.yellow corridor.usual.all_red corridor.usual.lost_time corridor.usual.green_varies
  corridor.usual.heavy_vehicles corridor.usual.peak_hour_factor corridor.signals.#.name corridor.signals.#.id
  corridor.signals.#.at corridor.signals.#.offset corridor.signals.#.locked corridor.signals.#.tied_to
  corridor.signals.#.repeats corridor.signals.#.position corridor.signals.#.notes corridor.signals.#.forward.start
  corridor.signals.#.forward.green corridor.signals.#.forward.demand corridor.signals.#.forward.through_share
  corridor.signals.#.forward.speed_limit corridor.signals.#.forward.lanes corridor.signals.#.forward.saturation_flow
  corridor.signals.#.forward.length corridor.signals.#.forward.yellow corridor.signals.#.forward.all_red
  corridor.signals.#.forward.lost_time corridor.signals.#.forward.green_varies corridor.signals.#.forward.heavy_vehicles
  corridor.signals.#.forward.peak_hour_factor corridor.signals.#.forward.vsl.speed corridor.signals.#.forward.vsl.length
  corridor.signals.#.forward.advice.kind corridor.signals.#.forward.advice.distance corridor.signals.#.forward.advice.equipped
  corridor.signals.#.forward.scenario traffic.compliance traffic.restart_probability project.title
  project.analyst project.period traffic.heavy_vehicles traffic.electric_vehicles signs.min_speed
  signs.speed_step signs.max_length prices.currency prices.time prices.truck_time prices.fuel
  prices.co2 prices.vsl_cost prices.vsl_upkeep prices.sign_cost prices.sign_upkeep prices.in_vehicle_cost
  prices.in_vehicle_upkeep prices.life prices.discount_rate prices.days traffic.peak_hour_factor
  prices.retiming_cost
