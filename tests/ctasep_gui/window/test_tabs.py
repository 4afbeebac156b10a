import json

import openpyxl
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ctasep_gui.workers.job import State
from scenarios import examples
from scenarios.sumo.program import find_sumo
from tests.command_line import ROOT
from tests.samples import require

UTDF = ROOT / "tests/scenarios/importers/synchro/two_signals.csv"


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


def test_heavy_tabs_compute_only_when_opened(planner):
    planner.finished()
    assert planner.studies.vsl_curves.state is planner.studies.search.state is State.IDLE
    views = planner.tab("Sensitivity").views
    planner.wait(lambda: all(view.veil_text is None for view in views.values()))
    assert "gone above a restart" in views["traffic.restart_probability", 0].chart.caption
    assert planner.studies.search.state is State.IDLE


def test_the_gain_tab_finds_the_optimum_and_a_click_applies_a_setting(planner):
    planner.type("road.length", "400")
    gain = planner.tab("Gain")
    planner.click("Apply best postable")
    assert planner.field("vsl.speed").text() == "10 km/h"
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
    QTest.keyClicks(gain.signs.editors["speed_step"], "5 kg")
    QTest.keyClick(gain.signs.editors["speed_step"], Qt.Key.Key_Return)
    assert gain.signs.error.text().startswith("Speed step is '5 kg'")
    assert planner.studies.optimum() is None


def test_pinned_scenarios_stand_side_by_side_and_export_as_one(planner, tmp_path):
    compare = planner.tab("Compare")
    planner.type("name", "<b>A & B</b>")
    planner.click("Pin this scenario")
    planner.type("signal.green", "15")
    planner.click("Pin this scenario")
    inputs, results = (page.toPlainText() for page in compare.pages)
    assert "<b>A & B</b>\n<b>A & B</b> (2)" in inputs
    assert "1,440\n1,800" in results
    planner.will_pick(tmp_path / "both.json")
    planner.click("Export comparison…")
    planner.wait((tmp_path / "both.json").exists)
    assert len(json.loads((tmp_path / "both.json").read_bytes())["scenarios"]) == 2


def test_the_network_table_sorts_filters_opens_a_row_and_exports(planner, tmp_path):
    network = planner.tab("Network")
    planner.will_pick(examples()["paper"].parent)
    planner.click("Screen folder…")
    planner.wait(lambda: network.status.text() == "VSL gains at 2 of 5 approaches.")
    table, model = network.table, network.table.model()
    ranking = [each.scenario.name for each in network.job.result.approaches]
    assert [model.index(row, 0).data() for row in range(5)] == ranking
    table.sortByColumn(3, Qt.SortOrder.AscendingOrder)
    assert model.index(0, 0).data() == "Approach under capacity"
    QTest.keyClicks(network.filter, "ARTERIAL")
    assert model.rowCount() == 1
    table.selectRow(0)
    planner.click("Open in form")
    assert planner.field("road.length").text() == "2640 ft", "the units follow what is opened"
    planner.will_pick(tmp_path / "ranking.xlsx")
    planner.click("Export all…")
    planner.wait((tmp_path / "ranking.xlsx").exists)
    assert openpyxl.load_workbook(tmp_path / "ranking.xlsx")["Approaches"].max_row == 6


def test_import_asks_for_units_and_offers_a_list_to_pick_from(planner, messages, tmp_path):
    def pick():
        dialog = QApplication.activeModalWidget()
        if hasattr(dialog, "picked"):
            dialog.list.topLevelItem(1).setSelected(True)
            next(iter(dialog.buttons.values())).click()

    (tmp_path / "town.csv").write_bytes(UTDF.read_bytes().replace(b"Metric,0", b""))
    planner.will_pick(tmp_path / "town.csv")
    messages.answers, timer = ["Feet and mph"], QTimer(interval=10)
    timer.timeout.connect(pick)
    timer.start()
    planner.choose("Import Synchro or SUMO…")
    planner.wait(lambda: planner.field("name").text() == "Peña St, 1 SBT")
    timer.stop()
    assert planner.field("road.length").text() == "900 ft"


def test_sumos_opinion_stands_beside_ours_until_an_edit(planner):
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    planner.draft.apply({"road.length": "200 m", "traffic.demand": "200 veh/h"}, "Light traffic")
    page = planner.tab("SUMO").page
    planner.click("Run SUMO")
    planner.wait(lambda: "SUMO: Krauss" in page.toPlainText())
    planner.finished()
    assert planner.studies.findings().second_opinion
    planner.type("signal.green", "9")
    assert "SUMO: Krauss" not in page.toPlainText()


def test_the_paper_tab_fills_in_as_figures_arrive(planner):
    tab = planner.tab("Paper")
    planner.wait(lambda: tab.contents.count() > 1)
    planner.click("Cancel")
    tab.contents.setCurrentRow(1)
    assert tab.view.chart.title == "Fundamental diagram, s = 0"
