"""A scenario or a corridor as YAML text: afresh, or as an earlier text with its changes made."""

from collections.abc import Callable, Mapping, Set
from contextlib import suppress

from scenarios.definition.corridor import Corridor
from scenarios.definition.corridor_entries import (
    FORMAT_4_ENDINGS,
    SIGNALS,
    signal_key,
    split_signal_key,
)
from scenarios.definition.corridor_values import signal_count
from scenarios.definition.entries import FORMAT_2_KEYS, FORMAT_3_KEYS, FORMAT_4_KEYS
from scenarios.definition.entry_kinds import UNKNOWN
from scenarios.definition.scenario import Scenario
from scenarios.errors import ScenarioError
from scenarios.files.merging import earlier_indices
from scenarios.files.yaml_editing import comments_of, with_entries, with_format, with_items
from scenarios.files.yaml_reading import (
    CORRIDOR_LAYOUT,
    LATTICE_WORDS,
    SCENARIO_LAYOUT,
    YamlDocument,
)
from scenarios.files.yaml_spelling import fresh_text

_FORMAT_2_SECTIONS = {key.split(".")[0] for key in FORMAT_2_KEYS} - {"signal", "traffic"}

_Entries = Mapping[str, str]
_Changes = dict[str, str | None]


def _entries_in(document: YamlDocument, kind: type[Scenario | Corridor]) -> _Entries:
    """Return a document's entries in their standard spelling, or none if it has faults."""
    read: Callable[[_Entries, tuple[str, ...]], Scenario | Corridor] = kind.from_entries
    try:
        return document.build(read, "", ()).entries()
    except ScenarioError:
        return {}


def _edited(
    document: YamlDocument,
    before: _Entries,
    wanted: Scenario | Corridor,
    edit: Callable[[YamlDocument, _Changes], YamlDocument],
) -> str | None:
    """The text with the changes made, or None if it does not then read back as `wanted`."""
    entries = wanted.entries()
    every: _Changes = {key: entries.get(key) for key in [*entries, *before, *document.entries]}
    changed = {key: value for key, value in every.items() if value != before.get(key)}
    # Rewriting every value helps where a bare length has become unclear beside a speed in mph.
    for changes in changed, every:
        with suppress(ScenarioError):
            after = edit(document, changes)
            if _entries_in(after, type(wanted)) == entries:
                return after.text
    return None


def _format_number(keys: Set[str], entries: _Entries) -> int:
    """Return the lowest format with all these keys, so that older releases can read the file."""
    is_presignal = "pre" in entries.get("advice.kind", "").casefold()  # however it is spelt
    if is_presignal or FORMAT_4_KEYS & keys:
        return 4
    if FORMAT_3_KEYS & keys:
        return 3
    is_unknown = entries.get("traffic.demand", "").strip().casefold() == UNKNOWN
    return 2 if is_unknown or (FORMAT_2_KEYS | _FORMAT_2_SECTIONS) & keys else 1


def _lattice(entries: _Entries) -> dict[str, str]:
    """The entries that spell the lattice: one word if there is one for it, else cell and step."""
    given = {key: value for key, value in entries.items() if key.startswith("lattice.")}
    words = [word for word, meaning in LATTICE_WORDS.items() if meaning == given]
    return {"lattice": words[0]} if words else given


def scenario_yaml(scenario: Scenario, earlier: str | None = None) -> str:
    """The scenario's text. Given the `earlier` text, its comments and spellings are kept."""
    entries = scenario.entries()

    def edit(document: YamlDocument, changes: _Changes) -> YamlDocument:
        others = {key: value for key, value in changes.items() if not key.startswith("lattice.")}
        if others != changes and "lattice.cell" not in document.nodes:
            changes = {**others, **_lattice(entries)}
        document = with_entries(document, changes)
        return with_format(document, _format_number(document.nodes.keys(), document.entries))

    with suppress(ScenarioError):
        if earlier is not None:
            document = YamlDocument(earlier, SCENARIO_LAYOUT)
            if text := _edited(document, _entries_in(document, Scenario), scenario, edit):
                return text
    fresh = {"format": str(_format_number(entries.keys(), entries))}
    for key, value in scenario.given_entries().items():
        fresh |= _lattice(entries) if key.startswith("lattice.") else {key: value}
    return comments_of(earlier or "") + fresh_text(SCENARIO_LAYOUT, fresh)


def _with_signals(
    document: YamlDocument, before: _Entries, after: _Entries
) -> tuple[YamlDocument, _Entries]:
    """The document with signals added, removed and reordered, and the entries that it then has."""
    indices = earlier_indices(before, after)
    if indices == list(range(signal_count(before))) or not before:
        return document, before
    items: list[int | _Entries] = []
    moved = {key: value for key, value in before.items() if not split_signal_key(key)}
    for index, old in enumerate(indices):
        source, prefix = (after, signal_key(index)) if old is None else (before, signal_key(old))
        signal = {
            signal_key(index) + key.removeprefix(prefix): value
            for key, value in source.items()
            if key.startswith(f"{prefix}.")
        }
        items.append(signal if old is None else old)
        moved |= signal
    return with_items(document, SIGNALS, items), moved


def corridor_yaml(corridor: Corridor, earlier: str | None = None) -> str:
    """The corridor's text. Given the `earlier` text, its comments and spellings are kept."""

    def edit(document: YamlDocument, changes: _Changes) -> YamlDocument:
        return with_format(with_entries(document, changes), number)

    entries = corridor.entries()
    number = 4 if any(key.endswith(FORMAT_4_ENDINGS) for key in entries) else 3
    with suppress(ScenarioError):
        if earlier is not None:
            document = YamlDocument(earlier, CORRIDOR_LAYOUT)
            document, before = _with_signals(document, _entries_in(document, Corridor), entries)
            if text := _edited(document, before, corridor, edit):
                return text
    fresh = {"format": str(number)} | entries
    return comments_of(earlier or "") + fresh_text(CORRIDOR_LAYOUT, fresh)
