"""Adding, removing and renaming a corridor's signals, in entries that may have faults."""

from collections.abc import Mapping
from contextlib import suppress

from scenarios.definition.corridor_entries import SIGNAL_ENTRIES, signal_key, split_signal_key
from scenarios.files.merging import signals_of
from units import Quantity, UnitSystem, quantity
from units.numbers import ReadingError
from units.reading import written
from units.registry import in_unit, symbol_of

SignalTexts = dict[str, str]
"""One signal's entries by their names, such as `offset` and `forward.green`."""

_USUAL_SPACING = {UnitSystem.METRIC: quantity(400, "m"), UnitSystem.US: quantity(1300, "ft")}
_NOT_COPIED = ("name", "id", "at", "offset", "new_offset", "locked", "tied_to", "position", "notes")
_OF_ONE_SITE = (".vsl.", ".advice.", ".length", ".scenario")


def with_signals(texts: Mapping[str, str], signals: list[SignalTexts]) -> dict[str, str]:
    """Return the entries with these signals in place of their own.

    A signal without a name is given one, since it would otherwise vanish once its cells are empty.
    """
    result = {key: text for key, text in texts.items() if not split_signal_key(key)}
    for index, signal in enumerate(signals):
        given = {name: text for name, text in signal.items() if text}
        given = given or {"name": f"Signal {index + 1}"}
        result |= {signal_key(index, name): text for name, text in given.items()}
    return result


def _unused_name(signals: list[SignalTexts]) -> str:
    """Return a name for a new signal."""
    taken = {signal.get("name") or f"Signal {number}" for number, signal in enumerate(signals, 1)}
    numbers = range(len(signals) + 1, 2 * len(signals) + 2)
    return next(name for number in numbers if (name := f"Signal {number}") not in taken)


def _is_tied_to(signal: SignalTexts, name: str) -> bool:
    return signal.get("tied_to", "").casefold().split() == name.casefold().split() != []


def _place(signals: list[SignalTexts], index: int) -> Quantity | None:
    with suppress(ReadingError, IndexError):
        place: Quantity = SIGNAL_ENTRIES["at"].read(signals[index].get("at", ""))
        return place
    return None


def added_after(texts: Mapping[str, str], index: int, system: UnitSystem) -> dict[str, str]:
    """Return the entries with a new signal after the one at `index`, whose timings it copies.

    It stands halfway to the next signal or, at the street's end, a usual block further on.
    """
    signals = signals_of(texts)
    for number, signal in enumerate(
        signals, 1
    ):  # default names would shift, and with them the ties
        signal.setdefault("name", f"Signal {number}")
    model = signals[index] if signals else {}
    new = {
        name: text
        for name, text in model.items()
        if name not in _NOT_COPIED and not any(part in name for part in _OF_ONE_SITE)
    }
    new |= {"name": _unused_name(signals), "offset": "0 s", "at": f"0 {system.length}"}
    if (here := _place(signals, index)) is not None:
        following, symbol = _place(signals, index + 1), symbol_of(here)
        step = _USUAL_SPACING[system] if following is None else (following - here) / 2
        digits = 0 if symbol in ("m", "ft") else 3
        new["at"] = written(quantity(round(in_unit(here + step, symbol), digits), symbol))
    signals.insert(index + 1, new)
    return with_signals(texts, signals)


def removed(texts: Mapping[str, str], indices: set[int]) -> dict[str, str]:
    """Return the entries without these signals. Those that were tied to one stay tied together."""
    signals = signals_of(texts)
    for number, signal in enumerate(signals, 1):
        signal.setdefault("name", f"Signal {number}")
    for index in sorted(indices, reverse=True):
        gone = signals.pop(index)
        leader = gone.get("tied_to", "")
        for follower in [signal for signal in signals if _is_tied_to(signal, gone["name"])]:
            follower["tied_to"], leader = leader, leader or follower["name"]
    return with_signals(texts, signals)


def changed(texts: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """Return the entries with these changes. Ties follow a signal that is renamed."""
    before = signals_of(texts)
    merged = {**texts, **changes}
    signals = signals_of(merged)
    for index, (old, new) in enumerate(zip(before, signals, strict=False)):
        default = f"Signal {index + 1}"
        for other, was in enumerate(before):
            is_kept = signal_key(other, "tied_to") not in changes
            is_renamed = old.get("name", default) != (new.get("name") or default)
            if is_renamed and is_kept and _is_tied_to(was, old.get("name", default)):
                signals[other]["tied_to"] = new.get("name") or default
    return with_signals(merged, signals)
