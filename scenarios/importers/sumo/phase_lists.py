"""The cycle of a program that is a list of phases: static, actuated or delay-based."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.sumo.cycles import (
    LONGEST_CYCLE_SECONDS,
    NO_DEMAND,
    NO_FIXED_CYCLE,
    Cycle,
    Stage,
    estimate_note,
)
from scenarios.importers.sumo.lane_queues import (
    ESTIMATED_CYCLES,
    Detection,
    LaneDemand,
    end_of_green,
    lane_queues,
)
from scenarios.importers.sumo.programs import Program, offset_of, phase_time
from scenarios.importers.sumo.xml_files import is_true, seconds

_CYCLES_TO_SETTLE = 30
_UNDERSTOOD_SETTINGS = frozenset(
    {"max-gap", "detector-gap", "passing-time", "coordinated", "cycleTime"}
    | {"show-detectors", "vTypes", "file", "freq"}
)
_UNCLEAR_LANE = "One of its lanes never has a green of its own, so the estimate can be far off."
_OWN_RULES = "Traffic decides its timings, by rules from which they cannot be estimated."


class ListedPhase(NamedTuple):
    """One phase. Its lengths are in seconds, and its ends on the clock of a coordinated cycle."""

    state: str
    nominal: float
    minimum: float
    maximum: float
    earliest_end: float | None
    latest_end: float | None
    successors: list[int]
    """The one that follows without traffic comes first."""


def _successors(program: Program, index: int) -> list[int]:
    words, count = program.phases[index].get("next", "").split(), len(program.phases)
    if not all(word.isdecimal() and int(word) < count for word in words):
        raise Unrepresentable(f"Phase {index} of signal {program.signal} has no valid next phase.")
    listed = list(map(int, words)) or [(index + 1) % count]
    if program.kind != "actuated":
        return listed[:1]
    if any(
        "earlyTarget" in program.phases[n] or "finalTarget" in program.phases[n] for n in listed
    ):
        listed.reverse()
    return [successor for successor in listed if successor != index] or [index]


def listed_phase(program: Program, index: int) -> ListedPhase:
    """Read one phase of a program. Raises `Unrepresentable` if SUMO would refuse it."""
    given = program.phases[index]
    nominal = phase_time(program, index, "duration")
    if not nominal or not given.get("state"):
        raise Unrepresentable(f"Phase {index} of signal {program.signal} has no duration or state.")
    fixed = ListedPhase(
        given["state"], nominal, nominal, nominal, None, None, _successors(program, index)
    )
    if program.kind == "static":
        return fixed
    minimum, maximum, earliest, latest = (
        phase_time(program, index, name)
        for name in ("minDur", "maxDur", "earliestEnd", "latestEnd")
    )
    minimum = nominal if minimum is None else minimum
    maximum = max(minimum, maximum or (math.inf if given.get("minDur") else nominal))
    return fixed._replace(
        nominal=minimum or nominal if minimum == maximum else nominal,
        minimum=minimum,
        maximum=maximum,
        earliest_end=earliest,
        latest_end=latest,
    )


def first_phase(program: Program, phases: Sequence[ListedPhase], begin: float) -> tuple[int, float]:
    """The phase that runs at `begin`, and since when. SUMO finds it in the order of the list."""
    into = (begin - offset_of(program, begin)) % sum(phase.nominal for phase in phases)
    index = 0
    while index < len(phases) - 1 and into >= phases[index].nominal:
        into -= phases[index].nominal
        index += 1
    return index, begin - into if program.kind == "static" else begin


def usual_loop(phases: Sequence[ListedPhase], index: int, time: float) -> tuple[list[int], float]:
    """The phases that repeat without traffic, and when the first of them starts.

    The program is followed from the phase at `index`, which starts at `time`.
    """
    starts: dict[int, float] = {}
    while index not in starts:
        starts[index] = time
        time += phases[index].nominal
        index = phases[index].successors[0]
    order = list(starts)
    return order[order.index(index) :], starts[index]


def shortest_way(
    phases: Sequence[ListedPhase], start: int, is_goal: Callable[[int], bool]
) -> list[int]:
    """The fewest phases that lead from `start` to a goal, with the goal and without `start`."""
    ways, seen = [[start]], set()
    for way in ways:
        for index in phases[way[-1]].successors:
            if is_goal(index):
                return [*way[1:], index]
            if index not in seen:
                seen.add(index)
                ways.append([*way, index])
    return []


def end_in_window(phase: ListedPhase, start: float, wanted: float, cycle: float) -> float:
    """When a phase ends that traffic would give `wanted` seconds, on the coordinated clock.

    SUMO holds it until its earliestEnd and cuts it at its latestEnd, within minDur and maxDur.
    """
    end = start + min(max(wanted, phase.minimum), phase.maximum)
    earliest, latest = phase.earliest_end, phase.latest_end
    if phase.minimum == phase.maximum:
        return end
    deadline = math.inf if latest is None else start + (latest - start) % cycle
    if earliest is None:
        opens = start
    elif latest is None or latest == earliest:  # SUMO then looks no further than the cycle's end
        opens = start - start % cycle + earliest
    else:
        opens = deadline - (latest - earliest) % cycle
    return max(min(max(end, opens), deadline, start + phase.maximum), start + phase.minimum)


def _coordinated(program: Program, loop: Sequence[ListedPhase], begin: float) -> Cycle | None:
    """The nominal cycle of a coordinated program, if its windows hold it whatever the traffic."""
    cycle = seconds(program.settings.get("cycleTime")) or sum(phase.nominal for phase in loop)
    runs = []
    for wanted in [phase.nominal for phase in loop], [0.0] * len(loop), [cycle] * len(loop):
        time = 0.0
        for _ in range(_CYCLES_TO_SETTLE):
            start, stages = time, []
            for phase, length in zip(loop, wanted, strict=True):
                end = end_in_window(phase, time, length, cycle)
                stages.append(Stage(end - time, phase.state))
                time = end
        if not math.isclose(time - start, cycle):
            return None
        runs.append(Cycle(tuple(stages), start + offset_of(program, begin), "coordinated"))
    note = "The signal is actuated on a fixed cycle; its nominal greens are used."
    return replace(runs[0], note=note, extremes=tuple(runs[1:]))


def _actuated(loop: Sequence[ListedPhase], remark: str) -> Cycle:
    note = "The signal is actuated, with no fixed cycle; its nominal timings are used"
    stages = [Stage(phase.nominal, phase.state) for phase in loop]
    if sum(stage.seconds for stage in stages) > LONGEST_CYCLE_SECONDS:
        stages = [Stage(min(phase.nominal, phase.maximum), phase.state) for phase in loop]
        note += ", cut to maxDur"
    elif beyond := next((phase for phase in loop if phase.nominal > phase.maximum), None):
        note += f", though a phase of {beyond.nominal:g} s has a maxDur of {beyond.maximum:g} s"
    return Cycle(tuple(stages), None, "actuated", f"{note}. {remark}".strip(), doubt=_OWN_RULES)


def _detection(program: Program) -> Detection | None:
    """When SUMO's own detectors hold a green. None if the program has rules of its own."""
    if program.kind != "actuated" or program.settings.keys() - _UNDERSTOOD_SETTINGS:
        return None
    ahead, gap = (
        seconds(program.settings.get(key)) or default
        for key, default in (("detector-gap", 2.0), ("max-gap", 3.0))
    )
    return Detection(ahead, gap - ahead)


