"""The `ctasep` command: its sub-commands, and how errors leave it."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import scenarios
from core import Cancelled
from ctasep_gui import qt_start
from ctasep_gui.cli import (
    count_commands,
    model_commands,
    network_commands,
    ranking_commands,
    scenario_commands,
    sumo_commands,
)
from ctasep_gui.cli.options import AsJson
from ctasep_gui.cli.terminal import answer, tell, tolerate_any_encoding
from ctasep_gui.reports.document import Table
from ctasep_gui.version import __version__
from scenarios import UserError
from scenarios.files.kinds import FileKind, kind_of
from scenarios.files.schema import schema_text

_BAD_INPUT = 2
_INTERRUPTED = 130

_app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ctasep {__version__}")
        raise typer.Exit


@_app.callback()
def _ctasep(
    version: Annotated[
        bool,
        typer.Option("--version", is_eager=True, callback=_print_version, help="Show the version."),
    ] = False,
) -> None:
    """Should drivers be slowed before a traffic signal, how, and what is it worth?

    Without a command, `ctasep [FILE]` opens the window. To open the example that shares its name
    with a command, write `ctasep window paper`.
    """


def _is_read_in_the_window(path: Path) -> bool:
    with suppress(OSError):
        return path.is_dir() or (path.is_file() and kind_of(path) is not FileKind.SCENARIO)
    return False


def window(
    file: Annotated[
        Path | None, typer.Argument(help="A scenario, example, network, folder or count sheet.")
    ] = None,
) -> None:
    """Open the window, as in `ctasep window paper`. This is the default."""
    if file and sys.stderr and not _is_read_in_the_window(file):
        scenarios.load_scenario(file)  # without a console, the window shows the error
    application = qt_start.application(windowed=True)
    from ctasep_gui.window.launch import launch  # loads Qt

    raise typer.Exit(launch(application, file))


def examples(as_json: AsJson = False) -> None:
    """List the bundled examples.

    Their names work wherever a scenario file does.
    """
    found = {name: scenarios.load_scenario(path) for name, path in scenarios.examples().items()}
    rows = [[name, each.name, each.notes] for name, each in found.items()]
    table = Table("Examples", ["Name", "Title", "What it shows"], rows)
    answer(as_json, {name: str(path) for name, path in scenarios.examples().items()}, [table])


def schema() -> None:
    """Print the JSON Schema of a scenario file, for editors."""
    sys.stdout.write(schema_text())


_COMMANDS = {
    command.__name__.rstrip("_"): command
    for command in (
        window,
        scenario_commands.check,
        scenario_commands.run,
        ranking_commands.advise,
        scenario_commands.optimize,
        scenario_commands.sensitivity,
        sumo_commands.sumo,
        network_commands.import_,
        ranking_commands.screen,
        count_commands.counts,
        model_commands.lattice,
        model_commands.paper,
        examples,
        schema,
    )
}
for _name, _command in _COMMANDS.items():
    _app.command(_name, short_help=(_command.__doc__ or "").partition("\n")[0])(_command)
_app.command("optimise", hidden=True)(scenario_commands.optimize)


def _opens_the_window(arguments: Sequence[str]) -> bool:
    """Any other word is taken for a command, so that a mistyped one gets a suggestion."""
    if not arguments:
        return True
    first = arguments[0]
    is_file = "." in first or first in scenarios.examples() or os.path.exists(first)  # noqa: PTH110
    return is_file and first not in _COMMANDS and not first.startswith("-")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, by default on this process's arguments, and exit with its status."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # Else Python's last collection walks all of numba's objects, for a third of a second.
        atexit.register(gc.freeze)
    tolerate_any_encoding()
    try:
        _app(["window", *given] if _opens_the_window(given) else given, prog_name="ctasep")
    except UserError as error:
        tell(str(error))
        sys.exit(_BAD_INPUT)
    except Cancelled:
        tell("Cancelled.")
        sys.exit(_INTERRUPTED)
