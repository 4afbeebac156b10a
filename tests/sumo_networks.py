"""Small SUMO networks for tests, and the signal states that the real SUMO shows in them."""

import re
from itertools import groupby

from core import Work
from scenarios import import_network
from scenarios.sumo.program import find_sumo, run_sumo
from tests.samples import require


def edge(name, start, end, length=400, speed=13.89, lanes=1, more="", lane_more=()):
    """A straight edge between two junctions, each named by its place as in "400/0"."""
    shape = f"{start} {end}".replace("/", ",")
    each = [*lane_more, *[""] * lanes]
    return (
        f'<edge id="{name}" from="{start}" to="{end}" {more}>'
        + "".join(
            f'<lane id="{name}_{n}" index="{n}" speed="{speed}" length="{length}" '
            f'shape="{shape}" {each[n]}/>'
            for n in range(lanes)
        )
        + "</edge>"
    )


def link(source, target, signal=None, index=0, turn="s", lane=0, more=""):
    control = f'tl="{signal}" linkIndex="{index}"' if signal else ""
    return (
        f'<connection from="{source}" to="{target}" fromLane="{lane}" toLane="0" {control} '
        f'dir="{turn}" state="O" {more}/>'
    )


def program(phases, name="p", signal="J", kind="static", offset=0, settings=None):
    """`phases` is written as "30 G, 3 y next=0", with _ for a space in a value."""
    text = "".join(f'<param key="{k}" value="{v}"/>' for k, v in (settings or {}).items())
    for phase in phases.split(", "):
        duration, state, *others = phase.split()
        more = " ".join('{}="{}"'.format(*each.replace("_", " ").split("=")) for each in others)
        text += f'<phase duration="{duration}" state="{state}" {more}/>'
    head = f'id="{signal}" type="{kind}" programID="{name}" offset="{offset}"'
    return f"<tlLogic {head}>{text}</tlLogic>"


def network(*parts):
    """With the junctions that SUMO needs, from the edges' ends."""
    text = "\n".join(parts)
    junctions = ""
    for name in dict.fromkeys(re.findall(r'(?:from|to)="(-?\d+/-?\d+)"', text)):
        x, y = name.split("/")
        junctions += (
            f'<junction id="{name}" type="unregulated" x="{x}" y="{y}" incLanes="" intLanes=""/>'
        )
    start = text.index("<connection")
    return f'<net version="1.20">\n{text[:start]}{junctions}\n{text[start:]}</net>\n'


def two_signals(links=1):
    """Edge `up` meets signal K and leads to `in0`. Each of `in0`, `in1`… is a link of signal J."""
    ins = range(links)
    return network(
        edge("up", "-400/0", "0/0"),
        *(edge(f"in{n}", f"0/{n}", f"400/{n}") for n in ins),
        *(edge(f"out{n}", f"400/{n}", f"800/{n}") for n in ins),
        program("20 G, 3 y, 37 r", "0", "K"),
        program(f"30 {'G' * links}, 3 {'y' * links}, 27 {'r' * links}", "0"),
        link("up", "in0", "K"),
        *(link(f"in{n}", f"out{n}", "J", n) for n in ins),
    )


def write_simulation(folder, net, additional="", routes="", **options):
    (folder / "town.net.xml").write_text(net, encoding="utf-8")
    (folder / "town.add.xml").write_text(f"<additional>{additional}</additional>")
    (folder / "town.rou.xml").write_text(f"<routes>\n{routes}</routes>")
    files = {"net": "net", "additional": "add", "route": "rou"}
    options |= {f"{k}-file{'s' * (k != 'net')}": f"town.{v}.xml" for k, v in files.items()}
    text = "".join(f'<{key} value="{value}"/>' for key, value in options.items())
    (folder / "town.sumocfg").write_text(f"<configuration><input>{text}</input></configuration>")
    return folder / "town.sumocfg"


def by_edge(found):
    """Each approach's entries, or the reason why it was left out."""
    return {each.name.split()[-1]: each.entries() for each in found.scenarios} | {
        each.name.split()[-1]: each.reason for each in found.skipped
    }


def imported(folder, *parts, **options):
    return by_edge(import_network(write_simulation(folder, *parts, **options)))


def run_real_sumo(folder, additional, *flags):
    """Run the simulation in the folder, with more elements after its own additional file."""
    require(find_sumo(), "needs SUMO")
    (folder / "outputs.add.xml").write_text(f"<additional>{additional}</additional>")
    files = ["-c", "town.sumocfg", "-a", "town.add.xml,outputs.add.xml"]
    run_sumo(find_sumo(), [*files, *flags], folder, Work())


def shown_by_sumo(folder, *flags):
    """By signal and link, SUMO's letters, each with its start and its seconds."""
    event = '<timedEvent type="SaveTLSStates" source="{0}" dest="{0}.xml"/>'
    run_real_sumo(folder, "".join(map(event.format, "JK")), *flags)
    shown = {}
    for signal in "JK":
        rows = re.findall(r'time="(.*?)".*state="(\w+)"', (folder / f"{signal}.xml").read_text())
        step = float(rows[1][0]) - float(rows[0][0])
        for index in range(len(rows[0][1])):
            letters = [(state[index].replace("g", "G"), float(time)) for time, state in rows]
            runs = (list(group) for _, group in groupby(letters, key=lambda each: each[0]))
            shown[signal, index] = [(*run[0], len(run) * step) for run in runs]
    return shown
