"""Running a block in chunks, and finding from the run when it has reached its steady state."""

import math
from typing import NamedTuple

from core.estimates import Values, mean
from core.lattice.counts import MOVES, VEHICLE_STEPS, Block
from core.work import Work

_CHUNK_COST = 10_000_000  # a few milliseconds between looks at the cancel token
_WARM_UP_COST = 4_000_000_000  # a few seconds
_LEAST_CROSSINGS = 60  # a long road may always take this many free travel times to settle
_WINDOW_GROWTH = 1.5
_STANDARD_ERRORS = 2.5
_NEGLIGIBLE_DRIFT = 2e-4  # lets a deterministic road that repeats over several cycles settle


class WarmUp(NamedTuple):
    cycles: int
    settled: bool


def advance_in_chunks(block: Block, cycles: int, work: Work) -> None:
    chunk = max(1, _CHUNK_COST // block.parameters.cycle_cost(block.detail))
    for done in range(0, cycles, chunk):
        work.report(done / cycles)
        block.advance(min(chunk, cycles - done))


def _drifts(before: Values, after: Values) -> bool:
    change = mean(after - before)
    noise = _STANDARD_ERRORS * change.standard_error
    return bool(abs(change.value) > max(noise, _NEGLIGIBLE_DRIFT * after.mean()))


def warm_up(block: Block, work: Work) -> WarmUp:
    """Run ever longer windows until two in a row hold as many vehicles, moving as much.

    Near capacity a road fills like a random walk, over hundreds of cycles. Windows that grow with
    the elapsed time see such a slow drift, which windows of a fixed length would take for noise.
    """
    parameters = block.parameters
    crossing = parameters.sites / parameters.cycle_steps
    limit = max(_WARM_UP_COST / parameters.cycle_cost(block.detail), _LEAST_CROSSINGS * crossing)
    elapsed = max(4, math.ceil(3 * crossing))
    quiet = work.part(0, 0)
    advance_in_chunks(block, elapsed, quiet)
    before = None
    while True:
        window = 2 * math.ceil(elapsed * (_WINDOW_GROWTH - 1) / 2)
        block.forget()
        advance_in_chunks(block, window, quiet)
        elapsed += window
        after = block.counts().totals[[VEHICLE_STEPS, MOVES]] / window
        settled = before is not None and not any(map(_drifts, before, after))
        if settled or (before is not None and elapsed >= limit):
            block.forget()
            return WarmUp(elapsed, settled)
        before = after
