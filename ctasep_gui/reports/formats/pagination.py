"""Where pages end. The breaks are chosen together, so that no one page is left half empty."""

import math
from collections.abc import Sequence
from typing import NamedTuple

# What a break costs, beside the square of the share that a page leaves empty.
KEEP = 10.0  # after a heading
SPLIT = 0.06  # inside a table or a paragraph
BETWEEN = 0.01  # between two blocks
WELCOME = 0.0  # before a heading
WANTED = -0.3  # where the document asks for one
_LAST_PAGE_SPARE = 0.4  # the share of the last page that may stay empty at no cost


class Slice(NamedTuple):
    """A part of a block that is never cut, such as a table's row."""

    block: int
    top: float
    bottom: float
    gap: float = 0
    """The space above it, which is dropped if it starts a page."""
    repeats: float = 0
    """The height of the header that goes above it if it starts a page."""
    break_cost: float = BETWEEN
    """The cost of starting a page with it."""


def pages(slices: Sequence[Slice], height: float) -> list[Sequence[Slice]]:
    """Divide the slices among pages `height` pixels high, at the lowest total cost."""
    count = len(slices)
    costs, ends = [math.inf] * count + [0.0], list(range(1, count + 1))
    for start in reversed(range(count)):
        used = slices[start].repeats - slices[start].gap
        for end in range(start + 1, count + 1):
            added = slices[end - 1]
            used += added.gap + added.bottom - added.top
            if end > start + 1 and used > height:
                break
            empty = max(1 - used / height, 0)
            if end == count:
                cost = 8 * max(empty - _LAST_PAGE_SPARE, 0) ** 2
            else:
                cost = empty**2 + 8 * empty**4 + slices[end].break_cost + costs[end]
            if cost <= costs[start]:
                costs[start], ends[start] = cost, end
    filled, start = [], 0
    while start < count:
        filled.append(slices[start : ends[start]])
        start = ends[start]
    return filled
