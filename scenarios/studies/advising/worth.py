"""What one control is worth in a year, as a range, and whether that is enough to recommend it.

A sceptic doubts most how many drivers obey, how much fuel a stop costs, and how much capacity is
gained. So the likely case is set between a low one, in which all go against the control, and a high
one. The peak is priced by its queue, and the other hours by the vehicle model.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise
from typing import Any

import numpy as np

from core import Estimate, Work
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import Tally
from core.vehicles.timing import Showing
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import SignRules
from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.savings import DayTrial, Saving, queue_saving, queued_hour
from scenarios.studies.approach.gain import GainRange
from scenarios.studies.approach.measured import far_from_the_street
from scenarios.studies.approach.peaks import PeakStudy
from scenarios.studies.approach.vehicle_words import condition_of
from scenarios.studies.approach.vehicles import VehicleStudy
from scenarios.studies.capacity.robust_gain import is_gain
from scenarios.to_models.controls import ControlKind, ControlSetting

PLANNING_COMPLIANCE = 0.3
"""Money is reckoned at this where no compliance is entered. Drivers on rural roads give 20 to 39 %
of the drop in speed that a lower limit asks for; nothing was found for a timed sign."""
MIN_BENEFIT_COST = 1.5
"""A measure is recommended only if it saves this many times its cost."""
MAX_CAPACITY_LOST = 1.0
"""A control that costs this many percent of the capacity is not recommended."""

_PLOTTED_COMPLIANCES = (0.05, 0.15, 0.3, 0.6, 1.0)


class Objection(StrEnum):
    """Why a measure is not recommended."""

    COSTS_MORE = "costs_more"
    MARGINAL = "marginal"
    WITHIN_CHANCE = "within_chance"
    COSTS_CAPACITY = "costs_capacity"
    NEEDS_COMPLIANCE = "needs_compliance"
    NO_CLEAR_GAIN = "no_clear_gain"
    NOT_POSTABLE = "not_postable"


class Confidence(StrEnum):
    """A recommendation is firm if even its low case covers the cost, and else worth a trial."""

    FIRM = "firm"
    TRIAL = "trial"


@dataclass(frozen=True)
class Worth:
    """A year's net benefit in the low, the likely and the high case."""

    low: float = 0.0
    likely: float = 0.0
    high: float = 0.0

    def __add__(self, other: "Worth") -> "Worth":
        return Worth(self.low + other.low, self.likely + other.likely, self.high + other.high)


@dataclass(frozen=True)
class WorthAtCompliance:
    """A year's net benefit if a share of drivers obeys: likely, and the models' span."""

    compliance: float
    net_benefit: float
    low: float
    high: float


@dataclass(frozen=True)
class Timetable:
    """What a timed sign shows through the cycle, at certain times of day."""

    times: tuple[tuple[int, int], ...]
    """Its stretches of the day, in minutes. Empty on a corridor, where it runs with the plan."""
    cycle: float
    demand: float
    """The veh/h, of all lanes, that it is made for."""
    showings: tuple[Showing, ...]


@dataclass(frozen=True, kw_only=True)
class Investment:
    """Something that is bought once and saves year after year."""

    year: Saving
    outlay: float
    """What it costs at the start."""
    upkeep: float
    """What it costs to run for a year."""
    life: int
    """The years that it lasts."""
    cost: float
    """The upkeep, plus the outlay spread over its life."""
    worth: Worth
    objection: Objection | None = None
    needs_trial: bool = False
    """Whether it rests on something that only a trial can prove, whatever its low case is."""

    @property
    def net_benefit(self) -> Estimate:
        """A year's saving less its cost in the likely case. The interval covers chance alone."""
        return self.year.money.scaled(1, -self.cost)

    @property
    def benefit_cost(self) -> float | None:
        """A year's saving over its cost. None if it is free."""
        return self.year.money.value / self.cost if self.cost else None

    @property
    def payback_years(self) -> float | None:
        """How soon the savings, less upkeep and not discounted, repay the outlay.

        None if they do not within its life.
        """
        surplus = self.year.money.value - self.upkeep
        is_repaid = surplus > 0 and self.life * surplus >= self.outlay
        return self.outlay / surplus if is_repaid else None

    @property
    def confidence(self) -> Confidence | None:
        """Whether the measure is firm or worth a trial. None if there is an objection to it."""
        if self.objection:
            return None
        return Confidence.TRIAL if self.needs_trial or self.worth.low < 0 else Confidence.FIRM


