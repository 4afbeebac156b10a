"""Loading the program more quickly."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """Pause garbage collection while things are made that last as long as the process does.

    Collecting takes a tenth of the time of ctasep's imports, and finds next to nothing. Afterwards
    all that exists is frozen, so that no later collection has to look through it either.
    """
    was_enabled, modules = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > modules:  # or calling it over and over would keep garbage for ever
            gc.freeze()
        if was_enabled:
            gc.enable()
