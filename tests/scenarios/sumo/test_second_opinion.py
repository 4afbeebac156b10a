"""In the real SUMO."""

import ctypes
import json
import socket
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from core import Cancelled, Work
from core.vehicles.timing import Showing, TimedSign
from scenarios import Scenario, UserError, save_scenario, second_opinion
from scenarios.definition.corridor import Direction
from scenarios.sumo import runs
from scenarios.sumo.drivers import ALL_DRIVERS, DRIVERS, DriverFit
from scenarios.sumo.plan import plan_for
from scenarios.sumo.program import find_sumo, run_sumo
from scenarios.sumo.steering import free_port
from scenarios.sumo.street import approach_in_sumo, saturated_lane
from scenarios.sumo.traffic import Trip, draw_traffic
from scenarios.sumo.trial import SumoTrial
from tests.samples import agrees, paper

IDM = ALL_DRIVERS[2]
SIGN = TimedSign(300, (Showing(0, 20, None), Showing(20, 50, 5.0), Showing(50, 60, None)), 0.5)


def street(**changes):
    entries = {"road.length": "400 m", "road.speed_limit": "54 km/h", "traffic.demand": 500}
    entries |= {"road.saturation_flow": 1600, "signal.cycle": 60, "signal.green": 26}
    entries |= {"vsl.speed": "15 km/h", "vsl.length": "150 m"}
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return Scenario.from_entries(entries | changes)


def alone(scenario, departures, control=None):
    """A trial of drivers who never dawdle, given as (time, compliance_draw), on a road of 430 m."""
    plan = plan_for(scenario, minutes=1)
    laid_out = with_short_feeder(approach_in_sumo((plan.typical,), [control or plan.controls[0]]))
    trips = tuple(
        Trip(time, Direction.FORWARD, 0, 0, 0, False, 100, compliance_draw)
        for time, compliance_draw in departures
    )
    traffic = replace(draw_traffic(laid_out, 1, 1, seed=1), trips=trips)
    steady = DRIVERS[0]._replace(attributes={"sigma": "0"})
    return SumoTrial(laid_out, traffic, DriverFit(steady, 26), "with-vsl")


def test_sumo_carries_the_streets_capacity_and_agrees_on_a_vsl(sumo, command, tmp_path):
    save_scenario(street(traffic__heavy_vehicles="10 %"), "street.yaml")
    ran = command("sumo", "street.yaml", "--minutes", "10", "--out", "project", "--json")
    found = json.loads(ran.out)
    for driver in found["sumo"]["drivers"]:
        assert driver["without_vsl"]["capacity_veh_h"] == pytest.approx(1600 * 26 / 60, rel=0.05)
        assert driver["without_vsl"]["throughput_veh_h"] == pytest.approx(500, abs=100)
        assert driver["without_vsl"]["delay_s"] == pytest.approx(found["hcm"]["delay_s"], rel=0.3)
        assert driver["change"]["stopped_share"]["high"] < -0.1
        routes = (tmp_path / f"project/{driver['driver']}.rou.xml").read_text()
        assert f'tau="{round(driver["time_gap_s"], 3)}"' in routes
    assert found["sumo"]["agreement"]["delay_s"] != "differs"
    run_sumo(find_sumo(), ["-c", "krauss-with-vsl.sumocfg"], tmp_path / "project", Work())


def test_a_saturated_road_gains_capacity_with_drivers_who_hesitate(sumo):
    scenario = paper(road__length="250 m", road__speed_limit="60 km/h", road__lanes=2)
    (result,) = second_opinion(scenario, minutes=5, drivers=DRIVERS[1:]).drivers
    assert agrees(result.without_vsl.throughput.estimate, 2 * 1900 * 12 / 20, other_error=30)
    assert result.without_vsl.travel_time.estimate.value > 15
    assert result.gain_percent.low > 0
    assert result.change.delay is None


@pytest.mark.parametrize(
    ("changes", "control"),
    [({}, None), ({}, SIGN), ({"advice.kind": "in_vehicle", "advice.equipped": "100 %"}, None)],
    ids=["vsl", "sign", "in-vehicle"],
)
def test_who_obeys_rolls_into_the_green_and_who_does_not_stops(sumo, changes, control):
    scenario = street(traffic__compliance="50 %", **changes)
    trial = alone(scenario, [(20, 0.1), (80, 0.9)], control)
    record = runs.run_trial(trial, Work())
    assert record.stops.tolist() == [0, 1]


def test_a_sign_is_read_once_and_held_until_the_green(sumo):
    # They pass it at 9 s, when it is blank; at 39 s; and at 54 s, blank again.
    trial = alone(street(), [(0, 0), (90, 0), (225, 0)], SIGN)
    advised = runs.run_trial(trial, Work())
    unadvised = runs.run_trial(replace(trial, case="without-vsl"), Work())
    # From 15 to 5 m/s at 0.65 m/s², held for the rest of 21 s, and regained at 2.6 m/s².
    lost = (10 * (21.5 - 10 / 0.65 / 2) + 10**2 / 2 / 2.6) / 15
    assert advised.crossed[1] == pytest.approx(90 + 425 / 15 + lost, abs=1)
    assert advised.crossed[[0, 2]] == pytest.approx(unadvised.crossed[[0, 2]])


def test_stops_and_delay_at_the_upstream_signal_are_not_this_approachs(sumo):
    wave = street(upstream__green=20, upstream__offset=26, traffic__demand=300, vsl__length="0 m")
    (result,) = second_opinion(wave, minutes=4, drivers=[IDM]).drivers
    assert result.without_vsl.stopped_share.estimate.value < 10
    assert result.without_vsl.delay.estimate.value < 4


