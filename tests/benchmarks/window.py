"""How soon the window answers an edit, and how long its event loop ever stalls."""

import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from unittest.mock import patch

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFileDialog

from scenarios import examples, load_scenario
from tests.benchmarks.timing import seconds
from tests.driven_window import driven_window, run_until

_DRAWING_SECONDS = 0.6


def longest_stall(condition):
    """Until it holds, and what it brings has been drawn."""
    ticks = []
    run_until(lambda: ticks.append(time.perf_counter()) or condition(), settle=0)
    end = time.perf_counter() + _DRAWING_SECONDS
    run_until(lambda: ticks.append(time.perf_counter()) or ticks[-1] > end, settle=0)
    return f"{1000 * max(after - before for before, after in pairwise(ticks)):.0f} ms"


def _milliseconds(waits):
    return f"{1000 * median(waits):.0f} ms"


def _edits(window, example, greens):
    studies = window.workspace.studies
    window.workspace.draft.open(load_scenario(example))
    run_until(studies.findings)
    firsts, precise = [], []
    for green in greens:
        window.workspace.draft.type("signal.green", f"{green} s")
        firsts.append(seconds(lambda: run_until(studies.latest_assessment, settle=0)))
        precise.append(firsts[-1] + seconds(lambda: run_until(studies.findings, settle=0)))
    yield f"From an edit of {example} to the first figures", _milliseconds(firsts)
    yield f"From an edit of {example} to the precise ones", _milliseconds(precise)


def _tabs(window):
    """Each is opened, computed and drawn."""
    page, studies = window.pages.approach, window.workspace.studies

    def stall(act, is_done):
        QTimer.singleShot(10, act)
        return longest_stall(is_done)

    def show(tab):
        return partial(window.pages.show_tab, page.tabs.indexOf(tab))

    studies.assessment.clear()
    edit = partial(window.workspace.draft.type, "signal.green", "45 s")
    yield (
        "Longest stall after an edit",
        stall(edit, lambda: studies.findings() and studies.paths.result),
    )
    start = time.perf_counter()
    yield "Longest stall while advising", stall(window.pages.advise, studies.recommendation)
    yield "From Advise to the options", f"{time.perf_counter() - start - _DRAWING_SECONDS:.1f} s"
    yield "Longest stall while the day fills", stall(show(page.day), studies.option)
    window.workspace.draft.open(load_scenario("paper"))
    yield "Longest stall during an optimisation", stall(window.pages.optimise, studies.optimum)


def responsiveness():
    with tempfile.TemporaryDirectory() as folder, driven_window(Path(folder)) as window:
        yield from _edits(window, "paper", (9, 10, 11, 13, 12))
        yield from _edits(window, "main-street", (41, 42, 43, 46, 44))
        yield from _tabs(window)
        report = Path(folder, "report.pdf")
        with patch.object(QFileDialog, "getSaveFileName", return_value=(str(report), "")):
            window.pages.approach.export()
        yield "Longest stall while a PDF is exported", longest_stall(report.exists)
        window.open_files([examples()["paper"].parent])
        job = window.pages.network.survey.job
        yield "Longest stall while a network fills", longest_stall(lambda: job.result)
