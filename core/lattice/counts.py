"""What the kernels count, and the interface that both offer.

A *replica* is one independent road. A *group* is a few replicas counted together; intervals come
from the spread between groups. A *block* is the 32 groups that one kernel call advances.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from core.lattice.parameters import Parameters

GROUPS = 32

# Rows of `Counts.totals`.
EXITS = 0
VEHICLE_STEPS = 1
MOVES = 2  # hops and exits
STOPPED_EXITS = 3
BULK_VEHICLE_STEPS = 4
TOTALS = 5

Integers = NDArray[np.int64]


class Motion(IntEnum):
    """What a recorded vehicle does in a step: drive freely, obey the VSL, or stand."""

    FREE = 1
    SLOWED = 2
    STOPPED = 3


@dataclass(frozen=True)
class LatticeCounts:
    """What a kernel counted over `cycles` cycles, summed over each group's replicas."""

    cycles: int
    group_size: int
    totals: Integers
    """Indexed by [row, group], where the rows are `EXITS`, `VEHICLE_STEPS` and so on."""
    queues: Integers
    """The number of cycles, by [longest queue in sites, group]. It is empty without detail."""

    @classmethod
    def side_by_side(cls, blocks: Sequence["LatticeCounts"]) -> "LatticeCounts":
        """Join the counts of blocks that ran equally long, keeping every group apart."""
        return cls(
            blocks[0].cycles,
            blocks[0].group_size,
            np.hstack([block.totals for block in blocks]),
            np.hstack([block.queues for block in blocks]),
        )


class ReplicaBlock(ABC):
    """Independent roads that one kernel advances together. They are empty at first.

    With `detail`, it also counts stops, queues and the bulk density, which takes longer.
    """

    group_size: ClassVar[int]

    def __init__(self, parameters: Parameters, detail: bool) -> None:
        self.parameters = parameters
        self.detail = detail
        self._cycles = 0
        self._totals = np.zeros((TOTALS, GROUPS), np.int64)
        self._queues = np.zeros((parameters.sites + 1 if detail else 0, GROUPS), np.int64)

    @abstractmethod
    def seed(self, seeds: np.random.SeedSequence) -> None:
        """Restart the random numbers.

        Arrivals have a stream of their own, so that two runs on one seed meet the same traffic.
        """

    @abstractmethod
    def _run(self, cycles: int) -> None: ...

    def advance(self, cycles: int) -> None:
        """Simulate every road for `cycles` more cycles, adding to the counts."""
        self._run(cycles)
        self._cycles += cycles

    def counts(self) -> LatticeCounts:
        """Return a copy of everything that was counted since `reset_counts`."""
        return LatticeCounts(
            self._cycles, self.group_size, self._totals.copy(), self._queues.copy()
        )

    def reset_counts(self) -> None:
        """Start counting afresh, as after a warm-up. The vehicles stay where they are."""
        self._cycles = 0
        self._totals.fill(0)
        self._queues.fill(0)