def test_delay_includes_the_wait_to_enter_a_full_road(sumo):
    plan = with_short_feeder(plan_for(street(road__length="150 m", traffic__demand=1400)))
    trial = SumoTrial(plan, draw_traffic(plan, 1, 5, seed=1), DriverFit(IDM, 26), "without-vsl")
    record = runs.run_trial(trial, Work())
    assert np.max(record.crossed - record.entered) < 150 < np.max(record.duration) - 60


def test_a_vsl_near_the_entry_does_not_starve_a_saturated_lane(sumo):
    long_green = {"signal.cycle": 76, "signal.green": 60, "road.saturation_flow": 1770}
    plan = plan_for(street(road__speed_limit="45 mph", **long_green))
    lane, fit = saturated_lane(plan.typical, plan.controls), DriverFit(DRIVERS[0], 60, 1.55)
    traffic = draw_traffic(lane, 20, 1, seed=1)
    trials = [SumoTrial(lane, traffic, fit, case, counts_stops=False) for case in lane.cases]
    before, after = (
        np.histogram(runs.run_trial(trial, Work()).crossed, traffic.bounds)[0] for trial in trials
    )
    assert after.mean() == pytest.approx(before.mean(), rel=0.02)


def test_sumos_port_is_closed_once_we_have_connected(sumo, monkeypatch):
    port, answers = free_port(), []

    def knock(done):
        if done > 0 and not answers:
            with socket.socket() as client:
                answers.append(client.connect_ex(("127.0.0.1", port)))

    monkeypatch.setattr(runs, "free_port", lambda: port)
    runs.run_trial(alone(street(), [(0, 0), (90, 0)], SIGN), Work(knock))
    assert answers[0] != 0


def test_sumo_is_started_without_the_dll_directory_of_the_windows_folder(monkeypatch, tmp_path):
    calls, start = [], subprocess.Popen
    windows = SimpleNamespace(kernel32=SimpleNamespace(SetDllDirectoryW=calls.append))
    monkeypatch.setattr(ctypes, "windll", windows, raising=False)
    monkeypatch.setattr(sys, "_MEIPASS", "our folder", raising=False)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: calls.append("start") or start(*a, **k)
    )
    run_sumo(sys.executable, ["-ISc", ""], tmp_path, Work())
    assert calls == [None, "start", "our folder"]


def test_without_sumo_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(runs, "find_sumo", lambda: None)
    with pytest.raises(UserError, match="SUMO_HOME"):
        second_opinion(paper())


@pytest.mark.parametrize("control", [None, SIGN], ids=["vsl", "sign"])
def test_sumo_can_be_cancelled(sumo, control):
    work = Work(lambda done: done > 0 and work.cancel.set())
    with pytest.raises(Cancelled):
        runs.run_trial(alone(street(), [(0, 0)], control), work)


def test_ctrl_c_as_the_last_run_ends_is_no_result(tmp_path):
    work = Work()
    work.cancel.set()
    with pytest.raises(Cancelled):
        run_sumo(sys.executable, ["-ISc", ""], tmp_path, work)


def test_a_program_that_writes_many_errors_while_it_is_steered_ends_with_the_last(tmp_path):
    script = "import sys; sys.exit('noise ' * 100_000 + 'the cause')"
    with pytest.raises(UserError, match=r"status 1: .* the cause$"):
        run_sumo(sys.executable, ["-ISc", script], tmp_path, Work(), lambda each: each.wait(30))


@pytest.mark.parametrize("fault", ["ends early", "trips", "statistics", "speeds", "passages"])
def test_an_incomplete_run_is_no_result(sumo, monkeypatch, fault):
    def run_badly(program, arguments, folder, *more):
        run_sumo(program, arguments + ["--end", "100"] * (fault == "ends early"), folder, *more)
        for path in folder.glob(f"{fault}.xml"):
            path.write_bytes(path.read_bytes()[:-200])

    monkeypatch.setattr(runs, "run_sumo", run_badly)
    with pytest.raises(UserError, match="before the end of a run"):
        runs.run_trial(alone(street(), [(0, 0)]), Work())


def test_a_sumo_that_dies_under_a_sign_is_no_result(sumo, monkeypatch):
    def run_and_kill(program, arguments, folder, work, steer):
        def steer_and_kill(process):
            steer(process, work=Work(lambda done: done > 0 and process.kill()))

        run_sumo(program, arguments, folder, work, steer_and_kill)

    monkeypatch.setattr(runs, "run_sumo", run_and_kill)
    with pytest.raises(UserError, match="SUMO stopped"):
        runs.run_trial(alone(street(), [(0, 0), (90, 0)], SIGN), Work())


def test_vehicles_that_never_arrive_are_no_result(sumo):
    trial = alone(street(), [(0, 0)])
    with pytest.raises(UserError, match="never clears"):
        runs.run_trial(replace(trial, traffic=replace(trial.traffic, end=10)), Work())


def with_short_feeder(street):
    """An approach's road, of which only 30 m lie before the approach itself."""
    (road,) = street.roads[Direction.FORWARD]
    feeder = road.edges[0]._replace(start=road.edges[0].end - 30)
    road = replace(road, edges=(feeder, *road.edges[1:]))
    return replace(street, roads={Direction.FORWARD: (road,)})
