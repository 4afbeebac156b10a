import json
import math

import pytest

from core import Work
from ctasep_gui.reports.json.results import of_assessment
from ctasep_gui.reports.json.values import json_text
from scenarios import Verdict, assess, examples, load_scenario
from scenarios.studies.approach import verdict
from scenarios.studies.capacity.hcm import hcm_figures
from tests.samples import agrees, paper
from units import quantity


def calibrated(**changes):
    usual = {"road.length": "600 m", "road.speed_limit": "50 km/h", "road.saturation_flow": 1800}
    return paper(**usual | {"signal.cycle": "60 s", "signal.green": "30 s"}).changed(changes)


def test_the_paper_example_gains_but_rounding_can_turn_the_sign():
    found = assess(paper())
    robust = found.robust_gain
    assert found.without_vsl.throughput.estimate.value == pytest.approx(1440)
    # The flows of the reference values for greens of 23, 24 and 25 steps.
    assert agrees(found.with_vsl.throughput.estimate, 7200 * 0.211583, 7200 * 0.00003)
    assert agrees(found.gain_percent, 100 * (0.211583 / 0.2 - 1), 0.015)
    assert agrees(robust.percent, 100 * ((0.205827 + 0.211583 + 0.223591) / 0.625 - 1), 0.007)
    assert agrees(robust.worst, 100 * (0.223591 / 0.225 - 1), 0.008)
    assert agrees(robust.best, found.gain_percent.value, found.gain_percent.standard_error)
    assert verdict.headline(found) == (
        "If all obey, a VSL of 12 km/h over the last 180 m adds about 2.6 % throughput "
        f"(0 to +{found.vehicles.change.capacity.estimate.value:.1f} %): 1,440 → 1,477 veh/h."
    )
    assert found.extra_green.m_as("s") == pytest.approx(12 * robust.percent.value / 100)


@pytest.mark.parametrize(("demand", "lanes"), [(100, 1), (700, 1), (1400, 2), (1500, 2)])
def test_a_demand_under_capacity_comes_out_as_the_throughput(demand, lanes):
    found = assess(calibrated(**{"traffic.demand": demand, "road.lanes": lanes}), precision=0.1)
    for outcome in found.without_vsl, found.with_vsl:
        assert agrees(outcome.throughput.estimate, demand)
        assert outcome.unserved.estimate.value == 0
        assert not outcome.overflows
    assert found.verdict is Verdict.UNDER_CAPACITY
    served = found.vehicles.without_control.throughput.estimate
    if found.vehicles.v_c <= 0.8:
        assert agrees(served, demand)
    else:  # the queue grows from that of the warm-up, by under a vehicle a lane in the quarter hour
        assert demand - 4 * lanes < served.value < demand
    assert "delay" in verdict.headline(found)
    assert "throughput cannot rise" in verdict.explanation(found)


@pytest.mark.parametrize(("demand", "is_served"), [(900, True), (1100, False)])
@pytest.mark.usefixtures("rough_vehicle_figures")
def test_a_demand_served_only_by_the_fast_standard_lattice_is_doubted(demand, is_served):
    found = assess(paper(signal__cycle=45, signal__green=25, traffic__demand=demand), precision=1)
    assert (found.verdict is Verdict.UNDER_CAPACITY, not found.peaks) == (is_served, is_served)
    assert found.capacity.before == pytest.approx(1900 / 1.02 * 25 / 45, rel=0.01)


def test_over_capacity_the_rest_is_unserved_and_delay_is_a_lower_bound():
    found = assess(paper(traffic__demand=2000))
    assert found.without_vsl.unserved.estimate.value == pytest.approx(560)
    assert found.without_vsl.overflows
    assert found.delay_change is None


def test_travel_time_is_the_free_time_at_the_limit_plus_delay():
    found = assess(paper(road__speed_limit="90 km/h")).with_vsl
    assert found.travel_time.estimate.value == pytest.approx(60 + found.delay.estimate.value)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"vsl.speed": "2 km/h"}, Verdict.LOSS),
        ({"vsl.speed": "23 km/h"}, Verdict.NO_CLEAR_EFFECT),
        ({"traffic.restart_probability": 0.8}, Verdict.LOSS),
        ({"traffic.demand": 1580, "signal.green": "12.5 s", "vsl.speed": "2 km/h"}, Verdict.LOSS),
    ],
)
@pytest.mark.usefixtures("rough_vehicle_figures")
def test_verdicts(changes, expected):
    assert assess(paper(**changes)).verdict is expected


def test_a_gain_under_a_quarter_percent_is_no_clear_effect_however_sure():
    found = assess(paper(vsl__speed="23 km/h"))
    assert 0 < found.robust_gain.percent.low < found.robust_gain.percent.high < 0.25
    assert "has no clear effect" in verdict.headline(found)


