"""The assessment of one scenario: every figure that the window, the reports and JSON present."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from core import DEFAULT_SEED, Estimate, Work
from core.vehicles import Precision, first_start
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from scenarios.studies.approach.day import Day, day_of
from scenarios.studies.approach.gain import FlowChange, GainRange, measured_gain, reported_gain
from scenarios.studies.approach.lattice_runs import (
    DEFAULT_PRECISION,
    LatticeResults,
    lattice_results,
)
from scenarios.studies.approach.peaks import Peak, PeakStudy
from scenarios.studies.approach.vehicle_words import condition_of
from scenarios.studies.approach.vehicles import ROUGH, VehicleStudy, study_vehicles
from scenarios.studies.capacity.hcm import Hcm, hcm_figures
from scenarios.studies.capacity.outcome import Outcome, outcome
from scenarios.studies.capacity.robust_gain import RobustGain, is_gain, is_loss, is_meter
from scenarios.to_models.controls import ControlKind, ControlSetting
from scenarios.to_models.conversion import Conversion, convert
from scenarios.to_models.default_settings import usual_saturation_flow
from scenarios.to_models.input_warnings import InputWarning
from scenarios.to_models.vehicle_model import without_vehicles
from units import Measured, Quantity, quantity
from units.registry import in_unit


class Verdict(StrEnum):
    """What the VSL does to the throughput at the entered demand."""

    GAIN = "gain"
    LOSS = "loss"
    NO_CLEAR_EFFECT = "no_clear_effect"
    UNDER_CAPACITY = "under_capacity"


@dataclass(frozen=True)
class Assessment:
    """What both models found for one scenario, without and with its control."""

    conversion: Conversion
    without_vsl: Outcome
    with_vsl: Outcome
    gain_percent: Estimate | None
    """The percent change of throughput at the entered demand and green. None without traffic."""
    robust_gain: RobustGain | None
    """The gain in capacity over three neighbouring greens. None without traffic."""
    gained: Measured
    """The flow that the robust gain adds, as far as there is demand for it."""
    extra_green: Quantity | None
    """The change of green that would change capacity as much as the VSL does."""
    hcm: Hcm
    verdict: Verdict
    seed: int
    cycles: int
    """The number of cycles that each run of the lattice measured, summed over its replicas."""
    warm_up_cycles: int
    settled: bool
    vehicles: VehicleStudy | None = None
    """The vehicle model's figures, for the scenario's advice if it has any, else for its VSL."""
    not_modelled: InputWarning | None = None
    """Why the vehicle model's figures are missing."""
    exact_capacity_gain: Estimate | None = None
    """The percent change of capacity at exactly the entered green, which is a cross-check."""
    other_gains: Mapping[int, GainRange] = field(default_factory=dict)
    """The gain under each other timing plan that runs while the signal is congested."""

    @property
    def scenario(self) -> Scenario:
        """The scenario that was assessed."""
        return self.conversion.scenario

    @property
    def overflows(self) -> bool:
        """Whether the queue reaches the start of the road, without the VSL or with it."""
        return self.without_vsl.overflows or self.with_vsl.overflows

    @property
    def setting(self) -> ControlSetting:
        """The control that was assessed: the scenario's own, or an example VSL if it has none."""
        return ControlSetting.of(self.scenario)

    @property
    def condition(self) -> str:
        """The compliance that all its figures rest on, as in "if all obey". It may be empty."""
        return condition_of(self.setting, self.scenario.traffic.compliance)

    @cached_property
    def gain_range(self) -> GainRange | None:
        """The control's change of capacity in percent, with its range. None if it is not known."""
        lattice = self.robust_gain.percent if self.robust_gain else None
        driven = self.vehicles.change.capacity.estimate if self.vehicles else None
        return reported_gain(self.scenario, self.setting.kind, lattice, driven)

    @property
    def capacity_gain(self) -> Estimate | None:
        """The likely gain of `gain_range`, with the 95 % interval of chance."""
        return self.gain_range.estimate if self.gain_range else None

    @property
    def saturation_flow(self) -> Quantity:
        """The one saturation flow, per lane, from which the street's capacity follows."""
        return _saturation_flow(self.conversion, self.vehicles)

    @cached_property
    def calibrated_hcm(self) -> Hcm:
        """The manual's figures at the street's saturation flow. `hcm` uses the lattice's."""
        return _hcm(self.scenario, self.saturation_flow)

    @property
    def capacity(self) -> FlowChange | None:
        """The capacity without control, and that capacity changed by the likely gain.

        It starts from the saturation flow times the green's share of the cycle. The
        lattice's own capacity rounds every green up to whole vehicles, which real queues do not.
        """
        gain, before = self.capacity_gain, in_unit(self.calibrated_hcm.capacity, "veh/h")
        return FlowChange.by_percent(before, gain) if gain else None

    @property
    def throughput(self) -> FlowChange | None:
        """The throughput without and with control, as the window and reports show it, if known."""
        capacity, demand = self.capacity, self.scenario.traffic.demand
        if capacity is None or demand is None:
            return capacity
        served = capacity.limited_to(in_unit(demand, "veh/h"))
        is_vsl = self.setting.kind is ControlKind.VSL
        return FlowChange(served.before, self.gained.to("veh/h")) if is_vsl else served

    @property
    def throughput_gain(self) -> GainRange | None:
        """The change of `throughput` in percent, with its range."""
        flow, gain = self.throughput, self.gain_range
        if flow is None or gain is None:
            return None
        ends, likely = gain.in_throughput(self.v_c), flow.percent
        return GainRange(min(ends.low, likely.value), likely, max(ends.high, likely.value))

    @property
    def v_c(self) -> float | None:
        """The ratio of demand to capacity, or None without a demand."""
        return self.calibrated_hcm.delay.v_c if self.calibrated_hcm.delay else None

    @cached_property
    def day(self) -> Day | None:
        """The day's demand and capacity. None if no volume is known, or the timing is a guess."""
        is_guess = self.scenario.signal.provisional
        return None if is_guess else day_of(self.scenario, self.saturation_flow)

    @cached_property
    def peak_study(self) -> PeakStudy | None:
        """The day's queue without and with control. None if the signal is never congested."""
        if self.day is None or not self.day.signal.is_congested:
            return None
        return PeakStudy(self.day, {0: self.gain_range or GainRange.exact(0.0), **self.other_gains})

    @property
    def peaks(self) -> tuple[Peak, ...]:
        """The times at which the demand exceeds the capacity, each with its queue."""
        return self.peak_study.peaks if self.peak_study else ()

    @property
    def stops_saved(self) -> float | None:
        """The share of all vehicles that no longer stop, by the vehicle model if it has run."""
        change = self.vehicles.change.stopped_share if self.vehicles else self.stops_change
        return -change.to("").value if change else None

    @property
    def stops_change(self) -> Measured | None:
        """The lattice's change in the share of vehicles that stop, in percentage points."""
        return _change(self.without_vsl.stopped_share, self.with_vsl.stopped_share)

    @property
    def delay_change(self) -> Measured | None:
        """The lattice's change in delay.

        It is None on a full road, where both delays are only lower bounds.
        """
        return None if self.overflows else _change(self.without_vsl.delay, self.with_vsl.delay)


