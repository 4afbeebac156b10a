"""The advice for a corridor."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core import Cancelled, Work
from core.offsets import estimate_plan
from core.vehicles import compare
from core.vehicles.measures import VEHICLES
from core.vehicles.trial import Stream
from scenarios import Corridor, ScenarioError, study_corridor
from scenarios.definition.corridor import Direction
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.worth import Objection
from scenarios.studies.corridor import best_plan, words
from scenarios.studies.corridor.overloads import blocked_links
from scenarios.studies.corridor.paths import corridor_paths
from scenarios.studies.corridor.plan_run import run_plan
from scenarios.to_models.flow_profiles import profile_street
from scenarios.to_models.street import corridor_street, metered
from scenarios.to_models.vehicle_model import approach_of
from tests.corridors import three_signals
from tests.samples import agrees

FORWARD, BACKWARD = Direction


def one_way(changes=None):
    """Signals 20 s apart whose offsets of 0, 50 and 40 s stop every platoon."""
    entries = three_signals({"2.offset": 50, "3.offset": 40} | (changes or {})).entries()
    return Corridor.from_entries(
        {key: text for key, text in entries.items() if "backward" not in key}
    )


def every(key, value):
    return {f"{number}.{way}.{key}": value for number in (1, 2, 3) for way in Direction}


@cache
def retimed_one_way():
    changes = {"corridor.hours": 2.5, "prices.days": 200, "corridor.usual.peak_hour_factor": 0.8}
    return study_corridor(one_way(changes | {"prices.retiming_cost": 1000}), offsets_only=True)


def test_a_one_way_street_gets_a_green_wave_and_then_keeps_it():
    study = retimed_one_way()
    assert study.is_retimed
    assert np.diff(study.advised.offsets) % 60 == pytest.approx([20, 20], abs=4)
    now, retimed = study.now.forward, study.retimed.forward
    assert now.stops_per_trip.value > 2 > 1 > retimed.stops_per_trip.value
    assert now.band == 0 < 20 < retimed.band
    assert study.retimed.backward is study.with_controls is None
    assert words.headline(study).startswith("New offsets cut stops by ")
    again = study_corridor(study.advised)
    assert not again.is_retimed and again.retimed is again.now and again.total is None
    assert words.headline(again).startswith("Do nothing. Keep the offsets")


@pytest.mark.parametrize("stretch", [1 / 1.5, 1])
def test_the_vehicles_choose_between_the_searchs_plan_and_its_refits(monkeypatch, stretch):
    """Either the search or the refit is misled about the drive, which takes 20 s."""

    def misled(corridor, **prices):
        street = profile_street(corridor, **prices)
        signals = (replace(x, position=x.position * stretch) for x in street.signals)
        return replace(street, signals=tuple(signals))

    monkeypatch.setattr(best_plan, "profile_street", misled)
    monkeypatch.setattr(best_plan, "_REFITS", (1.5,))
    plan = best_plan.best_plan(one_way(), Prices.of(one_way()), Stream(1), Work())
    assert np.diff(plan.offsets) == pytest.approx([22, 22], abs=2)


def test_an_hours_totals_are_the_approaches_at_their_demands():
    now = retimed_one_way().now
    delays = [each.delay.value for each in now.approaches]
    assert now.delay.value == pytest.approx(400 * sum(delays) / 3600)
    assert now.stops.value == pytest.approx(
        400 * sum(each.stopped_share.value for each in now.approaches)
    )
    # A trip also loses a little on each link behind slower drivers, which is no signal's delay.
    assert 0 < now.forward.travel_time.value - 40 - sum(delays) < 3 * 3
    assert now.co2.value == pytest.approx(2.348 * now.fuel.value)
    # Webster's and the manual's delay at an isolated signal with a v/c of 0.48 is 11 + 2 s.
    assert delays[0] == pytest.approx(13, abs=3)
    road = sum(each.forward.length.to("km").magnitude for each in now.corridor.signals)
    assert 54 < 1000 * now.fuel.value / 400 / road < 110  # cruising takes 54 mL a kilometre


def test_the_quick_estimate_counts_stops_and_delay_as_the_vehicles_do():
    study = retimed_one_way()
    for plan in study.now, study.retimed:
        estimate = estimate_plan(profile_street(plan.corridor))
        assert estimate.stops / 1200 == pytest.approx(plan.stops.value / 1200, abs=0.05)
        assert estimate.delay / 1200 == pytest.approx(
            3600 * plan.delay.value / 1200, abs=2, rel=0.1
        )


def test_an_approach_has_the_same_delay_on_its_corridor_as_alone():
    """Only the first two are compared, since a scenario knows of one signal before it."""
    corridor = three_signals({"1.forward.demand": 550, "2.forward.demand": 550, "2.offset": 50})
    on_corridor = run_plan(corridor, Stream(1), 12_000, Work()).figures().approaches
    for index in 0, 1:
        approach = approach_of(corridor.approach(index, FORWARD))
        alone = compare(approach, None, hours=30).without_control.per_vehicle.delay
        assert on_corridor[index].delay.value == pytest.approx(alone.value, abs=0.8)


def test_new_offsets_are_worth_their_hours_of_the_year_less_their_cost():
    study = retimed_one_way()
    found, hours = study.new_offsets, 2.5 * 200 * 0.8
    for yearly, name, factor in (
        ("hours", "delay", 1),
        ("stops", "stops", 1),
        ("fuel", "fuel", 1),
        ("co2", "co2", 1e-3),
    ):
        hourly = getattr(study.now, name).value - getattr(study.retimed, name).value
        assert getattr(found.year, yearly).value == pytest.approx(hours * hourly * factor)
    money = 32.07 * found.year.hours.value + found.year.fuel.value + 100 * found.year.co2.value
    assert found.year.money.value == pytest.approx(money)
    assert (found.outlay, found.cost) == (3000, pytest.approx(826.47, abs=0.01))  # 4 years at 4 %
    assert found.worth.low < found.worth.likely == pytest.approx(money - 826.47, abs=0.1)
    assert found.worth.high > found.worth.likely
    assert study.net_benefit.value == pytest.approx(found.worth.likely)


def test_offsets_that_do_not_repay_the_retiming_are_not_advised():
    study = study_corridor(one_way({"prices.retiming_cost": 5_000_000}), offsets_only=True)
    assert study.new_offsets.objection is Objection.COSTS_MORE
    assert study.advised.offsets == (0, 50, 40)
    assert "against a cost of" in words.headline(study)


def test_a_dearer_retiming_lowers_the_low_the_likely_and_the_high_case_alike():
    street, cheap = retimed_one_way().corridor, retimed_one_way().new_offsets
    street = street.changed({"prices.retiming_cost": 5000})
    dear = study_corridor(street, offsets_only=True).new_offsets
    for case in "low", "likely", "high":
        less = getattr(cheap.worth, case) - getattr(dear.worth, case)
        assert less == pytest.approx(dear.cost - cheap.cost)
    assert dear.cost > cheap.cost


def test_an_approachs_capacity_is_that_of_its_effective_green():
    street = one_way({"corridor.usual.lost_time": 2, "corridor.usual.lanes": 2})
    link = corridor_street(street, Direction.FORWARD)[0]
    assert (link.signal.shown_green, link.signal.effective_green) == (28, 29)
    assert 3600 * link.capacity == pytest.approx(2 * 1800 * 29 / 60)


def test_a_locked_signal_stays_and_tied_ones_move_together():
    study = study_corridor(one_way({"3.locked": "yes", "2.tied_to": "First"}), offsets_only=True)
    first, second, third = study.advised.offsets
    assert (third, (second - first) % 60) == (40, 50)
    assert words.moved_signals(study) == [0, 1]


def test_a_favoured_direction_gets_the_wave():
    quarter_cycles = {"2.at": "225 m", "3.at": "450 m", "2.offset": 0, "3.offset": 0}
    for favoured, other in (FORWARD, BACKWARD), (BACKWARD, FORWARD):
        corridor = three_signals(quarter_cycles | {"corridor.favour": favoured.value})
        plan = study_corridor(corridor, offsets_only=True).retimed
        assert (
            plan.direction(favoured).travel_time.value
            < plan.direction(other).travel_time.value - 15
        )


def with_stopped_platoons():
    """Locked offsets that stop fast traffic all day long."""
    street = {
        "corridor.usual.speed_limit": "70 km/h",
        "2.at": "600 m",
        "3.at": "1200 m",
        "corridor.hours": 24,
        "prices.days": 365,
    }
    street |= {
        "2.offset": 0,
        "3.offset": 0,
        "1.locked": "yes",
        "2.locked": "yes",
        "3.locked": "yes",
    }
    return study_corridor(one_way(street | {"prices.vsl_cost": 1e6, "prices.in_vehicle_cost": 1e6}))


def test_controls_that_pay_are_measured_together_and_written_into_the_plan():
    study = with_stopped_platoons()
    # A sign at the second signal pays alone, but not beside one at the third.
    assert [each.signal for each in study.paying_controls] == [0, 2]
    assert all(each.option.benefit_cost >= 1.5 for each in study.controls)
    assert study.advised.traffic.compliance == 0.3
    for control in study.controls:
        own = study.advised.signals[control.signal].forward.advice
        assert (own.kind, own.distance) == (control.option.kind, control.option.setting.distance)
        assert control.option.year.vehicles == pytest.approx(400 * 12.7 * 365, rel=0.005)
    # What each site saves given the others adds up to about what all save together.
    by_site = sum(each.option.year.stops.value for each in study.controls) / (12.7 * 365)
    assert by_site == pytest.approx(
        study.retimed.stops.value - study.with_controls.stops.value, rel=0.2
    )
    assert study.total.outlay == 20_000 * len(study.controls)
    assert study.net_benefit.value == pytest.approx(
        sum(each.option.worth.likely for each in study.controls)
    )


def test_an_entered_control_is_assessed_as_it_is_and_leaves_todays_figures_alone():
    entered = {"2.forward.vsl.speed": "40 km/h", "2.forward.vsl.length": "30 m"}
    changes = {"corridor.hours": 2.5, "prices.days": 200, "corridor.usual.peak_hour_factor": 0.8}
    study = study_corridor(one_way(changes | entered), offsets_only=True)
    (control,) = study.controls
    assert (control.signal, control.is_entered, control.option.setting.distance.magnitude) == (
        1,
        True,
        30,
    )
    assert control.option.objection is Objection.COSTS_MORE
    assert control.option.year.vehicles == pytest.approx(400 * 2.5 * 200 * 0.8)
    assert study.now.delay == retimed_one_way().now.delay
    assert study.with_controls.corridor.signals[1].forward.has_control
    assert study.net_benefit == study.new_offsets.net_benefit
    assert "1 entered control does not pay" in words.explanation(study)


def test_an_overload_and_a_queue_that_reaches_the_signal_before_are_named():
    crowded = {"2.at": "90 m", "2.forward.demand": 1500, "3.forward.demand": 500}
    said = words.warnings(study_corridor(one_way(crowded), offsets_only=True))
    assert any(
        "Second forward is over capacity (v/c 1.79)" in each and "left out" in each for each in said
    )
    assert any("queue at Second forward reaches the signal before" in each for each in said)
    assert words.warnings(retimed_one_way()) == []


def test_a_green_that_the_next_queue_blocks_is_named_beside_the_saving():
    # While the first signal is green the second is red, and the block holds half a cycle's cars.
    changes = {"2.at": "50 m", "2.offset": 30, "1.forward.demand": 700, "2.forward.demand": 700}
    study = study_corridor(one_way(changes), offsets_only=True)
    assert max(each.v_c for each in study.now.approaches) < 0.9
    assert "queue blocks the green at First forward," in words.explanation(study)
    assert "blocks" not in words.explanation(retimed_one_way())


def test_a_control_entered_where_nobody_drives_saves_nothing():
    control = {"3.forward.vsl.speed": "30 km/h", "3.forward.vsl.length": "100 m"}
    study = study_corridor(one_way(control | {"3.forward.demand": 0}), offsets_only=True)
    (entered,) = study.controls
    assert (entered.option.year.money.value, entered.option.objection) == (0, Objection.COSTS_MORE)


def test_an_overloaded_signal_does_not_spoil_the_wave_between_the_others():
    study = study_corridor(one_way({"1.forward.demand": 2500}), offsets_only=True)
    for now, retimed in zip(study.now.approaches[1:], study.retimed.approaches[1:], strict=True):
        assert now.stopped_share.value > 0.7 > 0.2 > retimed.stopped_share.value


def test_no_saving_is_claimed_where_an_overloads_queue_stands():
    # The third signal serves 840 veh/h. An hour leaves 60 behind, and 300 m hold 40 of them.
    study = study_corridor(one_way({"3.forward.demand": 900}), offsets_only=True)
    numbers = corridor_street(study.corridor, FORWARD)
    assert blocked_links(numbers) == [1, 2]
    lighter = replace(numbers[2], arrivals=replace(numbers[2].arrivals, demand=870 / 3600))
    assert blocked_links((*numbers[:2], lighter)) == [2]
    assert study.new_offsets.year.hours.value < 0.02 * 900 * study.now.delay.value
    assert not study.is_retimed
    assert any("reaches back past Second forward" in each for each in words.warnings(study))
    assert "1 approach is over capacity" in words.explanation(study)


def test_only_the_traffic_that_gets_past_an_overload_is_counted_beyond_it():
    # The first signal serves 840 of 1,680 veh/h, so half of the 600 that would go on never come.
    changes = {"1.forward.demand": 1680, "2.forward.demand": 800, "3.forward.demand": 400}
    corridor = one_way(changes | {"2.forward.through_share": "75 %"})
    reaching = metered(corridor_street(corridor, FORWARD))
    assert [3600 * link.arrivals.demand for link in reaching] == pytest.approx([1680, 500, 250])
    assert [3600 * link.arrivals.through_flow for link in reaching] == pytest.approx([0, 300, 250])
    run = run_plan(corridor, Stream(1), 2000, Work()).directions[FORWARD]
    assert run.hourly({VEHICLES: 1}).mean(axis=1)[1:] == pytest.approx([500, 250])
    (said,) = (each for each in words.overload_warnings(corridor) if "holds back" in each)
    assert "only 500 of the 800 veh/h entered for Second forward" in said


def test_a_heavy_overload_gets_no_delay_or_queue_of_its_own():
    study = study_corridor(one_way({"1.forward.demand": 2500}), offsets_only=True)
    for first, second, _ in study.now.approaches, study.retimed.approaches:
        assert (first.delay, first.stopped_share, first.queue_95) == (None, None, None)
        assert second.delay.value > 0


def test_an_empty_street_and_a_signal_that_stays_green_are_no_trouble():
    empty = study_corridor(three_signals(every("demand", 0)))
    assert empty.total is None and empty.now.delay.value == 0
    study = study_corridor(one_way({"2.forward.green": "always"}), offsets_only=True)
    assert study.now.approaches[1].stopped_share.value < 0.02
    assert (study.advised.offsets[2] - study.advised.offsets[0]) % 60 == pytest.approx(40, abs=5)


def test_a_limit_that_drivers_cannot_keep_to_is_named():
    with pytest.raises(ScenarioError, match=r"signals\.2\.forward\.speed_limit is 190 km/h"):
        study_corridor(one_way({"2.forward.speed_limit": "190 km/h"}))


def test_it_reports_progress_can_be_cancelled_and_does_not_depend_on_the_threads():
    seen, cancel, usual = [], threading.Event(), retimed_one_way()
    alone = study_corridor(usual.corridor, offsets_only=True, work=Work(seen.append, threads=1))
    assert alone == usual
    assert np.diff(seen).min() > -1e-9 and seen[-1] == 1
    with pytest.raises(Cancelled):
        study_corridor(usual.corridor, work=Work(lambda done: done > 0.1 and cancel.set(), cancel))
    other = study_corridor(usual.corridor, offsets_only=True, seed=5).now.delay
    assert other != usual.now.delay and agrees(other, usual.now.delay.value, other.standard_error)


def test_the_drawn_vehicles_cross_each_line_during_its_green():
    corridor = three_signals()
    for direction, paths in corridor_paths(corridor).items():
        road = paths.trajectories
        assert road.lines.tolist() == [0, 300, 600]
        for line, index in zip(road.lines, corridor.driving_order(direction), strict=True):
            steps, _ = np.nonzero((road.places[:-1] < line) & (road.places[1:] >= line))
            into_green = (road.times[steps] - corridor.offsets[index]) % 60
            assert len(steps) > 10 and into_green.max() < 33
