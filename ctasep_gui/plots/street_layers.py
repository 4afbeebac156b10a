"""The layers of a street's time-space diagram. They repeat in every cycle that is in view."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from ctasep_gui.plots.chart import Ink, PaintedLayer, PointRow


class Aspect(Enum):
    """What a signal shows. Each value is its name in the legend."""

    GREEN = "Green"
    EARLY = "Start of green varies"
    YELLOW = "Yellow"
    RED = "Red"


@dataclass(frozen=True)
class Interval:
    """A stretch of one signal's cycle in one direction, in seconds on the street's clock."""

    y: float
    is_upper: bool
    """Which half of the signal's bar it fills."""
    direction: str
    start: float
    duration: float
    period: float


@dataclass(frozen=True, eq=False)
class SignalBars(PaintedLayer):
    """Where the signals show one aspect. `spacing` is the smallest distance between two of them."""

    aspect: Aspect
    intervals: Sequence[Interval]
    spacing: float
    """0 makes the bars as thin as they can be."""

    def points(self) -> Iterator[PointRow]:
        for interval in dict.fromkeys(replace(half, is_upper=False) for half in self.intervals):
            label = f"{self.aspect.value}, {interval.direction}"
            end = interval.start + interval.duration
            yield [label, interval.start, interval.y, None, None, None, end]


@dataclass(frozen=True)
class Ribbon:
    """The times at which a band's front passes each y, and how many seconds wide the band is."""

    times: Sequence[float]
    ys: Sequence[float]
    width: float


@dataclass(frozen=True, eq=False)
class GreenBands(PaintedLayer):
    """Ribbons in which a driver at the speed limit meets green."""

    ink: Ink
    ribbons: Sequence[Ribbon]
    period: float
    is_dashed: bool
    is_faint: bool = False
    """Faint ribbons run along only a part of the street, and their widths are not written."""

    def points(self) -> Iterator[PointRow]:
        for ribbon in self.ribbons:
            for time, y in zip(ribbon.times, ribbon.ys, strict=True):
                yield [self.label, time, y, None, None, None, time + ribbon.width]
