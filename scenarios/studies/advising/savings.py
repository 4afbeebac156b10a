"""Trying a change on a whole day's traffic, and adding up what it saves in a year."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from core import Estimate, Work
from core.estimates import weighted_sum
from core.vehicles.arrays import ALL_FUEL
from core.vehicles.controls import Control
from core.vehicles.fuel import DIESEL_CO2, PETROL_CO2, FuelModel, fuel_rates
from core.vehicles.measures import CAR_DELAY, CO2, DELAY, FUEL, STOPS, TRUCK_DELAY, Tally, Weights
from core.vehicles.street import TimedControls, VehicleStreet, approach_street
from core.vehicles.timing import planning_street, timed_control
from core.vehicles.traffic import PERIOD
from core.vehicles.trial import Stream, Trial
from scenarios.definition.scenario import Scenario
from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.prices import Prices

_MIN_REPLICAS = 4
_MIN_REPLICA_VEHICLES = 50
"""A replica takes as long as one of so many vehicles, however few it has."""


@dataclass(frozen=True)
class Saving:
    """What is saved in some span of time; a loss is negative. Fuel is in L and CO2 in t."""

    vehicles: float
    stops: Estimate
    hours: Estimate
    fuel: Estimate
    co2: Estimate
    money: Estimate

    def __add__(self, other: "Saving") -> "Saving":
        """Add an independent saving."""
        parts = ("stops", "hours", "fuel", "co2", "money")
        sums = (weighted_sum((1, getattr(side, part)) for side in (self, other)) for part in parts)
        return Saving(self.vehicles + other.vehicles, *sums)


def saved_measures(prices: Prices) -> list[Weights]:
    """The measures of a `Saving`, in the order of its fields."""
    in_hours = dict.fromkeys(DELAY, 1 / 3600)
    fuel, co2 = FUEL[FuelModel.CIRCLES], CO2[FuelModel.CIRCLES]
    return [{STOPS: 1.0}, in_hours, {fuel: 1e-3}, {co2: 1e-6}, prices.weights]


def queued_hour(scenario: Scenario, measure: Weights) -> float:
    """A measure, such as fuel or money, for one vehicle-hour in a queue, where engines idle."""
    trucks, burning = scenario.heavy_share, 1 - (scenario.traffic.electric_vehicles or 0.0)
    rates = {CAR_DELAY: 1 - trucks, TRUCK_DELAY: trucks}
    petrol = burning * (1 - trucks) * fuel_rates(0.0, 0.0, False)
    diesel = burning * trucks * fuel_rates(0.0, 0.0, True)
    for index, model in enumerate(FuelModel):
        rates[FUEL[model]] = petrol[index] + diesel[index]
        rates[CO2[model]] = PETROL_CO2 * petrol[index] + DIESEL_CO2 * diesel[index]
    return 3600 * math.fsum(weight * rates.get(row, 0.0) for row, weight in measure.items())


def queue_saving(hours: Estimate, vehicles: float, scenario: Scenario, prices: Prices) -> Saving:
    """All that follows from so many vehicle-hours less in a queue. Those in it stop either way."""
    measures = saved_measures(prices)
    return Saving(vehicles, *(hours.scaled(queued_hour(scenario, measure)) for measure in measures))


@dataclass(frozen=True)
class Level:
    """A part of a day's traffic on the link `site` of a street."""

    street: VehicleStreet
    site: int
    vehicles: float
    """How many pass the site in a day."""
    planned_for: VehicleStreet
    """The street with the traffic for which a timed control's timetable is made."""
    other_controls: TimedControls = field(default_factory=dict)
    """The controls at other signals, which work both with and without the one that is tried."""


def approach_levels(day: DayLevels) -> list[Level]:
    """The levels of a single approach's day."""
    streets = map(approach_street, day.levels)
    return [
        Level(street, street.last, vehicles, planning_street(period.model))
        for street, vehicles, period in zip(
            streets, day.vehicles.sum(axis=0).tolist(), day.periods, strict=True
        )
    ]


