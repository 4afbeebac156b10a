import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ctasep_gui.plots.chart import Trails
from ctasep_gui.plots.street_layers import GreenBands
from ctasep_gui.reports.tables.inputs import day_inputs_table
from ctasep_gui.window.pages.corridor.opened_approach import opened_approach
from ctasep_gui.window.pages.corridor.signal_table import COLUMNS
from ctasep_gui.window.state import corridor_studies
from ctasep_gui.workers.corridor_tasks import studied
from ctasep_gui.workers.network_tasks import NetworkSource
from scenarios import UserError, import_network, load_corridor
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import signal_key
from scenarios.files.store import corridor_examples
from scenarios.studies.advising.day import day_levels
from scenarios.studies.corridor.new_offsets import hours_of_demand
from scenarios.to_models.street import corridor_street
from tests.corridors import retimed_street, three_signals
from tests.scenarios.importers.corridors import streets

LEFT, KEY = Qt.MouseButton.LeftButton, Qt.Key
EXAMPLE = load_corridor("one-way-wave")


class Engineer:
    """Uses the Corridor page through its widgets."""

    def __init__(self, planner):
        self.planner, self.window = planner, planner.window
        self.page, self.draft = self.window.pages.corridor, self.window.workspace.corridor_draft
        self.table, self.diagram = self.page.inputs.table, self.page.time_space.diagram

    def open(self, corridor):
        self.draft.open(corridor)
        QApplication.processEvents()

    def go_to(self, line, name):
        self.table.setFocus()
        self.table.setCurrentCell(line, COLUMNS.index(name))

    def type(self, text):
        """Into whatever has the focus, key by key. A tab and a new line are those keys."""
        for letter in text:
            key = {"\t": KEY.Key_Tab, "\n": KEY.Key_Return}.get(letter, letter)
            QTest.keyClick(QApplication.focusWidget(), key)
            QApplication.processEvents()

    def paste(self, *rows):
        QGuiApplication.clipboard().setText(
            "".join(f"{row}\r\n" for row in rows).replace("|", "\t")
        )
        QTest.keySequence(self.table, QKeySequence.StandardKey.Paste)

    def on_bar(self, signal, seconds):
        return self.planner.pixel_at(self.diagram, seconds, self.diagram.chart.rows[signal].y)

    def hold(self, signal, *path):
        """Pick up a bar, and move it by each of these numbers of seconds in turn."""
        QTest.mousePress(self.diagram.viewport(), LEFT, pos=self.on_bar(signal, 100))
        for seconds in path:
            QTest.mouseMove(self.diagram.viewport(), self.on_bar(signal, 100 + seconds))

    def drop(self):
        QTest.mouseRelease(self.diagram.viewport(), LEFT)

    @property
    def bands(self):
        return [each.label for each in self.diagram.chart.layers if isinstance(each, GreenBands)]


@pytest.fixture(autouse=True)
def no_study(monkeypatch):
    """Most of these tests are about editing, and a study takes seconds."""

    def refused(*_):
        raise UserError("This street was not studied.")

    monkeypatch.setattr(corridor_studies, "studied", refused)


@pytest.fixture
def engineer(planner):
    engineer = Engineer(planner)
    engineer.open(EXAMPLE)
    yield engineer
    engineer.draft.open(EXAMPLE)


def test_a_drag_shows_at_once_moves_tied_signals_and_is_one_step(engineer):
    engineer.open(EXAMPLE.changed({signal_key(3, "tied_to"): "Station Road"}))
    engineer.planner.wait(lambda: engineer.window.workspace.corridor_studies.engine.result)
    assert engineer.bands == ["Eastbound band, 6 s", "Westbound band, 36 s"]
    engineer.hold(2, 5, 12, 20)
    assert engineer.bands[1] == "Westbound band, 16 s"
    assert "westbound +" in engineer.page.time_space.estimate.text()
    assert not engineer.draft.is_modified
    engineer.drop()
    assert engineer.draft.corridor.new_offsets == (0, 68, 63, 42, 87)
    assert engineer.draft.corridor.offsets == EXAMPLE.offsets
    assert engineer.table.cell(3, COLUMNS.index("new_offset")).text() == "42"
    assert engineer.diagram.chart.title == "Planned"
    engineer.planner.press("Ctrl+Z")
    assert (engineer.draft.corridor.new_offsets, engineer.diagram.chart.title) == (None, "Now")
    assert not engineer.planner.draft.is_modified


