"""Reading a count file: choosing each sheet's layout, and collecting the series of all sheets."""

import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from core import Work
from scenarios.errors import UserError, quoted
from scenarios.files.kinds import FileKind, refuse_yaml, wrong_kind
from scenarios.files.log_layout import MAX_TITLE_LINES, named_columns
from scenarios.importers.counts.cells import column_letter, is_named
from scenarios.importers.counts.checks import listed_names, unused_row_warnings
from scenarios.importers.counts.columns import join_names
from scenarios.importers.counts.dates import DATE_ORDERS, split_day
from scenarios.importers.counts.day_choice import parse_days
from scenarios.importers.counts.hints import CountHints, HintNeeded
from scenarios.importers.counts.intervals import CountedIntervals
from scenarios.importers.counts.series import Counts, CountSeries
from scenarios.importers.counts.series_builder import SeriesBuilder
from scenarios.importers.counts.sheets import TOP_ROWS, Sheet, read_sheets
from scenarios.importers.counts.table import find_blocks
from scenarios.importers.counts.time_columns import (
    find_time_columns,
    likely_time_column,
    with_times_carried_down,
)
from scenarios.importers.counts.times_across import find_time_row, read_times_across
from scenarios.importers.counts.times_down import read_times_down
from scenarios.importers.counts.values import with_units

_MAX_REMARKS = 12


def _check_hints(hints: CountHints) -> None:
    if not abs(hints.shift) <= 24:
        raise UserError(f"The shift is {hints.shift:g} hours. Give -24 to 24.")
    if hints.dates and hints.dates not in DATE_ORDERS:
        orders = ", ".join(DATE_ORDERS)
        raise UserError(f"The order of dates is {quoted(hints.dates)}. Give one of {orders}.")
    parse_days(hints.days)


def _check_named_columns(sheet: Sheet, hints: CountHints) -> None:
    for name in (*hints.count_columns, *hints.ignored_columns):
        top = (pair for row in sheet.rows[:TOP_ROWS] for pair in enumerate(row))
        if not any(is_named(at, cell, name) or name.endswith(f" {cell}") for at, cell in top):
            raise UserError(f"It has no column {quoted(name)}. Give a heading or a letter.")


def _no_times_error(sheet: Sheet, hints: CountHints) -> UserError:
    """Suggest a time column only if there is one that could work."""
    where = f"in the column {quoted(hints.time_column)}" if hints.time_column else "of day"
    cause = (
        f"No times {where} with counts beside them were found. "
        "They may run down a column or across a row, written like 07:15."
    )
    if hints.time_column or (column := likely_time_column(sheet)) is None:
        return UserError(cause)
    letter = column_letter(column)
    return HintNeeded(
        f"{cause} Column {letter} rises evenly, so check whether it holds the times.",
        f"--time-column {letter}",
    )


def _read_sheet(sheet: Sheet, hints: CountHints, remarks: list[str]) -> list[CountedIntervals]:
    """Find whether the times run down or across, and read the counts beside them."""
    _check_named_columns(sheet, hints)
    across = None if hints.time_column else find_time_row(sheet, is_numbered=False)
    time_columns = find_time_columns(sheet, hints, may_be_bare=not across)
    if not across and (carried := with_times_carried_down(sheet, time_columns)):
        sheet, time_columns = carried, find_time_columns(carried, hints, may_be_bare=True)
    blocks = find_blocks(sheet, time_columns)
    times_down = len({stamp.start for block in blocks for stamp in block.stamps})
    if not across and not hints.time_column:
        numbered = find_time_row(sheet, is_numbered=True)
        if numbered and all(block.time_column.index in numbered.times for block in blocks):
            across = numbered
    is_used = np.zeros(len(sheet.rows), bool)
    if across and (len(across.times) > times_down or len(across.times) >= 24):
        parts = list(read_times_across(sheet, across, hints, remarks, is_used))
    elif blocks:
        parts = list(read_times_down(blocks, sheet.name, hints, remarks))
        for column in time_columns:
            is_used |= [stamp is not None for stamp in column.stamps]
    else:
        raise _no_times_error(sheet, hints)
    remarks += unused_row_warnings(sheet, is_used)
    return with_units(parts, sheet.rows[: is_used.argmax() + 1], hints, remarks)


def _on_sheet(part: CountedIntervals, sheet: str) -> CountedIntervals:
    """Let the sheet's name stand for the day of counts that have no date of their own."""
    if sheet and all(not date or date.startswith("+") for date in part.dates):
        part = replace(part, dates=[(split_day(sheet)[1] or sheet) + date for date in part.dates])
    return replace(part, cells=f"{quoted(sheet)}!{part.cells}") if sheet else part


