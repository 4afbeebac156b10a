"""A count file's series as tables and JSON."""

from collections.abc import Sequence

from ctasep_gui.reports.document import Cell, Number, Table
from ctasep_gui.reports.json.values import Json
from scenarios import CountSeries
from scenarios.definition.day_tables import clock_text


def _number(value: float | None, decimals: int = 0) -> Cell:
    return None if value is None else Number(value, decimals)


def series_table(listed: Sequence[CountSeries]) -> Table:
    """List the series with their days, the hours counted, the daily vehicles and the peak hour."""
    rows: list[list[Cell]] = [
        [
            series.name,
            Number(series.days, 0),
            series.hours_counted,
            Number(series.vehicles, 0),
            clock_text(series.peak_start_minute) if series.vehicles else None,
            Number(series.peak_veh_h, 0),
            _number(series.peak_hour_factor, 2),
        ]
        for series in listed
    ]
    header = ["Series", "Days", "Hours counted", "Vehicles", "Peak hour", "Peak, veh/h", "PHF"]
    note = (
        "Vehicles are those of a mean day, in the hours counted. "
        "The peak hour factor (PHF) needs counts by the quarter of an hour or less."
    )
    return Table("Series found", header, rows, note)


def hours_table(series: CountSeries) -> Table:
    """List one series' flow in each hour and its quarters, and the cells that it was read from."""
    quarters = series.quarter_hourly_veh_h or ()
    rows: list[list[Cell]] = [
        [clock_text(60 * hour), *map(_number, (flow, *quarters[4 * hour : 4 * hour + 4]))]
        for hour, flow in enumerate(series.hourly_veh_h)
    ]
    header, note = ["From", "veh/h"], f"Read from {series.cells}."
    if quarters:
        header += [":00", ":15", ":30", ":45"]
        note = f"The quarters of each hour are in veh/h too. {note}"
    return Table("By the hour", header, rows, note)


def counts_json(listed: Sequence[CountSeries], warnings: Sequence[str]) -> Json:
    """Return the object that `ctasep counts --json` prints."""
    objects = [
        {
            "name": series.name,
            "hourly_veh_h": list(series.hourly_veh_h),
            "days": series.days,
            "quarter_hourly_veh_h": list(series.quarter_hourly_veh_h or ()) or None,
            "peak_start": clock_text(series.peak_start_minute),
            "peak_veh_h": series.peak_veh_h,
            "peak_hour_factor": series.peak_hour_factor,
        }
        for series in listed
    ]
    return {"series": objects, "warnings": list(warnings)}
