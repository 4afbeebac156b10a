"""Opens a count file as sheets of text cells, within limits that keep the memory in bounds.

A text file is split at commas, semicolons, tabs, bars or spaces. A web page is laid out as a
spreadsheet would do it, since many web sites export one under the name .xls.
"""

import csv
import datetime
import io
import math
import re
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from html.parser import HTMLParser
from pathlib import Path
from statistics import median_low
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from scenarios.errors import UserError, quoted
from scenarios.files.decoding import decode
from scenarios.files.disk import read_bytes
from scenarios.importers.counts.cells import (
    DAY_S,
    amount_in,
    clock_cell,
    column_letter,
    numbers_of,
    stamp_of,
)
from units.numbers import exact_text

MAX_MEGABYTES = 20
MAX_CELLS = 5_000_000
TOP_ROWS = 100
"""How far down the first headings are looked for."""

_SAMPLE_LINES = 300
_MAX_SPAN = 300
"""The most rows or columns that one cell of a web page may cover."""
_CACHE_SIZE = 2**16
_MAX_UNPACKED = 200 * 2**20
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_LONG_WHOLE_NUMBER = re.compile(r"(\d{5,})(?:[.,]0+)?")
"""A date or a code that a program wrote like 20250303.0, or a person in full-width digits."""
_FORMATTED_MILLIONS = re.compile(r"\d[.,]\d+[Ee]\+?(0?[6-9]|1[0-4])|\d{1,3}([,.' ]\d{3}){2,4}")
"""The same in a spreadsheet's formats for numbers: 2.0250303E+07 or 20,250,303."""
_SMALLER = "Keep only the stations and days that you need."
_WORD = re.compile(r"\S+(?: - \d\S+)?(?: [AaPp]\.?[Mm]\.?(?!\S))?")

_Span = tuple[int, int]
Merge = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of the first and of the last cell of a merged range, counted from 0."""


@dataclass(frozen=True)
class Sheet:
    """One worksheet as text. A CSV file is one sheet, with "" as its name."""

    name: str
    rows: list[list[str]]
    """The cells of each row. All rows have the same length."""
    merges: Sequence[Merge] = ()
    is_hidden: bool = False


def _text(cell: object) -> str:
    """Write a workbook's cell as a CSV file would have it, so that one reader serves both."""
    if isinstance(cell, str):
        text = " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())
        if code := _LONG_WHOLE_NUMBER.fullmatch(text):
            return unicodedata.normalize("NFKC", code[1])
        if _FORMATTED_MILLIONS.fullmatch(text) and amount_in(text) >= 1e6:
            return f"{amount_in(text):.0f}"
        return text[2:-1] if text.startswith('="') else text.removeprefix("'")
    if isinstance(cell, float) and math.isfinite(cell):
        return exact_text(cell)
    if isinstance(cell, datetime.timedelta):
        seconds = round(cell.total_seconds())
        return clock_cell(seconds if seconds == DAY_S else seconds % DAY_S)
    if isinstance(cell, datetime.date) and cell.year < 1905:  # a time that ran past midnight
        return cell.strftime("%H:%M:%S")
    if isinstance(cell, datetime.datetime):
        return (cell + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(cell)


def _check_cells(count: int, advice: str = _SMALLER) -> None:
    if count > MAX_CELLS:
        raise UserError(f"It spans more than the limit of {MAX_CELLS:,} cells. {advice}")


def _sheet(name: str, cells: list[list[Any]], merges: Sequence[Merge] = ()) -> Sheet:
    width = max(map(len, cells), default=0)
    _check_cells(len(cells) * width)
    as_text = lru_cache(_CACHE_SIZE, typed=True)(_text)  # equal cells then share their memory
    rows: list[list[str]] = cells
    for index, row in enumerate(cells):  # in place, so that a long file is never held twice
        rows[index] = [*map(as_text, row), *[""] * (width - len(row))]
    for (top, left), (bottom, _) in merges:
        for row in rows[top + 1 : bottom + 1] if left < width else ():
            row[left] = rows[top][left]
    return Sheet(name, rows, merges)


def _check_extent(part: str, xml: bytes) -> None:
    """A sheet is unpacked as a full rectangle, so one stray cell far out could fill the memory."""
    filled, lowest, rightmost = 0, (0, b"A"), (1, b"A", b"1")
    for cell in _FILLED_CELL.finditer(xml):
        filled += 1
        lowest = max(lowest, (int(cell[2]), cell[1]))
        rightmost = max(rightmost, (len(cell[1]), cell[1], cell[2]))
    width = sum((letter - 64) * 26**at for at, letter in enumerate(rightmost[1][::-1]))
    outermost = sorted({f"{lowest[1].decode()}{lowest[0]}", b"".join(rightmost[1:]).decode()})
    stray = (
        f"Only {filled:,} cells of {Path(part).stem.replace('sheet', 'sheet ')} are filled, "
        f"but they reach out to {' and '.join(outermost)}. Delete what stands far from the table."
    )
    _check_cells(lowest[0] * width, stray if 10 * filled < MAX_CELLS else _SMALLER)


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
            raise UserError(f"It unpacks to more than {_MAX_UNPACKED // 2**20} MB. {_SMALLER}")
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                _check_extent(name, archive.read(name))


def _web_page(text: str) -> Sheet:
    if re.search(r"<(\w+:)?Workbook\b", text[:5000]) or not re.search(r"(?i)<tr\b", text):
        raise UserError(
            "It is a web page or an XML file, with no table that can be read here. "
            "Open it in a spreadsheet program, and save it as XLSX or CSV."
        )
    page = _HtmlGrid(text)
    return _sheet("", page.rows, page.merges)


def _workbook(data: bytes) -> Iterator[Sheet]:
    try:
        if data.startswith(_ZIP):
            _check_archive(data)
        book, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), 0
        for listing in book.sheets_metadata:
            if listing.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(listing.name)
                if sheet.end:
                    cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
                    last = f"{column_letter(sheet.end[1])}{sheet.end[0] + 1}"
                    _check_cells(
                        cells, f"Sheet {quoted(listing.name)} reaches to {last}. {_SMALLER}"
                    )
                    rows = sheet.to_python(skip_empty_area=False)
                    read = _sheet(listing.name, rows, sheet.merged_cell_ranges or ())
                    yield replace(read, is_hidden=listing.visible != SheetVisibleEnum.Visible)
    except BaseException as error:
        is_damage = isinstance(error, CalamineError | zipfile.BadZipFile | zlib.error | OSError)
        if not is_damage and type(error).__name__ != "PanicException":  # Rust's, not importable
            raise
        raise UserError(
            "It is damaged, has a password, or is no workbook. Save it again as XLSX or CSV."
        ) from None


