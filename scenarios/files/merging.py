"""Putting together two sets of changes that were made to the same scenario or corridor."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from scenarios.definition.corridor_entries import SIGNAL_ENTRIES, signal_key, split_signal_key
from scenarios.definition.corridor_values import signal_count
from scenarios.definition.sources import SOURCE_KEYS, recorded_values
from units.registry import in_unit

Entries = Mapping[str, str]


class Clash(NamedTuple):
    """A value that both sides changed, and differently. None stands for one that was removed."""

    signal: str
    """The name of the corridor's signal that it belongs to, if any."""
    key: str
    """Within a signal, a name such as `forward.green`. Empty if a side removed the signal."""
    ours: str | None
    theirs: str | None


def signals_of(entries: Entries) -> list[dict[str, str]]:
    """Return each signal's own entries by their names, such as `offset` and `forward.green`."""
    signals: list[dict[str, str]] = [{} for _ in range(signal_count(entries))]
    for key, text in entries.items():
        if parts := split_signal_key(key):
            signals[parts[0]][parts[1]] = text
    return signals


def earlier_indices(before: Entries, after: Entries) -> list[int | None]:
    """Find each signal's index in an earlier version of a corridor, or None for a new signal.

    Signals are matched by name, then by id, then by place on the street, and last by list position.
    """
    signals, unclaimed = signals_of(after), dict(enumerate(signals_of(before)))
    indices: list[int | None] = [None] * len(signals)
    is_same_count = len(signals) == len(unclaimed)
    for name in "name", "id", "at":
        for index, signal in enumerate(signals):
            if indices[index] is None and name in signal:
                alike = [old for old in unclaimed if unclaimed[old].get(name) == signal[name]]
                if alike:
                    indices[index] = alike[0]
                    del unclaimed[alike[0]]
    return [
        index if old is None and is_same_count and index in unclaimed else old
        for index, old in enumerate(indices)
    ]


def _nested(entries: Entries, base: Entries) -> dict[Any, Any]:
    """The entries with each signal's, and each record of sources, as a dictionary of its own.

    A signal is filed under its index in `base`, so that one added before it does not shift it. A
    new one is filed under its place on the street.
    """
    tree: dict[Any, Any] = {key: text for key, text in entries.items() if not split_signal_key(key)}
    tree |= {key: recorded_values(entries.get(key)) for key in SOURCE_KEYS.values()}
    for signal, index in zip(signals_of(entries), earlier_indices(base, entries), strict=True):
        tree["signal", signal.get("at") if index is None else index] = signal
    return tree


def _merged_tree(
    base: dict[Any, Any], ours: dict[Any, Any], theirs: dict[Any, Any], clashes: list[Clash]
) -> dict[Any, Any]:
    tree = {}
    for key in ours | theirs:
        old, our, their = base.get(key), ours.get(key), theirs.get(key)
        value = their if our == old else our
        if our != their and old not in (our, their):
            if isinstance(our, dict) and isinstance(their, dict):
                within: list[Clash] = []
                value = _merged_tree(old or {}, our, their, within)
                if key not in SOURCE_KEYS.values():  # a record that no longer holds is dropped
                    clashes += (clash._replace(signal=_name(value)) for clash in within)
            elif isinstance(old, dict):
                kept = (side and "changed" for side in (our, their))
                clashes.append(Clash(_name(old), "", *kept))
            else:
                clashes.append(Clash("", key, our, their))
        if value:
            tree[key] = value
    return tree


def _name(signal: Entries) -> str:
    return signal.get("name") or f"The signal at {signal.get('at')}"


def _metres_along(signal: Entries) -> float:
    return in_unit(SIGNAL_ENTRIES["at"].read(signal["at"]), "m") if "at" in signal else math.inf


def merged(base: Entries, ours: Entries, theirs: Entries) -> tuple[dict[str, str], list[Clash]]:
    """Return `base` with the changes of both sides, and the clashes, in which ours were taken.

    All three are valid and in their standard spelling. The result need not be valid: one side may
    have made the green longer, and the other the cycle shorter.
    """
    clashes: list[Clash] = []
    old, our, their = (_nested(entries, base) for entries in (base, ours, theirs))
    entries, signals = {}, []
    for key, value in _merged_tree(old, our, their, clashes).items():
        if isinstance(value, str):
            entries[key] = value
        elif key in SOURCE_KEYS.values():
            entries[key] = "; ".join(f"{name} = {text}" for name, text in value.items())
        else:
            signals.append(value)
    for index, signal in enumerate(sorted(signals, key=_metres_along)):
        entries |= {signal_key(index, name): text for name, text in signal.items()}
    return entries, clashes
