"""Every value of a corridor: its key, its words, its limits, and how it is read and written.

A signal's keys hold its number, counted from 1, as in `corridor.signals.3.forward.green`. The
*pattern* of such a key has `#` in place of the number, and the table of entries is by pattern.

To add a key to a signal, put it in `SIGNAL_ENTRIES` and give `CorridorSignal` a field of that name.
For an approach, and with it `usual`, they are `APPROACH_ENTRIES` and `CorridorApproach`.
"""

import re
from dataclasses import dataclass, fields, replace
from typing import Any

from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import (
    CountEntry,
    Entry,
    LineEntry,
    QuantityEntry,
    TextEntry,
    YesNoEntry,
)
from units.numbers import ReadingError, exact_text
from units.reading import bare_readings
from units.unit_names import LENGTH, TIME

MAX_SIGNALS = 100
SIGNALS = "corridor.signals"
USUAL_APPROACH = "corridor.usual"
ALWAYS = "always"
"""The green of a direction that a signal never stops."""
UNUSED_IF_ALWAYS_GREEN = "yellow", "all_red", "lost_time", "green_varies"

FORMAT_4_ENDINGS = ".new_offset", ".offset_reference", ".running_speed"
"""A corridor's file is of format 3, unless it has a key that ends in one of these."""

_SIGNAL_KEY = re.compile(r"corridor\.signals\.([1-9][0-9]{0,5})(?:\.(.+))?")
_MAX_NAME_LENGTH = 40


@dataclass(frozen=True)
class GreenEntry(QuantityEntry):
    """A green time, or the word `always` for a direction that is never stopped."""

    def read(self, text: str) -> Any:
        is_always = re.fullmatch(r"always([ _-]?green)?", text.strip().casefold())
        return ALWAYS if is_always else super().read(text)

    def write(self, value: Any) -> str:
        return value if isinstance(value, str) else super().write(value)

    def may_mean_thousands(self, text: str, value: Any) -> bool:
        return not isinstance(value, str) and super().may_mean_thousands(text, value)


@dataclass(frozen=True)
class VolumeEntry(QuantityEntry):
    """A demand that must be a number, since offsets are chosen by the traffic that they serve."""

    def read(self, text: str) -> Any:
        value = super().read(text)
        if value is None:
            raise ReadingError("but offsets need a volume. Give the veh/h that arrive.")
        return value


@dataclass(frozen=True)
class HoursEntry(Entry):
    """A number of hours in a day."""

    def read(self, text: str) -> float:
        readings = bare_readings(re.sub(r"(?i)\s*(hours?|hrs?|h)\s*$", "", text))
        if not readings:
            raise ReadingError("not a number of hours. Write it like 3 or 2.5.")
        if not 0.25 <= min(readings) <= 24:
            raise ReadingError("out of range. Give 0.25 to 24 hours.")
        return min(readings)

    def write(self, value: Any) -> str:
        return exact_text(value)


@dataclass(frozen=True)
class DirectionsEntry(Entry):
    """One or two names with a comma between them. A file may also spell them as a list."""

    def read(self, text: str) -> tuple[str, ...]:
        names = tuple(" ".join(name.split()) for name in re.split("[,;]", text.strip(" []")))
        if len(names) > 2 or not all(names):
            raise ReadingError(f"not one or two names. Write it like {self.example}.")
        if any(len(name) > _MAX_NAME_LENGTH or not name.isprintable() for name in names):
            raise ReadingError(f"too long. Give names of up to {_MAX_NAME_LENGTH} letters.")
        if len({name.casefold() for name in names}) < len(names):
            raise ReadingError("which names both directions alike. Give two different names.")
        return tuple(name.strip("[] ") or name for name in names)

    def write(self, value: Any) -> str:
        return ", ".join(value)


def _like(key: str, kind: type[QuantityEntry], help: str) -> QuantityEntry:
    """The scenario's entry under `key`, with another reader and other help."""
    entry = ENTRIES[key]
    return replace(kind(*(getattr(entry, field.name) for field in fields(entry))), help=help)


def _moment(label: str, help: str, example: str) -> QuantityEntry:
    return QuantityEntry("", label, help, example, TIME, "s", (-600, 600), (-900, 900))


SCENARIO_KEYS = {
    "green": "signal.green",
    "demand": "traffic.demand",
    "through_share": "upstream.through_share",
    "speed_limit": "road.speed_limit",
    "lanes": "road.lanes",
    "saturation_flow": "road.saturation_flow",
    "length": "road.length",
    "yellow": "signal.yellow",
    "all_red": "signal.all_red",
    "lost_time": "signal.lost_time",
    "green_varies": "signal.green_varies",
    "heavy_vehicles": "traffic.heavy_vehicles",
    "peak_hour_factor": "traffic.peak_hour_factor",
} | {key: key for key in ENTRIES if key.startswith(("vsl.", "advice."))}
"""For each key of an approach, the key of a scenario that means the same."""

