"""Tasks for worker processes, which must be able to import them."""

import os
import sys
import time
from pathlib import Path

from core import ParameterError


def act(order, work):
    """Do as the word says, and return the process's id and the threads that it was given."""
    if order == "fail":
        raise ParameterError("sites", "is wrong")
    if order == "die":
        os._exit(3)
    print("Stray output does no harm.", flush=True)
    return os.getpid(), work.threads, order


def hang(folder, work):
    """Leave the process's id in the folder, report half, and never look at the work again."""
    Path(folder, str(os.getpid())).touch()
    work.report(0.5)
    end = time.monotonic() + 120
    while time.monotonic() < end:
        time.sleep(0.01)


def hang_with_a_child(folder, work):
    """The child inherits the worker's pipes, and leaves its own id in the folder."""
    if child := os.fork():
        Path(folder, str(child)).touch()
        work.report(0.5)
    time.sleep(60)
    os._exit(0)


def loaded_after(task, item, work):
    task(item, work)
    return set(sys.modules)


def die_once(folder, work):
    if not (mark := Path(folder, "died")).exists():
        mark.touch()
        os._exit(3)
    return "done"
