"""SUMO's second opinion on a corridor as a table, with a column for each model."""

from ctasep_gui.reports.document import Cell, Number, Table
from ctasep_gui.reports.tables.corridor import plan_title
from scenarios import CorridorStudy
from scenarios.studies.corridor.sumo_check import (
    PLANNED,
    RETIMED,
    WITH_CONTROLS,
    agreement_text,
    corridor_checks,
    plans_of,
)
from scenarios.sumo.opinion import CorridorOpinion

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
