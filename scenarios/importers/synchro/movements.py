"""The movements at a node, and the lane group that carries an approach's through traffic."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.synchro.tables import Tables

DIRECTIONS = ("NB", "SB", "EB", "WB", "NE", "NW", "SE", "SW")
COMPASS = ("NB", "NE", "EB", "SE", "SB", "SW", "WB", "NW")
"""The same directions in clockwise order."""

_TURNS = ("U", "L2", "L", "T", "R", "R2")  # from left to right
_COLUMNS = {(way + turn).lower(): (way, turn) for way in DIRECTIONS for turn in _TURNS}
_NIL = "*'0.,"  # all that a zero is written with
_LEFT = 1  # a bit of Shared
_RIGHT = 2  # its other bit


@dataclass(frozen=True)
class Movement:
    """One column of [Lanes] at one node."""

    tables: Tables
    node: str
    direction: str
    turn: str

    @property
    def column(self) -> str:
        """The movement's heading in the file, such as NBT."""
        return self.direction + self.turn

    def number(self, record: str) -> float | None:
        """Its number in a row of [Lanes], or None if the cell is empty."""
        return self.tables.number("Lanes", record, self.node, self.column)

    def has(self, record: str) -> bool:
        """Whether the cell is neither empty nor zero, even if it cannot be read."""
        return bool(self.tables.text("Lanes", record, self.node, self.column).strip(_NIL))

    def phases(self, *kinds: str) -> list[int]:
        """The numbers of its phases: all, or those of the rows `Phase` or `PermPhase` alone."""
        records = (f"{kind}{n}" for kind in kinds or ("Phase", "PermPhase") for n in range(1, 5))
        return list(dict.fromkeys(int(phase) for phase in map(self.number, records) if phase))

    def peak_hour_factor(self) -> float:
        """The hour's volume over the rate of its busiest quarter; 1 if the file gives none."""
        return self.number("PHF") or self.tables.number("Network", "PHF") or 1

    def flow(self) -> float:
        """Volume × Growth / PHF, in veh/h."""
        volume = self.number("Volume")
        if not volume:
            return 0
        growth = (self.number("Growth") or 0) / 100 or self.tables.number("Network", "Growth")
        flow = volume * (growth or 1) / self.peak_hour_factor()
        if not 0 < flow < math.inf:
            raise Unrepresentable(f"Volume × Growth / PHF of {self.column} is {flow:.0f} veh/h.")
        return flow

    def beside(self, side: int) -> list["Movement"]:
        """The movements to its left or right, nearest first."""
        index = _TURNS.index(self.turn)
        turns = _TURNS[:index][::-1] if side == _LEFT else _TURNS[index + 1 :]
        return [replace(self, turn=turn) for turn in turns]

    def shares(self, side: int) -> bool:
        """Whether its lanes also serve that side. Without `Shared`, a turn with no lane does."""
        shared = self.number("Shared")
        if shared is None:
            nearest = next(
                (m for m in self.beside(side) if m.has("Lanes") or m.has("Volume")), None
            )
            return nearest is not None and not nearest.has("Lanes")
        return bool(int(shared) & side)


def _counts(tables: Tables, record: str, node: str) -> dict[str, str]:
    """A row's cells that are neither empty nor zero, by movement."""
    cells = tables.row("Lanes", record, node).items()
    return {name: cell.lstrip("*") for name, cell in cells if name in _COLUMNS and cell.strip(_NIL)}


def movements(tables: Tables, node: str) -> list[Movement]:
    """The node's movements that have a lane or traffic."""
    used = _counts(tables, "Lanes", node) | _counts(tables, "Volume", node)
    return [Movement(tables, node, *_COLUMNS[column]) for column in _COLUMNS if column in used]


def has_volumes(tables: Tables, node: str) -> bool:
    """Whether any movement at the node has traffic."""
    return any(_counts(tables, record, node) for record in ("Volume", "Lane Group Flow"))


