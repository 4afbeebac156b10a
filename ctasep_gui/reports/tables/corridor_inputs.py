"""A corridor's inputs as tables, with every default filled in."""

from collections.abc import Sequence

from ctasep_gui.reports.document import Cell, Number, Table
from scenarios.definition.corridor import Corridor, CorridorSignal, Direction
from scenarios.to_models.street import Link, corridor_street
from units import UnitSystem, quantity
from units.display import brief_text, quantity_text
from units.registry import in_unit


def offset_conditions(signal: CorridorSignal) -> str:
    """Say what limits a change of the signal's offset. Empty if nothing does."""
    parts = [
        "locked" if signal.locked else "",
        f"tied to {signal.tied_to}" if signal.tied_to else "",
        f"runs {signal.repeats} times in the cycle" if signal.repeats > 1 else "",
    ]
    return ", ".join(filter(None, parts))


def offset_cells(seconds: Sequence[float], signed: bool = False) -> list[Cell]:
    """Return times to key in: whole seconds, or all with a decimal if any of them needs one."""
    decimals = int(any(round(each, 1) % 1 for each in seconds))
    return [Number(each, decimals, signed) for each in seconds]


def corridors_table(corridors: Sequence[Corridor], system: UnitSystem) -> Table:
    """A network's corridors, each with the number by which `--street` picks it."""
    rows: list[list[Cell]] = [
        [
            Number(number, 0),
            each.name,
            Number(len(each.signals), 0),
            Number(system.magnitude(each.signals[-1].at - each.signals[0].at), 0),
            Number(in_unit(each.cycle, "s")),
        ]
        for number, each in enumerate(corridors, 1)
    ]
    header = ["Number", "Corridor", "Signals", f"Length ({system.length})", "Cycle (s)"]
    return Table("Corridors", header, rows)


def signals_table(corridor: Corridor, system: UnitSystem) -> Table:
    """Each signal's place and offset, and what limits a change of that offset."""
    rows: list[list[Cell]] = [
        [each.name, Number(system.magnitude(each.at), 0), offset, offset_conditions(each)]
        for each, offset in zip(corridor.signals, offset_cells(corridor.offsets), strict=True)
    ]
    note = (
        f"The cycle is {quantity_text(corridor.cycle)}, and the plan runs for "
        f"{brief_text(corridor.hours)} of the day's hours."
    )
    header = ["Signal", f"Distance ({system.length})", "Offset (s)", "Conditions"]
    if not any(row[-1] for row in rows):
        header, rows = header[:-1], [row[:-1] for row in rows]
    return Table("Signals", header, rows, note)


def approaches_table(corridor: Corridor, direction: Direction, system: UnitSystem) -> Table:
    """One direction's approaches in driving order."""

    def row(link: Link) -> list[Cell]:
        has_share = link.position > 0 and link.arrivals.demand > 0
        return [
            corridor.signals[link.signal.index].name,
            None if link.signal.always_green else Number(link.signal.start),
            "always" if link.signal.always_green else Number(link.signal.shown_green),
            None if link.signal.always_green else Number(link.signal.yellow),
            Number(link.lanes, 0),
            Number(system.magnitude(quantity(link.speed_limit, "m/s"))),
            Number(3600 * link.arrivals.demand, 0),
            Number(100 * link.arrivals.through_share, 0) if has_share else None,
            Number(3600 * link.saturation_flow, 0),
            Number(link.v_c, 2),
        ]

    header = ["Signal", "Start (s)", "Green (s)", "Yellow (s)", "Lanes", f"Limit ({system.speed})"]
    header += ["Demand (veh/h)", "Through (%)", "Saturation flow (veh/h a lane)", "v/c"]
    note = (
        "A green's start counts from its signal's offset. The through share came straight through "
        "the signal before, and is never more traffic than that signal carried."
    )
    rows = [row(link) for link in corridor_street(corridor, direction)]
    title = f"Approaches, {corridor.direction_name(direction)}"
    return Table(title, header, rows, note, compact=True)


def corridor_input_tables(corridor: Corridor, system: UnitSystem) -> list[Table]:
    """The signals, and then each direction's approaches."""
    approaches = (approaches_table(corridor, each, system) for each in corridor.travel_directions)
    return [signals_table(corridor, system), *approaches]
