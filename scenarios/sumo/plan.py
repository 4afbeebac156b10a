"""A scenario as SUMO is given it: the vehicle model's approach, with all its lanes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.vehicles import Approach, Sign, timing
from core.vehicles.calibration import USUAL_CAR_FLOW
from core.vehicles.comparison import MAX_LOAD
from core.vehicles.street import UPSTREAM_LOAD
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from scenarios.sumo.signal_times import safe_yellow
from scenarios.sumo.street import (
    SumoControl,
    SumoStreet,
    approach_in_sumo,
    assumptions_of,
    saturated_lane,
)
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.street import scenario_street
from scenarios.to_models.vehicle_model import approach_of, calibrated


@dataclass(frozen=True)
class SumoPlan(SumoStreet):
    """An approach in SUMO, with the controls to try on it.

    Values are in metres and seconds, and flows are vehicles a second on one lane.
    """

    approach: Approach
    controls: tuple[SumoControl, ...]
    """Each is tried alone, on the same traffic."""
    minutes: float
    """How long each run measures."""
    assumptions: tuple[str, ...]

    @property
    def lanes(self) -> int:
        """The number of lanes. Where the queue never ends, SUMO simulates one of them."""
        return self.approach.lanes

    @property
    def saturation_flow(self) -> float:
        """The saturation flow s to which SUMO's drivers are fitted."""
        return self.typical.saturation_flow

    @property
    def capacity(self) -> float:
        """The flow s·g/C to which SUMO's green is fitted."""
        return self.typical.capacity / self.typical.lanes

    @property
    def yellow(self) -> float:
        """The yellow that SUMO shows."""
        return safe_yellow(self.approach.yellow, self.approach.speed_limit)

    @property
    def upstream_cycle(self) -> float:
        """The upstream signal's cycle, which is the approach's unless one of the two repeats."""
        upstream = self.approach.upstream
        return (upstream and upstream.cycle) or self.approach.cycle

    @property
    def demand(self) -> float | None:
        """The flow that arrives, or None where the vehicle model takes it as saturated."""
        return None if self.is_saturated else self.approach.demand

    @property
    def periods(self) -> int:
        """The number of quarter hours in a run."""
        return self.periods_in(self.minutes)[0]

    @property
    def period_cycles(self) -> int:
        """The length of one measured period, in whole cycles."""
        return self.periods_in(self.minutes)[1]


def _sumo_control(scenario: Scenario, setting: ControlSetting) -> SumoControl:
    """Return a control as SUMO gets it. A sign comes with the timetable that our model gives it."""
    control = setting.control(scenario)
    if not isinstance(control, Sign):
        return control
    model = calibrated(scenario)
    timetable = timing.timetable(timing.approach_control(model, control), model.approach.cycle)
    return timing.TimedSign(control.distance, timetable, control.compliance)


def _saturation_flow(scenario: Scenario) -> float:
    """Return the entered saturation flow, or else the one that our own drivers reach."""
    try:
        return approach_of(scenario).saturation_flow or calibrated(scenario).saturation_flow
    except ScenarioError:
        return USUAL_CAR_FLOW


def plan_for(
    scenario: Scenario, minutes: float = 30, settings: Sequence[ControlSetting] = ()
) -> SumoPlan:
    """Prepare a scenario for SUMO, with its own control or else with each of `settings`."""
    flow, settings = _saturation_flow(scenario), settings or [ControlSetting.of(scenario)]
    controls = tuple(_sumo_control(scenario, setting) for setting in settings)
    *before, link = (replace(one, given_saturation_flow=flow) for one in scenario_street(scenario))
    for index, feeding in enumerate(before):  # What it cannot serve must have turned in.
        served = min(feeding.arrivals.demand, UPSTREAM_LOAD * feeding.capacity)
        before[index] = replace(feeding, arrivals=replace(feeding.arrivals, demand=served))
    if link.v_c > MAX_LOAD:
        street = saturated_lane(link, controls, link.length)
    else:
        street = approach_in_sumo((*before, link), controls)
    return SumoPlan(
        **vars(street),
        approach=approach_of(scenario),
        controls=controls,
        minutes=minutes,
        assumptions=tuple(assumptions_of(street)),
    )
