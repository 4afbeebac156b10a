"""What retiming would save one approach, to set beside the controls."""

from dataclasses import dataclass, replace
from functools import cache

from core import Work
from core.vehicles.arrays import CIRCLES_FUEL
from core.vehicles.street import Calibrated, approach_street
from core.vehicles.trial import Stream, Trial
from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import Saving
from scenarios.studies.approach.offset_curve import at_offset

_SCANNED_OFFSETS = 8  # spread evenly over the cycle
_REPLICAS = 6  # at each of them
_NEEDLESS_STOPS = 0.1
"""If another offset saves this share of all vehicles a stop, the platoons now meet the red."""


@dataclass(frozen=True)
class Retiming:
    """A year's savings on this approach alone: what the other approaches lose is not counted."""

    extra_green: Saving
    """The saving from one second more of green in every cycle."""
    best_offset: float | None = None
    """The best offset in s, at the busiest plan's peak. None if there is no offset to change."""
    at_best_offset: Saving | None = None
    off_peak_money: float = 0.0
    """The part of the money of `extra_green` that is saved outside the peak's queue."""

    @property
    def platoons_meet_the_red(self) -> bool:
        """Whether many more vehicles stop than would at the best offset."""
        saving = self.at_best_offset
        return saving is not None and saving.stops.low > _NEEDLESS_STOPS * saving.vehicles


def _plan_of(model: Calibrated) -> Calibrated:
    return model.with_demand(0.0)


def _busiest_plan(day: DayLevels) -> list[Calibrated]:
    """The levels of the timing plan that carries most vehicles."""
    carried = dict.fromkeys(map(_plan_of, day.levels), 0.0)
    for level, vehicles in zip(day.levels, day.vehicles.sum(axis=0), strict=True):
        carried[_plan_of(level)] += vehicles
    busiest = max(carried, key=carried.__getitem__)
    return [level for level in day.levels if _plan_of(level) == busiest]


def entered_offset(day: DayLevels) -> float | None:
    """Today's offset in the busiest plan, in s. None if its traffic arrives at random."""
    return _busiest_plan(day)[0].approach.offset


def best_offset(day: DayLevels, prices: Prices, stream: Stream, work: Work) -> float:
    """The offset that costs this approach least at the peak of its busiest plan, in whole seconds
    unless today's offset is as good. That plan must have an offset."""
    model = max(_busiest_plan(day), key=lambda level: level.approach.demand or 0.0)
    upstream, today, cycle = model.approach.upstream, model.approach.offset, model.approach.cycle
    assert today is not None
    period = min(cycle, (upstream and upstream.cycle) or cycle)

    @cache
    def cost(offset: float) -> float:
        work.report(0.0)
        tally = Trial(
            approach_street(at_offset(model, offset)), stream, _REPLICAS, 0.0, CIRCLES_FUEL
        ).without
        per_vehicle = tally.per_vehicle(prices.weights)
        return per_vehicle.value if per_vehicle else 0.0

    spacing = period / _SCANNED_OFFSETS
    best = min((round(n * spacing) for n in range(_SCANNED_OFFSETS)), key=cost)
    while spacing > 2:
        spacing /= 2
        best = min((round(best + side * spacing) % round(period) for side in (0, -1, 1)), key=cost)
    return float(min(today % period, best, key=cost))


def day_at_offset(day: DayLevels, offset: float) -> DayLevels:
    """The same day with another offset in its busiest plan."""
    plan = _plan_of(_busiest_plan(day)[0])

    def moved(model: Calibrated) -> Calibrated:
        return at_offset(model, offset) if _plan_of(model) == plan else model

    periods = (replace(period, model=moved(period.model)) for period in day.periods)
    return replace(day, levels=tuple(map(moved, day.levels)), periods=tuple(periods))
