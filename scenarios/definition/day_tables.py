"""The two tables of a day, demand and timing plans, as entries.

A table's text is a YAML mapping on one line, from a time of day to what holds from then until the
next time. The last row runs on through midnight to the first.
"""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import yaml

from scenarios.definition.entry_kinds import Entry, QuantityEntry, SlicesEntry
from scenarios.definition.yaml_syntax import NOTHING, parse
from scenarios.errors import ScenarioError, quoted
from units import Quantity
from units.numbers import ReadingError, exact_text, tidy
from units.reading import written
from units.registry import in_unit
from units.unit_names import FLOW, TIME

MINUTES = 24 * 60
OFF = "off"
USUAL = "usual"

_Row = TypeVar("_Row")
_FLOW = QuantityEntry("", "", "", "", FLOW, "veh/h", (0, 50_000), (20, 500_000))
_ARRIVALS = SlicesEntry("", "", "", "0.4 0.3 0.1 0.2")
_PLAN_KEYS = {
    name: QuantityEntry("", "", "", "", TIME, "s", (minimum, 600), (minimum, 900))
    for name, minimum in {"cycle": 2, "green": 1, "offset": -600, "upstream_green": 1}.items()
}


@dataclass(frozen=True)
class TimingPlan:
    """The signal's timings for a part of the day. Yellow and all-red stay the scenario's."""

    cycle: Quantity
    green: Quantity
    offset: Quantity | None = None
    upstream_green: Quantity | None = None
    arrivals: tuple[float, ...] | None = None
    """As `traffic.arrivals`, which holds only for the usual timings."""


DayDemand = tuple[tuple[int, float | None], ...]
"""From each minute of the day, veh/h; None where nothing was counted."""
DayPlans = tuple[tuple[int, TimingPlan | str], ...]
"""From each minute of the day, a plan, OFF or USUAL."""


def clock_text(minute: int) -> str:
    """Write a minute of the day as a time, such as 06:30."""
    return f"{minute // 60:02}:{minute % 60:02}"


def in_force(table: Sequence[tuple[int, _Row]], minute: int) -> _Row:
    """Return the row of a table that holds at a minute of the day.

    Before the first row's time, the last row still holds from the evening before.
    """
    return next((row for start, row in reversed(table) if start <= minute), table[-1][1])


def hourly_demand(table: DayDemand) -> list[float | None]:
    """Return each hour's mean demand in veh/h, or None for an hour in which nothing was counted."""
    hours: list[float | None] = []
    for hour in range(24):
        flows = [in_force(table, 60 * hour + minute) for minute in range(60)]
        known = [flow for flow in flows if flow is not None]
        hours.append(round(sum(known) / len(known), 9) if known else None)
    return hours


def one_line(node: yaml.Node, depth: int = 0) -> str:
    """Write a table, as it was found in a file, as the one line of text that its entry reads."""
    if isinstance(node, yaml.MappingNode) and depth < 2:
        pairs = (
            f"{one_line(key, 2) if depth else json.dumps(str(key.value)[:40])}: "
            f"{one_line(value, depth + 1)}"
            for key, value in node.value
        )
        return f"{{{', '.join(pairs)}}}"
    if not isinstance(node, yaml.ScalarNode):
        return "[]"
    return node.value if re.fullmatch(r"-?\w[\w ./]*", node.value) else json.dumps(node.value)


def _scalar(node: yaml.Node) -> str:
    return str(node.value) if isinstance(node, yaml.ScalarNode) else "[…]"


def read_clock(text: str) -> int:
    """Read a time of day, such as 06:30 or 5 pm, as its minute. Raises a ReadingError."""
    parts = re.fullmatch(r"(\d\d?)(?:[:.h]([0-5]\d)(?::00)?|h)? ?(?:([ap])\.?m\.?)?", tidy(text))
    if not parts or int(parts[1]) > (12 if parts[3] else 23):
        raise ReadingError(f"where {quoted(text)} is no time of day. Give 00:00 to 23:59.")
    hour = int(parts[1]) % 12 + 12 * (parts[3] == "p") if parts[3] else int(parts[1])
    return 60 * hour + int(parts[2] or 0)


