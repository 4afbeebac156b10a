"""The paper's figures, with theory over simulation."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

from core.lattice.paper.reproduction import Reproduction
from core.lattice.paper.sweep import FigureKind, SweepResult, SweptMeasure
from ctasep_gui.plots.chart import SERIES_INKS, SERIES_SYMBOLS, Chart, Ink, Layer, Map, Series
from ctasep_gui.plots.space_time_charts import trajectory_chart


def _lines(result: SweepResult) -> Iterator[Layer]:
    experiment = result.experiment
    looks = cycle(zip(SERIES_INKS, SERIES_SYMBOLS, strict=True))
    for (series, estimates), (ink, symbol) in zip(result.estimates.items(), looks, strict=False):
        label = f"{experiment.series.label} = {str(series).strip('()')}"
        joined = experiment.measure is SweptMeasure.GAIN
        points = Series.of(label, ink, list(experiment.x.values), estimates, joined)
        yield replace(points, symbol=symbol, size=6)


def _map(result: SweepResult) -> Map:
    experiment = result.experiment
    cells = [
        (x, series, estimate.value)
        for series, estimates in result.estimates.items()
        for x, estimate in zip(experiment.x.values, estimates, strict=True)
    ]
    x, y, values = zip(*cells, strict=True)
    reach = max(map(abs, values))
    scale = (-reach if experiment.measure is SweptMeasure.GAIN else 0, reach)
    return Map(experiment.measure.value, x, y, values, scale)


def _optimum(result: SweepResult) -> Series:
    series = list(result.estimates)
    peaks = [result.peak(name) for name in series]
    low, high = ([peak.near[end] for peak in peaks] for end in (0, 1))
    return Series("Simulation", Ink.BLUE, series, [peak.x for peak in peaks], low, high, size=6)


def _fundamental(result: SweepResult) -> Series:
    def flat(rows: dict[Any, list[Any]]) -> list[Any]:
        return [point for row in rows.values() for point in row]

    densities, flows = flat(result.bulk_densities), flat(result.estimates)
    return Series.of("Simulation", Ink.BLUE, densities, flows, line=False)


def result_chart(result: SweepResult) -> Chart:
    """Chart one of the paper's experiments, with the theory as dashed lines."""
    experiment = result.experiment
    x, series, measure = experiment.x.label, experiment.series.label, experiment.measure.value
    layers: list[Layer]
    if experiment.view is FigureKind.MAP:
        layers, labels = [_map(result)], (x, series)
    elif experiment.view is FigureKind.OPTIMUM:
        layers, labels = [_optimum(result)], (series, f"Best {x}")
    elif experiment.view is FigureKind.FUNDAMENTAL:
        layers, labels = [_fundamental(result)], ("Bulk density ρ", measure)
    else:
        layers, labels = list(_lines(result)), (x, measure)
    inks = {FigureKind.LINES: SERIES_INKS, FigureKind.MAP: [Ink.RED]}.get(
        experiment.view, SERIES_INKS[1:]
    )
    layers += [
        Series(f"Theory: {line.label}", ink, list(line.x), line.y, dashed=True, symbol=None)
        for line, ink in zip(experiment.theory, cycle(inks))
    ]
    caption = f"{result.unsettled} of the runs did not settle." if result.unsettled else ""
    zero = () if experiment.view is FigureKind.MAP else (0,)
    return Chart(experiment.name, experiment.title, *labels, layers, caption, y_includes=zero)


def paper_charts(reproduction: Reproduction) -> list[Chart]:
    """Chart all of the paper's figures, ending with its space-time plots."""
    charts = [result_chart(result) for result in reproduction.results]
    for road in reproduction.space_time:
        p = road.parameters.slow_probability
        charts.append(trajectory_chart(f"space-time-p{p:g}", f"Space-time, p = {p:g}", road))
    return charts
