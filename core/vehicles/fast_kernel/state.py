"""The working memory of the fast kernel, in which each vehicle on the road has a *slot*.

A *batch* of replicas is driven at once, so that even a quiet lane fills the vectors. A *track* is
one lane of one of those replicas. The first slots hold markers that never move: one far ahead on
each track, one far behind, and one where a lane ends. Every vehicle thus has a leader and a
follower, and a lane change or an entry only relinks slots. The vehicles of the whole batch fill the
slots after those, in any order and without a gap, up to the `top`.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from core.vehicles.arrays import IN_VEHICLE, SIGN, KernelInput
from core.vehicles.drivers import Floats
from core.vehicles.fast_kernel.float_vectors import WIDTH

Value: TypeAlias = Any
"""A float32 in one slot, and a vector of them in a block of slots."""

Record: TypeAlias = Any
"""One element of a structured array, such as a link. Compiled code has its fields as attributes."""

Block: TypeAlias = Any
"""Sixteen slots, which have the fields of a `Slot` as vectors. `slot_access.py` shows their use."""


class Slot:
    """The fields of a slot. Only compiled code has such objects."""

    # Where the vehicle is.
    place: Value
    rear: Value
    speed: Value
    leader: "Slot"
    leader_rear: Value
    leader_speed: Value

    # The vehicle and its driver, on their present link.
    spacing: Value
    acceleration: Value
    is_heavy: Value
    desired_speed: Value
    per_fade_speed: Value
    time_gap: Value
    braking_ratio: Value

    # This step.
    free_speed: Value
    """The speed if nobody is in the way."""
    wanted_speed: Value
    """What the driver would soon reach in a free lane."""
    mean_speed: Value
    speed_gain: Value
    """In m/s²."""
    advice: Value
    next_point: Value
    """The next place at which something must be noted."""

    # What is measured of the passage.
    stop_place: Value
    circles_fuel: Value
    """The sum of each step's rate in mL/s, as are the next two."""
    moves_fuel: Value
    bowyer_fuel: Value
    braking_for: Value

    # The next signal and its control.
    line: Value
    intent: Value
    control_start: Value
    """Where a control that the driver obeys begins, until it has been read."""
    vsl_speed: Value
    sign_speed: Value
    queue_place: Value
    queue_moves_at: Value
    lowest_advice: Value
    speed_limit: Value

    # Changing lane.
    follower: "Slot"
    track: int
    """The number of the slot that holds the marker far ahead."""
    lane: int
    lanes_ahead: int
    settled_at: Value
    """When the last lane change is over."""
    merging_speed: Value
    """What the driver slows to, to let a gap open where a lane ends."""
    staying_speed: Value
    urge: Value
    """Positive for a driver who looks for a gap. The fields that begin with `new` describe that."""
    left: "Slot"
    """Who was ahead in the lane on the left when the driver last looked. `right` is alike."""
    right: "Slot"
    new_follower: "Slot"
    new_track: int
    new_leader_place: Value
    new_leader_rear: Value
    new_leader_speed: Value
    new_follower_place: Value
    new_follower_speed: Value
    new_follower_time_gap: Value
    next_to_change: "Slot"

    # Indices into the kernel's arrays.
    replica: int
    """Counted within the batch."""
    vehicle: int
    passage: int
    link: int
    signal: int
    """The link whose stop line comes next."""


FIELDS = Slot.__annotations__
FIELD_BYTES = 4
BLOCK_BYTES = len(FIELDS) * WIDTH * FIELD_BYTES
BLOCKS_IN_A_WORD = 64 // WIDTH
"""The choices of so many blocks are read at once."""

GO, DECIDE, STOP = 0.0, 1.0, 2.0
"""What a driver intends at the line. They decide during the yellow, until they are able to stop."""

NONE = 2**31 - 1
"""The track of an empty slot, and the signal of a driver who has none ahead."""

_SIGNAL = np.dtype(
    [
        ("due", "f8"),
        ("phase", "i8"),
        ("change", "i8"),
        ("next_change", "f8"),
        ("next_vehicle", "u4"),
        ("end_vehicle", "u4"),
        ("blocked_until", "f8"),
        ("link", "i8"),
        ("replica", "u4"),
    ]
)
"""A link of one replica: its phase, and the vehicles that have yet to come to its entrance. It is
`due` when the next phase begins or the next vehicle comes."""

_SHORTEST_SPACING = 4.4
"""No vehicle takes fewer metres of a lane."""
_BATCH_PASSAGES = 3000
"""So many passages put some 250 vehicles on the road. More gain nothing, and outgrow the cache."""
_MAX_BATCH = 32
"""More replicas than this spend longer on checking their signals than fuller vectors save."""
_CACHE_LINE = 64
"""In bytes. A vector that straddles two is slower to read."""


class KernelMemory(NamedTuple):
    """The arrays that one call of the kernel works in, batch after batch."""

    slots: Floats
    """The bytes of all blocks."""
    signals: Floats
    """An array of `_SIGNAL`, in order of replica and then of link."""
    choices: Floats
    """A bit for each slot, which `slot_access.choose` sets."""
    batch: int
    """The replicas in a full batch."""
    lanes: int
    markers: int
    """The slots that the markers of one replica take."""
    first_block: int
    """The first that holds vehicles."""
    has_advice: bool
    """Whether any link has a timed sign or in-vehicle advice."""
    has_lane_end: bool


def allocate_memory(run: KernelInput, passages: int) -> KernelMemory:
    """Room for as many vehicles as a batch has, or as its streets can hold."""
    links, replicas = run.links, len(run.first_vehicles)
    batches = max(round(passages / _BATCH_PASSAGES), math.ceil(replicas / _MAX_BATCH), 1)
    batch = max(math.ceil(replicas / batches), 1)
    lanes = int(links["lanes"].max())
    lane_ends = int(np.maximum(-np.diff(links["lanes"]), 0).sum())
    markers = 2 * lanes + lane_ends
    first_block = math.ceil(batch * markers / WIDTH)
    road = lanes * int((links["end"][-1] - links["entrance"][0]) / _SHORTEST_SPACING + 2)
    in_a_replica = int((run.first_vehicles[:, -1] - run.first_vehicles[:, 0]).max())
    size = (first_block + batch * min(in_a_replica, road) // WIDTH + 1) * BLOCK_BYTES
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    slots = memory[-memory.ctypes.data % _CACHE_LINE :][:size]
    signals = np.zeros(batch * len(links), _SIGNAL)
    choices = np.zeros(size // BLOCK_BYTES + BLOCKS_IN_A_WORD, np.uint16)
    has_advice = bool(np.any((links["control"] == SIGN) | (links["control"] == IN_VEHICLE)))
    return KernelMemory(
        slots, signals, choices, batch, lanes, markers, first_block, has_advice, lane_ends > 0
    )
