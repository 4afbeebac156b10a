"""Linking stop lines into streets, whatever their signals' timings are.

A *run* is a row of stop lines that one direction's through traffic crosses. Where two runs pass the
same junctions in opposite order, they are the two directions of one street. What is left of any run
is a one-way street.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from typing import NamedTuple

from scenarios.importers.corridors.stop_lines import Feed, Junction, StopLine

_MAX_UNPAIRED_LINES = 8
"""Between two junctions that both directions pass, as where a street splits into a one-way pair."""
_MIN_OPPOSITE_DEGREES = 100
_NORTHWARD_SLOPE = 0.4
"""A street that is steeper than this on the map runs forward to the north; others to the east."""

_Run = list[StopLine]


class Crossing(NamedTuple):
    """One junction of a street. A direction without a stop line there is not stopped."""

    metres: float
    """Its place along the street, rising in the forward direction."""
    forward: StopLine | None
    backward: StopLine | None

    @property
    def lines(self) -> list[StopLine]:
        """Its one or two stop lines."""
        return [line for line in (self.forward, self.backward) if line]

    @property
    def junction(self) -> Junction:
        """The junction to which its stop lines belong."""
        return self.lines[0].junction


@dataclass(frozen=True)
class LinkedStreet:
    """Junctions in a row that through traffic links, in one direction or in both."""

    crossings: tuple[Crossing, ...]
    is_two_way: bool


class _Pair(NamedTuple):
    """The road between two junctions as two runs drive it, each from one index to a later one."""

    run: int
    first: int
    last: int
    other: int
    other_first: int
    other_last: int

    def links(self) -> set[tuple[int, int]]:
        """Each link by its run and by the index of the stop line that it leaves."""
        forward = {(self.run, index) for index in range(self.first, self.last)}
        return forward | {(self.other, index) for index in range(self.other_first, self.other_last)}


def _once_a_junction(run: _Run) -> _Run:
    """Of several lines at one junction, the first that ever stops traffic stands for all."""
    kept: _Run = []
    skipped_metres = skipped_seconds = 0.0
    for _, group in groupby(run, key=lambda line: line.junction):
        lines = list(group)
        place = next((n for n, line in enumerate(lines) if not line.is_always_green), 0)
        feeds = [line.feed for line in lines]
        feed = None
        if kept and feeds[0]:
            metres = skipped_metres + sum(road.metres for road in feeds[: place + 1] if road)
            seconds = skipped_seconds + sum(road.seconds for road in feeds[: place + 1] if road)
            feed = Feed(kept[-1].key, metres, seconds, feeds[0].through_share)
        kept.append(replace(lines[place], feed=feed, gap=lines[0].gap))
        skipped_metres = sum(road.metres for road in feeds[place + 1 :] if road)
        skipped_seconds = sum(road.seconds for road in feeds[place + 1 :] if road)
    return kept


def _runs(lines: Sequence[StopLine]) -> list[_Run]:
    """Where a road forks, the run follows the busier branch. A ring is opened at its first line."""
    following: dict[str, StopLine] = {}
    known = {line.key for line in lines}
    for line in sorted(
        lines, key=lambda line: (line.demand or 0, line.values.get("road.lanes", 0))
    ):
        if line.feed and line.feed.line in known:
            following[line.feed.line] = line
    fed = {line.key for line in following.values()}
    runs, seen = [], set()
    for start in sorted(lines, key=lambda line: line.key in fed):
        run: _Run = []
        current: StopLine | None = start
        while current and current.key not in seen:
            seen.add(current.key)
            run.append(current)
            current = following.get(current.key)
        if len(run := _once_a_junction(run)) > 1:
            runs.append(run)
    return runs


def _distances(lines: _Run) -> list[float]:
    """The metres from the first of these lines to each."""
    return list(accumulate((line.feed.metres for line in lines[1:] if line.feed), initial=0.0))


def _are_opposite(one: StopLine, other: StopLine) -> bool:
    if one.heading is None or other.heading is None:
        return one is not other
    return abs((one.heading - other.heading + 180) % 360 - 180) >= _MIN_OPPOSITE_DEGREES


def _next_shared(run: _Run, first: int, other: _Run, other_last: int) -> tuple[int, int] | None:
    """The next junction of `run` that `other` passed before `other_last`, as an index in each."""
    earlier = range(max(0, other_last - _MAX_UNPAIRED_LINES - 1), other_last)
    passed = {other[index].junction: index for index in earlier}
    for last in range(first + 1, min(len(run), first + _MAX_UNPAIRED_LINES + 2)):
        if (other_first := passed.get(run[last].junction)) is not None:
            return last, other_first
    return None


def _pairs(runs: Sequence[_Run]) -> list[_Pair]:
    """Each link is in one pair at most. Roads of about the same length are paired first."""
    at_junction: defaultdict[Junction, list[tuple[int, int]]] = defaultdict(list)
    for number, run in enumerate(runs):
        for index, line in enumerate(run):
            at_junction[line.junction].append((number, index))
    candidates = []
    for number, run in enumerate(runs):
        for first, line in enumerate(run):
            for other, other_last in at_junction[line.junction]:
                if other <= number or not _are_opposite(line, runs[other][other_last]):
                    continue
                if shared := _next_shared(run, first, runs[other], other_last):
                    last, other_first = shared
                    there = _distances(run[first : last + 1])[-1]
                    back = _distances(runs[other][other_first : other_last + 1])[-1]
                    if abs(there - back) <= 100 + 0.3 * max(there, back):
                        pair = _Pair(number, first, last, other, other_first, other_last)
                        candidates.append((abs(there - back), pair))
    pairs, taken = [], set[tuple[int, int]]()
    for _, pair in sorted(candidates):
        if taken.isdisjoint(links := pair.links()):
            taken |= links
            pairs.append(pair)
    return sorted(pairs)


def _onward(forward: _Run, backward: _Run, start: float) -> list[Crossing]:
    """The crossings of a pair after its first, which is at `start`. Its length is the mean one."""
    there, back = _distances(forward), _distances(backward)
    length = (there[-1] + back[-1]) / 2
    between = [
        Crossing(start + length * metres / there[-1], line, None)
        for line, metres in zip(forward[1:-1], there[1:-1], strict=True)
    ]
    between += [
        Crossing(start + length * (1 - metres / back[-1]), None, line)
        for line, metres in zip(backward[1:-1], back[1:-1], strict=True)
    ]
    between.sort(key=lambda crossing: crossing.metres)
    return [*between, Crossing(start + length, forward[-1], backward[0])]


def facing_north_or_east(crossings: Sequence[Crossing]) -> tuple[Crossing, ...]:
    """A two-way street's crossings, turned round if its forward traffic heads south or west."""
    headings = (crossing.forward.heading for crossing in crossings if crossing.forward)
    angles = [math.radians(heading) for heading in headings if heading is not None]
    east, north = sum(map(math.sin, angles)), sum(map(math.cos, angles))
    is_forward = (north if abs(north) > _NORTHWARD_SLOPE * abs(east) else east) >= 0
    if is_forward:
        return tuple(crossings)
    length = crossings[-1].metres
    return tuple(Crossing(length - c.metres, c.backward, c.forward) for c in reversed(crossings))


