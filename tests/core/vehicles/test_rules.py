"""What must hold on any street, seen in the plain kernel, and the fast kernel against it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.vehicles import Approach, InVehicle, Upstream, Vsl, drivers, plain_kernel
from core.vehicles import lane as ln
from core.vehicles.calibration import calibrate
from core.vehicles.fuel import fuel_rate
from core.vehicles.timing import programme
from core.vehicles.traffic import draw_traffic
from tests.core.vehicles.streets import ARTERIAL, KM_H, URBAN, VEH_H, sign, watched

SIGNALS = [
    URBAN,
    ARTERIAL,
    Approach(250, 40 * KM_H, 40, 12, None, 1600 * VEH_H, yellow=3, heavy_share=0.15),
    Approach(700, 90 * KM_H, 130, 80, None, 1900 * VEH_H, yellow=5, green_varies=10),
]


@st.composite
def controlled_streets(draw):
    street = draw(st.sampled_from(SIGNALS))
    load = draw(st.floats(0.1, 1.3))
    upstream = draw(
        st.none() | st.builds(Upstream, st.just(street.green), st.floats(0, 40), st.floats(0.5, 1))
    )
    demand = load * street.saturation_flow * street.green / street.cycle
    street = replace(street, demand=demand, upstream=upstream)
    distance, compliance = draw(st.floats(30, street.length)), draw(st.sampled_from([1, 0.5]))
    slow = draw(st.floats(0.3, 0.8)) * street.speed_limit
    controls = Vsl(distance, slow, compliance), InVehicle(distance, slow, compliance)
    return street, draw(st.sampled_from([*controls, sign(street, distance, compliance)]))


@settings(max_examples=60)
@given(controlled_streets())
def test_nobody_overlaps_reverses_or_crosses_on_red(case):
    street, control = case
    _, traffic, (place, speed, _) = watched(street, programme(calibrate(street), control))
    body = traffic.fleet[drivers.SPACING, 0, :-1] - 0.01
    assert not np.any(place[:, :-1] - place[:, 1:] < body)
    assert np.nanmin(speed) >= 0
    ticks, vehicles = np.nonzero((place[:-1] < 0) & (place[1:] >= 0))
    crossings = (ticks + 1) * street.step - place[ticks + 1, vehicles] / speed[ticks + 1, vehicles]
    into_cycle = crossings % street.cycle
    phases = (np.searchsorted(traffic.changes[0], crossings, "right") - 1) % 4
    in_red = (phases == ln.RED) & (into_cycle >= calibrate(street).signal.red_at)
    assert len(crossings) > 0
    assert not in_red.any()


@settings(max_examples=40)
@given(controlled_streets())
def test_advice_stays_within_the_signs_and_is_followed_gently(case):
    street, control = case
    shown = programme(calibrate(street), control)
    _, traffic, (_, speed, advice) = watched(street, shown)
    lowest = min(control.speeds) if shown.kind == ln.SIGN else shown.speed
    assert not np.any((advice < lowest - 1e-4) | (advice > street.speed_limit))
    # Alone on the road and under a constant green, only the advice makes a driver brake.
    for arrival in np.arange(0, street.cycle, 7.0):
        alone = traffic.fleet[:, 0, :1].copy()
        alone[drivers.ARRIVAL] = arrival
        lane = traffic.lane._replace(until=arrival + 200)
        speed = plain_kernel.trace(alone, ln.constant_green(1)[0], lane, shown)[plain_kernel.SPEED]
        assert np.nanmin(np.diff(speed, axis=0)) >= -drivers.EASING * street.step - 1e-4


@pytest.mark.parametrize("street", [URBAN, ARTERIAL], ids=["urban", "arterial"])
def test_no_control_makes_drivers_brake_harder_than_they_do_for_the_yellow(street):
    def hard_braking(control):
        shown = programme(calibrate(street), control)
        speeds = [watched(street, shown, seed)[2][1] for seed in range(4)]
        braking = np.concatenate([-np.diff(each, axis=0).ravel() / street.step for each in speeds])
        return np.sum(braking > drivers.YELLOW_BRAKING + 0.5) / np.sum(braking > 0.1)

    for control in None, Vsl(150, 25 * KM_H), sign(street, 300), InVehicle(400, 25 * KM_H):
        assert hard_braking(control) < 0.01


@settings(max_examples=40)
@given(controlled_streets())
def test_every_vehicle_leaves_in_order_and_nobody_obeying_changes_nothing(case):
    street, control = case
    model = calibrate(street)
    traffic = draw_traffic(model, street.demand, np.random.default_rng(0), 2, control.distance)
    exits = traffic.drive(programme(model, control))[ln.EXIT_TIME]
    assert np.array_equal(exits < ln.NEVER, traffic.fleet[drivers.ARRIVAL] < ln.NEVER)
    assert np.all(np.diff(exits) >= 0)
    ignored = programme(model, replace(control, compliance=0))
    assert np.array_equal(traffic.drive(ignored), traffic.drive(ln.Programme()))


@settings(max_examples=40)
@given(controlled_streets())
def test_the_fast_kernel_follows_the_plain_one(case):
    """Single precision tips a rare decision the other way, so most vehicles must agree, not all."""
    street, control = case
    shown = programme(calibrate(street), control)
    _, traffic, (place, speed, _) = watched(street, shown, seconds=500)
    record = traffic.drive(shown)[:, 0]
    agreeing = []
    for n in np.flatnonzero(np.nanmax(place, axis=0, initial=-1) > traffic.lane.exit - 15):
        ticks = np.flatnonzero(~np.isnan(place[:, n]))
        x, v = place[ticks, n], speed[ticks, n]
        crossing = np.interp(ln.MARK, x, ticks * street.step)
        burnt = fuel_rate(
            (v[1:] + v[:-1]) / 2, np.diff(v) / street.step, traffic.fleet[drivers.HEAVY, 0, n]
        )
        stopped = v[1:][x[:-1] < ln.MARK].min() < drivers.STOPPED
        has_queued_outside = record[ln.STOP_PLACE, n] == traffic.lane.entry
        agreeing.append(
            abs(crossing - record[ln.MARK_TIME, n]) < 0.05
            and (stopped == (record[ln.STOP_PLACE, n] < ln.NEVER) or has_queued_outside)
            and burnt.sum() * street.step == pytest.approx(record[ln.FUEL, n], rel=0.15, abs=2)
        )
    assert np.mean(agreeing) > 0.9
