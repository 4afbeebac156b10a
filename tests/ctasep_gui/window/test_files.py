import json
import re
import shutil

import pypdf
import pytest
from PySide6.QtWidgets import QMenu

from scenarios import examples, load_scenario
from scenarios.studies.advising.findings import Findings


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
    assert planner.window.workspace.preferences.recent[0] == street.resolve()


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


def test_a_wrong_value_cannot_be_saved_and_keeps_the_window_open(planner, messages):
    planner.type("signal.green", "95")
    messages.answers = ["Save"]
    assert not planner.window.close()
    assert messages[1].startswith("Correct this before saving:\nGreen is 95 s")


def test_a_dropped_file_opens(planner, street):
    planner.drop(street)
    planner.wait(lambda: planner.draft.path == street)
    assert planner.field("signal.cycle").text() == "90 s"


def test_an_exported_report_has_the_windows_figures_whatever_is_typed_meanwhile(
    planner, tmp_path, monkeypatch
):
    monkeypatch.setattr(Findings, "completed", lambda self, work: self)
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
    planner.wait(lambda: not planner.window.exporting._job.has_thread)
    assert json.loads((tmp_path / "report.json").read_text()) == {}


def test_new_starts_from_an_everyday_approach_under_capacity(planner):
    for units, limit in ("Metric units", "50 km/h"), ("US units", "35 mph"):
        planner.choose(units)
        planner.press("Ctrl+N")
        assert planner.draft.texts["road.speed_limit"] == limit
    planner.finished()
    assert float(planner.figure("v_c")) == pytest.approx(1200 / (2 * 1800 * 42 / 90), abs=0.03)
    assert not planner.studies.findings().assessment.overflows
