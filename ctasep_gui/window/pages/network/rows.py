"""A row for each approach of a network, which fills when its result arrives."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ctasep_gui.reports.document import Cell, Number
from scenarios import Assessment, Recommendation, Scenario
from units import UnitSystem

_NAME_HEADER = ("Street", "Cross street", "Direction")
RANK_COLUMN = 0


@dataclass(eq=False)
class Row:
    scenario: Scenario
    """As it was assessed, once it has been."""
    cells_of: Callable[[Any, UnitSystem], list[Cell]]
    result: Recommendation | Assessment | None = None
    rank: int | None = None
    _figures: dict[UnitSystem, list[Cell]] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        site = self.scenario.site
        return [site.street or self.scenario.name, site.cross_street or "", site.direction or ""]

    def figures(self, system: UnitSystem) -> list[Cell]:
        """Those of the report's table, after its name. Empty until the result is in."""
        if self.result and system not in self._figures:
            self._figures[system] = self.cells_of(self.result, system)[1:]
        return self._figures.get(system, [])

    def cells(self, system: UnitSystem) -> list[Cell]:
        return [Number(self.rank, 0) if self.rank else "…", *self.names, *self.figures(system)]

    def matches(self, words: Sequence[str], system: UnitSystem) -> bool:
        """Whether each of the casefolded words starts a word of a name or of a finding."""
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


def header(of_the_report: Sequence[str]) -> list[str]:
    return ["Rank", *_NAME_HEADER, *of_the_report[1:]]


def name_columns() -> range:
    return range(1, 1 + len(_NAME_HEADER))


def _identity(scenario: Scenario) -> tuple[object, ...]:
    return scenario.name, scenario.notes, scenario.site.line


def _place_among(alike: Sequence[Row], studied: Scenario) -> int:
    """Results come in any order, and a study may have given its scenario a VSL."""
    with_its_vsl = (row.scenario.model_copy(update={"vsl": studied.vsl}) for row in alike[:-1])
    return next((n for n, each in enumerate(with_its_vsl) if each == studied), len(alike) - 1)


def fill(rows: Sequence[Row], results: Sequence[Recommendation | Assessment]) -> None:
    """Give the rows their results and ranks."""
    ranks = {id(result): rank for rank, result in enumerate(results, 1)}
    waiting = defaultdict(list)
    for row in rows:
        row.rank = ranks.pop(id(row.result), None)
        if row.rank is None:
            waiting[_identity(row.scenario)].append(row)
    for rank in ranks.values():
        result = results[rank - 1]
        alike = waiting[_identity(result.scenario)]
        row = alike.pop(_place_among(alike, result.scenario))
        row.scenario, row.result, row.rank = result.scenario, result, rank
