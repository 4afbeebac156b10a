import json
import pickle
import re

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios import (
    Corridor,
    ScenarioError,
    UserError,
    import_network,
    load_corridor,
    load_scenario,
    read_counts,
    save_corridor,
)
from scenarios.definition.corridor import Direction
from scenarios.definition.corridor_entries import (
    CORRIDOR_ENTRIES,
    MAX_SIGNALS,
    signal_key,
    split_signal_key,
)
from scenarios.files.schema import schema_text
from scenarios.files.store import corridor_examples, examples
from scenarios.files.yaml_reading import parse_corridor
from scenarios.files.yaml_writing import corridor_yaml
from scenarios.to_models.street import corridor_street
from tests.command_line import ROOT

FORWARD, BACKWARD = Direction
BY_HAND = """\
format: 3
name: Main Street   # the morning plan
corridor:
  cycle: 1 min 40 s
  directions: [eastbound, westbound]
  usual: {speed_limit: 40 mph, lanes: 2, yellow: 4 s}
  signals:
    # counted in May
    - name: Oak Avenue
      at: 0 ft
      offset: 12   # from the cabinet
      locked: true
      forward: {start: 0 s, green: 48 s, demand: 1250 vph}
      backward: {start: 10 s, green: 38 s, demand: 900 veh/h, through_share: 85 %}
    # the state runs this one
    - name: Ramp
      at: 400 ft
      offset: 12 s
      tied_to: oak avenue
      repeats: 2   # half cycle
      forward: {start: 5 s, green: 30 s, demand: 1100 veh/h, through_share: 90 %}
      backward: {start: 0 s, green: 30 s, demand: 950 veh/h}
    - name: Elm Street
      at: 0.5 mi
      offset: 70 s
      forward:
        green: 55 s   # with the left turn
        demand: 1400 veh/h
      backward: {green: 50 s, demand: 800 veh/h, lanes: 3}
traffic: {heavy_vehicles: 3 %}   # a guess
"""
COMMENTS = re.findall("#.*", BY_HAND)
MAIN = parse_corridor(BY_HAND)


def with_signals(corridor, order):
    """None in `order` is a new signal. All are spaced evenly, and none is tied."""
    entries = {key: text for key, text in corridor.entries().items() if not split_signal_key(key)}
    for index, old in enumerate(order):
        own = {"name": f"New {index}", "forward.green": "40 s", "forward.demand": "500"}
        if old is not None:
            parts = ((split_signal_key(key), text) for key, text in corridor.entries().items())
            own = {key[1]: text for key, text in parts if key and key[0] == old}
        own |= {"at": f"{1000 * index} ft", "tied_to": None}
        entries |= {signal_key(index, name): text for name, text in own.items()}
    return Corridor.from_entries(entries)


def test_the_numbers_are_in_driving_order_with_defaults_and_a_capped_through_flow():
    oak, ramp, elm = corridor_street(MAIN, FORWARD)
    assert [each.position for each in (oak, ramp, elm)] == pytest.approx([0, 121.92, 804.672])
    assert [each.length for each in (oak, ramp, elm)] == pytest.approx([457.2, 121.92, 682.752])
    through_flows = [3600 * link.arrivals.through_flow for link in (oak, ramp, elm)]
    assert through_flows == pytest.approx([0, 990, 1100])
    assert (ramp.signal.cycle, ramp.signal.green_start, ramp.signal.yellow) == (50, 17, 4)
    assert ramp.arrivals.heavy_share == 0.03
    assert 3600 * elm.capacity == pytest.approx(2 * 0.55 * 1900 / 1.03)
    back = corridor_street(MAIN, BACKWARD)
    assert [(each.signal.index, each.lanes) for each in back] == [(2, 3), (1, 2), (0, 2)]
    assert [each.position for each in back] == pytest.approx([0, 682.752, 804.672])


def test_an_approach_is_a_scenario_with_the_signal_before_as_its_upstream():
    ramp, elm = (MAIN.approach(index, FORWARD).entries() for index in (1, 2))
    assert ramp.items() >= {
        ("road.length", "400 ft"),
        ("signal.cycle", "50 s"),
        ("signal.repeats", "2"),
        ("upstream.green", "48 s"),
        ("upstream.offset", "5 s"),
        ("upstream.same_controller", "yes"),
    }
    assert elm.items() >= {
        ("upstream.repeats", "2"),
        ("upstream.offset", "3 s"),
        ("upstream.through_share", "78.57 %"),
    }
    assert "traffic.compliance" not in elm
    assert not MAIN.approach(2, BACKWARD).has_platoons