def test_a_walking_pace_is_too_low_to_post():
    found = assess(paper(vsl__speed="6 km/h"))
    assert verdict.headline(found).endswith("veh/h, but it is too slow to post.")
    assert "Signs start at 10 km/h" in verdict.explanation(found)


@pytest.mark.usefixtures("rough_vehicle_figures")
def test_a_demand_far_over_capacity_is_doubted():
    assert "Is it right?" in verdict.warnings(assess(paper(traffic__demand=3000)))[0]


@pytest.mark.parametrize(
    "changes",
    [
        {"signal.green": "20 s"},
        {"signal.green": "19.5 s"},
        {"signal.green": "0.5 s"},
        {"vsl.length": "1500 m"},
        {"vsl.length": "0 m"},
        {"vsl.speed": "0 km/h"},
        {"traffic.demand": "0 veh/h"},
        {"traffic.demand": "0.01 veh/h"},
        {"road.length": "15 m", "vsl.length": "15 m"},
        {"road.length": "15 km"},
        {"signal.cycle": "10 min"},
    ],
    ids=str,
)
@pytest.mark.usefixtures("rough_studies")
def test_a_valid_extreme_gives_a_sensible_answer(changes):
    found = assess(paper(**changes), precision=math.inf)
    result = json.loads(json_text(of_assessment(found)))  # refuses NaN and infinity
    assert 0 <= result["with_vsl"]["throughput_veh_h"] <= 3600.001
    assert "nan" not in result["verdict_text"].lower().split()


def test_no_traffic_has_no_gain_figure():
    found = assess(paper(traffic__demand=0))
    assert (found.gain_percent, found.robust_gain) == (None, None)
    assert verdict.headline(found).startswith("There is no traffic")


def test_the_interval_narrows_and_threads_change_nothing():
    rough = []
    found = assess(paper(), on_update=rough.append, work=Work(threads=1))
    assert rough[0].gain_percent.half_width > 2 * found.gain_percent.half_width
    assert found == assess(paper(), work=Work(threads=4))


@pytest.mark.usefixtures("rough_vehicle_figures")
def test_the_examples_teach_what_their_notes_say():
    assert {name: assess(load_scenario(name), precision=0.1).verdict for name in examples()} == {
        "busy-signal": Verdict.NO_CLEAR_EFFECT,  # which is said of a VSL there
        "main-street": Verdict.UNDER_CAPACITY,
        "paper": Verdict.GAIN,
        "rural-highway": Verdict.UNDER_CAPACITY,
        "town-street": Verdict.UNDER_CAPACITY,
        "under-capacity": Verdict.UNDER_CAPACITY,
        "urban": Verdict.NO_CLEAR_EFFECT,
        "us-arterial": Verdict.NO_CLEAR_EFFECT,
        "tunnel-gate": Verdict.GAIN,
        "work-zone": Verdict.NO_CLEAR_EFFECT,
    }


def manual(cycle, green, saturation_flow, demand):
    flows = quantity(saturation_flow, "veh/h"), demand and quantity(demand, "veh/h")
    return hcm_figures(quantity(cycle, "s"), quantity(green, "s"), *flows)


def test_the_textbook_signal():
    delay = manual(60, 20, 2520, 588).delay
    figures = delay.v_c, delay.uniform.magnitude, delay.incremental.magnitude
    assert figures == pytest.approx((0.7, 17.39, 4.83), abs=0.005)
    assert delay.level_of_service == "C"


def test_a_published_synchro_sheet():
    found = manual(80, 48, 2 * 1255, 392)
    assert found.capacity.magnitude == pytest.approx(1506)
    assert (round(found.delay.v_c, 2), round(found.delay.uniform.magnitude, 1)) == (0.26, 7.6)


def test_over_capacity_is_level_f_whatever_the_delay_and_saturated_has_no_level():
    delay = manual(20, 18, 4000, 3610).delay
    assert delay.total.magnitude < 35
    assert delay.level_of_service == "F"
    assert manual(60, 30, 1800, None).delay is None


@pytest.mark.parametrize(("cycle", "green"), [(60, 30), (90, 40), (45, 25)])
@pytest.mark.parametrize("x", [0.3, 0.7])
@pytest.mark.usefixtures("rough_vehicle_figures")
def test_a_calibrated_lattice_agrees_with_the_manual(cycle, green, x):
    demand = x * 1800 * green / cycle
    timing = {"signal.cycle": cycle, "signal.green": green, "traffic.demand": demand}
    found = assess(calibrated(**timing), precision=0.2)
    simulated, hcm = found.without_vsl, found.hcm
    assert abs(simulated.capacity.estimate.value - hcm.capacity.magnitude) <= 3600 / cycle
    assert simulated.delay.estimate.value == pytest.approx(hcm.delay.uniform.magnitude, rel=0.11)
