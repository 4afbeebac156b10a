"""Numbers and quantities as people read them, in metric or US units."""

import math
import re
from enum import StrEnum

from units.registry import Quantity, converted, first_compatible, in_unit, symbol_of

LITRES_PER_GALLON = 3.785411784
"""The US liquid gallon, which is 231 cubic inches by definition."""
_KILOGRAMS_PER_POUND = 0.45359237  # by definition
_POUNDS_PER_SHORT_TON = 2000
_US_MASSES = {
    "g a vehicle": ("lb per 1,000 vehicles", 1 / _KILOGRAMS_PER_POUND),
    "kg": ("lb", 1 / _KILOGRAMS_PER_POUND),
    "t": ("short tons", 1000 / _KILOGRAMS_PER_POUND / _POUNDS_PER_SHORT_TON),
}
_US_SYMBOLS = {"ft", "yd", "mi", "in", "mph", "mi/h", "ft/s"}


def number_text(value: float, decimals: int = 0, signed: bool = False) -> str:
    """Write a number like 1,523 or −0.6, with a true minus sign and, if `signed`, a plus sign.

    A number that rounds to zero gets no sign.
    """
    text = f"{abs(value):,.{decimals}f}"
    if round(value, decimals) == 0:
        return text
    return ("−" if value < 0 else "+" if signed else "") + text


def brief_decimals(value: float) -> int:
    """Choose the number of decimals that shows about three significant digits of a value."""
    return 0 if abs(value) >= 200 else 1 if abs(value) >= 10 else 2


def brief_text(value: float) -> str:
    """Write about three significant digits, without trailing zeros: 1,500, 37.3 or 0.67."""
    decimals = brief_decimals(value)
    text = number_text(value, decimals)
    return text.rstrip("0").rstrip(".") if decimals else text


def two_digits(value: float) -> float:
    """Round to two significant digits, as befits an estimate of a year's money."""
    return float(f"{value:.2g}")


def percent_text(value: float, decimals: int = 1, signed: bool = True) -> str:
    """Write a value that is in percent already, like +2.6 %."""
    return f"{number_text(value, decimals, signed)} %"


def count_text(count: int, noun: str) -> str:
    """Write a count with its noun, like "1 cell" or "12 cells". The plural only adds an s."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def lower_first(text: str) -> str:
    """Lower a text's first letter, so that it can stand in the middle of a sentence."""
    return text[:1].lower() + text[1:]


def upper_first(text: str) -> str:
    """Raise a text's first letter, and leave the others as they are."""
    return text[:1].upper() + text[1:]


def quantity_text(value: Quantity) -> str:
    """Write a quantity in its own unit, to about three significant digits."""
    return f"{brief_text(value.magnitude)} {symbol_of(value)}".rstrip()


def with_signs_attached(text: str) -> str:
    """Keep a line from breaking between a sign and a currency, or a loss would read as a gain."""
    return re.sub(r"[−+](?=[^\w\s])", "\\g<0>\u2060", text)


def unbroken(text: str) -> str:
    """Keep a line from breaking inside a figure: at its unit, its sign, its range or its arrow.

    This is for text that is wrapped on screen or on a page. It puts in non-breaking characters.
    """
    text = re.sub(r"(\(\S*\d) to (?=\S*\d)", "\\1\xa0to\xa0", text).replace(" → ", "\xa0→\xa0")
    return re.sub(
        r"(?<=\d) (%|(?:s|m|ft|mph|km/h|veh/h)\b)",
        lambda unit: "\xa0" + unit[1].replace("/", "/\u2060"),
        with_signs_attached(text),
    )


def digits_for_margin(margin: float) -> int:
    """Choose the `ndigits` for `round` that keeps two digits of a large figure's ± margin.

    A margin of 1,240 gives −2, which rounds to hundreds. One under 100 gives whole numbers.
    """
    return 0 if margin < 100 else 1 - math.floor(math.log10(margin))


class UnitSystem(StrEnum):
    """The units in which results are shown: metres and km/h, or feet and mph."""

    METRIC = "metric"
    US = "us"

    @classmethod
    def of(cls, value: Quantity) -> "UnitSystem":
        """Tell which system a length or speed was written in."""
        return cls.US if symbol_of(value) in _US_SYMBOLS else cls.METRIC

    @property
    def length(self) -> str:
        """The symbol of this system's unit of length."""
        return "ft" if self is UnitSystem.US else "m"

    @property
    def speed(self) -> str:
        """The symbol of this system's unit of speed."""
        return "mph" if self is UnitSystem.US else "km/h"

    @property
    def volume(self) -> str:
        """The symbol of this system's unit for fuel."""
        return "gal" if self is UnitSystem.US else "L"

    @property
    def per_litre(self) -> float:
        """The factor that turns litres into this system's unit for fuel."""
        return 1 / LITRES_PER_GALLON if self is UnitSystem.US else 1.0

    def mass(self, metric: str) -> tuple[str, float]:
        """Return this system's unit for CO2 in "g a vehicle", "kg" or "t", and the factor to it."""
        return _US_MASSES[metric] if self is UnitSystem.US else (metric, 1.0)

    def symbol_for(self, value: Quantity) -> str:
        """Return the unit in which this system shows a length, speed, time or flow.

        Any other kind of quantity keeps its own unit.
        """
        return first_compatible(value, (self.length, self.speed, "s", "veh/h")) or symbol_of(value)

    def magnitude(self, value: Quantity) -> float:
        """Return the number that this system shows for a quantity, in the unit of `symbol_for`."""
        return in_unit(value, self.symbol_for(value))

    def text(self, value: Quantity) -> str:
        """Write a quantity in this system's unit, to about three significant digits."""
        return quantity_text(converted(value, self.symbol_for(value)))
