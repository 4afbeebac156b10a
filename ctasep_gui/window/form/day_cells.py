"""Between a day's entry and the cells of its table. What is typed stays as typed, right or not."""

import json
from collections.abc import Sequence

import yaml

from scenarios import ScenarioError
from scenarios.definition.yaml_syntax import NOTHING, parse

PLAN_PARTS = ("cycle", "green", "offset", "upstream_green", "arrivals")


def _text(node: yaml.Node | None) -> str:
    return node.value if isinstance(node, yaml.ScalarNode) and node.value not in NOTHING else ""


def cells_of(entry: str) -> list[list[str]]:
    """A row for each time of day: the time, then its one value or the parts of its plan."""
    try:
        _, root = parse(entry)
    except ScenarioError:
        return []
    rows = []
    for time, value in root.value if isinstance(root, yaml.MappingNode) else ():
        if isinstance(value, yaml.MappingNode):
            parts = {_text(name): part for name, part in value.value}
            rows.append([_text(time), *(_text(parts.get(name)) for name in PLAN_PARTS)])
        else:
            rows.append([_text(time), _text(value)])
    return rows


def entry_of(rows: Sequence[Sequence[str]]) -> str:
    """Return the text of a day's table from its rows of cells, leaving out the empty rows."""
    pairs = []
    for time, first, *others in (row for row in rows if any(row[: len(PLAN_PARTS)])):
        if others and not first[:1].isdigit():
            others[-1] = ""  # the arrivals, which are out of view, go with their plan
        value: str | dict[str, str] = first
        if any(others) or (others and first[:1].isdigit()):
            parts = zip(PLAN_PARTS, [first, *others], strict=True)
            value = {name: text for name, text in parts if text}
        pairs.append(": ".join(json.dumps(side, ensure_ascii=False) for side in (time, value)))
    return f"{{{', '.join(pairs)}}}" if pairs else ""
