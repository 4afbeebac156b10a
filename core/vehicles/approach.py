"""One lane of an approach, as the vehicle model takes it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Upstream:
    """The signal at the road's start, on the same cycle."""

    green: float
    offset: float
    """The approach's green starts so long after this one."""
    through_share: float = 1.0


@dataclass(frozen=True)
class Approach:
    """In metres and seconds. Flows are vehicles a second on one lane."""

    length: float
    speed_limit: float
    cycle: float
    green: float
    """The effective green."""
    demand: float | None = None
    """None is saturated."""
    saturation_flow: float | None = None
    """Trucks included. None takes that of cars alone as usual, and adds the trucks."""
    yellow: float | None = None
    green_varies: float = 0.0
    heavy_share: float = 0.0
    electric_share: float = 0.0
    upstream: Upstream | None = None
    step: float = 0.5
    run_in: float = 100.0
    """What is simulated before the queue, the control and the road."""
    lanes: int = 1
    """Of the whole approach. They share its arrivals evenly."""
