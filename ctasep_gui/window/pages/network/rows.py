"""A row for each corridor and each approach of a network, which fills when its result arrives."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

from ctasep_gui.reports.document import Cell, Number, cell_text
from ctasep_gui.reports.tables.ranking import corridor_row
from scenarios import Assessment, Corridor, Recommendation, Scenario
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.network.ranking_words import street_and_extent
from units import UnitSystem

RANK_COLUMN = 0
_SHORT_DIRECTIONS = {
    f"{upright}{across}bound": f"{upright[:1]}{across[:1]}B".upper()
    for upright in ("north", "south", "")
    for across in ("east", "west", "")
}
"""The abbreviations that timing sheets use, as in NB for northbound."""


class _Figures(NamedTuple):
    """A row's cells after its rank, as they are sorted, shown and searched."""

    cells: list[Cell]
    texts: list[str]
    searched: str


class Row:
    """A rank, a few columns of names, and then the cells that the report's table has."""

    NAME_HEADER: ClassVar[tuple[str, ...]]
    MIN_NAME_CHARACTERS: ClassVar[int]
    """A column of names is not made narrower than this."""
    result: object = None

    def __init__(self, title: str, names: Sequence[str]) -> None:
        self.title, self.names = title, list(names)
        self.rank: int | None = None
        self._known: dict[tuple[UnitSystem, bool], _Figures] = {}

    @classmethod
    def header(cls, of_the_report: Sequence[str]) -> list[str]:
        """Return the window's headings, given those of the report's table."""
        return ["Rank", *cls.NAME_HEADER, *of_the_report[1:]]

    def _report_cells(self, system: UnitSystem) -> list[Cell]:
        """The row of the report's table, or nothing until the result is in."""
        raise NotImplementedError

    def _figures(self, system: UnitSystem) -> _Figures:
        """These are kept, since a city's rows are gone through several times a second."""
        if (key := (system, self.result is None)) not in self._known:
            cells: list[Cell] = [*self.names, *self._report_cells(system)[1:]]
            texts = [x.brief if isinstance(x, Number) else cell_text(x) for x in cells]
            self._known[key] = _Figures(cells, texts, self._searched(cells).casefold())
        return self._known[key]

    def _searched(self, cells: Sequence[Cell]) -> str:
        return " ".join([self.title, *(cell for cell in cells if isinstance(cell, str))])

    def cells(self, system: UnitSystem) -> list[Cell]:
        """Return a cell for each column, as far as they are known."""
        return [Number(self.rank, 0) if self.rank else "…", *self._figures(system).cells]

    def texts(self, system: UnitSystem) -> list[str]:
        """Return the cells as the table shows them, without their intervals."""
        return [f"{self.rank:,}" if self.rank else "…", *self._figures(system).texts]

    def matches(self, words: Sequence[str], system: UnitSystem) -> bool:
        """Return whether each of the casefolded words starts a word of a name or of a finding."""
        searched = self._figures(system).searched
        return all(re.search(f"(?<![a-z0-9]){re.escape(word)}", searched) for word in words)

    def sort_key(self, column: int, system: UnitSystem) -> tuple[float, str]:
        """A word such as "saturated" sorts above every figure, and a missing figure below."""
        cells = self.cells(system)
        cell = cells[column] if column < len(cells) else None
        if isinstance(cell, Number):
            return cell.value, ""
        return (-math.inf, "") if cell is None else (math.inf, cell.casefold())


class ApproachRow(Row):
    """One approach, which is `network.scenarios[index]`."""

    NAME_HEADER = "Street", "Cross street", "Direction"
    MIN_NAME_CHARACTERS = 15
    result: Recommendation | Assessment | None

    def __init__(
        self, index: int, scenario: Scenario, cells_of: Callable[[Any, UnitSystem], list[Cell]]
    ) -> None:
        site = scenario.site
        names = site.street or scenario.name, site.cross_street or "", site.direction or ""
        super().__init__(scenario.name, [*names[:2], _SHORT_DIRECTIONS.get(names[2], names[2])])
        self.index, self._imported, self._cells_of = index, scenario, cells_of

    @property
    def scenario(self) -> Scenario:
        """The approach as it was assessed, once it has been. A screening may give it a VSL."""
        return self.result.scenario if self.result else self._imported

    def _report_cells(self, system: UnitSystem) -> list[Cell]:
        return self._cells_of(self.result, system) if self.result else []

    def _searched(self, cells: Sequence[Cell]) -> str:
        """The corridor's name, in the last cell, holds streets that this approach is not on."""
        searched = cells[:-1] if isinstance(self.result, Recommendation) else cells
        return super()._searched([*searched, self._imported.site.direction])


class CorridorRow(Row):
    """One corridor, which is `network.corridors[index]`."""

    NAME_HEADER = "Corridor", "Extent"
    MIN_NAME_CHARACTERS = 24
    result: CorridorStudy | None

    def __init__(self, index: int, corridor: Corridor) -> None:
        super().__init__(corridor.name, street_and_extent(corridor))
        self.index, self.corridor = index, corridor

    def _report_cells(self, system: UnitSystem) -> list[Cell]:
        return corridor_row(self.result) if self.result else []
