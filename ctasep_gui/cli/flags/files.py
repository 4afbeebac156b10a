"""The flags of the commands that open, import or list files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ctasep_gui.cli.flags.shared import JsonFlags, NetworkFlags, Overwrite
from ctasep_gui.cli.wildcards import matching_file


@dataclass(frozen=True, kw_only=True)
class WindowFlags:
    """Open the window, as in `ctasep window paper`. This is the default."""

    file: Annotated[
        Path | None,
        Argument(
            callback=matching_file, help="A scenario, example, network, folder or count sheet."
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class ImportFlags(NetworkFlags, JsonFlags):
    """Write a file for each approach and each corridor of a network.

    It reads Synchro UTDF and SUMO files, and lists what the model cannot represent.
    """

    file: Annotated[
        Path,
        Argument(
            callback=matching_file, help="A Synchro UTDF .csv, or a SUMO .sumocfg or .net.xml."
        ),
    ]
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the scenario files.")]
    overwrite: Overwrite = False


@dataclass(frozen=True, kw_only=True)
class CountsFlags(JsonFlags):
    """List a count file's series, or write one as a scenario's day.

    The times and the series are found from the sheet's structure. The flags from --time-column to
    --shift say what is meant where it is unclear.
    """

    file: Annotated[
        Path, Argument(callback=matching_file, help="A CSV, text, XLSX or XLS file of up to 20 MB.")
    ]
    series: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A series, or words of its name. Several are added up."),
    ] = None
    into: Annotated[
        Path | None, Option(metavar="SCENARIO", help="The scenario file whose day it becomes.")
    ] = None
    out: Annotated[
        Path | None,
        Option(metavar="NEW.yaml", help="Save that scenario as a new file, and leave it as it is."),
    ] = None
    behind_queue: Annotated[
        bool,
        Option("--behind-queue", help="The count was taken behind the queue, not at the line."),
    ] = False
    days: Annotated[
        list[str] | None,
        Option(
            metavar="DAYS",
            help="The days to average: all (the default), weekdays, weekends, or names of days "
            "such as mon,fri or tue-thu.",
        ),
    ] = None
    time_column: Annotated[
        str | None, Option(metavar="COLUMN", help="The heading or letter of the times.")
    ] = None
    count_column: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="Read this column as counts. May be given more than once."),
    ] = None
    ignore_column: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="Ignore this column. May be repeated."),
    ] = None
    times: Annotated[
        Literal["start", "end"] | None, Option(help="Which end of its interval a time marks.")
    ] = None
    values: Annotated[Literal["vehicles", "veh/h"] | None, Option(help="What the numbers are.")] = (
        None
    )
    repeats: Annotated[
        Literal["mean", "sum"] | None,
        Option(help="For several counts at one time: the mean of days, or the sum of lanes."),
    ] = None
    decimal: Annotated[Literal["point", "comma"] | None, Option(help="The decimal mark.")] = None
    dates: Annotated[
        Literal["day-first", "month-first", "year-first"] | None,
        Option(help="Which number comes first in a date like 03/04/24."),
    ] = None
    keep_zeros: Annotated[
        bool, Option("--keep-zeros", help="Take hours of zeros as real counts, not as an outage.")
    ] = False
    shift: Annotated[float, Option(metavar="HOURS", help="Add this to every time.")] = 0


@dataclass(frozen=True, kw_only=True)
class ExamplesFlags(JsonFlags):
    """List the bundled examples.

    Their names work wherever a scenario file does.
    """


@dataclass(frozen=True, kw_only=True)
class SchemaFlags:
    """Print the JSON Schema of a scenario file, for editors."""
