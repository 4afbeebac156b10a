"""Seeded runs of the model, from an empty road to its measures."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from core.lattice.counts import GROUPS, LatticeCounts, ReplicaBlock
from core.lattice.measures import Measures, measure
from core.lattice.parameters import Parameters
from core.lattice.warm_up import WarmUp, advance_in_chunks, warm_up
from core.work import Work

DEFAULT_SEED = 1

Kernel = Literal["sliced", "plain"]
""""sliced" is the fast kernel. "plain" is the readable one that it is tested against."""

_CYCLES_WORTH_A_WARM_UP = 2_000
_MAX_BLOCKS = 64


def _block_type(kernel: Kernel) -> type[ReplicaBlock]:
    # Imported late: numba takes long to load, and checking a scenario never needs it.
    if kernel == "plain":
        from core.lattice.plain_kernel import PlainBlock

        return PlainBlock
    from core.lattice.sliced_kernel import SlicedBlock

    return SlicedBlock


class _SeededBlock:
    """A block whose random numbers depend on its key alone, never on the thread that runs it."""

    def __init__(self, block: ReplicaBlock, seed: int, key: tuple[int, int], patient: bool) -> None:
        self.block = block
        self._patient = patient
        self.warm_up: WarmUp | None = None
        self._seeds = [np.random.SeedSequence(seed, spawn_key=(*key, stage)) for stage in (0, 1)]

    def extend(self, cycles: int, work: Work) -> None:
        if self.warm_up is None:
            self.block.seed(self._seeds[0])
            self.warm_up = warm_up(self.block, work, self._patient)
            # Warm-ups differ in length, so reseed: paired runs then measure the same arrivals.
            self.block.seed(self._seeds[1])
        advance_in_chunks(self.block, cycles, work)


class LatticeRun:
    """A simulation of one set of parameters, which gets more precise each time it is extended.

    Runs with equal `seed`, `stream` and `blocks` meet the same arrivals, and can be compared group
    by group. Another `stream` gives fresh random numbers from the same seed. With `patient`, the
    warm-up may take minutes on a long road instead of giving up after about a second.
    """

    def __init__(
        self,
        parameters: Parameters,
        *,
        seed: int,
        stream: int = 0,
        blocks: int = 1,
        detail: bool = False,
        kernel: Kernel = "sliced",
        patient: bool = False,
    ) -> None:
        self.parameters = parameters.simplified()
        make = _block_type(kernel)
        self.blocks = [
            _SeededBlock(make(self.parameters, detail), seed, (stream, index), patient)
            for index in range(blocks)
        ]

    def measures(self) -> Measures:
        """Estimate the measures from all cycles so far. `extend` must have been called first."""
        warm_ups = [seeded.warm_up for seeded in self.blocks if seeded.warm_up]
        return measure(
            self.parameters,
            LatticeCounts.side_by_side([seeded.block.counts() for seeded in self.blocks]),
            max(start.cycles for start in warm_ups),
            all(start.settled for start in warm_ups),
        )


def extend(runs: Sequence[LatticeRun], cycles: int, work: Work) -> None:
    """Measure every replica of the runs for `cycles` more cycles. A new run warms up first."""
    blocks = [block for run in runs for block in run.blocks]
    list(work.map(lambda block, share: block.extend(cycles, share), blocks))


def simulate(
    parameters: Parameters,
    cycles: int = 1_000_000,
    *,
    seed: int = DEFAULT_SEED,
    stream: int = 0,
    detail: bool = False,
    kernel: Kernel = "sliced",
    work: Work | None = None,
) -> Measures:
    """Warm a road up and measure its steady state, in sites and steps.

    At least `cycles` cycles are measured, shared between the replicas. The same `seed` gives the
    same result, and another `stream` gives independent random numbers from that seed. `detail` adds
    stops, queues and the bulk density. `work` takes progress and can cancel the run.
    """
    if cycles < 1:
        raise ValueError(f"cycles is {cycles}; give 1 or more.")
    replicas = GROUPS * _block_type(kernel).group_size
    # A power of two, so that the blocks share out evenly between cores.
    worthwhile = max(1, 2 * cycles // (replicas * _CYCLES_WORTH_A_WARM_UP))
    blocks = min(_MAX_BLOCKS, 2 ** math.ceil(math.log2(worthwhile)))
    run = LatticeRun(
        parameters,
        seed=seed,
        stream=stream,
        blocks=blocks,
        detail=detail,
        kernel=kernel,
        patient=True,
    )
    # An even number, as a saturated road under a green of odd length repeats every two cycles.
    extend([run], 2 * math.ceil(cycles / (2 * blocks * replicas)), work or Work())
    return run.measures()
