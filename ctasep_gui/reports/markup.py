"""Blocks as HTML, for the web page, the PDF and the window alike. Jinja escapes all text."""

from functools import cache
from typing import Any, NamedTuple

import jinja2

from ctasep_gui.reports.document import Block, Document, Table, cell_text


class Colours(NamedTuple):
    accent: str
    quiet: str
    rule: str
    tint: str
    mark: str


ON_WHITE = Colours("#0b5f96", "#5b6675", "#dde2e8", "#e9f3fa", "#fdf0cf")
ON_DARK = Colours("#7dbdf0", "#9aa5b3", "#353d48", "#22364a", "#40371d")


@cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ctasep_gui.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["cell_text"] = cell_text
    return environment


def _macro(name: str, *arguments: Any) -> str:
    html: str = getattr(templates().get_template("blocks.html").module, name)(*arguments)
    return html


def style_sheet(colours: Colours) -> str:
    return _macro("style", colours)


def title_html(document: Document) -> str:
    return _macro("title", document)


def block_html(block: Block, colours: Colours = ON_WHITE) -> str:
    """Of any block but figures."""
    return _macro(type(block).__name__, block, colours)


def page_blocks(document: Document) -> list[Block]:
    return [each for each in document.blocks if not (isinstance(each, Table) and each.data_only)]
