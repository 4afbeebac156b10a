"""Joins blocks with the same headings into one table, whose rows each have a day and a time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.bare_times import on_24_hours
from scenarios.importers.counts.blocks import RowBlock
from scenarios.importers.counts.cells import (
    DAY_S,
    HOUR_S,
    NOON_S,
    TimeStamp,
    numbers_of,
)
from scenarios.importers.counts.columns import SheetColumn, read_dates, with_weekdays
from scenarios.importers.counts.dates import Calendar
from scenarios.importers.counts.intervals import Integers
from scenarios.importers.name_matching import plain_words

_UNSTEADY_SHARE = 0.08
"""The share of a steady column's values that may change between one time and the next."""
_DAY_SPACING = 2 * DAY_S


@dataclass(frozen=True)
class CountTable:
    """A table whose times run down. Its sequences for rows all have the same length."""

    time_column: int
    time_heading: str
    """The heading or title that says which end of an interval the times mark, or ""."""
    columns: Sequence[SheetColumn]
    """The columns that hold neither the time nor the date."""
    empty_headings: Sequence[str]
    """The headings of the columns after the time that hold nothing, such as dead detectors."""
    stamps: Sequence[TimeStamp]
    calendar: Calendar
    days: Integers
    """Each row's day, as a number in the calendar."""
    times: Integers
    """Each row's time in seconds from midnight."""
    sheet_rows: Integers
    """Each row's place in the sheet, counted from 0."""
    labels: Sequence[str]
    total_rows: Sequence[Sequence[str]]
    is_dated: bool
    """Whether the rows have dates of their own, rather than a caption's."""
    has_halves: bool
    """Whether the times are the morning's, and serve the columns headed PM too."""

    @cached_property
    def moments(self) -> Integers:
        """A number for each row that is equal for the same day and time, and sorts by them."""
        return self.days * _DAY_SPACING + self.times

    @cached_property
    def _neighbours(self) -> tuple[list[int], Integers]:
        """The rows in the order of time, and three places in that list for each pair of times.

        They are where the rows of one time begin, where those of the next time on the same day
        begin, and where those end.
        """
        order = np.argsort(self.moments, kind="stable")
        edges = np.flatnonzero(np.diff(self.moments[order], prepend=-1, append=-1))
        is_same_day = np.diff(self.days[order[edges[:-1]]]) == 0
        return order.tolist(), np.array([edges[:-2], edges[1:-1], edges[2:]]).T[is_same_day]

    def is_steady(self, column: SheetColumn) -> bool:
        """Whether a column has the same values at each time of a day, in any order of the rows.

        Stations and directions do, and counts do not.
        """
        if len(set(column.cells)) == 1:
            return True
        order, neighbours = self._neighbours
        cells = [column.cells[row] for row in order]
        allowed = _UNSTEADY_SHARE * (len(cells) - Counter(cells).most_common(1)[0][1])
        allowed += min(2, len(cells) / 20)  # a slip of the keyboard
        for first, second, end in neighbours:
            before, after = cells[first:second], cells[second:end]
            if before != after:
                shared = (Counter(before) & Counter(after)).total()
                allowed -= min(len(before), len(after)) - shared
                if allowed < 0:
                    return False
        return True


def _completed(
    stamps: list[TimeStamp], columns: list[SheetColumn], time_heading: str
) -> list[TimeStamp]:
    """Add the minutes, or AM and PM, from columns of their own, and remove those from `columns`."""
    for column in list(columns):
        cells = column.distinct
        is_minutes = words.MINUTE.matches(column.heading) and column.holds_whole_numbers(0, 60)
        if cells and is_minutes and not any(each.start % HOUR_S for each in stamps):
            added = [60 * int(cell) if cell in cells else 0 for cell in column.cells]
            stamps = [s._replace(start=s.start + n) for s, n in zip(stamps, added, strict=True)]
        elif cells and all(plain_words(cell) in ("am", "pm", "a m", "p m") for cell in cells):
            late = [words.AFTERNOON.matches(cell) for cell in column.filled_down()]
            stamps = [_in_half(each, is_late) for each, is_late in zip(stamps, late, strict=True)]
        else:
            continue
        columns.remove(column)
    is_late = words.AFTERNOON.found_in(time_heading)
    if is_late != words.MORNING.found_in(time_heading) and _is_half_a_day(stamps):
        return [_in_half(each, is_late) for each in stamps]
    return stamps