@pytest.mark.parametrize("green", ["always", "50 s"])
def test_platoons_pass_a_signal_that_is_always_green(green):
    passed = MAIN.changed({signal_key(1, "forward.green"): green})
    assert corridor_street(passed, FORWARD)[1].signal.always_green
    upstream = passed.approach(2, FORWARD).upstream
    assert upstream.green.magnitude == 48
    assert upstream.offset.magnitude == pytest.approx(70 - 12 - 121.92 / 17.8816, abs=1e-3)
    assert upstream.through_share == pytest.approx(0.9 * 1100 / 1400, abs=1e-4)


def test_a_direction_left_out_is_always_green_at_one_signal_and_one_way_at_all():
    one = parse_corridor(re.sub(r".*backward: \{start: 0 s.*\n", "", BY_HAND))
    ramp = corridor_street(one, BACKWARD)[1]
    assert (ramp.signal.always_green, 3600 * ramp.arrivals.demand) == (True, pytest.approx(800))
    assert "backward of 'Ramp' is not given" in one.remarks[0]
    every = parse_corridor(re.sub(".*backward.*\n", "", BY_HAND))
    assert (every.travel_directions, corridor_street(every, BACKWARD)) == ((FORWARD,), ())


def test_ties_locks_offsets_and_controls():
    assert (MAIN.tied_groups, MAIN.is_fixed(1), MAIN.is_fixed(2)) == (((0, 1), (2,)), True, False)
    moved = MAIN.with_offsets([12, 112, -5])
    assert moved.offsets == (12, 12, 95)
    assert (
        moved
        == MAIN.changed({signal_key(2, "offset"): "95 s"})
        == pickle.loads(pickle.dumps(moved))
    )
    signed = MAIN.with_control(2, FORWARD, {"advice.kind": "sign", "advice.distance": "900 ft"})
    assert signed.approach(2, FORWARD).advice.distance.magnitude == 900
    assert signed.with_control(2, FORWARD, {}) == MAIN


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("at: 0.5 mi", "at: 300 ft", "line 24: at of 'Elm Street' is 300 ft, not past 'Ramp'"),
        ("at: 400 ft", "at: 30 ft", "line 17: .* less than 50 ft past 'Oak Avenue'"),
        ("at: 400 ft", "at: 400", "line 17: .* could be feet or metres"),
        ("      at: 400 ft\n", "", "line 16: at of 'Ramp' is missing"),
        ("to: oak avenue", "to: Pine", "line 19: .*'Pine', which is no signal of this street"),
        ("to: oak avenue", "to: Ramp", "line 19: .* the signal itself"),
        ("locked: true", "tied_to: Ramp", "line 19: .* in a circle"),
        ("name: Elm Street", "name: RAMP", "line 23: name of 'RAMP' is also that of signal 2"),
        ("5 s, green: 30 s", "5 s, green: 48 s", "line 21: .* 52 s with .* 50 s cycle.* repeats"),
        ("green: 55 s", "green: 155 s", "line 27: forward.green of 'Elm Street' .* 100 s cycle"),
        ("demand: 1400 veh/h", "demand: saturated", "line 28: .* offsets need a volume"),
        ("        demand: 1400 veh/h\n", "", "line 26: forward.demand .* is missing"),
        ("speed_limit: 40 mph, ", "", "line 6: corridor.usual.speed_limit is missing"),
        ("40 mph", "40", "line 6: corridor.usual.speed_limit is '40', which has no unit"),
        ("lanes: 3", "vsl: {length: 3000 ft}", "line 29: backward.vsl.length .* 1,500 ft road"),
        ("lanes: 3", "lane: 3", "line 29: 'lane' is not a key in a signal's backward. .*lanes"),
        ("5 s, green: 30 s", "5 s, green: 30,5 s", "line 21: '5 s' is cut off .* comma"),
        ("  cycle: 1 min 40 s\n", "", "line 3: corridor.cycle is missing"),
        ("westbound]", "Eastbound]", "line 5: .* both directions alike"),
        ("  usual", "  favour: north\n  usual", "line 6: .* Write eastbound or westbound"),
        ("heavy_vehicles: 3 %", "demand: 900", "line 30: 'demand' is not a key in traffic"),
    ],
)
def test_a_fault_is_named_once_with_its_line_and_mend(old, new, message):
    with pytest.raises(ScenarioError, match=f"^{message}") as caught:
        parse_corridor(BY_HAND.replace(old, new))
    assert len(caught.value.problems) == 1


def test_text_copied_with_its_markdown_fence_is_read():
    assert parse_corridor(f"```yaml\n{BY_HAND}```\n") == MAIN


def test_all_faults_come_at_once():
    text = BY_HAND.replace("48 s", "480 s").replace("oak avenue", "x").replace("0.5 mi", "far")
    with pytest.raises(ScenarioError) as caught:
        parse_corridor(text)
    assert [each.line for each in caught.value.problems] == [13, 19, 24]


