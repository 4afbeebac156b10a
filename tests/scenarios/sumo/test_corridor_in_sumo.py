"""SUMO is given the corridor's street and traffic, and tells a good plan from a bad one."""

from dataclasses import replace

import numpy as np
import pytest

from core import Work
from core.vehicles import InVehicle, Vsl
from core.vehicles.timing import Showing, TimedSign
from scenarios import UserError
from scenarios.definition.corridor import Direction
from scenarios.studies.corridor.sumo_check import sumo_case
from scenarios.sumo.drivers import DRIVERS, DriverFit
from scenarios.sumo.opinion import compare_plans
from scenarios.sumo.program import find_sumo, run_sumo
from scenarios.sumo.project import write_project
from scenarios.sumo.runs import run_trial
from scenarios.sumo.street import sumo_street
from scenarios.sumo.traffic import Trip, draw_traffic
from scenarios.sumo.trial import SumoTrial
from tests.corridors import three_signals

FORWARD, BACKWARD = Direction
STEADY = DRIVERS[0]._replace(attributes={"sigma": "0"})


def trial_of(corridor, hours=1, seed=1, control=None):
    """A trial of today's plan. A control stands before the second signal, going forward."""
    case = sumo_case(corridor)
    first, second, third = case[FORWARD]
    street = sumo_street(
        {"now": case | {FORWARD: (first, replace(second, control=control), third)}}
    )
    traffic = draw_traffic(street, 1, round(3600 * hours / street.cycle), seed)
    fit = DriverFit(STEADY, street.typical.signal.effective_green)
    return SumoTrial(street, traffic, fit, "now")


def test_every_approach_gets_its_demand_and_its_through_share():
    changes = {"2.forward.demand": 600, "2.forward.through_share": "50 %", "3.forward.demand": 200}
    trips = trial_of(three_signals(changes), hours=20).traffic.trips
    counted = [trip for trip in trips if trip.period == 0 and trip.direction == FORWARD]
    for number, (demand, through) in enumerate([(400, 0), (600, 300), (200, 200)]):
        crossing = [trip for trip in counted if trip.first <= number <= trip.last]
        came_through = sum(trip.first < number for trip in crossing)
        assert len(crossing) == pytest.approx(20 * demand, abs=4 * (20 * demand) ** 0.5)
        assert came_through == pytest.approx(20 * through, abs=4 * (20 * through) ** 0.5)


@pytest.mark.parametrize("offset", [0, 45])
def test_traffic_turns_in_during_the_red_of_the_signal_before(offset):
    trial = trial_of(three_signals({"1.offset": offset, "2.forward.through_share": "50 %"}))
    times = [each.time for each in trial.departures if each.trip[1:3] == (FORWARD, 1)]
    assert len(times) > 150
    assert min((time - offset) % 60 for time in times) >= 31


@pytest.mark.parametrize("varies", [0, 5])
def test_traffic_that_a_red_is_too_short_for_turns_in_no_faster_than_a_lane_can_take(varies):
    """Ten vehicles a cycle, at 70 % of 1,800 veh/h, take 28.6 s. The red lasts about 7 s."""
    changes = {"1.forward.green": 50, "1.forward.green_varies": varies, "2.forward.demand": 600}
    changes |= {"2.forward.through_share": "0 %", "2.forward.saturation_flow": 1800}
    trial = trial_of(three_signals(changes))
    turning = [each for each in trial.departures if each.trip[1:3] == (FORWARD, 1)]
    assert min((each.time - 0.005) % 60 for each in turning) == pytest.approx(31.4, abs=0.5)
    phases = trial.phases((FORWARD, 0))
    ends = np.cumsum([phase.seconds for phase in phases])
    colours = [phases[np.searchsorted(ends, each.time, "right")].colour for each in turning]
    assert [each.on_red for each in turning] == [colour == "r" for colour in colours]


def test_greens_follow_the_offset_and_start_and_repeat_and_vary():
    changes = {"2.repeats": 2, "2.forward.green": 12, "2.forward.start": 5, "2.backward.green": 12}
    changes |= {"1.backward.green_varies": 4, "3.forward.green": "always"}
    trial = trial_of(three_signals(changes))
    assert trial.changes[FORWARD, 1][1:3].tolist() == [[15, 27, 30], [45, 57, 60]]
    starts = (trial.changes[BACKWARD, 2][2:, 0] + 30) % 60 - 30
    assert (starts.min(), starts.max()) == pytest.approx((-4, 4), abs=0.5)
    assert [phase.colour for phase in trial.phases((FORWARD, 2))] == ["G"]


