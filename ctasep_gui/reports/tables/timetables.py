"""What a timed sign or a pre-signal shows, as tables from which it can be programmed."""

from collections.abc import Sequence

from core.vehicles.timing import Showing
from ctasep_gui.plots.study_charts import heading
from ctasep_gui.reports.document import Cell, Number, Table
from scenarios.definition.day_tables import clock_text
from scenarios.studies.advising.worth import Timetable
from scenarios.studies.approach.presignal_words import rolling_start_text
from scenarios.studies.approach.vehicles import VehicleStudy
from scenarios.to_models.controls import ControlSetting
from units import UnitSystem, quantity


def _showing_cells(showing: Showing, system: UnitSystem) -> list[Cell]:
    speed = round(system.magnitude(quantity(showing.speed or 0, "m/s")), 9)
    return [Number(showing.start), Number(showing.end), Number(speed) if speed else "blank"]


def _showing_headings(system: UnitSystem) -> list[str]:
    return ["From (s)", "To (s)", heading("shows", system.speed)]


def _how_to_read(setting: ControlSetting, system: UnitSystem) -> str:
    return (
        f"Seconds count from the start of green. The sign stands {system.text(setting.distance)} "
        "before the line, and drivers hold its speed until the green."
    )


def _times_text(timetable: Timetable) -> str:
    spans = (f"{clock_text(start)}–{clock_text(end)}" for start, end in timetable.times)
    return ", ".join(spans) or "While this plan runs"


def presignal_table(study: VehicleStudy, system: UnitSystem) -> Table | None:
    """Tabulate a pre-signal's timing, from the main signal's changes. None for another control."""
    setting, start = study.setting, study.rolling_start
    if start is None or setting.lead is None or setting.early_end is None:
        return None
    times = setting.lead, setting.early_end, setting.early_end
    row: list[Cell] = ["Seconds before the main signal", *(Number(time, 1) for time in times)]
    note = (
        f"Its stop line is {system.text(setting.distance)} before the main one, across all lanes. "
        f"These times hold under every timing plan. {rolling_start_text(start, system)}"
    )
    header = ["", "Turns green", "Turns yellow", "Turns red"]
    return Table("The pre-signal's timing", header, [row], note)


def timetable_table(study: VehicleStudy, system: UnitSystem) -> Table | None:
    """Tabulate what a timed sign shows at the entered demand, or a pre-signal's timing."""
    if study.timetable is None:
        return presignal_table(study, system)
    rows = [_showing_cells(showing, system) for showing in study.timetable]
    note = f"{_how_to_read(study.setting, system)} This timetable is for the entered demand."
    return Table("The sign's timetable", _showing_headings(system), rows, note)


def timetables_table(
    timetables: Sequence[Timetable],
    setting: ControlSetting,
    system: UnitSystem,
    title: str = "The sign's timetables",
) -> Table | None:
    """Tabulate every timetable with which a sign was priced, and when each runs.

    None if there are none, as for another kind of control.
    """
    rows: list[list[Cell]] = []
    for number, timetable in enumerate(timetables, start=1):
        about: list[Cell] = [
            Number(number),
            _times_text(timetable),
            Number(timetable.cycle),
            Number(timetable.demand, 0),
        ]
        for showing in timetable.showings:
            rows.append([*about, *_showing_cells(showing, system)])
            about = [Number(number), "", "", ""]
    header = [
        "No.",
        "Times of day",
        "Cycle (s)",
        "Design demand (veh/h)",
        *_showing_headings(system),
    ]
    note = (
        f"{_how_to_read(setting, system)} The saving was priced with exactly these timetables. "
        "At any other time the sign is blank."
    )
    return Table(title, header, rows, note, compact=True) if rows else None
