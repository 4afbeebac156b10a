"""A scenario's or a corridor's prices, with the defaults for the rest and their sources."""

from dataclasses import dataclass
from typing import Any

from core.vehicles.fuel import FuelModel
from core.vehicles.measures import CAR_DELAY, CO2, FUEL, TRUCK_DELAY, Weights
from scenarios.definition.corridor import Corridor
from scenarios.definition.entries import ENTRIES
from scenarios.definition.scenario import Scenario
from scenarios.to_models.controls import ControlKind
from units.display import two_digits
from units.money import money_text

_SOURCES = {
    "prices.time": "USDOT, May 2025: $21.10 a person-hour and 1.52 persons a car",
    "prices.truck_time": "USDOT, 2022: a truck driver's hour",
    "prices.retiming_cost": "USDOT's ITS cost data, 2004: $2,500 to $3,500",
}
_KEYS = [key for key in ENTRIES if key.startswith("prices.")]
_DOLLARS = {"$", "usd", "us$"}


@dataclass(frozen=True)
class Prices:
    """What time, fuel and CO2 are worth, and what the measures cost."""

    values: dict[str, Any]
    """Every price by its key, as entered or else its default."""
    entered: frozenset[str]

    @classmethod
    def of(cls, scenario: Scenario | Corridor) -> "Prices":
        """The prices that were entered, and the defaults for the rest."""
        given = {f"prices.{name}": value for name, value in scenario.prices if value is not None}
        values = {key: given.get(key, ENTRIES[key].read(ENTRIES[key].example)) for key in _KEYS}
        if isinstance(scenario, Scenario) and "prices.retiming_cost" not in given:
            del values["prices.retiming_cost"]  # only a corridor is ever retimed
        if isinstance(scenario, Corridor):  # and only a single approach gets a pre-signal
            values = {key: price for key, price in values.items() if "presignal" not in key}
        return cls(values, frozenset(given))

    def amount(self, name: str) -> float:
        """A price by the last part of its key, with fuel by the litre."""
        return float(self.values[f"prices.{name}"].metric)

    def source(self, key: str) -> str:
        """Where a price comes from, in words for a report."""
        return "Entered" if key in self.entered else _SOURCES.get(key, "A round default")

    @property
    def currency(self) -> str:
        """The sign or code that is printed with money."""
        return str(self.values["prices.currency"])

    @property
    def days(self) -> int:
        """How many days of a year are like the one that is simulated."""
        return int(self.values["prices.days"])

    @property
    def mixes_currencies(self) -> bool:
        """Whether some default, which is in dollars, is still used under another currency."""
        amounts = (key for key, value in self.values.items() if hasattr(value, "metric"))
        return self.currency.casefold() not in _DOLLARS and not self.entered.issuperset(amounts)

    def weights_by(self, model: FuelModel) -> Weights:
        """The price of each row of the vehicle model's tally, with fuel by one model."""
        return {
            CAR_DELAY: self.amount("time") / 3600,
            TRUCK_DELAY: self.amount("truck_time") / 3600,
            FUEL[model]: self.amount("fuel") / 1e3,
            CO2[model]: self.amount("co2") / 1e6,
        }

    @property
    def weights(self) -> Weights:
        """The price of each row of the tally, with fuel by the model that is reported."""
        return self.weights_by(FuelModel.CIRCLES)

    @property
    def life(self) -> int:
        """The years that a control lasts."""
        return int(self.values["prices.life"])

    def annuity(self, outlay: float, years: int) -> float:
        """The yearly payment that repays an outlay, with interest at the discount rate."""
        rate = float(self.values["prices.discount_rate"])
        return outlay * (rate / (1 - (1 + rate) ** -years) if rate > 1e-9 else 1 / years)

    def yearly_cost(self, kind: ControlKind) -> float:
        """A control's upkeep, plus the annuity that repays its cost over its life."""
        annuity = self.annuity(self.amount(f"{kind}_cost"), self.life)
        return annuity + self.amount(f"{kind}_upkeep")

    def text(self, amount: float) -> str:
        """A sum with its currency, to the two digits that an estimate of money deserves."""
        return money_text(two_digits(amount), self.currency)
