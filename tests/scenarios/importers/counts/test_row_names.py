"""Columns that follow from the date or the site, and which column is blamed for odd series."""

import pytest

from tests.scenarios.importers.counts.sheets import HOURS, clock, count, day, flows, remarks, write

WEEK = "월화수목금토일"


def long_table(folder, heading, label, days, is_after=False):
    """A row for each hour from Monday 3 March, with a further column before or after the times."""
    rows = [
        [f"2025-03-{3 + d:02}", label(d), clock(m), count(m, 0, 60)] for d in days for m in HOURS
    ]
    rows.insert(0, ["Date", heading, "Time", "NB"])
    return write(folder, [[a, c, b, d] if is_after else [a, b, c, d] for a, b, c, d in rows])


@pytest.mark.parametrize("is_after", [False, True])
@pytest.mark.parametrize("week", [WEEK, "1234567", "평평평평평휴휴", "0000011"])
def test_a_column_that_follows_the_weekday_is_neither_count_nor_series(tmp_path, week, is_after):
    path = long_table(tmp_path, "요일", lambda d: week[d % 7], range(9), is_after)
    assert flows(path) == {"NB": day()}
    assert "요일" in remarks(path)


def test_places_counted_in_turn_stay_apart(tmp_path):
    path = long_table(tmp_path, "지점", lambda d: "ABC"[d // 4], range(12))
    assert list(flows(path)) == ["A, NB", "B, NB", "C, NB"]
    path = long_table(tmp_path, "Site", lambda d: "ABCDEFG"[d % 7], range(14))
    assert len(flows(path)) == 7 and "--ignore-column" not in remarks(path)


@pytest.mark.parametrize(
    ("heading", "label", "days"), [("요일", WEEK.__getitem__, 7), ("Survey no", "S{}".format, 25)]
)
def test_series_of_one_day_name_their_column_and_the_cure_works(tmp_path, heading, label, days):
    path = long_table(tmp_path, heading, label, range(days))
    assert f"Column B ('{heading}') makes {days} series out of 1" in remarks(path)
    assert "(--ignore-column B)" in remarks(path)
    assert flows(path, ignored_columns=("B",)) == {"NB": day()}


def test_days_that_cannot_be_read_name_their_column_and_the_cure_works(tmp_path):
    rows = [[f"令和7年3月{d}日", *(count(m, d, 60) for m in HOURS)] for d in range(1, 5)]
    path = write(tmp_path, [["日付", *map(clock, HOURS)], *rows])
    assert "(--ignore-column A) and average them (--repeats mean)" in remarks(path)
    assert flows(path, ignored_columns=("A",), repeats="mean") == {"Count": day(1, 2, 3, 4)}


def test_a_number_that_follows_from_the_site_is_a_code_unless_it_is_named(tmp_path):
    sites = {"Mill Lane": 17, "High Street": 23}
    rows = [[site, clock(m), count(m, 0, 60), code] for site, code in sites.items() for m in HOURS]
    path = write(tmp_path, "Site,Time,NB,Zlecenie", rows)
    assert flows(path) == {"Mill Lane, NB": day(), "High Street, NB": day()}
    assert "'Zlecenie'. If they are counts, name them (--count-column)" in remarks(path)
    assert flows(path, count_columns=("D",))["Mill Lane, Zlecenie"] == [17] * 24


def test_the_code_of_a_single_study_is_no_count(tmp_path):
    rows = [[clock(m), 510204, count(m, 0, 60)] for m in HOURS]
    path = write(tmp_path, "Time,Zlecenie,NB", rows)
    assert flows(path) == {"NB": day()} and "Left out as codes" in remarks(path)


@pytest.mark.parametrize("spelling", ["202503{:02}.0", "\uff12\uff10\uff12\uff1503{:02}"])
def test_dates_written_as_numbers_are_days(tmp_path, spelling):
    rows = [[spelling.format(d), *(count(m, d, 60) for m in HOURS)] for d in (3, 4, 5)]
    path = write(tmp_path, [["date", *map(clock, HOURS)], *rows])
    assert flows(path, days="mon-tue") == {"Count": day(3, 4)}


def test_a_small_number_that_never_changes_is_doubted_in_a_daytime_count(tmp_path):
    path = write(tmp_path, "Time,NB,strom", [[clock(m), count(m, 0, 60), 2] for m in HOURS[6:19]])
    assert "hardly changes" in remarks(path)
