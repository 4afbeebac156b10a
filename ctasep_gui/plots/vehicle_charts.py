"""The vehicle model as charts: trajectories, and stops and delay against the offset."""

from dataclasses import replace

import numpy as np

from core.estimates import Values
from core.vehicles.drivers import STOPPED
from core.vehicles.trajectories import Trajectories
from ctasep_gui.plots.chart import Chart, Ink, Layer, Rule, Series, Span, Strip, Strokes, Trails
from ctasep_gui.plots.space_time_charts import entered_yellow, phase_layers, rows_between
from scenarios.studies.approach.offset_curve import OffsetCurve
from scenarios.studies.approach.vehicle_paths import VehiclePaths
from scenarios.studies.approach.vehicle_words import percent_obeying
from scenarios.to_models.controls import ControlKind
from units import UnitSystem, quantity
from units.registry import in_unit

_SHADES = 16
_SECONDS_IN_VIEW = 240
_MAX_CYCLES_IN_VIEW = 5
_MIN_DEPTH = 300.0  # m
_SATURATED_DEPTH = 600.0  # m
_PRESIGNAL_DEPTH = 3  # times its distance from the line
_BEFORE_THE_GREEN = 15.0  # s
_HEADROOM = 0.07  # of the depth, as are the next two
_FOOTROOM = 0.04
_STRIP_ROOM = 0.18


def stretches(
    road: Trajectories, limit: float, length: float, lane: int | None
) -> tuple[Values, Values]:
    """Cut the vehicles' paths into stretches of nearly one speed, and return them and their speeds.

    A stretch is a row of (t0, d0, t1, d1), where d is the distance before the stop line. A vehicle
    has rows only while it is in `lane`, unless that is None.
    """
    back, speeds = -road.places.T.astype(float), road.speeds.T
    on_road = back <= length + limit / 2
    if lane is not None:
        on_road &= lane == road.lanes.T
    creeping = np.where(speeds > 0, -1, -3)  # apart from standing, which must be drawn level
    shades = np.where(speeds < STOPPED, creeping, np.rint(speeds * _SHADES / limit))
    shades = np.pad(np.where(on_road, shades, -2), ((0, 0), (1, 1)), constant_values=-2)
    leaves = shades[:, 2:] == -2
    turns = (shades[:, 1:-1] != shades[:, :-2]) | leaves
    vehicle, step = np.nonzero(turns & on_road)
    points = np.column_stack([road.times[step], back[vehicle, step]])
    joined = ~leaves[vehicle, step][:-1]
    rows = np.hstack([points[:-1], points[1:]])[joined]
    mean = (rows[:, 1] - rows[:, 3]) / (rows[:, 2] - rows[:, 0])
    is_stopped = speeds[vehicle, step][:-1][joined] < STOPPED
    return rows, np.where(is_stopped, 0.0, np.maximum(mean, STOPPED))


def _signals(paths: VehiclePaths, metre: float, with_control: bool) -> list[Strokes]:
    """Draw the signal as it was entered, with any pre-signal and any signal upstream.

    The model moves its own yellow to fit the capacity, but its greens start as they would on site.
    """
    approach, greens = paths.model.approach, paths.with_control.phases[:-1, 0]
    usual, (yellow, red) = approach.cycle * np.arange(len(greens)), entered_yellow(paths.scenario)
    starts = np.minimum(greens, usual + yellow) if approach.green_varies else usual
    ends = np.r_[starts[1:], usual[-1:] + approach.cycle]
    layers = phase_layers(starts, usual + yellow, usual + red, ends)
    lead, early_end = paths.setting.lead, paths.setting.early_end
    if with_control and lead is not None and early_end is not None:
        yellows, reds = usual + yellow - early_end, usual + red - early_end
        at_its_line = np.array([0, metre * in_unit(paths.setting.distance, "m")] * 2)
        layers += [
            replace(layer, rows=layer.rows + at_its_line)
            for layer in phase_layers(starts - lead, yellows, reds, ends - lead)
        ]
    if upstream := approach.upstream:
        cycle = upstream.cycle or approach.cycle
        count = round((len(greens) + 1) * approach.cycle / cycle)
        starts = cycle * np.arange(-1, count) + -upstream.offset % cycle
        reds = starts + min(upstream.green, cycle)
        at_the_start = np.array([0, metre * approach.length] * 2)
        layers += [
            replace(layer, rows=layer.rows + at_the_start)
            for layer in phase_layers(starts, reds, reds, starts + cycle)
        ]
    return layers


def _control(paths: VehiclePaths) -> tuple[str, Ink, Values, float | None]:
    approach, kind = paths.model.approach, paths.setting.kind
    green = paths.with_control.phases[:, 0]
    distance = in_unit(paths.setting.distance, "m")
    if kind is ControlKind.VSL:
        closes = approach.cycle * np.arange(len(green) - 1) + approach.green
        return "VSL on", Ink.PURPLE, rows_between(closes, green[1:], 0, distance), None
    whole = rows_between(np.zeros(1), paths.with_control.times[-1:], distance)
    return "Sign" if kind is ControlKind.SIGN else "Advice begins", Ink.PURPLE, whole, 2


def _timetable(paths: VehiclePaths, speed_unit: float) -> list[tuple[float, float, float]]:
    starts = paths.model.approach.cycle * np.arange(len(paths.with_control.phases) - 1)
    return [
        (start + shown.start, start + shown.end, shown.speed * speed_unit)
        for start in starts.tolist()
        for shown in paths.timetable or ()
        if shown.speed
    ]


