import re

import pytest

from scenarios import UserError, import_network, load_scenario
from tests.samples import real_network
from tests.sumo_networks import (
    by_edge,
    edge,
    imported,
    link,
    network,
    program,
    run_real_sumo,
    two_signals,
    write_simulation,
)

# `in` has a bus lane, a lane for through and right, one for through and left, and one for left.
TOWN = network(
    edge("up", "-400/0", "0/0"),
    edge("side", "0/400", "0/0"),
    edge("detour", "0/0", "400/0", speed=2),
    edge("in", "0/0", "400/0", lanes=4, lane_more=['allow="bus"']),
    edge("out", "400/0", "800/0"),
    edge("left", "400/0", "400/400"),
    edge("right", "400/0", "400/-400"),
    program("20 Gr, 3 yr, 34 rG, 3 ry", "0", "K"),
    program("30 G, 3 y, 27 r", "0", offset=25),
    link("up", "in", "K").replace('toLane="0"', 'toLane="1"'),
    link("side", "in", "K", 1, "l").replace('toLane="0"', 'toLane="1"'),
    link("up", "detour"),
    link("detour", "out"),
    *(link("in", "out", "J", lane=lane) for lane in (0, 1, 2)),
    link("in", "right", "J", turn="r", lane=1),
    *(link("in", "left", "J", turn="l", lane=lane) for lane in (2, 3)),
)
TYPES = "".join(f'<vType id="{each}" vClass="{each}"/>' for each in ("truck", "bus", "bicycle"))
ROUTE = '<route id="r" edges="up in out"/>'


def flow(more, way='route="r"'):
    return f'<flow id="{re.sub(r"[^a-z0-9]", "", more + way)}" {way} {more}/>'


def vehicles(times, tag="vehicle", way='route="r"'):
    return "".join(f'<{tag} id="v{time}" depart="{time}" {way}/>' for time in times)


def town(folder, routes, **options):
    return imported(folder, TOWN, TYPES + ROUTE, routes, **options)["in"]


HOUR = 'begin="0" end="3600"'
CASES = {
    "per hour": (flow('begin="0" end="900" vehsPerHour="600"'), {}, 600),
    "period": (flow('period="0:0:6"'), {}, 600),
    "poisson": (flow('end="1800" period="exp(0.1)"'), {}, 360),
    "probability": (flow('probability="0.05"'), {"end": 1200}, 180),
    "number": (flow('begin="7:00:00" end="7:30:00" number="200"'), {}, 400),
    "number until the end": (flow('number="200"'), {"begin": 600, "end": 2400}, 400),
    "number at a rate": (flow('number="100" period="2"') + flow(f'{HOUR} number="5"'), {}, 105),
    "interval": ('<interval begin="0" end="1800">' + flow('number="50"') + "</interval>", {}, 100),
    "in turn": (
        flow('end="1800" number="100"') + flow('begin="1800" end="3600" number="300"'),
        {},
        400,
    ),
    "vehicles": (vehicles(range(25200, 27000, 10)), {}, 360),
    "only the period": (
        vehicles([*range(0, 900), *range(900, 3600, 30)]),
        {"b": 900, "e": 2700},
        120,
    ),
    "time to empty": (vehicles(range(0, 3600, 10)), {"end": 7200}, 360),
    "a burst": (vehicles(range(100)), {"end": 1800}, 200),
    "busiest hour": (flow('perHour="100" end="86400"') + vehicles(range(28800, 29000)), {}, 300),
    "scale": (flow(f'{HOUR} number="100"'), {"scale": 1.5}, 150),
    "trips": (vehicles(range(0, 600, 6), "trip", 'from="up" to="out"'), {}, 600),
    "via": (flow(f'{HOUR} number="9" via="detour"', 'from="up" to="out"'), {}, 0),
    "junctions": (flow(f'{HOUR} number="9"', 'fromJunction="-400/0" toJunction="800/0"'), {}, 9),
    "districts": (
        '<taz id="a" edges="side"/><taz id="b"><tazSink id="right" weight="1"/></taz>'
        + flow(f'{HOUR} number="9"', 'fromTaz="a" toTaz="b"'),
        {},
        9,
    ),
    "ends before the line": (flow(f'{HOUR} number="9" arrivalEdge="1"'), {}, 0),
    "route distribution": (
        '<routeDistribution id="d"><route refId="r" probability="3"/>'
        '<route id="x" edges="up detour out"/></routeDistribution>'
        + flow(f'{HOUR} number="400"', 'route="d"'),
        {},
        300,
    ),
    "calibrator": (
        '<calibrator id="c">' + flow('number="500"') + "</calibrator>" + flow(f'{HOUR} number="9"'),
        {},
        9,
    ),
}


