"""The values of an imported approach, where Synchro and SUMO need the same rule.

An importer gives a scenario its values by dotted key, as quantities, numbers and flags. None stands
for a value that is left blank.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from units import Quantity, quantity

ApproachValues = dict[str, Any]

MAX_NAME_LENGTH = 200
NEGLIGIBLE_DRIVE_SECONDS = 1.0
"""A road's changing speed limits are allowed for if they change its travel time by this much."""
LONGEST_STUB_METRES = 300
"""A speed limit that holds for longer before the line is the road's, whatever lies upstream."""

_MAX_REPEATS = 4
_ROUNDING_SECONDS = 0.05  # files give a cycle to a tenth of a second


def rounded(number: float | None, symbol: str, digits: int = 1) -> Quantity | None:
    """The number as a quantity with no more digits than a planner would type."""
    return None if number is None else quantity(round(number, digits) + 0.0, symbol)


def length_at_line(pieces: Sequence[tuple[float, float]]) -> float:
    """How far back from the line a value stays as it is there.

    `pieces` are a road's values, such as speed limits, each with its length, from the line back.
    """
    return sum(length for _, length in takewhile(lambda piece: piece[0] == pieces[0][0], pieces))


def prevailing(pieces: Iterable[tuple[float, float]]) -> float:
    """The value that holds for the longest part of a road, of values each with its length."""
    lengths: defaultdict[float, float] = defaultdict(float)
    for value, length in pieces:
        lengths[value] += length
    return max(lengths, key=lengths.__getitem__)


class Repeats(NamedTuple):
    """How often each of two neighbouring signals runs in the longer of their cycles."""

    signal: int
    upstream: int

    def notes(self) -> list[str]:
        """A sentence for the scenario's notes, if either signal runs more than once."""
        if self.upstream > 1:
            return [f"That signal runs {self.upstream} times in each cycle of this one."]
        if self.signal > 1:
            return [f"This signal runs {self.signal} times in each cycle of that one."]
        return []


def repeats_between(cycle: float, upstream_cycle: float) -> Repeats | None:
    """How often signals with these cycles (s) repeat, or None if they drift against each other.

    They keep in step if one cycle is a whole multiple of the other.
    """
    short, long = sorted((cycle, upstream_cycle))
    count = round(long / short)
    if count > _MAX_REPEATS or abs(long / count - short) > _ROUNDING_SECONDS + 1e-9:
        return None
    return Repeats(count, 1) if cycle < upstream_cycle else Repeats(1, count)


def upstream_values(
    green: float, offset: float, share: float | None, repeats: Repeats, same_controller: bool
) -> ApproachValues:
    """The values for the signal before, from its green and offset (s) and its through share."""
    return {
        "signal.repeats": repeats.signal if repeats.signal > 1 else None,
        "upstream.repeats": repeats.upstream if repeats.upstream > 1 else None,
        "upstream.green": rounded(max(green, 1), "s"),
        "upstream.offset": rounded(offset, "s"),
        "upstream.through_share": None if share is None else rounded(100 * share, "%", 0),
        "upstream.same_controller": same_controller or None,
    }
