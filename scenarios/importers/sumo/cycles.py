"""One cycle of a signal: the states that it shows, in the order in which it shows them."""

from dataclasses import dataclass
from typing import NamedTuple

CLEARANCE = "c"
"""Stands in a state for a red that the program itself calls the all-red."""
LONGEST_CYCLE_SECONDS = 600


class Stage(NamedTuple):
    seconds: float
    state: str
    """A letter for each link, as SUMO writes it."""


@dataclass(frozen=True)
class Cycle:
    stages: tuple[Stage, ...]
    start: float | None
    """A time of the simulation at which the first stage begins, if it keeps to the clock."""
    timing: str = "fixed"
    """As `signal.timing`."""
    note: str = ""
    extremes: tuple["Cycle", ...] = ()
    """Of a coordinated signal: its cycles with no traffic and with the most."""

    @property
    def seconds(self) -> float:
        return sum(stage.seconds for stage in self.stages)
