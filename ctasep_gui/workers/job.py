"""Long work on a QThread, and its state as the window sees it.

The thread only sets attributes, which a timer in the window's thread polls. No signal crosses
threads, so none can arrive late from work that has been superseded, or flood the event loop.
"""

import sys
import threading
from collections.abc import Callable
from enum import Enum, auto
from typing import Generic, TypeAlias, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from core import Cancelled, Work
from core.processes.pool import WorkerDied
from scenarios import UserError

Value = TypeVar("Value")
Task: TypeAlias = Callable[[Work, Callable[[Value], None]], Value]
"""A task is given its `Work` and a function to publish partial values, and returns the last one."""

_POLL_MILLISECONDS = 25
# numba may compile on the thread, which overflows the 512 KB that macOS would give it. This is what
# Python gives its own threads there.
_STACK_BYTES = 16 * 1024 * 1024


class State(Enum):
    """Where a job stands. It is idle until it is started, and again once it is cleared."""

    IDLE = auto()
    RUNNING = auto()
    DONE = auto()
    CANCELLED = auto()
    FAILED = auto()


class _JobThread(QThread, Generic[Value]):
    def __init__(self, task: Task[Value]) -> None:
        super().__init__()
        self.setStackSize(_STACK_BYTES)
        self._task = task
        self.cancel = threading.Event()
        self.progress = 0.0
        self.value: Value | None = None
        self.error: Exception | None = None

    def _advance(self, done: float) -> None:
        self.progress = done

    def _publish(self, value: Value) -> None:
        self.value = value

    def run(self) -> None:
        try:
            self.value = self._task(Work(self._advance, self.cancel), self._publish)
        except WorkerDied as error:
            self.error = UserError(str(error))
        except Exception as error:  # shown by the window's thread
            self.error = error


class Job(QObject, Generic[Value]):
    """One kind of background work, such as advising. Starting it again supersedes the last start.

    It has at most one thread, so new work waits until the work that it supersedes has stopped. A
    task that is heavy in Python should hand itself on to `Work.call_in_process`.
    """

    changed = Signal()
    """Emitted when the state or the value is new."""
    polled = Signal()
    """Emitted many times a second while a thread runs, for showing progress."""

    def __init__(self, label: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.label = label
        self.state = State.IDLE
        self.value: Value | None = None
        """The latest value from the task, which is partial unless the state is DONE."""
        self.error: UserError | None = None
        self._wanted: _JobThread[Value] | None = None
        self._started: _JobThread[Value] | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def result(self) -> Value | None:
        """The final value, or None until the task is done."""
        return self.value if self.state is State.DONE else None

    @property
    def progress(self) -> float:
        """The fraction done, from 0 to 1."""
        return self._wanted.progress if self._wanted else 0.0

    @property
    def has_thread(self) -> bool:
        """Whether a thread is running, even one whose work was cancelled or superseded."""
        return self._started is not None

    def failure_text(self) -> str:
        """Return what to show in place of a result that could not be computed."""
        return str(self.error or "This could not be computed. Press F5 to try again.")

    def start(self, task: Task[Value]) -> None:
        """Run the task in the background, and drop whatever the job had before."""
        self._abandon()
        self._wanted, self.state = _JobThread(task), State.RUNNING
        self._timer.start()
        self._poll()
        self.changed.emit()

    def take(self, result: Value) -> None:
        """Accept a result that was computed elsewhere, as if this job had just finished."""
        self._abandon()
        self.state, self.value = State.DONE, result
        self.changed.emit()

    def clear(self) -> None:
        """Stop, forget the value, and become idle."""
        if self.state is not State.IDLE:
            self._abandon()
            self.changed.emit()

    def cancel(self) -> None:
        """Stop, and keep the partial value."""
        if self.state is State.RUNNING and self._wanted:
            self._wanted.cancel.set()
            self.state = State.CANCELLED
            self.changed.emit()

    def close(self) -> None:
        """Stop and wait, since Qt aborts if a running thread is destroyed."""
        self._abandon()
        self._timer.stop()
        if self._started:
            self._started.wait()
            self._started = None

    def _abandon(self) -> None:
        if self._wanted:
            self._wanted.cancel.set()
        self._wanted, self.state, self.value, self.error = None, State.IDLE, None, None

    def _poll(self) -> None:
        before, thread = (self.state, self.value), self._started
        if thread:
            has_ended = thread.wait(0)
            if thread is self._wanted:
                self.value = thread.value
            if has_ended:
                self._started = None
                if thread is self._wanted:
                    self._wanted = None
                    self._conclude(thread.error)
        if self._started is None and self._wanted:
            self._started = self._wanted
            self.polled.emit()
            self._started.start()
        if self._started is None:
            self._timer.stop()
        self.polled.emit()
        if self.state is not before[0] or self.value is not before[1]:
            self.changed.emit()

    def _conclude(self, error: Exception | None) -> None:
        if error is None and self.state is State.RUNNING:
            self.state = State.DONE
        elif isinstance(error, UserError):
            self.state, self.error = State.FAILED, error
        elif error and not isinstance(error, Cancelled):
            self.state = State.FAILED
            sys.excepthook(type(error), error, error.__traceback__)