def test_the_most_signals_are_read_and_one_more_is_refused():
    longest = with_signals(MAIN, [0] + [None] * (MAX_SIGNALS - 1))
    assert parse_corridor(corridor_yaml(longest)) == longest
    with pytest.raises(ScenarioError, match="takes 2 to 100 signals"):
        longest.changed({signal_key(MAX_SIGNALS, "at"): "50 mi"})


def test_saving_changes_only_what_was_changed(tmp_path):
    path = tmp_path / "main.yaml"
    path.write_bytes(BY_HAND.replace("\n", "\r\n").encode())
    changes = {"forward.advice.kind": "sign", "backward.lanes": None, "offset": "5 s"}
    changed = MAIN.changed({signal_key(2, name): text for name, text in changes.items()})
    save_corridor(changed, path)
    wanted = BY_HAND.replace("70 s", "5 s").replace(", lanes: 3", "")
    wanted = wanted.replace("1400 veh/h\n", "1400 veh/h\n        advice: {kind: sign}\n")
    assert path.read_bytes().decode() == wanted.replace("\n", "\r\n")
    assert "advice" not in corridor_yaml(MAIN, wanted)


@pytest.mark.parametrize("order", [[0, 2], [1, 2], [0, 1], [None, 0, 1, None, 2], [2, 0, None]])
def test_comments_stay_with_their_signals_when_others_come_or_go(order):
    changed = with_signals(MAIN, order)
    text = corridor_yaml(changed, BY_HAND)
    assert parse_corridor(text) == changed
    assert [each for each in COMMENTS if each not in text] == []
    assert "cycle: 1 min 40 s" in text
    above_ramp = "# the state runs this one\n    - name: Ramp"
    assert (above_ramp if 1 in order else "(Ramp, since removed) # half cycle") in text


@settings(max_examples=12)
@given(
    st.text(min_size=1, max_size=12) | st.text("a,:# '\"[]{}-\n", min_size=1, max_size=6),
    st.sampled_from([None, BY_HAND, json.dumps(yaml.safe_load(BY_HAND))]),
)
def test_any_text_is_saved_as_text(words, earlier):
    keys = "name", "notes", signal_key(2, "name"), signal_key(2, "notes"), signal_key(0, "id")
    changed = MAIN.changed(dict.fromkeys(keys, f"{words}."))
    assert parse_corridor(corridor_yaml(changed, earlier)) == changed


@settings(max_examples=50)
@given(st.integers(0, len(BY_HAND)), st.integers(0, 40), st.text("[]{}:&*#-, \n019.s", max_size=4))
def test_a_damaged_file_is_refused_or_gives_valid_approaches(at, cut, scrap):
    try:
        corridor = parse_corridor(BY_HAND[:at] + scrap + BY_HAND[at + cut :])
    except ScenarioError as error:
        assert error.problems
        return
    for direction in corridor.travel_directions:
        for each in corridor_street(corridor, direction):
            assert corridor.approach(each.signal.index, direction).road.lanes == each.lanes


def test_the_schema_takes_a_corridor_and_refuses_a_mixture():
    validator = jsonschema.Draft202012Validator(json.loads(schema_text()))
    texts = [BY_HAND, corridor_yaml(MAIN)]
    for text in *texts, *(path.read_text("utf-8") for path in corridor_examples().values()):
        validator.validate(yaml.safe_load(text))
    for wrong in BY_HAND + "vsl: {}", BY_HAND.replace("lanes: 3", "lane: 3"), "name: Neither":
        assert not validator.is_valid(yaml.safe_load(wrong))


@pytest.mark.parametrize("name", ["main.yaml", "main.yaml.txt"])
@pytest.mark.parametrize("read", [load_scenario, import_network, read_counts])
def test_a_corridor_given_to_another_reader_is_sent_to_its_command(tmp_path, read, name):
    (tmp_path / name).write_text(BY_HAND)
    with pytest.raises(UserError, match="`ctasep corridor` studies it"):
        read(tmp_path / name)


@pytest.mark.parametrize("read", [load_corridor, import_network, read_counts])
def test_a_scenario_given_to_another_reader_is_sent_to_its_command(read):
    with pytest.raises(UserError, match="`ctasep run` simulates it"):
        read(examples()["urban"])


def test_check_shows_a_corridor(command):
    checked = command("check", "one-way-wave", "--json").json
    assert [each["offset_s"] for each in checked["signals"]] == [0, 68, 43, 22, 87]
    assert "Approaches, westbound" in command("check", "one-way-wave").out


def test_every_key_is_described():
    page = (ROOT / "docs/corridor-files.md").read_text("utf-8")
    own = (re.sub(r"^corridor\.(usual|signals\.#(\.\w+ward)?)\.", "", k) for k in CORRIDOR_ENTRIES)
    names = {key if key.startswith("corridor.") else key.partition(".")[0] for key in own}
    assert [name for name in names if f"`{name}`" not in page] == []
