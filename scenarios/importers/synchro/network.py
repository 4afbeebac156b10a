"""Each through lane group at a signal of a Synchro UTDF file (version 8, one CSV)."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from core import Work
from scenarios.errors import UserError
from scenarios.files.decoding import decode
from scenarios.files.disk import read_bytes
from scenarios.importers.approaches import Approaches, Skipped, Unrepresentable
from scenarios.importers.synchro.tables import Tables
from units import UnitSystem, quantity

_MAX_MEGABYTES = 100
_DIRECTIONS = ("NB", "SB", "EB", "WB", "NE", "NW", "SE", "SW")
_OPPOSITE = str.maketrans("NSEW", "SNWE")
_TOUCHING_SECONDS = 0.15  # times are written to a tenth of a second
_SHARED_TURNS = {1: "L", 2: "R", 3: "LR"}


class UnitsNeeded(UserError):
    """The file does not say whether it is in feet or metres."""


class _Window(NamedTuple):
    """A phase, or a run of phases, from the start of its green to the end of its all-red."""

    start: float
    length: float
    yellow: float
    all_red: float


def _joined(windows: list[_Window], cycle: float) -> _Window:
    """Phases that follow or overlap each other form one green, also round the cycle's end."""
    runs = []
    for first in windows:
        run = first
        for window in sorted(windows, key=lambda each: (each.start - first.start) % cycle):
            offset = (window.start - first.start) % cycle
            if offset > run.length + _TOUCHING_SECONDS:
                break
            if offset + window.length > run.length:
                run = window._replace(start=first.start, length=offset + window.length)
        else:
            runs.append(run)
    if not runs:
        raise Unrepresentable("It has two separate greens a cycle; the model has one.")
    shortest = min(runs, key=lambda run: run.length)
    if shortest.length >= cycle - _TOUCHING_SECONDS:
        raise Unrepresentable("Its phases fill the whole cycle, so it is never red.")
    return shortest


@dataclass
class _LaneGroup:
    tables: Tables
    node: str
    direction: str
    controller: str | None
    notes: list[str] = field(default_factory=list)

    def lane(self, record: str, turn: str = "T") -> float | None:
        return self.tables.number("Lanes", record, self.node, self.direction + turn)

    def _link(self, record: str) -> float:
        value = self.tables.number("Links", record, self.node, self.direction) or self.lane(record)
        if not value:
            raise Unrepresentable(f"The file gives no {record} for it.")
        return value

    def _phases(self) -> list[int]:
        for kind in "Phase", "PermPhase":
            if phases := [int(p) for n in range(1, 5) if (p := self.lane(f"{kind}{n}"))]:
                if -1 in phases:
                    raise Unrepresentable("The signal does not control it (phase −1).")
                return phases
        raise Unrepresentable("No phase serves it.")

    def _window(self, controller: str, phase: int, cycle: float, alone: bool) -> _Window:
        start, end, yellow, all_red, max_green = (
            self.tables.number("Phases", record, controller, f"D{phase}")
            for record in ("Start", "End", "Yellow", "AllRed", "MaxGreen")
        )
        yellow, all_red = yellow or 0, all_red or 0
        if start is not None and end is not None:
            return _Window(start, (end - start) % cycle or abs(end - start), yellow, all_red)
        if max_green is None or not alone:
            raise Unrepresentable(f"The file gives no start and end for phase {phase}.")
        self.notes.append("The green is the phase's MaxGreen, which can be far from the real one.")
        return _Window(0, max_green + yellow + all_red, yellow, all_red)

    def _signal(self) -> dict[str, float | None]:
        phases = self._phases()
        cycle = self.controller and self.tables.number("Timeplans", "Cycle Length", self.controller)
        if not self.controller or not cycle or cycle < 0:
            raise Unrepresentable("The file gives no timing plan for its signal.")
        if self.tables.number("Timeplans", "Control Type", self.controller):
            self.notes.append("The signal is actuated; its nominal timings are taken as fixed.")
        windows = [self._window(self.controller, p, cycle, len(phases) == 1) for p in phases]
        window = _joined(windows, cycle)
        if len(phases) > 1:
            self.notes.append(f"Phases {', '.join(map(str, phases))} are taken as one green.")
        return {
            "cycle": cycle,
            "green": window.length - window.yellow - window.all_red,
            "yellow": window.yellow,
            "all_red": window.all_red,
            "lost_time": self.lane("LostTime"),
        }

    def _demand(self) -> float | None:
        rows = [self.tables.row("Lanes", r, self.node) for r in ("Volume", "Lane Group Flow")]
        volumes, flows = (
            {k: v for k, v in row.items() if k not in ("recordname", "intid") and v.strip("0.,")}
            for row in rows
        )
        flow = self.lane("Lane Group Flow")
        if not (volumes or flows) or (flow is None and self.lane("Volume") is None):
            self.notes.append("The file has no volumes here, so demand is taken as saturated.")
            return None
        if flow is not None and flows != volumes:  # Vistro's flows merely repeat its volumes
            return flow
        self.notes.append("Demand is Volume × Growth / PHF, with the turns that share its lanes.")
        shared = _SHARED_TURNS.get(int(self.lane("Shared") or 0), "")
        return sum(
            (self.lane("Volume", turn) or 0)
            * (self.lane("Growth", turn) or 100)
            / (100 * (self.lane("PHF", turn) or self.tables.number("Network", "PHF") or 1))
            for turn in ["T", *(turn for turn in shared if not self.lane("Lanes", turn))]
        )

    def _saturation_flow(self, lanes: float) -> float | None:
        if group := self.lane("SatFlow"):
            return group / lanes
        default = self.tables.number("Network", "DefFlow")
        taken = "the network's default is used" if default else "the lattice is not calibrated"
        self.notes.append(f"The file gives no saturation flow for it, so {taken}.")
        return default or None

    def entries(self, system: UnitSystem) -> dict[str, Any]:
        lanes = self.lane("Lanes")
        if not lanes:
            raise Unrepresentable("It has through traffic but no through lane.")
        numbers = {
            "road.length": (self._link("Distance"), system.length),
            "road.speed_limit": (self._link("Speed"), system.speed),
            "road.saturation_flow": (self._saturation_flow(lanes), "veh/h"),
            "traffic.demand": (self._demand(), "veh/h"),
        } | {f"signal.{name}": (seconds, "s") for name, seconds in self._signal().items()}
        return {
            key: quantity(round(number, 2), symbol)
            for key, (number, symbol) in numbers.items()
            if number is not None
        } | {"road.lanes": f"{lanes:g}", "notes": " ".join(self.notes)}


