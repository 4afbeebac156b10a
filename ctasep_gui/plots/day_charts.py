"""A day by the hour: the queue, demand against capacity, and what a control saves."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from core.peak.queues import MINUTES
from ctasep_gui.plots.chart import HOUR_OF_THE_DAY, Bands, Chart, Ink, Layer, Series, Span
from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.savings import Saving
from scenarios.studies.approach.peaks import PeakStudy
from units import UnitSystem, quantity

_BAR = 0.8
_VISIBLE_QUEUE = 0.08
"""The plot of the queue covers the time in which it has at least this share of its longest."""


def _runs(chosen: Sequence[bool]) -> list[list[int]]:
    """The chosen hours, in groups that follow one another."""
    return [list(run) for is_in, run in groupby(range(24), chosen.__getitem__) if is_in]


def _spans(chosen: Sequence[bool]) -> list[Span]:
    return [(run[0], run[-1] + 1) for run in _runs(chosen)]


def _chart(name: str, title: str, y_label: str, day: DayLevels, layers: list[Layer]) -> Chart:
    off = [hour.capacity is None for hour in day.hours]
    gaps = [hour.demand is None and hour.capacity is not None for hour in day.hours]
    bands = [
        Bands("Signal off", Ink.GREY, _spans(off)),
        Bands("Not counted", Ink.ORANGE, _spans(gaps), crossed=True),
    ]
    layers = [*layers, *(band for band in bands if band.spans)]
    chart = Chart(name, title, HOUR_OF_THE_DAY, y_label, layers, x_ticks=3, y_includes=(0,))
    return replace(chart, view=((-0.4, 24.6), chart.ranges()[1]))


def queue_chart(study: PeakStudy, condition: str, system: UnitSystem) -> Chart:
    """Chart the queue that is left after each green against the time of day.

    The band around the queue with the control spans the range of its gain. `condition` names its
    compliance.
    """
    per_vehicle = system.magnitude(quantity(study.metres_per_vehicle, "m"))
    queues = study.without_control, study.likely, study.at_high_gain, study.at_low_gain
    without, likely, shortest, longest = (per_vehicle * queue.left for queue in queues)
    top = float(max(without.max(), longest.max()))
    minutes = np.flatnonzero(np.maximum(without, longest) >= _VISIBLE_QUEUE * top)
    start, end = max(minutes[0] // 60 - 1, 0), min(minutes[-1] // 60 + 2, 24)
    shown = slice(60 * start, 60 * end + 1)
    hours = (np.arange(MINUTES)[shown] / 60).tolist()
    has_range = (shortest != longest).any()
    band = shown if has_range else slice(0)
    label = f"With control, {condition}".rstrip(", ") + ("; its range" if has_range else "")
    road = system.magnitude(study.day.scenario.road.length)
    layers = [
        Series("Without control", Ink.TEXT, hours, without[shown].tolist(), symbol=None),
        Series(
            label,
            Ink.BLUE,
            hours,
            likely[shown].tolist(),
            shortest[band].tolist(),
            longest[band].tolist(),
            symbol=None,
        ),
    ]
    if road < 3 * top:  # a far longer road would flatten the queue
        layers.append(
            Series("Road's length", Ink.RED, [start, end], [road] * 2, dashed=True, symbol=None)
        )
        top = max(top, road)
    return Chart(
        "queue-by-time-of-day",
        "The queue that is left after each green",
        HOUR_OF_THE_DAY,
        f"Queue ({system.length})",
        layers,
        ""
        if len(layers) > 2
        else f"The road is {system.text(study.day.scenario.road.length)} long",
        view=((start, end), (-0.04 * top, 1.08 * top)),
        x_ticks=1 if end - start <= 14 else 2,
    )


def demand_chart(day: DayLevels) -> Chart:
    """Chart each hour's demand as a bar, under the line of the capacity, in veh/h."""
    counted = [
        (n + 0.5, hour.demand) for n, hour in enumerate(day.hours) if hour.demand is not None
    ]
    x, y = [x for x, _ in counted], [y for _, y in counted]
    label = "Demand on a typical weekday" if day.is_typical else "Demand"
    layers: list[Layer] = [Series(label, Ink.SKY, x, y, line=False, symbol=None, bar_width=_BAR)]
    for run in _runs([hour.capacity is not None for hour in day.hours]):
        x = [n + side for n in run for side in (0, 1)]
        y = [day.hours[n].capacity or 0.0 for n in run for _ in range(2)]
        layers.append(Series("Capacity", Ink.TEXT, x, y, symbol=None))
    return _chart("demand-by-hour", "Demand and capacity", "Flow (veh/h)", day, layers)


def saving_charts(
    day: DayLevels, hourly: Sequence[Saving], currency: str, system: UnitSystem
) -> list[Chart]:
    """Chart the stops, money and fuel that a control saves in each of the 24 hours."""
    priced = [n for n, saving in enumerate(hourly) if saving.vehicles]

    def chart(measure: str, title: str, y_label: str, factor: float = 1) -> Chart:
        saved = [getattr(hourly[n], measure).scaled(factor) for n in priced]
        label, x = "Saved, with its 95 % interval", [n + 0.5 for n in priced]
        bars = replace(Series.of(label, Ink.BLUE, x, saved, False), symbol=None, bar_width=_BAR)
        return _chart(f"{measure}-saved-by-hour", title, y_label, day, [bars])

    return [
        chart("stops", "Stops saved by hour", "Stops"),
        chart("money", "Time, fuel and CO2 saved by hour", f"Saving ({currency})"),
        chart("fuel", "Fuel saved by hour", f"Fuel ({system.volume})", system.per_litre),
    ]
