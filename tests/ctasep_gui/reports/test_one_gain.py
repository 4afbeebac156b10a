"""The VSL study gives one pair and one gain, and its figures without control hold still."""

import re

import pytest

from ctasep_gui.reports.contents import improvement_report, verdict_callout
from ctasep_gui.reports.document import Bullets, PageBreak
from ctasep_gui.reports.json.results import of_assessment
from ctasep_gui.reports.tables.key_figures import key_figures
from ctasep_gui.reports.tables.throughput import result_tables
from scenarios import Scenario, assess
from scenarios.studies.advising.findings import Findings
from tests.samples import arterial
from units import UnitSystem

METRIC = UnitSystem.METRIC
SHORT_CYCLE = {
    "road.length": "1500 m",
    "road.speed_limit": "54 km/h",
    "road.saturation_flow": 1800,
    "signal.cycle": 20,
    "signal.green": 12,
    "signal.yellow": 3,
    "traffic.demand": "saturated",
    "vsl.speed": "12 km/h",
    "vsl.length": "180 m",
}


def assessed(changes=None, precision=0.1):
    scenario = Scenario.from_entries(SHORT_CYCLE | (changes or {}))
    return assess(scenario, precision=precision, hours=1)


@pytest.fixture(scope="module")
def saturated():
    return assessed(precision=0.03)


def test_the_headline_the_figures_the_table_and_the_json_have_one_pair(saturated):
    callout = verdict_callout(saturated, METRIC)
    likely = f"{saturated.gain_range.likely:.1f} %"
    assert saturated.gain_range.likely == pytest.approx(2.04, abs=0.04)
    high = f"+{saturated.gain_range.high:.1f} %"
    assert callout.headline == (
        f"If all obey, a VSL of 12 km/h over the last 180 m adds about {likely} throughput "
        f"(0 to {high}): 1,080 → 1,102 veh/h."
    )
    assert re.fullmatch(r"About 0\.2 s more green a cycle would do as much\.", callout.text)
    figures = [figure[:2] for figure in key_figures(saturated, METRIC).values()]
    assert figures[:2] == [
        ("Throughput (veh/h)", "1,080 → 1,102"),
        (f"Gain (0 to {high})", f"+{likely}"),
    ]
    (_, before, after, *_), *others = result_tables(saturated, METRIC)[0].rows
    assert (before.brief, after.brief, others) == ("1,080", "1,102", [])
    result = of_assessment(saturated)
    gain = result["robust_gain_percent"]["value"]
    assert result["gained_veh_h"]["value"] == pytest.approx(10.8 * gain)
    assert result["throughput_veh_h"]["with_control"] == pytest.approx(1080 + 10.8 * gain)


def test_the_other_gains_stand_only_among_the_cross_checks(saturated):
    answer, checks = result_tables(saturated, METRIC)
    gains = {name: cell.value for name, cell in checks.rows}
    assert gains["Lattice, at exactly the entered green"] == pytest.approx(5.2, abs=0.1)
    driven = saturated.vehicles.change.capacity.estimate.value
    assert gains["Vehicle model, whose drivers brake and accelerate"] == driven
    callout = verdict_callout(saturated, METRIC)
    assert re.findall(r"[\d.]+ %", callout.headline + callout.text + answer.note) == [
        f"{saturated.gain_range.likely:.1f} %",
        f"{driven:.1f} %",
    ]


@pytest.mark.parametrize(
    ("changes", "before", "after"),
    [
        ({"signal.green": 12.5, "road.lanes": 2}, 2250, None),
        ({"traffic.demand": 1300}, 1080, 1102),
        ({"traffic.demand": 1090}, 1080, 1090),
        ({"traffic.demand": 1200, "signal.green": 12.5}, 1125, None),
        ({"vsl.speed": "2 km/h"}, 1080, None),
    ],
    ids=str,
)
def test_the_pair_starts_from_the_textbook_capacity_and_makes_the_percentage(
    changes, before, after
):
    headline = verdict_callout(assessed(changes), METRIC).headline.replace(",", "")
    verb, *figures = re.search(
        r"(\w+) about (\S+) % throughput[^:]*: (\d+) → (\d+)", headline
    ).groups()
    percent, without, with_vsl = map(float, figures)
    assert without == before
    assert with_vsl == pytest.approx(after or with_vsl, abs=1)
    signed = percent if verb == "adds" else -percent
    assert 100 * (with_vsl / without - 1) == pytest.approx(signed, abs=0.1)


@pytest.mark.parametrize("demand", [700, 1300, "saturated"])
def test_the_lattices_figures_without_control_hold_still(demand):
    road = {"road.length": "450 m", "traffic.demand": demand, "traffic.restart_probability": 0.2}
    first = assessed(road, precision=0.3)
    second = assessed(road | {"vsl.speed": "25 km/h", "vsl.length": "400 m"}, precision=0.3)
    assert first.without_vsl == second.without_vsl
    assert first.throughput.before == second.throughput.before
    assert first.with_vsl != second.with_vsl


def test_counts_that_contradict_the_demand_are_on_page_one_and_in_the_json():
    scenario = arterial(traffic__demand=1150, day__demand='{"00:00": 5, "08:00": 26}')
    report = improvement_report(Findings(assess(scenario, precision=1, hours=1)), METRIC)
    blocks = list(report.document.blocks)
    caveats = blocks[blocks.index(PageBreak()) - 1]
    assert isinstance(caveats, Bullets)
    assert "busiest hour has 26 veh/h, but the demand is 1,150 veh/h" in caveats.items[0]
    assert caveats.items[0] in report.json["warnings"]


@pytest.mark.parametrize("saturation_flow", [1800, None])
def test_the_pair_and_the_v_c_are_of_one_capacity(saturation_flow):
    found = assessed({"traffic.demand": 1600, "road.saturation_flow": saturation_flow}, 1)
    assert key_figures(found, METRIC)["v_c"].text == f"{1600 / found.throughput.before:.2f}"
