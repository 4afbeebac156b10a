"""The series of a count file, and how one of them becomes a scenario's day."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, permutations

from scenarios.definition.day_tables import MINUTES, clock_text
from scenarios.definition.entries import ENTRIES
from scenarios.definition.scenario import Scenario
from scenarios.definition.sources import Source, source_entries
from scenarios.errors import UserError, quoted
from scenarios.importers.name_matching import best_matches
from units.registry import in_unit

_MAX_LISTED = 8


@dataclass(frozen=True)
class CountSeries:
    """One stream of traffic, such as a lane or a turn, as its mean flow through the day."""

    name: str
    hourly_veh_h: tuple[float | None, ...]
    """The mean flow of the days counted, for each hour from 00:00. None is a gap."""
    days: int
    """The number of dates on which anything was counted."""
    file: str
    warnings: tuple[str, ...] = ()
    includes: frozenset[str] = frozenset()
    """The names of the series of which this one is the total."""
    cells: str = ""
    """Where it was read from, such as "B2:B97, with the times in column A"."""
    days_taken: str = ""
    """Which days of the week were averaged, such as "weekdays". It is "" for all days."""
    quarter_hourly_veh_h: tuple[float | None, ...] | None = None
    """The same for each of the 96 quarters of an hour, or None if only hours were counted."""
    measured_quarters: frozenset[int] = frozenset()
    """The quarters that were counted themselves. The others have a longer interval's flow."""

    @property
    def vehicles(self) -> float:
        """The number of vehicles on a mean day, in the hours that were counted."""
        return sum(filter(None, self.hourly_veh_h))

    @property
    def peak_hour(self) -> int:
        """The clock hour with the highest flow, from 0 to 23."""
        return max(range(24), key=lambda hour: self.hourly_veh_h[hour] or 0)

    @property
    def peak_start_minute(self) -> int:
        """The minute of the day at which the busiest four quarters of an hour in a row begin."""
        return 15 * self._peak[0]

    @property
    def peak_veh_h(self) -> float:
        """The volume of the hour from `peak_start_minute`."""
        return self._peak[1]

    @property
    def peak_hour_factor(self) -> float | None:
        """`peak_veh_h` divided by the flow in the busiest quarter of that hour.

        It is None unless each of the four quarters was counted.
        """
        first, volume = self._peak
        if not volume or not self.measured_quarters.issuperset(range(first, first + 4)):
            return None
        return volume / max(filter(None, quarter_flows(self)[first : first + 4]))

    @cached_property
    def _peak(self) -> tuple[int, float]:
        """The first quarter of the peak hour, and its volume."""
        flows = quarter_flows(self)
        hours = {first: flows[first : first + 4] for first in range(len(flows) - 3)}
        volumes = {
            first: round(sum(filter(None, hour)) / 4, 6)
            for first, hour in hours.items()
            if None not in hour
        }
        clock_hour = 4 * self.peak_hour, self.hourly_veh_h[self.peak_hour] or 0
        return max(volumes.items(), key=lambda hour: hour[1], default=clock_hour)

    @property
    def hours_counted(self) -> str:
        """The times that have a flow, as text like "07:00–09:00, 16:15–18:00"."""
        return times_text([flow is not None for flow in quarter_flows(self)])

    def entries(self) -> dict[str, str]:
        """Return the entries for `Scenario.changed` that make this series the day's demand.

        The day has a row for each hour, and one for each quarter at which the flow changes.
        """
        flows = [None if flow is None else round(flow, 1) for flow in quarter_flows(self)]
        table = tuple(
            (15 * quarter, flow)
            for quarter, flow in enumerate(flows)
            if quarter % 4 == 0 or flow != flows[quarter - 1]
        )
        days = f"mean of {self.days:,} days" if self.days > 1 else "one day"
        source = f"{self.file[:150]}: {self.name[:300]}; {days}"
        if self.days_taken:
            source += f" ({self.days_taken})"
        return {
            "day.demand": ENTRIES["day.demand"].write(table),
            "day.source": "".join(letter if letter.isprintable() else " " for letter in source),
        }

    def entries_for(self, scenario: Scenario, *, behind_queue: bool = False) -> dict[str, str]:
        """Return `entries`, and the counted peak if the scenario has no real demand.

        The demand is then the flow in the peak's busiest quarter of an hour, so that the demand
        times the peak hour factor is the counted volume. The day is as counted, and never scaled.
        `behind_queue` says that the count was taken upstream of the queue. What was said of an
        earlier count does not hold for this one.
        """
        day = self.entries()
        if behind_queue or scenario.day.behind_queue:
            day["day.behind_queue"] = "yes" if behind_queue else ""
        if not _lacks_a_demand(scenario):
            return day
        peak = {"traffic.demand": f"{self._demand_for(scenario):.0f} veh/h"}
        if self.peak_hour_factor:
            peak["traffic.peak_hour_factor"] = f"{round(self.peak_hour_factor, 3):g}"
        return day | peak | source_entries(scenario.given_entries() | peak, peak, Source.IMPORTED)

    def _demand_for(self, scenario: Scenario) -> float:
        """The flow in the peak's busiest quarter. Counts by the hour take the scenario's factor."""
        return self.peak_veh_h / (self.peak_hour_factor or scenario.peak_hour_factor)

    def cautions(self, scenario: Scenario) -> list[str]:
        """Return what a planner should know before taking this series as the scenario's day."""
        cautions = []
        if gaps := times_text([flow is None for flow in quarter_flows(self)]):
            cautions.append(f"Nothing was counted in {gaps}. These hours stay gaps.")
        demand, peak = scenario.traffic.demand, self._demand_for(scenario)
        entered = 0 if demand is None else in_unit(demand, "veh/h")
        if _lacks_a_demand(scenario):
            cautions.append(f"The counted peak of {peak:,.0f} veh/h becomes the scenario's demand.")
            if peak > self.peak_veh_h:
                cautions[-1] += (
                    f" It is the peak hour's {self.peak_veh_h:,.0f} vehicles divided by the peak "
                    f"hour factor of {self.peak_veh_h / peak:.3f}."
                )
        elif entered and not entered / 2 <= peak <= 2 * entered:
            cautions.append(
                f"The counted peak is {peak:,.0f} veh/h, and the scenario's demand stays "
                f"{entered:,.0f} veh/h. Check that the series is this approach, with all its lanes."
            )
        return cautions