def _saturation_flow(conversion: Conversion, vehicles: VehicleStudy | None) -> Quantity:
    """Return the entered saturation flow, or else a usual one.

    Only the paper's own case keeps the lattice's, which is far higher: a VSL on a queue that never
    ends, where there is no volume to set against a real capacity.
    """
    scenario = conversion.scenario
    has_volume = scenario.traffic.demand is not None or scenario.day.demand is not None
    if scenario.road.saturation_flow is not None:
        return scenario.road.saturation_flow
    if not (has_volume or scenario.demand_is_unknown or scenario.advice.kind):
        return conversion.saturation_flow
    return vehicles.saturation_flow if vehicles else usual_saturation_flow(scenario)


def _hcm(scenario: Scenario, saturation_flow: Quantity) -> Hcm:
    flow, demand = saturation_flow * scenario.road.lanes, scenario.traffic.demand
    return hcm_figures(scenario.signal.cycle, scenario.effective_green, flow, demand)


def _verdict(
    scenario: Scenario, capacity: Quantity, pair: list[Outcome], results: LatticeResults
) -> Verdict:
    gain, robust, demand = results.exact_gain, results.robust_gain.percent, scenario.traffic.demand
    if is_meter(scenario) and gain:
        return Verdict.NO_CLEAR_EFFECT
    if demand is not None and demand <= capacity * (1 + 1e-9):
        without, with_vsl = pair
        if not without.overflows and with_vsl.overflows and gain and is_loss(gain):
            return Verdict.LOSS  # whatever it does to capacity, it turns away traffic served now
        # A short road overflows now and then although the signal has capacity to spare.
        if all(not side.overflows or demand < side.capacity.value for side in pair):
            return Verdict.UNDER_CAPACITY
    if is_gain(robust):
        return Verdict.GAIN
    return Verdict.LOSS if is_loss(robust) else Verdict.NO_CLEAR_EFFECT


