"""A signal controller's plan: its cycle, and when each phase runs, nominally and on average.

A phase's *split* is its green, yellow and all-red. *Rings* of phases run side by side and meet at
*barriers*. An actuated phase has a nominal split, which the plan allots, and a mean one, which
Synchro works out from the volumes.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import NamedTuple

from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.synchro.movements import has_volumes
from scenarios.importers.synchro.tables import Tables

TOUCHING_SECONDS = 0.15  # times are written to a tenth of a second

_TIMINGS = {0: "fixed", 1: "actuated", 2: "actuated", 3: "coordinated"}
_RECORDS = ("Start", "End", "MaxGreen", "MinGreen", "ActGreen", "Yellow", "AllRed", "BRP")
_REFERENCES = {
    "0": ("later", "green"),
    "1": ("first", "yellow"),
    "2": ("first", "end of all-red"),
    "3": ("first", "green"),
    "4": ("first", "flashing don't walk"),
}
"""What each code of `Referenced To` marks. A `Reference Phase` of 206 names phases 2 and 6."""
_MAX_NODES = 8


class _RingPosition(NamedTuple):
    barrier: int
    ring: int
    position: int


class ControllerPhase(NamedTuple):
    """One phase of a plan. Times are in seconds, and `start` is on the controller's clock."""

    number: int
    start: float
    split: float
    yellow: float
    all_red: float
    mean_split: float | None
    """0 for a phase that is never called."""
    min_green: float
    place: _RingPosition

    @property
    def min_split(self) -> float:
        """Its shortest split, which is 0 if a mean under the minimum shows that it is skipped."""
        split = self.min_green + self.yellow + self.all_red
        return split if (self.mean_split or 0) >= split - TOUCHING_SECONDS else 0


@dataclass(frozen=True)
class Controller:
    """The timing plan of one controller, which may run several nodes. Times are in seconds."""

    timing: str
    """A choice of `signal.timing`."""
    cycle: float
    mean_cycle: float | None
    """None where the file does not tell how an actuated signal runs on average."""
    phases: Mapping[int, ControllerPhase]
    on_clock: bool
    """Whether the starts are on the network's clock, as opposed to laid out from MaxGreen."""
    faults: Mapping[int, str]
    """Why a phase cannot be read. That costs only the movements which it serves."""
    has_volumes: bool
    """Whether any of its nodes has volumes. Without them, the file's mean greens mean nothing."""

    def slack(self, numbers: Set[int]) -> float:
        """The seconds that these phases gain on their mean when all others run their shortest."""
        splits = {
            number: (phase.mean_split or 0) if number in numbers else phase.min_split
            for number, phase in self.phases.items()
        }
        return self.cycle - _duration(splits, {n: phase.place for n, phase in self.phases.items()})


def _laid_out(splits: Mapping[int, float], places: Mapping[int, _RingPosition]) -> dict[int, float]:
    """Each phase's start, with each barrier crossed when the longest ring reaches it."""
    starts = {}
    ends: dict[tuple[int, int], float] = {}
    for number in sorted(splits, key=places.__getitem__):
        barrier, ring, _ = places[number]
        crossed = max((end for (earlier, _), end in ends.items() if earlier < barrier), default=0.0)
        starts[number] = ends.get((barrier, ring), crossed)
        ends[barrier, ring] = starts[number] + splits[number]
    return starts


def _duration(splits: Mapping[int, float], places: Mapping[int, _RingPosition]) -> float:
    starts = _laid_out(splits, places)
    return max((starts[number] + splits[number] for number in splits), default=0.0)


def _rests(means: Mapping[int, float], places: Mapping[int, _RingPosition]) -> bool:
    """Whether all the phases that are ever called run side by side, so that none has to end."""
    called = [place for number, place in places.items() if means.get(number)]
    barriers, rings = {place.barrier for place in called}, {place.ring for place in called}
    return len(barriers) == 1 and len(rings) == len(called)


