"""Through bands: when a driver at the speed limit meets green at every signal of the street."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.offsets.street import ProfileStreet

Interval = tuple[float, float]


@dataclass(frozen=True)
class Band:
    """The widest through band of one direction. It comes again in every cycle."""

    width: float
    """Its width in seconds: 0 if nobody gets through, and the cycle if no signal is ever red."""
    positions: tuple[float, ...]
    """The stop lines in driving order, in metres."""
    times: tuple[float, ...]
    """When the front of the band passes each stop line, in seconds on the offsets' clock. The
    first time lies within the first cycle, and the others rise from there."""

    @property
    def start(self) -> float:
        """When the band opens at its first signal, in seconds of the cycle."""
        return self.times[0]


def _overlaps(intervals: list[Interval], greens: list[Interval]) -> list[Interval]:
    pairs = ((max(a, c), min(b, d)) for a, b in intervals for c, d in greens)
    return [(start, end) for start, end in pairs if end > start]


def through_band(
    street: ProfileStreet, direction: int, offsets: Sequence[float] | None = None
) -> Band | None:
    """Find the band of one direction, `FORWARD` or `BACKWARD`, under `offsets` or else today's.

    A band lies within the mean effective greens and ignores queues. A direction without traffic
    has None.
    """
    route, plan = street.route(direction), street.plan(offsets).tolist()
    if not route:
        return None
    positions = [street.signals[index].position for index, _ in route]
    drives = [0.0]
    for (_, approach), here, before in zip(route[1:], positions[1:], positions, strict=False):
        drives.append(drives[-1] + abs(here - before) / approach.speed_limit)

    # Keep the times of leaving the first signal that meet each green. Two cycles are followed, so
    # that a band across the end of the cycle is found in one piece.
    departures = [(0.0, 2 * street.cycle)]
    for (index, approach), drive in zip(route, drives, strict=True):
        repeats = street.signals[index].repeats
        period = street.cycle / repeats
        if approach.effective_green < period:
            first = (plan[index] + approach.start - drive) % period
            starts = [first + turn * period for turn in range(-1, 2 * repeats)]
            departures = _overlaps(
                departures, [(at, at + approach.effective_green) for at in starts]
            )
    start, end = max(departures, key=lambda span: span[1] - span[0], default=(0.0, 0.0))
    times = tuple(start % street.cycle + drive for drive in drives)
    return Band(min(end - start, street.cycle), tuple(positions), times)
