"""Blocks as HTML, for the web page, the PDF and the window alike. Jinja escapes all text."""

from functools import cache
from typing import Any, NamedTuple

import jinja2

from ctasep_gui.reports.document import Block, Document, Table, cell_text
from units.display import unbroken

_COMPACT_LINE = 112  # characters of small type across a page
_SHORT_TEXT = 16  # characters; a cell up to this long is never wrapped
_PADDING = 1.5  # characters beside a cell's text
_BOLD = 1.15  # the width of bold type over that of regular type
_FIRST_OF_EQUALS = 1.75  # the width of the rows' names over that of the other columns


class Colours(NamedTuple):
    """The CSS colours of a document's headings, notes, rules, callouts and marked cells."""

    accent: str
    quiet: str
    rule: str
    tint: str
    mark: str


ON_WHITE = Colours("#0b5f96", "#5b6675", "#dde2e8", "#e9f3fa", "#fdf0cf")
ON_DARK = Colours("#7dbdf0", "#9aa5b3", "#353d48", "#22364a", "#40371d")


def _longest_word(texts: list[str]) -> int:
    return max((len(word) for text in texts for word in text.split()), default=0)


def _compact_widths(table: Table) -> list[float]:
    """Return the columns' widths in characters. None splits a word, and texts share the rest."""
    needs, wishes = [], []
    for column, name in enumerate(table.header):
        cells = [cell_text(row[column]) for row in table.rows]
        longest, heading = max(map(len, cells), default=0), _BOLD * _longest_word([name])
        wraps = longest > _SHORT_TEXT and not table.numbers(column)
        whole = min(_longest_word(cells), _SHORT_TEXT) if wraps else longest
        marked = [text for row, text in enumerate(cells) if (row, column) in table.marked]
        bold = _BOLD * min(_longest_word(marked), _SHORT_TEXT)
        needs.append(max(whole, heading, bold) + _PADDING)
        wishes.append(max(min(longest + _PADDING, _COMPACT_LINE) - needs[-1], 0) if wraps else 0)
    if not any(wishes):
        return needs if sum(needs) <= _COMPACT_LINE else []
    share = min(max(_COMPACT_LINE - sum(needs), 0) / sum(wishes), 1)
    return [need + share * wish for need, wish in zip(needs, wishes, strict=True)]


def _column_widths(table: Table) -> list[float]:
    """Return the columns' widths in percent, or none where Qt may choose them.

    In a wide table Qt chooses poorly: it squeezes columns of text to keep the headings whole.
    """
    if table.compact:
        widths = _compact_widths(table)
    elif not table.header[0]:  # things side by side get equal columns, however long their names
        widths = [_FIRST_OF_EQUALS, *[1.0] * (len(table.header) - 1)]
    else:
        return []
    return [100 * width / sum(widths) for width in widths]


@cache
def templates() -> jinja2.Environment:
    """Return the Jinja environment of the HTML templates, which escapes all text."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ctasep_gui.reports.formats"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["cell_text"] = cell_text
    environment.filters["unbroken"] = unbroken
    environment.filters["column_widths"] = _column_widths
    return environment


def block_macros() -> object:
    """Return the macros that render blocks. The first call compiles them, which takes a moment."""
    return templates().get_template("blocks.html").module


def _macro(name: str, *arguments: Any) -> str:
    html: str = getattr(block_macros(), name)(*arguments)
    return html


def style_sheet(colours: Colours) -> str:
    """Return the CSS for blocks in these colours."""
    return _macro("style", colours)


def title_html(document: Document) -> str:
    """Return a document's title, subtitle and facts as HTML."""
    return _macro("title", document)


def block_html(block: Block, colours: Colours = ON_WHITE) -> str:
    """Return a block as HTML. Charts are not handled here, since each format draws its own."""
    return _macro(type(block).__name__, block, colours)


def page_blocks(document: Document) -> list[Block]:
    """Return the blocks that pages show, which leaves out the tables meant for spreadsheets."""
    return [
        block for block in document.blocks if not (isinstance(block, Table) and block.data_only)
    ]
