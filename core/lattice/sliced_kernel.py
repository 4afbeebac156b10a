"""The bit-sliced kernel: 512 independent roads at once, one in each bit of a word.

The road is an array of words [layer, site]. A step first settles which vehicles wait although the
site ahead is free. That takes random bits, and only where a probability is neither 0 nor 1. One
deterministic pass then moves all the others. `plain_kernel` states the same rules directly.
"""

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
    ReplicaBlock,
)
from core.lattice.parameters import MAX_SITES, Parameters, StartRule
from core.lattice.wide_words import BITS, PARTS, Word, any_bit, filled, load, store, tally

Words = NDArray[np.uint64]
Sfc64 = tuple[Word, Word, Word, Word]
Generator = tuple[Sfc64, Sfc64]

# Layers of the road. OBEYS and STOPPED travel with a vehicle and mean nothing on an empty site.
OCCUPIED = 0
WAITS = 1  # between steps: was blocked. Within a step: will not hop
OBEYS = 2
STOPPED = 3  # has ever been blocked or held
QUEUED = 4  # a vehicle was blocked or held on this site in this cycle
STANDING = 5  # has not hopped since it was blocked
LAYERS = 6
SPARE_SITES = 2  # always empty, so that loops can look past the exit

# Rows of the generators' array.
ARRIVALS = 0
DRIVERS = 1

CERTAIN = 1 << 32  # a *chance* is a probability × CERTAIN
_DRAWS_AT_ONCE = 6  # about 12 decide a pick, and each check risks a mispredicted branch
_ALL_BITS = np.uint64(2**64 - 1)
_SURPLUS_DIGITS = MAX_SITES.bit_length() + 1


class SlicedRules(NamedTuple):
    """`Parameters` in whole numbers. Each probability is a chance, out of `CERTAIN`.

    `waits_until_hop` selects Appert-Rolland and Santen's start rule, and with `large_gap_frees`
    Takayasu's.
    """

    sites: int
    cycle_steps: int
    green_steps: int
    zone_start: int
    bulk_start: int
    bulk_end: int
    entry_chance: int
    crowded_entry_chance: int
    slow_chance: int
    obey_chance: int
    restart_open_chance: int
    restart_closed_chance: int
    exit_chance: int
    hop_chance: int
    waits_until_hop: bool
    large_gap_frees: bool
    keep_gap: bool
    feedback: bool
    detail: bool


@inlined
def _draw(generator: Generator) -> tuple[Word, Generator]:
    """512 random bits from eight SFC64 generators, the algorithm of numpy.random.SFC64.

    Two sets of them take turns, so that a draw need not wait for the one before it.
    """
    (a, b, c, counter), other = generator
    bits = a + b + counter
    state = b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + bits, counter + filled(1)
    return bits, (other, state)


@inlined
def _pick(roads: Word, chance: int, generator: Generator) -> tuple[Word, Generator]:
    """Pick each road that is set in `roads` independently with the given chance.

    A road is decided by its first random 1, which comes at draw k with probability 2^-k, and is
    picked if the probability's k-th binary digit is 1. Drawing stops once all are decided.
    """
    if chance == CERTAIN:
        return roads, generator
    picked = filled(0)
    digits = chance << 32  # the next digit is the sign bit
    while digits != 0 and any_bit(roads):
        for _ in range(_DRAWS_AT_ONCE):
            bits, generator = _draw(generator)
            picked = (roads & filled(digits >> 63)) | (picked & ~roads)
            roads = roads & ~bits
            digits <<= 1
    return picked & ~roads, generator


@inlined
def _gap_ahead(road: Words, site: int) -> Word:
    """The roads that have a vehicle on this site and none on the next."""
    return load(road, OCCUPIED, site) & ~load(road, OCCUPIED, site + 1)


@inlined
def _hopping(road: Words, site: int) -> Word:
    return _gap_ahead(road, site) & ~load(road, WAITS, site)


