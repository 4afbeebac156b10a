"""A two-hour peak without control, here and in SUMO: `python -m tests.validation.peak_in_sumo`.

SUMO's capacity is measured first, on a queue that never ends, as an engineer measures a saturation
flow. Nothing else passes from SUMO to the queue's model.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from core.peak.queues import MINUTES, SignalDay
from core.vehicles.drivers import QUEUE_SPACING
from scenarios.sumo.program import find_sumo

LENGTH, SPEED = 4000, 13.89  # m, m/s
CYCLE, GREEN, YELLOW = 60, 27, 3  # s
V_C_BY_QUARTER = (1.12,) * 8 + (0.6,) * 4


class Figures(NamedTuple):
    longest_queue: float
    delay: float
    reach: float
    """How far back, in m, a vehicle first stands."""


def _write_road(folder, lanes):
    (folder / "n.nod.xml").write_text(
        f'<nodes><node id="a" x="0" y="0"/><node id="b" x="{LENGTH}" y="0" type="traffic_light"/>'
        f'<node id="c" x="{LENGTH + 200}" y="0"/></nodes>'
    )
    edges = "".join(
        f'<edge id="{a}{b}" from="{a}" to="{b}" numLanes="{lanes}" speed="{SPEED}"/>'
        for a, b in ("ab", "bc")
    )
    (folder / "n.edg.xml").write_text(f"<edges>{edges}</edges>")
    phases = {"G": GREEN, "y": YELLOW, "r": CYCLE - GREEN - YELLOW}
    program = "".join(f'<phase duration="{s}" state="{c * lanes}"/>' for c, s in phases.items())
    (folder / "n.tll.xml").write_text(
        f'<tlLogics><tlLogic id="b" programID="0" type="static">{program}</tlLogic></tlLogics>'
    )
    netconvert = Path(find_sumo()).with_name(f"netconvert{Path(find_sumo()).suffix}")
    files = ["-n", "n.nod.xml", "-e", "n.edg.xml", "-i", "n.tll.xml", "-o", "n.net.xml"]
    subprocess.run([netconvert, *files], cwd=folder, check=True, capture_output=True)


def _crossings(folder, departures, random, start=0):
    """When each vehicle crosses the line, and how far back any is seen to stand."""
    drivers = "".join(
        f'<vType id="d{n}" tau="{tau:.2f}" accel="{accel:.2f}" speedDev="0"/>'
        for n, (tau, accel) in enumerate(random.uniform((1.0, 1.6), (1.5, 2.8), (40, 2)))
    )
    trips = "".join(
        f'<vehicle id="{n}" type="d{n % 40}" route="r" depart="{time:.1f}" departPos="{start}" '
        'departSpeed="max" departLane="free"/>'
        for n, time in enumerate(departures)
    )
    (folder / "r.rou.xml").write_text(
        f'<routes>{drivers}<route id="r" edges="ab bc"/>{trips}</routes>'
    )
    flags = ["--vehroute-output", "out.xml", "--vehroute-output.exit-times"]
    flags += ["--fcd-output", "fcd.xml", "--device.fcd.period", "300", "--no-step-log"]
    flags += ["--max-depart-delay", "2"] if start else []  # a full road turns the surplus away
    command = [find_sumo(), "-n", "n.net.xml", "-r", "r.rou.xml", *flags]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    routes = ElementTree.parse(folder / "out.xml").iter("route")
    states = ElementTree.parse(folder / "fcd.xml").iter("vehicle")
    return (
        np.sort([float(route.get("exitTimes").split()[0]) for route in routes]),
        LENGTH - min(float(state.get("x")) for state in states if float(state.get("speed")) < 1.4),
    )


def here_and_in_sumo(lanes, days):
    """The longest queue in vehicles and the total delay in vehicle-hours, as means of the days."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_road(folder, lanes)
        surplus = np.linspace(0, 7200, 3000 * lanes)
        crossed, _ = _crossings(folder, surplus, np.random.default_rng(0), LENGTH - 400)
        cycles = (7200 - 600) // CYCLE
        capacity = ((crossed >= 600) & (crossed < 600 + cycles * CYCLE)).sum() / cycles / CYCLE
        counts = np.rint(np.multiply(V_C_BY_QUARTER, capacity * 900)).astype(int)
        measured = []
        for day in range(days):
            random = np.random.default_rng(day + 1)
            quarters = [900 * (n + random.random(count)) for n, count in enumerate(counts)]
            departures = np.sort(np.concatenate(quarters))
            crossed, reach = _crossings(folder, departures, np.random.default_rng(0))
            due = departures + LENGTH / SPEED
            reds = np.arange(GREEN + YELLOW, crossed[-1], CYCLE)
            left = np.searchsorted(due, reds) - np.searchsorted(crossed, reds)
            measured.append((left.max(), (crossed - due).sum() / 3600, reach))
    demand = np.zeros(MINUTES)
    demand[600 : 600 + 15 * len(counts)] = np.repeat(4 * counts, 15)
    signal = SignalDay(demand, np.full(MINUTES, 3600 * capacity), np.full(MINUTES, CYCLE), 86_400)
    (peak,) = signal.peaks
    queue = peak.queue(signal.without_control)
    first_red = counts.sum() * (CYCLE - GREEN) / 2 / 3600  # which the queue's delay leaves out
    length = queue.longest_queue * QUEUE_SPACING / lanes
    here = Figures(queue.longest_queue, queue.queue_delay + first_red, length)
    return here, Figures(*np.mean(measured, axis=0))


if __name__ == "__main__":
    for lanes in 1, 2:
        for where, figures in zip(("here", "SUMO"), here_and_in_sumo(lanes, 4), strict=True):
            print(f"{lanes} lanes, {where}:", *(f"{figure:.0f}" for figure in figures))
