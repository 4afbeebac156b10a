"""The throughput that a control gains, the queue that follows, and the cross-checks."""

from ctasep_gui.reports.document import Cell, Number, Table
from ctasep_gui.reports.tables.assessment import gain_cell, measures_table
from ctasep_gui.reports.tables.timetables import timetable_table
from ctasep_gui.reports.tables.vehicles import fuel_models_table, vehicles_table
from scenarios import Assessment, SecondOpinion
from scenarios.definition.day_tables import clock_text
from scenarios.studies.approach import verdict
from scenarios.studies.approach.gain import FlowChange
from scenarios.studies.approach.measured import beside_the_street
from scenarios.studies.approach.peak_words import CREEPING_REACH, clearing_text, queue_length
from scenarios.studies.capacity.robust_gain import SMALLEST_EFFECT, is_meter
from scenarios.to_models.controls import ControlKind
from units import UnitSystem
from units.display import brief_text, count_text, quantity_text


def flow_cells(flow: FlowChange) -> list[Cell]:
    """Return the flow without control and with it, in veh/h. The gain carries the interval."""
    return [Number(flow.before, 0), Number(flow.after.value, 0)]


def throughput_table(assessment: Assessment) -> Table | None:
    """Tabulate the headline's pair, and the capacity if the demand limits that pair."""
    scenario, name = assessment.scenario, verdict.flow_name(assessment)
    flow, capacity = assessment.throughput, assessment.capacity
    gain, capacity_gain = assessment.throughput_gain, assessment.gain_range
    if not (flow and capacity and gain and capacity_gain):
        return None
    flows = {name: (flow, gain)}
    if flow.text != capacity.text or gain.text != capacity_gain.text:
        flows["capacity"] = capacity, capacity_gain
    rows = [
        [
            f"{label.capitalize()} (veh/h)",
            *flow_cells(pair),
            Number(change.likely, 1, signed=True),
            change.range_text or None,
        ]
        for label, (pair, change) in flows.items()
    ]
    green, cycle = (
        quantity_text(time.to("s")) for time in (scenario.effective_green, scenario.signal.cycle)
    )
    note = (
        f"The capacity without control is {count_text(scenario.road.lanes, 'lane')} × "
        f"{quantity_text(assessment.saturation_flow.to('veh/h'))} × {green} of effective green ÷ "
        f"{cycle}."
    )
    header = ["Measure", "Without control", "With control", "Gain (%)", "Its range"]
    return Table(f"Throughput {assessment.condition}".strip(), header, rows, note)


def peaks_table(assessment: Assessment, system: UnitSystem) -> Table | None:
    """Tabulate each peak's queue without and with control. None if there is no peak."""
    if assessment.day is None or not assessment.peaks:
        return None
    rows: list[list[Cell]] = [
        [
            clock_text(peak.starts_at),
            name,
            Number(side.longest_queue, 0),
            Number(queue_length(peak, side, system), 0),
            Number(side.longest_wait / 60, 1),
            clearing_text(side),
            Number(side.queue_delay, 1),
            Number(side.diverted, 0),
        ]
        for peak in assessment.peaks
        for name, side in (("Without", peak.without_control), ("With", peak.with_control))
    ]
    header = ["Peak from", "Control", "Longest queue (veh)", f"Longest queue ({system.length})"]
    header += ["Longest wait (min)", "Clears at", "Queue delay (veh·h)", "Diverted (veh)"]
    note = (
        "The queue is what is left after a green, in all lanes: the arrivals so far, less the "
        "departures at capacity. Its length is for vehicles that stand; as it creeps, it reaches "
        f"about {CREEPING_REACH} times as far. Whoever would wait over "
        f"{brief_text(assessment.day.signal.longest_wait / 60)} min without control is counted as "
        "diverted, at the cost of that wait."
    )
    return Table(
        f"The peak's queue {assessment.condition}".strip(), header, rows, note, compact=True
    )


def cross_checks_table(
    assessment: Assessment, system: UnitSystem, opinion: SecondOpinion | None = None
) -> Table | None:
    """Tabulate a VSL's gain as other methods find it, under the one that is reported."""
    robust, study = assessment.robust_gain, assessment.vehicles
    if (
        robust is None
        or assessment.setting.kind is not ControlKind.VSL
        or is_meter(assessment.scenario)
    ):
        return None
    gains = {
        "Lattice, averaged over three greens (the reported gain)": robust.percent,
        "Lattice, at exactly the entered green": assessment.exact_capacity_gain,
    }
    if robust.best.value - robust.worst.value >= SMALLEST_EFFECT:
        gains["Lattice, at the worst of the three greens"] = robust.worst
        gains["Lattice, at the best of the three greens"] = robust.best
    if study:
        gains["Vehicle model, whose drivers brake and accelerate"] = study.change.capacity.estimate
    for result in opinion.drivers if opinion else ():
        gains[f"SUMO: {result.driver.label}"] = result.change.capacity.estimate
    note = (
        "The lattice is the simple model behind the reported gain. The three greens are the "
        f"entered one and greens {system.text(assessment.conversion.scale.step)} shorter and "
        "longer. Their average is reported, since no real queue keeps time so exactly. Its range "
        "runs from zero, or the lower of the two models, to the higher of them."
    )
    rows: list[list[Cell]] = [[name, gain_cell(gain)] for name, gain in gains.items()]
    return Table(
        "Cross-checks of the gain", ["Method", "Gain in capacity (%)"], rows, note, {(0, 1)}
    )


def measured_table(assessment: Assessment) -> Table | None:
    """Set the model beside what a log measured, or return None if nothing was."""
    scenario = assessment.scenario
    rows: list[list[Cell]] = [
        [
            f"{pair.name} ({pair.unit})",
            *(
                None if value is None else Number(value, int(pair.unit == "s"))
                for value in (pair.measured, pair.simulated)
            ),
        ]
        for pair in beside_the_street(scenario, assessment.vehicles).values()
    ]
    note = f"Measured in {scenario.measured.source or 'a log'}. Nothing is fitted to the delay."
    header = ["Without control", "Measured", "Simulated"]
    return Table("The model beside the street", header, rows, note) if rows else None


def result_tables(
    assessment: Assessment, system: UnitSystem, opinion: SecondOpinion | None = None
) -> list[Table]:
    """Return the tables of an assessment for the terminal and the window, the answer first."""
    study, compliance = assessment.vehicles, assessment.scenario.traffic.compliance
    tables = [throughput_table(assessment), peaks_table(assessment, system)]
    if study:
        driven = [vehicles_table(study, compliance, system), timetable_table(study, system)]
        tables = driven + tables if verdict.is_about_vehicles(assessment) else tables + driven
    tables += [measured_table(assessment), cross_checks_table(assessment, system, opinion)]
    if study:
        tables.append(fuel_models_table(study, system))
    elif assessment.setting.kind is ControlKind.VSL:
        tables.append(measures_table(assessment, system))
    return [table for table in tables if table]
