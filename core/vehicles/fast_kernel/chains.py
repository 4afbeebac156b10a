"""Each track as a chain of slots, from a marker far ahead to one far behind."""

from core.compiling import inlined
from core.vehicles.arrays import NEVER, TAPER_STAGGER
from core.vehicles.drivers import Floats
from core.vehicles.fast_kernel.float_vectors import WIDTH
from core.vehicles.fast_kernel.slot_access import copy_slot, slot_at, vector_at
from core.vehicles.fast_kernel.state import GO, NONE, Block, KernelMemory, Slot

_OPEN_ROAD_SPEED = 100.0
"""The speed in m/s of the marker far ahead, which holds nobody back."""


@inlined
def chain(leader: Slot, follower: Slot) -> None:
    """Make one slot the leader of another, and copy what a vector must know of it."""
    leader.follower, follower.leader = follower, leader
    follower.leader_rear, follower.leader_speed = leader.rear, leader.speed


@inlined
def insert_behind(car: Slot, leader: Slot) -> None:
    """Put a slot onto the leader's track, right behind the leader."""
    chain(car, leader.follower)
    chain(leader, car)
    car.track, car.lane = leader.track, leader.lane


@inlined
def leader_at(place: float, start: Slot) -> Slot:
    """The nearest slot at or ahead of a place, found by walking along the track of `start`."""
    leader = start
    while leader.place < place:
        leader = leader.leader
    while leader.follower.place >= place:
        leader = leader.follower
    return leader


@inlined
def _clear(slot: Slot) -> None:
    """Make a slot one that never moves, changes lane or has anything to note."""
    slot.leader = slot.follower = slot.left = slot.right = slot
    slot.track = slot.signal = NONE
    slot.place = slot.rear = slot.leader_rear = slot.queue_place = -NEVER
    slot.next_point = slot.settled_at = slot.vsl_speed = NEVER
    slot.speed = slot.desired_speed = slot.spacing = slot.is_heavy = 0.0
    slot.intent = GO


@inlined
def clear_block(block: Block) -> None:
    """Prepare sixteen slots for use."""
    for number in range(WIDTH):
        _clear(block[number])


@inlined
def empty_streets(memory: KernelMemory, links: Floats) -> None:
    """Set out the markers of a batch."""
    slots, lanes = memory.slots, memory.lanes
    for block in range(memory.first_block):
        clear_block(vector_at(slots, block))
    for replica in range(memory.batch):
        first = replica * memory.markers
        for lane in range(lanes):
            ahead, behind = slot_at(slots, first + lane), slot_at(slots, first + lanes + lane)
            ahead.place, ahead.rear, ahead.speed = NEVER, NEVER, _OPEN_ROAD_SPEED
            ahead.track, ahead.lane = first + lane, lane
            ahead.left = slot_at(slots, first + lane + 1)
            ahead.right = slot_at(slots, first + max(lane - 1, 0))
            chain(ahead, behind)
        number = first + 2 * lanes
        for index in range(1, len(links)):
            link = links[index]
            for lane in range(link.lanes, links[index - 1].lanes):
                lane_end = slot_at(slots, number)
                lane_end.place = lane_end.rear = link.taper - (lane - link.lanes) * TAPER_STAGGER
                insert_behind(lane_end, slot_at(slots, first + lane))
                number += 1


@inlined
def leave(car: Slot, last: Slot) -> None:
    """Take a vehicle off the road. The vehicle in the `last` slot moves into its slot."""
    chain(car.leader, car.follower)
    if car is not last:
        copy_slot(last, car)
        car.leader.follower = car.follower.leader = car
    _clear(last)
