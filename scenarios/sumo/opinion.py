"""SUMO's second opinion on an approach or a corridor, measured as the vehicle model measures it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core import DEFAULT_SEED, Estimate, Work
from core.estimates import Values, mean, percent_change, ratio
from core.vehicles import Presignal
from scenarios.definition.corridor import Direction
from scenarios.definition.scenario import Scenario
from scenarios.errors import UserError
from scenarios.sumo.calibration import fit_driver
from scenarios.sumo.drivers import DRIVERS, Driver, DriverFit
from scenarios.sumo.plan import SumoPlan, plan_for
from scenarios.sumo.runs import Runner, TripRecords, run_trial
from scenarios.sumo.street import (
    SumoCase,
    SumoControl,
    SumoStreet,
    assumptions_of,
    saturated_lane,
    sumo_street,
)
from scenarios.sumo.traffic import SumoTraffic, draw_batches
from scenarios.sumo.trial import SumoTrial
from units import Measured

MIN_RUNS = 5

_SATURATED_VEHICLES_A_MINUTE = 5
"""Where a demand is measured, the capacity is too, on so many vehicles for each of its minutes."""
_WELL_FITTED = 0.05
"""A fit that misses by more than this share is reported."""


@dataclass(frozen=True)
class SumoOutcome:
    """What SUMO measured without a control or with it.

    Flows are of all lanes, and the other figures are per vehicle. Unless the demand is saturated,
    times include the wait to enter the road.
    """

    throughput: Measured
    travel_time: Measured | None
    stopped_share: Measured | None
    capacity: Measured | None = None
    delay: Measured | None = None
    """Measured against the same traffic under a constant green. SUMO's own timeLoss would leave
    out the time lost to a lower limit."""
    co2: Measured | None = None


@dataclass(frozen=True)
class SumoChange:
    """The control's effect: capacity in percent, stops in points, and the rest per vehicle."""

    capacity: Measured
    stopped_share: Measured | None = None
    delay: Measured | None = None
    co2: Measured | None = None


@dataclass(frozen=True)
class DriverResult:
    """One driver model's figures. `with_vsl` is with the scenario's control, of whatever kind."""

    driver: Driver
    without_vsl: SumoOutcome
    with_vsl: SumoOutcome
    gain_percent: Estimate | None
    """The gain in throughput."""
    change: SumoChange
    fit: DriverFit
    borrowed: float = 0.0
    """The seconds of clearance that a pre-signal took a cycle. Its capacity leaves them out."""


@dataclass(frozen=True)
class SecondOpinion:
    """SUMO's results for each driver model, with the street that it was given."""

    drivers: tuple[DriverResult, ...]
    plan: SumoPlan
    runs: int

    @property
    def fits(self) -> list[DriverFit]:
        """Each driver as it was fitted, for writing a project that repeats these runs."""
        return [result.fit for result in self.drivers]


@dataclass(frozen=True)
class SumoHour:
    """An hour of the street's through traffic in SUMO, or the change in it."""

    delay_veh_h: Estimate
    """The time beyond that of the same trips with every signal green, as in the vehicle model."""
    forward_delay_veh_h: Estimate
    backward_delay_veh_h: Estimate
    stops: Estimate
    co2_kg: Estimate
    """The CO2 of the whole trips, by SUMO's own model."""


@dataclass(frozen=True)
class CorridorDriverResult:
    """One driver model's figures, by the name of the plan."""

    fit: DriverFit
    hours: Mapping[str, SumoHour]
    changes: Mapping[str, SumoHour]
    """For each plan but the first, the change from the plan that it is compared with."""
    delay_change_percent: Mapping[str, Estimate | None]
    stops_change_percent: Mapping[str, Estimate | None]
    """Both are None where there was no delay or no stop to change."""


@dataclass(frozen=True)
class CorridorOpinion:
    """SUMO's results for each driver model, from `runs` runs of `minutes` under each plan."""

    drivers: tuple[CorridorDriverResult, ...]
    runs: int
    minutes: float
    assumptions: tuple[str, ...]


class _Rates(NamedTuple):
    """What a case's trips add up to in an hour, with a value for every period.

    Times are in seconds and CO2 in grams. Only an approach has a `served` and a `travel_time`.
    The last two are when a period's first and last vehicle cross an approach's line.
    """

    served: Values
    vehicles: Values
    travel_time: Values
    stops: Values
    delay: Values
    forward_delay: Values
    co2: Values
    first_crossing: Values
    last_crossing: Values


