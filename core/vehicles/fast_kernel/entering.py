"""Putting a vehicle on the road, at the start of the street or as it turns in."""

from core.compiling import inlined
from core.vehicles import arrays, drivers
from core.vehicles.arrays import NEVER, KernelInput
from core.vehicles.drivers import Floats
from core.vehicles.fast_kernel.chains import insert_behind, leader_at
from core.vehicles.fast_kernel.driving import line_speed
from core.vehicles.fast_kernel.events import head_for, set_next_point, start_passage
from core.vehicles.fast_kernel.slot_access import slot_at
from core.vehicles.fast_kernel.state import STOP, KernelMemory, Record, Slot


@inlined
def _leader_at_entrance(memory: KernelMemory, links: Floats, signal: Record, lane: int) -> Slot:
    """The walk to the entrance starts at the nearer end of the street."""
    track = signal.replica * memory.markers + lane
    marker = track if 2 * signal.link > len(links) else track + memory.lanes
    return leader_at(links[signal.link].entrance, slot_at(memory.slots, marker))


@inlined
def _can_follow(follower: Slot, gap: float, speed: float, ratio: float, step: float) -> bool:
    """Whether comfortable braking is enough. Mostly the follower is a marker, which stands."""
    braked = follower.speed - drivers.BRAKING * step
    time_gap = float(follower.time_gap)
    return bool(braked <= 0 or braked <= drivers.safe_speed(gap, speed, time_gap, ratio))


@inlined
def enter(
    memory: KernelMemory, run: KernelInput, passages: Floats, number: int, car: Slot, time: float
) -> bool:
    """Put the next vehicle of the entrance of `signals[number]` on the road, in the slot `car`.

    It takes the lane with the most room ahead. False if no lane has a safe gap.
    """
    signal, step = memory.signals[number], run.step
    link, vehicle = run.links[signal.link], run.fleet[signal.next_vehicle]
    intended = vehicle.desired_share * link.speed_limit
    if signal.link > 0 and memory.signals[number - 1].phase in (arrays.RED, arrays.GREEN):
        intended = min(intended, drivers.TURNING_SPEED)
    time_gap, ratio = vehicle.time_gap * link.time_gap_factor, link.braking_ratio
    best_leader, place, speed, max_room, is_queued = car, 0.0, 0.0, -1.0, True
    for lane in range(link.lanes):
        leader = _leader_at_entrance(memory, run.links, signal, lane)
        room, leader_speed = leader.rear - link.entrance, float(leader.speed)
        is_queued &= leader_speed < drivers.STOPPED
        slower = min(intended, leader_speed)
        braking = (slower**2 - ratio * leader_speed**2) * (0.5 / drivers.BRAKING)
        spare = room - max(slower * time_gap + braking, slower * step)
        if spare < 0 or room <= max_room:
            continue
        driven = min(spare, intended * min(time - vehicle.arrival, step))
        safe = min(intended, drivers.safe_speed(room - driven, leader_speed, time_gap, ratio))
        follower = leader.follower
        behind = link.entrance + driven - vehicle.spacing - follower.place
        if behind >= follower.speed * step and _can_follow(follower, behind, safe, ratio, step):
            best_leader, place, speed, max_room = leader, link.entrance + driven, safe, room
    if best_leader is car:
        if is_queued:
            signal.blocked_until = time
        return False

    passage = passages[vehicle.first_passage]
    passage.start_time, passage.start_speed = vehicle.arrival, intended
    passage.waited = max(time - vehicle.arrival - (place - link.entrance) / intended, 0.0)
    car.replica, car.link = signal.replica, signal.link
    car.vehicle, car.passage = signal.next_vehicle, vehicle.first_passage
    car.place, car.rear, car.spacing = place, place - vehicle.spacing, vehicle.spacing
    car.acceleration, car.is_heavy = vehicle.acceleration, vehicle.is_heavy
    car.braking_for = car.wanted_speed = 0.0
    car.merging_speed = car.advice = NEVER
    car.settled_at = time + step
    start_passage(car, vehicle, link)
    head_for(car, vehicle, signal.link, run.links, memory.signals)
    set_next_point(car, run.links)
    if car.intent == STOP:
        speed = min(speed, line_speed(link.line - drivers.SETBACK - place, 0.0, step))
    if vehicle.arrival <= signal.blocked_until:
        car.stop_place = link.entrance
    car.speed = speed
    insert_behind(car, best_leader)
    if memory.lanes > 1:  # The first look at the next lanes starts where a neighbour's ended.
        near = best_leader if best_leader.place < NEVER or signal.link == 0 else car.follower
        car.left, car.right = near.left, near.right
    return True
