"""Checks on how values were typed: without a unit, with two readings, or legal but unlikely."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import Entry, PriceEntry, QuantityEntry, ShareEntry
from scenarios.errors import Problem, quoted
from units import UnitSystem
from units.money import Price
from units.numbers import ReadingError
from units.reading import bare_readings, is_bare_number, written
from units.unit_names import LENGTH, SPEED, Dimension

_FUEL = "prices.fuel"
_MIN_PRICE_OF_A_GALLON = 2.0  # $; US fuel has seldom cost less, nor a litre more
_DOLLARS = ("$", "us$", "usd")
_LIKE_DOLLARS = (*_DOLLARS, "€", "eur", "£", "gbp", "chf", "cad", "aud", "nzd")


class _Likely(NamedTuple):
    """The range in which a bare number is believed, and what to say of one outside it."""

    low: float
    high: float
    advice: str


_IN_THOUSANDS = "If it is in thousands, write it like 20k."
_LIKELY = {  # by how a key ends. These are judgements, and wide: they only decide on a warning
    "green": _Likely(1, math.inf, "If it is a share of the cycle, give its seconds."),
    "yellow": _Likely(0, 9, "If it is in tenths of a second, divide it by 10."),
    "demand": _Likely(0, 12_000, "If it is a day's traffic, give the peak hour's."),
    "saturation_flow": _Likely(1000, math.inf, "Give the flow in an hour of green, not capacity."),
    "peak_duration": _Likely(0, 9, "If it is in minutes, add min."),
    "longest_wait": _Likely(0, 40, "If it is in seconds, add s."),
    "prices.days": _Likely(32, math.inf, "Give the days a year, not a week or a month."),
    "prices.time": _Likely(3, 300, "Give the price of one vehicle's hour."),
    "prices.truck_time": _Likely(3, 300, "Give the price of one vehicle's hour."),
    _FUEL: _Likely(0, 3, "If that is a gallon's price, add /gal; if in cents, divide it by 100."),
    "prices.co2": _Likely(2, math.inf, "If it is a kilogram's price, multiply it by 1,000."),
    "_cost": _Likely(200, math.inf, _IN_THOUSANDS),
    "_upkeep": _Likely(20, math.inf, _IN_THOUSANDS),
}
_UNLIKELY_FRACTIONS = {"heavy_vehicles": 0.25, "discount_rate": 0.12, "equipped": 1.0}
"""By how a key ends, the bare fraction from which a percentage may well have been meant."""
_NEVER_UNDER_ONE_PERCENT = ("compliance", "through_share", "equipped")
_MIN_DISCOUNT_RATE = 0.002  # below this, a fraction has been given a percent sign


def _is_priced_in(given: Mapping[str, Any], currencies: tuple[str, ...]) -> bool:
    return str(given.get("prices.currency", "$")).strip().casefold() in currencies


def _has_limit_in_mph(given: Mapping[str, Any]) -> bool:
    for key, text in given.items():
        with suppress(ReadingError):
            if key.endswith("speed_limit"):
                return UnitSystem.of(ENTRIES["road.speed_limit"].read(str(text))) is UnitSystem.US
    return False


def given_values(entries: Mapping[str, Any]) -> tuple[dict[str, Any], list[Problem]]:
    """The entries that are not blank, and a remark if the unit of fuel had to be supplied.

    A bare price of fuel is a litre's, unless it is in dollars, beside a speed limit in mph, and
    too high for a litre. A number that a program passes is always a litre's.
    """
    given = {key: text for key, text in entries.items() if text is not None and str(text).strip()}
    if _FUEL in given and _is_priced_in(given, _DOLLARS) and _has_limit_in_mph(given):
        with suppress(ReadingError):
            price = ENTRIES[_FUEL].read(str(given[_FUEL]))
            if not price.per and price.amount >= _MIN_PRICE_OF_A_GALLON:
                if not isinstance(given[_FUEL], str):
                    return given | {_FUEL: f"{price}/L"}, []
                remark = f"was read as {price}/gal, since the speed limit is in mph. "
                remark += f"If it is a litre's price, write {price}/L."
                return given | {_FUEL: f"{price}/gal"}, [Problem(_FUEL, remark)]
    return given, []


def _doubt_about_share(key: str, entry: ShareEntry, text: str, share: float) -> str | None:
    """Name both readings of a number that could be a fraction or a percentage."""
    bare, name = min(bare_readings(text), default=None), key.rpartition(".")[2]
    if bare is None:
        lowest = 0.01 if name in _NEVER_UNDER_ONE_PERCENT else 0.0
        is_doubtful = 0 < share < (_MIN_DISCOUNT_RATE if name == "discount_rate" else lowest)
    else:
        is_short = bare == round(bare, 2)
        is_doubtful = is_short and _UNLIKELY_FRACTIONS.get(name, entry.percent_from) <= bare <= 1
    if not is_doubtful:
        return None
    other = share if share == bare else 10_000 * share
    return f"was read as {entry.write(share)}. If you mean {other:g} %, write that."


def _doubt_about_size(key: str, entry: Entry, text: str, value: Any) -> str | None:
    """Say how a bare number far outside its usual range was read. A unit confirms a value."""
    likely = next((span for ending, span in _LIKELY.items() if key.endswith(ending)), None)
    if isinstance(value, Price):
        number, is_bare = value.amount, not value.per
    else:
        number, is_bare = getattr(value, "magnitude", value), is_bare_number(text)
    if not (likely and is_bare and number) or likely.low <= number <= likely.high:
        return None
    return f"was read as {as_read(entry, value)}, which is unlikely. {likely.advice}"


def as_read(entry: Entry, value: Any) -> str:
    """Write a value with every unit that was assumed for it."""
    if isinstance(entry, PriceEntry):
        return str(Price(value.amount, value.per or entry.per))
    return entry.write(value)


class TypedValues(NamedTuple):
    """What was given under each key, the value that it was read as, and the entry that read it."""

    given: Mapping[str, Any]
    values: Mapping[str, Any]
    entries: Mapping[str, Entry]

    def unclear_lengths(self) -> list[Problem]:
        """A bare length is metres, unless another value is in US units: then it is refused."""
        others = self._keys_of(SPEED) + self._keys_of(LENGTH)
        if all(UnitSystem.of(self.values[key]) is UnitSystem.METRIC for key in others):
            return []
        mend = "which could be feet or metres. Add ft or m."
        return [
            Problem(key, f"is {quoted(str(self.given[key]))}, {mend}")
            for key in self._bare_lengths()
        ]

    def assumptions(self) -> Iterator[Problem]:
        """What had to be assumed in reading the values. None of it is an error."""
        for key in self._bare_lengths():
            yield Problem(key, f"has no unit and was read as {written(self.values[key])}.")
        for key, text in self.given.items():
            entry, value = self.entries.get(key), self.values.get(key)
            if entry is None or value is None or not isinstance(text, str):
                continue
            doubt = None
            if isinstance(entry, ShareEntry):
                doubt = _doubt_about_share(key, entry, text, value)
            elif isinstance(entry, QuantityEntry) and entry.may_mean_thousands(text, value):
                doubt = f"was read as {written(value)}, as a thousand times that is out of range."
            elif not isinstance(entry, PriceEntry) or _is_priced_in(self.given, _LIKE_DOLLARS):
                doubt = _doubt_about_size(key, entry, text, value)
            if doubt:
                yield Problem(key, doubt)

    def _keys_of(self, dimension: Dimension) -> list[str]:
        return [
            key
            for key, entry in self.entries.items()
            if isinstance(entry, QuantityEntry)
            and entry.dimension is dimension
            and self.values.get(key) is not None
        ]

    def _bare_lengths(self) -> list[str]:
        return [
            key
            for key in self._keys_of(LENGTH)
            if is_bare_number(str(self.given[key])) and self.values[key].magnitude != 0
        ]
