"""What a chart shows, free of Qt, so that the window, reports and CSV files share one source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

import numpy as np

from core import Estimate
from core.estimates import Values
from units.display import brief_decimals, number_text

Span: TypeAlias = tuple[float, float]
HOUR_OF_THE_DAY = "Hour of the day"
"""The label of an x axis whose values are hours since midnight."""


class Ink(Enum):
    """A colour by its role. The palette of the theme supplies the shade."""

    BLUE = auto()
    ORANGE = auto()
    GREEN = auto()
    PURPLE = auto()
    SKY = auto()
    RED = auto()
    GREY = auto()
    TEXT = auto()
    YELLOW = auto()


SERIES_INKS = (Ink.BLUE, Ink.ORANGE, Ink.GREEN, Ink.PURPLE, Ink.SKY, Ink.RED)
SERIES_SYMBOLS = ("o", "s", "t1", "d", "x", "t")
"""One for each ink, so that colour alone tells no two series apart."""


@dataclass(frozen=True, eq=False)
class Series:
    """Points, joined by a line or not, with a band from `low` to `high`.

    A series without a label is left out of the legend.
    """

    label: str
    ink: Ink
    x: Sequence[float]
    y: Sequence[float]
    low: Sequence[float] = ()
    high: Sequence[float] = ()
    line: bool = True
    dashed: bool = False
    symbol: str | None = "o"
    size: int = 4
    bar_width: float = 0
    """If this is not 0, each point is a bar so wide along x, and its band is a whisker."""

    @classmethod
    def of(
        cls,
        label: str,
        ink: Ink,
        x: Sequence[float],
        estimates: Sequence[Estimate],
        line: bool = True,
    ) -> "Series":
        """Make a series whose band is the 95 % interval of each estimate."""
        y, low, high = ([getattr(e, part) for e in estimates] for part in ("value", "low", "high"))
        return cls(label, ink, x, y, low, high, line)

    @classmethod
    def marker(cls, label: str, ink: Ink, x: float, y: float, symbol: str) -> "Series":
        """Make a series of one large symbol, to mark a point."""
        return cls(label, ink, [x], [y], line=False, symbol=symbol, size=13)


@dataclass(frozen=True)
class Rule:
    """A line across the chart at one x: thin and dashed or, if `bold`, thick and whole."""

    label: str
    ink: Ink
    x: float
    bold: bool = False


@dataclass(frozen=True, eq=False)
class Strokes:
    """Rows of (x0, y0, x1, y1): lines `width` pixels wide or, with no width, shaded boxes."""

    label: str
    ink: Ink
    rows: Values
    width: float | None = None


@dataclass(frozen=True, eq=False)
class Trails:
    """Rows of (x0, y0, x1, y1): lines, each coloured by its speed in `values` over `scale`."""

    label: str
    rows: Values
    values: Values
    scale: Span


@dataclass(frozen=True)
class Bands:
    """Stretches of x, hatched from the top of the chart to its foot."""

    label: str
    ink: Ink
    spans: Sequence[Span]
    crossed: bool = False


@dataclass(frozen=True)
class Strip:
    """Steps of (start, end, value) along x. They stay at the chart's foot, whatever is in view."""

    label: str
    ink: Ink
    steps: Sequence[tuple[float, float, float]]


@dataclass(frozen=True)
class Sketch:
    """A road from above that fills the chart. Each text stands by its part; "" leaves it out."""

    lanes: int
    road: str
    signal: str
    upstream: str
    control: str
    shown: str
    """The text on the sign's face."""
    reach: float
    """The share of the road that is under control."""
    reach_text: str
    is_zone: bool
    is_signal: bool = False
    """Whether the control is a second signal, with a stop line of its own."""


@dataclass(frozen=True)
class Note:
    """Text just above a point. Where it is wider than `room` along x, only its first word shows."""

    text: str
    x: float
    y: float
    room: float


@dataclass(frozen=True, eq=False)
class Map:
    """A value for each (x, y) of a grid, coloured over `scale`."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    values: Sequence[float]
    scale: Span

    def edges(self, centres: Sequence[float]) -> tuple[Values, Values]:
        """Return where each cell starts and ends, which is halfway to its neighbours."""
        steps = np.unique(centres)
        gaps = np.diff(steps) if steps.size > 1 else np.ones(1)
        edges = np.r_[steps[0] - gaps[0] / 2, steps + np.r_[gaps, gaps[-1]][: steps.size] / 2]
        index = np.searchsorted(steps, centres)
        return edges[index], edges[index + 1]

    def cell_at(self, x: float, y: float) -> int | None:
        """Return the index of the cell that holds a point, or None outside the grid."""
        (left, right), (bottom, top) = self.edges(self.x), self.edges(self.y)
        hits = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        return int(hits[0]) if hits.size else None


PointRow: TypeAlias = list[str | float | None]
"""A row of a chart's data: the series, x and y, and then any of low, high, value, to x and to y."""


@dataclass(frozen=True, eq=False)
class PaintedLayer:
    """The base of layers that are defined in files of their own, and list their own data."""

    label: str

    def points(self) -> Iterator[PointRow]:
        """Yield the layer's rows for a CSV file."""
        raise NotImplementedError


class Lock(Enum):
    """The padlock beside a row's name."""

    OPEN = auto()
    LOCKED = auto()
    HELD = auto()
    """It is tied to a row that is locked."""


@dataclass(frozen=True)
class RowName:
    """A name and a short figure in the right margin, level with `y`."""

    text: str
    y: float
    figure: str = ""
    lock: Lock | None = None
    is_selected: bool = False


