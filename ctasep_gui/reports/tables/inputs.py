"""A scenario's inputs as the models took them, each with where it came from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ctasep_gui.plots.study_charts import heading
from ctasep_gui.reports.document import Cell, Number, Table
from ctasep_gui.reports.tables.assessment import quantity_cell
from scenarios import Assessment, Scenario, SignRules
from scenarios.definition.day_tables import TimingPlan, clock_text
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import ChoiceEntry, ShareEntry
from scenarios.definition.sources import Source
from scenarios.studies.advising.worth import PLANNING_COMPLIANCE
from scenarios.studies.approach.day import USUAL_LONGEST_WAIT
from scenarios.studies.approach.verdict import is_about_the_lattice
from scenarios.to_models.controls import ControlKind
from units import UnitSystem
from units.display import brief_text, quantity_text

_UNKNOWN_COMPLIANCE = (
    "Where compliance is not known, a gain in throughput is for everyone obeying, and benefits "
    f"assume {100 * PLANNING_COMPLIANCE:g} %."
)
_SOURCE_WORDS = {
    Source.ENTERED: "Entered",
    Source.IMPORTED: "Imported",
    Source.MEASURED: "Measured",
    Source.ASSUMED: "Assumed",
    Source.FOUND: "Found by search",
    Source.DEFAULT: "Default",
}
_SECTIONS = ("road", "signal", "traffic", "upstream", "vsl", "advice", "signs")
_MAX_PERIODS = 10
_LABELS = {
    "advice.kind": "Control",
    "advice.distance": "Distance from the stop line",
    "signs.min_speed": "Lowest postable speed",
    "signs.speed_step": "Step between postable speeds",
    "signs.max_length": "Farthest place for a sign",
    "upstream.offset": "Offset from the upstream green",
    "upstream.through_share": "Demand through the upstream green",
    "signal.green_varies": "Start of green varies by",
}


def _defaults(assessment: Assessment) -> dict[str, Any]:
    """Return the value that the models use for each key, should it be left blank."""
    scenario, setting = assessment.scenario, assessment.setting
    rules = SignRules.for_advice(scenario)
    if is_about_the_lattice(assessment):
        rules = SignRules.of(scenario)
    found: dict[str, Any] = {
        "road.saturation_flow": assessment.saturation_flow,
        "signal.timing": "fixed",
        "signal.green_varies": 0 * scenario.signal.cycle,
        "traffic.demand": scenario.traffic.no_demand,
        "traffic.heavy_vehicles": scenario.heavy_share,
        "traffic.electric_vehicles": 0.0,
    }
    found |= {f"signs.{name}": x for name, x in vars(rules).items()}
    if assessment.peaks:
        found["traffic.longest_wait"] = USUAL_LONGEST_WAIT
    if scenario.upstream.green is not None:
        found["upstream.through_share"] = scenario.through_share
    elif not scenario.arrival_shares:
        found["upstream.green"] = "no signal"
    if setting.kind is ControlKind.VSL:
        return found | {"vsl.speed": setting.speed, "vsl.length": setting.distance}
    equipped = setting.equipped if setting.kind is ControlKind.IN_VEHICLE else None
    return found | {"advice.distance": setting.distance, "advice.equipped": equipped}


def _named(key: str, value: Any, system: UnitSystem) -> tuple[str, Cell]:
    entry = ENTRIES[key]
    label = _LABELS.get(key, entry.label)
    if isinstance(entry, ChoiceEntry):
        return label, dict(entry.choices)[entry.write(value)]
    if isinstance(value, tuple):
        return label, f"In {len(value)} slices of the cycle"
    if isinstance(value, str):
        return heading(label, "veh/h" if key == "traffic.demand" else "s"), value
    if isinstance(entry, ShareEntry) and entry.as_percent:
        return heading(label, "%"), Number(100 * value)
    if hasattr(value, "units"):
        return heading(label, system.symbol_for(value)), Number(system.magnitude(value))
    return label, Number(value)


def _source_word(scenario: Scenario, key: str, source: Source) -> str:
    if key == "traffic.demand" and scenario.demand_is_unknown:
        return "Not given"
    if key == "traffic.compliance" and not scenario.compliance_is_known:
        return "Not known"
    is_example = key.startswith("vsl.") and source is Source.DEFAULT
    return "Example" if is_example else _SOURCE_WORDS[source]


def _notes(assessment: Assessment, system: UnitSystem) -> Iterator[str]:
    scenario, study = assessment.scenario, assessment.vehicles
    if scenario.sources.assumed:
        yield "An assumed value is a default that has not been changed or confirmed."
    if study and study.change.delay and not scenario.compliance_is_known:
        yield f"As compliance is not known, benefits assume {100 * PLANNING_COMPLIANCE:g} %."
    if study and is_about_the_lattice(assessment):
        if scenario.signs.min_speed is None and study.change.delay:
            lowest = system.text(SignRules.for_advice(scenario).min_speed)
            yield f"Controls that run all day are searched from {lowest} up."
    elif scenario.signs.min_speed is None:
        lowest = system.text(SignRules.of(scenario).min_speed)
        yield f"A search for more capacity also tries lower speeds, down to {lowest}."


def sourced_inputs_table(assessment: Assessment, system: UnitSystem) -> Table:
    """Tabulate every input that has an effect, with the source that the scenario records."""
    scenario, defaults = assessment.scenario, _defaults(assessment)
    sources = scenario.sources_by_key()
    values = scenario.values()
    if assessment.setting.kind.is_timed and not scenario.has_vsl:
        del values["traffic.restart_probability"]  # the lattice's alone
    rows: list[list[Cell]] = []
    for section in _SECTIONS:
        for key, given in values.items():
            value = defaults.get(key) if given is None else given
            if key.startswith(f"{section}.") and value is not None:
                source = _source_word(scenario, key, sources[key])
                rows.append([*_named(key, value, system), source])
        if section == "signal":
            green = Number(system.magnitude(scenario.effective_green))
            rows.append(["Effective green (s)", green, "From the timings"])
    return Table("Inputs", ["Input", "Value", "Source"], rows, " ".join(_notes(assessment, system)))


def _plan_text(plan: TimingPlan | str) -> str:
    if isinstance(plan, str):
        return plan
    parts = (
        f"{name.replace('_', ' ')} {'as measured' if name == 'arrivals' else quantity_text(value)}"
        for name, value in vars(plan).items()
        if value is not None
    )
    return ", ".join(parts)


def _day_inputs(scenario: Scenario) -> dict[str, tuple[str, str]]:
    """Return the day's demand and timing plans as text, each with its source."""
    day, found = scenario.day, {}
    if day.demand:
        flows = ((at, "no count" if flow is None else brief_text(flow)) for at, flow in day.demand)
        text = "; ".join(f"from {clock_text(at)}, {flow}" for at, flow in flows)
        if len(day.demand) > _MAX_PERIODS:
            text = f"{len(day.demand)} periods, listed in the attached scenario"
        source = scenario.sources_by_key()["day.demand"].capitalize()
        found["Demand (veh/h)"] = text, f"Counted: {day.source}" if day.source else source
    elif scenario.traffic.demand is not None:
        found["Demand (veh/h)"] = "a typical weekday, whose peak is the demand above", "Default"
    if day.plans:
        text = "; ".join(f"from {clock_text(at)}, {_plan_text(plan)}" for at, plan in day.plans)
        found["Timing plans"] = text, _SOURCE_WORDS[scenario.sources_by_key()["day.plans"]]
    elif found:
        found["Timing plans"] = "the timings above, all day", "Default"
    return found