def _is_detected(lane: LaneDemand, phase: ListedPhase) -> bool:
    """A lane's detector counts while all its links are green, and one has right of way."""
    return lane.letters(phase.state) in ({"G"}, {"G", "g"})


def _has_unclear_lane(loop: Sequence[ListedPhase], demands: Sequence[LaneDemand]) -> bool:
    """Whether traffic uses a varying green from a lane whose detector SUMO may or may not heed."""
    varying = [phase for phase in loop if phase.minimum < phase.maximum]
    return any(
        any(lane.is_served(phase.state) for phase in varying)
        and not any(_is_detected(lane, phase) for phase in varying)
        for lane in demands
    )


def _played(
    loop: Sequence[ListedPhase],
    detection: Detection,
    demands: Sequence[LaneDemand],
    cycle: float | None,
    time: float,
) -> list[list[float]]:
    """Play the loop against random queues from `time` on, within its windows if it has a `cycle`.

    Returns for each cycle when its phases start, and when the last of them ends.
    """
    lanes, cycles = lane_queues(demands), []
    served = [[lane for lane in lanes if lane.demand.is_served(phase.state)] for phase in loop]
    detected = [
        [lane for lane in phase_lanes if _is_detected(lane.demand, phase)]
        for phase, phase_lanes in zip(loop, served, strict=True)
    ]
    for _ in range(ESTIMATED_CYCLES):
        starts = [time]
        for place, phase in enumerate(loop):
            for lane in served[place]:
                if lane not in served[place - 1]:
                    lane.turn_green(time)
            earliest, latest = (
                end_in_window(phase, time, wanted, cycle) if cycle else time + wanted
                for wanted in (phase.minimum, min(phase.maximum, LONGEST_CYCLE_SECONDS))
            )
            time = end_of_green(detected[place], detection, earliest, latest)
            for lane in served[place]:
                lane.discharge(time)
            starts.append(time)
        cycles.append(starts)
    return cycles


