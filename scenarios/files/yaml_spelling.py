"""Entries as new YAML text, spelled so that ctasep and other programs read them alike."""

import re
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import yaml

from scenarios.definition.corridor_entries import DirectionsEntry, pattern_of
from scenarios.definition.day_tables import TableEntry
from scenarios.definition.entry_kinds import SlicesEntry, TextEntry
from scenarios.files.yaml_reading import FileLayout

_PLAIN = re.compile(r"""(?:-\d|[^-?:,\[\]{}#&*!|>'"%@` ])(?!.*(?:: | #)).*(?<![: ])""")
_NOT_TEXT = yaml.SafeLoader.yaml_implicit_resolvers
"""By first letter, what other programs take for a number, a date or a truth value."""
_ENDS_TEXT_IN_BRACES = re.compile(r"[,\[\]{}?:]")
_FITS_A_BLOCK = re.compile(r"\S(.*\S)?(\n+.*\S)+")

Tree: TypeAlias = dict[str, "Tree | str"]
"""Entries nested by the parts of their keys."""


def _quoted(value: str) -> str:
    return yaml.dump(value, default_style='"', allow_unicode=True, width=2**30).rstrip("\n")


def _is_plain(value: str, in_braces: bool) -> bool:
    is_safe = not (in_braces and _ENDS_TEXT_IN_BRACES.search(value))
    return is_safe and value.isprintable() and _PLAIN.fullmatch(value) is not None


def _text(value: str, in_braces: bool) -> str:
    is_plain = _is_plain(value, in_braces)
    if is_plain and not any(kind.match(value) for _, kind in _NOT_TEXT.get(value[0], ())):
        return value
    return _quoted(value)


def spelled(layout: FileLayout, key: str, value: str, indent: int | None) -> str:
    """The most readable spelling that reads back as `value`.

    `indent` is the column of the key's name, or None where the value must fit between braces.
    """
    entry = layout.entries.get(pattern_of(key))
    if isinstance(entry, TableEntry):
        return value
    if isinstance(entry, SlicesEntry):
        return f"[{value}]"
    if isinstance(entry, DirectionsEntry):
        return f"[{', '.join(_text(name, True) for name in value.split(', '))}]"
    if not isinstance(entry, TextEntry):
        return value if _is_plain(value, indent is None) else _quoted(value)
    lines = value.split("\n")
    if indent is not None and _FITS_A_BLOCK.fullmatch(value) and all(map(str.isprintable, lines)):
        return "|-\n" + "\n".join(f"{' ' * indent}  {line}".rstrip() for line in lines)
    return _text(value, indent is None)


def tree_of(entries: Mapping[str, str], section: str = "") -> Tree:
    """Entries that all lie in `section`, nested from there."""
    tree: Tree = {}
    for key, value in entries.items():
        *path, name = key.removeprefix(f"{section}." if section else "").split(".")
        branch = tree
        for part in path:
            child = branch.setdefault(part, {})
            assert isinstance(child, dict)
            branch = child
        branch[name] = value
    return tree


def in_braces(layout: FileLayout, section: str, tree: Tree) -> str:
    """A section's keys on one line, without the braces around them."""
    pairs = []
    for name, value in tree.items():
        key = f"{section}.{name}".lstrip(".")
        if isinstance(value, str):
            pairs.append(f"{name}: {spelled(layout, key, value, None)}")
        else:
            pairs.append(f"{name}: {{{in_braces(layout, key, value)}}}")
    return ", ".join(pairs)


def list_item(layout: FileLayout, key: str, tree: Tree, indent: int) -> str:
    """One item of a list, with its dash in the column `indent`."""
    return f"{' ' * indent}- " + "\n".join(block_lines(layout, key, tree, indent + 2)).lstrip()


def block_lines(layout: FileLayout, section: str, tree: Tree, indent: int) -> Iterator[str]:
    """A section's keys, each on its own line. Sections within a section go between braces."""
    for name, value in tree.items():
        key, start = f"{section}.{name}".lstrip("."), f"{' ' * indent}{name}:"
        if isinstance(value, str):
            yield f"{start} {spelled(layout, key, value, indent)}"
        elif f"{key}.#" in layout.sections:
            yield start
            for number, item in value.items():
                assert isinstance(item, dict)
                yield list_item(layout, f"{key}.{number}", item, indent + 2)
        elif section:
            yield f"{start} {{{in_braces(layout, key, value)}}}"
        else:
            yield start
            yield from block_lines(layout, key, value, indent + 2)


def fresh_text(layout: FileLayout, entries: Mapping[str, str]) -> str:
    """A whole file. Sections come in the order of their first keys."""
    return "".join(f"{line}\n" for line in block_lines(layout, "", tree_of(entries), 0))
