"""The imported timings against the signal states that the real SUMO writes."""

import random

import pytest

from tests.sumo_networks import imported, program, shown_by_sumo, two_signals

DAY, NIGHT = program("40 G, 4 y, 16 r", "day", offset=7), program("15 G, 3 y, 22 r", "night")


def timetable(*switches, more=""):
    text = "".join(f'<wautSwitch time="{time}" to="{name}"/>' for time, name in switches)
    return (
        f'{DAY}{NIGHT}<WAUT id="w" startProg="day" {more}>{text}</WAUT>'
        '<wautJunction wautID="w" junctionID="J"/>'
    )


def seconds(entries, key):
    return float(entries.get(key, "0 s").removesuffix(" s"))


def last_green(runs):
    """Its start, and the cycle, green and yellow."""
    before, last = [n for n, (letter, *_) in enumerate(runs[:-3]) if letter == "G"][-2:]
    (_, start, green), (letter, _, after) = runs[last : last + 2]
    return start, (start - runs[before][1], green, after * (letter == "y"))


def check(entries, shown, index=0):
    start, timing = last_green(shown["J", index])
    assert (
        tuple(seconds(entries, f"signal.{key}") for key in ("cycle", "green", "yellow")) == timing
    )
    upstream_start, (cycle, green, _) = last_green(shown["K", 0])
    if index == 0 and cycle == timing[0]:
        assert seconds(entries, "upstream.green") == green
        assert seconds(entries, "upstream.offset") == (start - upstream_start) % cycle
    else:
        assert "upstream.green" not in entries


COORDINATED = {"coordinated": "true", "cycleTime": 60}
WINDOWED = program(
    "20 G minDur=5 maxDur=60 earliestEnd=25 latestEnd=26, 3 y, 30 r",
    kind="actuated",
    offset=10,
    settings=COORDINATED,
)
UNNAMED = program("30 G, 3 y, 27 r", offset=10).replace('programID="p"', "")
NEW_OFFSET = '<tlLogic id="J" programID="p" offset="42"/>'
NEW_CYCLE = '<tlLogic id="J" programID="p"><param key="cycleTime" value="80"/></tlLogic>'
CASES = {
    "offset": (program("10 r, 30 G, 3 y, 15 r, 2 u", offset=25), 0),
    "negative offset": (program("12 G, 3 y, 27 r, 18 g", offset=-100), 1000),
    "offset from begin": (program("30 G, 3 y, 27 r", offset="begin"), 17),
    "offset alone": ('<tlLogic id="J" programID="0" offset="42"/>', 0),
    "offset of an idle program": (DAY + '<tlLogic id="J" programID="0" offset="42"/>', 0),
    "spellings": (program("0:0:30.5 G, 0x3 y, 0:0:0:20 r, +6.5e0 r", offset="1:00:05"), 0),
    "next": (program("7 r, 30 G next=3_2, 27 r next=1, 3 y next=2", offset=10), 0),
    "next past a phase": (program("30 G, 3 y next=3, 50 G, 27 r", offset=33), 500),
    "last program": (NIGHT + DAY, 0),
    "twice a cycle": (program("30 G, 3 y, 27 r, 30 G, 3 y, 27 r", offset=5), 0),
    "static ignores minDur": (program("30 G minDur=5 maxDur=9, 3 y, 27 r"), 0),
    "actuated but fixed": (program("30 G, 3 y, 27 r", kind="actuated", offset=10), 0),
    "before a switch": (timetable((5000, "night")), 0),
    "switch at once": (timetable((0, "night")), 0),
    "after a switch": (timetable(("1:00:00", "night"), (9000, "0")), 4000),
    "reference time": (timetable((100, "night"), more='refTime="5000"'), 200),
    "mostly after a switch": (timetable((100, "0")), 0),
    "repeated switches": (timetable((20, "night"), (40, "0"), (60, "day"), more='period="999"'), 0),
    "loaded after a timetable": (timetable((5000, "night")) + program("9 G, 3 y, 48 r"), 0),
    "coordinated": (WINDOWED, 0),
    "actuated keeps its offset": (WINDOWED + NEW_OFFSET, 0),
    "actuated takes a parameter": (WINDOWED + NEW_CYCLE, 0),
    "delay-based takes an offset": (
        program("30 G, 3 y, 27 r", kind="delay_based", offset=10) + NEW_OFFSET,
        0,
    ),
    "a parameter resets the offset": (program("30 G, 3 y, 27 r", offset=10) + NEW_CYCLE, 0),
    "no programID is not 0": (UNNAMED + '<tlLogic id="J" programID="0" offset="42"/>', 0),
}


@pytest.mark.parametrize(("additional", "begin"), CASES.values(), ids=CASES)
def test_programs(tmp_path, additional, begin):
    found = imported(tmp_path, two_signals(), additional, begin=begin, end=begin + 600)
    check(found["in0"], shown_by_sumo(tmp_path, "--step-length", "0.5"))


def random_controller(chance):
    """A NEMA program with every phase on recall, and the phase of each link."""
    rings, splits = [], {}
    is_coordinated = chance.random() < 0.7
    sides = [chance.randrange(36, 56), chance.randrange(36, 56)]
    for first in 1, 5:
        ring = []
        for side, left in zip(sides, (first, first + 2), strict=True):
            pair = chance.choice([[left, left + 1], [left + 1, left], [0, left + 1]])
            splits[left] = chance.randrange(12, 20) if left in pair else 0
            splits[left + 1] = side - splits[left] - (0 if is_coordinated else chance.randrange(4))
            ring += pair
        rings.append(ring)
    names = [name for name, split in splits.items() if split]
    chance.shuffle(names)
    phases = []
    for index, name in enumerate(names):
        yellow, red = chance.choice([3, 4]), chance.choice([1, 2])
        state = "".join("rG"[n == index] for n in range(len(names)))
        times = f"minDur=5 maxDur={splits[name] - yellow - red} yellow={yellow} red={red}"
        phases.append(f"99 {state} {times} vehext=2 name={name}")
    settings = {
        "ring1": ",".join(map(str, rings[0])),
        "ring2": ",".join(map(str, rings[1])),
        "barrier2Phases": f"{rings[0][1]},{rings[1][1]}",
        "barrierPhases": f"{rings[0][3]},{rings[1][3]}",
        "maxRecall": ",".join(map(str, names)),
        "coordinate-mode": is_coordinated,
        "total-cycle-length": sum(sides),
        "controllerType": chance.choice(["TS2", "Type 170"]),
    }
    nema = program(", ".join(phases), kind="NEMA", offset=chance.randrange(70), settings=settings)
    upstream = program(f"20 G, 3 y, {sum(sides) - 23 if is_coordinated else 9} r", signal="K")
    return nema + upstream, len(names)


@pytest.mark.parametrize("seed", range(8))
def test_nema_controllers(tmp_path, seed):
    additional, links = random_controller(random.Random(seed))
    found = imported(tmp_path, two_signals(links), additional, end=900)
    shown = shown_by_sumo(tmp_path)
    for index in range(links):
        check(found[f"in{index}"], shown, index)


def test_a_later_file_changes_nothing_of_a_nema_program(tmp_path):
    additional, links = random_controller(random.Random(1))
    assert 'key="coordinate-mode" value="True"' in additional
    additional += NEW_OFFSET + NEW_CYCLE.replace("cycleTime", "total-cycle-length")
    entries = imported(tmp_path, two_signals(links), additional, end=900)["in0"]
    check(entries, shown_by_sumo(tmp_path))
