"""A network's chains of signals as corridors, locked so that all plans can be adopted together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from scenarios.definition.corridor import Corridor, Direction, direction_names
from scenarios.definition.corridor_entries import (
    ALWAYS,
    SCENARIO_KEYS,
    UNUSED_IF_ALWAYS_GREEN,
    signal_key,
)
from scenarios.definition.corridor_rules import MIN_SPACING_METRES
from scenarios.errors import ScenarioError
from scenarios.importers.approach_values import NEGLIGIBLE_DRIVE_SECONDS, rounded
from scenarios.importers.corridors.chains import MIN_SIGNALS, Chain, chains_of, clock_of
from scenarios.importers.corridors.names import (
    corridor_name,
    distinct,
    forward_name,
    signal_names,
    street_name,
)
from scenarios.importers.corridors.stop_lines import StopLine
from scenarios.importers.corridors.streets import Crossing, linked_streets
from units import Quantity, UnitSystem, quantity
from units.registry import in_unit, symbol_of

_ONE_WAY = "Through traffic passes all its signals in one direction only, and only that counts."
_LOCKING_SHARE = 0.25
"""Another corridor with this share of a corridor's traffic at a signal keeps it from moving it."""


def _line(crossing: Crossing, direction: Direction) -> StopLine | None:
    return crossing.forward if direction is Direction.FORWARD else crossing.backward


def _driven(chain: Chain, direction: Direction) -> list[tuple[int, StopLine | None]]:
    """Each signal's index and stop line, in the order in which this direction meets them."""
    lines = [(n, _line(crossing, direction)) for n, crossing in enumerate(chain.crossings)]
    return lines if direction is Direction.FORWARD else lines[::-1]


def directions_of(chain: Chain) -> list[Direction]:
    """Both directions, or only forward on a one-way street."""
    return list(Direction) if chain.is_two_way else [Direction.FORWARD]


def has_volumes(chain: Chain) -> bool:
    """Whether half of each direction's stop lines have a demand, so that the rest can borrow it."""
    for direction in directions_of(chain):
        demands = [line.demand for _, line in _driven(chain, direction) if line]
        if not demands or 2 * demands.count(None) > len(demands):
            return False
    return True


def demands_of(chain: Chain, direction: Direction) -> dict[int, float]:
    """The veh/h by the signal's index. A signal without volumes has those of the nearest one."""
    lines = _driven(chain, direction)
    known = {n: line.demand for n, line in lines if line and line.demand is not None}
    return {n: known[min(known, key=lambda other: abs(other - n))] for n, _ in lines}


def _speed(line: StopLine, notes: list[str], heading: str) -> Quantity:
    """The one speed at which the drive from the signal before takes as long as it really does."""
    limit: Quantity = line.values["road.speed_limit"]
    feed, symbol = line.feed, symbol_of(limit)
    if (
        not feed
        or abs(feed.metres / in_unit(limit, "m/s") - feed.seconds) < NEGLIGIBLE_DRIVE_SECONDS
    ):
        return limit
    mean = round(in_unit(quantity(feed.metres / feed.seconds, "m/s"), symbol))
    if mean != limit.magnitude:
        notes.append(f"The {heading} limit changes on the way here; {mean} {symbol} is its mean.")
    return quantity(mean, symbol)


def _approach(line: StopLine, is_first: bool, heading: str, notes: list[str]) -> dict[str, Any]:
    """A corridor's approach has the values of its scenario, but for its place on the street."""
    values = {name: line.values.get(key) for name, key in SCENARIO_KEYS.items()}
    values |= {"scenario": line.values.get("name"), "through_share": None}
    if line.is_always_green or line.clock is None or line.clock.start is None:
        values |= dict.fromkeys(UNUSED_IF_ALWAYS_GREEN) | {"green": ALWAYS}
    else:
        start = round(line.clock.start - line.clock.offset, 1)
        values["start"] = rounded(start % line.clock.cycle, "s", 3)
    if not is_first:
        values |= {"length": None, "speed_limit": _speed(line, notes, heading)}
        if line.feed and line.feed.through_share is not None:
            values["through_share"] = rounded(100 * line.feed.through_share, "%", 0)
    if line.demand is None:
        notes.append(f"It has no {heading} volume, so that of the nearest signal is taken.")
    return values


def _approaches(
    chain: Chain, direction: Direction, heading: str, notes: Sequence[list[str]]
) -> Iterator[tuple[str, Any]]:
    lines, demands = _driven(chain, direction), demands_of(chain, direction)
    for place, (index, line) in enumerate(lines):
        if line:
            approach = _approach(line, place == 0, heading, notes[index])
        else:  # this direction passes the signal by, on the road to its next stop line
            road = next(other for _, other in lines[place:] + lines[place::-1] if other)
            approach = {"green": ALWAYS, "lanes": road.values["road.lanes"]}
            approach["speed_limit"] = _speed(road, [], heading)
        approach["demand"] = rounded(demands[index], "veh/h", 0)
        for name, value in approach.items():
            yield signal_key(index, f"{direction}.{name}"), value


def _places(chain: Chain) -> list[Quantity | None]:
    """Each signal's `at`, in the units of the first speed limit."""
    symbol = UnitSystem.of(chain.crossings[0].lines[0].values["road.speed_limit"]).length
    places = [0.0]
    for crossing in chain.crossings[1:]:
        metres = crossing.metres - chain.crossings[0].metres
        places.append(max(metres, places[-1] + MIN_SPACING_METRES + 1))
    return [rounded(in_unit(quantity(metres, "m"), symbol), symbol, 0) for metres in places]


