"""Paired runs: the same drivers arrive at the same times, without a change and with it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from core.vehicles.arrays import ALL_FUEL, NO_FUEL
from core.vehicles.drivers import Floats
from core.vehicles.measures import DELAY, STOPS, Meter, Tally
from core.vehicles.street import SignalTimes, TimedControls, VehicleStreet
from core.vehicles.traffic import PERIOD, draw_traffic

_BASELINE_VEHICLES = 3000
"""So many vehicles give a link's `delay_on_green` to about a tenth of a second."""
_MAX_BASELINE_REPLICAS = 64


@dataclass(frozen=True)
class Stream:
    """Random numbers that are independent of those of any other seed or path."""

    seed: int
    path: tuple[int, ...] = ()

    def branch(self, *path: int) -> "Stream":
        """An independent stream below this one."""
        return Stream(self.seed, (*self.path, *path))

    def generator(self) -> np.random.Generator:
        """A generator that starts from the stream's beginning."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=self.path))


class Trial:
    """Replicas of a street's traffic, on which controls and signal times can be tried.

    `reach` is the length of the longest control that will be tried on the first link. Of the fuel,
    the tallies mean something only for the first so many `fuel_models`.
    """

    def __init__(
        self,
        street: VehicleStreet,
        stream: Stream,
        replicas: int,
        reach: float = 0.0,
        fuel_models: int = ALL_FUEL,
    ) -> None:
        traffic = draw_traffic(street, stream.generator(), replicas, reach)
        self.traffic = replace(traffic, fuel_models=fuel_models)
        self.meter = Meter(self.traffic)
        self._on_green: dict[int, Tally] = {}

    @cached_property
    def without(self) -> Tally:
        """The tally of the street as it is, without any control."""
        return self.tally({})

    def tally(self, controls: TimedControls) -> Tally:
        """The tally with these controls."""
        return self.meter.tally(self.traffic.drive(controls))

    def drive_with_signal(self, link: int, signal: SignalTimes) -> Floats:
        """The passages without control, if one link's signal were timed otherwise."""
        return replace(self.traffic, street=self.traffic.street.with_signal(link, signal)).drive({})

    def drive_on_green(self, link: int) -> Floats:
        """The passages if one link's signal stayed green: the baseline of that signal's delay."""
        return self.drive_with_signal(link, SignalTimes(self.traffic.links["cycle"][link]))

    def caused_by(self, link: int, tally: Tally) -> Tally:
        """What one link's signal costs in a run: its own stops, and the delay and fuel beyond
        those under a constant green. The fuel of cruising that link is included."""
        if link not in self._on_green:
            self._on_green[link] = self.meter.tally(self.drive_on_green(link))
        sums = tally.less(self._on_green[link]).sums.sum(1, keepdims=True)
        sums += self.meter.cruising().only(link).sums
        sums[: STOPS + 1] = tally.only(link).sums[: STOPS + 1]
        return Tally(sums)


@lru_cache(maxsize=512)
def _delay_on_green(street: VehicleStreet, index: int, reach: float) -> float:
    flow = max(street.links[index].flow, 1 / PERIOD)
    replicas = min(math.ceil(_BASELINE_VEHICLES / (PERIOD * flow)), _MAX_BASELINE_REPLICAS)
    trial = Trial(street, Stream(0), max(replicas, 2), reach, NO_FUEL)
    delay = trial.without.only(index).per_vehicle(DELAY)
    return delay.value if delay else 0.0


def delay_on_green(street: VehicleStreet, index: int, reach: float = 0.0) -> float:
    """Return the seconds that a vehicle would lose on a link if its signal stayed green.

    They are lost behind slower drivers, and are no part of the signal's delay. As for an approach
    by itself, only the signal before shapes the platoons, so the figure is the same at any offsets.
    `reach` is that of the street's `Trial`.
    """
    first = max(index - 1, 0)
    part = street.part(first, index + 1)  # The next link says where this one ends.
    part = VehicleStreet(tuple(replace(link, green_start=0.0) for link in part.links))
    for later in range(index - first, len(part.links)):
        part = part.with_signal(later, SignalTimes(part.links[later].model.signal.cycle))
    return _delay_on_green(part, index - first, reach)
