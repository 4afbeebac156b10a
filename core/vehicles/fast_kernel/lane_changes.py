"""Who changes lane. The rule is weighed on vectors, and the changes are made one by one."""

import numpy as np

from core.compiling import inlined
from core.vehicles import drivers
from core.vehicles.arrays import NEVER
from core.vehicles.fast_kernel.chains import chain, insert_behind, leader_at
from core.vehicles.fast_kernel.driving import following_speed
from core.vehicles.fast_kernel.float_vectors import Vector
from core.vehicles.fast_kernel.slot_access import choose, chosen, slot_at, vector_at
from core.vehicles.fast_kernel.state import Block, KernelMemory, Slot

_WORTHWHILE_SPEED = drivers.WORTHWHILE_ACCELERATION * drivers.LOOK_AHEAD


@inlined
def _lane_ends(cars: Block) -> Vector:
    """Whether a driver's lane ends before their next signal."""
    return cars.lane + 0.5 > cars.lanes_ahead


@inlined
def _feel_urge(cars: Block, side: int, time: float, step: float, has_lane_end: bool) -> None:
    """Set `urge` for those who would gain in a free lane on that side, or whose own lane ends."""
    gap = cars.leader_rear - cars.place
    wanted = cars.wanted_speed
    staying = np.minimum(wanted, following_speed(cars, gap, cars.leader_speed))
    cars.staying_speed = staying
    lane, lanes = cars.lane, cars.lanes_ahead
    lane_exists = np.minimum(lanes - (side + 0.5) - lane, lane + (side + 0.5))
    urge = np.minimum(wanted - staying - _WORTHWHILE_SPEED, lane_exists)
    if has_lane_end:
        urge = np.where(_lane_ends(cars), -side, urge)
        if side < 0:
            cars.merging_speed = NEVER
    cars.urge = np.minimum(urge, (time + step / 2) - cars.settled_at)


@inlined
def _weigh_gap(cars: Block, step: float, has_lane_end: bool) -> Vector:
    """Positive for those with an `urge` whose gap in the next lane MOBIL's rule accepts."""
    x, v = cars.place, cars.speed
    gap = cars.new_leader_rear - x
    changing = following_speed(cars, gap, cars.new_leader_speed)

    follower_speed = cars.new_follower_speed
    gap_behind = cars.rear - cars.new_follower_place
    time_gap, ratio = cars.new_follower_time_gap, cars.braking_ratio
    followers_safe = drivers.safe_speed(np.maximum(gap_behind, 0.0), v, time_gap, ratio)
    followers_loss = np.maximum(follower_speed - followers_safe, 0.0)

    gain = np.minimum(cars.wanted_speed, changing) - cars.staying_speed
    urge = gain - drivers.POLITENESS * followers_loss - _WORTHWHILE_SPEED
    if has_lane_end:
        urge = np.where(_lane_ends(cars), 1.0, urge)
    urge = np.minimum(urge, cars.urge)
    hardest = drivers.SAFE_BRAKING * step
    urge = np.minimum(urge, np.minimum(hardest - followers_loss, hardest - v + changing))
    return np.minimum(urge, np.minimum(gap - v * step, gap_behind - follower_speed * step))


@inlined
def _beside(car: Slot, side: int) -> Slot:
    return car.left if side > 0 else car.right


@inlined
def _note_gap(car: Slot, leader: Slot) -> None:
    """Copy what a vector must know of the gap behind a vehicle in the next lane."""
    follower = leader.follower
    car.new_track, car.new_leader_place = leader.track, leader.place
    car.new_leader_rear, car.new_leader_speed = leader.rear, leader.speed
    car.new_follower_place, car.new_follower_speed = follower.place, follower.speed
    car.new_follower_time_gap = follower.time_gap


@inlined
def _is_beside_gap(cars: Block, side: int) -> Vector:
    """Whether the gap that was noted is the one next to the driver."""
    is_between = (cars.new_follower_place < cars.place) & (cars.place < cars.new_leader_place)
    return is_between & (cars.new_track == cars.track + side)


