"""A copy of a UTDF file with other offsets, in which no other byte differs.

A phase's times stand on the network's common clock, and Synchro takes the offset from them when it
reads the file. So they all move with the offset. The `Local…` rows count from the offset, and stay.
"""

import re
from collections.abc import Mapping
from contextlib import suppress

from scenarios.errors import UserError
from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.synchro.tables import Tables

_CLOCK_RECORDS = ("Start", "End", "Yield", "Yield170")
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:([.,])(\d*))?|([.,])(\d+))(?:[eE][-+]?\d+)?")


def _lossless(data: bytes) -> tuple[str, str, str]:
    """The text, with an encoding and an error handler that turn it into the same bytes again."""
    for encoding in "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be":
        with suppress(UnicodeError):
            text = data.decode(encoding, "surrogatepass")
            if "intid" in text.casefold():
                return text, encoding, "surrogatepass"
    # All other encodings spell digits and separators as ASCII does.
    return data.decode("utf-8", "surrogateescape"), "utf-8", "surrogateescape"


def _respelled(cell: str, seconds: float, tables: Tables) -> str:
    """The cell with this number in place of its own, and with at least as many decimals."""
    old = _NUMBER.search(cell)
    assert old is not None  # the cell was read as a number
    needed = len(f"{seconds:.3f}".rstrip("0").partition(".")[2])
    digits = max(needed, len(old[2] or old[4] or ""))
    number = f"{seconds:.{digits}f}".replace(".", old[1] or old[3] or tables.decimal_mark)
    cell = cell[: old.start()] + number + cell[old.end() :]
    return f'"{cell}"' if tables.delimiter in number and '"' not in cell else cell


def _with_cell(line: str, index: int, seconds: float, tables: Tables) -> str:
    separator = re.escape(tables.delimiter)
    pattern = f'( *"(?:[^"]|"")*"[^{separator}]*|[^{separator}]*)(?:{separator}|$)'
    start, end = list(re.finditer(pattern, line))[index].span(1)
    return line[:start] + _respelled(line[start:end], seconds, tables) + line[end:]


def _moved_cells(tables: Tables, node: str, offset: float) -> dict[tuple[int, int], float]:
    """The new numbers of one controller, by their line and their place in it."""
    old = tables.number("Timeplans", "Offset", node)
    cycle = tables.number("Timeplans", "Cycle Length", node)
    if old is None or not cycle:
        raise Unrepresentable("[Timeplans] has no Offset to change.")
    cells = [("Timeplans", "Offset", "DATA")]
    for record in _CLOCK_RECORDS:
        columns = tables.row("Phases", record, node)
        cells += [("Phases", record, column) for column in columns if re.fullmatch(r"d\d+", column)]
    moved: dict[tuple[int, int], float] = {}
    for section, record, column in cells:
        if (time := tables.number(section, record, node, column)) is not None:
            seconds = round((time + offset - old) % cycle, 3) % cycle
            moved |= dict.fromkeys(tables.places(section, record, node, column), seconds)
    return moved


def utdf_with_offsets(
    data: bytes, tables: Tables, source: str, offsets: Mapping[str, float]
) -> bytes:
    """The file whose bytes and tables are given, with these offsets in seconds by node."""
    text, encoding, errors = _lossless(data)
    parts = re.split(r"(\r\n|\r|\n)", text)  # each line, and then its ending
    for node, offset in offsets.items():
        try:
            moved = _moved_cells(tables, node, offset)
        except Unrepresentable as error:
            raise UserError(f"{source}, node {node}: {error} Nothing was written.") from None
        for (line, index), seconds in moved.items():
            parts[2 * line] = _with_cell(parts[2 * line], index, seconds, tables)
    return "".join(parts).encode(encoding, errors)
