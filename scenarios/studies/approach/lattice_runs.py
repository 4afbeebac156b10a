"""The runs of the lattice behind one assessment, made longer until their figures are precise.

There are three sets of runs, and each ends when its own figures are precise. The *capacity* runs
give the robust gain, which is thus the same whatever the demand is. The *demand* runs give the gain
at the entered demand. In both, each road is run without and with the VSL on the same random
numbers, so that chance cancels. The *baseline* runs give the figures without control. They depend
on nothing about the VSL, so those figures stay the same whichever VSL is entered.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from core import Estimate, Measures, Parameters, Work
from core.estimates import percent_change
from core.lattice.simulation import LatticeRun, extend
from scenarios.studies.capacity.robust_gain import (
    RobustGain,
    cycles_for,
    neighbouring_greens,
    robust_gain,
)
from scenarios.to_models.conversion import with_lead_in

DEFAULT_PRECISION = 0.02
"""The half-width of a gain's 95 % interval at which the runs stop, in percentage points."""

_BLOCKS = 2
_LONG_ROAD_SITES = 1_000
_PAIRED_BUDGET = 3_000_000_000  # site updates: a few seconds of measuring
_BASELINE_BUDGET = 500_000_000
_THROUGHPUT_LEEWAY = 5  # random arrivals cancel in the gain but not in the throughput

_Measured: TypeAlias = dict[Parameters, Measures]


@dataclass(frozen=True)
class LatticeResults:
    """What the runs have measured so far, in the lattice's own units."""

    without_vsl: tuple[Measures, Measures]
    """The baseline, at the entered demand and then saturated."""
    with_vsl: tuple[Measures, Measures]
    """The road with its VSL, at the entered demand and then saturated."""
    exact_gain: Estimate | None
    """The percent change of throughput at the entered demand and green. None without traffic."""
    exact_capacity_gain: Estimate | None
    """The same on the saturated road."""
    robust_gain: RobustGain
    warm_up_cycles: int
    settled: bool
    is_final: bool = False
    """Whether the runs have ended, because they are precise enough or have spent their budget."""


def _capacity_roads(road: Parameters) -> list[Parameters]:
    """Return the saturated roads for the robust gain.

    A very long road is cut, since it would be slow to fill and its far part only feeds the zone.
    """
    return neighbouring_greens(with_lead_in(road, keep_road=road.sites <= _LONG_ROAD_SITES))


