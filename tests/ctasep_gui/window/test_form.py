import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QTextBrowser

from ctasep_gui.window.form.day_cells import cells_of, entry_of
from ctasep_gui.window.form.section import outlines
from ctasep_gui.window.form.typed_field import TypedField
from scenarios import Scenario, load_scenario, save_scenario
from scenarios.definition.entries import ENTRIES
from scenarios.definition.sources import SOURCE_KEYS

EDITABLE = [key for key in ENTRIES if key not in SOURCE_KEYS.values()]
EVERY_KEY = {key: ENTRIES[key].example for key in EDITABLE} | {
    "advice.kind": "in_vehicle",
    "advice.lead": "",  # these two are a pre-signal's
    "advice.early_end": "",
    "upstream.repeats": "1",
}


def in_view(planner):
    return {key for key, field in planner.page.form.fields.items() if field.isVisible()}


def test_every_key_has_one_place_in_the_form():
    placed = [key for each in outlines() for key in each.in_view + each.folded]
    assert sorted(["name", *placed]) == sorted(EDITABLE)


def test_every_key_can_be_entered_and_saved(planner, tmp_path):
    planner.click("In-vehicle")
    for key, field in planner.page.form.fields.items():
        if isinstance(field, TypedField):
            QGuiApplication.clipboard().setText(EVERY_KEY[key])
            field.editor.selectAll()
            field.editor.paste()
        elif key in ("day.demand", "day.plans"):
            rows = cells_of(EVERY_KEY[key])
            QGuiApplication.clipboard().setText("\r\n".join(map("\t".join, rows)))
            QTest.keySequence(field.editor, QKeySequence.StandardKey.Paste)
    for key in (
        "signal.timing",
        "signal.provisional",
        "upstream.same_controller",
        "day.behind_queue",
        "road.no_presignal",
        "vsl.hours",
    ):
        QTest.keyClick(planner.field(key).editor, Qt.Key.Key_Down)
    planner.will_pick(tmp_path / "all.yaml")
    planner.choose("Save")
    wanted = Scenario.from_entries(
        EVERY_KEY | {"signal.timing": "coordinated", "vsl.hours": "all_day"}
    )
    assert load_scenario(tmp_path / "all.yaml").entries() == wanted.entries()


def test_looking_through_a_file_and_saving_it_loses_nothing(planner, tmp_path):
    path = tmp_path / "all.yaml"
    save_scenario(Scenario.from_entries(EVERY_KEY), path)
    before = path.read_text("utf-8")
    planner.window.open_files([path])
    planner.choose("US units")
    for section in planner.page.form.sections.values():
        section.fold.setChecked(True)
    for field in planner.page.form.fields.values():
        field.editor.setFocus()
    for kind in "VSL", "Timed sign", "In-vehicle":
        planner.click(kind)
    planner.choose("Save")
    assert path.read_text("utf-8") == before


def test_the_control_shows_only_its_own_fields_and_can_be_undone(planner):
    always = in_view(planner) - {"vsl.speed", "vsl.length"}
    assert not [key for key in always if re.match("lattice|prices|day|upstream|signs|project", key)]
    planner.click("In-vehicle")
    assert in_view(planner) - always == {"advice.distance", "advice.equipped"}
    planner.type("advice.equipped", "30")
    planner.click("Timed sign")
    assert in_view(planner) - always == {"advice.distance"}
    assert planner.draft.scenario.advice.equipped is None
    planner.press("Ctrl+Z")
    assert planner.page.form.control.switch.choice == "in_vehicle"
    assert planner.draft.scenario.advice.equipped == 0.3


def test_another_controls_field_comes_into_view_to_be_mended(planner):
    planner.click("Timed sign")
    planner.type("road.length", "100")
    planner.wait(lambda: planner.field("vsl.length").error)
    planner.page.form.messages.field_chosen.emit("vsl.length")
    assert planner.field("vsl.length").isVisible()
    planner.type("vsl.length", "50")
    assert planner.draft.scenario


def test_each_warning_marks_its_field_and_a_fold_counts_those_it_hides(planner):
    planner.type("road.lanes", "2")
    planner.type("road.saturation_flow", "3539")
    assert "per lane" in planner.field("road.saturation_flow").warning
    assert "more than half" in planner.field("vsl.speed").warning
    assert not planner.field("road.lanes").warning
    planner.draft.apply(
        {"upstream.green": "9 s", "upstream.offset": "5 s", "signal.timing": "actuated"}, "Upstream"
    )
    assert planner.page.form.sections["Upstream signal"].contents.text() == "2 set · 1 warning"


def test_a_wrong_cell_of_the_day_is_named_kept_and_mended(planner):
    planner.page.form.reveal("Day")
    field = planner.field("day.demand")

    def type_in(column, text):
        field.cells.setFocus()
        field.cells.setCurrentCell(1 if column else 0, 0)
        field.cells.setCurrentCell(0, column)
        for key in text:
            QTest.keyClicks(QApplication.focusWidget(), key)

    type_in(0, "6 am")
    type_in(1, 'many, "really"')
    planner.wait(lambda: field.error)
    assert "the row where 06:00 is 'many," in field.error
    type_in(1, "700")
    assert planner.draft.scenario.day.demand == ((360, 700),), "with the cell still open"
    planner.choose("Undo Demand by time")
    assert field.cells.texts() == [["6 am", 'many, "really"'], ["", ""]]
    field.cells.selectAll()
    QTest.keyClick(field.cells, Qt.Key.Key_Delete)
    assert planner.draft.scenario.day.demand is None


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("day.demand", '{"00:00": 90.5, "03:15": null, "06:00": 1700}'),
        ("day.plans", '{"05:00": usual, "06:00": {cycle: 2 min, green: 55 s, offset: -5 s}}'),
    ],
)
def test_a_days_table_reads_back_as_it_was(key, text):
    width = 2 if key == "day.demand" else 5
    rows = [row + [""] * (width - len(row)) for row in cells_of(text)]
    assert ENTRIES[key].read(entry_of(rows)) == ENTRIES[key].read(text)


def test_greek_stands_only_in_tooltips(planner):
    planner.type("traffic.demand", "900")
    planner.finished()
    planner.tab("Details")
    words = [each.toPlainText() for each in planner.page.findChildren(QTextBrowser)]
    for kind in QLabel, QAbstractButton:
        words += [each.text() for each in planner.page.findChildren(kind)]
    assert not re.findall("[α-ω]", " ".join(words))
    assert "α = " in planner.field("traffic.demand").toolTip()


def test_in_half_a_screen_the_form_and_the_tabs_take_turns(planner):
    window, page = planner.window, planner.page
    for index in reversed(range(page.tabs.count())):  # each takes on its wide layout
        window.pages.show_tab(index)
    page.turn.show_choice("form")
    window.resize(683, 728)
    planner.wait(page.turn.isVisible)
    assert (page.form.isVisible(), page.tabs.isVisible()) == (True, False)
    for index in range(page.tabs.count()):
        window.pages.show_tab(index)
        assert page.tabs.minimumSizeHint().width() <= page.width()
    assert (page.form.isVisible(), page.summary.isVisible(), window.width()) == (False, True, 683)
    window.resize(1366, 728)
    planner.wait(page.form.isVisible)
