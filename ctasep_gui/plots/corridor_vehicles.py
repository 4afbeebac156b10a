"""A corridor's time-space diagram with the simulated vehicles, coloured by their speed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.estimates import Values
from ctasep_gui.plots.chart import Chart, Ink, Layer, Strokes, Trails
from ctasep_gui.plots.corridor_charts import (
    control_layers,
    control_reach,
    signal_heights,
    street_chart,
)
from ctasep_gui.plots.vehicle_charts import stretches
from scenarios.definition.corridor import Corridor, Direction
from scenarios.studies.corridor.paths import DirectionPaths
from scenarios.to_models.street import corridor_street
from units import UnitSystem, quantity

_MAX_VEHICLES_ACROSS = 90
"""With more than about so many passing each signal in view, their lines run together."""


def _stride(corridor: Corridor, paths: Mapping[Direction, DirectionPaths]) -> int:
    """One vehicle in so many is drawn."""
    passing = sum(
        np.mean([link.arrivals.demand for link in corridor_street(corridor, direction)])
        * drawn.trajectories.times[-1]
        for direction, drawn in paths.items()
    )
    return max(1, round(float(passing) / _MAX_VEHICLES_ACROSS))


def _lines(
    corridor: Corridor, direction: Direction, paths: DirectionPaths, stride: int, system: UnitSystem
) -> tuple[Values, Values]:
    """Rows of (t0, y0, t1, y1) on the diagram's axes, and the speed along each in m/s."""
    road, approaches = paths.trajectories, corridor_street(corridor, direction)
    road = replace(road, places=road.places[:, ::stride], speeds=road.speeds[:, ::stride])
    limit = max(link.speed_limit for link in approaches)
    rows, speeds = stretches(road, limit, approaches[0].length, None)
    metre = system.magnitude(quantity(1, "m")) * corridor.driving_order(direction).step
    rows[:, 1::2] = (
        signal_heights(corridor, system)[approaches[0].signal.index] - metre * rows[:, 1::2]
    )
    return rows, speeds


def _showing_times(
    corridor: Corridor, direction: Direction, paths: DirectionPaths, system: UnitSystem
) -> Iterator[tuple[float, float, float, float]]:
    """A line for each stretch of time in which a timed sign is lit."""
    for link in corridor_street(corridor, direction):
        if link.signal.index in paths.timetables:
            y = control_reach(corridor, link.signal.index, direction, system)
            end = float(paths.trajectories.times[-1])
            for green in np.arange(
                link.signal.green_start - link.signal.cycle, end, link.signal.cycle
            ).tolist():
                for showing in paths.timetables[link.signal.index]:
                    if showing.speed:
                        yield green + showing.start, y, green + showing.end, y


def vehicles_chart(
    corridor: Corridor,
    paths: Mapping[Direction, DirectionPaths],
    system: UnitSystem,
    title: str = "Now",
    directions: Sequence[Direction] | None = None,
    with_controls: bool = False,
) -> Chart:
    """The trajectories of `corridor_paths` in `directions`, by default all. Queues show as level
    lines. `with_controls` marks the corridor's signs and zones."""
    shown = {way: paths[way] for way in directions or corridor.travel_directions}
    stride = _stride(corridor, shown)
    lines = [_lines(corridor, way, drawn, stride, system) for way, drawn in shown.items()]
    rows, speeds = (np.concatenate(part) for part in zip(*lines, strict=True))
    limit = max(link.speed_limit for way in shown for link in corridor_street(corridor, way))
    unit, moving = system.magnitude(quantity(1, "m/s")), speeds > 0
    layers: list[Layer] = [
        Trails(system.speed, rows[moving], speeds[moving] * unit, (0, limit * unit)),
        Strokes("Queueing", Ink.TEXT, rows[~moving], 1.2),
    ]
    if with_controls:
        layers += control_layers(corridor, list(shown), system, Ink.PURPLE)
        lit = [
            row
            for way, drawn in shown.items()
            for row in _showing_times(corridor, way, drawn, system)
        ]
        layers += [Strokes("Sign shows a speed", Ink.PURPLE, np.array(lit), 4)] if lit else []
    chart = street_chart(corridor, system, title, list(shown), layers, with_controls)
    sample = f" One vehicle in {stride} is drawn." if stride > 1 else ""
    return replace(chart, name=f"{chart.name}-vehicles", caption=chart.caption + sample)
