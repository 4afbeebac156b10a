"""A scenario or a corridor from YAML text, with every fault of the file and its line."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import yaml

from scenarios.definition.corridor import Corridor
from scenarios.definition.corridor_entries import CORRIDOR_ENTRIES, DirectionsEntry, pattern_of
from scenarios.definition.day_tables import TableEntry, one_line
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import Entry, LineEntry, SlicesEntry, TextEntry
from scenarios.definition.scenario import FORMAT, Scenario
from scenarios.definition.yaml_syntax import NOTHING, parse
from scenarios.errors import Problem, ScenarioError, quoted
from units import Scale
from units.reading import written

_HASH = re.compile(r" +#[^\s#]")

_Built = TypeVar("_Built")


def parents(key: str) -> Iterator[str]:
    """The sections that hold a dotted key, the innermost first."""
    while key := key.rpartition(".")[0]:
        yield key


def _squeezed(key: str) -> str:
    return re.sub(r"[\s_\-‐–]", "", key).casefold()


@dataclass(frozen=True)
class FileLayout:
    """The keys that one kind of file may hold. A `#` stands for the number of a list's item."""

    entries: Mapping[str, Entry]
    wrong_file: str
    """What to say of a text that is not of this kind at all."""
    shorthands: Mapping[str, tuple[Mapping[str, Mapping[str, str]], str]] = field(
        default_factory=dict
    )
    """For a section that one word may stand for: each word's entries, and the complaint about
    any other word."""

    @cached_property
    def sections(self) -> tuple[str, ...]:
        """The keys that hold other keys."""
        return tuple(dict.fromkeys(parent for key in self.entries for parent in parents(key)))

    @cached_property
    def _keys(self) -> tuple[str, ...]:
        return (*self.entries, *self.sections, "format")

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {_squeezed(key): key for key in self._keys}

    def key(self, section: str, name: str) -> str | None:
        """The key that a name in a section stands for, however it is cased and spaced."""
        prefix = f"{pattern_of(section)}." if section else ""
        pattern = None if "#" in name else self._by_spelling.get(_squeezed(prefix + name))
        return pattern and f"{section}.{pattern.removeprefix(prefix)}".lstrip(".")

    def unknown_key(self, section: str, name: str) -> str:
        """The complaint about a name that is no key, with the likeliest key or all the choices."""
        section = pattern_of(section)
        here = {k.rpartition(".")[2]: k for k in self._keys if k.rpartition(".")[0] == section}
        names = {key.rpartition(".")[2]: key for key in reversed(self._keys)} | here

        def shown(key: str) -> str:
            return key.replace("corridor.signals.#.", "a signal's ").replace(
                "corridor.signals.#", "a signal"
            )

        complaint = f"{quoted(name)} is not a key{f' in {shown(section)}' if section else ''}."
        word = name[:40].casefold()
        close = difflib.get_close_matches(word, names, 1, 0.8)
        close = close or difflib.get_close_matches(word, here, 1)
        if not close:
            return f"{complaint} Use one of: {', '.join(here)}."
        return f"{complaint} Did you mean {shown(names[close[0]])}?"


LATTICE_WORDS = {
    "auto": {},
    "standard": {
        "lattice.cell": written(Scale.standard().cell),
        "lattice.step": written(Scale.standard().step),
    },
}
SCENARIO_LAYOUT = FileLayout(
    ENTRIES,
    "This is not a scenario. One starts with 'format: 1', 'road:' and 'signal:'.",
    {"lattice": (LATTICE_WORDS, "must be auto, standard or like {cell: 7 m, step: 0.6 s}.")},
)
CORRIDOR_LAYOUT = FileLayout(
    CORRIDOR_ENTRIES, "This is not a corridor. One starts with 'format: 3' and 'corridor:'."
)


