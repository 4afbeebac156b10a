"""Formats, encodings, numbers and limits; and the real files, where they are at hand."""

import datetime
import random
from pathlib import Path

import pytest
import xlsxwriter

from scenarios import UserError, read_counts
from scenarios.importers.counts.sheets import MAX_MEGABYTES
from tests.samples import real_counts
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


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", ", "])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_separators_and_encodings(tmp_path, separator, encoding):
    rows = [["Date", "Time", "Süd"], *(["5.3.2024", twelve(m), count(m)] for m in QUARTERS)]
    path = write(tmp_path, "Zählung 12, Mühlweg", "", rows, separator=separator)
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert flows(path) == {"Süd": day()}


def test_columns_lined_up_by_spaces(tmp_path):
    lines = [f"{clock(m)}  {'' if m // 60 == 7 else count(m):>9}{count(m, 1):>9}" for m in QUARTERS]
    path = write(tmp_path, "Site: 12 Mill Lane", "Time      Lane 1   Lane 2", "-" * 25, *lines)
    assert flows(path) == {"Lane 1": day(hours=set(range(24)) - {7}), "Lane 2": day(1)}


@pytest.mark.parametrize(
    ("usual", "cell", "expected"),
    [
        ("812", "1.234", 1234),
        ("812", "1,234", 1234),
        ("812", "1 234", 1234),
        ("812,5", "1.234", 1234),
        ("812,5", "1,234", 1.234),
        ("0.125", "1.234", 1.234),
        ("812", "1.234,5", 1234.5),
    ],
)
def test_marks_in_numbers(tmp_path, usual, cell, expected):
    rows = ([clock(m), cell if m == 420 else usual] for m in HOURS)
    assert flows(write(tmp_path, "Time;Vol", rows, separator=";"))["Vol"][7] == expected


def test_a_mark_that_nothing_explains_is_asked_about(tmp_path):
    path = write(tmp_path, "Time;Vol", ([clock(m), "1.234"] for m in HOURS), separator=";")
    with pytest.raises(UserError, match=r"could be 1\.234 or 1234.*--decimal"):
        read_counts(path)
    assert flows(path, decimal="comma")["Vol"][0] == 1234


def test_a_workbook_with_merged_headings(tmp_path):
    path = tmp_path / "count.XLSX"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("About").write(0, 0, "Counted by hand")
        sheet, as_time = book.add_worksheet("Turns"), book.add_format({"num_format": "h:mm"})
        sheet.merge_range(1, 1, 1, 6, "Mill Lane at Quay Road")
        sheet.merge_range(3, 1, 4, 1, "Time")
        sheet.merge_range(3, 2, 3, 3, "North")
        sheet.merge_range(3, 4, 3, 5, "South")
        sheet.write_row(4, 2, ["Left", "Thru", "Left", "Thru"])
        for row, m in enumerate(QUARTERS, 5):
            sheet.write(row, 1, datetime.time(m // 60, m % 60), as_time)
            sheet.write_row(row, 2, [1.125, *(count(m, n) for n in range(3))])
    assert flows(path) == {
        "North Left": [4.5] * 24,
        "North Thru": day(0),
        "South Left": day(1),
        "South Thru": day(2),
    }
    assert "Sheet 'About': Left out" in remarks(path)


def test_an_old_excel_file():
    assert flows(Path(__file__).with_name("hours.xls")) == {"NB": day()}


def test_a_sheet_for_each_day(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "days.xlsx") as book:
        for stream, name in enumerate(["Mon 4 Mar", "Tue 5 Mar"]):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["Time", *(m / 1440 for m in QUARTERS)])
            sheet.write_column(0, 1, ["NB", *(count(m, stream) for m in QUARTERS)])
    assert flows(tmp_path / "days.xlsx") == {"NB": day(0, 1)}


def test_a_stray_cell_far_out_is_refused_before_it_fills_the_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_000, 1)
    with pytest.raises(UserError, match="5,000,000 cells"):
        read_counts(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Time,NB\n", "No times"),
        (b"Time,NB\n07:00,\n07:15,\n", "No times"),
        (b"a: 1 2 3\nb: 4 5 6\n", "No times"),
        (b"%PDF-1.7", "no CSV"),
        (b"<html><frameset></frameset></html>", "web page.*save it as XLSX"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"Time,NB\n07:00,900\n08:00,1,200\n09:00,800\n", "Line 3 has 3 cells"),
        (b'Time,NB\n07:00,9\n08:00,"1\n09:00,8\n10:00,7\n11:00,7\n', "not closed"),
        (b"Time a b\n07:00 1 2\n08:00 3\n09:00 5 6\n10:00 5 6\n", "Line 3 has 2 values"),
    ],
)
def test_what_is_no_count(tmp_path, data, cause):
    (tmp_path / "x.csv").write_bytes(data)
    with pytest.raises(UserError, match=f"x.csv: .*{cause}"):
        read_counts(tmp_path / "x.csv")


