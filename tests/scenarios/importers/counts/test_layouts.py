"""The series are found from a sheet's structure."""

import random

import pytest

from scenarios import UserError, read_counts
from tests.scenarios.importers.counts.sheets import (
    HOURS,
    QUARTERS,
    clock,
    count,
    day,
    flows,
    remarks,
    twelve,
    write,
)

PEAK = range(420, 540, 15)
TWO = {"NB": day(0), "SB": day(1)}


def both(minutes=QUARTERS):
    return [[clock(m), count(m), count(m, 1)] for m in minutes]


def test_titles_totals_and_footers(tmp_path):
    titles = ["Tube count", "Site:,Mill Lane", "Start time:,12:00 AM", "Date:,5/3/2024", ""]
    footer = ["", "Total,9000,9100", "AM peak,07:15,08:00", "Volume,612,640", "Printed 6/3/2024"]
    assert flows(write(tmp_path, *titles, "Time,NB,SB", both(), *footer)) == TWO


def test_no_headings(tmp_path):
    assert flows(write(tmp_path, both())) == {"column B": day(0), "column C": day(1)}


def test_a_second_page_goes_on(tmp_path):
    first, second = both(QUARTERS[:48]), both(QUARTERS[48:])
    head = ["Mill Lane", "Time,NB,SB"]
    assert flows(write(tmp_path, "Page 1", *head, first, "", "Page 2", *head, second)) == TWO


@pytest.mark.parametrize("label", ["Hourly total", "", "{start}", "{start}-{end}"])
def test_hourly_totals_between_the_rows(tmp_path, label):
    rows = []
    for m in HOURS:
        name = label.format(start=clock(m), end=clock(m + 60))
        rows += [*both(range(m, m + 60, 15)), [name, count(m, 0, 60), count(m, 1, 60)]]
    assert flows(write(tmp_path, "Time,NB,SB", rows)) == TWO


def test_a_peak_hour_table_below(tmp_path):
    peak = ["Peak hour analysis from 07:00 to 09:00", both(range(435, 495, 15)), "PHF,0.9,0.8"]
    found = flows(write(tmp_path, "Time,NB,SB", both(PEAK), "Total,1,2", *peak))
    assert found == {"NB": day(0, hours=[7, 8]), "SB": day(1, hours=[7, 8])}


@pytest.mark.parametrize("back", [0, 45])
def test_rolling_hours_beside_the_counts(tmp_path, back):
    def rolling(m):
        return count(m - back, 0, 60) if 0 <= m - back <= 1380 else ""

    rows = ([clock(m), count(m), rolling(m)] for m in QUARTERS)
    path = write(tmp_path, "Time,a,b", rows)
    assert flows(path) == {"a": day()}
    assert "'b'" in remarks(path)


def test_rolling_hours_as_rows(tmp_path):
    rows = ([clock(m), clock(m + 60), count(m, 0, 60)] for m in range(0, 1381, 15))
    assert flows(write(tmp_path, "From,To,NB", rows)) == {"NB": day()}


def test_speeds_and_the_like_are_no_counts(tmp_path):
    header = "Time,Lane 1 Flow (Veh/15 Minutes),AvgSpeed,occupancy,# Lane Points,% Observed"
    rows = [[clock(m), count(m), count(m, 1) / 3, count(m, 2) / 900, 4, 100] for m in QUARTERS]
    path = write(tmp_path, header, rows)
    assert flows(path) == {"Lane 1 Flow (Veh/15 Minutes)": day()}
    assert list(flows(path, count_columns=("D",))) == ["occupancy"]


def test_flows_per_hour(tmp_path):
    rows = [[clock(m), 4 * count(m)] for m in QUARTERS]
    assert flows(write(tmp_path, "Time,q", "hh:mm,(veh/h)", rows)) == {"q (veh/h)": day()}
    assert flows(write(tmp_path, "Time,q", rows), values="veh/h") == {"q": day()}


def test_counts_that_never_change(tmp_path):
    path = write(tmp_path, "Time,a,b", ([clock(m), 25, 2.5] for m in QUARTERS))
    assert flows(path) == {"a": [100] * 24, "b": [10] * 24}


