"""Reads one cell's text as a time of day or a number, and names cells as a spreadsheet does."""

import datetime
import re
import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from scenarios.importers.counts.dates import DATE_TEXT, is_date, weekday_in, without_weekday
from scenarios.importers.counts.vocabulary import WEEKDAY
from scenarios.importers.name_matching import plain_words
from units.numbers import NUMBER, ReadingError, readings, tidy

QUARTER_S = 900
HOUR_S = 3600
NOON_S = 12 * HOUR_S
DAY_S = 24 * HOUR_S
QUARTERS = DAY_S // QUARTER_S

_CACHE_SIZE = 2**16
_NO_VALUE = {"", "na", "n/a", "nan", "null", "none", "nil", "err", "error", "no data"}
_CLOCK = re.compile(
    r"(\d\d?)(?:([:.h]) ?([0-5]\d)(?:[:.]([0-5]\d)(?:[.,](\d+))?)?|([0-5]\d))?"
    r" ?(?:([ap])\.? ?(?:m\.?)?|(h|uhr|hrs?|時台?|时|시))?"
)
_ZONE = re.compile(r" ?(z|(?:utc|gmt)? ?[+-]\d\d(?::?\d\d)?|utc|gmt|[a-z]{1,3}[sde]t)$")


class TimeStamp(NamedTuple):
    """A time of day, or a range of times, in seconds from midnight as the clock showed it."""

    start: int
    end: int | None = None
    is_marked: bool = False
    """Whether the cell said AM or PM."""
    date: str = ""
    is_utc: bool = False

    def in_half(self, is_late: bool) -> "TimeStamp":
        """Return the same time of a 12-hour clock, in the afternoon or in the morning."""
        start = self.start % NOON_S + NOON_S * is_late
        return self._replace(start=start, end=self.end and self.end - self.start + start)


def _clock(text: str, is_in_context: bool) -> tuple[int, str] | None:
    """Return the seconds as written, and "a", "p" or "" for the half of the day.

    `7.15` and `715` are times only in the context of a date or a range.
    """
    if text in ("noon", "12 noon", "midnight", "12 midnight"):
        return NOON_S, "p" if "noon" in text else "a"
    parts = _CLOCK.fullmatch(text)
    if not parts or not (is_in_context or parts[2] in (":", "h") or parts[7] or parts[8]):
        return None
    seconds = int(parts[1]) * HOUR_S + int(parts[3] or parts[6] or 0) * 60
    seconds += round(float(f"{parts[4] or 0}.{parts[5] or 0}"))
    return (seconds, parts[7] or "") if seconds <= DAY_S else None


def _in_half(seconds: int, half: str) -> int:
    if not half or seconds >= NOON_S + HOUR_S:
        return seconds
    return seconds % NOON_S + NOON_S * (half == "p")


def _range(text: str) -> TimeStamp | None:
    sides = re.split(r" ?(?:-|~|to|bis) ?", text)
    is_clear = len(sides) == 2 and re.search(r"[:.a-z時时시]|^\d{4}\D+\d{4}$", text)
    first, last = (_clock(side, True) for side in sides) if is_clear else (None, None)
    if not first or not last:
        return None
    start, end = _in_half(*first), _in_half(*last)
    if last[1] and not first[1]:  # 11:00-12:00 PM starts in the morning
        start = (end - (end - start) % NOON_S) % DAY_S
    length = (end - start) % (DAY_S if last[1] or first[0] >= NOON_S + HOUR_S else NOON_S)
    if not first[1] and not last[1] and end > start:
        length = end - start
    return TimeStamp(start, start + length, bool(first[1] or last[1])) if length else None


@lru_cache(maxsize=_CACHE_SIZE)
def _time_of(text: str, is_dated: bool) -> TimeStamp | None:
    zone = _ZONE.search(text)
    has_zone = zone and (is_dated or "-" not in zone[1] or text[: zone.start()].count(":") > 1)
    if span := _range(text):
        assert span.end is not None
        if not has_zone or (span.end - span.start <= HOUR_S and text.count(":") == 2):
            return span
    clock = _clock(text[: zone.start()] if zone and has_zone else text, is_dated)
    is_utc = bool(zone and re.fullmatch(r"z|utc|gmt|\+00(:?00)?", zone[1]))
    return clock and TimeStamp(_in_half(*clock), None, bool(clock[1]), "", is_utc)


