"""A typical stretch of the lattice's traffic without and with the VSL, on the same seed."""

import math
from dataclasses import dataclass

import numpy as np

from core import Work, theory
from core.estimates import Values
from core.lattice.trajectories import LatticeTrajectories, trace
from scenarios.studies.approach.assessment import Assessment
from scenarios.to_models.conversion import Conversion
from units.registry import in_unit

_CYCLES_KEPT = 12
_MAX_CELLS_KEPT = 1_500_000
_CYCLES_RUN = 240
_MAX_CELLS_RUN = 10_000_000  # about a tenth of a second
_MIN_VEHICLES_A_GREEN = 3  # with fewer, rounding decides the count


@dataclass(frozen=True)
class SpaceTime:
    """What the space-time plots draw: a few cycles of the road without and with the VSL."""

    conversion: Conversion
    without_vsl: LatticeTrajectories
    with_vsl: LatticeTrajectories
    shows_counts: bool
    """Whether the counts of both roads, and their difference, are within one vehicle of what the
    assessment's throughput comes to. Counts that are not must not be shown."""

    def typical_cycles(self) -> range:
        """Choose the two or three cycles that the plots show first.

        They serve about as many vehicles as the record does on average, without and with the VSL,
        so that the view neither hides the effect nor flatters it.
        """
        served = np.array([self.without_vsl.served(), self.with_vsl.served()])
        count = min(served.shape[1], 3 if self.conversion.parameters.cycle_steps <= 80 else 2)
        return _nearest_stretch(served, count, served.mean(axis=1))[0]

    def sites_to_show(self) -> int:
        """Choose how many sites before the stop line to show first: the zone and a little more."""
        lattice = self.conversion.parameters
        shown = min(lattice.zone_sites, 2 * lattice.green_steps)
        return min(lattice.sites, math.ceil(1.3 * max(shown, lattice.green_steps / 2, 12)))


def vehicles_a_green(assessment: Assessment) -> Values | None:
    """Return the throughput without and with control, as vehicles in one green of one lane."""
    flow, scenario = assessment.throughput, assessment.scenario
    hours = in_unit(scenario.signal.cycle, "h") / scenario.road.lanes
    return hours * np.array([flow.before, flow.after.value]) if flow else None


def _nearest_stretch(served: Values, cycles: int, means: Values) -> tuple[range, float]:
    """Find so many cycles in a row that serve nearest to `means` vehicles a green on both roads.

    `served` is by [road, cycle]. Also return by how many vehicles the stretch misses, on either
    road or in their difference.
    """
    windows = np.lib.stride_tricks.sliding_window_view(served, cycles, axis=1)
    before, after = windows.sum(axis=2) - cycles * means[:, None]
    misses = np.abs([before, after, after - before])
    start = int(np.argmin((misses**2).sum(axis=0)))
    return range(start, start + cycles), float(misses[:, start].max())


def _greens_in_turn(conversion: Conversion, cycles: int) -> list[int]:
    """Return each cycle's green in steps: the robust gain's three neighbouring lengths in turn.

    The lattice has no start-up loss. Its first vehicle leaves at once and then one every h steps,
    so a green of τ steps passes (τ + (h − 1) / 2) / h on average. The greens are shortened by that
    (h − 1) / 2, and then pass the saturation flow times the effective green.
    """
    lattice = conversion.parameters
    headway = 1 / theory.critical_density(lattice.restart_open)
    mean = in_unit(conversion.scenario.effective_green / conversion.scale.step, "")
    mean -= (headway - 1) / 2
    turn, place = np.divmod(np.arange(cycles), 3)
    middle = np.rint((turn + 1) * mean) - np.rint(turn * mean)  # whole steps with that mean
    return [int(green) for green in np.clip(middle + place - 1, 1, lattice.cycle_steps - 1)]


def space_time(assessment: Assessment, work: Work) -> SpaceTime:
    """Record up to 12 steady-state cycles of one lane, and fewer if the road or cycle is long.

    Twelve greens are too few for chance to even out. So the lattice runs for longer, and the
    stretch is kept whose counts come nearest to the assessment's throughput.
    """
    conversion, seed = assessment.conversion, assessment.seed
    lattice, scenario = conversion.simulated, conversion.scenario
    cells = lattice.sites * lattice.cycle_steps
    kept = max(2, min(_CYCLES_KEPT, _MAX_CELLS_KEPT // cells))
    cycles = max(kept, min(_CYCLES_RUN, _MAX_CELLS_RUN // cells))
    full_green = in_unit(conversion.saturation_flow * scenario.effective_green, "veh")
    is_countable = full_green >= _MIN_VEHICLES_A_GREEN
    greens = [lattice.green_steps] * cycles
    if is_countable and lattice.green_steps < lattice.cycle_steps:
        greens = _greens_in_turn(conversion, cycles)
    pair = [lattice.without_control(), lattice]
    roads = list(work.map(lambda road, share: trace(road, greens, seed, share), pair))
    served = np.array([road.served() for road in roads])
    # With another control, the assessment's throughput is not about the lattice's trial VSL.
    wanted = None if scenario.advice.kind else vehicles_a_green(assessment)
    stretch, miss = _nearest_stretch(served, kept, served.mean(1) if wanted is None else wanted)
    without, with_vsl = (road.part(stretch, conversion.parameters.sites) for road in roads)
    return SpaceTime(
        conversion, without, with_vsl, is_countable and wanted is not None and miss < 1
    )
