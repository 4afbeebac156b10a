"""The studies, a large import, SUMO and the paper."""

import subprocess
import sys
import tempfile
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from scenarios import (
    Approaches,
    assess,
    import_network,
    load_scenario,
    optimize,
    screen,
    second_opinion,
)
from scenarios import sensitivity as vary
from scenarios.studies.approach.day import day_of
from scenarios.sumo.drivers import DRIVERS
from scenarios.sumo.program import find_sumo
from tests import samples
from tests.benchmarks.start import command_seconds
from tests.benchmarks.timing import medians, seconds
from tests.command_line import ROOT

_PEAK_MEMORY = """
import sys, scenarios
scenarios.import_network(sys.argv[1])
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


def one_scenario():
    paper, long_road = samples.paper(), samples.paper(road__length="15 km")
    assess(paper)
    for what, study in {
        "Assessment of the paper example to ± 0.1 points": lambda: assess(paper, precision=0.1),
        "The same to ± 0.02, the default": lambda: assess(paper),
        "Its optimum": lambda: optimize(paper),
        "Its sensitivity": lambda: vary(paper),
        "Assessment of a 15 km road": lambda: assess(long_road),
    }.items():
        yield what, f"{medians(partial(seconds, study), rounds=3)[0]:.2f} s"


def screening():
    real = [scenario for found in samples.real_approaches().values() for scenario in found]
    if not real:
        yield "Skipped", "set CTASEP_NETWORKS to a folder of real networks"
        return
    assess(samples.paper())
    hundred = Approaches(list(islice(cycle(real), 100)))
    time = seconds(lambda: screen(hundred))
    yield f"100 real approaches, {min(100, len(real))} of them distinct", f"{time:.0f} s"


def large_import():
    small = ROOT / "tests/scenarios/importers/sumo/crossing.net.xml"
    shape = " ".join(["1234.56,7890.12"] * 12)
    edge = (
        '<edge id="e{0}"><lane id="e{0}_0" index="0" speed="9" length="50" shape="{2}"/></edge>'
        '<connection from="e{0}" to="e{1}" fromLane="0" toLane="0" dir="s"/>\n'
    )
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "city.net.xml")
        with large.open("wb") as file:
            file.write(small.read_bytes().replace(b"</net>", b""))
            file.writelines(edge.format(n, n + 1, shape).encode() for n in range(590_000))
            file.write(b"</net>")
        for path in small, large:
            line = [sys.executable, "-c", _PEAK_MEMORY, path]
            peak = int(subprocess.check_output(line, cwd=ROOT)) / 2**10
            yield (
                f"Peak memory for a {path.stat().st_size / 2**20:.0f} MB network",
                f"{peak:.0f} MB",
            )
        yield "Time for it", f"{seconds(lambda: import_network(large)):.0f} s"


def against_sumo():
    if not find_sumo():
        yield "Skipped", "SUMO is not installed"
        return
    scenario, opinions = samples.paper(road__speed_limit="60 km/h"), []
    theirs = seconds(lambda: opinions.append(second_opinion(scenario))) / len(DRIVERS)
    width = opinions[0].drivers[0].gain_percent.half_width
    reached = assess(scenario, precision=width).gain_percent.half_width
    (ours,) = medians(lambda: seconds(lambda: assess(scenario, precision=width)))
    yield f"SUMO, one driver, the gain to ± {width:.2f} points", f"{theirs:.1f} s"
    yield f"ctasep's shortest assessment, which reaches ± {reached:.2f}", f"{ours:.2f} s"
    yield "SUMO / ctasep", f"{theirs / ours:.0f} ×"


def paper():
    with tempfile.TemporaryDirectory() as folder:
        yield "`ctasep paper`", f"{command_seconds('paper', '--out', folder):.0f} s"


def a_days_queue():
    for length in 20, 90:
        timings = {"signal.cycle": length, "signal.green": 0.6 * length}
        gate = load_scenario("tunnel-gate").changed(timings)

        def follow(gate=gate):
            return day_of(gate, gate.road.saturation_flow).signal.without_control

        follow()
        (time,) = medians(partial(seconds, follow), rounds=5)
        yield f"A day's queue at a cycle of {length} s", f"{1000 * time:.0f} ms"
