"""The reports on a controller's log: what it holds, one approach in it, and a trial."""

from collections.abc import Sequence
from typing import NamedTuple

from ctasep_gui.plots.log_charts import coordination_chart, volume_chart
from ctasep_gui.reports.contents.report import Report, headed
from ctasep_gui.reports.document import (
    Block,
    Bullets,
    Callout,
    Cell,
    ChartRow,
    Number,
    Paragraph,
    Table,
)
from ctasep_gui.reports.json.values import Json, of_estimate, tidy
from scenarios.definition.day_tables import MINUTES, clock_text
from scenarios.importers.logs.approach import Figures, MeasuredApproach
from scenarios.importers.logs.events import Code, Log
from scenarios.importers.logs.spans import moment
from scenarios.importers.logs.trial import (
    Change,
    TrialResult,
    day_count,
    days_needed,
    presignal_gain,
)
from units.display import count_text, percent_text


class _Column(NamedTuple):
    heading: str
    decimals: int = 0
    factor: float = 1


_FIGURES = {
    "greens": _Column("Greens"),
    "cycle_s": _Column("Cycle (s)", 1),
    "mean_green_s": _Column("Mean green (s)", 1),
    "arrivals": _Column("Arrivals"),
    "on_green": _Column("On green (%)", 1, 100),
    "demand_veh_h": _Column("Demand (veh/h)"),
    "saturation_flow_veh_h": _Column("Saturation flow (veh/h a lane)"),
    "start_up_loss_s": _Column("Start-up loss (s)", 1),
    "delay_s": _Column("Delay (s)", 1),
}
_CHANGES = {
    "vehicles_per_full_green": _Column("Vehicles per fully used green", 2),
    "on_green": _Column("Arrivals on green (%)", 1, 100),
    "delay_s": _Column("Delay (s)", 1),
}
_NO_FULL_GREENS = (
    "That takes stop-bar detectors, and at least ten greens that a queue uses to their end."
)


def log_json(log: Log) -> Json:
    """Return what a log holds. Every answer of `ctasep log --json` starts with this."""
    signals = []
    for signal in log.signals:
        greens = {phase: signal.greens(phase) for phase in signal.parameters(Code.GREEN)}
        first, last = (f"{moment(time):%Y-%m-%d %H:%M:%S}" for time in signal.extent)
        phases = [
            {"phase": phase, "greens": len(spans), "mean_green_s": tidy(spans.lengths.mean())}
            for phase, spans in greens.items()
            if len(spans)
        ]
        detectors = [
            {"channel": channel, "actuations": len(signal.times(Code.DETECTOR_ON, channel))}
            for channel in signal.parameters(Code.DETECTOR_ON)
        ]
        signals.append(
            {"id": signal.id, "from": first, "to": last, "phases": phases, "detectors": detectors}
        )
    return {"signals": signals, "warnings": log.warnings}


def channels_text(signal: Json) -> str:
    """List the detectors of one of `log_json`'s signals, each with its actuations."""
    return ", ".join(f"{row['channel']} ({row['actuations']:,})" for row in signal["detectors"])


def contents_report(log: Log) -> Report:
    """List each signal's times, phases and detectors."""
    result = log_json(log)
    signals = result["signals"]
    phases: list[list[Cell]] = [
        [signal["id"], str(row["phase"]), Number(row["greens"], 0), Number(row["mean_green_s"], 1)]
        for signal in signals
        for row in signal["phases"]
    ]
    blocks: list[Block] = [
        Table(
            "Signals",
            ["Signal", "From", "To", "Detector channels (actuations)"],
            [[s["id"], s["from"], s["to"], channels_text(s) or None] for s in signals],
        ),
        Table("Phases", ["Signal", "Phase", "Greens", "Mean green (s)"], phases),
    ]
    return _report(log.name, "Controller log", blocks, result)


def _report(title: str, kind: str, blocks: Sequence[Block], result: Json) -> Report:
    warnings = [Bullets("Warnings", result["warnings"])] if result["warnings"] else []
    return Report(headed(title, kind, [], [*blocks, *warnings]), result)


def _figures_json(figures: Figures) -> Json:
    return {
        name: tidy(value) if isinstance(value, float) else value
        for name, value in vars(figures).items()
    }


def _approach_json(approach: MeasuredApproach) -> Json:
    plans = [
        {
            "from": clock_text(plan.start),
            "to": clock_text(plan.end),
            "runs_free": not plan.signal_cycle_s,
        }
        | _figures_json(plan.figures)
        for plan in approach.plans
    ]
    return _figures_json(approach.figures) | {
        "yellow_s": approach.records.yellow,
        "all_red_s": approach.records.all_red,
        "runs_free": not approach.busiest.signal_cycle_s,
        "plans": plans,
        "quarter_hourly_veh_h": list(approach.quarter_hourly_veh_h),
    }


