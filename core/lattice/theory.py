"""The closed-form results of Yamamoto, Yanagisawa and Nishinari, J. Stat. Mech. (2017) 043204.

Flows are vehicles per step and densities vehicles per site. `restart` is the paper's s. LD and HD
are its low- and high-density phases: a road under and over capacity.
"""

import math

__all__ = [
    "critical_density",
    "entry_probability_for",
    "free_flow",
    "gain_ceiling",
    "high_density_flow",
    "jam_flow",
    "low_density_flow",
    "metastable_flow",
    "optimal_slow_probability",
    "optimal_zone_sites",
    "phase_boundary",
    "tasep_flow",
    "uncontrolled_flow",
]


def critical_density(restart: float) -> float:
    """1 / (3 − s): the density of a discharging queue, and so also its flow."""
    return 1 / (3 - restart)


def free_flow(density: float) -> float:
    """The branch of the fundamental diagram below the critical density."""
    return density


def jam_flow(density: float, restart: float) -> float:
    """The branch above the critical density."""
    return (1 - density) / (2 - restart)


def metastable_flow(density: float, restart: float) -> float:
    """The free branch continued up to a density of 1/2, for as long as nobody is blocked."""
    if not critical_density(restart) <= density <= 0.5:
        raise ValueError(f"A density of {density:g} is not between the critical density and 1/2.")
    return free_flow(density)


def low_density_flow(entry_probability: float) -> float:
    """α / (1 + α): the first site is taken for one step after each entry."""
    return entry_probability / (1 + entry_probability)


def entry_probability_for(flow: float) -> float:
    """The α that offers this flow. No α offers more than 1/2."""
    return 1.0 if flow >= 0.5 else flow / (1 - flow)


def high_density_flow(cycle_steps: int, green_steps: int, restart: float = 0) -> float:
    """⌈τ / (3 − s)⌉ / T. Exact for s = 0 and s = 1, the only values allowed."""
    if restart not in (0, 1):
        raise ValueError(f"The high-density flow is known for s = 0 and 1 only, not {restart:g}.")
    return math.ceil(green_steps / (3 - restart)) / cycle_steps


def phase_boundary(cycle_steps: int, green_steps: int, restart: float = 0) -> float:
    """The α at which the LD and HD flows meet."""
    return entry_probability_for(high_density_flow(cycle_steps, green_steps, restart))


def uncontrolled_flow(
    entry_probability: float, cycle_steps: int, green_steps: int, restart: float = 0
) -> float:
    """Q(1) in either phase, or in the metastable state of a signal that never closes."""
    offered = low_density_flow(entry_probability)
    if green_steps == cycle_steps:
        return offered
    return min(offered, high_density_flow(cycle_steps, green_steps, restart))


def optimal_slow_probability(cycle_steps: int, green_steps: int) -> float:
    """p_opt = min(3 / (T − τ), 1): three hops, on average, in one red."""
    return 3 / max(cycle_steps - green_steps, 3)


def optimal_zone_sites(green_steps: int) -> int:
    """l_opt = τ: from further back, no vehicle reaches the exit within one green."""
    return green_steps


def gain_ceiling(restart: float = 0) -> float:
    """The gain if every vehicle left two steps after the last, not 3 − s: 50 % at s = 0."""
    return 0.5 / critical_density(restart) - 1


def tasep_flow(entry_probability: float, exit_probability: float, hop_probability: float) -> float:
    """The exact current of a long original TASEP with parallel update.

    From de Gier and Nienhuis, Phys. Rev. E 59, 4899 (1999). The slower end sets the current, up
    to the maximal current that the bulk can carry.
    """
    end = min(entry_probability, exit_probability)
    maximal_from = 1 - math.sqrt(1 - hop_probability)
    if end >= maximal_from:
        return maximal_from / 2
    return end * (hop_probability - end) / (hop_probability - end**2)
