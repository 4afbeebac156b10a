"""The sweep behind each of the paper's figures: one measure against x, for a few series."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from core.estimates import Estimate, percent_change
from core.lattice.measures import Measures
from core.lattice.parameters import Parameters
from core.lattice.simulation import simulate
from core.work import Work


class SweptMeasure(Enum):
    """What an experiment measures. The value is the label of its axis."""

    GAIN = "Gain a (%)"
    FLOW = "Flow Q"
    DENSITY = "Density ρ"


class FigureKind(Enum):
    """How an experiment's result is drawn."""

    LINES = auto()
    """The measure against x, with a line for each series."""
    MAP = auto()
    """The measure as a colour, with x on one axis and the series on the other."""
    OPTIMUM = auto()
    """The best x against the series. The theory's lines are functions of the series too."""
    FUNDAMENTAL = auto()
    """The fundamental diagram: the measure against the bulk density."""


class SweepAxis(NamedTuple):
    """A parameter that an experiment varies, and the values that it takes."""

    label: str
    values: Sequence[Any]


class TheoryLine(NamedTuple):
    """A closed-form result, to be drawn beside the simulated points."""

    label: str
    x: Sequence[float]
    y: Sequence[float]


@dataclass(frozen=True)
class Experiment:
    """One of the paper's figures: what is varied, what is measured and how it is drawn."""

    name: str
    title: str
    x: SweepAxis
    series: SweepAxis
    model: Callable[[Any, Any], Parameters]
    """Gives the lattice's parameters for one value of x and one of the series."""
    measure: SweptMeasure = SweptMeasure.GAIN
    view: FigureKind = FigureKind.LINES
    theory: Sequence[TheoryLine] = ()
    cycles: int = 200_000
    """The cycles measured for each point, unless the paper's full length is asked for."""


class Peak(NamedTuple):
    """The x at which a series is highest, with the estimate there."""

    x: float
    estimate: Estimate
    tied: tuple[float, float]
    """The lowest and highest x whose intervals overlap the best one's."""
    near: tuple[float, float]
    """The lowest and highest x that keep 95 % of the best value."""


@dataclass(frozen=True)
class SweepResult:
    """What an experiment measured at every point."""

    experiment: Experiment
    estimates: dict[Any, list[Estimate]]
    """For each series, one estimate for each x."""
    bulk_densities: dict[Any, list[float]]
    unsettled: int
    """The number of points whose warm-up did not settle."""

    def at(self, series: Any, x: float) -> Estimate:
        """Return the estimate at one of the experiment's own values of x."""
        return self.estimates[series][list(self.experiment.x.values).index(x)]

    def peak(self, series: Any) -> Peak:
        """Find the best x of one series, and the range of those that do about as well."""
        points = list(zip(self.experiment.x.values, self.estimates[series], strict=True))
        x, best = max(points, key=lambda point: point[1].value)
        tied = [at for at, estimate in points if estimate.high >= best.low]
        near = [x, *(at for at, estimate in points if estimate.value >= 0.95 * best.value)]
        return Peak(x, best, (min(tied), max(tied)), (min(near), max(near)))


def sweep(experiment: Experiment, cycles: int, seed: int, work: Work) -> SweepResult:
    """Simulate every point of an experiment for `cycles` cycles. Equal roads are run once."""
    detail = experiment.view is FigureKind.FUNDAMENTAL
    models = {
        series: [experiment.model(x, series).simplified() for x in experiment.x.values]
        for series in experiment.series.values
    }
    needed = [model for row in models.values() for model in row]
    if experiment.measure is SweptMeasure.GAIN:
        needed += [model.without_control() for model in needed]
    needed = list(dict.fromkeys(needed))

    def run(model: Parameters, share: Work) -> Measures:
        return simulate(model, cycles, seed=seed, detail=detail, work=share)

    runs = dict(zip(needed, work.map(run, needed), strict=True))

    def estimate(model: Parameters) -> Estimate:
        if experiment.measure is SweptMeasure.GAIN:
            without = runs[model.without_control()]
            gain = percent_change(without.group_flows, runs[model].group_flows)
            assert gain is not None, "every experiment has a flow without control"
            return gain
        return runs[model].flow if experiment.measure is SweptMeasure.FLOW else runs[model].density

    def bulk_densities(row: list[Parameters]) -> list[float]:
        details = (runs[model].detail for model in row)
        return [detail.bulk_density.value for detail in details if detail and detail.bulk_density]

    return SweepResult(
        experiment,
        {series: [estimate(model) for model in row] for series, row in models.items()},
        {series: bulk_densities(row) for series, row in models.items()},
        sum(not run.settled for run in runs.values()),
    )
