"""A scenario's inputs as the models took them, each with where it came from."""

from collections.abc import Sequence
from typing import Any

from ctasep_gui.plots.study_charts import heading
from ctasep_gui.reports.document import Cell, Number, Table
from scenarios import Assessment, Scenario, SignRules
from scenarios.controls import Kind
from scenarios.day_tables import Plan, clock_text
from scenarios.entries import ENTRIES
from scenarios.entry_kinds import ChoiceEntry, ShareEntry
from units import UnitSystem
from units.display import brief_text, quantity_text

_IMPORTED = "Imported from "
"""How an importer begins a scenario's notes."""
_IMPORTED_SECTIONS = ("road", "signal", "upstream", "traffic.demand", "traffic.heavy_vehicles")
_SECTIONS = ("road", "signal", "traffic", "upstream", "vsl", "advice", "signs")
_UNLESS_GIVEN = {"traffic.compliance": 1.0, "traffic.restart_probability": 0.0}
"""Every saved file spells these out, whether or not anyone chose them."""
_LABELS = {
    "advice.kind": "Timed control",
    "advice.distance": "Its distance from the line",
    "advice.equipped": "Equipped vehicles",
    "signs.min_speed": "Lowest postable speed",
    "signs.speed_step": "Step between postable speeds",
    "signs.max_length": "Farthest place for a sign",
    "upstream.offset": "Offset from the upstream green",
    "upstream.through_share": "Demand through the upstream green",
    "signal.green_varies": "Start of green varies by",
}


def _defaults(assessment: Assessment) -> dict[str, Any]:
    """What stands for each blank value that has any effect."""
    scenario, setting, study = assessment.scenario, assessment.setting, assessment.vehicles
    found: dict[str, Any] = {
        "road.saturation_flow": (study or assessment.conversion).saturation_flow,
        "signal.timing": "fixed",
        "signal.green_varies": 0 * scenario.signal.cycle,
        "traffic.demand": scenario.traffic.no_demand,
        "traffic.heavy_vehicles": scenario.heavy_share,
        "traffic.electric_vehicles": 0.0,
    }
    found |= {f"signs.{name}": x for name, x in vars(SignRules.for_advice(scenario)).items()}
    if scenario.upstream.green is None:
        found["upstream.green"] = "no signal"
    else:
        found["upstream.through_share"] = scenario.through_share
    if setting.kind is Kind.VSL:
        return found | {"vsl.speed": setting.speed, "vsl.length": setting.distance}
    equipped = setting.equipped if setting.kind is Kind.IN_VEHICLE else None
    return found | {"advice.distance": setting.distance, "advice.equipped": equipped}


def _named(key: str, value: Any, system: UnitSystem) -> tuple[str, Cell]:
    entry = ENTRIES[key]
    label = _LABELS.get(key, entry.label)
    if isinstance(entry, ChoiceEntry):
        return label, dict(entry.choices)[value]
    if isinstance(value, str):
        return heading(label, "veh/h" if key == "traffic.demand" else "s"), value
    if isinstance(entry, ShareEntry) and entry.as_percent:
        return heading(label, "%"), Number(100 * value)
    if hasattr(value, "units"):
        return heading(label, system.symbol_for(value)), Number(system.magnitude(value))
    return label, Number(value)


def _source(scenario: Scenario, key: str, given: Any) -> str:
    if key == "traffic.demand" and given is None:
        return "Not given" if scenario.demand_is_unknown else "Assumed"
    if given is None or (key in _UNLESS_GIVEN and given == _UNLESS_GIVEN[key]):
        return "Default"
    is_imported = scenario.notes.startswith(_IMPORTED) and key.startswith(_IMPORTED_SECTIONS)
    return "Imported" if is_imported else "Entered"


def sourced_inputs_table(
    assessment: Assessment, system: UnitSystem, control_was_found: bool = False
) -> Table:
    """`control_was_found`: its setting is one that the search for the best gives."""
    scenario, defaults = assessment.scenario, _defaults(assessment)
    values = scenario.values()
    if assessment.setting.kind.is_timed and not scenario.has_vsl:
        del values["traffic.restart_probability"]  # the lattice's alone
    searched = assessment.setting.entries().keys() - {"advice.equipped"}
    rows: list[list[Cell]] = []
    for section in _SECTIONS:
        for key, given in values.items():
            value = defaults.get(key) if given is None else given
            if key.startswith(f"{section}.") and value is not None:
                source = _source(scenario, key, given)
                source = "Best postable" if control_was_found and key in searched else source
                rows.append([*_named(key, value, system), source])
        if section == "signal":
            green = Number(system.magnitude(scenario.effective_green))
            rows.append(["Effective green (s)", green, "From the timings"])
    note = ""
    if scenario.notes.startswith(_IMPORTED):
        note = "Imported values are those of the file named in the notes, unless edited since."
    return Table("Inputs", ["Input", "Value", "Source"], rows, note)


