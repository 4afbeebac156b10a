"""Starting worker processes, giving them tasks, and ending them."""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from core.processes.messages import MessageKind, pack, receive, send, unpack

_POLL_SECONDS = 0.05
_LISTENER_SECONDS = 0.5
_MAX_OUTPUT_CHARACTERS = 2_000
_DIED_TWICE = (
    "The calculation was stopped from outside ctasep, and again when it was tried once more. The "
    "computer may be short of memory: close other programs, and try again."
)


class NoWorker(RuntimeError):
    """No worker process can take the task, so none of it has been run."""


class WorkerDied(RuntimeError):
    """A worker process ended in the middle of its task. The message is ready to show."""


def _python() -> str:
    """The program that workers run in. A frozen ctasep names itself in `CTASEP_PYTHON`."""
    if named := os.environ.get("CTASEP_PYTHON"):
        return named
    # Inside another application, such as QGIS, `sys.executable` would start that application.
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith(
        "py"
    ):
        raise NoWorker("This Python is part of another program. Name one in CTASEP_PYTHON.")
    return sys.executable


def _environment() -> dict[str, str]:
    """Workers find modules where this process does, and start no threads for linear algebra."""
    folders = [*sys.path, str(Path(__file__).parents[2])]
    search_path = os.pathsep.join(str(Path(folder).absolute()) for folder in folders)
    return os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}


class _WorkerProcess:
    """The parent's end of one worker. One thread at a time may use it."""

    def __init__(self) -> None:
        line = [_python(), "-P", "-m", "core.worker_process"]
        self._cleanup = cleanup = ExitStack()
        try:
            self._output = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            self._process = subprocess.Popen(
                line,
                env=_environment(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._output,
                # In a group of its own, so that Ctrl-C reaches only the parent, which decides.
                process_group=0,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            cleanup.close()
            raise NoWorker(f"{line[0]} cannot be started: {error}") from None
        assert self._process.stdin and self._process.stdout
        self._to_worker, self._from_worker = self._process.stdin, self._process.stdout
        self._replies: SimpleQueue[tuple[MessageKind, bytes] | None] = SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        self.is_ready = False

    def _listen(self) -> None:
        """Windows cannot wait on a pipe for a limited time, so a thread reads it into a queue."""
        with self._from_worker:
            while message := receive(self._from_worker):
                self._replies.put(message)
        self._replies.put(None)

    def _wait(self, report: Callable[[float], None]) -> tuple[MessageKind, bytes]:
        """The next reply that is not progress."""
        done = 0.0
        while True:
            with suppress(Empty):
                reply = self._replies.get(timeout=_POLL_SECONDS)
                if reply is None:
                    raise (WorkerDied if self.is_ready else NoWorker)(self._last_words())
                if reply[0] is not MessageKind.PROGRESS:
                    return reply
                done = unpack(reply[1])
            report(done)

    def _last_words(self) -> str:
        self._output.seek(0)
        output = self._output.read().decode(errors="replace")[-_MAX_OUTPUT_CHARACTERS:]
        return f"A worker process ended unexpectedly. {output}".strip()

    def ask(self, request: bytes, report: Callable[[float], None]) -> tuple[MessageKind, bytes]:
        """Send a request and wait for the answer."""
        if not self.is_ready:
            self._wait(report)
            self.is_ready = True
        with suppress(OSError):  # the wait will find that the worker has died
            send(self._to_worker, MessageKind.REQUEST, request)
        return self._wait(report)

    def end(self) -> None:
        """Kill it and wait until it is gone. A worker holds nothing that needs saving."""
        self._process.kill()
        with suppress(OSError):
            self._to_worker.close()
        self._process.wait()
        # A process that the worker started, such as its console's host, may still hold the pipe.
        self._listener.join(_LISTENER_SECONDS)
        self._cleanup.close()


class WorkerPool:
    """Workers that start when a thread needs one, are used again, and end with the `with` block."""

    def __init__(self) -> None:
        self._idle: SimpleQueue[_WorkerProcess] = SimpleQueue()
        self._failure_to_start: str | None = None

    def __enter__(self) -> "WorkerPool":
        return self

    def __exit__(self, *error: object) -> None:
        while not self._idle.empty():
            self._idle.get().end()

    def _take_worker(self, must_be_new: bool) -> _WorkerProcess:
        if self._failure_to_start:
            raise NoWorker(self._failure_to_start)
        with suppress(Empty):
            if not must_be_new:
                return self._idle.get_nowait()
        return _WorkerProcess()

    def _ask(
        self, request: bytes, report: Callable[[float], None], is_retry: bool = False
    ) -> tuple[MessageKind, bytes]:
        """Get a worker's answer. Whatever killed one worker may have killed the idle ones too."""
        worker = self._take_worker(must_be_new=is_retry)
        try:
            answer = worker.ask(request, report)
        except BaseException as error:
            worker.end()
            if isinstance(error, NoWorker) and not is_retry:
                self._failure_to_start = str(error)
            raise
        self._idle.put(worker)
        return answer

    def run(
        self,
        task: Callable[[Any, Any], Any],
        item: object,
        threads: int | None,
        report: Callable[[float], None],
    ) -> Any:
        """Return `task(item, Work(threads=threads))` from a worker, or raise what it raised.

        `report` gets the fraction done, twenty times a second or more. If it raises, as it does on
        a cancel, the worker is ended at once. Several threads may call this at the same time.
        A task whose worker dies is tried once more, and then raises `WorkerDied`.
        """
        try:
            request = pack((task, item, threads))
        except Exception as error:
            raise NoWorker(f"The task cannot be pickled: {error}") from error
        try:
            kind, content = self._ask(request, report)
        except WorkerDied:
            try:
                kind, content = self._ask(request, report, is_retry=True)
            except (WorkerDied, NoWorker) as error:  # this process must not risk the task itself
                raise WorkerDied(_DIED_TWICE) from error
        if kind is MessageKind.UNREADABLE:
            raise NoWorker(content.decode())
        if kind is MessageKind.ERROR:
            raise unpack(content)
        return unpack(content, shared=item)
