"""What happens to one vehicle now and then: its signal changes, or it passes a point of note."""

import math

import numpy as np

from core.compiling import inlined
from core.vehicles import arrays
from core.vehicles.arrays import MARK, NEVER, KernelInput
from core.vehicles.drivers import Floats
from core.vehicles.fast_kernel.state import DECIDE, GO, NONE, STOP, Record, Slot


@inlined
def see_signal(car: Slot, link: Record, phase: int) -> None:
    """The driver sees the phase that their next signal, that of `link`, is in."""
    if phase == arrays.MOVING:
        car.intent = GO
    elif phase == arrays.YELLOW:
        car.intent = DECIDE
    elif car.place < link.line:
        car.intent = STOP
    is_posted = link.control == arrays.VSL and phase >= arrays.YELLOW and car.control_start < NEVER
    car.vsl_speed = link.control_speed if is_posted else NEVER
    if phase == arrays.GREEN:
        car.sign_speed = NEVER


@inlined
def head_for(car: Slot, vehicle: Record, index: int, links: Floats, signals: Floats) -> None:
    """The driver's next signal is that of link `index`, unless they turn off before it."""
    link = links[min(index, vehicle.last_link)]
    car.line = car.control_start = car.stop_place = car.sign_speed = car.vsl_speed = NEVER
    car.queue_place, car.intent = -NEVER, GO
    car.lanes_ahead, car.signal = link.lanes, NONE
    if index <= vehicle.last_link:
        car.line, car.signal = link.line, index
        if link.control != arrays.NO_CONTROL and vehicle.compliance_draw < link.compliance:
            car.control_start = link.control_start
        see_signal(car, link, signals[car.replica * len(links) + index].phase)


@inlined
def start_passage(car: Slot, vehicle: Record, link: Record) -> None:
    """The driver takes on the speed limit and the time gaps of their link."""
    car.speed_limit = link.speed_limit
    car.desired_speed = vehicle.desired_share * link.speed_limit
    car.per_fade_speed = 1 / link.fade_speed
    car.time_gap = vehicle.time_gap * link.time_gap_factor
    car.braking_ratio = link.braking_ratio
    car.circles_fuel = car.moves_fuel = car.bowyer_fuel = 0.0


@inlined
def _has_control_to_read(car: Slot, links: Floats) -> bool:
    return bool(car.control_start < NEVER and links[car.signal].control != arrays.VSL)


@inlined
def set_next_point(car: Slot, links: Floats) -> None:
    """The nearest of the next line, the end of the link, and a control that is yet to be read."""
    point = min(car.line + MARK, links[car.link].end)
    car.next_point = min(point, car.control_start) if _has_control_to_read(car, links) else point


@inlined
def _read_control(car: Slot, link: Record, tables: Floats, time: float) -> None:
    """The driver reads a timed sign, or comes within range of the in-vehicle advice."""
    green_start = time - (time - link.green_start) % link.cycle
    second = min(int(time - green_start), math.ceil(link.cycle) - 1)
    if link.control == arrays.SIGN:
        car.sign_speed = tables[car.signal, 0, second]
    else:
        car.queue_moves_at = green_start + tables[car.signal, 0, second]
        car.queue_place = link.line - tables[car.signal, 1, second]
        car.lowest_advice = link.control_speed
    car.control_start = NEVER


@inlined
def pass_points(
    car: Slot, run: KernelInput, signals: Floats, passages: Floats, time: float
) -> bool:
    """Note the line, control and end of a link that a vehicle has passed. True if it has left."""
    x, v, links = car.place, car.speed, run.links
    vehicle, passage = run.fleet[car.vehicle], passages[car.passage]
    if x > car.line + MARK:
        passage.crossing_time = time - (x - car.line - MARK) / max(v, 1e-3)
        passage.stop_place = car.stop_place
        head_for(car, vehicle, car.signal + 1, links, signals)
    end = np.float32(links[car.link].end)
    if x > end:
        passage.end_time, passage.end_speed = time - (x - end) / max(v, 1e-3), v
        if run.fuel_models >= arrays.CIRCLES_FUEL:
            passage.circles = car.circles_fuel * run.step
        if run.fuel_models == arrays.ALL_FUEL:  # only CIRCLES knows trucks
            passage.moves = passage.circles if vehicle.is_heavy else car.moves_fuel * run.step
            passage.bowyer = passage.circles if vehicle.is_heavy else car.bowyer_fuel * run.step
        if car.link == vehicle.last_link:
            return True
        car.link, car.passage = car.link + 1, car.passage + 1
        following = passages[car.passage]
        following.start_time, following.start_speed, following.waited = passage.end_time, v, 0
        start_passage(car, vehicle, links[car.link])
    if x > car.control_start and _has_control_to_read(car, links):
        _read_control(car, links[car.signal], run.tables, time)
    set_next_point(car, links)
    return False
