"""A few steady-state cycles of one road, vehicle by vehicle, for the space-time plots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.estimates import Values
from core.lattice.counts import Motion
from core.lattice.parameters import Parameters
from core.lattice.warm_up import warm_up
from core.work import Work


@dataclass(frozen=True, eq=False)
class LatticeTrajectories:
    """Where each vehicle of one road was in each step, and what it did there.

    The record starts with a green. A position is a site number, and L is past the exit.
    """

    parameters: Parameters
    greens: Sequence[int]
    """The length of each cycle's green, in steps."""
    motions: Values
    """By [step, site]: the `Motion` of the vehicle there, or 0 on an empty site."""
    advances: Values
    """By [step, site]: whether the vehicle there hops or leaves in this step."""

    def exits(self) -> Values:
        """By [cycle, step of the cycle]: whether a vehicle leaves the road."""
        return self.advances[:, -1].reshape(-1, self.parameters.cycle_steps)

    def served(self) -> list[int]:
        """Count the vehicles that leave in each of the recorded greens."""
        return [int(count) for count in self.exits().sum(axis=1)]

    def part(self, cycles: range, sites: int) -> "LatticeTrajectories":
        """Return a copy of only these cycles, and of the last `sites` sites."""
        cycle = self.parameters.cycle_steps
        kept = np.s_[cycles.start * cycle : cycles.stop * cycle, -sites:]
        return LatticeTrajectories(
            replace(self.parameters, sites=sites),
            self.greens[cycles.start : cycles.stop],
            self.motions[kept].copy(),
            self.advances[kept].copy(),
        )

    def vehicles_at(self, time: float) -> tuple[Values, Values]:
        """Return all positions and motions at a time in steps, which may lie between two steps."""
        step = min(int(time), len(self.motions) - 1)
        sites = np.flatnonzero(self.motions[step])
        return sites + (time - step) * self.advances[step, sites], self.motions[step, sites]

    def stretches(self, motion: Motion) -> Values:
        """Find the stretches over which a vehicle keeps to one motion, for drawing them as lines.

        Each row is (first step, first position, last step, last position). The line between the two
        shows the vehicle's mean speed rather than its single hops.
        """
        steps, from_exit = np.nonzero(self.motions[:, ::-1])
        sites = self.parameters.sites - 1 - from_exit
        # Nobody overtakes, so a vehicle is known by how many have left or are ahead of it.
        left = np.cumsum(self.advances[:, -1]) - self.advances[:, -1]
        vehicles = left[steps] + np.arange(steps.size) - np.searchsorted(steps, steps)
        chosen = np.flatnonzero(self.motions[steps, sites] == motion)
        if not chosen.size:
            return np.zeros((0, 4))
        order = chosen[np.argsort(vehicles[chosen], kind="stable")]
        steps, sites = steps[order], sites[order]
        breaks = (np.diff(vehicles[order]) != 0) | (np.diff(steps) != 1)
        first, last = np.flatnonzero(np.r_[True, breaks]), np.flatnonzero(np.r_[breaks, True])
        ends = sites[last] + self.advances[steps[last], sites[last]]
        return np.column_stack([steps[first], sites[first], steps[last] + 1, ends]).astype(float)


def trace(
    parameters: Parameters, greens: Sequence[int], seed: int, work: Work
) -> LatticeTrajectories:
    """Record one road in its steady state, for one cycle with each of `greens`, in steps.

    The fast kernel warms the road up. The plain kernel, which alone can record, takes it over.
    """
    from core.lattice import plain_kernel as plain
    from core.lattice import sliced_kernel as sliced
    from core.lattice.sliced_kernel import SlicedBlock

    parameters = parameters.simplified()
    settling, recording = SlicedBlock(parameters, False), plain.PlainBlock(parameters, False)
    for block in settling, recording:
        block.seed(np.random.SeedSequence(seed))
    warm_up(settling, work)
    layer = settling.first_replica
    recording.roads[0] = layer(sliced.OCCUPIED) * (
        plain.VEHICLE
        + plain.OBEYS * layer(sliced.OBEYS)
        + plain.WAS_BLOCKED * layer(sliced.WAITS)
        + plain.STANDING * (layer(sliced.WAITS) | layer(sliced.STANDING))
    )
    record = recording.record(greens)
    return LatticeTrajectories(
        parameters, greens, record % plain.ADVANCES, record >= plain.ADVANCES
    )
