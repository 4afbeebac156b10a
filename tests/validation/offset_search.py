"""Whether the search for offsets misses plans that the vehicle model would find.

`python -m tests.validation.offset_search` sets it against an exhaustive search by the vehicle model
on small streets of many kinds. With networks or corridor files as arguments, it instead moves each
signal of each street's best plan by half a cycle, and sees whether a new search undoes that.
"""

import sys
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np

from core import Work
from core.vehicles.trial import Stream
from scenarios import Corridor
from scenarios.importers.network_files import gather
from scenarios.studies.advising.prices import Prices
from scenarios.studies.corridor.best_plan import best_plan
from scenarios.studies.corridor.new_offsets import hourly_cost
from scenarios.studies.corridor.plan_run import run_plan

KINDS = (
    "everyday",
    "near capacity",
    "lane ends",
    "lane ends near capacity",
    "short green",
    "heavy turning",
    "short blocks",
    "greens vary",
)
STREETS_OF_A_KIND = 3
GRID = 10  # offsets tried at each free signal, before the best three plans are refined
GRID_VEHICLES, REFINING_VEHICLES, JUDGING_VEHICLES = 1_500, 4_000, 30_000


def small_street(kind, seed):
    """Three two-way signals with random spacings, greens and demands."""
    random = np.random.default_rng([KINDS.index(kind), seed])
    cycle = int(random.choice([60, 90, 120, 140]))
    spacings = random.uniform(*((70, 160) if kind == "short blocks" else (200, 700)), 2)
    entries = {"name": f"{kind} {seed}", "corridor.cycle": cycle, "corridor.usual.yellow": 4}
    entries["corridor.usual.speed_limit"] = f"{random.choice([50, 60, 75])} km/h"
    for number, at in enumerate([0, *np.cumsum(spacings)], 1):
        entries[f"corridor.signals.{number}.at"] = f"{at:.0f} m"
        entries[f"corridor.signals.{number}.offset"] = int(random.integers(cycle))
    for way in "forward", "backward":
        greens, lanes = np.rint(cycle * random.uniform(0.4, 0.65, 3)), np.full(3, 2)
        if kind == "short green" and way == "forward":
            greens[1] = round(0.22 * cycle)
        if kind.startswith("lane ends") and way == "backward":
            lanes[0] = 1
        load = random.uniform(*((0.88, 0.96) if "capacity" in kind else (0.5, 0.8)))
        demand = load * 1860 * min(lanes * greens) / cycle
        through = (0.35, 0.7) if kind == "heavy turning" else (0.8, 0.95)
        for index in range(3):
            approach = {"green": greens[index], "lanes": lanes[index], "demand": round(demand)}
            approach["start"] = int(random.choice([0, 0, 0.15 * cycle]))
            approach["through_share"] = f"{100 * random.uniform(*through):.0f} %"
            approach["green_varies"] = round(0.1 * cycle) if kind == "greens vary" else 0
            prefix = f"corridor.signals.{index + 1}.{way}"
            entries |= {f"{prefix}.{name}": str(value) for name, value in approach.items()}
    return Corridor.from_entries(entries)


@cache
def cost(corridor, offsets, vehicles, seed):
    plan, work = corridor.with_offsets(offsets), Work(threads=1)
    run = run_plan(plan, Stream(seed), vehicles, work, in_detail=False)
    return hourly_cost(run, Prices.of(corridor))


def exhaustive(corridor):
    """The best offsets on a grid over the cycle, refined in ever smaller steps."""
    step, first = corridor.cycle.m_as("s") / GRID, corridor.offsets[0]
    grid = [(first, round(a * step), round(b * step)) for a, b in product(range(GRID), repeat=2)]
    grid.sort(key=lambda plan: cost(corridor, plan, GRID_VEHICLES, 101))
    refining_cost, refined = partial(cost, corridor, vehicles=REFINING_VEHICLES, seed=102), []
    for plan in grid[:3]:
        for shift in round(step / 2), round(step / 4), 1:
            moves = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)]
            nearby = [(first, plan[1] + a * shift, plan[2] + b * shift) for a, b in moves]
            plan = min(nearby, key=refining_cost)
        refined.append(plan)
    return min(refined, key=refining_cost)


def excess(corridor, offsets, best, vehicles=JUDGING_VEHICLES):
    """By how many percent a plan costs more than the best, on fresh random numbers."""
    ours, theirs = (cost(corridor, tuple(plan), vehicles, 103) for plan in (offsets, best))
    return 100 * (ours / theirs - 1)


def searched(corridor):
    return best_plan(corridor, Prices.of(corridor), Stream(1), Work(threads=1))


def against_exhaustive():
    for kind in KINDS:
        streets = [small_street(kind, seed) for seed in range(STREETS_OF_A_KIND)]
        excesses = [excess(x, searched(x).offsets, exhaustive(x)) for x in streets]
        print(f"{kind}:", *(f"{percent:+.1f} %" for percent in excesses), flush=True)


def undoing_moves(corridor):
    best, half = searched(corridor), corridor.cycle.m_as("s") / 2
    moved, left = [], []
    for group in corridor.tied_groups:
        if not corridor.is_fixed(group[0]):
            shift = half / corridor.signals[group[0]].repeats
            offsets = [offset + shift * (n in group) for n, offset in enumerate(best.offsets)]
            again = searched(best.with_offsets(offsets)).offsets
            moved.append(excess(corridor, offsets, best.offsets, REFINING_VEHICLES))
            left.append(excess(corridor, again, best.offsets, JUDGING_VEHICLES // 2))
    if not moved:
        return
    print(
        f"{corridor.name}: {len(moved)} moves cost {min(moved):+.1f} to {max(moved):+.1f} %, "
        f"and after a search {min(left):+.1f} to {max(left):+.1f} %",
        flush=True,
    )


if __name__ == "__main__":
    if len(sys.argv) == 1:
        against_exhaustive()
    for file in sys.argv[1:]:
        for street in gather([Path(file)]).corridors:
            undoing_moves(street)
