"""The best offsets for a corridor: flow profiles propose plans, and the vehicle model chooses."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise, product

import numpy as np

from core import Work
from core.estimates import weighted_sum
from core.offsets import ProfileStreet, estimate_plan, search_offsets
from core.offsets.moves import Mask, Moves
from core.offsets.search import nearly_as_good, refit_offsets
from core.vehicles.measures import DELAY
from core.vehicles.trial import Stream
from scenarios.definition.corridor import Corridor
from scenarios.studies.advising.prices import Prices
from scenarios.studies.corridor.new_offsets import hourly_cost
from scenarios.studies.corridor.plan_run import AS_PLANNED, SLOW, Pace, PlanRun, run_plan
from scenarios.to_models.flow_profiles import profile_street

_Offsets = tuple[float, ...]

_CANDIDATES = 4  # distinct plans from the flow profiles
_FLAT_PLANS = 6  # further ones that the profiles cannot tell from the winner
_RUNOFF_PLANS = 3  # the cheapest, which are run again if chance could decide between them
_VEHICLES = 5_000  # past each signal, under each plan that may be chosen
_ROUGH_VEHICLES = 2_000  # for a first look at a plan, and for slow traffic
_RUNOFF_VEHICLES = 20_000
_LOAD = 0.95
"""Plans are chosen with no approach above this v/c, as no offset can serve an overload."""
_REFITS = (1.04, 1.09, 1.16)
"""The winner is adapted to drives that take so many times the flow profiles' running time. Vehicles
often need the first two where traffic turns in and changes lane, and the last is for slow days."""
_SHORT_STREET = 5
"""With no more signals, one offset matters enough for the flat plans and the runoff."""
_UNFORESEEN_SHARE = 0.1
"""Where two stop lines have this share of the street's delay beyond what the flow profiles foresee,
as when a merge breaks down, the vehicles search for the offsets there themselves."""
_COARSE_SHIFTS = np.arange(8) / 8  # of the cycle
_FINE_SHIFTS = (1 / 16, 1 / 32)  # likewise, and each is tried both ways
_AS_GOOD = 1.01
"""Of the plans that cost up to so many times the cheapest, slower traffic picks the winner."""


def _unforeseen_moves(street: ProfileStreet, run: PlanRun) -> list[Mask]:
    """The moves that time the arrivals at two stop lines whose delay the flow profiles miss."""
    estimate = estimate_plan(street, run.corridor.offsets)
    delays = [way.hourly(DELAY).mean(axis=1) for way in run.directions.values()]
    most, signals = _UNFORESEEN_SHARE * sum(map(sum, delays)), []
    for simulated, foreseen in zip(delays, (estimate.forward, estimate.backward), strict=False):
        lines = foreseen.approaches if foreseen else ()
        missed = simulated - [line.delay for line in lines]
        for last in range(1, len(lines)):
            if (at_both := missed[last - 1] + missed[last]) > most:
                most, signals = at_both, [line.signal for line in lines[: last + 1][-3:]]
    moves = (Moves(street).across(min(pair)) for pair in pairwise(signals))
    return [move for move in moves if move is not None]


def best_plan(corridor: Corridor, prices: Prices, stream: Stream, work: Work) -> Corridor:
    """The corridor with the best offsets that can be found, which may be the ones that it has."""
    if all(map(corridor.is_fixed, range(len(corridor.signals)))):
        return corridor
    street = profile_street(
        corridor,
        car_hour=prices.amount("time"),
        truck_hour=prices.amount("truck_time"),
        litre=prices.amount("fuel"),
        co2_tonne=prices.amount("co2"),
    )

    @cache
    def run(offsets: _Offsets, vehicles: int, pace: Pace) -> PlanRun:
        plan, share = corridor.with_offsets(offsets), work.part(0.5, 0.5)
        return run_plan(plan, stream, vehicles, share, max_load=_LOAD, pace=pace, in_detail=False)

    def cost(offsets: _Offsets, vehicles: int = _VEHICLES, pace: Pace = AS_PLANNED) -> float:
        return hourly_cost(run(offsets, vehicles, pace), prices)

    def may_be_cheaper(offsets: _Offsets, cheapest: _Offsets) -> bool:
        """Whether chance could hide that a plan is noticeably better than the cheapest."""
        rival, leader = (run(plan, _VEHICLES, AS_PLANNED) for plan in (offsets, cheapest))
        savings = ((1, rival.saved_from(leader, prices.weights, way)) for way in rival.directions)
        return weighted_sum(savings).high > (_AS_GOOD - 1) * cost(cheapest)

    def shifted(offsets: _Offsets, move: Mask, shares: Iterable[float]) -> list[_Offsets]:
        plans = np.array(offsets)[:, None] + np.outer(move, [*shares]) * street.cycle
        return list(map(tuple, Moves(street).settable(plans).T.tolist()))

    estimates = search_offsets(street, _CANDIDATES, stream.seed, work.part(0, 0.5))
    plans = [estimate.offsets for estimate in estimates]
    best = min(plans, key=cost)
    plans += [tuple(refit_offsets(street, best, stretch, work)) for stretch in _REFITS]
    if is_short := len(corridor.signals) <= _SHORT_STREET:
        plans += nearly_as_good(street, best)[:_FLAT_PLANS]
    best = min(plans, key=cost)

    moves = _unforeseen_moves(street, run(best, _VEHICLES, AS_PLANNED))
    for move in 2 * moves:
        rough = min(
            shifted(best, move, _COARSE_SHIFTS), key=lambda plan: cost(plan, _ROUGH_VEHICLES)
        )
        best = min(best, rough, key=cost)
    for share, move in product(_FINE_SHIFTS, moves):
        best = min(shifted(best, move, (0, -share, share)), key=cost)

    plans, vehicles = sorted(dict.fromkeys([best, *plans]), key=cost), _VEHICLES
    if is_short and any(may_be_cheaper(plan, plans[0]) for plan in plans[1:_RUNOFF_PLANS]):
        plans, vehicles = plans[:_RUNOFF_PLANS], _RUNOFF_VEHICLES
    best = min(plans, key=lambda plan: cost(plan, vehicles))
    good = [plan for plan in plans if cost(plan, vehicles) <= _AS_GOOD * cost(best, vehicles)]
    if len(good) > 1:
        best = min(good, key=lambda plan: cost(plan, vehicles) + cost(plan, _ROUGH_VEHICLES, SLOW))
    return corridor.with_offsets(best)