def _change(before: Measured | None, after: Measured | None) -> Measured | None:
    """Return `after` − `before`, with the slightly wide interval of two independent figures."""
    if before is None or after is None:
        return None
    value = after.estimate.value - before.estimate.value
    width = math.hypot(before.estimate.half_width, after.estimate.half_width)
    return Measured(Estimate(value, value - width, value + width), before.symbol)


def _assessment(
    conversion: Conversion,
    results: LatticeResults,
    seed: int,
    driven: VehicleStudy | InputWarning | None,
) -> Assessment:
    """Join the lattice's results to the vehicle model's, or to the reason why it has none."""
    scenario, gain, robust = conversion.scenario, results.exact_gain, results.robust_gain
    demand, vehicles = scenario.traffic.demand, driven if isinstance(driven, VehicleStudy) else None
    uncontrolled = replace(conversion, parameters=conversion.parameters.without_control())
    pair = [outcome(uncontrolled, *results.without_vsl), outcome(conversion, *results.with_vsl)]
    before = _hcm(scenario, _saturation_flow(conversion, vehicles)).capacity
    verdict = _verdict(scenario, before, pair, results)
    capacity = FlowChange.by_percent(in_unit(before, "veh/h"), robust.percent)
    served = capacity.limited_to(math.inf if demand is None else in_unit(demand, "veh/h"))
    if verdict is Verdict.UNDER_CAPACITY or is_meter(scenario):
        served = FlowChange(served.before, Estimate.exact(0.0))
    elif verdict is Verdict.LOSS and gain and not is_loss(robust.percent):
        served = FlowChange.by_percent(served.before, gain)
    extra_green = quantity(in_unit(scenario.effective_green, "s") * robust.percent.value / 100, "s")
    return Assessment(
        conversion=conversion,
        without_vsl=pair[0],
        with_vsl=pair[1],
        gain_percent=gain,
        robust_gain=robust if gain else None,
        gained=Measured(served.gained, "veh/h"),
        extra_green=extra_green if gain else None,
        hcm=_hcm(scenario, conversion.saturation_flow),
        verdict=verdict,
        seed=seed,
        cycles=results.with_vsl[0].cycles,
        warm_up_cycles=results.warm_up_cycles,
        settled=results.settled,
        vehicles=vehicles,
        not_modelled=driven if isinstance(driven, InputWarning) else None,
        exact_capacity_gain=results.exact_capacity_gain,
    )


def assess(
    scenario: Scenario,
    *,
    seed: int = DEFAULT_SEED,
    precision: float = DEFAULT_PRECISION,
    hours: float | None = None,
    work: Work | None = None,
    on_update: Callable[[Assessment], None] | None = None,
) -> Assessment:
    """Simulate the scenario without and with its control, in both models.

    The lattice's runs double in length until the gains are within ± `precision` percentage points
    or a few seconds' work is spent. The vehicle model runs until it is precise, or for `hours`
    lane-hours at the demand. `on_update` gets each rougher assessment on the way. While the
    vehicle model is first compiled, that may be one without `vehicles`.
    """
    work, setting = work or Work(), ControlSetting.of(scenario)

    def drive(
        stage: Work, hours: float | None, aim: Precision | None
    ) -> VehicleStudy | InputWarning:
        try:
            return study_vehicles(
                scenario, setting, seed=seed, hours=hours, precision=aim, work=stage
            )
        except ScenarioError as error:
            return without_vehicles(error)

    share = 0.3 if hours is None else 0.9
    at_once = work.part(0, 0)
    conversion = convert(scenario)
    stages = lattice_results(conversion.parameters, seed, precision, at_once, work.part(share, 1))
    is_compiling = first_start.start_compiling(work)
    results = next(stages)
    if is_compiling:
        if on_update and setting.kind is ControlKind.VSL:  # the lattice knows no other control
            on_update(_assessment(conversion, results, seed, None))
        first_start.wait_until_compiled(at_once)
    if on_update:
        on_update(_assessment(conversion, results, seed, drive(at_once, None, ROUGH)))
    driven = drive(work.part(0, share), hours, None)
    day = _assessment(conversion, results, seed, driven).day
    compliance = scenario.traffic.compliance
    if isinstance(driven, VehicleStudy):  # so that a pre-signal keeps its times under every plan
        setting = driven.setting
    other_gains = {
        plan: measured_gain(day.plans[plan], setting, compliance, seed, work.part(share, share))
        for plan in (day.congested_plans if day else ())
        if day and plan != 0
    }
    while True:
        assessment = replace(
            _assessment(conversion, results, seed, driven), other_gains=other_gains
        )
        if results.is_final:
            work.progress(1.0)
            return assessment
        if on_update:
            on_update(assessment)
        results = next(stages)
