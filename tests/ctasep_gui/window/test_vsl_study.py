"""What the window records, warns of and reopens around the VSL study."""

from ctasep_gui.window.launch import open_last_file
from scenarios import save_scenario
from tests.command_line import ROOT
from tests.samples import arterial
from units import UnitSystem


def test_a_new_scenarios_values_are_assumed_until_they_are_typed(planner):
    def sources():
        found = planner.draft.scenario.sources_by_key()
        return found["road.saturation_flow"], found["signal.cycle"], found["traffic.demand"]

    planner.window.filing.new()
    assert sources() == ("assumed", "assumed", "assumed")
    assert planner.field("traffic.compliance").text() == ""
    planner.type("signal.cycle", "90")
    planner.type("traffic.demand", "saturated")
    assert sources() == ("assumed", "entered", "entered")
    planner.draft.history.undo()
    planner.draft.restore(dict(planner.draft.texts), None)
    assert sources() == ("assumed", "entered", "assumed")


def test_counts_that_contradict_the_demand_are_by_the_field_and_in_the_banner(planner):
    planner.draft.open(arterial(traffic__demand=1150, day__demand='{"00:00": 5, "08:00": 26}'))
    assert "busiest hour has 26 veh" in planner.shows(planner.page.summary.warning)
    assert "busiest hour has 26 veh" in planner.field("traffic.demand").warning
    planner.type("traffic.demand", "26")
    assert planner.shows(planner.page.summary.warning) == ""


def test_the_green_has_its_effective_length_and_fuel_is_priced_by_the_gallon_in_us_units(planner):
    planner.draft.open(arterial(signal__lost_time=4))
    planner.window.workspace.preferences.choose_units(UnitSystem.US)
    assert planner.field("signal.green").hint.text() == "effective: 50.5 s"
    assert planner.field("prices.fuel").editor.placeholderText() == "3.79/gal"
    planner.page.reveal("Prices")
    planner.type("prices.fuel", "3.5")
    assert planner.draft.texts["prices.fuel"] == "3.5/gal"


def test_a_restart_opens_the_last_file_if_it_is_still_there(start, tmp_path, messages):
    first, path = start(), tmp_path / "street.yaml"
    open_last_file(first.window)
    assert first.draft.scenario.name == "Paper example"
    save_scenario(arterial(), path)
    first.window.open_files([path])
    second = start()
    open_last_file(second.window)
    assert (second.draft.path, second.draft.scenario.name) == (path, "Main St EB")
    path.unlink()
    open_last_file(second.window)
    assert messages == []


def test_a_network_in_us_units_leaves_the_open_approach_in_metres(start):
    planner = start()
    planner.window.open_files([ROOT / "tests/scenarios/importers/synchro/two_signals.csv"])
    planner.wait(planner.network.isVisible)
    planner.press("Esc")
    assert planner.window.workspace.preferences.system is UnitSystem.US
    planner.choose("Approach")
    assert planner.field("road.length").text() == "1500 m"
    planner.choose("Network")
    assert planner.window.workspace.preferences.system is UnitSystem.US