@pytest.mark.parametrize("order", ["stations", "times", "shuffled"])
@pytest.mark.parametrize("header", ["zz,date,time,yy,n", "station,date,time,direction,n"])
def test_stacked_stations(tmp_path, order, header):
    rows = [
        [station, f"{date + 1}/10/2024", clock(m), way, count(m, station + 2 * way + 10 * date)]
        for station in (7, 8)
        for way in (1, 2)
        for date in (0, 1)
        for m in QUARTERS
    ]
    if order == "times":
        rows.sort(key=lambda row: row[1:3])
    elif order == "shuffled":
        random.Random(1).shuffle(rows)
    first, *_, second, _ = header.split(",")
    assert flows(write(tmp_path, header, rows)) == {
        f"{first} {s}, {second} {w}, n": day(s + 2 * w, s + 2 * w + 10)
        for s in (7, 8)
        for w in (1, 2)
    }


def test_stations_counted_on_different_days_stay_apart(tmp_path):
    places = enumerate(["Mill Lane", "Quay Road"])
    rows = [
        [name, f"2024-03-0{n + 1} {clock(m)}", count(m, n)] for n, name in places for m in QUARTERS
    ]
    assert flows(write(tmp_path, "x,t,n", rows)) == {"Mill Lane, n": day(0), "Quay Road, n": day(1)}


def test_weekday_and_weather_make_no_series(tmp_path):
    sky = random.Random(1)
    rows = [
        [
            name,
            sky.choice(["Rain", "Clear"]),
            280 + m / 100,
            f"2024-03-0{n + 4} {clock(m)}",
            count(m, n, 60),
        ]
        for n, name in enumerate(["Monday", "Tuesday"])
        for m in HOURS
    ]
    path = write(tmp_path, "a,b,temp,date_time,traffic", rows, rows[5:9])
    assert flows(path) == {"traffic": day(0, 1)}
    assert read_counts(path).series[0].days == 2


def test_names_and_dates_only_on_their_first_row(tmp_path):
    rows = [
        [name * (m == n == 0), f"{n + 4}.3.2024" * (m == 0), clock(m), count(m, 2 * way + n)]
        for way, name in enumerate(["North", "South"])
        for n in (0, 1)
        for m in QUARTERS
    ]
    found = flows(write(tmp_path, "Way,Date,Time,n", rows))
    assert found == {"North, n": day(0, 1), "South, n": day(2, 3)}


def test_blocks_under_captions(tmp_path):
    parts = ["Survey of Mill Lane"]
    for stream, (way, date) in enumerate((w, d) for w in ("NB", "SB") for d in (4, 5)):
        rows = [[clock(m), count(m, stream)] for m in QUARTERS]
        parts += [f"Direction: {way}", f"Date: 3/{date}/2024", "Time,Cars", rows, "Total,5", ""]
    found = flows(write(tmp_path, *parts))
    assert found == {"Direction: NB, Cars": day(0, 1), "Direction: SB, Cars": day(2, 3)}


def test_days_as_columns(tmp_path):
    rows = [[*row, (row[1] + row[2]) / 2] for row in both()]
    for header in "Mon 3/4/2024,Tue 3/5/2024", "Monday,Tuesday", "04-Mar,05-Mar":
        found = flows(write(tmp_path, f"Time,{header},Average", rows))
        assert found == {"Count": day(0, 1), "Average": day(0, 1)}


def test_morning_and_afternoon_abreast(tmp_path):
    half = QUARTERS[:48]
    rows = [[*both([m])[0], "", *both([m + 720])[0]] for m in half]
    assert flows(write(tmp_path, "Time,NB,SB,,Time,NB,SB", rows)) == TWO
    rows = [
        [twelve(m, marked=False), *(count(m + late, way) for way in (0, 1) for late in (0, 720))]
        for m in half
    ]
    assert flows(write(tmp_path, "Start,NB,,SB,", "Time,A.M.,P.M.,A.M.,P.M.", rows)) == TWO


