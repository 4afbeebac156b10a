"""One approach's values with its upstream signal, rounded and adapted to what a scenario holds."""

import math
from dataclasses import replace

from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import UNKNOWN, QuantityEntry
from scenarios.importers.approach_values import (
    MAX_NAME_LENGTH,
    NEGLIGIBLE_DRIVE_SECONDS,
    ApproachValues,
    Repeats,
    repeats_between,
    rounded,
    upstream_values,
)
from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.synchro.controllers import Controllers
from scenarios.importers.synchro.greens import MovementGreen, green_of
from scenarios.importers.synchro.movements import COMPASS, LaneGroup, Movement, movements
from scenarios.importers.synchro.roads import SynchroLink, SynchroRoad, ends_at_bend
from units import quantity
from units.registry import in_unit

_MIN_EFFECTIVE_GREEN = 2.0  # s, in which one vehicle passes
_NEGLIGIBLE_SHARE = 0.05
_NEAR_CAPACITY = 0.9
_MIN_PEAK_HOUR_FACTOR = 0.25  # the whole hour's traffic comes in one quarter


def feeders(link: SynchroLink) -> list[Movement]:
    """The movements at the link's start that lead into it."""
    tables, up = link.tables, link.up_node()
    every = movements(tables, up)
    if tables.row("Lanes", "Dest Node", up):
        return [m for m in every if tables.node("Lanes", "Dest Node", up, m.column) == link.node]
    eighths = {"U": 4, "L": -2, "T": 0, "R": 2}
    return [
        m
        for m in every
        if m.turn in eighths
        and COMPASS[(COMPASS.index(m.direction) + eighths[m.turn]) % 8] == link.direction
    ]


def _repeats(controllers: Controllers, node: str, up: str) -> Repeats:
    """How often each of the two signals runs. Raises `Unrepresentable` unless they keep in step."""
    here, there = controllers.at(node), controllers.at(up)
    if there.timing == "actuated":
        raise Unrepresentable("It has no fixed cycle.")
    if (repeats := repeats_between(here.cycle, there.cycle)) is None:
        raise Unrepresentable(f"It runs on another cycle, of {there.cycle:g} s.")
    if not (here.on_clock and there.on_clock):
        raise Unrepresentable("The file does not say when the phases start.")
    return repeats


def _platoons(
    road: SynchroRoad, green: MovementGreen, controllers: Controllers, notes: list[str]
) -> ApproachValues:
    node, up = road.links[0].node, road.start_node
    repeats = _repeats(controllers, node, up)
    if not (feeding := feeders(road.links[-1])):
        raise Unrepresentable("None of its movements leads here.")
    main = max(feeding, key=lambda movement: (movement.turn == "T", movement.flow()))
    theirs = green_of(main.phases() or LaneGroup(main).phases(), controllers.at(up))
    total = sum(movement.flow() for movement in feeding)
    notes += [f"Platoons come from {main.column} at node {up}.", *repeats.notes()]
    if same_controller := controllers.at(node) is controllers.at(up):
        notes.append("One controller runs both nodes, so there is no offset to change.")
    if abs(extra := road.extra_seconds()) >= NEGLIGIBLE_DRIVE_SECONDS:
        notes.append(
            f"At its links' own speeds the drive takes {abs(extra):.1f} s "
            f"{'longer' if extra > 0 else 'less'}, and the offset allows for that."
        )
    else:
        extra = 0
    if not total:
        notes.append("It has no volumes, so all traffic is taken to come through its green.")
    offset = round(green.start - theirs.start - extra, 1) % min(green.cycle, theirs.cycle)
    share = main.flow() / total if total else None
    return upstream_values(theirs.length, offset, share, repeats, same_controller)


def _upstream(
    road: SynchroRoad, green: MovementGreen, controllers: Controllers, notes: list[str]
) -> ApproachValues:
    """The values for the signal at the road's start, or none where arrivals are random.

    A fault upstream never costs the approach: it only adds the reason to `notes`.
    """
    if controllers.at(road.links[0].node).timing == "actuated":
        return {}
    up = road.start_node
    try:
        if not up or not controllers.is_signal(up):
            return {}
        return _platoons(road, green, controllers, notes)
    except Unrepresentable as error:
        reason = str(error)
        notes.append(
            f"Arrivals are taken as random, without platoons from node {up}: "
            f"{reason[0].lower()}{reason[1:]}"
        )
        return {}


def _raised(key: str, number: float, symbol: str, notes: list[str]) -> float:
    """The number, raised to the minimum that a scenario takes. A negative one is left as it is."""
    entry = ENTRIES[key]
    assert isinstance(entry, QuantityEntry)
    minimum = math.ceil(in_unit(quantity(entry.limits[0], entry.symbol), symbol) - 1e-9)
    if not 0 < number < minimum:
        return number
    notes.append(
        f"The {entry.label.lower()} of {round(number, 1):g} {symbol} is raised to {minimum} "
        f"{symbol}, the least that the model takes."
    )
    return minimum


