"""Where a scenario's values came from, so that a report can say which of them somebody chose.

A scenario records the values that nobody entered, each with the value that it had at the time:

    sources:
      imported: road.length = 450 m; signal.cycle = 90 s

A record holds only while the value is still that one. An edit therefore turns a value into an
entered one however it is made: in the window, by `Scenario.changed`, or in a text editor.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum


class Source(StrEnum):
    """Where one value came from."""

    ENTERED = "entered"
    IMPORTED = "imported"
    """It was read from a network file or from counts."""
    MEASURED = "measured"
    """It was measured in a controller's log."""
    ASSUMED = "assumed"
    """It is a new scenario's or a planning value, and nobody has changed or confirmed it."""
    FOUND = "found"
    """It is the best setting that a search found."""
    DEFAULT = "default"
    """It was left blank."""


SOURCE_KEYS = {
    source: f"sources.{source}"
    for source in (Source.IMPORTED, Source.MEASURED, Source.ASSUMED, Source.FOUND)
}
"""The key of the entry that lists the values of each source that is recorded."""

_RECORDED = (
    "road.",
    "signal.",
    "traffic.",
    "upstream.",
    "vsl.",
    "advice.",
    "day.demand",
    "day.plans",
)


def recorded_values(text: str | None) -> dict[str, str]:
    """Read the text of a `sources` entry as the values that it lists, by key."""
    parts = (each.partition("=") for each in (text or "").split(";"))
    return {key.strip(): " ".join(value.split()) for key, _, value in parts if value}


def source_entries(
    entries: Mapping[str, str], keys: Iterable[str] = (), source: Source = Source.ENTERED
) -> dict[str, str]:
    """Return the `sources` entries that hold for `entries` once `keys` have this `source`.

    Records of values that have since changed are dropped. An entry with no records is blank.
    """
    marked = [key for key in keys if key.startswith(_RECORDED) and key in entries]
    result = {}
    for each, entry_key in SOURCE_KEYS.items():
        earlier = recorded_values(entries.get(entry_key)).items()
        kept = [key for key, text in earlier if key not in marked and entries.get(key) == text]
        listed = kept + marked if each is source else kept
        result[entry_key] = "; ".join(f"{key} = {entries[key]}" for key in listed)
    return result
