"""Whether a UTDF file is in feet and mph, or in metres and km/h."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from scenarios.errors import UserError
from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.synchro.movements import DIRECTIONS
from scenarios.importers.synchro.tables import Tables
from units import UnitSystem, quantity
from units.registry import in_unit

_WORDS = {UnitSystem.US: "feet and mph", UnitSystem.METRIC: "metres and km/h"}
_FLAGS = dict.fromkeys(("0", "0.0", "0,0", "false"), UnitSystem.US) | dict.fromkeys(
    ("1", "1.0", "1,0", "true"), UnitSystem.METRIC
)
_PROVING_SHARE = 0.8  # a travel time can be overridden by hand


class UnitsNeeded(UserError):
    """The file does not say whether it is in feet or metres."""


def length_a_second(speed: float, system: UnitSystem) -> float:
    """Convert a speed in mph or km/h to feet or metres a second."""
    return in_unit(quantity(speed, system.speed), f"{system.length}/s")


def _timed_links(tables: Tables) -> Iterator[tuple[float, float]]:
    """Each link's travel time, and its Distance / Speed."""
    for section, record in ("Links", "Time"), ("Lanes", "TravelTime"):
        for node in tables.nodes(section):
            with suppress(Unrepresentable):
                for column in tables.row(section, record, node):
                    if not column.upper().startswith(DIRECTIONS):
                        continue
                    time, length, speed = (
                        tables.number(section, row, node, column)
                        for row in (record, "Distance", "Speed")
                    )
                    if time and length and speed:
                        yield time, length / speed


def _proven(tables: Tables) -> UnitSystem | None:
    """The units that the travel times prove, if they do.

    The same numbers take 5.3 times as long in metres and km/h as in feet and mph.
    """
    paces = {system: length_a_second(1, system) for system in UnitSystem}
    votes: Counter[UnitSystem | None] = Counter()
    for time, ratio in _timed_links(tables):
        fitting = (s for s, pace in paces.items() if math.isclose(time, ratio / pace, rel_tol=0.1))
        votes[next(fitting, None)] += 1
    return next((s for s in UnitSystem if votes[s] > _PROVING_SHARE * votes.total()), None)


def unit_system(
    tables: Tables, source: str, given: UnitSystem | None
) -> tuple[UnitSystem, list[str]]:
    """The file's units, and what to tell the user about them."""
    flagged = _FLAGS.get(tables.text("Network", "Metric").lstrip("*'").casefold())
    proven = _proven(tables)
    if proven and flagged and proven != flagged == given:
        return flagged, [
            f"The file is read in {_WORDS[flagged]} as asked, though its travel times fit "
            f"{_WORDS[proven]}. Check one length."
        ]
    system = proven or flagged or given
    if system is None:
        raise UnitsNeeded(
            f"{source} does not say whether it is in feet or metres, and has no travel times that "
            "prove it. Give --units us or --units metric."
        )
    evidence = "The file says" if system == flagged else "The file's travel times prove"
    finding = f"{evidence} that it is in {_WORDS[system]}"
    if given not in (None, system):
        return system, [f"{finding}, which contradicts --units {given}. The flag is ignored."]
    if flagged not in (None, system):
        return system, [
            f"{finding}, which contradicts its Metric row. The row is ignored unless you give "
            f"--units {flagged}."
        ]
    return system, [f"{finding}."] if flagged is None and given is None else []