@pytest.mark.parametrize(("routes", "options", "expected"), CASES.values(), ids=CASES)
def test_vehicles_an_hour(tmp_path, routes, options, expected):
    assert town(tmp_path, routes, **options)["traffic.demand"] == f"{expected} veh/h"


def test_shared_turns_heavy_vehicles_and_the_share_from_upstream(tmp_path):
    mix = '<vTypeDistribution id="mix" vTypes="truck DEFAULT_VEHTYPE" probabilities="1 9"/>'
    routes = [
        flow(f'{HOUR} number="600" type="mix"'),
        flow(f'{HOUR} number="100"', 'from="side" to="right"'),
        flow(f'{HOUR} number="200"', 'from="side" to="left"'),
        flow(f'{HOUR} number="30" type="bus"'),
        flow(f'{HOUR} number="70" type="bicycle"'),
    ]
    entries = town(tmp_path, mix + "".join(routes))
    assert (entries["traffic.demand"], entries["traffic.heavy_vehicles"]) == ("800 veh/h", "7.5 %")
    upstream = [entries[f"upstream.{key}"] for key in ("green", "offset", "through_share")]
    assert upstream == ["20 s", "25 s", "75 %"]
    assert "200 veh/h that turn" in entries["notes"]


def test_as_many_cross_the_line_in_sumo(tmp_path):
    routes = (
        flow('begin="0" end="1800" period="20"', 'from="up" to="out0"')
        + flow('begin="0" end="900" number="30"', 'from="up" to="in0"')
        + flow('begin="600" end="1200" vehsPerHour="120"', 'from="in0" to="out0"')
    )
    entries = imported(tmp_path, two_signals(), routes=routes, end=3000)["in0"]
    run_real_sumo(tmp_path, '<edgeData id="e" file="edges.xml"/>')
    left = re.search(r'id="in0".* left="(\d+)"', (tmp_path / "edges.xml").read_text())[1]
    assert entries["traffic.demand"] == f"{2 * int(left)} veh/h" == "220 veh/h"


@pytest.mark.parametrize(
    ("routes", "demand", "remark"),
    [
        (flow('period="9"', 'from="a" to="b"'), "unknown", "Are the routes for it?"),
        (flow('period="9"', 'from="up"'), "unknown", "duarouter"),
        (flow('period="9"') + flow('period="90"', 'from="out" to="up"'), "400 veh/h", "40 of 440"),
        (vehicles([0, 1]), "unknown", "give a .sumocfg with the period"),
        (flow('period="9" type="bicycle"'), "unknown", "No motor vehicle"),
        (flow('period="9" type="lorry"'), "400 veh/h", "types lorry"),
    ],
)
def test_what_cannot_be_counted_is_warned_of(tmp_path, routes, demand, remark):
    found = import_network(write_simulation(tmp_path, TOWN, TYPES + ROUTE, routes))
    assert by_edge(found)["in"]["traffic.demand"] == demand
    assert remark in " ".join(found.remarks)


