"""The commands that open the window, list the examples and print the schema."""

import sys
from contextlib import suppress
from pathlib import Path

import scenarios
from core.loading import garbage_collection_paused
from ctasep_gui import qt_start
from ctasep_gui.cli.flags.files import ExamplesFlags, SchemaFlags, WindowFlags
from ctasep_gui.cli.terminal import answer, print_text
from ctasep_gui.reports.document import Table
from ctasep_gui.start_failure import has_console
from scenarios.files.kinds import FileKind, kind_of
from scenarios.files.schema import schema_text
from scenarios.files.store import corridor_examples, locate


def _is_read_in_the_window(path: Path) -> bool:
    with suppress(OSError):
        path = locate(path)
        return path.is_dir() or (path.is_file() and kind_of(path) is not FileKind.SCENARIO)
    return False


def window(flags: WindowFlags) -> None:
    """Open the window on the file, and leave with its status when it is closed."""
    file = flags.file
    if file and has_console() and not _is_read_in_the_window(file):
        scenarios.load_scenario(file)  # without a console, the window shows the error
    with garbage_collection_paused():
        application = qt_start.application(windowed=True)
        from ctasep_gui.window.launch import launch  # loads Qt

    sys.exit(launch(application, file))


def examples(flags: ExamplesFlags) -> None:
    """Print each bundled example's name, title and notes."""
    rows = []
    for name, path in scenarios.examples().items():
        scenario = scenarios.load_scenario(path)
        rows.append([name, scenario.name, scenario.notes])
    for name, path in corridor_examples().items():
        corridor = scenarios.load_corridor(path)
        rows.append([name, f"{corridor.name}, a corridor", corridor.notes])
    table = Table("Examples", ["Name", "Title", "What it shows"], rows)
    answer(flags.as_json, {name: str(path) for name, path in scenarios.examples().items()}, [table])


def schema(flags: SchemaFlags) -> None:
    """Print the schema as it stands in scenario.schema.json."""
    print_text(schema_text())
