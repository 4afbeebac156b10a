"""The robust gain: the gain in capacity, averaged over greens of τ − 1, τ and τ + 1 steps.

At s = 0 a queue releases one vehicle every three steps, so the plain gain depends on τ mod 3.
No real driver is that punctual, and half a second of rounding must not decide an investment.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core import Estimate, Measures, Parameters, Work
from core.estimates import percent_change
from core.lattice.simulation import LatticeRun, extend
from scenarios.definition.scenario import Scenario
from scenarios.to_models.conversion import with_lead_in
from scenarios.to_models.default_settings import usual_saturation_flow
from units.registry import in_unit

SMALLEST_EFFECT = 0.25
"""The smallest gain or loss that counts, in percent, however precisely it is measured."""

METER = (
    "A green here passes fewer than three vehicles, so no gain is claimed: a meter's rate is set "
    "by its cycle."
)
_FEWEST_PER_GREEN = 3

STEPS_PER_EFFORT = 2_000
"""The steps for which each replica is measured at an *effort* of 1."""


def is_meter(scenario: Scenario) -> bool:
    """Whether a green passes so few vehicles that rounding them decides any gain."""
    flow = in_unit(usual_saturation_flow(scenario), "veh/h") / 3600
    return flow * in_unit(scenario.effective_green, "s") < _FEWEST_PER_GREEN - 1e-9


def is_gain(percent: Estimate) -> bool:
    """Whether a change in percent is clearly above zero, and large enough to count."""
    return percent.low > 0 and percent.value >= SMALLEST_EFFECT


def is_loss(percent: Estimate) -> bool:
    """Whether a change in percent is clearly below zero, and large enough to count."""
    return is_gain(percent.scaled(-1))


@dataclass(frozen=True)
class RobustGain:
    """The gain in capacity over the three greens together, and at the worst and the best of them.

    All three are in percent.
    """

    percent: Estimate
    worst: Estimate
    best: Estimate
    flow_without: float
    """The capacity that the gain is a share of, in vehicles per step and lane."""

    @property
    def sign_depends_on_rounding(self) -> bool:
        """Whether one of the greens clearly gains while another clearly loses."""
        return self.worst.high < 0 < self.best.low


def neighbouring_greens(parameters: Parameters) -> list[Parameters]:
    """Return the saturated road under greens of τ − 1, τ and τ + 1 steps.

    A signal that is never red keeps its one green.
    """
    green, cycle = parameters.green_steps, parameters.cycle_steps
    greens = [green] if green == cycle else [green - 1, green, green + 1]
    return [replace(parameters, green_steps=steps, entry_probability=1.0) for steps in greens]


def robust_gain(without: Sequence[Measures], with_vsl: Sequence[Measures]) -> RobustGain:
    """Compute the robust gain from paired runs of `neighbouring_greens`, without and with VSL."""
    before, after = (np.array([run.group_flows for run in runs]) for runs in (without, with_vsl))
    pooled = percent_change(before.sum(axis=0), after.sum(axis=0))
    assert pooled is not None, "a saturated road with a green always has a flow"
    gains = sorted(filter(None, map(percent_change, before, after)), key=lambda gain: gain.value)
    return RobustGain(pooled, gains[0], gains[-1], float(before.mean()))


def cycles_for(parameters: Parameters, effort: float) -> int:
    """Return an even number of cycles that lasts about `effort` × `STEPS_PER_EFFORT` steps."""
    return 2 * math.ceil(effort * STEPS_PER_EFFORT / parameters.cycle_steps / 2)


class GainEstimator:
    """Measures the robust gains of many settings at one effort, all on the same random numbers.

    Runs are cached, so the road without control is simulated only once. On a saturated road, the
    part before the zone only feeds it. A long road is therefore cut to the zone and its lead-in,
    unless `whole_road` is set.
    """

    def __init__(self, seed: int, stream: int, effort: float, whole_road: bool = False) -> None:
        self._seed, self._stream, self._effort, self._whole_road = seed, stream, effort, whole_road
        self._cache: dict[Parameters, Measures] = {}

    def _measures(self, parameters: Parameters, work: Work) -> Measures:
        parameters = with_lead_in(parameters.simplified(), self._whole_road)
        if parameters not in self._cache:
            run = LatticeRun(parameters, seed=self._seed, stream=self._stream)
            extend([run], cycles_for(parameters, self._effort), work)
            self._cache[parameters] = run.measures()
        return self._cache[parameters]

    def gain(self, parameters: Parameters, work: Work) -> RobustGain:
        """Measure the robust gain of the VSL in `parameters`, whatever their demand is."""
        greens = neighbouring_greens(parameters)
        runs = list(
            work.map(self._measures, [lattice.without_control() for lattice in greens] + greens)
        )
        return robust_gain(runs[: len(greens)], runs[len(greens) :])

    def gains(self, settings: Sequence[Parameters], work: Work) -> Iterator[RobustGain]:
        """Measure several settings in parallel, and yield their gains in the same order."""
        return work.map(self.gain, settings)
