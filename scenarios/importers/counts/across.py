"""The runs of counts in tables whose times run across, with a row for each day or series."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import DAY_S, Stamp, numbers_of, stamp_of
from scenarios.importers.counts.clocks import on_24_hours, spelled_as_clock
from scenarios.importers.counts.headings import Head, block_labels, read_head
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import Run, spans, times_are_ends, usual_step
from scenarios.importers.counts.keys import Column, is_circumstance, joined, read_dates, row_names
from scenarios.importers.counts.sheets import TOP_ROWS, Sheet
from scenarios.importers.counts.values import read_numbers

_FEWEST_TIMES = 4
_NUMBERED = re.compile(r"(\D*)(\d\d? ?[-–] ?\d\d?|\d{1,4})(\D*)")


class Header(NamedTuple):
    row: int
    times: dict[int, Stamp]
    """By column."""


def _clock_times(row: Sequence[str]) -> dict[int, Stamp]:
    def stamp(cell: str) -> Stamp | None:
        if words.SUMMARY.occur_in(cell):
            return None
        return stamp_of(cell) or stamp_of(re.sub(r"^\D+(?=\d\d?:)", "", cell.replace("_", ":")))

    return {column: each for column, cell in enumerate(row) if (each := stamp(cell))}


def _numbered_times(row: Sequence[str]) -> dict[int, Stamp]:
    """Headings like V00 to V95, H1 to H24 or 0 to 2300, which number a day's intervals."""
    parts = [(column, _NUMBERED.fullmatch(cell)) for column, cell in enumerate(row)]
    for affix, group in groupby(parts, lambda each: each[1] and each[1][1] + each[1][3]):
        numbers = {column: match[2] for column, match in group if match}
        if len(numbers) < _FEWEST_TIMES or words.IDENTITY.occur_in(affix or ""):
            continue
        corner = row[min(numbers) - 1] if min(numbers) else ""
        is_whole_day = len(numbers) in (24, 48, 96, 288)
        heading = "hour" if words.HOUR.are(affix or corner) else "time" if is_whole_day else ""
        spelled = spelled_as_clock([heading, *numbers.values()]) or [""]
        stamps = zip(numbers, map(stamp_of, spelled[1:]), strict=False)
        times = {column: stamp for column, stamp in stamps if stamp}
        if times and all(a.start < b.start for a, b in pairwise(times.values())):
            return times
    return {}


def find_header(sheet: Sheet, is_numbered: bool) -> Header | None:
    """The first row of times with numbers under them."""
    for index, row in enumerate(sheet.rows[:TOP_ROWS]):
        times = _numbered_times(row) if is_numbered else _clock_times(row)
        if len({each.start for each in times.values()}) >= _FEWEST_TIMES:
            for below in sheet.rows[index + 1 : index + TOP_ROWS]:
                if 2 * sum(bool(numbers_of(below[each])) for each in times) > len(times):
                    return Header(index, times)
    return None


def _names(
    columns: Sequence[Column], first_time: int, labels: Sequence[str], dates: Sequence[str] | None
) -> list[str]:
    sure, possible = [], []
    for column in columns:
        is_before = column.index < first_time
        is_index = words.ROW_NUMBER.are(column.heading) and len(column.distinct) == len(labels)
        if is_circumstance(column) or (dates and (is_index or column.is_year)):
            continue
        if is_before and not column.is_numeric:
            sure.append(replace(column, cells=column.filled_down()))
        elif column.is_identity or column.is_year:
            sure.append(column)
        elif is_before and not words.COUNT.occur_in(column.heading):
            possible.append(column)
    names, keys = row_names(sure, possible, list(zip(labels, dates or labels, strict=True)))
    if not keys:
        names = [joined(*[each.cells[0] for each in sure if not each.is_numeric][:2])] * len(labels)
    return [joined(*pair) for pair in zip(labels, names, strict=True)]


def _runs(
    sheet: Sheet,
    header: Header,
    rows: Sequence[tuple[int, str, str]],
    hints: CountHints,
    remarks: list[str],
) -> Iterator[Run]:
    """`rows` are the index, the label and the caption's date of each row of counts."""
    top, first = sheet.rows[header.row], min(header.times)
    under = sheet.rows[header.row + 1]  # the times may stand above the other headings
    headings = under if rows[0][0] > header.row + 1 and under[first] else top
    cells = list(zip(*(sheet.rows[index] for index, _, _ in rows), strict=True))
    beside = [
        Column(at, headings[at], cells[at]) for at in range(len(top)) if at not in header.times
    ]
    beside = [each for each in beside if not each.is_among(hints.ignored_columns)]
    dates, date_columns = read_dates(beside)
    labels = [label for _, label, _ in rows]
    for column in date_columns:  # a total or a mean of days is no further day
        sums = (cell if words.SUMMARY.occur_in(cell) else "" for cell in column.cells)
        labels = list(map(joined, labels, sums))
    names = _names(
        [c for c in beside if c.distinct and c not in date_columns], first, labels, dates
    )
    dates = dates or [date for _, _, date in rows]
    stamps = on_24_hours(list(header.times.values()), remarks)
    header_dates = [each.date for each in stamps]
    step = usual_step(stamps, header_dates)
    corner = top[first - 1] if first and headings is under else ""
    starts, lengths = spans(
        stamps, header_dates, step, times_are_ends(stamps, step, corner, hints, remarks)
    )
    values = read_numbers([cells[each] for each in header.times], hints, remarks)
    values[values < 0] = np.nan
    rows_of = defaultdict(list)
    for row, name in enumerate(names):
        rows_of[name].append(row)
    for name, own in rows_of.items():
        yield Run(
            name,
            [date or dates[row] for row in own for date in header_dates],
            np.tile(starts % DAY_S, len(own)),
            np.tile(lengths, len(own)),
            values[own].ravel(),
            hints.values == "veh/h",
        )


def runs_across(
    sheet: Sheet, first: Header, hints: CountHints, remarks: list[str]
) -> Iterator[Run]:
    """Further rows of times, as for the afternoon, hold for the rows under them."""
    headers, rows = [first], defaultdict(list)
    heads: list[Head] = []
    after = 0
    for index, row in enumerate(sheet.rows[first.row + 1 :], first.row + 1):
        top, counted = sheet.rows[headers[-1].row], list(headers[-1].times)
        if all(row[each] == top[each] for each in counted):
            continue
        if any(numbers_of(row[each]) for each in counted):
            if index > after:
                heads.append(read_head(sheet, range(after, index), range(len(row)), counted, top))
            rows[len(headers) - 1].append((index, len(heads) - 1))
            after = index + 1
        elif len(times := _clock_times(row)) >= _FEWEST_TIMES and rows:
            headers.append(Header(index, times))
    labels = block_labels([each.caption for each in heads])
    for number, own in rows.items():
        described = [(index, labels[head], heads[head].date) for index, head in own]
        yield from _runs(sheet, headers[number], described, hints, remarks)
