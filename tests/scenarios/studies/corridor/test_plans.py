"""The user's plan against today's, the running speed, and streets that are hard to advise on."""

from dataclasses import replace

import numpy as np
import pytest

from core import Work
from core.vehicles.trial import Stream
from ctasep_gui.reports.contents import corridor_report
from ctasep_gui.reports.tables.corridor import timing_sheet
from scenarios import Corridor, ScenarioError, load_corridor, save_corridor, study_corridor
from scenarios.definition.corridor import Direction
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.worth import Confidence
from scenarios.studies.corridor import new_offsets, words
from scenarios.studies.corridor.best_plan import best_plan
from scenarios.studies.corridor.plan_run import run_plan
from scenarios.studies.corridor.sumo_check import sumo_cases
from tests.corridors import retimed_street, three_signals
from tests.scenarios.studies.corridor.test_study import one_way, retimed_one_way
from units import UnitSystem


def street(cycle, usual, *signals, hours=3):
    """Each signal is its place in m, its offset, and a dict of values for each direction."""
    entries = {"corridor.cycle": cycle, "corridor.hours": hours}
    entries |= {f"corridor.usual.{key}": value for key, value in ({"lanes": 2} | usual).items()}
    for number, (at, offset, *approaches) in enumerate(signals, 1):
        values = {"at": f"{at} m", "offset": offset}
        for way, approach in zip(Direction, approaches, strict=False):
            values |= {f"{way}.{key}": value for key, value in approach.items()}
        entries |= {f"corridor.signals.{number}.{key}": value for key, value in values.items()}
    return Corridor.from_entries(entries)


def test_an_adjusted_plan_is_set_against_todays_and_the_advice_stays():
    advice = retimed_one_way()
    first, second, third = advice.retimed.corridor.offsets
    plan = (first, second, (third + 15) % 60)
    study = study_corridor(advice.corridor.with_new_offsets(plan), offsets_only=True)
    assert (study.now, study.retimed) == (advice.now, advice.retimed)
    assert (study.advised.offsets, study.advised.new_offsets) == (advice.advised.offsets, None)
    assert study.retimed.delay.value < study.planned.delay.value < study.now.delay.value
    lost = advice.total.worth.likely - study.total.worth.likely
    assert f"adjustment costs {study.prices.text(lost)} a year" in words.explanation(study)
    assert words.headline(study).startswith("The planned offsets cut")
    sheet = timing_sheet(study, UnitSystem.METRIC)
    for heading, offsets in (
        ("Old", (0, 50, 40)),
        ("New", plan),
        ("Advised", (first, second, third)),
    ):
        column = sheet.header.index(f"{heading} offset (s)")
        assert tuple(row[column].value for row in sheet.rows) == offsets
    json = corridor_report(study, UnitSystem.METRIC).json
    assert tuple(signal["new_offset_s"] for signal in json["signals"]) == plan
    assert json["planned"].keys() == json["retimed"].keys()
    in_sumo = sumo_cases(study)
    assert list(in_sumo) == ["now", "planned"]
    assert tuple(link.signal.offset for link in in_sumo["planned"][Direction.FORWARD]) == plan


def test_a_plan_that_is_worse_than_todays_is_a_loss():
    wave = retimed_one_way().advised
    study = study_corridor(wave.with_new_offsets([0, 50, 40]), offsets_only=True)
    assert words.headline(study).startswith("The planned offsets raise stops")
    assert study.total.worth.high < 0
    assert "The advice is to keep today's offsets." in words.explanation(study)


def test_new_offsets_are_saved_in_format_4_and_adopted_only_on_request(tmp_path):
    path, today = tmp_path / "street.yaml", three_signals({"3.tied_to": "Second"})
    planned = today.changed({"corridor.signals.2.new_offset": "55 s"})
    assert (planned.offsets, planned.new_offsets) == ((0, 10, 20), (0, 55, 5))
    for corridor, number in (today, 3), (planned, 4), (planned.adopted(), 3):
        save_corridor(corridor, path)
        assert f"format: {number}" in path.read_text()
        assert load_corridor(path) == corridor
    assert (planned.adopted().offsets, planned.adopted().new_offsets) == ((0, 55, 5), None)
    with pytest.raises(ScenarioError, match="Leave one of the two new offsets blank"):
        planned.changed({"corridor.signals.3.new_offset": "20 s"})


