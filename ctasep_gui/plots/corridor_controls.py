"""Where a corridor's signs and zones lie on its time-space diagram."""

from collections.abc import Iterator, Sequence

import numpy as np

from ctasep_gui.plots.chart import Ink, Layer, Series, Strokes
from scenarios.definition.corridor import Corridor, Direction
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.street import corridor_link
from units import UnitSystem
from units.registry import in_unit

_FIRST_CYCLE, _LAST_CYCLE = -12, 24
"""The marks reach so far to either side, since the diagram can be moved and zoomed."""
_LABELS = {"sign": "Timed sign", "in_vehicle": "Advice begins"}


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
