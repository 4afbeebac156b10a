"""The search for the offsets with the lowest cost.

A descent shifts one set of signals at a time to its best place in the cycle, until no shift helps.
Descents start from today's plan, from a green wave in each direction and from random plans. The
best plan is then shaken up at one place after another, and each time a descent follows.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from core.offsets.estimate import PlanEstimate, ProfileModel, estimate_plan
from core.offsets.moves import Mask, Moves
from core.offsets.street import BACKWARD, FORWARD, ProfileStreet
from core.offsets.tables import Floats, Indices, StreetTables
from core.work import Work

_RANDOM_STARTS = 3
_SHAKES_PER_SIGNAL = 2
_FINE_SHIFTS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])
_COARSE_SHIFTS = 24
"""With the fine shifts, this makes 32 plans, which fills the processor's vectors."""
_HORIZON = 3
"""A shift is first judged at the approaches whose lag it changes and at so many beyond each."""
_NEGLIGIBLE = 1e-5
"""A smaller share of the cost is rounding error."""
_SMALL_GAIN = 3e-3
"""A shift that gains less than this share of the cost nearby is left to the last descent."""
_CONTENDER = 1.1
"""A plan that costs more than so many times the best is not worth a closer look."""
_FLAT = 1.025
"""The flow profiles cannot rank plans whose costs are within this ratio."""
_SMALL_SHIFT = 0.04
"""Shifts under this share of the cycle are left to the refits."""
_DISTINCT = 0.08
"""Two plans are distinct if the offset between some neighbours differs by this share of a cycle."""


class _Descent:
    """Improves plans on one street."""

    def __init__(self, street: ProfileStreet, random: np.random.Generator, work: Work) -> None:
        self.model, self.moves = ProfileModel(street), Moves(street)
        self._random, self._work = random, work
        tables, masks = self.model.tables, self.moves.masks
        changed = masks[:, tables.signal] != masks[:, tables.signal[tables.previous]]
        self._affected = np.array([_with_following(tables, row, _HORIZON) for row in changed])
        """[move, approach]: where a move is judged."""
        near = np.array([_with_following(tables, row, 1) for row in changed], dtype=int)
        self.neighbours: Mask = near @ near.T > 0
        """[move, move]: whether making one move is a reason to try the other again."""

    def _adopt(self, plan: Floats) -> Floats:
        """Make `plan` the one that shifts are compared with, and return its cost by approach."""
        model = self.model
        lags = model.tables.lags(plan[:, None])
        figures = model.figures(lags, model.all_approaches, remember=True)
        return model.costs(figures, model.all_approaches)[:, 0]

    def _shifted(self, plan: Floats, move: int, thorough: bool) -> Floats:
        """The plans [signal, plan] that a move leads to: by every shift, or by a sample of them."""
        cycle = self.model.tables.street.cycle
        if thorough:
            shifts = np.arange(1.0, cycle)
        else:
            coarse = (np.arange(_COARSE_SHIFTS) + self._random.random()) * cycle / _COARSE_SHIFTS
            shifts = np.concatenate([_FINE_SHIFTS, np.rint(coarse)])
        return self.moves.settable(plan[:, None] + self.moves.masks[move][:, None] * shifts)

    def descend(
        self, plan: Floats, waiting: Mask | None = None, thorough: bool = False
    ) -> tuple[float, Floats]:
        """Return the cost and the plan at which no move helps, trying the `waiting` moves first."""
        model = self.model
        waiting = np.ones(len(self.moves.masks), bool) if waiting is None else waiting.copy()
        plan = self.moves.settable(plan[:, None])[:, 0]
        costs = self._adopt(plan)
        while waiting.any() and not self._work.cancel.is_set():
            untried = np.flatnonzero(waiting)
            move = int(untried[self._random.integers(len(untried))])
            waiting[move] = False
            approaches: Indices = np.flatnonzero(self._affected[move])
            plans = self._shifted(plan, move, thorough)
            figures = model.figures(model.tables.lags(plans), approaches)
            totals = model.costs(figures, approaches).sum(axis=0)
            margin = (_NEGLIGIBLE if thorough else _SMALL_GAIN) * costs[approaches].sum()
            if totals.min() >= costs[approaches].sum() - margin:
                continue
            candidate = plans[:, totals.argmin()]
            new_costs = self._adopt(candidate)
            if new_costs.sum() < costs.sum() - margin:
                plan, costs = candidate, new_costs
                waiting |= self.neighbours[move]
            else:  # The shift does harm beyond the horizon.
                self._adopt(plan)
        return float(costs.sum()), plan

    def shake(self, plan: Floats, move: int) -> tuple[float, Floats]:
        """Shift by `move` and by two moves near it at random, and descend from there."""
        chosen = [move, *self._random.choice(np.flatnonzero(self.neighbours[move]), 2)]
        shifts = np.rint(self._random.random(3) * self.model.tables.street.cycle)
        shaken = plan + shifts @ self.moves.masks[chosen]
        return self.descend(shaken, np.asarray(self.neighbours[chosen].any(axis=0)))


def _with_following(tables: StreetTables, changed: Mask, count: int) -> Mask:
    """Add the next `count` approaches with a red that follow each changed one in its direction."""
    reached, left = changed.copy(), 0
    for row in range(len(changed)):
        left = 0 if tables.is_entry[row] else left
        reached[row] |= left > 0
        left = (count + 1 if changed[row] else left) - int(tables.has_red[row])
    return reached


