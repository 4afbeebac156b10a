"""The public path of the lattice's closed-form results."""

from core.lattice.theory import (
    critical_density,
    entry_probability_for,
    free_flow,
    gain_ceiling,
    high_density_flow,
    jam_flow,
    low_density_flow,
    metastable_flow,
    optimal_slow_probability,
    optimal_zone_sites,
    phase_boundary,
    tasep_flow,
    uncontrolled_flow,
)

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
