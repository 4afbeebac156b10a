"""Charts of the sensitivity curves and of the speed × length map."""

from collections.abc import Sequence
from dataclasses import replace

from ctasep_gui.plots.chart import Bands, Chart, Ink, Layer, Map, Rule, Series
from scenarios import Conversion, Curve, Optimum
from scenarios.studies.capacity.optimum import VslSetting
from scenarios.studies.capacity.sensitivity import DEMAND
from units import Quantity, UnitSystem

_CAPACITY_GAIN = "Capacity gain (%)"
_MIN_GAIN_SHOWN = 0.5
_FAINT = 0.04  # of the colour scale


def heading(noun: str, unit: str) -> str:
    """Join a noun and its unit, so that "delay" and "s" become "Delay (s)"."""
    name = noun[0].upper() + noun[1:]
    return f"{name} ({unit})" if unit else name


def curve_headings(curve: Curve, system: UnitSystem) -> tuple[str, str]:
    """Return the labels of a sensitivity curve's input and of its gain."""
    unit = system.symbol_for(curve.values[0]) if curve.values else ""
    return heading(
        curve.noun, unit
    ), "Gain at the entered green alone (%)" if curve.key == DEMAND else _CAPACITY_GAIN


def _rule(label: str, ink: Ink, value: Quantity | None, system: UnitSystem) -> list[Layer]:
    return [] if value is None else [Rule(label, ink, system.magnitude(value))]


def curve_chart(curve: Curve, system: UnitSystem) -> Chart:
    """Chart the gain against one input, with the current value and the break-even points."""
    x = [system.magnitude(value) for value in curve.values]
    layers: list[Layer] = [Series.of("Gain, 95 % band", Ink.BLUE, x, curve.gains_percent)]
    layers += _rule("Current", Ink.TEXT, curve.current, system)
    for break_even in curve.break_evens:
        layers.append(Rule("Break-even", Ink.RED, system.magnitude(break_even.value), bold=True))
    return Chart(
        f"gain-by-{curve.noun.lower().replace(' ', '-')}",
        f"Gain by {curve.noun}",
        *curve_headings(curve, system),
        layers,
        caption=curve.finding(system),
        y_includes=(0, _MIN_GAIN_SHOWN),
    )


def _outcome_chart(
    curve: Curve, system: UnitSystem, measure: str, noun: str, unit: str, caption: str
) -> Chart:
    layers = _rule("Current", Ink.TEXT, curve.current, system)
    for side, (label, ink) in enumerate([("Without VSL", Ink.GREY), ("With VSL", Ink.BLUE)]):
        points = [
            (system.magnitude(value), figure.to(unit))
            for value, pair in zip(curve.values, curve.outcomes, strict=True)
            if (figure := getattr(pair[side], measure))
        ]
        series = Series.of(label, ink, [x for x, _ in points], [y for _, y in points])
        layers.insert(side, series if side else replace(series, dashed=True, symbol="s"))
    return Chart(
        f"{noun.replace(' ', '-')}-by-demand",
        f"{noun.capitalize()} by demand",
        curve_headings(curve, system)[0],
        heading(noun, unit),
        layers,
        caption,
        y_includes=(0,),
    )


def curve_charts(curve: Curve, system: UnitSystem) -> list[Chart]:
    """Chart the gain against one input and, if that is the demand, the delay and stops too."""
    charts = [curve_chart(curve, system)]
    if curve.outcomes:
        bound = "Above capacity the queue fills the road, so the real delay is longer."
        stops = "The share of vehicles that stop at least once."
        charts += [
            _outcome_chart(curve, system, "delay", "delay", "s", bound),
            _outcome_chart(curve, system, "stopped_share", "stops", "%", stops),
        ]
    return charts


def marked_settings(optimum: Optimum | None) -> dict[str, VslSetting]:
    """Return the best and the best postable setting by their labels, as far as they exist."""
    best = {"Best": optimum.best, "Best postable": optimum.best_postable} if optimum else {}
    return {label: setting for label, setting in best.items() if setting}


def gain_map(
    grid: Sequence[VslSetting], optimum: Optimum | None, current: Conversion, system: UnitSystem
) -> Chart:
    """Chart the gain by VSL speed and length.

    `grid` may still be filling, and `optimum` unknown.
    """
    gains = [setting.robust_gain.percent.value for setting in grid]
    reach = max([_MIN_GAIN_SHOWN, *gains])
    speeds = [system.magnitude(setting.speed) for setting in grid]
    lengths = [system.magnitude(setting.length) for setting in grid]
    cells = Map(_CAPACITY_GAIN, speeds, lengths, gains, (-reach, reach))
    layers: list[Layer] = [cells]

    def mark(label: str, ink: Ink, symbol: str, speed: Quantity, length: Quantity) -> None:
        place = system.magnitude(speed), system.magnitude(length)
        layers.append(Series.marker(label, ink, *place, symbol))

    mark("Current", Ink.TEXT, "o", current.vsl_speed, current.vsl_length)
    for label, setting in marked_settings(optimum).items():
        ink, symbol = (Ink.ORANGE, "star") if label == "Best" else (Ink.GREEN, "d")
        mark(label, ink, symbol, setting.speed, setting.length)
    marks = [(layer.x[0], layer.y[0]) for layer in layers if isinstance(layer, Series)]
    is_whole = len(grid) == len(set(speeds)) * len(set(lengths))
    labels = heading("VSL speed", system.speed), heading("VSL length", system.length)
    chart = Chart("gain-map", "Gain by speed and length", *labels, layers)
    (left, right), heights = chart.ranges()
    if not is_whole or any(cells.cell_at(*place) is None for place in marks):
        layers.append(Bands("Not searched", Ink.GREY, [(left, right)]))  # behind the cells
    effective = [x for x, gain in zip(speeds, gains, strict=True) if abs(gain) > _FAINT * reach]
    if optimum and effective:  # leave out the speeds at which nothing happens
        right = min(right, 1.5 * max(effective + [speed for speed, _ in marks]))
    return replace(chart, layers=layers, view=((left, right), heights))