def _rates(
    street: SumoStreet, traffic: SumoTraffic, records: TripRecords, on_green: TripRecords | None
) -> _Rates:
    """Add up a run by period. `on_green` is the baseline of delay, unless the lane is saturated."""
    trips, periods = traffic.trips, len(traffic.bounds) - 1
    crossed_in = np.searchsorted(traffic.bounds, records.crossed, side="right") - 1
    period, travel_time = crossed_in, records.crossed - records.entered
    delay, co2 = np.zeros((2, len(trips)))
    if on_green:
        period = np.array([trip.period for trip in trips], int)
        delay, co2 = records.duration - on_green.duration, records.co2
        if street.is_approach:
            travel_time = on_green.crossed - on_green.entered + delay
            co2 = co2 - on_green.co2 + on_green.cruising_co2
        else:  # Without a red to turn in on, a wait for a gap is no part of a free trip.
            delay += on_green.waited * np.array([trip.first > 0 for trip in trips], bool)

    def hourly(values: Values, period: Values = period) -> Values:
        counted = (period >= 0) & (period < periods)
        sums = np.bincount(period[counted], values[counted], periods)
        return np.asarray(3600 * sums / np.diff(traffic.bounds))

    is_forward = np.array([trip.direction == Direction.FORWARD for trip in trips], bool)
    burning = 1 - street.today[Direction.FORWARD][0].arrivals.electric_share
    ones = np.ones(len(trips))
    rows = ones, travel_time, records.stops, delay, delay * is_forward, burning * co2
    crossed = np.append(np.sort(records.crossed), np.nan)
    firsts = np.searchsorted(crossed, traffic.bounds)
    ends = np.where(np.diff(firsts) > 0, crossed[[firsts[:-1], firsts[1:] - 1]], np.nan)
    return _Rates(hourly(ones, crossed_in), *map(hourly, rows), *ends)


def _measure(
    street: SumoStreet,
    batches: Sequence[SumoTraffic],
    fit: DriverFit,
    run: Runner,
    work: Work,
    counts_stops: bool = True,
) -> dict[str, _Rates]:
    """Run every case of a street on every batch of traffic, and return their rates by name."""
    trials = []
    for traffic in batches:
        cases = [
            SumoTrial(street, traffic, fit, name, False, counts_stops) for name in street.cases
        ]
        baseline = replace(cases[0], stays_green=True, counts_stops=False)
        trials += cases if street.is_saturated else [baseline, *cases]
    records, rates = iter(list(work.map(run, trials))), []
    for traffic in batches:
        on_green = None if street.is_saturated else next(records)
        rates.append([_rates(street, traffic, next(records), on_green) for _ in street.cases])
    by_case = zip(street.cases, np.concatenate(rates, axis=2), strict=True)
    return {name: _Rates(*rows) for name, rows in by_case}


def check_runs(runs: int) -> None:
    """Raise a UserError if SUMO is to run too few times for an interval."""
    if runs < MIN_RUNS:
        raise UserError(f"runs is {runs}. An interval needs {MIN_RUNS} or more.")


def _per_vehicle(sums: Values, rates: _Rates, symbol: str) -> Measured | None:
    estimate = ratio(sums, rates.vehicles)
    return Measured(estimate, symbol) if estimate else None


def _outcome(plan: SumoPlan, rates: _Rates, saturated: _Rates) -> SumoOutcome:
    capacity = Measured(mean(plan.lanes * saturated.served), "veh/h")
    return SumoOutcome(
        throughput=capacity if plan.is_saturated else Measured(mean(rates.served), "veh/h"),
        travel_time=_per_vehicle(rates.travel_time, rates, "s"),
        stopped_share=_per_vehicle(100 * rates.stops, rates, "%"),
        capacity=capacity,
        delay=None if plan.is_saturated else _per_vehicle(rates.delay, rates, "s"),
        co2=None if plan.is_saturated else _per_vehicle(rates.co2, rates, "g"),
    )


def _borrowed(without: _Rates, held: _Rates) -> float:
    """The seconds by which a saturated lane's greens begin earlier, and end later, at the line."""
    earlier = np.nanmean(without.first_crossing - held.first_crossing)
    later = np.nanmean(held.last_crossing - without.last_crossing)
    return max(float(earlier), 0.0) + max(float(later), 0.0)


def _result(
    plan: SumoPlan,
    fit: DriverFit,
    control: SumoControl,
    before: tuple[_Rates, _Rates],
    after: tuple[_Rates, _Rates],
) -> DriverResult:
    """Each pair holds the rates at the demand, and those of a saturated lane."""
    (old, old_saturated), (new, new_saturated) = before, after
    borrowed = _borrowed(old_saturated, new_saturated) if isinstance(control, Presignal) else 0.0
    unearned = old_saturated.served.mean() * borrowed / plan.approach.effective_green
    new_saturated = new_saturated._replace(served=new_saturated.served - unearned)
    new = new_saturated if plan.is_saturated else new
    capacity = percent_change(old_saturated.served, new_saturated.served) or Estimate.exact(0.0)
    change = SumoChange(Measured(capacity, "%"))
    if not plan.is_saturated:
        change = replace(
            change,
            delay=_per_vehicle(new.delay - old.delay, old, "s"),
            stopped_share=_per_vehicle(100 * (new.stops - old.stops), old, "%"),
            co2=_per_vehicle(new.co2 - old.co2, old, "g"),
        )
    outcomes = _outcome(plan, *before), _outcome(plan, new, new_saturated)
    gain = percent_change(old.served, new.served)
    return DriverResult(fit.driver, *outcomes, gain, change, fit, borrowed)


