"""Trajectories as charts: time across, and the stop line along the top."""

from dataclasses import dataclass, replace

import numpy as np

from core.estimates import Values
from core.lattice.counts import Motion
from core.lattice.trajectories import LatticeTrajectories
from ctasep_gui.plots.chart import Chart, Ink, Layer, Note, Span, Strokes
from scenarios import Scenario
from scenarios.studies.approach.space_time import SpaceTime
from units import UnitSystem
from units.registry import in_unit

MOTION_INKS = {Motion.FREE: Ink.SKY, Motion.SLOWED: Ink.ORANGE, Motion.STOPPED: Ink.TEXT}
_WIDTHS = {Motion.FREE: 1.0, Motion.SLOWED: 2.6, Motion.STOPPED: 1.6}
HEADROOM = 0.15
"""The share of the view above the stop line, where the vehicles served are written."""


@dataclass(frozen=True)
class Axes:
    """The size of a step and of a cell in the units of a chart's axes, and those units."""

    step: float = 1
    cell: float = 1
    time_unit: str = "steps"
    length_unit: str = "sites"

    @classmethod
    def of(cls, record: SpaceTime, system: UnitSystem) -> "Axes":
        """Return axes in seconds, and in the metres or feet of `system`.

        A step is stretched a little if need be, so that a cycle lasts as long as the entered one.
        """
        conversion = record.conversion
        step = conversion.scenario.signal.cycle / conversion.parameters.cycle_steps
        return cls(in_unit(step, "s"), system.magnitude(conversion.scale.cell), "s", system.length)


def view_of(road: LatticeTrajectories, axes: Axes, cycles: range, sites: int) -> tuple[Span, Span]:
    """Return the time and distance that show these cycles and the last `sites` cells."""
    cycle, depth = road.parameters.cycle_steps * axes.step, sites * axes.cell
    return (cycles.start * cycle, cycles.stop * cycle), (-HEADROOM * depth, depth)


def entered_yellow(scenario: Scenario) -> Span:
    """Return when the entered yellow starts and ends, in seconds from the start of green."""
    signal = scenario.signal
    start = in_unit(signal.green, "s")
    return start, start + (0 if signal.yellow is None else in_unit(signal.yellow, "s"))


def rows_between(starts: Values, ends: Values, near: float = 0, far: float = 0) -> Values:
    """Return rows of (t0, d0, t1, d1) for lines at the distance `near`, or boxes up to `far`."""
    return np.column_stack([starts, 0 * starts + near, ends, 0 * starts + (far or near)])


def phase_layers(green: Values, yellow: Values, red: Values, end: Values) -> list[Strokes]:
    """Draw a signal along the stop line, from when each phase begins. Red is the thickest."""
    layers = [
        Strokes("Green", Ink.GREEN, rows_between(green, yellow), 3),
        Strokes("Yellow", Ink.YELLOW, rows_between(yellow, red), 5),
        Strokes("Red", Ink.RED, rows_between(red, end), 8),
    ]
    return layers if (red > yellow).any() else layers[::2]


def signal_layers(scenario: Scenario, starts: Values) -> list[Strokes]:
    """Draw the signal as it was entered, for the cycles that begin at `starts`, in seconds."""
    (yellow, red), cycle = entered_yellow(scenario), in_unit(scenario.signal.cycle, "s")
    return phase_layers(starts, starts + yellow, starts + red, starts + cycle)


def _traffic_layers(road: LatticeTrajectories, axes: Axes) -> list[Layer]:
    """The vehicles and the VSL, even if empty, so that two charts have one legend and height."""
    lattice, size = road.parameters, np.array([axes.step, axes.cell] * 2)
    layers: list[Layer] = []
    for motion, ink in MOTION_INKS.items():
        rows = road.stretches(motion) * [1, -1, 1, -1] + [0, lattice.sites] * 2
        layers.append(Strokes(motion.name.capitalize(), ink, rows * size, _WIDTHS[motion]))
    starts = np.arange(len(road.greens)) * float(lattice.cycle_steps)
    zones = rows_between(starts + road.greens, starts + lattice.cycle_steps, 0, lattice.zone_sites)
    shown = zones if lattice.is_controlled else zones[:0]
    return [*layers, Strokes("VSL on", Ink.ORANGE, shown * size)]


def _counts(road: LatticeTrajectories, axes: Axes) -> list[Layer]:
    cycle, green = road.parameters.cycle_steps * axes.step, road.parameters.green_steps * axes.step
    return [
        Note(f"{count} veh", index * cycle + green / 2, 0, cycle)
        for index, count in enumerate(road.served())
    ]


def _chart(name: str, title: str, layers: list[Layer], axes: Axes) -> Chart:
    labels = f"Time ({axes.time_unit})", f"To the stop line ({axes.length_unit})"
    return Chart(name, title, *labels, layers, y_downward=True)


def trajectory_chart(name: str, title: str, road: LatticeTrajectories) -> Chart:
    """Chart one road's trajectories in sites and steps, as the paper does."""
    axes, lattice = Axes(), road.parameters
    starts = np.arange(len(road.greens)) * float(lattice.cycle_steps)
    reds = starts + road.greens
    signal = phase_layers(starts, reds, reds, starts + lattice.cycle_steps)
    chart = _chart(name, title, [*_traffic_layers(road, axes), *signal, *_counts(road, axes)], axes)
    return replace(chart, view=view_of(road, axes, range(len(starts)), lattice.sites))


def space_time_charts(record: SpaceTime, system: UnitSystem) -> list[Chart]:
    """Chart the lattice without and with the VSL, opened on a few typical cycles."""
    axes, scenario = Axes.of(record, system), record.conversion.scenario
    view = view_of(record.with_vsl, axes, record.typical_cycles(), record.sites_to_show())
    cycles = len(record.with_vsl.greens)
    signal = signal_layers(scenario, np.arange(cycles) * in_unit(scenario.signal.cycle, "s"))
    lane = ", one lane" if scenario.road.lanes > 1 else ""

    def chart(side: str, road: LatticeTrajectories) -> Chart:
        layers, caption = [*_traffic_layers(road, axes), *signal], ""
        if record.shows_counts:
            layers += _counts(road, axes)
            caption = f"{sum(road.served()):,} vehicles in {cycles} typical greens"
        plain = _chart(f"space-time-{side.lower()}-vsl", f"{side} VSL{lane}", layers, axes)
        return replace(plain, caption=caption, view=view)

    return [chart("Without", record.without_vsl), chart("With", record.with_vsl)]
