"""A through movement of a Synchro network as a stop line, from which corridors are found."""

import math
from contextlib import suppress
from dataclasses import replace

from scenarios.importers.approach_values import ApproachValues
from scenarios.importers.approaches import NeverRed, Unrepresentable
from scenarios.importers.corridors.stop_lines import (
    MAX_SPACING_METRES,
    Feed,
    Junction,
    SignalClock,
    StopLine,
)
from scenarios.importers.synchro.approach import feeders, unstopped_values
from scenarios.importers.synchro.controllers import TOUCHING_SECONDS, Controllers
from scenarios.importers.synchro.greens import green_of
from scenarios.importers.synchro.movements import COMPASS, LaneGroup, Movement
from scenarios.importers.synchro.roads import (
    SynchroLink,
    SynchroRoad,
    road_through_bends,
    through_movement,
)
from units import quantity
from units.registry import in_unit

_UNSIGNALISED = 3  # the TYPE of a node
_ROUNDABOUT = 4  # likewise
_IS_MASTER = "It is locked because it is the master, from which all offsets are counted."


class _Interrupted(Exception):
    """Through traffic does not flow freely from the signal before. The message says why."""


def _key(link: SynchroLink) -> str:
    return f"{link.node} {link.direction}"


def _straight_before(road: SynchroRoad) -> tuple[SynchroLink, float | None] | None:
    """The link whose through movement leads into the road, and its share of all that enters."""
    first = road.links[-1]
    feeding = feeders(first)
    for movement in sorted(feeding, key=lambda feeder: -feeder.flow()):
        link = replace(first, node=movement.node, direction=movement.direction)
        if movement == through_movement(link):
            total = sum(feeder.flow() for feeder in feeding)
            return link, movement.flow() / total if total else None
    return None


def _has_sign(link: SynchroLink) -> bool:
    """Whether the link ends at a stop sign or a yield sign."""
    signs = link.tables.row("Lanes", "SignControl", link.node).items()
    cells = (cell for column, cell in signs if column.startswith(link.direction.lower()))
    return any(cell.strip("*'0.,") for cell in cells)


def _feed(road: SynchroRoad, controllers: Controllers) -> Feed | None:
    """Follow the through traffic upstream, across bends and unsignalised junctions."""
    link = road.links[0]
    metres_per_unit = in_unit(quantity(1, link.system.length), "m")
    metres, seconds, shares, passed = 0.0, 0.0, [], {link.node}
    while (up := road.start_node) and up not in passed:
        passed.add(up)
        metres, seconds = metres + metres_per_unit * road.length([]), seconds + road.seconds()
        kind = link.tables.number("Nodes", "", up, "TYPE")
        if kind == _ROUNDABOUT:
            raise _Interrupted(f"node {up} is a roundabout")
        is_signal = controllers.is_signal(up)
        if not (is_signal or kind == _UNSIGNALISED) or not (before := _straight_before(road)):
            break
        link, share = before
        shares.append(share)
        if is_signal and metres > MAX_SPACING_METRES:
            raise _Interrupted(f"the next signal, {up}, is too far for platoons to hold together")
        if is_signal:
            known = [part for part in shares if part is not None]
            return Feed(_key(link), metres, seconds, math.prod(known) if known else None)
        if _has_sign(link):
            raise _Interrupted(f"the street stops or yields at node {up}")
        road = road_through_bends(link)
    return None


def _clock(node: str, start: float | None, controllers: Controllers) -> SignalClock | None:
    controller = controllers.at(node)
    if controller.timing == "actuated":
        return None
    if not controller.on_clock:
        raise Unrepresentable("The file does not say when its phases start.")
    lock = _IS_MASTER if controllers.is_master(node) else ""
    return SignalClock(
        controller.cycle, controllers.offset(node), start, lock, controllers.reference(node)
    )


def _timed(
    line: StopLine, road: SynchroRoad, through: Movement, controllers: Controllers
) -> StopLine:
    try:
        green = green_of(LaneGroup(through).phases(), controllers.at(through.node))
    except NeverRed:
        line = replace(line, values=unstopped_values(road, through), is_always_green=True)
        return replace(line, fault="", clock=_clock(through.node, None, controllers))
    if green.red <= TOUCHING_SECONDS:  # it rests in green
        return replace(line, is_always_green=True, clock=_clock(through.node, None, controllers))
    return replace(line, clock=_clock(through.node, green.start, controllers))


def stop_line(
    road: SynchroRoad,
    through: Movement,
    controllers: Controllers,
    values: ApproachValues,
    fault: str,
) -> StopLine:
    """`values` are those of the movement's scenario, and `fault` is why it has none."""
    link, controller = road.links[0], through.node
    with suppress(Unrepresentable):
        controller = controllers.owner(through.node)
    junction = Junction(link.node, link.node, controller, link.position())
    heading, values = 45 * COMPASS.index(link.direction), values or link.site(road.start_node, 1)
    line = StopLine(_key(link), junction, heading, values, fault=fault)
    try:
        line = replace(line, feed=_feed(road, controllers))
    except _Interrupted as error:
        line = replace(line, gap=str(error))
    except Unrepresentable as error:
        line = replace(line, gap=f"the road cannot be read ({str(error).removesuffix('.')})")
    try:
        return _timed(line, road, through, controllers)
    except Unrepresentable as error:
        return replace(line, fault=line.fault or str(error))
