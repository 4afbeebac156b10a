"""SUMO's results kept on disk, so that a change to our models reruns only what it must."""

import hashlib
from dataclasses import asdict

import numpy as np

from scenarios.sumo.runs import TripRecords, run_trial


def remembered(cache, given, record_class, run):
    """Return the record that `run` makes from `given`, which must be all that SUMO is given."""
    cache.mkdir(parents=True, exist_ok=True)
    file = cache / f"{hashlib.sha256(repr(given).encode()).hexdigest()[:24]}.npz"
    if not file.exists():
        partly = file.with_suffix(".part.npz")
        np.savez(partly, **asdict(run()))
        partly.replace(file)
    with np.load(file) as saved:
        return record_class(**saved)


def remembered_trial(cache, trial, work):
    given = trial.files(with_detectors=trial.street.is_approach), trial.controls, trial.counts_stops
    return remembered(cache, given, TripRecords, lambda: run_trial(trial, work))