def _green_wave(tables: StreetTables, moves: Moves, direction: int) -> Floats:
    """The plan in which each green of one direction starts as the platoon reaches it."""
    rows = tables.direction == direction
    plan = moves.today.copy()
    green_start = tables.green_end[rows] - tables.effective_green[rows]
    plan[tables.signal[rows]] = np.cumsum(tables.running_time[rows]) - green_start
    anchor = np.argmax(moves.held)
    return np.asarray(plan + moves.today[anchor] - plan[anchor])


def _are_distinct(street: ProfileStreet, first: Floats, second: Floats) -> bool:
    repeats = np.array([signal.repeats for signal in street.signals])
    period = street.cycle / np.lcm(repeats[1:], repeats[:-1])
    apart = np.abs((np.diff(first - second) + period / 2) % period - period / 2)
    return bool(np.any(apart >= _DISTINCT * street.cycle))


def _best_distinct(
    street: ProfileStreet, results: list[tuple[float, Floats]], count: int
) -> list[Floats]:
    """Pick from plans with their costs, cheapest first, those that are unlike any cheaper pick."""
    results = sorted(results, key=lambda result: result[0])
    plans: list[Floats] = []
    for cost, plan in results:
        if len(plans) == count or cost > _CONTENDER * results[0][0]:
            break
        if all(_are_distinct(street, plan, other) for other in plans):
            plans.append(plan)
    return plans


def _without_idle_changes(model: ProfileModel, moves: Moves, plan: Floats) -> Floats:
    """Give today's offset back to each signal whose new one gains nothing."""
    limit = model.total_costs(plan[:, None])[0] * (1 + _NEGLIGIBLE)
    for leader in np.unique(moves.leader[~moves.held]):
        restored = moves.settable(np.where(moves.leader == leader, moves.today, plan)[:, None])
        if model.total_costs(restored)[0] <= limit:
            plan = restored[:, 0]
    return plan


def refit_offsets(
    street: ProfileStreet, offsets: Sequence[float], stretch: float, work: Work
) -> list[float]:
    """Adapt a plan, by one descent, to drives between signals that take `stretch` times as long."""
    signals = tuple(
        replace(signal, position=stretch * signal.position) for signal in street.signals
    )
    descent = _Descent(replace(street, signals=signals), np.random.default_rng(0), work)
    _, plan = descent.descend(street.plan(offsets), thorough=True)
    return [float(offset) for offset in _without_idle_changes(descent.model, descent.moves, plan)]


def nearly_as_good(street: ProfileStreet, offsets: Sequence[float]) -> list[tuple[float, ...]]:
    """List the farthest shift of a plan, by each move and each way, that hardly adds to its cost.

    The flow profiles cannot tell these from the plan itself. The farthest come first.
    """
    model, moves, plan = ProfileModel(street), Moves(street), street.plan(offsets)[:, None]
    limit, shifted = _FLAT * model.total_costs(plan)[0], {}
    for mask, sign in product(moves.masks, (-1, 1)):
        shifts = np.arange(_SMALL_SHIFT * street.cycle, street.cycle / 2)
        plans = moves.settable(plan + np.outer(mask, sign * shifts))
        for index in np.flatnonzero(model.total_costs(plans) <= limit)[-1:]:
            shifted[tuple(plans[:, index].tolist())] = shifts[index]
    return sorted(shifted, key=shifted.__getitem__, reverse=True)


def search_offsets(
    street: ProfileStreet, count: int = 4, seed: int = 0, work: Work | None = None
) -> list[PlanEstimate]:
    """Find up to `count` good and clearly distinct plans, the one with the lowest cost first.

    Plans that cost a tenth more than the best are left out, so there may be only one.
    Offsets are whole seconds within each signal's own cycle. Locked signals keep theirs exactly,
    as does the first signal if none is locked, and tied signals move together. If nothing can move,
    the only plan is today's. The same seed gives the same plans.
    """
    work = work or Work()
    work.report(0.0)
    if Moves(street).held.all():
        work.report(1.0)
        return [estimate_plan(street)]
    random = np.random.default_rng(seed)
    descent = _Descent(street, random, work)
    model, moves = descent.model, descent.moves

    starts = [moves.today, *(_green_wave(model.tables, moves, way) for way in (FORWARD, BACKWARD))]
    starts += list(random.random((_RANDOM_STARTS, len(moves.today))) * street.cycle)
    results = []
    for done, start in enumerate(starts, 1):
        results.append(descent.descend(start))
        work.report(0.4 * done / len(starts))

    useful = np.flatnonzero(descent.neighbours.any(axis=1))
    shakes = np.resize(random.permutation(useful), _SHAKES_PER_SIGNAL * len(moves.today))
    for done, move in enumerate(shakes if len(useful) else [], 1):
        _, best = min(results, key=lambda result: result[0])
        results.append(descent.shake(best, move))
        work.report(0.4 + 0.4 * done / len(shakes))

    polished = []
    for plan in _best_distinct(street, results, count):
        cost, plan = descent.descend(plan, thorough=True)
        polished.append((cost, _without_idle_changes(model, moves, plan)))
        work.report(0.8 + 0.2 * len(polished) / (count + 1))
    estimates = [
        estimate_plan(street, plan.tolist()) for plan in _best_distinct(street, polished, count)
    ]
    work.report(1.0)
    return estimates
