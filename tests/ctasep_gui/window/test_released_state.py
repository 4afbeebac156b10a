"""The pins and recovered drafts that releases 1.0, 1.1 and 1.2 left in the settings' folder."""

import json
import shutil

import pytest

from scenarios import load_scenario
from tests.command_line import ROOT
from tests.released.surface import RELEASED_ENTRIES

FILES = [ROOT / f"tests/scenarios/files/format_{number}.yaml" for number in (1, 2, 3)]
DRAFT = {
    "name": "Mill Lane",
    "road.length": "400 m",
    "signal.green": "half typed",
    "upstream.offset": "12 s",
    "prices.fuel": "1.85/L",
}


def test_released_pins_and_drafts_open_whole(start, messages, tmp_path):
    pinned, recovery = tmp_path / "settings/pinned", tmp_path / "settings/recovery"
    for folder in pinned, recovery:
        folder.mkdir(parents=True)
    for number, file in enumerate(FILES):
        shutil.copy(file, pinned / f"170000000000000000{number}.yaml")
    (recovery / f"{'a' * 32}.json").write_text(json.dumps({"entries": DRAFT, "path": ""}))

    planner = start()
    pins = planner.window.workspace.pins.all
    assert [pin.scenario for pin in pins] == [load_scenario(file) for file in FILES]
    messages.answers = ["Restore"]
    planner.window.recovery.offer()
    assert {key: planner.field(key).text() for key in DRAFT} == DRAFT


@pytest.mark.parametrize("name", RELEASED_ENTRIES)
def test_a_released_draft_of_any_format_is_restored_whole(name, start, messages, tmp_path):
    entries, is_corridor = RELEASED_ENTRIES[name], "corridor" in name
    folder = tmp_path / ("settings/recovery/corridors" if is_corridor else "settings/recovery")
    folder.mkdir(parents=True)
    (folder / f"{'a' * 32}.json").write_text(json.dumps({"entries": entries, "path": ""}))
    window = start().window
    messages.answers = ["Restore"]
    window.offer_recovery()
    draft = window.workspace.corridor_draft if is_corridor else window.workspace.draft
    assert draft.content.entries() == entries
