"""The controls that one approach could have, each at its best, and which of them to recommend."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial, wraps
from typing import Any

from core import DEFAULT_SEED, Estimate, Work
from core.vehicles.arrays import ALL_FUEL, CIRCLES_FUEL
from core.vehicles.comparison import LaneFigures, MeasuredLink
from core.vehicles.presignal import best_distance
from core.vehicles.timing import approach_control, timetable
from core.vehicles.trial import Stream
from scenarios.definition.scenario import Scenario
from scenarios.definition.sources import Source
from scenarios.errors import ScenarioError
from scenarios.studies.advising.day import DayLevels, day_levels
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.retiming import Retiming, best_offset, day_at_offset, entered_offset
from scenarios.studies.advising.savings import DayTrial, approach_levels, queue_saving
from scenarios.studies.advising.setting_search import SettingSearch, candidates, longest_reach
from scenarios.studies.advising.worth import (
    MAX_CAPACITY_LOST,
    MIN_BENEFIT_COST,
    Appraisal,
    Objection,
    Option,
    Timetable,
    Worth,
    likely_compliance,
)
from scenarios.studies.approach.gain import GainRange, measured_gain, reported_gain
from scenarios.studies.approach.peaks import PeakStudy
from scenarios.studies.approach.vehicles import ROUGH, VehicleStudy, vehicle_study
from scenarios.studies.capacity.optimum import best_postable_vsl
from scenarios.studies.capacity.robust_gain import is_meter
from scenarios.to_models.controls import SPEED_CONTROLS, ControlKind, ControlSetting
from scenarios.to_models.default_settings import longest_lead, presignal_distances
from scenarios.to_models.input_warnings import InputWarning
from scenarios.to_models.vehicle_model import HardlyEverRed, calibrated, without_vehicles
from units.registry import in_unit

FINAL_VEHICLES = 30_000
"""The size of the fresh sample on which a control is priced."""
_FINAL = 2
_SEARCH = 3
_OFFSETS = 4
"""The streams of random numbers, after those of `compare`."""
_ABOUT_THE_SAME = 0.9
"""No change of setting is advised while the entered one has this share of the best one's worth."""
_TOO_CLOSE = 1.5
"""A choice is too close to tell if it is decided by less than this many 95 % margins."""


@dataclass(frozen=True)
class CorridorVerdict:
    """What a corridor's study found at one of its approaches, apart from any control there."""

    corridor: str
    """The corridor's name."""
    is_retimed: bool
    """Whether new offsets are advised for the corridor. Controls are priced on top of them."""
    hours: float
    """The hours a day for which the corridor's plan runs, and for which savings are claimed."""
    v_c: float
    is_well_fitted: bool
    """Whether the model matches its saturation flow and its green. If not, no control is tried."""


