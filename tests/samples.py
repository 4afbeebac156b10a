"""Scenarios for tests, and checks in standard errors."""

import os
import shutil
from pathlib import Path

import pytest

from scenarios import load_scenario

NETWORKS = Path(os.environ.get("CTASEP_NETWORKS", Path(__file__).parents[2] / "shared/networks"))
"""A folder of real network files, which are other people's work and so not in the project."""


def paper(**changes):
    """The paper's example, changed as in `paper(signal__green="10 s")`. None removes a value."""
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return load_scenario("paper").changed(changes)


def agrees(estimate, expected, other_error=0.0, rounding=1e-9):
    """Within four standard errors of the difference."""
    error = (estimate.standard_error**2 + other_error**2) ** 0.5
    return abs(estimate.value - expected) <= 4 * error + rounding


def require(found, reason):
    """Skip without an optional program, except in CI, which installs them all."""
    if not found:
        (pytest.fail if os.environ.get("CTASEP_TEST_ALL") else pytest.skip)(reason)


def require_programs(*names):
    require(all(map(shutil.which, names)), f"needs {' and '.join(names)}")


def real_network(name):
    if not (NETWORKS / name).exists():
        pytest.skip(f"{name} is not in the project; set CTASEP_NETWORKS to its folder")
    return NETWORKS / name
