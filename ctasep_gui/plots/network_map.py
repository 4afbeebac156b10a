"""A network from above, drawn from its file's own coordinates.

A corridor is a broad line through its signals. An approach with a figure is a short stub that ends
at its stop line, so that the two directions of a street do not hide each other. The figure shows in
both the stub's colour and its width, and the first ranks are written out.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.estimates import Values
from ctasep_gui.plots.chart import (
    Chart,
    Ink,
    Layer,
    Note,
    PaintedLayer,
    PointRow,
    Series,
    Span,
    Strokes,
)
from scenarios import Corridor, Scenario
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.network.ranking_words import street_and_extent
from units import UnitSystem
from units.display import brief_text, number_text, two_digits
from units.registry import in_unit

_UNITS = {
    UnitSystem.METRIC: (("km", 1000.0), ("m", 1.0)),
    UnitSystem.US: (("mi", 1609.344), ("ft", 0.3048)),
}
"""The units of a scale bar with their lengths in metres, the longer one first."""
_ROUND_LENGTHS = (5000, 2000, 1000, 500, 200, 100, 50, 20, 10, 5, 2, 1)
_NUMBERED_RANKS = 5
_STUB_SHARE = 0.035  # of the map's width
_MARGIN_SHARE = 0.09  # likewise
_METRE = 1.0
_FOOT = 0.3048
_SCALE_TOLERANCE = 0.2
_CORRIDOR_LOOKS = {
    True: ("new offsets", Ink.BLUE, 4.0),
    False: ("keep offsets", Ink.PURPLE, 2.5),
    None: ("corridor", Ink.GREY, 2.5),
}
"""The legend's words, the ink and the width in pixels, by whether new offsets are advised."""


@dataclass(frozen=True, eq=False)
class StreetName:
    """A name, to be written once along one of a street's `stretches`: rows of x0 y0 x1 y1."""

    text: str
    stretches: Values
    ink: Ink = Ink.GREY
    is_corridor: bool = False
    """A corridor's name is bold, and is written however many names the map has already."""
    detail: str = ""
    """It follows the name where there is room for both."""


@dataclass(frozen=True, eq=False)
class StreetNames(PaintedLayer):
    """Names in order of importance. A name that would cover an earlier one is left out."""

    names: Sequence[StreetName]
    keep_clear: Sequence[tuple[float, float]] = ()
    """Points that have a label of their own."""

    def points(self) -> Iterator[PointRow]:
        for name in self.names:
            for x, y, *end in name.stretches.tolist():
                yield [name.text, x, y, None, None, None, *end]


@dataclass(frozen=True, eq=False)
class ScaleBar(PaintedLayer):
    """A bar of a round length in the map's corner, which follows the zoom."""

    metres_per_unit: float
    system: UnitSystem

    def points(self) -> Iterator[PointRow]:
        return iter(())

    def longest_within(self, span: float) -> tuple[float, str] | None:
        """Return the longest round length that fits in `span`, in the map's units and as text."""
        for unit, metres in _UNITS[self.system]:
            for count in _ROUND_LENGTHS:
                if (length := count * metres / self.metres_per_unit) <= span:
                    return length, f"{count:,} {unit}"
        return None


@dataclass(frozen=True)
class Mark:
    """One approach on the map."""

    line: Sequence[float]
    """x y x y, from the road's start to its stop line."""
    value: float | None = None
    """More is better. Without one, only the street is drawn."""
    rank: int | None = None
    street: str | None = None


def _worth_text(study: CorridorStudy) -> str:
    """Such as `620,000 + 2,000`."""
    offsets = [study.new_offsets.worth.likely] if study.new_offsets and study.is_retimed else []
    controls = [control.option.worth.likely for control in study.paying_controls]
    parts = offsets + ([sum(controls)] if controls else [])
    return " + ".join(number_text(two_digits(part)) for part in parts)