@inlined
def _flip_waiting(
    road: Words, sites: range, layer: int, waiting: bool, chance: int, generator: Generator
) -> Generator:
    """Flip WAITS, with the given chance, for some of the vehicles that have a gap ahead.

    Only vehicles that are set in `layer`, and whose WAITS equals `waiting`, can be picked. No road
    has a gap ahead on two neighbouring sites, so one pick serves a pair of sites.
    """
    others = filled(0 if waiting else -1)
    for site in range(sites.start, sites.stop, 2):
        waits, next_waits = load(road, WAITS, site), load(road, WAITS, site + 1)
        first = _gap_ahead(road, site) & load(road, layer, site) & (waits ^ others)
        second = _gap_ahead(road, site + 1) & load(road, layer, site + 1) & (next_waits ^ others)
        picked, generator = _pick(first | second, chance, generator)
        store(road, WAITS, site, waits ^ (first & picked))
        store(road, WAITS, site + 1, next_waits ^ (second & picked))
    return generator


@inlined
def _keep_standing(road: Words, last: int, large_gap_frees: bool) -> None:
    """Apply the other start rules, in which having been blocked lasts until the next hop."""
    for site in range(last):
        remained = load(road, STANDING, site) & load(road, OCCUPIED, site)
        standing = load(road, WAITS, site) | remained
        store(road, STANDING, site, standing)
        if large_gap_frees:
            standing = standing & load(road, OCCUPIED, site + 2)
        store(road, WAITS, site, standing)


@inlined
def _keep_gaps(road: Words, zone: range) -> None:
    """Make obeying vehicles in the zone wait if the site two ahead is occupied."""
    for site in zone:
        close = load(road, OBEYS, site) & load(road, OCCUPIED, site + 2)
        store(road, WAITS, site, load(road, WAITS, site) | close)


@inlined
def _decide_who_waits(
    road: Words, rules: SlicedRules, is_open: bool, generator: Generator
) -> Generator:
    """Set WAITS for every vehicle that will not hop in this step although it has room."""
    last = rules.sites - 1
    if rules.waits_until_hop:
        _keep_standing(road, last, rules.large_gap_frees)
    restart = rules.restart_open_chance if is_open else rules.restart_closed_chance
    if restart > 0:
        generator = _flip_waiting(road, range(last), OCCUPIED, True, restart, generator)
    if rules.hop_chance < CERTAIN:
        miss_chance = CERTAIN - rules.hop_chance
        generator = _flip_waiting(road, range(last), OCCUPIED, False, miss_chance, generator)
    if not is_open:
        zone, brake_chance = range(rules.zone_start, last), CERTAIN - rules.slow_chance
        if rules.keep_gap:
            _keep_gaps(road, zone)
        generator = _flip_waiting(road, zone, OBEYS, False, brake_chance, generator)
    return generator


@inlined
def _carry_flag(road: Words, layer: int, sites: int, behind: Word) -> None:
    """Give each empty site the flag from the site behind, for the vehicle that may hop in."""
    for site in range(sites):
        here, flag = load(road, OCCUPIED, site), load(road, layer, site)
        store(road, layer, site, (here & flag) | (~here & behind))
        behind = flag


@inlined
def _mark_stops(road: Words, last: int, held: Word) -> None:
    """Note which vehicles are blocked in this step, or `held` at the signal, and where."""
    for site in range(last + 1):
        stops = load(road, OCCUPIED, site) & load(road, OCCUPIED, site + 1)
        if site == last:
            stops = held
        store(road, STOPPED, site, load(road, STOPPED, site) | stops)
        store(road, QUEUED, site, load(road, QUEUED, site) | stops)