def read_sheets(path: Path) -> tuple[list[Sheet], tuple[str, ...]]:
    """Return the file's sheets and any remarks on its encoding.

    The format is told from the content, not from the ending of the file's name.
    """
    data = read_bytes(path, MAX_MEGABYTES, _SMALLER)
    try:
        if data.startswith((_ZIP, _OLD_EXCEL)):
            return list(_workbook(data)), ()
        text, _, remarks = decode(data)
        is_binary = 20 * text.strip("\0").count("\0") > len(text)
        text = text.replace("\0", "")
        if not text.strip():
            raise UserError("It is empty.")
        if not is_binary and re.match(r"\s*<[?!a-zA-Z]", text):
            return [_web_page(text)], remarks
        if is_binary or re.match(r"\s*(%PDF|[{\[]\s*[{\"])", text):
            raise UserError("It is no CSV, text, XLSX or XLS table. Save it as one of these.")
        return [_sheet("", _text_rows(text))], remarks
    except UserError as error:
        raise UserError(f"{path}: {error}") from None


def _values(cells: Iterable[str]) -> int:
    """Count the cells that are numbers or times."""
    return sum(bool(numbers_of(cell.strip()) or stamp_of(cell.strip())) for cell in cells)


def _split(text: str, separator: str) -> list[list[str]]:
    """Read line by line, and let equal cells share one string, so that long files stay small."""
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    shared = lru_cache(_CACHE_SIZE)(str)
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return [list(map(shared, row)) for row in rows]


def _fields(lines: list[str]) -> list[_Span]:
    """Return the ranges of character positions that the words of these lines cover."""
    fields: list[_Span] = []
    for start, end in sorted({word.span() for line in lines for word in _WORD.finditer(line)}):
        if fields and start <= fields[-1][1]:
            fields[-1] = fields[-1][0], max(end, fields[-1][1])
        else:
            fields.append((start, end))
    return fields


def _aligned(line: str, fields: list[_Span]) -> list[str]:
    cells = [""] * len(fields)
    for word in _WORD.finditer(line):
        apart = [max(start, word.start()) - min(end, word.end()) for start, end in fields]
        cells[apart.index(min(apart))] += f" {word[0]}"
    return cells


def _spaced(text: str) -> list[list[str]]:
    """Split at spaces: by position if the columns line up, so that an empty cell shifts nothing."""
    lines = text.expandtabs().split("\n")
    rows = [_WORD.findall(line) for line in lines]
    is_data = [2 * _values(row) >= len(row) > 0 and ":" not in row[0][-1] for row in rows]
    data = [line for line, wanted in zip(lines, is_data, strict=True) if wanted]
    if not data:
        return rows
    width = Counter(len(_WORD.findall(line)) for line in data).most_common(1)[0][0]
    usual = median_low(_values(_WORD.findall(line)) for line in data)
    full = [line for line in data if len(_WORD.findall(line)) >= width]
    fields = _fields([line for line in full if _values(_WORD.findall(line)) >= usual])
    if len(fields) >= width and any("  " in line for line in data):
        # A title like "Site: Mill Lane" stays whole.
        return [[line] if re.search(r"\D: ", line) else _aligned(line, fields) for line in lines]
    for index, row in enumerate(rows):
        if not is_data[index]:  # headings end where the rows do
            extra = len(row) - width
            is_heading = index + 1 < len(rows) and is_data[index + 1]
            row = [" ".join(row[: extra + 1]), *row[extra + 1 :]] if extra > 0 else row
            rows[index] = [""] * -extra + row if is_heading else [lines[index]]
        elif 1 < len(row) != width and any(map(stamp_of, row)):
            raise UserError(
                f"Line {index + 1} has {len(row)} values where the others have {width}, and "
                "spaces do not show which column each is in. Separate them with commas or tabs."
            )
    return rows