def test_escape_calls_a_drag_off_and_a_locked_signal_stays_until_its_padlock_is_clicked(engineer):
    engineer.hold(1, 20)
    engineer.planner.press("Esc")
    engineer.drop()
    engineer.hold(0, 20)
    engineer.drop()
    assert not engineer.draft.is_modified
    assert "Mill Road is locked" in engineer.window.statusBar().currentMessage()
    box = engineer.diagram.row_boxes()[0]
    box.setWidth(12)
    padlock = engineer.diagram.mapFromScene(box.center())
    QTest.mouseClick(engineer.diagram.viewport(), LEFT, pos=padlock)
    for keys in "Left", "Shift+Left", "Up", "Right":
        engineer.planner.press(keys)
    assert engineer.draft.corridor.new_offsets[:2] == (84, 69)
    engineer.planner.press("Ctrl+Z")
    engineer.planner.press("Ctrl+Z")
    assert engineer.draft.corridor.new_offsets is None


def test_a_double_click_opens_the_approach_of_that_half_of_the_bar(engineer):
    at = engineer.on_bar(2, 100)
    at.setY(at.y() - 4)
    QTest.mouseDClick(engineer.diagram.viewport(), LEFT, pos=at)
    assert engineer.window.pages.title == "Approach"
    assert engineer.planner.draft.scenario.name == EXAMPLE.approach(2, "backward").name
    assert "go by the corridor's" in engineer.planner.draft.caption


@pytest.mark.parametrize("hours", [0.25, 3, 20, 24])
def test_an_opened_approach_has_the_traffic_and_capacity_that_its_corridor_prices(hours):
    changes = {"corridor.usual.saturation_flow": None, "2.forward.peak_hour_factor": 0.9}
    street = three_signals(changes | {"corridor.hours": hours})
    scenario = opened_approach(street, street, None, 1, Direction.FORWARD)
    link, day = corridor_street(street, Direction.FORWARD)[1], day_levels(scenario)
    vehicles = hours_of_demand(street) * 3600 * link.arrivals.demand * 0.9
    assert day.vehicles.sum() == pytest.approx(vehicles, rel=0.001)
    assert day.hours[7].capacity == pytest.approx(3600 * link.capacity, rel=0.01)
    assert scenario.sources_by_key()["road.saturation_flow"] == "assumed"
    assert day_inputs_table(scenario).rows[0][-1] == "Assumed"


def test_an_opened_approach_says_which_values_were_imported_and_which_entered(engineer, tmp_path):
    (corridor,) = streets.read(tmp_path, streets.main_street()).corridors
    engineer.open(corridor)
    engineer.go_to(1, "forward.demand")
    engineer.type("777\n")
    engineer.page.inputs.approach_chosen.emit(1, "forward")
    scenario = engineer.planner.draft.scenario
    assert scenario.name == f"Main St at {corridor.signals[1].name}, northbound"
    sources = scenario.sources_by_key()
    assert sources["signal.green"] == sources["upstream.offset"] == "imported"
    assert sources["traffic.demand"] == "entered"


def test_a_new_streets_values_count_as_assumed_and_the_table_stays_put_at_an_edit(engineer):
    engineer.planner.press("Ctrl+Shift+N")
    QApplication.processEvents()
    top = engineer.table.y()
    engineer.go_to(1, "forward.green")
    engineer.type("50\n")
    assert engineer.table.y() == top
    engineer.page.inputs.approach_chosen.emit(1, "forward")
    sources = engineer.planner.draft.scenario.sources_by_key()
    assert (sources["signal.green"], sources["traffic.demand"]) == ("entered", "assumed")


def test_a_new_street_is_typed_saved_and_opened_again(engineer, tmp_path):
    planner = engineer.planner
    planner.choose("US units")
    planner.choose("New corridor")
    engineer.go_to(0, "name")
    engineer.type("Oak\t0\t12\t\t\t50\t1,250\n")
    engineer.go_to(3, "name")
    planner.click("Add signal")
    engineer.type("Elm\t1 mi\t30")  # the last cell is still open
    planner.will_pick(tmp_path / "street.yaml")
    planner.choose("Save")
    saved = load_corridor(tmp_path / "street.yaml")
    assert saved.offsets == (12, 0, 0, 0, 30)
    assert (saved.signals[0].name, saved.signals[0].forward.demand.magnitude) == ("Oak", 1250)
    assert engineer.table.cell(4, COLUMNS.index("at")).text() == "5280"
    assert engineer.window.windowTitle().startswith("street.yaml")
    engineer.open(EXAMPLE)
    planner.choose("Approach")
    engineer.window.open_files(engineer.window.workspace.preferences.recent[:1])
    assert (engineer.window.pages.title, engineer.draft.corridor) == ("Corridor", saved)