@dataclass(frozen=True)
class Recommendation:
    """The advice for one approach: each control at its best, and what retiming would do."""

    scenario: Scenario
    prices: Prices
    seed: int
    day: DayLevels | None = None
    """The day that was priced. None if no volume is known, or the model cannot be calibrated."""
    options: tuple[Option, ...] = ()
    """Each kind of control at its best setting, and the entered control. The best comes first."""
    retiming: Retiming | None = None
    not_modelled: InputWarning | None = None
    """Why the vehicle model cannot stand for this approach."""
    is_hardly_ever_red: bool = False
    on_corridor: CorridorVerdict | None = None
    """Set where a network's advice has valued the approach on a corridor, and not alone. It then
    has no `day`, and its only option is the control that it has there, if any."""

    @property
    def tariff(self) -> Prices:
        """The name of `prices` in release 1.1, which programs may still use."""
        return self.prices

    @property
    def recommended(self) -> Option | None:
        """The best option without an objection. None means: do nothing."""
        return next((each for each in self.options if each.objection is None), None)

    @property
    def net_benefit(self) -> Estimate:
        """A year's net benefit of following the advice. Doing nothing has none."""
        return self.recommended.net_benefit if self.recommended else Estimate.exact(0.0)

    @property
    def worth(self) -> Worth:
        """The net benefit of following the advice, from its low case to its high one."""
        return self.recommended.worth if self.recommended else Worth()

    @property
    def entered(self) -> Option | None:
        """The option that is the scenario's own control, if it has one."""
        return next((option for option in self.options if option.is_entered), None)

    @property
    def is_too_close(self) -> bool:
        """Whether other random numbers might well choose another kind of control, or none."""
        best = self.recommended
        if best is None:
            return any(map(_is_borderline, self.options))
        rivals = [
            option.net_benefit
            for option in self.options
            if option.kind is not best.kind and (not option.objection or _is_borderline(option))
        ]
        lead = best.net_benefit
        return _is_borderline(best) or any(
            lead.value - rival.value < _TOO_CLOSE * math.hypot(lead.half_width, rival.half_width)
            for rival in rivals
        )

    @property
    def equivalent_green(self) -> float | None:
        """The seconds of green that add as much capacity as the recommended control, if it does."""
        gain = self.recommended.gain if self.recommended else None
        if gain is None or gain.likely <= 0:
            return None
        return in_unit(self.scenario.effective_green, "s") * gain.likely / 100

    @property
    def featured_scenario(self) -> Scenario:
        """The scenario with the control that plots and reports show: its own, or else the best."""
        if self.scenario.has_control or not self.options:
            return self.scenario
        return with_found_control(self.scenario, self.options[0].entries())

    def with_entered(self, entered: Option | None) -> "Recommendation":
        """Return the same advice with the scenario's own control among its options."""
        others = [
            replace(option, is_entered=False)
            for option in self.options
            if entered is None or not option.setting.is_like(entered.setting)
        ]
        return replace(self, options=_ranked([*filter(None, [entered]), *others]))

    @property
    def is_second_to_retiming(self) -> bool:
        """Whether a control is recommended on an approach whose platoons meet the red."""
        return bool(self.recommended and self.retiming and self.retiming.platoons_meet_the_red)


def with_found_control(scenario: Scenario, entries: Mapping[str, Any]) -> Scenario:
    """Return the scenario with a control that a search has found, and is marked as such."""
    changed = scenario.changed(entries).with_source(Source.FOUND, entries)
    if "traffic.compliance" in entries:  # the planning value, at which the search priced it
        return changed.with_source(Source.ASSUMED, ["traffic.compliance"])
    return changed


def _also_taking_tariff(construct: Callable[..., None]) -> Callable[..., None]:
    """Let `Recommendation` take its prices as `tariff`, which was their name in release 1.1."""

    @wraps(construct)
    def with_either_name(*by_place: Any, **by_name: Any) -> None:
        if "tariff" in by_name:
            by_name["prices"] = by_name.pop("tariff")
        construct(*by_place, **by_name)

    return with_either_name


Recommendation.__init__ = _also_taking_tariff(Recommendation.__init__)  # type: ignore[method-assign]


def _is_borderline(option: Option) -> bool:
    """Whether chance could decide if an option passes the tests of a recommendation."""
    money, capacity = option.year.money, option.at_demand.change.capacity.estimate
    if option.objection in (Objection.NOT_POSTABLE, Objection.NO_CLEAR_GAIN):
        return False
    needed = max(MIN_BENEFIT_COST * option.cost, option.cost + money.half_width)
    if abs(money.value - needed) < _TOO_CLOSE * money.half_width:
        return option.objection is not Objection.COSTS_CAPACITY
    margin = abs(capacity.value + MAX_CAPACITY_LOST)
    return money.value > needed and not option.peak and margin < _TOO_CLOSE * capacity.half_width


