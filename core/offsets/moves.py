"""The ways in which a street's offsets may be changed, given its locks and ties."""

import numpy as np
from numpy.typing import NDArray

from core.offsets.street import ProfileStreet
from core.offsets.tables import Floats, Indices

Mask = NDArray[np.bool_]


def _leaders(street: ProfileStreet) -> Indices:
    """For each signal, the first of all those with which it is tied, directly or through others."""
    leader = np.arange(len(street.signals))
    for index, signal in enumerate(street.signals):
        if signal.tied_to is not None:
            first, second = sorted((leader[index], leader[signal.tied_to]))
            leader[leader == second] = first
    return leader


class Moves:
    """The sets of signals that the search shifts together, and the offsets that they can take.

    If nothing is locked, the first signal is held, since shifting all signals changes nothing.
    """

    def __init__(self, street: ProfileStreet) -> None:
        self.today = street.plan()
        self.leader = _leaders(street)
        locked = [index for index, signal in enumerate(street.signals) if signal.locked] or [0]
        self.held = np.isin(self.leader, self.leader[locked])
        repeats = np.array([signal.repeats for signal in street.signals])
        shared = [np.gcd.reduce(repeats[self.leader == leader]) for leader in self.leader]
        self.period = street.cycle / np.array(shared)
        """For each signal, the shift after which it and those tied to it are as before."""
        self._after_leader = self.today - self.today[self.leader]
        self._signal_cycle = street.cycle / repeats
        self.masks = self._masks()
        """[move, signal]: whether the move shifts the signal."""

    def settable(self, plans: Floats) -> Floats:
        """Round offsets [signal, plan] to whole seconds of the cycle, keeping locks and ties.

        A tied signal keeps its exact distance from its leader, even if that is not whole.
        """
        period = self.period[:, None]
        leading = np.rint(plans[self.leader] % period)
        leading[leading >= period] = 0
        offsets = (leading + self._after_leader[:, None]) % self._signal_cycle[:, None]
        return np.where(self.held[:, None], self.today[:, None], offsets)

    def across(self, signal: int) -> Mask | None:
        """The move that changes the offset from this signal to the next, and the fewest others."""
        changes = np.diff(self.masks, axis=1)
        fitting = np.flatnonzero(changes[:, signal])
        return self.masks[fitting[changes[fitting].sum(axis=1).argmin()]] if len(fitting) else None

    def _masks(self) -> Mask:
        """Single signals, tails that reach to an end or to a held signal, and all that are free."""
        count = len(self.today)
        stops = [-1, *np.flatnonzero(self.held).tolist(), count]
        spans = set()
        for index in range(count):
            spans.add((index, index + 1))
            spans.add((index, min(stop for stop in stops if stop >= index)))
            spans.add((max(stop for stop in stops if stop <= index) + 1, index + 1))
        held_together = len(set(self.leader[self.held])) == 1
        masks = {tuple(~self.held)}
        for start, end in spans:
            mask = np.isin(self.leader, self.leader[start:end])
            if held_together and (mask & self.held).any():
                mask = ~mask  # Shifting all the others back comes to the same.
            masks.add(tuple(mask & ~self.held))
        return np.array(sorted(mask for mask in masks if any(mask)), dtype=bool).reshape(-1, count)
