"""`ctasep corridor`, on a corridor file and on a network."""

import json
from functools import cache
from pathlib import Path

import pytest

import scenarios
from scenarios import import_network, load_corridor, study_corridor
from tests.corridors import three_signals
from tests.towns import town_file

pytestmark = pytest.mark.usefixtures("rough_vehicle_figures")


@cache
def _studied(corridor, offsets_only, seed):
    return study_corridor(corridor, offsets_only=offsets_only, seed=seed)


@pytest.fixture
def town(command, monkeypatch):
    """A network with two corridors, each of which is studied only once."""
    monkeypatch.setattr(
        scenarios,
        "study_corridor",
        lambda corridor, offsets_only, seed, work: _studied(corridor, offsets_only, seed),
    )
    return town_file(Path())


def test_a_network_lists_its_corridors(command, town):
    listed = command("corridor", town, "--json").json["corridors"]
    assert [(each["number"], each["signals"]) for each in listed] == [
        (1, ["1", "2", "3"]),
        (2, ["11", "2", "12"]),
    ]
    shown = command("corridor", town).out
    assert "town.csv has 2 corridors." in shown
    assert all(each["name"] in shown for each in listed)


@pytest.mark.parametrize("street", ["1", "main", "Main St"])
def test_a_street_is_picked_by_its_number_or_name(command, town, street):
    found = command("corridor", town, "--street", street, "--offsets-only", "--json").json
    assert found["name"].startswith("Main St from")
    assert found["retimed"]["delay_veh_h"] < 0.7 * found["now"]["delay_veh_h"]
    assert found["with_controls"] is None


def test_the_plan_the_write_back_and_the_report_have_the_printed_offsets(command, town):
    before = town.read_bytes()
    files = "--out", "plan.yaml", "--write-back", "new.csv", "--report", "r.json"
    found = command("corridor", town, "--street", "1", "--offsets-only", "--json", *files).json
    best = tuple(each["best_offset_s"] for each in found["signals"])
    assert best != tuple(each["offset_s"] for each in found["signals"])
    assert load_corridor("plan.yaml").offsets == best
    assert import_network("new.csv").corridors[0].offsets == best
    assert json.loads(Path("r.json").read_text("utf-8")) == found
    assert town.read_bytes() == before


def test_an_imported_file_keeps_its_comments_and_is_written_back(command, town):
    command("import", town, "--out", "town")
    file = min(Path("town/corridors").iterdir())
    file.write_text(f"# Checked on site\n{file.read_text('utf-8')}", "utf-8")
    files = "--out", "plan.yaml", "--write-back", "new.csv", "--network", town
    ran = command("corridor", file, "--offsets-only", *files)
    assert "New offsets cut stops by" in ran.out
    assert "Timing sheet" in ran.out
    assert "check the offsets there" in ran.err
    assert "# Checked on site" in Path("plan.yaml").read_text("utf-8")
    assert import_network("new.csv").corridors[0].offsets == load_corridor("plan.yaml").offsets


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("town.csv --out plan.yaml", "There are 2 corridors. Give --street"),
        ("town.csv --street Elm", "'Elm' fits no corridor."),
        ("town.csv --street 3", "2  Birch Ave from"),
        ("town.csv --street 1 --write-back town.csv", "town.csv, which ctasep has read"),
        ("town.csv --street 1 --out a.csv --report a.csv", "--report would overwrite a.csv"),
        ("town.csv --street 1 --out nowhere/plan.yaml", "there is no folder nowhere"),
        ("one-way-wave --street 1", "--street is for a network"),
        ("one-way-wave --write-back new.csv", "--network FILE"),
        ("one-way-wave --favour northbound", "--favour"),
        ("urban", "`ctasep run` simulates it"),
        ("counts.csv", "`ctasep counts` reads them"),
    ],
)
def test_a_wrong_request_is_refused_with_its_mend(command, town, line, said):
    Path("counts.csv").write_text("Time,Cars\n07:00,5\n", "utf-8")
    ran = command("corridor", *line.split())
    assert ran.status == 2
    assert said in ran.err


def test_check_warns_of_a_demand_with_a_digit_too_many(command):
    scenarios.save_corridor(three_signals({"2.forward.demand": 4000}), "street.yaml")
    assert "Second forward is over capacity (v/c 4.76)" in command("check", "street.yaml").err
