"""Tables as an XLSX workbook and as CSV. Text never turns into a formula."""

import csv
import io
import locale
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from ctasep_gui.reports.document import Cell, Document, Number, Plain, Table

_LONGEST_CELL = 32_767
_WIDEST_COLUMN = 110
# What Excel would take for a formula, or for a number, date or time that it then rewrites.
# The lone \d can only be the last digit, which keeps the time linear.
_NOT_LEFT_AS_TEXT = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]|[\d\s.,:/%eE+-]*\d[\s.,:/%+-]*$")


def _number_format(number: Number) -> str:
    if number.decimals is None:
        return "General"
    plain = "#,##0" + ("." + "0" * number.decimals if number.decimals else "")
    return f"+{plain};-{plain};{plain}" if number.signed else plain


def _sheet_name(workbook: Any, title: str) -> str:
    name = re.sub(r"[\[\]:*?/\\]", " ", title.replace("'", "’"))
    taken = {sheet.name.casefold() for sheet in workbook.worksheets()}
    names = (name[:31] if n == 1 else f"{name[:26]} {n}" for n in count(1))
    return next(candidate for candidate in names if candidate.casefold() not in taken)


def _write_sheet(workbook: Any, table: Table) -> None:
    header, rows = table.for_spreadsheet()
    sheet = workbook.add_worksheet(_sheet_name(workbook, table.title))
    bold = workbook.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"})
    wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
    for column, name in enumerate(header):
        sheet.write_string(0, column, name, bold)
        longest = max(
            (len(cell) for row in rows if isinstance(cell := row[column], str)), default=0
        )
        sheet.set_column(column, column, min(_WIDEST_COLUMN, max(15, longest + 2)))
    for index, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            if isinstance(cell, Number):
                style = workbook.add_format({"num_format": _number_format(cell)})
                sheet.write_number(index, column, cell.value, style)
            elif cell:
                sheet.write_string(index, column, cell[:_LONGEST_CELL], wrapped)
    sheet.freeze_panes(1, 1)


def workbook_bytes(document: Document) -> bytes:
    """Return the document as an Excel workbook with a sheet for each table."""
    import xlsxwriter  # late, so that the window opens sooner

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        for table in document.tables():
            _write_sheet(workbook, table)
    return buffer.getvalue()


def _decimal_mark() -> str:
    before = locale.setlocale(locale.LC_NUMERIC)
    with suppress(locale.Error):
        locale.setlocale(locale.LC_NUMERIC, "")
    mark = str(locale.localeconv()["decimal_point"])
    locale.setlocale(locale.LC_NUMERIC, before)
    return mark


def csv_bytes(rows: Iterable[Sequence[Plain]]) -> bytes:
    """Return rows as a CSV file that this computer's Excel opens correctly.

    It is UTF-8 with a byte-order mark. Where the decimal mark is a comma, semicolons divide cells.
    """
    comma = _decimal_mark() == ","

    def text(cell: Plain) -> str:
        if isinstance(cell, str):
            return f"'{cell}" if _NOT_LEFT_AS_TEXT.match(cell) else cell
        return "" if cell is None else f"{cell + 0.0:.10g}".replace(".", "," if comma else ".")

    buffer = io.StringIO()
    csv.writer(buffer, delimiter=";" if comma else ",").writerows(map(text, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def table_rows(tables: Sequence[Table]) -> Iterator[Sequence[Plain]]:
    """Yield the tables' rows. Each table but the first follows an empty line and its title."""

    def plain(cell: Cell) -> Plain:
        return cell.value if isinstance(cell, Number) else cell

    for index, table in enumerate(tables):
        header, rows = table.for_spreadsheet()
        yield from [[], [table.title]] if index else []
        yield header
        yield from ([plain(cell) for cell in row] for row in rows)
