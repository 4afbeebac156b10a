"""Opening and saving scenario and corridor files, and finding the bundled examples."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from scenarios.definition.corridor import Corridor
from scenarios.definition.scenario import Scenario
from scenarios.errors import Problem, ScenarioError, UserError
from scenarios.files.decoding import decode
from scenarios.files.disk import read_bytes, write_all
from scenarios.files.kinds import FileKind, kind_of, wrong_kind
from scenarios.files.yaml_reading import parse_corridor, parse_scenario
from scenarios.files.yaml_writing import corridor_yaml, scenario_yaml

MAX_MEGABYTES = 1
SUFFIXES = (".yaml", ".yml")

_EXAMPLES = Path(__file__).parent.parent / "examples"
_Content = TypeVar("_Content", Scenario, Corridor)


def examples() -> dict[str, Path]:
    """The bundled scenarios by name."""
    return {path.stem: path for path in sorted(_EXAMPLES.glob("*.yaml"))}


def corridor_examples() -> dict[str, Path]:
    """The bundled corridors by name."""
    return {path.stem: path for path in sorted(_EXAMPLES.glob("corridors/*.yaml"))}


def log_examples() -> dict[str, Path]:
    """The bundled logs, and their table of detectors, by name."""
    return {path.name.partition(".")[0]: path for path in sorted(_EXAMPLES.glob("logs/*.csv*"))}


def is_example(path: Path) -> bool:
    """Whether this is the file of a bundled scenario or corridor."""
    return _EXAMPLES in path.parents


def locate(name: str | os.PathLike[str]) -> Path:
    """The file of this name or, if there is none, the bundled scenario or corridor."""
    path, bundled = Path(name), examples() | corridor_examples()
    if str(path) in bundled and not path.is_file():
        return bundled[str(path)]
    if not path.suffix and not os.path.exists(path):  # noqa: PTH110 - Path.exists may raise
        raise UserError(
            f"{path}: there is no such file or example. The examples are {', '.join(bundled)}."
        )
    return path


def _load(
    name: str | os.PathLike[str],
    kind: FileKind,
    parse: Callable[[str, str, str, tuple[str, ...]], _Content],
) -> _Content:
    path = locate(name)
    stem = path.stem.encode(errors="replace").decode()[:200]
    try:
        decoded = decode(read_bytes(path, MAX_MEGABYTES))
        return parse(decoded.text, str(path), stem, decoded.remarks)
    except UserError:
        if path.is_file() and (actual := kind_of(path, if_unclear=kind)) is not kind:
            raise ScenarioError([Problem("", wrong_kind(actual, kind))], str(path)) from None
        raise


def yaml_bytes(content: Scenario | Corridor, comments_from: Path) -> bytes:
    """What saving writes. It keeps the comments and line endings of a file, if there is one."""
    earlier, newline = None, "\n"
    with suppress(UserError):
        earlier, newline, _ = decode(read_bytes(comments_from, MAX_MEGABYTES))
    if isinstance(content, Scenario):
        text = scenario_yaml(content, earlier)
    else:
        text = corridor_yaml(content, earlier)
    return text.replace("\n", newline).encode()


def load_scenario(name: str | os.PathLike[str]) -> Scenario:
    """Open a scenario file, or a bundled example by its name."""
    return _load(name, FileKind.SCENARIO, parse_scenario)


def load_corridor(name: str | os.PathLike[str]) -> Corridor:
    """Open a corridor file, or a bundled example by its name."""
    return _load(name, FileKind.CORRIDOR, parse_corridor)


def save_scenario(
    scenario: Scenario, path: str | os.PathLike[str], comments_from: Path | None = None
) -> None:
    """Save a scenario as UTF-8, either whole or not at all.

    The comments and spellings of `comments_from` are kept, and only changed values are rewritten.
    That file is by default the one being replaced.
    """
    write_all({Path(path): yaml_bytes(scenario, comments_from or Path(path))}, is_save=True)


def save_corridor(
    corridor: Corridor, path: str | os.PathLike[str], comments_from: Path | None = None
) -> None:
    """Save as `save_scenario` does. A signal keeps its comments when others come or go."""
    write_all({Path(path): yaml_bytes(corridor, comments_from or Path(path))}, is_save=True)