Keyed: TypeAlias = Series | Rule | Strokes | Trails | Bands | Strip | Map | PaintedLayer
"""The layers that a legend names."""
Layer: TypeAlias = Keyed | Note | Sketch


def _padded(values: Sequence[float], share: float) -> Span:
    low, high = min(values, default=0.0), max(values, default=1.0)
    margin = share * (high - low) if high > low else max(0.5, 0.05 * abs(high))
    return low - margin, high + margin


def _value_text(value: float) -> str:
    return number_text(value, brief_decimals(value))


@dataclass(frozen=True, eq=False)
class Chart:
    """A titled plot, made of layers that are drawn in order."""

    name: str
    """The stem of the names of its picture and CSV files."""
    title: str
    x_label: str
    y_label: str
    layers: Sequence[Layer]
    caption: str = ""
    view: tuple[Span, Span] | None = None
    """The stretches of x and y to show first. None shows all the data."""
    x_ticks: float | None = None
    """The spacing of the ticks on x, where the usual one would not do."""
    y_includes: Sequence[float] = ()
    """Values that the y axis always reaches, so that a tiny effect does not look large."""
    y_downward: bool = False
    to_scale: bool = False
    """Whether it is a map, which has no axes and one scale across and down."""
    rows: Sequence[RowName] = ()

    def ranges(self) -> tuple[Span, Span]:
        """Return the stretches of x and y to show first: `view`, or else all data with a margin."""
        if self.view:
            return self.view
        xs: list[float] = []
        ys = list(self.y_includes)
        margin = 0.03
        for layer in self.layers:
            if isinstance(layer, Map):
                xs += list(np.ravel(layer.edges(layer.x)))
                ys += list(np.ravel(layer.edges(layer.y)))
                margin = 0
            elif isinstance(layer, Series):
                xs += [x + side * layer.bar_width / 2 for x in layer.x for side in (-1, 1)]
                ys += [*layer.y, *layer.low, *layer.high]
            elif isinstance(layer, Bands):
                xs += [x for span in layer.spans for x in span]
        return _padded(xs, margin), _padded(ys, 2 * margin)

    def nearest(self, x: float, y: float, pixel: Span) -> tuple[Series, int] | None:
        """The point within a few pixels of (x, y). `pixel` is one pixel's size on each axis."""
        distances = [
            (np.hypot((px - x) / pixel[0], (py - y) / pixel[1]), layer, index)
            for layer in self.layers
            if isinstance(layer, Series) and (layer.symbol or layer.bar_width)
            for index, (px, py) in enumerate(zip(layer.x, layer.y, strict=True))
        ]
        closest = min(distances, key=lambda point: point[0], default=None)
        return closest[1:] if closest and closest[0] <= 10 else None

    def reading(self, x: float, y: float, pixel: Span) -> str:
        """Describe the values under the cursor. `pixel` is one pixel's size on each axis."""
        if not self.x_label:
            return ""
        before, after = [], ""
        if near := self.nearest(x, y, pixel):
            series, index = near
            x, y, before = series.x[index], series.y[index], [series.label]
            if len(series.low):
                after = f" ({_value_text(series.low[index])} to {_value_text(series.high[index])})"
        for layer in self.layers if near is None else ():
            if isinstance(layer, Map) and (cell := layer.cell_at(x, y)) is not None:
                x, y = layer.x[cell], layer.y[cell]
                after = f"\n{layer.label}: {_value_text(layer.values[cell])}"
        lines = [*before, f"{self.x_label}: {_value_text(x)}", f"{self.y_label}: {_value_text(y)}"]
        return "\n".join(filter(None, lines)) + after

    def data(self) -> list[list[str | float | None]]:
        """A header, and a row for each point. Columns that no layer fills are left out."""
        header = ["Series", self.x_label, self.y_label, "Low", "High", "Value"]
        header += [f"To: {self.x_label}", f"To: {self.y_label}"]
        rows = [row + [None] * (len(header) - len(row)) for row in self._points()]
        used = [n for n in range(len(header)) if n < 3 or any(row[n] is not None for row in rows)]
        return [[header[n] for n in used], *([row[n] for n in used] for row in rows)]

    def _points(self) -> Iterator[list[str | float | None]]:
        for layer in self.layers:
            if isinstance(layer, Series):
                bands = [layer.low, layer.high] if len(layer.low) else []
                for point in zip(layer.x, layer.y, *bands, strict=True):
                    yield [layer.label or self.title, *point]
            elif isinstance(layer, Map):
                for x, y, value in zip(layer.x, layer.y, layer.values, strict=True):
                    yield [layer.label, x, y, None, None, value]
            elif isinstance(layer, Strokes):
                for x, y, *end in layer.rows.tolist():
                    yield [layer.label, x, y, None, None, None, *end]
            elif isinstance(layer, Trails):
                for (x, y, *end), value in zip(layer.rows.tolist(), layer.values, strict=True):
                    yield [layer.label, x, y, None, None, float(value), *end]
            elif isinstance(layer, Strip):
                for start, stop, value in layer.steps:
                    yield [layer.label, start, None, None, None, value, stop]
            elif isinstance(layer, Bands):
                for start, stop in layer.spans:
                    yield [layer.label, start, None, None, None, None, stop]
            elif isinstance(layer, PaintedLayer):
                yield from layer.points()
            elif isinstance(layer, Rule):
                yield [layer.label, layer.x]
