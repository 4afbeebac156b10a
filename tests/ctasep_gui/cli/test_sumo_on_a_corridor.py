"""`ctasep sumo` with a corridor file."""

import json

import pytest

from ctasep_gui.cli import sumo_commands
from scenarios import save_corridor, study_corridor
from scenarios.definition.corridor import Direction
from scenarios.studies.corridor.sumo_check import sumo_cases
from scenarios.sumo.program import find_sumo
from scenarios.sumo.street import controls_of
from tests.corridors import three_signals
from tests.samples import require

SIGN = {"2.backward.advice.kind": "sign", "2.backward.advice.distance": "220 m"}


def badly_timed(changes=None):
    """The busy forward direction meets every red."""
    quiet = {f"{number}.backward.demand": 120 for number in (1, 2, 3)}
    return three_signals(quiet | (changes or {})).with_offsets([0, 50, 40])


def test_sumo_runs_todays_plan_and_each_step_of_the_advice(command, tmp_path):
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    save_corridor(badly_timed(SIGN), "street.yaml")
    flags = "--offsets-only", "--minutes", "4", "--driver", "krauss", "--json"
    found = json.loads(command("sumo", "street.yaml", *flags, "--report", "r.json").out)["sumo"]
    assert json.loads((tmp_path / "r.json").read_text("utf-8"))["sumo"] == found
    (driver,) = found["drivers"]
    assert driver["retimed"]["change"]["delay_percent"]["high"] < -20
    by_controls = driver["with_controls"]["stops"] - driver["retimed"]["stops"]
    assert driver["with_controls"]["change"]["stops"]["value"] == pytest.approx(by_controls)
    assert found["agreement"]["retimed"]["delay"] != "differs"
    assert found["agreement_text"].startswith("For the new offsets, SUMO")


def test_sumo_gets_a_control_at_the_compliance_that_it_was_priced_at():
    cases = sumo_cases(study_corridor(badly_timed(SIGN), offsets_only=True))
    assert not controls_of(cases["now"])
    assert not controls_of(cases["retimed"])
    sign = controls_of(cases["with_controls"])[Direction.BACKWARD, 1]
    assert (sign.distance, sign.compliance, sign.timetable[-1].end) == (220, 0.3, 60)


def test_without_sumo_the_project_is_still_written(command, monkeypatch, tmp_path):
    monkeypatch.setattr(sumo_commands, "find_sumo", lambda: None)
    save_corridor(badly_timed(), "street.yaml")
    ran = command("sumo", "street.yaml", "--offsets-only", "--minutes", "2", "--out", "project")
    assert (tmp_path / "project/krauss-retimed.sumocfg").exists()
    assert "SUMO_HOME" in ran.err
    assert "New offsets cut" in ran.out
