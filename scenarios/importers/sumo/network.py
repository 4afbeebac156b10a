"""Each signalised approach of a SUMO network."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from core import Work
from scenarios.errors import UserError
from scenarios.importers.approaches import Approaches, Unrepresentable
from scenarios.importers.sumo.index import Link, Program, SumoIndex, positive_number
from units import quantity

_LONGEST_ROAD_METRES = 1500
_COLOURS = {"G": "green", "g": "green", "y": "yellow", "Y": "yellow", "o": "off", "O": "off"}


class _Timing(NamedTuple):
    cycle: float
    green: float
    yellow: float


def _colours(program: Program, link: Link) -> list[tuple[str, float]]:
    """The link's colours and their seconds, with neighbours merged, also round the cycle's end."""
    digits = link.signal_index or ""
    index = int(digits) if digits.isdecimal() else None
    runs: list[tuple[str, float]] = []
    for number, phase in enumerate(program.phases):
        seconds, state = positive_number(phase.get("duration")), phase.get("state", "")
        if seconds is None or index is None or index >= len(state):
            raise Unrepresentable(f"Phase {number} of its program has no duration or state for it.")
        if phase.get("next", "").split()[:1] not in ([], [str((number + 1) % len(program.phases))]):
            raise Unrepresentable("Its program jumps between phases, so it has no fixed cycle.")
        colour = _COLOURS.get(state[index], "red")
        if runs and runs[-1][0] == colour:
            seconds += runs.pop()[1]
        runs.append((colour, seconds))
    if len(runs) > 1 and runs[0][0] == runs[-1][0]:
        runs[0] = runs[0][0], runs[0][1] + runs.pop()[1]
    return runs


def _timing(program: Program, link: Link) -> _Timing:
    runs = _colours(program, link)
    greens = [index for index, (colour, _) in enumerate(runs) if colour == "green"]
    if any(colour == "off" for colour, _ in runs):
        raise Unrepresentable("Its signal is switched off for all or part of the cycle.")
    if not greens or len(runs) == 1:
        raise Unrepresentable(f"It is {'always' if greens else 'never'} green.")
    if len(greens) > 1:
        raise Unrepresentable(f"It has {len(greens)} separate greens a cycle; the model has one.")
    after, seconds = runs[(greens[0] + 1) % len(runs)]
    cycle = sum(seconds for _, seconds in runs)
    return _Timing(cycle, runs[greens[0]][1], seconds if after == "yellow" else 0)


def _road_length(index: SumoIndex, edge: str, length: float) -> float:
    """Follow the road upstream to the previous signal or to where no road leads on to it."""
    most, seen = max(length, _LONGEST_ROAD_METRES), {edge}
    while length < most:
        links = [link for link in index.links_into(edge) if link.turn not in ("t", "T")]
        if any(link.signal for link in links):
            break
        straight = [link for link in links if link.turn == "s"]
        if (
            not straight and len({link.edge for link in links}) != 1
        ):  # one road round a bend is fine
            break
        lanes = Counter(link.edge for link in straight or links)
        upstream = max(straight or links, key=lambda link: lanes[link.edge])
        edge = upstream.edge
        if edge in seen or upstream.length is None:
            break
        seen.add(edge)
        length += upstream.length
    return min(length, most)


def _entries(index: SumoIndex, links: list[Link], source: str) -> dict[str, Any]:
    through = [link for link in links if link.turn == "s"]
    if not through:
        raise Unrepresentable("It has turning movements only.")
    first = through[0]
    program = index.programs.get(first.signal or "")
    if program is None or program.kind.upper() == "NEMA":
        raise Unrepresentable(f"The file gives no fixed sequence for signal {first.signal}.")
    timings = {_timing(program, link) for link in through}
    if len(timings) > 1:
        raise Unrepresentable("Its through lanes have different greens; the model has one.")
    speed = max(link.speed or 0 for link in through)
    if first.length is None or not speed:
        raise Unrepresentable("The file gives no length or speed for it.")
    length = _road_length(index, first.edge, first.length)
    notes = [
        f"Imported from {source}, edge {first.edge}, signal {first.signal}, "
        f"program {program.name}.",
        "A network holds no demand, so it is taken as saturated.",
    ]
    if program.kind != "static":
        notes.append(f"The signal is {program.kind}; its nominal timings are taken as fixed.")
    if length > first.length:
        notes.append(f"The edge is {first.length:g} m long; the road was followed upstream.")
    return {
        "notes": " ".join(notes),
        "road.length": quantity(round(length, 2), "m"),
        "road.speed_limit": round(quantity(speed, "m/s").to("km/h"), 1),
        "road.lanes": len({link.lane for link in through}),
    } | {
        f"signal.{name}": quantity(round(seconds, 3), "s")
        for name, seconds in timings.pop()._asdict().items()
        if seconds
    }


def read_sumo(path: Path, additional: Sequence[Path], work: Work) -> Approaches:
    found, index = Approaches(), SumoIndex()
    try:
        if (root := index.read(path, work.part(0, 0.8))) != "net":
            raise UserError(
                f"{path} holds <{root}>, not a SUMO network. Give the .net.xml file, and any "
                "signal programs with --additional."
            )
        for extra in additional:
            before = dict(index.programs)
            index.read(extra, work.part(0.8, 0.8))
            if all(before.get(signal) is each for signal, each in index.programs.items()):
                found.remarks.append(f"{extra.name} holds no signal programs.")
        source = " with ".join(each.name for each in [path, *additional])
        for edge, group in groupby(index.signal_links(), key=lambda link: link.edge):
            work.report(0.8)
            links = list(group)
            name = f"{links[0].street}, {edge}" if links[0].street else f"Edge {edge}"
            found.add(name, partial(_entries, index, links, source))
    finally:
        index.discard()
    return found
