"""Dates as count sheets write them, and the day of the week that each one was.

The reader carries a day around as text, such as "Tue 3/5/2024", "Monday" or "Day 1". A suffix like
"+1" marks rows that ran on past midnight. Only a `Calendar`, which sees all the days of a sheet
together, decides whether 3/5 is in March or in May.
"""

import datetime
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from scenarios.importers.counts.vocabulary import (
    MONTH_NUMBERS,
    SHORT_WEEKDAYS,
    WEEKDAY,
    weekday_number,
)
from scenarios.importers.name_matching import plain_words

DateOrder: TypeAlias = Literal["day-first", "month-first", "year-first"]
DATE_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first", "year-first")
UNKNOWN_WEEKDAY = -1

_CACHE_SIZE = 2**14
_MIN_SHORT_WEEKDAYS = 3
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WORD = re.compile(r"[^\W\d_]+(?:-feira)?\.?")
_DOTTED = re.compile(r"\d\d\.\d\d")
"""A date without its last dot. Shorter ones, like 1.2, are more often detectors."""
_NAME = r"[^\W\d_]{3,12}\.?"
DATE_TEXT = re.compile(
    r"(?<![\d:])(?:\d{4}[-/.年] ?\d\d?[-/.月] ?\d\d?日?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)"
    rf"|\d\d?(?:st|nd|rd|th|\.| de)?[- /]?{_NAME}(?: de)?[- /,]*(?:\d{{4}}|\d\d)"
    rf"|{_NAME}[- ]\d\d?(?:st|nd|rd|th)?[-, ]+\d{{4}})(?![\d:])",
    re.IGNORECASE,
)
_SHORT_DATE = re.compile(rf"\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d?\.?[- ]{_NAME}|{_NAME}[- ]\d\d?")


class WrittenDate(NamedTuple):
    """A date as one order of its numbers gives it. The year is None if the text has none."""

    year: int | None
    month: int
    day: int

    def ordinal(self) -> int | None:
        """Return the day's number as `datetime.date.toordinal` does, or None if it has none."""
        with suppress(ValueError):
            if self.year is not None:
                century = 0 if self.year > 99 else 1900 if self.year > 69 else 2000
                return datetime.date(century + self.year, self.month, self.day).toordinal()
        return None


def without_weekday(text: str) -> str:
    """Remove the names of weekdays, and the punctuation that they leave at either end."""
    return _WORD.sub(lambda word: "" if WEEKDAY.matches(word[0]) else word[0], text).strip(" ,()")


def weekday_in(text: str) -> str:
    """Return the first word of the text that names a day of the week, or ""."""
    return next(filter(WEEKDAY.matches, _WORD.findall(text)), "")


def spelled_weekdays(texts: Collection[str]) -> dict[str, str]:
    """Return the full name for each text like `Di` or `mar.`, if several days in a row are there.

    Vehicle classes like MO, SU and TU are no such run of days.
    """
    weeks = [dict(zip(names.split(), WEEKDAY_NAMES, strict=True)) for names in SHORT_WEEKDAYS]
    spellings = (
        {t: week[plain_words(t)] for t in texts if plain_words(t) in week} for week in weeks
    )
    best = max(spellings, key=len)
    days = sorted(map(WEEKDAY_NAMES.index, set(best.values())))
    is_run = len(days) >= _MIN_SHORT_WEEKDAYS and days[-1] - days[0] == len(days) - 1
    return best if is_run else {}


@lru_cache(maxsize=_CACHE_SIZE)
def date_readings(text: str) -> dict[DateOrder, WrittenDate]:
    """Return the date that the text is in each order that fits it, or nothing if it is no date.

    A date that can only be read in one way, such as 2024-03-05 or 5 March, fits every order.
    """
    if len(text) > 50:
        return {}
    text = without_weekday(text.casefold())
    text = re.sub(r"^[^\W\d_]{2}[.,]? (?=\d+\.\d)", "", text)  # a German weekday: "Di. 5.3.2024"
    text = re.sub(r"^((?:19|20)\d\d)([01]\d)([0-3]\d)$", r"\1-\2-\3", text)
    if not DATE_TEXT.fullmatch(text) and not _SHORT_DATE.fullmatch(text):
        return {}
    first, *rest = map(int, re.findall(r"\d+", text))
    readings: dict[DateOrder, WrittenDate]
    if name := re.search(r"[^\W\d]{3,}", plain_words(text)):
        date = WrittenDate(rest[0] if rest else None, MONTH_NUMBERS.get(name[0], 0), first)
        readings = dict.fromkeys(DATE_ORDERS, date)
    elif not rest:
        return {}
    elif first > 31:
        readings = dict.fromkeys(DATE_ORDERS, WrittenDate(first, *rest)) if len(rest) == 2 else {}
    else:
        year = rest[1] if len(rest) > 1 else None
        readings = {
            "day-first": WrittenDate(year, rest[0], first),
            "month-first": WrittenDate(year, first, rest[0]),
        }
        if year is not None:
            readings["year-first"] = WrittenDate(first, rest[0], year)
    return {order: d for order, d in readings.items() if 1 <= d.month <= 12 and 1 <= d.day <= 31}


