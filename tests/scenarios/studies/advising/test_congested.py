"""On a congested signal, the gain, the queue, the money and the alternatives tell one story."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from core import Work
from ctasep_gui.reports.contents import improvement_report
from ctasep_gui.reports.contents.comparison import comparison_report
from ctasep_gui.reports.document import Bullets, Callout, PageBreak, Table
from ctasep_gui.reports.json.advice import of_recommendation
from ctasep_gui.reports.json.results import of_assessment
from scenarios import Scenario, ScenarioError, advise, assess, load_scenario
from scenarios.studies.advising import advice_warnings, words
from scenarios.studies.advising.alternatives import Pinned, Role, alternatives
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.options import entered_option
from scenarios.studies.advising.worth import Confidence, Objection, Worth
from scenarios.studies.approach import verdict
from scenarios.studies.approach.day import day_of
from scenarios.studies.approach.gain import GainRange
from scenarios.studies.approach.peaks import PeakStudy
from scenarios.studies.capacity.optimum import best_postable_vsl
from scenarios.to_models.controls import ControlKind
from tests.rough_studies import make_studies_rough
from units import UnitSystem, quantity

METRIC = UnitSystem.METRIC


def street(length, limit, flow, cycle, green, demand, **more):
    entries = {"road.length": length, "road.speed_limit": limit, "road.saturation_flow": flow}
    entries |= {"signal.cycle": cycle, "signal.green": green, "traffic.demand": demand}
    return Scenario.from_entries(entries | {k.replace("__", "."): v for k, v in more.items()})


CRAWL = {"vsl__speed": "10 km/h", "vsl__length": "150 m", "traffic__compliance": "90 %"}
TUNNEL = street("1000 m", "60 km/h", 1800, 20, 12, 1300, traffic__heavy_vehicles="8 %", **CRAWL)
METER = street("300 m", "60 km/h", 1800, 6, 2, 750, **CRAWL)
HARBOUR = street("600 m", "60 km/h", 1850, 50, 24, 2000, road__lanes=2, signal__yellow=3).changed(
    {"vsl.speed": "4 km/h", "vsl.length": "277.5 m", "traffic.heavy_vehicles": "6 %"}
)


@pytest.fixture(autouse=True, scope="module")
def rough():
    with pytest.MonkeyPatch.context() as patch:
        make_studies_rough(patch)
        yield


@cache
def studied(name):
    scenario = {"tunnel": TUNNEL, "harbour": HARBOUR}[name]
    return Findings(assess(scenario), recommendation=advise(scenario))


def test_the_range_runs_from_zero_to_the_vehicle_models_gain():
    assessment = studied("tunnel").assessment
    result = of_assessment(assessment)
    driven = result["vehicles"]["change"]["capacity_percent"]["value"]
    likely = result["robust_gain_percent"]["value"]
    assert likely == pytest.approx(2.5, abs=0.1)
    assert result["gain_range_percent"] == {"low": 0, "likely": likely, "high": driven}
    assert f"2.5 % throughput (0 to +{driven:.1f} %): 1,080 → 1,107" in result["verdict_text"]
    assert sum("braked hard" in warning for warning in result["warnings"]) == 1


def test_the_money_is_the_headlines_gain_through_the_queue():
    findings = studied("tunnel")
    option, (peak,) = findings.recommendation.entered, findings.assessment.peaks
    assert option.gain == findings.assessment.gain_range
    saved = peak.without_control.queue_delay - peak.with_control.queue_delay
    time = 0.92 * 32.07 + 0.08 * 32
    assert option.year.hours.value == pytest.approx(300 * saved, rel=0.01)
    assert 1 < (option.worth.likely + option.cost) / (300 * saved * time) < 1.05, "and some fuel"
    assert option.confidence is Confidence.TRIAL
    assert option.worth.low == pytest.approx(-option.cost, rel=0.1)


def test_optimize_and_advise_agree_on_the_best_vsl():
    options = studied("tunnel").recommendation.options
    found = next(x for x in options if x.kind is ControlKind.VSL and not x.is_entered).setting
    best = best_postable_vsl(TUNNEL, 1, Work())
    assert (found.speed, found.distance, found.peak_only) == (best.speed, best.length, True)


def test_page_one_has_one_recommendation_and_three_cautions_at_most():
    findings = studied("tunnel")
    blocks = list(improvement_report(findings, METRIC).document.blocks)
    first_page = blocks[: blocks.index(PageBreak())]
    (callout,) = (block for block in blocks if isinstance(block, Callout))
    assert callout.headline.startswith("Recommended: ")
    assert "nothing" not in repr(first_page).lower()
    (table,) = (block for block in first_page if isinstance(block, Table))
    (recommended,) = (row for row in table.rows if str(row[-1]).startswith("Recommended"))
    assert findings.recommendation.prices.text(1000 * recommended[-3].value) in callout.headline
    warnings = [item for block in blocks if isinstance(block, Bullets) for item in block.items]
    assert len(first_page[-1].items) == 3
    assert len(warnings) == len(set(warnings))


def test_an_overload_is_carried_into_the_next_hour():
    """Three hours at 224 veh/h over capacity, with nobody diverted."""
    changes = {"traffic.peak_duration": "3 h", "traffic.longest_wait": "1 h"}
    day = day_of(HARBOUR.changed(changes), quantity(1850, "veh/h"))
    (peak,) = PeakStudy(day, {0: GainRange.exact(0)}).peaks
    assert peak.without_control.longest_queue == pytest.approx(3 * 224, rel=0.03)
    assert peak.without_control.clears_at > 20 * 60 + 30


def test_a_timed_sign_saves_nothing_under_the_queue_and_is_not_firm():
    advised = studied("harbour").recommendation
    sign = next(option for option in advised.options if option.kind is ControlKind.SIGN)
    assert sign.hourly[17].money.value <= 0 < sign.hourly[11].money.value
    assert sign.confidence is not Confidence.FIRM
    assert sign.worth.low <= sign.net_benefit.low


def test_a_vsl_that_cannot_be_posted_is_no_gain_to_recommend():
    findings = studied("harbour")
    assert findings.recommendation.entered.objection is Objection.NOT_POSTABLE
    rows = [row for row in findings.alternatives(METRIC) if row.role is Role.ENTERED]
    assert [(row.compliance, row.finding) for row in rows] == [
        (1, "Too slow to post"),
        (0.3, "Too slow to post"),
    ]
    assert rows[0].throughput == findings.assessment.throughput.after.value > rows[1].throughput


def test_a_range_without_width_is_left_out():
    prices = studied("harbour").recommendation.prices
    assert "(" not in words.worth_text(Worth(-281e3, -280e3, -279e3), prices)


def test_a_pin_is_set_against_the_base_and_named_by_what_differs():
    longer = HARBOUR.changed({"signal.green": "26 s", "vsl.speed": None, "vsl.length": None})
    old_pin = longer.changed({"name": f"{HARBOUR.name} (2)"})
    findings = replace(studied("harbour"), pins=(Pinned.of(old_pin, Work()),))
    base, *others = findings.alternatives(METRIC)
    (pin,) = (row for row in others if row.role is Role.PINNED)
    assert pin.name == "Green 26 s"
    assert (base.throughput, pin.throughput) == pytest.approx((1776, 1776 + 148))
    assert pin.gain.likely == pytest.approx(100 * 2 / 24)
    assert pin.queue_delay < base.queue_delay / 2
    assert pin.worth.likely > 0
    report = comparison_report(findings, METRIC)
    (warnings,) = (block.items for block in report.document.blocks if isinstance(block, Bullets))
    assert sum("assumed to last" in warning for warning in warnings) == 1


def test_the_green_that_would_do_as_much_leaves_the_same_queue():
    advised = studied("tunnel").recommendation
    rows = alternatives(advised, METRIC)
    (best,), green = [row for row in rows if row.is_recommended], rows[-1]
    assert green.role is Role.GREEN
    assert 1800 * (12 + advised.equivalent_green) / 20 == pytest.approx(
        1080 * (1 + best.option.gain.likely / 100)
    )
    assert (green.throughput, green.queue_delay) == (best.throughput, best.queue_delay)
    assert [row["name"] for row in of_recommendation(advised)["alternatives"]] == [
        row.name for row in rows
    ]


def test_no_gain_is_claimed_at_a_meter():
    result = of_assessment(assess(METER, precision=0.2))
    assert result["verdict"] == "no_clear_effect"
    assert "a meter's rate is set by its cycle" in result["verdict_text"]
    assert result["robust_gain_percent"]["value"] < -1, "the JSON keeps its numbers"
    assert result["throughput_veh_h"]["change_percent"] == 0
    assert result["peaks"][0]["with_control"] == result["peaks"][0]["without_control"]


def test_all_red_that_is_driven_as_green_is_warned_of_at_the_lost_time():
    timings = {"signal__yellow": 3, "signal__all_red": 27, "signal__lost_time": 4}
    scenario = street("600 m", "50 km/h", 1600, 150, 45, 520, **timings)
    advised = replace(studied("harbour").recommendation, scenario=scenario)
    for warnings in (
        verdict.warnings(assess(scenario, precision=1)),
        advice_warnings.warnings(advised),
    ):
        (warning,) = (each for each in warnings if each.key == "signal.lost_time")
        assert warning.startswith("Nobody crosses on all-red")


@pytest.mark.parametrize("behind_queue", [True, False])
def test_a_count_over_capacity_is_doubted_unless_it_was_taken_behind_the_queue(behind_queue):
    counted = load_scenario("tunnel-gate").changed({"day.behind_queue": behind_queue})
    warnings = verdict.warnings(assess(counted, precision=1))
    assert any("capacity is probably too low" in each for each in warnings) != behind_queue


def test_a_queue_that_never_clears_is_said_not_to():
    assessment = assess(TUNNEL.changed({"day.demand": '{"00:00": 1300}'}), precision=1)
    assert "never clears" in verdict.explanation(assessment)
    assert of_assessment(assessment)["peaks"][0]["with_control"]["clears_at"] is None


def test_each_timing_plan_has_its_own_gain():
    plans = '{"00:00": usual, "12:00": {cycle: 90 s, green: 54 s}}'
    demand = '{"00:00": 200, "07:00": 1300, "08:00": 200, "17:00": 1300, "18:00": 200}'
    morning, evening = assess(TUNNEL.changed({"day.plans": plans, "day.demand": demand})).peaks
    assert morning.with_control.queue_delay < 0.95 * morning.without_control.queue_delay
    assert evening.with_control.queue_delay == pytest.approx(
        evening.without_control.queue_delay, rel=0.01
    )


@pytest.mark.parametrize(
    ("key", "text"),
    [("peak_duration", "0 h"), ("peak_duration", "30 h"), ("longest_wait", "-5 min")],
)
def test_a_duration_that_makes_no_sense_is_refused_by_name(key, text):
    with pytest.raises(ScenarioError, match=f"traffic.{key}"):
        TUNNEL.changed({f"traffic.{key}": text})


def worth_at(scenario, v_c, capacity):
    return entered_option(
        scenario.changed({"traffic.demand": v_c * capacity}), 1, Work()
    ).net_benefit


def test_a_vsls_worth_has_no_jump_as_the_demand_passes_capacity():
    """Where the method changes, it moves by no more than chance and 2 % of its span."""
    span = worth_at(TUNNEL, 1.3, 1080).value - worth_at(TUNNEL, 0.7, 1080).value
    assert span > 100_000
    for v_c in 0.9, 1.0:
        below, above = (worth_at(TUNNEL, v_c + side, 1080) for side in (-0.001, 0.001))
        assert abs(above.value - below.value) < 0.02 * span + below.half_width + above.half_width


def test_the_queues_saving_grows_without_a_jump():
    def saved(v_c):
        day = day_of(TUNNEL.changed({"traffic.demand": 1080 * v_c}), quantity(1800, "veh/h"))
        return PeakStudy(day, {0: GainRange.exact(2.5)}).daily_hours_saved.value

    hours = [saved(percent / 100) for percent in range(70, 131)]
    assert hours[0] == 0
    assert max(abs(after - before) for before, after in pairwise(hours)) < 0.12 * max(hours)


def test_the_seed_changes_no_recommendation_that_is_not_called_too_close():
    first, second = studied("harbour").recommendation, advise(HARBOUR, seed=2)
    is_same = first.recommended.kind is second.recommended.kind
    assert is_same or (first.is_too_close and second.is_too_close)
    best = first.recommended
    thin = replace(best, cost=best.year.money.value / 1.5 - best.year.money.half_width / 10)
    assert words.TOO_CLOSE in words.explanation(replace(first, options=(thin,)))


def test_the_example_gates_vsl_is_worth_a_trial():
    """It has no room for a pre-signal, which would do better."""
    advised = advise(load_scenario("tunnel-gate"))
    best = advised.recommended
    assert (best.kind, best.confidence) == (ControlKind.VSL, Confidence.TRIAL)
    assert best.peak.peaks[0].starts_at == 7 * 60
    assert ControlKind.PRESIGNAL not in {option.kind for option in advised.options}
