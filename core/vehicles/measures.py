"""From the passages of a run to the stops, delay and fuel of each link.

A passage costs its time and fuel on the road, plus what the vehicle must still spend to regain the
limit at its end, less the same at its start. A stop is thus charged in full to its own signal.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core import estimates
from core.estimates import Estimate
from core.vehicles.arrays import NEVER
from core.vehicles.drivers import FASTEST, Floats
from core.vehicles.fuel import DIESEL_CO2, PETROL_CO2, FuelModel, fuel_rates
from core.vehicles.recovery import recovery_rows, recovery_table
from core.vehicles.traffic import Traffic

VEHICLES, STOPS, CAR_DELAY, TRUCK_DELAY = range(4)
FUEL = {model: 4 + index for index, model in enumerate(FuelModel)}
CO2 = {model: 7 + index for index, model in enumerate(FuelModel)}
"""The rows of a tally: two counts, two sums of seconds, and by each fuel model mL and g."""
_ROWS = 10
_FUEL_ROWS = slice(4, 7)
_CO2_ROWS = slice(7, 10)

Weights = Mapping[int, float]
"""A *measure*, such as delay or money, given as the weight of each row of a tally."""

DELAY: Weights = {CAR_DELAY: 1, TRUCK_DELAY: 1}
_QUEUE_GROUPS = 8
"""The interval of a queue's percentile comes from so many groups of replicas."""
_NEAR_THE_TAPER = 25.0
"""A queue that ends within so many metres of a lane's end has reached it."""


@dataclass(frozen=True)
class Tally:
    """What the measured vehicles of a run cost beyond cruising, summed as [row, link, replica]."""

    sums: Floats

    @classmethod
    def joined(cls, tallies: Sequence["Tally"]) -> "Tally":
        """One tally with the replicas of all."""
        return cls(np.concatenate([tally.sums for tally in tallies], axis=-1))

    def less(self, other: "Tally") -> "Tally":
        """The difference from another run of the same vehicles, whose number stays."""
        sums = self.sums - other.sums
        sums[VEHICLES] = self.sums[VEHICLES]
        return Tally(sums)

    def scaled(self, share: float) -> "Tally":
        """A share of what the same vehicles cost or save."""
        sums = share * self.sums
        sums[VEHICLES] = self.sums[VEHICLES]
        return Tally(sums)

    def weighted(self, weights: Weights) -> Floats:
        """A measure's sums, [link, replica]."""
        return np.asarray(sum(weight * self.sums[row] for row, weight in weights.items()))

    def per_vehicle(self, weights: Weights, link: int = -1) -> Estimate | None:
        """A measure over the whole street, for each vehicle of one link. None if none came."""
        return estimates.ratio(self.weighted(weights).sum(axis=0), self.sums[VEHICLES, link])

    def only(self, link: int) -> "Tally":
        """The tally of one link."""
        return Tally(self.sums[:, [link]])


@dataclass(frozen=True)
class PerVehicle:
    """A vehicle's mean delay in s, chance of a stop, fuel in mL and CO2 in g, by CIRCLES.

    All are None where no vehicle came.
    """

    delay: Estimate | None = None
    stopped_share: Estimate | None = None
    fuel: Estimate | None = None
    co2: Estimate | None = None

    @classmethod
    def of(cls, tally: Tally, link: int = -1) -> "PerVehicle":
        """Divide the whole street's tally among the vehicles of one link."""
        measures = DELAY, {STOPS: 1}, {FUEL[FuelModel.CIRCLES]: 1}, {CO2[FuelModel.CIRCLES]: 1}
        return cls(*(tally.per_vehicle(weights, link) for weights in measures))


def queue_95(queues: Floats) -> Estimate:
    """The 95th percentile of queues [replica, cycle], in whole metres."""
    metres = np.ceil(queues).astype(np.intp)
    count = min(_QUEUE_GROUPS, len(metres))
    groups = [metres[group::count].ravel() for group in range(count)]
    histogram = [np.bincount(group, minlength=metres.max() + 1) for group in groups]
    return estimates.percentile(np.transpose(histogram), 0.95)


