"""Values that are legal but probably not what was meant: how they are read, and what is said."""

from pathlib import Path

import pytest

from scenarios import Scenario, load_scenario, save_scenario
from tests.command_line import ROOT

RURAL_ROAD = {
    "road.length": "2500 ft",
    "road.speed_limit": "55 mph",
    "road.lanes": "2",
    "signal.cycle": "90 s",
    "signal.green": "45 s",
    "traffic.demand": "600 veh/h",
}
HEAVY, ELECTRIC, RATE = (
    "traffic.heavy_vehicles",
    "traffic.electric_vehicles",
    "prices.discount_rate",
)


def read(key, given):
    scenario = Scenario.from_entries(RURAL_ROAD | {key: given})
    return scenario.entries()[key], " ".join(scenario.remarks)


@pytest.mark.parametrize(
    ("key", "typed", "taken", "other"),
    [
        (HEAVY, "1", "1 %", "100 %"),
        (HEAVY, "1.0", "1 %", "100 %"),
        (HEAVY, "0.5", "0.5 %", "50 %"),
        (HEAVY, "0,5", "0.5 %", "50 %"),
        (HEAVY, "0.3", "30 %", "0.3 %"),
        (ELECTRIC, "1", "1 %", "100 %"),
        (RATE, "1", "1 %", "100 %"),
        (RATE, "0.5", "0.5 %", "50 %"),
        (RATE, "0.04 %", "0.04 %", "4 %"),
        ("traffic.compliance", "0.8 %", "0.8 %", "80 %"),
        ("prices.fuel", "3.50", "3.5/gal", "3.5/L"),
    ],
)
def test_a_value_with_two_readings_takes_the_plausible_one_and_names_both(key, typed, taken, other):
    text, remark = read(key, typed)
    assert text == taken
    assert f"read as {taken}" in remark
    assert f" {other}" in remark.partition("If")[2]


@pytest.mark.parametrize(
    ("key", "given", "taken"),
    [
        (HEAVY, "2", "2 %"),
        (HEAVY, "0.02", "2 %"),
        (HEAVY, "100 %", "100 %"),
        (HEAVY, 1, "100 %"),  # a program's number is a fraction, as it always was
        (HEAVY, 0.5, "50 %"),
        (HEAVY, 5, "5 %"),
        (ELECTRIC, 1.0, "100 %"),
        (ELECTRIC, "0.5", "50 %"),
        (RATE, "0.04", "4 %"),
        ("traffic.compliance", "1", "100 %"),
        ("prices.fuel", 3.5, "3.5/L"),
    ],
)
def test_a_plain_value_is_read_without_remark(key, given, taken):
    assert read(key, given) == (taken, "")


@pytest.mark.parametrize(
    ("key", "typed", "hint"),
    [
        ("signal.yellow", "35", "tenths"),
        ("signal.green", "0.6", "share of the cycle"),
        ("traffic.demand", "18000", "day's traffic"),
        ("road.saturation_flow", "850", "not capacity"),
        ("prices.days", "5", "days a year"),
        ("prices.vsl_cost", "20", "thousands"),
        ("prices.co2", "0.1", "kilogram"),
    ],
)
def test_an_unlikely_bare_number_gets_a_hint(key, typed, hint):
    assert hint in read(key, typed)[1]


@pytest.mark.parametrize("share", ["1 %", "0.5 %", "50 %", "100 %"])
def test_a_saved_share_reads_back_the_same_and_without_remark(share, tmp_path):
    scenario = Scenario.from_entries(RURAL_ROAD | dict.fromkeys((HEAVY, ELECTRIC), share))
    save_scenario(scenario, tmp_path / "road.yaml")
    again = load_scenario(tmp_path / "road.yaml")
    assert (again.entries()[HEAVY], again.entries()[ELECTRIC], again.remarks) == (share, share, ())


def test_check_shows_how_a_scenarios_values_were_read(command):
    Path("road.yaml").write_text(
        "road: {length: 2500 ft, speed_limit: 55 mph}\nsignal: {cycle: 90, green: 45}\n"
        "traffic: {demand: 600, heavy_vehicles: 1}\nprices: {fuel: 3.50, co2: 80}\n"
    )
    shown = " ".join(command("check", "road.yaml").out.split())
    assert "traffic.heavy_vehicles 1 % prices.fuel 3.5/gal prices.co2 80/t" in shown


def test_check_shows_how_a_corridors_values_were_read(command):
    text = (ROOT / "tests/scenarios/files/format_3_corridor.yaml").read_text("utf-8")
    text = text.replace("50 km/h", "35 mph").replace("retiming_cost: 2500", "fuel: 3.50")
    Path("street.yaml").write_text(text.replace("heavy_vehicles: 5 %", "heavy_vehicles: 1"))
    ran = command("check", "street.yaml")
    shown = " ".join(ran.out.split())
    for value in "favour eastbound", "3.forward.heavy_vehicles 1 %", "prices.fuel 3.5/gal":
        assert value in shown
    assert "heavy_vehicles of 'Ash' was read as 1 %" in ran.err