def _plan_text(plan: Plan | str) -> str:
    if isinstance(plan, str):
        return plan
    given = {name: value for name, value in vars(plan).items() if value is not None}
    return ", ".join(f"{name.replace('_', ' ')} {quantity_text(x)}" for name, x in given.items())


def day_inputs(scenario: Scenario) -> dict[str, tuple[str, str]]:
    """The demand and the plans as text, each with its source."""
    day, found = scenario.day, {}
    if day.demand:
        flows = ((at, "no count" if flow is None else brief_text(flow)) for at, flow in day.demand)
        text = "; ".join(f"from {clock_text(at)}, {flow}" for at, flow in flows)
        found["Demand (veh/h)"] = text, f"Counted: {day.source}" if day.source else "Entered"
    elif scenario.traffic.demand is not None:
        found["Demand (veh/h)"] = "a typical weekday, whose peak is the demand above", "Default"
    if day.plans:
        text = "; ".join(f"from {clock_text(at)}, {_plan_text(plan)}" for at, plan in day.plans)
        found["Timing plans"] = text, "Entered"
    elif found:
        found["Timing plans"] = "the timings above, all day", "Default"
    return found


def day_inputs_table(scenario: Scenario) -> Table | None:
    rows = [[name, *cells] for name, cells in day_inputs(scenario).items()]
    return Table("The day's inputs", ["Input", "Value", "Source"], rows) if rows else None


def network_inputs_table(scenarios: Sequence[Scenario], system: UnitSystem) -> Table:
    """A row for each approach. A column that is the same for all goes into the note."""

    def size(value: Any) -> Number | None:
        return None if value is None else Number(system.magnitude(value))

    def cells(each: Scenario) -> dict[str, Cell]:
        road, traffic, platoons = each.road, each.traffic, each.has_platoons
        day = "typical" if each.day.demand is None else "counted" if each.day.source else "entered"
        return {
            heading("length", system.length): Number(system.magnitude(road.length), 0),
            heading("limit", system.speed): size(road.speed_limit),
            "Lanes": Number(road.lanes),
            "Lane's flow (veh/h)": size(road.saturation_flow) or "default",
            "Demand (veh/h)": size(traffic.demand) or traffic.no_demand,
            "Cycle (s)": size(each.signal.cycle),
            "Green (s)": size(each.effective_green),
            "Varies (s)": size(each.signal.green_varies) if each.has_fixed_cycle else "no cycle",
            "Feed green (s)": size(each.upstream.green) if platoons else None,
            "Offset (s)": size(each.upstream.offset) if platoons else None,
            "Feed (%)": Number(100 * each.through_share, 0) if platoons else None,
        } | {
            "Heavy (%)": Number(100 * each.heavy_share),
            "Electric (%)": Number(100 * (traffic.electric_vehicles or 0)),
            "Compliance (%)": Number(100 * traffic.compliance),
            "Day": day if each.day.demand or traffic.demand is not None else "none",
        }

    table = list(map(cells, scenarios))
    names = list(table[0]) if table else []
    alike = [n for n in names[-4:] if all(str(row[n]) == str(table[0][n]) for row in table)]
    names = [n for n in names if n not in alike and any(row[n] is not None for row in table)]
    rows = [[each.name, *map(row.get, names)] for each, row in zip(scenarios, table, strict=True)]
    note = (
        "A lane's flow is its saturation flow, and green is the effective green, whose start may "
        "vary. The feed is the signal upstream: its green, the offset from it, and the share of "
        "the demand that comes through it. Without one, arrivals are random."
    )
    if alike:
        note += f" At every approach: {'; '.join(f'{n} {table[0][n]}' for n in alike)}."
    return Table("Inputs", ["Approach", *names], rows, note, compact=True)
