"""The loop over the steps of each batch of replicas, and the two ways to call it."""

import math

import numpy as np

from core.compiling import awaits_caching, inlined, kernel
from core.vehicles import arrays
from core.vehicles.arrays import NEVER, KernelInput
from core.vehicles.drivers import Floats
from core.vehicles.fast_kernel.chains import clear_block, empty_streets, leave
from core.vehicles.fast_kernel.driving import (
    SAMPLED_STEPS,
    advance,
    burn_circles_fuel,
    burn_other_fuel,
    choose_free_speed,
    see_leaders,
    time_braking,
)
from core.vehicles.fast_kernel.entering import enter
from core.vehicles.fast_kernel.events import pass_points, see_signal
from core.vehicles.fast_kernel.float_vectors import WIDTH
from core.vehicles.fast_kernel.lane_changes import change_lanes
from core.vehicles.fast_kernel.slot_access import choose, chosen, slot_at, vector_at
from core.vehicles.fast_kernel.state import KernelMemory, Record, allocate_memory


@inlined
def _blocks_in_use(top: int) -> int:
    return (top + WIDTH - 1) // WIDTH


@inlined
def _reset_signals(signals: Floats, run: KernelInput, first_replica: int, replicas: int) -> int:
    """Prepare the signals and entrances of a batch. Returns the number of its vehicles."""
    vehicles = 0
    for replica in range(replicas):
        for link in range(len(run.links)):
            signal = signals[replica * len(run.links) + link]
            signal.replica, signal.link, signal.phase, signal.change = replica, link, arrays.RED, 0
            signal.due = signal.blocked_until = -NEVER
            signal.next_change = run.changes[first_replica + replica, link, 0]
            signal.next_vehicle = run.first_vehicles[first_replica + replica, link]
            signal.end_vehicle = run.first_vehicles[first_replica + replica, link + 1]
            vehicles += int(signal.end_vehicle) - int(signal.next_vehicle)
    return vehicles


