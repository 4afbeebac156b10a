"""Moving a corridor's offsets by hand, and a quick estimate of what that changes."""

from collections.abc import Sequence

from core.offsets import estimate_plan
from scenarios import Corridor
from scenarios.to_models.flow_profiles import profile_street
from units.display import percent_text

_ROUGH = (
    "This is a quick estimate from flow profiles. It is less accurate for stops than for delay."
)


def moved(corridor: Corridor, index: int, seconds: float) -> Corridor:
    """Return the corridor with one signal's offset moved, and those of the signals tied to it."""
    group = corridor.tied_group(index)
    offsets = (offset + seconds * (n in group) for n, offset in enumerate(corridor.offsets))
    return corridor.with_offsets(offsets)


def why_fixed(corridor: Corridor, index: int) -> str:
    """Say why a signal cannot be moved, or return "" if it can."""
    locked = [n for n in corridor.tied_group(index) if corridor.signals[n].locked]
    if not locked:
        return ""
    name = corridor.signals[index].name
    if index in locked:
        return f"{name} is locked. Click its padlock to move it. {corridor.signals[index].notes}"
    return f"{name} is tied to {corridor.signals[locked[0]].name}, which is locked."


def _change(before: float, after: float) -> str:
    return percent_text(100 * (after / before - 1), 0) if before > 0 else "–"


class QuickEstimate:
    """Compares an hour on a street with one under today's offsets, by flow profiles."""

    def __init__(self, corridor: Corridor) -> None:
        self.corridor, self._street = corridor, profile_street(corridor)
        self._today = estimate_plan(self._street)

    def text(self, offsets: Sequence[float]) -> str:
        """Return two lines on what these offsets change.

        They have no totals, which would differ from those of the vehicle model.
        """
        before, after = self._today, estimate_plan(self._street, offsets)
        pairs = (before.forward, after.forward), (before.backward, after.backward)
        delays = [
            f"{name} {_change(old.delay, new.delay)}"
            for name, (old, new) in zip(self.corridor.directions, pairs, strict=True)
            if old and new
        ]
        each_way = f" ({', '.join(delays)})" if len(delays) > 1 else ""
        stops, delay = _change(before.stops, after.stops), _change(before.delay, after.delay)
        return f"Against today, stops change by {stops} and delay by {delay}{each_way}.\n{_ROUGH}"
