"""Quarters of an hour, the peak hour and its factor."""

import pytest

from scenarios import read_counts
from scenarios.definition.day_tables import hourly_demand, in_force
from tests.samples import arterial
from tests.scenarios.importers.counts.sheets import HOURS, clock, count, write

MORNING = dict(zip(range(420, 540, 15), [100, 120, 200, 250, 230, 220, 110, 90], strict=True))
"""Vehicles by the quarter from 07:00. The peak hour has 900 from 07:30, so its factor is 0.9."""


def series_of(folder, counts):
    rows = [[clock(minute), vehicles] for minute, vehicles in counts.items()]
    return read_counts(write(folder, "Time,NB", rows)).pick()


def day_of(series):
    return arterial().changed(series.entries()).day.demand


def test_the_peak_hour_is_the_busiest_four_quarters_in_a_row(tmp_path):
    series = series_of(tmp_path, MORNING)
    assert (series.peak_start_minute, series.peak_veh_h, series.peak_hour_factor) == (450, 900, 0.9)
    assert (series.peak_hour, series.hourly_veh_h[7:9]) == (7, (670, 650))
    assert series.quarter_hourly_veh_h[27:32] == (None, 400, 480, 800, 1000)


@pytest.mark.parametrize("length", [1, 5, 6, 10, 15, 20, 30, 60])
def test_the_day_holds_every_vehicle_whatever_the_interval(tmp_path, length):
    counts = {minute: count(minute, length=length) for minute in range(0, 1440, length)}
    series = series_of(tmp_path, counts)
    assert hourly_demand(day_of(series)) == pytest.approx(series.hourly_veh_h, abs=0.05)
    assert series.vehicles == pytest.approx(sum(counts.values()))
    assert (series.peak_hour_factor is None) == (length > 15)
    assert (series.quarter_hourly_veh_h is None) == (len(day_of(series)) == 24) == (length == 60)
    if 15 % length == 0:
        assert in_force(day_of(series), 440) == 4 * sum(counts.get(m, 0) for m in range(435, 450))


def test_a_survey_of_one_peak_hour_is_not_stretched_or_cut_to_the_clock(tmp_path):
    series = series_of(tmp_path, {435: 200, 450: 250, 465: 230, 480: 220})
    assert (series.hours_counted, series.peak_hour_factor) == ("07:15–08:15", 0.9)
    assert [in_force(day_of(series), m) for m in (420, 435, 480, 495)] == [None, 800, 880, None]


def test_a_missing_quarter_has_its_hours_flow_and_gives_no_factor(tmp_path):
    series = series_of(tmp_path, MORNING | {450: ""})
    assert in_force(day_of(series), 450) == pytest.approx(4 * 470 / 3, abs=0.05)
    assert (series.peak_start_minute, series.peak_hour_factor) == (450, None)


def test_a_sum_has_its_own_factor_and_none_if_a_part_is_by_the_hour(tmp_path):
    rows = [["a", clock(m), MORNING[m]] for m in MORNING]
    rows += [["b", clock(m), 50 * (m == 480)] for m in MORNING]
    rows += [["c", clock(m), count(m, length=60)] for m in HOURS]
    counts = read_counts(write(tmp_path, "Lane,Time,Count", rows), None)
    both, mixed = counts.pick("a", "b"), counts.pick("a", "c")
    assert both.peak_hour_factor == pytest.approx(950 / (4 * 280))
    assert mixed.peak_hour_factor is None
    assert mixed.quarter_hourly_veh_h[29] == 480 + count(420, length=60)


@pytest.mark.parametrize("entered", [None, 0.8])
def test_the_demand_times_the_factor_is_the_counted_hour(tmp_path, entered):
    before = arterial(traffic__demand="unknown", traffic__peak_hour_factor=entered)
    for counts, demand in (MORNING, 1000), ({420: 900, 480: 600}, 900 / (entered or 1)):
        after = before.changed(series_of(tmp_path, counts).entries_for(before))
        assert after.traffic.demand.m_as("veh/h") == pytest.approx(demand)
        assert demand * after.peak_hour_factor == pytest.approx(900)
        assert max(flow or 0 for _, flow in after.day.demand) == (
            1000 if counts is MORNING else 900
        )


def test_an_entered_demand_keeps_its_own_factor(tmp_path):
    assert set(series_of(tmp_path, MORNING).entries_for(arterial())) == {"day.demand", "day.source"}