def test_the_wave_and_its_band_follow_the_running_speed():
    slow = one_way({"corridor.usual.running_speed": "36 km/h"})  # 30 s from signal to signal
    study = study_corridor(slow, offsets_only=True)
    assert np.diff(study.advised.offsets) % 60 == pytest.approx([30, 30], abs=4)
    assert study.retimed.forward.band > 15
    # A scenario has no running speed, so its upstream green starts 10 s later instead.
    assert slow.approach(1, "forward").upstream.offset.m_as("s") == 40
    assert (
        "far from the 54 km/h limit" in one_way({"2.forward.running_speed": "20 km/h"}).remarks[0]
    )


def test_a_known_running_speed_narrows_the_range():
    blank = retimed_one_way()
    known = blank.corridor.changed({"corridor.usual.running_speed": "54 km/h"})
    worth = study_corridor(known, offsets_only=True).total.worth
    assert worth.likely == pytest.approx(blank.total.worth.likely, rel=0.03)
    assert blank.total.worth.low < 0.95 * worth.low < 0.9 * worth.likely


def test_a_direction_that_gets_worse_is_in_the_headline():
    study = retimed_street()
    today = study.now.backward
    worse = replace(today, stops_per_trip=today.stops_per_trip.scaled(3.5))
    headline = words.headline(replace(study, retimed=replace(study.retimed, backward=worse)))
    assert "Backward trips get 250 % more stops." in headline
    assert "Forward trips" not in headline


def test_the_search_does_not_miss_the_plan_for_a_street_whose_lane_ends():
    def approach(start, green, demand, share=100, lanes=2):
        values = {"start": start, "green": green, "demand": demand, "lanes": lanes}
        return values | {"through_share": f"{share} %"}

    corridor = street(
        140,
        {"speed_limit": "75 km/h", "yellow": 4, "all_red": 2},
        (0, 0, approach(0, 84, 600), approach(0, 84, 1070, 80, lanes=1)),
        (530, 78, approach(124, 29, 560, 90), approach(0, 84, 920, 90)),
        (1130, 95, approach(0, 112, 650, 80), approach(14, 98, 1020)),
    )
    plans = (
        best_plan(corridor, Prices.of(corridor), Stream(1), Work()),
        corridor.with_offsets([0, 8, 95]),
    )
    ours, rival = (run_plan(plan, Stream(2), 8000, Work()).figures() for plan in plans)
    assert ours.delay.value < rival.delay.value


def test_hours_beyond_the_peak_carry_a_typical_days_traffic():
    peak = retimed_one_way().corridor.changed({"corridor.hours": 3})
    all_day = peak.changed({"corridor.hours": 24})
    assert new_offsets.hours_of_demand(peak) == 3
    assert new_offsets.hours_of_demand(all_day) == pytest.approx(12.7, abs=0.05)
    year = study_corridor(all_day, offsets_only=True).total.year
    assert year.vehicles == pytest.approx(3 * 400 * 0.8 * 200 * 12.7, rel=0.01)
    per_vehicle = retimed_one_way().total.year.money.value / retimed_one_way().total.year.vehicles
    assert year.money.value / year.vehicles == pytest.approx(per_vehicle, rel=0.25)


def test_offsets_between_signals_3_km_apart_are_not_firm():
    usual = {"speed_limit": "80 km/h", "yellow": 3, "green": 45, "demand": 900}
    study = study_corridor(street(90, usual, (0, 0), (3000, 0)), offsets_only=True)
    assert study.new_offsets.confidence is Confidence.TRIAL
    (warning,) = words.warnings(study)
    assert "moves the platoon by half a green" in warning


@pytest.mark.parametrize("seed", [1, 4])
def test_a_close_call_does_not_depend_on_the_seed(seed):
    ways = {"demand": 900}, {"demand": 700}
    signals = [(400 * n, offset, *ways) for n, offset in enumerate([0, 67, 44, 21])]
    corridor = street(90, {"speed_limit": "50 km/h", "yellow": 3, "green": 86}, *signals)
    study = study_corridor(corridor, offsets_only=True, seed=seed)
    assert words.headline(study).endswith("too close to call.")


def test_a_band_is_no_wider_than_the_green_and_yellow_that_are_drawn():
    wave = one_way({"2.offset": 20, "corridor.usual.all_red": 6, "corridor.usual.lost_time": 2})
    assert wave.signals[0].forward.effective_green.m_as("s") == 35
    assert run_plan(wave, Stream(1), 100, Work()).figures().forward.band == pytest.approx(31)
