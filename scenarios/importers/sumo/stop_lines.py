"""The approaches of a SUMO network as stop lines, from which corridors are found."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

from scenarios.importers.approach_values import ApproachValues
from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.corridors.stop_lines import (
    MAX_SPACING_METRES,
    Feed,
    Junction,
    SignalClock,
    StopLine,
)
from scenarios.importers.sumo.approach import EdgeApproach
from scenarios.importers.sumo.greens import RunningSignals
from scenarios.importers.sumo.index import CAR, Point, SumoIndex, SumoLink
from scenarios.importers.sumo.roads import (
    ApproachRoad,
    bearing_of,
    road_of,
    site_values,
    straightest,
    widest,
)

_JUNCTION_METRES = 50
"""Stop lines of one signal that are closer together than this belong to one junction."""
_STOPPING = "s", "w", "="
"""SUMO's letters for a stop sign, an all-way stop, and priority to the right."""
_IGNORES_OFFSET = "It is locked because SUMO does not shift this kind of program by its offset."


def _signal_of(road: ApproachRoad) -> str:
    return next(link.signal for link in (*road.through, *road.links) if link.signal)


def junctions_of(index: SumoIndex, roads: Mapping[str, ApproachRoad]) -> dict[str, Junction]:
    """By the edge of each through road. One signal of SUMO may run several junctions."""
    ends = {
        edge: index.end_of(edge)
        for edge, road in roads.items()
        if road.through and _signal_of(road) not in index.level_crossings
    }
    points: dict[str, list[Point]] = {e: index.shape(roads[e].through[0])[-1:] for e in ends}

    def are_together(one: str, other: str) -> bool:
        gaps = (math.dist(here, there) for here in points[one] for there in points[other])
        return ends[one] == ends[other] or any(gap < _JUNCTION_METRES for gap in gaps)

    groups: defaultdict[str, list[list[str]]] = defaultdict(list)
    for edge in ends:
        junction_groups = groups[_signal_of(roads[edge])]
        near = [
            group for group in junction_groups if any(are_together(edge, other) for other in group)
        ]
        junction_groups[:] = [group for group in junction_groups if group not in near]
        junction_groups.append([*(other for group in near for other in group), edge])
    junctions: dict[str, Junction] = {}
    for signal, junction_groups in groups.items():
        for group in junction_groups:
            position = None
            if known := [point for edge in group for point in points[edge]]:
                position = round(fmean(x for x, _ in known)), round(fmean(y for _, y in known))
            junctions |= dict.fromkeys(group, Junction(group[0], signal, signal, position))
    return junctions


def _gives_way(index: SumoIndex, link: SumoLink) -> bool:
    """Whether the road stops, or yields to other cars, at the junction that this link crosses.

    SUMO also marks a main road as yielding where trams or pedestrians have priority over it.
    """
    if link.state != "m":
        return link.state in _STOPPING
    entering = (other for other in index.links_into(link.to_edge) if other.admits(CAR))
    with_priority = {other.edge for other in entering if other.state == "M"}
    return bool(with_priority) and link.edge not in with_priority


def _fed(
    line: StopLine, index: SumoIndex, road: ApproachRoad, approach: EdgeApproach | None
) -> StopLine:
    """The line with the road from the signal before, or with what interrupts that road."""
    is_near = bool(road.feeders)
    if not is_near:
        road = road_of(index, line.key, MAX_SPACING_METRES)
    if not (straight := widest(straightest(road.feeders))) or not road.speed:
        return line
    if straight[0] not in straightest(index.links_from(straight[0].edge)):
        return line  # it is a turn for the traffic of that line
    if minor := next(
        (piece.link for piece in road.pieces[1:] if _gives_way(index, piece.link)), None
    ):
        return replace(line, gap=f"the street yields at the end of edge {minor.edge}")
    across = min(sum(lane.length for lane in index.across_junction(link)) for link in straight)
    metres = across + road.length
    seconds = across / road.pieces[-1].speed + sum(
        piece.length / piece.speed for piece in road.pieces
    )
    share = approach.share_from(straight[0].edge) if approach and is_near else None
    return replace(line, feed=Feed(straight[0].edge, metres, seconds, share)) if metres else line


def _timed(line: StopLine, approach: EdgeApproach, signals: RunningSignals) -> StopLine:
    signal, green = line.junction.id, approach.green
    if green is None:
        line = replace(line, fault="", values=line.values | approach.values)
        with suppress(Unrepresentable):  # a signal without a clock is passed over
            if (cycle := signals.cycle(signal, 0)).start is not None and len(cycle.stages) > 1:
                lock = "" if cycle.follows_offset else _IGNORES_OFFSET
                clock = SignalClock(round(cycle.seconds, 1), signals.offset(signal), None, lock)
                line = replace(line, clock=clock)
        return replace(line, is_always_green=True)
    if green.start is None:  # it has no fixed cycle
        return line
    cycle = signals.cycle(signal, int(approach.link.signal_index or 0))
    lock = "" if cycle.follows_offset else _IGNORES_OFFSET
    clock = SignalClock(round(green.cycle, 1), signals.offset(signal), green.start, lock)
    return replace(line, clock=clock, fault=line.fault or green.doubt)


def stop_line(
    index: SumoIndex,
    signals: RunningSignals,
    junction: Junction,
    road: ApproachRoad,
    approach: EdgeApproach | None,
    values: ApproachValues,
    fault: str,
) -> StopLine:
    """`values` are those of the road's scenario, and `fault` is why it has none.

    `approach` is None if not even its road and traffic could be read.
    """
    values = values or site_values(index, road)
    line = StopLine(road.through[0].edge, junction, bearing_of(index, road), values, fault=fault)
    line = _fed(line, index, road, approach)
    return _timed(line, approach, signals) if approach else line
