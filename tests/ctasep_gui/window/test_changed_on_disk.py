"""The open file is changed by an editor, another window or a command."""

import shutil

import pytest

from scenarios import examples, load_corridor, load_scenario
from tests.command_line import ROOT

STREET = """\
corridor:
  cycle: 90 s
  usual: {speed_limit: 50 km/h, green: 45 s, demand: 600 veh/h}
  signals:
    - {name: Oak, at: 0 m, forward: {demand: 700 veh/h}}
    - {name: Elm, at: 400 m, offset: 10 s}
"""


@pytest.fixture
def street(planner, tmp_path):
    path = shutil.copy(examples()["urban"], tmp_path / "street.yaml")
    planner.window.filing.open(path)
    return path


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_change_shows_by_itself_and_can_be_undone(planner, street):
    for old, new in ("90 s", "95 s"), ("95 s", "99 s"):
        edit(street, f"cycle: {old}", f"cycle: {new}")
        planner.wait(lambda new=new: planner.field("signal.cycle").text() == new)
    assert not planner.draft.is_modified
    planner.draft.history.undo()
    assert (planner.draft.texts["signal.cycle"], planner.draft.is_modified) == ("95 s", True)


def test_an_offset_stays_with_its_signal_when_an_editor_adds_one_before(start, tmp_path, messages):
    path, window = tmp_path / "street.yaml", start().window
    path.write_text(STREET)
    window.corridor_filing.open(path)
    window.workspace.corridor_draft.apply({"corridor.signals.2.offset": "33"}, "Offset")
    edit(path, "700 veh/h}}", "800 veh/h}}\n    - {name: Ash, at: 200 m}  # new")
    assert window.corridor_filing.save()
    saved = load_corridor(path)
    assert [signal.name for signal in saved.signals] == ["Oak", "Ash", "Elm"]
    assert (saved.offsets, saved.signals[0].forward.demand.magnitude) == ((0, 0, 33), 800)
    assert "# new" in path.read_text()
    assert not messages


@pytest.mark.parametrize(
    ("answer", "in_file"),
    [("Use mine", (80, 3, 1700)), ("Use the file's", (95, 3, 1700)), ("Keep both…", None)],
)
def test_a_clash_is_asked_about(planner, street, messages, answer, in_file):
    planner.draft.apply({"signal.cycle": "80 s", "road.lanes": "3"}, "Edit")
    edit(street, "cycle: 90 s", "cycle: 95 s")
    edit(street, "1800 veh/h", "1700 veh/h")
    theirs, copy = street.read_text(), street.with_name("mine.yaml")
    assert not planner.window.filing.save(), "Esc cancels"
    assert "Cycle: '80 s' here, and '95 s' in the file" in messages[0]
    messages.answers = [answer]
    planner.will_pick(copy)
    assert planner.window.filing.save()

    def values(path):
        saved = load_scenario(path)
        return saved.signal.cycle.magnitude, saved.road.lanes, saved.road.saturation_flow.magnitude

    if in_file:
        assert values(street) == in_file
    else:
        assert (street.read_text(), values(copy)) == (theirs, (80, 3, 1800))


def test_a_half_edited_file_is_not_saved_over_unasked(planner, street, messages):
    edit(street, "cycle: 90 s", "cycle: ninety")
    assert not planner.window.filing.save()
    assert "cannot be read" in messages[0]
    assert "ninety" in street.read_text()


def test_changes_that_do_not_fit_together_are_shown_and_not_saved(planner, street, messages):
    planner.draft.apply({"signal.green": "70 s"}, "Edit")
    edit(street, "cycle: 90 s", "cycle: 60 s")
    assert not planner.window.filing.save()
    assert messages[0].startswith("Correct this before saving:\nGreen is 70 s")


def test_a_recovered_draft_is_merged_with_what_was_saved_since(start, tmp_path, messages):
    path, crashed = shutil.copy(examples()["urban"], tmp_path / "street.yaml"), start()
    crashed.window.filing.open(path)
    crashed.draft.apply({"road.lanes": "3"}, "Edit")
    crashed.window.recovery._keep()
    crashed.window.recovery._timer.stop()
    crashed.window.recovery._lock.unlock()
    crashed.draft.path = None
    edit(path, "cycle: 90 s", "cycle: 95 s")
    window, messages.answers = start().window, ["Restore"]
    window.recovery.offer()
    assert window.filing.save()
    saved = load_scenario(path)
    assert (saved.road.lanes, saved.signal.cycle.magnitude) == (3, 95)


def test_a_report_is_not_exported_over_the_open_network(start, tmp_path, messages):
    utdf, planner = ROOT / "tests/scenarios/importers/synchro/two_signals.csv", start()
    path = shutil.copy(utdf, tmp_path / "town.csv")
    planner.drop(path)
    planner.wait(planner.network.isVisible)
    planner.will_pick(path)
    planner.window.exporting.export("town", report=None)  # as the page does once rows are assessed
    assert "would overwrite" in messages[0]
    assert path.read_bytes() == utdf.read_bytes()
