"""Parts the rows along a column of times into blocks, and joins blocks into tables.

A block is the rows under one caption. Blocks with the same headings make one table, whose rows
each have a day and a time.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.bare_times import on_24_hours
from scenarios.importers.counts.cells import (
    DAY_S,
    HOUR_S,
    NOON_S,
    TimeStamp,
    amount_in,
    column_letter,
    filled_down,
    numbers_of,
)
from scenarios.importers.counts.columns import RowDays, SheetColumn, read_dates, row_days
from scenarios.importers.counts.dates import is_date
from scenarios.importers.counts.headings import BlockHeader, block_labels, read_block_header
from scenarios.importers.counts.intervals import Integers
from scenarios.importers.counts.sheets import Sheet
from scenarios.importers.counts.time_columns import TimeColumn
from scenarios.importers.name_matching import plain_words

_SAMPLE_ROWS = 500
_MAX_EXCERPT_ROWS = 12

_UNSTEADY_SHARE = 0.08
"""The share of a steady column's values that may change between one time and the next."""
_DAY_SPACING = 2 * DAY_S


@dataclass
class RowBlock:
    """Rows that each have a time, and that share their headings, caption and date.

    `sheet_rows` are their places in the sheet, and `total_rows` are rows of totals just below them.
    The `label` is what tells the block from others that count the same times, such as a direction.
    """

    time_column: TimeColumn
    headings: tuple[str, ...]
    header: BlockHeader
    date: str
    rows: list[list[str]] = field(default_factory=list)
    sheet_rows: list[int] = field(default_factory=list)
    stamps: list[TimeStamp] = field(default_factory=list)
    total_rows: list[list[str]] = field(default_factory=list)
    label: str = ""


def _is_summary(row: list[str], time_column: TimeColumn, usual: list[str]) -> bool:
    """Whether a row is like `Peak hour, 07:15, 812`, labelled where other rows have no words."""
    return any(
        row[column] != usual[column]
        and (not usual[column] or bool(numbers_of(usual[column]) or is_date(usual[column])))
        and (row[column].endswith(":") or words.SUMMARY.found_in(row[column]))
        for column in range(time_column.span.start, time_column.index)
    )