class YamlDocument:
    """A YAML text read by a layout. Faults of its structure are kept in `problems`."""

    def __init__(self, text: str, layout: FileLayout) -> None:
        self.layout = layout
        self.text, root = parse(text)
        self.nodes: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        """By key, the node of its name and that of its value. A list's item is its own name."""
        self.entries: dict[str, str] = {}
        self.problems: list[Problem] = []
        self.remarks: list[str] = []
        self._refused: set[str] = set()
        if not isinstance(root, yaml.MappingNode):
            raise ScenarioError([Problem("", layout.wrong_file)])
        self.root = root
        self._read_mapping("", root)
        self._check_format()

    def line(self, key: str) -> int | None:
        """The line of a key, or else of the innermost section that would hold it."""
        pair = next((self.nodes[k] for k in (key, *parents(key)) if k in self.nodes), None)
        return pair[0].start_mark.line + 1 if pair else None

    def build(
        self,
        from_entries: Callable[[Mapping[str, str], tuple[str, ...]], _Built],
        default_name: str,
        remarks: tuple[str, ...],
    ) -> _Built:
        """What the entries describe. Raises one ScenarioError with every fault and its line."""
        problems = list(self.problems)
        try:
            built = from_entries({"name": default_name} | self.entries, (*remarks, *self.remarks))
        except ScenarioError as error:
            problems += [
                replace(problem, line=self.line(problem.key))
                for problem in error.problems
                if not {problem.key, *parents(problem.key)} & self._refused
            ]
        if problems:
            raise ScenarioError(sorted(problems, key=lambda problem: problem.line or 10**9))
        return built

    def _refuse(self, key: str, complaint: str) -> None:
        self.problems.append(Problem(key, complaint, self.line(key)))
        self._refused.add(key)

    def _read_mapping(self, section: str, mapping: yaml.MappingNode) -> None:
        for name, value in mapping.value:
            line = name.start_mark.line + 1
            text = name.value if isinstance(name, yaml.ScalarNode) else "[…]"
            key = self.layout.key(section, text)
            if key is None and mapping.flow_style and text[:1].isdigit() and not value.value:
                complaint = (
                    f"{quoted(text)} is cut off from its value, since a comma ends a value inside "
                    "{ }. Write the number without a comma, or put quotes around the whole value."
                )
                self.problems.append(Problem("", complaint, line))
            elif key is None:
                self.problems.append(Problem("", self.layout.unknown_key(section, text), line))
            elif key in self.nodes:
                complaint = f"is given twice, here and on line {self.line(key)}. Remove one."
                self.problems.append(Problem(key, complaint, line))
            else:
                self.nodes[key] = name, value
                self._read_value(key, value)

    def _read_value(self, key: str, node: yaml.Node) -> None:
        entry = self.layout.entries.get(pattern_of(key))
        is_empty = isinstance(node, yaml.ScalarNode) and node.value in NOTHING
        if is_empty and not isinstance(entry, TextEntry):
            return
        if pattern_of(key) in self.layout.sections:
            self._read_section(key, node)
        elif isinstance(entry, TableEntry) and not isinstance(node, yaml.ScalarNode):
            self.entries[key] = one_line(node)
        elif isinstance(entry, DirectionsEntry | LineEntry | SlicesEntry) and _is_plain_list(node):
            self.entries[key] = ", ".join(item.value for item in node.value)
        elif not isinstance(node, yaml.ScalarNode):
            self._refuse(key, "must be one value. If it is text, put quotes around it.")
        elif not re.fullmatch(r"tag:yaml.org,2002:(str|int|float)", node.tag):
            self._refuse(key, "starts with a YAML tag (!). Remove it, or put quotes around it.")
        else:
            self.entries[key] = node.value
            if isinstance(entry, TextEntry) and _HASH.match(self.text, node.end_mark.index):
                self.remarks.append(
                    f"{key} ends where # starts a comment. Put quotes around it to keep the rest."
                )

    def _read_section(self, key: str, node: yaml.Node) -> None:
        if f"{key}.#" in self.layout.sections:
            if not isinstance(node, yaml.SequenceNode):
                self._refuse(key, "must be a list, in which each item starts with a dash.")
                return
            for number, item in enumerate(node.value, 1):
                self.nodes[f"{key}.{number}"] = item, item
                self._read_section(f"{key}.{number}", item)
        elif isinstance(node, yaml.MappingNode):
            self._read_mapping(key, node)
        elif key in self.layout.shorthands:
            words, complaint = self.layout.shorthands[key]
            word = node.value.strip().casefold() if isinstance(node, yaml.ScalarNode) else ""
            self.entries |= words.get(word, {})
            if word not in words:
                self._refuse(key, complaint)
        else:
            self._refuse(key, "must hold indented keys, each with a space after its colon.")

    def _check_format(self) -> None:
        text = self.entries.pop("format", str(FORMAT)).strip()
        number = re.fullmatch(r"([0-9]{1,9})(?:[.,]([0-9]{1,9}))?", text)
        version = float(f"{number[1]}.{number[2] or 0}") if number else 0
        if version > FORMAT:  # alone, since keys unknown here may well be right
            complaint = f"is {text}, newer than this ctasep reads ({FORMAT}). Upgrade ctasep."
            raise ScenarioError([Problem("format", complaint, self.line("format"))])
        if version not in range(1, FORMAT + 1):
            self._refuse("format", f"is {quoted(text)}. Give a number from 1 to {FORMAT}.")


def _is_plain_list(node: yaml.Node) -> bool:
    return isinstance(node, yaml.SequenceNode) and all(
        isinstance(item, yaml.ScalarNode) for item in node.value
    )


@contextmanager
def _naming(source: str) -> Iterator[None]:
    """Start every line of an error with the name of the text."""
    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(error.problems, source) from None


def parse_scenario(
    text: str, source: str = "", default_name: str = "", remarks: tuple[str, ...] = ()
) -> Scenario:
    """Read a scenario from YAML text. `source` names the text in errors."""
    with _naming(source):
        document = YamlDocument(text, SCENARIO_LAYOUT)
        return document.build(Scenario.from_entries, default_name, remarks)


def parse_corridor(
    text: str, source: str = "", default_name: str = "", remarks: tuple[str, ...] = ()
) -> Corridor:
    """Read a corridor from YAML text. `source` names the text in errors."""
    with _naming(source):
        document = YamlDocument(text, CORRIDOR_LAYOUT)
        return document.build(Corridor.from_entries, default_name, remarks)