# fmt: off
APPROACH_ENTRIES: dict[str, Entry] = (
    {"start": _moment("Start", "The time from the signal's offset to this green.", "10 s")}
    | {name: ENTRIES[key] for name, key in SCENARIO_KEYS.items()}
    | {
        "green": _like(
            "signal.green", GreenEntry,
            "The green shown to this direction, or 'always' if the signal never stops it.",
        ),
        "demand": _like(
            "traffic.demand", VolumeEntry, "The traffic that arrives in all through lanes together."
        ),
        "through_share": replace(
            ENTRIES["upstream.through_share"],
            help="The share of the demand that came straight through the signal before. "
            "The rest turns in during that signal's red.",
        ),
        "running_speed": replace(
            ENTRIES["road.speed_limit"], label="Running speed", example="45 km/h",
            help="How fast traffic really goes on the way to this signal, when no queue holds it.",
        ),
        "length": replace(
            ENTRIES["road.length"],
            help="The road before the first signal of a direction. Other approaches start at the "
            "signal before them.",
        ),
    }
)
_SCENARIO_NAME = TextEntry(
    "", "Scenario", "The name of the scenario that was imported for the same approach, so that a "
    "network's advice counts it only once.", "Main Street, 12 EBT", 200,
)
SIGNAL_ENTRIES: dict[str, Entry] = {
    "name": TextEntry("", "Name", "The signal's name, usually the cross street.", "Oak Ave", 200),
    "id": TextEntry("", "Number", "The signal's number or id in its network.", "12", 200),
    "at": QuantityEntry(
        "", "Distance", "Where the signal stands along the street, rising in the forward "
        "direction.", "400 m", LENGTH, "m", (-1e6, 1e6), (60, 1e6),
    ),
    "offset": _moment("Offset", "The offset as it is set in the controller today.", "12 s"),
    "new_offset": _moment("New offset", "The offset that you plan in place of today's.", "20 s"),
    "offset_reference": TextEntry(
        "", "Offset refers to", "The phase and the moment that the offset marks, for the timing "
        "sheet.", "start of green of phase 2", 200,
    ),
    "locked": YesNoEntry("", "Locked", "The search for offsets leaves this signal alone.", "yes"),
    "tied_to": TextEntry(
        "", "Tied to", "The name of a signal on the same controller. They move together.",
        "Oak Ave", 200,
    ),
    "repeats": CountEntry(
        "", "Repeats", "How many times the signal runs in the street's cycle.", "2", 4, "time"
    ),
    "position": LineEntry(
        "", "On the map", "Where the signal is, as x y with north up, in any one unit.", "0 350", 1
    ),
    "notes": TextEntry("", "Notes", "Free text about this signal.", "Rail crossing.", 2_000),
}
_STREET_ENTRIES: dict[str, Entry] = {
    "name": replace(ENTRIES["name"], help="What reports call this street.", example="Main Street"),
    "notes": ENTRIES["notes"],
    "corridor.cycle": QuantityEntry(
        "", "Cycle", "The cycle that all signals share.", "100 s", TIME, "s", (10, 600), (10, 900)
    ),
    "corridor.directions": DirectionsEntry(
        "", "Directions", "What the forward and the backward direction are called.",
        "eastbound, westbound",
    ),
    "corridor.hours": HoursEntry(
        "", "Hours a day", "The hours a day for which this plan runs. Three carry the entered "
        "demand, and any more a typical day's traffic.", "3",
    ),
    "corridor.favour": TextEntry(
        "", "Favour", "The direction whose delay and stops count more in the search for offsets.",
        "eastbound", _MAX_NAME_LENGTH,
    ),
}
# fmt: on

_ONLY_ON_AN_APPROACH = (
    "traffic.demand",
    "traffic.peak_duration",
    "traffic.longest_wait",
    "prices.presignal_",
)
SHARED_KEYS = tuple(
    key
    for key in ENTRIES
    if key.startswith(("traffic.", "project.", "signs.", "prices."))
    and not key.startswith(_ONLY_ON_AN_APPROACH)
)
"""The keys that a corridor has just as a scenario does."""

CORRIDOR_ENTRIES: dict[str, Entry] = {
    pattern: replace(entry, key=pattern)
    for pattern, entry in (
        _STREET_ENTRIES
        | {f"{USUAL_APPROACH}.{n}": entry for n, entry in APPROACH_ENTRIES.items() if "." not in n}
        | {f"{SIGNALS}.#.{name}": entry for name, entry in SIGNAL_ENTRIES.items()}
        | {
            f"{SIGNALS}.#.{direction}.{name}": entry
            for direction in ("forward", "backward")
            for name, entry in (APPROACH_ENTRIES | {"scenario": _SCENARIO_NAME}).items()
        }
        | {key: ENTRIES[key] for key in SHARED_KEYS}
    ).items()
}


def signal_key(index: int, name: str = "") -> str:
    """The key of a value of the signal at `index`, counted from 0: `signal_key(0, "offset")`."""
    return f"{SIGNALS}.{index + 1}.{name}" if name else f"{SIGNALS}.{index + 1}"


def split_signal_key(key: str) -> tuple[int, str] | None:
    """The index and the name that `signal_key` made this key from. None for any other key."""
    parts = _SIGNAL_KEY.fullmatch(key)
    return (int(parts[1]) - 1, parts[2] or "") if parts else None


def pattern_of(key: str) -> str:
    """The key with `#` in place of a signal's number."""
    parts = split_signal_key(key)
    return f"{SIGNALS}.#.{parts[1]}".rstrip(".") if parts else key


def corridor_entry(key: str) -> Entry | None:
    """The entry that reads this key, or None if a corridor has no such key."""
    return None if "#" in key else CORRIDOR_ENTRIES.get(pattern_of(key))
