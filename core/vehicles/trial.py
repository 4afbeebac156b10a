"""Paired runs: the same drivers arrive at the same times, without a change and with it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.vehicles.drivers import Floats
from core.vehicles.measures import STOPS, Meter, Tally
from core.vehicles.signals import SignalTimes
from core.vehicles.street import TimedControls, VehicleStreet
from core.vehicles.traffic import draw_traffic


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

    `reach` is the length of the longest control that will be tried on the first link.
    """

    def __init__(
        self, street: VehicleStreet, stream: Stream, replicas: int, reach: float = 0.0
    ) -> None:
        self.traffic = draw_traffic(street, stream.generator(), replicas, reach)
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

    def caused_by(self, link: int, passages: Floats) -> Tally:
        """What one link's signal costs in a run: its own stops, and the delay and fuel beyond
        those under a constant green. The fuel of cruising that link is included."""
        if link not in self._on_green:
            self._on_green[link] = self.meter.tally(self.drive_on_green(link))
        tally = self.meter.tally(passages)
        sums = tally.less(self._on_green[link]).sums.sum(1, keepdims=True)
        sums += self.meter.cruising().only(link).sums
        sums[: STOPS + 1] = tally.only(link).sums[: STOPS + 1]
        return Tally(sums)