def _ranked(options: Sequence[Option]) -> tuple[Option, ...]:
    """Put first the options that can be recommended, and last those that cannot be posted.

    The entered control keeps its place ahead of a setting of its kind that is hardly better.
    """

    def rank(option: Option) -> tuple[bool, bool, float]:
        is_unpostable = option.objection is Objection.NOT_POSTABLE
        return option.objection is not None, is_unpostable, -option.net_benefit.value

    ranked = sorted(options, key=rank)
    for place, option in enumerate(ranked[1:], 1):
        ahead = ranked[place - 1]
        if option.is_entered and not option.objection and option.kind is ahead.kind:
            if option.worth.likely >= _ABOUT_THE_SAME * ahead.worth.likely:
                ranked[place - 1 : place + 1] = option, ahead
            break
    return tuple(ranked)


def _final_trial(
    day: DayLevels, prices: Prices, seed: int, reach: float, fuel_models: int = ALL_FUEL
) -> DayTrial:
    stream = Stream(seed, (_FINAL,))
    return DayTrial(approach_levels(day), prices, stream, FINAL_VEHICLES, reach, fuel_models)


def _timetables(
    scenario: Scenario, setting: ControlSetting, day: DayLevels
) -> tuple[Timetable, ...]:
    """A timed sign's timetable for each period of the day. Equal ones are joined."""
    timetables: dict[Any, Timetable] = {}
    for period in dict.fromkeys(day.periods) if setting.kind is ControlKind.SIGN else ():
        approach = period.model.approach
        timed = approach_control(period.model, setting.control(scenario))
        shown, demand = (
            timetable(timed, approach.cycle),
            3600 * approach.lanes * (approach.demand or 0),
        )
        first = timetables.get(shown, Timetable((), approach.cycle, demand, shown))
        timetables[shown] = replace(first, times=_joined_times([*first.times, *period.times]))
    return tuple(sorted(timetables.values(), key=lambda table: -table.demand))


