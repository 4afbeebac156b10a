"""An approach to one signal, as the vehicle model takes it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Upstream:
    """The signal at the start of the road, which sends the traffic in platoons. Times are in s."""

    green: float
    offset: float
    """The approach's green starts this long after the upstream one."""
    through_share: float = 1.0
    """The share of the demand that comes through the upstream green. The rest turns in."""
    cycle: float | None = None
    """Given only if one of the two signals runs several times in the other's cycle."""


@dataclass(frozen=True)
class Approach:
    """A road and its signal, in metres and seconds. Flows are vehicles a second on one lane."""

    length: float
    speed_limit: float
    cycle: float
    green: float
    """The effective green, under its released name. Read it as `effective_green`."""
    demand: float | None = None
    """The flow that arrives. None stands for a queue that never ends."""
    saturation_flow: float | None = None
    """The saturation flow with trucks. If None, cars get the usual one and the trucks lower it."""
    yellow: float | None = None
    green_varies: float = 0.0
    """Each green starts up to this much early or late."""
    heavy_share: float = 0.0
    electric_share: float = 0.0
    upstream: Upstream | None = None
    step: float = 0.5
    run_in: float = 100.0
    """Extra road that is simulated before the longest queue and the start of a control."""
    lanes: int = 1
    """The number of lanes, each of which carries `demand`."""

    @property
    def effective_green(self) -> float:
        """The seconds of a cycle in which a queue leaves at the saturation flow."""
        return self.green
