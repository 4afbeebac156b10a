"""Changing some values of a YAML text, and leaving its comments and every other byte alone.

Anchors and unusual layouts can defeat an edit, so callers read the result back before trusting it.
ruamel.yaml cannot do this job: it joins wrapped lines, and it ties a comment to the item above, so
that removing a signal would put its comment on the next one.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import yaml

from scenarios.files.yaml_reading import YamlDocument, parents
from scenarios.files.yaml_spelling import block_lines, in_braces, list_item, spelled, tree_of

_COMMENT = re.compile(r"(?:^|\s)(#.*)", re.MULTILINE)


class _Splice(NamedTuple):
    """New text in place of the text from `start` up to `end`."""

    start: int
    end: int
    text: str


def _spliced(document: YamlDocument, splices: Iterable[_Splice]) -> YamlDocument:
    """Apply the splices to a document. Several at one place are made in the order given."""
    parts, done = [], 0
    for splice in sorted(splices, key=lambda splice: splice.start):
        parts += [document.text[done : splice.start], splice.text]
        done = max(done, splice.end)
    if not parts:
        return document
    return YamlDocument("".join([*parts, document.text[done:]]), document.layout)


def _line_start(text: str, index: int) -> int:
    return text.rfind("\n", 0, index) + 1


def _line_end(text: str, index: int) -> int:
    end = text.find("\n", index)
    return len(text) if end < 0 else end


def _end(text: str, node: yaml.Node) -> int:
    """Where a node's own text ends, before the blank lines and comments that its marks cover."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
        if last.start_mark.index > node.start_mark.index:  # an alias may point backward
            return _end(text, last)
    end: int = node.end_mark.index
    while end > 0 and text[end - 1].isspace():
        end -= 1
    return end


def _is_in_braces(document: YamlDocument, key: str) -> bool:
    holders = [document.root, *(document.nodes[k][1] for k in parents(key) if k in document.nodes)]
    return any(getattr(holder, "flow_style", False) for holder in holders)


def _replacement(document: YamlDocument, key: str, value: str) -> _Splice:
    text, (name, node) = document.text, document.nodes[key]
    indent = None if _is_in_braces(document, key) else name.start_mark.column
    new = spelled(document.layout, key, value, indent)
    start, end = node.start_mark.index, _end(text, node)
    header = re.match(r"[|>]\S*( +#.*)", text[start : _line_end(text, start)])
    if header:  # the comment on a block's first line
        first, newline, rest = new.partition("\n")
        new = first + header[1] + newline + rest
    elif "\n" in new and text[end : _line_end(text, end)].strip():
        new = spelled(document.layout, key, value, None)  # a block would swallow the comment
    if isinstance(node, yaml.CollectionNode):  # the comments on a table's rows go above it
        line = _line_start(text, start)
        margin = re.split(r"\S", text[line : start + 1])[0]
        above = "".join(f"{margin}{comment}\n" for comment in _COMMENT.findall(text[start:end]))
        if above:
            return _Splice(line, end, above + text[line:start] + new)
    return _Splice(start, end, new) if end > start else _Splice(start, start, f" {new}")


def _removal(document: YamlDocument, key: str) -> _Splice:
    text, (name, node) = document.text, document.nodes[key]
    start, end = name.start_mark.index, _end(text, node)
    line, line_end = _line_start(text, start), _line_end(text, end)
    if not text[line:start].strip() and not text[end:line_end].strip():
        return _Splice(line, line_end + 1, "")
    comma = re.match(r" *,? *", text[end:line_end])
    return _Splice(start, end + (comma.end() if comma else 0), "")


def _insertion(document: YamlDocument, section: str, entries: Mapping[str, str]) -> _Splice:
    """Make the splice that adds entries at the end of an existing section, or of the text."""
    text, layout, tree = document.text, document.layout, tree_of(entries, section)
    name, node = document.nodes.get(section, (document.root, document.root))
    start = node.start_mark.index
    if not isinstance(node, yaml.MappingNode):  # an empty section, or a word that stands for one
        end = max(start, _end(text, node))
        if _is_in_braces(document, section):
            return _Splice(start, end, f" {{{in_braces(layout, section, tree)}}}")
        lines = block_lines(layout, section, tree, name.start_mark.column + 2)
        kept = text[end : _line_end(text, end)].rstrip()
        start = len(text[:start].rstrip(" "))
        return _Splice(start, _line_end(text, end), "\n".join([kept, *lines]))
    if node.flow_style:
        at = _end(text, node.value[-1][1]) if node.value else text.index("{", start) + 1
        return _Splice(at, at, (", " if node.value else "") + in_braces(layout, section, tree))
    is_note = list(entries) == ["notes"] and "name" in document.nodes
    at = _line_end(text, _end(text, document.nodes["name"][1] if is_note else node))
    lines = block_lines(layout, section, tree, node.value[0][0].start_mark.column)
    return _Splice(at, at, "".join(f"\n{line}" for line in lines))


