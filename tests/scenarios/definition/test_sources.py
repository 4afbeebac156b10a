"""Where each value came from, through edits, files and imports."""

import pytest

from scenarios import Scenario, import_network, load_scenario, read_counts, save_scenario
from scenarios.definition.sources import Source
from tests.command_line import ROOT
from tests.samples import arterial

KEYS = "road.lanes", "signal.cycle", "traffic.demand"


def sources(scenario):
    return [scenario.sources_by_key()[key] for key in KEYS]


def test_an_import_marks_its_values_and_an_edit_unmarks_only_its_own():
    network = import_network(ROOT / "tests/scenarios/importers/synchro/two_signals.csv")
    scenario = network.scenarios[0].changed({"notes": None})
    assert sources(scenario) == ["imported"] * 3
    assert sources(scenario.changed({"road.lanes": 7})) == ["entered", "imported", "imported"]
    assert scenario.sources_by_key()["vsl.speed"] == "default"


def test_sources_survive_a_file_and_follow_an_edit_in_a_text_editor(tmp_path):
    scenario, path = arterial().with_source(Source.ASSUMED, KEYS), tmp_path / "street.yaml"
    save_scenario(scenario, path)
    assert load_scenario(path) == scenario
    assert "format: 3" in path.read_text()
    path.write_text(path.read_text().replace("cycle: 110 s", "cycle: 100 s"))
    assert sources(load_scenario(path)) == ["assumed", "entered", "assumed"]


def test_a_file_returns_to_its_old_format_once_every_value_is_entered(tmp_path):
    scenario, path = arterial().with_source(Source.ASSUMED, ["road.lanes"]), tmp_path / "a.yaml"
    save_scenario(scenario, path)
    save_scenario(scenario.changed({"road.lanes": 2}), path, path)
    assert "format: 1" in path.read_text()
    assert "sources" not in path.read_text()


@pytest.mark.parametrize(("typed", "source"), [("saturated", "entered"), (None, "default")])
def test_a_typed_saturated_is_entered_and_a_blank_is_not(typed, source, tmp_path):
    entries = arterial().entries() | {"traffic.demand": typed, "road.lanes": None}
    save_scenario(Scenario.from_entries(entries).changed({"name": "B"}), tmp_path / "b.yaml")
    assert sources(load_scenario(tmp_path / "b.yaml")) == ["default", "entered", source]


def test_counts_replace_a_demand_that_nobody_gave_and_leave_an_entered_one():
    series = read_counts(ROOT / "tests/scenarios/importers/counts/turns.csv").pick("north total")
    peak = round(series.peak_veh_h / series.peak_hour_factor)
    for before in arterial().with_source(Source.ASSUMED, KEYS), arterial(traffic__demand="unknown"):
        after = before.changed(series.entries_for(before))
        assert (after.traffic.demand.m_as("veh/h"), sources(after)[2]) == (peak, "imported")
    assert "traffic.demand" not in series.entries_for(arterial())
