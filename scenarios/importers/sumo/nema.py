"""The cycle of a NEMA controller.

A coordinated controller keeps its cycle by giving all spare time to the *coordinated* phases.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from scenarios.importers.sumo.cycles import (
    CLEARANCE,
    NO_DEMAND,
    NO_FIXED_CYCLE,
    Cycle,
    Stage,
    estimate_note,
)
from scenarios.importers.sumo.lane_queues import LaneDemand
from scenarios.importers.sumo.nema_phases import (
    NemaPhase,
    PhaseUse,
    Side,
    coordinated_uses,
    free_uses,
    phase_names,
    sides_of,
)
from scenarios.importers.sumo.programs import Program, offset_of
from scenarios.importers.sumo.xml_files import is_true, seconds

_STRONGEST_FIRST = f"GgsyuOo{CLEARANCE}r"
_DEFAULT_RECALL = tuple("12345678")
_USUALLY = 0.9
"""A green that comes in a smaller share of the cycles cannot be taken to come in all of them."""


def _length(side: Side, shortest: bool = False) -> float:
    return max(sum(phase.split(shortest) for phase in ring) for ring in side)


def _overrun(side: Side) -> float:
    """How much the rings' clearances at the barrier differ."""
    clearances = [ring[-1].clearance for ring in side if ring] or [0]
    return max(clearances) - min(clearances)


def _in_step(side: Side, late: float | None = None) -> Side:
    """Both rings end their greens together, and cross the barrier when both have cleared.

    Greens that end by a coordinated clock are held to the later one's end, and start `late`.
    """
    longest = max((ring[-1].clearance for ring in side if ring), default=0)
    rings = [list(ring) for ring in side]
    for ring in filter(None, rings):
        wait = longest - ring[-1].clearance
        ring[-1] = ring[-1]._replace(wait=wait)
        if late is not None:
            ring[-1] = ring[-1].longer(_overrun(side) - wait)
            ring[0] = ring[0].longer(-late)
    return rings


def _ring_stages(
    ring: Sequence[NemaPhase], length: float, coordinated: Sequence[str], shortest: bool
) -> list[Stage]:
    """One ring's stages on a side of this length.

    Spare time goes to the coordinated phase, or else to the one that waits at the barrier.
    """
    if not ring:
        return [Stage(length, "")]
    spare = length - sum(phase.split(shortest) for phase in ring)
    taker = next((phase for phase in ring if phase.name in coordinated), ring[-1])
    stages = []
    for phase in ring:
        green = (phase.minimum if shortest else phase.maximum) + spare * (phase is taker)
        stages += [
            Stage(green, phase.state),
            Stage(phase.yellow, phase.state.translate(str.maketrans("Gg", "yy"))),
            Stage(phase.red, phase.state.translate(str.maketrans("Gg", CLEARANCE * 2))),
            Stage(phase.wait, phase.state.translate(str.maketrans("Gg", "rr"))),
        ]
    return stages


def _together(rings: Sequence[Sequence[Stage]]) -> list[Stage]:
    """What the rings show side by side: for each link, the stronger of their letters."""
    spans = []
    for ring in rings:
        time = 0.0
        for length, state in ring:
            spans.append((round(time, 3), round(time + length, 3), state))
            time += length
    width = max(len(state) for *_, state in spans)
    stages = []
    for start, end in pairwise(sorted({time for span in spans for time in span[:2]})):
        states = (state.ljust(width, "r") for begin, stop, state in spans if begin <= start < stop)
        letters = (min(shown, key=_STRONGEST_FIRST.find) for shown in zip(*states, strict=True))
        stages.append(Stage(end - start, "".join(letters)))
    return stages


def _stages(
    sides: Sequence[Side], cycle: float, coordinated: Sequence[str], shortest: bool = False
) -> tuple[Stage, ...]:
    """One cycle's stages. The second side takes what the first leaves of the cycle."""
    first = _length(sides[0], shortest)
    return tuple(
        stage
        for side, length in zip(sides, (first, cycle - first), strict=True)
        for stage in _together([_ring_stages(ring, length, coordinated, shortest) for ring in side])
    )


def _offset_to_barrier(program: Program, side: Side, coordinated: Sequence[str]) -> float:
    """From the moment that the offset names to the end of the coordinated side.

    That is the first coordinated green's start or, in a Type 170, the first such phase's end.
    """
    is_170 = "170" in program.settings.get("controllerType", "")
    return max(
        sum(later.split() for later in ring[place + is_170 :])
        for ring in side
        for place, phase in enumerate(ring)
        if phase.name in coordinated
    )


def _at_mean(phase: NemaPhase, use: PhaseUse, is_own: bool) -> NemaPhase:
    """The phase with its mean green as its minimum.

    A phase that is skipped at times takes that much less of the mean cycle, unless it is the one
    whose green is asked for.
    """
    share = 1 if is_own else use.share
    green = use.green if use.share else phase.minimum
    times = {name: share * getattr(phase, name) for name in ("yellow", "red", "wait")}
    return phase._replace(minimum=share * green, **times)