class DayTrial:
    """A sample of about `vehicles` vehicles, shared between a day's levels as its traffic is.

    `reach` is the length of the longest control that will be tried. Trying something gives a list
    of changes, one for each level, which `money` and `saving` then add up. A trial that is asked
    only for the reported fuel is a fifth quicker if it counts no other `fuel_models`.
    """

    def __init__(
        self,
        levels: Sequence[Level],
        prices: Prices,
        stream: Stream,
        vehicles: int,
        reach: float,
        fuel_models: int = ALL_FUEL,
    ) -> None:
        self.levels, self.prices = levels, prices
        self._trials, daily = [], sum(level.vehicles for level in levels)
        for index, level in enumerate(levels):
            link = level.street.links[level.site]
            load = max((link.model.approach.demand or 0.0) / link.model.capacity, 1.0)
            effort = max(PERIOD * link.flow, _MIN_REPLICA_VEHICLES) * load
            sample = vehicles * level.vehicles / daily if daily else 0.0
            replicas = max(math.ceil(sample / effort), _MIN_REPLICAS)
            # Only a control before the first line needs more road than the street has.
            room = reach if level.site == 0 or 0 in level.other_controls else 0.0
            numbers = stream.branch(index)
            self._trials.append(Trial(level.street, numbers, replicas, room, fuel_models))
        self._without = [
            trial.tally(level.other_controls)
            for trial, level in zip(self._trials, levels, strict=True)
        ]

    def _changes(self, run: Callable[[Level, Trial], Tally], work: Work) -> list[Tally]:
        def change(index: int, _: Work) -> Tally:
            return run(self.levels[index], self._trials[index]).less(self._without[index])

        return list(work.map(change, range(len(self.levels))))

    def with_control(self, control: Control, work: Work) -> list[Tally]:
        """The changes that a control makes, with each period's own timetable."""

        def run(level: Level, trial: Trial) -> Tally:
            timed = timed_control(level.planned_for, level.site, control)
            return trial.tally({**level.other_controls, level.site: timed})

        return self._changes(run, work)

    def with_longer_green(self, seconds: float, work: Work) -> list[Tally]:
        """The changes if each yellow and red began so much later."""

        def run(level: Level, trial: Trial) -> Tally:
            signal = level.street.links[level.site].model.signal
            red_at = min(signal.red_at + seconds, signal.cycle)
            later = replace(signal, yellow_at=signal.yellow_at + seconds, red_at=red_at)
            return trial.meter.tally(trial.drive_with_signal(level.site, later))

        return self._changes(run, work)

    def instead(self, other: "DayTrial") -> list[Tally]:
        """The changes from this trial to one of the same drivers on a retimed street."""
        return [new.less(old) for old, new in zip(self._without, other._without, strict=True)]

    def _saved(
        self, changes: Sequence[Tally], weights: Weights, vehicles: Sequence[float]
    ) -> Estimate:
        return weighted_sum(
            (-count, change.per_vehicle(weights, level.site) or Estimate.exact(0.0))
            for count, change, level in zip(vehicles, changes, self.levels, strict=True)
        )

    @property
    def yearly(self) -> list[float]:
        """The vehicles of each level in a year."""
        return [self.prices.days * level.vehicles for level in self.levels]

    def money(
        self,
        changes: Sequence[Tally],
        model: FuelModel = FuelModel.CIRCLES,
        vehicles: Sequence[float] | None = None,
    ) -> Estimate:
        """The money that the changes save, with fuel by one model, as in `saving`."""
        vehicles = self.yearly if vehicles is None else vehicles
        return self._saved(changes, self.prices.weights_by(model), vehicles)

    def saving(self, changes: Sequence[Tally], vehicles: Sequence[float] | None = None) -> Saving:
        """All that the changes save in a year, or for so many vehicles at each level."""
        vehicles = self.yearly if vehicles is None else vehicles
        saved = (self._saved(changes, measure, vehicles) for measure in saved_measures(self.prices))
        return Saving(math.fsum(vehicles), *saved)