def _refuse_overflow(rows: list[list[str]], separator: str) -> None:
    """Refuse a row with too many cells, as an unquoted 1,234 makes in a file with commas."""
    lengths = Counter(len(row) for row in rows if len(row) > 1)
    if not lengths:
        return
    longest = max(len(row) for row in rows[:_SAMPLE_LINES] if _values(row) < 2 or row is rows[0])
    width = max(lengths.most_common(1)[0][0], longest)
    for number, row in enumerate(rows, 1):
        if any(map(numbers_of, row[width:])) and any(map(stamp_of, row)):
            raise UserError(
                f"Line {number} has {len(row)} cells where the others have {width}. "
                f"If a value holds a {separator!r}, put it in quotes."
            )


def _text_rows(text: str) -> list[list[str]]:
    """Return the cells of each line, split at whichever separator yields the most values."""
    lines = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    sample = "\n".join(line[:5000] for line in lines)
    try:
        scores = {mark: sum(map(_values, _split(sample, mark))) for mark in "\t;|,"}
        separator = max(scores, key=lambda mark: scores[mark])
        spaced = [row for row in map(_WORD.findall, sample.split("\n")) if row]
        spaced_score = sum(_values(row) for row in spaced if 2 * _values(row) >= len(row))
        is_parted = 2 * sum(separator in line for line in lines) >= len(spaced)
        if spaced_score > scores[separator] * (3 if is_parted else 1) + 2:
            return _spaced(text)
        rows = _split(text, separator)
    except csv.Error:
        raise UserError("A quotation mark is never closed, or this is no table.") from None
    for number, row in enumerate(rows, 1):
        if any(cell.count("\n") > 2 and cell.count(separator) > 2 for cell in row):
            raise UserError(f"A quotation mark in row {number} is not closed. Remove it.")
    _refuse_overflow(rows, separator)
    return rows


def _span_of(attributes: list[tuple[str, str | None]], name: str) -> int:
    text = (dict(attributes).get(name) or "").strip()
    return max(1, min(int(text[:6]), _MAX_SPAN)) if text.isdecimal() else 1


class _HtmlGrid(HTMLParser):
    """Lays a page out as a spreadsheet would: tables and lines of text one under the other."""

    def __init__(self, page: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self.merges: list[Merge] = []
        self._open_merges: list[Merge] = []
        self._is_in_cell = self._is_code = False
        self.feed(page)
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Begin a row or a cell. Outside a cell, a paragraph or heading gets a row of its own."""
        self._is_code = tag in ("script", "style", "title")
        if tag == "tr":
            self._start_row()
        elif tag in ("td", "th"):
            self._start_cell(_span_of(attrs, "rowspan"), _span_of(attrs, "colspan"))
        elif tag in ("br", "p", "div", "caption", "h1", "h2", "h3", "h4"):
            if self._is_in_cell:
                self.handle_data(" ")
            else:
                self._start_row()

    def handle_endtag(self, tag: str) -> None:
        """Leave the cell, so that text after it is not added to its count."""
        self._is_code = False
        if tag in ("td", "th", "tr", "table"):
            self._is_in_cell = False
        if tag == "table":
            self._start_row()

    def handle_data(self, data: str) -> None:
        """Add visible text to the last cell."""
        if not self._is_code and (self._is_in_cell or data.strip()):
            self.rows[-1] = self.rows[-1] or [""]
            self.rows[-1][-1] += data

    def _start_row(self) -> None:
        self._is_in_cell = False
        if self.rows[-1] or self._open_merges:
            self.rows.append([])
        # A merged cell keeps its columns taken until the row after its last one.
        index = len(self.rows) - 1
        self._open_merges = [merge for merge in self._open_merges if merge[1][0] >= index]

    def _start_cell(self, height: int, width: int) -> None:
        row, index = self.rows[-1], len(self.rows) - 1
        for (_, left), (_, right) in sorted(self._open_merges, key=lambda merge: merge[0][1]):
            if left <= len(row) <= right:
                row += [""] * (right + 1 - len(row))
        if height > 1 or width > 1:
            self.merges.append(((index, len(row)), (index + height - 1, len(row) + width - 1)))
            self._open_merges.append(self.merges[-1])
        row.append("")
        self._is_in_cell = True
