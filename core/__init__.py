"""The controlled TASEP in sites and steps. Importing this package does not import numba."""

from core import theory
from core.estimates import Estimate
from core.lattice.measures import Measures
from core.lattice.parameters import Feedback, ParameterError, Parameters, StartRule
from core.lattice.simulation import DEFAULT_SEED, simulate
from core.work import Cancelled, Work

__all__ = [
    "DEFAULT_SEED",
    "Cancelled",
    "Estimate",
    "Feedback",
    "Measures",
    "ParameterError",
    "Parameters",
    "StartRule",
    "Work",
    "simulate",
    "theory",
]
