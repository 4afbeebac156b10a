"""Importing counts."""

import threading

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import scenarios
from ctasep_gui.window.documents.count_importer import CountDialog
from tests.command_line import ROOT
from tests.scenarios.importers.counts.sheets import QUARTERS, clock, count, write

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
    assert (morning.x[0], morning.y[0]) == (7, total.quarter_hourly_veh_h[28])
    assert dialog.list.topLevelItem(2).text(6) == f"{total.peak_hour_factor:.2f}"
    dialog.behind_queue.click()
    planner.click("Use as the day", dialog)
    assert planner.draft.scenario.day.behind_queue is True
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


def test_the_preview_names_its_cells_and_takes_the_chosen_days(planner, tmp_path):
    rows = [f"0{date}/03/2024,{hour}:00,{100 * date}" for date in (8, 9) for hour in (7, 8)]
    (tmp_path / "week.csv").write_text("\n".join(["Date,Time,NB", *rows]))
    dialog = preview(planner, tmp_path / "week.csv")
    planner.wait(lambda: dialog.chosen)
    assert dialog.source.text() == "Read from C2:C5, with the times in column B."
    assert "only the weekdays (“Days” below: weekdays)" in dialog.notes.toPlainText()
    dialog.fields.days.setCurrentText("Weekdays")
    planner.wait(lambda: "if the day comes first" in dialog.message.text())
    dialog.fields.choices["dates"].setCurrentText("The day")
    planner.wait(lambda: dialog.chosen)
    assert dialog.chosen.hourly_veh_h[7] == 800
    planner.click("Use as the day", dialog)
    assert planner.draft.texts["day.source"].endswith("(weekdays)")


def test_an_edit_to_one_quarter_keeps_the_others_and_the_gaps(planner, tmp_path):
    rows = [[clock(minute), count(minute) + 0.1] for minute in QUARTERS if minute >= 135]
    series = scenarios.read_counts(write(tmp_path, "Time,NB", rows)).pick()
    planner.draft.apply(series.entries(), "Import counts")
    before = dict(planner.draft.scenario.day.demand)
    planner.page.form.reveal("Day")
    cells = planner.field("day.demand").cells
    cells.setFocus()
    cells.setCurrentCell([time for time, _ in cells.texts()].index("17:15"), 1)
    for key in "1234":
        QTest.keyClicks(QApplication.focusWidget(), key)
    assert len(before) > 80 and before[120] is None
    assert dict(planner.draft.scenario.day.demand) == before | {17 * 60 + 15: 1234}
    assert cells.viewport().rect().contains(cells.visualItemRect(cells.currentItem()).center())
