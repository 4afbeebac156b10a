"""What to do on a corridor and what that is worth, as tables. Money has two digits."""

from itertools import groupby

from ctasep_gui.reports.document import Callout, Cell, Number, Table
from ctasep_gui.reports.tables.options import investment_rows, saving_rows
from ctasep_gui.reports.tables.timetables import timetables_table
from scenarios.studies.advising import words as option_words
from scenarios.studies.advising.worth import Confidence, Investment
from scenarios.studies.corridor import words
from scenarios.studies.corridor.new_offsets import RETIMING_YEARS
from scenarios.studies.corridor.site_controls import CorridorControl
from scenarios.studies.corridor.study import CorridorStudy, sum_of
from units import UnitSystem
from units.display import count_text

_MAX_CONTROLS_AS_STEPS = 3
"""More controls than this are summed in the list of steps, so that it fits the first page."""


def corridor_callout(study: CorridorStudy) -> Callout:
    """Give the advice on a corridor in a sentence or two, with what must be read with it."""
    return Callout(words.headline(study), words.explanation(study))


def _steps(study: CorridorStudy, system: UnitSystem) -> list[tuple[str, Investment]]:
    """Each thing to do and its worth: the offsets, then the firm controls, then the trials."""
    steps: list[tuple[str, Investment]] = []
    if study.retiming:
        steps.append((words.retiming_step(study), study.retiming))
    paying = sorted(
        study.paying_controls,
        key=lambda control: (
            control.option.confidence is Confidence.TRIAL,
            -control.option.worth.likely,
        ),
    )
    groups = [[control] for control in paying]
    if len(paying) > _MAX_CONTROLS_AS_STEPS:
        groups = [
            list(group) for _, group in groupby(paying, lambda control: control.option.confidence)
        ]
    for group in groups:
        if worth := sum_of([control.option for control in group]):
            steps.append((words.control_step(study, group, system), worth))
    return steps


def _worth_columns(
    measures: list[Investment], currency: str
) -> tuple[list[str], list[tuple[Cell, ...]]]:
    """The headings of what a council asks for, and each measure's cells under them."""
    names, *cells = zip(*investment_rows(measures, currency), strict=True)
    return list(map(str, names)), cells


def steps_table(study: CorridorStudy, system: UnitSystem) -> Table | None:
    """Tabulate what to do, in order, with the worth of each step. None if it is to do nothing."""
    if (total := study.total) is None:
        return None
    steps = [(f"{n}. {text}", worth) for n, (text, worth) in enumerate(_steps(study, system), 1)]
    findings: list[Cell] = [option_words.finding(worth) for _, worth in steps]
    if len(steps) > 1:
        steps.append(("Together", total))
        findings.append("")
    names, cells = _worth_columns([worth for _, worth in steps], study.prices.currency)
    rows = [
        [text, finding, *figures]
        for (text, _), finding, figures in zip(steps, findings, cells, strict=True)
    ]
    note = (
        "The net benefit is a year's saving of time, fuel and CO2, less a year's cost. A step is "
        "firm if even its low case covers that cost."
    )
    return Table("What to do, in order", ["Step", "Finding", *names], rows, note, compact=True)


def _place(study: CorridorStudy, control: CorridorControl) -> str:
    return words.place_text(study.corridor, control.signal, control.direction)


def controls_table(study: CorridorStudy, system: UnitSystem) -> Table | None:
    """Tabulate each control's place, setting and worth. None if there are no controls."""
    if not study.controls:
        return None
    names, cells = _worth_columns(
        [control.option for control in study.controls], study.prices.currency
    )
    rows = [
        [
            _place(study, control),
            f"{control.option.kind.label}{' as entered' if control.is_entered else ''}: "
            + control.option.setting.text(system),
            option_words.finding(control.option),
            *figures,
        ]
        for control, figures in zip(study.controls, cells, strict=True)
    ]
    offsets = "new" if study.retiming else "present"
    note = (
        f"Each control is priced with the {offsets} offsets, and with the other controls in place. "
        + option_words.RANGE_METHOD
    )
    header = ["Approach", "Control", "Finding", *names]
    return Table("Speed controls", header, rows, note, compact=True)


def control_timetables(study: CorridorStudy, system: UnitSystem) -> list[Table]:
    """Return the timetable of each timed sign that pays."""
    tables = (
        timetables_table(
            control.option.timetables,
            control.option.setting,
            system,
            f"Sign at {_place(study, control)}",
        )
        for control in study.paying_controls
    )
    return [table for table in tables if table]


def worth_details_table(study: CorridorStudy, system: UnitSystem) -> Table | None:
    """Tabulate what the worth of the offsets and of the paying controls is made of.

    The best offsets are shown even if they are not advised. None if there is nothing to show.
    """
    columns: dict[str, Investment] = {}
    if study.planned_offsets:
        columns["Planned offsets"] = study.planned_offsets
    if study.new_offsets and (study.is_adjusted or not study.planned_offsets):
        advised = "Advised offsets" if study.planned else "New offsets"
        columns[advised if study.is_retimed else "Best offsets found, not advised"] = (
            study.new_offsets
        )
    spreads = [f"{RETIMING_YEARS} years for the offsets"] if columns else []
    if controls := sum_of([control.option for control in study.paying_controls]):
        columns["Speed controls"] = controls
        spreads.append(f"{count_text(controls.life, 'year')} for a control")
    if not columns:
        return None
    measures, money = columns.values(), f"({study.prices.currency} a year)"
    rows = saving_rows([measure.year for measure in measures], system)
    rows.append([f"Saving {money}", *(Number.of(measure.year.money, 0) for measure in measures)])
    rows.append([f"Cost {money}", *(Number(measure.cost, 0) for measure in measures)])
    note = (
        f"These are for the likely case, counting {words.hours_text(study)}. The cost is any "
        f"upkeep, plus the outlay spread with interest over {' and '.join(spreads)}. ± is the 95 % "
        "interval, which covers only random variation."
    )
    return Table("A year's savings in detail", ["", *columns], rows, note)