def _insertions(document: YamlDocument, entries: Mapping[str, str]) -> Iterator[_Splice]:
    by_section: dict[str, dict[str, str]] = defaultdict(dict)
    for key, value in entries.items():
        if key == "notes":
            yield _insertion(document, "", {key: value})
        else:
            by_section[next((k for k in parents(key) if k in document.nodes), "")][key] = value
    for section in sorted(by_section, key=len, reverse=True):  # inner sections end first
        yield _insertion(document, section, by_section[section])


def _tidying(document: YamlDocument, sections: Iterable[str]) -> Iterator[_Splice]:
    """Yield splices that remove the sections which are now empty, and any trailing commas."""
    filled = {parent for key in document.nodes for parent in parents(key)}
    for section in document.nodes.keys() & set(sections):
        name, node = document.nodes[section]
        is_word = isinstance(node, yaml.ScalarNode) and node.value
        if section not in filled and name is not node and not is_word:
            yield _removal(document, section)
        elif isinstance(node, yaml.MappingNode) and node.flow_style and node.value:
            end, brace = _end(document.text, node.value[-1][1]), node.end_mark.index - 1
            if document.text[end:brace].strip(" ") == ",":
                yield _Splice(end, brace, "")


def with_entries(document: YamlDocument, changes: Mapping[str, str | None]) -> YamlDocument:
    """The document with these entries replaced, added or, where they are None, removed."""
    given = {key: value for key, value in changes.items() if value is not None}
    gone = [key for key in changes if key not in given and key in document.nodes]
    document = _spliced(
        document, (_replacement(document, k, v) for k, v in given.items() if k in document.nodes)
    )
    new = {key: value for key, value in given.items() if key not in document.nodes}
    document = _spliced(document, _insertions(document, new))
    document = _spliced(document, (_removal(document, k) for k in gone if k in document.nodes))
    sections = {section for key in gone for section in parents(key)}
    for _ in range(max((key.count(".") for key in gone), default=0)):
        document = _spliced(document, _tidying(document, sections))
    return document


def with_format(document: YamlDocument, number: int) -> YamlDocument:
    """The document with this format's number. A text without one counts as format 1."""
    if "format" in document.nodes:
        is_right = str(document.nodes["format"][1].value).startswith(str(number))
        return document if is_right else with_entries(document, {"format": str(number)})
    if number == 1 or not document.root.value:
        return document
    first = document.root.value[0][0].start_mark
    gap = ", " if document.root.flow_style else "\n" + " " * first.column
    return _spliced(document, [_Splice(first.index, first.index, f"format: {number}{gap}")])


def with_items(
    document: YamlDocument, key: str, items: Sequence[int | Mapping[str, str]]
) -> YamlDocument:
    """The document with another list under `key`, of which each item is either the index of an
    old item or the entries of a new one.

    An old item brings along the comments above it. Those of an item that is gone stay where they
    were, marked with its name so that they are not taken to be about the next.
    """
    text, (name, node) = document.text, document.nodes[key]
    if not isinstance(node, yaml.SequenceNode) or node.flow_style:
        return document
    ends = [_line_end(text, name.end_mark.index)]
    ends += [_line_end(text, _end(text, item)) for item in node.value]
    blocks = [text[start:end] for start, end in pairwise(ends)]
    indent = node.start_mark.column
    left_behind: dict[int, str] = defaultdict(str)
    for index, block in enumerate(blocks):
        if index not in items:
            label = " ".join(document.entries.get(f"{key}.{index + 1}.name", "an item").split())
            following = next((i for i in range(index, len(blocks)) if i in items), len(blocks))
            for comment in _COMMENT.findall(block):
                left_behind[following] += f"\n{' ' * indent}# ({label}, since removed) {comment}"
    parts = []
    for number, item in enumerate(items, 1):
        if isinstance(item, int):
            parts += [left_behind[item], blocks[item]]
        else:
            item_key = f"{key}.{number}"
            parts += ["\n", list_item(document.layout, item_key, tree_of(item, item_key), indent)]
    new = "".join([*parts, left_behind[len(blocks)]])
    return _spliced(document, [_Splice(ends[0], ends[-1], new)])


def comments_of(text: str) -> str:
    """Every comment of a text that cannot be edited, each on its own line."""
    comments = _COMMENT.findall(text)
    return "".join(f"{comment}\n" for comment in comments if comment.expandtabs().isprintable())
