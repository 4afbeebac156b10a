"""Importing a controller's log."""

import json
import threading

from PySide6.QtWidgets import QApplication

import scenarios
from ctasep_gui.window.documents.log_importer import LogDialog
from scenarios.files.store import log_examples

LOGS = log_examples()


def preview(planner, *paths):
    planner.drop(*paths)
    planner.wait(lambda: isinstance(QApplication.activeModalWidget(), LogDialog))
    return QApplication.activeModalWidget()


def fill(dialog, **texts):
    for name, text in texts.items():
        dialog.fields.typed[name].setText(text)
    dialog.fields.changed.emit()


def test_a_dropped_log_is_seen_used_and_undone_and_its_trial_judged(planner, tmp_path):
    before, dialog = planner.draft.texts, preview(planner, LOGS["elm-street-before"])
    shown = dialog.figures.toPlainText
    planner.wait(lambda: "Mean green" in shown())
    planner.will_pick(LOGS["elm-street-detectors"])
    planner.click("Detector table…", dialog)
    assert dialog.fields.typed["stop_bar"].text() == "11, 12"
    fill(dialog, distance="820 ft")
    planner.wait(lambda: "Give the speed limit, for" in shown())
    fill(dialog, speed_limit="40 mph")
    planner.wait(lambda: "Delay (s)" in shown())
    assert len(dialog.coordination.chart.layers[-1].x) > 4000
    assert dialog.volumes.chart.layers[0].x[0] == 15
    planner.will_pick(LOGS["elm-street-after"])
    planner.click("Log after a trial…", dialog)
    planner.wait(lambda: "Capacity rose" in shown())
    planner.will_pick(tmp_path / "trial.json", "JSON")
    planner.click("Export report…", dialog)
    planner.wait((tmp_path / "trial.json").exists)
    assert json.loads((tmp_path / "trial.json").read_text())["trial"]["delay_s"]["after"] > 0
    planner.click("Put into this scenario", dialog)
    scenario = planner.draft.scenario
    assert scenario.arrival_shares and scenario.measured.delay
    assert planner.draft.texts["road.length"] == before["road.length"]
    planner.draft.history.undo()
    assert planner.draft.texts == before


def test_a_log_is_read_in_the_background_and_cancel_stops_it(planner, monkeypatch):
    stopped = threading.Event()

    def endless(*files, dates, work):
        work.report(0.4)
        work.cancel.wait(30)
        stopped.set()
        work.report(1)

    monkeypatch.setattr(scenarios, "read_log", endless)
    before, dialog = planner.draft.texts, preview(planner, *list(LOGS.values())[:2])
    planner.wait(lambda: dialog.progress.isVisible() and dialog.progress.value() == 40)
    planner.click("Cancel", dialog)
    planner.wait(stopped.is_set)
    assert planner.draft.texts == before
