"""The figures of one approach in a log: at the chosen times, by plan, and through the day."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core import Work
from core.estimates import Values
from scenarios.definition.day_tables import clock_text
from scenarios.errors import UserError
from scenarios.importers.logs import queues
from scenarios.importers.logs.choice import LogChoice
from scenarios.importers.logs.events import Log
from scenarios.importers.logs.plans import Plan, find_plans
from scenarios.importers.logs.records import Counted, Records
from scenarios.importers.logs.spans import DAY, QUARTER, QUARTERS, Spans, moment, quarters, weekdays

_NAMED_COVER = 0.1
"""A queue over the advance detectors in this share of the cycles is named in a warning."""
_MAX_COVER = 1 / 3
"""Beyond this share, what those detectors measure is withheld."""
_MAX_OVERLOAD = 0.02
"""The share of vehicles in a rebuilt queue that never clears, above which the delay is withheld."""
_MAX_ODD_GREENS = 0.1
"""The share by which the greens may be more or fewer than the cycles, if each has one."""
_SLICE = 5.0
"""s. About how long each slice of the cycle is, in which arrivals are counted."""
_MIN_SLICES = 15
_MIN_ARRIVALS = 100
"""The fewest vehicles that show when in the cycle traffic arrives."""


@dataclass(frozen=True, kw_only=True)
class Figures:
    """What was measured over some time. A figure is None where the log cannot give it."""

    greens: int
    mean_green_s: float
    cycle_s: float
    """The fixed cycle or, where there is none, the mean time from one green to the next."""
    red_deviation_s: float
    """The standard deviation of the time between greens."""
    arrivals: int | None
    on_green: float | None
    """The share of the arrivals that reach the line during the green."""
    demand_veh_h: float | None
    throughput_veh_h: float | None
    saturation_flow_veh_h: float | None
    """Of one lane."""
    start_up_loss_s: float | None
    delay_s: float | None
    covered_share: float
    """The share of cycles in which the queue reached the advance detectors."""


@dataclass(frozen=True)
class MeasuredPlan:
    """One timing plan: its minutes of the day, its figures, and its arrivals over the cycle."""

    start: int
    end: int
    signal_cycle_s: float | None
    """The cycle that the signal keeps to, or None if it runs free."""
    has_fixed_cycle: bool
    """Whether this phase keeps to it too, rather than being often skipped or run twice."""
    green_s: float
    """The green of a cycle. It is less than the mean green where some last through two."""
    figures: Figures
    arrival_shares: tuple[float, ...]
    """The share in each equal slice of the cycle, from the usual start of green. May be empty."""

    @property
    def times(self) -> str:
        """Its times of day, as in "07:00–09:00"."""
        return f"{clock_text(self.start)}–{clock_text(self.end)}"


@dataclass(frozen=True, eq=False)
class MeasuredApproach:
    """One approach as its log shows it."""

    source: str
    """The file, the signal, the phase and the dates, in words."""
    records: Records
    period: Spans
    """The chosen days and times, where the log is sound."""
    figures: Figures
    """Of the whole `period`, with the cycle of the `busiest` plan."""
    busiest: MeasuredPlan
    """The plan with the period's busiest hour, within the period. A scenario gets its figures."""
    plans: tuple[MeasuredPlan, ...]
    """The plans of the whole day, on the chosen days."""
    quarter_hourly_veh_h: tuple[float | None, ...]
    warnings: tuple[str, ...]


def _counts(records: Records) -> Counted:
    """The advance detectors' counts or, without those, the stop bar's."""
    return records.arrivals if len(records.arrivals.working) else records.departures


