"""How a corridor performs under one plan, in an hour at the entered volumes."""

from dataclasses import dataclass

from core import Estimate
from scenarios.definition.corridor import Corridor, Direction


@dataclass(frozen=True)
class ApproachFigures:
    """How the traffic of one direction fares at one signal.

    Its delay, stops and queue are None where an overload would make them far too low: if some of
    its demand was left out, or if its queue fills the block and goes on at the signal before.
    """

    signal: int
    """Its index in `Corridor.signals`."""
    direction: Direction
    demand: float
    """The demand in veh/h, as entered."""
    v_c: float
    delay: Estimate | None
    """The seconds a vehicle, beyond what the same link takes if its signal stays green."""
    stopped_share: Estimate | None
    """The share of vehicles that stop, from 0 to 1."""
    queue_95: float | None
    """The queue in metres that 95 % of cycles do not exceed."""
    spills_back: bool
    """Whether that queue reaches the signal before."""


@dataclass(frozen=True)
class DirectionFigures:
    """A trip through all the signals in one direction."""

    travel_time: Estimate
    """The seconds from the first stop line to the last: the free drive, plus all delay."""
    stops_per_trip: Estimate
    band: float
    """The seconds of each cycle in which a driver at the running speed can meet every green."""
    delay: Estimate
    """The delay of all of this direction's traffic, in vehicle-hours."""


@dataclass(frozen=True)
class PlanFigures:
    """An hour's totals over the through lanes of both directions."""

    corridor: Corridor
    """The corridor with this plan's offsets, and its controls if it has any."""
    delay: Estimate
    """The delay in vehicle-hours."""
    stops: Estimate
    fuel: Estimate
    """The fuel in litres, by the CIRCLES model."""
    co2: Estimate
    """The CO2 in kg."""
    forward: DirectionFigures
    backward: DirectionFigures | None
    """None on a one-way street."""
    approaches: tuple[ApproachFigures, ...]
    """The forward ones and then the backward ones, each in driving order."""

    def direction(self, direction: Direction) -> DirectionFigures:
        """The figures of a direction in which the street is driven."""
        figures = self.forward if direction == Direction.FORWARD else self.backward
        assert figures is not None
        return figures
