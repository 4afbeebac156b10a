"""All that the flow profile model knows of a street before it is given offsets.

The approaches are numbered in driving order, first the forward ones and then the backward ones.
The cycle is cut into bins of about a second. Each approach has its own clock, which starts when its
effective green ends, so the offsets decide only the lag from one approach's clock to the next.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.offsets.street import BACKWARD, FORWARD, ProfileStreet

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indices = NDArray[np.intp]

ACCELERATION = 1.15
"""The mean rate of starting and of stopping in m/s², from the Chicago GPS traces of NREL."""
DISCHARGE_SPEED = 7.1
"""The speed in m/s at which the fourth car of a queue crosses the line, from NGSIM."""
ANALYSIS_PERIOD = 900.0
"""The seconds for which the demand lasts, as in the Highway Capacity Manual (HCM)."""

_SPEED_SPREAD = 0.1
"""The standard deviation of desired speeds as a share of the limit, as in the vehicle model."""
_STOPPED_SPEED = 5 / 3.6
"""A vehicle under this speed in m/s has stopped, as in the vehicle model."""
_FOLLOWING_HEADWAY = 3.0
"""A driver who is fewer seconds than this behind another is taken to follow."""
_LOST_IN_MERGING = 0.1
"""The share of one lane's saturation flow that is lost where a lane ends. The vehicle model loses
0 to 0.2 for as long as the merge keeps moving."""
_TURNING_LOAD = 0.7
"""Traffic turns in at no more than this share of the saturation flow, as in the vehicle model."""

# A green that varies evenly over a range is stood for by three greens: the points and weights of
# Gauss and Legendre's rule. The mean green comes first.
_GREEN_CHANGES = np.array([0.0, -(0.6**0.5), 0.6**0.5])
_GREEN_CHANCES = np.array([8, 5, 5]) / 18


class KernelTables(NamedTuple):
    """What the kernel reads. Arrays are by approach, flows by the bin and times in bins."""

    capacity: Singles
    """[approach, green, bin]: the vehicles that can cross, for each of the three greens."""
    red_left: Singles
    """[approach, green, bin]: the time until the green starts."""
    chances: Singles
    """[approach, green]: how often each green comes. Only the first does if it does not vary."""
    other_arrivals: Singles
    """[approach, bin]: traffic that turns in or comes at random, on the previous one's clock."""
    carried_on: Singles
    """The share of the previous approach's departures that arrives here as a platoon."""
    merge_capacity: Singles
    """The vehicles that can pass where a lane ends on the way here, or 0 if none ends."""
    smoothing: Singles
    """Robertson's factor F of platoon dispersion."""
    headway: Singles
    """The time between two vehicles that leave the queue, over all lanes."""
    full_stop: Singles
    """The shortest wait that counts as a whole stop."""
    start_loss: Indices
    """The time that a queued vehicle loses beyond the line in getting back to speed."""


def _overflow_delay(load: Floats, capacity: Floats, upstream_load: Floats) -> Floats:
    """The HCM's incremental delay in seconds a vehicle, from chance and from excess demand."""
    # A busy signal upstream evens out the number that arrives in a cycle (the HCM's factor I).
    filtering = 1 - 0.91 * np.minimum(upstream_load, 1) ** 2.68
    chance = 4 * filtering * load / (capacity * ANALYSIS_PERIOD)
    return np.asarray(ANALYSIS_PERIOD / 4 * (load - 1 + np.sqrt((load - 1) ** 2 + chance)))


def _running_time(length: Floats, speed: Floats, lane_flow: Floats) -> Floats:
    """The time to drive a link, which is longer in dense traffic."""
    density = np.minimum(3600 * lane_flow / (52.8 * speed / 0.44704), 0.9)
    proximity = 2 / (1 + (1 - density) ** 0.21)  # the HCM's factor, which takes veh/h and mph
    # A driver who follows closely keeps to the lower of two desired speeds. The lower of two normal
    # numbers lies 1/√π of their standard deviation under their mean.
    following = 1 - np.exp(-lane_flow * _FOLLOWING_HEADWAY)
    return np.asarray(length / speed * proximity / (1 - following * _SPEED_SPREAD / np.pi**0.5))


