"""Compiling the vehicle kernel in another process, while this one gets on with the lattice.

numba compiles one kernel at a time in a process, and the vehicles' takes longest.
"""

import threading
from contextlib import suppress
from functools import cache

from core.processes.pool import NoWorker, WorkerDied, WorkerPool
from core.vehicles.calibration import calibrate
from core.vehicles.street import Approach
from core.work import Work

_ANY_APPROACH = Approach(length=100.0, speed_limit=14.0, cycle=60.0, green=30.0)
_CANCEL_CHECK_SECONDS = 0.05


def _compile(approach: Approach, work: Work) -> None:
    calibrate(approach)


def _compile_in_a_worker() -> None:
    """If no worker can, the kernel is compiled here when it is first used."""
    with suppress(NoWorker, WorkerDied), WorkerPool() as pool:
        pool.run(_compile, _ANY_APPROACH, 1, Work().report)


@cache
def _compiler() -> threading.Thread:
    """One serves all who wait, and goes on if they are cancelled. Its worker ends with ctasep."""
    thread = threading.Thread(target=_compile_in_a_worker, daemon=True)
    thread.start()
    return thread


def start_compiling(work: Work) -> bool:
    """Have a worker compile the kernel if it is missing. Returns whether that is under way."""
    from core.vehicles import fast_kernel  # late, as numba takes long to load

    return work.threads != 1 and fast_kernel.is_missing() and _compiler().is_alive()


def wait_until_compiled(work: Work) -> None:
    """Wait for the worker of `start_compiling`, unless the work is cancelled."""
    while _compiler().is_alive():
        work.report(0.0)
        _compiler().join(_CANCEL_CHECK_SECONDS)
