"""The signal programs in SUMO's files, which of them runs when, and giving them new offsets.

A *WAUT* is SUMO's timetable, which switches signals from one program to another.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from operator import itemgetter
from xml.etree.ElementTree import Element, SubElement

from scenarios.errors import UserError
from scenarios.importers.approaches import Unrepresentable
from scenarios.importers.sumo.xml_files import Attributes, clock, required_seconds, seconds

OFF = "off"

_UNNAMED = "<unknown>"
"""What SUMO calls a program that has no programID."""
_KEEP_THEIR_OFFSET = "actuated", "NEMA"
"""Kinds of program that keep the offset with which they were loaded, whatever a later file says."""
_MAX_TIMETABLE_PERIODS = 1000
_TICK_SECONDS = 0.001
"""SUMO's finest time. Of two switches within one step, the later one prevails."""


@dataclass
class Program:
    """One <tlLogic> as the file spells it. `name` is its programID, and `kind` its type."""

    signal: str
    name: str
    kind: str
    offset: str
    phases: list[Attributes] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    """Its parameters and its conditions."""


def phase_time(program: Program, index: int, name: str) -> float | None:
    """One of a phase's times in seconds, such as its `minDur`, or None if it is not given.

    A value of −1 refers to a condition, which gives None if it is a formula.
    """
    text = program.phases[index].get(name)
    if not text:
        return None
    if (value := seconds(text)) is None:
        raise Unrepresentable(
            f"Phase {index} of signal {program.signal} has {name} {text[:40]!r}. "
            "SUMO takes seconds, or H:M:S."
        )
    return seconds(program.settings.get(f"{name}:{index}")) if value < 0 else value


def offset_of(program: Program, begin: float) -> float:
    """The program's offset in seconds, in a simulation that starts at `begin`."""
    offset = begin if program.offset == "begin" else seconds(program.offset or "0")
    if offset is None:
        raise Unrepresentable(
            f"Signal {program.signal} has the offset {program.offset[:40]!r}. "
            "SUMO takes seconds, H:M:S or begin."
        )
    return offset


@dataclass
class _Waut:
    first: str
    reference: float
    period: float
    switches: list[tuple[float, str]] = field(default_factory=list)

    def until(self, begin: float, end: float) -> list[tuple[float, str]]:
        """The switches, with as many of their repeats as bear on this time."""
        if self.period <= 0:
            return self.switches
        first = max(0, math.floor((begin - self.reference) / self.period) - 1)
        last = min(first + _MAX_TIMETABLE_PERIODS, math.ceil((end - self.reference) / self.period))
        repeats = range(first, max(first, last) + 1)
        return [(time + n * self.period, to) for n in repeats for time, to in self.switches]

    def echo(self, name: str, new_names: Mapping[str, str]) -> Element:
        """A <WAUT> that follows each of this one's switches by a tick, with programs renamed."""
        waut = Element("WAUT", id=name, startProg=new_names.get(self.first, self.first))
        waut.set("refTime", f"{self.reference:.12g}")
        if self.period > 0:
            waut.set("period", f"{self.period:.12g}")
        for time, to in self.switches:
            later = f"{time - self.reference + _TICK_SECONDS:.3f}"
            SubElement(waut, "wautSwitch", time=later, to=new_names.get(to, to))
        return waut


@dataclass
class _SignalPrograms:
    programs: dict[str, Program] = field(default_factory=dict)
    first: str = ""
    timetables: list[_Waut] = field(default_factory=list)
    loaded_after_timetable: bool = False
    procedure: str = ""
    """How a timetable brings a new program into step, if it does not simply switch."""


