"""The offsets that SUMO's own tlsCoordinator.py gives a corridor, at its default settings."""

import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from scenarios.sumo.program import find_sumo
from scenarios.to_models.street import corridor_street


def _program(signals):
    """A signal's phases as (seconds, state), and the second after its offset at which they begin.

    The tool takes the first green phase for the start of green, so the phases begin at a moment
    when as few directions as possible are in the middle of their green.
    """
    cycle = signals[0].cycle
    moments = {round(at % cycle, 3) for a in signals for at in (a.start, a.start + a.shown_green)}

    def state(moment):
        return "".join("G" if (moment - a.start) % cycle < a.shown_green else "r" for a in signals)

    def running_greens(moment):
        before, after = state(moment - 0.01), state(moment + 0.01)
        return sum(pair == ("G", "G") for pair in zip(before, after, strict=True))

    begins = min(sorted(moments), key=running_greens)
    times = [*sorted((moment - begins) % cycle for moment in moments), cycle]
    return [(b - a, state(begins + (a + b) / 2)) for a, b in pairwise(times)], begins


def _files(ways, programs):
    """A network with one signal for both directions, and a route for each vehicle of an hour."""
    edges, links, routes = [], [], []
    for index, way in enumerate(ways):
        names = [f"d{index}e{number}" for number in range(len(way) + 1)]
        nodes = [f"in{index}", *(f"n{link.signal.index}" for link in way), f"out{index}"]
        for name, (a, b), road in zip(names, pairwise(nodes), [*way, way[-1]], strict=True):
            edges.append(
                f'<edge id="{name}" from="{a}" to="{b}" priority="1"><lane id="{name}_0" index="0" '
                f'speed="{road.speed_limit}" length="{road.length}" shape="0,0 1,0"/></edge>'
            )
        for number, link in enumerate(way):
            links.append(
                f'<connection from="{names[number]}" to="{names[number + 1]}" fromLane="0" '
                f'toLane="0" tl="{link.signal.index}" linkIndex="{index}" dir="s" state="O"/>'
            )
            route = f'<route edges="{" ".join(names[number - 1 : number + 2])}"/>'
            routes += [route] * round(3600 * link.arrivals.through_flow)
    logics = [
        f'<tlLogic id="{signal}" type="static" programID="0" offset="0">'
        + "".join(f'<phase duration="{seconds}" state="{state}"/>' for seconds, state in phases)
        + "</tlLogic>"
        for signal, (phases, _) in enumerate(programs)
    ]
    network = ['<net version="1.16">', *edges, *logics, *links, "</net>"]
    return "\n".join(network), "\n".join(["<routes>", *routes, "</routes>"])


def coordinator_offsets(corridor):
    """The tool knows nothing of locks and ties. The first signal keeps its offset."""
    ways = [corridor_street(corridor, way) for way in corridor.travel_directions]
    programs = [
        _program([link.signal for way in ways for link in way if link.signal.index == signal])
        for signal in range(len(corridor.signals))
    ]
    tool = Path(find_sumo()).resolve().parents[1] / "tools" / "tlsCoordinator.py"
    with tempfile.TemporaryDirectory() as name:
        for file, text in zip(("net.xml", "rou.xml"), _files(ways, programs), strict=True):
            Path(name, file).write_text(text)
        command = [sys.executable, tool, "-n", "net.xml", "-r", "rou.xml", "-o", "out.xml"]
        subprocess.run(command, cwd=name, check=True, capture_output=True)
        found = list(ElementTree.parse(Path(name, "out.xml")).iter("tlLogic"))
    offsets = np.array(corridor.offsets)
    for logic in found:
        signal = int(logic.get("id"))
        offsets[signal] = float(logic.get("offset")) - programs[signal][1]
    return (offsets - offsets[0] + corridor.offsets[0]).tolist()
