"""The program that a worker process runs. It carries out its parent's requests, one at a time."""

import os
import threading
import time
import traceback
from queue import SimpleQueue
from typing import IO, NoReturn

from core.loading import garbage_collection_paused
from core.processes.messages import MessageKind, pack, receive, send, unpack
from core.work import Work

_PROGRESS_INTERVAL_SECONDS = 0.02


def _take_over_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Keep the pipes to the parent for messages, so that a stray `print` cannot garble them."""
    from_parent, to_parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return from_parent, to_parent


def _listen(from_parent: IO[bytes], requests: SimpleQueue[bytes]) -> NoReturn:
    """The system closes the pipe however the parent ends, so the worker never outlives it."""
    while message := receive(from_parent):
        requests.put(message[1])
    os._exit(0)


class _Replies:
    """The pipe to the parent, which a task's threads may use at the same time."""

    def __init__(self, to_parent: IO[bytes]) -> None:
        self._pipe, self._lock = to_parent, threading.Lock()
        self._last_progress_time = 0.0

    def send(self, kind: MessageKind, content: bytes = b"") -> None:
        with self._lock:
            send(self._pipe, kind, content)

    def send_progress(self, done: float) -> None:
        if (now := time.monotonic()) - self._last_progress_time >= _PROGRESS_INTERVAL_SECONDS:
            self._last_progress_time = now
            self.send(MessageKind.PROGRESS, pack(float(done)))


def _carry_out(request: bytes, replies: _Replies) -> tuple[MessageKind, bytes]:
    try:
        with garbage_collection_paused():  # the first request imports the task's modules
            task, item, threads = unpack(request)
    except Exception:
        return MessageKind.UNREADABLE, traceback.format_exc().encode()
    try:
        result = task(item, Work(replies.send_progress, threads=threads))
        return MessageKind.RESULT, pack(result, shared=item)
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return MessageKind.ERROR, pack(error)


def serve() -> NoReturn:
    """Answer requests until the parent ends. Tasks run on the main thread, as Qt's drawing must."""
    from_parent, to_parent = _take_over_standard_streams()
    replies = _Replies(to_parent)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(from_parent, requests), daemon=True).start()
    replies.send(MessageKind.READY)
    while True:
        replies.send(*_carry_out(requests.get(), replies))


if __name__ == "__main__":
    serve()
