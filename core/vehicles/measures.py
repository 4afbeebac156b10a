"""From the records of runs to figures per vehicle, without and with a control."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core import estimates
from core.estimates import Estimate
from core.vehicles import drivers as d
from core.vehicles import lane as ln
from core.vehicles.drivers import Floats
from core.vehicles.fuel import CAR, TRUCK, fuel_rate
from core.vehicles.lane import NEVER
from core.vehicles.recovery import recovery
from core.vehicles.runs import Model
from core.vehicles.traffic import Traffic

VEHICLES, THROUGHPUT, STOPS, CAR_DELAY, TRUCK_DELAY, FUEL, CO2 = range(7)
"""The rows of a tally's sums: a count, vehicles a second, a count, s, s, mL and g."""

Weights = Mapping[int, float]
"""A measure, as a weighted sum of those rows."""

DELAY: Weights = {CAR_DELAY: 1, TRUCK_DELAY: 1}
_QUEUE_GROUPS = 8


@dataclass(frozen=True)
class Tally:
    """Sums [row, replica], and the back of the standing queue [replica, cycle] in metres."""

    sums: Floats
    queues: Floats

    @classmethod
    def joined(cls, tallies: Sequence["Tally"]) -> "Tally":
        sums = np.concatenate([tally.sums for tally in tallies], axis=1)
        return cls(sums, np.concatenate([tally.queues for tally in tallies]))

    def per_vehicle(self, weights: Weights, less: "Tally | None" = None) -> Estimate | None:
        """A measure, or its paired difference from that of `less`. None if nobody came."""
        sums = self.sums - less.sums if less else self.sums
        weighted = np.sum([weight * sums[row] for row, weight in weights.items()], axis=0)
        return estimates.ratio(weighted, self.sums[VEHICLES])

    def queue_95(self) -> Estimate:
        metres = np.ceil(self.queues).astype(np.intp)
        groups = [metres[group::_QUEUE_GROUPS].ravel() for group in range(_QUEUE_GROUPS)]
        histogram = [np.bincount(group, minlength=metres.max() + 1) for group in groups]
        return estimates.percentile(np.transpose(histogram), 0.95)


@dataclass(frozen=True)
class PerVehicle:
    """In s, a share of 1, mL and g. All are None where there is no demand to measure."""

    delay: Estimate | None = None
    stopped_share: Estimate | None = None
    fuel: Estimate | None = None
    co2: Estimate | None = None

    @classmethod
    def of(cls, tally: Tally, less: Tally | None = None) -> "PerVehicle":
        measures = (DELAY, {STOPS: 1}, {FUEL: 1}, {CO2: 1})
        return cls(*(tally.per_vehicle(weights, less) for weights in measures))


class Yardstick:
    """Some traffic under a constant green, against which its other runs are measured."""

    def __init__(self, model: Model, traffic: Traffic) -> None:
        self._model, self._traffic = model, traffic
        self._heavy = traffic.fleet[d.HEAVY] > 0
        self._idle = np.where(self._heavy, np.float32(TRUCK.idle), np.float32(CAR.idle))
        self.record = traffic.drive_on_green()
        self._time, self._grams = self._spent(self.record)

    def _spent(self, record: Floats) -> tuple[Floats, Floats]:
        """Each vehicle's time and fuel until it is back at the limit."""
        seconds, grams = recovery(
            record[ln.EXIT_SPEED], self._heavy, self._traffic.lane.speed_limit
        )
        waiting = record[ln.WAITED] * self._idle
        return record[ln.EXIT_TIME] + seconds, record[ln.FUEL] + grams + waiting

    def delays(self, record: Floats) -> Floats:
        return np.asarray(self._spent(record)[0] - self._time)

    def tally(self, record: Floats) -> Tally:
        approach, traffic = self._model.approach, self._traffic
        time, grams = self._spent(record)
        delay, excess = time - self._time, grams - self._grams
        sums = np.zeros((CO2 + 1, len(time)))
        for heavy, engine, delay_row in (False, CAR, CAR_DELAY), (True, TRUCK, TRUCK_DELAY):
            among = traffic.counted & (self._heavy == heavy)
            count = among.sum(axis=1)
            rate = fuel_rate(np.array(approach.speed_limit), np.array(0.0), heavy)
            cruising = count * rate * approach.length / approach.speed_limit
            burnt = cruising + np.where(among, excess, 0).sum(axis=1, dtype=float)
            millilitres = (1 - approach.electric_share) * burnt / engine.grams_a_ml
            sums[VEHICLES] += count
            sums[delay_row] = np.where(among, delay, 0).sum(axis=1, dtype=float)
            sums[FUEL] += millilitres
            sums[CO2] += millilitres * engine.co2_a_ml
        stopped = record[ln.STOP_PLACE] < NEVER
        sums[STOPS] = np.sum(stopped & traffic.counted, axis=1)
        travel = -traffic.lane.entry / (d.FASTEST * approach.speed_limit)
        crossed = record[ln.MARK_TIME] - travel
        served = np.sum((crossed >= traffic.start) & (crossed < traffic.end), axis=1)
        sums[THROUGHPUT] = served / (traffic.end - traffic.start)
        return Tally(sums, self._queues(record, stopped, travel))

    def _queues(self, record: Floats, stopped: Floats, travel: float) -> Floats:
        """The furthest first stop among those due at the line between one yellow and the next."""
        traffic, signal = self._traffic, self._model.signal
        cycles = round((traffic.end - traffic.start) / signal.cycle)
        first = math.floor((traffic.start + travel - signal.yellow_at) / signal.cycle)
        due = (self.record[ln.MARK_TIME] - signal.yellow_at) // signal.cycle - first
        among = stopped & (due >= 0) & (due < cycles)
        back = traffic.fleet[d.SPACING][among] - record[ln.STOP_PLACE][among]
        queues = np.zeros(len(due) * cycles, np.float32)
        np.maximum.at(queues, np.nonzero(among)[0] * cycles + due[among].astype(np.intp), back)
        return queues.reshape(-1, cycles)
