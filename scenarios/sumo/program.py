"""Finding the SUMO program and running it once."""

import ctypes
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from core import Work
from scenarios.errors import UserError

HOW_TO_GET_SUMO = (
    "SUMO was not found. Install it from eclipse.dev/sumo and set SUMO_HOME, or start ctasep with "
    "its extra: python -m uv run --extra sumo ctasep"
)

_STARTING = threading.Lock()


def find_sumo() -> str | None:
    """Return the path of `sumo` from SUMO_HOME, the `eclipse-sumo` package or PATH, or None.

    The package comes before PATH, where it has only a wrapper that cancelling could not stop.
    """
    package = importlib.util.find_spec("sumo")
    homes = [os.environ.get("SUMO_HOME"), *((package and package.submodule_search_locations) or [])]
    for home in filter(None, homes):
        if program := shutil.which("sumo", path=Path(home) / "bin"):
            return program
    return shutil.which("sumo")


@contextmanager
def _usual_dll_search() -> Iterator[None]:
    """Keep a program that is started from loading the DLLs in our own Windows folder.

    PyInstaller makes that folder the DLL directory, which a child process inherits. Its manual
    (Common Issues and Pitfalls) asks for that to be undone. It is set again afterwards, since we
    load some libraries late. The setting belongs to the process, so threads take turns.
    """
    folder, windows = getattr(sys, "_MEIPASS", None), getattr(ctypes, "windll", None)
    if not (folder and windows):
        yield
        return
    with _STARTING:
        windows.kernel32.SetDllDirectoryW(None)
        try:
            yield
        finally:
            windows.kernel32.SetDllDirectoryW(folder)


def run_sumo(
    program: str,
    arguments: Sequence[str],
    folder: Path,
    work: Work,
    steer: "Callable[[subprocess.Popen[bytes]], None] | None" = None,
) -> None:
    """Run SUMO in `folder` until it ends or the work is cancelled.

    `steer` is called with the running process, to give it commands through TraCI. Raises a
    UserError with SUMO's own message if it fails.
    """
    quiet = ["--no-step-log", "--no-warnings", "--xml-validation", "never"]
    # A pipe could fill while SUMO is steered, and on Windows closing one waits for every writer.
    with tempfile.TemporaryFile() as errors:
        try:
            with _usual_dll_search():
                process = subprocess.Popen(
                    [program, *arguments, *quiet],
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=errors,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError as error:
            raise UserError(f"{program} cannot be started: {error.strerror}.") from None
        with process:
            try:
                if steer:
                    steer(process)
                while process.poll() is None:
                    work.report(0)
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(0.05)
            finally:
                process.kill()
        work.report(1)  # Ctrl-C reaches SUMO too, which then ends at once and with status 0
        if process.returncode:
            errors.seek(0)
            message = " ".join(errors.read().decode(errors="replace").split())[-400:]
            raise UserError(f"SUMO stopped with status {process.returncode}: {message}")
