"""Cutting a street into *chains*: rows of signals that keep one cycle, or half of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from scenarios.definition.corridor_entries import MAX_SIGNALS
from scenarios.importers.approach_values import repeats_between
from scenarios.importers.corridors.names import signal_name
from scenarios.importers.corridors.stop_lines import SignalClock
from scenarios.importers.corridors.streets import Crossing, LinkedStreet, facing_north_or_east

MIN_SIGNALS = 3


@dataclass
class Chain:
    """Signals in a row that keep in step."""

    is_two_way: bool
    crossings: list[Crossing] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Why it goes no farther, and which signals it passes over."""

    @property
    def cycle(self) -> float:
        """The longest of its signals' cycles, in seconds."""
        return max(clock_of(crossing).cycle for crossing in self.crossings)


def clock_of(crossing: Crossing) -> SignalClock:
    """The clock of a crossing that is part of a chain."""
    lines = sorted(crossing.lines, key=lambda line: line.is_always_green)
    return next(line.clock for line in lines if line.clock)


def described(crossing: Crossing) -> str:
    """The signal's name for a sentence, with its id unless that is its name."""
    name, number = signal_name(crossing), crossing.junction.id
    return name if name.startswith("Signal ") else f"{name} (signal {number})"


def _fault(crossing: Crossing) -> str:
    """Why the signal can be in no chain, as a sentence, or "" if it can."""
    for line in crossing.lines:
        if line.fault:
            return line.fault
    cycles = {round(line.clock.cycle, 1) for line in crossing.lines if line.clock}
    stopping = [line.clock for line in crossing.lines if not line.is_always_green]
    if not cycles or None in stopping:
        return "It has no fixed cycle."
    if len({round(clock.cycle, 1) for clock in stopping if clock}) > 1:
        return "One direction gets its green more often than the other."
    return ""


def _keep_step(cycles: Sequence[float]) -> bool:
    repeats = (repeats_between(cycle, max(cycles)) for cycle in cycles)
    return all(count and count.signal <= 2 for count in repeats)


def _obstacle(chain: Chain, crossing: Crossing) -> str:
    """Why the chain cannot go on to a signal that has no fault of its own, or "" if it can."""
    last, cycle = chain.crossings[-1], clock_of(crossing).cycle
    if not _keep_step([cycle, *(clock_of(member).cycle for member in chain.crossings)]):
        return f"the cycle changes from {chain.cycle:g} s to {cycle:g} s"
    directions = [(last.forward, crossing.forward), (crossing.backward, last.backward)]
    links = [(before, line) for before, line in directions if before and line]
    is_idle = (
        0 in (before.demand, line.demand) or (line.feed and line.feed.through_share == 0)
        for before, line in links
    )
    if len(links) == 1 + chain.is_two_way and all(is_idle):
        return "no through traffic runs"
    if len(chain.crossings) == MAX_SIGNALS:
        return f"a corridor would exceed {MAX_SIGNALS} signals"
    return ""


def chains_of(street: LinkedStreet) -> tuple[list[Chain], list[str]]:
    """The street's chains of any length, and a sentence on each place where one is broken."""
    chains, breaks = [Chain(street.is_two_way)], []

    def cut(sentence: str) -> None:
        breaks.append(sentence)
        chains[-1].notes.append(sentence)
        chains.append(Chain(street.is_two_way, notes=[sentence]))

    for crossing in street.crossings:
        chain, fault = chains[-1], _fault(crossing)
        obstacle = _obstacle(chain, crossing) if chain.crossings and not fault else ""
        if (fault or obstacle) and all(line.is_always_green for line in crossing.lines):
            chain.notes.append(f"{described(crossing)} is passed over: it never stops this street.")
        elif fault:
            cut(f"{described(crossing)} breaks the chain: {fault[0].lower()}{fault[1:]}")
        else:
            if obstacle:
                ends = f"{described(chain.crossings[-1])} and {described(crossing)}"
                cut(f"The chain breaks between {ends}, where {obstacle}.")
            chains[-1].crossings.append(crossing)
    first, last = street.crossings[0], street.crossings[-1]
    for crossing, line, chain in (
        (first, first.forward, chains[0]),
        (last, last.backward, chains[-1]),
    ):
        if line and line.gap:
            breaks.append(f"The chain ends at {described(crossing)}, beyond which {line.gap}.")
            chain.notes.append(breaks[-1])
    chains = [chain for chain in chains if chain.crossings]
    for chain in chains if street.is_two_way else ():  # a long street may turn on its way
        chain.crossings = list(facing_north_or_east(chain.crossings))
    return chains, breaks
