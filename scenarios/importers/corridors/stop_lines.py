"""What an importer says of its network so that corridors can be found in it.

A *stop line* is one direction's through traffic at one signal. Each names the stop line that its
traffic crossed before, and those links are all that corridors are built from.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from scenarios.definition.entry_kinds import UNKNOWN
from scenarios.importers.approach_values import ApproachValues
from units.registry import in_unit

MAX_SPACING_METRES = 3000
"""Signals that are farther apart are not linked, since no platoon holds together for so long."""


@dataclass(frozen=True)
class Junction:
    """A place where a signal stops traffic. Its stop lines face in different directions."""

    key: str
    """Unique in the network."""
    id: str
    """The network's own id of the signal: a Synchro node, or a SUMO traffic light."""
    controller: str
    """Junctions with the same controller share one offset."""
    position: tuple[float, float] | None = None
    """Its x and y on the network's map."""


class SignalClock(NamedTuple):
    """When a stop line is green. Times are in seconds."""

    cycle: float
    offset: float
    """As it is set in the controller."""
    start: float | None
    """When the green starts on the network's common clock, or None if it is always green."""
    lock: str = ""
    """Why this offset must not be changed, if it must not."""
    reference: str = ""
    """The phase and the moment that the offset marks, in words, if the network says."""


class Feed(NamedTuple):
    """The road to a stop line from the one that its traffic crossed before."""

    line: str
    """The key of that stop line."""
    metres: float
    seconds: float
    """The drive at the speed limits."""
    through_share: float | None
    """The share of the traffic that came straight through that line, if it is known."""


@dataclass(frozen=True)
class StopLine:
    """One direction's through traffic at one junction."""

    key: str
    junction: Junction
    heading: float | None
    """The direction of travel in degrees clockwise from north, if it is known."""
    values: ApproachValues = field(default_factory=dict, compare=False)
    """The values of its scenario, with its name. An always green line has only its road, traffic
    and site, and a line with a fault only its site."""
    clock: SignalClock | None = None
    """None if its signal keeps to no clock, or cannot be read."""
    is_always_green: bool = False
    fault: str = ""
    """Why no corridor can include it, as a sentence, if none can."""
    feed: Feed | None = None
    gap: str = ""
    """What interrupts its traffic on the way from an earlier signal, if it has no `feed`."""

    @property
    def demand(self) -> float | None:
        """Its traffic in veh/h, or None if that is not known."""
        demand = self.values.get("traffic.demand", UNKNOWN)
        return None if isinstance(demand, str) else in_unit(demand, "veh/h")