def _corridor_values(chain: Chain, locks: Mapping[str, str]) -> dict[str, Any]:
    """All values but the name and the notes. `locks` says why each locked controller is locked."""
    names, cycle = signal_names(chain.crossings), chain.cycle
    forward = forward_name(chain.crossings)
    headings = direction_names((forward,) if forward else None)[: len(directions_of(chain))]
    values: dict[str, Any] = {"corridor.directions": headings}
    values["corridor.cycle"] = rounded(cycle, "s", 3)
    notes: list[list[str]] = [[] for _ in names]
    for direction, heading in zip(directions_of(chain), headings, strict=True):
        values.update(_approaches(chain, direction, heading, notes))
    leaders: dict[str, str] = {}
    for index, (crossing, at) in enumerate(zip(chain.crossings, _places(chain), strict=True)):
        junction, clock, name = crossing.junction, clock_of(crossing), names[index]
        leader = leaders.setdefault(junction.controller, name)
        lock, repeats = clock.lock or locks.get(junction.controller, ""), round(cycle / clock.cycle)
        signal = {
            "name": name,
            "id": junction.id,
            "at": at,
            "offset": rounded(clock.offset % cycle, "s", 3),
            "offset_reference": clock.reference,
            "locked": True if lock else None,
            "tied_to": leader if leader != name else None,
            "repeats": repeats if repeats > 1 else None,
            "position": junction.position,
            "notes": " ".join(dict.fromkeys(filter(None, [lock, *notes[index]]))),
        }
        values.update((signal_key(index, key), value) for key, value in signal.items())
    return values


def _traffic(chain: Chain) -> list[float]:
    """The veh/h of both directions together at each signal."""
    demands = [demands_of(chain, direction) for direction in directions_of(chain)]
    return [sum(demand[index] for demand in demands) for index in range(len(chain.crossings))]


def _locks(chains: Sequence[Chain], names: Sequence[str]) -> list[dict[str, str]]:
    """For each chain, why it must leave some of its controllers alone.

    Of two chains that share a controller, at least one has a quarter of the other's traffic there.
    So at most one of them is free to move it.
    """
    users: defaultdict[str, dict[int, float]] = defaultdict(dict)
    for number, chain in enumerate(chains):
        for crossing, traffic in zip(chain.crossings, _traffic(chain), strict=True):
            by_chain = users[crossing.junction.controller]
            by_chain[number] = max(traffic, by_chain.get(number, 0))
    locks: list[dict[str, str]] = [{} for _ in chains]
    for controller, by_chain in users.items():
        for number, its_traffic in by_chain.items():
            others = {other: traffic for other, traffic in by_chain.items() if other != number}
            busiest = max(others, key=others.__getitem__, default=None)
            if busiest is None or others[busiest] < _LOCKING_SHARE * its_traffic:
                continue
            note = (
                f"It is locked because it also belongs to {names[busiest]}, which carries "
                f"{others[busiest]:,.0f} veh/h here against this street's {its_traffic:,.0f}."
            )
            rest = (traffic for other, traffic in by_chain.items() if other != busiest)
            if max(rest) < _LOCKING_SHARE * others[busiest]:
                note += " That corridor may move it, so retime that one first."
            locks[number][controller] = note
    return locks


def _usable_chains(lines: Sequence[StopLine], breaks: list[str]) -> list[Chain]:
    """The chains that make corridors, busiest first. What breaks the others goes into `breaks`."""
    usable = []
    for street in linked_streets(lines):
        if len(street.crossings) < MIN_SIGNALS:
            continue
        chains, sentences = chains_of(street)
        breaks += (f"{street_name(street.crossings)}: {sentence}" for sentence in sentences)
        for chain in chains:
            controllers = {crossing.junction.controller for crossing in chain.crossings}
            if len(chain.crossings) < MIN_SIGNALS or len(controllers) == 1:
                continue
            if has_volumes(chain):
                usable.append(chain)
            else:
                breaks.append(
                    f"{corridor_name(chain.crossings)}: Its {len(chain.crossings)} signals keep "
                    "one cycle, but most have no volumes, which offsets need. Enter them in "
                    "Synchro or, for SUMO, give the routes or a .sumocfg."
                )
    return sorted(usable, key=lambda chain: (-sum(_traffic(chain)), corridor_name(chain.crossings)))


def find_corridors(lines: Sequence[StopLine], source: str) -> tuple[list[Corridor], list[str]]:
    """The corridors among a network's stop lines, busiest first, and what breaks its chains.

    `source` names the files that were read, for the corridors' notes.
    """
    breaks: list[str] = []
    chains = _usable_chains(lines, breaks)
    names = distinct(
        [corridor_name(chain.crossings) for chain in chains],
        [forward_name(chain.crossings) or "forward" for chain in chains],
    )
    corridors = []
    for chain, name, locks in zip(chains, names, _locks(chains, names), strict=True):
        one_way = [] if chain.is_two_way else [_ONE_WAY]
        notes = " ".join([f"Imported from {source}.", *one_way, *chain.notes])
        try:
            values = _corridor_values(chain, locks) | {"name": name, "notes": notes}
            corridors.append(Corridor.from_entries(values))
        except ScenarioError as error:
            breaks.append(f"{name}: It is not a corridor, since {error.problems[0].sentence()}")
    return corridors, sorted(breaks)
