import gzip
import tracemalloc
from pathlib import Path

import pytest

from scenarios import UserError, import_network
from tests.samples import real_network

CROSSING = Path(__file__).with_name("crossing.net.xml")
TEXT = CROSSING.read_text(encoding="utf-8")
PROGRAM = """<additional><tlLogic id="k" type="static" programID="peak">
<phase duration="50" state="G"/><phase duration="4" state="y"/><phase duration="36" state="r"/>
</tlLogic></additional>"""


def figures(found, edge):
    (scenario,) = (each for each in found.scenarios if each.name.endswith(f" {edge}"))
    signal, road = scenario.signal, scenario.road
    times = (time and time.m_as("s") for time in (signal.cycle, signal.green, signal.yellow))
    return (*times, road.lanes, round(road.speed_limit.m_as("m/s"), 2), road.length.m_as("m"))


def test_car_lanes_a_green_round_the_cycles_end_and_the_road_back_to_the_last_signal():
    found = import_network(CROSSING)
    assert figures(found, "near#1") == (60, 28, 3, 2, 13.89, 308)
    assert [each.name for each in found.scenarios] == ["Edge far", "Mühlweg, near#1", "Edge turn"]
    assert all(word in found.scenarios[1].notes for word in ("actuated", "unknown", "upstream"))


def test_what_the_model_cannot_represent_is_listed_with_its_reason():
    (side,) = import_network(CROSSING).skipped
    assert side.name == "Edge side"
    assert "2 separate greens" in side.reason


def test_an_additional_file_replaces_a_program(tmp_path):
    (tmp_path / "peak.add.xml").write_text(PROGRAM)
    found = import_network(CROSSING, additional=[tmp_path / "peak.add.xml"])
    assert figures(found, "far")[:3] == (90, 50, 4)


def test_a_gzipped_network_is_the_same(tmp_path):
    (tmp_path / "crossing.net.xml.gz").write_bytes(gzip.compress(TEXT.encode()))
    found = import_network(tmp_path / "crossing.net.xml.gz")
    assert figures(found, "near#1") == figures(import_network(CROSSING), "near#1")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'<!DOCTYPE net [<!ENTITY a "b">]><net>&a;</net>', "entities"),
        (TEXT.encode()[:700], "not well-formed"),
        (gzip.compress(TEXT.encode())[:200], "cannot be read"),
        (PROGRAM.encode(), "--additional"),
        (b"<net/>", "no signalised approach"),
    ],
    ids=range(5),
)
def test_a_broken_file_is_refused_with_the_reason(tmp_path, data, message):
    (tmp_path / "bad.net.xml").write_bytes(data)
    with pytest.raises(UserError, match=message):
        import_network(tmp_path / "bad.net.xml")


def test_memory_does_not_grow_with_the_network(tmp_path):
    def peak(edges):
        edge = '<edge id="e{0}"><lane id="e{0}_0" index="0" speed="9" length="50"/></edge>\n'
        more = "".join(map(edge.format, range(edges)))
        (tmp_path / "city.net.xml").write_bytes(TEXT.replace("</net>", f"{more}</net>").encode())
        tracemalloc.start()
        import_network(tmp_path / "city.net.xml")
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(24_000) < 1.5 * peak(8_000)


@pytest.mark.parametrize(
    ("file", "programs", "edge", "expected", "edge_length"),
    [
        ("berlin_doerpfeldstr.net.xml.gz", 0, "1072269112#0", (106, 35, 3, 1, 13.89), 64.68),
        ("berlin_doerpfeldstr.net.xml.gz", 0, "-178028203#2", (90, 77, 3, 2, 8.33), 16.02),
        ("bologna_pasubio.net.xml", 0, "12", (90, 47, 3, 2, 13.89), 505.81),
        ("bologna_pasubio.net.xml", 1, "12", (111, 55, 4, 2, 13.89), 505.81),
        ("bologna_pasubio.net.xml", 1, "100", (125, 25, 3, 2, 13.89), 78.27),
    ],
)
def test_real_files(file, programs, edge, expected, edge_length):
    additional = [real_network("bologna_pasubio_tls.add.xml")] * programs
    *found, length = figures(import_network(real_network(file), additional=additional), edge)
    assert tuple(found) == expected
    assert edge_length <= length <= 1500
