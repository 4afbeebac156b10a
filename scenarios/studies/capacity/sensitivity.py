"""How the gain responds when one input changes and the others stay."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core import DEFAULT_SEED, Estimate, Measures, Parameters, Work
from core.estimates import percent_change
from core.lattice.simulation import LatticeRun, extend
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from scenarios.studies.capacity.hcm import hcm_figures
from scenarios.studies.capacity.outcome import Outcome, outcome
from scenarios.studies.capacity.robust_gain import (
    SMALLEST_EFFECT,
    GainEstimator,
    cycles_for,
    is_gain,
)
from scenarios.studies.spacing import evenly_spaced
from scenarios.to_models.conversion import Conversion, convert
from units import Quantity, UnitSystem, quantity
from units.registry import in_unit, symbol_of

DEMAND = "traffic.demand"
_STREAM = 4
_EFFORT = 4


@dataclass(frozen=True)
class BreakEven:
    """The value of an input at which the gain falls below 0.25 %, the smallest that counts."""

    value: Quantity
    gone_above: bool
    """True if the gain is gone above this value, and false if it is gone below it."""


@dataclass(frozen=True)
class Curve:
    """The robust gain in percent at each of the `values` of one input.

    `key` is the input's key in a scenario, `noun` its name in a sentence and `current` the
    scenario's own value. Against demand, the gain is that in throughput instead.
    """

    key: str
    noun: str
    values: tuple[Quantity, ...]
    gains_percent: tuple[Estimate, ...]
    current: Quantity | None
    break_evens: tuple[BreakEven, ...]
    outcomes: tuple[tuple[Outcome, Outcome], ...] = ()
    """The outcomes without and with the VSL at each value. Only the curve of demand has them."""

    def finding(self, system: UnitSystem) -> str:
        """Say in one sentence over which values the gain holds."""
        if not self.values:
            return f"The {self.noun} cannot be varied in this scenario."
        span = f"from {system.text(self.values[0])} to {system.text(self.values[-1])}"
        if not any(map(is_gain, self.gains_percent)):
            return f"There is no gain at any {self.noun} {span}."
        if not self.break_evens:
            return f"The gain holds for any {self.noun} {span}."
        first, *second = self.break_evens
        side = "above" if first.gone_above else "below"
        also = f" and above {system.text(second[0].value)}" if second else ""
        return f"The gain is gone {side} a {self.noun} of {system.text(first.value)}{also}."


def _break_evens(values: Sequence[Quantity], gains: Sequence[Estimate]) -> tuple[BreakEven, ...]:
    """Interpolate the outer ends of the values that gain. Dips between them are not reported."""
    gaining = [index for index, gain in enumerate(gains) if is_gain(gain)]
    crossings = []
    for left, right in pairwise(range(len(values))) if gaining else ():
        if right == gaining[0] or left == gaining[-1]:
            rise = gains[right].value - gains[left].value
            share = min(1, max(0, (SMALLEST_EFFECT - gains[left].value) / rise)) if rise else 0.5
            value = values[left] + share * (values[right] - values[left])
            digits = 3 if value.magnitude >= 1_000 else 2
            rounded = quantity(float(f"{value.magnitude:.{digits}g}"), symbol_of(value))
            crossings.append(BreakEven(rounded, gone_above=left == gaining[-1]))
    return tuple(crossings)


def _scaled(one: Quantity, factors: Iterable[float]) -> list[Quantity]:
    return [one * float(factor) for factor in factors]


def _speeds(base: Conversion) -> list[Quantity]:
    return _scaled(base.top_speed, np.linspace(0.15, 1, 20) ** 2)


def _lengths(base: Conversion) -> list[Quantity]:
    lattice = base.parameters
    longest = min(lattice.sites, max(3 * lattice.green_steps, 3 * lattice.zone_sites // 2, 8))
    road = base.scenario.road.length
    return [min(base.scale.length(sites), road) for sites in evenly_spaced(0, longest, 25)]


def _greens(base: Conversion) -> list[Quantity]:
    cycle = base.parameters.cycle_steps
    return [base.scale.time(steps) for steps in evenly_spaced(cycle // 6, cycle * 9 // 10, 14)]


def _cycles(base: Conversion) -> list[Quantity]:
    longest = min(600, max(120, 1.5 * in_unit(base.scenario.signal.cycle, "s")))
    return _scaled(quantity(1, "s"), np.unique(np.geomspace(10, longest, 14).round()))


def _demands(base: Conversion) -> list[Quantity]:
    scenario = base.scenario
    flow = base.saturation_flow * scenario.road.lanes
    capacity = hcm_figures(scenario.signal.cycle, scenario.effective_green, flow, None).capacity
    return _scaled(capacity, [0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 0.96, 1.04, 1.1, 1.2, 1.35])


@dataclass(frozen=True)
class _VariedInput:
    """An input's name in a sentence, and how to get the values to try and the scenario's own."""

    noun: str
    values: Callable[[Conversion], list[Quantity]]
    current: Callable[[Conversion], Quantity | None]


INPUTS = {
    "vsl.speed": _VariedInput("VSL speed", _speeds, lambda base: base.vsl_speed),
    "vsl.length": _VariedInput("VSL length", _lengths, lambda base: base.vsl_length),
    "traffic.compliance": _VariedInput(
        "compliance",
        lambda base: _scaled(quantity(10, "%"), range(11)),
        lambda base: quantity(100 * base.parameters.compliance, "%"),
    ),
    "traffic.restart_probability": _VariedInput(
        "share of quick starters",
        lambda base: _scaled(quantity(0.05, ""), [0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20]),
        lambda base: quantity(base.parameters.restart_open, ""),
    ),
    "signal.green": _VariedInput("green", _greens, lambda base: base.scenario.signal.green),
    "signal.cycle": _VariedInput("cycle", _cycles, lambda base: base.scenario.signal.cycle),
    DEMAND: _VariedInput("demand", _demands, lambda base: base.scenario.traffic.demand),
}


def _variants(base: Conversion, key: str) -> list[tuple[Quantity, Conversion]]:
    """List the valid scenarios along one input, through its current value, all with one VSL."""
    scenario, current = base.scenario, INPUTS[key].current(base)
    values = INPUTS[key].values(base)
    if current is not None and not (key == DEMAND and current.magnitude == 0):
        entered = current.to(symbol_of(values[0]))
        others = [value for value in values if abs(value - entered) > 0.02 * entered]
        values = sorted([entered, *others])
    variants = []
    for value in values:
        changes = {"vsl.speed": base.vsl_speed, "vsl.length": base.vsl_length, key: value}
        if key == "signal.cycle":  # the effective green keeps its share of the cycle
            growth = in_unit(value / scenario.signal.cycle, "") - 1
            changes["signal.green"] = scenario.signal.green + growth * scenario.effective_green
        try:
            variants.append((value, convert(scenario.changed(changes))))
        except ScenarioError:
            continue
    return variants


def _demand_points(
    conversions: Sequence[Conversion], seed: int, work: Work
) -> list[tuple[Estimate, tuple[Outcome, Outcome]]]:
    """Measure the gain in throughput, and the outcomes without and with VSL, at each demand."""

    def pair(lattice: Parameters, share: Work) -> list[Measures]:
        runs = [
            LatticeRun(side, seed=seed, stream=_STREAM, detail=True)
            for side in (lattice.without_control(), lattice)
        ]
        extend(runs, cycles_for(lattice, _EFFORT), share)
        return [run.measures() for run in runs]

    lattices = [converted.simulated for converted in conversions]
    saturated, *pairs = work.map(pair, [replace(lattices[0], entry_probability=1.0), *lattices])
    points = []
    for conversion, (without, with_vsl) in zip(conversions, pairs, strict=True):
        gain = percent_change(without.group_flows, with_vsl.group_flows) or Estimate.exact(0.0)
        outcomes = (
            outcome(conversion, without, saturated[0]),
            outcome(conversion, with_vsl, saturated[1]),
        )
        points.append((gain, outcomes))
    return points


def sensitivity(
    scenario: Scenario,
    keys: Sequence[str] = tuple(INPUTS),
    *,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    on_curve: Callable[[Curve], None] | None = None,
) -> tuple[Curve, ...]:
    """Measure how the VSL's gain responds to each input in `keys`, while the others stay.

    The keys are those of `INPUTS`, all by default. `on_curve` gets each curve as soon as it is
    done.
    """
    work, base, estimator = work or Work(), convert(scenario), GainEstimator(seed, _STREAM, _EFFORT)
    curves = []
    for index, key in enumerate(keys):
        stage = work.part(index / len(keys), (index + 1) / len(keys))
        variants = _variants(base, key)
        values, conversions = tuple(v for v, _ in variants), [c for _, c in variants]
        points = _demand_points(conversions, seed, stage) if key == DEMAND and values else []
        gains = tuple(gain for gain, _ in points) or tuple(
            gain.percent
            for gain in estimator.gains([converted.parameters for converted in conversions], stage)
        )
        curve = Curve(
            key=key,
            noun=INPUTS[key].noun,
            values=values,
            gains_percent=gains,
            current=INPUTS[key].current(base),
            break_evens=_break_evens(values, gains),
            outcomes=tuple(outcomes for _, outcomes in points),
        )
        curves.append(curve)
        if on_curve:
            on_curve(curve)
    return tuple(curves)
