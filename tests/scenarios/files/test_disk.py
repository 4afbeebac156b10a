import errno
import os

import pytest

from scenarios import UserError, load_scenario, save_scenario
from scenarios.files.disk import protecting_inputs, read_bytes, write_all, write_atomically


def test_a_full_disk_leaves_no_file_of_several(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    room = [1, 2]

    def sync(_):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(UserError, match=r"c cannot be written: No space .* Nothing was changed"):
        write_all({tmp_path / name: b"new" for name in "abc"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_the_next_save_removes_what_a_killed_one_left(tmp_path):
    killed, under_way = (tmp_path / f".ctasep-{digit * 32}.tmp" for digit in "01")
    under_way.touch()
    for old in killed, tmp_path / ".other.tmp":
        old.touch()
        os.utime(old, (1e9, 1e9))
    write_atomically(tmp_path / "a", b"")
    assert {path.name for path in tmp_path.iterdir()} == {"a", ".other.tmp", under_way.name}


def test_an_input_is_not_exported_over_under_any_name_but_a_document_can_be_saved(tmp_path):
    counts, alias, street = tmp_path / "counts.csv", tmp_path / "alias.csv", tmp_path / "a.yaml"
    counts.write_text("counted")
    alias.hardlink_to(counts)
    save_scenario(load_scenario("urban"), street)
    with protecting_inputs():
        read_bytes(counts, 1)
        save_scenario(load_scenario(street).changed({"road.lanes": 3}), street)
        for path in counts, alias, street:
            with pytest.raises(UserError, match="would overwrite"):
                write_atomically(path, b"report")
    assert (counts.read_text(), load_scenario(street).road.lanes) == ("counted", 3)