def _unit_system(tables: Tables, path: Path, given: UnitSystem | None) -> UnitSystem:
    flag = tables.text("Network", "Metric").casefold()
    if flag in ("0", "0.0", "0,0", "false"):
        return UnitSystem.US
    if flag in ("1", "1.0", "1,0", "true"):
        return UnitSystem.METRIC
    if given is None:
        raise UnitsNeeded(
            f"{path} does not say whether it is in feet or metres. "
            "Give --units us or --units metric."
        )
    return given


def _controllers(tables: Tables) -> dict[str, str]:
    """Each node's controller: its own, or the one that lists it."""
    own = tables.nodes("Timeplans")
    listed = {
        tables.text("Timeplans", f"Node {slot}", controller): controller
        for controller in own
        for slot in range(8)
    }
    return listed | dict(zip(own, own, strict=True))


def _through_groups(
    tables: Tables, node: str, controller: str | None, source: str
) -> dict[str, _LaneGroup]:
    groups = {}
    for direction in _DIRECTIONS:
        column = f"{direction}T"
        counts = [tables.text("Lanes", record, node, column) for record in ("Lanes", "Volume")]
        if any(count.strip("*0.,") for count in counts):
            ways = (direction, direction.translate(_OPPOSITE))
            names = (tables.text("Links", "Name", node, way) for way in ways)
            street = next(filter(None, names), "Unnamed street")
            origin = f"Imported from {source}, node {node}, lane group {column}."
            group = _LaneGroup(tables, node, direction, controller, [origin])
            groups[f"{street}, {node} {column}"] = group
    if not groups:
        raise Unrepresentable("The file gives no through lanes at this signal.")
    return groups


def read_utdf(path: Path, units: UnitSystem | None, work: Work) -> Approaches:
    decoded = decode(read_bytes(path, _MAX_MEGABYTES))
    tables = Tables(decoded.text, str(path))
    if not tables.has("Lanes"):
        raise UserError(f"{path} has no [Lanes] section. Export the combined UTDF file.")
    try:
        system, controllers = _unit_system(tables, path, units), _controllers(tables)
    except Unrepresentable as error:
        raise UserError(f"{path}: {error} Remove one.") from None
    found = Approaches(remarks=list(decoded.remarks))
    if units not in (None, system):
        found.remarks.append(f"The file says that its units are {system}, so they are read so.")
    nodes = list(dict.fromkeys(tables.nodes("Nodes") + tables.nodes("Lanes")))
    for index, node in enumerate(nodes):
        work.report(index / len(nodes))
        try:
            kind = tables.number("Nodes", "", node, "TYPE")
            if kind == 0 or (kind is None and node in controllers):
                groups = _through_groups(tables, node, controllers.get(node), path.name)
                for name, group in groups.items():
                    found.add(name, partial(group.entries, system))
        except Unrepresentable as error:
            found.skipped.append(Skipped(f"Node {node}", str(error)))
    return found
