"""What a control changes on an approach, measured until it is precise."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from core import estimates
from core.estimates import Estimate
from core.vehicles import timing
from core.vehicles.approach import Approach
from core.vehicles.calibration import Calibrated, calibrate
from core.vehicles.controls import Control, Sign
from core.vehicles.lane import Programme
from core.vehicles.measures import THROUGHPUT, VEHICLES, PerVehicle, Tally
from core.vehicles.timing import Showing
from core.vehicles.traffic import PERIOD, period_cycles
from core.vehicles.trial import Stream, Trial, capacities
from core.work import Work

Block = TypeVar("Block")

MOST_LOAD = 3.0
"""Above this v/c an approach is taken as saturated."""

_FEWEST_REPLICAS = 8
_BLOCK_VEHICLES, _MOST_BLOCK_REPLICAS = 5000, 64
_DEMAND, _SATURATED = range(2)


@dataclass(frozen=True)
class Precision:
    """The half-widths of the changes' intervals to aim at, and the work after which to give up."""

    delay: float = 0.1
    stopped_share: float = 0.005
    fuel: float = 0.1
    capacity_percent: float = 0.2
    most_blocks: int = 16


@dataclass(frozen=True)
class Figures:
    """Of one lane. Flows are vehicles a second, and the queue is in metres."""

    capacity: Estimate
    throughput: Estimate | None = None
    queue_95: Estimate | None = None
    per_vehicle: PerVehicle = field(default_factory=PerVehicle)


@dataclass(frozen=True)
class Comparison:
    """Changes are with less without. A saturated approach has only its capacities."""

    model: Calibrated
    control: Control | None
    without_control: Figures
    with_control: Figures
    capacity_percent: Estimate
    change: PerVehicle
    timetable: tuple[Showing, ...] | None
    lane_hours: float
    """Measured at the demand without the control, and as many with it."""


def has_queues_to_measure(model: Calibrated) -> bool:
    demand = model.approach.demand
    return demand is not None and demand <= MOST_LOAD * model.capacity


def block_replicas(model: Calibrated) -> int:
    """How many replicas make a piece of work of a few hundredths of a second."""
    demand = model.approach.demand or 0.0
    vehicles = PERIOD * demand * max(demand / model.capacity, 1.0) ** 2
    wanted = math.ceil(_BLOCK_VEHICLES / max(vehicles, 1.0))
    return min(max(wanted, _FEWEST_REPLICAS), _MOST_BLOCK_REPLICAS)


def _until_precise(
    run: Callable[[int], Block],
    shortfall: Callable[[Sequence[Block]], float],
    most_blocks: int,
    work: Work,
) -> list[Block]:
    """Blocks until the worst half-width is the aim's. Which ones does not depend on the threads."""
    blocks: list[Block] = []
    wanted = min(2, most_blocks)
    while wanted > len(blocks):
        stage = work.part(len(blocks) / most_blocks, wanted / most_blocks)
        blocks += stage.map(lambda index, _: run(index), range(len(blocks), wanted))
        wanted = min(2 * math.ceil(len(blocks) * shortfall(blocks) ** 2 / 2), most_blocks)
    work.report(1.0)
    return blocks


def _joined(pairs: Sequence[tuple[Tally, Tally]]) -> tuple[Tally, Tally]:
    return Tally.joined([pair[0] for pair in pairs]), Tally.joined([pair[1] for pair in pairs])


def _at_demand(
    model: Calibrated,
    control: Programme,
    stream: Stream,
    hours: float | None,
    precision: Precision,
    work: Work,
) -> tuple[Tally, Tally]:
    def run(index: int, replicas: int = block_replicas(model)) -> tuple[Tally, Tally]:
        trial = Trial(model, stream.branch(index), replicas, control.distance)
        return trial.without, trial.tally(control)

    def shortfall(pairs: Sequence[tuple[Tally, Tally]]) -> float:
        before, after = _joined(pairs)
        change = PerVehicle.of(after, before)
        aims = (
            (change.delay, precision.delay),
            (change.stopped_share, precision.stopped_share),
            (change.fuel, precision.fuel),
        )
        return max(figure.half_width / aim if figure else 0.0 for figure, aim in aims)

    if hours is None:
        return _joined(_until_precise(run, shortfall, precision.most_blocks, work))
    replicas = max(math.ceil(hours / _replica_hours(model)), _FEWEST_REPLICAS)
    blocks = math.ceil(replicas / block_replicas(model))
    sizes = [(index, (replicas + index) // blocks) for index in range(blocks)]
    return _joined(list(work.map(lambda block, _: run(*block), sizes)))


def _replica_hours(model: Calibrated) -> float:
    return period_cycles(model.approach.cycle) * model.approach.cycle / 3600


def _when_saturated(
    model: Calibrated, control: Programme, stream: Stream, precision: Precision, work: Work
) -> tuple[Estimate, Estimate, Estimate]:
    """The capacity without and with the control, and its change in percent."""

    def run(index: int) -> list[estimates.Values]:
        own, reach = stream.branch(index), control.distance
        return [capacities(model, own, _FEWEST_REPLICAS, reach, p) for p in (Programme(), control)]

    def change(blocks: Sequence[list[estimates.Values]]) -> Estimate:
        return estimates.percent_change(*np.concatenate(blocks, axis=1)) or Estimate.exact(0.0)

    def shortfall(blocks: Sequence[list[estimates.Values]]) -> float:
        return change(blocks).half_width / precision.capacity_percent

    blocks = _until_precise(run, shortfall, precision.most_blocks, work)
    before, after = np.concatenate(blocks, axis=1)
    return estimates.mean(before), estimates.mean(after), change(blocks)


def _figures(model: Calibrated, capacity: Estimate, tally: Tally | None) -> Figures:
    if tally is None:
        return Figures(capacity)
    expected = (model.approach.demand or 0.0) * 3600 * _replica_hours(model)
    throughput = estimates.adjusted_mean(tally.sums[THROUGHPUT], tally.sums[VEHICLES] - expected)
    return Figures(capacity, throughput, tally.queue_95(), PerVehicle.of(tally))


def compare(
    approach: Approach,
    control: Control | None,
    *,
    seed: int = 0,
    hours: float | None = None,
    precision: Precision | None = None,
    work: Work | None = None,
) -> Comparison:
    """Run an approach without and with a control: for `hours` lane-hours each, or until precise.

    Raises CalibrationError if the model cannot represent the approach.
    """
    work, precision = work or Work(), precision or Precision()
    stream, model = Stream(seed), calibrate(approach)
    programme = timing.programme(model, control)
    tallies = None
    if has_queues_to_measure(model):
        own = stream.branch(_DEMAND)
        tallies = _at_demand(model, programme, own, hours, precision, work.part(0, 0.7))
    before, after, percent = _when_saturated(
        model, programme, stream.branch(_SATURATED), precision, work.part(0.7, 1)
    )
    return Comparison(
        model,
        control,
        _figures(model, before, tallies and tallies[0]),
        _figures(model, after, tallies and tallies[1]),
        percent,
        PerVehicle.of(tallies[1], tallies[0]) if tallies else PerVehicle(),
        timing.timetable(programme, approach.cycle) if isinstance(control, Sign) else None,
        len(tallies[0].queues) * _replica_hours(model) if tallies else 0.0,
    )
