import codecs
import json
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios import Scenario, ScenarioError, UserError, convert, examples, load_scenario
from scenarios.files.schema import schema_text
from scenarios.files.yaml_reading import parse_scenario
from tests.samples import paper

PAPER = examples()["paper"].read_text(encoding="utf-8")
FORMAT_1 = Path(__file__).with_name("format_1.yaml")


def opened(tmp_path, data):
    (tmp_path / "street.yaml").write_bytes(data)
    return load_scenario(tmp_path / "street.yaml")


def test_a_format_1_file_opens_whole():
    assert load_scenario(FORMAT_1).entries() == {
        "name": "Every key",
        "notes": "Two lines,\nand a colon: here.",
        "road.length": "0.5 mi",
        "road.speed_limit": "35 mph",
        "road.lanes": "2",
        "road.saturation_flow": "1850 veh/h",
        "signal.cycle": "75 s",
        "signal.green": "36 s",
        "signal.yellow": "4 s",
        "signal.all_red": "1.5 s",
        "signal.lost_time": "4.5 s",
        "traffic.demand": "1400 veh/h",
        "traffic.compliance": "85 %",
        "traffic.restart_probability": "0.15",
        "vsl.speed": "10 mph",
        "vsl.length": "900 ft",
        "lattice.cell": "7 m",
        "lattice.step": "0.6 s",
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("name", examples())
def test_an_example_resaved_on_windows_is_the_same(tmp_path, name, encoding):
    text = f"# Für die Straße\n{examples()[name].read_text(encoding='utf-8')}"
    resaved = opened(tmp_path, text.replace("\n", "\r\n").encode(encoding))
    assert resaved == load_scenario(name)
    assert convert(resaved).parameters == convert(load_scenario(name)).parameters


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Königstraße – Süd", "cp1252"),
        ("Château", "cp1252"),
        ("Václavské náměstí", "cp1250"),
        ("Atatürk Bulvarı", "cp1254"),
        ("Улица Ленина, северная часть", "cp1251"),
        ("Λεωφόρος Αθηνών", "cp1253"),
        ("شارع الملك فهد", "cp1256"),
        ("ถนนสุขุมวิท", "cp874"),
        ("人民路北进口", "gb18030"),
        ("学院路西", "gb18030"),
        ("강남대로 북측", "cp949"),
        ("渋谷駅前交差点", "cp932"),
    ],
)
@pytest.mark.parametrize("own_page", ["UTF-8", "cp1252"])
def test_a_code_page_is_read_and_named(tmp_path, monkeypatch, name, page, own_page):
    monkeypatch.setattr("locale.getencoding", lambda: own_page)
    scenario = opened(tmp_path, PAPER.replace("Paper example", name).encode(page))
    assert scenario.name == name
    assert page in scenario.remarks[0]


def test_a_stray_byte_does_not_garble_a_utf_8_file(tmp_path):
    scenario = opened(tmp_path, PAPER.replace("Paper example", "Große Müh").encode() + b"# caf\xe9")
    assert scenario.name == "Große Müh"
    assert "UTF-8 with some bytes" in scenario.remarks[0]


@pytest.mark.parametrize(
    ("name", "page", "own_page"),
    [
        ("东大街", "cp936", "cp936"),
        ("Dvořákova", "cp1250", "cp1250"),
        ("Łódź", "cp1250", "cp1250"),
        ("Щорса", "cp1251", "cp1251"),
        ("Königstraße", "cp1252", "cp1251"),
        ("人民路北进口", "cp936", "cp1251"),
        ("Улица Ленина, северная часть", "cp1251", "cp1250"),
        ("Улица Ленина, северная часть", "cp1251", "cp936"),
    ],
)
def test_the_computers_own_code_page_wins_unless_another_is_clear(
    tmp_path, monkeypatch, name, page, own_page
):
    monkeypatch.setattr("locale.getencoding", lambda: own_page)
    assert opened(tmp_path, PAPER.replace("Paper example", name).encode(page)).name == name


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("speed_limit", "Speed Limit"),
        ("speed_limit", "speed-limit"),
        ("road:", "ROAD:"),
        ("\n  ", "\n\t"),
        ("\n  length", "\n\tlength"),
        ("\n  lanes", "\n\tlanes"),
        ("\n  lanes", "\n  \tlanes"),
        ("\n  cycle", "\n\t\tcycle"),
        ("cycle: 20 s", "cycle:\t20 s\t# short"),
        ("\n  ", "\n\xa0\xa0"),
        ("cycle: 20 s", "cycle:\xa020\xa0s"),
        ("cycle: 20 s", "cycle: 020"),
        ("cycle: 20 s", "cycle: 0:20"),
        ("format: 1\n", "---\nformat: '1'\n"),
        ("lattice: auto", "lattice:"),
        ("\n", "\r"),
    ],
)
def test_other_spellings_mean_the_same(tmp_path, old, new):
    assert old in PAPER
    assert opened(tmp_path, PAPER.replace(old, new).encode()) == paper()


