"""How soon the window answers an edit, and how long its event loop ever stalls."""

import tempfile
import time
from itertools import pairwise
from pathlib import Path
from statistics import median
from unittest.mock import patch

from PySide6.QtWidgets import QFileDialog

from scenarios import examples
from tests.benchmarks.timing import seconds
from tests.driven_window import driven_window, run_until


def _longest_stall(condition):
    ticks = []
    run_until(lambda: ticks.append(time.perf_counter()) or condition(), settle=0)
    return f"{1000 * max(after - before for before, after in pairwise(ticks)):.0f} ms"


def responsiveness():
    with tempfile.TemporaryDirectory() as folder, driven_window(Path(folder)) as window:
        studies, draft = window.workspace.studies, window.workspace.draft
        run_until(lambda: studies.space_time.result and studies.findings())

        def edit(green):
            draft.type("signal.green", f"{green} s")
            run_until(studies.latest_assessment, settle=0)

        waits = [seconds(lambda green=green: edit(green)) for green in (9, 10, 11, 13, 12)]
        yield "From an edit to the first figures", f"{1000 * median(waits):.0f} ms"
        window.pages.optimise()
        run_until(lambda: True, settle=0)
        start = time.perf_counter()
        yield "Longest stall during an optimisation", _longest_stall(studies.optimum)
        yield "From Optimise to the full Capacity tab", f"{time.perf_counter() - start:.1f} s"
        report = Path(folder, "report.pdf")
        with patch.object(QFileDialog, "getSaveFileName", return_value=(str(report), "")):
            window.pages.approach.export()
        yield "Longest stall while a PDF is exported", _longest_stall(report.exists)
        window.open_files([examples()["paper"].parent])
        network = window.pages.network
        yield "Longest stall while a network fills", _longest_stall(lambda: network.job.result)
