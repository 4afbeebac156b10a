"""All of one window's jobs, for the progress bar, Cancel and closing."""

import gc
from typing import Any

from PySide6.QtCore import QObject, Signal

from ctasep_gui.workers.job import Job, State

_YOUNG_OBJECTS = 5_000
_YOUNG_COLLECTIONS = 10


class Jobs(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._all: list[Job[Any]] = []

    def add(self, label: str) -> Job[Any]:
        job: Job[Any] = Job(label, self)
        job.polled.connect(self._collect_garbage_here)
        job.polled.connect(self.changed)
        job.changed.connect(self.changed)
        self._all.append(job)
        return job

    def running(self) -> list[Job[Any]]:
        return [job for job in self._all if job.state is State.RUNNING]

    def cancel(self) -> None:
        for job in self._all:
            job.cancel()

    def close(self) -> None:
        for job in self._all:
            job.blockSignals(True)
            job.cancel()
        for job in self._all:
            job.close()
        gc.enable()

    def _collect_garbage_here(self) -> None:
        """Python collects in whichever thread allocates, and Qt's objects must not die in a worker.

        While there are workers, only young garbage is collected, which is quick.
        """
        if not any(job.has_thread for job in self._all):
            gc.enable()
            return
        gc.disable()
        objects, collections, _ = gc.get_count()
        if objects > _YOUNG_OBJECTS:
            gc.collect(1 if collections > _YOUNG_COLLECTIONS else 0)
