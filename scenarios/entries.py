"""Every value of a scenario: its key, its words, its limits, and how it is read and written.

An *entry* is one value as text under its dotted key, such as `road.length: 1500 m`. Files, the
form and the importers all make entries, and the scenario model reads them through this table.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from units import Quantity, quantity
from units.display import quantity_text
from units.numbers import ReadingError, exact_text
from units.reading import read_count, read_quantity, read_share, written
from units.unit_names import FLOW, LANE_FLOW, LENGTH, SPEED, TIME, Dimension

SATURATED = "saturated"


@dataclass(frozen=True)
class Entry(ABC):
    key: str
    label: str
    help: str
    example: str

    @abstractmethod
    def read(self, text: str) -> Any:
        """The value, or a ReadingError."""

    def write(self, value: Any) -> str:
        """Text that reads back as this value."""
        return str(value)


@dataclass(frozen=True)
class TextEntry(Entry):
    longest: int

    def read(self, text: str) -> str:
        if len(text) > self.longest:
            raise ReadingError(f"longer than {self.longest:,} characters. Shorten it.")
        if any("\ud800" <= character <= "\udfff" for character in text):
            raise ReadingError("which holds half of a character. Retype it.")
        return text.strip()


@dataclass(frozen=True)
class CountEntry(Entry):
    most: int

    def read(self, text: str) -> int:
        count = read_count(text)
        if not 1 <= count <= self.most:
            raise ReadingError(f"out of range. Give 1 to {self.most}.")
        return count


@dataclass(frozen=True)
class ShareEntry(Entry):
    as_percent: bool

    def read(self, text: str) -> float:
        share = read_share(text)
        if not 0 <= share <= 1:
            raise ReadingError("out of range. Give 0 to 100 %, or 0 to 1.")
        return share

    def write(self, value: Any) -> str:
        if self.as_percent:
            percent = f"{exact_text(float(Decimal(repr(value)).scaleb(2)))} %"
            if read_share(percent) == value:
                return percent
        return exact_text(value)


@dataclass(frozen=True)
class QuantityEntry(Entry):
    """`limits` are the values allowed. `plausible` settles what 1,500 or 1.500 means; it may reach
    past the limits, so that a 60,000 m road is refused rather than read as 60 m."""

    dimension: Dimension
    symbol: str
    limits: tuple[float, float]
    plausible: tuple[float, float]

    def read(self, text: str) -> Quantity | None:
        if self.dimension is FLOW and text.strip().casefold() in (SATURATED, "sat"):
            return None
        low, high = (quantity(bound, self.symbol) for bound in self.limits)
        value = read_quantity(
            text,
            self.dimension,
            (quantity(self.plausible[0], self.symbol), quantity(self.plausible[1], self.symbol)),
            bare_symbol=None if self.dimension is SPEED else self.symbol,
        )
        if not low * (1 - 1e-12) <= value <= high * (1 + 1e-12):
            raise ReadingError(f"out of range. Give {quantity_text(low)} to {quantity_text(high)}.")
        return value

    def write(self, value: Any) -> str:
        return SATURATED if value is None else written(value)


def _time(key: str, label: str, help: str, example: str, least: float = 0) -> QuantityEntry:
    return QuantityEntry(key, label, help, example, TIME, "s", (least, 600), (least, 900))


# fmt: off
_TABLE = [
    TextEntry("name", "Name", "What reports call this scenario.", "High Street, northbound", 200),
    TextEntry("notes", "Notes", "Free text, printed in the report.", "Counted in May.", 100_000),
    QuantityEntry(
        "road.length", "Length",
        "The road before the stop line. It should hold the longest queue. (L)",
        "1500 m", LENGTH, "m", (15, 50_000), (30, 500_000),
    ),
    QuantityEntry(
        "road.speed_limit", "Speed limit",
        "The ordinary limit. It sets the free travel time and bounds the VSL speed.",
        "50 km/h", SPEED, "km/h", (5, 200), (5, 500),
    ),
    CountEntry(
        "road.lanes", "Lanes", "Through lanes. They share the demand evenly.", "2", 12
    ),
    QuantityEntry(
        "road.saturation_flow", "Saturation flow",
        "What one lane discharges in an hour of green, usually 1,500 to 1,900 veh/h. "
        "Giving it calibrates the model to your signal.",
        "1800 veh/h", LANE_FLOW, "veh/h", (300, 4_000), (100, 20_000),
    ),
    _time("signal.cycle", "Cycle", "From the start of one green to the next. (T)", "90 s", 2),
    _time("signal.green", "Green", "The green shown to this approach. (τ)", "40 s"),
    _time("signal.yellow", "Yellow", "The yellow after the green.", "3 s"),
    _time("signal.all_red", "All-red", "The clearance time after the yellow.", "2 s"),
    _time(
        "signal.lost_time", "Lost time",
        "The part of green, yellow and all-red in which nobody crosses. "
        "If empty, it is yellow plus all-red.",
        "4 s",
    ),
    QuantityEntry(
        "traffic.demand", "Demand",
        "Arriving traffic, all lanes together, or 'saturated' for a queue that never ends. (α)",
        "900 veh/h", FLOW, "veh/h", (0, 50_000), (20, 500_000),
    ),
    ShareEntry(
        "traffic.compliance", "Compliance",
        "The share of drivers who obey the variable limit. (r)", "80 %", True,
    ),
    ShareEntry(
        "traffic.restart_probability", "Restart probability",
        "The chance that a stopped driver moves off at once when the car ahead has gone. "
        "At 0 every driver hesitates, which is where VSL helps most. (s)",
        "0.2", False,
    ),
    QuantityEntry(
        "vsl.speed", "VSL speed",
        "The limit shown whenever the signal is not green. If empty, theory picks one. (p)",
        "15 km/h", SPEED, "km/h", (0, 200), (0, 500),
    ),
    QuantityEntry(
        "vsl.length", "VSL length",
        "How far back from the stop line the limit applies. If empty, theory picks one. (l)",
        "180 m", LENGTH, "m", (0, 50_000), (7.5, 500_000),
    ),
    QuantityEntry(
        "lattice.cell", "Cell",
        "The road that one queued vehicle takes; 7.5 m on the standard lattice. "
        "Leave cell and step empty to have them chosen.",
        "7.5 m", LENGTH, "m", (1, 50), (1, 50),
    ),
    QuantityEntry(
        "lattice.step", "Step",
        "The model's tick; 0.5 s on the standard lattice. "
        "Leave cell and step empty to have them chosen.",
        "0.5 s", TIME, "s", (0.05, 10), (0.05, 10),
    ),
]
# fmt: on

ENTRIES: dict[str, Entry] = {entry.key: entry for entry in _TABLE}
