"""The one green a cycle that a signal shows to a link."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from scenarios.importers.approaches import NeverRed, Unrepresentable
from scenarios.importers.sumo.cycles import CLEARANCE, LONGEST_CYCLE_SECONDS, Cycle
from scenarios.importers.sumo.index import SumoLink
from scenarios.importers.sumo.lane_queues import LaneDemand
from scenarios.importers.sumo.nema import NemaController
from scenarios.importers.sumo.phase_lists import PhaseList
from scenarios.importers.sumo.programs import OFF, Program, Programs, offset_of

_GREEN = "G"
_YELLOW = "y"
_RED = "r"
_COLOURS = dict.fromkeys("GgOo", _GREEN) | dict.fromkeys("yY", _YELLOW) | {CLEARANCE: CLEARANCE}
_LONGEST_BREAK_SECONDS = 3
"""A red no longer than this, between two greens, only clears the junction."""

_Run = tuple[str, float]


@dataclass(frozen=True)
class LinkGreen:
    """The one green a cycle that a link is shown. Times are in seconds."""

    cycle: float
    green: float
    yellow: float
    all_red: float
    lost_inside: float
    """The breaks in the green during which traffic has to stop."""
    start: float | None
    """A time of the simulation at which it starts, if the signal keeps to the clock."""
    timing: str
    start_range: float
    """From its earliest start to its latest, at a coordinated signal."""
    notes: tuple[str, ...]
    doubt: str
    """Why these timings are only provisional, if they are."""


def _runs(cycle: Cycle, index: int) -> tuple[list[_Run], float]:
    """The link's colours from the start of a green on, and how far into the cycle that is."""
    colours = [(_COLOURS.get(state[index], _RED), time) for time, state in cycle.stages if time]
    is_green = [colour == _GREEN for colour, _ in colours]
    first = next((n for n, green in enumerate(is_green) if green and not is_green[n - 1]), 0)
    runs: list[_Run] = []
    for colour, time in colours[first:] + colours[:first]:
        runs.append((colour, time + (runs.pop()[1] if runs and runs[-1][0] == colour else 0)))
    return runs, sum(time for _, time in colours[:first])


def _shortest_repeat(runs: list[_Run]) -> list[_Run]:
    rounded = [(colour, round(time, 1)) for colour, time in runs]
    size = next(n for n in range(1, len(runs) + 1) if rounded[n:] + rounded[:n] == rounded)
    return runs[:size]


def _red_of(runs: list[_Run]) -> float:
    return sum(time for colour, time in runs if colour in (_RED, CLEARANCE))


def _is_break(turn: list[_Run]) -> bool:
    return sum(time for colour, time in turn if colour == _RED) <= _LONGEST_BREAK_SECONDS


def _turns(runs: list[_Run]) -> list[list[_Run]]:
    """Each green with what follows it until the next."""
    turns: list[list[_Run]] = []
    for run in runs:
        if run[0] == _GREEN:
            turns.append([])
        turns[-1].append(run)
    return turns