@inlined
def _change_phase(
    memory: KernelMemory, run: KernelInput, signal: Record, first_replica: int, top: int
) -> None:
    """Begin a signal's next phase, and show it to those who are heading for its line."""
    link, size = run.links[signal.link], run.changes.shape[2]
    signal.phase, signal.change = signal.change % 4, signal.change + 1
    laps, column = divmod(signal.change, size)
    in_first_lap = run.changes[first_replica + signal.replica, signal.link, column]
    signal.next_change = in_first_lap + laps * (size // 4 * link.cycle)
    if len(run.links) == 1:  # they are the last of each lane, so no search is needed
        for lane in range(memory.lanes):
            far_behind = signal.replica * memory.markers + memory.lanes + lane
            car = slot_at(memory.slots, far_behind).leader
            while car.signal == signal.link:
                see_signal(car, link, signal.phase)
                car = car.leader
        return
    blocks = _blocks_in_use(top)
    for block in range(memory.first_block, blocks):
        cars = vector_at(memory.slots, block)
        choose(memory, block, (cars.signal == signal.link) & (cars.replica == signal.replica))
    for car in chosen(memory, blocks):
        see_signal(car, link, signal.phase)


@inlined
def _move(memory: KernelMemory, run: KernelInput, blocks: int, tick: int) -> None:
    """What every vehicle does in a step. Those who pass a point of note are left `chosen`.

    Short loops let the processor overlap the most work.
    """
    slots, first, step, time = memory.slots, memory.first_block, run.step, tick * run.step
    if memory.lanes > 1:
        looks, since = divmod(tick, round(arrays.LANE_CHANGE_INTERVAL / step))
        if since == 0:
            change_lanes(memory, blocks, 1 - 2 * (looks % 2), time, step)
    for block in range(first, blocks):
        choose_free_speed(vector_at(slots, block), memory, time, step)
    for block in range(first, blocks):
        cars = vector_at(slots, block)
        advance(cars, step)
        choose(memory, block, cars.place > cars.next_point)
    fuel_models = run.fuel_models if time >= run.fuel_from else arrays.NO_FUEL
    for block in range(first, blocks):
        cars = vector_at(slots, block)
        see_leaders(cars, step)
        if fuel_models >= arrays.CIRCLES_FUEL:
            burn_circles_fuel(cars)
        if fuel_models == arrays.ALL_FUEL:
            time_braking(cars, step)
    if fuel_models == arrays.ALL_FUEL and tick % SAMPLED_STEPS == 0:
        for block in range(first, blocks):
            burn_other_fuel(vector_at(slots, block))


@inlined
def _note_points(
    memory: KernelMemory, run: KernelInput, passages: Floats, top: int, time: float
) -> int:
    """Note the points that were passed in a step, and let vehicles leave. Returns the new top."""
    for car in chosen(memory, _blocks_in_use(top)):
        # When a vehicle leaves, another moves into its slot, and has its turn there.
        while car.place > car.next_point:
            if not pass_points(car, run, memory.signals, passages, time):
                break
            top -= 1
            leave(car, slot_at(memory.slots, top))
    return top


@inlined
def _record(memory: KernelMemory, top: int, history: Floats, moment: int) -> None:
    for number in range(memory.first_block * WIDTH, top):
        car = slot_at(memory.slots, number)
        history[arrays.PLACE, moment, car.vehicle] = car.place
        history[arrays.SPEED, moment, car.vehicle] = car.speed
        history[arrays.LANE, moment, car.vehicle] = car.lane
        history[arrays.ADVICE, moment, car.vehicle] = car.advice if car.advice < NEVER else np.nan


@kernel
def _drive(
    memory: KernelMemory, run: KernelInput, first_replica: int, passages: Floats, history: Floats
) -> None:
    """Drive one batch until its last vehicle has left, or the time is up."""
    slots, signals, step = memory.slots, memory.signals, run.step
    replicas = min(memory.batch, len(run.first_vehicles) - first_replica)
    to_leave = _reset_signals(signals, run, first_replica, replicas)
    empty_streets(memory, run.links)
    tick = int(np.int64(0))  # For a plain 0, numba would compile `_move` a second time.
    top, last_tick = memory.first_block * WIDTH, math.ceil(run.until / step)
    cleared = top
    while tick < last_tick and to_leave > 0:
        time = tick * step
        for number in range(replicas * len(run.links)):
            signal = signals[number]
            if time < signal.due:
                continue
            while time >= signal.next_change:
                _change_phase(memory, run, signal, first_replica, top)
            signal.due = signal.next_change
            while signal.next_vehicle < signal.end_vehicle:
                if top == cleared:
                    clear_block(vector_at(slots, top // WIDTH))
                    cleared += WIDTH
                arrival, free_slot = run.fleet[signal.next_vehicle].arrival, slot_at(slots, top)
                if arrival > time or not enter(memory, run, passages, number, free_slot, time):
                    signal.due = min(signal.due, arrival)
                    break
                signal.next_vehicle, top = signal.next_vehicle + 1, top + 1
        _move(memory, run, _blocks_in_use(top), tick)
        tick += 1
        staying = _note_points(memory, run, passages, top, tick * step)
        top, to_leave = staying, to_leave - (top - staying)
        if last_tick - tick < history.shape[1]:
            _record(memory, top, history, tick - last_tick - 1)


def trace(run: KernelInput, steps: int) -> tuple[Floats, Floats]:
    """The passages of every replica, and the history [row, step, vehicle] of the last `steps`."""
    passages = arrays.empty_passages(run)
    history = np.full((4, steps, len(run.fleet)), np.nan, np.float32)
    memory = allocate_memory(run, len(passages))
    for first_replica in range(0, len(run.first_vehicles), memory.batch):
        _drive(memory, run, first_replica, passages, history)
    return passages, history


def drive(run: KernelInput) -> Floats:
    """Run every replica and return an array of `PASSAGE`."""
    return trace(run, 0)[0]


def is_missing() -> bool:
    """Whether the kernel is neither loaded nor on disk, where another process could put it."""
    return awaits_caching(_drive)
