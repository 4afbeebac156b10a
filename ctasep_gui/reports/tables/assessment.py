"""An assessment as tables. The window, the terminal and the reports all show these cells."""

from core import Estimate
from ctasep_gui.plots.study_charts import heading
from ctasep_gui.reports.document import Cell, Number, Table
from ctasep_gui.reports.tables.vehicles import level_cell
from scenarios import Assessment, Conversion, Scenario, Verdict
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import QuantityEntry
from scenarios.studies.approach.verdict import is_about_vehicles
from scenarios.studies.capacity.outcome import Outcome
from scenarios.studies.capacity.robust_gain import is_gain, is_loss
from scenarios.to_models.controls import ControlKind
from units import Measured, Quantity, UnitSystem

VERDICT_WORDS = {
    Verdict.GAIN: "Gain",
    Verdict.LOSS: "Loss",
    Verdict.NO_CLEAR_EFFECT: "No clear effect",
    Verdict.UNDER_CAPACITY: "Under capacity",
}
INTERVAL_NOTE = "± is the 95 % interval, which covers chance alone."

_MEASURES = {  # field of Outcome: name, decimals, and whether a full road bounds it
    "capacity": ("capacity", 0, False),
    "delay": ("delay", 1, True),
    "travel_time": ("travel time", 1, True),
    "stopped_share": ("vehicles that stop", 1, False),
    "queue_mean": ("queue, mean", 0, True),
    "queue_95": ("queue, 95th percentile", 0, True),
}


def _lattice_unit(field: str, system: UnitSystem) -> str:
    if field.startswith("queue"):
        return system.length
    return {"delay": "s", "travel_time": "s", "stopped_share": "%"}.get(field, "veh/h")


def measure_cell(outcome: Outcome, field: str, system: UnitSystem) -> Number | None:
    """Return one of the lattice's measures, marked as a lower bound if the queue fills the road."""
    _, decimals, bounded = _MEASURES[field]
    figure: Measured | None = getattr(outcome, field)
    if figure is None:
        return None
    estimate = figure.to(_lattice_unit(field, system))
    return Number.of(estimate, decimals, is_lower_bound=bounded and outcome.overflows)


def gain_cell(percent: Estimate | None) -> Number | None:
    """Return a gain in percent, with its sign and two decimals."""
    return None if percent is None else Number.of(percent, 2, signed=True)


def v_c_cell(scenario: Scenario, v_c: float | None) -> Cell:
    """Return the ratio of demand to capacity, or the word that stands for a missing demand."""
    if scenario.traffic.demand is None:
        return scenario.traffic.no_demand
    return None if v_c is None else Number(v_c, 2)


def verdict_word(assessment: Assessment) -> str:
    """Give the verdict in a word or two. A timed control's comes from the vehicle model."""
    if assessment.scenario.demand_is_unknown:
        return "Demand unknown"
    if assessment.setting.kind is ControlKind.VSL:
        return VERDICT_WORDS[assessment.verdict]
    if (gain := assessment.capacity_gain) is None:
        return "Not simulated"
    if is_about_vehicles(assessment):
        return VERDICT_WORDS[Verdict.UNDER_CAPACITY]
    unclear = Verdict.LOSS if is_loss(gain) else Verdict.NO_CLEAR_EFFECT
    return VERDICT_WORDS[Verdict.GAIN if is_gain(gain) else unclear]


def quantity_cell(value: Quantity | None, system: UnitSystem) -> Number | None:
    """Return a quantity's size in the unit in which `system` shows it."""
    return None if value is None else Number(system.magnitude(value))


def measures_table(assessment: Assessment, system: UnitSystem) -> Table:
    """Tabulate the lattice's own delay, stops and queues, without and with the VSL."""
    pair = assessment.without_vsl, assessment.with_vsl
    rows: list[list[Cell]] = [
        [
            heading(name, _lattice_unit(field, system)),
            *(measure_cell(outcome, field, system) for outcome in pair),
        ]
        for field, (name, _, _) in _MEASURES.items()
        if field != "capacity"
    ]
    note = (
        f"These are rough, as the lattice's vehicles neither brake nor accelerate. {INTERVAL_NOTE}"
    )
    if assessment.overflows:
        note += (
            " ≥ marks a lower bound: the queue fills the road, so the figure depends on its length."
            " Two bounds say nothing about which is larger."
        )
    return Table(
        "Delay and queues on the lattice", ["Measure", "Without VSL", "With VSL"], rows, note
    )


