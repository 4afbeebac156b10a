"""SUMO is given the scenario's street. None of this needs SUMO."""

from xml.etree import ElementTree

import numpy as np
import pytest

from scenarios.definition.corridor import Direction
from scenarios.sumo.drivers import DRIVERS, DriverFit
from scenarios.sumo.plan import plan_for
from scenarios.sumo.project import omissions, write_project
from scenarios.sumo.traffic import draw_traffic
from scenarios.sumo.trial import SumoTrial
from tests.samples import arterial, paper

UPSTREAM = (Direction.FORWARD, 0)
PLATOONS = {"upstream.green": 50, "upstream.offset": 30, "upstream.through_share": "70 %"}


def trial_of(scenario, periods=1, green=None):
    plan = plan_for(scenario)
    traffic = draw_traffic(plan, periods, plan.period_cycles, seed=1)
    fit = DriverFit(DRIVERS[0], green or plan.approach.green)
    return SumoTrial(plan, traffic, fit, "with-vsl")


def turning_in(trial):
    return [departure for departure in trial.departures if departure.trip.first]


def test_the_vsl_is_on_in_every_cycle_from_the_end_of_green(tmp_path):
    write_project(plan_for(paper(), minutes=2), tmp_path)
    steps = list(ElementTree.parse(tmp_path / "krauss-vsl.add.xml").iter("step"))
    on = [float(step.get("time")) for step in steps if float(step.get("speed")) < 4]
    off = [float(step.get("time")) for step in steps if float(step.get("speed")) > 4]
    end = float(ElementTree.parse(tmp_path / "krauss-with-vsl.sumocfg").find(".//end").get("value"))
    assert on == [12 + 20 * cycle for cycle in range(len(on))]
    assert off == [20 * cycle for cycle in range(len(on) + 1)]
    assert off[-1] >= end


def test_a_missing_yellow_is_assumed_and_said():
    assert plan_for(paper()).yellow == 3
    assert any("yellow of 3 s is assumed" in each for each in plan_for(paper()).assumptions)
    assert not any("assumed" in each for each in plan_for(paper(signal__yellow=4)).assumptions)


def test_arrivals_are_poisson_with_the_share_of_trucks():
    vehicles = trial_of(arterial(traffic__heavy_vehicles="10 %"), periods=20).traffic.trips
    counted = [each for each in vehicles if each.period >= 0]
    expected = 1900 / 3600 * 20 * 8 * 110
    assert len(counted) == pytest.approx(expected, abs=4 * expected**0.5)
    assert np.mean([each.is_heavy for each in counted]) == pytest.approx(0.1, abs=0.013)
    gaps = np.diff(sorted(each.due for each in counted if each.period == 3))
    assert gaps.std() / gaps.mean() == pytest.approx(1, abs=0.2)


def test_the_upstream_green_starts_an_offset_earlier_and_the_rest_turn_in_on_its_red():
    trial = trial_of(arterial(**PLATOONS), periods=10)
    phases, time, greens = trial.phases(UPSTREAM), 0.0, []
    for colour, seconds in phases:
        greens += [time] * (colour == "G")
        time += seconds
    assert greens[:3] == [0, 80, 190]  # the first is the rest of the one from −30 s
    turning = [(departure.time - 80) % 110 for departure in turning_in(trial)]
    assert min(turning) >= 54
    assert len(turning) / len(trial.traffic.trips) == pytest.approx(0.3, abs=0.03)


@pytest.mark.parametrize(("green", "first_second"), [(100, 110 - 110 * 0.25 / 0.7), (110, 0)])
def test_traffic_that_a_red_is_too_short_for_also_turns_in_on_green(green, first_second):
    """A quarter of the saturation flow turns in, and can do so at 70 % of that flow."""
    changes = {"upstream.green": green, "upstream.offset": 0, "upstream.through_share": "0 %"}
    changes |= {"road.lanes": 1, "road.saturation_flow": 1800, "traffic.demand": 450}
    trial = trial_of(arterial(**changes), periods=10)
    counted, plan = turning_in(trial), trial.street
    seconds = np.array([(each.time - 0.005) % 110 for each in counted])
    assert seconds.min() == pytest.approx(first_second, abs=0.5)
    on_red, into_red = np.array([each.on_red for each in counted]), seconds - green - plan.yellow
    assert on_red[into_red > 0.01].all()  # Departures are rounded to 0.01 s.
    assert not on_red[into_red < -0.01].any()


def test_an_upstream_signal_that_repeats_runs_on_its_own_cycle():
    trial = trial_of(arterial(**PLATOONS | {"upstream.green": 30, "upstream.repeats": 2}), 4)
    colours, seconds = zip(*trial.phases(UPSTREAM), strict=True)
    greens = (np.cumsum(seconds) - seconds)[np.array(colours) == "G"]
    assert greens[greens > 0][:3].tolist() == [25, 80, 135]
    assert min((departure.time - 25.01) % 55 for departure in turning_in(trial)) > 33


def test_timings_between_sumos_steps_are_right_on_average_and_greens_vary():
    scenario = arterial(signal__cycle=70.3, signal__green=30, signal__green_varies="6 s")
    changes = trial_of(scenario, periods=10, green=30.2).changes[Direction.FORWARD, 0][2:]
    green, yellow, _ = (changes - 70.3 * np.arange(1, len(changes) + 1)[:, None]).T
    assert np.all(changes % 0.5 == 0)
    assert yellow.mean() == pytest.approx(30.2, abs=0.03)
    assert (green.min(), green.max()) == pytest.approx((-6, 6), abs=0.5)


def test_a_project_says_that_it_lacks_a_timed_sign(tmp_path):
    plan = plan_for(arterial(advice__kind="sign"))
    names = [path.name for path in write_project(plan, tmp_path) if path.suffix == ".sumocfg"]
    assert names == ["krauss-without-vsl.sumocfg", "krauss-startup-without-vsl.sumocfg"]
    assert "only the runs without control" in " ".join(omissions(plan, is_fitted=True))
    assert omissions(plan_for(arterial()), is_fitted=True) == []