@inlined
def _move(road: Words, last: int, entering: Word, leaving: Word) -> None:
    """Hop every vehicle that has room and does not wait, and mark the blocked ones in WAITS."""
    here, arriving = load(road, OCCUPIED, 0), entering
    for site in range(last):
        ahead = load(road, OCCUPIED, site + 1)
        hops = here & ~ahead & ~load(road, WAITS, site)
        store(road, WAITS, site, here & ahead)
        store(road, OCCUPIED, site, here ^ hops ^ arriving)
        here, arriving = ahead, hops
    store(road, OCCUPIED, last, here ^ leaving ^ arriving)


@inlined
def _count_queues(road: Words, sites: int, queues: Integers) -> None:
    """Add each road's longest queue of this cycle to the histogram, and clear the marks."""
    has_queue = filled(0)
    for site in range(sites):
        furthest = load(road, QUEUED, site) & ~has_queue
        store(road, QUEUED, site, filled(0))
        if any_bit(furthest):
            tally(queues, sites - site, furthest, 1)
            has_queue = has_queue | furthest
    tally(queues, 0, ~has_queue, 1)


@inlined
def _update_surplus(surplus: Words, entering: Word, leaving: Word) -> None:
    """Add entering − leaving to each road's counter, which has one word per binary digit.

    The counter is in two's complement, so its last digit is set while the road is not crowded.
    """
    carry = entering ^ leaving
    for digit in range(surplus.shape[1]):
        before = load(surplus, 0, digit)
        store(surplus, 0, digit, before ^ carry)
        carry = carry & (before ^ leaving)


@inlined
def _load_generator(state: Words, row: int) -> Generator:
    return (
        (load(state, row, 0), load(state, row, 1), load(state, row, 2), load(state, row, 3)),
        (load(state, row, 4), load(state, row, 5), load(state, row, 6), load(state, row, 7)),
    )


@inlined
def _store_generator(state: Words, row: int, generator: Generator) -> None:
    for column, word in enumerate(generator[0] + generator[1]):
        store(state, row, column, word)


@kernel
def advance(
    rules: SlicedRules,
    cycles: int,
    road: Words,
    surplus: Words,
    generators: Words,
    totals: Integers,
    queues: Integers,
) -> None:
    """Run whole cycles in place, adding to `totals` and `queues`.

    `surplus` is each road's vehicles less the feedback threshold. Vehicle-steps need no pass over
    the road: a vehicle is credited with all remaining steps on entry and debited on leaving.
    """
    last = rules.sites - 1
    remaining = cycles * rules.cycle_steps
    arrivals, drivers = _load_generator(generators, ARRIVALS), _load_generator(generators, DRIVERS)
    for site in range(rules.sites):
        present = load(road, OCCUPIED, site)
        tally(totals, VEHICLE_STEPS, present, remaining)
        tally(totals, MOVES, present, -site)
        if rules.detail and rules.bulk_start <= site < rules.bulk_end:
            tally(totals, BULK_VEHICLE_STEPS, present, remaining)

    for _ in range(cycles):
        for step in range(rules.cycle_steps):
            remaining -= 1
            is_open = step < rules.green_steps
            drivers = _decide_who_waits(road, rules, is_open, drivers)

            arriving, arrivals = _pick(filled(-1), rules.entry_chance, arrivals)
            if rules.feedback:
                crowded = ~load(surplus, 0, surplus.shape[1] - 1)
                metered, drivers = _pick(crowded, rules.crowded_entry_chance, drivers)
                arriving = (arriving & ~crowded) | metered
            entering = arriving & ~load(road, OCCUPIED, 0)
            at_exit = load(road, OCCUPIED, last)
            leaving, drivers = _pick(at_exit, rules.exit_chance if is_open else 0, drivers)

            if rules.obey_chance < CERTAIN:
                obeying, drivers = _pick(entering, rules.obey_chance, drivers)
                _carry_flag(road, OBEYS, rules.sites, obeying)
            if rules.feedback:
                _update_surplus(surplus, entering, leaving)
            if rules.detail:
                _mark_stops(road, last, at_exit & ~leaving)
                tally(totals, STOPPED_EXITS, leaving & load(road, STOPPED, last), 1)
                tally(totals, BULK_VEHICLE_STEPS, _hopping(road, rules.bulk_start - 1), remaining)
                tally(totals, BULK_VEHICLE_STEPS, _hopping(road, rules.bulk_end - 1), -remaining)
                _carry_flag(road, STOPPED, rules.sites, filled(0))
            tally(totals, VEHICLE_STEPS, entering, remaining)
            if is_open:
                tally(totals, VEHICLE_STEPS, leaving, -remaining)
                tally(totals, MOVES, leaving, rules.sites)
                tally(totals, EXITS, leaving, 1)
            _move(road, last, entering, leaving)
        if rules.detail:
            _count_queues(road, rules.sites, queues)

    for site in range(rules.sites):
        tally(totals, MOVES, load(road, OCCUPIED, site), site)
    _store_generator(generators, ARRIVALS, arrivals)
    _store_generator(generators, DRIVERS, drivers)


