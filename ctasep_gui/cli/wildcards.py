"""Expanding * and ? in the names of input files, which Windows's shells leave to the program."""

import glob
import os
from pathlib import Path

from typer import BadParameter


def _matches(path: Path) -> list[Path]:
    """The files that fit the pattern, in order. A name that is no pattern, or exists, stays."""
    pattern = str(path)
    if not ("*" in pattern or "?" in pattern) or os.path.lexists(path):
        return [path]
    # A bracket is an ordinary character in a name such as "Plans [2025]".
    if matching := glob.glob(pattern.replace("[", "[[]")):  # noqa: PTH207
        return sorted(map(Path, matching))
    raise BadParameter(f"No file matches {pattern}.")


def matching_files(paths: list[Path] | None) -> list[Path]:
    """A typer callback that replaces each pattern with the files that it matches."""
    return [match for path in paths or () for match in _matches(Path(path))]


def matching_file(path: Path | None) -> Path | None:
    """A typer callback for a command that takes one file, so a pattern must match only one."""
    if path is None:
        return None
    first, *others = _matches(Path(path))
    if others:
        raise BadParameter(f"{path} matches {1 + len(others)} files, but this command takes one.")
    return first
