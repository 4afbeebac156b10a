"""A corridor's inputs as tables, with every default filled in."""

from collections.abc import Sequence

from ctasep_gui.reports.document import Cell, Number, Table
from scenarios.definition.corridor import Corridor, CorridorSignal, Direction
from scenarios.to_models.street import Link, corridor_street
from units import UnitSystem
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
    decimals = int(any(round(time, 1) % 1 for time in seconds))
    return [Number(time, decimals, signed) for time in seconds]


def corridors_table(corridors: Sequence[Corridor], system: UnitSystem) -> Table:
    """A network's corridors, each with the number by which `--street` picks it."""
    rows: list[list[Cell]] = [
        [
            Number(number, 0),
            corridor.name,
            Number(len(corridor.signals), 0),
            Number(system.magnitude(corridor.signals[-1].at - corridor.signals[0].at), 0),
            Number(in_unit(corridor.cycle, "s")),
        ]
        for number, corridor in enumerate(corridors, 1)
    ]
    header = ["Number", "Corridor", "Signals", f"Length ({system.length})", "Cycle (s)"]
    return Table("Corridors", header, rows)


def signals_table(corridor: Corridor, system: UnitSystem) -> Table:
    """Each signal's place and offset, and what limits a change of that offset."""
    columns: dict[str, Sequence[Cell]] = {
        "Signal": [signal.name for signal in corridor.signals],
        f"Distance ({system.length})": [
            Number(system.magnitude(signal.at), 0) for signal in corridor.signals
        ],
        "Offset (s)": offset_cells(corridor.offsets),
        "New offset (s)": offset_cells(corridor.new_offsets or ()),
        "Conditions": list(map(offset_conditions, corridor.signals)),
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    note = (
        f"The cycle is {quantity_text(corridor.cycle)}, and the plan runs for "
        f"{brief_text(corridor.hours)} of the day's hours."
    )
    return Table("Signals", list(columns), list(zip(*columns.values(), strict=True)), note)


def approaches_table(corridor: Corridor, direction: Direction, system: UnitSystem) -> Table:
    """One direction's approaches in driving order."""
    approaches = [signal.approach(direction) for signal in corridor.signals]
    speeds = {"speed_limit": "Limit"}
    if any(approach.running_speed is not None for approach in approaches):
        speeds["speed"] = "Running speed"

    def row(link: Link) -> list[Cell]:
        approach = approaches[link.signal.index]
        has_share = link.position > 0 and link.arrivals.demand > 0
        return [
            corridor.signals[link.signal.index].name,
            None if link.signal.always_green else Number(link.signal.start),
            "always" if link.signal.always_green else Number(link.signal.shown_green),
            None if link.signal.always_green else Number(link.signal.yellow),
            Number(link.lanes, 0),
            *(Number(system.magnitude(getattr(approach, name))) for name in speeds),
            Number(3600 * link.arrivals.demand, 0),
            Number(100 * link.arrivals.through_share, 0) if has_share else None,
            Number(3600 * link.saturation_flow, 0),
            Number(link.v_c, 2),
        ]

    header = ["Signal", "Start (s)", "Green (s)", "Yellow (s)", "Lanes"]
    header += [f"{label} ({system.speed})" for label in speeds.values()]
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
    approaches = (approaches_table(corridor, way, system) for way in corridor.travel_directions)
    return [signals_table(corridor, system), *approaches]