class NemaController:
    """A NEMA program under the demand of its lanes, which is None if it is not known."""

    def __init__(
        self, program: Program, begin: float, demands: Sequence[LaneDemand] | None
    ) -> None:
        main = phase_names(program, "coordinatePhases") or phase_names(program, "barrier2Phases")
        sides = sides_of(program, main)
        self._phases = [phase for side in sides for ring in side for phase in ring]
        longest = sum(map(_length, sides))
        keys = "total-cycle-length", "cycle-length", "cycleTime"
        cycle = next(filter(None, (seconds(program.settings.get(key)) for key in keys)), longest)
        is_marked = is_true(program.settings.get("coordinate-mode"))
        has_main = any(phase.name in main for phase in self._phases)
        self._start: float | None = None
        self._remark = ""
        self._cycles: dict[tuple[str, ...], Cycle] = {}
        if is_marked and has_main and cycle >= longest - 0.001:
            self._start = offset_of(program, begin) + _offset_to_barrier(program, sides[1], main)
            self._start += _overrun(sides[1])
            self._sides = [_in_step(side, _overrun(other)) for side, other in (sides, sides[::-1])]
            self._cycle, self._main = cycle, main
        else:
            self._sides = list(map(_in_step, sides))
            self._cycle, self._main = sum(map(_length, self._sides)), []
            if is_marked:
                self._remark = " It is marked as coordinated, but its phases do not fit its cycle."
        has_recall = "minRecall" in program.settings
        recalled = {*(phase_names(program, "minRecall") if has_recall else _DEFAULT_RECALL)}
        recalled |= {*phase_names(program, "maxRecall"), *self._main}
        self._is_fixed = all(p.minimum == p.maximum and p.name in recalled for p in self._phases)
        self._uses: Mapping[str, PhaseUse] | None = None
        if demands is not None and not self._is_fixed:
            self._uses = (
                coordinated_uses(self._sides, demands, recalled, main, cycle)
                if self._main
                else free_uses(self._sides, demands, recalled)
            )

    def _nominal(self) -> Cycle:
        """The cycle with every phase at its maxDur."""
        busy = Cycle(_stages(self._sides, self._cycle, self._main), self._start)
        if self._is_fixed:
            return busy
        if not self._main:
            note = "The NEMA signal is actuated, with no fixed cycle; its longest greens are used."
            return replace(busy, timing="actuated", note=note + self._remark, doubt=NO_DEMAND)
        quiet = Cycle(_stages(self._sides, self._cycle, self._main, shortest=True), self._start)
        note = "The NEMA signal is actuated on a fixed cycle; its full splits are used."
        extremes = quiet, busy
        return replace(busy, timing="coordinated", note=note, extremes=extremes, doubt=NO_DEMAND)

    def _mean_sides(self, uses: Mapping[str, PhaseUse], served: Sequence[str]) -> list[Side]:
        def at_mean(phase: NemaPhase) -> NemaPhase:
            if phase.name in self._main:  # it takes what the others leave
                return phase._replace(minimum=0)
            return _at_mean(phase, uses[phase.name], phase.name in served)

        return [[list(map(at_mean, ring)) for ring in side] for side in self._sides]

    def _doubt(self, uses: Mapping[str, PhaseUse], served: Sequence[str]) -> str:
        """Why the mean cycle cannot stand for what a link with these phases is shown."""
        if not self._main:
            return NO_FIXED_CYCLE
        called = max((uses[name].share for name in served), default=1)
        if called < _USUALLY:
            return f"Its phase is called in only about {called:.0%} of the cycles."
        others = (phase for ring in self._sides[0] for phase in ring if phase.name not in served)
        stopped = max((uses[phase.name].share for phase in others), default=1)
        if set(served) & set(self._main) and stopped < _USUALLY:
            return (
                "Phases without a call are skipped, so it stays green through about "
                f"{1 - stopped:.0%} of the cycles."
            )
        return ""

    def cycle(self, link_index: int) -> Cycle:
        """The mean cycle as one link sees it or, without a demand, the nominal one."""
        serving = (p for p in self._phases if p.state[link_index : link_index + 1] in ("G", "g"))
        served = tuple(phase.name for phase in serving) if self._uses else ()
        if served not in self._cycles:
            self._cycles[served] = self._mean(self._uses, served) if self._uses else self._nominal()
        return self._cycles[served]

    def _mean(self, uses: Mapping[str, PhaseUse], served: Sequence[str]) -> Cycle:
        """The mean cycle for a link that is green in the phases `own`."""
        if any(uses[name].share >= _USUALLY for name in served):
            served = [name for name in served if uses[name].share >= _USUALLY]
        sides, cycle = self._mean_sides(uses, served), self._cycle
        if not self._main:
            cycle = sum(_length(side, shortest=True) for side in self._mean_sides(uses, ()))
            cycle = max(cycle, sum(_length(side, shortest=True) for side in sides))
        stages = _stages(sides, cycle, self._main, shortest=True)
        # A start that is spread evenly over a range has a deviation of 1 / √12 of that range.
        deviation = max((uses[name].start_deviation for name in served), default=0)
        note = estimate_note("The NEMA signal", has_fixed_cycle=bool(self._main))
        return Cycle(
            stages,
            self._start,
            "coordinated" if self._main else "actuated",
            note + self._remark,
            start_range=math.sqrt(12) * deviation,
            doubt=self._doubt(uses, served),
        )