def test_only_a_busy_approach_has_its_green_fitted_to_its_own_saturation_flow():
    changes = {"1.forward.saturation_flow": 1400, "1.forward.demand": 620}
    trial = trial_of(three_signals(changes | {"3.backward.saturation_flow": 1400}))
    capacity = trial.timings[FORWARD, 0].green * trial.street.typical.saturation_flow
    assert capacity == pytest.approx(28 * 1400 / 3600)
    assert trial.timings[BACKWARD, 0].green == pytest.approx(28)


def test_sumo_finds_that_a_green_wave_helps_its_own_direction(sumo):
    against = three_signals().with_offsets([40, 20, 0])
    plans = {"now": against, "wave": against.with_offsets([0, 20, 40]), "same": against}
    cases = {name: sumo_case(plan) for name, plan in plans.items()}
    (result,) = compare_plans(cases, minutes=4, drivers=DRIVERS[:1]).drivers
    assert result.changes["wave"].forward_delay_veh_h.high < 0
    assert result.changes["wave"].backward_delay_veh_h.low > 0
    assert result.changes["same"].delay_veh_h.half_width == 0
    # With the wave, the delay is little more than the 14 s that the manual gives the first signal.
    assert 12 < result.hours["wave"].forward_delay_veh_h.value * 3600 / 400 < 28


@pytest.mark.parametrize(
    "control",
    [
        Vsl(200, 15 / 3.6, 0.5),
        TimedSign(250, (Showing(0, 25, None), Showing(25, 50, 5.0), Showing(50, 60, None)), 0.5),
        InVehicle(250, 4.0, 0.5),
    ],
    ids=["vsl", "sign", "in-vehicle"],
)
def test_who_obeys_a_control_rolls_into_the_green_and_is_then_let_go(sumo, control):
    trial = trial_of(three_signals().with_offsets([0, 0, 15]), control=control)
    entry = trial.street.roads[FORWARD][0].edges[0].start
    due = 120 + 24 + entry / 15  # It crosses the first line 24 s into the green.
    trips = [Trip(due + 60 * n, FORWARD, 0, 2, 0, False, 100, 0.1 + 0.8 * n) for n in (0, 1)]
    trial = replace(trial, traffic=replace(trial.traffic, trips=trips, end=400))
    records = run_trial(trial, Work())
    delay = records.duration - run_trial(replace(trial, stays_green=True), Work()).duration
    assert records.stops.tolist() == [0, 1]
    assert 12 < delay[1] < 25  # It comes 16 s before the green.
    assert delay[0] < delay[1] + 10


def test_in_vehicle_advice_never_speeds_a_slow_driver_up_to_catch_a_green(sumo):
    """At 12 m/s the second line is reached 1.5 s into its yellow, and at the limit on green."""
    corridor = three_signals({"3.forward.green": "always"}).with_offsets([0, 0, 0])
    trial = trial_of(corridor, control=InVehicle(290, 4.0))
    due = 120 + 4.5 + trial.street.roads[FORWARD][0].edges[0].start / 12
    trips = [Trip(due, FORWARD, 0, 2, 0, False, 80, 0.0)]
    trial = replace(trial, traffic=replace(trial.traffic, trips=trips, end=400))
    advised, on_green = (
        run_trial(replace(trial, stays_green=flag), Work()) for flag in (False, True)
    )
    assert advised.duration[0] - on_green.duration[0] > 25


def test_the_project_of_a_street_whose_lanes_change_runs_in_sumo(sumo, tmp_path):
    corridor = three_signals({"2.forward.lanes": 3, "3.forward.speed_limit": "40 km/h"})
    write_project(sumo_street({"now": sumo_case(corridor)}), tmp_path, fits=DRIVERS[:1], minutes=3)
    run_sumo(find_sumo(), ["-c", "krauss-now.sumocfg"], tmp_path, Work())
    assert np.isfinite(run_trial(trial_of(corridor, 0.05), Work()).duration).all()
    with pytest.raises(UserError, match="exist"):
        write_project(sumo_street({"now": sumo_case(corridor)}), tmp_path)


def test_a_street_without_traffic_is_refused():
    empty = {f"{number}.{way}.demand": 0 for number in (1, 2, 3) for way in Direction}
    with pytest.raises(UserError, match="no traffic"):
        sumo_street({"now": sumo_case(three_signals(empty))})