def _read_table(
    text: str, example: str, read_row: Callable[[yaml.Node], _Row]
) -> tuple[tuple[int, _Row], ...] | None:
    text = text.strip()
    try:
        _, root = parse(text if text.startswith("{") or "\n" in text else f"{{{text}}}")
    except ScenarioError:
        root = None
    if not isinstance(root, yaml.MappingNode):
        raise ReadingError(f"not a table by time of day. Write it like {example}.")
    rows: dict[int, _Row] = {}
    for key, value in root.value:
        minute = read_clock(_scalar(key))
        if minute in rows:
            raise ReadingError(f"where {clock_text(minute)} comes twice. Remove one.")
        try:
            rows[minute] = read_row(value)
        except ReadingError as error:
            raise ReadingError(f"where {clock_text(minute)} {error}") from None
    return tuple(sorted(rows.items(), key=lambda row: row[0])) or None


def _quantity(entry: QuantityEntry, node: yaml.Node, verb: str) -> Quantity:
    text = _scalar(node)
    try:
        value = entry.read(text)
    except ReadingError as error:
        raise ReadingError(f"{verb} {quoted(text)}, {error}") from None
    if value is None:
        raise ReadingError("has no volume, so it cannot be priced. Give the veh/h that arrive.")
    return value


def _flow(node: yaml.Node) -> float | None:
    return None if node.value in NOTHING else in_unit(_quantity(_FLOW, node, "is"), "veh/h")


def _arrivals(node: yaml.Node) -> tuple[float, ...]:
    try:
        return _ARRIVALS.read(_scalar(node))
    except ReadingError as error:
        raise ReadingError(f"has arrivals that are {error}") from None


def _plan(node: yaml.Node) -> TimingPlan | str:
    if isinstance(node, yaml.ScalarNode):
        word = node.value.strip().casefold()
        if word in (OFF, "false", "no", "flash", "flashing", "dark", USUAL):
            return USUAL if word == USUAL else OFF  # other programs save `off` as `false`
    if not isinstance(node, yaml.MappingNode):
        raise ReadingError("is no plan. Write off, usual or like {cycle: 90 s, green: 40 s}.")
    given: dict[str, Any] = {}
    for key, value in node.value:
        name = re.sub(r"[ .-]", "_", str(key.value).strip().casefold())
        if name not in (names := [*_PLAN_KEYS, "arrivals"]) or name in given:
            raise ReadingError(f"has {quoted(name)}. Give each of {', '.join(names)} once.")
        given[name] = (
            _arrivals(value)
            if name == "arrivals"
            else _quantity(_PLAN_KEYS[name], value, f"has the {name}")
        )
    if not {"cycle", "green"} <= given.keys():
        raise ReadingError("lacks its cycle or its green. Give both.")
    return TimingPlan(**given)


def _table_text(table: Sequence[tuple[int, _Row]], write_row: Callable[[_Row], str]) -> str:
    rows = (f'"{clock_text(minute)}": {write_row(row)}' for minute, row in table)
    return f"{{{', '.join(rows)}}}"


def _plan_text(plan: TimingPlan | str) -> str:
    if isinstance(plan, str):
        return plan
    parts = [
        f"{name}: {written(time)}"
        for name in _PLAN_KEYS
        if (time := getattr(plan, name)) is not None
    ]
    if plan.arrivals:
        parts.append(f"arrivals: {' '.join(map(exact_text, plan.arrivals))}")
    return f"{{{', '.join(parts)}}}"


@dataclass(frozen=True)
class TableEntry(Entry):
    """An entry that a file may spell as a mapping from times of day to values."""


@dataclass(frozen=True)
class DayDemandEntry(TableEntry):
    """The demand through the day in veh/h. A null marks a time that was not counted."""

    def read(self, text: str) -> DayDemand | None:
        table = _read_table(text, self.example, _flow)
        if table and all(flow is None for _, flow in table):
            raise ReadingError("which holds no demand. Give some, or remove it.")
        return table

    def write(self, value: Any) -> str:
        return _table_text(value, lambda flow: "null" if flow is None else exact_text(flow))


@dataclass(frozen=True)
class DayPlansEntry(TableEntry):
    """The signal's timing plans through the day."""

    def read(self, text: str) -> DayPlans | None:
        return _read_table(text, self.example, _plan)

    def write(self, value: Any) -> str:
        return _table_text(value, _plan_text)
