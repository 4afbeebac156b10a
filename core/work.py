"""Progress, cancellation and threads for long work."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Cancelled(Exception):
    """The work was stopped through its cancel token."""


def _ignore_progress(fraction: float) -> None:
    pass


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Work:
    """How long work is run. None of this changes its results.

    `progress` gets the fraction done, from any thread. Setting `cancel` makes the work raise
    `Cancelled`. `threads` defaults to all cores.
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
        """Run `task` on every item, a thread each, and yield the results in order."""
        lock = threading.Lock()
        total = 0.0

        def run(item: Item) -> Result:
            own = 0.0

            def advance(done: float) -> None:
                nonlocal own, total
                with lock:
                    total += done - own
                    own = done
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
            try:
                yield from pool.map(run, items)
            except KeyboardInterrupt:
                self.cancel.set()
                raise