@inlined
def _find_gap(car: Slot, side: int) -> None:
    """Look again for who is ahead in the lane on that side.

    The search starts next to whoever was ahead at the last look, and mostly ends there. If that
    vehicle has gone, it starts next to the one that a driver farther ahead saw.
    """
    guide = car
    while _beside(guide, side).track != car.track + side:
        guide = guide.leader
    seen = _beside(guide, side)
    ahead, behind = seen.leader, seen.follower  # With both at hand, choosing needs no branch.
    leader = leader_at(car.place, ahead if seen.place < car.place else behind)
    if side > 0:
        car.left = leader
    else:
        car.right = leader
    _note_gap(car, leader)


@inlined
def _fall_in_behind(car: Slot, ahead: Slot, may_stop: bool) -> None:
    """Slow towards the speed at which a driver could follow a vehicle in the next lane."""
    gap = ahead.rear - car.place
    speed = drivers.safe_speed(max(gap, 0.0), ahead.speed, car.time_gap, car.braking_ratio)
    if gap <= 0 or not may_stop:
        speed = max(speed, drivers.PASSING_SPEED)
    car.merging_speed = min(car.merging_speed, speed)


@inlined
def _line_up(car: Slot, head: Slot) -> None:
    """Add a driver to the ring of those who will change lane, which runs from front to back."""
    before = head
    while before.next_to_change is not head and before.next_to_change.place > car.place:
        before = before.next_to_change
    car.next_to_change, before.next_to_change = before.next_to_change, car


@inlined
def _look_for_gaps(memory: KernelMemory, blocks: int, side: int, time: float, step: float) -> None:
    """Note the gap beside each driver who has an `urge`.

    Nine times in ten it is the gap of their last look. Checking that on vectors spares the
    processor a branch for each driver, which it would often foresee wrongly.
    """
    for block in range(memory.first_block, blocks):
        cars = vector_at(memory.slots, block)
        _feel_urge(cars, side, time, step, memory.has_lane_end)
        choose(memory, block, cars.urge > 0.0)
    for car in chosen(memory, blocks):
        _note_gap(car, _beside(car, side))
    for block in range(memory.first_block, blocks):
        cars = vector_at(memory.slots, block)
        choose(memory, block, (cars.urge > 0.0) & ~_is_beside_gap(cars, side))
    for car in chosen(memory, blocks):
        _find_gap(car, side)


@inlined
def _open_gaps(memory: KernelMemory, blocks: int) -> None:
    """Where a driver whose lane ends has found no room, they and their neighbour slow down."""
    for block in range(memory.first_block, blocks):
        cars = vector_at(memory.slots, block)
        choose(memory, block, (cars.urge > 0.0) & _lane_ends(cars))
    for car in chosen(memory, blocks):
        _fall_in_behind(car, car.right, False)
        _fall_in_behind(car.right.follower, car, True)


@inlined
def change_lanes(memory: KernelMemory, blocks: int, side: int, time: float, step: float) -> None:
    """Let all who want to, and can, move one lane to the left (1) or the right (−1)."""
    _look_for_gaps(memory, blocks, side, time, step)
    for block in range(memory.first_block, blocks):
        cars = vector_at(memory.slots, block)
        choose(memory, block, _weigh_gap(cars, step, memory.has_lane_end) > 0.0)
    head = slot_at(memory.slots, 0)
    head.next_to_change = head
    for car in chosen(memory, blocks):
        _line_up(car, head)
        car.urge, car.new_follower = 0.0, _beside(car, side).follower
    if memory.has_lane_end:
        _open_gaps(memory, blocks)
    car = head.next_to_change
    while car is not head:
        leader = _beside(car, side)
        # Someone farther ahead may have taken the gap, or the leader may have left that lane.
        if leader.track == car.track + side and leader.follower is car.new_follower:
            if side > 0:  # where the next looks start
                car.left, car.right = leader.left, car.leader
            else:
                car.left, car.right = car.leader, leader.right
            chain(car.leader, car.follower)
            insert_behind(car, leader)
            car.settled_at = time + drivers.LANE_CHANGE_TIME
        car = car.next_to_change
