from functools import partial
from pathlib import Path

import pytest
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import scenarios
from ctasep_gui.plots.chart import Rule, Strip, Strokes
from ctasep_gui.workers.job import State
from scenarios.studies.advising.findings import Findings
from scenarios.studies.approach import offset_curve as offsets
from scenarios.sumo.drivers import DRIVERS
from scenarios.sumo.program import find_sumo
from tests.samples import require
from units import quantity


@pytest.fixture
def space_time(planner):
    view = planner.tab("Space-time").lattice
    planner.wait(lambda: view.isVisible() and view.plots.is_drawn)
    return view


def test_the_space_time_plots_zoom_out_together(planner, space_time):
    left, right = space_time.plots.views
    assert left.ranges() == right.ranges()
    assert left.ranges()[1][1] < 300
    planner.click("Zoom out")
    planner.wait(lambda: right.ranges()[1][1] == pytest.approx(1500))
    assert left.ranges()[0] == pytest.approx(right.ranges()[0]) == (0, 240)


def test_width_too_tells_free_from_slowed(space_time):
    layers = space_time.plots.views[1].chart.layers
    widths = {each.label: each.width for each in layers if isinstance(each, Strokes)}
    assert widths["Slowed"] > 2 * widths["Free"]


def test_the_model_in_view_follows_the_answer_until_one_is_picked(planner):
    tab = planner.tab("Space-time")
    planner.draft.apply({"traffic.demand": "200 veh/h", "road.length": "300 m"}, "Light")
    planner.wait(lambda: tab.vehicles.isVisible() and tab.vehicles.plots.is_drawn)
    assert not tab.vehicles.timetable.isVisible()
    planner.click("Lattice")
    planner.type("traffic.demand", "210")
    planner.wait(lambda: tab.lattice.plots.is_drawn)
    assert tab.lattice.isVisible()
    planner.click("Timed sign")
    assert tab.vehicles.isVisible()
    planner.click("Lattice")
    planner.wait(lambda: tab.lattice.plots.is_drawn)
    assert tab.lattice.plots.views[1].chart.title == "With an example VSL"
    assert "not about the timed sign" in planner.shows(tab.lattice.example)


def test_a_sign_shows_its_timetable_and_a_click_applies_an_offset(planner, monkeypatch):
    monkeypatch.setattr(offsets, "_POINTS", 4)
    planner.click("mph")
    planner.window.filing.open(Path("main-street"))
    tab = planner.tab("Space-time")
    planner.wait(lambda: tab.vehicles.plots.is_drawn)
    (strip,) = (x for x in tab.vehicles.plots.views[1].chart.layers if isinstance(x, Strip))
    axis = tab.vehicles.plots.views[1].plot.getAxis("left")
    assert axis.tickValues(*axis.range, 280)[0][1] == [0, 500, 1000, 1500], "none beside the strip"
    start, end, _ = strip.steps[0]
    assert f"{start:g}–{end:g}" in tab.vehicles.timetable.toPlainText()
    assert planner.studies.offsets.state is State.IDLE
    planner.click("By offset")
    planner.wait(lambda: tab.offsets.views[0].veil_text is None)
    planner.click_plot(tab.offsets.views[0], 30, 50)
    assert planner.draft.texts["upstream.offset"] == "30 s"
    planner.draft.open(planner.draft.scenario)
    planner.wait(tab.vehicles.isVisible)


def test_vehicles_say_why_they_cannot_be_shown(planner):
    planner.type("signal.green", "19")
    planner.click("Vehicles")
    view = planner.page.space_time.vehicles.plots.views[0]
    planner.wait(planner.studies.latest_assessment)
    planner.wait(lambda: view.veil_text == planner.studies.latest_assessment().not_modelled)


def test_play_moves_the_time_cursor_and_pause_holds_it(planner, space_time, qtbot):
    playback = space_time.playback
    start = playback.seconds
    planner.click("Play")
    planner.wait(lambda: playback.seconds > start + 0.2)
    planner.click("Pause")
    held = playback.seconds
    qtbot.wait(100)
    assert playback.seconds == held


def test_a_plot_shows_the_values_under_the_cursor(planner, space_time):
    view = space_time.plots.views[0]
    QTest.mouseMove(view.viewport(), planner.pixel_at(view, sum(view.ranges()[0]) / 2, 100))
    planner.wait(view.readout.isVisible)
    assert float(view.readout.text().rpartition("(m): ")[2]) == pytest.approx(100, abs=2)