def _stretches(sheet: Sheet, time_column: TimeColumn) -> list[list[int]]:
    """Return the indices of the rows with times, parted wherever something stands between them."""
    timed = [index for index, stamp in enumerate(time_column.stamps) if stamp]
    usual = sheet.rows[timed[len(timed) // 2]]
    stretches: list[list[int]] = [[]]
    for index, row in enumerate(sheet.rows):
        if time_column.stamps[index] and not _is_summary(row, time_column, usual):
            stretches[-1].append(index)
        elif any(row[time_column.span.start : time_column.span.stop]):
            stretches.append([])
    return list(filter(None, stretches))


def _blocks(sheet: Sheet, time_column: TimeColumn) -> list[RowBlock]:
    blocks: list[RowBlock] = []
    after = 0
    for stretch in _stretches(sheet, time_column):
        rows = [sheet.rows[index] for index in stretch]
        sample = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
        counted = [
            column
            for column in time_column.others
            if any(numbers_of(row[column]) for row in sample)
        ]
        if not counted:
            continue
        last = blocks[-1] if blocks else None
        known = last.headings if last and len(last.rows) > 1 else None
        empty = {column for column in time_column.others if not any(row[column] for row in sample)}
        above = range(after, stretch[0])
        header = read_block_header(sheet, above, time_column.span, counted, known, empty)
        headings = header.headings or (last.headings if last else ("",) * len(rows[0]))
        date = header.date or (last.date if last else "")
        if not last or header.caption or (headings, date) != (last.headings, last.date):
            blocks.append(RowBlock(time_column, headings, header, date))
        after = stretch[-1] + 1
        blocks[-1].rows += rows
        blocks[-1].sheet_rows += stretch
        blocks[-1].stamps += filter(None, (time_column.stamps[index] for index in stretch))
        blocks[-1].total_rows += [
            row
            for index, row in enumerate(sheet.rows[after : after + 4], after)
            if not time_column.stamps[index]
            and any(map(words.TOTAL.found_in, row[: time_column.index + 1]))
        ]
    return blocks


def _without_excerpts(blocks: list[RowBlock]) -> Iterator[RowBlock]:
    """Drop blocks that only repeat a few rows from above, as a peak-hour table does."""
    if len(blocks) == 1:
        yield from blocks
        return
    seen: set[tuple[str, ...]] = set()
    for block in blocks:
        rows = {
            tuple(row[block.time_column.index : block.time_column.span.stop]) for row in block.rows
        }
        if not (rows <= seen and len(rows) <= min(_MAX_EXCERPT_ROWS, len(seen) - 1)):
            yield block
        seen |= rows


def _label(blocks: Sequence[RowBlock]) -> None:
    """Label the blocks by their captions, but only if some of them count the same times of day."""
    labels = block_labels([block.header for block in blocks])
    times: dict[tuple[str, TimeColumn], set[int]] = {}
    names: dict[TimeColumn, set[str]] = {}
    for block, label in zip(blocks, labels, strict=True):
        time_column = block.time_column
        times.setdefault((label, time_column), set()).update(stamp.start for stamp in block.stamps)
        names.setdefault(
            time_column,
            {block.headings[e] for e in time_column.others if e > time_column.index} - {""},
        )
    clashes = [(a, b) for a, b in combinations(times, 2) if not times[a].isdisjoint(times[b])]
    are_alike = any(a[0] == b[0] and names[a[1]] & names[b[1]] for a, b in clashes)
    for block, label in zip(blocks, labels, strict=True) if clashes else ():
        place = f" table at {column_letter(block.time_column.index)}" if are_alike else ""
        block.label = (label + place).strip()


def find_blocks(sheet: Sheet, time_columns: Sequence[TimeColumn]) -> list[RowBlock]:
    """Return the labelled blocks of counts along each of these columns of times."""
    blocks = [
        block for column in time_columns for block in _without_excerpts(_blocks(sheet, column))
    ]
    if len(time_columns) > 1 and len(dates := {block.date for block in blocks} - {""}) == 1:
        for block in blocks:  # the title over the morning's table holds for the afternoon's too
            block.date = min(dates)
    _label(blocks)
    return blocks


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
    days: RowDays
    times: Integers
    """Each row's time in seconds from midnight."""
    sheet_rows: Integers
    """Each row's place in the sheet, counted from 0."""
    labels: Sequence[str]
    total_rows: Sequence[Sequence[str]]
    has_halves: bool
    """Whether the times are the morning's, and serve the columns headed PM too."""

    @cached_property
    def moments(self) -> Integers:
        """A number for each row that is equal for the same day and time, and sorts by them."""
        return self.days.numbers * _DAY_SPACING + self.times

    @cached_property
    def _neighbours(self) -> tuple[list[int], Integers]:
        """The rows in the order of time, and three places in that list for each pair of times.

        They are where the rows of one time begin, where those of the next time on the same day
        begin, and where those end.
        """
        order = np.argsort(self.moments, kind="stable")
        edges = np.flatnonzero(np.diff(self.moments[order], prepend=-1, append=-1))
        is_same_day = np.diff(self.days.numbers[order[edges[:-1]]]) == 0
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
        if cells and is_minutes and not any(stamp.start % HOUR_S for stamp in stamps):
            added = [60 * int(cell) if cell in cells else 0 for cell in column.cells]
            stamps = [s._replace(start=s.start + n) for s, n in zip(stamps, added, strict=True)]
        elif cells and all(plain_words(cell) in ("am", "pm", "a m", "p m") for cell in cells):
            late = [words.AFTERNOON.matches(cell) for cell in filled_down(column.cells)]
            stamps = list(map(_marked, stamps, late))
        else:
            continue
        columns.remove(column)
    is_late = words.AFTERNOON.found_in(time_heading)
    if is_late != words.MORNING.found_in(time_heading) and _is_half_a_day(stamps):
        return [_marked(stamp, is_late) for stamp in stamps]
    return stamps


def _marked(stamp: TimeStamp, is_late: bool) -> TimeStamp:
    return stamp.in_half(is_late)._replace(is_marked=True)


def _is_half_a_day(stamps: Sequence[TimeStamp]) -> bool:
    times = {stamp.start for stamp in stamps}
    return max(times) < NOON_S + HOUR_S and len({time % NOON_S for time in times}) == len(times)


def _past_midnight(dates: list[str], stamps: Sequence[TimeStamp]) -> list[str]:
    """Mark undated rows that run on through the night as further days, with "+1" and so on."""
    if stamps[0].start <= HOUR_S:
        return dates
    counted, nights = dates[:1], 0
    for (date_before, date), (before, stamp) in zip(pairwise(dates), pairwise(stamps), strict=True):
        nights += stamp.start < before.start and (stamp.start - before.start) % DAY_S <= HOUR_S
        if date != date_before:
            nights = 0
        counted.append(f"{date}+{nights}" if nights else date)
    return counted


def _hour_totals(stamps: Sequence[TimeStamp], rows: Sequence[Sequence[str]], time: int) -> set[int]:
    """Find the rows that repeat a time to give the sum of the hour's rows above them."""
    totals = set()
    for index, (before, stamp) in enumerate(pairwise(stamps), 1):
        step = before.start - stamps[index - 2].start if index > 1 else 0
        if 0 < step < HOUR_S and 0 <= before.start - stamp.start < HOUR_S:
            above = rows[max(0, index - HOUR_S // step) : index]
            sums = [
                sum(amount_in(row[at]) for row in above) == amount_in(cell)
                for at, cell in enumerate(rows[index])
                if at > time and any(numbers_of(cell))
            ]
            if sums and all(sums):
                totals.add(index)
    return totals


def read_table(blocks: Sequence[RowBlock], remarks: list[str]) -> CountTable:
    """Join blocks that share a time column and headings, and find each row's day and time."""
    headings, time_column = blocks[0].headings, blocks[0].time_column
    rows = [row for block in blocks for row in block.rows]
    stamps = [stamp for block in blocks for stamp in block.stamps]
    owners = [block for block in blocks for _ in block.rows]
    sheet_rows = np.concatenate([block.sheet_rows for block in blocks])
    if sums := _hour_totals(stamps, rows, time_column.index):
        kept = [index for index in range(len(rows)) if index not in sums]
        rows, stamps = [rows[index] for index in kept], [stamps[index] for index in kept]
        owners, sheet_rows = [owners[index] for index in kept], sheet_rows[kept]
    cells = list(zip(*rows, strict=True))
    columns = [SheetColumn(at, headings[at], cells[at]) for at in time_column.others]
    columns = [column.with_weekdays_spelled() for column in columns]
    time_heading = headings[time_column.index]
    says_which_end = words.START.found_in(time_heading) or words.END.found_in(time_heading)
    stamps = _completed(stamps, columns, time_heading)
    has_halves = _is_half_a_day(stamps) and all(
        any(half.found_in(column.heading) for column in columns)
        for half in (words.MORNING, words.AFTERNOON)
    )
    stamps = [s.in_half(False) for s in stamps] if has_halves else on_24_hours(stamps, remarks)
    given, date_columns = read_dates(columns)
    if any(stamp.date for stamp in stamps):
        given = filled_down(stamp.date for stamp in stamps)
    captions = [] if given else _past_midnight([block.date for block in owners], stamps)
    empty = [
        column for column in columns if not column.distinct and column.index > time_column.index
    ]
    return CountTable(
        time_column.index,
        time_heading if says_which_end else time_column.note,
        [column for column in columns if column.distinct and column not in date_columns],
        [c.heading for c in empty if c.heading and not words.CONDITIONS.found_in(c.heading)],
        stamps,
        row_days(given, captions, columns),
        np.array([stamp.start for stamp in stamps]),
        sheet_rows,
        [block.label for block in owners],
        [row for block in blocks for row in block.total_rows],
        has_halves,
    )