def test_directions_abreast(tmp_path):
    rows = [[clock(m), count(m), "", clock(m), count(m, 1)] for m in QUARTERS]
    found = flows(write(tmp_path, "North,,,South,", "Time,n,,Time,n", rows))
    assert found == {"North, n": day(0), "South, n": day(1)}


def test_a_row_for_each_hour_and_a_column_for_each_quarter(tmp_path):
    rows = ([clock(m), *(count(m + q) for q in (0, 15, 30, 45))] for m in HOURS)
    assert flows(write(tmp_path, "Hour,:00,:15,:30,:45", rows)) == {"Count": day()}


@pytest.mark.parametrize(
    ("spell", "length"),
    [
        (clock, 15),
        (lambda m: f"V{m // 15:02}", 15),
        (lambda m: f"{twelve(m, marked=False)}-{twelve(m + 60)}", 60),
        (lambda m: f"H{m // 60 + 1:02}", 60),
        (lambda m: f"hour_{m // 60:02}", 60),
        (lambda m: m // 60, 60),
        (lambda m: f"{m // 60:02}-{m // 60 + 1:02}", 60),
        (lambda m: twelve(m).replace(":00", ""), 60),
    ],
)
def test_times_across(tmp_path, spell, length):
    minutes = range(0, 1440, length)
    rows = [
        [
            2 * way + n + 1,
            name,
            f"{n + 1}/10/2006",
            *(count(m, 2 * way + n, length) for m in minutes),
            n,
        ]
        for way, name in enumerate(["North", "South"])
        for n in (0, 1)
    ]
    path = write(tmp_path, [["ID", "Road", "Date", *map(spell, minutes), "Total"]], rows)
    assert flows(path) == {"North": day(0, 1), "South": day(2, 3)}


def test_times_above_the_header_and_a_row_of_totals(tmp_path):
    top = [["Start time", *map(clock, QUARTERS)], ["Date", *(f"V{n}" for n in range(96))]]
    rows = [[f"{n + 1}/10/2006", *(count(m, n) for m in QUARTERS)] for n in (0, 1)]
    total = [["Total", *(count(m) + count(m, 1) for m in QUARTERS)]]
    assert flows(write(tmp_path, top, rows, total))["Count"] == day(0, 1)


def turning(blank="", groups="Main St NB,,,Main St SB,,,"):
    rows = []
    for m in PEAK:
        left = 0 if m % 30 else 9
        north, south = [left or blank, count(m), left + count(m)], [4, count(m, 1), 4 + count(m, 1)]
        rows.append([twelve(m), *north, *south, north[-1] + south[-1]])
    return [f",{groups}", "Start,Left,Thru,Total,Left,Thru,Total,Int. Total", rows]


@pytest.mark.parametrize("groups", ["Main St NB,,,Main St SB,,,", ",Main St NB,,,Main St SB,,"])
@pytest.mark.parametrize("blank", ["", "-", 0])
def test_a_turning_count_whose_totals_prove_its_zeros(tmp_path, blank, groups):
    found = flows(write(tmp_path, *turning(blank, groups)))
    turns = [f"Main St {way} {turn}" for way in ("NB", "SB") for turn in ("Left", "Thru", "Total")]
    assert list(found) == [*turns, "Int. Total"]
    assert found["Main St NB Left"][6:10] == [None, 18, 18, None]
    assert found["Main St SB Thru"] == day(1, hours=[7, 8])


def test_turns_add_up_but_not_with_their_total(tmp_path):
    found = read_counts(write(tmp_path, *turning()))
    assert found.pick("nb left", "NB thru").hourly_veh_h == found.pick("NB total").hourly_veh_h
    for names in ("NB left", "NB total"), ("NB total", "Int"), ("NB left", "NB left"):
        with pytest.raises(UserError, match="counted twice"):
            found.pick(*names)
    with pytest.raises(UserError, match="fits 2 series"):
        found.pick("Left")


def test_a_dead_detector_is_a_gap_though_a_sum_skips_it(tmp_path):
    rows = [[t, a, b, a + b] if t[:2] != "07" else [t, a, "", a] for t, a, b in both()]
    found = flows(write(tmp_path, "Time,NB,SB,Total", rows))
    assert found["SB"] == day(1, hours=set(range(24)) - {7})
    assert (found["NB"], found["Total"][7]) == (day(), None)


@pytest.mark.parametrize("gap", ["", "n/a", -1, 9999, "err"])
def test_a_gap_on_one_day_leaves_the_other(tmp_path, gap):
    rows = [
        [f"2024-03-0{n + 1}", clock(m), gap if n and m // 60 == 7 else count(m, n)]
        for n in (0, 1)
        for m in QUARTERS
    ]
    found = flows(write(tmp_path, "Date,Time,n", rows))["n"]
    assert found[7:9] == [count(420, 0, 60), (count(480, 0, 60) + count(480, 1, 60)) / 2]


def test_repeats_are_asked_about(tmp_path):
    rows = [[clock(m), count(m, n)] for n in (0, 1) for m in QUARTERS]
    path = write(tmp_path, "Time,n", rows)
    with pytest.raises(UserError, match=r"different counts for 00:\d\d.*--repeats"):
        read_counts(path)
    assert flows(path, repeats="mean") == {"n": day(0, 1)}
    assert [flow / 2 for flow in flows(path, repeats="sum")["n"]] == day(0, 1)


def test_a_time_column_that_must_be_named(tmp_path):
    path = write(tmp_path, "x,n", ([hour, count(60 * hour, 0, 60)] for hour in range(7, 19)))
    with pytest.raises(UserError, match="--time-column"):
        read_counts(path)
    assert flows(path, time_column="x") == {"n": day(hours=range(7, 19))}


def test_a_word_for_the_hour_makes_no_series(tmp_path):
    rows = ([clock(m), count(m), "heavy" if 400 < m < 1140 else "light"] for m in QUARTERS)
    assert flows(write(tmp_path, "Time,n,x", rows)) == {"n": day()}


def test_a_kind_of_day_can_be_ignored(tmp_path):
    rows = ([f"{n + 1}.3.2024", "uw"[n], clock(m), count(m, n)] for n in (0, 1) for m in QUARTERS)
    path = write(tmp_path, "Date,x,Time,n", rows)
    assert flows(path) == {"u, n": day(0), "w, n": day(1)}
    assert flows(path, ignored_columns=("x",)) == {"n": day(0, 1)}


def test_bare_times_above_a_total_row_and_beside_a_slip(tmp_path):
    rows = [["Mill Lane", 5, m // 60 * 100 + m % 60, count(m)] for m in QUARTERS]
    rows[3][:2] = "Mil Lane", "n/a"
    assert flows(write(tmp_path, "x,y,aika,n", rows, "Total,480,112560,9")) == {"n": day()}


def test_a_mistyped_time_and_a_running_total_are_pointed_out(tmp_path):
    rows = [[clock(m), sum(map(count, range(0, m, 15)))] for m in QUARTERS]
    rows[29][0] = "07:l5"
    said = remarks(write(tmp_path, "Time,n", rows))
    assert "Row 31 is left out" in said and "running total" in said


def test_a_second_row_of_times_across(tmp_path):
    halves = [
        [["Road", *map(clock, half)], ["North", *(count(m, 0, 60) for m in half)]]
        for half in (HOURS[:12], HOURS[12:])
    ]
    assert flows(write(tmp_path, *halves)) == {"North": day()}


def test_part_of_a_number_picks_no_series(tmp_path):
    found = read_counts(write(tmp_path, "Time,Loop 12,Loop 23", both()))
    assert found.pick("lo 12").name == "Loop 12"
    with pytest.raises(UserError, match="No series"):
        found.pick("Loop 1")


@pytest.mark.parametrize(
    "header", ["Junction 1,Junction 2", "Main 1,Main 2", "Sun St,Mon Rd", "Mill Lane,Peak Road"]
)
def test_names_that_only_look_like_days_or_keys(tmp_path, header):
    first, second = header.split(",")
    assert flows(write(tmp_path, f"Time,{header}", both())) == {first: day(0), second: day(1)}