def _green_of(cycle: Cycle, index: int) -> LinkGreen:
    whole, into = _runs(cycle, index)
    letters = {stage.state[index] for stage in cycle.stages}
    if letters <= set("Oo"):
        raise NeverRed("Its signal is switched off.")
    if whole[0][0] != _GREEN:
        stops = "s" in letters
        raise Unrepresentable("It may go only after a stop." if stops else "It is never green.")
    if not _red_of(whole):
        raise NeverRed("It is always green." if len(whole) == 1 else "It is never red.")
    runs, notes = _shortest_repeat(whole), [cycle.note]
    if len(runs) < len(whole):
        notes.append(f"Its green comes {len(whole) // len(runs)} times in {cycle.seconds:g} s.")
    if letters & set("Oo"):
        notes.append("The time in which its signal is dark or flashing counts as green.")
    turns = _turns(runs)
    if len(stopping := [turn for turn in turns if not _is_break(turn)]) > 1:
        greens = " and ".join(f"{turn[0][1]:g} s" for turn in stopping)
        raise Unrepresentable(
            f"It has {len(stopping)} separate greens in its {cycle.seconds:g} s cycle, ending "
            f"with {greens}; the model has one."
        )
    last = max(range(len(turns)), key=lambda n: (not _is_break(turns[n]), _red_of(turns[n])))
    starts = list(accumulate((sum(time for _, time in turn) for turn in turns), initial=into))
    inner = turns[last + 1 :] + turns[:last]
    if inner:
        breaks = sum(time for turn in inner for _, time in turn[1:])
        colours = "yellow and all-red" if any(map(_red_of, inner)) else "yellow"
        notes.append(f"Its green includes {breaks:g} s of {colours} between two phases.")
    (_, final), *after = turns[last]
    yellow = after.pop(0)[1] if after[0][0] == _YELLOW else 0
    return LinkGreen(
        cycle=starts[-1] - into,
        green=final + sum(time for turn in inner for _, time in turn),
        yellow=yellow,
        all_red=after[0][1] if after[0][0] == CLEARANCE else 0,
        lost_inside=sum(time for turn in inner if _red_of(turn) for _, time in turn[1:]),
        start=None if cycle.start is None else cycle.start + starts[last + 1],
        timing=cycle.timing,
        start_range=_start_range(cycle, index),
        notes=tuple(filter(None, notes)),
        doubt=cycle.doubt,
    )


def _start_range(cycle: Cycle, index: int) -> float:
    if cycle.start_range is not None:
        return cycle.start_range
    try:
        starts = [_green_of(extreme, index).start or 0 for extreme in cycle.extremes]
    except Unrepresentable:  # a phase of no length leaves the link without its green or its red
        return 0
    apart = (starts[1] - starts[0]) % cycle.seconds if starts else 0
    return min(apart, cycle.seconds - apart)


class RunningSignals:
    """A network's signals as they run from `begin` to `end`, in seconds of the simulation.

    `demands` gives the traffic in a signal's lanes, or None if it is not known.
    """

    def __init__(
        self,
        programs: Programs,
        begin: float,
        end: float,
        demands: Callable[[str], Sequence[LaneDemand] | None],
    ) -> None:
        self._programs, self._demands = programs, demands
        self._running = cache(lambda signal: programs.running(signal, begin, end))
        self._controller = cache(self._controller_of)

    def _controller_of(self, signal: str) -> NemaController | PhaseList:
        program = self.program(signal)
        kind = NemaController if program.kind.upper() == "NEMA" else PhaseList
        return kind(program, self._programs.begin, self._demands(signal))

    def program(self, signal: str) -> Program:
        """The program that the signal runs. Raises `Unrepresentable` if the files lack it."""
        if (program := self._running(signal)) is None:
            raise Unrepresentable(
                f"The files lack the program that signal {signal} runs. Add it with --additional."
            )
        return program

    def offset(self, signal: str) -> float:
        """The offset of the signal's program, in seconds."""
        return offset_of(self.program(signal), self._programs.begin)

    def cycle(self, signal: str, link_index: int) -> Cycle:
        """The cycle that the signal shows, which may depend on the link that waits for it."""
        program = self.program(signal)
        if OFF in (program.name, program.kind):
            raise NeverRed(f"Its signal, {signal}, is switched off.")
        return self._controller(signal).cycle(link_index)

    def green(self, link: SumoLink) -> LinkGreen:
        """The green that the link's signal shows to it.

        Raises `NeverRed` if the link is never stopped, and `Unrepresentable` if it does not get one
        green a cycle.
        """
        if link.signal is None:
            raise NeverRed("The signal does not control its through traffic.")
        program, digits = self.program(link.signal), link.signal_index or ""
        index = int(digits) if digits.isdecimal() else -1
        cycle = self.cycle(link.signal, index)
        if not all(0 <= index < len(stage.state) for stage in cycle.stages):
            raise Unrepresentable(
                f"Program {program.name} of signal {link.signal} has no state for its link "
                f"{digits}. Is the program for this network?"
            )
        if len(cycle.stages) > 1 and cycle.seconds > LONGEST_CYCLE_SECONDS:
            raise Unrepresentable(
                f"Its cycle is {cycle.seconds:,.0f} s: the program is a placeholder for a signal "
                "that is switched from outside."
            )
        return _green_of(cycle, index)
