"""Choosing the days of the week whose counts go into the mean."""

import re
from collections.abc import Sequence

import numpy as np

from scenarios.errors import UserError, quoted
from scenarios.importers.counts.checks import listed_names
from scenarios.importers.counts.dates import UNKNOWN_WEEKDAY, WEEKDAY_NAMES, Calendar, date_readings
from scenarios.importers.counts.hints import HintNeeded
from scenarios.importers.counts.intervals import Booleans, Integers
from scenarios.importers.counts.vocabulary import weekday_number

ALL_DAYS = frozenset(range(7))
_WEEKEND = frozenset({5, 6})
_GROUPS = {"all": ALL_DAYS, "weekday": ALL_DAYS - _WEEKEND, "weekend": _WEEKEND}


def parse_days(days: str | Sequence[str]) -> frozenset[int]:
    """Turn "weekdays", "sat, sun" or "Tuesday to Thursday" into numbers, with Monday as 0."""
    text = days if isinstance(days, str) else ",".join(days)
    tidied = re.sub(r"\s*(?:–|-(?!feira)|\bto\b)\s*", "~", text.casefold())
    chosen: set[int] = set()
    for part in re.findall(r"[^\s,;+&/]+", re.sub(r"\b(days|and)\b", " ", tidied)) or [""]:
        ends = [_named_day(name) for name in part.split("~")]
        first, last = ends[0], ends[-1]
        if group := _GROUPS.get(part.removesuffix("s")):
            chosen |= group
        elif first is not None and last is not None and len(ends) <= 2:
            chosen |= {(first + later) % 7 for later in range((last - first) % 7 + 1)}
        else:
            raise UserError(
                f"The days are given as {quoted(text)}. Give all, weekdays, weekends, "
                "or names of days such as mon,fri or tue-thu."
            )
    return frozenset(chosen)


def _named_day(name: str) -> int | None:
    number = weekday_number(name)
    return weekday_number(name.removesuffix("s")) if number is None else number


def days_text(chosen: frozenset[int]) -> str:
    """Name some days of the week for a sentence, as "weekdays" or "Mondays or Fridays"."""
    groups = (f"{name}s" for name, days in _GROUPS.items() if days == chosen)
    return next(groups, " or ".join(f"{WEEKDAY_NAMES[day]}s" for day in sorted(chosen)))


class DayChoice:
    """Picks out the intervals that lie on the chosen days, for each series of one sheet.

    It also keeps track of the weekdays that it has seen, so that `remarks` can say once for the
    whole sheet whether weekends went into the means.
    """

    def __init__(self, calendar: Calendar, chosen: frozenset[int]) -> None:
        self._calendar, self._chosen = calendar, chosen
        self._weekdays = np.array(list(calendar.weekdays.values()), np.int16)
        """A row for each possible order of day and month, and a column for each day."""
        self._is_mixed = np.zeros(len(self._weekdays), bool)
        self._on_weekends_only: list[str] = []
        self._has_unknown_days = False
        if calendar.misfits and chosen != ALL_DAYS:
            order = next(iter(calendar.weekdays))
            raise UserError(f"The date {quoted(calendar.misfits[0])} cannot be read {order}.")
        if chosen != ALL_DAYS and (self._weekdays == UNKNOWN_WEEKDAY).all():
            raise UserError(
                f"Only {days_text(chosen)} were asked for, but the counts have neither weekdays "
                "nor dates with a year that can be read. Write dates like 2024-03-05 into the "
                "file, or take all days."
            )

    def select(self, name: str, days: Integers, days_later: Integers) -> Booleans:
        """Return which intervals of the series `name` lie on the chosen days.

        `days` are their numbers in the calendar. `days_later` is 1 or -1 where an interval lies on
        the day after or before its date, as the one that ends at 00:00 does.
        """
        is_known = self._weekdays[:, days] != UNKNOWN_WEEKDAY
        weekdays = (self._weekdays[:, days] + days_later.astype(np.int16)) % 7
        if self._chosen == ALL_DAYS:
            has_weekend = (is_known & (weekdays >= min(_WEEKEND))).any(axis=1)
            has_weekday = (is_known & (weekdays < min(_WEEKEND))).any(axis=1)
            self._is_mixed |= has_weekend & has_weekday
            if (has_weekend & ~has_weekday).all():
                self._on_weekends_only.append(name)
            return np.ones(len(days), bool)
        self._has_unknown_days |= not is_known.all()
        is_chosen = is_known & np.isin(weekdays, list(self._chosen))
        is_unclear = (is_chosen != is_chosen[0]).any(axis=0)
        if is_unclear.any():
            raise self._question(int(days[is_unclear.argmax()]))
        return np.asarray(is_chosen[0])

    def _question(self, day: int) -> HintNeeded:
        text, orders = self._calendar.texts[day], self._calendar.weekdays
        meanings = [
            f"a {WEEKDAY_NAMES[weekdays[day]]} if the {order.removesuffix('-first')} comes first"
            for order, weekdays in orders.items()
            if weekdays[day] != UNKNOWN_WEEKDAY
        ]
        date = text if date_readings(text) else text.rpartition("+")[0]
        return HintNeeded(
            f"The day of {quoted(date)} is {', and '.join(meanings)}.",
            " or ".join(f"--dates {order}" for order in orders),
        )

    def remarks(self) -> list[str]:
        """Return what a planner should know about the days that went into the means."""
        notes = []
        if self._is_mixed.any():
            is_sure = self._is_mixed.all()
            verb = "mix" if is_sure else "may, depending on the order of day and month, mix"
            notes.append(
                f"The means {verb} weekends with weekdays, which usually lowers the peaks. "
                "For a working day, take only the weekdays (--days weekdays)."
            )
        if self._on_weekends_only:
            notes.append(f"Counted only on a weekend: {listed_names(self._on_weekends_only)}.")
        if self._has_unknown_days:
            notes.append("Counts whose day of the week is not known were left out.")
        return notes