@dataclass(frozen=True)
class CorridorMark:
    """One corridor on the map."""

    name: str
    points: tuple[tuple[float, float], ...]
    """Where its signals are, in order."""
    is_retimed: bool | None = None
    """Whether new offsets are advised. None until it has been studied."""
    worth: str = ""
    """A year's net benefit of the new offsets and then of the controls, as far as they pay."""

    @classmethod
    def of(cls, corridor: Corridor, study: CorridorStudy | None) -> "CorridorMark | None":
        """Mark a corridor, unless fewer than two of its signals have a position."""
        points = tuple((at[0], at[1]) for signal in corridor.signals if (at := signal.position))
        name, _ = street_and_extent(corridor)
        if len(points) < 2:
            return None
        if study is None:
            return cls(name, points)
        return cls(name, points, study.is_retimed, _worth_text(study))

    @property
    def stretches(self) -> Values:
        """A row of x y x y from each signal to the next."""
        return np.array([(*start, *end) for start, end in pairwise(self.points)], float)


@dataclass(frozen=True)
class MapContents:
    """Everything that a network's map shows."""

    marks: Sequence[Mark]
    figure: str
    """What the marks' values are, with their unit."""
    corridors: Sequence[CorridorMark] = ()
    metres_per_unit: float | None = None
    """The size of a unit of the coordinates. Without it, the map has no scale bar."""

    @property
    def is_empty(self) -> bool:
        """Whether nothing has coordinates, so that no map can be drawn."""
        return not (self.marks or self.corridors)


def metres_per_unit(scenarios: Sequence[Scenario], corridors: Sequence[Corridor]) -> float | None:
    """Find the size of a map's unit by setting the roads' lengths against their coordinates.

    Files do not state it. The answer is None unless most roads agree, as in a schematic drawing.
    """
    roads = [(scenario.site.line, in_unit(scenario.road.length, "m")) for scenario in scenarios]
    roads += [
        ((*one.position, *other.position), in_unit(other.at - one.at, "m"))
        for corridor in corridors
        for one, other in pairwise(corridor.signals)
        if one.position and other.position
    ]
    drawn = [(math.dist(line[:2], line[2:]), metres) for line, metres in roads if line]
    if not (ratios := [metres / length for length, metres in drawn if length]):
        return None
    for unit in _METRE, _FOOT, float(np.median(ratios)):
        if 2 * sum(abs(ratio / unit - 1) <= _SCALE_TOLERANCE for ratio in ratios) > len(ratios):
            return unit
    return None


def _lines(marks: Sequence[Mark]) -> Values:
    return np.array([mark.line for mark in marks], float).reshape(-1, 4)


def map_extent(contents: MapContents) -> tuple[Span, Span]:
    """Return a view round the stop lines, so that one long road does not shrink all the rest."""
    lines = np.vstack(
        [_lines(contents.marks), *(corridor.stretches for corridor in contents.corridors)]
    )
    points = np.vstack([lines[:, 2:], lines[len(contents.marks) :, :2]])
    if not np.ptp(points, axis=0).any():
        points = lines.reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    reach = float(np.median(np.hypot(*(lines[:, :2] - lines[:, 2:]).T)))
    margin = max(_MARGIN_SHARE * float(max(high - low)), reach / 2) or 1.0
    (left, bottom), (right, top) = (low - margin).tolist(), (high + margin).tolist()
    return (left, right), (bottom, top)


def stubs(marks: Sequence[Mark], view: tuple[Span, Span]) -> Values:
    """Return a row of x y x y for each mark. All are equally long on the screen, at any zoom."""
    lines = _lines(marks)
    back = lines[:, :2] - lines[:, 2:]
    lengths = np.hypot(*back.T)[:, None]
    back = np.divide(back, lengths, out=np.tile([0.0, -1.0], (len(lines), 1)), where=lengths > 0)
    back *= _STUB_SHARE * max(end - start for start, end in view)
    return np.hstack([lines[:, 2:] + back, lines[:, 2:] + 0.15 * back])


