"""Paired runs: the same drivers arrive at the same times, without a control and with one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.vehicles.calibration import Calibrated
from core.vehicles.drivers import Floats
from core.vehicles.lane import MARK_TIME, YELLOW, Programme
from core.vehicles.measures import Tally, Yardstick
from core.vehicles.runs import saturated_record
from core.vehicles.traffic import draw_traffic

_SATURATED_VEHICLES = 400
"""What a replica of a saturated lane serves, about."""


@dataclass(frozen=True)
class Stream:
    """Random numbers that are independent of those of any other seed or path."""

    seed: int
    path: tuple[int, ...] = ()

    def branch(self, *path: int) -> "Stream":
        return Stream(self.seed, (*self.path, *path))

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=self.path))


class Trial:
    """Replicas of an approach's demand, on which controls up to `reach` long can be tried."""

    def __init__(self, model: Calibrated, stream: Stream, replicas: int, reach: float) -> None:
        demand = model.approach.demand or 0.0
        self._traffic = draw_traffic(model, demand, stream.generator(), replicas, reach)
        self._yardstick = Yardstick(model, self._traffic)
        self.without = self.tally(Programme())

    def tally(self, control: Programme) -> Tally:
        return self._yardstick.tally(self._traffic.drive(control))

    def tally_longer_green(self, seconds: float) -> Tally:
        """Without a control, and with each yellow and red beginning so much later."""
        changes = self._traffic.changes.copy()
        changes.reshape(len(changes), -1, 4)[:, :, YELLOW:] += seconds
        retimed = replace(self._traffic, changes=np.maximum.accumulate(changes, axis=1))
        return self._yardstick.tally(retimed.drive(Programme()))


def capacities(
    model: Calibrated, stream: Stream, replicas: int, reach: float, control: Programme
) -> Floats:
    """The flow of each replica of a lane that is always fed."""
    flow = model.saturation_flow
    cycles = min(math.ceil(_SATURATED_VEHICLES / (flow * model.approach.green)), 40)
    record, (start, end) = saturated_record(
        model, flow, stream.generator(), replicas, cycles, control, reach
    )
    served = (record[MARK_TIME] >= start) & (record[MARK_TIME] < end)
    return np.asarray(served.sum(axis=1) / (end - start))
