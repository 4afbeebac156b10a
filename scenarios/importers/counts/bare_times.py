"""Times that only the rest of their column makes clear: bare numbers, and a 12-hour clock."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from scenarios.importers.counts.cells import (
    DAY_S,
    HOUR_S,
    NOON_S,
    TimeStamp,
    clock_cell,
    excel_date,
    numbers_of,
    stamp_of,
)
from scenarios.importers.counts.sheets import TOP_ROWS
from scenarios.importers.counts.vocabulary import COUNT, HOUR, MEASURE, MINUTE, RATE, TIME

_RANGE = re.compile(r"(\d\d?) ?[-–] ?(\d\d?)")
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)[ T_]?([012]\d)([0-5]\d)?(\d\d)?")
_EXCEL_DAYS_TO_1970 = 25569


def _dated(seconds_since_excel_began: float) -> str:
    days, seconds = divmod(round(seconds_since_excel_began), DAY_S)
    return f"{excel_date(days)} {clock_cell(seconds)}"


def _hours_and_minutes(value: float) -> str:
    return clock_cell(value // 100 * HOUR_S + value % 100 * 60)


def _spelling(values: list[float], heading: str, is_sure: bool) -> Callable[[float], str] | None:
    """Return a function that writes each of these sorted, distinct numbers as a time, or None.

    `is_sure` means that a heading or the user says that they are times. Otherwise only a pattern
    that no counts would show is accepted.
    """
    low, high = values[0], values[-1]
    steps = {round(b - a, 6) for a, b in pairwise(values)}
    is_whole = all(value.is_integer() for value in values)
    is_clock = high <= 2400 and all(value % 100 < 60 for value in values)
    if is_whole and is_clock and high >= 100:
        is_regular = len(values) >= 8 and all(value % 5 == 0 for value in values)
        return (
            _hours_and_minutes
            if is_sure or (is_regular and steps <= {5, 15, 45, 55, 100})
            else None
        )
    if not is_sure:
        is_day = is_whole and len(values) == 24 and low <= 1 and steps == {1}
        return (lambda value: clock_cell(value * HOUR_S)) if is_day else None
    if is_whole and high <= 24 and (HOUR.found_in(heading) or len(values) == 24 or low > 1):
        return None if MINUTE.matches(heading) else lambda value: clock_cell(value * HOUR_S)
    if is_whole and steps == {1} and low <= 1 and len(values) in (48, 96, 144, 240, 288, 1440):
        return lambda value: clock_cell((value - low) * DAY_S / len(values))
    if is_whole and 60 < high <= DAY_S and min(steps) >= 5:
        return lambda value: clock_cell(value * (60 if high <= 1440 else 1))
    if not is_whole and high <= 1:
        return lambda value: clock_cell(round(value * 1440) * 60)
    if not is_whole and high <= 24:
        if all(round(value * 100) % 100 < 60 for value in values) and steps != {0.5}:
            return lambda value: _hours_and_minutes(round(value * 100))
        return lambda value: clock_cell(round(value * 60) * 60)
    if not is_whole and 20_000 < low <= high < 80_000:
        return lambda value: _dated(round(value * 1440) * 60)
    for unit in 1, 1000:
        if 5e8 * unit < low <= high < 1.98e9 * unit:
            return lambda value: _dated(value / unit + _EXCEL_DAYS_TO_1970 * DAY_S) + "Z"
    return None


def _names_times(heading: str) -> bool:
    is_other = any(kind.found_in(heading) for kind in (COUNT, RATE, MEASURE))
    return len(heading) < 30 and TIME.found_in(heading) and not is_other


def spelled_as_clock(cells: Sequence[str], is_chosen: bool = False) -> list[str] | None:
    """Rewrite a column of bare times, such as 615, 7-8 or Excel's 0.25, like 06:15.

    Returns None if the cells are no times. `is_chosen` means that the user named the column.
    """
    named = (index for index, cell in enumerate(cells[:TOP_ROWS]) if _names_times(cell))
    at = next(named, None)
    heading = "" if at is None else cells[at]
    body = set(cells[at or 0 :])
    spelled = {c: f"{m[1]}:00-{m[2]}:00" for c in body if (m := _RANGE.fullmatch(c))}
    if len(spelled) >= 2:
        lengths = {s.end - s.start if (s := stamp_of(c)) and s.end else 0 for c in spelled.values()}
        return [spelled.get(cell, cell) for cell in cells] if HOUR_S in lengths else None
    is_sure = is_chosen or bool(heading)
    spelled = {c: f"{m[1]} {m[2]}:{m[3] or '00'}" for c in body if (m := _COMPACT.fullmatch(c))}
    if len(spelled) < max(2, len(body) / 2):
        read = {cell: numbers_of(cell) for cell in body if numbers_of(cell)}
        has_hundreds = any(meanings[0] >= 100 for meanings in read.values())  # so 1,215 is 12:15
        numbers = {cell: meanings[-1 if has_hundreds else 0] for cell, meanings in read.items()}
        values = sorted(set(numbers.values()))
        if len(values) < 2 or values[0] < 0:
            return None
        spell = _spelling(values, "hour" if is_chosen else heading, is_sure)
        if not spell:
            return None
        spelled = {cell: spell(value) for cell, value in numbers.items()}
    return [*cells[: at or 0], *(spelled.get(cell, cell) for cell in cells[at or 0 :])]


def on_24_hours(stamps: list[TimeStamp], remarks: list[str]) -> list[TimeStamp]:
    """Put the times of a 12-hour clock that lack AM or PM on 24 hours, by the order of the rows."""
    bare = [stamp.start for stamp in stamps if not stamp.is_marked]
    if not bare or min(bare) < HOUR_S or max(bare) >= NOON_S + HOUR_S:
        return stamps
    falls = sum(b.start < a.start for a, b in pairwise(stamps))
    has_marks = len(bare) < len(stamps)
    if not has_marks and not 0 < falls <= len(stamps) / 6:
        return stamps
    first = stamps[0].start % NOON_S
    is_long = len({time // HOUR_S for time in bare}) == 12
    starts_late = stamps[0].start >= NOON_S and (stamps[0].is_marked or not is_long)
    is_late, before, read = starts_late, first, []
    for stamp in stamps:
        time = stamp.start % NOON_S
        passes_twelve = time < HOUR_S and before >= 11 * HOUR_S
        if stamp.is_marked:
            is_late = stamp.start >= NOON_S
        elif time == first and not passes_twelve and not 0 <= time - before <= HOUR_S:
            is_late = starts_late
        elif passes_twelve or (time < before and time < 6 * HOUR_S and not is_late):
            is_late = not is_late
        before = time
        read.append(stamp.in_half(is_late))
    if read != stamps and not has_marks:
        remarks.append(
            "The times have no AM or PM. They were read in the order of the rows, "
            f"from {clock_cell(read[0].start)[:5]} to {clock_cell(read[-1].start)[:5]}."
        )
    return read