class LaneGroup:
    """The lanes that a movement uses, with all that shares them. `notes` grows as it is read."""

    def __init__(self, movement: Movement) -> None:
        self.notes: list[str] = []
        self.movement = movement
        self.owner = movement if movement.has("Lanes") else self._lender()
        """The movement in whose column the group's lanes, flow and saturation flow stand."""

    def _lender(self) -> Movement:
        for side, back in (_LEFT, _RIGHT), (_RIGHT, _LEFT):
            turn = next((turn for turn in self.movement.beside(side) if turn.has("Lanes")), None)
            if turn and int(turn.number("Shared") or 0) & back:
                self.notes.append(f"It has no lane of its own and shares those of {turn.column}.")
                return turn
        raise Unrepresentable("It has through traffic but no lane for it.")

    def _sharing(self, side: int) -> Iterator[tuple[Movement, float]]:
        if not self.owner.shares(side):
            return
        for turn in self.owner.beside(side):
            if turn.has("Lanes"):
                yield turn, (turn.number("Traffic in shared lane") or 0) / 100
                return
            yield turn, 1

    @cached_property
    def _users(self) -> list[tuple[Movement, float]]:
        """The movements in these lanes, each with the share of it that uses them."""
        return [(self.owner, 1), *self._sharing(_LEFT), *self._sharing(_RIGHT)]

    def phases(self) -> list[int]:
        """The movement's own phases or, if it has none, those of a turn in the same lanes."""
        if phases := self.movement.phases():
            return phases
        for turn, _ in self._users:
            if phases := turn.phases():
                self.notes.append(f"It has no phase of its own and runs with {turn.column}.")
                return phases
        return []

    def demand(self) -> float | None:
        """The veh/h in these lanes at the peak quarter's rate, or None without volumes."""
        tables, node = self.owner.tables, self.owner.node
        flow = self.owner.number("Lane Group Flow")
        given = flow is not None or self.movement.number("Volume") is not None
        if not given or not has_volumes(tables, node):
            self.notes.append("The file has no volumes here, so the demand is unknown.")
            return None
        # Vistro's flows merely repeat its volumes.
        if flow and _counts(tables, "Lane Group Flow", node) != _counts(tables, "Volume", node):
            return flow
        total = sum(share * movement.flow() for movement, share in self._users)
        self.notes.append(
            "Demand is Volume × Growth / PHF, with the turns that share its lanes."
            if total
            else "The file has volumes at this signal, but no traffic in these lanes."
        )
        return total

    def peak_hour_factor(self) -> float:
        """The hour's volume in these lanes over their flow, which is a peak quarter's rate."""
        flows = [(m.peak_hour_factor(), share * m.flow()) for m, share in self._users]
        total = sum(flow for _, flow in flows)
        volume = sum(factor * flow for factor, flow in flows)
        return volume / total if total else self.movement.peak_hour_factor()

    def turning_on_red(self, red_share: float) -> float:
        """The veh/h that leave these lanes by turning on red, given the red's share of the cycle.

        `SatFlowRTOR` is the rate at which they can do so while it is red, allowing for the gaps in
        the cross traffic and for through vehicles that block the lane. The turn is the right one
        or, in a group without one (as where traffic keeps left), whatever does not go straight on.
        """
        if not (rate := self.owner.number("SatFlowRTOR")):
            return 0
        rights = sum(share * m.flow() for m, share in self._users if m.turn.startswith("R"))
        turns = rights or (self.owner.number("Lane Group Flow") or 0) - self.movement.flow()
        return max(0, min(rate, turns)) * red_share

    def _heavy_percent(self) -> float | None:
        percent = self.movement.number("HeavyVehicles")
        if percent is None:
            usual = self.owner.tables.number("Network", "HV")  # a fraction
            if usual is None:
                return None
            percent = 100 * usual if usual < 1 else usual
        flows = [(m.number("HeavyVehicles"), share * m.flow()) for m, share in self._users]
        total = sum(flow for _, flow in flows)
        heavy = sum(flow * (percent if given is None else given) for given, flow in flows)
        mean = heavy / total if total else percent
        if not 0 <= round(mean, 1) <= 100:
            raise Unrepresentable(f"[Lanes] HeavyVehicles comes to {mean:.0f} %.")
        return mean

    def heavy_percent(self) -> float | None:
        """The percentage of heavy vehicles in these lanes, or None if the file gives none."""
        try:
            return self._heavy_percent()
        except Unrepresentable as error:
            self.notes.append(f"{error} The usual share of heavy vehicles is taken.")
            return None

    def saturation_flow(self, lanes: float) -> float | None:
        """The veh/h that each of its lanes discharges on green, or None if the file has none."""
        protected, permitted = self.owner.number("SatFlow"), self.owner.number("SatFlowPerm")
        lefts = [m for m, _ in self._users if m.turn in _TURNS[:3] and m.phases("PermPhase")]
        if lefts and permitted and permitted != protected:
            if not any(left.phases("Phase") for left in lefts):
                unopposed = f", not SatFlow ({protected:g} veh/h)" if protected else ""
                self.notes.append(
                    "Its lanes are shared with a permitted left turn, so the group's saturation "
                    f"flow is SatFlowPerm ({permitted:g} veh/h){unopposed}."
                )
                return permitted / lanes
            self.notes.append(
                "While the left turn in its lanes is only permitted, the group's saturation flow "
                f"falls to {permitted:g} veh/h. That is not counted."
            )
        if group := protected or permitted:
            return group / lanes
        default = self.owner.tables.number("Network", "DefFlow")
        taken = "the network's default is used" if default else "the usual one is used"
        self.notes.append(f"The file gives no saturation flow for it, so {taken}.")
        return default or None
