"""A corridor's entries read into values, with every fault that they have.

Each rule is checked as soon as the values that it needs could be read, so that one bad value does
not hide the other faults.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from scenarios.definition.corridor_entries import (
    CORRIDOR_ENTRIES,
    MAX_SIGNALS,
    SIGNALS,
    USUAL_APPROACH,
    corridor_entry,
    pattern_of,
    signal_key,
    split_signal_key,
)
from scenarios.definition.corridor_parts import Direction
from scenarios.definition.sections import as_text
from scenarios.definition.unit_checks import TypedValues, given_values
from scenarios.errors import Problem, quoted
from units.numbers import ReadingError

_PATTERN_ORDER = {pattern: place for place, pattern in enumerate(CORRIDOR_ENTRIES)}
_FIRST_SIGNAL_PATTERN = _PATTERN_ORDER[f"{SIGNALS}.#.name"]


@lru_cache(maxsize=8192)  # an edit in the window changes one of hundreds of entries
def _read(pattern: str, text: str) -> tuple[Any, str]:
    """Return the value, and the text that spells it in the standard way."""
    entry = CORRIDOR_ENTRIES[pattern]
    value = entry.read(text)
    return value, entry.write(value)


def key_order(key: str) -> tuple[int, int, int]:
    """Sorts a corridor's keys into the order in which a file lists them."""
    place, parts = _PATTERN_ORDER[pattern_of(key)], split_signal_key(key)
    return (_FIRST_SIGNAL_PATTERN, parts[0], place) if parts else (place, 0, 0)


def signal_count(entries: Mapping[str, Any]) -> int:
    """The highest number of a signal among the keys."""
    return max((parts[0] + 1 for key in entries if (parts := split_signal_key(key))), default=0)


class CorridorValues:
    """The values of a corridor's entries, and the problems and remarks found so far.

    As in `conflicts`, a key that was not given is None, and one that was refused raises a KeyError.
    """

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self.problems: list[Problem] = []
        self._given, self.remarks = given_values(entries)
        """`remarks` say what had to be assumed. None of it is an error."""
        self.texts: dict[str, str] = {}
        """The standard spelling of each value that could be read."""
        self._values: dict[str, Any] = {}
        known = {key: entry for key in self._given if (entry := corridor_entry(key))}
        for key in self._given.keys() - known.keys():
            self.problems.append(Problem(key, "is not a key of a corridor."))
        for key in sorted(known, key=key_order):
            text = as_text(known[key], self._given[key])
            try:
                self._values[key], self.texts[key] = _read(pattern_of(key), text)
            except ReadingError as error:
                self.problems.append(Problem(key, f"is {quoted(text)}, {error}"))
        typed = TypedValues(self._given, self._values, known)
        for problem in typed.unclear_lengths():
            self.refuse(problem.key, problem.complaint)
        self.remarks += typed.assumptions()
        self.count = signal_count(known)
        """The number of signals."""
        if not 2 <= self.count <= MAX_SIGNALS:
            complaint = f"has {self.count}, and a corridor takes 2 to {MAX_SIGNALS} signals."
            mend = "Add a signal." if self.count < 2 else "Split the street in two."
            self.problems.append(Problem(SIGNALS, f"{complaint} {mend}"))
            self.count = min(self.count, MAX_SIGNALS)
        self._approaches = {
            (parts[0], parts[1].partition(".")[0])
            for key in known
            if (parts := split_signal_key(key))
        }

    def __getitem__(self, key: str) -> Any:
        return self._values[key] if key in self._given else None

    def get(self, key: str) -> Any:
        """The value, or None if it was not given or was refused."""
        return self._values.get(key)

    def refuse(self, key: str, complaint: str) -> None:
        """Note a fault of a value, and keep the value from the rules that are checked later."""
        self.problems.append(Problem(key, complaint))
        self._given.setdefault(key, "")
        self._values.pop(key, None)

    def require(self, key: str) -> None:
        """Note it as a fault if the key was not given."""
        if key not in self._given:
            example = CORRIDOR_ENTRIES[pattern_of(key)].example
            self.refuse(key, f"is missing. Give it, as in {example}.")

    def is_given(self, key: str) -> bool:
        """Whether the key has a text, readable or not."""
        return key in self._given

    def has_approach(self, index: int, direction: Direction) -> bool:
        """Whether the signal itself gives any value for this direction."""
        return (index, direction) in self._approaches

    def approach_key(self, index: int, direction: Direction, name: str) -> str:
        """The key that an approach takes a value from: its own, or else the usual approach's."""
        key, usual = signal_key(index, f"{direction}.{name}"), f"{USUAL_APPROACH}.{name}"
        return usual if key not in self._given and usual in self._given else key

    def name(self, index: int) -> str:
        """The signal's name, which defaults to its number."""
        return self.get(signal_key(index, "name")) or f"Signal {index + 1}"

    def with_signal_names(self, problems: list[Problem]) -> list[Problem]:
        """Drop repeated problems, and make each call its signal by name rather than by key."""
        named = []
        for problem in dict.fromkeys(problems):
            parts = split_signal_key(problem.key)
            subject = f"{parts[1]} of {quoted(self.name(parts[0]))}" if parts else ""
            named.append(replace(problem, subject=subject))
        return named
