import json
import re
import shutil
import threading

import pypdf
import pytest
from PySide6.QtWidgets import QMenu

from scenarios import examples, load_scenario
from scenarios.studies.findings import Findings


@pytest.fixture
def street(tmp_path):
    return shutil.copy(examples()["urban"], tmp_path / "A & B.yaml")


def test_open_edit_and_save_keeps_the_comments(planner, street):
    before = street.read_text()
    planner.will_pick(street)
    planner.press("Ctrl+O")
    planner.type("road.saturation_flow", "1750", then=None)
    planner.press("Ctrl+S")
    assert street.read_text() == before.replace("1800 veh/h", "1750 veh/h")
    assert not planner.window.isWindowModified()
    assert planner.window.workspace.preferences.recent == [street.resolve()]


def test_the_menu_opens_an_example_by_its_name(planner):
    menus = planner.window.findChildren(QMenu)
    next(each for each in menus if each.title() == "Open e&xample").aboutToShow.emit()
    planner.choose(load_scenario("urban").name)
    assert planner.field("signal.cycle").text() == "90 s"


def test_saving_an_example_asks_for_a_file_and_leaves_the_example(planner, tmp_path):
    planner.type("road.lanes", "2")
    planner.will_pick(tmp_path / "Hwy 9.5")
    planner.choose("Save")
    assert load_scenario(tmp_path / "Hwy 9.5.yaml").road.lanes == 2
    assert load_scenario("paper").road.lanes == 1
    assert not re.search("#|notes", (tmp_path / "Hwy 9.5.yaml").read_text()), "the example's words"


def test_a_broken_file_is_explained_and_the_form_stays(planner, street, messages):
    street.write_text("<b>road</b>: 1")
    planner.type("road.lanes", "2")
    planner.will_pick(street)
    planner.choose("Open…")
    assert "'<b>road</b>' is not a key" in messages[0]
    assert planner.field("road.lanes").text() == "2"


def test_a_prompt_guards_unsaved_changes(planner, messages, tmp_path):
    planner.type("road.lanes", "2")
    messages.answers = ["Cancel", "Save", "Discard"]
    assert not planner.window.close()
    planner.will_pick(tmp_path / "kept.yaml")
    planner.choose("New")
    assert load_scenario(tmp_path / "kept.yaml").road.lanes == 2
    assert planner.field("name").text() == "Untitled"
    planner.type("road.lanes", "3")
    assert planner.window.close()
    assert len(messages) == 3


def test_a_wrong_value_cannot_be_saved_and_keeps_the_window_open(planner, messages):
    planner.type("signal.green", "95")
    messages.answers = ["Save"]
    assert not planner.window.close()
    assert messages[1].startswith("Mend this before saving:\nGreen is 95 s")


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


def test_a_dropped_file_opens(planner, street):
    planner.drop(street)
    planner.wait(lambda: planner.draft.path == street)
    assert planner.field("signal.cycle").text() == "90 s"


def test_an_exported_report_has_the_windows_figures_whatever_is_typed_meanwhile(planner, tmp_path):
    planner.finished()
    gain = planner.figure("gain").removesuffix(" %")
    planner.will_pick(tmp_path / "report", "PDF, Letter (*.pdf)")
    planner.press("Ctrl+P")
    planner.type("signal.green", "9")
    planner.wait((tmp_path / "report.pdf").exists)
    first = pypdf.PdfReader(tmp_path / "report.pdf").pages[0]
    assert gain in " ".join(first.extract_text().split())
    assert first.mediabox.width == 612


def test_a_cancelled_export_leaves_the_old_report(planner, tmp_path):
    (tmp_path / "report.json").write_text("{}")
    planner.will_pick(tmp_path / "report.json")
    planner.choose("Export approach…")
    planner.press("Esc")
    assert "export was cancelled" in planner.window.statusBar().currentMessage()
    planner.window.close()
    assert json.loads((tmp_path / "report.json").read_text()) == {}


def test_quitting_during_an_export_asks_and_can_finish_it(planner, messages, tmp_path, monkeypatch):
    go_on = threading.Event()
    monkeypatch.setattr(Findings, "completed", lambda self, work: go_on.wait(60) and self)
    planner.will_pick(tmp_path / "report.json")
    planner.choose("Export approach…")
    messages.answers = ["Cancel", "Finish it, then quit"]
    closings = [planner.window.close(), planner.window.close()]
    go_on.set()
    assert closings == [False, False]
    planner.wait(lambda: not planner.window.isVisible())
    assert messages == ["The report report.json is not written yet."] * 2
    assert json.loads((tmp_path / "report.json").read_bytes())


@pytest.mark.parametrize(("units", "limit"), [("Metric units", "50 km/h"), ("US units", "35 mph")])
def test_new_starts_from_an_everyday_approach_under_capacity(planner, units, limit):
    planner.choose(units)
    planner.press("Ctrl+N")
    planner.finished()
    assert planner.draft.texts["road.speed_limit"] == limit
    assert float(planner.figure("v_c")) == pytest.approx(1200 / (2 * 1800 * 42 / 90), abs=0.03)
    assert not planner.studies.findings().assessment.overflows


def test_the_layout_and_theme_are_remembered(start):
    first = start()
    first.choose("Dark theme")
    first.window.resize(first.window.width(), 600)
    first.window.close()
    second = start()
    assert second.first_size.height() == 600
    assert second.window.palette().window().color().lightness() < 64