def is_date(text: str) -> bool:
    """Whether the whole text is a date, with or without its weekday and its year."""
    return bool(date_readings(text))


def split_day(heading: str) -> tuple[str, str]:
    """Split a heading like "NB Mon 3/4/2024" into the rest and the day. The day may be ""."""
    if is_date(heading) or re.fullmatch(r"day \d+", plain_words(heading)):
        return "", heading
    date = next(filter(is_date, DATE_TEXT.findall(heading)), "")
    parts = heading.replace(date, "").split()
    weekdays = list(filter(WEEKDAY.matches, parts))
    is_street = re.search(r"(?i)\b(st|rd|ave|road|street)\b", heading)
    if not date and (len(weekdays) != 1 or is_street):
        return heading, ""
    short = (part for part in parts if is_date(f"{part}." if _DOTTED.fullmatch(part) else part))
    date = date or next(short, "")  # beside a weekday, 14/03 and 14.03 are dates
    rest = " ".join(part for part in parts if part not in (*weekdays, date))
    return rest, " ".join([*weekdays[:1], date]).strip()


class _Day(NamedTuple):
    """What one order of day and month makes of a day's text."""

    key: object
    """Equal for the same day, however it is spelled."""
    ordinal: int | None
    weekday: int
    is_misfit: bool
    """The text is no date in this order, or is not the weekday that it names."""


def _split_nights(text: str) -> tuple[str, int]:
    parts = re.fullmatch(r"(.*)\+(\d{1,5})", text)
    return (parts[1], int(parts[2])) if parts else (text, 0)


def _read_day(text: str, order: DateOrder) -> _Day:
    start, nights = _split_nights(text)
    readings, named = date_readings(start), weekday_number(weekday_in(start))
    date = readings.get(order)
    if date and (ordinal := date.ordinal()):
        weekday = (ordinal - 1) % 7
        is_misfit = named is not None and named != weekday
        return _Day(ordinal + nights, ordinal + nights, (weekday + nights) % 7, is_misfit)
    weekday = UNKNOWN_WEEKDAY if named is None else (named + nights) % 7
    return _Day((date, nights) if date else text, None, weekday, bool(readings) and not date)


def _span(days: list[_Day]) -> int:
    ordinals = [day.ordinal for day in days if day.ordinal]
    return max(ordinals) - min(ordinals) if ordinals else 0


def _possible_orders(texts: list[str], days: dict[DateOrder, list[_Day]]) -> list[DateOrder]:
    """Keep the orders that contradict the fewest dates and that merge two spellings of a day."""
    scores = {
        order: (sum(day.is_misfit for day in readings), len({day.key for day in readings}))
        for order, readings in days.items()
    }
    orders = [order for order in days if scores[order] == min(scores.values())]
    unclear = [text for text in texts if len(set(date_readings(text).values())) > 1]
    if "year-first" in orders[1:]:
        # 15/03/24 and 16/03/24 are two days in a row, not one day of 2015 and one of 2016.
        longer_by = _span(days["year-first"]) - _span(days[orders[0]])
        if longer_by > 0 or (longer_by == 0 and not any("-" in text for text in unclear)):
            orders.remove("year-first")
    if orders[:2] == ["day-first", "month-first"] and all("." in text for text in unclear):
        orders.remove("month-first")  # countries that put the month first do not use dots
    return orders


class Calendar:
    """The days of one table or sheet, numbered from 0 in the order in which they first occur.

    Attributes:
        texts: A text for each number.
        weekdays: For each order of day and month that the dates allow, the weekday of each
            number: 0 for Monday to 6 for Sunday, or UNKNOWN_WEEKDAY.
        misfits: The texts that are no dates in the order that the user stated.
    """

    def __init__(self, texts: Iterable[str], stated_order: DateOrder | None = None) -> None:
        distinct = list(dict.fromkeys(texts))
        tried = [stated_order] if stated_order else DATE_ORDERS
        days = {order: [_read_day(text, order) for text in distinct] for order in tried}
        orders = _possible_orders(distinct, days)
        pairs = list(zip(distinct, days[orders[0]], strict=True))
        rows: dict[object, int] = {}
        for row, (_, day) in enumerate(pairs):
            rows.setdefault(day.key, row)
        number_of_key = {key: number for number, key in enumerate(rows)}
        self._numbers = {text: number_of_key[day.key] for text, day in pairs}
        self.texts = [distinct[row] for row in rows.values()]
        self.weekdays = {
            order: [days[order][row].weekday for row in rows.values()] for order in orders
        }
        self.misfits = [text for text, day in pairs if day.is_misfit and stated_order]

    def days_of(self, texts: Iterable[str]) -> NDArray[np.int64]:
        """Return the number of each day. Two spellings of one day share a number."""
        return np.array([self._numbers[text] for text in texts])


def names_a_day(text: str) -> bool:
    """Whether a day's text holds a date or a weekday, rather than a mere label like "Day 1"."""
    start, _ = _split_nights(text)
    return is_date(start) or bool(DATE_TEXT.search(start) or weekday_in(start))
