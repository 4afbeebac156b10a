"""Moving a corridor's offsets by hand, and what that changes: first estimated, then simulated."""

from collections.abc import Sequence

from core.offsets import estimate_plan
from scenarios import Corridor
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import signal_key
from scenarios.studies.corridor.figures import PlanFigures
from scenarios.to_models.flow_profiles import profile_street
from units.display import number_text, percent_text

_ROUGH = (
    "This is a quick estimate from flow profiles. It is less accurate for stops than for delay."
)


def moved(corridor: Corridor, index: int, seconds: float) -> Corridor:
    """Return the corridor with one signal's offset moved, and those of the signals tied to it."""
    group = corridor.tied_group(index)
    offsets = (offset + seconds * (n in group) for n, offset in enumerate(corridor.offsets))
    return corridor.with_offsets(offsets)


def offset_changes(before: Corridor, after: Corridor) -> dict[str, str]:
    """Return the entries that give `before` the offsets of `after`."""
    entries, pairs = after.entries(), enumerate(zip(before.offsets, after.offsets, strict=True))
    keys = (signal_key(index, "offset") for index, (old, new) in pairs if old != new)
    return {key: entries.get(key, "") for key in keys}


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


def _changes_text(
    corridor: Corridor, stops: str, delay: str, delay_by_direction: Sequence[str]
) -> str:
    ways = zip(Direction, delay_by_direction, strict=False)
    parts = [f"{corridor.direction_name(way)} {change}" for way, change in ways]
    each_way = f" ({', '.join(parts)})" if len(parts) > 1 else ""
    return f"Your moves change stops by {stops} and delay by {delay}{each_way}."


def simulated_text(corridor: Corridor, before: PlanFigures, after: PlanFigures) -> str:
    """Return two lines on what the user's moves have changed for the simulated vehicles."""
    delays = [
        _change(before.direction(way).delay.value, after.direction(way).delay.value)
        for way in corridor.travel_directions
    ]
    stops, delay = (before.stops.value, after.stops.value), (before.delay.value, after.delay.value)
    return (
        f"{_changes_text(corridor, _change(*stops), _change(*delay), delays)}\n"
        f"As simulated, an hour has {' → '.join(map(number_text, stops))} stops and "
        f"{' → '.join(number_text(hours, 1) for hours in delay)} vehicle-hours of delay."
    )


class QuickEstimate:
    """Compares an hour on a street with one under its earlier offsets, by flow profiles."""

    def __init__(self, corridor: Corridor, earlier_offsets: Sequence[float]) -> None:
        self.corridor, self._street = corridor, profile_street(corridor)
        self._before = estimate_plan(self._street, earlier_offsets)

    def text(self, offsets: Sequence[float]) -> str:
        """Return two lines on what these offsets change.

        They have no totals, which would differ from those of the vehicle model.
        """
        before, after = self._before, estimate_plan(self._street, offsets)
        pairs = (before.forward, after.forward), (before.backward, after.backward)
        delays = [_change(old.delay, new.delay) for old, new in pairs if old and new]
        stops, delay = _change(before.stops, after.stops), _change(before.delay, after.delay)
        return f"{_changes_text(self.corridor, stops, delay, delays)}\n{_ROUGH}"
