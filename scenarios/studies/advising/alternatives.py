"""Everything that could be done on one approach, each set against the street without control."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from core import Work
from scenarios.definition.entries import ENTRIES
from scenarios.definition.scenario import Scenario
from scenarios.studies.advising import words
from scenarios.studies.advising.options import Recommendation, entered_option
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import queued_hour
from scenarios.studies.advising.worth import Objection, Option, Worth, is_postable
from scenarios.studies.approach.assessment import Assessment, assess
from scenarios.studies.approach.gain import FlowChange, GainRange
from scenarios.studies.approach.peaks import PeakStudy
from scenarios.studies.approach.vehicles import VehicleFigures
from scenarios.studies.capacity.robust_gain import is_gain
from scenarios.to_models.controls import ControlKind, ControlSetting
from units import UnitSystem
from units.registry import in_unit

_CONTROL_KEYS = ("vsl.", "advice.", "traffic.compliance")
_KEYS_WITHOUT_EFFECT = ("name", "notes", "project.", "site.", "sources.", "signs.", "prices.")
_MOST_NAMED_CHANGES = 3
_OF_THE_OTHER_TRAFFIC = "At the cross street's cost"


class Role(StrEnum):
    """Why a row is in the table. Each value is its spelling in JSON."""

    BASE = "base"
    ENTERED = "entered"
    BEST = "best"
    PINNED = "pinned"
    GREEN = "green"


@dataclass(frozen=True)
class Pinned:
    """The studies of a scenario that the user keeps for comparison."""

    assessment: Assessment
    option: Option | None
    """Its own control, if it has one and that can be priced."""

    @classmethod
    def of(cls, scenario: Scenario, work: Work) -> "Pinned":
        """Assess a scenario, and price its control."""
        assessment = assess(scenario, work=work.part(0, 0.4))
        return cls(assessment, entered_option(scenario, assessment.seed, work.part(0.4, 1)))


@dataclass(frozen=True)
class Alternative:
    """One row of the table. A figure that is not known is None."""

    name: str
    role: Role
    throughput: float | None
    """In veh/h of all lanes, at the entered demand."""
    gain: GainRange | None = None
    """The change of that throughput from the base's, in percent."""
    queue: PeakStudy | None = None
    """The day's queue, whose likely case is this row's."""
    per_vehicle: VehicleFigures | None = None
    """The delay and the stops at the entered demand, if that is under capacity."""
    worth: Worth | None = None
    finding: str = ""
    option: Option | None = None
    is_recommended: bool = False
    compliance: float | None = None
    """The share of drivers who obey its control, if it has one."""

    @property
    def queue_delay(self) -> float:
        """The vehicle-hours that are spent in the day's congested queues."""
        return float(self.queue.likely.delay.sum()) if self.queue else 0.0

    @property
    def stops_saved(self) -> float | None:
        """The stops that its control saves in a year. None if chance could explain them."""
        return words.shown_stops(self.option) if self.option else None


def plain_name(scenario: Scenario) -> str:
    """Return a scenario's name without the number that earlier releases gave to a second pin."""
    return re.sub(r" \(\d\)$", "", scenario.name)


def _changed_keys(base: Scenario, other: Scenario) -> list[str]:
    """The keys by which two streets differ, apart from their controls."""
    values, other_values = base.values(), other.values()
    ignored = _CONTROL_KEYS + _KEYS_WITHOUT_EFFECT
    return [
        key for key in values if values[key] != other_values[key] and not key.startswith(ignored)
    ]


def pin_name(base: Scenario, pin: Scenario, system: UnitSystem) -> str:
    """Name a pin by what differs from the base, as in "Green 26 s", unless most things do."""
    keys, texts = _changed_keys(base, pin), pin.entries()
    parts = [
        f"{ENTRIES[key].label} {'changed' if key.startswith('day.') else texts.get(key, 'blank')}"
        for key in keys
    ]
    if len(keys) > _MOST_NAMED_CHANGES:
        parts = [plain_name(pin)]
    if pin.has_control:
        parts.append(ControlSetting.of(pin).brief(system))
    return "; ".join(parts) or "No control"


def _unchanged(queue: PeakStudy | None) -> PeakStudy | None:
    return PeakStudy(queue.day, {}) if queue else None


def _priced_row(scenario: Scenario, option: Option, role: Role, system: UnitSystem) -> Alternative:
    study, demand = option.at_demand, scenario.traffic.demand
    green_share = min(in_unit(scenario.effective_green / scenario.signal.cycle, ""), 1.0)
    capacity = in_unit(study.saturation_flow, "veh/h") * scenario.road.lanes * green_share
    served = capacity if demand is None else min(capacity, in_unit(demand, "veh/h"))
    v_c = None if demand is None else in_unit(demand, "veh/h") / capacity
    gain = (option.gain or GainRange.exact(0.0)).in_throughput(v_c)
    return Alternative(
        option.setting.brief(system),
        role,
        FlowChange.by_percent(served, gain.estimate).after.value,
        gain,
        option.peak,
        study.with_control if study.is_under_capacity else None,
        option.worth,
        words.finding(option),
        option,
        compliance=option.compliance if option.condition else None,
    )


def _assessed_row(assessment: Assessment, role: Role, system: UnitSystem) -> Alternative:
    scenario, flow, study = assessment.scenario, assessment.throughput, assessment.vehicles
    can_be_posted = is_postable(assessment.setting, scenario)
    return Alternative(
        assessment.setting.brief(system),
        role,
        flow.after.value if flow else None,
        assessment.throughput_gain,
        assessment.peak_study,
        study.with_control if study and study.is_under_capacity else None,
        finding="" if can_be_posted else words.OBJECTIONS[Objection.NOT_POSTABLE],
        compliance=scenario.traffic.compliance if assessment.condition else None,
    )


