"""The last check that every reading must pass, however the sheet was laid out.

The reader has to guess a sheet's structure. These checks look for the traces that a wrong guess
leaves, and word each as a warning that names the cause.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from scenarios.errors import quoted
from scenarios.importers.counts.cells import amount_in, mistyped_time, numbers_of
from scenarios.importers.counts.dates import names_a_day
from scenarios.importers.counts.intervals import Booleans, Floats, Integers
from scenarios.importers.counts.series import CountSeries, times_text
from scenarios.importers.counts.sheets import Sheet
from scenarios.importers.counts.vocabulary import SUMMARY

_MAX_LISTED = 6
_MIN_RISES = 16
"""Real counts may rise for a few hours before the morning peak, but not this often in a row."""
_MIN_CONSTANT_HOURS = 6
_MIN_TABLE_ROWS = 3
_MAX_TITLE_ROWS = 12
_MAX_SUMMED_ROWS = 60
_DAYTIME = range(7, 19)
_BUSY_VEH_H = 100
_QUIET_SHARE = 0.3
"""Traffic's quietest hour is under this share of its peak."""
_FLAT_SHARE = 0.5
"""The lowest hour of a speed or a code is over this share of its highest."""


def listed(texts: Sequence[str]) -> str:
    """List the first few of some texts for a message, and say how many more there are."""
    first, more = ", ".join(texts[:_MAX_LISTED]), len(texts) - _MAX_LISTED
    return f"{first} and {more:,} more" if more > 0 else first


def listed_names(names: Sequence[str]) -> str:
    """List names in quotes. Long ones lose their middle, since they tend to differ at the end."""
    short = [name if len(name) <= 40 else f"{name[:14]}…{name[-25:]}" for name in names]
    return listed(list(map(quoted, short)))


def hour_warnings(flows: Floats, shares: Floats) -> Iterator[str]:
    """Warn of hours that were counted in part, and of flows that do not look like traffic."""
    is_known = ~np.isnan(flows)
    if partly := times_text((is_known & (shares < 0.99)).tolist()):
        yield f"In {partly}, intervals are missing. The flow is that of the others."
    if barely := times_text((~is_known & (shares > 0)).tolist()):
        yield f"In {barely}, under half of each hour was counted, so it has no flow by the hour."
    is_empty = [hour in _DAYTIME and flows[hour] < 1e-6 for hour in range(24)]
    if any(is_empty) and np.nanmax(flows) >= _BUSY_VEH_H:
        yield (
            f"In {times_text(is_empty)} it has nothing but zeros. "
            "If the detector was out or nobody counted, empty those cells."
        )


def running_total_warnings(days: Integers, flows: Floats, hourly: Floats) -> Iterator[str]:
    """Warn if the counts never fall within a day, or if their mean rises with every hour.

    `days` and `flows` are those of the intervals, in the order of time.
    """
    steps = np.diff(flows)[np.diff(days) == 0]
    never_falls = np.count_nonzero(steps) >= _MIN_RISES and steps.min() >= 0
    if never_falls or (len(hourly) >= 12 and (np.diff(hourly) > 0).all()):
        yield "It keeps rising. If it is a running total, give each interval's count."


def day_warnings(days: Sequence[str]) -> Iterator[str]:
    """Warn if a series has more days than dates. `days` are the texts that told its days apart."""
    labels = [day for day in days if not names_a_day(day)]
    if len(days) > 1 and labels:
        cause = "The rows run on past midnight."
        if named := [label for label in labels if label and not label.startswith("+")]:
            cause = f"These were taken for days: {listed_names(named)}. Check that they are."
        dates = len(days) - len(labels)
        yield f"It is the mean of {len(days):,} days, but has dates for {dates or 'none'}. {cause}"


def name_warnings(names: Sequence[str]) -> Iterator[str]:
    """Warn of series that only the letter of their column tells apart."""
    if lettered := [name for name in names if re.search(r"\b(column|table at) [A-Z]+\b", name)]:
        yield (
            f"No heading of their own was found for {listed_names(lettered)}, so they are named "
            "by their column's letter. Check in the file what they count."
        )


def _night_share(series: CountSeries) -> float:
    """Return the quietest hour's flow as a share of the peak's, or NaN without a whole day."""
    flows = [flow for flow in series.hourly_veh_h if flow is not None]
    return min(flows) / max(flows) if len(flows) == 24 and any(flows) else np.nan


def _is_constant(series: CountSeries) -> bool:
    flows = [flow for flow in series.hourly_veh_h if flow is not None]
    return len(flows) >= _MIN_CONSTANT_HOURS and min(flows) == max(flows) > 0


