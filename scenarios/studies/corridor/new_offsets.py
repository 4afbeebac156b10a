"""What new offsets are worth in a year against today's, with the range of that."""

from dataclasses import dataclass
from functools import partial
from itertools import product

from core import Estimate, Work
from core.estimates import weighted_sum
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import VEHICLES, Weights
from core.vehicles.trial import Stream
from scenarios.definition.corridor import USUAL_HOURS, Corridor, Direction
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import Saving, saved_measures
from scenarios.studies.advising.worth import (
    MIN_BENEFIT_COST,
    Investment,
    Objection,
    Worth,
    money_objection,
)
from scenarios.studies.approach.day import TYPICAL_DAY
from scenarios.studies.corridor.overloads import without_savings_in_queues
from scenarios.studies.corridor.plan_run import AS_PLANNED, FAST, SLOW, Pace, PlanRun, run_plan
from scenarios.to_models.flow_profiles import FAVOURED_WEIGHT

RETIMING_YEARS = 4
"""How long new offsets last before the traffic has changed: USDOT has 3 to 5 years."""
MIN_GAIN = 0.03
"""New offsets must cut the cost of the signals by this share, since no model is surer than that."""
SHORTFALL = 0.03
"""The low case saves this share of today's cost less. In the table of docs/validation.md, SUMO's
cut in delay is seldom further under ours."""

_RANGE_VEHICLES = 2_000  # past each signal, in the runs at another pace or demand


@dataclass(frozen=True, kw_only=True)
class NewOffsets(Investment):
    """A plan of offsets, priced against today's. The best is advised unless it has an objection."""

    offsets: tuple[float, ...]
    """Each signal's offset in seconds, as its controller takes it."""
    gain: float
    """The share of today's cost of delay and wasted fuel that they save."""


def off_peak(corridor: Corridor) -> tuple[float, float]:
    """The plan's hours beyond the peak, and their mean share of the entered demand.

    The peak lasts `USUAL_HOURS`. Any more are the next busiest hours of a typical day.
    """
    hours, shares = max(corridor.hours - USUAL_HOURS, 0.0), sorted(TYPICAL_DAY, reverse=True)
    quieter = enumerate(shares[round(USUAL_HOURS) :])
    traffic = sum(share * min(max(hours - earlier, 0), 1) for earlier, share in quieter)
    return hours, traffic / hours if hours else 1.0


def hours_of_demand(corridor: Corridor) -> float:
    """How many hours of the entered demand pass while the plan runs."""
    hours, share = off_peak(corridor)
    return corridor.hours - hours * (1 - share)


def _weight(corridor: Corridor, direction: Direction) -> float:
    return FAVOURED_WEIGHT if direction == corridor.favoured else 1.0


def _hourly(run: PlanRun, weights: Weights, by_favour: bool = False) -> float:
    return sum(
        (_weight(run.corridor, way) if by_favour else 1)
        * float(traffic.in_a_real_hour(weights).sum(axis=0).mean())
        for way, traffic in run.directions.items()
    )


def hourly_cost(run: PlanRun, prices: Prices) -> float:
    """An hour's cost of the signals, with a favoured direction counting more."""
    return _hourly(run, prices.weights, by_favour=True)


def price_offsets(
    now: PlanRun, retimed: PlanRun, prices: Prices, stream: Stream, work: Work
) -> NewOffsets:
    """What the new offsets save in the hours for which the plan runs.

    Offsets fail when traffic keeps another pace, so both plans are run again with fast and with
    slow drives. The low case is the worst of the three under the least favourable fuel model, less
    the `SHORTFALL`. The high case is the best.
    """
    corridor, (quiet_hours, quiet_share) = now.corridor, off_peak(now.corridor)

    def both_plans(task: tuple[Pace, float], share: Work) -> tuple[PlanRun, PlanRun]:
        run = partial(run_plan, pace=task[0], traffic_share=task[1], in_detail=False)
        before = run(corridor, stream, _RANGE_VEHICLES, share.part(0, 0.5))
        after = run(retimed.corridor, stream, _RANGE_VEHICLES, share.part(0.5, 1))
        return before, without_savings_in_queues(after, before, prices.weights)

    tasks = [(FAST, 1.0), (SLOW, 1.0), *([(AS_PLANNED, quiet_share)] if quiet_hours else [])]
    fast, slow, *quiet = work.map(both_plans, tasks)
    periods = [(prices.days * (corridor.hours - quiet_hours), now, retimed)]
    periods += [(prices.days * quiet_hours, *runs) for runs in quiet]

    def yearly(weights: Weights, by_favour: bool = False) -> Estimate:
        return weighted_sum(
            (
                hours * (_weight(corridor, way) if by_favour else 1),
                new.saved_from(old, weights, way),
            )
            for (hours, old, new), way in product(periods, now.directions)
        )

    vehicles, todays_cost = (
        sum(hours * _hourly(old, weights) for hours, old, _ in periods)
        for weights in ({VEHICLES: 1.0}, prices.weights)
    )
    year = Saving(vehicles, *map(yearly, saved_measures(prices)))
    # Each case changes the saving of every hour in proportion to that hour's traffic.
    likely = _hourly(now, prices.weights) - _hourly(retimed, prices.weights)
    changes = [
        (_hourly(old, weights) - _hourly(new, weights) - likely) * hours_of_demand(corridor)
        for old, new in ((now, retimed), fast, slow)
        for weights in map(prices.weights_by, FuelModel)
    ]
    low = min(year.money.value + prices.days * min(changes), year.money.low)
    high = year.money.value + prices.days * max(changes)
    outlay = prices.amount("retiming_cost") * len(corridor.signals)
    cost, before = prices.annuity(outlay, RETIMING_YEARS), hourly_cost(now, prices)
    gain = 1 - hourly_cost(retimed, prices) / before if before > 0 else 0.0
    # The margin must hold over the whole interval, or else the seed would decide a close call.
    saving = yearly(prices.weights, by_favour=True)
    is_close = gain < MIN_GAIN or saving.low < MIN_BENEFIT_COST * cost
    return NewOffsets(
        year=year,
        outlay=outlay,
        upkeep=0.0,
        life=RETIMING_YEARS,
        cost=cost,
        worth=Worth(low - SHORTFALL * todays_cost - cost, year.money.value - cost, high - cost),
        objection=money_objection(saving, cost) or (Objection.WITHIN_CHANCE if is_close else None),
        offsets=retimed.corridor.offsets,
        gain=gain,
    )
