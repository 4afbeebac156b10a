"""What programs written against releases 1.0, 1.1 and 1.2 may rely on.

The lists of 1.0 stand in this file, and the longer ones of the later releases in `released/`.
"""

import importlib
import json
import shutil
from pathlib import Path

import pytest
import yaml

from ctasep_gui.reports.formats.export import FORMATS
from ctasep_gui.reports.json.results import of_optimum
from scenarios import Recommendation, load_corridor, load_scenario, save_corridor, save_scenario
from scenarios.definition.corridor_entries import CORRIDOR_ENTRIES
from scenarios.definition.entries import ENTRIES
from scenarios.studies.advising.prices import Prices
from scenarios.sumo.program import find_sumo
from tests.command_line import ROOT
from tests.released.surface import (
    RELEASED_ENTRIES,
    attributes,
    broken_calls,
    class_held_by,
    json_names,
)
from tests.samples import require
from tests.towns import town_file

PUBLIC = {
    "core": "DEFAULT_SEED Cancelled Estimate Feedback Measures ParameterError Parameters StartRule "
    "Work simulate theory",
    "core.theory": "critical_density entry_probability_for free_flow gain_ceiling "
    "high_density_flow jam_flow low_density_flow metastable_flow optimal_slow_probability "
    "optimal_zone_sites phase_boundary tasep_flow uncontrolled_flow",
    "units": "Measured Quantity Scale UnitSystem quantity registry",
    "scenarios": "Approaches Assessment Conversion Curve Optimum Scenario ScenarioError Screening "
    "SecondOpinion SignRules UserError Verdict assess convert examples import_network "
    "load_scenario optimize save_scenario screen second_opinion sensitivity",
    "ctasep_gui": "__version__ main",
}


@pytest.mark.parametrize("path", PUBLIC)
def test_every_public_name_keeps_its_import_path(path):
    module = importlib.import_module(path)
    for name in PUBLIC[path].split():
        assert name in module.__all__
        assert getattr(module, name) is not None


STUDY = "--report --json --units --page --seed --threads"
FLAGS = {
    "window": "",
    "check": "--json --units",
    "run": STUDY,
    "optimize": f"--min-speed --speed-step --max-length {STUDY}",
    "optimise": f"--min-speed --speed-step --max-length {STUDY}",
    "sensitivity": STUDY,
    "sumo": f"--out --runs --minutes --overwrite {STUDY}",
    "import": "--out --additional --units --overwrite --json",
    "screen": f"--additional {STUDY}",
    "lattice": "--sites --cycle --green --alpha --p --s --s-closed --r --zone --cycles --detail "
    "--beta --v --rule --feedback-density --feedback-alpha --json --seed --threads",
    "paper": "--out --full --json --seed --threads",
    "examples": "--json",
    "schema": "",
}


@pytest.mark.parametrize("name", FLAGS)
def test_every_command_keeps_its_flags(name, command):
    ran = command(name, "--help")
    assert ran.status == 0
    assert set(FLAGS[name].split()) <= set(ran.out.split())


OUTCOME = (
    "throughput_veh_h capacity_veh_h delay_s travel_time_s stopped_share queue_mean_m queue_95_m "
    "unserved_veh_h intervals lower_bounds"
)
RUN = {
    "inputs": "name length_m speed_limit_m_s lanes saturation_flow_veh_h cycle_s "
    "effective_green_s demand_veh_h compliance vsl_speed_m_s vsl_length_m",
    "lattice": "cell_m step_s sites cycle_steps green_steps zone_sites alpha p s r",
    "without_vsl": OUTCOME,
    "with_vsl": OUTCOME,
    "gain_percent": "value low high",
    "gained_veh_h": "value low high",
    "robust_gain_percent": "value low high worst best",
    "hcm": "capacity_veh_h v_c uniform_delay_s delay_s los",
}
ALSO = (
    "stopped_share_change delay_change_s verdict verdict_text extra_green_s warnings cycles "
    "settled seed version"
)


def has(found, names):
    return all(name in found for name in names.split())


@pytest.mark.usefixtures("rough_studies")
def test_a_released_file_gives_json_under_the_released_names(command):
    file = ROOT / "tests/scenarios/files/format_1.yaml"
    screened = command("screen", file, "--json").json
    assert has(screened, "approaches skipped complete")
    for result in command("run", file, "--json").json, screened["approaches"][0]:
        assert [name for name, inner in RUN.items() if not has(result[name], inner)] == []
        assert has(result, ALSO)
    assert has(command("check", file, "--json").json, "inputs lattice warnings")
    network = ROOT / "tests/scenarios/importers/synchro/two_signals.csv"
    imported = command("import", network, "--out", "town", "--json").json
    assert has(imported, "skipped warnings")
    assert has(imported["imported"][0], "name file")
    lattice = command("lattice", "--detail", "--cycles", "100", "--json").json
    assert has(lattice, "flow flow_se density delay_steps intervals stopped_share bulk_density")
    assert has(lattice, "queue_mean_sites queue_95_sites")


EXAMPLE = """
import scenarios
from core import Parameters, simulate

scenario = scenarios.load_scenario("paper").changed({"road.length": "600 m"})
assessment = scenarios.assess(scenario)
print(assessment.verdict, assessment.with_vsl.throughput.value.to("veh/min"))
print(assessment.robust_gain.percent.low, assessment.robust_gain.percent.high)

optimum = scenarios.optimize(scenario)
print(optimum.recommendation())
scenarios.save_scenario(scenario.changed(optimum.best_postable.entries(scenario)), "best.yaml")

road = Parameters(sites=200, cycle_steps=20, green_steps=12, slow_probability=0.32, zone_sites=12)
print(simulate(road).flow)
"""


