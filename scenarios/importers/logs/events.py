"""The events of a log by signal, with the greens and the detectors' actuations that they make."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from core.estimates import Values
from scenarios.errors import UserError, quoted
from scenarios.importers.logs import faults
from scenarios.importers.logs.spans import Spans, distinct

_LISTED_SIGNALS = 12


class Code(IntEnum):
    """The codes that are used. The parameter is the phase, unless it is said to be otherwise."""

    OTHER = 0
    """Stands for all other codes, which only show that the controller was logging."""
    GREEN = 1
    YELLOW = 8
    YELLOW_ENDS = 9
    ALL_RED = 10
    ALL_RED_ENDS = 11
    DETECTOR_OFF = 81
    DETECTOR_ON = 82
    """The parameter of this and the last is the channel."""
    PLAN = 131
    """The parameter is the number of the timing plan that begins."""
    CYCLE_STATE = 150
    """One of its parameters marks the start of every cycle."""
    YIELD_POINT = 151


def following(times: Values, events: Values) -> Values:
    """Return the first of the `events` at or after each time, or infinity where there is none."""
    return np.append(events, np.inf)[np.searchsorted(events, times)]


def _paired(starts: Values, ends: Values) -> Spans:
    """Pair each start with the next end. One whose end went missing is left out."""
    ended = following(starts, ends)
    is_whole = (ended <= np.append(starts[1:], np.inf)) & np.isfinite(ended)
    return Spans(starts, ended)[is_whole]


@dataclass(frozen=True, eq=False)
class SignalLog:
    """What one controller logged: the times of each code and parameter, in order, each once."""

    id: str
    events: Mapping[tuple[int, int], Values]

    def times(self, code: Code, parameter: int) -> Values:
        """Return the times of one event, of which there may be none."""
        return self.events.get((code, parameter), np.empty(0))

    def parameters(self, code: Code) -> list[int]:
        """Return the phases or channels that have this event."""
        return sorted(parameter for logged, parameter in self.events if logged == code)

    def merged(self, *codes: Code) -> Values:
        """Return the times of these codes, whatever their parameter, in order."""
        return distinct(times for (code, _), times in self.events.items() if code in codes)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The times of the first event and the last."""
        series = self.events.values()
        return float(min(times[0] for times in series)), float(max(times[-1] for times in series))

    @cached_property
    def faults(self) -> list[faults.Fault]:
        """The gaps in the log, and the times at which its clock cannot be trusted."""
        starts = [self.times(Code.GREEN, phase) for phase in self.parameters(Code.GREEN)]
        ends = [self.times(Code.YELLOW, phase) for phase in self.parameters(Code.GREEN)]
        return faults.of_log(self.merged(*Code), list(zip(starts, ends, strict=True)))

    @cached_property
    def unsound(self) -> Spans:
        """The times that the `faults` spoil."""
        return faults.spoiled(self.faults)

    def greens(self, phase: int) -> Spans:
        """Return a phase's whole greens, each from its start to the next yellow."""
        greens = _paired(self.times(Code.GREEN, phase), self.times(Code.YELLOW, phase))
        return greens[~self.unsound.meet(greens) & (greens.lengths > 0)]

    def is_green(self, phase: int, times: Values) -> Values:
        """Return whether the phase's last change before each time was to green."""
        green, yellow = (
            np.append(-np.inf, changes)[np.searchsorted(changes, times, "right")]
            for changes in (self.times(Code.GREEN, phase), self.times(Code.YELLOW, phase))
        )
        return np.asarray(green > yellow)

    def occupied(self, channel: int) -> Spans:
        """Return the times for which a detector was on, where the log has both their ends."""
        return _paired(
            self.times(Code.DETECTOR_ON, channel), self.times(Code.DETECTOR_OFF, channel)
        )


@dataclass(frozen=True, eq=False)
class Log:
    """The signals of one or more files, with remarks on how those were read."""

    name: str
    signals: tuple[SignalLog, ...]
    remarks: tuple[str, ...] = ()

    def signal(self, name: str | None = None) -> SignalLog:
        """Return the signal with this id, or the only one. Otherwise raise a UserError."""
        wanted = (name or "").strip().lstrip("0")  # a spreadsheet drops leading zeros
        fitting = [s for s in self.signals if name is None or s.id.lstrip("0") == wanted]
        if len(fitting) == 1:
            return fitting[0]
        ids = ", ".join(signal.id for signal in self.signals[:_LISTED_SIGNALS])
        ids += " and more" if len(self.signals) > _LISTED_SIGNALS else ""
        fault = "several signals" if name is None else f"no signal {quoted(name)}"
        raise UserError(f"{self.name} holds {fault}. Choose among {ids} (--signal).")

    @property
    def warnings(self) -> list[str]:
        """The remarks, and every signal's faults."""
        named = (
            f"Signal {s.id}: {fault}" for s in self.signals for fault in s.faults if fault.words
        )
        return [*self.remarks, *named]
