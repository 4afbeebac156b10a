"""Finding the times that run down a sheet, and the blocks of rows that they head."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.cells import (
    DAY_S,
    HOUR_S,
    Stamp,
    column_letter,
    date_of,
    is_named,
    numbers_of,
    stamp_of,
)
from scenarios.importers.counts.clocks import spelled_as_clock
from scenarios.importers.counts.headings import block_labels, read_head
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.sheets import Sheet

_TOP_ROWS = 100
_SAMPLE_ROWS = 500


@dataclass
class Block:
    """Rows with a time each, under one set of headings."""

    time_column: int
    span: range
    headings: tuple[str, ...]
    caption: tuple[str, ...]
    date: str
    rows: list[list[str]] = field(default_factory=list)
    stamps: list[Stamp] = field(default_factory=list)
    total_rows: list[list[str]] = field(default_factory=list)
    label: str = ""


def _time_columns(
    sheet: Sheet, hints: CountHints, may_be_bare: bool
) -> dict[int, list[Stamp | None]]:
    columns = dict(enumerate(zip(*sheet.rows, strict=True)))
    if name := hints.time_column:
        columns = {
            index: cells
            for index, cells in columns.items()
            if any(is_named(index, cell, name) for cell in cells[:_TOP_ROWS])
        }

    def is_clock(cells: Sequence[str]) -> bool:
        sample = {*cells[:_SAMPLE_ROWS], *cells[:: 1 + len(cells) // _SAMPLE_ROWS]}
        times = [stamp.start for cell in sample if (stamp := stamp_of(cell))]
        return len(set(times)) > 1 and len(times) > sum(bool(numbers_of(cell)) for cell in sample)

    found: dict[int, Sequence[str]] = {i: cells for i, cells in columns.items() if is_clock(cells)}
    if not found and may_be_bare:
        spelled = {i: spelled_as_clock(cells, bool(name)) for i, cells in columns.items()}
        found = {i: cells for i, cells in spelled.items() if cells and is_clock(cells)}
        named = [i for i in found if any(map(words.TIME.occur_in, columns[i][:_TOP_ROWS]))]
        hours = [i for i in named if any(map(words.HOUR.are, columns[i][:_TOP_ROWS]))]
        found = {i: found[i] for i in (hours or named or list(found)[:1])}
    stamps = {index: _stamps(cells) for index, cells in found.items()}
    most = max((len(each) - each.count(None) for each in stamps.values()), default=0)
    return {i: each for i, each in stamps.items() if 2 * (len(each) - each.count(None)) > most}


def _stamps(cells: Sequence[str]) -> list[Stamp | None]:
    stamps = list(map(stamp_of, cells))
    if any(each and each.date for each in stamps):  # spreadsheets leave midnight out
        for index, cell in enumerate(cells):
            near = filter(None, stamps[max(0, index - 1) : index + 2])
            if not stamps[index] and date_of(cell) and any(each.date for each in near):
                stamps[index] = Stamp(0, date=cell)
        timed = list(filter(None, stamps))
        if 2 * sum(each.end is not None for each in timed) < len(timed):
            return [each and each._replace(end=None) for each in stamps]  # 04:45-05:00 has a zone
    return stamps


def _with_ends(starts: list[Stamp | None], ends: list[Stamp | None]) -> list[Stamp | None] | None:
    pairs = list(zip(starts, ends, strict=True))
    lengths = [(b.start - a.start) % DAY_S if a and b else None for a, b in pairs]
    known = [each for each in lengths if each is not None]
    if not known or sum(0 < each <= HOUR_S for each in known) < 0.7 * len(known):
        return None
    times = sorted({each.start for each in starts if each})
    usual = Counter(known).most_common(1)[0][0]
    if usual == HOUR_S and times[1] - times[0] < HOUR_S and len(set(known)) == 1:
        return None if any(each and each.date for each in starts) else _ranges(starts, lengths)
    return _ranges(starts, lengths)


def _ranges(starts: list[Stamp | None], lengths: list[int | None]) -> list[Stamp | None]:
    """On a 12-hour clock, 12:45 to 1:00 seems to last over twelve hours."""
    return [
        each._replace(end=each.start + (length % (DAY_S // 2) or DAY_S))
        if each and length
        else each
        for each, length in zip(starts, lengths, strict=True)
    ]


def _axes(
    sheet: Sheet, found: dict[int, list[Stamp | None]]
) -> Iterator[tuple[int, range, list[Stamp | None]]]:
    """A time column, the columns of its table, and each row's time. Tables may stand abreast."""

    def heading(column: int) -> str:
        first = next(index for index, each in enumerate(found[column]) if each)
        return sheet.rows[first - 1][column] if first else ""

    def times(column: int) -> set[int]:
        return {each.start for each in found[column] if each}

    groups: list[list[int]] = []
    for column in found:
        first = groups[-1][0] if groups else column
        is_apart = column > first + 1 and (
            heading(column) == heading(first) or times(column).isdisjoint(times(first))
        )
        if is_apart or not groups:
            groups.append([])
        groups[-1].append(column)
    edges = [0, *(group[0] - (groups[0][0] > 0) for group in groups[1:]), len(sheet.rows[0])]
    for group, left, right in zip(groups, edges, edges[1:], strict=False):
        local = [each for each in group if not any(s and s.is_utc for s in found[each])] or group
        most = max(len(times(each)) for each in local)
        local = [each for each in local if 2 * len(times(each)) > most]
        start, *others = sorted(local, key=lambda each: words.END.occur_in(heading(each)))
        ranges = (_with_ends(found[start], found[each]) for each in others)
        yield start, range(left, right), next(filter(None, ranges), found[start])


