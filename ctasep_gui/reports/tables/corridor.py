"""How a corridor performs under each plan, and its timing sheet, as tables.

The window, the terminal and the reports all show these. The 95 % intervals are in the JSON.
"""

from collections.abc import Sequence

from core import Estimate
from ctasep_gui.plots.corridor_charts import heading
from ctasep_gui.reports.document import Cell, Number, Table
from ctasep_gui.reports.tables.corridor_inputs import offset_cells, offset_conditions
from scenarios.definition.corridor import Corridor, Direction
from scenarios.studies.corridor import words
from scenarios.studies.corridor.figures import ApproachFigures, PlanFigures
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.corridor.sumo_check import (
    PLANNED,
    RETIMED,
    WITH_CONTROLS,
    agreement_text,
    corridor_checks,
    plans_of,
)
from scenarios.sumo.opinion import CorridorOpinion
from scenarios.to_models.street import corridor_street
from units import UnitSystem, quantity
from units.display import quantity_text
from units.registry import in_unit

_STEPS = {
    RETIMED: "change by retiming",
    PLANNED: "change by the plan",
    WITH_CONTROLS: "change by the controls",
}
_ROWS = (  # our field, SUMO's field, name, unit, decimals
    ("delay", "delay_veh_h", "Delay", " (vehicle-hours)", 1),
    ("stops", "stops", "Stops", "", 0),
    ("co2", "co2_kg", "CO2", " (kg)", 0),
)


def named_plans(study: CorridorStudy) -> dict[str, PlanFigures]:
    """Return today's plan and each step that is proposed, by the names that head their columns."""
    return {plan_title(name): plan for name, plan in plans_of(study).items()}


def plan_title(name: str) -> str:
    """A plan's name as it heads a column or a chart, such as `With controls`."""
    return name.replace("_", " ").capitalize()


def _plans_header(study: CorridorStudy) -> list[str]:
    now, *later = named_plans(study)
    return ["", now, *(text for name in later for text in (name, f"{name}, change (%)"))]


def _compared(name: str, figures: Sequence[Estimate], decimals: int) -> list[Cell]:
    """A row with today's figure, and then each later plan's with its change from today's."""
    now, *later = figures
    row: list[Cell] = [name, Number(now.value, decimals)]
    for figure in later:
        row += [Number(figure.value, decimals), Number(words.percent_change(now, figure), 0, True)]
    return row


def plans_table(study: CorridorStudy, system: UnitSystem) -> Table:
    """Tabulate an hour's stops, delay, fuel and CO2 of the whole street under each plan."""
    plans = named_plans(study).values()
    fuel = [plan.fuel.scaled(system.per_litre) for plan in plans]
    rows = [
        _compared("Stops", [plan.stops for plan in plans], 0),
        _compared("Delay (vehicle-hours)", [plan.delay for plan in plans], 1),
        _compared(f"Fuel ({system.volume})", fuel, 0 if fuel[0].value >= 100 else 1),
        _compared("CO2 (kg)", [plan.co2 for plan in plans], 0),
    ]
    note = "These are for an hour at the entered demand."
    if len(plans) > 1:
        note += " Each change is from now."
    if study.with_controls and study.retiming:
        note += " The controls stand on the retimed street."
    return Table("The whole street in an hour", _plans_header(study), rows, note)


def directions_table(study: CorridorStudy, system: UnitSystem) -> Table:
    """Tabulate each direction's stops, travel time and band under each plan."""
    corridor, rows = study.corridor, []
    for direction in corridor.travel_directions:
        name = heading(corridor, direction)
        ways = [plan.direction(direction) for plan in named_plans(study).values()]
        bands = [cell for way in ways[1:] for cell in (Number(way.band, 0), None)]
        rows += [
            _compared(f"{name} stops", [way.stops_per_trip for way in ways], 1),
            _compared(f"{name} travel time (s)", [way.travel_time for way in ways], 0),
            [f"{name} band (s)", Number(ways[0].band, 0), *bands],
        ]
    note = (
        f"A trip passes all {len(corridor.signals)} signals, over "
        f"{system.text(corridor.signals[-1].at - corridor.signals[0].at)}. The band is the part of "
        "each cycle in which a driver who keeps to the running speed, or else the limit, can"
        " meet every green."
    )
    return Table("A trip from end to end", _plans_header(study), rows, note)


def _green_starts(corridor: Corridor, direction: Direction) -> list[Cell]:
    """When each signal's green starts on the common clock, in the order of the signals."""
    links = sorted(corridor_street(corridor, direction), key=lambda link: link.signal.index)
    return [
        None
        if link.signal.always_green
        else Number(round(link.signal.green_start) % link.signal.cycle, 0)
        for link in links
    ]


