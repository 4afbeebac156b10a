"""Today's waiting times beside those of release 1.2, which is taken from the git history."""

import compileall
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

from tests.benchmarks.processes import watched_command
from tests.command_line import ROOT, environment

_RELEASE = "e939a6a"

# Prints the seconds until each result can be shown, by the clock and of this process's processor
# time. The second leaves out the worker that compiles the vehicle kernel on another core.
_WAIT_FOR_RESULTS = """
import pathlib, sys, time
start = time.perf_counter()
from tests.driven_window import driven_window, run_until
with driven_window(pathlib.Path(sys.argv[1])) as window:
    studies = window.workspace.studies
    for is_there in studies.latest_assessment, lambda: studies.space_time.result, studies.findings:
        run_until(is_there, settle=0)
        print(time.perf_counter() - start, time.process_time())
"""


@contextmanager
def _both_trees():
    """The release's folder and today's, with their bytecode as an installation has it."""
    archive = subprocess.check_output(["git", "archive", "--format=zip", _RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        for root in Path(folder), ROOT:
            for package in "core", "units", "scenarios", "ctasep_gui":
                compileall.compile_dir(root / package, quiet=1)
        yield Path(folder), ROOT


def _ratio(ratio, now, then):
    return f"{ratio:.2f} × ({now:.1f} s / {then:.1f} s)"


def _ratios(what, pairs):
    """Of pairs of `watched_command`s, the release's first."""
    for name, field in ("time", "seconds"), ("processor time", "cpu_seconds"):
        times = [[getattr(run, field) for run in pair] for pair in pairs]
        ratio = median(now / then for then, now in times)
        then, now = map(median, zip(*times, strict=True))
        yield f"{what}: {name} now / in 1.2", _ratio(ratio, now, then)


def advice():
    with _both_trees() as roots:
        advise = partial(watched_command, "advise", "main-street")
        compiling, *pairs = ([advise(root=root) for root in roots] for _ in range(4))
        assert all(run.answer["options"] for run in compiling)
        yield from _ratios("`ctasep advise main-street`", pairs)


def city():
    if not (file := os.environ.get("CTASEP_CITY")):
        yield "Skipped", "set CTASEP_CITY to a city's Synchro file"
        return
    with _both_trees() as roots:
        for root in roots:  # so that the kernels are compiled
            watched_command("run", "main-street", root=root)
            watched_command("corridor", "one-way-wave", root=root)
        then, now = (watched_command("advise", Path(file).resolve(), root=root) for root in roots)
    assert then.answer["complete"] and now.answer["complete"]
    corridors, approaches = (len(now.answer[key]) for key in ("corridors", "approaches"))
    yield from _ratios(f"{corridors} corridors and {approaches} approaches", [(then, now)])
    yield "Memory of all processes now; in 1.2", f"{now.megabytes:.0f} MB; {then.megabytes:.0f} MB"


def _first_results(root):
    with tempfile.TemporaryDirectory() as folder:
        variables = environment(PYTHONPATH=str(root), NUMBA_CACHE_DIR=folder)
        line = [sys.executable, "-c", _WAIT_FOR_RESULTS, folder]
        return list(map(float, subprocess.check_output(line, cwd=root, env=variables).split()))


def first_answer():
    """The window's very first start, when no kernel is compiled yet."""
    with _both_trees() as roots:
        before, after = map(_first_results, roots)
    results = product(("the gain", "the plots", "everything"), ("time", "processor time"))
    for (what, name), then, now in zip(results, before, after, strict=True):
        yield f"Until {what}: {name} now / in 1.2", _ratio(now / then, now, then)
