"""The blocks of rows along a column of times, each with its headings and its label."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from scenarios.errors import quoted
from scenarios.importers.counts import vocabulary as words
from scenarios.importers.counts.axes import Axis, find_axes
from scenarios.importers.counts.cells import Stamp, column_letter, date_of, numbers_of
from scenarios.importers.counts.headings import block_labels, read_head
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.sheets import Sheet

_SAMPLE_ROWS = 500
_LONGEST_EXCERPT = 12


@dataclass
class Block:
    """Rows with a time each, under one set of headings."""

    axis: Axis
    headings: tuple[str, ...]
    caption: tuple[str, ...]
    date: str
    rows: list[list[str]] = field(default_factory=list)
    stamps: list[Stamp] = field(default_factory=list)
    total_rows: list[list[str]] = field(default_factory=list)
    label: str = ""


def _is_summary(row: list[str], axis: Axis, usual: list[str]) -> bool:
    """A row like `Peak hour, 07:15, 812`, with its label where other rows have no words."""
    return any(
        row[each] != usual[each]
        and (not usual[each] or bool(numbers_of(usual[each]) or date_of(usual[each])))
        and (row[each].endswith(":") or words.SUMMARY.occur_in(row[each]))
        for each in range(axis.span.start, axis.column)
    )


def _stretches(sheet: Sheet, axis: Axis, remarks: list[str]) -> list[list[int]]:
    """The rows with times, parted wherever something else stands between them."""
    timed = [index for index, stamp in enumerate(axis.stamps) if stamp]
    usual = sheet.rows[timed[len(timed) // 2]]
    stretches: list[list[int]] = [[]]
    for index, row in enumerate(sheet.rows):
        if axis.stamps[index] and not _is_summary(row, axis, usual):
            stretches[-1].append(index)
        elif any(row[axis.span.start : axis.span.stop]):
            stretches.append([])
            time = row[axis.column]
            is_label = date_of(time) or words.SUMMARY.occur_in(time) or index > timed[-1] + 1
            has_numbers = any(numbers_of(row[each]) for each in axis.others if each > axis.column)
            if has_numbers and re.match(r"\d", time) and not is_label and index >= timed[0] - 1:
                remarks.append(f"Row {index + 1} is left out: {quoted(time)} is no time.")
    return list(filter(None, stretches))


def _blocks(sheet: Sheet, axis: Axis, remarks: list[str]) -> list[Block]:
    blocks: list[Block] = []
    after = 0
    for stretch in _stretches(sheet, axis, remarks):
        rows = [sheet.rows[index] for index in stretch]
        sample = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
        counted = [each for each in axis.others if any(numbers_of(row[each]) for row in sample)]
        if not counted:
            continue
        last = blocks[-1] if blocks else Block(axis, ("",) * len(rows[0]), (), "")
        known = last.headings if len(last.rows) > 1 else None
        head = read_head(sheet, range(after, stretch[0]), axis.span, counted, known)
        headings, date = head.headings or last.headings, head.date or last.date
        if not blocks or head.caption or (headings, date) != (last.headings, last.date):
            blocks.append(Block(axis, headings, head.caption, date))
        after = stretch[-1] + 1
        blocks[-1].rows += rows
        blocks[-1].stamps += filter(None, (axis.stamps[index] for index in stretch))
        blocks[-1].total_rows += [
            row
            for index, row in enumerate(sheet.rows[after : after + 4], after)
            if not axis.stamps[index] and any(map(words.TOTAL.occur_in, row[: axis.column + 1]))
        ]
    return blocks


def _without_excerpts(blocks: list[Block]) -> Iterator[Block]:
    """A peak-hour table repeats a few rows of the count above it."""
    seen: set[tuple[str, ...]] = set()
    for block in blocks:
        rows = {tuple(row[block.axis.column : block.axis.span.stop]) for row in block.rows}
        if not (rows <= seen and len(rows) <= min(_LONGEST_EXCERPT, len(seen) - 1)):
            yield block
        if len(blocks) > 1:
            seen |= rows


def _label(blocks: Sequence[Block]) -> None:
    """Captions make separate series only if their blocks count the same times of day."""
    labels = block_labels([each.caption for each in blocks])
    times: dict[tuple[str, Axis], set[int]] = {}
    names: dict[Axis, set[str]] = {}
    for block, label in zip(blocks, labels, strict=True):
        axis = block.axis
        times.setdefault((label, axis), set()).update(each.start for each in block.stamps)
        names.setdefault(axis, {block.headings[e] for e in axis.others if e > axis.column} - {""})
    clashes = [(a, b) for a, b in combinations(times, 2) if not times[a].isdisjoint(times[b])]
    are_alike = any(a[0] == b[0] and names[a[1]] & names[b[1]] for a, b in clashes)
    for block, label in zip(blocks, labels, strict=True) if clashes else ():
        place = f" table at {column_letter(block.axis.column)}" if are_alike else ""
        block.label = (label + place).strip()


def find_blocks(
    sheet: Sheet, hints: CountHints, remarks: list[str], may_be_bare: bool
) -> list[Block]:
    axes = find_axes(sheet, hints, may_be_bare)
    blocks = [each for axis in axes for each in _without_excerpts(_blocks(sheet, axis, remarks))]
    _label(blocks)
    return blocks