def _joined_times(times: list[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    joined: list[tuple[int, int]] = []
    for start, end in sorted(times):
        joined.append((joined.pop()[0] if joined and joined[-1][1] == start else start, end))
    return tuple(joined)


class _Pricing:
    """Prices controls on one approach, all on the same fresh traffic."""

    def __init__(self, scenario: Scenario, day: DayLevels, seed: int, work: Work) -> None:
        self.scenario, self.day, self.seed, self.prices = scenario, day, seed, Prices.of(scenario)
        self._link = MeasuredLink.of_approach(calibrated(scenario), seed, None, None)
        self._reach = longest_reach(scenario)
        preparations: list[Callable[[Work], Any]] = [
            self._retimed_trial,
            self._link.without_control,
            lambda _: _final_trial(day, self.prices, seed, self._reach),
        ]
        retimed, without, final = work.map(lambda prepare, share: prepare(share), preparations)
        self._without: LaneFigures = without
        self._final: DayTrial = final
        self._retimed: tuple[float, DayTrial] | None = retimed
        if retimed and final.saving(final.instead(retimed[1])).money.value <= 0:
            # The peak's best loses over the whole day.
            self._retimed = entered_offset(day) or 0.0, final

    def _retimed_trial(self, work: Work) -> tuple[float, DayTrial] | None:
        """The best offset, and the final trial's drivers under it. None if none can be changed."""
        scenario, day = self.scenario, self.day
        if not day.levels or entered_offset(day) is None or scenario.upstream.same_controller:
            return None
        offset = best_offset(day, self.prices, Stream(self.seed, (_OFFSETS,)), work)
        retimed = day_at_offset(day, offset)
        return offset, _final_trial(retimed, self.prices, self.seed, self._reach, CIRCLES_FUEL)

    def _peak_at(
        self, setting: ControlSetting, driven: Estimate, work: Work
    ) -> Callable[[float], PeakStudy] | None:
        """Return the day's queue by compliance. `driven` is the vehicle model's likely gain."""
        day, likely = self.day.minutes, likely_compliance(self.scenario)
        if day is None or not day.signal.is_congested:
            return None

        def gain(plan: int, compliance: float) -> GainRange:
            known = driven if plan == 0 and compliance == likely else None
            return measured_gain(day.plans[plan], setting, compliance, self.seed, work, known)

        @cache
        def peak(compliance: float) -> PeakStudy:
            return PeakStudy(day, {plan: gain(plan, compliance) for plan in day.congested_plans})

        # Only a VSL has a gain that compliance moves by more than a brief run's noise.
        return peak if setting.kind is ControlKind.VSL else lambda _: peak(likely)

    def _counted_share(self, study: VehicleStudy) -> float:
        """The part of a pre-signal's simulated gain that is neither borrowed nor above a measured
        start-up loss. Only that part of what it does outside the peak is counted."""
        driven, start = study.change.capacity.estimate, study.rolling_start
        gain = reported_gain(self.scenario, study.setting.kind, None, driven)
        if start is None or gain is None or driven.value <= 0:
            return 1.0
        borrowed = 100 * start.borrowed / in_unit(self.scenario.effective_green, "s")
        return gain.likely / (driven.value + borrowed)

    def option(self, setting: ControlSetting, work: Work, could_pay: bool = True) -> Option:
        """Price one setting. Unless it `could_pay`, its figures at the demand are only rough."""
        scenario, trial = self.scenario, self._final
        control = setting.control(scenario, likely_compliance(scenario))
        if control.distance > self._reach:
            trial = _final_trial(self.day, self.prices, self.seed, control.distance)
        link = self._link if could_pay else replace(self._link, precision=ROUGH)
        comparison = link.compare(
            self._without, control, approach_control(link.model, control), work.part(0, 0.5)
        )
        study = vehicle_study(setting, comparison)
        peak_at = self._peak_at(study.setting, comparison.capacity_percent, work.part(0.7, 0.7))
        share, stage = self._counted_share(study), work.part(0.5, 0.7)
        appraisal = Appraisal(scenario, setting, trial, stage, self.day, peak_at, share)
        at_best_offset = None
        if self._retimed and not setting.peak_only:
            retimed = self._retimed[1]
            saving = retimed.money(retimed.with_control(control, work.part(0.7, 0.8)))
            queued = appraisal.in_the_peak.money.value if appraisal.in_the_peak else 0.0
            at_best_offset = saving.scaled(1, queued - appraisal.cost)
        return replace(
            appraisal.option(study, work.part(0.8, 1)),
            timetables=_timetables(scenario, setting, self.day),
            at_best_offset=at_best_offset,
        )

    def entered_option(self, work: Work) -> Option:
        """Price the scenario's own control."""
        return replace(self.option(ControlSetting.of(self.scenario), work), is_entered=True)

    def peak_vsl(self, work: Work) -> Option | None:
        """Price the postable VSL that gains most capacity under the plan with the worst queue."""
        day = self.day.minutes
        if day is None or not day.congested_plans:
            return None
        delay = day.signal.without_control.delay
        worst = max(day.congested_plans, key=lambda plan: delay[day.plan == plan].sum())
        best = best_postable_vsl(day.plans[worst], self.seed, work.part(0, 0.6))
        if best is None:
            return None
        length = best.entries(self.scenario)["vsl.length"]
        setting = ControlSetting(ControlKind.VSL, length, best.speed, peak_only=True)
        return self.option(setting, work.part(0.6, 1))

    def presignal(self, work: Work) -> Option | None:
        """Price the pre-signal that gains most capacity, if the day has a queue to shorten."""
        scenario, day = self.scenario, self.day.minutes
        places = presignal_distances(scenario)
        if day is None or not day.congested_plans or not places or is_meter(scenario):
            return None
        metres = [in_unit(place, "m") for place in places]
        best = places[best_distance(calibrated(scenario), metres, longest_lead(scenario))]
        return self.option(ControlSetting.timed(scenario, ControlKind.PRESIGNAL, best), work)

    def retiming(self, work: Work) -> Retiming | None:
        """Measure what a second more of green, and the best offset, would save."""
        final, day = self._final, self.day.minutes
        longer = off_peak = final.saving(final.with_longer_green(1.0, work))
        if day and day.signal.is_congested:
            greens = [in_unit(plan.effective_green, "s") for plan in day.plans]
            gains = {plan: GainRange.exact(100 / green) for plan, green in enumerate(greens)}
            hours = PeakStudy(day, gains).daily_hours_saved.scaled(self.prices.days)
            longer += queue_saving(hours, 0.0, self.scenario, self.prices)
        elif not self.day.levels:
            return None
        retiming = Retiming(longer, off_peak_money=off_peak.money.value)
        if self._retimed is None:
            return retiming
        offset, retimed = self._retimed
        return replace(
            retiming, best_offset=offset, at_best_offset=final.saving(final.instead(retimed))
        )


def _advise(
    scenario: Scenario, seed: int, work: Work, with_entered: bool, with_presignal: bool = True
) -> Recommendation:
    prices = Prices.of(scenario)
    try:
        day = day_levels(scenario)
    except HardlyEverRed:
        return Recommendation(scenario, prices, seed, is_hardly_ever_red=True)
    except ScenarioError as error:
        return Recommendation(scenario, prices, seed, not_modelled=without_vehicles(error))
    if day is None:
        return Recommendation(scenario, prices, seed)
    pricing = _Pricing(scenario, day, seed, work.part(0, 0.2))
    search = SettingSearch(scenario, approach_levels(day), prices, Stream(seed, (_SEARCH,)))

    def best_of(grid: list[list[ControlSetting]], share: Work) -> Option:
        setting, could_pay = search.best(grid, share.part(0, 0.4))
        return pricing.option(setting, share.part(0.4, 1), could_pay)

    # The timed sign usually takes longest, so it starts first.
    kinds = sorted(SPEED_CONTROLS, key=lambda kind: kind is not ControlKind.SIGN)
    tasks: list[Callable[[Work], Option | None]] = [
        partial(best_of, grid) for kind in kinds if (grid := candidates(scenario, kind))
    ]
    tasks += [pricing.peak_vsl, pricing.presignal] if with_presignal else [pricing.peak_vsl]
    if with_entered and scenario.has_control:
        tasks.append(pricing.entered_option)
    priced = _ranked(list(filter(None, work.part(0.2, 0.95).map(lambda f, w: f(w), tasks))))
    best_by_kind = {option.kind: option for option in reversed(priced) if not option.is_entered}
    options = tuple(best_by_kind.values())
    advised = Recommendation(
        scenario, prices, seed, day, options, pricing.retiming(work.part(0.95, 1))
    )
    return advised.with_entered(next((option for option in priced if option.is_entered), None))


def advise(
    scenario: Scenario, *, seed: int = DEFAULT_SEED, work: Work | None = None
) -> Recommendation:
    """Search each kind of control for the postable setting that saves most over the scenario's day,
    and price it for a year. The scenario's own control is priced beside them."""
    return _advise(scenario, seed, work or Work(), with_entered=True)


def best_options(scenario: Scenario, seed: int, work: Work) -> Recommendation:
    """The part of `advise` that is the same whichever control is entered."""
    return _advise(scenario, seed, work, with_entered=False)


def advise_in_network(scenario: Scenario, seed: int, work: Work) -> Recommendation:
    """`advise` without any pre-signal, which is too untried to count in a network's totals."""
    is_presignal = scenario.advice.kind == ControlKind.PRESIGNAL
    return _advise(scenario, seed, work, with_entered=not is_presignal, with_presignal=False)


def entered_option(scenario: Scenario, seed: int, work: Work) -> Option | None:
    """The rest of `advise`: the scenario's own control. None if it has none, or none is priced."""
    try:
        day = day_levels(scenario) if scenario.has_control else None
    except ScenarioError:
        return None
    if day is None:
        return None
    return _Pricing(scenario, day, seed, work.part(0, 0.4)).entered_option(work.part(0.4, 1))
