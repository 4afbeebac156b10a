import csv
import io
import re
from contextlib import suppress

import pytest

from scenarios import UserError, import_network, write_back
from tests.scenarios.importers.corridors.streets import add_crossing_street, main_street, read


def resaved(text, delimiter=",", mark=".", newline="\n", quoting=csv.QUOTE_MINIMAL):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=newline, quoting=quoting).writerows(
        [re.sub(r"(?<=\d)\.", mark, cell) for cell in row] + [""] * (12 - len(row))
        for row in csv.reader(text.splitlines())
    )
    return buffer.getvalue()


def with_yield_170(file, offset):
    return file.phases("Yield170", 2, D2=(offset + 38) % 90)


def named(file):
    return str(file.links("Name", 1, EB='"Peña, Ave"'))


def with_second_at(offset):
    """Main St as it would be saved with that offset at node 2."""
    file = main_street().set("Timeplans", "Offset", 2, DATA=f"{offset:.1f}")
    start, end, yielding = ((offset + each) % 90 for each in (0, 50, 45))
    file.phase(2, start, end, 2).phase(4, end, start, 2).phases("Yield", 2, D2=yielding)
    return with_yield_170(file, offset)


@pytest.mark.parametrize("offset", [77, 3.5])
@pytest.mark.parametrize(
    ("encoding", "style"),
    [
        ("utf-8", {}),
        ("utf-8-sig", {"newline": "\r\n", "quoting": csv.QUOTE_ALL}),
        ("cp1252", {"delimiter": ";", "mark": ",", "newline": "\r\n"}),
        ("utf-8", {"mark": ",", "newline": "\r"}),
        ("utf-16", {"delimiter": "\t"}),
        ("utf-16-be", {}),
    ],
)
def test_the_copy_is_the_file_as_it_would_be_saved_with_that_offset(
    tmp_path, encoding, style, offset
):
    source, out = tmp_path / "town.csv", tmp_path / "new.csv"
    source.write_bytes(resaved(named(with_yield_170(main_street(), 20)), **style).encode(encoding))
    planned = import_network(source).corridors[0].with_offsets([10, offset, 30, 40])
    (change,) = write_back(source, planned, out)
    assert (change.id, change.name, change.old, change.new) == ("2", "Birch Ave", 20, offset)
    assert out.read_bytes() == resaved(named(with_second_at(offset)), **style).encode(encoding)
    assert import_network(out).corridors[0].signals == planned.signals


@pytest.fixture
def write(tmp_path):
    """Writes corridors back to the town.csv that was last read, and reads the copy."""

    def run(*corridors):
        write_back(tmp_path / "town.csv", corridors, tmp_path / "new.csv")
        return import_network(tmp_path / "new.csv").corridors

    return run


def test_marks_spaces_and_repeated_rows_are_kept(tmp_path, write):
    text = str(main_street().phases("Start", 2, D2=" *20.00 "))
    text += "[Timeplans]\nRECORDNAME,INTID,DATA\nOffset,2,20.0"
    planned = read(tmp_path, text).corridors[0].with_offsets([10, 21, 30, 40])
    assert write(planned)[0].offsets == (10, 21, 30, 40)
    written = (tmp_path / "new.csv").read_text()
    assert "Start,2, *21.00 ,71\n" in written
    assert written.endswith("Offset,2,21.0")


def test_new_offsets_are_written_in_place_of_todays(tmp_path, write):
    planned = read(tmp_path, main_street()).corridors[0].with_new_offsets([10, 21, 30, 40])
    assert write(planned)[0].offsets == (10, 21, 30, 40)


def test_the_point_that_an_offset_refers_to_is_named(tmp_path):
    file = main_street()
    for node, moment, phases in (1, 0, 206), (2, 1, 2), (3, 7, 2):
        file.set("Timeplans", "Referenced To", node, DATA=moment)
        file.set("Timeplans", "Reference Phase", node, DATA=phases)
    assert [signal.offset_reference for signal in read(tmp_path, file).corridors[0].signals] == [
        "later green start of phases 2, 6",
        "yellow start of phase 2",
        None,
        None,
    ]


