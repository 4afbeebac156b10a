import threading

import pytest

from core import Cancelled, Work
from scenarios import (
    Approaches,
    Verdict,
    assess,
    load_scenario,
    optimize,
    screen,
    sensitivity,
)
from scenarios.studies.network import screening
from tests.samples import arterial, paper
from units import quantity

NO_VSL = {"vsl.speed": None, "vsl.length": None}


@pytest.mark.usefixtures("rough_studies")
def test_approaches_rank_by_vehicles_gained_and_get_a_postable_vsl():
    wide = paper(name="Three lanes", road__lanes=3, **NO_VSL)
    found = screen(Approaches([load_scenario("under-capacity"), paper(), wide]))
    names = [each.scenario.name for each in found.approaches]
    assert names == ["Three lanes", "Paper example", "Approach under capacity"]
    assert found.approaches[0].conversion.vsl_speed == quantity(10, "km/h")
    assert found.approaches[1].conversion.vsl_speed == quantity(12, "km/h")
    assert found.complete


@pytest.mark.usefixtures("rough_studies")
def test_a_quiet_short_road_is_not_given_a_zone_that_turns_arrivals_away():
    quiet = paper(road__length="60 m", traffic__demand=100, **NO_VSL)
    (found,) = screen(Approaches([quiet])).approaches
    assert not found.overflows
    assert found.verdict is Verdict.UNDER_CAPACITY


def test_where_nothing_gains_the_vsl_is_one_that_saves_stops():
    everyday = load_scenario("urban").changed({"traffic.demand": 500} | NO_VSL)
    (found,) = screen(Approaches([everyday])).approaches
    assert (found.conversion.vsl_speed, found.verdict) == (quantity(10, "km/h"), "under_capacity")
    assert found.stops_change.estimate.high < -3
    assert found.with_vsl.delay.estimate.value < found.without_vsl.delay.estimate.value + 1


@pytest.mark.usefixtures("rough_studies")
def test_one_bad_scenario_does_not_stop_the_rest(monkeypatch, no_worker_processes):
    def fragile(scenario, **options):
        return 1 / 0 if scenario.name == "Bad" else assess(scenario, **options)

    monkeypatch.setattr(screening, "assess", fragile)
    found = screen(Approaches([paper(name="Bad"), paper()]))
    assert (len(found.approaches), [each.name for each in found.skipped]) == (1, ["Bad"])


def test_cancelling_keeps_what_is_done():
    work = Work(threads=1)
    found = screen(Approaches([paper()] * 5), work=work, on_update=lambda _: work.cancel.set())
    assert (len(found.approaches), found.complete) == (1, False)


@pytest.mark.parametrize("study", [assess, optimize, sensitivity])
def test_every_study_reports_progress_and_can_be_cancelled(study):
    cancel, seen = threading.Event(), []

    def watch(done):
        seen.append(done)
        if done > 0.1:
            cancel.set()

    with pytest.raises(Cancelled):
        study(paper(), work=Work(watch, cancel))
    assert 0.1 < max(seen) < 0.5


@pytest.mark.usefixtures("rough_studies")
def test_between_equal_gains_the_stops_saved_an_hour_decide():
    zone = {
        "vsl__speed": "10 mph",
        "vsl__length": "500 ft",
        "signal__cycle": 60,
        "signal__green": 28,
    }
    streets = [arterial(name=str(flow), traffic__demand=flow, **zone) for flow in (5, 0, 1500)]
    ranked = screen(Approaches(streets)).approaches
    assert [each.scenario.name for each in ranked] == ["1500", "5", "0"]
