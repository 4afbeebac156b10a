"""Importing counts."""

import threading

from PySide6.QtWidgets import QApplication

import scenarios
from ctasep_gui.window.documents.count_dialog import CountDialog
from tests.command_line import ROOT

TURNS = ROOT / "tests/scenarios/importers/counts/turns.csv"


def preview(planner, path):
    planner.drop(path)
    planner.wait(lambda: isinstance(QApplication.activeModalWidget(), CountDialog))
    return QApplication.activeModalWidget()


def test_turns_are_added_up_into_the_day_and_undone(planner, monkeypatch):
    total, read, threads = (
        scenarios.read_counts(TURNS).pick("north total"),
        scenarios.read_counts,
        [],
    )

    def noted(*arguments, **named):
        threads.append(threading.current_thread())
        return read(*arguments, **named)

    monkeypatch.setattr(scenarios, "read_counts", noted)
    before, dialog = planner.draft.texts, preview(planner, TURNS)
    planner.wait(lambda: dialog.chosen)
    assert threads != [] and threading.main_thread() not in threads
    dialog.search.setText("north")
    dialog.list.selectAll()
    assert "counted twice" in dialog.message.text() and not dialog.use.isEnabled()
    dialog.list.topLevelItem(2).setSelected(False)
    morning, _ = dialog.plot.chart.layers
    assert (morning.x[0], morning.y[0]) == (7, total.hourly_veh_h[7])
    planner.click("Use as the day", dialog)
    assert planner.draft.texts["day.demand"] == total.entries()["day.demand"]
    assert planner.page.day.isVisible()
    planner.draft.history.undo()
    assert planner.draft.texts == before


def test_an_unclear_sheet_is_asked_about_and_cancel_changes_nothing(planner, tmp_path):
    (tmp_path / "lanes.csv").write_text("Time,n\n07:00,100\n08:00,120\n07:00,50\n08:00,60\n")
    planner.will_pick(tmp_path / "lanes.csv")
    planner.click("Import counts…", planner.tab("Day"))
    before, dialog = planner.draft.texts, QApplication.activeModalWidget()
    planner.wait(lambda: "different counts for 07:00" in dialog.message.text())
    dialog.fields.choices["repeats"].setCurrentText("Lanes: add up")
    planner.wait(lambda: dialog.chosen)
    assert dialog.chosen.hourly_veh_h[7:9] == (150, 180)
    planner.click("Cancel", dialog)
    assert planner.draft.texts == before
