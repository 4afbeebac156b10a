"""Tables whose times run across, with a row for each day or each series."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import DAY_S, Stamp, numbers_of, stamp_of
from scenarios.importers.counts.clocks import on_24_hours, spelled_as_clock
from scenarios.importers.counts.headings import block_labels, read_head
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import Run, spans, times_are_ends, usual_step
from scenarios.importers.counts.keys import Column, is_circumstance, joined, read_dates, row_names
from scenarios.importers.counts.sheets import Sheet
from scenarios.importers.counts.values import read_numbers

_TOP_ROWS = 100
_FEWEST_TIMES = 4

Times = dict[int, Stamp]
"""By column."""


def _clock_times(row: Sequence[str]) -> Times:
    def stamp(cell: str) -> Stamp | None:
        if words.SUMMARY.occur_in(cell):
            return None
        return stamp_of(cell) or stamp_of(re.sub(r"^\D+(?=\d\d?:)", "", cell.replace("_", ":")))

    return {at: each for at, cell in enumerate(row) if (each := stamp(cell))}


def _numbered_times(row: Sequence[str]) -> Times:
    """Headings like V00 to V95, H1 to H24 or 0 to 2300, which number a whole day's intervals."""
    parts = [
        (at, re.fullmatch(r"(\D*)(\d\d? ?[-–] ?\d\d?|\d{1,4})(\D*)", c)) for at, c in enumerate(row)
    ]
    for affixes, group in groupby(parts, lambda each: each[1] and (each[1][1], each[1][3])):
        numbers = {at: match[2] for at, match in group if match}
        is_hours = bool(affixes) and words.HOUR.occur_in("".join(affixes or ()))
        if len(numbers) < (_FEWEST_TIMES if is_hours else 12):
            continue
        if words.IDENTITY.occur_in("".join(affixes or ())):
            continue
        heading = "hour" if is_hours else "time" if len(numbers) in (24, 48, 96, 288) else ""
        spelled = spelled_as_clock([heading, *numbers.values()])
        stamps = {at: stamp_of(c) for at, c in zip(numbers, (spelled or [""])[1:], strict=False)}
        times = {at: stamp for at, stamp in stamps.items() if stamp}
        if times and all(a.start < b.start for a, b in pairwise(times.values())):
            return times
    return {}


def times_across(sheet: Sheet, may_be_numbered: bool) -> tuple[int, Times] | None:
    """The first row of times with numbers under them."""
    for index, row in enumerate(sheet.rows[:_TOP_ROWS]):
        times = _numbered_times(row) if may_be_numbered else _clock_times(row)
        if len({each.start for each in times.values()}) >= _FEWEST_TIMES:
            below = [each for each in sheet.rows[index + 1 : index + _TOP_ROWS] if any(each)]
            if any(
                2 * sum(bool(numbers_of(each[at])) for at in times) > len(times) for each in below
            ):
                return index, times
    return None


def _names(
    columns: list[Column], first_time: int, labels: list[str], dates: list[str] | None
) -> list[str]:
    sure, possible = [], []
    for column in (each for each in columns if each.distinct):
        if column.index < first_time and not column.is_numeric and column.cells[0]:
            column = Column(column.index, column.heading, column.filled_down())
        is_row_number = dates and words.ROW_NUMBER.are(column.heading)
        if column.is_year:
            sure += [] if dates else [column]
        elif is_circumstance(column) or (is_row_number and len(column.distinct) == len(labels)):
            continue
        elif column.is_identity or (not column.is_numeric and column.index < first_time):
            sure.append(column)
        elif column.index < first_time and not words.COUNT.occur_in(column.heading):
            possible.append(column)
    moments = list(zip(labels, dates or labels, strict=True))
    names = row_names(sure, possible, moments)[0]
    if not any(names):
        names = [joined(*[each.cells[0] for each in sure if not each.is_numeric][:2])] * len(labels)
    return [joined(*pair) for pair in zip(labels, names, strict=True)]


def runs_across(
    sheet: Sheet, top: int, times: Times, hints: CountHints, remarks: list[str]
) -> Iterator[Run]:
    header, counted = sheet.rows[top], list(times)
    beside = [at for at in range(len(header)) if at not in times]
    headings, span = list(header), range(len(header))
    heads = [read_head(sheet, range(top + 1), span, counted, None)]
    rows: list[list[str]] = []
    owners, after = [], top + 1
    for index, row in enumerate(sheet.rows[top + 1 :], top + 1):
        is_header = all(row[at] == header[at] for at in counted)
        if is_header or not any(numbers_of(row[at]) for at in counted):
            if not rows and any(row[at] for at in counted) and index <= top + 2:
                headings = [low or up for up, low in zip(headings, row, strict=True)]
                after = index + 1
            continue
        if rows and index > after:
            heads.append(read_head(sheet, range(after, index), span, counted, header))
        rows.append(row)
        owners.append(len(heads) - 1)
        after = index + 1
    cells = list(zip(*rows, strict=True))
    columns = [Column(at, headings[at], cells[at]) for at in beside]
    is_summary = [any(words.SUMMARY.occur_in(row[at]) for at in beside[:2]) for row in rows]
    usual = [not each for each in is_summary] if not all(is_summary) else is_summary
    dates, date_columns = read_dates(
        [
            Column(
                c.index, c.heading, [x if ok else "" for x, ok in zip(c.cells, usual, strict=True)]
            )
            for c in columns
        ]
    )
    labels = block_labels([each.caption for each in heads])
    labels = [labels[owner] for owner in owners]
    for column in (each for each in columns if each.index in [c.index for c in date_columns]):
        for at, cell in enumerate(column.cells):  # a total or mean of days is no further day
            labels[at] = joined(labels[at], cell) if words.SUMMARY.occur_in(cell) else labels[at]
    columns = [each for each in columns if each.index not in [c.index for c in date_columns]]
    names = _names(columns, counted[0], labels, dates)
    dates = dates or [heads[owner].date for owner in owners]
    stamps = on_24_hours(list(times.values()), remarks)
    header_days = [each.date for each in stamps]
    step = usual_step(stamps, header_days)
    are_ends = times_are_ends(
        stamps, step, header[counted[0] - 1] if counted[0] else "", hints, remarks
    )
    starts, lengths = spans(stamps, header_days, step, are_ends)
    values = read_numbers([cells[at] for at in counted], hints, remarks)
    values[values < 0] = np.nan
    rows_of = defaultdict(list)
    for row_number, name in enumerate(names):
        rows_of[name].append(row_number)
    for name, own in rows_of.items():
        if words.MEASURE.are(name.rpartition(", ")[2]):
            remarks.append(f"Left out as no counts of an interval: {quoted(name)}.")
            continue
        yield Run(
            name,
            [day or dates[row] for row in own for day in header_days],
            np.tile(starts % DAY_S, len(own)),
            np.tile(lengths, len(own)),
            values[own].ravel(),
            hints.values == "veh/h",
        )
