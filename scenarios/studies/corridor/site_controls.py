"""The speed controls that pay on a retimed corridor, each given all the others.

A sign reshapes the platoon that the next signal gets. So a site is simulated with the signals
before it and the one after, and with the controls that are to stand at those.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from core import Work
from core.vehicles.arrays import TimedControl
from core.vehicles.comparison import Site
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import CO2, FUEL, VEHICLES
from core.vehicles.street import VehicleStreet
from core.vehicles.timing import SIGNALS_BEFORE, timed_control, timetable
from core.vehicles.trial import Stream
from scenarios.definition.corridor import Corridor, Direction
from scenarios.definition.scenario import Scenario
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import DayTrial, Level
from scenarios.studies.advising.setting_search import SettingSearch, candidates
from scenarios.studies.advising.worth import (
    MIN_BENEFIT_COST,
    Appraisal,
    Option,
    Timetable,
    likely_compliance,
    money_objection,
)
from scenarios.studies.approach.vehicles import ROUGH, vehicle_study
from scenarios.studies.corridor.new_offsets import hours_of_demand
from scenarios.studies.corridor.overloads import blocked_links
from scenarios.studies.corridor.plan_run import DirectionRun, lead_in
from scenarios.to_models.controls import SPEED_CONTROLS, ControlKind, ControlSetting
from scenarios.to_models.street import Street, corridor_street
from scenarios.to_models.vehicle_model import fitted, timed_controls

_FINAL_VEHICLES = 20_000
_SEARCH, _FINAL = range(2)
_MAX_FUEL_SAVED = 0.6
"""No control was seen to save over this share of the fuel that a signal wastes."""
_FOLLOWERS = 2.5
"""Nor did one save more than so many times the share of vehicles that obey. A site is not searched
if even that would not pay."""


@dataclass(frozen=True)
class CorridorControl:
    """A control on one approach of a corridor, priced for the hours in which the plan runs."""

    signal: int
    """Its index in `Corridor.signals`."""
    direction: Direction
    option: Option
    is_entered: bool
    """It was in the file, and is assessed as it is. Only such a control can have an objection."""


class _Choice(NamedTuple):
    """A control for one link, with that approach as a scenario."""

    scenario: Scenario
    setting: ControlSetting
    timed: TimedControl


def _choice(
    street: VehicleStreet, link: int, scenario: Scenario, setting: ControlSetting
) -> _Choice:
    control = setting.control(scenario, likely_compliance(scenario))
    return _Choice(scenario, setting, timed_control(street, link, control))


def _entered_settings(
    corridor: Corridor, direction: Direction
) -> dict[int, tuple[Scenario, ControlSetting]]:
    """The file's controls by link, each with the scenario whose rules for signs fill its blanks."""
    scenarios = {
        link: corridor.approach(index, direction)
        for link, index in enumerate(corridor.driving_order(direction))
        if corridor.signals[index].approach(direction).has_control
    }
    return {link: (scenario, ControlSetting.of(scenario)) for link, scenario in scenarios.items()}


def controlled_street(corridor: Corridor, direction: Direction) -> Street:
    """One direction of a corridor with its entered controls, at the likely compliance."""
    links = list(corridor_street(corridor, direction))
    for link, (scenario, setting) in _entered_settings(corridor, direction).items():
        control = setting.control(scenario, likely_compliance(scenario))
        links[link] = replace(links[link], control=control)
    return tuple(links)


