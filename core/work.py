"""Progress, cancelling, threads and worker processes for long work."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar, cast

from core.processes.pool import NoWorker, WorkerPool

Item = TypeVar("Item")
Result = TypeVar("Result")

_INTERRUPT_CHECK_SECONDS = 0.1

compiling = threading.Event()
"""Set while numba compiles in this process, which it does only for a kernel not yet on disk."""


class Cancelled(Exception):
    """The work was stopped through its cancel token."""


def _ignore_progress(fraction: float) -> None:
    pass


def available_cores() -> int:
    """The number of cores that this process is allowed to run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Work:
    """How long work is run. None of this changes its results.

    `progress` gets the fraction done, from any thread. Setting `cancel` makes the work raise
    `Cancelled`. `threads` is the number of cores to use, whether by threads or by worker
    processes, and defaults to all of them.
    """

    progress: Callable[[float], None] = _ignore_progress
    cancel: threading.Event = field(default_factory=threading.Event)
    threads: int | None = None

    def report(self, fraction: float) -> None:
        """Pass on the fraction done, and stop here if cancelled."""
        self.progress(fraction)
        if self.cancel.is_set():
            raise Cancelled

    def part(self, start: float, end: float) -> "Work":
        """The work for one stage, whose progress runs from `start` to `end` of the whole."""
        return replace(self, progress=lambda done: self.progress(start + (end - start) * done))

    def map(
        self, task: Callable[[Item, "Work"], Result], items: Sequence[Item]
    ) -> Iterator[Result]:
        """Run `task` on every item, a thread each, and yield the results in order.

        Threads suit tasks that spend their time in the kernels, which release the GIL.
        """
        lock = threading.Lock()
        total = 0.0

        def run(item: Item) -> Result:
            reported = 0.0

            def advance(done: float) -> None:
                nonlocal reported, total
                with lock:
                    total += done - reported
                    reported = done
                    self.progress(min(1.0, total / len(items)))

            work = replace(self, progress=advance, threads=1)
            work.report(0.0)
            result = task(item, work)
            advance(1.0)
            return result

        threads = min(self.threads or available_cores(), len(items))
        if threads <= 1:
            yield from map(run, items)
            return
        with ThreadPoolExecutor(threads, thread_name_prefix="ctasep") as pool:
            waiting = deque(pool.submit(run, item) for item in items)
            try:
                while waiting:
                    # On Windows, Ctrl-C is not noticed during a wait that has no time limit.
                    if wait([waiting[0]], _INTERRUPT_CHECK_SECONDS).done:
                        yield waiting.popleft().result()
            except KeyboardInterrupt:
                self.cancel.set()
                raise
            finally:
                pool.shutdown(cancel_futures=True)

    def call_in_process(self, task: Callable[[Item, "Work"], Result], item: Item) -> Result:
        """Run `task` in a worker process, so that its Python does not hold up this one's threads.

        The task must be a module's own function, or a `functools.partial` of one, and the item and
        the result are pickled. Starting a worker takes about a second, and cancelling ends it at
        once. The task runs in this process instead if `threads` is 1, or if no worker can take it.
        If the worker is killed, the task is tried once more, so it must be safe to repeat.
        """
        with WorkerPool() as pool:
            return self._run(pool, task, item, self)

    def each_in_processes(
        self,
        task: Callable[[Item, "Work"], Result],
        items: Sequence[Item],
        on_done: Callable[[int, Result | Exception], None],
    ) -> None:
        """Run `task` on every item as `call_in_process` would, with a worker for each core.

        Items start in their order, so put long ones first. As each ends, `on_done` gets its index
        and its result or error, from any thread. No worker is left when this returns or raises.
        """
        threads_each = max(1, (self.threads or available_cores()) // max(1, len(items)))

        def run(index: int, share: Work) -> None:
            outcome: Result | Exception
            try:
                outcome = self._run(pool, task, items[index], replace(share, threads=threads_each))
            except Cancelled:
                raise
            except Exception as error:
                outcome = error
            on_done(index, outcome)

        with WorkerPool() as pool:
            list(self.map(run, range(len(items))))

    def _run(
        self, pool: WorkerPool, task: Callable[[Item, "Work"], Result], item: Item, share: "Work"
    ) -> Result:
        if self.threads != 1:
            with suppress(NoWorker):
                return cast(Result, pool.run(task, item, share.threads, share.report))
        return task(item, share)