def try_controls(
    plan: SumoPlan, driver: Driver, runs: int, seed: int, work: Work, run: Runner = run_trial
) -> list[DriverResult]:
    """Fit one driver to an approach, and return its result for each of the plan's controls."""
    fit, periods = fit_driver(run, plan.typical, driver, work.part(0, 0.2)), runs * plan.periods
    cycles = periods * plan.period_cycles
    if plan.is_saturated:
        batches = draw_batches(plan, cycles, 1, seed)
        at_demand = saturated = _measure(plan, batches, fit, run, work.part(0.2, 1))
    else:
        lane = saturated_lane(plan.typical, plan.controls)
        greens = _SATURATED_VEHICLES_A_MINUTE * runs * plan.minutes / (plan.capacity * lane.cycle)
        batches = draw_batches(lane, min(max(round(greens), runs), cycles), 1, seed)
        saturated = _measure(lane, batches, fit, run, work.part(0.2, 0.4), counts_stops=False)
        batches = draw_batches(plan, periods, plan.period_cycles, seed)
        at_demand = _measure(plan, batches, fit, run, work.part(0.4, 1))
    before, *afters = zip(at_demand.values(), saturated.values(), strict=True)
    tried = zip(plan.controls, afters, strict=True)
    return [_result(plan, fit, control, before, after) for control, after in tried]


def _failed_fits(plan: SumoPlan, results: Sequence[DriverResult]) -> list[str]:
    """Write a sentence for each driver that missed the capacity or the saturation flow."""
    wanted, notes = 3600 * plan.lanes * plan.capacity, []
    for result in results:
        assert result.without_vsl.capacity
        reached, name = result.without_vsl.capacity.estimate, result.driver.label
        flow = result.fit.saturation_flow or plan.saturation_flow
        if abs(reached.value - wanted) > _WELL_FITTED * wanted + reached.half_width:
            notes.append(f"{name} could not be fitted to the capacity of {wanted:,.0f} veh/h.")
        elif abs(flow / plan.saturation_flow - 1) > _WELL_FITTED:
            notes.append(
                f"{name} discharges only {3600 * flow:,.0f} veh/h, so its green is longer."
            )
    return notes


def second_opinion(
    scenario: Scenario,
    *,
    runs: int = MIN_RUNS,
    minutes: float = 30,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    drivers: Sequence[Driver] = DRIVERS,
) -> SecondOpinion:
    """Run a scenario in SUMO, without and with its control, once for each driver model.

    Each of the `runs` has other traffic and measures `minutes` of it. Raises a UserError if SUMO is
    not installed or does not finish.
    """
    check_runs(runs)
    plan = plan_for(scenario, minutes)
    tried = (work or Work()).map(lambda d, share: try_controls(plan, d, runs, seed, share), drivers)
    results = tuple(result for (result,) in tried)
    borrowing = (
        f"With {result.driver.label}, the pre-signal takes {result.borrowed:.1f} s a cycle from "
        "the clearance, which is left out of its capacity."
        for result in results
        if round(result.borrowed, 1)
    )
    assumptions = (*borrowing, *plan.assumptions, *_failed_fits(plan, results))
    return SecondOpinion(results, replace(plan, assumptions=assumptions), runs)


def _hour(rates: _Rates) -> list[Values]:
    """Return the figures of a `SumoHour`, with a value for every period."""
    delay, forward = rates.delay / 3600, rates.forward_delay / 3600
    return [delay, forward, delay - forward, rates.stops, rates.co2 / 1000]


def compare_plans(
    plans: Mapping[str, SumoCase],
    *,
    runs: int = MIN_RUNS,
    minutes: float = 30,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    drivers: Sequence[Driver] = DRIVERS,
    stepwise: bool = False,
    run: Runner = run_trial,
) -> CorridorOpinion:
    """Run plans for one corridor in SUMO, by name, and compare the others with the first.

    With `stepwise`, each is compared with the one before it instead. The plans may differ in their
    offsets and controls, and the same drivers make the same trips in each.
    Raises a UserError if SUMO is not installed or does not finish.
    """
    check_runs(runs)
    street, names = sumo_street(plans), list(plans)
    periods, cycles = street.periods_in(minutes)
    batches = draw_batches(street, runs * periods, cycles, seed)
    bases = {name: before if stepwise else names[0] for before, name in pairwise(names)}

    def result(driver: Driver, share: Work) -> CorridorDriverResult:
        fit = fit_driver(run, street.typical, driver, share.part(0, 0.05))
        rates = _measure(street, batches, fit, run, share.part(0.05, 1))
        pairs = {name: (rates[base], rates[name]) for name, base in bases.items()}
        return CorridorDriverResult(
            fit,
            {name: SumoHour(*map(mean, _hour(rates[name]))) for name in names},
            {
                name: SumoHour(*map(mean, np.subtract(_hour(new), _hour(old))))
                for name, (old, new) in pairs.items()
            },
            {name: percent_change(old.delay, new.delay) for name, (old, new) in pairs.items()},
            {name: percent_change(old.stops, new.stops) for name, (old, new) in pairs.items()},
        )

    results = tuple((work or Work()).map(result, drivers))
    return CorridorOpinion(results, runs, minutes, tuple(assumptions_of(street)))
