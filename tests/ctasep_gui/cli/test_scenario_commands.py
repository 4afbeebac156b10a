import json
import re

import pytest

from ctasep_gui.cli import sumo_commands
from scenarios import examples, save_scenario
from scenarios.studies.advising.findings import Findings
from tests.command_line import run_alone
from tests.samples import paper

pytestmark = pytest.mark.usefixtures("rough_vehicle_figures")

PROMISED = {
    "inputs": "name length_m speed_limit_m_s lanes saturation_flow_veh_h cycle_s effective_green_s "
    "demand_veh_h compliance vsl_speed_m_s vsl_length_m",
    "lattice": "cell_m step_s sites cycle_steps green_steps zone_sites alpha p s r",
    "without_vsl": "throughput_veh_h capacity_veh_h delay_s travel_time_s stopped_share queue_95_m "
    "unserved_veh_h",
    "gain_percent": "value low high",
    "robust_gain_percent": "value low high worst best",
    "hcm": "capacity_veh_h v_c uniform_delay_s delay_s los",
}


def test_run_gives_the_paper_example_under_the_promised_names(command, tmp_path):
    result = command("run", "paper", "--json").json
    for section, names in PROMISED.items():
        assert set(names.split()) <= set(result[section]), section
    assert set(result["with_vsl"]) == set(result["without_vsl"])
    assert {"verdict", "warnings", "seed", "version"} <= set(result)
    assert result["without_vsl"]["throughput_veh_h"] == 1440
    assert round(result["with_vsl"]["throughput_veh_h"]) == 1523
    assert round(result["gain_percent"]["value"], 1) == 5.8
    assert (result["inputs"]["demand_veh_h"], result["hcm"]["v_c"]) == (None, None)
    assert list(tmp_path.iterdir()) == []


def test_results_go_to_standard_output_and_warnings_to_standard_error(command):
    ran = command("run", "paper", "--units", "us")
    assert re.search(r"about 2.6 % throughput \(0 to \+7.\d %\): 1,440 → 1,477 veh/h", ran.out)
    assert re.search(r"Length \(ft\) +4,921", ran.out)
    assert "Warning" in ran.err
    assert "Warning" not in ran.out


def test_the_seed_decides_the_numbers_and_the_threads_do_not(command):
    one, two, other = (
        command("run", "paper", "--json", *options).json["gain_percent"]
        for options in (["--threads", 1], ["--threads", 2], ["--seed", 5])
    )
    assert one == two != other


def test_check_shows_the_conversion_of_an_example_even_beside_a_folder_of_its_name(
    command, tmp_path
):
    (tmp_path / "paper").mkdir()
    result = command("check", "paper", "--json").json
    assert list(result) == ["inputs", "lattice", "warnings"]
    assert result["lattice"]["sites"] == 200


def test_check_imports_neither_numba_nor_qt():
    ran = run_alone("check", "paper", python_options=["-X", "importtime"])
    assert ran.status == 0
    assert "pint" in ran.err
    assert not re.search(r"\| +(numba|PySide6|pyqtgraph)\b", ran.err)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.yaml"], "no such file"),
        (["run", "papr"], "The examples are busy-signal, main-street, paper"),
        (["run", "wrong.yaml"], "wrong.yaml, line 11: signal.green is 95 s"),
        (["wrong.yaml"], "wrong.yaml, line 11"),
        (["run", "paper", "--report", "out.docx"], "names no report format"),
        (["run", "paper", "--report", "absent/out.csv"], "no folder"),
        (["run", "paper", "--threads", "0"], "--threads"),
        (["optimize", "paper", "--min-speed", "10 m"], "--min-speed is '10 m', a length"),
        (["rnu", "paper"], "No such command"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(command, tmp_path, arguments, message):
    (tmp_path / "wrong.yaml").write_text(examples()["paper"].read_text().replace("12 s", "95 s"))
    ran = command(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_a_report_never_overwrites_its_own_scenario(command, tmp_path):
    text = json.dumps(paper().entries())
    (tmp_path / "street.json").write_text(text)
    ran = command("run", "street.json", "--report", tmp_path / "street.json")
    assert "would overwrite" in ran.err
    assert (tmp_path / "street.json").read_text() == text


def test_optimize_takes_typed_flags(command):
    save_scenario(paper(road__length="300 m"), "short.yaml")
    flags = "--min-speed", "12,5 kph", "--max-length", "0.1 km"
    result = command("optimize", "short.yaml", *flags, "--json").json
    assert result["best_postable"]["speed_m_s"] == pytest.approx(15 / 3.6)
    assert result["best_postable"]["length_m"] <= 100
    assert result["best"]["robust_gain_percent"]["low"] > 2.5


@pytest.mark.usefixtures("rough_studies")
def test_where_nothing_postable_gains_the_report_leads_with_that(command, tmp_path):
    everyday = paper(signal__cycle=45, signal__green=25, vsl__speed=None, vsl__length=None)
    save_scenario(everyday.changed({"road.length": "300 m"}), "street.yaml")
    ran = command("optimize", "street.yaml", "--report", "street.csv")
    assert "Nothing that can be posted (from 10 km/h) adds capacity here." in ran.out
    verdicts = re.findall(r"^Verdict.(.*)", (tmp_path / "street.csv").read_text("utf-8"), re.M)
    assert verdicts[1] == "No VSL that can be posted adds capacity here."
    command("optimize", "street.yaml", "--min-speed", "5 km/h", "--report", "street.csv")
    assert re.search(
        r"^Verdict.*VSL .* adds about", (tmp_path / "street.csv").read_text("utf-8"), re.M
    )


@pytest.mark.usefixtures("rough_studies")
def test_sensitivity_gives_the_break_even_points(command):
    save_scenario(paper(road__length="200 m"), "short.yaml")
    curves = command("sensitivity", "short.yaml", "--json").json["sensitivity"]
    assert curves["traffic.restart_probability"]["break_evens"][0]["gone"] == "above"


def test_without_sumo_the_project_is_still_written(command, tmp_path, monkeypatch):
    monkeypatch.setattr(sumo_commands, "find_sumo", lambda: None)
    ran = command("sumo", "paper", "--out", "project")
    assert (ran.status, len(list(tmp_path.glob("project/*.sumocfg")))) == (0, 4)
    assert "SUMO_HOME" in ran.err
    assert "exists already" in command("sumo", "paper", "--out", "project").err


def test_markup_and_control_codes_in_a_name_do_nothing(command):
    save_scenario(paper(name="[red]A\x1b[2J"), "odd.yaml")
    assert "[red]A [2J" in command("check", "odd.yaml").out


def test_an_ascii_console_and_a_path_with_spaces_and_accents(tmp_path):
    save_scenario(paper(name="东大街"), tmp_path / "Große Straße.yaml")
    ran = run_alone("check", tmp_path / "Große Straße.yaml", PYTHONIOENCODING="ascii")
    assert ran.status == 0
    assert "alpha = 1" in ran.out


@pytest.mark.usefixtures("rough_studies")
def test_the_report_of_advise_keeps_the_entered_control(command, tmp_path, monkeypatch):
    monkeypatch.setattr(Findings, "completed", lambda self, work: self)
    street = paper(road__length="120 m", vsl__length="60 m", traffic__demand=300)
    save_scenario(street, "street.yaml")
    command("advise", "street.yaml", "--report", "street.json")
    result = json.loads((tmp_path / "street.json").read_bytes())
    assert result["options"]
    setting = result["vehicles"]["setting"]
    assert (setting["speed_m_s"], setting["length_m"]) == pytest.approx((12 / 3.6, 60))