def _is_summary(row: list[str], column: int, span: range, usual: list[str]) -> bool:
    """A row like `Peak hour, 07:15, 812`, with its label where other rows have no words."""
    return any(
        row[each] != usual[each]
        and (row[each].endswith(":") or words.SUMMARY.occur_in(row[each]))
        and (not usual[each] or bool(numbers_of(usual[each]) or date_of(usual[each])))
        for each in range(span.start, column)
    )


def _blocks(
    sheet: Sheet, column: int, span: range, stamps: list[Stamp | None], remarks: list[str]
) -> list[Block]:
    timed = [index for index, stamp in enumerate(stamps) if stamp]
    usual = sheet.rows[timed[len(timed) // 2]]
    runs: list[list[int]] = [[]]
    for index, row in enumerate(sheet.rows):
        if stamps[index] and not _is_summary(row, column, span, usual):
            runs[-1].append(index)
        elif runs[-1] and any(row[span.start : span.stop]):
            runs.append([])
            if re.fullmatch(r"\d\S*( \d\S*)?", row[column]) and not date_of(row[column]):
                remarks.append(f"Row {index + 1} is left out: {quoted(row[column])} is no time.")
    blocks: list[Block] = []
    after = 0
    for run in filter(None, runs):
        rows = [sheet.rows[index] for index in run]
        sample = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
        counted = [i for i in span if i != column and any(numbers_of(row[i]) for row in sample)]
        if not counted:
            continue
        known = blocks[-1].headings if blocks and len(blocks[-1].rows) > 1 else None
        head = read_head(sheet, range(after, run[0]), span, counted, known)
        headings = head.headings or (blocks[-1].headings if blocks else ("",) * len(usual))
        date = head.date or (blocks[-1].date if blocks else "")
        if not blocks or head.caption or (headings, date) != (blocks[-1].headings, blocks[-1].date):
            blocks.append(Block(column, span, headings, head.caption, date))
        blocks[-1].rows += rows
        blocks[-1].stamps += filter(None, (stamps[index] for index in run))
        after = run[-1] + 1
        for index in range(after, min(after + 4, len(stamps))):
            if not stamps[index] and any(
                map(words.TOTAL.occur_in, sheet.rows[index][: column + 1])
            ):
                blocks[-1].total_rows.append(sheet.rows[index])
    return blocks


def _without_excerpts(blocks: list[Block]) -> Iterator[Block]:
    """A peak-hour table repeats a few rows of the count above it."""
    seen: set[tuple[str, ...]] = set()
    for block in blocks:
        rows = {tuple(row[block.time_column : block.span.stop]) for row in block.rows}
        if not (rows <= seen and 2 * len(rows) <= len(seen) and len(rows) <= 12):
            yield block
        seen |= rows


def find_blocks(
    sheet: Sheet, hints: CountHints, remarks: list[str], may_be_bare: bool
) -> list[Block]:
    """Blocks that count the same times are labelled by their captions."""
    axes = _axes(sheet, _time_columns(sheet, hints, may_be_bare))
    panels = [list(_without_excerpts(_blocks(sheet, *a, remarks))) for a in axes]
    blocks = [block for panel in panels for block in panel]
    times: dict[tuple[str, int], set[int]] = {}
    for block, label in zip(blocks, block_labels([each.caption for each in blocks]), strict=True):
        block.label = label
        times.setdefault((label, block.time_column), set()).update(s.start for s in block.stamps)
    clashes = [(a, b) for a, b in combinations(times, 2) if not times[a].isdisjoint(times[b])]
    names = [
        set(panel[0].headings[panel[0].time_column + 1 : panel[0].span.stop])
        for panel in panels
        if panel
    ]
    are_alike = any(a & b - {""} for a, b in combinations(names, 2))
    for block in blocks:
        if not clashes:
            block.label = ""
        elif are_alike and any(a[0] == b[0] for a, b in clashes):
            block.label = f"{block.label} table at {column_letter(block.time_column)}".strip()
    return blocks
