"""A corridor's approaches as plain numbers, for the search for offsets and for both simulations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.vehicles.calibration import USUAL_CAR_FLOW
from scenarios.definition.corridor import Corridor, Direction
from scenarios.definition.scenario import USUAL_HEAVY_SHARE
from units import Quantity
from units.registry import in_unit

_CARS_PER_HEAVY_VEHICLE = 2.0
"""The Highway Capacity Manual's value for a level through lane."""


@dataclass(frozen=True)
class ApproachNumbers:
    """One approach in metres, seconds and vehicles a second, with every default filled in."""

    signal: int
    """The index of its signal in `Corridor.signals`."""
    position: float
    """Its stop line's distance from the first stop line of this direction."""
    length: float
    """The road from the stop line before or, for the first approach, the road leading in."""
    lanes: int
    speed_limit: float
    saturation_flow: float
    """The saturation flow of one lane, with its heavy vehicles."""
    saturation_flow_is_given: bool
    """If false, the saturation flow is the usual one of cars, lowered for the heavy vehicles."""
    demand: float
    """The demand of all lanes together."""
    through_flow: float
    """The part of the demand that came through the signal before, and never more than that signal
    carried. The rest turns in during that signal's red. It is 0 for the first approach."""
    cycle: float
    """The signal's own cycle, which is the corridor's divided by `repeats`."""
    repeats: int
    offset: float
    start: float
    """When the green starts after the offset, within the signal's own cycle."""
    shown_green: float
    """It is the whole cycle where the approach is always green."""
    effective_green: float
    yellow: float
    """The yellow, or 0 if none was entered."""
    all_red: float
    green_varies: float
    """Each green starts up to this much early or late."""
    always_green: bool
    heavy_share: float
    electric_share: float
    peak_hour_factor: float

    @property
    def green_start(self) -> float:
        """When the green first starts on the corridor's common clock."""
        return (self.offset + self.start) % self.cycle

    @property
    def capacity(self) -> float:
        """The flow that all lanes together can discharge."""
        return self.lanes * self.saturation_flow * self.effective_green / self.cycle


def _seconds(value: Quantity | None) -> float:
    return 0.0 if value is None else in_unit(value, "s")


def approach_numbers(corridor: Corridor, direction: Direction) -> tuple[ApproachNumbers, ...]:
    """A direction's approaches in driving order. A one-way street has none backward."""
    if direction not in corridor.travel_directions:
        return ()
    order, found = corridor.driving_order(direction), []
    origin = in_unit(corridor.signals[order[0]].at, "m")
    for index in order:
        signal = corridor.signals[index]
        own, cycle = signal.approach(direction), _seconds(corridor.cycle) / signal.repeats
        heavy_share = USUAL_HEAVY_SHARE if own.heavy_vehicles is None else own.heavy_vehicles
        saturation_flow = USUAL_CAR_FLOW / (1 + heavy_share * (_CARS_PER_HEAVY_VEHICLE - 1))
        if own.saturation_flow is not None:
            saturation_flow = in_unit(own.saturation_flow, "veh/s")
        demand = in_unit(own.demand, "veh/s")
        found.append(
            ApproachNumbers(
                signal=index,
                position=abs(in_unit(signal.at, "m") - origin),
                length=in_unit(own.length, "m"),
                lanes=own.lanes,
                speed_limit=in_unit(own.speed_limit, "m/s"),
                saturation_flow=saturation_flow,
                saturation_flow_is_given=own.saturation_flow is not None,
                demand=demand,
                through_flow=demand * corridor.through_share(index, direction),
                cycle=cycle,
                repeats=signal.repeats,
                offset=_seconds(signal.offset),
                start=_seconds(own.start) % cycle,
                shown_green=cycle if own.always_green else _seconds(own.green),
                effective_green=cycle if own.always_green else _seconds(own.effective_green),
                yellow=_seconds(own.yellow),
                all_red=_seconds(own.all_red),
                green_varies=_seconds(own.green_varies),
                always_green=own.always_green,
                heavy_share=heavy_share,
                electric_share=corridor.traffic.electric_vehicles or 0.0,
                peak_hour_factor=own.peak_hour_factor or 1.0,
            )
        )
    return tuple(found)


def metered(approaches: Sequence[ApproachNumbers]) -> tuple[ApproachNumbers, ...]:
    """A direction's approaches with only the traffic that can reach them, which the models take.

    A signal over capacity holds back part of its demand, and the same part of those who would have
    gone on through the next signals. The traffic that turns in is not affected.
    """
    found, held_share = [], 0.0
    for own in approaches:
        held = held_share * own.through_flow
        found.append(replace(own, demand=own.demand - held, through_flow=own.through_flow - held))
        held_share = 1 - min(own.demand - held, own.capacity) / own.demand if own.demand else 0.0
    return tuple(found)