def test_an_error_is_named_and_stops_a_save(engineer, messages):
    engineer.go_to(1, "backward.green")
    engineer.type("95\n")
    sentence = "Westbound green is 95 s, longer than the 90 s cycle."
    assert sentence in engineer.planner.shows(engineer.page.summary.details)
    assert engineer.diagram.veil_text
    engineer.planner.choose("Save")
    assert f"Oak Avenue: {sentence}" in messages[0]


def test_ties_follow_a_new_name_and_outlast_a_removed_signal(engineer):
    ties = {signal_key(index, "tied_to"): "Oak Avenue" for index in (2, 3)}
    engineer.open(EXAMPLE.changed(ties))
    engineer.go_to(1, "name")
    engineer.type("<b>Oak\t")
    assert engineer.draft.corridor.signals[2].tied_to == "<b>Oak"
    engineer.planner.click("Remove")
    assert engineer.draft.corridor.tied_groups == ((0,), (1, 2), (3,))


def test_a_block_without_headings_fills_the_columns_and_adds_signals(engineer):
    engineer.planner.choose("US units")
    engineer.go_to(4, "name")
    engineer.paste("Pier|5,000|10||0|40|900|0|40|500|x", "Dock|6,200|20|25|0|40|900|5|35|500|")
    pier, dock = engineer.draft.corridor.signals[4:]
    assert (pier.locked, str(dock.at), dock.backward.start.magnitude) == (True, "6200.0 foot", 5)
    engineer.planner.press("Ctrl+Z")
    assert not engineer.draft.is_modified


def test_a_sheet_with_headings_replaces_the_street(engineer):
    engineer.paste(
        "Morning plan||||||||",
        "||||Northbound||Southbound||",
        "Intersection|Cycle|Spacing (m)|Offset|Green|Volume|Green|Volume|Ped walk",
        "Quay|100||5|50|900|48|700|7",
        "Mill Road|100|350|40|55|950|53|720|7",
        "Hill|100|1,200|80|60|910|58|690|7",
    )
    street = engineer.draft.corridor
    assert [(each.name, each.at.magnitude, each.locked) for each in street.signals] == [
        ("Quay", 0, False),
        ("Mill Road", 350, True),
        ("Hill", 1550, False),
    ]
    assert (street.cycle.magnitude, street.directions) == (100, ("northbound", "southbound"))
    assert (str(street.signals[2].at.units), street.signals[2].backward.green.m) == ("meter", 58)
    assert "left out: southbound ped walk" in engineer.page.inputs.note.text()
    engineer.planner.press("Ctrl+Z")
    assert not engineer.draft.is_modified


def test_a_corridor_with_faults_is_recovered_and_closing_asks_about_it(start, messages, tmp_path):
    crashed = Engineer(start())
    crashed.window.open_files(
        [shutil.copy(corridor_examples()["one-way-wave"], tmp_path / "a.yaml")]
    )
    crashed.draft.apply(
        {signal_key(1, "at"): "far", signal_key(2, "new_offset"): "9 s"}, "Distance"
    )
    crashed.planner.wait(lambda: list(tmp_path.glob("settings/recovery/corridors/*.json")))
    crashed.window.corridor_recovery._lock.unlock()
    later = Engineer(start())
    messages.answers = ["Restore", "Cancel"]
    later.window.offer_recovery()
    assert (later.draft.texts, later.draft.path) == (crashed.draft.texts, tmp_path / "a.yaml")
    assert later.window.pages.title == "Corridor"
    assert not later.window.close()
    assert messages[1] == "Save the changes to “Market Street”?"


def test_a_block_of_cells_is_selected_and_cleared_without_the_rest_of_its_lines(engineer):
    table, keys = engineer.table, Qt.KeyboardModifier
    for line, name, held in (
        (0, "backward.start", keys.NoModifier),
        (4, "backward.demand", keys.ShiftModifier),
    ):
        place = table.visualItemRect(table.cell(line, COLUMNS.index(name))).center()
        QTest.mouseClick(table.viewport(), LEFT, held, place)
    QTest.keyClick(table, KEY.Key_Delete)
    cleared = ".backward.start", ".backward.green", ".backward.demand"
    kept = {key: text for key, text in EXAMPLE.entries().items() if not key.endswith(cleared)}
    assert engineer.draft.texts == kept
    engineer.go_to(0, "offset")
    QTest.keyClick(table, KEY.Key_Down, keys.ShiftModifier)
    QTest.keySequence(table, QKeySequence.StandardKey.Copy)
    assert QGuiApplication.clipboard().text().split() == ["0", "68"]