def plans_table(approach: MeasuredApproach) -> Table:
    """Tabulate the figures of the chosen times and, where those differ, of each plan."""
    named = (
        {"As chosen": approach.figures}
        if approach.records.choice.minutes != (0, MINUTES)
        else {"Whole log": approach.figures}
    )
    plans = {f"{p.times}{'' if p.signal_cycle_s else ', free'}": p.figures for p in approach.plans}
    named = plans if [*plans.values()] == [approach.figures] else named | plans
    known = {
        name: column
        for name, column in _FIGURES.items()
        if any(getattr(figures, name) is not None for figures in named.values())
    }
    rows: list[list[Cell]] = [
        [times, *(_number(getattr(figures, name), column) for name, column in known.items())]
        for times, figures in named.items()
    ]
    note = f"A scenario gets the figures of {approach.busiest.times}." if len(rows) > 1 else ""
    return Table(
        "Measured", ["Times", *(c.heading for c in known.values())], rows, note, compact=True
    )


def _number(value: float | None, column: _Column) -> Cell:
    return None if value is None else Number(column.factor * value, column.decimals)


def _name(approach: MeasuredApproach) -> str:
    return f"Signal {approach.records.signal.id}, phase {approach.records.choice.phase}"


def trial_length(approach: MeasuredApproach, gain: float | None = None) -> tuple[Json, str]:
    """Say how long a trial must run to show a gain, which is by default a pre-signal's."""
    whose = "a gain" if gain is not None else "a pre-signal's gain"
    gain = presignal_gain(approach) if gain is None else gain
    days, size = days_needed(approach, gain), percent_text(100 * gain, signed=False)
    words = f"To show {whose} of {size} in capacity, log {days} such days before and {days} after."
    if gain <= 0:
        words = "No gain in capacity is foreseen, so no trial could show one."
    elif days is None:
        words = f"This log cannot say how long a trial of capacity must run. {_NO_FULL_GREENS}"
    return {"days_needed": days, "foreseen_gain_percent": tidy(100 * gain)}, words


def approach_report(log: Log, approach: MeasuredApproach, gain: float | None = None) -> Report:
    """Report what was measured at one approach, and how long a trial there must run."""
    needed, words = trial_length(approach, gain)
    charts = [coordination_chart(approach)]
    charts += [volume_chart(approach)] if any(approach.quarter_hourly_veh_h) else []
    blocks: list[Block] = [
        Paragraph(f"{approach.source}."),
        plans_table(approach),
        Paragraph(words),
        *(
            ChartRow([chart], height, 1.0)
            for chart, height in zip(charts, (320, 190), strict=False)
        ),
    ]
    result = {"approach": _approach_json(approach), "warnings": list(approach.warnings), **needed}
    return _report(_name(approach), "Controller log", blocks, log_json(log) | result)


def trial_callout(trial: TrialResult) -> Callout:
    """Give a trial's answer on capacity, and then on delay."""
    capacity, delay, sentences = trial.vehicles_per_full_green, trial.delay_s, []
    if capacity is None:
        headline = "These logs cannot show whether capacity changed."
        sentences.append(_NO_FULL_GREENS)
    else:
        gain = capacity.change.scaled(100 / capacity.before)
        verb = "rose" if gain.value > 0 else "fell"
        size = percent_text(abs(gain.value), signed=False)
        headline = (
            f"Capacity {verb} by {size}." if capacity.is_clear else "No clear change in capacity."
        )
        sentences.append(
            f"The change lies between {percent_text(gain.low)} and {percent_text(gain.high)}."
        )
    if delay and delay.is_clear:
        verb = "rose" if delay.change.value > 0 else "fell"
        sentences.append(f"Delay {verb} by {abs(delay.change.value):.1f} s a vehicle.")
    elif delay:
        sentences.append("Delay shows no clear change.")
    return Callout(headline, " ".join(sentences))


def trial_report(log: Log, trial: TrialResult) -> Report:
    """Report a trial on one page. `log` is the one before."""
    changes: dict[str, Change | None] = {name: getattr(trial, name) for name in _CHANGES}
    rows: list[list[Cell]] = [
        [
            column.heading,
            _number(change.before, column),
            _number(change.after, column),
            Number.of(change.change.scaled(column.factor), column.decimals, signed=True),
        ]
        if change
        else [column.heading, None, None, None]
        for column, change in zip(_CHANGES.values(), changes.values(), strict=True)
    ]
    sides = {"Before": trial.before, "After": trial.after}
    note = (
        "The logs are compared at like times of day and, for capacity, at one length of green. "
        "± is the 95 % interval. It does not allow for whatever else changed between the logs."
    )
    sources = (
        f"{name}: {side.source} ({count_text(day_count(side), 'day')})."
        for name, side in sides.items()
    )
    blocks: list[Block] = [
        trial_callout(trial),
        Table("Before and after", ["Figure", "Before", "After", "Change"], rows, note),
        Paragraph("\n".join(sources)),
        ChartRow([coordination_chart(side, name) for name, side in sides.items()], 280),
    ]
    result = {
        "approach": _approach_json(trial.before),
        "approach_after": _approach_json(trial.after),
        "trial": {
            name: change
            and {
                "before": tidy(change.before),
                "after": tidy(change.after),
                "change": of_estimate(change.change),
            }
            for name, change in changes.items()
        },
        "warnings": list(trial.warnings),
    }
    return _report(_name(trial.before), "Trial", blocks, log_json(log) | result)
