"""The two decorators that hand the kernels' functions to numba."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

from core.work import compiling

Function = TypeVar("Function", bound=Callable[..., Any])


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Keeps `compiling` up to date. numba compiles under one lock, but a kernel's parts nest."""

    _depth = 0

    def on_start(self, started: Any) -> None:
        self._depth += 1
        compiling.set()

    def on_end(self, ended: Any) -> None:
        self._depth -= 1
        if not self._depth:
            compiling.clear()


event.register("numba:compile", _CompileListener())


class _CachePlaces(CompileResultCacheImpl):  # type: ignore[misc]
    """The folders that numba tries for its cache, which on Windows leave out the source's own.

    numba tests a folder by making a temporary file in it. Where Windows denies that, as it does in
    Program Files, Python tries two thousand million names before it gives up. The list of
    folders is private to numba, so a release without it is left to choose for itself.
    """

    if sys.platform == "win32" and hasattr(CompileResultCacheImpl, "_locator_classes"):
        _locator_classes = tuple(
            locator
            for locator in CompileResultCacheImpl._locator_classes
            if "InTree" not in locator.__name__
        )


def _hash_of_sources(function: Callable[..., Any]) -> str:
    """A hash of every file that a kernel may be compiled from: its model's, and those of `core`."""
    core, source = Path(__file__).parent, Path(function.__code__.co_filename)
    files = list(core.glob("*.py"))
    if source.is_relative_to(core):
        files += (core / source.relative_to(core).parts[0]).rglob("*.py")
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba's disk cache, which compiles again where a file cannot be read or written.

    numba unpickles a cache's index before it checks whether the source has changed, so an index
    left by an earlier release raises an error if it names a class that has since been renamed.
    It also watches the files of the functions and constants that a kernel uses; numba does not.
    """

    _impl_class = _CachePlaces

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        index = self._cache_file
        index._source_stamp = index._source_stamp, _hash_of_sources(function)

    def is_empty(self) -> bool:
        """Whether the disk holds nothing that was compiled from today's sources."""
        try:
            return not self._cache_file._load_index()
        except Exception:
            return True

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Compiled code needs only the runtime. numba would first load all that it can compile.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:  # such as a full disk
            # numba writes the index first, and it may now name a file of code from an older source.
            with suppress(OSError):
                Path(self._cache_file._index_path).unlink()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk.

    numba caches beside the source. On Windows, and where that folder is read-only, it uses the
    user's cache folder.
    """
    dispatcher = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # If neither is writable, or numba has changed its private parts, every start compiles.
    with suppress(RuntimeError, OSError, AttributeError):
        dispatcher._cache = _ForgivingCache(function)  # as numba's own `cache=True` does
    return cast(Function, dispatcher)


def awaits_caching(compiled: Any) -> bool:
    """Whether a `kernel` has yet to be compiled, and another process could do that for this one."""
    cache = getattr(compiled, "_cache", None)
    return not compiled.overloads and isinstance(cache, _ForgivingCache) and cache.is_empty()


def inlined(function: Function) -> Function:
    """Compile a function into the kernel that calls it.

    The function may not allocate arrays. Reference counting is switched off in it, because counting
    references to its arrays would cost a fifth of the kernel's speed.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, njit(forceinline=True, error_model="numpy", **options)(function))