class _ControllerRows:
    """One controller's rows of [Timeplans] and [Phases]."""

    def __init__(self, tables: Tables, node: str) -> None:
        self._tables, self._node = tables, node
        self._rows: dict[str, dict[int, float]] = defaultdict(dict)
        self._faults: dict[int, str] = {}
        for record in _RECORDS:
            for column in tables.row("Phases", record, node):
                if re.fullmatch(r"d[0-9]{1,2}", column):
                    self._read(record, int(column[1:]), column)

    def _read(self, record: str, number: int, column: str) -> None:
        try:
            value = self._tables.number("Phases", record, self._node, column)
        except Unrepresentable as error:
            self._faults[number] = str(error)
        else:
            if value is not None:
                self._rows[record][number] = value

    def _clearance(self, number: int) -> float:
        return self._rows["Yellow"].get(number, 0) + self._rows["AllRed"].get(number, 0)

    def _splits(self, record: str) -> dict[int, float]:
        return {
            number: green + self._clearance(number) if green > 0 else 0
            for number, green in self._rows[record].items()
        }

    def _places(self, splits: Mapping[int, float], cycle: float) -> dict[int, _RingPosition]:
        """Each phase's place: from the row BRP, else NEMA's two rings, or one if that fits."""
        if splits.keys() <= (codes := self._rows["BRP"]).keys():
            return {
                n: _RingPosition(int(c) // 100, int(c) // 10 % 10, int(c)) for n, c in codes.items()
            }
        two_rings = {
            n: _RingPosition((n - 1) // 8 * 2 + (n - 1) // 2 % 2, (n - 1) // 4 % 2, n)
            for n in splits
        }
        one_ring = {n: _RingPosition(0, 0, n) for n in splits}
        return one_ring if abs(sum(splits.values()) - cycle) < 1 else two_rings

    def _windows(self, cycle: float) -> tuple[dict[int, float], dict[int, float], bool]:
        """The phases' starts and splits, and whether they are on the clock."""
        starts, ends, longest = self._rows["Start"], self._rows["End"], self._splits("MaxGreen")
        splits = {n: round(ends[n] - starts[n], 3) % cycle for n in starts if n in ends}
        if not any(splits.values()):
            guessed = _laid_out(longest, self._places(longest, cycle))
            if not splits or any(guessed.values()):  # zeros, written for want of times
                return guessed, longest, False
        # A phase that ends where it starts takes the whole cycle, unless it has no green.
        return (
            starts,
            {n: s or (cycle if longest.get(n, 1) else 0) for n, s in splits.items()},
            True,
        )

    def _mean_cycle(self, splits: Mapping[int, float], cycle: float) -> float | None:
        """The cycle that the mean splits make, if the same rings also give the nominal cycle."""
        means, places = self._splits("ActGreen"), self._places(splits, cycle)
        if not splits.keys() <= means.keys() or abs(_duration(splits, places) - cycle) >= 1:
            return None
        return round(_duration({number: means[number] for number in splits}, places), 1)

    def controller(self, is_counted: bool) -> Controller:
        """Read the plan. `is_counted` says whether any of the controller's nodes has volumes."""
        cycle = self._tables.number("Timeplans", "Cycle Length", self._node)
        if not cycle or cycle < 0:
            raise Unrepresentable("The file gives no cycle length for its signal.")
        kind = self._tables.number("Timeplans", "Control Type", self._node) or 0
        timing = _TIMINGS.get(int(kind), "actuated")
        starts, splits, on_clock = self._windows(cycle)
        splits = {number: split for number, split in splits.items() if split > 0}
        means, places = self._splits("ActGreen"), self._places(splits, cycle)
        mean_cycle = None
        if timing != "fixed" and any(means.values()):
            mean_cycle = cycle if timing == "coordinated" else self._mean_cycle(splits, cycle)
        if timing == "actuated" and mean_cycle and _rests(means, places):
            # A signal that never changes has no mean cycle, so all its approaches get the nominal.
            mean_cycle, means = cycle, {n: cycle if mean else 0 for n, mean in means.items()}
        phases = {
            number: ControllerPhase(
                number,
                starts[number],
                split,
                self._rows["Yellow"].get(number, 0),
                self._rows["AllRed"].get(number, 0),
                means.get(number) if mean_cycle else None,
                self._rows["MinGreen"].get(number, 0),
                places[number],
            )
            for number, split in splits.items()
        }
        return Controller(
            timing, cycle, mean_cycle or None, phases, on_clock, self._faults, is_counted
        )


class Controllers:
    """Each node's controller: its own, or the one that lists it."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._read = tables, dict[str, Controller]()
        planned = tables.nodes("Timeplans")
        listed = {
            node: owner
            for owner in planned
            for slot in range(_MAX_NODES)
            if (node := tables.node("Timeplans", f"Node {slot}", owner))
        }
        self._owners = listed | dict(zip(planned, planned, strict=True))
        self._nodes: defaultdict[str, list[str]] = defaultdict(list)
        for node, owner in self._owners.items():
            self._nodes[owner].append(node)

    def is_signal(self, node: str) -> bool:
        """Whether the node is a signal.

        Its TYPE decides, since a plan can outlive its signal. Without a TYPE, having a plan does.
        """
        kind = self._tables.number("Nodes", "", node, "TYPE")
        return node in self._owners if kind is None else kind == 0

    def owner(self, node: str) -> str:
        """The node under which the file keeps the rows of this node's controller."""
        if node not in self._owners:
            raise Unrepresentable("The file gives no timing plan for its signal.")
        return self._owners[node]

    def offset(self, node: str) -> float:
        """The offset that is set in the node's controller, in seconds; 0 if the file has none."""
        return self._tables.number("Timeplans", "Offset", self.owner(node)) or 0

    def reference(self, node: str) -> str:
        """The moment that the node's offset marks, in words. Empty if the file does not say."""
        moment, phases = (
            self._tables.text("Timeplans", record, self.owner(node)).strip()
            for record in ("Referenced To", "Reference Phase")
        )
        if moment not in _REFERENCES or not phases.isdecimal() or not int(phases):
            return ""
        (which, aspect), (first, second) = _REFERENCES[moment], divmod(int(phases), 100)
        start = aspect if aspect.startswith("end") else f"{aspect} start"
        return (
            f"{which} {start} of phases {first}, {second}"
            if first
            else f"{start} of phase {second}"
        )

    def is_master(self, node: str) -> bool:
        """Whether the node's controller is the one from which the others' offsets are counted."""
        flag = self._tables.text("Timeplans", "Master", self.owner(node))
        return flag.strip("*'0.,").casefold() not in ("", "false")

    def at(self, node: str) -> Controller:
        """The controller that runs the node. Nodes that share one get the same object."""
        owner = self.owner(node)
        if owner not in self._read:
            is_counted = any(has_volumes(self._tables, other) for other in self._nodes[owner])
            self._read[owner] = _ControllerRows(self._tables, owner).controller(is_counted)
        return self._read[owner]