def _base_row(assessment: Assessment) -> Alternative:
    flow, study = assessment.throughput, assessment.vehicles
    return Alternative(
        "No control",
        Role.BASE,
        flow.before if flow else None,
        queue=_unchanged(assessment.peak_study),
        per_vehicle=study.without_control if study and study.is_under_capacity else None,
    )


def _base_of_advice(advised: Recommendation, system: UnitSystem) -> Alternative:
    option = advised.options[0]
    idle = _priced_row(advised.scenario, replace(option, peak=None), Role.BASE, system)
    without = option.at_demand.without_control if idle.per_vehicle else None
    return Alternative(
        "No control", Role.BASE, idle.throughput, None, _unchanged(option.peak), without
    )


def _queue_worth(base: Alternative, other: Alternative, scenario: Scenario) -> Worth:
    """A year's money for the queue delay that one row saves against the base."""
    prices, hours = Prices.of(scenario), base.queue_delay - other.queue_delay
    saved = hours * prices.days * queued_hour(scenario, prices.weights)
    return Worth(saved, saved, saved)


def _pinned_row(
    scenario: Scenario, base: Alternative, pinned: Pinned, system: UnitSystem
) -> Alternative:
    """Set a pin against the base. If its street differs, so does its throughput without control."""
    pin, bare = pinned.assessment.scenario, _base_row(pinned.assessment)
    row = replace(bare, gain=GainRange.exact(0.0))
    if pinned.option:
        row = _priced_row(pin, pinned.option, Role.PINNED, system)
    elif pin.has_control:
        row = _assessed_row(pinned.assessment, Role.PINNED, system)
    row = replace(row, name=pin_name(scenario, pin, system), role=Role.PINNED)
    if not (keys := _changed_keys(scenario, pin)):
        return row
    gain = None
    if row.gain and bare.throughput is not None and base.throughput:
        gain = row.gain.on_top_of(bare.throughput / base.throughput)
    is_retimed = all(key.startswith("signal.") for key in keys)
    worth, finding = None, "Another street, so not priced"
    if is_retimed:
        finding = _OF_THE_OTHER_TRAFFIC
        if base.queue and (row.worth or not pin.has_control):
            worth = (row.worth or Worth()) + _queue_worth(base, bare, scenario)
    if pin.has_control and not is_postable(pinned.assessment.setting, pin):
        finding = row.finding
    return replace(row, gain=gain, worth=worth, finding=finding)


def _green_row(
    advised: Recommendation, base: Alternative, best: Alternative, seconds: float
) -> Alternative:
    """The green that adds as much capacity as the best row, and so leaves the same queue."""
    gain = GainRange.exact(best.gain.likely) if best.gain else None
    worth = _queue_worth(base, best, advised.scenario)
    if advised.retiming and best.option and best.option.kind is ControlKind.PRESIGNAL:
        off_peak = seconds * advised.retiming.off_peak_money  # since a pre-signal runs all day
        worth += Worth(off_peak, off_peak, off_peak)
    return Alternative(
        f"{words.short_number(seconds)} s more green",
        Role.GREEN,
        best.throughput,
        gain,
        best.queue,
        worth=worth,
        finding=_OF_THE_OTHER_TRAFFIC,
    )


def alternatives(
    advised: Recommendation | None,
    system: UnitSystem,
    assessment: Assessment | None = None,
    pins: Sequence[Pinned] = (),
) -> list[Alternative]:
    """Return the base, the entered control, the best of each kind, the pins and the equal green.

    The `assessment` adds a row for the entered control where the advice has none at its compliance.
    """
    options = advised.options if advised else ()
    if assessment:
        scenario, base = assessment.scenario, _base_row(assessment)
    elif advised and options:
        scenario, base = advised.scenario, _base_of_advice(advised, system)
    else:
        return []
    rows = [replace(base, is_recommended=bool(advised and options and not advised.recommended))]
    entered = advised.entered if advised else None
    is_priced_as_assessed = entered and (
        not entered.condition or entered.compliance == scenario.traffic.compliance
    )
    if assessment and scenario.has_entered_control and not is_priced_as_assessed:
        rows.append(_assessed_row(assessment, Role.ENTERED, system))
    best_of_kind = {option.kind: option for option in reversed(options)}
    found = [one for one in options if one is best_of_kind[one.kind] and not one.is_entered]
    for option in [entered, *found] if entered else found:
        row = _priced_row(
            scenario, option, Role.ENTERED if option.is_entered else Role.BEST, system
        )
        rows.append(replace(row, is_recommended=bool(advised and option is advised.recommended)))
    for pinned in pins:
        row = _pinned_row(scenario, base, pinned, system)
        is_known = any((row.name, row.compliance) == (old.name, old.compliance) for old in rows)
        if not is_known or _changed_keys(scenario, pinned.assessment.scenario):
            rows.append(row)
    best = next((row for row in rows if row.is_recommended), None)
    if advised and best and (seconds := advised.equivalent_green):
        rows.append(_green_row(advised, base, best, seconds))
    return rows


def best_for_throughput(rows: Sequence[Alternative]) -> str:
    """Name the row that gains most, for a comparison in which nothing is priced."""
    unpostable = words.OBJECTIONS[Objection.NOT_POSTABLE]
    gains = {
        row.name: row.gain
        for row in rows
        if row.gain and is_gain(row.gain.estimate) and row.finding != unpostable
    }
    if not gains:
        return "Do nothing: no alternative that can be posted adds throughput."
    name = max(gains, key=lambda name: gains[name].likely)
    return f"The most throughput comes from this alternative, at {gains[name].text}: {name}."