@lru_cache(maxsize=_CACHE_SIZE)
def stamp_of(text: str) -> TimeStamp | None:
    """Read a time or a range of times, with or without a date. Return None for anything else."""
    if not 1 < len(text) < 70 or text.isdigit():
        return None
    text = text.casefold().replace("–", "-").replace("—", "-").replace("\uff5e", "-")
    date = DATE_TEXT.search(text)
    if not date or not is_date(date[0]):
        if time := _time_of(text, False):
            return time
        parts = re.fullmatch(r"(.+?),?[ t](\d\d?:.+?)(?: \d{4})?", text)
        if not parts or not (is_date(parts[1]) or WEEKDAY.matches(parts[1])):
            return None
        day, rest = parts[1], parts[2]
    else:
        before, day = text[: date.start()], date[0]
        if before and (weekday := weekday_in(before)):
            day = f"{weekday} {day}"
        rest = without_weekday(before if len(before) > 3 else "")
        rest += re.sub(r"^(t|[ ,_:@-]+(at )?)", "", DATE_TEXT.sub("", text[date.end() :]))
    time = _time_of(" ".join(rest.split()), True)
    return time and time._replace(date=sys.intern(day))


@lru_cache(maxsize=_CACHE_SIZE)
def numbers_of(text: str) -> tuple[float, ...]:
    """Return the numbers that a text can mean: none, one, or two for a text like 1,234.

    Of two, the first takes the mark as a decimal mark, and the second as a thousands separator.
    """
    if text.isascii() and text.isdigit() and len(text) < 20:
        return (float(text),)
    try:
        text = tidy(text.removesuffix("<"))  # printed reports mark the peak so
        numbers = readings(text) if re.fullmatch(NUMBER, text) else []
        return tuple(numbers[:1] if "e" in text else numbers)
    except ReadingError:
        return ()


def mistyped_time(cells: Iterable[str]) -> str:
    """Return a cell that seems meant as a time but is none, such as 07:l5, or else ""."""
    like_times = (cell for cell in cells if re.match(r"\d\S?[:;.]", cell))
    return next((c for c in like_times if not (numbers_of(c) or is_date(c) or stamp_of(c))), "")


def amount_in(text: str) -> float:
    """Return what a cell adds to a total: its number, with 1,234 as thousands, or else 0."""
    return sum(numbers_of(text)[-1:])


def filled_down(texts: Iterable[str]) -> list[str]:
    """Give each empty text the last one before it, as a sheet means that writes a name once."""
    above = ""
    return [above := text or above for text in texts]


def is_missing(text: str) -> bool:
    """Whether a cell says that it has no value, by being empty or with a dash, n/a or the like."""
    return text.casefold().strip("-–—*.?#x ") in _NO_VALUE


def are_numbers(texts: Iterable[str]) -> bool:
    """Whether more than half of the cells that hold anything are numbers."""
    kinds = [bool(numbers_of(text)) for text in texts if not is_missing(text)]
    return 2 * sum(kinds) > len(kinds)


def clock_cell(seconds: float) -> str:
    """Write seconds from midnight as a cell like 07:15:00."""
    whole = round(seconds)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"


def excel_date(serial: int) -> datetime.date:
    """Return the date that a spreadsheet keeps as this number of days."""
    return datetime.date(1899, 12, 30) + datetime.timedelta(serial)


def column_letter(column: int) -> str:
    """Return A for column 0, B for 1, and AA for 26."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def is_named(column: int, heading: str, name: str) -> bool:
    """Whether the user's `name` for a column is this column's letter or its heading."""
    is_letter = name.strip() == column_letter(column)
    return is_letter or (bool(heading) and plain_words(name) == plain_words(heading))


def range_text(rows: Sequence[int], first_column: int, last_column: int) -> str:
    """Name some cells as a spreadsheet does, such as "B2:B97". Rows and columns count from 0."""
    top, bottom = min(rows) + 1, max(rows) + 1
    text = f"{column_letter(first_column)}{top}:{column_letter(last_column)}{bottom}"
    return text if len(rows) == bottom - top + 1 else f"{text} ({len(rows):,} of these rows)"
