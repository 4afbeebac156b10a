"""Seeded property tests, and Qt where this machine can start it."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import settings

from core.lattice.paper import reproduction
from core.vehicles import first_start
from tests.command_line import run_in_process
from tests.rough_studies import make_studies_rough, make_vehicle_figures_rough

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

os.environ["PYTEST_QT_API"] = "pyside6"
if sys.platform not in ("win32", "darwin"):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

_START_QT = "from ctasep_gui import qt_start; qt_start.application(windowed=False)"
_probe = subprocess.run([sys.executable, "-c", _START_QT], capture_output=True, text=True)
QT_IS_MISSING = _probe.stderr.rpartition("UserError: ")[2] if _probe.returncode else None

pytest_plugins = [] if QT_IS_MISSING else ["pytestqt.plugin"]
collect_ignore = ["ctasep_gui/window"] if QT_IS_MISSING else []


def pytest_configure(config):
    if QT_IS_MISSING and os.environ.get("CTASEP_TEST_ALL"):
        raise pytest.UsageError(QT_IS_MISSING)


def pytest_terminal_summary(terminalreporter):
    if QT_IS_MISSING:
        terminalreporter.write_line(f"The window and pictures were not tested. {QT_IS_MISSING}")


@pytest.fixture(scope="session")
def qt(request):
    """The running QApplication, for tests outside the window's folder."""
    if QT_IS_MISSING:
        pytest.skip("Qt cannot start here")
    return request.getfixturevalue("qapp")


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run `ctasep …` in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: run_in_process(arguments, capsys)


@pytest.fixture(autouse=True)
def kernel_compiled_here(monkeypatch):
    """So that a test gets the same updates from `assess` whether or not it is the first to run."""
    monkeypatch.setattr(first_start, "start_compiling", lambda work: False)


@pytest.fixture
def no_worker_processes(monkeypatch):
    """Tasks run on threads, where they see what a test has patched, and start a second sooner."""
    monkeypatch.setenv("CTASEP_PYTHON", "no such program")


@pytest.fixture
def rough_vehicle_figures(monkeypatch):
    make_vehicle_figures_rough(monkeypatch)


@pytest.fixture
def rough_studies(monkeypatch, no_worker_processes):
    make_studies_rough(monkeypatch)


@pytest.fixture
def paper_on_short_roads(monkeypatch):
    """Every experiment of the paper, on 12 sites and as briefly as can be."""
    sweep = reproduction.sweep

    def briefly(experiment, cycles, seed, work):
        def model(x, series):
            full = experiment.model(x, series)
            return replace(full, sites=12, zone_sites=min(12, full.zone_sites))

        return sweep(replace(experiment, model=model), 1, seed, work)

    monkeypatch.setattr(reproduction, "sweep", briefly)
