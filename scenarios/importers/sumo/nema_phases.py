"""A NEMA controller's phases, and how often and how long a given demand calls each.

The phases run in two *rings* side by side. Two *barriers*, which both rings cross together, part
the cycle into two *sides*.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from statistics import fmean, pstdev
from typing import NamedTuple

from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.sumo.lane_queues import (
    ESTIMATED_CYCLES,
    Detection,
    LaneDemand,
    end_of_green,
    lane_queues,
)
from scenarios.importers.sumo.programs import Program, phase_time

_DEFAULT_EXTENSION_SECONDS = 2
_ON_DETECTOR_SECONDS = 1.5
"""A moving vehicle reaches SUMO's default detector, 20 m long, so long before the stop line."""
_LONGEST_REST_SECONDS = 300


class NemaPhase(NamedTuple):
    """One phase. Times are in seconds, and `minimum` and `maximum` bound its green."""

    name: str
    state: str
    minimum: float
    maximum: float
    yellow: float
    red: float
    extension: float
    """How long a vehicle that has left the detector still holds the green (vehext)."""
    wait: float = 0
    """The time that it waits at a barrier for the other ring's longer yellow and red."""

    @property
    def clearance(self) -> float:
        """The time from the end of its green to the start of the next phase."""
        return self.yellow + self.red + self.wait

    def longer(self, time: float) -> "NemaPhase":
        """A copy whose longest green is longer by this time."""
        maximum = max(1, self.maximum + time)
        is_fixed = self.minimum == self.maximum
        return self._replace(maximum=maximum, minimum=maximum if is_fixed else self.minimum)

    def split(self, shortest: bool = False) -> float:
        """Its longest or its shortest green, with the clearance."""
        return (self.minimum if shortest else self.maximum) + self.clearance


Side = Sequence[Sequence[NemaPhase]]
"""Each ring's phases between two barriers."""


def phase_names(program: Program, key: str) -> list[str]:
    """The phases that one of the program's parameters lists, such as `ring1`."""
    return program.settings.get(key, "").replace(",", " ").split()


def _phase(program: Program, index: int) -> NemaPhase:
    minimum, maximum, nominal, yellow, red, extension = (
        phase_time(program, index, name)
        for name in ("minDur", "maxDur", "duration", "yellow", "red", "vehext")
    )
    name, state = (program.phases[index].get(key, "").strip() for key in ("name", "state"))
    if not (maximum := maximum or nominal) or not state:
        raise Unrepresentable(f"Phase {name} of signal {program.signal} has no maxDur or state.")
    if minimum is None or name in phase_names(program, "maxRecall"):
        minimum = maximum
    extension = _DEFAULT_EXTENSION_SECONDS if extension is None else extension
    return NemaPhase(name, state, min(minimum, maximum), maximum, yellow or 0, red or 0, extension)


def sides_of(program: Program, coordinated: Sequence[str]) -> list[Side]:
    """The two sides of the barrier. The one with the `coordinated` phases comes second."""
    phases = {
        phase.name: phase for phase in (_phase(program, n) for n in range(len(program.phases)))
    }
    barriers = {*coordinated, *phase_names(program, "barrierPhases")}
    first, second = [], []
    for key in "ring1", "ring2":
        ring = phase_names(program, key)
        if not set(ring) - {"0"} or set(ring) - {"0", *phases}:
            raise Unrepresentable(
                f"The {key} of NEMA signal {program.signal} is missing or names a phase that is."
            )
        ends = (place + 1 for place, name in enumerate(ring) if name in barriers)
        cut = 2 if len(ring) == 4 else next(ends, len(ring))
        first.append([phases[name] for name in ring[:cut] if name != "0"])
        second.append([phases[name] for name in ring[cut:] if name != "0"])
    is_first_main = any(phase.name in coordinated for ring in first for phase in ring)
    return [second, first] if is_first_main else [first, second]


class PhaseUse(NamedTuple):
    """What traffic makes of one phase."""

    share: float
    """The share of the cycles in which it runs."""
    green: float
    """Its mean green in those cycles, in seconds."""
    start_deviation: float
    """The standard deviation of its start within a fixed cycle, in seconds."""


