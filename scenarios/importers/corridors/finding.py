"""A network's corridors, locked so that the plans for all of them can be adopted together."""

from collections import defaultdict
from collections.abc import Sequence

from scenarios.definition.corridor import Corridor
from scenarios.errors import ScenarioError
from scenarios.importers.corridors.chain_entries import (
    chain_entries,
    demands_of,
    directions_of,
    has_volumes,
)
from scenarios.importers.corridors.chains import MIN_SIGNALS, Chain, chains_of
from scenarios.importers.corridors.names import corridor_name, distinct, forward_name, street_name
from scenarios.importers.corridors.stop_lines import StopLine
from scenarios.importers.corridors.streets import linked_streets

_ONE_WAY = "Through traffic passes all its signals in one direction only, and only that counts."
_LOCKING_SHARE = 0.25
"""Another corridor with this share of a corridor's traffic at a signal keeps it from moving it."""


def _traffic(chain: Chain) -> list[float]:
    """The veh/h of both directions together at each signal."""
    demands = [demands_of(chain, direction) for direction in directions_of(chain)]
    return [sum(each[index] for each in demands) for index in range(len(chain.crossings))]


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
        for number, own in by_chain.items():
            others = {other: traffic for other, traffic in by_chain.items() if other != number}
            busiest = max(others, key=others.__getitem__, default=None)
            if busiest is None or others[busiest] < _LOCKING_SHARE * own:
                continue
            note = (
                f"It is locked because it also belongs to {names[busiest]}, which carries "
                f"{others[busiest]:,.0f} veh/h here against this street's {own:,.0f}."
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
            controllers = {each.junction.controller for each in chain.crossings}
            if len(chain.crossings) < MIN_SIGNALS or len(controllers) == 1:
                continue
            if has_volumes(chain):
                usable.append(chain)
            else:
                breaks.append(
                    f"{corridor_name(chain.crossings)}: Its {len(chain.crossings)} signals keep "
                    "one cycle, but most have no volumes, which offsets need. Enter them in "
                    "Synchro, or give SUMO's routes with --routes or a .sumocfg."
                )
    return sorted(usable, key=lambda each: (-sum(_traffic(each)), corridor_name(each.crossings)))


def find_corridors(lines: Sequence[StopLine], source: str) -> tuple[list[Corridor], list[str]]:
    """The corridors among a network's stop lines, busiest first, and what breaks its chains.

    `source` names the files that were read, for the corridors' notes.
    """
    breaks: list[str] = []
    chains = _usable_chains(lines, breaks)
    names = distinct(
        [corridor_name(each.crossings) for each in chains],
        [forward_name(each.crossings) or "forward" for each in chains],
    )
    corridors = []
    for chain, name, locks in zip(chains, names, _locks(chains, names), strict=True):
        one_way = [] if chain.is_two_way else [_ONE_WAY]
        notes = " ".join([f"Imported from {source}.", *one_way, *chain.notes])
        try:
            entries = chain_entries(chain, locks) | {"name": name, "notes": notes}
            corridors.append(Corridor.from_entries(entries))
        except ScenarioError as error:
            breaks.append(f"{name}: It makes no corridor, since {error.problems[0].sentence()}")
    return corridors, sorted(breaks)
