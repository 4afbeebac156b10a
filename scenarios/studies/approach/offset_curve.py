"""Stops and delay against the offset from the upstream signal, without and with a control."""

from dataclasses import dataclass, replace

from core import Work
from core.vehicles import Presignal
from core.vehicles.comparison import block_replicas, has_queues_to_measure
from core.vehicles.measures import PerVehicle
from core.vehicles.street import Calibrated, approach_street
from core.vehicles.timing import approach_control
from core.vehicles.trial import Stream, Trial
from scenarios.definition.scenario import Scenario
from scenarios.to_models.controls import ControlSetting
from scenarios.to_models.vehicle_model import calibrated

_POINTS = 20


@dataclass(frozen=True)
class OffsetCurve:
    """A vehicle's figures without and with control at each of `offsets`, in s over one cycle."""

    entered: float
    offsets: tuple[float, ...]
    without_control: tuple[PerVehicle, ...]
    with_control: tuple[PerVehicle, ...]
    compliance: float | None
    """None for a pre-signal, which everyone obeys."""


def at_offset(model: Calibrated, offset: float) -> Calibrated:
    """The same approach with another offset from its upstream signal, or its measured arrivals."""
    if model.approach.arrival_shares:
        return replace(model, approach=replace(model.approach, arrivals_offset=offset))
    upstream = model.approach.upstream
    moved = upstream and replace(upstream, offset=offset)
    return replace(model, approach=replace(model.approach, upstream=moved))


def offset_curve(scenario: Scenario, seed: int, work: Work) -> OffsetCurve | None:
    """Measure stops and delay at offsets across the cycle, or return None if there are no platoons.

    Raises a ScenarioError if the model cannot be calibrated to the scenario.
    """
    model, control = calibrated(scenario), ControlSetting.of(scenario).control(scenario)
    today, cycle = model.approach.offset, model.approach.cycle
    if today is None or not model.approach.demand or not has_queues_to_measure(model):
        return None

    def measure(offset: float, _: Work) -> tuple[PerVehicle, PerVehicle]:
        moved = at_offset(model, offset)
        trial = Trial(approach_street(moved), Stream(seed), block_replicas(model))
        site = trial.traffic.street.last
        without, with_control = (
            PerVehicle.of(trial.caused_by(site, trial.tally(controls)))
            for controls in ({}, {site: approach_control(moved, control)})
        )
        return without, with_control

    entered = today % cycle
    offsets = sorted((entered + cycle * point / _POINTS) % cycle for point in range(_POINTS))
    without, with_control = zip(*work.map(measure, offsets), strict=True)
    compliance = None if isinstance(control, Presignal) else scenario.traffic.compliance
    return OffsetCurve(entered, tuple(offsets), without, with_control, compliance)