def timing_sheet(study: CorridorStudy, system: UnitSystem) -> Table:
    """Tabulate each signal's old and new offset, as its controller takes them."""
    old, new = study.corridor, study.proposed.corridor
    cycles = [in_unit(old.cycle, "s") / signal.repeats for signal in old.signals]
    columns: dict[str, Sequence[Cell]] = {"Signal": [signal.name for signal in old.signals]}
    if any(signal.id not in (None, signal.name) for signal in old.signals):
        columns["ID"] = [signal.id for signal in old.signals]
    columns["Cycle (s)"] = offset_cells(cycles)
    columns["Old offset (s)" if study.retiming else "Offset (s)"] = offset_cells(old.offsets)
    marked = {(row, len(columns)) for row in words.moved_signals(study)}
    if study.retiming:
        columns["New offset (s)"] = offset_cells(new.offsets)
        shifts = [
            (after - before + cycle / 2) % cycle - cycle / 2
            for before, after, cycle in zip(old.offsets, new.offsets, cycles, strict=True)
        ]
        columns["Shift (s)"] = offset_cells(shifts, signed=True)
    if study.is_adjusted and study.is_retimed:
        columns["Advised offset (s)"] = offset_cells(study.retimed.corridor.offsets)
    if any(references := [signal.offset_reference for signal in old.signals]):
        columns["Offset refers to"] = references
    for direction in old.travel_directions:
        columns[f"{heading(old, direction)} green starts (s)"] = _green_starts(new, direction)
    if any(conditions := [offset_conditions(signal) for signal in old.signals]):
        columns["Conditions"] = conditions
    note = (
        f"Key in each new offset in place of the old one. The {quantity_text(old.cycle)} cycle, "
        "the splits, the phase order and each offset's reference point stay as they are. As a "
        "check, the greens then start at the given seconds of the common clock."
        if study.retiming
        else "No offset is to change. The greens start at the given seconds of the common clock."
    )
    if study.retiming and any(signal.repeats > 1 for signal in old.signals):
        note += " Where a signal has a shorter cycle, offsets that differ by that cycle are alike."
    approaches = (link for way in old.travel_directions for link in corridor_street(old, way))
    if any(link.signal.green_varies for link in approaches):
        note += " For a green whose start varies, that is the mean."
    rows = list(zip(*columns.values(), strict=True))
    return Table("Timing sheet", list(columns), rows, note, marked, compact=True)


def _approach_cells(figures: ApproachFigures, system: UnitSystem) -> list[Cell]:
    """The share that stops, the delay and the queue."""
    if figures.stopped_share is None or figures.delay is None or figures.queue_95 is None:
        return [None] * 3
    queue = system.magnitude(quantity(figures.queue_95, "m"))
    return [
        Number(100 * figures.stopped_share.value, 0),
        Number(figures.delay.value, 1),
        Number(queue, 0, is_rough=True),
    ]


def approach_results_table(study: CorridorStudy, direction: Direction, system: UnitSystem) -> Table:
    """Tabulate one direction's stops, delay and queue at each signal under each plan."""
    corridor, plans = study.corridor, named_plans(study)
    measures = ("Stopped", "%"), ("Delay", "s"), ("Queue", system.length)
    header = ["Signal", "v/c"]
    header += [f"{what} {plan.lower()} ({unit})" for what, unit in measures for plan in plans]
    rows: list[list[Cell]] = []
    marked = set()
    for under_plans in zip(*(plan.approaches for plan in plans.values()), strict=True):
        now = under_plans[0]
        if now.direction != direction:
            continue
        queues = enumerate(under_plans, len(header) - len(plans))
        marked |= {(len(rows), column) for column, line in queues if line.spills_back}
        marked |= {(len(rows), 1)} if now.v_c > 1 else set()
        by_plan = [_approach_cells(figures, system) for figures in under_plans]
        cells = (plan[measure] for measure in range(len(measures)) for plan in by_plan)
        rows.append([corridor.signals[now.signal].name, Number(now.v_c, 2), *cells])
    note = "The delay is a vehicle's mean, and the queue is exceeded in one cycle of 20."
    if marked:
        note += " A marked v/c is over capacity, and a marked queue reaches the signal before."
    if any(None in row for row in rows):
        note += " No figures are given where an overload's queue outgrows what is simulated."
    title = f"At each signal, {corridor.direction_name(direction)}"
    return Table(title, header, rows, note, marked, compact=True)


def approach_results_tables(study: CorridorStudy, system: UnitSystem) -> list[Table]:
    """Return `approach_results_table` for each direction in which the street is driven."""
    return [approach_results_table(study, way, system) for way in study.corridor.travel_directions]


def corridor_sumo_table(study: CorridorStudy, opinion: CorridorOpinion) -> Table:
    """Tabulate an hour under each plan, and each change that the two models are compared on.

    The note begins with whether SUMO agrees.
    """
    plans, checks = plans_of(study), corridor_checks(study, opinion)
    rows: list[list[Cell]] = []
    for field, sumo_field, name, unit, decimals in _ROWS:
        # The two models add up CO2 over different lengths of road, so only its changes compare.
        for plan, figures in plans.items() if field != "co2" else ():
            theirs = (getattr(driver.hours[plan], sumo_field) for driver in opinion.drivers)
            cells = [
                Number.of(estimate, decimals) for estimate in (getattr(figures, field), *theirs)
            ]
            rows.append([f"{name}, {plan_title(plan).lower()}{unit}", *cells])
        for plan, plan_checks in checks.items():
            for check in (check for check in plan_checks if check.measure.field == field):
                cells = [
                    Number.of(estimate, 1, signed=True) for estimate in (check.ours, *check.theirs)
                ]
                rows.append([f"{name}, {_STEPS[plan]} ({check.measure.unit})", *cells])
    header = ["In an hour", "Vehicle model"]
    header += [f"SUMO: {driver.fit.driver.label}" for driver in opinion.drivers]
    runs = f"SUMO ran each plan {opinion.runs} times."
    note = " ".join([agreement_text(study, opinion), runs, *opinion.assumptions])
    return Table("Second opinion from SUMO", header, rows, note)
