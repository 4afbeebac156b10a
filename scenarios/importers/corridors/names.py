"""What a street, its signals and its directions are called, from its stop lines' `site` values."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from scenarios.importers.corridors.streets import Crossing

UNNAMED_STREET = "Unnamed street"
_MAX_PART_LENGTH = 55  # three parts must fit a name of 200 letters
_CARDINAL = ("northbound", "southbound", "eastbound", "westbound")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name).strip().casefold()


def _commonest(names: Iterable[str]) -> str:
    """In its commonest spelling, so that "Grand Ave" and "Grand ave." count as one name."""
    spellings = Counter(" ".join(name.split()) for name in names if _plain(name))
    totals = Counter(_plain(name) for name in spellings.elements())
    return max(spellings, key=lambda name: (totals[_plain(name)], spellings[name]), default="")


def _site(crossings: Iterable[Crossing], key: str) -> list[str]:
    return [line.values.get(f"site.{key}", "") for crossing in crossings for line in crossing.lines]


def street_name(crossings: Sequence[Crossing]) -> str:
    """The name that most of the street's approaches have."""
    return _commonest(_site(crossings, "street"))[:_MAX_PART_LENGTH] or UNNAMED_STREET


def signal_name(crossing: Crossing, street: str = "") -> str:
    """The signal's cross street or, if the network names none, its id.

    Where the `street` turns off and the road takes another name, the signal gets that name.
    """
    names = _commonest(_site([crossing], "cross_street")).split(" / ")
    if street and _plain(names[0]) == _plain(street):
        names = names[1:] or [_commonest(_site([crossing], "street"))]
    # "Bell / Bell Road" is one street in two spellings.
    if len(names) > 1 and _plain(names[1]).split()[:1] == _plain(names[0]).split()[:1]:
        names = [max(names[:2], key=len)]
    return (" / ".join(names[:2]) or f"Signal {crossing.junction.id}")[:_MAX_PART_LENGTH].strip()


def distinct(names: Sequence[str], marks: Sequence[str]) -> list[str]:
    """The names, with its mark after each that occurs twice, and a number if that is not enough."""
    counts = Counter(map(_plain, names))
    taken: dict[str, str] = {}
    for name, mark in zip(names, marks, strict=True):
        needs_mark = counts[_plain(name)] > 1 and not name.endswith(f" {mark}")
        stem = marked = f"{name} ({mark[:20]})" if needs_mark else name
        copy = 1
        while _plain(marked) in taken:
            copy += 1
            marked = f"{stem}, part {copy}"
        taken[_plain(marked)] = marked
    return list(taken.values())


def signal_names(crossings: Sequence[Crossing]) -> list[str]:
    """A name of its own for each signal of a street."""
    street = street_name(crossings)
    return distinct(
        [signal_name(crossing, street) for crossing in crossings],
        [crossing.junction.id for crossing in crossings],
    )


def corridor_name(crossings: Sequence[Crossing]) -> str:
    """Such as "Main St from Oak Ave to 5th St"."""
    street, ends = street_name(crossings), (crossings[0], crossings[-1])
    first, last = (signal_name(end, street).split(" / ")[0] for end in ends)
    return f"{street} from {first} to {last}"


def forward_name(crossings: Sequence[Crossing]) -> str:
    """The forward direction, such as "eastbound". A diagonal only if no approach has another."""
    names = [
        crossing.forward.values.get("site.direction", "")
        for crossing in crossings
        if crossing.forward
    ]
    return _commonest(name for name in names if name in _CARDINAL) or _commonest(names)
