"""The arguments and options that several commands share. A command inherits the groups it needs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ctasep_gui.cli.wildcards import matching_file, matching_files

UnitsName = Literal["metric", "us"]

Overwrite = Annotated[bool, Option("--overwrite", help="Replace existing files.")]
Threads = Annotated[int | None, Option(min=1, help="How many cores to use.", show_default="all")]
ReportFile = Annotated[
    Path | None, Option(metavar="OUT", help="Write a report: .pdf, .html, .xlsx, .csv or .json.")
]
Page = Annotated[
    Literal["a4", "letter"] | None,
    Option(
        case_sensitive=False,
        help="The PDF's paper size.",
        show_default="letter in US units, else a4",
    ),
]
Additional = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        callback=matching_files,
        help="A SUMO file of signal programs or vehicle types. May be repeated.",
    ),
]
Routes = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        callback=matching_files,
        help="A SUMO route file, for the demand. May be repeated.",
    ),
]


@dataclass(frozen=True, kw_only=True)
class JsonFlags:
    """For a command that can print its answer as JSON."""

    as_json: Annotated[bool, Option("--json", help="Print JSON instead of tables.")] = False


@dataclass(frozen=True, kw_only=True)
class SimulationFlags(JsonFlags):
    """For a command that draws random numbers, on several cores."""

    seed: Annotated[int, Option(min=0, help="The same seed gives the same numbers.")] = 1
    threads: Threads = None


@dataclass(frozen=True, kw_only=True)
class ReportFlags(SimulationFlags):
    """For a command that simulates, and can write what it found as a report."""

    report: ReportFile = None
    page: Page = None


@dataclass(frozen=True, kw_only=True)
class ScenarioFlags:
    """For a command that reads one scenario."""

    file: Annotated[
        Path,
        Argument(
            callback=matching_file,
            help="A scenario file, or the name of a bundled example.",
            show_default=False,
        ),
    ]
    units: Annotated[
        UnitsName | None,
        Option(case_sensitive=False, help="The units to show.", show_default="the scenario's"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class NetworkFlags:
    """For a command that can read a Synchro or SUMO network."""

    additional: Additional = None
    routes: Routes = None
    units: Annotated[
        UnitsName | None,
        Option(
            case_sensitive=False, help="The units of a Synchro file that does not state its own."
        ),
    ] = None
