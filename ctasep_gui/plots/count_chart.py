"""The chart of a counted day."""

from collections.abc import Sequence
from itertools import groupby

from ctasep_gui.plots.chart import HOUR_OF_THE_DAY, Chart, Ink, Series
from scenarios import CountSeries
from scenarios.importers.counts.series import quarter_flows


def count_chart(series: CountSeries) -> Chart:
    """The `flow_chart` of a series, under its name."""
    title = series.name if len(series.name) <= 90 else f"{series.name[:35]}…{series.name[-54:]}"
    return flow_chart(quarter_flows(series), title)


def flow_chart(flows: Sequence[float | None], title: str) -> Chart:
    """A step for each quarter of an hour. The line breaks at a gap."""
    layers = []
    for is_counted, stretch in groupby(range(len(flows)), lambda at: flows[at] is not None):
        if is_counted:
            quarters = list(stretch)
            x = [edge / 4 for quarter in quarters for edge in (quarter, quarter + 1)]
            y = [flows[quarter] or 0 for quarter in quarters for _ in range(2)]
            layers.append(Series("", Ink.BLUE, x, y, [0.0] * len(y), y, symbol=None))
    top = 1.08 * max([1, *filter(None, flows)])
    return Chart(
        "counts",
        title,
        HOUR_OF_THE_DAY,
        "Flow (veh/h)",
        layers,
        view=((0, 24), (0, top)),
        x_ticks=3,
    )
