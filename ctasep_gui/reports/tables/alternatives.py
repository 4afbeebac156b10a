"""The table of alternatives: one row each, all against the street without control."""

from collections.abc import Callable, Sequence

from core.peak.queues import PeakQueue
from ctasep_gui.reports.document import Cell, Number, Table
from scenarios.studies.advising.alternatives import Alternative, Role
from scenarios.studies.approach.peak_words import clearing_text, queue_length
from scenarios.studies.approach.vehicle_words import if_obeying
from units import UnitSystem
from units.money import money_text

_Columns = dict[str, Callable[[Alternative], Cell]]


def _queue_columns(system: UnitSystem) -> _Columns:
    """The columns on the worst peak, and on the delay in all of the day's queues."""

    def worst(row: Alternative) -> PeakQueue | None:
        return row.queue.worst.with_control if row.queue and row.queue.worst else None

    def length(row: Alternative) -> Cell:
        peak = row.queue.worst if row.queue else None
        return Number(queue_length(peak, peak.with_control, system), 0) if peak else "none"

    return {
        f"Longest queue ({system.length})": length,
        "Clears at": lambda row: clearing_text(side) if (side := worst(row)) else None,
        "Queue delay (veh·h)": lambda row: Number(row.queue_delay, 0),
    }


def _stops_saved(row: Alternative) -> Cell:
    stops = row.stops_saved
    return None if stops is None else Number(stops, 0, is_rough=True)


def _per_vehicle(field: str, decimals: int) -> Callable[[Alternative], Cell]:
    def cell(row: Alternative) -> Cell:
        figure = getattr(row.per_vehicle, field, None)
        return Number(figure.estimate.value, decimals) if figure else None

    return cell


def _worth_range(row: Alternative) -> Cell:
    if row.worth is None:
        return None
    low, high = _thousands(row.worth.low).brief, _thousands(row.worth.high).brief
    return None if low == high else f"{low} to {high}"


def _name(row: Alternative, rows: Sequence[Alternative], usual: float | None) -> str:
    """Name a row, with its compliance if that is not the `usual` one or the name occurs twice."""
    name = {Role.ENTERED: "Entered: ", Role.PINNED: "Pinned: "}.get(row.role, "") + row.name
    has_twin = sum(other.name == row.name for other in rows) > 1
    if row.compliance is not None and (has_twin or row.compliance != usual):
        return f"{name}, {if_obeying(row.compliance)}"
    return name


def _finding(row: Alternative) -> str:
    if not row.is_recommended:
        return row.finding
    return f"Recommended: {row.option.confidence}" if row.option else "Recommended"


def alternatives_table(rows: Sequence[Alternative], currency: str, system: UnitSystem) -> Table:
    """Tabulate the alternatives. A column in which no row has a figure is left out."""
    compliances = [row.compliance for row in rows if row.compliance is not None]
    usual = max(reversed(compliances), key=compliances.count, default=None)
    columns: _Columns = {
        "Alternative": lambda row: _name(row, rows, usual),
        "Throughput (veh/h)": lambda row: (
            None if row.throughput is None else Number(row.throughput, 0)
        ),
    }
    if any(row.queue and row.queue.peaks for row in rows):
        columns |= _queue_columns(system) | {"Stops saved a year": _stops_saved}
    else:
        columns["Delay (s a vehicle)"] = _per_vehicle("delay", 1)
        columns["Vehicles that stop (%)"] = _per_vehicle("stopped_share", 0)
    columns |= {
        f"Worth a year ({money_text(1000, currency, 0)})": lambda row: (
            _thousands(row.worth.likely) if row.worth else None
        ),
        "Low to high": _worth_range,
        "Finding": lambda row: _finding(row) or None,
    }
    cells = {name: list(map(cell, rows)) for name, cell in columns.items()}
    cells = {name: column for name, column in cells.items() if any(column)}
    marked = {
        (index, column)
        for index, row in enumerate(rows)
        for column in range(len(cells))
        if row.is_recommended
    }
    lines = [list(line) for line in zip(*cells.values(), strict=True)]
    title = "Alternatives" if usual is None else f"Alternatives, {if_obeying(usual)}"
    if usual is not None and any(row.option and not row.option.condition for row in rows):
        title += " a speed control"  # and not the pre-signal, which everyone obeys
    return Table(title, list(cells), lines, marked=marked, compact=True)


def _thousands(amount: float) -> Number:
    """A year's money in thousands, to two digits."""
    return Number(amount / 1000, 1 if abs(amount) < 9_950 else 0, signed=True, is_rough=True)
