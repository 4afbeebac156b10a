"""What a control changes at one link of a street, measured until it is precise.

The figures without control come from runs of their own, which know nothing of the control, so they
are the same whichever control is tried. The change comes from paired runs, and the figures with
control are the sum of the two.
"""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from core import estimates
from core.estimates import Estimate
from core.vehicles import arrays, timing
from core.vehicles.arrays import TimedControl
from core.vehicles.calibration import calibrate
from core.vehicles.controls import Control
from core.vehicles.drivers import Floats
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import CO2, VEHICLES, PerVehicle, Tally, queue_95
from core.vehicles.presignal import RollingStart, rolling_start, room_for_a_green
from core.vehicles.street import Approach, Calibrated, TimedControls, VehicleStreet, approach_street
from core.vehicles.timing import Showing
from core.vehicles.traffic import (
    PERIOD,
    feeder_length,
    period_cycles,
    saturated_flows,
    saturated_traffic,
)
from core.vehicles.trial import Stream, Trial
from core.work import Work

Block = TypeVar("Block")

MAX_LOAD = 3.0
"""Above this v/c an approach is taken as saturated."""

_MIN_REPLICAS = 8
"""The fewest replicas from which an interval is taken."""
_BLOCK_VEHICLES = 5000
"""About how many vehicles one piece of work holds."""
_MAX_BLOCK_REPLICAS = 64
_SATURATED_VEHICLES = 400
"""About how many vehicles one replica of a saturated approach serves."""
_LEVEL_LEEWAY = 3.0
"""A figure without control may be this many times less precise than a change."""
_DEMAND, _SATURATED = range(2)
"""The two streams of random numbers. A pre-signal's rolling start has the root of the second."""


@dataclass(frozen=True)
class Precision:
    """How precisely the changes are to be measured.

    It has the half-widths to aim at, in s, shares of 1, mL and percent, and the number of blocks of
    about 5,000 vehicles after which to give up.
    """

    delay: float = 0.1
    stopped_share: float = 0.005
    fuel: float = 0.1
    capacity_percent: float = 0.2
    most_blocks: int = 16


@dataclass(frozen=True)
class LaneFigures:
    """What was measured at one link. Flows are vehicles a second on one lane, and queues metres."""

    capacity: Estimate
    throughput: Estimate | None = None
    queue_95: Estimate | None = None
    per_vehicle: PerVehicle = field(default_factory=PerVehicle)


@dataclass(frozen=True)
class Comparison:
    """The figures without a control, with it, and the second minus the first.

    A saturated approach has only its capacities.
    """

    model: Calibrated
    control: Control | None
    without_control: LaneFigures
    with_control: LaneFigures
    capacity_percent: Estimate
    change: PerVehicle
    timetable: tuple[Showing, ...] | None
    lane_hours: float
    """The lane-hours that were simulated at the demand, both without the control and with it."""
    co2_change_by_model: Mapping[FuelModel, float] = field(default_factory=dict)
    """The change of CO2 in g a vehicle by each fuel model, all from the same trajectories."""
    rolling_start: RollingStart | None = None
    """A pre-signal's. What it borrows from the clearance is left out of the capacity."""


class _Run(NamedTuple):
    tally: Tally
    throughput: Floats
    queues: Floats

    @classmethod
    def joined(cls, runs: Sequence["_Run"]) -> "_Run":
        tallies, throughputs, queues = zip(*runs, strict=True)
        return cls(Tally.joined(tallies), np.concatenate(throughputs), np.concatenate(queues))


def has_queues_to_measure(model: Calibrated) -> bool:
    """Whether the demand is known, and low enough to have a delay worth measuring."""
    demand = model.approach.demand
    return demand is not None and demand <= MAX_LOAD * model.capacity


def block_replicas(model: Calibrated) -> int:
    """How many replicas make a piece of work of a few hundredths of a second."""
    demand = model.approach.demand or 0.0
    vehicles = PERIOD * demand * model.approach.lanes * max(demand / model.capacity, 1.0) ** 2
    wanted = math.ceil(_BLOCK_VEHICLES / max(vehicles, 1.0))
    return min(max(wanted, _MIN_REPLICAS), _MAX_BLOCK_REPLICAS)


def _until_precise(
    run: Callable[[int], Block],
    shortfall: Callable[[Sequence[Block]], float],
    max_blocks: int,
    work: Work,
) -> list[Block]:
    """Run blocks until the worst half-width over its aim, `shortfall`, has come down to 1.

    Which blocks are run does not depend on the number of threads.
    """
    blocks: list[Block] = []
    wanted = min(2, max_blocks)
    while wanted > len(blocks):
        stage = work.part(len(blocks) / max_blocks, wanted / max_blocks)
        blocks += stage.map(lambda index, _: run(index), range(len(blocks), wanted))
        wanted = min(2 * math.ceil(len(blocks) * shortfall(blocks) ** 2 / 2), max_blocks)
    work.report(1.0)
    return blocks


