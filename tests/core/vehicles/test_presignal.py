"""A queue that waits at a pre-signal, and crosses the main line rolling."""

from dataclasses import replace

import numpy as np
import pytest

from core.vehicles import (
    Approach,
    Precision,
    Presignal,
    Upstream,
    arrays,
    compare,
    drivers,
    fast_kernel,
)
from core.vehicles.calibration import calibrate
from core.vehicles.presignal import FEW_CAUGHT, timed_presignal
from core.vehicles.street import approach_street
from core.vehicles.timing import approach_control
from core.vehicles.traffic import saturated_flows, saturated_traffic
from core.vehicles.trial import Stream, Trial

TOWN = Approach(400, 50 / 3.6, 60, 25, None, 0.5, 3.0, heavy_share=0.02)
FAST = replace(TOWN, speed_limit=80 / 3.6, lanes=2, heavy_share=0.1, green_varies=4.0)
ROUGH = Precision(most_blocks=2)


def start_up_loss(model):
    return sum(model.headways[:4]) - 4 / model.saturation_flow


def found(approach, distance=30.0):
    return timed_presignal(calibrate(approach), distance, longest_lead=30.0)


@pytest.mark.parametrize("approach", [TOWN, FAST])
def test_it_wins_back_part_of_the_start_up_loss_and_borrows_no_clearance(approach):
    result = compare(approach, found(approach), seed=5, precision=ROUGH)
    start, model = result.rolling_start, result.model
    assert 1 < result.capacity_percent.value / 100 * approach.green < start_up_loss(model)
    assert start.borrowed < 0.15  # about three standard errors
    assert start.caught_share < 1.6 * FEW_CAUGHT
    assert 20 < 3.6 * start.speed < 45


def test_drivers_who_lose_no_time_in_starting_gain_nothing(monkeypatch):
    monkeypatch.setattr(drivers, "ACCELERATION_AT_REST", (100.0, 100.0))
    instant = replace(TOWN, speed_limit=13.57, heavy_share=0.0)  # a limit that no cache holds
    result = compare(instant, found(instant), precision=ROUGH)
    assert start_up_loss(result.model) < 0.5
    assert -1 < result.capacity_percent.value / 100 * instant.green < 0.1


def test_a_timing_that_takes_from_the_clearance_is_not_credited_with_it():
    greedy = compare(TOWN, Presignal(15, 4, 0), precision=ROUGH)
    start = greedy.rolling_start
    assert start.first_without - start.first_with > 0.3
    assert start.last_later > 0.7
    traffic = saturated_traffic(greedy.model, np.random.default_rng(1), 8, 30, 200)
    held = {0: approach_control(greedy.model, greedy.control)}
    served = saturated_flows(traffic, held).mean() / saturated_flows(traffic, {}).mean() - 1
    counted = greedy.capacity_percent.value / 100 * TOWN.green
    assert counted < start_up_loss(greedy.model) < served * TOWN.green


@pytest.mark.parametrize("approach", [TOWN, FAST])
@pytest.mark.parametrize("load", [0.6, 1.2])
def test_nobody_crosses_either_line_on_red(approach, load):
    model = calibrate(approach)
    traffic = Trial(approach_street(model.with_demand(load * model.capacity)), Stream(2), 1).traffic
    run = replace(traffic, until=900).kernel_input({0: approach_control(model, found(approach))})
    places = fast_kernel.trace(run, 1800)[1][arrays.PLACE]
    for line, changes in zip(run.links["line"], run.changes[0], strict=True):
        steps, _ = np.nonzero((places[:-1] <= line) & (places[1:] > line))
        phases = (np.searchsorted(changes, (steps + 1) * run.step, "right") - 1) % 4
        assert len(phases) > 80
        assert set(phases) <= {arrays.MOVING, arrays.YELLOW}


def test_a_pre_signal_that_never_holds_anyone_leaves_every_passage_as_it_was():
    platoons = replace(TOWN, length=130, demand=0.15, lanes=2, upstream=Upstream(30, 10, 0.7))
    model = calibrate(platoons)
    street = approach_street(model)
    trial = Trial(street.with_signal(1, type(model.signal)(60)), Stream(3), 2)
    held = trial.traffic.drive({1: approach_control(model, Presignal(70, 0, 0))})
    plain = trial.traffic.drive({})
    for field in "start_time", "crossing_time", "end_time", "circles":
        assert held[field] == pytest.approx(plain[field], rel=1e-3)


def test_under_capacity_it_shortens_the_delay_as_that_much_more_green_would():
    light = replace(TOWN, demand=0.12)
    control = found(light)
    change = compare(light, control, precision=ROUGH).change.delay.value
    longer = replace(light, green=light.green + control.lead - control.early_end)
    today, with_more = (
        compare(road, None, hours=150, precision=ROUGH).without_control.per_vehicle.delay.value
        for road in (light, longer)
    )
    assert change < -1
    assert change == pytest.approx(with_more - today, abs=0.7)