def _view(paths: VehiclePaths, metre: float) -> tuple[Span, Span]:
    """Choose the first view: a few cycles, back to the queue, the control or the signal before."""
    approach, road = paths.model.approach, paths.without_control
    cycles = min(max(round(_SECONDS_IN_VIEW / approach.cycle), 2), _MAX_CYCLES_IN_VIEW)
    is_overloaded = (approach.demand or 0) > paths.model.capacity  # its queue has yet to build up
    last = max(cycles, round(road.times[-1] / approach.cycle)) if is_overloaded else cycles
    if paths.setting.kind is ControlKind.PRESIGNAL:  # one green from close by shows its start
        start = (last - 1) * approach.cycle
        near = metre * min(approach.length, _PRESIGNAL_DEPTH * in_unit(paths.setting.distance, "m"))
        times = start - _BEFORE_THE_GREEN, start + approach.effective_green + _BEFORE_THE_GREEN
        return times, (-_HEADROOM * near, (1 + _FOOTROOM) * near)
    standing = (road.speeds < STOPPED) & (road.times < last * approach.cycle)[:, None]
    queue = -float(road.places.min(initial=0, where=standing))
    if approach.demand is None or is_overloaded:  # all of such a queue would dwarf the control
        queue = min(queue, _SATURATED_DEPTH)
    depth = max(_MIN_DEPTH, 1.25 * queue, 1.25 * in_unit(paths.setting.distance, "m"))
    depth = metre * (approach.length if approach.upstream else min(approach.length, depth))
    foot = _STRIP_ROOM if paths.timetable else _FOOTROOM
    return ((last - cycles) * approach.cycle, last * approach.cycle), (
        -_HEADROOM * depth,
        (1 + foot) * depth,
    )


def _caption(paths: VehiclePaths, lane: int | None) -> str:
    lanes, (yellow, red) = paths.model.approach.lanes, entered_yellow(paths.scenario)
    shown = "All lanes" if lane is None else f"Lane {lane + 1} of {lanes}"
    sentences = [shown] if lanes > 1 else []
    if yellow == red:
        sentences.append("With no yellow, drivers who cannot stop cross on red.")
    return ". ".join(sentences)


def vehicle_path_charts(
    paths: VehiclePaths, system: UnitSystem, lane: int | None = 0, control: str = "control"
) -> list[Chart]:
    """Chart the traffic without and with the control, which the second title calls `control`.

    `lane` counts from 0 at the kerb, and None draws all lanes over one another. Both charts have
    the same legend, and so the same size.
    """
    approach = paths.model.approach
    metre, speed_unit = (system.magnitude(quantity(1, unit)) for unit in ("m", "m/s"))
    size, limit = np.array([1, metre] * 2), approach.speed_limit

    def chart(side: str, title: str, road: Trajectories) -> Chart:
        rows, speeds = stretches(road, limit, approach.length, lane)
        moving, count = speeds > 0, None if road is paths.with_control else 0
        scale = 0, limit * speed_unit
        layers: list[Layer] = [
            Trails(system.speed, rows[moving] * size, speeds[moving] * speed_unit, scale),
            Strokes("Stopped", Ink.TEXT, rows[~moving] * size, 1.6),
        ]
        layers += _signals(paths, metre, road is paths.with_control)
        if paths.setting.kind is not ControlKind.PRESIGNAL:
            label, ink, places, width = _control(paths)
            layers.append(Strokes(label, ink, places[:count] * size, width))
        if paths.timetable:
            shown = _timetable(paths, speed_unit)[:count]
            layers.append(Strip(f"Sign shows ({system.speed})", Ink.PURPLE, shown))
        return Chart(
            f"vehicles-{side}-control",
            title,
            "Time (s)",
            f"To the stop line ({system.length})",
            layers,
            _caption(paths, lane),
            view=_view(paths, metre),
            y_downward=True,
        )

    title = f"With {control}, {percent_obeying(paths.scenario.traffic.compliance)}"
    if paths.setting.kind is ControlKind.PRESIGNAL:
        title = "With the pre-signal"
    return [
        chart("without", "Without control", paths.without_control),
        chart("with", title, paths.with_control),
    ]


def offset_charts(curve: OffsetCurve) -> list[Chart]:
    """Chart the stops and then the delay against the offset, without and with control."""
    obeying = "" if curve.compliance is None else f", {percent_obeying(curve.compliance)}"
    controlled = f"With control{obeying}"

    def chart(measure: str, noun: str, y_label: str, factor: float) -> Chart:
        layers: list[Layer] = []
        for label, ink, symbol, figures in (
            ("Without control", Ink.GREY, None, curve.without_control),
            (controlled, Ink.BLUE, "o", curve.with_control),
        ):
            points = [
                (offset, estimate.scaled(factor))
                for offset, at_offset in zip(curve.offsets, figures, strict=True)
                if (estimate := getattr(at_offset, measure))
            ]
            series = Series.of(label, ink, [x for x, _ in points], [y for _, y in points])
            layers.append(replace(series, dashed=symbol is None, symbol=symbol or "s"))
        layers.append(Rule("Entered offset", Ink.TEXT, curve.entered))
        name, title = f"{noun}-by-offset", f"{noun.capitalize()} by offset"
        return Chart(name, title, "Offset (s)", y_label, layers, y_includes=(0,))

    return [
        chart("stopped_share", "stops", "Vehicles that stop (%)", 100),
        chart("delay", "delay", "Delay (s/veh)", 1),
    ]
