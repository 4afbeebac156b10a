"""The flags of the commands that study a scenario, or rank many."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ctasep_gui.cli.flags.shared import (
    JsonFlags,
    NetworkFlags,
    Overwrite,
    ReportFlags,
    ScenarioFlags,
)
from ctasep_gui.cli.wildcards import matching_file, matching_files


@dataclass(frozen=True, kw_only=True)
class CheckFlags(ScenarioFlags, JsonFlags):
    """Validate a scenario and show it on the lattice, or validate a corridor."""


@dataclass(frozen=True, kw_only=True)
class RunFlags(ScenarioFlags, ReportFlags):
    """Assess a scenario without and with its control."""

    hours: Annotated[
        float | None,
        Option(
            metavar="N",
            help="Lane-hours of the vehicle model, without and with control.",
            show_default="until precise",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class OptimizeFlags(ScenarioFlags, ReportFlags):
    """Find the best VSL, and the best that can be posted.

    A report assesses the scenario's own VSL or, if it has none, the best postable, else the best.
    """

    min_speed: Annotated[
        str | None,
        Option(metavar="V", help="The lowest limit on a sign.", show_default="10 km/h or 5 mph"),
    ] = None
    speed_step: Annotated[
        str | None,
        Option(metavar="V", help="Signs show multiples of this.", show_default="5 km/h or 5 mph"),
    ] = None
    max_length: Annotated[
        str | None, Option(metavar="D", help="The longest postable zone.", show_default="the road")
    ] = None


@dataclass(frozen=True, kw_only=True)
class SensitivityFlags(ScenarioFlags, ReportFlags):
    """Show how the gain responds to each input, and where it vanishes."""


@dataclass(frozen=True, kw_only=True)
class SumoFlags(ScenarioFlags, ReportFlags):
    """Get a second opinion from the SUMO microsimulator, on a scenario or a corridor."""

    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write the SUMO project into this folder.")
    ] = None
    runs: Annotated[
        int, Option(min=5, max=1000, help="The number of runs, with different seeds.")
    ] = 5
    minutes: Annotated[int, Option(min=1, max=1440, help="Simulated minutes to measure.")] = 30
    driver: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="krauss, krauss-startup, idm. May be repeated.",
            show_default="krauss, krauss-startup",
        ),
    ] = None
    offsets_only: Annotated[
        bool, Option("--offsets-only", help="For a corridor: leave out speed control.")
    ] = False
    overwrite: Overwrite = False


@dataclass(frozen=True, kw_only=True)
class CorridorFlags(NetworkFlags, ReportFlags):
    """Find a street's best offsets, and any speed control that pays after retiming.

    For a Synchro or SUMO network, this lists its corridors, and --street picks one to study.
    """

    file: Annotated[
        Path,
        Argument(
            callback=matching_file,
            help="A corridor file, a network, or the name of a bundled corridor.",
            show_default=False,
        ),
    ]
    street: Annotated[
        str | None,
        Option(metavar="NAME", help="A network's corridor, by its number or words of its name."),
    ] = None
    offsets_only: Annotated[bool, Option("--offsets-only", help="Leave out speed control.")] = False
    favour: Annotated[
        str | None,
        Option(metavar="DIRECTION", help="Give this direction's delay and stops triple weight."),
    ] = None
    out: Annotated[
        Path | None, Option(metavar="PLAN.yaml", help="Save the corridor with the advice applied.")
    ] = None
    write_back: Annotated[
        Path | None,
        Option(metavar="OUT", help="Write the new offsets as a UTDF copy, or a SUMO .add.xml."),
    ] = None
    network: Annotated[
        Path | None,
        Option(metavar="FILE", help="For --write-back: the network that a corridor file is from."),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RankingFlags(NetworkFlags, ReportFlags):
    """For a command that ranks the approaches of many files."""

    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE_OR_DIR...",
            callback=matching_files,
            help="Scenario files, folders of them, or networks.",
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class ScreenFlags(RankingFlags):
    """Rank many approaches by the vehicles per hour that a VSL gains.

    Ctrl-C stops early and keeps what is done. --units also sets the units to show.
    """


@dataclass(frozen=True, kw_only=True)
class AdviseFlags(RankingFlags):
    """Say which control pays, where, and what it is worth in a year.

    One scenario gets its options, and a report on the best of them. A network, a folder or several
    files get new offsets for their corridors, and a ranking by net benefit. Ctrl-C stops that early
    and keeps what is done.
    """
