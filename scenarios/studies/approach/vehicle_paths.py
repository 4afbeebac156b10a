"""The vehicle model's trajectories on a scenario's road, without and with its control."""

from dataclasses import dataclass

from core import Work
from core.vehicles.street import Calibrated
from core.vehicles.timing import Showing, approach_control, timetable
from core.vehicles.trajectories import Trajectories, trajectories
from scenarios.definition.scenario import Scenario
from scenarios.to_models.controls import ControlKind, ControlSetting
from scenarios.to_models.vehicle_model import calibrated

_SECONDS = 600
_MIN_CYCLES = 3


@dataclass(frozen=True)
class VehiclePaths:
    """The same traffic without and with a scenario's control."""

    scenario: Scenario
    model: Calibrated
    setting: ControlSetting
    without_control: Trajectories
    with_control: Trajectories
    timetable: tuple[Showing, ...] | None


def vehicle_paths(scenario: Scenario, seed: int, work: Work) -> VehiclePaths:
    """Record a few cycles of the same traffic without and with the scenario's control.

    Raises a ScenarioError if the model cannot be calibrated to the scenario.
    """
    model, setting = calibrated(scenario), ControlSetting.of(scenario)
    control, cycle = setting.control(scenario), model.approach.cycle
    work.report(0.3)
    pair = trajectories(model, control, max(int(_SECONDS / cycle), _MIN_CYCLES), seed)
    shown = (
        timetable(approach_control(model, control), cycle)
        if setting.kind is ControlKind.SIGN
        else None
    )
    return VehiclePaths(scenario, model, setting.as_run(control), *pair, shown)
