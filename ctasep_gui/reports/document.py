"""A document in no particular format. The terminal, the window and each file type render it.

All text is plain. Escaping it is the renderer's job.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from core import Estimate
from ctasep_gui.plots.chart import Chart
from units.display import brief_text, digits_for_margin, number_text, two_digits


@dataclass(frozen=True)
class Number:
    """A figure in a table, with its 95 % interval. Its unit stands in a heading."""

    value: float
    decimals: int | None = None
    """The decimals to print. None prints about three significant digits."""
    signed: bool = False
    interval: tuple[float, float] | None = None
    is_lower_bound: bool = False
    is_rough: bool = False
    """Pages print two significant digits of it, and spreadsheets keep them all."""

    @classmethod
    def of(
        cls, estimate: Estimate, decimals: int, signed: bool = False, is_lower_bound: bool = False
    ) -> "Number":
        """Make a cell from an estimate. With `is_lower_bound`, it is printed after "≥"."""
        return cls(estimate.value, decimals, signed, (estimate.low, estimate.high), is_lower_bound)

    @property
    def _margin(self) -> float:
        return max(abs(end - self.value) for end in self.interval or [self.value])

    @property
    def _digits(self) -> int:
        return self.decimals or digits_for_margin(self._margin)

    @property
    def brief(self) -> str:
        """The figure as text, without its interval."""
        if self.decimals is None:
            return brief_text(self.value)
        rounded = two_digits(self.value) if self.is_rough else round(self.value, self._digits)
        text = number_text(rounded, self.decimals, self.signed)
        return f"≥ {text}" if self.is_lower_bound else text

    def __str__(self) -> str:
        if self._margin < 1e-9:
            return self.brief
        unit = 10.0**-self._digits  # rounded up, so that no interval looks like none
        margin = math.ceil(self._margin / unit - 1e-9) * unit
        return f"{self.brief} ± {number_text(margin, self.decimals or 0)}"


Cell: TypeAlias = str | Number | None
Plain: TypeAlias = str | float | None


def cell_text(cell: Cell) -> str:
    """Return a cell as it is printed, with a dash for an empty one."""
    return "–" if cell is None else str(cell)


@dataclass(frozen=True)
class Table:
    """Rows of cells under a header, with a title above and a note below."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    marked: Collection[tuple[int, int]] = ()
    """The (row, column) of the cells to highlight."""
    data_only: bool = False
    """Whether only spreadsheets get the table, because pages show it as a chart."""
    summary: bool = False
    """Whether only pages get the table, because it repeats the first rows of another."""
    compact: bool = False
    """Whether it has so many columns that pages set it in smaller type."""

    def numbers(self, column: int) -> list[Number]:
        """Return the cells of a column that are figures rather than text."""
        return [cell for row in self.rows if isinstance(cell := row[column], Number)]

    def for_spreadsheet(self) -> tuple[list[str], list[list[Cell]]]:
        """Return the header and rows with each interval and each ≥ in columns of its own."""
        header: list[str] = []
        rows: list[list[Cell]] = [[] for _ in self.rows]

        def add(name: str, cells: Sequence[Cell]) -> None:
            header.append(name)
            for row, cell in zip(rows, cells, strict=True):
                row.append(cell)

        for column, name in enumerate(self.header):
            cells = [row[column] for row in self.rows]
            add(name, cells)
            if any(number.interval for number in self.numbers(column)):
                add(f"{name}, 95 % low", [_end(cell, 0) for cell in cells])
                add(f"{name}, 95 % high", [_end(cell, 1) for cell in cells])
            if any(number.is_lower_bound for number in self.numbers(column)):
                bounds = [isinstance(cell, Number) and cell.is_lower_bound for cell in cells]
                add(
                    f"{name} is a lower bound", ["yes" if is_bound else None for is_bound in bounds]
                )
        return header, rows


def _end(cell: Cell, side: int) -> Number | None:
    if isinstance(cell, Number) and cell.interval:
        return Number(cell.interval[side], cell.decimals, cell.signed)
    return None


@dataclass(frozen=True)
class Heading:
    """The title of a section, which is never left alone at the foot of a page."""

    text: str


@dataclass(frozen=True)
class PageBreak:
    """Asks for a new page, unless that would leave much of this one empty."""


@dataclass(frozen=True)
class Tiles:
    """The few figures that matter, by their names. Pages set them large; tables have them too."""

    figures: Mapping[str, str]


@dataclass(frozen=True)
class Paragraph:
    """Running text, in which line breaks are kept."""

    text: str


@dataclass(frozen=True)
class Callout:
    """The answer in one large sentence, with what must be read with it, set off from the rest."""

    headline: str
    text: str = ""


@dataclass(frozen=True)
class Bullets:
    """A list of sentences under a title."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Attachment:
    """A text file that travels with the document without being printed in it."""

    name: str
    text: str


@dataclass(frozen=True)
class ChartRow:
    """Charts side by side, each `width` of the page wide and `height` pixels high."""

    charts: Sequence[Chart]
    height: int
    width: float = 0.5


Block: TypeAlias = (
    Heading | Paragraph | Callout | Bullets | Attachment | Table | Tiles | ChartRow | PageBreak
)


@dataclass(frozen=True)
class Document:
    """A title and the blocks that follow it, in reading order."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    landscape: bool = False
    facts: Mapping[str, str] = field(default_factory=dict)
    """Texts to show under the title, such as the client's name, by their labels."""

    def tables(self) -> list[Table]:
        """Return the tables for a spreadsheet, followed by one that holds all the text."""
        words: list[list[Cell]] = [["Title", self.title], ["Report", self.subtitle]]
        words += map(list, self.facts.items())
        section = "Summary"
        for block in self.blocks:
            if isinstance(block, Heading):
                section = block.text
            elif isinstance(block, Callout):
                words += [["Verdict", text] for text in (block.headline, block.text) if text]
            elif isinstance(block, Paragraph):
                words.append([section, block.text])
            elif isinstance(block, Bullets):
                words += [[block.title, item] for item in block.items]
            elif isinstance(block, Attachment):
                words += [[block.name, line] for line in block.text.splitlines()]
            elif isinstance(block, Table) and block.note:
                words.append([block.title, block.note])
        tables = [b for b in self.blocks if isinstance(b, Table) and not b.summary]
        return [*tables, Table("Verdict and notes", ["Topic", "Text"], words)]
