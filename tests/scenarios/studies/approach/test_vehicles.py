"""The vehicle model's part of an assessment, and the words for it."""

import pytest

from core import Work
from ctasep_gui.reports.json.results import of_assessment
from scenarios import assess, load_scenario
from scenarios.studies.approach import verdict
from scenarios.studies.approach.offset_curve import offset_curve
from scenarios.studies.approach.vehicle_paths import vehicle_paths
from scenarios.to_models.controls import ControlKind, ControlSetting
from tests.samples import agrees, arterial, paper


def assessed(scenario, **options):
    return assess(scenario, precision=1, **options)


def test_under_capacity_the_headline_is_of_stops_and_fuel_and_over_it_of_capacity():
    zone = {"vsl__speed": "20 mph", "vsl__length": "1000 ft"}
    under, over = assessed(arterial(**zone)), assessed(arterial(traffic__demand=2900, **zone))
    stops = round(-under.vehicles.change.stopped_share.estimate.value)
    assert f"20 mph over the last 1,000 ft saves {stops} stops per 100" in verdict.headline(under)
    assert "gal of fuel per 1,000 vehicles" in verdict.headline(under)
    assert ": 2,422 → " in verdict.headline(over)
    assert "stops" not in verdict.explanation(over), "they would rest on another gain"
    assert "The peak's queue reaches" in verdict.explanation(over)


def test_a_control_that_does_harm_is_said_to():
    wave = load_scenario("main-street").changed({"upstream.offset": 31})
    creeping = ControlSetting.of(arterial(vsl__speed="10 mph", vsl__length="600 ft"))
    words = verdict.headline(assessed(wave.changed(creeping.entries())))
    assert "adds" in words
    assert "s of delay" in words.partition("adds")[2]


def test_flows_are_of_all_lanes_and_the_rest_per_vehicle():
    one, three = (
        assessed(arterial(road__lanes=n, traffic__demand=600 * n)).vehicles for n in (1, 3)
    )
    assert agrees(three.without_control.throughput.estimate, 1800)
    assert three.without_control.capacity.estimate.value == pytest.approx(
        3 * 1850 * 48 / 110, rel=0.03
    )
    assert three.change.fuel.estimate.value == pytest.approx(
        one.change.fuel.estimate.value, rel=0.3
    )


def test_the_paper_example_leads_with_the_lattice_and_has_only_a_capacity():
    found = assessed(paper())
    vehicles = of_assessment(found)["vehicles"]
    assert "adds about 2.6 % throughput (0 to +" in verdict.headline(found)
    known = {name for name, value in vehicles["with_control"].items() if value is not None}
    assert known == {"capacity_veh_h", "intervals"}
    assert [name for name, value in vehicles["change"].items() if value] == ["capacity_percent"]
    assert (len(vehicles["headways_s"]), vehicles["timetable"]) == (10, None)


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"road__saturation_flow": 3539}, "road.saturation_flow"),
        ({"signal__green": 110, "signal__yellow": None, "signal__all_red": None}, "signal.green"),
        ({"road__speed_limit": "5 mph"}, "road.speed_limit"),
    ],
)
def test_what_cannot_be_calibrated_keeps_its_lattice_answer_and_says_why(change, key):
    found = assessed(arterial(**change))
    result = of_assessment(found)
    assert result["vehicles"] is None
    assert result["without_vsl"]["throughput_veh_h"] > 1000
    assert found.not_modelled.key == key
    assert found.not_modelled in result["warnings"]
    assert key.partition(".")[2].replace("_", " ") in result["verdict_text"]


def test_a_sign_has_a_timetable_in_the_scenario_s_own_speeds():
    found = assessed(arterial(advice__kind="sign", advice__distance="900 ft"))
    timetable = of_assessment(found)["vehicles"]["timetable"]
    assert (timetable[0]["from_s"], timetable[-1]["to_s"]) == (0, 110)
    shown = {round(each["speed_m_s"] / 0.44704, 6) for each in timetable if each["speed_m_s"]}
    assert {25} <= shown <= {25, 30, 35, 40}
    said = verdict.headline(found)
    assert said.startswith("If all obey, a timed sign 900 ft before the line saves")
    assert found.capacity_gain.value == 0, "the queue would cover the sign"


@pytest.mark.parametrize("change", [{"vsl__speed": "45 mph"}, {"vsl__length": "0 ft"}])
def test_a_vsl_that_repeats_the_limit_or_has_no_zone_changes_nothing(change):
    study = assessed(arterial(**change)).vehicles
    assert study.with_control == study.without_control


def test_rougher_answers_come_first_and_do_not_change_the_last():
    updates = []
    last = assessed(arterial(road__lanes=1, traffic__demand=700), on_update=updates.append)
    assert updates[0].vehicles.lane_hours < last.vehicles.lane_hours
    assert last.vehicles == assessed(arterial(road__lanes=1, traffic__demand=700)).vehicles


def test_stops_are_fewest_at_the_offset_of_the_travel_time():
    scenario = load_scenario("main-street")
    curve = offset_curve(scenario, 1, Work())
    stops = [each.stopped_share.value for each in curve.without_control]
    assert curve.offsets[stops.index(min(stops))] == pytest.approx(1800 / (40 * 5280 / 3600), abs=8)
    assert curve.entered in curve.offsets
    assert offset_curve(arterial(), 1, Work()) is None


def test_the_paths_are_of_the_same_traffic_and_differ_after_the_sign():
    paths = vehicle_paths(load_scenario("main-street"), 1, Work())
    before, after = paths.without_control, paths.with_control
    assert paths.setting.kind is ControlKind.SIGN
    assert (before.speeds == 0).sum() > 1.2 * (after.speeds == 0).sum()
