"""Writing to standard output and error, whatever their encoding and whoever reads them."""

import codecs
import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

_IN_ASCII = dict(zip("−–×·…’", "--x-.'", strict=True)) | {"→": "->", "≥": ">=", "±": "+/-"}
_IN_ASCII |= {"α": "alpha", "β": "beta", "τ": "tau", "ρ": "rho"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(letter) or ascii(letter)[1:-1] for letter in lacking), error.end


def tolerate_any_encoding() -> None:
    """Spell out what the console's encoding lacks, instead of failing on it."""
    codecs.register_error("spell-out", _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell-out")


def discard_output(stream: IO[str]) -> None:
    """Send all that is written to the stream from now on, or still waits in it, to nowhere."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def tolerating_closed_pipe(stream: IO[str]) -> Iterator[None]:
    """Carry on when a reader such as `head` has seen enough, since a report may yet be written."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports the second
            raise
        discard_output(stream)
