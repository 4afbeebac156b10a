"""The command that reads traffic counts."""

from pathlib import Path

import scenarios
from ctasep_gui.cli.flags.files import CountsFlags
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.tables.counts import counts_json, hours_table, series_table
from scenarios import CountHints, Scenario, UserError
from scenarios.files.disk import check_writable

_MAX_WARNINGS = 10


def _hints(flags: CountsFlags) -> CountHints:
    return CountHints(
        time_column=flags.time_column,
        count_columns=tuple(flags.count_column or ()),
        ignored_columns=tuple(flags.ignore_column or ()),
        times=flags.times,
        values=flags.values,
        repeats=flags.repeats,
        decimal=flags.decimal,
        shift=flags.shift,
        days=flags.days or "all",
        dates=flags.dates,
        keep_zeros=flags.keep_zeros,
    )


def scenario_to_fill(into: Path | None, out: Path | None) -> Scenario | None:
    """Load the scenario of --into, if there is one, once it is clear that it can be saved."""
    if out and out.exists():
        raise UserError(f"{out} exists already. Give --out a new name.")
    if into and not out and not into.exists() and str(into) in scenarios.examples():
        raise UserError(f"{into} is a bundled example. Name a new file for it with --out.")
    scenario = scenarios.load_scenario(into) if into else None
    if target := out or into:
        check_writable(target)
    return scenario


def counts(flags: CountsFlags) -> None:
    """Print the series of a count file, and write the chosen one into a scenario if asked."""
    if not flags.into and (flags.out or flags.behind_queue):
        flag = "--out" if flags.out else "--behind-queue"
        raise UserError(f"{flag} needs a scenario for the counts. Name one with --into.")
    scenario, target = scenario_to_fill(flags.into, flags.out), flags.out or flags.into
    with working("Reading") as work:
        counted = scenarios.read_counts(flags.file, _hints(flags), work=work)
    shown = [counted.pick(*flags.series or ())] if flags.series or scenario else counted.series
    warnings = [f"{series.name}: {warning}" for series in shown for warning in series.warnings]
    if scenario and target and flags.into:
        scenario = scenarios.load_scenario(flags.into)  # it may have been edited meanwhile
        entries = shown[0].entries_for(scenario, behind_queue=flags.behind_queue)
        scenarios.save_scenario(scenario.changed(entries), target, comments_from=flags.into)
        warnings += shown[0].cautions(scenario)
        if scenario.day.behind_queue and not flags.behind_queue:
            warnings.append(
                "The earlier count was taken behind the queue. If this one was too, "
                "give --behind-queue."
            )
    tables = [series_table(shown), *([hours_table(shown[0])] if len(shown) == 1 else [])]
    answer(flags.as_json, counts_json(shown, [*counted.remarks, *warnings]), tables)
    warn([*counted.remarks, *warnings[:_MAX_WARNINGS]])
    if len(warnings) > _MAX_WARNINGS:
        tell(f"{len(warnings) - _MAX_WARNINGS:,} more warnings show with --series or --json.")
    if scenario:
        verb = "Replaced" if scenario.day.demand and not flags.out else "Wrote"
        tell(f"{verb} the day's demand in {target}")
