"""A quick estimate of how traffic fares under one plan of offsets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.offsets.street import BACKWARD, FORWARD, ProfileStreet
from core.offsets.tables import Floats, Indices, StreetTables

SAFE_STORAGE = 0.8
"""The share of a link that the mean queue may fill at no cost. Some cycles' queues are longer."""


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


class ProfileModel:
    """Evaluates plans on one street. It remembers one plan's profiles, so it serves one thread."""

    def __init__(self, street: ProfileStreet) -> None:
        from core.offsets.kernel import follow_profiles  # numba takes long to import

        self._follow_profiles = follow_profiles
        self.tables = tables = StreetTables(street)
        self.all_approaches = np.arange(len(tables.signal))
        self._departures = np.zeros((len(tables.signal), tables.bins), np.float32)

        # The kernel's figures for a cycle become an hour's by `scale * figure + base`. Vehicles
        # beyond the capacity are not in the profiles, and fare like those that are.
        hourly = 3600 * tables.demand
        scale = 3600 / street.cycle * np.maximum(tables.load, 1)
        self._scale = np.array(
            [scale * tables.step, scale * (1 - tables.overflow_share), np.ones_like(scale)]
        )[:, :, None]
        overflow_queue = tables.overflow_delay * tables.capacity
        self._base = np.array(
            [hourly * tables.overflow_delay, hourly * tables.overflow_share, overflow_queue]
        )[:, :, None]

        # A vehicle for which the link has no room blocks the signal before, and so costs somebody
        # a cycle. This counts in full whichever direction is favoured.
        weight, delay_price = (
            np.array(street.weights)[tables.direction],
            tables.column("delay_price"),
        )
        blocking_price = 3600 * delay_price * max(street.weights)
        prices = [weight * delay_price, weight * tables.column("stop_price"), blocking_price]
        self._prices = np.array(prices)[:, :, None]

    def figures(self, lags: Floats, approaches: Indices, remember: bool = False) -> Floats:
        """Return an hour's delay in vehicle-seconds, its stops, and the mean queue in vehicles.

        The array is [figure, approach, plan]. The approaches that are not asked for are taken to
        discharge as in the last plan that was evaluated with `remember`.
        """
        figures = self._follow_profiles(
            self.tables.kernel_tables, approaches, lags, self._departures, remember
        )
        figures *= self._scale[:, approaches]
        figures += self._base[:, approaches]
        figures[0] += figures[1] * self.tables.start_loss[approaches, None]
        return figures

    def whole_stops(self, lags: Floats) -> Floats:
        """Return an hour's stops [approach, plan], without the drivers who only slow down."""
        tables = self.tables.tables_for_whole_stops()
        figures = self._follow_profiles(tables, self.all_approaches, lags, self._departures, False)
        return np.asarray(figures[1] * self._scale[1] + self._base[1])

    def costs(self, figures: Floats, approaches: Indices) -> Floats:
        """Price the `figures` of some approaches, which gives an hour's cost [approach, plan]."""
        prices = self._prices[:, approaches]
        excess = np.maximum(figures[2] - SAFE_STORAGE * self.tables.storage[approaches, None], 0)
        return np.asarray(prices[0] * figures[0] + prices[1] * figures[1] + prices[2] * excess)

    def total_costs(self, plans: Floats) -> Floats:
        """Return the hour's cost of each plan, given as offsets [signal, plan]."""
        figures = self.figures(self.tables.lags(plans), self.all_approaches)
        return np.asarray(self.costs(figures, self.all_approaches).sum(axis=0))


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
