"""The command that reads a controller's log."""

import scenarios
from core import Work
from ctasep_gui.cli.count_commands import scenario_to_fill
from ctasep_gui.cli.flags.logs import LogFlags
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.contents import Report, logs
from ctasep_gui.reports.formats.export import PageSize, check_destination, write_report
from scenarios import Log, LogChoice, MeasuredApproach, Scenario, UserError
from scenarios.importers.logs.choice import read_channels, read_detectors, with_detectors
from scenarios.importers.logs.reading import log_file
from units import UnitSystem
from units.numbers import ReadingError
from units.reading import is_bare_number, read_share

_MAX_WARNINGS = 20


def _choice(flags: LogFlags, into: Scenario | None) -> LogChoice | None:
    """Return the approach that the flags name. `into` gives the lanes and limit if they do not."""
    if flags.phase is None:
        unused = {"files", "signal", "dates", "report", "page", "as_json"}
        if any(value for name, value in vars(flags).items() if name not in unused):
            raise UserError("Name the approach with --phase. `ctasep log FILE` lists the phases.")
        return None
    road = into.given_entries() if into else {}
    return LogChoice(
        signal=flags.signal,
        phase=flags.phase,
        advance=read_channels(",".join(flags.advance or ())),
        distance=flags.distance,
        stop_bar=read_channels(",".join(flags.stop_bar or ())),
        lanes=road.get("road.lanes") if flags.lanes is None else flags.lanes,
        speed_limit=flags.speed_limit or road.get("road.speed_limit"),
        start=flags.start,
        end=flags.end,
        days=flags.days or "all",
    )


def _gain(text: str | None) -> float | None:
    try:
        return None if text is None else read_share(f"{text} %" if is_bare_number(text) else text)
    except ReadingError as error:
        raise UserError(f"--gain is {text!r}, {error}") from None


def _measure(
    flags: LogFlags, log: Log, choice: LogChoice, work: Work
) -> tuple[MeasuredApproach, Report]:
    if flags.detectors:
        table = read_detectors(flags.detectors)
        choice = with_detectors(choice, log.signal(choice.signal).id, table)
    approach = scenarios.measure_approach(log, choice, work=work.part(0, 0.1))
    if not flags.after:
        return approach, logs.approach_report(log, approach, _gain(flags.gain))
    later = scenarios.read_log(*flags.after, dates=flags.dates, work=work.part(0.1, 0.9))
    trial = scenarios.judge_trial(approach, scenarios.measure_approach(later, choice))
    return approach, logs.trial_report(log, trial)


def log(flags: LogFlags) -> None:
    """Print what a log holds, or measure one approach in it, and write what was asked for."""
    choice = _choice(flags, scenario_to_fill(flags.into, flags.out))
    system = UnitSystem.of(choice.limit) if choice and choice.limit else UnitSystem.METRIC
    if flags.report:
        inputs = [*flags.files, *(flags.after or ()), *filter(None, [flags.detectors])]
        check_destination(flags.report, map(log_file, inputs))
    with working("Reading") as work:
        share = 0.5 if flags.after else 0.9
        events = scenarios.read_log(*flags.files, dates=flags.dates, work=work.part(0, share))
        if choice:
            approach, report = _measure(flags, events, choice, work.part(share, 1))
        else:
            signals = (events.signal(flags.signal),) if flags.signal else events.signals
            report = logs.contents_report(Log(events.name, signals, events.remarks))
    if target := flags.out or flags.into:
        into = scenario_to_fill(flags.into, flags.out)  # it may have been edited meanwhile
        scenarios.save_scenario(scenarios.log_scenario(approach, into), target, flags.into)
    warnings = report.json["warnings"]
    answer(flags.as_json, report.json, report.document.blocks)
    warn(warnings[:_MAX_WARNINGS])
    if len(warnings) > _MAX_WARNINGS:
        tell(f"{len(warnings) - _MAX_WARNINGS:,} more warnings show with --signal or --json.")
    if target:
        tell(f"Wrote {target}")
    if flags.report:
        write_report(report, flags.report, PageSize(flags.page or PageSize.usual(system)))
        tell(f"Wrote {flags.report}")
