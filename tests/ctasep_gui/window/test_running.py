import shutil
import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QMenu

import scenarios
from core.vehicles import first_start
from core.work import compiling
from ctasep_gui.window.launch import ErrorDialog
from ctasep_gui.workers.job import State
from tests.command_line import ROOT, environment
from tests.samples import require_programs


def test_cancel_stops_the_run_and_f5_starts_it_again(planner):
    planner.type("road.length", "50 km")
    planner.click("Cancel")
    job = planner.studies.assessment
    planner.wait(lambda: not job.has_thread)
    assert (job.state, planner.headline) == (State.CANCELLED, "Cancelled. Press F5 to compute.")
    planner.press("F5")
    planner.wait(lambda: job.state is State.RUNNING)
    planner.press("Esc")
    assert job.state is State.CANCELLED


def test_opening_a_tab_takes_up_its_cancelled_work(planner):
    planner.choose("Optimise capacity")
    planner.wait(lambda: planner.studies.vsl_curves.state is State.RUNNING)
    planner.press("Esc")
    assert planner.studies.vsl_curves.state is State.CANCELLED
    planner.tab("Details")
    planner.tab("Capacity")
    planner.wait(lambda: planner.studies.vsl_curves.state is State.RUNNING)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_shows_its_details_and_the_window_lives_on(planner, monkeypatch):
    dialog = ErrorDialog(planner.window)
    monkeypatch.setattr(sys, "excepthook", dialog.report)
    with monkeypatch.context() as broken:
        broken.setattr(scenarios, "assess", lambda *arguments, **options: 1 / 0)
        planner.type("signal.green", "15")
        planner.wait(dialog.isVisible)
    planner.click("Copy details", within=dialog)
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    dialog.close()
    planner.press("F5")
    assert planner.finished() == 1800


def test_the_status_bar_says_when_a_kernel_is_compiling(planner, monkeypatch):
    monkeypatch.setattr(compiling, "is_set", lambda: True)
    activity = planner.window.statusBar().activity
    planner.type("road.length", "50 km")
    planner.wait(lambda: activity.text().startswith("Compiling"))
    monkeypatch.setattr(compiling, "is_set", lambda: False)
    planner.wait(lambda: activity.text().startswith("Simulating"))


def test_the_lattices_gain_and_plots_do_not_wait_for_the_vehicle_kernel(planner, monkeypatch):
    is_compiled, studies = threading.Event(), planner.studies
    compiler = threading.Thread(target=is_compiled.wait, daemon=True)
    compiler.start()
    monkeypatch.setattr(first_start, "start_compiling", lambda work: True)
    monkeypatch.setattr(first_start, "_compiler", lambda: compiler)
    studies.engine_is_ready = False
    for green in "11", "13":  # an edit does not wait for the compiler either
        planner.type("signal.green", green)
        planner.wait(lambda: studies.space_time.result)
        assert studies.latest_assessment().vehicles is None
        assert "%" in planner.headline
        assert "first start" in planner.window.pages.approach.summary.note.text()
    is_compiled.set()
    planner.wait(studies.findings)
    assert studies.latest_assessment().vehicles
    assert "first start" not in planner.window.pages.approach.summary.note.text()


def test_macos_is_left_no_menu_entry_to_guess_at(planner):
    roles = {
        action.text(): action.menuRole()
        for menu in planner.window.menuBar().findChildren(QMenu)
        for action in menu.actions()
    }
    role = QAction.MenuRole
    assert (roles["Details"], roles["&Quit"]) == (role.NoRole, role.QuitRole)


@pytest.fixture
def display():
    require_programs("Xvfb", "xdotool")
    line = [shutil.which("Xvfb"), "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


@pytest.mark.skipif(sys.platform != "linux", reason="Xvfb is for Linux")
def test_the_real_window_opens_fits_a_small_screen_and_quits_mid_run(display, tmp_path):
    variables = environment(DISPLAY=display, QT_QPA_PLATFORM="xcb", XDG_CONFIG_HOME=str(tmp_path))

    def xdotool(*arguments):
        line = ["xdotool", *arguments]
        return subprocess.check_output(line, env=variables, text=True, timeout=90).strip()

    line = [sys.executable, ROOT / "main.py", "work-zone"]
    with subprocess.Popen(line, env=variables, stderr=subprocess.PIPE, text=True) as program:
        try:
            window = xdotool("search", "--sync", "--onlyvisible", "--name", "Work-zone signal")
            size = dict(
                each.split("=") for each in xdotool("getwindowgeometry", "--shell", window).split()
            )
            xdotool("windowfocus", "--sync", window)
            time.sleep(0.3)
            xdotool("key", "ctrl+r", "sleep", "0.5", "key", "ctrl+q")
            _, errors = program.communicate(timeout=90)
        finally:
            program.kill()
    assert program.returncode == 0, errors
    assert "Traceback" not in errors
    assert int(size["WIDTH"]) <= 1366
    assert int(size["HEIGHT"]) <= 768 - 40
