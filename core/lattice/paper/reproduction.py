"""Running all of the paper's experiments."""

from collections.abc import Callable
from dataclasses import dataclass

from core.lattice.paper.claims import Claim, claims
from core.lattice.paper.experiments import EXPERIMENTS, road, zone_optimum
from core.lattice.paper.sweep import Experiment, SweepResult, sweep
from core.lattice.trajectories import LatticeTrajectories, trace
from core.work import Work

REFERENCE = (
    'H. Yamamoto, D. Yanagisawa and K. Nishinari, "Velocity control for improving flow through a '
    'bottleneck", J. Stat. Mech. (2017) 043204.'
)
FULL_CYCLES = 1_000_000


@dataclass(frozen=True)
class Reproduction:
    """Everything that is needed to redraw the paper's figures and to judge its claims."""

    results: tuple[SweepResult, ...]
    space_time: tuple[LatticeTrajectories, LatticeTrajectories]
    """The trajectories without control (p = 1) and with it (p = 0.3)."""
    claims: tuple[Claim, ...]


def reproduce(
    seed: int,
    work: Work,
    cycles: int | None = None,
    on_result: Callable[[SweepResult], None] | None = None,
) -> Reproduction:
    """Run all of the paper's experiments and test its claims.

    Each point is measured for `cycles` cycles, or by default for as many as its experiment needs.
    `on_result` gets each experiment's result as soon as it is done.
    """
    results: dict[str, SweepResult] = {}
    total = len(EXPERIMENTS) + 1

    def run(experiment: Experiment) -> SweepResult:
        stage = work.part(len(results) / total, (len(results) + 1) / total)
        result = sweep(experiment, cycles or experiment.cycles, seed, stage)
        results[experiment.name] = result
        if on_result:
            on_result(result)
        return result

    for experiment in EXPERIMENTS:
        result = run(experiment)
        if experiment.name == "p-opt":
            run(zone_optimum({cycle: result.peak(cycle).x for cycle in result.estimates}))
    greens = [road().green_steps] * 4
    without, with_control = (trace(road(p=p), greens, seed, work.part(1, 1)) for p in (1, 0.3))
    return Reproduction(tuple(results.values()), (without, with_control), tuple(claims(results)))
