"""Writing corridors' offsets back for the program that their network came from."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from core import Work
from scenarios.definition.corridor import Corridor, CorridorSignal
from scenarios.errors import UserError, quoted
from scenarios.files.disk import (
    check_export,
    check_writable,
    note_inputs,
    protecting_inputs,
    write_atomically,
)
from scenarios.files.kinds import SUMO_SUFFIXES
from scenarios.importers.corridors.stop_lines import SignalClock, StopLine
from scenarios.importers.corridors.streets import linked_streets
from scenarios.importers.network_files import read_network
from units import UnitSystem
from units.registry import in_unit

_SAME_SECONDS = 0.051  # files give times to a tenth of a second
_GREEN_TOLERANCE_SECONDS = 2
_SPACING_TOLERANCE = 0.25
_MAX_STEPS = 10
"""A corridor may leave out signals, but its neighbours are no farther apart in the network."""


@dataclass(frozen=True)
class OffsetChange:
    """One controller whose offset was changed. Offsets are in seconds."""

    id: str
    """The Synchro node that holds the controller's rows, or SUMO's id of the signal."""
    name: str
    """What the corridor calls the signal."""
    old: float
    new: float


def _apart(one: float, other: float, cycle: float) -> float:
    """The seconds between two moments of a cycle, the shorter way round."""
    return abs((one - other + cycle / 2) % cycle - cycle / 2)


class _Mismatch(Exception):
    """A corridor does not belong to the network. The message says where they differ."""


class _NetworkSignals:
    """The network's signals by id, against which a corridor is checked."""

    def __init__(self, lines: Sequence[StopLine]) -> None:
        self._lines: defaultdict[str | None, list[StopLine]] = defaultdict(list)
        for line in lines:
            self._lines[line.junction.id].append(line)
        self._spacings: defaultdict[frozenset[str | None], list[float]] = defaultdict(list)
        for street in linked_streets(lines):
            for place, one in enumerate(street.crossings):
                for other in street.crossings[place + 1 : place + _MAX_STEPS + 1]:
                    ids = frozenset({one.junction.id, other.junction.id})
                    self._spacings[ids].append(other.metres - one.metres)

    def controller(self, corridor: Corridor, signal: CorridorSignal) -> tuple[str, SignalClock]:
        """The controller that runs a corridor's signal, and its clock."""
        name, lines = quoted(signal.name), self._lines[signal.id]
        if signal.id is None:
            raise _Mismatch(f"{name} has no id, which says what signal of the network it is")
        if not lines:
            raise _Mismatch(f"the network has no signal {quoted(signal.id)}, the id of {name}")
        cycle = in_unit(corridor.cycle, "s") / signal.repeats
        clocks = [line.clock for line in lines if line.clock]
        clock = next((clock for clock in clocks if abs(clock.cycle - cycle) < _SAME_SECONDS), None)
        if clock is None:
            there = f"one of {clocks[0].cycle:g} s" if clocks else "no fixed cycle"
            raise _Mismatch(f"{name} has a cycle of {cycle:g} s, and in the network {there}")
        for direction in corridor.travel_directions:
            approach = signal.approach(direction)
            end = in_unit(approach.start, "s") + in_unit(approach.green, "s")
            if not approach.always_green and not any(_may_end_at(line, end) for line in lines):
                raise _Mismatch(
                    f"the {corridor.direction_name(direction)} green of {name} ends "
                    f"{end % cycle:.0f} s after the offset, and none does in the network"
                )
        return lines[0].junction.controller, clock

    def check_spacing(self, corridor: Corridor) -> None:
        """Raise a `_Mismatch` unless the signals lie along one street, about as far apart."""
        for one, other in pairwise(corridor.signals):
            metres = in_unit(other.at, "m") - in_unit(one.at, "m")
            spacings = self._spacings[frozenset({one.id, other.id})]
            if not any(
                abs(spacing - metres) <= 20 + _SPACING_TOLERANCE * spacing for spacing in spacings
            ):
                how = "another distance apart" if spacings else "not on one street"
                names = f"{quoted(one.name)} and {quoted(other.name)}"
                raise _Mismatch(f"in the network, {names} are {how}")


