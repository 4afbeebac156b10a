"""Closing the window, and what the next start finds."""

import gc
import json
import threading

from ctasep_gui.window.pages.approach.alternatives import PIN_SHORTCUT
from scenarios import load_scenario
from scenarios.studies.advising.findings import Findings


def test_prompts_guard_unsaved_changes_and_closing_leaves_no_thread(start, messages, tmp_path):
    planner = start()
    assert planner.first_headline == "Preparing the simulation engine…"
    planner.type("road.lanes", "2")
    messages.answers = ["Cancel", "Save", "Discard"]
    assert not planner.window.close()
    planner.will_pick(tmp_path / "kept.yaml")
    planner.choose("New")
    assert load_scenario(tmp_path / "kept.yaml").road.lanes == 2
    assert planner.field("name").text() == "Untitled"
    planner.type("road.lanes", "3")
    planner.click("Advise")
    planner.wait(lambda: planner.studies.advice.has_thread)
    assert planner.window.close()
    assert (len(messages), planner.studies.advice.has_thread, gc.isenabled()) == (3, False, True)


def test_after_a_crash_the_next_start_offers_the_draft_back(start, messages, tmp_path):
    crashed = start()
    crashed.type("signal.green", "half typed", then=None)
    crashed.wait(lambda: list(tmp_path.glob("settings/recovery/*.json")))
    later = start()
    later.window.recovery.offer()
    assert messages == [], "a window that is still open keeps its own draft"
    crashed.window.recovery._lock.unlock()
    messages.answers = ["Restore", "Discard"]
    later.window.recovery.offer()
    assert later.field("signal.green").text() == "half typed"
    assert later.window.isWindowModified()
    assert later.window.close()
    assert list(tmp_path.glob("settings/recovery/*")) == []


def test_quitting_during_an_export_asks_and_can_finish_it(start, messages, tmp_path, monkeypatch):
    planner, go_on = start(), threading.Event()
    monkeypatch.setattr(Findings, "completed", lambda self, work: go_on.wait(60) and self)
    planner.finished()
    planner.will_pick(tmp_path / "report.json")
    planner.choose("Export approach…")
    messages.answers = ["Cancel", "Finish it, then quit"]
    closings = [planner.window.close(), planner.window.close()]
    go_on.set()
    assert closings == [False, False]
    planner.wait(lambda: not planner.window.isVisible())
    assert messages == ["The report report.json is not written yet."] * 2
    assert json.loads((tmp_path / "report.json").read_bytes())


def test_pins_units_theme_and_size_outlast_the_window(start, messages, tmp_path):
    first = start()
    first.type("name", "<b>A & B</b>")
    for green in "12", "9", "15":
        first.type("signal.green", green)
        first.press(PIN_SHORTCUT)
    first.window.workspace.pins.remove(first.window.workspace.pins.all[1])
    first.choose("US units")
    first.choose("Dark theme")
    first.window.resize(first.window.width(), 600)
    messages.answers = ["Discard"]
    first.window.close()
    planner = start()
    assert planner.first_size.height() == 600
    assert planner.window.palette().window().color().lightness() < 64
    assert planner.field("road.speed_limit").text() == "33.6 mph"
    tab = planner.tab("Alternatives")
    planner.wait(lambda: "Pinned: Green 15 s; VSL" in tab.page.toPlainText())
    assert "1,440" in tab.page.toPlainText()
    assert [pin.scenario.name for pin in planner.window.workspace.pins.all] == ["<b>A & B</b>"] * 2
    planner.wait(planner.studies.recommendation)
    planner.will_pick(tmp_path / "both.json")
    planner.click("Export…", tab)
    planner.wait((tmp_path / "both.json").exists)
    assert len(json.loads((tmp_path / "both.json").read_bytes())["scenarios"]) == 3
