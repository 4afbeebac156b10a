"""Writing a report in the format that its file name asks for."""

from collections.abc import Callable, Iterable
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from ctasep_gui import qt_start
from ctasep_gui.reports.contents import Report
from ctasep_gui.reports.formats.spreadsheets import csv_bytes, table_rows, workbook_bytes
from ctasep_gui.reports.json.values import json_text
from scenarios import UserError
from scenarios.files.disk import check_export, note_inputs, write_atomically
from units import UnitSystem


class PageSize(StrEnum):
    """The size of the paper for a PDF."""

    A4 = "a4"
    LETTER = "letter"

    @classmethod
    def usual(cls, system: UnitSystem) -> "PageSize":
        """Return Letter for US units and A4 otherwise."""
        return cls.LETTER if system is UnitSystem.US else cls.A4


def _pdf(report: Report, page: PageSize) -> bytes:
    from ctasep_gui.reports.formats.pdf_file import pdf_bytes  # late, like all that loads Qt

    return pdf_bytes(report.document, letter=page is PageSize.LETTER)


def _html(report: Report, page: PageSize) -> bytes:
    from ctasep_gui.reports.formats.html_file import html_bytes

    return html_bytes(report.document)


class Format(NamedTuple):
    """A file type: its name in dialogs, the function that writes it, and whether that needs Qt."""

    name: str
    render: Callable[[Report, PageSize], bytes]
    needs_qt: bool = False


FORMATS = {
    ".pdf": Format("PDF", _pdf, needs_qt=True),
    ".html": Format("Web page", _html, needs_qt=True),
    ".xlsx": Format("Excel workbook", lambda report, _: workbook_bytes(report.document)),
    ".csv": Format("CSV", lambda report, _: csv_bytes(table_rows(report.document.tables()))),
    ".json": Format("JSON", lambda report, _: json_text(report.json).encode()),
}


def format_of(path: Path) -> Format:
    """The format that the file's suffix names."""
    suffix = path.suffix.lower()
    if named := FORMATS.get(".html" if suffix == ".htm" else suffix):
        return named
    raise UserError(f"{path} names no report format. End it in one of {', '.join(FORMATS)}.")


def check_destination(path: Path, sources: Iterable[Path] = ()) -> None:
    """Refuse a report that cannot be written, before any long work is spent on it.

    `sources` are the inputs that have yet to be read.
    """
    note_inputs(*sources)
    check_export(path)
    needs_qt = format_of(path).needs_qt
    if needs_qt:
        qt_start.application(windowed=False)


def write_report(report: Report, path: Path, page: PageSize) -> None:
    """Write the report in the format of the path's suffix, either whole or not at all."""
    check_destination(path)
    write_atomically(path, format_of(path).render(report, page))
