"""Reading files within a size limit, and writing them whole or not at all, never over an input."""

import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from scenarios.errors import UserError

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)
_TEMPORARY_NAME = ".ctasep-{}.tmp"
_ABANDONED_SECONDS = 120  # no save takes this long, so an older temporary file has lost its writer

_protected: dict[object, set[Path]] = {}
"""For each `protecting_inputs` that is under way, the files that have been read."""


@contextmanager
def protecting_inputs() -> Iterator[set[Path]]:
    """Refuse every export over a file that is read meanwhile, and yield the set of those files.

    A command runs under this, and so does a window for as long as it is open.
    """
    token = object()
    try:
        yield _protected.setdefault(token, set())
    finally:
        del _protected[token]


def note_inputs(*paths: Path) -> None:
    """Note that these files are read, or are about to be. Every reader must call this."""
    for inputs in list(_protected.values()):
        inputs.update(path.absolute() for path in paths)


def unreadable(path: Path, error: Exception) -> UserError:
    """Turn an error of the system into one that says why the file cannot be read."""
    if isinstance(error, FileNotFoundError):
        return UserError(f"{path}: there is no such file. Check the name and the folder.")
    return UserError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.")


def read_bytes(path: Path, max_megabytes: int, advice: str = "Is it the right file?") -> bytes:
    """Read a whole file, or raise a UserError if that fails or the file is too large."""
    limit = max_megabytes * 2**20
    note_inputs(path)
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > limit:
        raise UserError(f"{path} is larger than {max_megabytes} MB. {advice}")
    return data


def check_writable(path: Path) -> None:
    """Refuse a destination that is bound to fail, before any long work is spent on it."""
    reason = None
    try:
        if not path.resolve().parent.is_dir():
            reason = f"there is no folder {path.parent}. Make it first"
        elif not os.access(path.resolve().parent, os.W_OK):
            reason = "its folder is read-only. Choose another folder"
        elif path.exists() and not path.is_file():
            reason = "it is not an ordinary file. Choose another name"
        elif path.exists() and not os.access(path, os.W_OK):
            reason = "it is read-only. Choose another name"
    except OSError as error:
        reason = error.strerror
    if reason:
        raise UserError(f"{path} cannot be written: {reason}.")


def check_export(path: Path) -> None:
    """Refuse what `check_writable` does, and a file that was read, under any of its names."""
    check_writable(path)
    if not path.exists():
        return
    for source in set[Path]().union(*_protected.values()):
        with suppress(OSError):
            if path.samefile(source):
                raise UserError(
                    f"That would overwrite {source}, which ctasep has read as an input. "
                    "Nothing was written: choose another name."
                )


def _remove_abandoned(fresh: Path) -> None:
    """Delete what killed saves left beside a fresh temporary file, whose time is the disk's own."""
    for other in fresh.parent.glob(_TEMPORARY_NAME.format("?" * 32)):
        with suppress(OSError):
            if other.stat().st_mtime < fresh.stat().st_mtime - _ABANDONED_SECONDS:
                other.unlink()


def write_all(files: Mapping[Path, bytes], is_save: bool = False) -> None:
    """Write each file beside its place, and rename them once all are there, so that a full disk
    leaves every old file whole and no new one.

    Only saving a scenario or a corridor (`is_save`) may replace a file that was read.
    """
    for path in files:
        (check_writable if is_save else check_export)(path)
    temporaries = {  # beside the file that a link names, so that the link stays one
        path: path.resolve().with_name(_TEMPORARY_NAME.format(uuid.uuid4().hex)) for path in files
    }
    tidied, renamed = set[Path](), 0
    try:
        for path, temporary in temporaries.items():
            with temporary.open("xb") as file:
                if temporary.parent not in tidied:
                    tidied.add(temporary.parent)
                    _remove_abandoned(temporary)
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, temporary)
        for path, temporary in temporaries.items():
            temporary.replace(path.resolve())
            renamed += 1
    except OSError as error:
        outcome = f"Only {renamed} of {len(files)} files were written"
        raise UserError(
            f"{path} cannot be written: {error.strerror or error}. "
            f"{outcome if renamed else 'Nothing was changed'}; "
            "free some space, close the file in other programs, or choose another folder."
        ) from None
    finally:
        for temporary in temporaries.values():
            with suppress(OSError):
                temporary.unlink()


def write_atomically(path: Path, data: bytes) -> None:
    """Export one file, whole or not at all."""
    write_all({path: data})


def make_folder(path: Path) -> None:
    """Make a folder and its parents if they are missing, or raise a UserError."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"The folder {path} cannot be made: {error.strerror}.") from None


def file_stem(name: str) -> str:
    """Make a name into a file's stem that is valid on every system and stays in its folder."""
    stem = re.sub(r"[\W_]+", "-", name.lower()).strip("-") or "scenario"
    if len(stem) > 60:
        stem = f"{stem[:30]}-{stem[-29:]}"
    return f"{stem}-1" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem


class FilesExist(UserError):
    """Files are in the way, and nobody has asked to replace them."""


def refuse_existing(paths: Iterable[Path]) -> None:
    """Raise `FilesExist` if any of the paths is taken, even by a broken link."""
    if taken := [path for path in paths if os.path.lexists(path)]:
        others = f", as do {len(taken) - 1} more" if len(taken) > 1 else ""
        raise FilesExist(
            f"{taken[0]} exists already{others}. Nothing was written: "
            "choose another folder, or give --overwrite."
        )