@pytest.mark.parametrize("width", [1, 2, 3, 4, 8])
@pytest.mark.parametrize("key", ["length: 1500", "lanes", "green"])
def test_one_tab_among_spaces_of_any_width(width, key):
    text = PAPER.replace(f"\n  {key}", f"\n\t{key}").replace("\n  ", "\n" + " " * width)
    assert "\t" in text
    assert parse_scenario(text) == paper()


def test_tabs_do_not_get_the_blame_for_another_fault():
    with pytest.raises(ScenarioError, match="line 11: This is not valid YAML"):
        parse_scenario(PAPER.replace("\n  ", "\n\t").replace("12 s", "12: s"))


@pytest.mark.parametrize("name", ["no", "2026-03-01", "060", "1e3", "null", "1:30", "=1+1"])
def test_a_name_stays_text(name):
    assert parse_scenario(PAPER.replace("Paper example", name)).name == name


def test_all_errors_come_at_once_with_their_lines():
    text = PAPER.replace("lanes", "lane").replace("12 s", "95 s")
    text = text.replace("  restart", "  compliance: 120 %\n  restart")
    with pytest.raises(ScenarioError) as caught:
        parse_scenario(text + "name: Twice\n", "high-street.yaml")
    lines = str(caught.value).splitlines()
    assert lines[0].endswith("line 8: 'lane' is not a key in road. Did you mean road.lanes?")
    assert lines[1].startswith("high-street.yaml, line 11: signal.green is 95 s, longer than")
    assert lines[2].startswith("high-street.yaml, line 14: traffic.compliance is '120 %'")
    assert lines[3].endswith("line 20: name is given twice, here and on line 3. Remove one.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAPER.replace("format: 1", "format: 5\nnew_key: 1"), "^line 2: .*Upgrade ctasep.$"),
        ("", "not a scenario"),
        ("- 1\n- 2", "not a scenario"),
        ("road: [", "not valid YAML"),
        (f"{PAPER}---\n{PAPER}", "second document"),
        ("a: " + "[" * 5_000, "20 levels"),
        ("a: &a x\nb: [" + "*a," * 200 + "]", "100 aliases"),
        (PAPER.replace("Paper example", "!!python/name:os.system x"), "YAML tag"),
        (PAPER.replace("  cycle: 20 s\n", ""), "signal.cycle is missing"),
    ],
    ids=range(9),
)
def test_a_broken_file_is_refused_with_the_reason(text, message):
    with pytest.raises(ScenarioError, match=message):
        parse_scenario(text)


def test_a_huge_file_is_refused(tmp_path):
    with pytest.raises(UserError, match="larger than 1 MB"):
        opened(tmp_path, codecs.BOM_UTF8 + b"#" * 2**20)


@st.composite
def damaged_files(draw):
    text = FORMAT_1.read_text(encoding="utf-8")
    scraps = st.text(max_size=6) | st.text("[]{}:&*!|>'\"%#-?, \t\n\\0123.e", max_size=6)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(scraps) + text[at + draw(st.integers(0, 12)) :]
    return text


@settings(max_examples=400)
@given(st.text() | damaged_files())
def test_any_text_gives_a_scenario_or_a_scenario_error(text):
    try:
        scenario = parse_scenario(text)
    except ScenarioError as error:
        assert error.problems
    else:
        assert isinstance(scenario, Scenario)
        assert convert(scenario).parameters.sites >= 2


def test_the_shipped_schema_is_the_models():
    shipped = files("scenarios").joinpath("scenario.schema.json").read_text(encoding="utf-8")
    assert json.loads(shipped) == json.loads(schema_text()), "regenerate it with `ctasep schema`"


@pytest.mark.parametrize("path", [FORMAT_1, *examples().values()], ids=lambda path: path.stem)
def test_the_schema_takes_our_files_and_refuses_a_wrong_key(path):
    schema, tree = json.loads(schema_text()), yaml.safe_load(path.read_bytes())
    jsonschema.validate(tree, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tree | {"sginal": {}}, schema)
