"""The columns beside the counts, which say whose count a row is and of which day."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import (
    amount_in,
    are_numbers,
    column_letter,
    excel_date,
    filled_down,
    is_missing,
    is_named,
    stamp_of,
)
from scenarios.importers.counts.dates import (
    DATE_TEXT,
    Calendar,
    is_date,
    spelled_weekdays,
    weekday_in,
)
from scenarios.importers.counts.intervals import Integers
from scenarios.importers.name_matching import plain_words

_SAMPLE = 2000
_MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@dataclass(frozen=True, eq=False)
class SheetColumn:
    """One column of a table, with its index in the sheet and the cells of the table's rows."""

    index: int
    heading: str
    cells: Sequence[str]

    @property
    def name(self) -> str:
        """The heading, or "column C" if it has none."""
        return self.heading or f"column {column_letter(self.index)}"

    @cached_property
    def distinct(self) -> set[str]:
        """The different values in the column, without empty cells and the likes of n/a."""
        return {cell for cell in set(self.cells) if not is_missing(cell)}

    @cached_property
    def numbers(self) -> Integers:
        """A number for each cell, which is the same for equal cells."""
        return number_texts(self.cells)[1]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of the cells that hold anything are numbers."""
        return are_numbers(islice(filter(self.distinct.__contains__, self.cells), _SAMPLE))

    @cached_property
    def is_year(self) -> bool:
        """Whether the heading speaks of a year and the cells bear that out."""
        if words.YEAR.matches(self.heading):
            return self.is_numeric
        is_headed = words.YEAR.found_in(self.heading) and self.is_numeric
        return is_headed and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in self.distinct)

    def holds_whole_numbers(self, minimum: int, maximum: int) -> bool:
        """Whether every cell that holds anything is a whole number in this range."""
        cells = self.distinct
        return all(c.isdecimal() and len(c) < 12 and minimum <= int(c) <= maximum for c in cells)

    @cached_property
    def is_identifier(self) -> bool:
        """Whether the heading names a kind of identifier. `Lane` does, and `Lane 1` does not."""
        last_word = plain_words(self.heading).rpartition(" ")[2]
        is_condition = words.CONDITION_CODE.matches(self.heading)
        return words.IDENTIFIER.matches(last_word) and not is_condition

    def is_among(self, names: Sequence[str]) -> bool:
        """Whether the user named this column, by its heading or its letter."""
        return any(is_named(self.index, self.heading, name) for name in names)

    def with_one_spelling(self) -> "SheetColumn":
        """Return the column with a rare `THRU` or `thru.` spelled like the usual `thru`."""
        rows, usual, respelled = Counter(self.cells), dict[str, str](), {}
        for cell, count in rows.most_common():
            first = usual.setdefault(
                unicodedata.normalize("NFKC", cell).casefold().rstrip("."), cell
            )
            if first != cell and 3 * count <= rows[first]:
                respelled[cell] = first
        return replace(self, cells=[respelled.get(c, c) for c in self.cells]) if respelled else self

    def with_weekdays_spelled(self) -> "SheetColumn":
        """Return the column with full names, if it holds nothing but the likes of `Mo` and `Di`."""
        names = spelled_weekdays(self.distinct) if len(self.distinct) <= 7 else {}
        is_week = names and len(names) == len(self.distinct)
        return replace(self, cells=[names.get(c, c) for c in self.cells]) if is_week else self


def _day_text(cell: str) -> str:
    stamp = stamp_of(cell)
    return stamp.date if stamp else cell if is_date(cell) else ""


def _holds_dates(column: SheetColumn) -> bool:
    sample = [c for c in islice(column.distinct, _SAMPLE) if not words.SUMMARY.found_in(c)]
    are_dates = 2 * sum(bool(_day_text(cell)) for cell in sample) > len(sample)
    are_codes = column.is_identifier and not any(map(DATE_TEXT.search, sample))  # detector 1/2
    return are_dates and not are_codes


def _coded_day(cell: str, is_day_column: bool) -> str:
    """Read a cell that only its heading shows to be a day. Return "" if it cannot be one."""
    if not cell.isdecimal() and 10_000 <= amount_in(cell) < 1e6:  # like 45,719 or 4.5719E+04
        cell = str(int(amount_in(cell)))
    if re.fullmatch(r"[2-7]\d{4}", cell):
        return str(excel_date(int(cell)))
    if re.fullmatch(r"\d{6}", cell):
        return text if is_date(text := f"{cell[:2]}-{cell[2:4]}-{cell[4:]}") else ""
    is_day_number = is_day_column and re.fullmatch(r"(?i)(day ?)?[0-3]?\d?\d|\w{2,3}\.?", cell)
    is_other_spelling = DATE_TEXT.search(cell) or re.fullmatch(r"\d{8,13}|\d+([-_/. ]\d+){2}", cell)
    return cell if is_day_number or is_other_spelling or weekday_in(cell) else ""


def _headed_days(column: SheetColumn) -> dict[str, str]:
    """Return the day of each cell, if both the heading and the cells say that they are days."""
    heading = column.heading
    is_day_column = words.DAY.matches(heading) and len(heading) > 1
    is_date_column = words.DATE.found_in(heading) and not DATE_TEXT.search(heading)
    if not is_day_column and (not is_date_column or words.IDENTIFIER.found_in(heading)):
        return {}
    may_be_numbered = is_day_column or plain_words(heading) in ("date", "datum")
    if column.holds_whole_numbers(0, 9999):  # the number of a day stays or goes up by one
        steps = np.diff([int(cell) for cell in column.cells if cell in column.distinct])
        may_be_numbered &= bool(2 * np.isin(steps, (0, 1)).sum() >= len(steps))
    cells = [cell for cell in column.distinct if not words.SUMMARY.found_in(cell)]
    days = {cell: _coded_day(cell, may_be_numbered) for cell in cells}
    return days if all(days.values()) else {}


def _date_parts(columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    """Find the columns of the day, the month and perhaps the year, or return none.

    Their headings may all have the same further words, as `day_record` and `month_record` do.
    """

    def headed(kind: words.WordList, rest: str) -> list[SheetColumn]:
        candidates = (column for column in columns if kind.found_in(column.heading))
        return [column for column in candidates if kind.removed_from(column.heading) == rest]

    for month in (column for column in columns if words.MONTH.found_in(column.heading)):
        rest = words.MONTH.removed_from(month.heading)
        days = [column for column in headed(words.DAY, rest) if column.holds_whole_numbers(1, 31)]
        if days and (not rest or month.holds_whole_numbers(1, 12)):
            years = [column for column in columns if column.is_year] or headed(words.YEAR, rest)
            return [days[0], month, *years[:1]]
    return []


def _dates_from_parts(parts: Sequence[SheetColumn]) -> list[str]:
    names = {f"{n:0{width}}": name for n, name in enumerate(_MONTH_NAMES, 1) for width in (1, 2)}
    rows = list(zip(*(filled_down(part.cells) for part in parts), strict=True))
    texts = {row: " ".join([row[0], names.get(row[1], row[1]), *row[2:]]) for row in set(rows)}
    return [texts[row] for row in rows]


def _weekday_columns(columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    return [c for c in columns if c.distinct and all(map(words.WEEKDAY.matches, c.distinct))][:1]


def read_dates(columns: Sequence[SheetColumn]) -> tuple[list[str] | None, list[SheetColumn]]:
    """Return the text of each row's day, or None, and the columns that it was read from.

    A column's contents decide. A word in its heading only helps where the cells could be days.
    """
    filled = [column for column in columns if column.distinct]
    if dated := list(filter(_holds_dates, filled)):
        readings = ({cell: _day_text(cell) for cell in column.distinct} for column in dated)
        days, best = max(zip(readings, dated, strict=True), key=lambda p: len(set(p[0].values())))
        return filled_down(days.get(cell, "") for cell in best.cells), dated
    if parts := _date_parts(filled):
        return _dates_from_parts(parts), parts
    for column in sorted(filled, key=lambda column: not words.DATE.found_in(column.heading)):
        if days := _headed_days(column):
            return filled_down(days.get(cell, "") for cell in column.cells), [column]
    weekdays = _weekday_columns(filled)
    return filled_down(weekdays[0].cells) if weekdays else None, weekdays


def _with_weekdays(dates: list[str], columns: Sequence[SheetColumn]) -> list[str]:
    """Put a column's weekdays before the dates, since they tell 3 May from 5 March."""
    for column in _weekday_columns(columns) if is_date(dates[0]) else ():
        texts = {pair: " ".join(pair) for pair in set(zip(column.cells, dates, strict=True))}
        return [texts[pair] for pair in zip(column.cells, dates, strict=True)]
    return dates