class PhaseList:
    """A program of listed phases under the demand of its lanes, which is None if unknown."""

    def __init__(
        self, program: Program, begin: float, demands: Sequence[LaneDemand] | None
    ) -> None:
        self._program, self._begin, self._demands = program, begin, demands
        self._phases = [listed_phase(program, index) for index in range(len(program.phases))]
        first = first_phase(program, self._phases, begin)
        self._order, self._start = usual_loop(self._phases, *first)

    def cycle(self, link_index: int) -> Cycle:
        """The usual cycle or, if that passes over this link, the shortest that serves it."""
        phases = self._phases

        def serves(index: int) -> bool:
            return phases[index].state[link_index : link_index + 1] in ("G", "g")

        if not any(map(serves, self._order)):
            home = max(self._order, key=lambda index: phases[index].nominal)
            there = shortest_way(phases, home, serves)
            if back := there and shortest_way(phases, there[-1], lambda index: index == home):
                remark = "It gets green only on call, and is taken to be called in every cycle."
                return _actuated([phases[index] for index in there + back], remark)
        return self._usual

    @cached_property
    def _usual(self) -> Cycle:
        program, loop = self._program, [self._phases[index] for index in self._order]
        if any(len(phase.successors) > 1 for phase in loop):
            return _actuated(loop, "Traffic picks its phases; the order without traffic is used.")
        if all(phase.minimum == phase.maximum for phase in loop) and (
            program.kind in ("static", "actuated", "delay_based")
        ):
            note = (
                f"The signal is {program.kind}, but no phase can vary, so it runs on fixed times."
            )
            stages = tuple(Stage(phase.nominal, phase.state) for phase in loop)
            if program.kind != "static":  # SUMO then starts it at the start of a phase
                return Cycle(stages, self._start, note=note, follows_offset=False)
            count = len(self._phases)
            is_plain = all(p.successors == [(n + 1) % count] for n, p in enumerate(self._phases))
            return Cycle(stages, self._start, follows_offset=is_plain)
        if program.kind == "actuated" and is_true(program.settings.get("coordinated")):
            remark = "It is marked as coordinated, but no earliestEnd and latestEnd hold its cycle."
            nominal = _coordinated(program, loop, self._begin)
            return self._estimated(loop, nominal) if nominal else _actuated(loop, remark)
        return self._estimated(loop, _actuated(loop, ""))

    def _estimated(self, loop: Sequence[ListedPhase], nominal: Cycle) -> Cycle:
        """The mean cycle under the demand, or the nominal one if that cannot be estimated."""
        if (detection := _detection(self._program)) is None:
            return replace(nominal, doubt=_OWN_RULES)
        if self._demands is None:
            return replace(nominal, doubt=NO_DEMAND)
        offset = offset_of(self._program, self._begin)
        cycle = None if nominal.start is None else nominal.seconds
        start = 0 if nominal.start is None else (nominal.start - offset) % nominal.seconds
        times = np.array(_played(loop, detection, self._demands, cycle, start)[1:])
        lengths = np.diff(times).mean(axis=0)
        note = estimate_note("The signal", has_fixed_cycle=bool(cycle))
        if cycle:
            lengths *= cycle / lengths.sum()
        stages = tuple(map(Stage, lengths.tolist(), (phase.state for phase in loop)))
        if not cycle:
            return Cycle(stages, None, "actuated", note, doubt=NO_FIXED_CYCLE)
        starts = times[:, 0] - cycle * np.arange(len(times))
        doubt = _UNCLEAR_LANE if _has_unclear_lane(loop, self._demands) else ""
        start = offset + float(starts.mean())
        return replace(nominal, stages=stages, start=start, note=note, doubt=doubt)
