from functools import partial
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QTabWidget, QWidget

from tests.samples import paper


def test_it_opens_on_the_paper_example_with_the_figures_of_the_report(planner):
    assert planner.finished() == 1440
    shown = {key: planner.figure(key) for key in planner.page.summary.tiles}
    assert shown == {
        "throughput": "1,440 → 1,477",
        "gain": "+2.6 %",
        "per_green": "8.00 → 8.20",
    }
    assert "adds about 2.6 % throughput (0 to +" in planner.headline
    assert planner.field("road.length").hint.text() == "200 cells"


def test_an_edit_clears_the_result_at_once_and_recomputes_it(planner):
    plot = planner.tab("Space-time").lattice.plots.views[0]
    planner.wait(lambda: plot.veil_text is None)
    planner.type("signal.green", "15")
    assert (planner.figure("gain"), plot.veil_text) == ("…", "Computing…")
    assert planner.finished() == 1800
    planner.wait(lambda: plot.veil_text is None)


def test_rapid_edits_never_show_an_older_edits_result(planner, qtbot):
    planner.finished()
    shown, job = [], planner.studies.assessment
    job.changed.connect(
        lambda: job.value and shown.append(job.value.scenario == planner.draft.scenario)
    )
    for number, green in enumerate([6, 7, 8, 13, 9]):
        planner.type("signal.green", str(green))
        qtbot.wait(60 * number)
    assert planner.finished() == 1080
    assert shown
    assert all(shown)


def test_a_new_name_or_price_needs_no_new_run_and_a_name_stays_text(planner):
    planner.finished()
    planner.type("name", "<b>A & B</b> [*]")
    planner.draft.apply({"project.title": "Ring road"}, "Project")
    planner.draft.apply({"prices.time": "50"}, "Worth")
    assert planner.studies.findings().assessment.scenario.name == "<b>A & B</b> [*]"
    assert planner.window.windowHandle().title().startswith("<b>A & B</b> [*]")


def test_a_wrong_value_is_marked_in_place(planner, messages):
    planner.type("signal.green", "95")
    field, panel = planner.field("signal.green"), planner.page.form.messages
    planner.wait(lambda: field.editor.property("mark") == "error")
    assert (
        panel.toPlainText()
        .replace("\xa0", " ")
        .startswith("Green is 95 s, longer than the 20 s cycle.")
    )
    assert planner.headline.endswith("to see results.")
    assert (panel.isVisible(), messages) == (True, [])
    planner.type("signal.cycle", "2 min")
    assert not field.error
    assert planner.field("signal.cycle").text() == "120 s"


def test_a_fold_counts_its_error_and_a_click_on_the_message_goes_there(planner):
    field, form = planner.field("lattice.step"), planner.page.form
    planner.draft.apply({"lattice.cell": "7 m"}, "Cell")
    planner.wait(lambda: "Give both cell and step" in form.messages.toPlainText())
    assert "1 error" in form.sections["Drivers and model"].contents.text()
    assert not field.isVisible()
    QTest.mouseClick(form.messages.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(20, 10))
    assert field.isVisible()
    assert field.editor.hasFocus()


def test_no_field_moves_while_errors_and_warnings_come_and_go(planner, qtbot):
    planner.window.filing.open(Path("paper"))  # its caption goes with the first edit

    def places():
        qtbot.wait(20)
        fields = (field for field in planner.page.form.fields.values() if field.isVisible())
        return {field.key: field.editor.mapTo(planner.window, QPoint()) for field in fields}

    at_first = places()
    for key, text, is_marked in (
        ("road.saturation_flow", "3539", lambda field: field.warning),
        ("signal.green", "95", lambda field: field.error),
        ("signal.green", "9", lambda field: not field.error),
        ("traffic.compliance", "50", lambda field: not field.error),
    ):
        planner.type(key, text)
        planner.wait(partial(is_marked, planner.field(key)))
        assert places() == at_first


def test_rounding_shows_beside_the_field(planner):
    planner.type("vsl.length", "0,1 km")
    assert planner.field("vsl.length").hint.text() == "about 13 cells"


@pytest.mark.parametrize(
    ("key", "typed", "press", "after"),
    [
        ("signal.green", "12.5", Qt.Key.Key_Up, "13 s"),
        ("road.length", "1500", Qt.Key.Key_PageDown, "1400 m"),
        ("road.lanes", "1", Qt.Key.Key_Down, "1"),
        ("traffic.demand", "saturated", Qt.Key.Key_Down, "900 veh/h"),
        ("traffic.heavy_vehicles", "", Qt.Key.Key_Up, "3 %"),
        ("vsl.speed", "fast", Qt.Key.Key_Up, "fast"),
    ],
)
def test_arrow_keys_step_a_value(planner, key, typed, press, after):
    planner.type(key, typed, then=press)
    assert planner.field(key).text() == planner.draft.texts[key] == after


def test_undo_takes_back_a_whole_value_and_redo_returns_it(planner):
    planner.type("signal.cycle", "45")
    planner.type("signal.green", "25", then=None)
    fields = planner.field("signal.cycle"), planner.field("signal.green")
    planner.press("Ctrl+Z")
    assert [each.text() for each in fields] == ["45 s", "12 s"]
    planner.press("Ctrl+Z")
    assert not planner.window.isWindowModified()
    planner.press("Ctrl+Y")
    assert [each.text() for each in fields] == ["45 s", "12 s"]
    planner.press("Ctrl+Shift+Z")
    assert [each.text() for each in fields] == ["45 s", "25 s"]


def test_the_unit_switch_changes_all_that_is_shown_and_not_the_scenario(planner):
    plot = planner.tab("Space-time").lattice.plots.views[1]
    planner.finished()
    planner.wait(lambda: plot.veil_text is None)
    planner.choose("US units")
    for key in "road.length", "vsl.speed":  # passing through a field must not round it
        planner.field(key).editor.setFocus()
        QTest.keyClick(planner.field(key).editor, Qt.Key.Key_Tab)
    assert planner.field("road.length").text() == "4921 ft"
    assert plot.chart.y_label.endswith("(ft)")
    assert planner.draft.scenario.entries() == paper(notes=None).entries()
    planner.type("vsl.speed", "8")
    assert planner.draft.texts["vsl.speed"] == "8 mph"


def test_tab_goes_down_the_form_and_every_control_has_a_name(planner):
    planner.field("road.length").editor.setFocus()
    names = []
    for _ in range(3):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        names.append(QApplication.focusWidget().accessibleName())
    assert names == ["Speed limit", "Lanes", "Saturation flow per lane"]
    nameless = [
        widget
        for widget in planner.window.centralWidget().findChildren(QWidget)
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not widget.focusProxy()
        and widget.window() is planner.window
        and not (widget.accessibleName() or widget.parent().accessibleName())
        and not (isinstance(widget, QAbstractButton) and widget.text())
        and not isinstance(widget.parent().parent(), QTabWidget)
    ]
    assert nameless == []


def test_a_doubtful_share_is_explained_under_its_label_and_not_its_key(planner):
    planner.type("traffic.heavy_vehicles", "1")
    said = planner.page.form.messages.toPlainText().replace("\xa0", " ")
    assert "Heavy vehicles was read as 1 %. If you mean 100 %, write that." in said
    assert planner.field("traffic.heavy_vehicles").text() == "1 %"
