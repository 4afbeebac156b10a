import errno
import os

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from scenarios import Scenario, ScenarioError, UserError, examples, load_scenario, save_scenario
from scenarios.files.decoding import decode
from scenarios.files.yaml_reading import parse_scenario
from scenarios.files.yaml_writing import scenario_yaml
from tests.samples import paper

BY_HAND = """\
# Counted in May
format: 1
Name: High Street   # northbound
road:
    length: 1,5 km  # to the roundabout
    Speed Limit: 30 MPH

signal: {cycle: 1:30, green: 40}
vsl:
    # to be agreed
    speed: 10 mph
    length: 600 ft
"""


def amount(low, high, *units):
    numbers = st.floats(low, high) | st.floats(low, high).map(lambda x: round(x, 3))
    return st.builds(lambda number, unit: f"{number:.6f} {unit}", numbers, st.sampled_from(units))


@st.composite
def any_scenario(draw):
    words = st.text(max_size=30) | st.text(":#'\"\n -|>&*!%[]{},no1\t\xa0\r", max_size=10)
    required = {
        "road.length": amount(900, 5000, "m", "ft"),
        "road.speed_limit": amount(30, 70, "km/h", "mph"),
        "signal.cycle": amount(60, 200, "s"),
        "signal.green": amount(10, 40, "s"),
    }
    optional = {
        "name": words,
        "notes": words,
        "road.lanes": st.integers(1, 12),
        "road.saturation_flow": amount(1000, 2400, "veh/h"),
        "signal.yellow": amount(0, 5, "s"),
        "signal.all_red": amount(0, 5, "s"),
        "signal.lost_time": amount(0, 5, "s"),
        "traffic.demand": amount(0, 60, "veh/h", "veh/min"),
        "traffic.compliance": st.floats(0, 1),
        "traffic.restart_probability": st.floats(0, 1),
        "vsl.speed": amount(0, 15, "km/h", "mph"),
        "vsl.length": amount(0, 250, "m", "ft"),
        "project.title": words,
        "site.line": st.just("-12.5 3 1e6 0.125"),
        "signal.timing": st.sampled_from(["fixed", "Coordinated"]),
        "traffic.heavy_vehicles": st.floats(0, 1),
        "signs.min_speed": amount(5, 30, "km/h", "mph"),
        "advice.kind": st.sampled_from(["sign", "in-vehicle"]),
        "day.demand": st.sampled_from([{"7:00": 1400.125, "00:00": None}, "6 am: 10 veh/min"]),
        "day.plans": st.just({"06:00": {"cycle": "2 min", "green": 55}, "22:00": False}),
        "prices.currency": st.sampled_from(["€", "$", "kr"]),
        "prices.fuel": st.sampled_from(["$3.50 per gallon", "1,659"]),
    }
    entries = draw(st.fixed_dictionaries(required, optional=optional))
    lattice = draw(st.sampled_from([(), ("7.5 m", "0.5 s"), ("23 ft", "0.6 s")]))
    entries |= zip(("lattice.cell", "lattice.step"), lattice, strict=False)
    try:
        return Scenario.from_entries(entries)
    except ScenarioError:
        assume(False)


@given(any_scenario(), st.sampled_from([None, BY_HAND, examples()["urban"].read_text("utf-8")]))
def test_save_then_load_is_the_identity(scenario, earlier):
    text = scenario_yaml(scenario, earlier)
    loaded = parse_scenario(decode(text.encode()).text)
    assert loaded == scenario
    assert loaded.entries() == scenario.entries()
    assert earlier is not BY_HAND or all(
        comment in text for comment in ("Counted in May", "northbound", "roundabout", "be agreed")
    )


def test_only_the_changed_values_are_rewritten(tmp_path):
    path = tmp_path / "high-street.yaml"
    path.write_bytes(BY_HAND.replace("\n", "\r\n").encode())
    save_scenario(load_scenario(path).changed({"signal.green": "42 s", "vsl.speed": "5 mph"}), path)
    expected = BY_HAND.replace("green: 40", "green: 42 s").replace("10 mph", "5 mph")
    assert path.read_bytes() == expected.replace("\n", "\r\n").encode()


def test_a_new_value_joins_its_section():
    text = scenario_yaml(parse_scenario(BY_HAND).changed({"road.lanes": 2}), BY_HAND)
    assert text == BY_HAND.replace("MPH\n", "MPH\n    lanes: 2\n")


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "high-street.yaml"
    path.write_text(BY_HAND)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UserError, match=r"No space left on device\. Nothing was changed"):
        save_scenario(paper(), path)
    assert path.read_text() == BY_HAND
    assert list(tmp_path.iterdir()) == [path]


def test_a_read_only_folder_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # permissions do not bind root
    with pytest.raises(UserError, match="its folder is read-only"):
        save_scenario(paper(), tmp_path / "street.yaml")


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(UserError, match="there is no folder"):
        save_scenario(paper(), tmp_path / "absent" / "street.yaml")
