"""Turns the intervals found on a sheet into checked series, and marks those that are totals."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core import Work
from scenarios.errors import UserError, quoted
from scenarios.importers.counts import checks
from scenarios.importers.counts.cells import DAY_S, HOUR_S
from scenarios.importers.counts.dates import Calendar, names_a_day
from scenarios.importers.counts.day_choice import ALL_DAYS, DayChoice, days_text, parse_days
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.intervals import CountedIntervals, Floats, Integers
from scenarios.importers.counts.means import (
    FlowRecords,
    find_outages,
    gather,
    mean_day,
    merge_repeats,
)
from scenarios.importers.counts.series import CountSeries
from scenarios.importers.counts.values import find_totals
from scenarios.importers.counts.vocabulary import MEASURE, SUM, SUMMARY, TOTAL

_MIN_TELLING_HOURS = 6
"""With fewer different flows, a series may equal the sum of others by chance."""

_MAX_VEH_H = 50_000


def _sums_of_days(parts_by_name: Mapping[str, Sequence[CountedIntervals]]) -> set[str]:
    """Return the totals that stand in the place of one more day, where all else has several."""
    single = {
        name
        for name, parts in parts_by_name.items()
        if len({date for part in parts for date in part.dates}) == 1
    }
    if len(single) == len(parts_by_name) or not all(map(SUMMARY.found_in, single)):
        return set()
    return set(filter(SUM.found_in, single))


def _with_total_rows_marked(
    series: Sequence[CountSeries], headings: Mapping[str, str], remarks: list[str]
) -> list[CountSeries]:
    """Note in each series which others under the same heading it adds up, if any."""
    by_heading = defaultdict(list)
    for stream in series:
        by_heading[headings[stream.name]].append(stream)
    includes: dict[str, frozenset[str]] = {}
    for group in by_heading.values():
        flows = np.array([stream.hourly_veh_h for stream in group], float).T
        names = [stream.name.removesuffix(headings[stream.name]) for stream in group]
        for at, parts in find_totals(flows, names).items():
            is_telling = len(set(group[at].hourly_veh_h)) > _MIN_TELLING_HOURS
            if is_telling or TOTAL.found_in(names[at]):
                includes[group[at].name] = frozenset(group[part].name for part in parts)
    if includes:
        totals = checks.listed_names(list(includes))
        remarks.append(f"These are totals of other rows, so do not count them again: {totals}.")
    return [replace(s, includes=s.includes | includes.get(s.name, set())) for s in series]


class _LeftOut(Exception):
    """A series cannot be used. The message is the reason, to follow "Left out"."""


def _names_a_measurement(label: str) -> bool:
    """Whether a label is like `Mean speed (mph)`, and not like `Speed Street`."""
    return MEASURE.found_in(label) and not SUMMARY.removed_from(MEASURE.removed_from(label))


def _has_decimals(parts: Sequence[CountedIntervals]) -> bool:
    values = parts[0].values
    return bool(2 * np.count_nonzero(values % 1 > 0) > np.count_nonzero(values > 0))


def _with_gaps(flows: Floats) -> tuple[float | None, ...]:
    return tuple(None if math.isnan(flow) else round(flow, 6) for flow in flows.tolist())


def _cells_text(parts: Sequence[CountedIntervals]) -> str:
    cells = checks.listed(list(dict.fromkeys(part.cells for part in parts)))
    times = checks.listed(list(dict.fromkeys(part.times_place for part in parts)))
    return f"{cells}, with the times in {times}"


class SeriesBuilder:
    """Makes the series of one sheet, or of several sheets that each hold one day.

    What is assumed or left out on the way is added to `remarks`.
    """

    def __init__(
        self, parts: Sequence[CountedIntervals], file: str, hints: CountHints, remarks: list[str]
    ) -> None:
        self._file, self._hints, self._remarks = file, hints, remarks
        self._parts_by_name: dict[str, list[CountedIntervals]] = defaultdict(list)
        for part in parts:
            self._parts_by_name[part.name or "Count"].append(part)
        self._sums_of_days = _sums_of_days(self._parts_by_name)
        self._calendar = Calendar((date for part in parts for date in part.dates), hints.dates)
        self._chosen_days = parse_days(hints.days)
        self._day_choice = DayChoice(self._calendar, self._chosen_days)

    def build(self, work: Work) -> list[CountSeries]:
        """Return the series that have counts, or raise a UserError that says why none has."""
        usable, left_out = [], defaultdict(list)
        for done, (name, parts) in enumerate(self._parts_by_name.items()):
            work.report(done / len(self._parts_by_name))
            try:
                usable.append(self._series(name, parts))
            except _LeftOut as reason:
                left_out[str(reason)].append(name)
        reasons = [
            f"Left out {why}: {checks.listed_names(names)}." for why, names in left_out.items()
        ]
        if not usable:
            raise UserError(" ".join(["No series is left to use.", *reasons]))
        self._remarks += [*reasons, *self._day_choice.remarks()]
        self._remarks += checks.name_warnings([series.name for series in usable])
        parts_of = {series.name: self._parts_by_name[series.name] for series in usable}
        headings = {name: parts[0].heading for name, parts in parts_of.items()}
        fractional = {name for name, parts in parts_of.items() if _has_decimals(parts)}
        usable = _with_total_rows_marked(usable, headings, self._remarks)
        return list(checks.with_measurement_warnings(usable, fractional))

    def _series(self, name: str, parts: Sequence[CountedIntervals]) -> CountSeries:
        hints, takes_all_days = self._hints, self._chosen_days == ALL_DAYS
        if any(map(_names_a_measurement, name.split(", "))) and not hints.count_columns:
            raise _LeftOut("as other measurements than counts")
        if name in self._sums_of_days and not hints.count_columns:
            raise _LeftOut("as sums of several days")
        records = gather(parts, self._calendar)
        if not len(records.days):
            raise _LeftOut("as empty, with no counts")
        records, days_per_date = merge_repeats(name, records, hints, self._remarks)
        if days_per_date > 1 and not takes_all_days:
            raise UserError(
                f"{quoted(name)} has several days under one date, so their weekdays are not "
                "known. Give each day its date, or take all days."
            )
        shift_s = round(hints.shift * HOUR_S)
        days_later = (records.starts + shift_s) // DAY_S
        is_chosen = self._day_choice.select(name, records.days, days_later)
        if not is_chosen.any():
            raise _LeftOut(f"for having no counts on {days_text(self._chosen_days)}")
        is_outage = find_outages(records)
        for part in parts[0].includes & self._parts_by_name.keys():  # a total is out with its part
            is_outage |= np.isin(records.moments, self._outage_moments(part))
        is_outage &= is_chosen & (not hints.keep_zeros)
        is_kept = is_chosen & ~is_outage
        if not is_kept.any():
            raise _LeftOut("for having nothing but an outage's zeros on the chosen days")
        mean = mean_day(records.take(is_kept), shift_s)
        flows, is_known = mean.hours, ~np.isnan(mean.hours)
        if not is_known.any():
            raise _LeftOut("because under half of every hour was counted")
        if np.nanmax(flows) > _MAX_VEH_H:
            raise _LeftOut("as too large for counts")
        # The few intervals that spill over midnight do not make another day.
        is_of_its_day = days_later == np.sort(days_later[is_kept])[is_kept.sum() // 2]
        days = np.unique(records.days[is_kept & is_of_its_day]).tolist()
        warnings = [
            *checks.day_warnings([self._calendar.texts[day] for day in days]),
            *checks.hour_warnings(flows, mean.hour_shares),
            *checks.running_total_warnings(records.days, records.flows, flows[is_known]),
        ]
        if is_outage.any():
            warnings.append(self._outage_warning(records.take(is_outage)))
        return CountSeries(
            name,
            _with_gaps(flows),
            len(days) * days_per_date,
            self._file,
            tuple(warnings),
            parts[0].includes,
            _cells_text(parts),
            "" if takes_all_days else days_text(self._chosen_days),
            _with_gaps(mean.quarters) if records.lengths[is_kept].min() < HOUR_S else None,
            frozenset(np.flatnonzero(mean.is_measured).tolist()),
        )

    def _outage_moments(self, name: str) -> Integers:
        records = gather(self._parts_by_name[name], self._calendar)
        return records.moments[find_outages(records)]

    def _outage_warning(self, outage: FlowRecords) -> str:
        hours = round(int(outage.lengths.sum()) / HOUR_S)
        day = self._calendar.texts[outage.days[0]]
        when = f", first on {quoted(day)}," if names_a_day(day) and "+" not in day else ""
        return (
            f"{hours:,} {'hours' if hours > 1 else 'hour'} of zeros{when} fell where the other "
            "days have traffic. They were taken for an outage and left out of the mean. "
            "If they are real counts, keep them (--keep-zeros)."
        )