class RowDays(NamedTuple):
    """The day on which each row of a table was counted."""

    calendar: Calendar
    numbers: Integers
    """Each row's day, as its number in the calendar."""
    are_given: bool
    """Whether the rows have dates of their own, rather than a caption's."""


def row_days(
    given: list[str] | None, captions: list[str], columns: Sequence[SheetColumn]
) -> RowDays:
    """Number the rows' days, from the dates `given` on them, or else from their captions."""
    dates = _with_weekdays(given or captions, columns)
    calendar = Calendar(dates)
    return RowDays(calendar, calendar.days_of(dates), bool(given))


def describes_conditions(column: SheetColumn) -> bool:
    """Whether a column gives the weekday, the weather or the like, which makes no new series."""
    return not column.is_identifier and (
        words.CONDITIONS.found_in(column.heading)
        or words.MONTH.matches(column.heading)
        or all(words.WEEKDAY.matches(cell) or stamp_of(cell) for cell in column.distinct)
    )


def join_names(*parts: str) -> str:
    """Join the parts of a name with commas, skipping the empty ones."""
    return ", ".join(filter(None, parts))


def number_texts(texts: Sequence[str]) -> tuple[list[str], Integers]:
    """Return the distinct texts in the order in which they occur, and each text's index there."""
    numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    return list(numbers), np.array([numbers[text] for text in texts])