@pytest.mark.parametrize(
    ("routes", "options", "message"),
    [
        (flow('vehsPerHour="1,200"'), {}, r"town.rou.xml, line 2: vehsPerHour is '1,200'"),
        (vehicles(["7:30"]), {}, "depart is '7:30'. Write seconds, or H:M:S"),
        (flow(HOUR), {}, "no size"),
        ('<include href="town.rou.xml"/>', {}, "in a circle"),
        ("", {"begin": 900, "end": 600}, "Give a later end"),
        ("", {"scale": "1,5"}, "scale is '1,5'"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(tmp_path, routes, options, message):
    with pytest.raises(UserError, match=message):
        town(tmp_path, routes, **options)


def test_a_configuration_names_its_files_in_many_ways(tmp_path):
    write_simulation(tmp_path, TOWN, ROUTE, flow('period="9"'))
    (tmp_path / "my files").mkdir()
    (tmp_path / "town.rou.xml").rename(tmp_path / "my files/town.rou.xml")
    text = '<sumoConfiguration><n v="town.net.xml"/><r value="{}"/></sumoConfiguration>'
    for names in "town.add.xml, my files\\town.rou.xml", "town.add.xml,my%20files/town.rou.xml":
        (tmp_path / "a.sumocfg").write_text(text.format(names))
        assert (
            by_edge(import_network(tmp_path / "a.sumocfg"))["in"]["traffic.demand"] == "400 veh/h"
        )
    with pytest.raises(
        UserError, match=r"town\.sumocfg names town\.rou\.xml, but there is no file"
    ):
        import_network(tmp_path / "town.sumocfg")


def test_the_command_takes_routes_and_says_where_the_demand_is_unknown(command, tmp_path):
    write_simulation(tmp_path, TOWN, routes=ROUTE + flow('period="9"'))
    assert re.search(r"Edge in +unknown", command("import", "town.net.xml", "--out", "a").out)
    for flags, demand in ([], None), (["--routes", "town.rou.xml"], 400):
        ran = command("import", "town.net.xml", *flags, "--out", "a", "--overwrite", "--json")
        row = ran.json["imported"][0]
        assert (row["demand_veh_h"], row["demand_unknown"]) == (demand, demand is None)
        assert load_scenario(tmp_path / row["file"]).demand_is_unknown == (demand is None)


def test_a_real_hour_in_bologna():
    routes = [real_network("bologna_pasubio.rou.xml.gz")]
    found = by_edge(import_network(real_network("bologna_pasubio.net.xml"), routes=routes))
    assert [found[each]["traffic.demand"] for each in ("12", "100")] == ["1256 veh/h", "563 veh/h"]


def test_ids_are_trimmed_as_sumo_trims_them(tmp_path):
    routes = """<route id="r" edges=" in0  out0 "/>
        <flow id="a" end="3600" number="300" from="in0 " to=" out0"/>
        <flow id="b" end="3600" number="200" from="up" via=" in0 " to="out0&#9;"/>
        <flow id="c" end="3600" number="100" route="r"/>"""
    entries = imported(tmp_path, two_signals(), "", routes)["in0"]
    assert entries["traffic.demand"] == "600 veh/h"


EARLY, LATE = (flow(f'begin="{begin}" end="900" number="15"') for begin in (0, 300))
WALKER = '<person id="p" depart="50"><walk edges="in0"/></person>'
ORDERS = {
    "sorted": (EARLY + LATE, {}, 30, False),
    "flows": (LATE + EARLY, {}, 15, True),
    "a flow without a begin": (LATE + flow('end="900" number="15"'), {}, 15, True),
    "vehicles": (vehicles([500, 10, 20, 600]), {}, 2, True),
    "after a person": (WALKER + vehicles([20, 60]), {}, 1, True),
    "after a bus line": (vehicles([500], way='route="r" line="1"') + EARLY, {}, 16, False),
    "read at once": (LATE + EARLY, {"route-steps": 0}, 30, False),
}


@pytest.mark.parametrize(("routes", "options", "count", "is_said"), ORDERS.values(), ids=ORDERS)
def test_what_sumo_drops_for_being_unsorted_is_not_counted(
    tmp_path, routes, options, count, is_said
):
    route = '<route id="r" edges="in0 out0"/>'
    town = import_network(
        write_simulation(tmp_path, two_signals(), route, routes, end=900, **options)
    )
    assert by_edge(town)["in0"]["traffic.demand"] == f"{4 * count} veh/h"
    assert ("town.rou.xml is not sorted" in " ".join(town.remarks)) == is_said
    run_real_sumo(tmp_path, "", "--tripinfo-output", "trips.xml", "--end", "1100")
    assert (tmp_path / "trips.xml").read_text().count("<tripinfo ") == count


def test_a_type_takes_from_another_only_what_it_does_not_say_itself(tmp_path):
    types = """<vType id="c" vClass="passenger" scale="2"/><vType id="d" refId="c" scale="3"/>
        <vType id="t" refId="c" vClass="truck"/><route id="r" edges="in0 out0"/>"""
    routes = "".join(flow(f'end="900" number="10" type="{name}"') for name in "dt")
    entries = imported(tmp_path, two_signals(), types, routes, end=900)["in0"]
    assert (entries["traffic.demand"], entries["traffic.heavy_vehicles"]) == ("200 veh/h", "40 %")
    no_cars = two_signals().replace('id="in0_0"', 'id="in0_0" allow="truck"')
    write_simulation(tmp_path, no_cars, types, flow('end="9" number="1" type="t"'), end=99)
    run_real_sumo(tmp_path, "")  # which fails unless the type is a truck
    write_simulation(tmp_path, two_signals(), types, routes, end=1100)
    run_real_sumo(tmp_path, "", "--tripinfo-output", "trips.xml")
    trips = (tmp_path / "trips.xml").read_text()
    if "Version 1.22." in trips:
        pytest.skip("SUMO 1.22 does not yet pass a type's scale on to another")
    assert trips.count("<tripinfo ") == 50


def test_an_endless_attribute_is_refused_before_it_is_read_whole(tmp_path):
    path = write_simulation(tmp_path, TOWN, "", f'<route id="r" edges="{"in " * 4 * 10**6}')
    with pytest.raises(UserError, match=r"town.rou.xml, line 2: one element is longer than 10 MB"):
        import_network(path)
