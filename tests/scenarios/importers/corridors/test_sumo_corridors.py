import re

import pytest

from core import Work
from scenarios import UserError, import_network, write_back
from scenarios.sumo.program import find_sumo, run_sumo
from tests.samples import require
from tests.sumo_arterial import write_arterial
from tests.sumo_networks import edge, link, network, program, write_simulation

ROUTES = """<flow id="east" from="e0" to="e4" end="3600" number="600"/>
    <flow id="west" from="w4" to="w0" end="3600" number="400"/>"""


def street(east="ABCD", west="ABCD", lengths=(400,) * 5, state="O"):
    """Four junctions in a row, each with the signal that the letter names, or none for a dash."""
    edges, programs, links = [], {}, []
    for n, length in enumerate(lengths):
        start, end = sum(lengths[:n]), sum(lengths[: n + 1])
        more = 'name="High Street"'
        edges += [edge(f"e{n}", f"{start}/0", f"{end}/0", length, more=more)]
        edges += [edge(f"w{n}", f"{end}/9", f"{start}/9", length, more=more)]
    for n, signals in enumerate(zip(east, west, strict=True)):
        ways = (f"e{n}", f"e{n + 1}"), (f"w{n + 1}", f"w{n}")
        for index, (signal, way) in enumerate(zip(signals, ways, strict=True)):
            if signal == "-":
                links.append(link(*way).replace('state="O"', f'state="{state}"'))
            else:
                phases = "10 rr, 30 GG, 3 yy, 17 rr"
                programs.setdefault(signal, program(phases, "0", signal, offset=5 * n))
                links.append(link(*way, signal, index))
    return network(*edges, *programs.values(), *links)


def corridor_of(folder, net, additional=""):
    (corridor,) = import_network(write_simulation(folder, net, additional, ROUTES)).corridors
    return corridor


def test_a_two_way_street(tmp_path):
    corridor = corridor_of(tmp_path, street(lengths=(400, 300, 2000, 500, 400)))
    assert corridor.name == "High Street from Signal A to Signal D"
    assert (corridor.directions, corridor.offsets) == (("eastbound", "westbound"), (0, 5, 10, 15))
    assert [signal.at.m_as("m") for signal in corridor.signals] == [0, 300, 2300, 2800]
    second = corridor.signals[1]
    assert (second.forward.start.m_as("s"), second.forward.green.m_as("s")) == (10, 30)
    assert [way.demand.m_as("veh/h") for way in (second.forward, second.backward)] == [600, 400]


def test_junctions_of_one_program_are_tied(tmp_path):
    corridor = corridor_of(tmp_path, street("ABBD", "ABBD"))
    assert [signal.id for signal in corridor.signals] == list("ABBD")
    assert corridor.tied_groups == ((0,), (1, 2), (3,))


def test_two_stop_lines_of_one_junction_count_once(tmp_path):
    corridor = corridor_of(tmp_path, street("ABBD", "ABBD", (400, 400, 30, 400, 400)))
    assert [signal.id for signal in corridor.signals] == list("ABD")
    assert corridor.signals[2].at.m_as("m") == 830


def test_a_signal_on_one_carriageway_leaves_the_other_always_green(tmp_path):
    corridor = corridor_of(tmp_path, street("A-CD", "ABCD"))
    second = corridor.signals[1]
    assert (second.id, second.at.m_as("m")) == ("B", 400)
    assert (second.forward.always_green, second.backward.always_green) == (True, False)
    assert second.forward.demand.m_as("veh/h") == 600


def test_a_stop_sign_breaks_the_chain_but_yielding_to_no_car_does_not(tmp_path):
    assert len(corridor_of(tmp_path, street("A-CD", "A-CD", state="m")).signals) == 3
    path = write_simulation(tmp_path, street("A-CD", "A-CD", state="s"), "", ROUTES)
    assert import_network(path).corridors == []


def test_without_routes_the_chain_is_named_and_routes_are_asked_for(tmp_path):
    found = import_network(write_simulation(tmp_path, street()))
    assert found.corridors == []
    assert re.match("High Street from Signal A to Signal D: .*routes", found.chain_breaks[0])


