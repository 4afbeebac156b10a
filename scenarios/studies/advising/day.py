"""A scenario's day as a few *levels*: the approach at one demand under one timing plan.

The hours of each plan fall into up to three *periods*: quiet, middling and busy. A timed control
gets one timetable for each period, and is priced with exactly that timetable. The vehicles of each
minute are shared between the two levels of its period, which interpolates what a control does for
them. As far as a minute is congested, its vehicles are left to the peak's queue instead.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from core.estimates import Values
from core.peak.queues import NEAR_CAPACITY
from core.vehicles.street import Calibrated
from scenarios.definition.day_tables import (
    MINUTES,
)
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from scenarios.studies.approach.day import NO_PLAN, Day, day_of
from scenarios.to_models.vehicle_model import calibrated
from units import quantity

_PERIOD_BOUNDS = (0.4, 0.78)
"""The shares of a plan's busiest hour at which the middling and the busy period begin."""
_NEAR_THE_PEAK = 1.35
"""A period whose peak is within this factor of the entered demand is timed for that demand."""


@dataclass(frozen=True)
class Hour:
    """One hour of the day, in veh/h of all lanes."""

    demand: float | None
    """The hour's demand, or None where nothing was counted."""
    capacity: float | None
    """The hour's capacity, or None while the signal is off."""


@dataclass(frozen=True)
class Period:
    """The times of day that share one timetable."""

    times: tuple[tuple[int, int], ...]
    """Its stretches of the day, each from one minute until another."""
    model: Calibrated
    """The timing plan, at the demand that the timetable is made for."""


@dataclass(frozen=True)
class DayLevels:
    """A day's traffic, ready to be simulated."""

    hours: tuple[Hour, ...]
    levels: tuple[Calibrated, ...]
    vehicles: NDArray[np.float64]
    """The vehicles of all lanes in each hour that each level stands for, as [hour, level]."""
    is_typical: bool
    """Whether no day was entered, so that a typical one stands in."""
    unpriced: frozenset[str]
    """Why some minutes are not priced: "gap" or "plan"."""
    periods: tuple[Period, ...] = ()
    """The period of each level."""
    minutes: Day | None = None
    """The same day minute by minute, from which the peak's queue follows."""
    busiest_hour: NDArray[np.float64] = field(default_factory=lambda: np.zeros((24, 0)))
    """The part of `vehicles` that meets a VSL which runs in the peak only."""


def _periods(demands: dict[int, float]) -> list[dict[int, float]]:
    """Split one plan's demand by minute into periods, busiest first. An hour stays in one."""
    by_hour = defaultdict(list)
    for minute, demand in demands.items():
        by_hour[minute // 60].append(demand)
    means = {hour: float(np.mean(in_hour)) for hour, in_hour in by_hour.items()}
    bounds = np.multiply(_PERIOD_BOUNDS, max(means.values()))
    periods: dict[int, dict[int, float]] = defaultdict(dict)
    for minute, demand in demands.items():
        periods[int(np.searchsorted(bounds, means[minute // 60]))][minute] = demand
    return [periods[rank] for rank in sorted(periods, reverse=True)]


def _spans(minutes: list[int]) -> tuple[tuple[int, int], ...]:
    """Join a rising list of minutes into stretches without a gap."""
    stretches = (
        list(run) for _, run in groupby(enumerate(minutes), lambda pair: pair[1] - pair[0])
    )
    return tuple((run[0][1], run[-1][1] + 1) for run in stretches)


def _hours(day: Day) -> tuple[Hour, ...]:
    def means(flows: Values) -> list[float | None]:
        known = (hour[np.isfinite(hour)] for hour in flows.reshape(24, 60))
        return [round(float(hour.mean()), 9) if hour.size else None for hour in known]

    return tuple(map(Hour, means(day.demand), means(day.capacity)))


def _busiest_hour(day: Day) -> Values:
    """For each minute, how far a VSL for the peak runs in it although there is no queue.

    It runs for the hour of highest v/c. As the day gets congested, the queue takes that hour over.
    """
    load = day.signal.demand / day.capacity
    start = int(np.convolve(load, np.ones(60), "valid").round(9).argmax())
    share = np.zeros(MINUTES)
    share[start : start + 60] = 1 - day.congestion.max()
    return share


def day_levels(scenario: Scenario) -> DayLevels | None:
    """The day of a scenario, or None if no volume is known.

    Raises a ScenarioError if the model cannot be calibrated.
    """
    if scenario.day.demand is None and scenario.traffic.demand is None:
        return None
    day = day_of(scenario, quantity(3600 * calibrated(scenario).saturation_flow, "veh/h"))
    assert day is not None
    all_lanes = 3600 * scenario.road.lanes  # from vehicles a second on one lane to veh/h on all
    unpriced = {"plan"} if day.has_unworkable_plan else set()
    if np.isnan(day.demand[day.plan != NO_PLAN]).any():
        unpriced.add("gap")
    driven = day.signal.demand / 60 * (1 - day.congestion)
    in_busiest_hour = day.signal.demand / 60 * _busiest_hour(day)
    # A level above this would have a queue to carry over, which is the peak's to follow.
    level_demand = np.minimum(day.signal.demand, NEAR_CAPACITY * day.capacity)
    levels, periods, columns = [], [], []
    for index, plan in enumerate(day.plans):
        running = np.flatnonzero((day.plan == index) & (driven > 0)).tolist()
        if not running:
            continue
        try:
            model = calibrated(plan)
        except ScenarioError:
            unpriced.add("plan")
            continue
        for rank, by_minute in enumerate(_periods({at: level_demand[at] for at in running})):
            minutes = np.array(list(by_minute))
            demands = level_demand[minutes]
            peak, entered = float(demands.max()) / all_lanes, model.approach.demand or 0.0
            highest = min(peak * _NEAR_THE_PEAK, model.capacity)
            is_entered = rank == 0 and peak / _NEAR_THE_PEAK <= entered <= highest
            times = _spans(minutes.tolist())
            period = Period(times, model if is_entered else model.with_demand(peak))
            chosen = sorted({float(demands.min()), float(demands.max())})
            for demand, only_here in zip(chosen, np.eye(len(chosen)), strict=True):
                share = np.interp(demands, chosen, only_here)
                levels.append(model.with_demand(demand / all_lanes))
                periods.append(period)
                columns.append(
                    [
                        np.bincount(minutes // 60, share * vehicles[minutes], 24)
                        for vehicles in (driven, in_busiest_hour)
                    ]
                )
    vehicles, busiest_hour = np.array(columns, float).reshape(-1, 2, 24).transpose(1, 2, 0)
    return DayLevels(
        _hours(day),
        tuple(levels),
        vehicles,
        day.is_typical,
        frozenset(unpriced),
        tuple(periods),
        day,
        busiest_hour,
    )
