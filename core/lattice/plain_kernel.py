"""The plain kernel: one road, one site at a time, written as the rules read.

It draws the trajectories for the plots, and the tests hold the bit-sliced kernel to it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.compiling import inlined, kernel
from core.lattice.counts import (
    BULK_VEHICLE_STEPS,
    EXITS,
    GROUPS,
    MOVES,
    STOPPED_EXITS,
    VEHICLE_STEPS,
    Integers,
    Motion,
    ReplicaBlock,
)
from core.lattice.parameters import Parameters, StartRule

Codes = NDArray[np.uint8]

# A site holds 0, or VEHICLE plus any of the other flags.
VEHICLE = 1
OBEYS = 2
WAS_BLOCKED = 4
STANDING = 8  # has not hopped since it was blocked
EVER_STOPPED = 16

# What a recorded vehicle does in a step: one of the three motions, plus ADVANCES if it moves.
FREE, SLOWED, STOPPED = map(int, Motion)
ADVANCES = 4


class PlainRules(NamedTuple):
    """`Parameters` in types that numba takes, with the paper's symbols for the probabilities.

    `crowded_from` is the number of vehicles from which Woelki's feedback uses `crowded_alpha`.
    """

    cycle_steps: int
    green_steps: int
    zone_start: int
    bulk_start: int
    bulk_end: int
    crowded_from: int
    alpha: float
    crowded_alpha: float
    p: float
    r: float
    s_open: float
    s_closed: float
    beta: float
    v: float
    takayasu: bool
    appert_santen: bool
    keep_gap: bool


@inlined
def _happens(probability: float, random: np.random.Generator) -> bool:
    return probability >= 1 or (probability > 0 and random.random() < probability)


@inlined
def _has_one_site_free(road: Codes, site: int) -> bool:
    """Whether an unblocked vehicle has only one empty site ahead. Past the exit all is empty."""
    return site + 2 < road.size and road[site + 2] != 0


@inlined
def _starts_slowly(road: Codes, site: int, rules: PlainRules) -> bool:
    """Whether the restart probability s applies to this vehicle, under the chosen start rule."""
    standing = bool(road[site] & STANDING)
    if rules.takayasu:
        return standing and _has_one_site_free(road, site)
    return standing if rules.appert_santen else bool(road[site] & WAS_BLOCKED)


@kernel
def _advance(
    rules: PlainRules,
    cycles: int,
    road: Codes,
    arrivals: np.random.Generator,
    drivers: np.random.Generator,
    totals: Integers,
    queues: Integers,
    record: Codes,
) -> None:
    """Run whole cycles in place. `queues` and `record` [step, site] are filled unless empty."""
    last = road.size - 1
    after = np.zeros_like(road)
    queue = 0
    for t in range(cycles * rules.cycle_steps):
        is_open = t % rules.cycle_steps < rules.green_steps
        vehicles = 0
        after[:] = 0
        for site in range(road.size):
            vehicle = road[site]
            if not vehicle:
                continue
            vehicles += 1
            totals[BULK_VEHICLE_STEPS] += rules.bulk_start <= site < rules.bulk_end

            if site == last:  # rule 1: leave if the signal is open
                moves = is_open and _happens(rules.beta, drivers)
                stops = not moves
                motion = STOPPED if stops else FREE
                if moves:
                    totals[EXITS] += 1
                    totals[STOPPED_EXITS] += bool(vehicle & EVER_STOPPED)
                else:
                    after[site] = vehicle | EVER_STOPPED
            elif road[site + 1]:  # rule 2: stay behind an occupied site
                moves, stops, motion = False, True, STOPPED
                after[site] = vehicle | WAS_BLOCKED | STANDING | EVER_STOPPED
            else:  # rule 3: hop with probability a × b
                slow_start = _starts_slowly(road, site, rules)
                slowed = not is_open and bool(vehicle & OBEYS) and site >= rules.zone_start
                a = (rules.s_open if is_open else rules.s_closed) if slow_start else 1.0
                b = rules.p if slowed else 1.0
                if slowed and rules.keep_gap and _has_one_site_free(road, site):
                    b = 0.0
                moves, stops = _happens(a * b * rules.v, drivers), False
                motion = STOPPED if slow_start and not moves else SLOWED if slowed else FREE
                if moves:
                    after[site + 1] = vehicle & ~(WAS_BLOCKED | STANDING)
                else:
                    after[site] = vehicle & ~WAS_BLOCKED

            totals[MOVES] += moves
            if stops:
                queue = max(queue, road.size - site)
            if record.size:
                record[t, site] = motion + ADVANCES * moves

        alpha = rules.crowded_alpha if vehicles >= rules.crowded_from else rules.alpha
        if _happens(alpha, arrivals) and not road[0]:  # rule 4: enter an empty first site
            after[0] = VEHICLE + OBEYS * _happens(rules.r, drivers)

        for site in range(road.size):
            road[site] = after[site]
        totals[VEHICLE_STEPS] += vehicles
        if queues.size and (t + 1) % rules.cycle_steps == 0:
            queues[queue] += 1
            queue = 0


def _rules(parameters: Parameters) -> PlainRules:
    sites, feedback = int(parameters.sites), parameters.feedback
    return PlainRules(
        cycle_steps=int(parameters.cycle_steps),
        green_steps=int(parameters.green_steps),
        zone_start=sites - int(parameters.zone_sites),
        bulk_start=parameters.bulk.start,
        bulk_end=parameters.bulk.stop,
        crowded_from=feedback.threshold_vehicles(sites) if feedback else sites + 1,
        alpha=float(parameters.entry_probability),
        crowded_alpha=float(feedback.entry_probability if feedback else 0),
        p=float(parameters.slow_probability),
        r=float(parameters.compliance),
        s_open=float(parameters.restart_open),
        s_closed=float(parameters.restart_closed),
        beta=float(parameters.exit_probability),
        v=float(parameters.hop_probability),
        takayasu=parameters.start_rule == StartRule.TAKAYASU,
        appert_santen=parameters.start_rule == StartRule.APPERT_SANTEN,
        keep_gap=bool(parameters.keep_gap),
    )


class PlainBlock(ReplicaBlock):
    """A block of 32 replicas, which the plain kernel runs one after another."""

    group_size = 1

    def __init__(self, parameters: Parameters, detail: bool) -> None:
        super().__init__(parameters, detail)
        self._rules = _rules(parameters)
        self.roads = np.zeros((GROUPS, parameters.sites), np.uint8)

    def seed(self, seeds: np.random.SeedSequence) -> None:
        self._arrivals, self._drivers = (
            np.random.default_rng(state) for state in seeds.generate_state(8).reshape(2, 4)
        )

    def _run(self, cycles: int) -> None:
        for replica in range(GROUPS):
            self._run_one(replica, self._rules, cycles, np.zeros((0, 0), np.uint8))

    def record(self, greens: Sequence[int]) -> Codes:
        """Advance only the first road, by one cycle for each of `greens`, which are in steps.

        Return what happened on it by [step, site]. A code is 0 for an empty site, or else a
        `Motion` plus `ADVANCES` if the vehicle moved.
        """
        sites = self.parameters.sites
        record = np.zeros((len(greens), self.parameters.cycle_steps, sites), np.uint8)
        for green, cycle in zip(greens, record, strict=True):
            self._run_one(0, self._rules._replace(green_steps=int(green)), 1, cycle)
        return record.reshape(-1, sites)

    def _run_one(self, replica: int, rules: PlainRules, cycles: int, record: Codes) -> None:
        totals, queues = self._totals[:, replica].copy(), self._queues[:, replica].copy()
        road = self.roads[replica]
        _advance(rules, cycles, road, self._arrivals, self._drivers, totals, queues, record)
        self._totals[:, replica], self._queues[:, replica] = totals, queues