def test_a_program_that_ignores_its_offset_is_locked(tmp_path):
    stuck = program("30 GG, 3 yy, 27 rr", signal="B", kind="actuated")
    corridor = corridor_of(tmp_path, street(), stuck)
    assert [signal.locked for signal in corridor.signals] == [False, True, False, False]


@pytest.mark.parametrize("name", ["town.sumocfg", "town.net.xml", "town.add.xml", "town.rou.xml"])
def test_no_file_of_the_simulation_is_overwritten(tmp_path, name):
    corridor, before = corridor_of(tmp_path, street()), (tmp_path / name).read_bytes()
    with pytest.raises(UserError, match="would overwrite"):
        write_back(tmp_path / "town.sumocfg", corridor.with_offsets([9] * 4), tmp_path / name)
    assert (tmp_path / name).read_bytes() == before


def ends_of_green(folder, *additional):
    """By signal, when SUMO last ends the green of the eastbound through lanes."""
    (folder / "states.add.xml").write_text(
        '<additional><timedEvent type="SaveTLSStates" dest="states.xml"/></additional>'
    )
    flags = ["-c", "town.sumocfg", "--end", "500", "-a", ",".join([*additional, "states.add.xml"])]
    run_sumo(find_sumo(), flags, folder, Work())
    rows = re.findall(
        r'time="(.*?)" id="(.*?)".* state="(\w+)"', (folder / "states.xml").read_text()
    )
    ends, was_green = {}, {}
    for time, signal, state in rows:
        if was_green.get(signal) and state[-2] != "G":
            ends[signal] = float(time)
        was_green[signal] = state[-2] == "G"
    return ends


@pytest.mark.parametrize("kind", ["static", "actuated", "NEMA"])
def test_sumo_runs_the_written_offsets(tmp_path, kind):
    path = write_arterial(tmp_path, kind, (200, 150, 10), coordinated=kind != "static")
    (corridor,) = import_network(path).corridors
    planned, out = corridor.with_offsets([0, 61, 8]), tmp_path / "offsets.add.xml"
    assert [change.id for change in write_back(path, planned, out)] == ["B0", "C0"]
    assert import_network(path, additional=[out]).corridors[0].offsets == (0, 61, 8)
    cycle = corridor.cycle.m_as("s")
    for plan, ends in (
        (corridor, ends_of_green(tmp_path)),
        (planned, ends_of_green(tmp_path, out.name)),
    ):
        for signal in plan.signals:
            end = (signal.offset + signal.forward.start + signal.forward.green).m_as("s")
            assert abs((ends[signal.id] - end + cycle / 2) % cycle - cycle / 2) <= 1.5


def test_a_provisional_timing_is_not_priced_on_a_corridor_either(tmp_path):
    phases = "30 GG minDur=5 maxDur=60 earliestEnd=25 latestEnd=26, 3 yy, 27 rr"
    settings = {"coordinated": "true", "cycleTime": 60, "jam-threshold": 30}
    corridor = corridor_of(tmp_path, street(), program(phases, "p", "D", "actuated", 0, settings))
    assert [signal.id for signal in corridor.signals] == list("ABC")
    assert "Signal D breaks the chain: traffic decides its timings" in corridor.notes


def coordinated(signal):
    phases = "30 GG minDur=5 maxDur=60 earliestEnd=25 latestEnd=26, 3 yy, 27 rr"
    return program(phases, "am", signal, "actuated", 0, {"coordinated": "true", "cycleTime": 60})


def nema(signal):
    times = "vehext=2 yellow=3 red=2"
    phases = f"99 GG minDur=30 maxDur=30 {times} name=2, 99 rr minDur=20 maxDur=20 {times} name=4"
    settings = {"total-cycle-length": 60, "coordinate-mode": "true", "maxRecall": "2,4"}
    settings |= {"ring1": "0,2,0,4", "ring2": "0,2,0,4"}
    settings |= {"barrierPhases": "4,4", "barrier2Phases": "2,2"}
    return program(phases, "am", signal, "NEMA", 0, settings)


