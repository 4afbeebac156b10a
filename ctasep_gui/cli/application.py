"""The `ctasep` command: its sub-commands, and how errors leave it."""

import atexit
import gc
import inspect
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from ctasep_gui.cli.flags import files, logs, models, studies
from ctasep_gui.cli.streams import tolerate_any_encoding
from ctasep_gui.start_failure import showing_failures
from ctasep_gui.version import __version__

COMMANDS: dict[str, tuple[type, str]] = {
    "window": (files.WindowFlags, "file_commands:window"),
    "check": (studies.CheckFlags, "scenario_commands:check"),
    "run": (studies.RunFlags, "scenario_commands:run"),
    "advise": (studies.AdviseFlags, "ranking_commands:advise"),
    "corridor": (studies.CorridorFlags, "corridor_commands:corridor"),
    "optimize": (studies.OptimizeFlags, "scenario_commands:optimize"),
    "sensitivity": (studies.SensitivityFlags, "scenario_commands:sensitivity"),
    "sumo": (studies.SumoFlags, "sumo_commands:sumo"),
    "import": (files.ImportFlags, "network_commands:import_"),
    "screen": (studies.ScreenFlags, "ranking_commands:screen"),
    "counts": (files.CountsFlags, "count_commands:counts"),
    "log": (logs.LogFlags, "log_commands:log"),
    "lattice": (models.LatticeFlags, "model_commands:lattice"),
    "paper": (models.PaperFlags, "model_commands:paper"),
    "examples": (files.ExamplesFlags, "file_commands:examples"),
    "schema": (files.SchemaFlags, "file_commands:schema"),
}
"""Each command's flags, and the function in this package that is called with them."""

_OTHER_SPELLINGS = {"optimise": "optimize"}
_FAILED = 1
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


def _carry_out(function_name: str, flags: Any) -> None:
    """Import the command's function and call it. Bad input and Ctrl-C leave without a traceback."""
    from core.loading import garbage_collection_paused

    with garbage_collection_paused():
        from core import Cancelled
        from core.processes.pool import WorkerDied
        from ctasep_gui.cli.terminal import tell
        from scenarios import UserError
        from scenarios.files.disk import protecting_inputs

        function = pkgutil.resolve_name(f"ctasep_gui.cli.{function_name}")
    try:
        with protecting_inputs():
            function(flags)
    except WorkerDied as error:
        tell(str(error))
        sys.exit(_FAILED)
    except UserError as error:
        tell(str(error))
        sys.exit(_BAD_INPUT)
    except Cancelled:
        tell("Cancelled.")
        sys.exit(_INTERRUPTED)


def _typer_function(flags_class: type, function_name: str) -> Callable[..., None]:
    """A function whose parameters are the fields of the flags, since typer reads only functions."""

    def command(**values: Any) -> None:
        _carry_out(function_name, flags_class(**values))

    # The command's own flags come first in its help, and those that it shares follow.
    fields = inspect.signature(flags_class).parameters
    names = (name for owner in flags_class.__mro__ for name in inspect.get_annotations(owner))
    parameters = [fields[name] for name in dict.fromkeys(names)]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {field.name: field.annotation for field in parameters}
    command.__doc__ = flags_class.__doc__
    return command


for _name in [*COMMANDS, *_OTHER_SPELLINGS]:
    _function = _typer_function(*COMMANDS[_OTHER_SPELLINGS.get(_name, _name)])
    _summary = (_function.__doc__ or "").partition("\n")[0]
    _app.command(_name, short_help=_summary, hidden=_name in _OTHER_SPELLINGS)(_function)


def _opens_the_window(arguments: Sequence[str]) -> bool:
    """Whether the first argument is a file or an example, or there is none.

    Any other word is taken for a command, so that a mistyped one gets a suggestion.
    """
    if not arguments:
        return True
    first = arguments[0]
    if first in COMMANDS or first in _OTHER_SPELLINGS or first.startswith("-"):
        return False
    if "." in first or os.path.exists(first):  # noqa: PTH110
        return True
    from scenarios import examples

    return first in examples()


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, by default on this process's arguments, and exit with its status."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # Else Python's last collection walks all of numba's objects, for a third of a second.
        atexit.register(gc.freeze)
    if given[:1] == ["log"]:
        given = list(logs.with_after_repeated(given))
    tolerate_any_encoding()
    with showing_failures():
        _app(["window", *given] if _opens_the_window(given) else given, prog_name="ctasep")
