"""A block of cells copied from a spreadsheet, read as a timing sheet by its headings."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, takewhile, zip_longest
from typing import NamedTuple

from ctasep_gui.window.state.signal_edits import SignalTexts
from scenarios.definition.corridor import Direction, direction_names
from scenarios.definition.corridor_entries import APPROACH_ENTRIES, CORRIDOR_ENTRIES, SIGNAL_ENTRIES
from scenarios.definition.entry_kinds import Entry, QuantityEntry, ShareEntry
from units.numbers import ReadingError, exact_text
from units.reading import bare_readings, is_bare_number

_MAX_LINES = 400
_MAX_HEADING_ROWS = 4
_COMPASS = {"eb": "east", "wb": "west", "nb": "north", "sb": "south", "ib": "in", "ob": "out"}
_FIGURE = re.compile(r"[-+]?\d[\d.,:'+ ]*(?:[^\W\d]{1,4}(?:/\w+)?|%)?")
_NO_SIGNAL = re.compile(r"|```\w*|(grand )?(totals?|sum|average|mean):?")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_UNIT = re.compile(
    r"(?<![a-z/'])(?:\w+(?:/\w+)+|kph|kmh|mph|fps|vph\w*|feet|ft|yards|yds?|miles|mi|km|metres"
    r"|meters|m|minutes|percent|%)(?![a-z/])"
)
_NO_UNIT = re.compile(
    r"\b([ap]m|peak|hour|existing|proposed|posted|through|thru|main|major|street|road|[nsew]bt?"
    r"|\w*bound|forward|backward|20\d\d)\b|[\s,]"
)
"""What may stand in brackets without changing the meaning of a column's numbers."""
_MAIN_STREET = re.compile(r"\b(main|major|mainline|arterial|coord\w*)\b")
_CROSS_STREET = re.compile(r"\b(cross|crossing|minor|side|secondary)\b")
_NOT_AS_THE_FIELD = {  # words that give a column another meaning than its field has
    "at": r"queue|sight|detector|sign\b",
    "green": r"eff|ratio|share|wave|band|\+|plus|yellow",
    "yellow": r"\+|plus|green|red",
    "demand": r"per lane|/ ?(lane|ln)|lane vol|\b(15|5|30)\W*m|quarter|\bday|daily|adt"
    r"|(two|2).way|both|capacity|ratio|bike|bicycle|\bbus",
    "saturation_flow": r"total|group|all lanes|degree",
    "heavy_vehicles": r"vol|count|number|flow|factor|per hour|speed",
    "speed_limit": r"85|average|mean|vsl|advi|progress|walk",
}
_MAX_PERCENT_OF_TRUCKS = 30  # a larger bare number is as likely to be a count of them
_WORDS = {  # the first that matches a heading wins, and the very first are left out
    "": r"split|left|right|turn|\bped|travel|\b(end|max|minimum|maximum|[nsew]b[lru])\b"
    r"|(?<!/)\bmin\b|(?<!all[ -])\bred\b",
    "lost_time": r"lost",
    "spacing": r"spacing|next|previous|between|link length",
    "at": r"dist|station|chainage|milepost|^at\b|position",
    "new_offset": r"(new|proposed|planned).*offset|offset.*(new|proposed|planned)",
    "offset": r"offset",
    "locked": r"lock",
    "tied_to": r"\btied?\b",
    "cycle": r"cycle",
    "start": r"start|begin",
    "yellow": r"yellow|amber",
    "all_red": r"all[ -]?red",
    "green": r"green",
    "saturation_flow": r"\bsat",
    "through_share": r"share",
    "heavy_vehicles": r"heavy|truck|\bhg?v\b",
    "peak_hour_factor": r"phf|peak hour factor",
    "demand": r"vol|demand|flow|veh/h|vph",
    "lanes": r"lanes",
    "running_speed": r"(running|progression|cruis\w*) speed",
    "speed_limit": r"speed|limit",
    "id": r"\b(id|intid|no|number|node)\b|#",
    "name": r"name|signal|street|intersection|junction|location",
}


def cells_of(text: str) -> list[list[str]]:
    """Split the clipboard's text into rows of cells. Empty rows at its end are dropped.

    Spreadsheets put tabs between cells. Text copied from a CSV file is known by its headings.
    """
    first_line = text.partition("\n")[0]
    is_csv = "\t" not in text and "\n" in text and not re.search(r"(^|[;,])\W*\d", first_line)
    delimiter = next((mark for mark in ";," if is_csv and first_line.count(mark) > 1), "\t")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))[:_MAX_LINES]
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()[:_MAX_LINES]]
    cells = [[" ".join(cell.split()) for cell in row] or [""] for row in rows]
    while cells and not any(cells[-1]):
        cells.pop()
    return cells


