"""The charts of a controller's log: the coordination diagram, and the day's volumes."""

import numpy as np

from ctasep_gui.plots.chart import HOUR_OF_THE_DAY, Chart, Ink, Layer, Series, Strokes
from ctasep_gui.plots.count_chart import flow_chart
from scenarios.importers.logs.approach import MeasuredApproach
from scenarios.importers.logs.spans import DAY, Spans, moment

_HOUR = 3600
_MANY_ARRIVALS = 4000


def coordination_chart(approach: MeasuredApproach, title: str = "Arrivals and greens") -> Chart:
    """Each arrival by its time of day and its second of the cycle, on the day with most greens.

    As in the Purdue coordination diagram, a cycle runs from the end of one green to the next's.
    """
    records, period = approach.records, approach.period
    starts, ends, begun = (
        records.greens.starts[1:],
        records.greens.ends[1:],
        records.greens.ends[:-1],
    )
    days, is_shown = begun // DAY, period.contain(Spans(begun, ends))
    day = int(np.bincount(days[is_shown].astype(int), minlength=1).argmax())
    is_shown &= days == day
    cycles = Spans(begun, ends)[is_shown]
    left, right = (cycles.starts - day * DAY) / _HOUR, (cycles.ends - day * DAY) / _HOUR
    green_at = starts[is_shown] - cycles.starts
    layers: list[Layer] = [
        Strokes("Green", Ink.GREEN, np.column_stack([left, green_at, right, cycles.lengths])),
        Strokes(
            "Start of green", Ink.GREEN, np.column_stack([left, green_at, right, green_at]), 1.5
        ),
        Strokes(
            "End of green",
            Ink.RED,
            np.column_stack([left, cycles.lengths, right, cycles.lengths]),
            1.5,
        ),
    ]
    if len(times := records.arrivals.times[cycles.hold(records.arrivals.times)]):
        hours = (times - day * DAY) / _HOUR
        seconds = times - cycles.starts[np.searchsorted(cycles.starts, times, "right") - 1]
        size = 2 if len(times) < _MANY_ARRIVALS else 1
        layers.append(
            Series(
                "Arrival at the line",
                Ink.TEXT,
                hours.tolist(),
                seconds.tolist(),
                line=False,
                size=size,
            )
        )
    first, last = float(left.min(initial=24)), float(right.max(initial=0))
    top = 1.1 * float(np.percentile(cycles.lengths, 85)) if len(cycles) else 1.0
    return Chart(
        "coordination",
        f"{title}, {moment(day * DAY):%A %Y-%m-%d}",
        HOUR_OF_THE_DAY,
        "Since the last green (s)",
        layers,
        view=((first, last), (0, top)),
        x_ticks=3 if last - first > 12 else 1 if last - first > 3 else 0.25,
    )


def volume_chart(approach: MeasuredApproach) -> Chart:
    """The flow in each quarter of an hour, as the mean of the chosen days."""
    return flow_chart(approach.quarter_hourly_veh_h, "Volume through the day")