def _group_by_title(sheets: list[Sheet]) -> dict[str, list[Sheet]]:
    """Sheets whose names differ only by a day are days of the same series."""
    alike = defaultdict(list)
    for sheet in sheets:
        title, date = split_day(sheet.name)
        alike[(title,) if date else sheet.name].append(sheet)
    groups: dict[str, list[Sheet]] = defaultdict(list)
    for key, members in alike.items():
        groups[key[0] if len(members) > 1 else members[0].name] += members
    return groups


def _read_group(
    sheets: list[Sheet], file: str, hints: CountHints, remarks: list[str], work: Work
) -> list[CountSeries]:
    parts = []
    for sheet in sheets:
        work.report(0)
        sheet_remarks: list[str] = []
        parts += [_on_sheet(part, sheet.name) for part in _read_sheet(sheet, hints, sheet_remarks)]
        place = f"On {quoted(sheet.name)}: " if len(sheets) > 1 else ""
        remarks += [place + text if text.startswith("Row") else text for text in sheet_remarks]
    if not parts:
        raise UserError(" ".join(["It has times, but no counts beside them.", *remarks[:3]]))
    return SeriesBuilder(parts, file, hints, remarks).build(work)


def _with_title(series: CountSeries, title: str) -> CountSeries:
    includes = frozenset(join_names(title, name) for name in series.includes)
    return replace(series, name=join_names(title, series.name), includes=includes)


def _first_remarks(remarks: list[str]) -> Iterator[str]:
    distinct = list(dict.fromkeys(remarks))
    yield from distinct[:_MAX_REMARKS]
    if len(distinct) > _MAX_REMARKS:
        yield f"{len(distinct) - _MAX_REMARKS:,} more remarks are not shown."


def _read_all(sheets: list[Sheet], path: Path, hints: CountHints, work: Work) -> Counts:
    """Read every sheet that can be read. If none can, raise the error of the longest one."""
    file = path.name.encode(errors="replace").decode()
    by_title: dict[str, list[CountSeries]] = {}
    remarks: list[str] = []
    failures = []
    groups = _group_by_title(sheets)
    for index, (title, group) in enumerate(groups.items()):
        part = work.part(index / len(groups), (index + 1) / len(groups))
        group_remarks: list[str] = []
        names = quoted(group[0].name) + (" and the other days" if len(group) > 1 else "")
        place = f"Sheet {names}: " if len(groups) > 1 else ""
        try:
            by_title[title] = _read_group(group, file, hints, group_remarks, part)
        except UserError as error:
            failures.append((len(group[0].rows), place, error))
            group_remarks = [f"Left out. {error}"]
        remarks += [place + remark for remark in _first_remarks(group_remarks)]
    if not by_title:
        if not failures:
            raise UserError(f"{path}: It is empty.")
        _, place, failure = max(failures, key=lambda f: (isinstance(f[2], HintNeeded), f[0]))
        if isinstance(failure, HintNeeded):
            raise HintNeeded(f"{path}: {place}{failure.cause}", failure.flags)
        raise UserError(f"{path}: {place}{failure}")
    series = (
        _with_title(stream, title) if len(by_title) > 1 else stream
        for title, streams in by_title.items()
        for stream in streams
    )
    return Counts(tuple(series), tuple(remarks))


def read_counts(
    path: str | os.PathLike[str], hints: CountHints | None = None, *, work: Work | None = None
) -> Counts:
    """Find the series in a file of traffic counts, each as its mean flow in veh/h by the hour.

    The file may be CSV, text, XLSX, XLS or a web page with a table. `hints` choose the days to
    average and settle what the sheet leaves unclear. `work` receives the progress, and can cancel.
    Raises a UserError that names the cause if the file holds no counts that can be trusted.
    """
    path, hints, work = Path(path), hints or CountHints(), work or Work()
    _check_hints(hints)
    refuse_yaml(path, FileKind.COUNTS)
    sheets, remarks = read_sheets(path)
    if any(named_columns(row) for sheet in sheets for row in sheet.rows[:MAX_TITLE_LINES]):
        raise UserError(f"{path}: {wrong_kind(FileKind.LOG, FileKind.COUNTS)}")
    shown = [sheet for sheet in sheets if not sheet.is_hidden]
    if hidden := listed_names([sheet.name for sheet in sheets if sheet.is_hidden]):
        remarks += (f"Hidden sheets are left out: {hidden}. Unhide a sheet to have it read.",)
    try:
        counts = _read_all(shown, path, hints, work)
    except UserError as error:
        if not hidden or isinstance(error, HintNeeded):
            raise
        raise UserError(f"{error} {remarks[-1]}") from None
    return replace(counts, remarks=(*remarks, *counts.remarks))