def with_measurement_warnings(
    series: Sequence[CountSeries], fractional: Collection[str]
) -> Iterator[CountSeries]:
    """Add a warning to each series that behaves unlike the counts beside it, whatever its name.

    `fractional` are the names of those whose numbers mostly have decimals.
    """
    has_quiet_hours = any(_night_share(stream) < _QUIET_SHARE for stream in series)
    has_changes = any(len(set(stream.hourly_veh_h) - {None}) > 1 for stream in series)
    for stream in series:
        sign = ""
        is_flat = has_quiet_hours and _night_share(stream) > _FLAT_SHARE
        if is_flat or (has_changes and _is_constant(stream)):
            sign = "It hardly changes over the day"
        elif stream.name in fractional and len(fractional) < len(series):
            sign = "" if SUMMARY.found_in(stream.name) else "Its numbers have decimals"
        warning = f"{sign}, unlike others. Check that it is no speed, occupancy or code."
        yield replace(stream, warnings=(*stream.warnings, warning)) if sign else stream


def _number_count(row: Sequence[str]) -> int:
    """Count the numbers of a row of figures. Give 0 for headings, and for `Site:, 12`."""
    filled = list(filter(None, row))
    count = sum(bool(numbers_of(cell)) for cell in filled)
    is_text = not filled or filled[0].endswith(":") or 3 * count < len(filled)
    return 0 if is_text else count


def _is_labelled_as_total(row: Sequence[str]) -> bool:
    """Whether a row says "Total", "Peak" or the like, or names many hours, as 07-19 does."""
    hours = re.fullmatch(r"(\d\d?) ?[-–] ?(\d\d)", next(filter(None, row)))
    return any(map(SUMMARY.found_in, row)) or bool(hours and int(hours[2]) - int(hours[1]) > 1)


def is_subtotal(sheet: Sheet, index: int, columns: Sequence[int]) -> bool:
    """Whether the row's numbers in these columns are the sums of those just above them."""
    row, above = sheet.rows[index], sheet.rows[max(0, index - _MAX_SUMMED_ROWS) : index]

    def is_sum(column: int) -> bool:
        sums = np.cumsum([amount_in(summed[column]) for summed in reversed(above)])
        return amount_in(row[column]) in sums[1:]

    filled = [column for column in columns if any(numbers_of(row[column]))]
    return bool(filled) and all(map(is_sum, filled))


def _unused_rows(sheet: Sheet, is_used: Booleans) -> Iterator[int]:
    """Yield the rows of numbers that were not read and are neither titles nor totals."""
    rows = sheet.rows
    others = [index for index in np.flatnonzero(~is_used).tolist() if any(rows[index])]
    used_above, used_count = np.cumsum(is_used), np.count_nonzero(is_used)
    for (above, are_numbers), group in groupby(
        others, lambda index: (used_above[index], _number_count(rows[index]) > 0)
    ):
        stretch = list(group) if are_numbers else []
        totals = (at for at, index in enumerate(stretch) if _is_labelled_as_total(rows[index]))
        stretch = stretch[: next(totals, len(stretch))]  # what follows a total belongs to it
        is_title = not above and len(stretch) <= _MAX_TITLE_ROWS
        is_title = is_title and all(_number_count(rows[index]) == 1 for index in stretch)
        if len(stretch) >= _MIN_TABLE_ROWS and not is_title:
            yield from stretch
            continue
        is_inside = stretch and 0 < above < used_count
        is_inside = is_inside and is_used[stretch[0] - 1] and is_used[stretch[-1] + 1]
        for index in stretch:
            last = [at for at, cell in enumerate(rows[index]) if any(numbers_of(cell))][-1:]
            is_stray = is_inside and last and not is_subtotal(sheet, index, last)
            if is_stray or mistyped_time(rows[index]):
                yield index


def unused_row_warnings(sheet: Sheet, is_used: Booleans) -> Iterator[str]:
    """Warn of rows of numbers that went into no series. `is_used` marks the rows that were read."""
    if unused := list(_unused_rows(sheet, is_used)):
        time = mistyped_time(sheet.rows[unused[0]])
        cause = (
            f"{quoted(time)} is not a time" if time else "no time of day was found for the numbers"
        )
        numbers = listed([str(index + 1) for index in unused])
        subject = f"Rows {numbers} are" if len(unused) > 1 else f"Row {numbers} is"
        yield f"{subject} left out: {cause}."