def quarter_flows(series: CountSeries) -> tuple[float | None, ...]:
    """Return the flow in each quarter of an hour, or in its hour if only hours were counted."""
    hours = series.hourly_veh_h
    return series.quarter_hourly_veh_h or tuple(flow for flow in hours for _ in range(4))


def _lacks_a_demand(scenario: Scenario) -> bool:
    """Its demand is unknown, or is only the one that a new scenario starts with."""
    is_assumed = scenario.sources_by_key()["traffic.demand"] is Source.ASSUMED
    return is_assumed or scenario.demand_is_unknown


def times_text(is_marked: Sequence[bool]) -> str:
    """Write the marked ones of a day's hours or quarters like "07:00–09:00, 16:00–18:00"."""
    minutes = MINUTES // len(is_marked)
    runs = groupby(range(0, MINUTES, minutes), lambda start: is_marked[start // minutes])
    stretches = (list(starts) for is_in, starts in runs if is_in)
    return ", ".join(f"{clock_text(s[0])}–{clock_text(s[-1] + minutes)}" for s in stretches)


def _sum_of_flows(flows: Iterable[Sequence[float | None]]) -> tuple[float | None, ...]:
    periods = zip(*flows, strict=True)
    return tuple(None if None in parts else round(sum(filter(None, parts)), 6) for parts in periods)


def sum_series(series: Sequence[CountSeries]) -> CountSeries:
    """Add up lanes, turns or classes. An hour that one of them lacks is a gap in the sum.

    Raises a UserError if a total would be added to its own parts.
    """
    if len(series) == 1:
        return series[0]
    for one, other in permutations(series, 2):
        if (other.includes or {other.name}) <= one.includes | {one.name} or one is other:
            raise UserError(
                f"{one.name!r} already holds {other.name!r}, which would be counted twice. "
                "Leave one of them out."
            )
    flows = _sum_of_flows(part.hourly_veh_h for part in series)
    has_quarters = any(part.quarter_hourly_veh_h for part in series)
    if all(flow is None for flow in flows):
        raise UserError("These series were counted in different hours, so they have no sum.")
    return CountSeries(
        " + ".join(part.name for part in series),
        flows,
        min(part.days for part in series),
        series[0].file,
        tuple(dict.fromkeys(warning for part in series for warning in part.warnings)),
        cells="; ".join(part.cells for part in series),
        days_taken=series[0].days_taken,
        quarter_hourly_veh_h=_sum_of_flows(map(quarter_flows, series)) if has_quarters else None,
        measured_quarters=frozenset.intersection(*(part.measured_quarters for part in series)),
    )


@dataclass(frozen=True)
class Counts:
    """All the series that were found in one count file."""

    series: tuple[CountSeries, ...]
    remarks: tuple[str, ...]
    """What was assumed or left out in reading the file."""

    def pick(self, *names: str) -> CountSeries:
        """Return the series of this name, or the sum of several.

        Words that only one name has are enough, and no name is needed if there is only one series.
        Raises a UserError that lists the choices if a name fits none or several.
        """
        if not names and len(self.series) > 1:
            raise UserError(_choice(f"There are {len(self.series):,} series.", self.series))
        return sum_series([self._named(name) for name in names] or self.series)

    def _named(self, name: str) -> CountSeries:
        matches = best_matches(name, [series.name for series in self.series])
        fitting = [self.series[index] for index in matches]
        if not fitting:
            raise UserError(_choice(f"No series is called {quoted(name)}.", self.series))
        if len(fitting) > 1:
            raise UserError(_choice(f"{quoted(name)} fits {len(fitting):,} series.", fitting))
        return fitting[0]


def _choice(problem: str, series: Sequence[CountSeries]) -> str:
    lines = [choice.name for choice in series[:_MAX_LISTED]]
    if len(series) > _MAX_LISTED:
        lines.append(f"and {len(series) - _MAX_LISTED:,} more")
    return "\n  ".join([f"{problem} Name one with --series:", *lines])