class ControlSearch:
    """Finds and prices the controls of one direction, given its run without any."""

    def __init__(
        self,
        corridor: Corridor,
        direction: Direction,
        run: DirectionRun,
        prices: Prices,
        stream: Stream,
    ) -> None:
        self._corridor, self._direction, self._run = corridor, direction, run
        self._street, self._prices, self._stream = run.simulated, prices, stream
        self._daily = hours_of_demand(corridor) * run.in_a_real_hour({VEHICLES: 1}).mean(axis=1)
        settings = _entered_settings(corridor, direction)
        self.entered = {
            link: _Choice(*settings[link], timed)
            for link, timed in timed_controls(controlled_street(corridor, direction)).items()
        }

    def _neighbours(self, link: int) -> range:
        return range(max(link - SIGNALS_BEFORE, 0), min(link + 1, self._street.last) + 1)

    def _level(self, link: int, chosen: dict[int, _Choice]) -> Level:
        """The link among its neighbours, with the controls that were chosen for those."""
        near = self._neighbours(link)
        others = {n - near.start: chosen[n].timed for n in near if n in chosen and n != link}
        street = self._street.part(near.start, near[-1])
        return Level(street, link - near.start, float(self._daily[link]), street, others)

    def _trial(self, link: int, chosen: dict[int, _Choice]) -> DayTrial:
        level, stream = self._level(link, chosen), self._stream.branch(link, _FINAL)
        reach = lead_in(self._street) if self._neighbours(link).start == 0 else 0.0
        return DayTrial([level], self._prices, stream, _FINAL_VEHICLES, reach)

    def _hopeful_kinds(self, link: int, scenario: Scenario) -> list[ControlKind]:
        prices, fuel_rows = self._prices, (FUEL[FuelModel.CIRCLES], CO2[FuelModel.CIRCLES])
        hourly = self._run.in_a_real_hour({row: prices.weights[row] for row in fuel_rows})[link]
        wasted = float(hourly.mean()) * hours_of_demand(self._corridor) * prices.days

        def could_pay(kind: ControlKind) -> bool:
            equipped = scenario.equipped_share if kind is ControlKind.IN_VEHICLE else 1.0
            saved = min(_FOLLOWERS * equipped * likely_compliance(scenario), _MAX_FUEL_SAVED)
            return saved * wasted > MIN_BENEFIT_COST * prices.yearly_cost(kind)

        return list(filter(could_pay, SPEED_CONTROLS))

    def open_links(self) -> list[int]:
        """The links without a control or an overload's queue, whose signal is modelled well."""
        taken = {*self.entered, *blocked_links(self._run.street)}
        return [
            index
            for index, link in enumerate(self._run.street)
            if index not in taken and link.arrivals.demand > 0 and fitted(link)[1] is None
        ]

    def best_alone(self, link: int, work: Work) -> _Choice | None:
        """The control that pays best on a link if no other is added, if any pays."""
        scenario = self._corridor.approach(self._run.street[link].signal.index, self._direction)
        grids = (candidates(scenario, kind) for kind in self._hopeful_kinds(link, scenario))
        if not (hopeful := list(filter(None, grids))):
            return None
        level, stream = self._level(link, self.entered), self._stream.branch(link, _SEARCH)
        search = SettingSearch(scenario, [level], self._prices, stream)
        compliance = likely_compliance(scenario)
        results = [search.best(grid, work.part(0, 0), compliance) for grid in hopeful]
        if not (settings := [setting for setting, could_pay in results if could_pay]):
            return None
        trial = self._trial(link, self.entered)
        tried = [Appraisal(scenario, setting, trial, work.part(0, 0)) for setting in settings]
        paying = [one for one in tried if not money_objection(one.year.money, one.cost)]
        best = max(paying, key=lambda one: one.year.money.value - one.cost, default=None)
        return _choice(self._street, link, scenario, best.setting) if best else None

    def _option(self, link: int, chosen: dict[int, _Choice], work: Work) -> Option:
        scenario, setting, timed = chosen[link]
        appraisal = Appraisal(scenario, setting, self._trial(link, chosen), work.part(0, 0.3))
        street = self._street.part(self._neighbours(link).start, link)
        site = Site(street, street.last, self._stream.seed, precision=ROUGH)
        control = setting.control(scenario, appraisal.compliance)
        compared = site.compare(
            site.without_control(work.part(0.3, 0.4)), control, timed, work.part(0.4, 0.5)
        )
        option = appraisal.option(vehicle_study(setting, compared), work.part(0.5, 1))
        if setting.kind is not ControlKind.SIGN:
            return option
        cycle, demand = site.model.signal.cycle, 3600 * street.links[-1].flow
        return replace(option, timetables=(Timetable((), cycle, demand, timetable(timed, cycle)),))

    def together(self, added: dict[int, _Choice], work: Work) -> list[CorridorControl]:
        """Price the entered and the added controls given each other. While some added one does
        not pay, the worst is dropped and its neighbours are priced again."""
        chosen, options = self.entered | added, dict[int, Option]()
        while unpriced := [link for link in chosen if link not in options]:
            stage = work if not options else work.part(1, 1)
            priced = stage.map(lambda link, share: self._option(link, chosen, share), unpriced)
            options |= dict(zip(unpriced, list(priced), strict=True))
            while failing := [n for n in options if n in added and options[n].objection]:
                worst = min(failing, key=lambda link: options[link].worth.likely)
                del chosen[worst]
                options = {
                    n: option for n, option in options.items() if worst not in self._neighbours(n)
                }
        return [
            CorridorControl(
                self._run.street[link].signal.index,
                self._direction,
                options[link],
                link not in added,
            )
            for link in sorted(chosen)
        ]