class Programs:
    """Listens to the network and then to each additional file, in the order of loading."""

    def __init__(self, begin: float) -> None:
        self.begin = begin
        self.mentioned: list[str] = []
        """The signals that the files spoke of, until the caller clears it."""
        self._signals: defaultdict[str, _SignalPrograms] = defaultdict(_SignalPrograms)
        self._timetables: dict[str, _Waut] = {}
        self._program: Program | None = None
        self._timetable = _Waut("", 0, 0)

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take in an element's opening tag, if it belongs to a program or a timetable."""
        get = attributes.get
        if tag == "tlLogic":
            name, kind = get("programID", _UNNAMED), get("type", "static")
            self._program = Program(get("id", ""), name, kind, get("offset", ""))
        elif self._program:
            if tag == "phase":
                self._program.phases.append(attributes)
            elif tag in ("param", "condition"):
                self._program.settings[get("key") or get("id", "")] = get("value", "")
        elif tag == "WAUT":
            reference, period = (
                required_seconds(attributes, key, 0) for key in ("refTime", "period")
            )
            self._timetable = _Waut(get("startProg", ""), reference, period)
            self._timetables[get("id", "")] = self._timetable
        elif tag == "wautSwitch":
            time = self._timetable.reference + required_seconds(attributes, "time", 0)
            self._timetable.switches.append((time, get("to", "")))
        elif tag == "wautJunction" and (timetable := self._timetables.get(get("wautID", ""))):
            signal = self._mention(get("junctionID", ""))
            signal.timetables.append(timetable)
            signal.first, signal.loaded_after_timetable = timetable.first, False
            if get("procedure") in ("GSP", "Stretch"):
                signal.procedure = attributes["procedure"]

    def end(self, tag: str) -> None:
        """Take in a closing tag. A program is then complete, and takes over its signal."""
        if tag != "tlLogic" or not (program := self._program):
            return
        self._program, signal = None, self._mention(program.signal)
        if program.phases or OFF in (program.name, program.kind):
            signal.programs[program.name] = program
            signal.first, signal.loaded_after_timetable = program.name, bool(signal.timetables)
        elif earlier := signal.programs.get(program.name):  # it is changed, but not switched to
            if earlier.kind not in _KEEP_THEIR_OFFSET:
                earlier.offset = program.offset  # which is 0 if it is left out
            if earlier.kind != "NEMA":  # it reads its parameters only once
                earlier.settings |= program.settings

    def _mention(self, signal: str) -> _SignalPrograms:
        self.mentioned.append(signal)
        return self._signals[signal]

    def _switches(
        self, signal: _SignalPrograms, begin: float, end: float
    ) -> list[tuple[float, str]]:
        if signal.first == "online":  # SUMO's name for a program that overrides timetables
            return []
        switches = (switch for table in signal.timetables for switch in table.until(begin, end))
        since = self.begin if signal.loaded_after_timetable else -math.inf
        return sorted(((time, to) for time, to in switches if time > since), key=itemgetter(0))

    def running(self, name: str, begin: float, end: float) -> Program | None:
        """The program that runs longest in this time, or at `begin` if `end` is no later."""
        signal, end = self._signals[name], max(end, begin + _TICK_SECONDS)
        changes = [(-math.inf, signal.first), *self._switches(signal, begin, end), (math.inf, "")]
        lasts: defaultdict[str, float] = defaultdict(float)
        for (start, program), (stop, _) in pairwise(changes):
            lasts[program] += max(0, min(stop, end) - max(start, begin))
        longest = max(lasts, key=lasts.__getitem__)
        return Program(name, OFF, OFF, "") if longest == OFF else signal.programs.get(longest)

    def note_on_others(self, program: Program) -> str:
        """A sentence that names the signal's other programs, or nothing if it has none."""
        signal = self._signals[program.signal]
        starts: dict[str, float] = {}
        for table in signal.timetables:
            for time, name in table.switches:
                starts.setdefault(name, time)
        others = [
            f"{name} (from {clock(starts[name])})" if name in starts else name
            for name in dict.fromkeys([*signal.programs, *starts])
            if name != program.name
        ]
        return f"The signal's other programs are not used: {', '.join(others)}." if others else ""

    def retiming(self, program: Program, offset: float) -> list[Element]:
        """The elements of a later file that give the program this offset, and change nothing else.

        SUMO lets a later file change the offset of a static program. Any other kind is written out
        whole under a new name. So is each timetable of its signal, which then switches to the new
        name a tick after the old timetable has switched to the old one.
        """
        signal = self._signals[program.signal]
        is_switched_to = any(
            to == program.name for table in signal.timetables for _, to in table.switches
        )
        refusal = f"Signal {program.signal} cannot be retimed from another file: its timetable"
        if is_switched_to and signal.procedure:
            raise UserError(
                f"{refusal} switches by the procedure {signal.procedure}, which overrides the "
                "offset. Nothing was written. Remove the procedure, or lock the signal."
            )
        logic = Element("tlLogic", id=program.signal, programID=program.name)
        logic.set("offset", f"{offset:.12g}")
        if program.kind == "static":
            return [logic]
        if is_switched_to and signal.loaded_after_timetable:
            raise UserError(
                f"{refusal} is loaded before one of its programs. Nothing was written. Move the "
                "<wautJunction> after the signal's last <tlLogic>."
            )
        new_name = f"{program.name}-retimed"
        while new_name in signal.programs:
            new_name += "-again"
        logic.attrib |= {"programID": new_name, "type": program.kind}
        for key, value in program.settings.items():
            SubElement(logic, "param", key=key, value=value)
        for phase in program.phases:
            SubElement(logic, "phase", dict(phase))
        elements = [logic]
        for number, table in enumerate([] if signal.loaded_after_timetable else signal.timetables):
            name = f"{program.signal}-{new_name}-{number}"
            elements.append(table.echo(name, {program.name: new_name}))
            elements.append(Element("wautJunction", wautID=name, junctionID=program.signal))
        return elements