def _may_end_at(line: StopLine, end: float) -> bool:
    """Whether the line's green ends so long after its offset. Unlike its start, the end of a
    coordinated green does not depend on the traffic."""
    green = line.values.get("signal.green")
    if line.clock is None or line.clock.start is None or green is None:
        return False
    its_end = line.clock.start - line.clock.offset + in_unit(green, "s")
    is_unknown = bool(line.fault)  # as for an actuated signal of SUMO without its routes
    return is_unknown or _apart(its_end, end, line.clock.cycle) <= _GREEN_TOLERANCE_SECONDS


def _changes(corridor: Corridor, network: _NetworkSignals, source: Path) -> list[OffsetChange]:
    try:
        controllers = [network.controller(corridor, signal) for signal in corridor.signals]
        network.check_spacing(corridor)
    except _Mismatch as error:
        raise UserError(
            f"{corridor.name} does not belong to {source}: {error}. Nothing was written. Give "
            "the network and the timing plan that the corridor was imported from."
        ) from None
    wanted: dict[str, OffsetChange] = {}
    changes = []
    for signal, offset, (controller, clock) in zip(
        corridor.signals, corridor.new_offsets or corridor.offsets, controllers, strict=True
    ):
        change = OffsetChange(controller, signal.name, clock.offset, round(offset % clock.cycle, 3))
        first = wanted.setdefault(controller, change)
        if _apart(first.new, change.new, clock.cycle) > _SAME_SECONDS:
            raise _two_offsets(first, change, f"Give both the same offset in {corridor.name}.")
        if first is change and _apart(change.old, change.new, clock.cycle) > _SAME_SECONDS:
            if clock.lock:
                raise UserError(
                    f"The offset of {quoted(signal.name)} cannot be changed. {clock.lock} Set it "
                    f"back to {clock.offset:g} s."
                )
            changes.append(change)
    return changes


def _two_offsets(one: OffsetChange, other: OffsetChange, mend: str) -> UserError:
    return UserError(
        f"Controller {one.id} would get two offsets: {one.new:g} s as {quoted(one.name)} and "
        f"{other.new:g} s as {quoted(other.name)}. Nothing was written. {mend}"
    )


def how_to_load(source: Path) -> str:
    """What to do with the file that `write_back` has written for this network."""
    if source.suffix.lower() in SUMO_SUFFIXES:
        return "Give it to SUMO as the last of the additional files."
    return "Read it into Synchro as you would any UTDF file, and check the offsets there."


def write_back(
    source: str | os.PathLike[str],
    corridors: Corridor | Iterable[Corridor],
    out: str | os.PathLike[str],
    *,
    units: UnitSystem | None = None,
    additional: Sequence[Path] = (),
    routes: Sequence[Path] = (),
    work: Work | None = None,
) -> list[OffsetChange]:
    """Write the corridors' offsets to `out`, and return the controllers that they move.

    A corridor that has new offsets is written with those.
    `source` is the network that the corridors were imported from, and the options are those of
    `import_network`. For Synchro, `out` is a copy of it in which only the offsets' rows differ.
    For SUMO, it is an additional file to load after all others. A signal that one corridor moves
    and another leaves alone is moved.

    Raises a UserError, and writes nothing, if `out` is one of the network's files, if a corridor
    does not belong to the network, or if two corridors move a signal differently.
    """
    source, out = Path(source), Path(out)
    check_writable(out)
    additional, routes = list(map(Path, additional)), list(map(Path, routes))
    with protecting_inputs():
        note_inputs(source, *additional, *routes)
        reading = read_network(source, units, additional, routes, work or Work())
        check_export(out)
    network, changes = _NetworkSignals(reading.stop_lines), dict[str, OffsetChange]()
    for corridor in [corridors] if isinstance(corridors, Corridor) else corridors:
        for change in _changes(corridor, network, source):
            if (first := changes.setdefault(change.id, change)).new != change.new:
                raise _two_offsets(first, change, "Lock it in one of the two corridors.")
    write_atomically(
        out, reading.with_offsets({key: change.new for key, change in changes.items()})
    )
    return list(changes.values())
