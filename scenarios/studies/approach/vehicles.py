"""The vehicle model's figures for a scenario, in road units."""

from collections.abc import Mapping
from dataclasses import dataclass

from core import Estimate, Work
from core.vehicles import Comparison, Precision, compare
from core.vehicles.comparison import LaneFigures
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import PerVehicle
from core.vehicles.presignal import RollingStart
from core.vehicles.timing import Showing
from scenarios.definition.scenario import Scenario
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.vehicle_model import calibrated
from units import Measured, Quantity, quantity

ROUGH = Precision(most_blocks=2)
"""A low precision, for first figures and for a control that cannot pay."""

_Figure = Measured | None


@dataclass(frozen=True)
class VehicleFigures:
    """What the vehicle model measured without a control or with it, or the change between the two.

    Flows are of all lanes, and delay, fuel and CO2 are per vehicle. A figure is None if there is no
    demand to measure it on. In a change, the capacity is in percent and the stopped share in
    percentage points.
    """

    capacity: Measured
    delay: Measured | None
    stopped_share: Measured | None
    fuel: Measured | None
    co2: Measured | None
    throughput: Measured | None = None
    queue_95: Measured | None = None


@dataclass(frozen=True)
class VehicleStudy:
    """What one control does on one approach at the entered demand."""

    setting: ControlSetting
    without_control: VehicleFigures
    with_control: VehicleFigures
    change: VehicleFigures
    """The figures with control minus those without."""
    saturation_flow: Quantity
    """The saturation flow of one lane, to which the drivers were calibrated."""
    v_c: float | None
    headways: tuple[float, ...]
    """The seconds between vehicles leaving a queue without control. The first is from the green."""
    timetable: tuple[Showing, ...] | None
    """What a timed sign shows, with speeds in m/s. None for another control."""
    lane_hours: float
    co2_change_by_model: Mapping[FuelModel, float]
    """The change of CO2 in g a vehicle by each fuel model. Empty if there is no demand."""
    rolling_start: RollingStart | None = None
    """How a pre-signal's queue crosses the line. None for another control."""

    @property
    def is_under_capacity(self) -> bool:
        """Whether the figures per vehicle hold. Over capacity, the peak's queue replaces them."""
        return self.change.delay is not None and (self.v_c or 0) <= 1


def _measured(estimate: Estimate | None, symbol: str, factor: float = 1.0) -> Measured | None:
    return Measured(estimate.scaled(factor), symbol) if estimate else None


def _per_vehicle(figures: PerVehicle) -> tuple[_Figure, _Figure, _Figure, _Figure]:
    return (
        _measured(figures.delay, "s"),
        _measured(figures.stopped_share, "%", 100),
        _measured(figures.fuel, "mL"),
        _measured(figures.co2, "g"),
    )


def _figures(figures: LaneFigures, lanes: int) -> VehicleFigures:
    return VehicleFigures(
        Measured(figures.capacity.scaled(3600 * lanes), "veh/h"),
        *_per_vehicle(figures.per_vehicle),
        _measured(figures.throughput, "veh/h", 3600 * lanes),
        _measured(figures.queue_95, "m"),
    )


def vehicle_study(setting: ControlSetting, found: Comparison) -> VehicleStudy:
    """The vehicle model's comparison of a setting, in road units."""
    model, lanes = found.model, found.model.approach.lanes
    return VehicleStudy(
        setting=setting.as_run(found.control),
        without_control=_figures(found.without_control, lanes),
        with_control=_figures(found.with_control, lanes),
        change=VehicleFigures(Measured(found.capacity_percent, "%"), *_per_vehicle(found.change)),
        saturation_flow=quantity(3600 * model.saturation_flow, "veh/h"),
        v_c=model.approach.demand and model.approach.demand / model.capacity,
        headways=model.headways,
        timetable=found.timetable,
        lane_hours=found.lane_hours,
        co2_change_by_model=found.co2_change_by_model,
        rolling_start=found.rolling_start,
    )


def study_vehicles(
    scenario: Scenario,
    setting: ControlSetting,
    *,
    seed: int,
    hours: float | None = None,
    precision: Precision | None = None,
    work: Work,
) -> VehicleStudy:
    """Run the scenario without and with a control, at its own compliance.

    Raises a ScenarioError if the model cannot be calibrated to the scenario.
    """
    approach, control = calibrated(scenario).approach, setting.control(scenario)
    found = compare(approach, control, seed=seed, hours=hours, precision=precision, work=work)
    return vehicle_study(setting, found)