def _figures(records: Records, period: Spans, cycle: float | None = None) -> Figures | None:
    """Return the figures of a period, or None unless it holds two greens in a row."""
    greens, is_in = records.greens, period.hold(records.greens.starts)
    reds = Spans(greens.ends[:-1], greens.starts[1:])
    is_paired = is_in[:-1] & is_in[1:] & period.contain(reds)
    if not is_paired.any():
        return None
    has_come = period.hold(records.arrivals.times)
    covered = float(records.is_covered[is_in].mean())
    is_seen = has_come.any() and covered <= _MAX_COVER and len(records.arrivals.working)
    delays = records.delays[has_come & ~np.isnan(records.delays)]
    has_delay = is_seen and len(delays) and np.isinf(delays).mean() <= _MAX_OVERLOAD
    headway, loss = queues.saturation(records.lanes, is_in & records.is_discharge_known) or (
        0,
        None,
    )
    demand = _counts(records).flow(period)
    has_every_lane = len(records.lanes) >= records.choice.lane_count
    served = records.departures.flow(period) if has_every_lane else None
    return Figures(
        greens=int(is_in.sum()),
        mean_green_s=float(greens.lengths[is_in].mean()),
        cycle_s=cycle or float(np.diff(greens.starts)[is_paired].mean()),
        red_deviation_s=float(reds.lengths[is_paired].std()),
        arrivals=int(has_come.sum()) if len(period & records.arrivals.working) else None,
        on_green=float(records.on_green[has_come].mean()) if is_seen else None,
        demand_veh_h=demand,
        throughput_veh_h=demand if served is None else served,
        saturation_flow_veh_h=3600 / headway if headway else None,
        start_up_loss_s=loss,
        delay_s=max(float(delays[np.isfinite(delays)].mean()), 0.0) if has_delay else None,
        covered_share=covered,
    )


def _arrival_shares(records: Records, plan: Plan, period: Spans, green: float) -> tuple[float, ...]:
    assert plan.cycle
    times = records.arrivals.times[(period & records.arrivals.working).hold(records.arrivals.times)]
    if len(times) < _MIN_ARRIVALS or records.choice.metres is None:
        return ()
    start = plan.middle(records.greens[period.hold(records.greens.starts)]) - green / 2
    slices = max(round(plan.cycle / _SLICE), _MIN_SLICES)
    seconds = (plan.seconds_in_cycle(times) - start) % plan.cycle
    counts, _ = np.histogram(seconds, slices, (0, plan.cycle))
    return tuple(np.round(counts / len(times), 3).tolist())


def _measured_plan(records: Records, plan: Plan, within: Spans) -> MeasuredPlan | None:
    period = within & records.choice.daily(records.signal.extent, plan.start, plan.end)
    if not (figures := _figures(records, period)):
        return None
    green, is_fixed = figures.mean_green_s, False
    shares: tuple[float, ...] = ()
    if plan.cycle:
        cycles_per_green = figures.cycle_s / plan.cycle
        rests = records.greens.lengths[period.hold(records.greens.starts)].max() > plan.cycle
        if is_fixed := bool(rests or abs(cycles_per_green - 1) <= _MAX_ODD_GREENS):
            green /= max(cycles_per_green, 1) if rests else 1
            figures = replace(figures, cycle_s=plan.cycle)
            if figures.on_green is not None:
                shares = _arrival_shares(records, plan, period, green)
    logged = np.flatnonzero(_seconds_by_quarter(period) > QUARTER / 3)
    start, end = (15 * logged[0], 15 * logged[-1] + 15) if len(logged) else (plan.start, plan.end)
    return MeasuredPlan(int(start), int(end), plan.cycle, is_fixed, green, figures, shares)