def _aligned_words(rows: int, columns: int) -> Words:
    """Zeros on a 64-byte boundary, so that no word straddles two cache lines."""
    size = rows * columns * PARTS
    memory = np.zeros(size + PARTS, np.uint64)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + size].reshape(rows, columns, PARTS)


def _sliced_rules(parameters: Parameters, detail: bool) -> SlicedRules:
    def chance(probability: float) -> int:
        return round(probability * CERTAIN)

    feedback = parameters.feedback
    return SlicedRules(
        sites=int(parameters.sites),
        cycle_steps=int(parameters.cycle_steps),
        green_steps=int(parameters.green_steps),
        zone_start=int(parameters.sites - parameters.zone_sites),
        bulk_start=parameters.bulk.start,
        bulk_end=parameters.bulk.stop,
        entry_chance=chance(parameters.entry_probability),
        crowded_entry_chance=chance(feedback.entry_probability if feedback else 0),
        slow_chance=chance(parameters.slow_probability),
        obey_chance=chance(parameters.compliance),
        restart_open_chance=chance(parameters.restart_open),
        restart_closed_chance=chance(parameters.restart_closed),
        exit_chance=chance(parameters.exit_probability),
        hop_chance=chance(parameters.hop_probability),
        waits_until_hop=parameters.start_rule != StartRule.BJH,
        large_gap_frees=parameters.start_rule == StartRule.TAKAYASU,
        keep_gap=bool(parameters.keep_gap),
        feedback=feedback is not None,
        detail=detail,
    )


class SlicedBlock(ReplicaBlock):
    """A block of 512 replicas, which the bit-sliced kernel runs all at once."""

    group_size = BITS // GROUPS

    def __init__(self, parameters: Parameters, detail: bool) -> None:
        super().__init__(parameters, detail)
        self._rules = _sliced_rules(parameters, detail)
        self._road = _aligned_words(LAYERS, parameters.sites + SPARE_SITES)
        self._road[OBEYS] = _ALL_BITS
        self._generators = _aligned_words(2, 8)
        self._surplus = _aligned_words(1, _SURPLUS_DIGITS)
        if parameters.feedback:  # an empty road's surplus is minus the threshold
            start = -parameters.feedback.threshold_vehicles(parameters.sites)
            digits = [start >> digit & 1 == 1 for digit in range(_SURPLUS_DIGITS)]
            self._surplus[0, digits] = _ALL_BITS

    def seed(self, seeds: np.random.SeedSequence) -> None:
        state = seeds.generate_state(self._generators.size, np.uint64)
        self._generators[:] = state.reshape(self._generators.shape)

    def _run(self, cycles: int) -> None:
        advance(
            self._rules,
            cycles,
            self._road,
            self._surplus,
            self._generators,
            self._totals,
            self._queues,
        )

    def first_replica(self, layer: int) -> NDArray[np.bool_]:
        """Return one layer of the first road, such as `OCCUPIED`, as a flag for each site."""
        return (self._road[layer, : self.parameters.sites, 0] & np.uint64(1)).astype(np.bool_)
