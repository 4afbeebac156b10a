"""A control's gain in capacity with its range, and the pair of flows that follows from it."""

import math
from dataclasses import dataclass, replace

from core import Estimate, Work
from core.vehicles import compare
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from scenarios.studies.approach.lattice_runs import DEFAULT_PRECISION, capacity_gain
from scenarios.studies.approach.vehicles import ROUGH
from scenarios.studies.capacity.robust_gain import GainEstimator, is_loss, is_meter
from scenarios.to_models.controls import ControlKind, ControlSetting
from scenarios.to_models.conversion import convert
from scenarios.to_models.vehicle_model import calibrated
from units.display import number_text, percent_text
from units.registry import in_unit

_QUICK_STREAM = 4
_QUICK_EFFORT = 6
"""The random numbers and the effort of a gain that is only an end of a range, or a plotted dot."""


@dataclass(frozen=True)
class GainRange:
    """A control's change of capacity in percent. Whatever depends on capacity uses `likely`.

    The range is that of the models of drivers, which differ far more than chance does.
    """

    low: float
    estimate: Estimate
    """The likely gain, with the 95 % interval of chance."""
    high: float

    @property
    def likely(self) -> float:
        return self.estimate.value

    @classmethod
    def exact(cls, percent: float) -> "GainRange":
        """Make a gain that no model is needed for, such as that of more green."""
        return cls(percent, Estimate.exact(percent), percent)

    @classmethod
    def of_vsl(cls, lattice: Estimate, driven: Estimate | None) -> "GainRange":
        """Make a VSL's gain from the lattice's robust gain and the vehicle model's.

        The lattice's lies among those of SUMO's drivers, and the vehicle model's at their top. Some
        of SUMO's drivers gain nothing, so the low end is never above zero.
        """
        gains = lattice.value, (driven or lattice).value
        return cls(min(*gains, 0.0), lattice, max(gains))

    @classmethod
    def of_timed(cls, driven: Estimate) -> "GainRange":
        """A timed control does nothing while the queue covers it, so only a clear loss counts."""
        return cls(driven.value, driven, 0.0) if is_loss(driven) else cls.exact(0.0)

    @classmethod
    def of_presignal(cls, driven: Estimate, most: float) -> "GainRange":
        """Make a pre-signal's gain, of at most `most` percent. Its low case is half of it."""
        if driven.value > most:
            driven = driven.scaled(most / driven.value)
        low, high = sorted([driven.value / 2, driven.value])
        return cls(low, driven, high)

    def in_throughput(self, v_c: float | None) -> "GainRange":
        """Turn a gain in capacity into one of throughput, which cannot exceed the demand."""
        if v_c is None or v_c == 0:
            return self if v_c is None else GainRange.exact(0.0)

        def served(percent: float) -> float:
            return 100 * (min(1 + percent / 100, v_c) / min(1.0, v_c) - 1)

        if 1 + max(self.high, self.estimate.high) / 100 <= v_c >= 1:
            return self
        ends = self.likely, self.estimate.low, self.estimate.high
        return GainRange(served(self.low), Estimate(*map(served, ends)), served(self.high))

    def on_top_of(self, factor: float) -> "GainRange":
        """Return the whole gain where another change has multiplied the flow by `factor`."""
        rise = 100 * (factor - 1)
        estimate = self.estimate.scaled(factor, rise)
        return GainRange(factor * self.low + rise, estimate, factor * self.high + rise)

    @property
    def range_text(self) -> str:
        """The two ends, as in "0 to +9.6 %". It is empty if they do not differ."""
        low, high = (
            number_text(end, 1, signed=True) if round(end, 1) else "0"
            for end in (self.low, self.high)
        )
        return "" if low == high else f"{low} to {high} %"

    @property
    def text(self) -> str:
        """The likely gain with its range, as in "+2.5 % (0 to +9.6 %)"."""
        likely = percent_text(self.likely)
        return f"{likely} ({self.range_text})" if self.range_text else likely


def reported_gain(
    scenario: Scenario, kind: ControlKind, lattice: Estimate | None, driven: Estimate | None
) -> GainRange | None:
    """Choose a control's gain from the two models' gains, or None if its model has none."""
    if is_meter(scenario):
        return GainRange.exact(0.0)
    if kind is ControlKind.VSL:
        return GainRange.of_vsl(lattice, driven) if lattice else None
    if kind is ControlKind.PRESIGNAL and driven:
        loss = scenario.measured.start_up_loss
        most = math.inf if loss is None else 100 * in_unit(loss / scenario.effective_green, "")
        return GainRange.of_presignal(driven, most)
    return GainRange.of_timed(driven) if driven else None


def measured_gain(
    scenario: Scenario,
    setting: ControlSetting,
    compliance: float,
    seed: int,
    work: Work,
    driven: Estimate | None = None,
) -> GainRange:
    """Measure a control's gain at one compliance.

    Given the vehicle model's gain as `driven`, the result is exactly the one that `assess` reports.
    Without it, both models run briefly.
    """
    lattice = None
    if setting.kind is ControlKind.VSL:
        road = replace(
            convert(scenario.changed(setting.entries())).parameters, compliance=compliance
        )
        if driven:
            lattice = capacity_gain(road, seed, DEFAULT_PRECISION, work).percent
        else:
            lattice = GainEstimator(seed, _QUICK_STREAM, _QUICK_EFFORT).gain(road, work).percent
    if driven is None:
        try:
            saturated = replace(calibrated(scenario).approach, demand=None)
            control = setting.control(scenario, compliance)
            driven = compare(
                saturated, control, seed=seed, precision=ROUGH, work=work.part(1, 1)
            ).capacity_percent
        except ScenarioError:  # a plan that the vehicle model cannot stand for has no high end
            pass
    return reported_gain(scenario, setting.kind, lattice, driven) or GainRange.exact(0.0)


@dataclass(frozen=True)
class FlowChange:
    """A throughput or a capacity of all lanes, and what a control adds to it, both in veh/h."""

    before: float
    gained: Estimate

    @classmethod
    def by_percent(cls, before: float, percent: Estimate) -> "FlowChange":
        """Return the flow `before`, in veh/h, changed by so many percent."""
        return cls(before, percent.scaled(before / 100))

    @property
    def after(self) -> Estimate:
        """The flow with the control, in veh/h."""
        return self.gained.scaled(1, self.before)

    @property
    def percent(self) -> Estimate:
        """The gain as a percentage of the flow without control; 0 if there is no such flow."""
        return self.gained.scaled(100 / self.before) if self.before else Estimate.exact(0.0)

    def limited_to(self, demand: float) -> "FlowChange":
        """Turn a change of capacity into one of throughput, which cannot exceed the demand."""
        before, after = min(self.before, demand), self.after
        value, low, high = (min(x, demand) - before for x in (after.value, after.low, after.high))
        return (
            self
            if demand >= max(self.before, after.high)
            else FlowChange(before, Estimate(value, low, high))
        )

    @property
    def text(self) -> str:
        """The pair without its unit, such as "1,080 → 1,102"."""
        return f"{number_text(self.before)} → {number_text(self.after.value)}"
