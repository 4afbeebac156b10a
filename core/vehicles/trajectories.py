"""A few cycles of one replica, for space-time plots."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.vehicles import arrays, timing
from core.vehicles.comparison import has_queues_to_measure
from core.vehicles.controls import Control
from core.vehicles.drivers import Floats
from core.vehicles.street import Calibrated, TimedControls, VehicleStreet, approach_street
from core.vehicles.traffic import Traffic, draw_traffic, saturated_traffic
from core.vehicles.trial import Stream

_LONGEST_DRAWN_APPROACH = 2000.0  # m


@dataclass(frozen=True)
class Trajectories:
    """Where each vehicle is, and how fast, as arrays [step, vehicle] that are NaN off the road.

    Times are in s from the start of one of the street's cycles. Places are in metres along the
    street with its last stop line at 0, so an approach is negative.
    """

    times: Floats
    places: Floats
    speeds: Floats
    lanes: Floats
    """Each vehicle's lane, counted from 0 at the kerb."""
    lines: Floats
    """The place of each signal's stop line."""
    signal_phases: tuple[Floats, ...]
    """For each signal, when each green, yellow and red begins, [cycle, 3]. The first green begins
    at or before time 0. It is empty for a signal that stays green."""

    @property
    def phases(self) -> Floats:
        """The `signal_phases` of the last signal, which is an approach's own."""
        return self.signal_phases[-1]


def _phases(traffic: Traffic, link: int, start: float) -> Floats:
    street_link = traffic.street.links[link]
    if street_link.model.signal.is_always_green:
        return np.zeros((0, 3))
    cycle = street_link.model.signal.cycle
    first = math.floor((start - street_link.green_start % cycle) / cycle + 1e-9) + 1
    last = math.ceil((traffic.until - street_link.green_start % cycle) / cycle - 1e-9) + 1
    phases = traffic.changes[0, link].reshape(-1, 4)[first : last + 1]
    return np.asarray(phases[:, [arrays.GREEN, arrays.YELLOW, arrays.RED]] - start)


def _trace(traffic: Traffic, controls: TimedControls, start: float, seconds: float) -> Trajectories:
    from core.vehicles import fast_kernel  # late, as numba takes long to load

    traffic, step = replace(traffic, until=start + seconds), traffic.step
    ticks = np.arange(math.ceil(start / step), math.ceil(traffic.until / step) + 1)
    _, history = fast_kernel.trace(traffic.kernel_input(controls), len(ticks))
    history = history[:, :, ~np.isnan(history[arrays.PLACE]).all(axis=0)]
    return Trajectories(
        ticks * step - start,
        history[arrays.PLACE],
        history[arrays.SPEED],
        history[arrays.LANE],
        traffic.links["line"],
        tuple(_phases(traffic, link, start) for link in range(len(traffic.links))),
    )


def _steady_traffic(
    street: VehicleStreet, cycles: int, seed: int, reach: float
) -> tuple[Traffic, float]:
    """Traffic that fills the whole street for so many cycles, and when those begin."""
    probe = draw_traffic(street, Stream(seed).generator(), 1, reach, street.cycle)
    last = probe.links[-1]
    filled = probe.lags[-1] + (last["line"] - last["entrance"]) / last["speed_limit"]
    waiting = math.ceil(filled / street.cycle)
    seconds = (waiting + cycles) * street.cycle
    traffic = draw_traffic(street, Stream(seed).generator(), 1, reach, seconds)
    return traffic, traffic.start + waiting * street.cycle


def street_trajectories(
    street: VehicleStreet, controls: TimedControls, cycles: int, seed: int, reach: float
) -> Trajectories:
    """So many cycles of a street's traffic, from `reach` metres or more before its first line."""
    traffic, start = _steady_traffic(street, cycles, seed, reach)
    return _trace(traffic, controls, start, cycles * street.cycle)


def trajectories(
    model: Calibrated, control: Control | None, cycles: int, seed: int
) -> tuple[Trajectories, Trajectories]:
    """The same traffic on an approach without and with the control. A saturated approach is drawn
    once its queue has filled the road."""
    reach = max(
        control.distance if control else 0, min(model.approach.length, _LONGEST_DRAWN_APPROACH)
    )
    if has_queues_to_measure(model):
        traffic, start = _steady_traffic(approach_street(model), cycles, seed, reach)
    else:
        traffic = saturated_traffic(model, Stream(seed).generator(), 1, cycles, reach, full=True)
        start = traffic.start
    controls = {traffic.street.last: timing.approach_control(model, control)} if control else {}
    seconds = cycles * model.approach.cycle
    return _trace(traffic, {}, start, seconds), _trace(traffic, controls, start, seconds)
