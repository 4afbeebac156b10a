"""The tables of a Synchro UTDF file, also after a spreadsheet has re-saved it."""

import csv
import io
import re
from collections import defaultdict

from scenarios.errors import UserError, quoted
from scenarios.importers.approaches import Unrepresentable
from units.reading import bare_readings

Row = dict[str, str]


def _plain(name: str) -> str:
    return re.sub(r"\s", "", name).casefold()


class Tables:
    """Cells by section, record name, node (INTID) and column, all without regard to case."""

    def __init__(self, text: str, source: str) -> None:
        header = re.search(r'\b(?:RECORDNAME|INTID)[" \xa0]*([,;\t|])', text, re.IGNORECASE)
        if not header:
            raise UserError(
                f"{source} is neither a Synchro UTDF file (sections such as [Lanes], in one CSV) "
                "nor a SUMO network (.net.xml or .net.xml.gz)."
            )
        self._rows: dict[str, dict[tuple[str, str], Row]] = defaultdict(dict)
        self._repeated: set[tuple[str, str, str]] = set()
        reader = csv.reader(io.StringIO(text), delimiter=header[1], skipinitialspace=True)
        try:
            lines = [[cell.strip() for cell in line] for line in reader]
        except csv.Error as error:
            raise UserError(f"{source}, line {reader.line_num}: {error}.") from None
        self._read(lines)
        marks = [m[1] for line in lines for c in line if (m := re.fullmatch(r"\d+([.,])\d\d?", c))]
        self._decimal_mark = max(".,", key=marks.count)

    def _read(self, lines: list[list[str]]) -> None:
        section, columns = "", list[str]()
        for cells in lines:
            first = next(filter(None, cells), "")
            if title := re.fullmatch(r"\[(.+)\]", first):
                section, columns = _plain(title[1]), []
            elif any(
                _plain(cell) in ("recordname", "intid") for cell in cells if cell[:1].isalpha()
            ):
                columns = [_plain(cell) for cell in cells]
            elif first and columns:
                row = {name: cell for name, cell in zip(columns, cells, strict=False) if cell}
                node = re.sub(r"[.,]0\d?$", "", row.get("intid", ""))
                key = _plain(row.get("recordname", "")), re.sub(r"[\s.,']", "", node)
                if self._rows[section].setdefault(key, row) != row:
                    self._repeated.add((section, *key))

    def has(self, section: str) -> bool:
        return bool(self._rows[_plain(section)])

    def nodes(self, section: str) -> list[str]:
        return list(dict.fromkeys(node for _, node in self._rows[_plain(section)] if node))

    def row(self, section: str, record: str, node: str = "") -> Row:
        key = _plain(record), node
        if (_plain(section), *key) in self._repeated:
            raise Unrepresentable(f"[{section}] has two different {record} rows for node {node}.")
        return self._rows[_plain(section)].get(key, {})

    def text(self, section: str, record: str, node: str = "", column: str = "DATA") -> str:
        return self.row(section, record, node).get(_plain(column), "")

    def number(
        self, section: str, record: str, node: str = "", column: str = "DATA"
    ) -> float | None:
        """None for an empty cell. The `*` that marks an overridden value is dropped."""
        text = self.text(section, record, node, column).lstrip("*'")
        if not text:
            return None
        if options := sorted(bare_readings(text), key=abs):
            return options[0 if self._decimal_mark in text else -1]
        raise Unrepresentable(f"[{section}] {record} is {quoted(text)}, which is not a number.")