def _green_profiles(
    greens: Floats, period: Floats, bins: int, step: float
) -> tuple[Floats, Floats]:
    """For greens [approach, green]: the share of each bin that is green, and the red left in it."""
    greens, period = greens[:, :, None], period[:, None, None]
    turns, phase = np.divmod(np.arange(bins + 1) * step, period)
    green_so_far = turns * greens + np.maximum(phase - (period - greens), 0)
    red_left = np.maximum(period - greens - (phase[:, :, :-1] + step / 2) % period, 0)
    return np.clip(np.diff(green_so_far) / step, 0, 1), red_left


class StreetTables:
    """A street's approaches as arrays, in metres, seconds and vehicles a second."""

    def __init__(self, street: ProfileStreet) -> None:
        forward, backward = street.route(FORWARD), street.route(BACKWARD)
        self.street = street
        self.bins = max(round(street.cycle), 1)
        self.step = street.cycle / self.bins
        self.signal = np.array([index for index, _ in forward + backward], dtype=np.intp)
        self.direction = np.repeat([FORWARD, BACKWARD], [len(forward), len(backward)])
        self.is_entry = np.diff(self.direction, prepend=-1) != 0
        """Whether the approach is the first of its direction, where traffic comes at random."""
        self.previous = np.arange(len(self.signal)) - ~self.is_entry
        self._approaches = [approach for _, approach in forward + backward]

        signals = [street.signals[index] for index in self.signal]
        position = np.array([signal.position for signal in signals], dtype=float)
        length = np.abs(position - position[self.previous])
        lanes, speed = self.column("lanes"), self.column("speed_limit")
        self.demand = self.column("demand")
        self.period = street.cycle / np.array([signal.repeats for signal in signals])
        self.effective_green = np.minimum(self.column("effective_green"), self.period)
        self.green_end = self.column("start") + self.effective_green
        self.has_red = self.effective_green < self.period
        self.saturation_flow = lanes * self.column("saturation_flow")
        self.capacity = self.saturation_flow * self.effective_green / self.period
        self.load = self.demand / self.capacity
        self.storage = np.where(
            self.is_entry, np.inf, lanes * length / self.column("queue_spacing")
        )
        """The vehicles that can queue between the stop line and the signal before."""

        self.served = np.minimum(self.demand, self.capacity)
        through = np.minimum(self.column("through_share") * self.demand, self.served[self.previous])
        self.through = np.where(self.is_entry, 0.0, through)
        metered = np.where(self.has_red, self.load, 0)[self.previous] * (self.through > 0)
        overflow = _overflow_delay(self.load, self.capacity, metered)
        self.overflow_delay = np.where(self.has_red | (self.load > 1), overflow, 0.0)
        self.overflow_share = np.minimum(self.overflow_delay / self.period, 1)
        """The share of the vehicles that have to wait for a later green."""

        # A profile repeats only if all of it can pass the end of a lane.
        loses_a_lane = lanes < lanes[self.previous]
        merging = np.maximum(self.saturation_flow * (1 - _LOST_IN_MERGING / lanes), self.served)
        self._merge_capacity = np.where(loses_a_lane, merging, 0.0)

        # Traffic is as dense as its platoon, which left in the green of the signal before. Past
        # the end of a lane it is packed tight, and has to get back to speed once more.
        platoon_flow = self.through * (self.period / self.effective_green)[self.previous]
        flow = np.where(loses_a_lane, merging, np.maximum(platoon_flow, self.demand))
        self.start_loss = np.maximum(speed - DISCHARGE_SPEED, 0) ** 2 / (2 * ACCELERATION * speed)
        self.running_time = _running_time(length, speed, flow / lanes)
        self.running_time += np.where(loses_a_lane, self.start_loss, 0.0)

        # The HCM's platoon dispersion: the front of a platoon arrives after `lead_time`, and the
        # rest trails off geometrically, so that the mean vehicle takes the running time.
        self._smoothing = 1 / (1.315 + 0.138 * self.running_time / self.step)
        self.lead_time = self.running_time - (1 / self._smoothing - 1) * self.step
        self.kernel_tables = self._kernel_tables()

    def column(self, field: str) -> Floats:
        """Collect one field of `ProfileApproach` from every approach."""
        return np.array([getattr(approach, field) for approach in self._approaches], dtype=float)

    def lags(self, plans: Floats) -> Floats:
        """Turn offsets [signal, plan] into the lags [approach, plan] that the kernel takes.

        What leaves the previous stop line in bin 0 of its clock starts to arrive in bin `lag` of
        this approach's clock.
        """
        clock = plans[self.signal] + self.green_end[:, None]
        lags = (clock[self.previous] - clock + self.lead_time[:, None]) / self.step
        return np.asarray(lags % self.bins)

    def tables_for_whole_stops(self) -> KernelTables:
        """The kernel's tables, changed to count only drivers who fall below walking pace.

        The usual ones count part of a stop for a driver who only slows, since that burns fuel too.
        Slowing by Δv and speeding up again loses Δv² / (a v) seconds, of which `start_loss` is lost
        beyond the line. The wait that takes is spread over ± 20 %, as drivers' speeds differ.
        """
        speed, usual = self.column("speed_limit"), self.kernel_tables
        loss = np.maximum(speed - _STOPPED_SPEED, _STOPPED_SPEED) ** 2 / (ACCELERATION * speed)
        wait = (loss - self.start_loss) / self.step
        return usual._replace(
            red_left=_singles(usual.red_left - 0.8 * wait[:, None, None]),
            full_stop=_singles(0.4 * wait),
        )

    def _kernel_tables(self) -> KernelTables:
        varies = np.minimum(self.column("green_varies"), self.period - self.effective_green)
        varies = np.minimum(varies, self.effective_green)
        greens = self.effective_green[:, None] + varies[:, None] * _GREEN_CHANGES
        chances = np.where(varies[:, None] > 0, _GREEN_CHANCES, [1.0, 0.0, 0.0])
        is_green, red_left = _green_profiles(greens, self.period, self.bins, self.step)
        start_loss = np.rint(self.start_loss / self.step).astype(np.intp) % self.bins

        # Traffic turns in evenly over the previous signal's red, or at any time if it has none,
        # and loses as much time in speeding up as a vehicle from the queue. If that red is too
        # short for so many, they begin during the green before it.
        red = 1 - np.einsum("ag,agb->ab", chances, is_green)
        red = np.where(self.has_red[:, None], red, 1.0)[self.previous]
        period = self.period[self.previous]
        needed = period * (self.demand - self.through) / (_TURNING_LOAD * self.saturation_flow)
        early = np.clip(needed - period * red.mean(axis=1), 0, self.effective_green[self.previous])
        before_red, _ = _green_profiles(early[:, None], period, self.bins, self.step)
        may_turn = np.minimum(red + before_red[:, 0], 1)
        shifted = (np.arange(self.bins) - start_loss[self.previous, None]) % self.bins
        turning = np.take_along_axis(may_turn, shifted, axis=1) + 1e-9
        turning[self.is_entry] = 1.0
        turning /= turning.mean(axis=1, keepdims=True)

        # A profile repeats only if the green can serve it, so it holds no more than the capacity,
        # and the excess is in the overflow delay. Those who wait for a later green gain nothing
        # from the offset, so their share of the arrivals is spread over the cycle.
        timed = self.served / np.maximum(self.demand, 1e-12) * (1 - self.overflow_share)
        others = (timed * (self.demand - self.through))[:, None] * turning
        others += (self.served * self.overflow_share)[:, None]
        carried_on = timed * self.through / np.maximum(self.served[self.previous], 1e-12)
        braking_loss = self.column("speed_limit") / (2 * ACCELERATION)
        return KernelTables(
            capacity=_singles(is_green * self.saturation_flow[:, None, None] * self.step),
            red_left=_singles(red_left / self.step),
            chances=_singles(chances),
            other_arrivals=_singles(others * self.step),
            carried_on=_singles(carried_on),
            merge_capacity=_singles(self._merge_capacity * self.step),
            smoothing=_singles(self._smoothing),
            headway=_singles(1 / (self.saturation_flow * self.step)),
            full_stop=_singles(braking_loss / self.step),
            start_loss=start_loss,
        )


def _singles(values: Floats) -> Singles:
    return np.ascontiguousarray(values, dtype=np.float32)