def test_a_signal_that_repeats_stays_within_its_own_cycle(tmp_path, write):
    file = main_street().plan(0, 45, node=1).phase(2, 10, 35, 1).phase(4, 35, 10, 1)
    corridor = read(tmp_path, file).corridors[0]
    (again,) = write(corridor.with_offsets([80, 20, 30, 40]))
    assert again.signals == corridor.with_offsets([35, 20, 30, 40]).signals


def test_a_controller_of_two_nodes_moves_once_and_has_one_offset(tmp_path, write):
    file = main_street().drop("Timeplans", "Control Type", "Cycle Length", "Offset", node=3)
    corridor = read(tmp_path, file.set("Timeplans", "Node 1", 2, DATA=3)).corridors[0]
    planned = corridor.with_offsets([10, 50, 50, 40])
    assert write(planned)[0].signals == planned.signals
    with pytest.raises(UserError, match=r"Controller 2 would get two offsets: 20 s .* 50 s"):
        write(corridor.with_offsets([10, 20, 50, 40]))


def test_crossing_corridors_are_written_together_unless_both_move_a_signal(tmp_path, write):
    file = main_street()
    add_crossing_street(file, 100)
    main, birch = read(tmp_path, file).corridors
    main = main.with_offsets([10, 33, 30, 40])
    again = write(main, birch.with_offsets([1, 20, 2]))
    assert [each.offsets for each in again] == [(10, 33, 30, 40), (1, 33, 2)]
    with pytest.raises(UserError, match="Lock it in one"):
        write(main, birch.with_offsets([1, 44, 2]))


def test_a_master_is_not_moved(tmp_path, write):
    corridor = read(tmp_path, main_street().set("Timeplans", "Master", 1, DATA=1)).corridors[0]
    with pytest.raises(UserError, match=r"'Ash Ave' cannot be changed.*master"):
        write(corridor.with_offsets([11, 20, 30, 40]))


OTHERS = {
    "no signal '4'": lambda: main_street(3),
    "cycle of 90 s, and in the network one of 100 s": lambda: main_street().plan(0, 100, node=3),
    "green of 'Cedar Ave' ends 45 s after": lambda: main_street().phase(2, 30, 70, 3),
    "another distance apart": lambda: (
        main_street().links("Distance", 3, NB=3000).links("Distance", 2, SB=3000)
    ),
    "not on one street": lambda: main_street().links("Up ID", 3, NB=77).links("Up ID", 2, SB=77),
}


@pytest.mark.parametrize("reason", OTHERS)
def test_a_corridor_of_another_network_is_refused(tmp_path, write, reason):
    corridor = read(tmp_path, main_street()).corridors[0]
    read(tmp_path, OTHERS[reason]())
    with pytest.raises(UserError, match=f"does not belong to .*town.csv: .*{reason}"):
        write(corridor)
    assert not (tmp_path / "new.csv").exists()


def test_a_corridor_without_ids_is_refused(tmp_path, write):
    corridor = read(tmp_path, main_street()).corridors[0]
    with pytest.raises(UserError, match="'Birch Ave' has no id"):
        write(corridor.changed({"corridor.signals.2.id": None}))


@pytest.mark.parametrize("way", ["same", "symlink_to", "hardlink_to"])
def test_the_source_is_never_overwritten(tmp_path, way):
    planned = read(tmp_path, main_street()).corridors[0].with_offsets([1, 2, 3, 4])
    source, out = tmp_path / "town.csv", tmp_path / ("town.csv" if way == "same" else "link.csv")
    if way != "same":
        with suppress(OSError):
            getattr(out, way)(source)
        if not out.exists():
            pytest.skip("this system does not allow such links")
    with pytest.raises(UserError, match="would overwrite"):
        write_back(source, planned, out)
    assert source.read_text() == str(main_street())