def _in_half(stamp: TimeStamp, is_late: bool) -> TimeStamp:
    start = stamp.start % NOON_S + NOON_S * is_late
    end = stamp.end and stamp.end - stamp.start + start
    return stamp._replace(start=start, end=end, is_marked=True)


def _is_half_a_day(stamps: Sequence[TimeStamp]) -> bool:
    times = {each.start for each in stamps}
    return max(times) < NOON_S + HOUR_S and len({each % NOON_S for each in times}) == len(times)


def _past_midnight(dates: list[str], stamps: Sequence[TimeStamp]) -> list[str]:
    """Mark undated rows that run on through the night as further days, with "+1" and so on."""
    if stamps[0].start <= HOUR_S:
        return dates
    counted, nights = dates[:1], 0
    for (date_before, date), (before, stamp) in zip(pairwise(dates), pairwise(stamps), strict=True):
        nights += stamp.start < before.start and (stamp.start - before.start) % DAY_S <= HOUR_S
        nights *= date == date_before
        counted.append(f"{date}+{nights}" if nights else date)
    return counted


def _hour_totals(stamps: Sequence[TimeStamp], rows: Sequence[Sequence[str]], time: int) -> set[int]:
    """Find the rows that repeat a time to give the sum of the hour's rows above them."""
    found = set()
    for index, (before, stamp) in enumerate(pairwise(stamps), 1):
        step = before.start - stamps[index - 2].start if index > 1 else 0
        if 0 < step < HOUR_S and 0 <= before.start - stamp.start < HOUR_S:
            above = rows[max(0, index - HOUR_S // step) : index]
            sums = [
                sum(sum(numbers_of(row[at])[-1:]) for row in above) == numbers_of(cell)[-1]
                for at, cell in enumerate(rows[index])
                if at > time and any(numbers_of(cell))
            ]
            if sums and all(sums):
                found.add(index)
    return found


def read_table(blocks: Sequence[RowBlock], remarks: list[str]) -> CountTable:
    """Join blocks that share a time column and headings, and find each row's day and time."""
    headings, time_column = blocks[0].headings, blocks[0].time_column
    rows = [row for block in blocks for row in block.rows]
    stamps = [stamp for block in blocks for stamp in block.stamps]
    owners = [block for block in blocks for _ in block.rows]
    sheet_rows = np.concatenate([block.sheet_rows for block in blocks])
    if sums := _hour_totals(stamps, rows, time_column.index):
        kept = [index for index in range(len(rows)) if index not in sums]
        rows, stamps = [rows[each] for each in kept], [stamps[each] for each in kept]
        owners, sheet_rows = [owners[each] for each in kept], sheet_rows[kept]
    cells = list(zip(*rows, strict=True))
    columns = [SheetColumn(each, headings[each], cells[each]) for each in time_column.others]
    columns = [each.with_weekdays_spelled() for each in columns]
    time_heading = headings[time_column.index]
    says_which_end = words.START.found_in(time_heading) or words.END.found_in(time_heading)
    stamps = _completed(stamps, columns, time_heading)
    has_halves = _is_half_a_day(stamps) and all(
        any(half.found_in(each.heading) for each in columns)
        for half in (words.MORNING, words.AFTERNOON)
    )
    stamps = [_in_half(s, False) for s in stamps] if has_halves else on_24_hours(stamps, remarks)
    given, date_columns = read_dates(columns)
    if any(each.date for each in stamps):
        date = ""
        given = [date := each.date or date for each in stamps]
    dates = with_weekdays(given or _past_midnight([each.date for each in owners], stamps), columns)
    calendar = Calendar(dates)
    empty = [each for each in columns if not each.distinct and each.index > time_column.index]
    return CountTable(
        time_column.index,
        time_heading if says_which_end else time_column.note,
        [each for each in columns if each.distinct and each not in date_columns],
        [c.heading for c in empty if c.heading and not words.CONDITIONS.found_in(c.heading)],
        stamps,
        calendar,
        np.array([calendar.numbers[date] for date in dates]),
        np.array([each.start for each in stamps]),
        sheet_rows,
        [each.label for each in owners],
        [row for block in blocks for row in block.total_rows],
        given is not None,
        has_halves,
    )
