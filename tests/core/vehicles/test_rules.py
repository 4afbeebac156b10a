"""What must hold on any street, and the fast kernel against the plain one."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.vehicles import Approach, InVehicle, Vsl, arrays, drivers, fast_kernel, plain_kernel
from core.vehicles.arrays import NEVER
from core.vehicles.calibration import calibrate, calibrate_nearest
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import VEHICLES, Meter, PerVehicle, queue_95
from core.vehicles.street import StreetLink, VehicleStreet
from core.vehicles.timing import timed_control
from core.vehicles.traffic import draw_traffic
from core.vehicles.trial import Stream, Trial
from tests.core.vehicles.streets import (
    ARTERIAL,
    KM_H,
    URBAN,
    VEH_H,
    history_of,
    sign,
    trajectory_fuel,
    watched,
)

SIGNALS = [
    Approach(500, 50 * KM_H, 80, 38, None, 1800 * VEH_H),
    Approach(250, 40 * KM_H, 40, 12, None, 1600 * VEH_H, yellow=3, heavy_share=0.15),
    Approach(600, 80 * KM_H, 80, 45, None, 1900 * VEH_H, yellow=5, green_varies=8),
    Approach(120, 50 * KM_H, 80, 80, None, 1800 * VEH_H),
]
STEP = URBAN.step


@st.composite
def controlled_streets(draw, max_load=1.2, replicas=1):
    """Up to three signals, with lanes that begin and end, and a control before one of them."""
    links = []
    for count in range(draw(st.integers(1, 3))):
        approach = draw(st.sampled_from(SIGNALS if count else SIGNALS[:-1]))
        model, _ = calibrate_nearest(replace(approach, lanes=draw(st.integers(1, 3))))
        link = StreetLink(
            model.with_demand(draw(st.floats(0.2, max_load)) * min(model.capacity, 0.3))
        )
        through = min(draw(st.floats(0.5, 1)) * link.flow, links[-1].flow) if links else 0.0
        links.append(replace(link, green_start=draw(st.floats(0, 80)), through_flow=through))
    street = VehicleStreet(tuple(links))
    site = draw(
        st.sampled_from([n for n, each in enumerate(links) if each.model.approach.green < 80])
    )
    approach = links[site].model.approach
    distance, compliance = draw(st.floats(30, approach.length)), draw(st.sampled_from([1, 0.5]))
    slow = draw(st.floats(0.3, 0.8)) * approach.speed_limit
    kinds = Vsl(distance, slow, compliance), InVehicle(distance, slow, compliance)
    control = draw(st.sampled_from([*kinds, sign(approach, distance, compliance)]))
    random = np.random.default_rng(draw(st.integers(0, 9)))
    traffic = draw_traffic(street, random, replicas, distance)
    return traffic, {site: timed_control(street, site, control)}


@settings(max_examples=40)
@given(controlled_streets())
def test_nobody_overlaps_reverses_leaves_the_road_or_crosses_on_red(case):
    traffic, controls = case
    place, speed, lane, _ = history_of(traffic, controls, 500)
    order = np.argsort(lane * 1e4 - place.astype(float), axis=1)  # by lane, and from the front
    ahead, in_lane = (np.take_along_axis(each, order, 1) for each in (place, lane))
    gaps = ahead[:, :-1] - traffic.fleet["spacing"][order[:, :-1]] - ahead[:, 1:]
    assert np.all(gaps[in_lane[:, :-1] == in_lane[:, 1:]] > -0.01)
    assert np.nanmin(speed) >= 0
    assert np.nanmax(np.abs(np.diff(lane, axis=0))) <= 1
    for link, own, changes in zip(
        traffic.links, traffic.street.links, traffic.changes[0], strict=True
    ):
        assert not np.any(
            (place > link["taper"] + 0.01) & (place < link["line"]) & (lane >= link["lanes"])
        )
        ticks, _ = np.nonzero((place[:-1] < link["line"]) & (place[1:] >= link["line"]))
        phases = (np.searchsorted(changes, (ticks + 1) * STEP, "right") - 1) % 4
        assert len(ticks) > 0
        assert own.model.signal.is_always_green or not np.any(phases == arrays.RED)


@settings(max_examples=30)
@given(controlled_streets())
def test_no_vehicle_is_lost_and_nobody_obeying_changes_nothing(case):
    traffic, controls = case
    passages, meter = traffic.drive(controls), Meter(traffic)
    assert len(passages) == len(meter.vehicle) >= len(traffic.fleet)
    assert np.all(passages["start_time"] < passages["crossing_time"])
    assert np.all(passages["crossing_time"] < passages["end_time"])
    assert np.all(passages["end_time"] < NEVER)
    ignored = {site: control._replace(compliance=0.0) for site, control in controls.items()}
    assert np.array_equal(traffic.drive(ignored), traffic.drive({}))


@settings(max_examples=20)
@given(controlled_streets(max_load=0.8))
def test_the_fast_kernel_follows_the_plain_one(case):
    """Single precision tips a rare decision the other way, so nearly all must agree, not all."""
    traffic, controls = case
    fast = history_of(traffic, controls, 170)[:3]
    plain = plain_kernel.trace(replace(traffic, until=170).kernel_input(controls))
    is_on_road = ~np.isnan(plain[0]) | ~np.isnan(fast[0])
    agrees = np.all(np.abs(fast - plain) < 0.05, axis=0)
    assert agrees[is_on_road].mean() > 0.97


@settings(max_examples=20)
@given(controlled_streets(replicas=5))
def test_replicas_that_share_the_vectors_drive_as_they_would_alone(case):
    traffic, controls = case
    together = traffic.drive(controls)
    for batch in 1, 2:
        with patch.object(fast_kernel.state, "_MAX_BATCH", batch):
            assert np.array_equal(traffic.drive(controls), together)


def test_a_run_that_counts_less_fuel_is_otherwise_the_same():
    traffic, _ = watched(replace(ARTERIAL, lanes=2), seconds=1)
    expected = traffic.drive({})
    for models, left_out in (arrays.CIRCLES_FUEL, ["moves", "bowyer"]), (arrays.NO_FUEL, "circles"):
        expected[left_out] = NEVER
        assert np.array_equal(replace(traffic, fuel_models=models).drive({}), expected)


@pytest.mark.parametrize(
    ("approach", "control"),
    [
        (ARTERIAL, None),
        (ARTERIAL, Vsl(150, 25 * KM_H, 0.5)),
        (ARTERIAL, sign(ARTERIAL, 400, 0.5)),
        (replace(ARTERIAL, speed_limit=100 * KM_H, yellow=6), None),  # in the fast band of MOVES
    ],
)
def test_the_kernel_counts_the_fuel_and_stops_of_its_own_trajectories(approach, control):
    street = VehicleStreet((StreetLink(calibrate(replace(approach, lanes=2, heavy_share=0.1))),))
    traffic = replace(draw_traffic(street, np.random.default_rng(0), 1, 400), until=900)
    controls = {0: timed_control(street, 0, control)} if control else {}
    passages, (place, speed, _, _) = fast_kernel.trace(traffic.kernel_input(controls), 1800)
    done = np.flatnonzero((passages["end_time"] < NEVER) & traffic.counted)
    counted = np.array([passages[model][done] for model in FuelModel]).T
    by_formula, stopped = [], []
    for n in done:
        own = speed[:, n][~np.isnan(place[:, n])].astype(float)
        own = np.array([own[0], *own, passages["end_speed"][n]])  # with its first and last step
        by_formula.append(trajectory_fuel(own, STEP, bool(traffic.fleet["is_heavy"][n])))
        stopped.append(np.any(speed[:, n][place[:, n] < 0] < drivers.STOPPED))
    assert len(done) > 100
    assert counted.sum(axis=0) == pytest.approx(np.sum(by_formula, axis=0), rel=0.003)
    assert (passages["stop_place"][done] < NEVER).tolist() == stopped


@pytest.mark.parametrize("kind", ["sign", "in-vehicle"])
def test_advice_stays_within_the_signs_and_is_followed_gently(kind):
    lonely = replace(ARTERIAL, demand=30 * VEH_H, heavy_share=0)
    control = sign(lonely, 500) if kind == "sign" else InVehicle(500, 35 * KM_H)
    _, (place, speed, _, advice) = watched(lonely, control, seconds=1200)
    assert np.nanmin(advice) == pytest.approx(35 * KM_H)
    assert np.nanmax(advice) < lonely.speed_limit
    far_from_the_line = (place[1:] < -200) & ~np.isnan(advice[1:])
    assert np.diff(speed, axis=0)[far_from_the_line].min() == pytest.approx(
        -drivers.EASING * STEP, abs=1e-3
    )


@pytest.mark.parametrize("street", [URBAN, replace(ARTERIAL, lanes=3)], ids=["urban", "arterial"])
def test_no_control_makes_drivers_brake_harder_than_they_do_for_the_yellow(street):
    for control in None, Vsl(150, 25 * KM_H), sign(street, 300, 0.3), InVehicle(400, 25 * KM_H):
        braking = -np.diff(watched(street, control)[1][arrays.SPEED], axis=0) / STEP
        assert np.sum(braking > drivers.YELLOW_BRAKING + 0.5) / np.sum(braking > 0.1) < 0.01


def test_a_truck_accelerates_no_faster_than_its_engine_allows():
    fast_road = replace(ARTERIAL, speed_limit=100 * KM_H, heavy_share=0.2, saturation_flow=None)
    traffic, (_, speed, _, _) = watched(fast_road)
    v = speed[:, traffic.fleet["is_heavy"] > 0]
    cap = np.minimum(2.4229, 8.4463 / np.maximum(v[:-1], 1) - 0.00026269 * v[:-1] ** 2)
    assert np.nanmax(np.diff(v, axis=0) / STEP - np.maximum(cap, 0.1)) == pytest.approx(0, abs=1e-3)


def test_traffic_turns_off_and_in_so_that_each_link_carries_its_demand():
    model = calibrate(replace(URBAN, lanes=2))
    flows, through = np.array([900, 1100, 500]) * VEH_H, np.array([0, 700, 450]) * VEH_H
    links = (
        StreetLink(model.with_demand(f / 2), 0, t) for f, t in zip(flows, through, strict=True)
    )
    trial = Trial(VehicleStreet(tuple(links)), Stream(0), 100)
    passages = trial.traffic.drive({})
    went_through = trial.meter.tally(passages, through_only=True).sums[VEHICLES].mean(axis=1)
    assert trial.without.sums[VEHICLES].mean(axis=1) == pytest.approx(900 * flows, rel=0.03)
    assert went_through[1:] == pytest.approx(900 * through[1:], rel=0.03)
    turned_in = passages[trial.traffic.fleet["first_passage"]][trial.traffic.fleet["last_link"] > 0]
    in_red = (
        turned_in["start_time"][turned_in["start_speed"] == drivers.TURNING_SPEED] % URBAN.cycle
    )
    assert np.mean(in_red >= model.signal.red_at) > 0.99


def test_where_a_lane_ends_drivers_merge_as_if_it_had_never_been_there():
    def run(lanes_before):
        road = Approach(
            800, 65 * KM_H, 110, 60, 1300 * VEH_H / lanes_before, 1800 * VEH_H, lanes=lanes_before
        )
        after = calibrate(replace(road, lanes=2, demand=650 * VEH_H, green=75))
        trial = Trial(
            VehicleStreet((StreetLink(calibrate(road)), StreetLink(after, 41, 1100 * VEH_H))),
            Stream(0),
            12,
        )
        queue = queue_95(trial.meter.queues(trial.traffic.drive({}), 1)).value
        return PerVehicle.of(trial.without), queue

    (narrowing, queue), (even, usual_queue) = run(3), run(2)
    assert narrowing.delay.value == pytest.approx(even.delay.value, abs=2)
    assert narrowing.stopped_share.value == pytest.approx(even.stopped_share.value, abs=0.08)
    assert queue < usual_queue + 30


@pytest.mark.parametrize(("lanes_before", "lanes"), [(3, 1), (4, 2), (6, 1)])
def test_where_several_lanes_end_together_no_truck_is_stranded(lanes_before, lanes):
    def link(length, count, through_flow):
        road = Approach(length, 50 * KM_H, 80, 40, None, heavy_share=0.3, lanes=count)
        model = calibrate(road).with_demand(300 * VEH_H * lanes / count)
        return StreetLink(model, 0, through_flow)

    street = VehicleStreet((link(500, lanes_before, 0), link(30, lanes, 270 * VEH_H * lanes)))
    traffic = replace(draw_traffic(street, np.random.default_rng(1), 100), until=3000)
    assert np.all(traffic.drive({})["end_time"] < NEVER)