def _corridor_layers(corridors: Sequence[CorridorMark]) -> Iterator[Layer]:
    for is_retimed, (label, ink, width) in _CORRIDOR_LOOKS.items():
        if chosen := [corridor for corridor in corridors if corridor.is_retimed is is_retimed]:
            yield Strokes(label, ink, np.vstack([corridor.stretches for corridor in chosen]), width)
            x, y = zip(*(point for corridor in chosen for point in corridor.points), strict=True)
            yield Series("", ink, x, y, line=False, size=round(width + 3))


def _stub_layers(marks: Sequence[Mark], rows: Values) -> Iterator[Layer]:
    values = np.array([math.nan if mark.value is None else mark.value for mark in marks])
    maximum = float(np.max(values, initial=0, where=values > 0))
    half, top = (brief_text(two_digits(value)) for value in (maximum / 2, maximum))
    classes = [
        ("none", Ink.GREY, 2.0, values == 0),
        (f"up to {half}", Ink.ORANGE, 4.0, (values > 0) & (values <= maximum / 2)),
        (f"{half} to {top}", Ink.GREEN, 7.0, values > maximum / 2),
    ]
    for label, ink, width, chosen in classes:
        if chosen.any():
            yield Strokes(label, ink, rows[chosen], width)
    if (loses := values < 0).any():
        x, y = rows[loses, :2].T.tolist()
        yield Strokes("", Ink.RED, rows[loses], 2.0)
        yield Series("a loss", Ink.RED, x, y, line=False, symbol="x", size=9)


def _rank_notes(marks: Sequence[Mark], rows: Values) -> list[Note]:
    """The first ranks, each to the right of its stub as the traffic drives."""
    back = rows[:, :2] - rows[:, 2:]
    beside = (rows[:, :2] + rows[:, 2:]) / 2 + 1.1 * back[:, ::-1] * (-1, 1)
    feet = beside - np.outer(np.hypot(*back.T), (0, 0.6))  # a note sits above its point
    return [
        Note(str(mark.rank), x, y, math.inf)
        for mark, (x, y) in zip(marks, feet.tolist(), strict=True)
        if mark.rank and mark.rank <= _NUMBERED_RANKS and mark.value and mark.value > 0
    ]


def _street_names(contents: MapContents) -> list[StreetName]:
    """The corridors come first, and then the other streets with most approaches."""
    names = [
        StreetName(
            corridor.name, corridor.stretches, Ink.TEXT, is_corridor=True, detail=corridor.worth
        )
        for corridor in contents.corridors
    ]
    named = {corridor.name.casefold() for corridor in contents.corridors}
    streets: dict[str, list[Mark]] = defaultdict(list)
    for mark in contents.marks:
        if mark.street and mark.street.casefold() not in named:
            streets[mark.street.casefold()].append(mark)
    longest_first = sorted(streets.values(), key=len, reverse=True)
    return names + [StreetName(marks[0].street or "", _lines(marks)) for marks in longest_first]


def network_map(
    contents: MapContents, system: UnitSystem, view: tuple[Span, Span] | None = None
) -> Chart:
    """Draw the whole network, or the part in `view`. The contents must not be empty."""
    marks, view = contents.marks, view or map_extent(contents)
    rows = stubs(marks, view)
    notes = _rank_notes(marks, rows)
    layers: list[Layer] = [Strokes("", Ink.GREY, _lines(marks), 0.5)]
    layers += [*_corridor_layers(contents.corridors), *_stub_layers(marks, rows), *notes]
    layers.append(StreetNames("", _street_names(contents), [(note.x, note.y) for note in notes]))
    if contents.metres_per_unit:
        layers.append(ScaleBar("", contents.metres_per_unit, system))
    caption = "North is up."
    if any("+" in corridor.worth for corridor in contents.corridors):
        caption += " A corridor shows the net benefit of new offsets + that of speed control."
    if notes:
        caption += " Single digits are the approaches' ranks."
    return Chart(
        "network-map", contents.figure, "East", "North", layers, caption, view, to_scale=True
    )
