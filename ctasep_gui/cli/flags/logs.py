"""The flags of the command that reads a controller's log."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ctasep_gui.cli.flags.shared import JsonFlags, Page, ReportFile
from ctasep_gui.cli.wildcards import matching_file, matching_files


@dataclass(frozen=True, kw_only=True)
class LogFlags(JsonFlags):
    """Read a controller's log: list it, make a scenario of it, or judge a trial.

    Without --phase it lists the signals, phases and detectors. With it, it measures that approach.
    """

    files: Annotated[
        list[Path],
        Argument(callback=matching_files, help="CSV, gzipped CSV or Parquet files, to be merged."),
    ]
    signal: Annotated[
        str | None, Option(metavar="ID", help="Which signal, if there are several.")
    ] = None
    phase: Annotated[int | None, Option(metavar="N", help="The approach's phase.")] = None
    advance: Annotated[
        list[str] | None, Option(metavar="16,17", help="The channels that count arrivals.")
    ] = None
    distance: Annotated[
        str | None, Option(metavar="LENGTH", help="From those detectors to the stop line.")
    ] = None
    stop_bar: Annotated[
        list[str] | None, Option(metavar="19,20", help="The channels that count at the line.")
    ] = None
    detectors: Annotated[
        Path | None,
        Option(metavar="TABLE", callback=matching_file, help="Take the channels from this table."),
    ] = None
    lanes: Annotated[
        int | None, Option(metavar="N", help="The approach's lanes.", show_default="one a channel")
    ] = None
    speed_limit: Annotated[str | None, Option(metavar="SPEED", help="Such as '45 mph'.")] = None
    start: Annotated[
        str | None, Option("--from", metavar="07:00", help="Measure from this time of day.")
    ] = None
    end: Annotated[
        str | None, Option("--to", metavar="09:00", help="Measure until this time of day.")
    ] = None
    days: Annotated[
        list[str] | None,
        Option(metavar="DAYS", help="all (the default), weekdays, weekends, or such as tue-thu."),
    ] = None
    dates: Annotated[
        Literal["day-first", "month-first", "year-first"] | None,
        Option(help="Which number comes first in a date like 03/04/24."),
    ] = None
    out: Annotated[
        Path | None, Option(metavar="NEW.yaml", help="Write the approach as a new scenario.")
    ] = None
    into: Annotated[
        Path | None,
        Option(
            metavar="SCENARIO",
            help="Put what was measured into this scenario, or with --out into a copy.",
        ),
    ] = None
    after: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE...",
            callback=matching_files,
            help="Judge a trial against these later logs.",
        ),
    ] = None
    gain: Annotated[
        str | None,
        Option(
            metavar="PERCENT",
            help="The gain in capacity that a trial is to show.",
            show_default="a pre-signal's",
        ),
    ] = None
    report: ReportFile = None
    page: Page = None


def with_after_repeated(arguments: Sequence[str]) -> Iterator[str]:
    """Repeat --after before each file that follows it, which would else count as a log before."""
    is_after = False
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if argument.startswith("-"):
            is_after = argument.partition("=")[0] == "--after"
        elif is_after and previous != "--after":
            yield "--after"
        yield argument
