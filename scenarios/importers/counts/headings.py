"""Reads the rows above a block of counts: the headings of its columns, and its caption."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import count, pairwise, takewhile

from scenarios.importers.counts.cells import (
    filled_down,
    is_missing,
    mistyped_time,
    numbers_of,
    stamp_of,
)
from scenarios.importers.counts.dates import DATE_TEXT, is_date, weekday_in
from scenarios.importers.counts.sheets import Sheet
from scenarios.importers.counts.vocabulary import (
    AFTERNOON,
    END_TIME,
    MORNING,
    PERIOD_ENDING,
    SUMMARY,
    TIME,
    TOTAL,
    WEEKDAY,
)
from scenarios.importers.name_matching import plain_words

_MAX_HEADING_ROWS = 4
_PAGE_OR_DATE_LABEL = re.compile(
    r"(?i)\b(page|seite|p[aá]gina)\b( no)?[\s.:]*\d+( ?(of|von|de|di|/) ?\d+)?"
    r"|\(?\bcontinued\b\)?|\bdate\b:?"
)


@dataclass(frozen=True)
class BlockHeader:
    """What the rows above a block say. `headings` is None, and `date` is "", if they give none."""

    headings: tuple[str, ...] | None
    """A heading for every column of the sheet."""
    caption: tuple[str, ...]
    """The other lines, without dates and page numbers."""
    date: str
    corner: str
    """The heading of the first column without counts, where a direction is sometimes written."""


def _spread(upper: list[str], lower: list[str], columns: Sequence[int]) -> list[str]:
    """Give a group's heading to all its columns, wherever above them it stands."""
    groups: list[list[int]] = [[]]
    for column in columns:
        if lower[column] and lower[column] in (lower[member] for member in groups[-1]):
            groups.append([])
        groups[-1].append(column)
    is_parted = all(sum(bool(upper[member]) for member in group) == 1 for group in groups)
    places = [at for at, column in enumerate(columns) if upper[column]]
    width = len(columns) // max(1, len(places))
    are_centred = width > 2 and places == list(range((width - 1) // 2, len(columns), width))
    if are_centred and not is_parted and len(columns) % width == 0:
        groups = [list(columns[at : at + width]) for at in range(0, len(columns), width)]
    labels = [[upper[member] for member in group if upper[member]] for group in groups]
    spread = list(upper)
    if len(groups) > 1 and all(len(names) == 1 for names in labels):
        for group, names in zip(groups, labels, strict=True):
            for column in group:
                spread[column] = names[0]
    else:
        spread[columns[0] : columns[-1] + 1] = filled_down(upper[columns[0] : columns[-1] + 1])
    last = columns[-1]
    if not upper[last] and TOTAL.found_in(lower[last]) and lower.count(lower[last]) == 1:
        spread[last] = ""  # the total of all groups
    return spread


def _merged(sheet: Sheet, index: int) -> list[str] | None:
    """Return a row with the text of each merged cell in all its columns, or None if it has none."""
    row, is_merged = list(sheet.rows[index]), False
    for (top, left), (bottom, right) in sheet.merges:
        if top <= index <= bottom and left < min(right, len(row)):
            row[left : right + 1] = [row[left]] * len(row[left : right + 1])
            is_merged = True
    return row if is_merged else None


def _is_title(cells: Sequence[str]) -> bool:
    """Whether a row is like `Site:, Mill Lane`."""
    filled = [cell for cell in cells if cell]
    return filled[0].endswith(":") and not all(cell.endswith(":") for cell in filled)


def _caption_line(cells: Sequence[str]) -> str:
    """Join a line's cells, without the dates and page numbers that differ within one series."""
    line = " ".join(filter(None, cells))
    line = DATE_TEXT.sub(lambda date: "" if is_date(date[0]) else date[0], line)
    line = _PAGE_OR_DATE_LABEL.sub("", line)
    line = " ".join(word for word in line.split() if not WEEKDAY.matches(word)).strip(" ,:*-=#")
    return line if plain_words(line) else ""


def _sideways_offset(row: Sequence[str], counted: Sequence[int], empty: Collection[int]) -> int:
    """How many columns beside their numbers the headings stand, as they do where cells were
    merged. It is 0 unless moving them from empty columns gives every count a heading."""
    bare = [column for column in counted if not row[column]]
    fitting = (o for o in (1, -1, 2, -2) if all(c + o in empty and row[c + o] for c in bare))
    return next(fitting, 0) if bare else 0


def _over_the_counts(
    row: Sequence[str], offset: int, counted: Sequence[int], empty: Collection[int]
) -> list[str]:
    """Move to each count the nearest heading over the empty columns on the side of `offset`."""
    moved, step = list(row), 1 if offset > 0 else -1
    for column in counted if offset else ():
        beside = takewhile(empty.__contains__, count(column + offset, step))
        source = next((place for place in beside if row[place]), None)
        if not row[column] and source is not None:
            moved[column], moved[source] = row[source], ""
    return moved


def _with_unused_turns(
    row: Sequence[str], counted: Sequence[int], empty: Collection[int]
) -> list[int]:
    """Add the empty columns among the counts, since the headings above reach over them too."""
    first = counted[0]
    while first - 1 in empty:
        first -= 1
    headed = (column for column in empty if column >= first and row[column])
    return sorted([*counted, *(e for e in headed if e < counted[-1] or row.count(row[e]) > 1)])


def _heads_groups(row: Sequence[str], span: range, columns: Sequence[int]) -> bool:
    """Whether a row has a word over the first of each few columns, as merged cells leave in CSV."""
    firsts = [at for at, column in enumerate(columns) if row[column]]
    are_words = not any(numbers_of(cell) or is_date(cell) for cell in row[span.start : span.stop])
    are_wide = all(b - a > 1 for a, b in pairwise([*firsts, len(columns)]))
    is_labelled = any(row[span.start : columns[0]]) and not TIME.found_in(row[span.start])
    return len(firsts) > 1 and firsts[0] == 0 and are_words and are_wide and not is_labelled


def _read_headings(
    sheet: Sheet,
    indices: Sequence[int],
    span: range,
    counted: Sequence[int],
    known: Sequence[str] | None,
    empty: Collection[int],
) -> tuple[list[str] | None, list[int]]:
    """Return the headings and their rows. The lowest row that names the counts is taken first,
    and the rows above it are added for as long as they are needed or clearly belong to it.

    Above a line of other text, a row is added only if it tells all the columns apart.
    """
    headings: list[str] | None = None
    used: list[int] = []
    offset, is_past_a_note = 0, False
    named, spare = counted, set[int]()
    for index in reversed(indices):
        if headings is None:
            offset = _sideways_offset(sheet.rows[index], counted, empty)
        row = _over_the_counts(sheet.rows[index], offset, counted, empty)
        cells = row[span.start : span.stop]
        filled = [
            row[column] for column in named if not is_missing(row[column]) or row[column].isalpha()
        ]
        is_numbers = 2 * sum(bool(numbers_of(cell)) for cell in filled) >= max(1, len(filled))
        label = next(filter(None, cells))
        is_figures = is_numbers and (SUMMARY.found_in(label) or mistyped_time([label]))
        if not filled or _is_title(cells) or is_figures:
            is_past_a_note = headings is not None
            continue
        merged = _merged(sheet, index)
        merged = merged and _over_the_counts(merged, offset, counted, empty)
        if headings is None:
            is_new = known is not None and any(
                row[column] not in known[column] for column in counted
            )
            is_thin = 2 * len(filled) < len(counted) and known is not None
            if not is_thin and not (is_new and is_numbers):
                headings, used = merged or row, [index]
                named = _with_unused_turns(row, counted, empty)
                spare = {column for column in empty if not row[column]}
            continue
        names = [headings[column] for column in named]
        is_needed = len(set(names) - {""}) < len(names)
        is_full = len(filled) >= max(2, 0.7 * len(counted)) and used[-1] == index + 1
        groups = {merged[column] for column in counted} if merged else set()
        is_full |= len(groups) > 1 and "" not in groups and used[-1] == index + 1
        is_over_units = used[-1] == index + 1 and all(name[:1] in "([" for name in names)
        is_needed |= len(used) == 1 and used[0] == index + 1 and _heads_groups(row, span, named)
        if len(used) == _MAX_HEADING_ROWS or not (is_needed or is_full or is_over_units):
            break
        upper = merged or (_spread(row, headings, named) if is_needed else row)
        joined = [
            low if low.startswith(up) and sheet.merges else f"{up} {low}".strip()
            for up, low in zip(upper, headings, strict=True)
        ]
        tells_apart = is_needed and len({joined[column] for column in named}) == len(named)
        if not is_past_a_note or (tells_apart and len(filled) > 1 and not is_numbers):
            headings = joined
            used.append(index)
    if headings:  # the spare columns of a merged cell are no dead detectors
        headings = ["" if at in spare else text for at, text in enumerate(headings)]
    return headings, used


def _is_figures(row: Sequence[str], span: range, counted: Sequence[int]) -> bool:
    """Whether a line holds totals, times or other figures, as opposed to `Station, 12`."""
    filled = list(filter(None, row[span.start : span.stop]))
    numbers = sum(bool(numbers_of(row[column])) for column in counted)
    is_labelled = not SUMMARY.found_in(filled[0]) and not filled[0][0].isdigit()
    is_mostly_numbers = 2 * numbers > len(filled)
    return bool(stamp_of(filled[0]) or (numbers and (is_mostly_numbers or not is_labelled)))


def read_block_header(
    sheet: Sheet,
    above: range,
    span: range,
    counted: Sequence[int],
    known: Sequence[str] | None,
    empty: Collection[int] = (),
) -> BlockHeader:
    """Read the rows `above` a block, within the columns of `span`.

    `counted` are the block's columns with numbers, and `empty` those that hold nothing. Once an
    earlier block's headings are `known`, a row of other numbers is a total, not new headings.
    """
    indices = [i for i in above if any(sheet.rows[i][span.start : span.stop])]
    headings, used = _read_headings(sheet, indices, span, counted, known, empty)
    not_counted = sorted(set(span) - set(counted))
    caption, date = [], ""
    for index in indices:
        row = sheet.rows[index]
        beside = [row[column] for column in (not_counted if index in used else span)]
        line = " ".join(beside)
        if written := next(filter(is_date, DATE_TEXT.findall(line)), ""):
            date = f"{weekday_in(line.partition(written)[0][-12:])} {written}".strip()
        else:
            date = next(filter(WEEKDAY.matches, beside), date)
        if index not in used and not _is_figures(row, span, counted):
            caption.append(_caption_line(beside))
    corner = _caption_line([headings[column] for column in not_counted[:1]]) if headings else ""
    is_about_time = all(
        any(kind.matches(word) for kind in (TIME, MORNING, AFTERNOON)) for word in corner.split()
    )
    return BlockHeader(
        tuple(headings) if headings else None,
        tuple(filter(None, caption)),
        date,
        "" if is_about_time else corner,
    )


def _holds_a_date_or_time(cell: str) -> bool:
    return is_date(cell) or bool(re.search(r"\d{4}|\d[:/.]\d", cell))


def words_for_ends(above: Sequence[Sequence[str]], columns: range) -> str:
    """Return words like `Hour ending` from these columns of the rows above some times, or "".

    They may close a title, or be a heading broken over two rows. A mere `End` or `To` is not
    enough, and rows with a date or a time are passed over, since they give the end of the survey.
    """
    cells = [
        "" if any(map(_holds_a_date_or_time, row)) else cell
        for row in above
        for cell in row[columns.start : columns.stop]
    ]
    if END_TIME.matches(broken := " ".join(cells[-2:])) and all(cells[-2:]):
        return broken
    return next(filter(PERIOD_ENDING.closes, cells), "")


def block_labels(headers: Sequence[BlockHeader]) -> list[str]:
    """Return, for each block, the whole of the text that tells it from the others.

    A block without a caption goes on from the one before it. Where last lines take turns, as
    directions do under a site's name, the lines above them hold until others replace them.
    """
    depth = max((len(header.caption) for header in headers[1:]), default=0)
    uses = Counter(line for header in headers for line in header.caption)
    captions, caption = [], tuple[str, ...]()
    for header in headers:
        lines = header.caption[-depth:] if depth else ()  # less the file's title
        kept = max(0, len(caption) - len(lines))
        take_turns = not lines or all(uses[line] > 1 for line in (*caption[kept:], *lines))
        captions.append(caption := (*caption[: kept if take_turns else 0], *lines))
    given = [set(lines) for lines in captions if lines]
    shared = set.intersection(*given) if len(given) > 1 else set()
    labels = [" ".join(line for line in caption if line not in shared) for caption in captions]
    corners = filled_down(header.corner for header in headers)
    pairs = list(zip(labels, corners, strict=True))
    if len(set(pairs)) > len(set(labels)):
        return [" ".join(pair).strip() for pair in pairs]
    return labels