def timetable(signal, more=""):
    """Program `am` runs from 300 to 2,700 s, and program 0 before and after."""
    switches = '<wautSwitch time="200" to="am"/><wautSwitch time="2600" to="0"/>'
    return (
        f'<WAUT id="w" refTime="100" startProg="0">{switches}</WAUT>'
        f'<wautJunction wautID="w" junctionID="{signal}" {more}/>'
    )


def ends_at_b(folder, *additional):
    """When SUMO ends each green of signal B."""
    require(find_sumo(), "needs SUMO")
    (folder / "states.add.xml").write_text(
        '<additional><timedEvent type="SaveTLSSwitchStates" source="B" dest="b.xml"/></additional>'
    )
    files = ",".join(["town.add.xml", *additional, "states.add.xml"])
    flags = ["-c", "town.sumocfg", "--end", "3000", "--scale", "0", "-a", files]
    run_sumo(find_sumo(), flags, folder, Work())
    ends = re.findall(r'time="(.*?)".* state="yy"', (folder / "b.xml").read_text())
    return [float(time) for time in ends]


@pytest.mark.parametrize("kind", [coordinated, nema])
def test_under_a_timetable_only_the_retimed_program_moves(tmp_path, kind):
    corridor = corridor_of(tmp_path, street(), kind("B") + timetable("B"))
    path, outs, before = tmp_path / "town.sumocfg", [], ends_at_b(tmp_path)
    for offset in 22, 47:  # the second is written on top of the first
        planned, out = corridor.with_offsets([0, offset, 10, 15]), tmp_path / f"{offset}.add.xml"
        write_back(path, planned, out, additional=outs)
        outs.append(out)
        assert import_network(path, additional=outs).corridors[0].offsets == planned.offsets
        after = ends_at_b(tmp_path, *(file.name for file in outs))
        (old,), (new,) = ({t % 60 for t in ends if 500 < t < 2700} for ends in (before, after))
        assert new == (old + offset) % 60
        assert [t for t in after if not 300 <= t <= 2700] == [
            t for t in before if not 300 <= t <= 2700
        ]


@pytest.mark.parametrize(
    ("additional", "reason"),
    [
        (nema("B") + timetable("B", 'procedure="GSP"'), "by the procedure GSP"),
        (nema("B") + timetable("B") + program("9 GG, 51 rr", "x", "B"), "is loaded before"),
    ],
    ids=["procedure", "order"],
)
def test_a_timetable_that_would_undo_the_offset_is_refused(tmp_path, additional, reason):
    planned = corridor_of(tmp_path, street(), additional).with_offsets([0, 22, 10, 15])
    with pytest.raises(UserError, match=f"Signal B cannot be retimed.*{reason}"):
        write_back(tmp_path / "town.sumocfg", planned, tmp_path / "new.add.xml")
    assert not (tmp_path / "new.add.xml").exists()


def test_a_program_without_a_name_is_the_one_that_is_retimed(tmp_path):
    unnamed = program("30 GG, 3 yy, 27 rr", signal="B").replace('programID="p"', "")
    planned = corridor_of(tmp_path, street(), unnamed).with_offsets([0, 22, 10, 15])
    write_back(tmp_path / "town.sumocfg", planned, tmp_path / "new.add.xml")
    assert {time % 60 for time in ends_at_b(tmp_path, "new.add.xml")} == {52}


def test_an_odd_cycle_is_named_and_routes_are_not_asked_for(tmp_path):
    odd = program("30 GG, 3 yy, 26 rr", signal="B")
    path = write_simulation(tmp_path, street("ABC-", "ABC-"), odd, ROUTES)
    said = " ".join(import_network(path).chain_breaks)
    assert "the cycle changes from 60 s to 59 s" in said
    assert "routes" not in said
    assert {time % 59 for time in ends_at_b(tmp_path)} == {30}
