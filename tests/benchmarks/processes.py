"""A network's advice in worker processes: the gain from a second core, and the memory in all."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from scenarios import save_scenario
from tests.command_line import ROOT, environment
from tests.samples import arterial

_APPROACHES = 60


def _resident_bytes(process):
    """Of it and its workers. Libraries that they share are counted once for each."""
    with suppress(psutil.NoSuchProcess):
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    return 0


class Watched(NamedTuple):
    answer: dict
    seconds: float
    cpu_seconds: float
    megabytes: float


def watched_command(*arguments, root=ROOT):
    """Run `ctasep … --json` from the sources in `root`. The figures include its workers."""
    line, peak = [sys.executable, root / "main.py", *arguments, "--json"], 0
    options = {"stderr": subprocess.DEVNULL, "env": environment(PYTHONPATH=str(root))}
    with tempfile.TemporaryFile() as output:
        start, cpu_before = time.perf_counter(), sum(os.times()[2:4])
        with psutil.Popen(line, stdout=output, **options) as process:
            while process.poll() is None:
                peak = max(peak, _resident_bytes(process))
                with suppress(psutil.TimeoutExpired):
                    process.wait(0.25)
        seconds, cpu_seconds = time.perf_counter() - start, sum(os.times()[2:4]) - cpu_before
        output.seek(0)
        return Watched(json.load(output), seconds, cpu_seconds, peak / 2**20)


def scaling():
    with tempfile.TemporaryDirectory() as folder:
        for number in range(_APPROACHES):
            street = arterial(
                name=f"Street {number}",
                traffic__demand=600 + 15 * number,
                signal__green=36 + number % 10,
            )
            save_scenario(street, Path(folder, f"{number}.yaml"))
        watched_command("advise", Path(folder, "0.yaml"))  # so that the kernels are compiled
        one, two = (watched_command("advise", folder, f"--threads={n}") for n in (1, 2))
    assert len(one.answer["approaches"]) == _APPROACHES
    assert one.answer == two.answer, "the number of cores changed the advice"
    for cores, (_, seconds, _, memory) in {"one core": one, "two cores": two}.items():
        what = f"`ctasep advise` on {_APPROACHES} approaches, {cores}"
        yield what, f"{seconds:.0f} s, {memory:.0f} MB in all processes"
    yield "Two cores / one, with the same advice", f"{one.seconds / two.seconds:.2f} ×"