def test_the_documented_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(EXAMPLE, names := {})
    assert capsys.readouterr().out.startswith("gain 25.")
    assert load_scenario("best.yaml").vsl.speed.magnitude == 10
    assert "format: 1" in (tmp_path / "best.yaml").read_text()
    found = of_optimum(names["optimum"])
    assert has(found, "best theory speed_range_m_s length_range_m recommendation")
    assert has(found["best_postable"], "speed_m_s length_m robust_gain_percent")


RELEASES = [
    yaml.safe_load(path.read_text("utf-8"))
    for path in sorted(ROOT.glob("tests/released/release_*.yaml"))
]
INPUT_FILES = (
    "released/short_road.yaml",
    "scenarios/files/format_2.yaml",
    "scenarios/files/format_3.yaml",
    "scenarios/files/format_3_corridor.yaml",
    "scenarios/importers/synchro/two_signals.csv",
    "scenarios/importers/counts/turns.csv",
)


def released(section):
    """The pairs of a section, such as `flags`, of one release after the other."""
    return [pair for release in RELEASES for pair in release[section].items()]


def reached(path):
    """What a path such as `scenarios:Assessment.hcm.capacity` leads to: a class or a function."""
    module, _, names = path.partition(":")
    first, *others = names.split(".")
    found = getattr(importlib.import_module(module), first)
    for name in others:
        found = class_held_by(found, name) or getattr(found, name)
    return found


def missing_names(promised, printed):
    paths = (f"{at}.{name}".lstrip(".") for at, names in promised.items() for name in names.split())
    return sorted(set(paths) - json_names(printed))


@pytest.mark.parametrize(("path", "names"), released("modules"), ids=lambda x: x[:13])
def test_the_later_public_names_keep_their_import_paths(path, names):
    module = importlib.import_module(path)
    assert set(names.split()) <= set(module.__all__)
    assert [name for name in module.__all__ if not hasattr(module, name)] == []


def test_the_public_classes_and_their_results_keep_their_attributes():
    gone = [
        (path, set(names.split()) - attributes(reached(path)))
        for path, names in released("attributes")
    ]
    assert [(path, names) for path, names in gone if names] == []


def test_every_released_call_of_a_function_or_constructor_is_still_taken():
    broken = [(path, broken_calls(reached(path), call)) for path, call in released("arguments")]
    assert [(path, reasons) for path, reasons in broken if reasons] == []


def test_a_recommendation_still_takes_its_prices_as_tariff():
    scenario = load_scenario("paper")
    prices = Prices.of(scenario)
    assert Recommendation(scenario, tariff=prices, seed=1) == Recommendation(scenario, prices, 1)


@pytest.mark.parametrize(
    ("function", "is_broken"),
    [
        (lambda road, hours=1, lanes=1, *, seed=1, work=None: 0, False),
        (lambda road, lanes=1, hours=1, *, seed=1: 0, True),
        (lambda street, hours=1, *, seed=1: 0, True),
        (lambda road, hours, *, seed=1: 0, True),
        (lambda road, hours=1, *, seed=1, work: 0, True),
        (lambda road, hours=1: 0, True),
    ],
)
def test_a_moved_renamed_removed_or_newly_required_argument_is_noticed(function, is_broken):
    assert bool(broken_calls(function, "road, hours=, *, seed=")) == is_broken


@pytest.mark.parametrize(("name", "flags"), released("flags"), ids=lambda x: x[:13])
def test_every_command_keeps_its_later_flags(name, flags, command):
    ran = command(name, "--help")
    assert ran.status == 0
    assert set(flags.split()) <= set(ran.out.split())


@pytest.mark.parametrize("line", dict(released("commands")))
@pytest.mark.usefixtures("rough_studies")
def test_a_released_command_line_gives_its_json_names_and_writes_its_files(line, command, tmp_path):
    if line.startswith("sumo"):
        require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    for name in INPUT_FILES:
        shutil.copy(ROOT / "tests" / name, tmp_path)
    town_file(tmp_path)
    Path("broken.yaml").write_text("road: 1\n")
    printed = command(*line.split(), "--json").json
    for promised in (release["commands"].get(line, {}) for release in RELEASES):
        assert missing_names(promised.get("json", {}), printed) == []
        assert [name for name in promised.get("files", []) if not Path(name).is_file()] == []
        if "report" in promised:
            report = json.loads(Path("report.json").read_bytes())
            assert missing_names(promised["report"], report) == []


@pytest.mark.parametrize("release", RELEASES)
def test_the_released_keys_and_report_formats_remain(release):
    assert set(release["keys"].split()) <= set(ENTRIES)
    assert set(release.get("corridor_keys", "").split()) <= set(CORRIDOR_ENTRIES)
    assert set(release.get("report_endings", "").split()) <= set(FORMATS)


@pytest.mark.parametrize("name", RELEASED_ENTRIES)
def test_a_released_file_is_read_as_1_2_read_it_and_keeps_its_format(name, tmp_path):
    is_corridor = "corridor" in name
    load, save = (load_corridor, save_corridor) if is_corridor else (load_scenario, save_scenario)
    content = load(ROOT / "tests/scenarios/files" / name)
    assert content.entries() == RELEASED_ENTRIES[name]
    save(content, tmp_path / name)
    assert f"format: {name.removeprefix('format_')[0]}\n" in (tmp_path / name).read_text("utf-8")