def day_inputs_table(scenario: Scenario) -> Table | None:
    """Tabulate the day's demand and timing plans with their sources. None if there is no day."""
    rows = [[name, *cells] for name, cells in _day_inputs(scenario).items()]
    return Table("The day's inputs", ["Input", "Value", "Source"], rows) if rows else None


def _layout(scenario: Scenario, system: UnitSystem) -> dict[str, Cell]:
    size = partial(quantity_cell, system=system)
    road, signal, traffic = scenario.road, scenario.signal, scenario.traffic
    found: dict[str, Cell] = {
        heading("length", system.length): Number(system.magnitude(road.length), 0),
        heading("limit", system.speed): size(road.speed_limit),
        "Lanes": Number(road.lanes),
        "Sat. flow (veh/h)": size(road.saturation_flow) or "default",
        "Demand (veh/h)": size(traffic.demand) or traffic.no_demand,
        "Cycle (s)": size(signal.cycle),
        "Green (s)": size(scenario.effective_green),
        "Varies (s)": size(signal.green_varies) if scenario.has_fixed_cycle else "free",
    }
    if scenario.has_platoons:
        found["Upstream green (s)"] = size(scenario.upstream.green)
        found["Offset (s)"] = size(scenario.upstream.offset)
        found["Feed (%)"] = Number(100 * scenario.through_share, 0)
    return found


def _traffic(scenario: Scenario, with_day: bool) -> dict[str, Cell]:
    traffic, day = scenario.traffic, scenario.day
    found: dict[str, Cell] = {
        "Heavy vehicles (%)": Number(100 * scenario.heavy_share),
        "Electric vehicles (%)": Number(100 * (traffic.electric_vehicles or 0)),
        "Compliance (%)": (
            Number(100 * traffic.compliance) if scenario.compliance_is_known else "not known"
        ),
    }
    if with_day and day.demand:
        source = scenario.sources_by_key()["day.demand"].value
        found["Day"] = f"counted: {day.source}" if day.source else source
    elif with_day and traffic.demand is not None:
        found["Day"] = "a typical weekday"
    return found


def _by_approach(title: str, names: Sequence[str], cells: Sequence[dict[str, Cell]]) -> Table:
    header = list(dict.fromkeys(name for own in cells for name in own))
    rows = [[name, *map(own.get, header)] for name, own in zip(names, cells, strict=True)]
    return Table(title, ["Approach", *header], rows, compact=True)


def network_inputs_tables(
    scenarios: Sequence[Scenario], system: UnitSystem, with_day: bool = False
) -> list[Table]:
    """Tabulate the inputs of many approaches.

    Their traffic gets a single row if it is alike in all.
    """
    if not scenarios:
        return []
    names = [each.name for each in scenarios]
    traffic = [_traffic(each, with_day) for each in scenarios]
    note = (
        "The saturation flow is per lane. Green is the effective green, whose start varies by so "
        "much; a free signal has no fixed cycle. For the upstream signal, the table gives its "
        "green, the offset from it, and the share of the demand that comes through it. Without "
        "one, arrivals are random."
    )
    layout = _by_approach("Roads and signals", names, [_layout(each, system) for each in scenarios])
    if all(each == traffic[0] for each in traffic):
        names, traffic = ["All"], traffic[:1]
    traffic_table = _by_approach("Traffic", names, traffic)
    if not all(each.compliance_is_known for each in scenarios):
        traffic_table = replace(traffic_table, note=_UNKNOWN_COMPLIANCE)
    return [replace(layout, note=note), traffic_table]
