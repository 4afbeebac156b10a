"""A scenario's day, minute by minute: its demand, its timing plan and its capacity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimates import Values
from core.peak.queues import MINUTES, NEAR_CAPACITY, SignalDay
from scenarios.definition.day_tables import OFF, USUAL, TimingPlan
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from units import Quantity, quantity
from units.registry import in_unit

# fmt: off
TYPICAL_DAY = (
    0.10, 0.06, 0.05, 0.05, 0.08, 0.22, 0.52, 0.88, 0.82, 0.66, 0.64, 0.70,
    0.76, 0.76, 0.80, 0.92, 0.98, 1.00, 0.80, 0.58, 0.46, 0.36, 0.26, 0.16,
)
"""Each hour's share of the peak: a round urban weekday, whose peak hour carries 8 % of the day."""
# fmt: on

PEAK_STARTS_AT = 17 * 60
"""The minute at which the entered demand begins, where no day is given."""
USUAL_PEAK_DURATION = quantity(1, "h")
USUAL_LONGEST_WAIT = quantity(10, "min")
"""A round figure for the wait at which drivers go elsewhere."""
NO_PLAN = -1
"""The plan of a minute in which the signal is off."""
_UNWORKABLE_PLAN = -2


@dataclass(frozen=True, eq=False)
class Day:
    """A day of one approach. Each array has a value a minute, and flows are of all lanes."""

    plans: tuple[Scenario, ...]
    """The scenario as entered, and then under each of its other timing plans."""
    plan: Values
    """The index of the plan that runs. It is negative while none does."""
    demand: Values
    """In veh/h. It is NaN where nothing was counted."""
    capacity: Values
    """In veh/h, without control. It is infinite while no plan runs."""

    @property
    def scenario(self) -> Scenario:
        return self.plans[0]

    @property
    def is_typical(self) -> bool:
        """Whether no day was entered, so that `TYPICAL_DAY` stands in."""
        return self.scenario.day.demand is None

    @property
    def has_unworkable_plan(self) -> bool:
        """Whether a plan's timings do not fit the rest of the scenario, and so are left out."""
        return bool((self.plan == _UNWORKABLE_PLAN).any())

    @cached_property
    def signal(self) -> SignalDay:
        """The day as the queue's model takes it. Where nothing was counted, nobody arrives."""
        cycles = np.array([in_unit(plan.signal.cycle, "s") for plan in self.plans])
        longest_wait = self.scenario.traffic.longest_wait or USUAL_LONGEST_WAIT
        return SignalDay(
            np.nan_to_num(self.demand),
            self.capacity,
            cycles[np.maximum(self.plan, 0)],
            in_unit(longest_wait, "s"),
        )

    @cached_property
    def congestion(self) -> Values:
        """How far each minute belongs to the peak's queue, from 0 to 1."""
        if not self.signal.is_congested:
            return np.zeros(MINUTES)
        return self.signal.without_control.congestion

    @property
    def congested_plans(self) -> list[int]:
        """The indices of the plans that run while the signal is congested."""
        return sorted(set(self.plan[(self.congestion > 0) & (self.plan >= 0)].tolist()))


def _under_plan(scenario: Scenario, plan: TimingPlan) -> Scenario:
    """Return the scenario under one timing plan.

    What the plan leaves unsaid keeps its share of the cycle or, for the offset, its seconds.
    """
    changes: dict[str, object] = {
        "signal.cycle": plan.cycle,
        "signal.green": plan.green,
        "day.plans": None,
    }
    changes["traffic.arrivals"] = plan.arrivals
    stretch = in_unit(plan.cycle / scenario.signal.cycle, "")
    if (varies := scenario.signal.green_varies) is not None:
        changes["signal.green_varies"] = min(varies, plan.green / 2, (plan.cycle - plan.green) / 3)
    if (green := scenario.upstream.green) is not None:
        stretched = min(green * stretch, scenario.upstream_cycle * stretch)
        changes["upstream.green"] = (
            stretched if plan.upstream_green is None else plan.upstream_green
        )
        changes["upstream.offset"] = (
            scenario.upstream.offset if plan.offset is None else plan.offset
        )
    return scenario.changed(changes)


def _by_minute(starts: list[int], values: list[float]) -> Values:
    """Spread a table's rows over the day. The last row runs on through midnight to the first."""
    return np.asarray(np.array(values)[np.searchsorted(starts, np.arange(MINUTES), "right") - 1])


def _plans(scenario: Scenario) -> tuple[tuple[Scenario, ...], Values]:
    table = scenario.day.plans or ((0, USUAL),)
    plans, indices = [scenario], dict[TimingPlan | str, int]({USUAL: 0, OFF: NO_PLAN})
    for _, plan in table:
        if isinstance(plan, TimingPlan) and plan not in indices:
            try:
                plans.append(_under_plan(scenario, plan))
                indices[plan] = len(plans) - 1
            except ScenarioError:
                indices[plan] = _UNWORKABLE_PLAN
    return tuple(plans), _by_minute([at for at, _ in table], [indices[plan] for _, plan in table])


def _typical_demand(scenario: Scenario, entered: float, capacity: Values) -> Values:
    """A typical weekday whose one peak is the entered demand, in veh/h.

    With a peak hour factor, that demand is the rate of the hour's busiest quarter. Unless a
    duration was entered, it lasts for that quarter, and the rest of the hour makes up the volume.
    """
    volume, duration = entered * scenario.peak_hour_factor, scenario.traffic.peak_duration
    demand = np.minimum(volume * np.repeat(TYPICAL_DAY, 60), NEAR_CAPACITY * capacity)
    minutes = round(in_unit(duration or USUAL_PEAK_DURATION, "min"))
    peak = (PEAK_STARTS_AT + np.arange(minutes)) % MINUTES
    demand[peak] = volume if duration is None else entered
    if duration is None and entered > NEAR_CAPACITY * capacity[PEAK_STARTS_AT]:
        demand[peak[:15]], demand[peak[15:]] = entered, (4 * volume - entered) / 3
    return np.asarray(demand)


def day_of(scenario: Scenario, saturation_flow: Quantity) -> Day | None:
    """Return the scenario's day at one lane's saturation flow, or None if no volume is known."""
    table, entered = scenario.day.demand, scenario.traffic.demand
    plans, plan = _plans(scenario)
    flow = in_unit(saturation_flow, "veh/h") * scenario.road.lanes
    shares = [min(in_unit(timed.effective_green / timed.signal.cycle, ""), 1.0) for timed in plans]
    capacity = np.where(plan >= 0, flow * np.array(shares)[np.maximum(plan, 0)], np.inf)
    if table is not None:
        flows = [np.nan if counted is None else counted for _, counted in table]
        return Day(plans, plan, _by_minute([at for at, _ in table], flows), capacity)
    if entered is None:
        return None
    return Day(
        plans, plan, _typical_demand(scenario, in_unit(entered, "veh/h"), capacity), capacity
    )
