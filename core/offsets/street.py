"""A street of signals on one cycle, as the flow profile model takes it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

FORWARD, BACKWARD = 0, 1
"""The directions, as indices. Forward traffic drives towards rising positions."""


@dataclass(frozen=True)
class ProfileApproach:
    """The through traffic of one direction at one signal, in metres, seconds and vehicles."""

    start: float
    """The effective green starts this long after the signal's offset."""
    green: float
    """The effective green, under its released name. Read it as `effective_green`."""
    demand: float
    """Vehicles a second on all lanes together."""
    saturation_flow: float
    """Vehicles a second of effective green on one lane."""
    speed_limit: float
    """The speed on the road that leads to this stop line."""
    lanes: int = 1
    through_share: float = 1.0
    """The share of the demand that came straight through the signal before, if that one carried
    so many. The rest turns in during that signal's red."""
    green_varies: float = 0.0
    """Each green starts up to this much early or late, and ends as usual."""
    queue_spacing: float = 7.3
    """The length of lane that a queued vehicle takes. The default is a car's, from NGSIM."""
    delay_price: float = 1.0
    """What one second of one vehicle's delay costs, including the fuel for idling."""
    stop_price: float = 0.0
    """What one stop costs beyond its delay, in the same currency: mainly its fuel."""

    @property
    def effective_green(self) -> float:
        """The effective green. One as long as the signal's own cycle never ends."""
        return self.green


@dataclass(frozen=True)
class ProfileSignal:
    """A signal with today's offset. A direction without traffic has no approach."""

    position: float
    offset: float
    forward: ProfileApproach | None
    backward: ProfileApproach | None = None
    repeats: int = 1
    """How many times the signal runs through its phases in the street's cycle."""
    locked: bool = False
    """The search leaves this offset, and those that are tied to it, as they are."""
    tied_to: int | None = None
    """The index of a signal with which this one moves, as on a shared controller."""


@dataclass(frozen=True)
class ProfileStreet:
    """Signals in the order of rising position, on a common cycle in seconds."""

    cycle: float
    signals: tuple[ProfileSignal, ...]
    weights: tuple[float, float] = (1.0, 1.0)
    """How much the forward and the backward direction's delay and stops count in a plan's cost."""

    def route(self, direction: int) -> list[tuple[int, ProfileApproach]]:
        """List one direction's approaches in driving order, each with its signal's index."""
        approaches = [
            signal.forward if direction == FORWARD else signal.backward for signal in self.signals
        ]
        route = [(index, approach) for index, approach in enumerate(approaches) if approach]
        return route if direction == FORWARD else route[::-1]

    def plan(self, offsets: Sequence[float] | None = None) -> NDArray[np.float64]:
        """Return the given offsets as an array, or today's if none are given."""
        if offsets is None:
            offsets = [signal.offset for signal in self.signals]
        if len(offsets) != len(self.signals):
            raise ValueError(f"{len(self.signals)} signals cannot take {len(offsets)} offsets.")
        return np.array(offsets, dtype=float)