def _at_demand_and_saturated(road: Parameters) -> tuple[Parameters, Parameters]:
    greens = _capacity_roads(road)
    return road.simplified(), greens[len(greens) // 2].simplified()


def _paired(roads: Iterable[Parameters]) -> list[Parameters]:
    return [variant for road in roads for variant in (road.simplified(), road.without_control())]


def _gain(runs: _Measured, road: Parameters) -> Estimate | None:
    without, with_vsl = runs[road.without_control()], runs[road.simplified()]
    return percent_change(without.group_flows, with_vsl.group_flows)


def _robust_gain(runs: _Measured, greens: Sequence[Parameters]) -> RobustGain:
    return robust_gain(
        [runs[green.without_control()] for green in greens],
        [runs[green.simplified()] for green in greens],
    )


def _flow_is_precise(measures: Measures, precision: float) -> bool:
    flow = measures.flow
    return flow.value == 0 or 100 * flow.half_width / flow.value <= _THROUGHPUT_LEEWAY * precision


@dataclass
class _RunSet:
    """Roads that are run until `is_precise` holds or their budget of site updates is spent."""

    roads: list[Parameters]
    is_precise: Callable[[_Measured], bool]
    affordable_cycles: float
    measured: _Measured = field(default_factory=dict)
    goes_on: bool = True


def _affordable_cycles(budget: int, roads: Iterable[Parameters], detail: bool) -> float:
    return budget / sum(_BLOCKS * road.cycle_cost(detail) for road in set(roads))


def _capacity_set(road: Parameters, precision: float) -> _RunSet:
    greens = _capacity_roads(road)
    return _RunSet(
        _paired(greens),
        lambda runs: _robust_gain(runs, greens).percent.half_width <= precision,
        _affordable_cycles(_PAIRED_BUDGET, _paired(greens), detail=False),
    )


def _rounds(
    sets: Sequence[_RunSet], detailed: set[Parameters], seed: int, first: Work, work: Work
) -> Iterator[None]:
    """Double the length of the runs until every set has ended, and yield after each round."""
    roads = dict.fromkeys(road for run_set in sets for road in run_set.roads)
    runs = {
        road: LatticeRun(road, seed=seed, blocks=_BLOCKS, detail=road in detailed) for road in roads
    }
    any_road = sets[0].roads[0]
    done, more, progress = 0, cycles_for(any_road, 0.5), 0.0
    while active := [run_set for run_set in sets if run_set.goes_on]:
        roads = dict.fromkeys(road for run_set in active for road in run_set.roads)
        reached = progress + (1 - progress) / 3
        extend(
            [runs[road] for road in roads], more, work.part(progress, reached) if done else first
        )
        done = more = done + more
        progress = reached
        measured = {road: runs[road].measures() for road in roads}
        # A very short run can miss a rare event altogether, and so look more certain than it is.
        is_long_enough = done >= cycles_for(any_road, 2)
        for run_set in active:
            run_set.measured = {road: measured[road] for road in run_set.roads}
            is_done = is_long_enough and run_set.is_precise(run_set.measured)
            run_set.goes_on = not is_done and 2 * done <= run_set.affordable_cycles
        yield


def capacity_gain(parameters: Parameters, seed: int, precision: float, work: Work) -> RobustGain:
    """Measure only the robust gain. It is exactly the one at which `lattice_results` ends."""
    road = with_lead_in(parameters)
    capacity = _capacity_set(road, precision)
    for _ in _rounds([capacity], set(), seed, work.part(0, 0), work):
        pass
    return _robust_gain(capacity.measured, _capacity_roads(road))


def lattice_results(
    parameters: Parameters, seed: int, precision: float, first: Work, work: Work
) -> Iterator[LatticeResults]:
    """Yield results from runs that double in length, until the gains are within ± `precision`.

    `precision` is in percentage points. The first, short round reports to `first`, and the later
    rounds to `work`.
    """
    road = with_lead_in(parameters)
    greens = _capacity_roads(road)
    controlled = _at_demand_and_saturated(road)
    bare = _at_demand_and_saturated(with_lead_in(parameters.without_control()))

    def is_precise_at_demand(runs: _Measured) -> bool:
        gain = _gain(runs, road)
        if gain is None:
            return True
        return gain.half_width <= precision and _flow_is_precise(runs[controlled[0]], precision)

    capacity = _capacity_set(road, precision)
    demand = _RunSet(
        _paired([road]),
        is_precise_at_demand,
        _affordable_cycles(_PAIRED_BUDGET // 2, _paired([road]), detail=True),
    )
    baseline = _RunSet(
        list(bare),
        lambda runs: _flow_is_precise(runs[bare[0]], precision),
        _affordable_cycles(_BASELINE_BUDGET, bare[:1], detail=True),
    )
    sets = capacity, demand, baseline
    for _ in _rounds(sets, {bare[0], controlled[0]}, seed, first, work):
        used = [measures for run_set in sets for measures in run_set.measured.values()]
        yield LatticeResults(
            without_vsl=(baseline.measured[bare[0]], baseline.measured[bare[1]]),
            with_vsl=(demand.measured[controlled[0]], capacity.measured[controlled[1]]),
            exact_gain=_gain(demand.measured, road),
            exact_capacity_gain=_gain(capacity.measured, greens[len(greens) // 2]),
            robust_gain=_robust_gain(capacity.measured, greens),
            warm_up_cycles=max(measures.warm_up_cycles for measures in used),
            settled=all(measures.settled for measures in used),
            is_final=not any(run_set.goes_on for run_set in sets),
        )