def _road(road: SynchroRoad, group: LaneGroup, notes: list[str]) -> ApproachValues:
    link = road.links[0]
    system, lanes = link.system, group.owner.number("Lanes") or 1
    length = _raised("road.length", road.length(notes), system.length, notes)
    speed = _raised("road.speed_limit", road.speed(notes), system.speed, notes)
    if ends_at_bend(road):
        notes.append(
            f"The road goes on beyond the bend at node {road.start_node}, but the file does not "
            "say how far. Check its length."
        )
    if flow := group.saturation_flow(lanes):
        flow = _raised("road.saturation_flow", flow, "veh/h", notes)
        flow = flow if (2 * flow) % 1 == 0 else round(flow)  # half of a group's stays exact
    return link.site(road.start_node, length) | {
        "site.street": road.street()[:MAX_NAME_LENGTH],
        "road.length": rounded(length, system.length),
        "road.speed_limit": rounded(speed, system.speed),
        "road.lanes": int(lanes) if lanes % 1 == 0 else lanes,
        "road.saturation_flow": rounded(flow, "veh/h"),
    }


def _effective(green: MovementGreen, lost: float | None) -> float:
    """The seconds of a cycle in which traffic crosses, given the lost time."""
    return green.length + (0 if lost is None else green.yellow + green.all_red - lost)


def _workable(
    green: MovementGreen, lost: float | None, notes: list[str]
) -> tuple[MovementGreen, float | None]:
    """The green and the lost time, changed if they would let nobody through."""
    clearance = green.yellow + green.all_red
    if lost is not None and lost < 0:
        notes.append(f"The lost time of {round(lost, 1):g} s is raised to 0 s.")
        lost = 0
    effective = _effective(green, lost)
    if effective >= _MIN_EFFECTIVE_GREEN - 1e-9:
        return green, lost
    notes.append(
        f"Its effective green of {round(effective, 1) + 0.0:g} s would let nobody through, and is "
        f"raised to {_MIN_EFFECTIVE_GREEN:g} s."
    )
    length = max(green.length, _MIN_EFFECTIVE_GREEN)
    lost = None if lost is None else length + clearance - _MIN_EFFECTIVE_GREEN
    return replace(green, length=length, varies=0), lost


def _signal(green: MovementGreen, lost: float | None, notes: list[str]) -> ApproachValues:
    values: ApproachValues = {
        "signal.cycle": rounded(green.cycle, "s"),
        "signal.green": rounded(green.length, "s"),
        "signal.yellow": rounded(green.yellow, "s"),
        "signal.all_red": rounded(green.all_red, "s"),
        "signal.lost_time": rounded(lost, "s"),
    }
    if varies := math.floor(round(green.varies, 1)):
        values["signal.green_varies"] = rounded(varies, "s")
        notes.append("How much the green varies is an estimate; enter it if it was measured.")
    return values


def _traffic(group: LaneGroup, green_share: float, notes: list[str]) -> ApproachValues:
    """The values of `traffic`, where `green_share` is the effective green's share of the cycle.

    The model has no turns on red, so they are taken out of the demand. A few are left in, so that
    the demand stays Synchro's own figure, unless the lanes are near their capacity.
    """
    demand, factor = group.demand(), 1.0
    if demand:
        on_red = min(demand, group.turning_on_red(max(0, 1 - green_share)))
        is_full = demand > _NEAR_CAPACITY * green_share * (group.owner.number("SatFlow") or 0)
        if round(on_red) and (is_full or on_red >= _NEGLIGIBLE_SHARE * demand):
            notes.append(
                f"Of the {demand:,.0f} veh/h in its lanes, {on_red:,.0f} turn on red "
                "(SatFlowRTOR) and are taken out of the demand."
            )
            demand -= on_red
        factor = round(group.peak_hour_factor(), 3)
    return {
        "traffic.demand": UNKNOWN if demand is None else rounded(demand, "veh/h", 0),
        "traffic.peak_hour_factor": factor if _MIN_PEAK_HOUR_FACTOR <= factor < 1 else None,
        "traffic.heavy_vehicles": rounded(group.heavy_percent(), "%"),
    }


def approach_values(
    road: SynchroRoad, through: Movement, controllers: Controllers, opening: list[str]
) -> ApproachValues:
    """The values of the scenario for a through movement, whose notes begin with `opening`."""
    group = LaneGroup(through)
    notes, controller = group.notes, controllers.at(through.node)
    green = green_of(group.phases(), controller)
    notes += green.notes
    green, lost = _workable(green, group.owner.number("LostTime"), notes)
    values = _signal(green, lost, notes) | {"signal.timing": controller.timing}
    values |= _upstream(road, green, controllers, notes)
    values |= _road(road, group, notes)
    values |= _traffic(group, _effective(green, lost) / green.cycle, notes)
    return values | {"notes": " ".join(opening + notes)}


def unstopped_values(road: SynchroRoad, through: Movement) -> ApproachValues:
    """The values for the road and the traffic of a movement that its signal never stops."""
    group = LaneGroup(through)
    return _road(road, group, []) | _traffic(group, 1, [])