def test_the_size_limit(tmp_path):
    (tmp_path / "x.csv").write_bytes(b"07:00,1\n" * (MAX_MEGABYTES * 2**17 + 1))
    with pytest.raises(UserError, match="larger than 20 MB"):
        read_counts(tmp_path / "x.csv")


def test_any_jumble_is_read_or_refused(tmp_path):
    chance = random.Random(1)
    words = ["", "", "Time", "Total", "Left", "Date:", "5/3/2024", "NB", "hour", "1,5", "-1", "PM"]
    outcomes = set()
    for _ in range(100):
        rows = [["Time", "a", "b", "c", "d"]]
        rows += [[clock(m), *(count(m, n) for n in range(4))] for m in range(420, 540, 15)]
        rows = [list(each) for each in zip(*rows, strict=True)] if chance.random() < 0.3 else rows
        for _ in range(chance.randrange(40)):
            row = chance.choice(rows)
            row[chance.randrange(len(row))] = chance.choice([*words, *chance.choice(rows)])
        try:
            outcomes.add(bool(read_counts(write(tmp_path, rows, separator=";")).series))
        except UserError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize(
    ("file", "name", "expected"),
    [
        ("boston_tube_count.XLSX", "Volume NB", (26, 16, 243, 1)),
        ("magdeburg_turn.csv", "pkw", (161, 71, 1037, 1)),
        ("helsinki_excerpt.csv", "A01 1 2011 autot", (405, 414, 7641, 1)),
        ("melbourne_scats_excerpt.csv", "WARRIGAL_RD N of HIGH", (1046.5, 1296.4, 18129.7, 31)),
    ],
)
def test_real_counts(file, name, expected):
    """Counted by each city or by VicRoads, and published on GitHub under the MIT licence in
    Data4Democracy/crash-model, code-for-magdeburg/verkehrszaehlung-magdeburg,
    Krisseck/hki-traffic-predict and mattcoulter7/Traffic-Flow-Prediction-System."""
    series = read_counts(real_counts(file)).pick(name)
    found = series.hourly_veh_h[7], series.hourly_veh_h[17], series.vehicles, series.days
    assert found == pytest.approx(expected, abs=0.05)


def test_a_web_page_with_merged_headings(tmp_path):
    rows = "".join(
        f"<tr><td>{clock(m)}<td><b>{count(m)}</b><td>{count(m, 1)}&nbsp;<td>2" for m in QUARTERS
    )
    (tmp_path / "export.xls").write_text(
        "<html><head><title>Export</title><style>td {color: red}</style></head>"
        "<h1>Mill Lane</h1><table>"
        "<tr><th rowspan=2>Time</th><th colspan='2'>S&uuml;d</th><th>Nord</tr>"
        ""
        f"<tr><th>Left<br>turn</th><th>Thru<th>Right</tr>{rows}</table><p>Printed today</p>"
    )
    assert flows(tmp_path / "export.xls") == {
        "Süd Left turn": day(0),
        "Süd Thru": day(1),
        "Nord Right": [8] * 24,
    }


def test_a_footer_out_of_line_does_not_join_the_columns_of_a_printed_table(tmp_path):
    lines = (f"{clock(m)} {count(m):5} {count(m, 1) if m != 15 else '':5}" for m in QUARTERS)
    found = flows(write(tmp_path, "Time     NB    SB", *lines, "Day total 10123 11456"))
    assert (found["NB"], found["SB"][7]) == (day(), count(420, 1, 60))
