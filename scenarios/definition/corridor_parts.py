"""The parts of a corridor: its two directions, its signals and their approaches."""

from dataclasses import dataclass
from enum import StrEnum

from scenarios.definition.sections import AdviceSection, VslSection
from units import Quantity


class Direction(StrEnum):
    """A direction of travel. Forward traffic meets the signals in the order of their list."""

    FORWARD = "forward"
    BACKWARD = "backward"


@dataclass(frozen=True)
class CorridorApproach:
    """One direction at one signal. What it leaves out is filled in from the usual approach.

    The values mean what they do in a scenario, and None stands for a scenario's default.
    """

    start: Quantity
    """When the green starts, after the signal's offset."""
    green: Quantity
    """The green shown. It is the signal's whole cycle if the direction is always green."""
    always_green: bool
    demand: Quantity
    through_share: float
    """The through share as entered. `Corridor.through_share` gives the one that is possible."""
    speed_limit: Quantity
    lanes: int
    length: Quantity
    """The road from the signal before or, at a direction's first signal, the road leading in."""
    saturation_flow: Quantity | None
    yellow: Quantity | None
    all_red: Quantity | None
    lost_time: Quantity | None
    effective_green: Quantity
    green_varies: Quantity | None
    heavy_vehicles: float | None
    peak_hour_factor: float | None
    vsl: VslSection
    advice: AdviceSection
    scenario: str | None = None
    """The name of the scenario that was imported for the same approach."""
    running_speed: Quantity | None = None
    """How fast traffic really goes on this road, if that is known."""

    @property
    def speed(self) -> Quantity:
        """The running speed, or else the limit."""
        return self.speed_limit if self.running_speed is None else self.running_speed

    @property
    def has_control(self) -> bool:
        """Whether a VSL, a timed sign or in-vehicle advice was entered."""
        return self.advice.kind is not None or any(value is not None for _, value in self.vsl)


@dataclass(frozen=True)
class CorridorSignal:
    """One signal of a corridor, with its approach in each direction."""

    name: str
    id: str | None
    """Its id in the network that it came from."""
    at: Quantity
    """Its place along the street, rising in the forward direction."""
    offset: Quantity
    """The shift of its cycle against the common clock, as set in the controller today."""
    locked: bool
    tied_to: str | None
    """The name of a signal that it moves with."""
    repeats: int
    """How many times it runs in the corridor's cycle."""
    forward: CorridorApproach
    backward: CorridorApproach | None
    """None on a one-way street."""
    notes: str = ""
    position: tuple[float, ...] | None = None
    """Its x and y on a map."""
    new_offset: Quantity | None = None
    """The offset in the user's plan, as entered. `Corridor.new_offsets` fills in the blanks."""
    offset_reference: str | None = None
    """The phase and the moment that its offset marks, in words."""

    def approach(self, direction: Direction) -> CorridorApproach:
        """Its approach in a direction in which the street is driven."""
        approach = self.forward if direction == Direction.FORWARD else self.backward
        if approach is None:
            raise ValueError("A one-way street has no backward approach.")
        return approach
