"""The scenario: one approach to one signal, as the planner entered it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    GetPydanticSchema,
    PrivateAttr,
    ValidationError,
    model_validator,
)
from pydantic_core import core_schema

from scenarios.conflicts import conflicts, effective_green, scale_of
from scenarios.entries import ENTRIES, QuantityEntry, TextEntry
from scenarios.errors import Problem, ScenarioError, quoted
from units import Quantity, Scale, UnitSystem
from units.numbers import ReadingError
from units.reading import is_bare_number, written
from units.unit_names import LENGTH, SPEED

FORMAT = 1


def _entry(key: str) -> GetPydanticSchema:
    """Validate a field through its entry, and note its value in the context for `conflicts`."""
    entry = ENTRIES[key]

    def validate(given: Any, info: core_schema.ValidationInfo) -> Any:
        value = None
        if given is not None:
            text = written(given) if hasattr(given, "units") else str(given)
            try:
                value = entry.read(text)
            except ReadingError as error:
                raise ValueError(f"is {quoted(text)}, {error}") from None
        if info.context is not None:
            info.context[key] = value
        return value

    schema = {
        "title": entry.label,
        "description": entry.help,
        "type": ["string", "number"],
        "examples": [entry.example],
    }
    return GetPydanticSchema(
        lambda source, handler: core_schema.with_info_plain_validator_function(
            validate,
            serialization=core_schema.plain_serializer_function_ser_schema(
                entry.write, when_used="json-unless-none"
            ),
        ),
        lambda source, handler: dict(schema),
    )


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)


class Road(_Section):
    length: Annotated[Quantity, _entry("road.length")]
    speed_limit: Annotated[Quantity, _entry("road.speed_limit")]
    lanes: Annotated[int, _entry("road.lanes")] = 1
    saturation_flow: Annotated[Quantity | None, _entry("road.saturation_flow")] = None


class Signal(_Section):
    cycle: Annotated[Quantity, _entry("signal.cycle")]
    green: Annotated[Quantity, _entry("signal.green")]
    yellow: Annotated[Quantity | None, _entry("signal.yellow")] = None
    all_red: Annotated[Quantity | None, _entry("signal.all_red")] = None
    lost_time: Annotated[Quantity | None, _entry("signal.lost_time")] = None


class Traffic(_Section):
    """No demand means saturated."""

    demand: Annotated[Quantity | None, _entry("traffic.demand")] = None
    compliance: Annotated[float, _entry("traffic.compliance")] = 1.0
    restart_probability: Annotated[float, _entry("traffic.restart_probability")] = 0.0


class Vsl(_Section):
    """Theory supplies what is not given."""

    speed: Annotated[Quantity | None, _entry("vsl.speed")] = None
    length: Annotated[Quantity | None, _entry("vsl.length")] = None


class Lattice(_Section):
    """Both values, or neither for the automatic lattice."""

    cell: Annotated[Quantity | None, _entry("lattice.cell")] = None
    step: Annotated[Quantity | None, _entry("lattice.step")] = None


@dataclass(frozen=True)
class _Remarks:
    """How the text was read. Two scenarios with the same values are equal whatever these say."""

    sentences: tuple[str, ...] = field(default=(), compare=False)


class Scenario(_Section):
    """One approach to a traffic signal, with the variable speed limit to assess."""

    name: Annotated[str, _entry("name")] = "Untitled"
    notes: Annotated[str, _entry("notes")] = ""
    road: Road
    signal: Signal
    traffic: Traffic = Traffic()
    vsl: Vsl = Vsl()
    lattice: Lattice = Lattice()

    _remarks: _Remarks = PrivateAttr(_Remarks())

    @model_validator(mode="after")
    def _check_conflicts(self) -> Self:
        if problems := conflicts(self.values()):
            raise ScenarioError(problems)
        return self

    @classmethod
    def from_entries(cls, entries: Mapping[str, Any], remarks: tuple[str, ...] = ()) -> "Scenario":
        """Build one from text or quantities by dotted key. Raises one ScenarioError for all faults.

        An entry that is None or blank counts as not given.
        """
        given = {k: v for k, v in entries.items() if v is not None and str(v).strip()}
        tree: dict[str, Any] = {key.split(".")[0]: {} for key in ENTRIES if "." in key}
        for key, value in given.items():
            section, _, name = key.rpartition(".")
            (tree.setdefault(section, {}) if section else tree)[name] = value
        values: dict[str, Any] = {}
        try:
            scenario = cls.model_validate(tree, context=values)
        except ValidationError as error:
            raise ScenarioError(
                [*_problems(error), *conflicts(values), *_unclear_lengths(given, values)]
            ) from None
        if unclear := _unclear_lengths(given, values):
            raise ScenarioError(unclear)
        scenario._remarks = _Remarks(
            remarks
            + tuple(
                f"{key} has no unit and was read as {written(values[key])}."
                for key in _bare_lengths(given, values)
            )
        )
        return scenario

    def values(self) -> dict[str, Any]:
        """Every value by dotted key."""
        found = {}
        for key in ENTRIES:
            section, _, name = key.rpartition(".")
            found[key] = getattr(getattr(self, section) if section else self, name)
        return found

    def entries(self) -> dict[str, str]:
        """The given values as text, in the units in which they were entered."""
        return {
            key: ENTRIES[key].write(value)
            for key, value in self.values().items()
            if key == "traffic.demand"
            or (value != "" if isinstance(ENTRIES[key], TextEntry) else value is not None)
        }

    def changed(self, changes: Mapping[str, Any]) -> "Scenario":
        """A validated copy, as in `scenario.changed({"vsl.speed": "15 km/h"})`."""
        return Scenario.from_entries(self.entries() | dict(changes), self.remarks)

    @property
    def remarks(self) -> tuple[str, ...]:
        """What had to be assumed in reading it."""
        return self._remarks.sentences

    @property
    def has_vsl(self) -> bool:
        return self.vsl != Vsl()

    @property
    def effective_green(self) -> Quantity:
        return effective_green(self.values())

    @property
    def scale(self) -> Scale:
        return scale_of(self.values())

    @property
    def unit_system(self) -> UnitSystem:
        return UnitSystem.of(self.road.speed_limit)


def _problems(error: ValidationError) -> Iterator[Problem]:
    for fault in error.errors():
        key = ".".join(map(str, fault["loc"]))
        if fault["type"] == "missing":
            yield Problem(key, f"is missing. Give it, as in {ENTRIES[key].example}.")
        elif fault["type"] == "extra_forbidden":
            yield Problem(key, "is not a key of a scenario.")
        elif key:  # a fault without a key is the conflicts, which the caller lists
            yield Problem(key, fault["msg"].removeprefix("Value error, "))


def _read_keys(values: Mapping[str, Any], dimension: object) -> list[str]:
    return [
        key
        for key, entry in ENTRIES.items()
        if isinstance(entry, QuantityEntry)
        and entry.dimension is dimension
        and values.get(key) is not None
    ]


def _bare_lengths(given: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    return [
        key
        for key in _read_keys(values, LENGTH)
        if is_bare_number(str(given[key])) and values[key].magnitude != 0
    ]


def _unclear_lengths(given: Mapping[str, Any], values: Mapping[str, Any]) -> list[Problem]:
    """A bare length is metres, unless the rest of the scenario suggests feet."""
    others = _read_keys(values, SPEED) + _read_keys(values, LENGTH)
    if all(UnitSystem.of(values[key]) is UnitSystem.METRIC for key in others):
        return []
    return [
        Problem(key, f"is {quoted(str(given[key]))}, which could be feet or metres. Add ft or m.")
        for key in _bare_lengths(given, values)
    ]