def _seconds_by_quarter(period: Spans) -> Values:
    """How many of a period's seconds fall into each quarter of an hour of the day."""
    days = np.unique(
        np.concatenate([np.empty(0), *map(np.arange, period.starts // DAY, period.ends // DAY + 1)])
    )
    edges = DAY * days[:, None] + QUARTER * np.arange(QUARTERS + 1)
    return np.asarray(np.diff(period.elapsed(edges.ravel()).reshape(edges.shape)).sum(axis=0))


def _quarter_flows(counted: Counted, period: Spans) -> Values:
    """The veh/h in each quarter of an hour, or NaN where less than half of one was counted."""
    period = period & counted.working
    seconds = _seconds_by_quarter(period)
    vehicles = np.bincount(quarters(counted.times[period.hold(counted.times)]), None, QUARTERS)
    return np.asarray(3600 * vehicles / np.where(seconds >= QUARTER / 2, seconds, np.nan))


def _busiest(plans: list[MeasuredPlan], flows: Values) -> MeasuredPlan:
    """The plan with the busiest hour or, without counts, the one with most greens on a cycle."""

    def rank(plan: MeasuredPlan) -> tuple[float, bool, int]:
        own = np.nan_to_num(flows[plan.start // 15 : plan.end // 15])
        return np.convolve(own, np.ones(4)).max(), plan.has_fixed_cycle, plan.figures.greens

    return max(plans, key=rank)


def _cautions(records: Records, period: Spans, busiest: MeasuredPlan) -> Iterator[str]:
    choice, figures = records.choice, busiest.figures
    if not busiest.has_fixed_cycle:
        cause = "the signal runs free"
        if busiest.signal_cycle_s:
            cause = (
                f"the {busiest.signal_cycle_s:g} s cycle often skips this phase or runs it twice"
            )
        yield (
            f"In {busiest.times}, {cause}, so nothing can be timed to it. "
            "Its cycle and green are means."
        )
    if figures.covered_share > _NAMED_COVER:
        spoils = figures.covered_share > _MAX_COVER
        yield (
            f"In {busiest.times}, the queue reaches the advance detectors in "
            f"{100 * figures.covered_share:.0f} % of cycles, and hides when vehicles arrive. "
            + ("Arrivals on green and delay are withheld." if spoils else "The delay may be low.")
        )
    elif np.isinf(records.delays[period.hold(records.arrivals.times)]).sum() > _MAX_OVERLOAD * (
        figures.arrivals or 0
    ):
        yield "More vehicles arrive than the greens can serve. Check the lanes (--lanes)."
    if choice.lanes is None and len(choice.advance) != len(choice.stop_bar):
        yield f"The lanes (--lanes) are taken to be {choice.lane_count}, one for each channel."
    if len(records.departures.working) and figures.saturation_flow_veh_h is None:
        yield "Too few queues of five or more were seen to measure the saturation flow."
    if len(set(weekdays(records.greens.starts[period.hold(records.greens.starts)]) >= 5)) > 1:
        yield "Weekends are mixed with weekdays. For a working day, take only those (--days)."


def measure_approach(log: Log, choice: LogChoice, *, work: Work | None = None) -> MeasuredApproach:
    """Measure the timings of one phase in a log and, with detectors, its traffic.

    Raises a UserError if the choice cannot be read, or if the log holds no greens that fit it.
    """
    signal, work = log.signal(choice.signal), work or Work()
    records = Records(signal, choice)
    work.report(0.5)
    days = records.logged & choice.daily(signal.extent)
    period = records.logged & choice.daily(signal.extent, *choice.minutes)
    plans = find_plans(signal, choice.phase, days)
    in_period = [measured for p in plans if (measured := _measured_plan(records, p, period))]
    first, last = map(moment, signal.extent)
    if not in_period:
        raise UserError(
            f"Phase {choice.phase} has too few greens at the chosen days and times. Signal "
            f"{signal.id} was logged from {first:%A %Y-%m-%d %H:%M} to {last:%A %Y-%m-%d %H:%M}."
        )
    work.report(0.8)
    busiest = _busiest(in_period, _quarter_flows(_counts(records), period))
    figures = _figures(records, period, busiest.figures.cycle_s)
    assert figures
    dates = dict.fromkeys(
        f"{moment(time):%Y-%m-%d}" for time in (period.starts[0], period.ends[-1] - 1)
    )
    flows = _quarter_flows(_counts(records), days)
    return MeasuredApproach(
        f"{log.name[:150]}: signal {signal.id[:50]}, phase {choice.phase}, {' to '.join(dates)}",
        records,
        period,
        figures,
        busiest,
        tuple(measured for plan in plans if (measured := _measured_plan(records, plan, days))),
        tuple(None if np.isnan(flow) else float(round(flow)) for flow in flows),
        (*log.remarks, *records.warnings, *_cautions(records, period, busiest)),
    )
