"""A quick estimate of how traffic fares under one plan of offsets."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.offsets.costs import ProfileModel
from core.offsets.street import BACKWARD, FORWARD, ProfileStreet


@dataclass(frozen=True)
class ApproachEstimate:
    """An hour of through traffic at one stop line."""

    signal: int
    """The signal's index in the street."""
    vehicles: float
    delay: float
    """The delay in vehicle-seconds, including the time lost in getting back to speed."""
    stops: float
    """Those who fall below 5 km/h, as in the vehicle model."""
    running_time: float
    """The seconds from the signal before, without delay. It is 0 at the first signal."""
    load: float
    """The demand over the capacity, v/c."""
    queue: float
    """How far the queue reaches back in the mean cycle, in metres."""
    spills_back: bool
    """Whether that queue reaches the signal before. The delay is then understated."""


@dataclass(frozen=True)
class DirectionEstimate:
    """An hour of through traffic in one direction, with its approaches in driving order."""

    approaches: tuple[ApproachEstimate, ...]

    @property
    def delay(self) -> float:
        """The delay at all approaches, in vehicle-seconds."""
        return sum(approach.delay for approach in self.approaches)

    @property
    def stops(self) -> float:
        """The stops at all approaches."""
        return sum(approach.stops for approach in self.approaches)

    @property
    def travel_time(self) -> float:
        """The seconds from reaching the first signal to passing the last, with each mean delay."""
        delays = (line.delay / line.vehicles for line in self.approaches if line.vehicles)
        return sum(delays) + sum(approach.running_time for approach in self.approaches)

    @property
    def stops_per_trip(self) -> float:
        """The stops on a drive along the whole street, with each approach's mean chance of one."""
        return sum(line.stops / line.vehicles for line in self.approaches if line.vehicles)


@dataclass(frozen=True)
class PlanEstimate:
    """An hour on the whole street under one plan. A direction without traffic is None."""

    offsets: tuple[float, ...]
    """The offset of each signal, in seconds."""
    cost: float
    """What the search minimises: the priced delay and stops, weighted by direction, and a penalty
    for queues that nearly fill their link. It ranks plans, and is not a sum of money to report."""
    forward: DirectionEstimate | None
    backward: DirectionEstimate | None

    @property
    def delay(self) -> float:
        """The delay in both directions, in vehicle-seconds."""
        return sum(direction.delay for direction in (self.forward, self.backward) if direction)

    @property
    def stops(self) -> float:
        """The stops in both directions."""
        return sum(direction.stops for direction in (self.forward, self.backward) if direction)


def estimate_plan(street: ProfileStreet, offsets: Sequence[float] | None = None) -> PlanEstimate:
    """Estimate an hour's delay and stops under `offsets`, by default today's.

    The first call in a process loads the compiled kernel, and later ones take about a millisecond.
    """
    model, plan = ProfileModel(street), street.plan(offsets)
    tables = model.tables
    lags = tables.lags(plan[:, None])
    figures, stops = model.figures(lags, model.all_approaches), model.whole_stops(lags)[:, 0]
    delay, _, queue = figures[:, :, 0]
    queue_length = queue * tables.column("queue_spacing") / tables.column("lanes")

    def direction_estimate(direction: int) -> DirectionEstimate | None:
        approaches = tuple(
            ApproachEstimate(
                signal=int(tables.signal[row]),
                vehicles=float(3600 * tables.demand[row]),
                delay=float(delay[row]),
                stops=float(stops[row]),
                running_time=float(tables.running_time[row]),
                load=float(tables.load[row]),
                queue=float(queue_length[row]),
                spills_back=bool(queue[row] > tables.storage[row]),
            )
            for row in model.all_approaches[tables.direction == direction]
        )
        return DirectionEstimate(approaches) if approaches else None

    cost = float(model.costs(figures, model.all_approaches).sum())
    return PlanEstimate(
        tuple(plan.tolist()), cost, direction_estimate(FORWARD), direction_estimate(BACKWARD)
    )