@dataclass(frozen=True, kw_only=True)
class Option(Investment):
    """One control at one setting, measured on random numbers that played no part in its search."""

    setting: ControlSetting
    at_demand: VehicleStudy
    """What it does at the entered demand, as `assess` finds it once `entries` are applied."""
    compliance: float
    """The share of drivers who obey in the likely case."""
    compliance_is_assumed: bool
    by_compliance: tuple[WorthAtCompliance, ...]
    hourly: tuple[Saving, ...] = ()
    """Its saving in each hour of a day. Empty on a corridor."""
    timetables: tuple[Timetable, ...] = ()
    """The timetables with which a timed sign was priced, that of the busiest period first."""
    at_best_offset: Estimate | None = None
    """Its net benefit if the approach had its best offset. None if there is none to change."""
    peak: PeakStudy | None = None
    """The day's queue at its likely compliance. None if the signal is never congested."""
    in_the_peak: Saving | None = None
    """The part of `year` that comes from that queue."""
    is_entered: bool = False
    """Whether it is the scenario's own control, which the search may have found as well."""

    @property
    def gain(self) -> GainRange | None:
        """Its change of capacity under the entered timings, if they run while it is congested."""
        return self.peak.gains.get(0) if self.peak else None

    @property
    def kind(self) -> ControlKind:
        return self.setting.kind

    @property
    def condition(self) -> str:
        """The compliance that its figures rest on, as in "if 30 % obey". It may be empty."""
        return condition_of(self.setting, self.compliance)

    @property
    def break_even(self) -> float | None:
        """The compliance from which it covers its cost, if that lies between two measured ones."""
        for below, above in pairwise(self.by_compliance):
            if below.net_benefit < 0 <= above.net_benefit:
                benefits = below.net_benefit, above.net_benefit
                return float(np.interp(0, benefits, (below.compliance, above.compliance)))
        return None

    @property
    def slowing_at_break_even(self) -> float:
        """The break-even as a share of all drivers, equipped or not; 0 if there is none."""
        return (self.break_even or 0) * self.setting.equipped

    def for_scenario(self, scenario: Scenario) -> "Option":
        """Return it for a scenario that differs only in whether its compliance is entered."""
        is_assumed = bool(self.condition) and not scenario.compliance_is_known
        return replace(self, compliance_is_assumed=is_assumed)

    def entries(self) -> dict[str, Any]:
        """The changes that apply it to a scenario: its setting, and any assumed compliance."""
        assumed = {"traffic.compliance": f"{100 * self.compliance:g} %"}
        return self.setting.entries() | (assumed if self.compliance_is_assumed else {})


def likely_compliance(scenario: Scenario) -> float:
    """The entered compliance, or else the planning value."""
    return scenario.traffic.compliance if scenario.compliance_is_known else PLANNING_COMPLIANCE


def money_objection(saving: Estimate, cost: float) -> Objection | None:
    """Why a year's saving is not enough for a year's cost, if it is not."""
    if saving.value <= cost:
        return Objection.COSTS_MORE
    if saving.value < MIN_BENEFIT_COST * cost:
        return Objection.MARGINAL
    return Objection.WITHIN_CHANCE if saving.low <= cost else None


def is_postable(setting: ControlSetting, scenario: Scenario) -> bool:
    """Whether a sign may show the control's speed. A timed control chooses only such speeds."""
    lowest = SignRules.of(scenario).min_speed * (1 - 1e-9)
    return setting.kind is not ControlKind.VSL or bool(setting.speed >= lowest)


