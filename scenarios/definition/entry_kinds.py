"""The kinds of value that a scenario holds, each with its reader and its writer."""

import math
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from units import Quantity, quantity
from units.display import quantity_text
from units.money import Price, read_price
from units.numbers import ReadingError, exact_text
from units.reading import Range, bare_readings, read_count, read_quantity, read_share, written
from units.registry import in_unit
from units.unit_names import FLOW, LANE_FLOW, SPEED, Dimension

SATURATED = "saturated"
UNKNOWN = "unknown"
"""A demand that nobody has given. It is simulated as saturated, and nothing is claimed from it."""


@dataclass(frozen=True)
class Entry(ABC):
    """Describes one value: its dotted key, its label and help in the form, and an example."""

    key: str
    label: str
    help: str
    example: str

    @abstractmethod
    def read(self, text: str) -> Any:
        """Read the value from text.

        Raises a ReadingError whose message continues the sentence "KEY is 'TEXT', …".
        """

    def write(self, value: Any) -> str:
        """Return text that reads back as exactly this value."""
        return str(value)


@dataclass(frozen=True)
class TextEntry(Entry):
    """Free text of up to `max_length` characters."""

    max_length: int

    def read(self, text: str) -> str:
        if len(text) > self.max_length:
            raise ReadingError(f"longer than {self.max_length:,} characters. Shorten it.")
        if any("\ud800" <= character <= "\udfff" for character in text):
            raise ReadingError("which contains a damaged character. Retype it.")
        return text.strip()


@dataclass(frozen=True)
class CountEntry(Entry):
    """A whole number from 1 to `maximum`, after which its `noun` may be written."""

    maximum: int
    noun: str = "lane"

    def read(self, text: str) -> int:
        count = read_count(text, self.noun)
        if not 1 <= count <= self.maximum:
            raise ReadingError(f"out of range. Give 1 to {self.maximum}.")
        return count


@dataclass(frozen=True)
class ShareEntry(Entry):
    """A share from `minimum` to 1, which is written back with % if `as_percent` is set.

    A bare number above 1 is a percentage, and any other a fraction. But where a share is seldom
    large, as that of trucks is, a round number from `percent_from` up is a percentage too.
    """

    as_percent: bool
    minimum: float = 0.0
    percent_from: float = math.inf

    def read(self, text: str) -> float:
        bare = min(bare_readings(text), default=0.0)
        is_percent = bare >= self.percent_from and (bare > 1 or bare == round(bare, 2))
        share = read_share(f"{text} %" if is_percent else text)
        if not self.minimum <= share <= 1:
            raise ReadingError(
                f"out of range. Give {100 * self.minimum:g} to 100 %, or {self.minimum:g} to 1."
            )
        return share

    def write(self, value: Any) -> str:
        if self.as_percent:
            percent = f"{exact_text(float(Decimal(repr(value)).scaleb(2)))} %"
            if read_share(percent) == value:
                return percent
        return exact_text(value)


@dataclass(frozen=True)
class QuantityEntry(Entry):
    """A number with a unit. A bare number is in `symbol`, as both of the ranges are.

    `limits` are the values that are allowed. `plausible` settles whether 1,500 or 1.500 is a
    fraction or thousands. It may reach past the limits, so that a road of 60,000 m is refused
    rather than read as 60 m.
    """

    dimension: Dimension
    symbol: str
    limits: tuple[float, float]
    plausible: tuple[float, float]

    @cached_property
    def _ranges(self) -> list[Range]:
        spans = self.plausible, self.limits
        return [(quantity(low, self.symbol), quantity(high, self.symbol)) for low, high in spans]

    def read(self, text: str) -> Quantity | None:
        if self.dimension is FLOW and text.strip().casefold() in (SATURATED, "sat", UNKNOWN):
            return None
        plausible, limits = self._ranges
        bare_symbol = None if self.dimension is SPEED else self.symbol
        value = read_quantity(text, self.dimension, plausible, bare_symbol, limits)
        minimum, maximum = self.limits
        if not minimum * (1 - 1e-12) <= in_unit(value, self.symbol) <= maximum * (1 + 1e-12):
            span = " to ".join(map(quantity_text, limits))
            if self.dimension is LANE_FLOW:
                span += " per lane; divide a lane group's by its lanes"
            raise ReadingError(f"out of range. Give {span}.")
        return value

    def may_mean_thousands(self, text: str, value: Quantity) -> bool:
        """Whether text like `60.500 m` was read as a fraction only because of the limits."""
        is_round = re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d\d0(?![\d.,])", text) is not None
        return is_round and self.limits[1] < 1000 * in_unit(value, self.symbol) <= self.plausible[1]

    def write(self, value: Any) -> str:
        return SATURATED if value is None else written(value)


@dataclass(frozen=True)
class ChoiceEntry(Entry):
    """One of a few words, which is read whatever its case and punctuation."""

    choices: tuple[tuple[str, str], ...]
    """Each choice as a file spells it, and as the window shows it."""

    def read(self, text: str) -> Any:
        word = re.sub(r"[\W_]", "", text.casefold())
        for choice, words in self.choices:
            if word in (re.sub(r"[\W_]", "", name.casefold()) for name in (choice, words)):
                return choice
        *others, last = (choice for choice, _ in self.choices)
        raise ReadingError(f"which is not a choice. Write {', '.join(others)} or {last}.")


@dataclass(frozen=True)
class YesNoEntry(ChoiceEntry):
    """A choice whose value is True or False. It also reads what spreadsheets write for those."""

    choices: tuple[tuple[str, str], ...] = (("no", "No"), ("yes", "Yes"))

    def read(self, text: str) -> bool:
        word = text.strip().casefold()
        if word in ("yes", "y", "true", "on", "1", "x"):
            return True
        if word in ("no", "n", "false", "off", "0"):
            return False
        raise ReadingError("which is not a choice. Write yes or no.")

    def write(self, value: Any) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class PriceEntry(Entry):
    """An amount of money.

    `per` is the unit that a bare amount buys. `plausible` settles whether 1,500 is a fraction or
    thousands.
    """

    per: str
    plausible: tuple[float, float]

    def read(self, text: str) -> Price:
        return read_price(text, self.per, self.plausible)


@dataclass(frozen=True)
class LineEntry(Entry):
    """The x and y of one or two points on a map."""

    points: int = 2

    def read(self, text: str) -> tuple[float, ...]:
        try:
            numbers = tuple(float(word.strip(",;")) for word in text.replace("−", "-").split())
        except ValueError:
            numbers = ()
        if len(numbers) != 2 * self.points or not all(map(math.isfinite, numbers)):
            what = "two points. Write four" if self.points == 2 else "a point. Write two"
            raise ReadingError(f"not {what} numbers, like {self.example}.")
        return numbers

    def write(self, value: Any) -> str:
        return " ".join(repr(number).removesuffix(".0") for number in value)


@dataclass(frozen=True)
class SlicesEntry(Entry):
    """A share for each equal slice of the cycle. Only their proportions matter."""

    def read(self, text: str) -> tuple[float, ...]:
        words = re.sub(r"[][%;]|,\s", " ", text).split()
        try:
            words = words[0].split(",") if len(words) == 1 else words
            shares = tuple(float(word.replace(",", ".")) for word in words)
        except ValueError:
            shares = ()
        if not (2 <= len(shares) <= 600 and min(shares) >= 0 and 0 < sum(shares) < math.inf):
            raise ReadingError(
                f"not a list of shares. Give 2 to 600, none below 0, like {self.example}."
            )
        return shares

    def write(self, value: Any) -> str:
        return ", ".join(map(exact_text, value))