class _PlayedController:
    """Plays SUMO's rules for a NEMA controller against random queues."""

    def __init__(
        self, sides: Sequence[Side], demands: Sequence[LaneDemand], recalled: Collection[str]
    ) -> None:
        self.greens: defaultdict[str, dict[int, tuple[float, float]]] = defaultdict(dict)
        """By phase and cycle, the green's start and length. A phase may be in both rings."""
        self.cycle_number = 0
        self._recalled = recalled
        lanes = lane_queues(demands)
        phases = [phase for side in sides for ring in side for phase in ring]
        self._served, self._detected = (
            {
                phase.name: [lane for lane in lanes if lane.demand.is_served(phase.state, letters)]
                for phase in phases
            }
            for letters in ("Gg", "G")
        )

    def call(self, phase: NemaPhase) -> float:
        """When the phase is next called: by a waiting vehicle or, if it is on recall, always."""
        if phase.name in self._recalled:
            return -math.inf
        return min((lane.arrival for lane in self._detected[phase.name]), default=math.inf)

    def first_call(self, side: Side) -> float:
        """When any phase on this side of the barrier is next called."""
        return min((self.call(phase) for ring in side for phase in ring), default=math.inf)

    def _gap_out(self, phase: NemaPhase, start: float) -> float:
        for lane in self._served[phase.name]:
            lane.turn_green(start)
        detection = Detection(_ON_DETECTOR_SECONDS, phase.extension)
        limits = start + phase.minimum, start + phase.maximum
        return end_of_green(self._detected[phase.name], detection, *limits)

    def _finish(self, phase: NemaPhase, start: float, end: float) -> None:
        self.greens[phase.name].setdefault(self.cycle_number, (start, end - start))
        for lane in self._served[phase.name]:
            lane.discharge(end)

    def _up_to_last(self, ring: Sequence[NemaPhase], time: float) -> tuple[NemaPhase, float]:
        """Run the ring's called phases but the last. Returns that one and its start."""
        for place, phase in enumerate(ring[:-1]):
            if self.call(phase) > time:
                continue
            if all(self.call(later) > time + phase.split() for later in ring[place + 1 :]):
                return phase, time
            end = self._gap_out(phase, time)
            self._finish(phase, time, end)
            time = end + phase.clearance
        return ring[-1], time

    def run_free(self, side: Side, time: float, other: Side | None) -> float:
        """Serve one side from `time`, resting until `other` has a call. Returns when it clears."""
        lasts = [self._up_to_last(ring, time) for ring in side if ring]
        end = max((self._gap_out(*last) for last in lasts), default=time)
        if other is not None:
            end = max(end, min(self.first_call(other), end + _LONGEST_REST_SECONDS))
        for last in lasts:
            self._finish(*last, end)
        return end + max((phase.clearance for phase, _ in lasts), default=0)

    def run_coordinated(
        self, side: Side, time: float, barrier: float, coordinated: Collection[str]
    ) -> None:
        """Serve the main side from `time`. Its coordinated phases end by the clock."""
        for ring in filter(None, side):
            place = next((n for n, member in enumerate(ring) if member.name in coordinated), -1)
            held, *lagging = ring[place:]
            _, start = self._up_to_last([*ring[:place], held], time)
            end = barrier - sum(phase.split() for phase in lagging)
            for phase in held, *lagging:
                if phase is not held:
                    start, end = end, end + phase.split()
                for lane in self._served[phase.name]:
                    lane.turn_green(start)
                self._finish(phase, start, end - phase.clearance)

    def uses(self, cycle: float | None) -> dict[str, PhaseUse]:
        """By the name of each phase. `cycle` is None if it is not fixed."""
        uses = dict.fromkeys(self._served, PhaseUse(0, 0, 0))
        for name, by_cycle in self.greens.items():
            greens = by_cycle.values()
            deviation = pstdev(start % cycle for start, _ in greens) if cycle else 0
            share = len(greens) / ESTIMATED_CYCLES
            uses[name] = PhaseUse(share, fmean(length for _, length in greens), deviation)
        return uses


def free_uses(
    sides: Sequence[Side], demands: Sequence[LaneDemand], recalled: Collection[str]
) -> dict[str, PhaseUse]:
    """The use of each phase, by name, at a controller without a fixed cycle."""
    controller, time = _PlayedController(sides, demands, recalled), 0.0
    for number in range(ESTIMATED_CYCLES):
        controller.cycle_number = number
        for side, other in sides, sides[::-1]:
            time = controller.run_free(side, time, other)
    return controller.uses(None)


def coordinated_uses(
    sides: Sequence[Side],
    demands: Sequence[LaneDemand],
    recalled: Collection[str],
    coordinated: Collection[str],
    cycle: float,
) -> dict[str, PhaseUse]:
    """The use of each phase, by name, on a fixed cycle. The second side is the coordinated one."""
    controller = _PlayedController(sides, demands, {*recalled, *coordinated})
    minor, main = sides
    for number in range(ESTIMATED_CYCLES):
        controller.cycle_number, time = number, number * cycle
        if controller.first_call(minor) <= time:
            time = controller.run_free(minor, time, None)
        controller.run_coordinated(main, time, (number + 1) * cycle, coordinated)
    return controller.uses(cycle)
