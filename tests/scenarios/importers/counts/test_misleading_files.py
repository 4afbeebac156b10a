"""Small files that invite a wrong reading, each with its right flow at 07:00."""

from pathlib import Path

import pytest

from scenarios import CountHints, UserError, read_counts
from scenarios.importers.counts.sheets import read_sheets
from tests.scenarios.importers.counts.sheets import remarks, write

FILES = Path(__file__).with_name("misleading")


@pytest.mark.parametrize(
    ("file", "name", "flow", "days", "series_count", "remark"),
    [
        ("dead-detectors.csv", "L1", 63, 1, 38, "'Loop_532_L (L12)', 'Loop_266_L (L27)'"),
        ("one-record-per-cycle.csv", "D1", 897, 1, 1, "uneven length"),
        ("uneven-bins.csv", "count", 600, 1, 1, "uneven length"),
        ("end-heading-not-english.csv", "biler", 500, 1, 1, "end of its interval"),
        ("start-times-one-second-short.csv", "Thru", 400, 1, 1, None),
        ("headings-beside-merged-numbers.xlsx", "North", 220, 2, 2, None),
        ("headings-beside-merged-numbers.xlsx", "South", 227, 2, 2, None),
        ("direction-lost-after-long-title.csv", "NORTE Carro", 120, 1, 8, None),
        ("direction-lost-after-long-title.csv", "SUL Carro", 400, 1, 8, None),
        ("time-on-its-own-row.csv", "Town bound Cars", 200, 1, 4, None),
        ("time-on-its-own-row.csv", "Lake bound Cars", 120, 1, 4, None),
        ("html-named-xls.xls", "Northbound", 400, 1, 1, None),
        ("weekends-in-the-mean.csv", "NBT", 540, 7, 1, "mix weekends"),
        ("part-day-outage-zeros.csv", "NBT", 400, 2, 1, "13 hours of zeros"),
        ("zero-rows-omitted.csv", "left", 72, 1, 2, "24 missing rows"),
        ("zero-rows-omitted.csv", "thru", 540, 1, 2, "24 missing rows"),
        ("minute-rows-zeros-omitted.csv", "First right", 44, 1, 4, "all day: 'study_id'"),
        ("minute-rows-zeros-omitted.csv", "First through", 122, 1, 4, "read as 0"),
        ("days-across-directions-under.xlsx", "N", 119, 7, 3, "mix weekends"),
        ("days-across-directions-under.xlsx", "S", 101, 7, 3, "mix weekends"),
    ],
)
def test_the_flow_at_seven(file, name, flow, days, series_count, remark):
    found = read_counts(FILES / file)
    series = found.pick(name)
    assert (series.hourly_veh_h[7], series.days, len(found.series)) == (flow, days, series_count)
    said = remarks(FILES / file)
    assert remark in said if remark else not said


def test_weekdays_leave_the_weekend_out():
    found = read_counts(FILES / "weekends-in-the-mean.csv", CountHints(days="weekdays"))
    assert (found.pick().hourly_veh_h[7], found.pick().days, found.remarks) == (700, 5, ())
    assert found.pick().entries()["day.source"].endswith("mean of 5 days (weekdays)")


def test_a_stray_cell_is_named():
    with pytest.raises(UserError, match=r"Only 195 cells .* GS60001"):
        read_counts(FILES / "stray-note-far-away.xlsx")


def test_the_dates_prove_a_column_of_weekdays_in_any_language():
    counts = read_counts(FILES / "weekday-column-korean.csv", CountHints(days="weekdays"))
    series = counts.pick()
    assert (series.name, series.hourly_veh_h[7], series.days) == ("Hill Road", 590.5, 10)


def test_the_spare_columns_of_merged_cells_are_not_called_empty():
    assert "empty" not in remarks(FILES / "days-across-directions-under.xlsx")


def test_days_across_survive_the_loss_of_their_merged_cells(tmp_path):
    (sheet,), _ = read_sheets(FILES / "days-across-directions-under.xlsx")
    north = read_counts(write(tmp_path, sheet.rows, separator=";")).pick("N")
    assert (north.hourly_veh_h[7], north.days) == (119, 7)


@pytest.mark.parametrize(
    "spell",
    [
        lambda day: f"{20250300 + day:.7E}",
        lambda day: f"{20250300 + day:.7E}".replace(".", ","),
        lambda day: f"{20250300 + day:,}",
        lambda day: f"{20250300 + day:,}".replace(",", "."),
        lambda day: f"{20250300 + day:,}".replace(",", "\N{NO-BREAK SPACE}"),
        lambda day: f"{45716 + day:,}",  # a spreadsheet's number of the day
        lambda day: f"{45716 + day:.4E}",
    ],
)
def test_dates_that_were_formatted_as_numbers_are_still_dates(spell, tmp_path):
    (sheet,), _ = read_sheets(FILES / "weekday-column-korean.csv")
    rows = [[spell(int(row[0][-2:])), *row[1:]] for row in sheet.rows[1:]]
    path = write(tmp_path, sheet.rows[:1], rows, separator=";")
    series = read_counts(path, CountHints(days="weekdays")).pick()
    assert (series.hourly_veh_h[7], series.days) == (590.5, 10)


@pytest.mark.parametrize(
    "inserted",
    [[["Checked"], [""]], [["Exported:", "2025-04-01"], ["Source", "Counter 7"], ["Rows", "24"]]],
)
def test_rows_inserted_between_the_days_and_the_directions_do_not_part_them(inserted, tmp_path):
    (sheet,), _ = read_sheets(FILES / "days-across-directions-under.xlsx")
    path = write(tmp_path, sheet.rows[:5], inserted, sheet.rows[5:], separator=";")
    north = read_counts(path).pick("N")
    assert (north.hourly_veh_h[7], north.days) == (119, 7)


def test_a_first_row_with_a_mistyped_time_is_named_and_is_no_heading(tmp_path):
    text = FILES.with_name("turns.csv").read_text().replace("7:00 AM", "7:O0 AM", 1)
    counts = read_counts(write(tmp_path, text))
    assert counts.series[0].name == "Northbound Left"
    assert counts.remarks == ("Row 4 is left out: '7:O0 AM' is not a time.",)
