"""What is measured in a log is what the street did, and what a fault spoils is left out."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ctasep_gui.reports.tables.inputs import day_inputs_table
from scenarios import (
    LogChoice,
    UserError,
    days_needed,
    judge_trial,
    load_scenario,
    log_scenario,
    measure_approach,
    read_log,
    save_scenario,
)
from scenarios.definition.sources import Source
from scenarios.importers.logs.choice import read_channels, read_detectors, with_detectors
from tests.made_up_logs import ADVANCE, STOP_BAR, MadeUpStreet, as_log

STREET = MadeUpStreet(hours=tuple((hour, 1000) for hour in range(14, 18)), early_start=8)
ROWS, WAITS = STREET.simulate()
HOURS, CODES, PARAMETERS = ROWS[:, 0] % 86_400 / 3600, ROWS[:, 1], ROWS[:, 2]
CHOICE = LogChoice(
    phase=2, advance=ADVANCE, stop_bar=STOP_BAR, distance="250 m", speed_limit="40 mph", lanes=2
)


def measured(rows=ROWS, **changes):
    return measure_approach(as_log(rows), replace(CHOICE, **changes))


def said(approach):
    return " ".join(approach.warnings)


@pytest.mark.parametrize("stop_bar", [STOP_BAR, ()])
def test_the_figures_are_the_streets(stop_bar):
    approach = measured(stop_bar=stop_bar)
    figures = approach.figures
    assert (figures.greens, figures.cycle_s, approach.warnings) == (160, 90, ())
    assert figures.mean_green_s == pytest.approx(44, abs=0.6)
    assert figures.demand_veh_h == pytest.approx(len(WAITS) / 4, rel=0.01)
    # Speeding up past the line adds a second or two, which the street's waits leave out.
    assert figures.delay_s == pytest.approx(WAITS.mean() + 1.5, abs=1.5)
    if stop_bar:
        assert figures.saturation_flow_veh_h == pytest.approx(1800, rel=0.02)
        assert figures.start_up_loss_s == pytest.approx(2.5, abs=0.25)


def test_vehicles_that_turn_off_leave_the_delay_as_it_is():
    turns = np.isin(PARAMETERS, STOP_BAR) & (np.random.default_rng(0).random(len(ROWS)) < 0.15)
    assert measured(ROWS[~turns]).figures.delay_s == pytest.approx(
        measured().figures.delay_s, abs=1.5
    )


def test_the_scenario_has_the_platoon_where_it_is_and_says_what_was_measured(tmp_path):
    save_scenario(log_scenario(measured()), tmp_path / "new.yaml")
    scenario = load_scenario(tmp_path / "new.yaml")
    entries, sources = scenario.entries(), scenario.sources_by_key()
    assert "format: 4" in (tmp_path / "new.yaml").read_text()
    assert [entries[f"signal.{name}"] for name in ("cycle", "yellow", "all_red", "timing")] == [
        "90 s",
        "4 s",
        "2 s",
        "coordinated",
    ]
    assert scenario.signal.green_varies.magnitude == pytest.approx(4, abs=0.5)
    # The green usually starts 4 s early, so the platoon comes from 74 s until 9 s into the next.
    shares = np.array(scenario.arrival_shares)
    assert shares[[15, 16, 17, 0]].sum() == pytest.approx(0.5 * 20 / 25 + 0.5 * 20 / 90, abs=0.03)
    assert (
        sources["signal.green"]
        is sources["traffic.arrivals"]
        is sources["road.saturation_flow"]
        is Source.MEASURED
    )
    assert (sources["road.length"], sources["road.lanes"]) == (Source.ASSUMED, Source.ENTERED)


def test_a_scenario_keeps_all_that_was_not_measured():
    earlier = load_scenario("main-street")
    scenario = log_scenario(measured(), earlier)
    assert (scenario.name, scenario.advice, scenario.upstream) == (
        earlier.name,
        earlier.advice,
        earlier.upstream,
    )
    assert scenario.road.length == earlier.road.length and scenario.heavy_share == 0.03
    assert scenario.arrival_shares and not scenario.has_platoons


def test_each_plan_has_its_cycle_and_its_arrivals():
    evening = replace(STREET, hours=((18, 600), (19, 600)), cycle=60, green=25, early_start=0)
    approach = measured(np.concatenate([ROWS, evening.rows()]))
    assert [(p.times, p.figures.cycle_s) for p in approach.plans] == [
        ("14:00–18:00", 90),
        ("18:00–20:00", 60),
    ]
    scenario = log_scenario(approach)
    (_, usual), (minute, plan) = scenario.day.plans
    assert day_inputs_table(scenario).rows[1][1:] == [
        "from 14:00, usual; from 18:00, cycle 60 s, green 25 s, arrivals as measured",
        "Measured",
    ]
    assert (usual, minute, plan.green.magnitude, len(plan.arrivals)) == ("usual", 18 * 60, 25, 15)


def test_a_free_signal_is_said_to_be_and_gives_its_timings_without_detectors():
    changes = ROWS[0, 0] + np.cumsum(np.random.default_rng(0).uniform(20, 60, 200))
    rows = np.column_stack([changes, np.tile([1, 8], 100), np.full(200, 2)])
    approach = measured(rows, advance=(), stop_bar=())
    scenario = log_scenario(approach)
    assert "runs free" in said(approach) and approach.figures.delay_s is None
    assert approach.figures.cycle_s == pytest.approx(80, abs=4)
    assert not scenario.has_fixed_cycle and scenario.demand_is_unknown


def during(start, end):
    return (start <= HOURS) & (end > HOURS)


def chattering():
    times = ROWS[0, 0] + 3600 + np.arange(0, 600, 0.3)
    return np.concatenate([ROWS, np.column_stack(np.broadcast_arrays(times, 82, 1))])


def stuck():
    rows = ROWS[~(during(15, 16) & (CODES == 82) & (PARAMETERS == 1))]
    offs = rows[(rows[:, 1] == 82) & (rows[:, 2] == 1)] + [0.1, -1, 0]
    return np.concatenate([rows, np.delete(offs, np.argmax(np.diff(offs[:, 0])), axis=0)])


FAULTS = {
    "has a gap from 2025-05-13 1": lambda: ROWS[~during(15.2, 15.5)],
    "No phase changes": lambda: ROWS[~(during(15, 16) & (CODES < 80))],
    "Channel 1 is silent from": lambda: ROWS[~(during(15, 16) & (CODES == 82) & (PARAMETERS == 1))],
    "Channel 11 is silent from": lambda: ROWS[~(during(17, 19) & (PARAMETERS == 11))],
    "Channel 1 is stuck on": stuck,
    "Channel 1 chatters": chattering,
    "clock is put back": lambda: ROWS - np.outer(HOURS > 15.9, [3600, 0, 0]),
    "put forward": lambda: ROWS + np.outer((HOURS > 15) - 13, [3600, 0, 0]),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_named_and_spoils_no_figure(words):
    clean, approach = measured().figures, measured(FAULTS[words]())
    assert words in said(approach)
    for name in (
        "mean_green_s",
        "cycle_s",
        "demand_veh_h",
        "throughput_veh_h",
        "saturation_flow_veh_h",
        "on_green",
        "delay_s",
    ):
        assert getattr(approach.figures, name) == pytest.approx(getattr(clean, name), rel=0.05)


def another_street():
    other = replace(STREET, seed=9).rows()
    is_advance = (other[:, 1] == 82) & np.isin(other[:, 2], ADVANCE)
    return np.concatenate([ROWS, other[is_advance] + [0, 0, 20]])


@pytest.mark.parametrize(
    ("changes", "words", "withheld"),
    [
        ({"advance": (1, 7)}, "Channel 7 is silent throughout", "delay_s"),
        ({"advance": STOP_BAR, "stop_bar": ()}, "Channel 11 counts a surge", "on_green"),
        (
            {"advance": (), "stop_bar": ADVANCE},
            "counts on through the red",
            "saturation_flow_veh_h",
        ),
        ({"advance": (21, 22)}, "do not count the same vehicles", "delay_s"),
        ({"advance": (1,)}, "detectors count", "delay_s"),
        ({"distance": "40 m", "stop_bar": ()}, "queue reaches the advance detectors", "delay_s"),
        ({"distance": None}, "the delay is unknown", "delay_s"),
    ],
)
def test_a_wrong_channel_is_named_and_its_figures_withheld(changes, words, withheld):
    approach = measured(another_street(), **changes)
    assert words in said(approach) and getattr(approach.figures, withheld) is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"phase": 6}, "no greens of phase 6. Choose among 2"),
        ({"signal": "13"}, "no signal '13'. Choose among 12"),
        ({"start": "20:00"}, "logged from Tuesday 2025-05-13 13:59"),
        ({"days": "weekends"}, "too few greens"),
        ({"end": "25:00"}, "'25:00' is no time of day"),
        ({"distance": "far"}, r"distance \(--distance\) is 'far'"),
        ({"speed_limit": None}, "Give the speed limit"),
        ({"lanes": 0}, "Give 1 to 12"),
        ({"stop_bar": (1,)}, "Channel 1 is given as both"),
    ],
)
def test_a_bad_choice_is_refused_with_the_mend(changes, words):
    with pytest.raises(UserError, match=words):
        measured(**changes)


def test_channels_come_from_text_or_from_a_table():
    assert read_channels("16, 17;20-22") == (16, 17, 20, 21, 22)
    table = read_detectors("elm-street-detectors")
    choice = with_detectors(LogChoice(phase=2, advance=(5,)), "012", table)
    assert (choice.advance, choice.stop_bar) == ((5,), STOP_BAR)
    with pytest.raises(UserError, match="lists no advance or stop-bar count detector"):
        with_detectors(LogChoice(phase=6), "12", table)


BUSY = MadeUpStreet(days=4, hours=((16, 1450), (17, 1450)), early_start=6, day_to_day=0.003)


def test_a_trial_finds_the_loss_that_was_recovered():
    before = measured(BUSY.rows())
    trial = judge_trial(
        before, measured(replace(BUSY, first_day="2025-05-20", loss=0.5, seed=2).rows())
    )
    capacity = trial.vehicles_per_full_green
    # Two seconds are one vehicle in each of the two lanes.
    assert capacity.is_clear and capacity.change.low < 2 < capacity.change.high
    assert trial.delay_s.change.value < 0 and not trial.on_green.is_clear
    assert 3 <= days_needed(before, 0.05) < days_needed(before, 0.005)


def test_a_trial_compares_like_times_of_day():
    quiet_too = replace(
        BUSY, hours=((14, 300), (15, 300), *BUSY.hours), first_day="2025-05-20", seed=2
    )
    before, after = measured(BUSY.rows()), measured(quiet_too.rows())
    assert after.figures.delay_s < before.figures.delay_s - 1
    assert not judge_trial(before, after).delay_s.is_clear


def test_days_that_differ_widen_the_interval():
    def margin(day_to_day):
        street = replace(BUSY, day_to_day=day_to_day)
        later = replace(street, first_day="2025-05-20", seed=2)
        return judge_trial(
            measured(street.rows()), measured(later.rows())
        ).vehicles_per_full_green.change.half_width

    assert margin(0.05) > 3 * margin(0.0)


@pytest.mark.skipif(
    "CTASEP_LOGS" not in os.environ, reason="CTASEP_LOGS names no folder of real logs"
)
@pytest.mark.parametrize(
    ("files", "signal", "phase", "advance", "expected"),
    [
        ("oregon_1136.parquet", "1136", 6, (16, 17), (97, 38.2, 1617, 56.8)),
        ("utah_7115_april.csv", "7115", 2, (2,), (24, 58.8, 2147, 42.9)),
        ("utah_7115_june.csv", "7115", 6, (6,), (12, 63.5, 397, 61.2)),
        ("us82_*.csv", "63082004", 6, (9, 10), (607, 99.9, 9952, 75.5)),
    ],
)
def test_real_logs(files, signal, phase, advance, expected):
    log = read_log(*Path(os.environ["CTASEP_LOGS"]).glob(files))
    figures = measure_approach(
        log, LogChoice(signal=signal, phase=phase, advance=advance, distance="0 m")
    ).figures
    assert (
        figures.greens,
        round(figures.mean_green_s, 1),
        figures.arrivals,
        round(100 * figures.on_green, 1),
    ) == expected
