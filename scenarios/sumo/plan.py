"""The street that SUMO is given: the vehicle model's, with all its lanes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from core.vehicles import Approach, InVehicle, Sign, Vsl, timing
from core.vehicles.calibration import USUAL_CAR_FLOW
from core.vehicles.comparison import MAX_LOAD
from core.vehicles.timing import TimedSign
from core.vehicles.traffic import PERIOD
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError, UserError
from scenarios.sumo.signal_times import safe_yellow
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.vehicle_model import approach_of, calibrated
from units.registry import in_unit

SumoControl: TypeAlias = Vsl | TimedSign | InVehicle


@dataclass(frozen=True)
class SumoPlan:
    """An approach and the controls to try on it in SUMO.

    Values are in metres and seconds, and flows are vehicles a second on one lane.
    """

    approach: Approach
    saturation_flow: float
    yellow: float
    controls: tuple[SumoControl, ...]
    """Each is tried alone, on the same traffic."""
    minutes: float
    """How long each run measures."""
    assumptions: tuple[str, ...]

    @property
    def lanes(self) -> int:
        """The number of lanes, all of which SUMO simulates."""
        return self.approach.lanes

    @property
    def capacity(self) -> float:
        """The flow s·g/C to which SUMO's drivers are fitted."""
        return self.saturation_flow * self.approach.effective_green / self.approach.cycle

    @property
    def upstream_cycle(self) -> float:
        """The upstream signal's cycle, which is the approach's unless one of the two repeats."""
        upstream = self.approach.upstream
        return (upstream and upstream.cycle) or self.approach.cycle

    @property
    def demand(self) -> float | None:
        """The flow that arrives, or None where the vehicle model takes it as saturated."""
        demand = self.approach.demand
        return None if demand is None or demand > MAX_LOAD * self.capacity else demand

    @property
    def periods(self) -> int:
        """The number of quarter hours in a run.

        Delay near capacity grows with a period's length, so that length is the vehicle model's.
        """
        return max(round(60 * self.minutes / PERIOD), 1)

    @property
    def period_cycles(self) -> int:
        """The length of one measured period, in whole cycles."""
        return max(round(min(60 * self.minutes, PERIOD) / self.approach.cycle), 1)


def _sumo_control(scenario: Scenario, setting: ControlSetting) -> SumoControl:
    """Return a control as SUMO gets it. A sign comes with the timetable that our model gives it."""
    control = setting.control(scenario)
    if not isinstance(control, Sign):
        return control
    model = calibrated(scenario)
    timetable = timing.timetable(timing.approach_control(model, control), model.approach.cycle)
    return TimedSign(control.distance, timetable, control.compliance)


def _saturation_flow(scenario: Scenario, approach: Approach) -> float:
    try:
        return approach.saturation_flow or calibrated(scenario).saturation_flow
    except ScenarioError:
        return USUAL_CAR_FLOW


def _assumptions(approach: Approach, yellow: float, controls: Sequence[SumoControl]) -> list[str]:
    """Write the sentences on where SUMO's street and drivers are not the vehicle model's."""
    notes = [
        "SUMO's time gaps and green are fitted to the saturation flow and the capacity. Its "
        "drivers keep their own acceleration and braking, which are harder than ours, so more of "
        "them reach a queue in time to stop."
    ]
    if yellow > (approach.yellow or 0):
        notes.append(f"A yellow of {yellow:g} s is assumed, so that nobody brakes in emergency.")
    if approach.demand is not None:
        notes.append(
            "SUMO's CO2 is by its own model, HBEFA 4, in which a stop costs about half as much as "
            "in ours and idling three times as much."
        )
    if any(isinstance(control, Vsl) for control in controls):
        notes.append(
            "In SUMO drivers brake hard for the VSL, and it also slows those who cross on yellow. "
            "Both add delay and CO2."
        )
    if any(isinstance(control, InVehicle) for control in controls):
        notes.append(
            "In-vehicle advice is SUMO's own GLOSA device. It aims at the start of green whatever "
            "the queue, and knows that moment even where the green varies."
        )
    return notes


def plan_for(
    scenario: Scenario, minutes: float = 30, settings: Sequence[ControlSetting] = ()
) -> SumoPlan:
    """Prepare a scenario for SUMO, with its own control or else with each of `settings`."""
    demand, approach = scenario.traffic.demand, approach_of(scenario)
    if demand is not None and in_unit(demand, "veh/h") < 1:
        raise UserError("traffic.demand is under 1 veh/h, so SUMO has no traffic to simulate.")
    controls = tuple(
        _sumo_control(scenario, each) for each in settings or [ControlSetting.of(scenario)]
    )
    yellow = safe_yellow(approach.yellow, approach.speed_limit)
    return SumoPlan(
        approach=approach,
        saturation_flow=_saturation_flow(scenario, approach),
        yellow=yellow,
        controls=controls,
        minutes=minutes,
        assumptions=tuple(_assumptions(approach, yellow, controls)),
    )
