"""Importing a city's Synchro file, and the memory that the largest one takes."""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import medians, seconds
from tests.command_line import run_alone
from tests.scenarios.importers.synchro.utdf import corridor


def city_import():
    with tempfile.TemporaryDirectory() as folder:
        small, city = Path(folder, "one.csv"), Path(folder, "city.csv")
        small.write_text(corridor(1))
        city.write_text(corridor(213))

        def imported(path):
            with tempfile.TemporaryDirectory() as out:
                ran = []
                time = seconds(lambda: ran.append(run_alone("import", path, "--out", out)))
                assert ran[0].status == 0, ran[0].err
                counts[path] = len(list(Path(out).iterdir()))
            return time

        counts = {}
        one, many = medians(lambda: imported(small), lambda: imported(city), rounds=3)
    yield f"`ctasep import` of {counts[small]} Synchro approaches", f"{one:.1f} s"
    yield f"The same for {counts[city]}, with their files written", f"{many:.1f} s"
    yield "Many / few", f"{many / one:.1f} ×"