def _rows(pairs: Sequence[_Pair]) -> list[list[_Pair]]:
    """The pairs in rows that follow each other, each of which is a two-way street."""
    rows: list[list[_Pair]] = []
    for pair in pairs:
        last = rows[-1][-1] if rows else None
        start = pair.run, pair.first, pair.other, pair.other_last
        if last is None or (last.run, last.last, last.other, last.other_first) != start:
            rows.append([])
        rows[-1].append(pair)
    return rows


def _two_way(runs: Sequence[_Run], row: Sequence[_Pair]) -> LinkedStreet:
    crossings: list[Crossing] = []
    for pair in row:
        forward = runs[pair.run][pair.first : pair.last + 1]
        backward = runs[pair.other][pair.other_first : pair.other_last + 1]
        crossings = crossings or [Crossing(0, forward[0], backward[-1])]
        crossings += _onward(forward, backward, crossings[-1].metres)
    return LinkedStreet(facing_north_or_east(crossings), is_two_way=True)


def _one_way(runs: Sequence[_Run], pairs: Sequence[_Pair]) -> Iterator[LinkedStreet]:
    taken = {link for pair in pairs for link in pair.links()}
    for number, run in enumerate(runs):
        links = [((number, index) in taken, index) for index in range(len(run) - 1)]
        for is_taken, group in groupby(links, key=lambda link: link[0]):
            if not is_taken:
                indices = [index for _, index in group]
                lines = run[indices[0] : indices[-1] + 2]
                places = zip(_distances(lines), lines, strict=True)
                yield LinkedStreet(tuple(Crossing(*place, None) for place in places), False)


def linked_streets(lines: Sequence[StopLine]) -> list[LinkedStreet]:
    """All streets of two junctions or more. No link between two stop lines is in two of them.

    A single two-way block does not cut a one-way street in two, since it makes no corridor itself.
    """
    runs = _runs(lines)
    rows = [row for row in _rows(_pairs(runs)) if len(row) > 1 or len(row[0].links()) > 2]
    paired = [pair for row in rows for pair in row]
    return [*(_two_way(runs, row) for row in rows), *_one_way(runs, paired)]
