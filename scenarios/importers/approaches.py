"""What every importer yields: scenarios, corridors, and the approaches that were left out."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from scenarios.definition.corridor import Corridor, CorridorApproach, Direction
from scenarios.definition.scenario import Scenario
from scenarios.definition.sources import Source
from scenarios.errors import ScenarioError
from scenarios.importers.approach_values import MAX_NAME_LENGTH, ApproachValues
from scenarios.importers.corridors.stop_lines import StopLine
from units.registry import in_unit


class Unrepresentable(Exception):
    """The model cannot stand for this approach. The message says why."""


class NeverRed(Unrepresentable):
    """The signal never stops this approach. That makes no scenario, but a corridor can pass it."""


@dataclass(frozen=True)
class Skipped:
    """An approach or a file that was left out, with the reason as a sentence."""

    name: str
    reason: str


class CorridorPlace(NamedTuple):
    """Where an approach lies on a corridor."""

    corridor: int
    """An index into `Approaches.corridors`."""
    signal: int
    """An index into that corridor's `signals`."""
    direction: Direction


@dataclass
class Approaches:
    """The approaches and the corridors of a network, or of several files."""

    scenarios: list[Scenario] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Warnings about a file as a whole."""
    sources: list[str] = field(default_factory=list)
    """The names of the files and folders that were read."""
    corridors: list[Corridor] = field(default_factory=list)
    """A network's are listed busiest first. No two of them are free to move the same signal."""
    chain_breaks: list[str] = field(default_factory=list)
    """A sentence for each place where a network's signals could not be linked into a corridor."""

    def skip(self, name: str, reason: object) -> str:
        """List something as left out, and return the reason on one line."""
        self.skipped.append(Skipped(name, " ".join(str(reason).splitlines())))
        return self.skipped[-1].reason

    def add(self, name: str, entries: Callable[[], ApproachValues]) -> ApproachValues | str:
        """Add the approach whose values `entries` gives, or list it as skipped.

        Returns its values with its name or, if it was skipped, the reason.
        """
        try:
            values = entries()
            scenario = Scenario.from_entries({"name": name[-MAX_NAME_LENGTH:]} | values)
        except (Unrepresentable, ScenarioError) as error:
            return self.skip(name, error)
        self.scenarios.append(scenario.with_source(Source.IMPORTED, values))
        return values | {"name": scenario.name}

    def corridor_places(self) -> dict[int, CorridorPlace]:
        """Where each scenario that lies on a corridor does so, by its index in `scenarios`.

        An approach of a corridor names its scenario. Where several have that name, as in a morning
        and an evening file of one network, it is the one with the nearest green and demand.
        """
        unplaced: defaultdict[str | None, list[int]] = defaultdict(list)
        for index, scenario in enumerate(self.scenarios):
            unplaced[scenario.name].append(index)
        places = {}
        for number, corridor in enumerate(self.corridors):
            for (place, signal), way in product(
                enumerate(corridor.signals), corridor.travel_directions
            ):
                approach = signal.approach(way)
                if named := unplaced[approach.scenario]:
                    _, index = min((_difference(approach, self.scenarios[n]), n) for n in named)
                    named.remove(index)
                    places[index] = CorridorPlace(number, place, way)
        return places


def _difference(approach: CorridorApproach, scenario: Scenario) -> float:
    """How unlike the two are: a second of green counts as much as one vehicle an hour."""
    demand = scenario.traffic.demand
    return abs(in_unit(approach.green, "s") - in_unit(scenario.signal.green, "s")) + (
        0 if demand is None else abs(in_unit(approach.demand, "veh/h") - in_unit(demand, "veh/h"))
    )


@dataclass(frozen=True)
class NetworkReading:
    """A network's approaches, and what is needed to find its corridors and to retime them."""

    approaches: Approaches
    """They have no corridors yet."""
    stop_lines: Sequence[StopLine]
    with_offsets: Callable[[Mapping[str, float]], bytes]
    """Takes new offsets in seconds by controller, and gives the file that sets them."""
