"""A corridor's time-space diagram: its signals' greens, and the bands that run through them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.offsets import BACKWARD, FORWARD, ProfileStreet, through_band
from ctasep_gui.plots.chart import Chart, Ink, Layer, Lock, RowName, Series, Span, Strokes, Trails
from ctasep_gui.plots.street_layers import Aspect, GreenBands, Interval, Ribbon, SignalBars
from scenarios.definition.corridor import Corridor, Direction
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.flow_profiles import band_street
from scenarios.to_models.street import Signal, corridor_link, corridor_street
from units import UnitSystem
from units.display import brief_text, number_text
from units.registry import in_unit

_INKS = {Direction.FORWARD: Ink.BLUE, Direction.BACKWARD: Ink.PURPLE}
_MIN_CYCLES = 3  # in view
_MAX_CYCLES = 4
_USEFUL_SHARE_OF_CYCLE = 0.1
_MARGIN = 0.06
_FIRST_CYCLE = -12
_LAST_CYCLE = 24
"""The marks reach so far to either side, since the diagram can be moved and zoomed."""
_LABELS = {"sign": "Timed sign", "in_vehicle": "Advice begins"}


def heading(corridor: Corridor, direction: Direction) -> str:
    """The direction's name as it starts a sentence or heads a column."""
    name = corridor.direction_name(direction)
    return name[0].upper() + name[1:]


def signal_heights(corridor: Corridor, system: UnitSystem) -> list[float]:
    """Each signal's place on the diagram's axis of distance."""
    return [in_unit(signal.at, system.length) for signal in corridor.signals]


def _aspects(signal: Signal) -> Iterator[tuple[Aspect, float, float]]:
    """Each aspect's start and duration in one cycle."""
    start, green, varies = signal.green_start, signal.shown_green, signal.green_varies
    yellow = min(signal.yellow, signal.cycle - green)
    yield Aspect.GREEN, start, green
    yield Aspect.YELLOW, start + green, yellow
    yield Aspect.RED, start + green + yellow, signal.cycle - green - yellow
    yield Aspect.EARLY, start - varies, 2 * varies


def _signal_bars(
    corridor: Corridor, directions: Sequence[Direction], heights: Sequence[float], are_thin: bool
) -> list[Layer]:
    """With one direction on show, its aspects fill both halves of each bar or, if bars are to be
    thin, only the half past the stop line, where they hide no queue."""
    intervals: dict[Aspect, list[Interval]] = {aspect: [] for aspect in Aspect}
    for direction in directions:
        halves, name = [direction is Direction.BACKWARD], corridor.direction_name(direction)
        if len(directions) == 1:
            halves = [direction is Direction.FORWARD] if are_thin else [False, True]
        for signal in (link.signal for link in corridor_street(corridor, direction)):
            for aspect, start, duration in _aspects(signal):
                intervals[aspect] += [
                    Interval(heights[signal.index], is_upper, name, start, duration, signal.cycle)
                    for is_upper in halves
                    if duration > 1e-9
                ]
    spacing = 0 if are_thin else min(after - before for before, after in pairwise(heights))
    return [
        SignalBars(aspect.value, aspect, spans, spacing)
        for aspect, spans in intervals.items()
        if spans
    ]


def _ribbon(
    street: ProfileStreet, direction: Direction, stretch: slice, heights: Sequence[float]
) -> Ribbon:
    """The widest band through a stretch of the street's signals."""
    is_backward = direction is Direction.BACKWARD
    band = through_band(
        replace(street, signals=street.signals[stretch]), BACKWARD if is_backward else FORWARD
    )
    assert band is not None
    return Ribbon(band.times, heights[stretch][:: -1 if is_backward else 1], band.width)


def _partial_ribbons(
    street: ProfileStreet, direction: Direction, heights: Sequence[float]
) -> Iterator[Ribbon]:
    """Follows a band in driving order for as long as it is of use, and then starts another."""
    order = range(len(heights))[:: -1 if direction is Direction.BACKWARD else 1]
    start, longest = 0, None
    while start < len(order) - 1:
        end = start + (len(longest.ys) if longest else 1)
        if end < len(order):
            low, high = sorted([order[start], order[end]])
            longer = _ribbon(street, direction, slice(low, high + 1), heights)
            if longer.width >= _USEFUL_SHARE_OF_CYCLE * street.cycle:
                longest = longer
                continue
        if longest:
            yield longest
        start, longest = max(end - 1, start + 1), None


def _bands(
    corridor: Corridor, street: ProfileStreet, direction: Direction, heights: Sequence[float]
) -> GreenBands:
    ink, is_dashed = _INKS[direction], direction is Direction.BACKWARD
    through, name = _ribbon(street, direction, slice(None), heights), heading(corridor, direction)
    if round(through.width) > 0:
        label = f"{name} band, {number_text(through.width)} s"
        return GreenBands(label, ink, [through], street.cycle, is_dashed)
    parts = list(_partial_ribbons(street, direction, heights))
    label = f"{name}: {'partial bands only' if parts else 'no band'}"
    return GreenBands(label, ink, parts, street.cycle, is_dashed, is_faint=True)


