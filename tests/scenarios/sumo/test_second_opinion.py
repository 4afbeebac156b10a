import sys
from xml.etree import ElementTree

import pytest

from core import Cancelled, Work
from scenarios import UserError, second_opinion
from scenarios.sumo import opinion
from scenarios.sumo.program import find_sumo, run_sumo
from scenarios.sumo.project import plan_for, write_project
from tests.samples import agrees, paper, require

SHORT_ROAD = {"road.length": "400 m", "road.speed_limit": "60 km/h"}


@pytest.fixture
def sumo():
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")


def test_the_sign_has_steps_for_every_cycle_from_the_end_of_green(tmp_path):
    plan = plan_for(paper(), minutes=2)
    write_project(plan, tmp_path)
    steps = list(ElementTree.parse(tmp_path / "vsl.add.xml").iter("step"))
    slowing = [float(step.get("time")) for step in steps if 0 < float(step.get("speed")) < 4]
    assert slowing == [12 + 20 * cycle for cycle in range(round(plan.end / 20))]


def test_a_missing_yellow_is_assumed_and_said():
    assert plan_for(paper()).yellow == 3
    assert any("yellow of 3 s is assumed" in each for each in plan_for(paper()).assumptions)
    assert not any("assumed" in each for each in plan_for(paper(signal__yellow=4)).assumptions)


def test_without_sumo_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(opinion, "find_sumo", lambda: None)
    with pytest.raises(UserError, match="SUMO_HOME"):
        second_opinion(paper())


def test_drivers_who_hesitate_gain_most_in_the_real_sumo(sumo):
    krauss, hesitant = second_opinion(paper(**SHORT_ROAD), minutes=5).drivers
    # Measured independently with SUMO 1.28, on a longer road.
    assert agrees(krauss.without_vsl.throughput.estimate, 1238, other_error=8)
    assert agrees(hesitant.with_vsl.throughput.estimate, 1188, other_error=8)
    assert hesitant.gain_percent.low > krauss.gain_percent.high


@pytest.mark.parametrize(
    "changes",
    [{"road.lanes": 2}, {"vsl.speed": "0 km/h"}, {"vsl.length": "400 m"}, {"signal.green": "20 s"}],
    ids=str,
)
def test_a_light_demand_is_served_in_the_real_sumo(sumo, changes):
    scenario = paper(**SHORT_ROAD | {"traffic.demand": 500} | changes)
    found = second_opinion(scenario, minutes=6)
    assert "lower bounds" not in found.plan.assumptions[-1]
    for result in found.drivers:
        for outcome in result.without_vsl, result.with_vsl:
            assert agrees(outcome.throughput.estimate, 500, other_error=15)
        assert result.with_vsl.travel_time.estimate.value >= 400 / (60 / 3.6) * 0.9


def test_sumo_can_be_cancelled(sumo):
    work = Work(lambda done: done > 0 and work.cancel.set())
    with pytest.raises(Cancelled):
        second_opinion(paper(**SHORT_ROAD), minutes=5, work=work)


def test_ctrl_c_as_the_last_run_ends_is_no_result(tmp_path):
    work = Work()
    work.cancel.set()
    with pytest.raises(Cancelled):
        run_sumo(sys.executable, ["-ISc", ""], tmp_path, work)


@pytest.mark.parametrize("fault", ["ends early", "trips", "statistics"])
def test_an_incomplete_run_is_no_result(sumo, monkeypatch, fault):
    def run_badly(program, arguments, folder, work):
        run_sumo(program, arguments + ["--end", "350"] * (fault == "ends early"), folder, work)
        for path in folder.glob(f"{fault}-*.xml"):
            path.write_bytes(path.read_bytes()[:-200])

    monkeypatch.setattr(opinion, "run_sumo", run_badly)
    with pytest.raises(UserError, match="before the end of a run"):
        second_opinion(paper(**SHORT_ROAD), minutes=2, work=Work(threads=1))


def test_travel_time_includes_the_wait_to_enter_a_full_road(sumo):
    changes = {"road.length": "100 m", "vsl.length": "50 m", "traffic.demand": 7000}
    found = second_opinion(paper(**changes), minutes=2)
    for result in found.drivers:
        # The road holds 14 cars, which leave in under a minute; the rest is spent outside.
        assert result.without_vsl.travel_time.estimate.low > 180
    assert "lower bounds" in found.plan.assumptions[-1]