class Appraisal:
    """One control tried on a day's traffic, at its likely compliance and around it.

    On a single approach, `day` is the day that the trial stands for. If that is ever congested,
    `peak_at` gives its queue at a compliance. On a corridor there is neither.

    Everyone obeys a pre-signal, of whose effect only `counted_share` is counted. Its cases differ
    in the share of that effect which is gained, and that share takes the place of the compliance.
    """

    def __init__(
        self,
        scenario: Scenario,
        setting: ControlSetting,
        trial: DayTrial,
        work: Work,
        day: DayLevels | None = None,
        peak_at: Callable[[float], PeakStudy] | None = None,
        counted_share: float = 1.0,
    ) -> None:
        self._scenario, self._trial, self._peak_at = scenario, trial, peak_at
        self.setting = setting if day else replace(setting, peak_only=False)
        self._is_presignal, self._counted = setting.kind is ControlKind.PRESIGNAL, counted_share
        self.compliance = 1.0 if self._is_presignal else likely_compliance(scenario)
        self.cost = trial.prices.yearly_cost(setting.kind)
        self._by_hour = None
        self._yearly = trial.yearly
        if day:
            self._by_hour = day.busiest_hour if setting.peak_only else day.vehicles
            self._yearly = (trial.prices.days * self._by_hour.sum(axis=0)).tolist()
        self.changes = self._driven(self.compliance, work)
        self.year = trial.saving(self.changes, self._yearly)
        self.peak = peak_at(self.compliance) if peak_at else None
        self.in_the_peak = None
        if self.peak:
            days, queued = trial.prices.days, self.peak.day.signal.demand * self.peak.day.congestion
            hours, vehicles = self.peak.daily_hours_saved.scaled(days), days * queued.sum() / 60
            self.in_the_peak = queue_saving(hours, float(vehicles), scenario, trial.prices)
            self.year += self.in_the_peak
        self._points: dict[float, WorthAtCompliance] = {}

    def _driven(self, compliance: float, work: Work) -> Sequence[Tally]:
        """What the control changes at each level, by the vehicle model.

        A VSL for the peak is there for its gain in capacity, which is the queue's to price. So it
        is charged for what it costs drivers where there is no queue, and credited with nothing.
        """
        if not any(self._yearly):
            return self._trial.instead(self._trial)
        changes = self._trial.with_control(self.setting.control(self._scenario, compliance), work)
        saved = self._trial.money(changes, vehicles=self._yearly).value
        if self._is_presignal and saved > 0:
            return [change.scaled(compliance * self._counted) for change in changes]
        return self._trial.instead(self._trial) if self.setting.peak_only and saved > 0 else changes

    def _at(self, compliance: float, work: Work) -> WorthAtCompliance:
        if compliance in self._points:
            return self._points[compliance]
        is_likely, prices = compliance == self.compliance, self._trial.prices
        changes = self.changes if is_likely else self._driven(compliance, work.part(0, 0))
        peak = self.peak if is_likely or not self._peak_at else self._peak_at(compliance)
        hours = [0.0]
        if peak:
            queues = peak.likely, peak.at_low_gain, peak.at_high_gain
            hours = [prices.days * float(peak.hours_saved(queue).sum()) for queue in queues]
        net = [
            self._trial.money(changes, model, self._yearly).value
            + saved * queued_hour(self._scenario, prices.weights_by(model))
            - self.cost
            for model in FuelModel
            for saved in hours
        ]
        self._points[compliance] = WorthAtCompliance(compliance, net[0], min(net), max(net))
        return self._points[compliance]

    def worth(self, work: Work) -> Worth:
        """Return a year's net benefit in the low, the likely and the high case.

        Low is half the compliance with the least favourable fuel model and gain, and high is twice
        the compliance with the most favourable. They change places for a control that does harm.
        The range also holds the likely case's 95 % interval.
        """
        likely, net = self._at(self.compliance, work), self.year.money.scaled(1, -self.cost)
        fewer = self._at(self.compliance / 2, work)
        more = self._at(min(2 * self.compliance, 1.0), work)
        return Worth(
            min(net.low, fewer.low, more.low),
            likely.net_benefit,
            max(net.high, fewer.high, more.high),
        )

    def _hourly(self) -> tuple[Saving, ...]:
        if self._by_hour is None:
            return ()
        driven = [self._trial.saving(self.changes, hour) for hour in self._by_hour.tolist()]
        if (peak := self.peak) is None:
            return tuple(driven)
        hours = peak.hours_saved(peak.likely).reshape(24, 60).sum(axis=1).tolist()
        vehicles = (peak.day.signal.demand * peak.day.congestion).reshape(24, 60).mean(axis=1)
        queued = (
            queue_saving(Estimate.exact(saved), count, self._scenario, self._trial.prices)
            for saved, count in zip(hours, vehicles.tolist(), strict=True)
        )
        return tuple(map(Saving.__add__, driven, queued))

    def _objection(self, at_demand: VehicleStudy, work: Work) -> Objection | None:
        if not is_postable(self.setting, self._scenario):
            return Objection.NOT_POSTABLE
        if objection := money_objection(self.year.money, self.cost):
            return objection
        gains = [at_demand.change.capacity.estimate]
        if self.peak:
            gains = [gain.estimate for gain in self.peak.gains.values()] or gains
        if min(gain.value for gain in gains) <= -MAX_CAPACITY_LOST:
            return Objection.COSTS_CAPACITY
        if self.setting.peak_only and not any(map(is_gain, gains)):
            return Objection.NO_CLEAR_GAIN
        if self._at(self.compliance / 2, work).net_benefit <= -self.cost:
            return Objection.NEEDS_COMPLIANCE
        return None

    def option(self, at_demand: VehicleStudy, work: Work) -> Option:
        """Price and judge the control as an `Option`, given what it does at the entered demand."""
        worth, prices, kind = self.worth(work), self._trial.prices, self.setting.kind
        for compliance in () if self._is_presignal else _PLOTTED_COMPLIANCES:
            is_new = all(abs(compliance - known) > 0.25 * known for known in self._points)
            # What does not pay now can only come to pay at a higher compliance.
            is_telling = worth.likely > 0 or compliance > self.compliance
            if compliance == 1 or (is_new and is_telling):
                self._at(compliance, work)
        plotted = [] if self._is_presignal else sorted(self._points)
        return Option(
            year=self.year,
            outlay=prices.amount(f"{kind}_cost"),
            upkeep=prices.amount(f"{kind}_upkeep"),
            life=prices.life,
            cost=self.cost,
            worth=worth,
            objection=self._objection(at_demand, work),
            # No gain in capacity is sure, nor is what a control saves at the edge of an overload.
            needs_trial=self._is_presignal
            or bool(self.peak and self.peak.peaks)
            or bool(far_from_the_street(self._scenario, at_demand)),
            setting=self.setting,
            at_demand=at_demand,
            compliance=self.compliance,
            compliance_is_assumed=not (self._is_presignal or self._scenario.compliance_is_known),
            by_compliance=tuple(self._points[point] for point in plotted),
            hourly=self._hourly(),
            peak=self.peak,
            in_the_peak=self.in_the_peak,
        )
