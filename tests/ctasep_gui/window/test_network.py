import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ctasep_gui.window.pages.network.rows import ApproachRow
from ctasep_gui.window.pages.network.table import NetworkTable
from scenarios import Scenario, save_scenario
from scenarios.studies.network import ranking
from scenarios.to_models.controls import ControlSetting
from tests.command_line import ROOT
from tests.samples import paper
from units import UnitSystem

UTDF = ROOT / "tests/scenarios/importers/synchro/two_signals.csv"
SITES = [  # street, cross street, direction, line, demand
    ("Main St", "1st Ave", "eastbound", "-200 0 0 0", "500 veh/h"),
    ("Main St", "<b>2nd</b> Ave", "eastbound", "0 0 200 0", "saturated"),
    ("1st Ave", "Main St", "northbound", "0 -200 0 0", "0 veh/h"),
]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Each site is advised once, however many tests rank it."""
    folder, known = tmp_path_factory.mktemp("town"), {}
    shared = {"name": "Twin", "road.length": "200 m", "road.speed_limit": "54 km/h"}
    shared |= {"signal.cycle": "20 s", "signal.green": "12 s", "signs.min_speed": "10 km/h"}
    shared |= {"vsl.speed": "12 km/h", "vsl.length": "100 m"}
    shared |= {"traffic.compliance": "100 %"}
    shared |= {f"prices.sign_{part}": "0" for part in ("cost", "upkeep")}
    keys = "site.street", "site.cross_street", "site.direction", "site.line", "traffic.demand"
    for number, site in enumerate(SITES):
        scenario = Scenario.from_entries(shared | dict(zip(keys, site, strict=True)))
        save_scenario(scenario, folder / f"{number}.yaml")

    advise = ranking.advise_in_network

    def once(scenario, *how):
        if (key := repr(scenario)) not in known:
            known[key] = advise(scenario, *how)
        return known[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ranking, "advise_in_network", once)
        yield folder


@pytest.fixture
def network(planner, town, no_worker_processes):
    planner.drop(town)
    planner.wait(planner.network.isVisible)
    planner.wait(lambda: planner.network.headline.text().startswith("Speed control at 1 of 3"))
    yield planner.network
    planner.network.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)


def column(network, number):
    model = network.table.model()
    return [model.index(row, number).data() for row in range(model.rowCount())]


def test_in_half_a_screen_the_tables_get_the_room_until_the_map_is_asked_for(planner, network):
    planner.window.resize(683, 728)
    planner.wait(lambda: not network.map.isVisible())
    for is_shown in True, False:
        planner.click("Map", network)
        assert (network.map.isVisible(), network.table.isVisible()) == (is_shown, True)
    planner.window.resize(1366, 728)
    planner.wait(network.map.isVisible)


def test_dropping_leads_to_the_ranked_map_without_a_question(network, messages):
    assert (network.map.isVisible(), network.map.veil_text, messages) == (True, None, [])
    assert column(network, 0) == ["1", "2", "3"]
    assert [column(network, n)[0] for n in (1, 2, 3)] == [*SITES[0][:2], "EB"]
    assert column(network, 4)[1:] == ["Do nothing", "Not priced"]
    assert network.map.chart.title == "Net benefit ($ a year)"


def test_the_ranking_by_throughput_is_a_click_away(planner, network):
    planner.click("Throughput")
    planner.wait(lambda: network.headline.text().startswith("VSL gains at 1 of 3"))
    assert [column(network, n)[0] for n in (1, 2, 3)] == [*SITES[1][:2], "EB"]
    assert network.map.chart.title == "Vehicles gained (veh/h)"
    planner.click("Net benefit")
    assert network.headline.text().startswith("Speed control at"), "at once"


def test_rows_fill_as_they_arrive_and_cancel_keeps_them(
    planner, town, monkeypatch, no_worker_processes
):
    advise, network, asked = ranking.advise_in_network, planner.network, []

    def held(scenario, seed, work):
        asked.append(scenario.site.direction)
        if scenario.site.direction == "northbound" and asked.count("northbound") == 1:
            work.cancel.wait(60)
            work.report(0)
        return advise(scenario, seed, work)

    monkeypatch.setattr(ranking, "advise_in_network", held)
    planner.drop(town)
    planner.wait(
        lambda: network.headline.text() == "Assessed 2 of 3 approaches…" and len(asked) == 3
    )
    planner.press("Esc")
    planner.wait(lambda: network.headline.text().startswith("Stopped at 2 of 3"))
    assert column(network, 0) == ["1", "2", "…"]
    planner.press("F5")
    planner.wait(lambda: network.headline.text().startswith("Speed control at 1 of 3"))
    assert (column(network, 3), len(asked)) == (["EB", "NB", "EB"], 4)


def test_the_forms_prices_and_compliance_can_be_given_to_every_approach(planner, network, messages):
    messages.answers = ["Edit the form", "Use the form's"]
    planner.click("Prices…", network)
    assert planner.field("prices.fuel").isVisible()
    planner.type("prices.fuel", "2")
    planner.type("traffic.compliance", "60")
    planner.click("Network")
    rows = network.survey.rows
    planner.click("Prices…", network)
    planner.wait(lambda: network.survey.rows is not rows)
    planner.press("Esc")
    taken = [row.scenario for row in network.survey.rows]
    assert {(x.traffic.compliance, x.prices.fuel.metric) for x in taken} == {(0.6, 2)}
    assert {x.signal.cycle.magnitude for x in taken} == {20} and len(taken) == 3


def test_a_row_opens_with_its_options_and_its_control(planner, network):
    advised = network.table.shown[0].result
    planner.click("Advise")
    planner.wait(lambda: planner.page.alternatives.advice.text().startswith("Recommended"))
    assert planner.studies.advice.result is advised, "it is not searched again"
    assert ControlSetting.of(planner.draft.scenario) == advised.recommended.setting
    sources = planner.draft.scenario.sources_by_key()
    assert "entered" not in {sources[key] for key in advised.recommended.entries()}
    assert not planner.draft.is_modified, "so the next row opens without a question"


def test_the_map_and_the_table_share_their_selection(planner, network):
    north = next(row for row in network.table.shown if row.names[2] == "NB")
    x, y = network.map.place_of(north)
    assert (x, y < 0) == (0, True), "just south of its stop line"
    planner.click_plot(network.map, x, y)
    assert network.table.selected() is north
    assert network.answer.text().startswith("Do nothing: there is no traffic")
    network.table.selectRow(0)
    (ringed,) = network.map.ring.points()
    assert -50 < ringed.pos().x() < 0


def test_coming_back_from_a_row_keeps_the_place_sorting_and_filter(planner, network):
    network.table.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    QTest.keyClicks(network.filter, "EAST main")
    network.table.selectRow(1)
    before = column(network, 2), network.table.selected()
    assert before[0] == ["1st Ave", "<b>2nd</b> Ave"]
    planner.click("Open", network)
    assert planner.page.isVisible()
    assert planner.draft.texts["site.cross_street"] == "<b>2nd</b> Ave"
    planner.choose("US units")
    planner.click("Network")
    assert (column(network, 2), network.table.selected()) == before


def test_export_and_saving_take_the_rows_in_view(planner, network, tmp_path):
    QTest.keyClicks(network.filter, "eastbound")
    planner.will_pick(tmp_path / "east.json")
    planner.choose("Export network…")
    planner.wait((tmp_path / "east.json").exists)
    assert len(json.loads((tmp_path / "east.json").read_bytes())["approaches"]) == 2
    planner.will_pick(tmp_path / "east")
    planner.choose("Save the rows as scenario files…")
    assert len(list(tmp_path.glob("east/*.yaml"))) == 2


def test_the_title_and_save_are_the_networks_while_it_is_in_view(planner, network, town, tmp_path):
    assert planner.window.windowTitle().startswith(town.name)
    planner.will_pick(tmp_path / "all")
    planner.choose("Save")
    assert len(list(tmp_path.glob("all/*.yaml"))) == 3
    planner.choose("Approach")
    assert not planner.window.windowTitle().startswith(town.name)


def test_a_file_without_units_raises_the_one_question(planner, messages, tmp_path):
    lines = UTDF.read_bytes().splitlines()
    kept = (line for line in lines if not line.startswith((b"Metric,", b"Time,", b"TravelTime,")))
    (tmp_path / "town.csv").write_bytes(b"\n".join(kept))
    messages.answers = ["Feet and mph"]
    planner.drop(tmp_path / "town.csv")
    planner.wait(planner.network.isVisible)
    assert len(messages) == 1
    assert planner.network.table.shown[0].scenario.unit_system.length == "ft"
    planner.press("Esc")


def test_a_sumo_network_without_routes_says_how_to_add_them(planner):
    planner.drop(ROOT / "tests/scenarios/importers/sumo/crossing.net.xml")
    planner.wait(lambda: planner.network.headline.text().startswith("No saving is claimed"))
    assert set(column(planner.network, 4)) == {"Not priced"}
    assert "Add SUMO programs or routes" in planner.network.note.text()


def test_a_file_that_is_no_network_is_explained(planner, messages, tmp_path):
    (tmp_path / "list.xml").write_text("<milk/>")
    planner.drop(tmp_path / "list.xml")
    planner.wait(lambda: messages)
    assert "list.xml" in messages[0]
    assert planner.page.isVisible()


def test_a_column_is_as_wide_as_its_widest_name_and_not_only_its_longest(qtbot):
    names = [*(f"lllllll {number}" for number in range(10, 30)), "WWWWWWWW", "Dunlap Ave"]
    rows = [ApproachRow(0, paper(site__street=name), None) for name in names]
    qtbot.addWidget(table := NetworkTable("Approaches", ApproachRow))
    table.resize(900, 300)
    table.show()
    rows.append(
        ApproachRow(0, paper(name="A", site__cross_street="A very long cross street"), None)
    )
    table.show_rows(rows, ["Approach"], UnitSystem.US, "")
    assert table.columnWidth(1) >= table.sizeHintForColumn(1) > 0