def controlled(corridor: Corridor, directions: Sequence[Direction]) -> list[tuple[int, Direction]]:
    """The signal and the direction of each approach that has a control."""
    return [
        (index, direction)
        for direction in directions
        for index, signal in enumerate(corridor.signals)
        if signal.approach(direction).has_control
    ]


def control_reach(
    corridor: Corridor, index: int, direction: Direction, system: UnitSystem
) -> float:
    """Where an approach's control begins, on the diagram's axis of distance."""
    approach = corridor.signals[index].approach(direction)
    distance = approach.advice.distance if approach.advice.kind else approach.vsl.length
    if distance is None:
        distance = ControlSetting.of(corridor.approach(index, direction)).distance
    back = corridor.driving_order(direction).step * in_unit(distance, system.length)
    return in_unit(corridor.signals[index].at, system.length) - back


def control_layers(
    corridor: Corridor, directions: Sequence[Direction], system: UnitSystem, ink: Ink
) -> Iterator[Layer]:
    """A dashed line where timed advice is given, and a shaded box wherever a VSL is on."""
    cycle = in_unit(corridor.cycle, "s")
    span = _FIRST_CYCLE * cycle, _LAST_CYCLE * cycle
    for index, direction in controlled(corridor, directions):
        signal, y = corridor.signals[index], control_reach(corridor, index, direction, system)
        if kind := signal.approach(direction).advice.kind:
            yield Series(_LABELS[kind], ink, span, (y, y), dashed=True, symbol=None)
            continue
        timing = corridor_link(corridor, index, direction).signal
        greens = (timing.green_start + np.arange(*span, timing.cycle)).tolist()
        line = in_unit(signal.at, system.length)
        boxes = [(at + timing.effective_green, line, at + timing.cycle, y) for at in greens]
        yield Strokes("VSL on", ink, np.array(boxes))


def _row_names(corridor: Corridor, heights: Sequence[float]) -> list[RowName]:
    return [
        RowName(
            signal.name,
            height,
            f"{brief_text(offset)} s",
            Lock.LOCKED if signal.locked else Lock.HELD if corridor.is_fixed(index) else None,
        )
        for index, (signal, height, offset) in enumerate(
            zip(corridor.signals, heights, corridor.offsets, strict=True)
        )
    ]


def cycles_in_view(corridor: Corridor) -> int:
    """As many cycles as show a band from end to end, unless the bars would then be too short."""
    cycle = in_unit(corridor.cycle, "s")
    drive = sum(link.running_time for link in corridor_street(corridor, Direction.FORWARD)[1:])
    return min(max(math.ceil(drive / cycle) + 1, _MIN_CYCLES), _MAX_CYCLES)


def _view(corridor: Corridor, heights: Sequence[float], controls: list[float]) -> tuple[Span, Span]:
    """The whole street, and any controls that lie before its ends."""
    margin = (heights[-1] - heights[0]) * min(_MARGIN, 0.6 / len(heights))
    low = min([heights[0], *(y + margin / 2 for y in controls)])
    high = max([heights[-1], *(y - margin / 2 for y in controls)])
    seconds = cycles_in_view(corridor) * in_unit(corridor.cycle, "s")
    return (0, seconds), (low - margin, high + margin)


def street_chart(
    corridor: Corridor,
    system: UnitSystem,
    title: str,
    directions: Sequence[Direction],
    layers: Sequence[Layer],
    with_controls: bool,
) -> Chart:
    """The signals' bars and names, and the axes, with other layers between the bars."""
    has_vehicles = any(isinstance(layer, Trails) for layer in layers)
    heights, cycle = signal_heights(corridor, system), in_unit(corridor.cycle, "s")
    ways = {Direction.FORWARD: "up", Direction.BACKWARD: "down"}
    parts = [f"{heading(corridor, way)} runs {ways[way]}." for way in directions]
    parts += ["Each obeys the half of a bar that it meets first."] if len(directions) > 1 else []
    sites = controlled(corridor, directions) if with_controls else []
    return Chart(
        "time-space-" + "-".join(title.lower().split()),
        title,
        "Time (s)",
        f"Distance ({system.length})",
        [*layers, *_signal_bars(corridor, directions, heights, has_vehicles)],
        caption=" ".join(parts),
        view=_view(corridor, heights, [control_reach(corridor, *site, system) for site in sites]),
        x_ticks=cycle / 2 if cycle % 2 == 0 else cycle,
        rows=_row_names(corridor, heights),
    )


def time_space_chart(
    corridor: Corridor,
    system: UnitSystem,
    title: str = "Now",
    directions: Sequence[Direction] | None = None,
    with_controls: bool = False,
) -> Chart:
    """The corridor under its own offsets, with the through bands of `directions`, by default all.

    Where no band runs the whole way, fainter ones show how far a green wave does carry.
    `with_controls` marks the corridor's signs and zones.
    """
    directions = directions or corridor.travel_directions
    heights, street = signal_heights(corridor, system), band_street(corridor)
    bands = [_bands(corridor, street, way, heights) for way in directions]
    marks = control_layers(corridor, directions, system, Ink.ORANGE) if with_controls else ()
    return street_chart(corridor, system, title, directions, [*bands, *marks], with_controls)
