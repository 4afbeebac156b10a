"""Tables whose times run down: which columns count, and the runs that they give."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.blocks import Block
from scenarios.importers.counts.cells import (
    DATE_TEXT,
    DAY_S,
    HOUR_S,
    NOON_S,
    Stamp,
    column_letter,
    date_of,
    day_numbers,
    numbers_of,
    stamp_of,
)
from scenarios.importers.counts.clocks import on_24_hours
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import Run, spans, times_are_ends, usual_step
from scenarios.importers.counts.keys import Column, joined, read_dates
from scenarios.importers.counts.roles import sort_columns
from scenarios.importers.counts.values import read_numbers, rolling_hours, settle_blanks, totals_of

_HALF_OF_DAY = re.compile(r"(?i)\b([ap]\.?m\b\.?|morning|afternoon)")


def _completed(stamps: list[Stamp], columns: list[Column], time_heading: str) -> list[Stamp]:
    """With the minutes, or AM and PM, from columns of their own, which are taken from the list."""
    for column in list(columns):
        cells = column.distinct
        is_minutes = words.MINUTE.are(column.heading) and all(c.isdecimal() for c in cells)
        if cells and is_minutes and not any(each.start % HOUR_S for each in stamps):
            added = [60 * int(cell) if cell in cells else 0 for cell in column.cells]
            stamps = [s._replace(start=s.start + n) for s, n in zip(stamps, added, strict=True)]
        elif cells and all(words.plain(cell) in ("am", "pm", "a m", "p m") for cell in cells):
            late = [words.AFTERNOON.are(cell) for cell in column.filled_down()]
            stamps = [_in_half(each, is_late) for each, is_late in zip(stamps, late, strict=True)]
        else:
            continue
        columns.remove(column)
    is_late = words.AFTERNOON.occur_in(time_heading)
    if is_late != words.MORNING.occur_in(time_heading) and _is_half_a_day(stamps):
        return [_in_half(each, is_late) for each in stamps]
    return stamps


def _in_half(stamp: Stamp, is_late: bool) -> Stamp:
    start = stamp.start % NOON_S + NOON_S * is_late
    end = stamp.end and stamp.end - stamp.start + start
    return stamp._replace(start=start, end=end, is_marked=True)


def _is_half_a_day(stamps: Sequence[Stamp]) -> bool:
    times = {each.start for each in stamps}
    return max(times) < NOON_S + HOUR_S and len({each % NOON_S for each in times}) == len(times)


def _past_midnight(dates: list[str], stamps: Sequence[Stamp]) -> list[str]:
    """Undated rows that begin in the day and run on through the night are further days."""
    if stamps[0].start <= HOUR_S:
        return dates
    counted, nights = dates[:1], 0
    for date, (before, stamp) in zip(dates[1:], pairwise(stamps), strict=True):
        nights += stamp.start < before.start and (stamp.start - before.start) % DAY_S <= HOUR_S
        counted.append(f"{date}+{nights}" if nights else date)
    return counted


def _quarters(columns: Sequence[Column]) -> dict[Column, int]:
    """Of a table with a row for each hour and columns like :00, :15, :30 and :45."""
    minutes = [re.fullmatch(r"(?:0?0?:)?(\d\d?)(?::00| ?-.*| ?min)?", c.heading) for c in columns]
    numbers = [int(each[1]) if each else -1 for each in minutes]
    for first in range(len(columns)):
        if numbers[first : first + 4] in ([0, 15, 30, 45], [15, 30, 45, 60], [15, 30, 45, 0]):
            return {column: 900 * at for at, column in enumerate(columns[first : first + 4])}
    return {}


def _without_day(heading: str) -> tuple[str, str]:
    """A heading that names a day, as what is left of it and the day."""
    if date_of(heading):
        return "", heading
    dates = [each for each in DATE_TEXT.findall(heading) if date_of(each)]
    parts = (heading.replace(dates[0], "") if dates else heading).split()
    weekdays = [each for each in parts if words.WEEKDAY.are(each)]
    if not dates and (len(weekdays) != 1 or re.search(r"(?i)\b(st|rd|ave|road|street)\b", heading)):
        return heading, ""
    return " ".join(each for each in parts if each not in weekdays), (dates or weekdays)[0]


def _hour_totals(stamps: Sequence[Stamp], rows: Sequence[Sequence[str]], time: int) -> set[int]:
    """Rows that repeat a time to give the sum of the hour's rows above them."""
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