def test_a_plot_is_copied_and_saved(planner, space_time, tmp_path):
    copy, *saves = space_time.plots.views[1].menu.actions()
    copy.trigger()
    planner.will_pick(tmp_path / "plot")
    for action in saves:
        action.trigger()
    assert QGuiApplication.clipboard().image().size() == QImage(str(tmp_path / "plot.png")).size()
    assert "With VSL" in (tmp_path / "plot.svg").read_text("utf-8")
    assert "Slowed" in (tmp_path / "plot.csv").read_text("utf-8-sig")


def test_the_capacity_tab_computes_when_opened_and_a_click_applies_a_setting(planner):
    planner.draft.apply({"road.length": "200 m", "vsl.length": "90 m"}, "Short")
    planner.click("Timed sign")
    planner.finished()
    assert planner.studies.vsl_curves.state is planner.studies.search.state is State.IDLE
    gain = planner.tab("Capacity")
    assert "not about the timed sign" in planner.shows(gain.example)
    planner.click("Sign rules…")
    assert QApplication.focusWidget() is planner.field("signs.min_speed").editor
    planner.type("signs.max_length", "180")
    planner.wait(lambda: gain.map.veil_text is None)
    assert gain.map.chart.layers[1].label == "Example VSL"
    planner.click("Apply best postable")
    assert not gain.example.isVisible()
    optimum = planner.studies.optimum()
    assert optimum.rules.max_length == quantity(180, "m")
    planner.choose("US units")
    assert planner.studies.optimum() is optimum, "display units never change an answer"
    planner.choose("Metric units")
    assert planner.field("vsl.speed").text() == "10 km/h"
    assert planner.field("vsl.speed").isVisible(), "the control is the VSL again"
    assert "can be posted is 10" in gain.advice.text(), "a new setting keeps the optimum"
    planner.wait(lambda: len(gain.map.chart.layers) == 4)
    cells = gain.map.chart.layers[0]
    planner.click_plot(gain.map, cells.x[1], cells.y[1])
    assert planner.draft.scenario.vsl.speed.magnitude == cells.x[1]
    assert planner.draft.scenario.vsl.length.magnitude == cells.y[1]
    planner.press("Ctrl+Z")
    curve = gain.curves["vsl.speed"]
    planner.wait(lambda: curve.veil_text is None)
    rules = {each.label: each.bold for each in curve.chart.layers if isinstance(each, Rule)}
    assert rules == {"Current": False, "Break-even": True}, "more than colour tells them apart"
    planner.click_plot(curve, 54, 0)
    assert planner.field("vsl.speed").text() == "54 km/h"
    assert planner.studies.other_curves.state is State.IDLE
    gain.fold.click()
    first = next(iter(gain.sensitivity.views.values()))
    planner.wait(lambda: first.veil_text is None)


def test_sumos_opinion_stands_beside_ours_until_an_edit(planner, tmp_path, monkeypatch):
    monkeypatch.setattr(Findings, "completed", lambda self, work: self)
    briefly = partial(scenarios.second_opinion, minutes=0.4, drivers=DRIVERS[:1])
    monkeypatch.setattr(scenarios, "second_opinion", briefly)
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    planner.draft.apply({"road.length": "200 m"}, "Short")
    page = planner.tab("Details").checks
    planner.click("Run SUMO")
    planner.wait(lambda: "SUMO: Krauss" in page.toPlainText())
    planner.finished()
    planner.studies.assessment.clear()  # as if it were still running
    planner.will_pick(tmp_path / "report.csv")
    planner.choose("Export approach…")
    planner.wait((tmp_path / "report.csv").exists)
    assert "SUMO: Krauss" in (tmp_path / "report.csv").read_text("utf-8-sig")
    planner.type("signal.green", "9")
    assert "SUMO: Krauss" not in page.toPlainText()


def test_the_paper_page_waits_for_start_and_then_fills_in(planner, paper_on_short_roads):
    planner.choose("Reproduce the paper")
    tab = planner.window.pages.paper
    assert (tab.isVisible(), tab.job.state) == (True, State.IDLE)
    planner.click("Start")
    planner.wait(lambda: tab.contents.count() > 1)
    planner.press("Esc")
    tab.contents.setCurrentRow(1)
    assert tab.view.chart.title == "Fundamental diagram, s = 0"