def _plus(
    level: Estimate | None, change: Estimate | None, maximum: float = math.inf
) -> Estimate | None:
    """A figure after a change, kept between 0 and `maximum`."""
    if level is None or change is None:
        return level
    total = level.scaled(1, change.value)
    if change.half_width:
        total = estimates.weighted_sum([(1, level), (1, change)])
    value, low, high = np.clip([total.value, total.low, total.high], 0.0, maximum).tolist()
    return Estimate(value, low, high, total.standard_error)


@dataclass(frozen=True)
class MeasuredLink:
    """The link `index` of a street, and how long it is measured: for `hours` lane-hours if they
    are given, and otherwise until the `precision` is reached."""

    street: VehicleStreet
    index: int
    seed: int = 0
    hours: float | None = None
    precision: Precision = field(default_factory=Precision)
    _base_runs: dict[Hashable, tuple[Trial, _Run]] = field(
        default_factory=dict, compare=False, repr=False
    )
    """The runs without control, which all controls that fit on the same road share."""

    @classmethod
    def of_approach(
        cls, model: Calibrated, seed: int, hours: float | None, precision: Precision | None
    ) -> "MeasuredLink":
        """The link that an approach is in its own street."""
        street = approach_street(model)
        return cls(street, street.last, seed, hours, precision or Precision())

    @property
    def model(self) -> Calibrated:
        return self.street.links[self.index].model

    @property
    def _replica_hours(self) -> float:
        cycle = self.street.cycle
        return period_cycles(cycle) * cycle * self.model.approach.lanes / 3600

    def _base_run(self, block: int, replicas: int, reach: float) -> tuple[Trial, _Run]:
        """One block's traffic, with room for a control of this `reach`, and its run without it."""
        reach = reach if self.index == 0 else 0.0  # any later link has the room
        feeder = feeder_length(self.street.links[0].model, reach)
        key = self.street, self.index, self.seed, block, replicas, feeder
        if key in self._base_runs:
            return self._base_runs[key]
        trial = Trial(self.street, Stream(self.seed, (_DEMAND, block)), replicas, reach)
        base = trial, self._run(trial, {})
        if self.hours is None:  # a run of many hours would fill the memory
            self._base_runs[key] = base
        return base

    def _at_demand(
        self,
        run: Callable[[Trial, _Run], Block],
        figures: Callable[[Sequence[Block]], PerVehicle],
        reach: float,
        leeway: float,
        work: Work,
    ) -> list[Block]:
        """Run blocks of replicas until their `figures` are within `leeway` times the precision."""
        size = block_replicas(self.model)

        def block(index: int, replicas: int = size) -> Block:
            return run(*self._base_run(index, replicas, reach))

        def shortfall(blocks: Sequence[Block]) -> float:
            measured = figures(blocks)
            aims = self.precision.delay, self.precision.stopped_share, self.precision.fuel
            pairs = zip((measured.delay, measured.stopped_share, measured.fuel), aims, strict=True)
            return max(figure.half_width / aim / leeway if figure else 0.0 for figure, aim in pairs)

        if self.hours is None:
            return _until_precise(block, shortfall, self.precision.most_blocks, work)
        replicas = max(math.ceil(self.hours / self._replica_hours - 1e-9), _MIN_REPLICAS)
        blocks = math.ceil(replicas / size)
        sizes = [(index, (replicas + index) // blocks) for index in range(blocks)]
        return list(work.map(lambda size, _: block(*size), sizes))

    def _run(self, trial: Trial, controls: TimedControls) -> _Run:
        meter, passages = trial.meter, trial.traffic.drive(controls)
        throughput = meter.throughput(passages, self.index)
        return _Run(meter.tally(passages), throughput, meter.queues(passages, self.index))

    def _capacities(self, block: int, controls: Sequence[TimedControl]) -> list[Floats]:
        """The saturated flows of one block's replicas under each control."""
        model = self.model
        in_a_green = model.saturation_flow * model.approach.effective_green * model.approach.lanes
        cycles = min(math.ceil(_SATURATED_VEHICLES / in_a_green), 40)
        random = Stream(self.seed, (_SATURATED, block)).generator()
        reach = controls[-1].distance
        if controls[-1].kind == arrays.PRESIGNAL:
            reach = room_for_a_green(model, reach)
        traffic = saturated_traffic(model, random, _MIN_REPLICAS, cycles, reach)
        return [saturated_flows(traffic, {0: control}) for control in controls]

    def without_control(self, work: Work) -> LaneFigures:
        """Measure how the link performs without any control."""
        blocks = range(min(4, self.precision.most_blocks))
        flows = work.part(0, 0.3).map(lambda n, _: self._capacities(n, [TimedControl()])[0], blocks)
        capacity = estimates.mean(np.concatenate(list(flows)))
        if not has_queues_to_measure(self.model):
            return LaneFigures(capacity)

        def run(trial: Trial, base: _Run) -> _Run:
            return base._replace(tally=trial.caused_by(self.index, base.tally))

        def levels(runs: Sequence[_Run]) -> PerVehicle:
            return PerVehicle.of(Tally.joined([block.tally for block in runs]))

        pooled = _Run.joined(self._at_demand(run, levels, 0.0, _LEVEL_LEEWAY, work.part(0.3, 1)))
        expected = (self.model.approach.demand or 0.0) * 3600 * self._replica_hours
        throughput = estimates.adjusted_mean(
            pooled.throughput, pooled.tally.sums[VEHICLES, 0] - expected
        )
        return LaneFigures(
            capacity, throughput, queue_95(pooled.queues), PerVehicle.of(pooled.tally)
        )

    def _capacity_percent(self, control: TimedControl, work: Work) -> Estimate:
        def change(blocks: Sequence[list[Floats]]) -> Estimate:
            return estimates.percent_change(*np.concatenate(blocks, axis=1)) or Estimate.exact(0.0)

        blocks = _until_precise(
            lambda index: self._capacities(index, [TimedControl(), control]),
            lambda blocks: change(blocks).half_width / self.precision.capacity_percent,
            self.precision.most_blocks,
            work,
        )
        return change(blocks)

    def compare(
        self, without: LaneFigures, control: Control | None, timed: TimedControl, work: Work
    ) -> Comparison:
        """Set a control, and its timed form, beside the figures of `without_control`."""
        percent, start = self._capacity_percent(timed, work.part(0, 0.3)), None
        if timed.kind == arrays.PRESIGNAL:
            start = rolling_start(self.model, timed, Stream(self.seed, (_SATURATED,)))
            percent = percent.scaled(1, -100 * start.borrowed / self.model.approach.effective_green)
        capacity = without.capacity.scaled(1 + percent.value / 100)
        shown = (
            timing.timetable(timed, self.model.signal.cycle) if timed.kind == arrays.SIGN else None
        )
        capacities_only = Comparison(
            self.model, control, without, LaneFigures(capacity), percent, PerVehicle(), shown, 0.0
        )
        capacities_only = replace(capacities_only, rolling_start=start)
        if not has_queues_to_measure(self.model):
            work.report(1.0)
            return capacities_only

        def run(trial: Trial, before: _Run) -> tuple[_Run, _Run]:
            after = self._run(trial, {self.index: timed})
            return before, after._replace(tally=after.tally.less(before.tally))

        def changes(pairs: Sequence[tuple[_Run, _Run]]) -> PerVehicle:
            return PerVehicle.of(Tally.joined([after.tally for _, after in pairs]), self.index)

        pairs = self._at_demand(run, changes, timed.distance, 1.0, work.part(0.3, 1))
        before, after = map(_Run.joined, zip(*pairs, strict=True))
        change, level = changes(pairs), without.per_vehicle
        longer = queue_95(after.queues).value - queue_95(before.queues).value
        with_control = LaneFigures(
            capacity,
            _plus(without.throughput, estimates.mean(after.throughput - before.throughput)),
            without.queue_95 and without.queue_95.scaled(1, longer),
            PerVehicle(
                _plus(level.delay, change.delay),
                _plus(level.stopped_share, change.stopped_share, 1.0),
                _plus(level.fuel, change.fuel),
                _plus(level.co2, change.co2),
            ),
        )
        by_model = {
            model: after.tally.per_vehicle({row: 1}, self.index) for model, row in CO2.items()
        }
        return replace(
            capacities_only,
            with_control=with_control,
            change=change,
            lane_hours=len(after.queues) * self._replica_hours,
            co2_change_by_model={model: co2.value for model, co2 in by_model.items() if co2},
        )


Site = MeasuredLink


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
    work, model = work or Work(), calibrate(approach)
    link = MeasuredLink.of_approach(model, seed, hours, precision)
    timed = timing.approach_control(model, control) if control else TimedControl()
    return link.compare(link.without_control(work.part(0, 0.4)), control, timed, work.part(0.4, 1))
