"""Numbers that look like counts and are none: codes, flows in veh/h, measurements and totals."""

import pytest

from scenarios import UserError, read_counts
from tests.scenarios.importers.counts.sheets import (
    QUARTERS,
    clock,
    count,
    day,
    flows,
    remarks,
    write,
)


def down(*columns):
    return [[clock(m), *(each(m) for each in columns)] for m in QUARTERS]


def across(*rows):
    lines = ([label, *map(each, QUARTERS)] for label, each in rows)
    return [["Name", *map(clock, QUARTERS)], *lines]


def stacked(*rows):
    lines = ([clock(m), label, each(m)] for m in QUARTERS for label, each in rows)
    return [["Time", "Name", "n"], *lines]


def south(minute):
    return count(minute, 1)


def both(minute):
    return count(minute) + south(minute)


def rate(minute):
    return 4 * count(minute)


def speed(minute):
    return 55 - count(minute) // 12


def test_a_constant_column_before_the_times_is_named_and_can_be_read(tmp_path):
    path = write(tmp_path, "Site,North,Time,South", ([7, 25, *row] for row in down(count)))
    assert flows(path) == {"South": day()}
    assert "stay the same all day: 'North'. If they are counts" in remarks(path)
    assert flows(path, count_columns=("North",)) == {"North": [100] * 24}


def test_a_constant_column_among_counts_before_the_times_is_a_count(tmp_path):
    path = write(tmp_path, "North,South,Time", ([25, n, time] for time, n in down(count)))
    assert flows(path) == {"North": [100] * 24, "South": day()}


@pytest.mark.parametrize(
    "parts",
    [
        ["time,flow", down(rate)],
        ["All in veh/h", "", "Time,North", down(rate)],
        ["Time,value,unit", down(rate, lambda _: "veh/h")],
        [across(("North (veh/h)", rate))],
    ],
)
def test_flows_in_veh_h_are_not_scaled_up_again(tmp_path, parts):
    path = write(tmp_path, *parts)
    assert list(flows(path).values()) == [day()]
    assert "Read as veh/h" in remarks(path)
    assert next(iter(flows(path, values="vehicles").values()))[0] == 4 * count(0, 0, 60)


@pytest.mark.parametrize(("heading", "column"), [("flow", count), ("Volume", rate)])
def test_a_unit_in_doubt_is_pointed_out(tmp_path, heading, column):
    path = write(tmp_path, f"Time,{heading}", down(column))
    assert flows(path)[heading][0] == sum(map(column, QUARTERS[:4]))
    assert "--values veh/h" in remarks(path)
    assert not remarks(path, values="vehicles")


def test_no_doubt_is_raised_by_a_stated_interval_a_speed_limit_or_round_counts(tmp_path):
    rows = down(count, lambda minute: 20 * count(minute))
    assert not remarks(write(tmp_path, "Limit 50 km/h", "", "Time,Flow (veh/15 min),n", rows))


@pytest.mark.parametrize("layout", [across, stacked])
def test_rows_labelled_as_measurements_are_left_out(tmp_path, layout):
    rows = ("Speed Street", count), ("Avg Speed (km/h)", speed), ("Occupancy %", speed)
    path = write(tmp_path, layout(*rows))
    assert list(flows(path).values()) == [day()]
    assert "Left out as other measurements" in remarks(path)


def test_measurements_under_any_heading_are_known_by_their_numbers(tmp_path):
    rows = down(count, speed, lambda minute: round(count(minute) / 13, 1))
    counted, speeds, occupancies = read_counts(write(tmp_path, "Time,a,b,c", rows)).series
    assert not counted.warnings
    assert "hardly changes" in speeds.warnings[0] and "decimals" in occupancies.warnings[0]


@pytest.mark.parametrize("layout", [across, stacked])
@pytest.mark.parametrize("label", ["Total", "Bridge"])
def test_a_row_of_totals_is_not_added_to_its_parts(tmp_path, layout, label):
    found = read_counts(write(tmp_path, layout(("North", count), ("South", south), (label, both))))
    assert f"count them again: '{label}" in found.remarks[0]
    assert found.pick("North", "South").hourly_veh_h == found.pick(label).hourly_veh_h
    with pytest.raises(UserError, match="counted twice"):
        found.pick("North", label)


@pytest.mark.parametrize(
    "parts",
    [
        [across(("2024-03-04", count), ("2024-03-05", south), ("Total", both))],
        [across(("2024-03-04", count), ("2024-03-05", south), ("", both))],
        ["Time,Mon,Tue,Weekly total", down(count, south, both)],
    ],
)
def test_a_total_of_several_days_is_no_series(tmp_path, parts):
    path = write(tmp_path, *parts)
    assert flows(path) == {"Count": day(0, 1)}
    assert flows(path, days="mon") == {"Count": day(0)}


def test_a_count_that_is_marked_as_the_peak_is_still_a_count(tmp_path):
    rows = down(lambda minute: f"{count(minute)}{'<' * (minute == 480)}")
    assert flows(write(tmp_path, "Time,n", rows)) == {"n": day()}


@pytest.mark.parametrize("label", ["Hourly total", "Rolling hour"])
def test_a_row_of_hourly_sums_at_each_quarter_is_pointed_out(tmp_path, label):
    path = write(tmp_path, across(("North", count), (label, lambda m: count(m, 0, 60))))
    assert f"suggest veh/h: '{label}'" in remarks(path)
    assert "holds for every series" in remarks(path)
