"""Running the paper's experiments, and setting its claims beside what is measured.

A disagreement is reported as one.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from core.estimates import Estimate
from core.lattice.paper.experiments import EXPERIMENTS, STATED_P_OPT, road, zone_optimum
from core.lattice.paper.sweep import Experiment, SweepResult, sweep
from core.lattice.trajectories import LatticeTrajectories, trace
from core.work import Work

_STATED_L_OPT = {10: 7, 20: 12, 40: 24}
REFERENCE = (
    'H. Yamamoto, D. Yanagisawa and K. Nishinari, "Velocity control for improving flow through a '
    'bottleneck", J. Stat. Mech. (2017) 043204.'
)
FULL_CYCLES = 1_000_000


class Claim(NamedTuple):
    """One statement of the paper, in words beside what was measured, and whether they agree."""

    subject: str
    stated: str
    measured: str
    agrees: bool


def _percent(gain: Estimate) -> str:
    return f"{gain.value:+.2f} % ± {gain.half_width:.2f}".replace("-", "−")


def _optimum(subject: str, stated: float, result: SweepResult, series: Any) -> Claim:
    """Test a stated optimum. It agrees if the gain there cannot be told from the best gain."""
    peak = result.peak(series)
    measured = f"{peak.x:g} ({peak.tied[0]:g} to {peak.tied[1]:g})"
    return Claim(subject, f"{stated:g}", measured, peak.tied[0] <= stated <= peak.tied[1])


def _sign(subject: str, gains: bool, result: SweepResult, series: Sequence[Any] = ()) -> Claim:
    """Test whether any point gains. The best of many must be over twice its margin to count."""
    experiment = result.experiment
    best = max(series or result.estimates, key=lambda name: result.peak(name).estimate.value)
    peak = result.peak(best)
    place = f"{experiment.x.label.lower()} = {peak.x:g}"
    if len(series) != 1:
        place += f"; {experiment.series.label} = {str(best).strip('()')}"
    is_gain = peak.estimate.value > 2 * peak.estimate.half_width
    measured = f"at best {_percent(peak.estimate)} ({place})"
    return Claim(subject, "a gain" if gains else "no gain", measured, is_gain == gains)


def _size(subject: str, stated: str, span: tuple[float, float], gain: Estimate) -> Claim:
    """Test a stated gain. It agrees if its interval meets `span`, the values that round to it."""
    return Claim(subject, stated, _percent(gain), gain.low <= span[1] and gain.high >= span[0])


def claims(results: Mapping[str, SweepResult]) -> Iterator[Claim]:
    """Test each of the paper's claims against the experiments' results, which come by name."""
    by_cycle, example = results["gain-p-by-cycle"], results["road-example"]
    for cycle, p in STATED_P_OPT.items():
        yield _optimum(f"p_opt at T = {cycle}", p, by_cycle, cycle)
    for cycle, zone in _STATED_L_OPT.items():
        yield _optimum(f"l_opt at T = {cycle}", zone, results["gain-l"], cycle)
    yield _optimum("r_opt at s = 0.2", 0.32, results["gain-r"], 0.2)
    yield _size("Best gain at T = 20", "about 0.1", (5, 15), by_cycle.peak(20).estimate)
    yield _size("Gain at p = 0", "50 %", (49.5, 50.5), results["ceiling"].at(20, 0))
    yield _size("Gain at s = 1, p = 0.3", "0", (-0.05, 0.05), results["gain-s"].at(0.3, 1))
    yield _sign("In LD (α = 0.2)", False, results["gain-p-by-alpha"], [0.2])
    yield _sign("At τ = 10, s = 0", False, results["gain-p-by-green-s0"], [10])
    slower_start = results["gain-p-by-green-s0.15"].peak(10).estimate
    yield _size("Best gain at τ = 10, s = 0.15", "1 % at most", (0, 1.5), slower_start)
    yield _sign("With Woelki's feedback", False, results["woelki"])
    yield _sign("Under Takayasu's rule (conjecture)", True, results["gain-p-takayasu"])
    yield _sign(
        "Under Appert-Rolland and Santen's (conjecture)", True, results["gain-p-appert-santen"]
    )
    for speed in 54, 60:
        subject = f"Road example, p = 12/{speed}"
        yield _size(subject, "about 4 %", (3.5, 4.5), example.at(speed, 24))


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
