"""A control at one setting: read from a scenario, written into one, and handed to the model."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from core.vehicles.controls import Control, InVehicle, Presignal, Sign, Vsl
from core.vehicles.presignal import timed_presignal
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import SignRules
from scenarios.to_models.default_settings import (
    advice_distance,
    longest_lead,
    vsl_of,
    vsl_runs_in_the_peak_only,
)
from scenarios.to_models.vehicle_model import calibrated
from units import Quantity, UnitSystem, quantity
from units.display import brief_text
from units.registry import in_unit


class ControlKind(StrEnum):
    """The ways of slowing drivers or holding them back. Each value is its spelling in JSON."""

    VSL = "vsl"
    SIGN = "sign"
    IN_VEHICLE = "in_vehicle"
    PRESIGNAL = "presignal"

    @property
    def label(self) -> str:
        """What the window and the reports call it."""
        labels = "Fixed VSL", "Timed sign", "In-vehicle advice", "Pre-signal"
        return dict(zip(ControlKind, labels, strict=True))[self]

    @property
    def is_timed(self) -> bool:
        """Whether it is timed so that drivers meet the green, which the lattice cannot show."""
        return self is not ControlKind.VSL


SPEED_CONTROLS = ControlKind.VSL, ControlKind.SIGN, ControlKind.IN_VEHICLE
"""The kinds that only some drivers obey, and the only ones that a corridor can have."""
ADVICE_KEYS = (
    "advice.kind",
    "advice.distance",
    "advice.equipped",
    "advice.lead",
    "advice.early_end",
)
_HALF_A_CELL = 3.75  # m


@dataclass(frozen=True)
class ControlSetting:
    """One kind of control with its place and speed, as entered or as a search tries it."""

    kind: ControlKind
    distance: Quantity
    """The distance from the sign, or from the start of the zone, to the stop line."""
    speed: Quantity
    """The VSL's speed, or the lowest speed that a timed control may advise."""
    equipped: float = 1.0
    """The share of vehicles that get the control, which only in-vehicle advice lowers."""
    shown: tuple[float, ...] = ()
    """The speeds that a timed sign can show, in m/s."""
    peak_only: bool = False
    """Whether a VSL runs only in the busiest hour, and while the signal is congested."""
    lead: float | None = None
    early_end: float | None = None
    """A pre-signal's two times, in s. One that is None is found when the control is simulated."""

    @classmethod
    def of(cls, scenario: Scenario) -> "ControlSetting":
        """Return the scenario's timed control if it has one, and otherwise its VSL."""
        if scenario.advice.kind is None:
            speed, length = vsl_of(scenario)
            return cls(
                ControlKind.VSL, length, speed, peak_only=vsl_runs_in_the_peak_only(scenario)
            )
        setting = cls.timed(scenario, ControlKind(scenario.advice.kind), advice_distance(scenario))
        times = scenario.advice.lead, scenario.advice.early_end
        lead, early_end = (None if time is None else in_unit(time, "s") for time in times)
        return replace(setting, lead=lead, early_end=early_end)

    def is_like(self, other: "ControlSetting") -> bool:
        """Whether the two are equal, or are VSLs whose lengths only a lattice's rounding parts."""
        apart = abs(in_unit(self.distance - other.distance, "m"))
        if self.kind is ControlKind.VSL and apart <= _HALF_A_CELL:
            return replace(self, distance=other.distance) == other
        return self == other

    @classmethod
    def timed(cls, scenario: Scenario, kind: ControlKind, distance: Quantity) -> "ControlSetting":
        """Make any kind but a VSL, with the speeds that the sign rules allow."""
        rules, limit = SignRules.for_advice(scenario), scenario.road.speed_limit
        if kind is ControlKind.PRESIGNAL:
            return cls(kind, distance, limit)
        if kind is ControlKind.SIGN:
            speeds = rules.speeds(below=limit)
            shown = tuple(in_unit(speed, "m/s") for speed in speeds)
            return cls(kind, distance, speeds[0] if speeds else limit, shown=shown)
        return cls(kind, distance, min(rules.min_speed, limit), scenario.equipped_share)

    def entries(self) -> dict[str, Any]:
        """The changes that give a scenario this control, for `Scenario.changed`."""
        advice = dict.fromkeys(ADVICE_KEYS)
        if self.kind is ControlKind.VSL:
            hours = {"vsl.hours": "peak" if self.peak_only else None}
            return advice | {"vsl.speed": self.speed, "vsl.length": self.distance} | hours
        timed = advice | {"advice.kind": self.kind.value, "advice.distance": self.distance}
        times = {"advice.lead": self.lead, "advice.early_end": self.early_end}
        timed |= {key: quantity(time, "s") for key, time in times.items() if time is not None}
        equipped = {"advice.equipped": f"{100 * self.equipped:.10g} %"}
        return timed | equipped if self.kind is ControlKind.IN_VEHICLE else timed

    def control(self, scenario: Scenario, compliance: float | None = None) -> Control:
        """Return the vehicle model's control, by default at the scenario's compliance."""
        share = self.equipped * (scenario.traffic.compliance if compliance is None else compliance)
        distance, speed = in_unit(self.distance, "m"), in_unit(self.speed, "m/s")
        if self.kind is ControlKind.PRESIGNAL:
            model = calibrated(scenario)
            return timed_presignal(
                model, distance, longest_lead(scenario), self.lead, self.early_end
            )
        if self.kind is ControlKind.SIGN:
            return Sign(distance, self.shown, share)
        if speed >= in_unit(scenario.road.speed_limit, "m/s") * (1 - 1e-9) or distance == 0:
            share = 0.0  # the limit repeated would otherwise slow those who exceed it
        return (Vsl if self.kind is ControlKind.VSL else InVehicle)(distance, speed, share)

    def as_run(self, control: Control | None) -> "ControlSetting":
        """Return this setting with the times that were found for its `control`, if any were."""
        if not isinstance(control, Presignal):
            return self
        return replace(self, lead=control.lead, early_end=control.early_end)

    @property
    def _times_text(self) -> str:
        times = ("starts", self.lead), ("ends", self.early_end)
        return "".join(f", {verb} {brief_text(s)} s early" for verb, s in times if s is not None)

    def text(self, system: UnitSystem) -> str:
        """Describe the setting without its kind, as in "30 km/h over the last 150 m"."""
        speed, distance = system.text(self.speed), system.text(self.distance)
        if self.kind is ControlKind.VSL:
            return f"{speed} over the last {distance}{' in the peak' if self.peak_only else ''}"
        if self.kind is ControlKind.SIGN:
            return f"{distance} before the line, from {speed}"
        if self.kind is ControlKind.PRESIGNAL:
            return f"{distance} before the line{self._times_text}"
        return f"within {distance}, from {speed}, {brief_text(100 * self.equipped)} % equipped"

    def brief(self, system: UnitSystem) -> str:
        """Name the control for a table's row, as in "VSL 10 km/h, 150 m"."""
        speed, distance = system.text(self.speed), system.text(self.distance)
        if self.kind is ControlKind.VSL:
            return f"{'Peak VSL' if self.peak_only else 'VSL'} {speed}, {distance}"
        return f"{self.kind.label}, {distance}{self._times_text}"

    def subject(self, system: UnitSystem) -> str:
        """Name the control as a sentence's subject, as in "A timed sign 300 m before the line"."""
        distance = system.text(self.distance)
        if self.kind is ControlKind.VSL:
            return f"A VSL of {self.text(system)}"
        if self.kind is ControlKind.IN_VEHICLE:
            return f"Advice to {brief_text(100 * self.equipped)} % of vehicles within {distance}"
        return f"A {self.kind.label.lower()} {distance} before the line"
