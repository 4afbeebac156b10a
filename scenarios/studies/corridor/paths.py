"""The vehicles' trajectories along a corridor, for its time-space diagram."""

from dataclasses import dataclass, replace

from core import DEFAULT_SEED, Work
from core.vehicles import arrays
from core.vehicles.timing import Showing, timetable
from core.vehicles.trajectories import Trajectories, street_trajectories
from scenarios.definition.corridor import Corridor, Direction
from scenarios.studies.corridor.plan_run import lead_in
from scenarios.studies.corridor.site_controls import controlled_street
from scenarios.to_models.street import corridor_street
from scenarios.to_models.vehicle_model import check_speed_limits, timed_controls, vehicle_street


@dataclass(frozen=True)
class DirectionPaths:
    """One direction's vehicles. Time 0 is the zero of the offsets' clock, and places are in metres
    from that direction's first stop line, so the road leading in is negative."""

    trajectories: Trajectories
    timetables: dict[int, tuple[Showing, ...]]
    """What each timed sign shows from the start of its signal's green, by that signal's index."""


def corridor_paths(
    corridor: Corridor,
    cycles: int = 4,
    *,
    with_controls: bool = True,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
) -> dict[Direction, DirectionPaths]:
    """So many cycles of a corridor's traffic under its own offsets and, unless they are left off,
    its own controls at the likely compliance. The same seed gives the same drivers."""
    check_speed_limits(corridor)

    def paths(direction: Direction, _: Work) -> DirectionPaths:
        street = (controlled_street if with_controls else corridor_street)(corridor, direction)
        simulated, controls = vehicle_street(street), timed_controls(street)
        direction_seed = 2 * seed + (direction == Direction.BACKWARD)
        drawn = street_trajectories(simulated, controls, cycles, direction_seed, lead_in(simulated))
        first = drawn.lines[0]
        places = drawn.places - drawn.places.dtype.type(first)
        return DirectionPaths(
            replace(drawn, places=places, lines=drawn.lines - first),
            {
                street[index].signal.index: timetable(control, street[index].signal.cycle)
                for index, control in controls.items()
                if control.kind == arrays.SIGN
            },
        )

    directions = corridor.travel_directions
    return dict(zip(directions, (work or Work()).map(paths, directions), strict=True))