@dataclass
class TimingSheet:
    """What a block with headings holds."""

    signals: list[SignalTexts]
    street: dict[str, str] = field(default_factory=dict)
    """Entries of the whole street: its cycle, and the names of its directions."""
    left_out: list[str] = field(default_factory=list)
    """The headings of the columns that were not understood, or that mean something else."""


def _direction_in(heading: str, names: Sequence[str]) -> str | None:
    """The name of the direction that a heading mentions, spelled out."""
    words = re.sub(r"[\W_]+", " ", heading)
    for name in names:
        if re.search(rf"\b{re.escape(name)}\b", words):
            return name
    for short, point in _COMPASS.items():
        if re.search(rf"\b({short}t?|{point} ?bound)\b", words):
            return f"{point}bound"
    return None


def _value_name(heading: str) -> str:
    return next((name for name, words in _WORDS.items() if re.search(words, heading)), "")


def _first_cell(row: Sequence[str]) -> str:
    return next(filter(None, row), "").casefold()


def _has_figure(row: Sequence[str]) -> bool:
    return any(map(_FIGURE.fullmatch, row))


def _is_headings(row: Sequence[str]) -> bool:
    return sum(bool(_value_name(cell.casefold())) for cell in row) >= min(2, len(row))


def _without_titles(rows: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
    """Drop the rows above the headings that hold a figure, such as a year or a date."""
    for index, row in enumerate(rows[:_MAX_HEADING_ROWS]):
        if _is_headings(row) and not _has_figure(row):
            return [*(above for above in rows[:index] if not _has_figure(above)), *rows[index:]]
    return rows


def _heading_rows(rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """The rows above the first figure, less those of signals that have nothing but a name."""
    top = list(takewhile(lambda row: not _has_figure(row), rows))
    while top and top[-1][0] and not _is_headings(top[-1]):
        top.pop()
    return top


def _headings(rows: Sequence[Sequence[str]], names: Sequence[str]) -> list[str]:
    """Each column's heading. A direction or a street above several columns goes with each."""
    width = max(map(len, rows))
    headings = [""] * width
    for row in rows:
        is_alone = sum(map(bool, row)) == 1 < width
        words = " ".join(row).casefold()
        is_over_columns = not row[0] and _CROSS_STREET.search(words)
        if is_alone and not (is_over_columns or _direction_in(words, names)):
            continue  # a title
        carried = ""
        for column, cell in zip_longest(range(width), row, fillvalue=""):
            if text := str(cell).casefold():
                is_street = column and _CROSS_STREET.search(text) and row is not rows[-1]
                is_direction = _direction_in(text, names) and not _value_name(text)
                carried = text if is_street or is_direction else ""
            headings[int(column)] += f" {text or carried}"
    return [heading.strip() for heading in headings]


def _places(spacings: Sequence[str], heading: str) -> list[str] | None:
    """The distances along the street, from those between signals. None if they are unclear."""
    low, high = (0.01, 50) if re.search(r"\b(km|mi|miles)\b", heading) else (15, 50_000)
    numbers = []
    for text in spacings:  # 1,200 has two readings, of which one is a likely spacing
        readings = bare_readings(text) if text.strip("-–") else [0.0]
        if len(likely := [gap for gap in readings if gap == 0 or low <= gap <= high]) != 1:
            return None
        numbers += likely
    if "next" in heading or (numbers[0] and not numbers[-1]):
        numbers = [0, *numbers[:-1]]
    elif numbers[0] and "previous" not in heading:
        return None
    return [exact_text(round(place, 6)) for place in accumulate(numbers)]


def _unit_in(heading: str) -> str:
    """The unit that a heading states, which is whatever is not understood in its brackets."""
    for words in _BRACKETS.findall(heading):
        if _NO_UNIT.sub("", words):
            return str(words).strip().removeprefix("in ")
    unit = _UNIT.search(heading)
    return unit[0] if unit and not _direction_in(unit[0], ()) else ""


def _with_unit(entry: Entry, heading: str, texts: list[str]) -> list[str] | None:
    """The texts with the heading's unit, or None if it is no unit of what the field measures."""
    unit = _unit_in(heading)
    numbers = [min(bare_readings(text), default=0.0) for text in texts]
    if isinstance(entry, ShareEntry):
        if unit not in ("", "%", "percent", "share", "fraction"):
            return None
        if unit in ("%", "percent"):
            unit = "%"
        else:  # beside a 2, a 0.3 is a percentage too
            is_mixed = max(numbers) > 1 and any(0 < number < 1 for number in numbers)
            unit = "%" if is_mixed else ""
    elif not isinstance(entry, QuantityEntry):
        unit = ""
    elif unit:
        try:
            entry.dimension.symbol(unit)
        except ReadingError:
            return None
    return [f"{text} {unit}".strip() if is_bare_number(text) else text for text in texts]


def _column_values(heading: str, texts: list[str]) -> tuple[str, list[str]] | None:
    """The name of the value that a column holds, and its texts. None if no field means that."""
    name = _value_name(heading)
    if name == "spacing":
        name, texts = "at", _places(texts, heading) or []
    if not (name and texts) or re.search(_NOT_AS_THE_FIELD.get(name, "^$"), heading):
        return None
    if name in APPROACH_ENTRIES and _CROSS_STREET.search(heading):
        return None
    if name == "heavy_vehicles" and not re.search("%|percent|share", heading):
        numbers = (min(bare_readings(text), default=0.0) for text in texts)
        if max(numbers) > _MAX_PERCENT_OF_TRUCKS:
            return None
    entry = (APPROACH_ENTRIES | SIGNAL_ENTRIES).get(name) or CORRIDOR_ENTRIES[f"corridor.{name}"]
    values = _with_unit(entry, heading, texts)
    return None if values is None else (name, values)


class _Column(NamedTuple):
    """A column that could fill a field. Of several, the one of the highest `rank` does."""

    rank: int
    number: int
    texts: list[str]


def timing_sheet(
    rows: Sequence[Sequence[str]], directions: Mapping[Direction, str]
) -> TimingSheet | None:
    """Read a block by its headings, or return None if it has none that are known.

    `directions` are the corridor's own. A sheet with other ones renames them, its first as forward.
    """
    rows = _without_titles([row for row in rows if not _NO_SIGNAL.fullmatch(_first_cell(row))])
    top = _heading_rows(rows)
    body, names = rows[len(top) :], [name.casefold() for name in directions.values()]
    if not body or not 0 < len(top) <= _MAX_HEADING_ROWS:
        return None
    known = [*names, *Direction]
    headings = _headings(top, known)
    if not _is_headings(headings):
        return None
    sheet = TimingSheet([{} for _ in body])
    ways = [_direction_in(heading, known) for heading in headings]
    named = list(dict.fromkeys(filter(None, ways)))
    if named and not set(named) & set(known):
        names = list(direction_names(tuple(named[:2])))
        sheet.street["corridor.directions"] = ", ".join(names)
    meanings = dict(zip([*Direction, *names], [*Direction, *Direction], strict=True))
    candidates: dict[str, list[_Column]] = defaultdict(list)
    unused = {}
    for number, (heading, way) in enumerate(zip(headings, ways, strict=True)):
        texts = [row[number] if number < len(row) else "" for row in body]
        if any(texts):
            unused[number] = heading or f"column {number + 1}"
        if values := _column_values(heading, texts):
            name, keys = values[0], [values[0]]
            rank = 2 if way else 1 if _MAIN_STREET.search(heading) else 0
            if name in APPROACH_ENTRIES:
                sides = [meanings[way]] if way in meanings else [] if way else list(Direction)
                keys = [f"{side}.{name}" for side in sides]
            elif name in ("name", "id", "at"):
                rank = -number
            for key in keys:
                candidates[key].append(_Column(rank, number, values[1]))
    for key, columns in candidates.items():
        best, *others = sorted(columns, reverse=True)
        is_clear = not others or others[0].rank < best.rank or others[0].texts == best.texts
        if is_clear and _take_column(sheet, key, best.texts):
            unused.pop(best.number, None)
    sheet.left_out = list(unused.values())
    return sheet


def _take_column(sheet: TimingSheet, key: str, texts: list[str]) -> bool:
    """Return whether the column could be used. Cycles that differ cannot."""
    if key != "cycle":
        for signal, text in zip(sheet.signals, texts, strict=True):
            signal[key] = text
    elif len(cycles := set(filter(None, texts))) == 1:
        sheet.street["corridor.cycle"] = cycles.pop()
    return key != "cycle" or "corridor.cycle" in sheet.street
