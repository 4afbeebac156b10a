"""Importing a city's Synchro file from the shell."""

import os
import tempfile
from pathlib import Path
from statistics import median

from tests.command_line import run_alone
from tests.scenarios.importers.synchro.utdf import corridor


def _import(signals):
    """The files written, the seconds on the clock, and those of the processor."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "city.csv"), Path(folder, "out")
        file.write_text(corridor(signals))
        before, ran, after = os.times(), run_alone("import", file, "--out", out), os.times()
        assert ran.status == 0, ran.err
        _, _, user, system, clock = (end - start for start, end in zip(before, after, strict=True))
        return len(list(out.iterdir())), clock, user + system


def city_import():
    rounds = [(_import(1), _import(213)) for _ in range(3)]
    clocks = []
    for runs in zip(*rounds, strict=True):
        files, clock, processor = map(median, zip(*runs, strict=True))
        clocks.append(clock)
        yield (
            f"`ctasep import` of {files} Synchro approaches, files written",
            f"{clock:.1f} s ({processor:.1f} s of one core)",
        )
    yield "Many / few", f"{clocks[1] / clocks[0]:.1f} ×"
