import json
from functools import partial

import pytest
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import scenarios
from ctasep_gui.workers.job import State
from scenarios.studies.findings import Findings
from scenarios.sumo.program import find_sumo
from tests.samples import require
from units import quantity


@pytest.fixture
def space_time(planner):
    tab = planner.tab("Space-time")
    planner.wait(lambda: tab.views[1].veil_text is None)
    return tab


def test_the_space_time_plots_zoom_out_together(planner, space_time):
    left, right = space_time.views
    assert left.ranges() == right.ranges()
    assert left.ranges()[1][1] < 300
    planner.click("Whole road")
    planner.wait(lambda: right.ranges()[1][1] == pytest.approx(1500))
    assert left.ranges()[0] == pytest.approx(right.ranges()[0]) == (0, 240)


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
    view = space_time.views[0]
    QTest.mouseMove(view.viewport(), planner.pixel_at(view, sum(view.ranges()[0]) / 2, 100))
    planner.wait(view.readout.isVisible)
    assert float(view.readout.text().rpartition("(m): ")[2]) == pytest.approx(100, abs=2)


def test_a_plot_is_copied_and_saved(planner, space_time, tmp_path):
    copy, *saves = space_time.views[1].menu.actions()
    copy.trigger()
    planner.will_pick(tmp_path / "plot")
    for action in saves:
        action.trigger()
    assert QGuiApplication.clipboard().image().size() == QImage(str(tmp_path / "plot.png")).size()
    assert "With VSL" in (tmp_path / "plot.svg").read_text("utf-8")
    assert "Slowed" in (tmp_path / "plot.csv").read_text("utf-8-sig")


def test_the_capacity_tab_computes_when_opened_and_a_click_applies_a_setting(planner):
    planner.type("road.length", "400")
    planner.click("Timed sign")
    planner.finished()
    assert planner.studies.vsl_curves.state is planner.studies.search.state is State.IDLE
    gain = planner.tab("Capacity")
    planner.click("Sign rules…")
    assert QApplication.focusWidget() is planner.field("signs.min_speed").editor
    planner.type("signs.max_length", "300")
    planner.click("Apply best postable")
    optimum = planner.studies.optimum()
    assert optimum.rules.max_length == quantity(300, "m")
    planner.choose("US units")
    assert planner.studies.optimum() is optimum, "display units never change an answer"
    planner.choose("Metric units")
    assert planner.field("vsl.speed").text() == "10 km/h"
    assert planner.field("vsl.speed").isVisible(), "the control is the VSL again"
    assert "can be posted is 10" in gain.advice.text(), "a new setting keeps the optimum"
    planner.wait(lambda: len(gain.map.chart.layers) == 4)
    cells = gain.map.chart.layers[0]
    planner.click_plot(gain.map, cells.x[-9], cells.y[-9])
    assert planner.draft.scenario.vsl.speed.magnitude == cells.x[-9]
    assert planner.draft.scenario.vsl.length.magnitude == cells.y[-9]
    curve = gain.curves["vsl.speed"]
    planner.wait(lambda: curve.veil_text is None)
    planner.click_plot(curve, 54, 0)
    assert planner.field("vsl.speed").text() == "54 km/h"
    assert planner.studies.other_curves.state is State.IDLE
    gain.fold.click()
    views = gain.sensitivity.views
    planner.wait(lambda: views["traffic.restart_probability", 0].veil_text is None)


def test_pins_stand_side_by_side_outlast_the_window_and_export_as_one(start, tmp_path):
    first = start()
    first.type("name", "<b>A & B</b>")
    for green in "12", "9", "15":
        first.type("signal.green", green)
        first.press("Ctrl+M")
    first.window.workspace.pins.remove(first.window.workspace.pins.all[1])
    first.window.workspace.close()
    planner = start()
    compare = planner.tab("Compare")
    planner.finished()
    planner.wait(lambda: "1,440\n1,800" in compare.pages[1].toPlainText())
    assert "<b>A & B</b>\n<b>A & B</b> (3)" in compare.pages[0].toPlainText()
    planner.will_pick(tmp_path / "both.json")
    planner.choose("Export comparison…")
    planner.wait((tmp_path / "both.json").exists)
    assert len(json.loads((tmp_path / "both.json").read_bytes())["scenarios"]) == 2


def test_sumos_opinion_stands_beside_ours_until_an_edit(planner, tmp_path, monkeypatch):
    monkeypatch.setattr(Findings, "completed", lambda self, work: self)
    monkeypatch.setattr(scenarios, "second_opinion", partial(scenarios.second_opinion, minutes=1))
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    planner.draft.apply({"road.length": "200 m", "traffic.demand": "200 veh/h"}, "Light traffic")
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


def test_the_paper_page_fills_in_as_figures_arrive(planner):
    planner.click("Paper")
    tab = planner.window.pages.paper
    planner.wait(lambda: tab.contents.count() > 1)
    planner.click("Cancel")
    tab.contents.setCurrentRow(1)
    assert tab.view.chart.title == "Fundamental diagram, s = 0"