def inputs_table(conversion: Conversion, system: UnitSystem) -> Table:
    """Tabulate each input as given and as the lattice has it.

    The green has a row beside the effective green if the two differ.
    """
    scenario, converted = conversion.scenario, conversion.rows()
    values, lattice = scenario.values(), conversion.parameters
    compliance, restart = Number(100 * lattice.compliance), Number(lattice.restart_open)
    plain: dict[str, list[Cell]] = {
        "road.lanes": [
            "Lanes",
            Number(scenario.road.lanes),
            "each alone",
            Number(scenario.road.lanes),
        ],
        "traffic.compliance": [
            "Compliance (%)",
            compliance,
            f"r = {lattice.compliance:.3g}",
            compliance,
        ],
        "traffic.restart_probability": [
            ENTRIES["traffic.restart_probability"].label,
            restart,
            f"s = {restart}",
            restart,
        ],
    }
    absent = {"traffic.demand": scenario.traffic.no_demand, "road.saturation_flow": "not given"}
    absent |= dict.fromkeys(("vsl.speed", "vsl.length"), "automatic")
    rows: list[list[Cell]] = []
    for key, entry in ENTRIES.items():
        if key in plain:
            rows.append(plain[key])
        elif row := converted.get(key):
            name = heading(row.label, system.symbol_for(row.simulated))
            entered = quantity_cell(row.entered, system) or absent.get(key, "auto")
            rows.append([name, entered, row.on_lattice, quantity_cell(row.simulated, system)])
        is_time = key.startswith("signal.") and isinstance(entry, QuantityEntry)
        if is_time and key != "signal.cycle" and values[key] is not None:
            is_whole_green = key == "signal.green" and values[key] == scenario.effective_green
            if not is_whole_green:
                rows.append(
                    [heading(entry.label, "s"), quantity_cell(values[key], system), None, None]
                )
    return Table("Inputs", ["Input", "In the scenario", "On the lattice", "Simulated"], rows)


def _manual_note(assessment: Assessment) -> str:
    scenario = assessment.scenario
    if scenario.traffic.demand is None:
        cause = "An unknown" if scenario.demand_is_unknown else "A saturated"
        return f"{cause} demand has no volume, so there is no v/c, delay or level of service."
    if (scenario.has_platoons or scenario.arrival_shares) and (assessment.v_c or 0) <= 1:
        return (
            "The HCM's delay is for random arrivals. The simulated traffic comes in platoons, "
            "so its delay is less where they meet the green, and more where they meet the red."
        )
    return "The HCM's delay is for a quarter of an hour of random arrivals, from no queue."


def hcm_table(assessment: Assessment) -> Table:
    """Tabulate the Highway Capacity Manual's figures for the street without control."""
    hcm, study = assessment.calibrated_hcm, assessment.vehicles
    rows: list[list[Cell]] = [["Capacity c (veh/h)", Number(hcm.capacity.magnitude, 0)]]
    if delay := hcm.delay:
        rows += [
            ["Volume to capacity X", Number(delay.v_c, 2)],
            ["Uniform delay d1 (s)", Number(delay.uniform.magnitude, 1)],
            ["Incremental delay d2 (s)", Number(delay.incremental.magnitude, 1)],
            ["Control delay d1 + d2 (s)", Number(delay.total.magnitude, 1)],
            ["Level of service", delay.level_of_service],
        ]
    if study and study.is_under_capacity:
        simulated = level_cell(study.without_control, "delay", UnitSystem.METRIC)
        rows.append(["Delay by the vehicle model, to compare (s)", simulated])
    title = "Highway Capacity Manual (HCM), without control"
    return Table(title, ["Figure", "Value"], rows, _manual_note(assessment))
