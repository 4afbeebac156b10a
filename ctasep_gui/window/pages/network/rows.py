"""A row for each approach of a network, which fills when its result arrives."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ctasep_gui.reports.document import Cell, Number
from ctasep_gui.reports.study_tables import screening_header, screening_row
from scenarios import Assessment, Scenario, Screening
from scenarios.studies.screening import stops_saved_an_hour
from units import UnitSystem

_NAME_HEADER = ("Street", "Cross street", "Direction")
RANK_COLUMN = 0


@dataclass(eq=False)
class Row:
    scenario: Scenario
    """As it was assessed, once it has been."""
    result: Assessment | None = None
    rank: int | None = None
    _figures: dict[UnitSystem, list[Cell]] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        site = self.scenario.site
        return [site.street or self.scenario.name, site.cross_street or "", site.direction or ""]

    def figures(self, system: UnitSystem) -> list[Cell]:
        """Those of the report's table, after its name. Empty until the result is in."""
        if self.result and system not in self._figures:
            self._figures[system] = screening_row(self.result, system)[1:]
        return self._figures.get(system, [])

    def cells(self, system: UnitSystem) -> list[Cell]:
        return [Number(self.rank, 0) if self.rank else "…", *self.names, *self.figures(system)]

    def matches(self, words: Sequence[str], system: UnitSystem) -> bool:
        """Whether each of the casefolded words starts a word of a name or of the verdict."""
        if not words:
            return True
        texts = [cell for cell in self.cells(system) if isinstance(cell, str)]
        known = " ".join([self.scenario.name, *texts]).casefold()
        return all(re.search(f"(?<![a-z0-9]){re.escape(word)}", known) for word in words)

    def order(self, column: int, system: UnitSystem) -> tuple[float, str]:
        """A word such as "saturated" is above every figure, and a missing figure below."""
        cells = self.cells(system)
        cell = cells[column] if column < len(cells) else None
        if isinstance(cell, Number):
            return cell.value, ""
        return (-math.inf, "") if cell is None else (math.inf, cell.casefold())


def header(system: UnitSystem) -> list[str]:
    return ["Rank", *_NAME_HEADER, *screening_header(system)[1:]]


def name_columns() -> range:
    return range(1, 1 + len(_NAME_HEADER))


def _identity(scenario: Scenario) -> tuple[object, ...]:
    return scenario.name, scenario.notes, scenario.site.line


def fill(rows: Sequence[Row], screening: Screening) -> None:
    """Give the rows their results and ranks."""
    ranks = {id(result): rank for rank, result in enumerate(screening.approaches, 1)}
    waiting = defaultdict(list)
    for row in rows:
        row.rank = ranks.pop(id(row.result), None)
        if row.rank is None:
            waiting[_identity(row.scenario)].append(row)
    for rank in ranks.values():
        result = screening.approaches[rank - 1]
        row = waiting[_identity(result.scenario)].pop(0)
        row.scenario, row.result, row.rank = result.scenario, result, rank


class Figure(NamedTuple):
    heading: str
    of: Callable[[Assessment], float]


def _gained(result: Assessment) -> float:
    return round(result.gained.estimate.value, 1)


def _stops_saved(result: Assessment) -> float:
    return round(stops_saved_an_hour(result))


def ranking_figure(rows: Sequence[Row]) -> Figure:
    """What decides the first ranks: the vehicles gained or, where none gains, the stops saved."""
    if any(row.result and _gained(row.result) > 0 for row in rows):
        return Figure("Vehicles gained (veh/h)", _gained)
    return Figure("Stops saved an hour", _stops_saved)