class Meter:
    """Measures the runs of one `Traffic`, whose passages are the same in each."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic, links, fleet = traffic, traffic.links, traffic.fleet
        counts = np.diff(traffic.first_vehicles, axis=1)
        replicas, entrances = np.divmod(
            np.repeat(np.arange(counts.size), counts.ravel()), len(links)
        )
        self.vehicle = np.repeat(np.arange(len(fleet)), fleet["last_link"] - entrances + 1)
        """For each passage, the index of its vehicle. `link` and `replica` are alike."""
        links_driven = np.arange(len(self.vehicle)) - fleet["first_passage"][self.vehicle]
        self.link, self.replica = entrances[self.vehicle] + links_driven, replicas[self.vehicle]
        self._is_through = links_driven > 0
        self._is_heavy = fleet["is_heavy"][self.vehicle]
        self._counted = np.flatnonzero(traffic.counted[self.vehicle])
        self._starts = np.where(
            self._is_through, links["end"][self.link - 1], links["entrance"][self.link]
        )
        self._recovery = np.concatenate(list(map(recovery_table, links["speed_limit"].tolist())))
        self._idling = np.array(
            [fuel_rates(0.0, 0.0, heavy) for heavy in (False, True)], np.float32
        )
        self._cruising = self._cruising_costs()

    def _cruising_costs(self) -> Floats:
        """What each passage would cost at its driver's desired speed, as in `costs`."""
        links = self._traffic.links
        shares = self._traffic.fleet["desired_share"][self.vehicle]
        seconds = (
            (links["end"][self.link] - self._starts) / links["speed_limit"][self.link] / shares
        )
        steps = np.linspace(2 - FASTEST, FASTEST, 101)
        speeds = links["speed_limit"][:, None] * steps
        rates = np.stack([fuel_rates(speeds, 0 * speeds, heavy) for heavy in (False, True)], axis=1)
        rates = np.concatenate([np.ones_like(rates[:1]), rates]).reshape(1 + len(FuelModel), -1).T
        nearest = np.rint((shares - steps[0]) / (steps[1] - steps[0])).astype(np.intp)
        rows = (self._is_heavy * len(links) + self.link) * len(steps) + nearest
        return np.asarray(rates.astype(np.float32)[rows] * seconds.astype(np.float32)[:, None])

    def costs(self, passages: Floats, which: Floats) -> Floats:
        """Return what each passage cost beyond cruising, as [passage, column].

        The columns are the seconds, and then the mL by each fuel model.
        """
        chosen, link, is_heavy = passages.take(which), self.link[which], self._is_heavy[which]
        assert np.all(chosen["end_time"] < NEVER), "a measured vehicle never left the road"
        limit = self._traffic.links["speed_limit"].astype(np.float32)[link]
        tables = link * (len(self._recovery) // len(self._traffic.links))
        costs = self._recovery.take(tables + recovery_rows(chosen["end_speed"], is_heavy, limit), 0)
        costs -= self._recovery.take(
            tables + recovery_rows(chosen["start_speed"], is_heavy, limit), 0
        )
        costs -= self._cruising.take(which, 0)
        costs[:, 0] += chosen["end_time"] - chosen["start_time"]
        for index, model in enumerate(FuelModel):
            costs[:, 1 + index] += (
                chosen[model] + chosen["waited"] * self._idling[:, index][is_heavy]
            )
        return np.asarray(costs)

    def _sums(self, which: Floats, costs: Floats, stopped: Floats) -> Floats:
        traffic = self._traffic
        shape = 2, len(traffic.links), traffic.replicas
        groups = (self._is_heavy[which] * shape[1] + self.link[which]) * shape[2]
        groups += self.replica[which]
        vehicles, stops, delay, *fuel = (
            np.bincount(groups, values, math.prod(shape)).reshape(shape)
            for values in (None, stopped, *costs.T)
        )
        burning = [[1 - link.model.approach.electric_share] for link in traffic.street.links]
        petrol, diesel = np.stack(fuel, axis=1) * burning
        sums = np.empty((_ROWS, *shape[1:]))
        sums[VEHICLES], sums[STOPS] = vehicles.sum(axis=0), stops.sum(axis=0)
        sums[CAR_DELAY], sums[TRUCK_DELAY] = delay
        sums[_FUEL_ROWS] = petrol + diesel
        sums[_CO2_ROWS] = PETROL_CO2 * petrol + DIESEL_CO2 * diesel
        return sums

    def tally(self, passages: Floats, through_only: bool = False) -> Tally:
        """The tally of a run. With `through_only`, it leaves out those who have just turned in."""
        which = self._counted
        if through_only:
            which = which[self._is_through[which] | (self.link[which] == 0)]
        stopped = passages["stop_place"][which] < NEVER
        return Tally(self._sums(which, self.costs(passages, which), stopped))

    def cruising(self) -> Tally:
        """The fuel of driving each link's own length at the limit, which `tally` leaves out."""
        approaches = [link.model.approach for link in self._traffic.street.links]
        costs = np.zeros((2, len(approaches), 1 + len(FuelModel)))
        for is_heavy, index in np.ndindex(costs.shape[:2]):
            limit, length = approaches[index].speed_limit, approaches[index].length
            costs[is_heavy, index, 1:] = fuel_rates(limit, 0.0, bool(is_heavy)) * length / limit
        which = self._counted
        by_passage = costs[self._is_heavy[which], self.link[which]]
        return Tally(self._sums(which, by_passage, np.zeros(len(which))))

    def period_at_line(self, link: int) -> float:
        """When the measured period begins at a link's stop line, for the fastest driver."""
        traffic, road = self._traffic, self._traffic.links[link]
        driving = (road["line"] - road["entrance"]) / (FASTEST * road["speed_limit"])
        return float(traffic.start + traffic.lags[link] + driving)

    def throughput(self, passages: Floats, link: int) -> Floats:
        """The vehicles a second that cross a link's line in one lane, for each replica."""
        traffic = self._traffic
        crossed = passages["crossing_time"] - self.period_at_line(link)
        span = traffic.end - traffic.start
        served = self.replica[(self.link == link) & (crossed >= 0) & (crossed < span)]
        return np.bincount(served, None, traffic.replicas) / (
            span * int(traffic.links["lanes"][link])
        )

    def queues(self, passages: Floats, link: int) -> Floats:
        """Return a link's queues in metres, as [replica, cycle].

        A queue reaches back to the farthest place at which a vehicle first stopped, among those
        that were due at the line between one yellow and the next.
        """
        traffic, road = self._traffic, self._traffic.links[link]
        signal = traffic.street.links[link].model.signal
        yellow = road["green_start"] + min(signal.yellow_at, signal.cycle)
        cycles = round((traffic.end - traffic.start) / signal.cycle)
        first = math.floor((self.period_at_line(link) - yellow) / signal.cycle)
        which = np.flatnonzero((self.link == link) & (passages["stop_place"] < NEVER))
        driving = (road["line"] - self._starts[which]) / road["speed_limit"]
        due = (passages["start_time"][which] + driving - yellow) // signal.cycle - first
        is_measured = (due >= 0) & (due < cycles)
        which, due = which[is_measured], due[is_measured].astype(np.intp)
        spacing = traffic.fleet["spacing"][self.vehicle[which]]
        queues, groups = np.zeros(traffic.replicas * cycles), self.replica[which] * cycles + due
        back = road["line"] - passages["stop_place"][which] + spacing
        if link > 0 and road["lanes"] < traffic.links["lanes"][link - 1]:
            # A stop where a lane ends is part of the queue only if the queue has come that far.
            taper = road["line"] - road["taper"]
            np.maximum.at(queues, groups[back < taper], back[back < taper])
            back = np.where(queues[groups] > taper - _NEAR_THE_TAPER, back, 0)
        np.maximum.at(queues, groups, back)
        return queues.reshape(-1, cycles)