def _table_runs(
    blocks: Sequence[Block], sheet_name: str, hints: CountHints, remarks: list[str]
) -> Iterator[Run]:
    headings, time = blocks[0].headings, blocks[0].time_column
    lines = [(b, row, stamp) for b in blocks for row, stamp in zip(b.rows, b.stamps, strict=True)]
    sums = _hour_totals([each[2] for each in lines], [each[1] for each in lines], time)
    owners, rows, read = zip(*(e for at, e in enumerate(lines) if at not in sums), strict=True)
    cells = list(zip(*rows, strict=True))
    columns = [Column(at, headings[at], cells[at]) for at in blocks[0].span if at != time]
    stamps = _completed(list(read), columns, headings[time])
    if len({each.start for each in stamps}) < 2:
        return
    has_halves = _is_half_a_day(stamps) and all(
        any(half.occur_in(each.heading) for each in columns)
        for half in (words.MORNING, words.AFTERNOON)
    )
    stamps = [_in_half(s, False) for s in stamps] if has_halves else on_24_hours(stamps, remarks)
    dates, date_columns = read_dates(columns)
    if any(each.date for each in stamps):
        date = ""
        dates = [date := each.date or date for each in stamps]
    is_dated = dates is not None
    dates = dates or _past_midnight([each.date for each in owners], stamps)
    days = day_numbers(dates)
    moments = list(zip(days, (each.start for each in stamps), strict=True))
    columns = [each for each in columns if each not in date_columns]
    columns = [e for e in columns if not e.distinct or not all(map(stamp_of, e.distinct))]
    labels = [each.label for each in owners]
    names, counted, others = sort_columns(columns, time, moments, labels, is_dated, hints)
    if words.MEASURE.occur_in(sheet_name) and not words.COUNT.occur_in(sheet_name):
        wanted = [e for e in counted if hints.count_columns or words.TOTAL.occur_in(e.heading)]
        counted, others = wanted, [*others, *(each for each in counted if each not in wanted)]
    series_days = list(zip(names, days, strict=True))
    step = usual_step(stamps, series_days)
    are_ends = times_are_ends(stamps, step, headings[time], hints, remarks)
    starts, lengths = spans(stamps, series_days, step, are_ends)
    if counted and step < HOUR_S and not hints.count_columns:
        order = sorted(
            range(min(len(rows), 5000)), key=lambda at: (names[at], dates[at], starts[at])
        )
        sample = read_numbers([[each.cells[at] for at in order] for each in counted], hints, [])
        rolling = rolling_hours(sample, HOUR_S // step)
        hourly = [
            each
            for at, each in enumerate(counted)
            if at in rolling
            or (words.ROLLING.occur_in(each.heading) and not words.RATE.occur_in(each.heading))
        ]
        counted, others = [each for each in counted if each not in hourly], others + hourly
    if others:
        listed = ", ".join(quoted(each.name) for each in others[:6]) + ", …" * (len(others) > 6)
        remarks.append(f"Left out as no counts of an interval: {listed}.")
    if not counted:
        return
    if any(each.is_utc for each in stamps) and not hints.shift:
        remarks.append("The times are in UTC. Shift them if the local clock differs.")
    titles = [each.name for each in counted]
    values = read_numbers([each.cells for each in counted], hints, remarks)
    totals = totals_of(values, titles)
    total_rows = [[row[e.index] for b in blocks for row in b.total_rows] for e in counted]
    stated = np.array([[sum(numbers_of(c)[-1:]) for c in each] for each in total_rows]).T
    settle_blanks(values, titles, totals, stated, remarks)
    quarters = _quarters(counted) if step == HOUR_S else {}
    rows_of = defaultdict(list)
    for row, name in enumerate(names):
        rows_of[name].append(row)
    placed = [_without_day(each.name) for each in counted]
    if sum(bool(day) for _, day in placed) < 2 and len(blocks) == 1 and not date_of(titles[0]):
        placed = [(each, "") for each in titles]
    for name, own in rows_of.items():
        own_dates = [dates[row] for row in own]
        for at, column in enumerate(counted):
            (title, day), shift, length = placed[at], 0, lengths[own]
            if has_halves:
                shift = NOON_S * words.AFTERNOON.occur_in(title)
                title = " ".join(_HALF_OF_DAY.sub("", title).split())
            if column in quarters:
                title, shift, length = "", quarters[column], length // 4
            if titles.count(column.name) > 1:
                title = f"{title} (column {column_letter(column.index)})".strip()
            is_rate = words.RATE.occur_in(column.heading) and not hints.values
            if is_rate and step < HOUR_S:
                remarks.append(f"{quoted(column.name)} was read as veh/h, as its heading says.")
            yield Run(
                joined(name, title),
                [day] * len(own) if day else own_dates,
                starts[own] + shift,
                length,
                values[own, at],
                is_rate or hints.values == "veh/h",
                frozenset(joined(name, titles[part]) for part in totals.get(at, ())),
            )


def runs_down(
    blocks: Sequence[Block], sheet_name: str, hints: CountHints, remarks: list[str]
) -> Iterator[Run]:
    tables = defaultdict(list)
    for block in blocks:
        tables[block.time_column, block.headings].append(block)
    for table in tables.values():
        yield from _table_runs(table, sheet_name, hints, remarks)
