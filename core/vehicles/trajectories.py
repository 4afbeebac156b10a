"""A few cycles of one replica, for the space-time plot."""

import math
from dataclasses import dataclass

import numpy as np

from core.vehicles import timing
from core.vehicles.calibration import Calibrated
from core.vehicles.comparison import has_queues_to_measure
from core.vehicles.controls import Control
from core.vehicles.drivers import Floats
from core.vehicles.lane import Programme
from core.vehicles.traffic import draw_traffic
from core.vehicles.trial import Stream

_SATURATED_LOAD = 1.5
"""The v/c at which a saturated approach is drawn."""


@dataclass(frozen=True)
class Trajectories:
    """Places and speeds [step, vehicle], NaN off the road. Time 0 is a green's nominal start."""

    times: Floats
    places: Floats
    speeds: Floats
    phases: Floats
    """When each green, yellow and red begins, [cycle, 3]."""


def trajectories(
    model: Calibrated, control: Control | None, cycles: int, seed: int
) -> tuple[Trajectories, Trajectories]:
    """The same traffic without and with the control."""
    from core.vehicles import plain_kernel  # late, as numba takes long to load

    approach, programme = model.approach, timing.programme(model, control)
    demand = approach.demand or 0.0
    if not has_queues_to_measure(model):
        demand = _SATURATED_LOAD * model.capacity
    reach = max(programme.distance, min(approach.length, 2000.0))
    traffic = draw_traffic(model, demand, Stream(seed).generator(), 1, reach)
    first = math.ceil((traffic.start - traffic.lane.entry / approach.speed_limit) / approach.cycle)
    start = first * approach.cycle
    lane = traffic.lane._replace(until=start + cycles * approach.cycle)
    phases = traffic.changes[0].reshape(-1, 4)[first : first + cycles + 1, [0, 2, 3]] - start

    def trace(control: Programme) -> Trajectories:
        history = plain_kernel.trace(traffic.fleet[:, 0], traffic.changes[0], lane, control)
        times = np.arange(history.shape[1]) * lane.step - start
        history = history[:, times >= 0]
        history = history[:, :, ~np.isnan(history[plain_kernel.PLACE]).all(axis=0)]
        places, speeds = history[plain_kernel.PLACE], history[plain_kernel.SPEED]
        return Trajectories(times[times >= 0], places, speeds, phases)

    return trace(Programme()), trace(programme)