def test_tab_leaves_the_table_after_its_last_cell(engineer):
    engineer.go_to(4, "backward.demand")
    engineer.type("\t\t")
    assert QApplication.focusWidget() is not engineer.table
    assert not engineer.draft.is_modified


def test_the_advice_is_shown_exported_applied_and_back_at_once_after_undo(
    engineer, monkeypatch, no_worker_processes, tmp_path
):
    monkeypatch.setattr(corridor_studies, "studied", studied)
    planner, studies = engineer.planner, engineer.window.workspace.corridor_studies
    street = three_signals({"2.offset": 45, "3.offset": 25, "1.name": "<b>First & Co"})
    engineer.open(street)
    planner.choose("Advise")
    planner.wait(lambda: not studies.status())
    advised, headline = (
        studies.study.retimed.corridor,
        planner.shows(engineer.page.summary.headline),
    )
    assert headline.startswith("New offsets cut")
    assert engineer.diagram.chart.title == "Retimed"
    assert [row.figure for row in engineer.diagram.chart.rows] == [
        f"{each:g} s" for each in advised.offsets
    ]
    planner.click("Vehicles")
    planner.wait(lambda: isinstance(engineer.diagram.chart.layers[0], Trails))
    planner.click("Bands")
    engineer.page.tabs.setCurrentIndex(1)
    assert "<b>First & Co" in engineer.page.tabs.currentWidget().toPlainText()
    engineer.draft.type("name", "Renamed Road")
    planner.will_pick(tmp_path / "report.csv")
    planner.choose("Export corridor…")
    planner.wait((tmp_path / "report.csv").exists)
    report = (tmp_path / "report.csv").read_text("utf-8").replace("\xa0", " ")
    assert headline in report
    assert "Renamed Road" in report
    engineer.page.inputs.approach_chosen.emit(2, "forward")
    assert planner.draft.scenario.sources_by_key()["upstream.offset"] == "found"
    engineer.window.pages.show_page("Corridor")
    planner.click("Apply the advice")
    assert engineer.draft.corridor.offsets == street.offsets
    assert engineer.draft.corridor.new_offsets == advised.offsets
    planner.wait(lambda: studies.study)
    assert planner.shows(engineer.page.summary.headline).startswith("The planned offsets cut")
    assert not engineer.page.apply_button.isEnabled()
    planner.press("Ctrl+Z")
    assert planner.shows(engineer.page.summary.headline) == headline


def test_a_drag_on_the_advice_starts_a_plan_that_is_saved_and_only_adopted_on_request(
    engineer, messages, tmp_path
):
    study, studies = retimed_street(), engineer.window.workspace.corridor_studies
    engineer.open(study.corridor)
    studies.take(study)
    engineer.planner.wait(lambda: studies.engine.result)
    engineer.planner.click("Retimed")
    engineer.hold(1, 10)
    assert "Against today" in engineer.page.time_space.estimate.text()
    engineer.drop()
    first, second, third = study.retimed.corridor.offsets
    assert studies.plan(corridor_studies.PlanName.RETIMED) == study.retimed.corridor
    engineer.planner.will_pick(tmp_path / "plan.yaml")
    engineer.planner.choose("Save")
    saved = load_corridor(tmp_path / "plan.yaml")
    assert saved.offsets == study.corridor.offsets
    assert saved.new_offsets == (first, (second + 10) % 60, third)
    messages.answers = ["Cancel", "Adopt"]
    engineer.planner.click("Adopt…")
    assert engineer.draft.corridor == saved
    engineer.planner.click("Adopt…")
    adopted = engineer.draft.corridor
    assert (adopted.offsets, adopted.new_offsets) == (saved.new_offsets, None)


def test_moved_offsets_are_written_back_to_a_copy_of_the_network(
    engineer, messages, no_worker_processes, tmp_path
):
    (corridor,) = streets.read(tmp_path, streets.main_street()).corridors
    (source,) = tmp_path.glob("*.csv")
    engineer.window.corridor_filing.take_from_network(corridor, NetworkSource(source), signal=2)
    engineer.planner.press("Shift+Right")
    messages.answers = ["OK"]
    engineer.planner.will_pick(tmp_path / "new.csv")
    engineer.planner.click("Write back…")
    engineer.planner.wait(lambda: messages)
    assert "moves 1 controller." in messages[0]
    (written,) = import_network(tmp_path / "new.csv").corridors
    assert [new - old for old, new in zip(corridor.offsets, written.offsets, strict=True)] == [
        0,
        0,
        5,
        0,
    ]
