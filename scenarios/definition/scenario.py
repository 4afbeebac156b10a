"""The scenario: one approach to one signal, as the planner entered it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from pydantic import PrivateAttr, ValidationError, model_validator

from scenarios.definition.conflicts import conflicts, effective_green, scale_of, upstream_cycle
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import UNKNOWN
from scenarios.definition.sections import (
    AdviceSection,
    DaySection,
    LatticeSection,
    MeasuredSection,
    PricesSection,
    ProjectSection,
    RoadSection,
    Section,
    SignalSection,
    SignsSection,
    SiteSection,
    SourcesSection,
    TrafficSection,
    UpstreamSection,
    VslSection,
    entry_field,
)
from scenarios.definition.sources import SOURCE_KEYS, Source, recorded_values, source_entries
from scenarios.definition.unit_checks import TypedValues, given_values
from scenarios.errors import Problem, ScenarioError
from units import Quantity, Scale, UnitSystem

FORMAT = 4
"""The newest format of files. A scenario is saved in the lowest format that has all its keys."""

USUAL_HEAVY_SHARE = 0.02
_USUAL_EQUIPPED_SHARE = 0.1


@dataclass(frozen=True)
class _Remarks:
    """How the text was read. Two scenarios with the same values are equal whatever these say."""

    sentences: tuple[str, ...] = field(default=(), compare=False)


class Scenario(Section):
    """One approach to a traffic signal, with the variable speed limit to assess."""

    name: Annotated[str, entry_field("name")] = "Untitled"
    notes: Annotated[str, entry_field("notes")] = ""
    road: RoadSection
    signal: SignalSection
    traffic: TrafficSection = TrafficSection()
    vsl: VslSection = VslSection()
    lattice: LatticeSection = LatticeSection()
    project: ProjectSection = ProjectSection()
    site: SiteSection = SiteSection()
    upstream: UpstreamSection = UpstreamSection()
    signs: SignsSection = SignsSection()
    advice: AdviceSection = AdviceSection()
    day: DaySection = DaySection()
    prices: PricesSection = PricesSection()
    measured: MeasuredSection = MeasuredSection()
    sources: SourcesSection = SourcesSection()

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
        given, supplied = given_values(entries)
        tree: dict[str, Any] = {key.split(".")[0]: {} for key in ENTRIES if "." in key}
        for key, value in given.items():
            section, _, name = key.rpartition(".")
            (tree.setdefault(section, {}) if section else tree)[name] = value
        values: dict[str, Any] = {}
        typed = TypedValues(given, values, ENTRIES)
        try:
            scenario = cls.model_validate(tree, context=values)
        except ValidationError as error:
            raise ScenarioError(
                [*_problems(error), *conflicts(values), *typed.unclear_lengths()]
            ) from None
        if unclear := typed.unclear_lengths():
            raise ScenarioError(unclear)
        assumed = (problem.sentence() for problem in (*supplied, *typed.assumptions()))
        scenario._remarks = _Remarks(tuple(dict.fromkeys((*remarks, *assumed))))
        has_records = any(key in given for key in SOURCE_KEYS.values())
        return scenario.with_source(Source.ENTERED, ()) if has_records else scenario

    def values(self) -> dict[str, Any]:
        """Return every value by its dotted key, with None for those that were not given."""
        values = {}
        for key in ENTRIES:
            section, _, name = key.rpartition(".")
            values[key] = getattr(getattr(self, section) if section else self, name)
        return values

    def entries(self) -> dict[str, str]:
        """The given values as text, in the units in which they were entered."""
        values = self.values()
        if not self.compliance_is_known:
            del values["traffic.compliance"]
        return {
            key: self.traffic.no_demand if value is None else ENTRIES[key].write(value)
            for key, value in values.items()
            if key == "traffic.demand" or not (value is None or (type(value) is str and not value))
        }

    def changed(self, changes: Mapping[str, Any]) -> "Scenario":
        """A validated copy, as in `scenario.changed({"vsl.speed": "15 km/h"})`."""
        remarks = tuple(text for text in self.remarks if text.partition(" ")[0] not in changes)
        return Scenario.from_entries(self.given_entries() | dict(changes), remarks)

    def given_entries(self) -> dict[str, str]:
        """Return `entries` without the lanes and the demand if those were left blank."""
        sections = {"road.lanes": self.road, "traffic.demand": self.traffic}
        blank = {key for key in sections if key.split(".")[1] not in sections[key].model_fields_set}
        return {key: text for key, text in self.entries().items() if key not in blank}

    def with_source(self, source: Source, keys: Iterable[str]) -> "Scenario":
        """Return a copy which records that the values of `keys` came from `source`."""
        texts = source_entries(self.given_entries(), keys, source)
        records = {kind.value: texts[key] or None for kind, key in SOURCE_KEYS.items()}
        return self.model_copy(update={"sources": SourcesSection(**records)})

    def sources_by_key(self) -> dict[str, Source]:
        """Return where each value came from, by dotted key."""
        sources = dict.fromkeys(ENTRIES, Source.DEFAULT)
        sources |= dict.fromkeys(self.given_entries(), Source.ENTERED)
        if self.traffic.restart_probability == 0:  # every saved file spells this default out
            sources["traffic.restart_probability"] = Source.DEFAULT
        for source in SOURCE_KEYS:
            sources |= dict.fromkeys(recorded_values(getattr(self.sources, source)), source)
        return sources

    @property
    def remarks(self) -> tuple[str, ...]:
        """Sentences on what had to be assumed in reading the scenario's text."""
        return self._remarks.sentences

    @property
    def demand_is_unknown(self) -> bool:
        """Whether nobody knows the demand. `traffic.demand` is None then, as for saturated."""
        return self.traffic.no_demand == UNKNOWN

    @property
    def compliance_is_known(self) -> bool:
        """Whether a compliance was entered. If none was, `traffic.compliance` is 1."""
        return self.traffic.compliance_is_known

    @property
    def peak_hour_factor(self) -> float:
        """The hour's volume as a share of the demand; 1 unless it was entered."""
        return self.traffic.peak_hour_factor or 1.0

    @property
    def upstream_cycle(self) -> Quantity:
        """The cycle of the signal before, which is this one's unless either of them repeats."""
        return upstream_cycle(self.values(), self.signal.cycle)

    @property
    def has_vsl(self) -> bool:
        """Whether the speed or the length of a VSL was entered."""
        return self.vsl != VslSection()

    @property
    def has_control(self) -> bool:
        """Whether a VSL or timed advice was entered. Otherwise, studies try a VSL of their own."""
        return self.has_vsl or self.advice.kind is not None

    @property
    def has_entered_control(self) -> bool:
        """Whether it has a control that somebody chose, rather than one that a search put in."""
        return self.has_control and self.sources.found is None

    @property
    def heavy_share(self) -> float:
        """The share of trucks and buses, which is 2 % unless it was entered."""
        given = self.traffic.heavy_vehicles
        return USUAL_HEAVY_SHARE if given is None else given

    @property
    def through_share(self) -> float:
        """The share of the demand that comes through the upstream green; all, unless entered."""
        given = self.upstream.through_share
        return 1.0 if given is None else given

    @property
    def equipped_share(self) -> float:
        """The share of vehicles that get in-vehicle advice, which is 10 % unless it was entered."""
        given = self.advice.equipped
        return _USUAL_EQUIPPED_SHARE if given is None else given

    @property
    def has_fixed_cycle(self) -> bool:
        """Whether the signal keeps to a cycle, to which advice and offsets can be timed."""
        return self.signal.timing != "actuated"

    @property
    def has_platoons(self) -> bool:
        """Whether traffic arrives in step with an upstream signal, which needs a fixed cycle."""
        return self.upstream.green is not None and self.has_fixed_cycle and not self.arrival_shares

    @property
    def arrival_shares(self) -> tuple[float, ...]:
        """`traffic.arrivals` as shares that add up to 1. It is empty without a fixed cycle."""
        given = (self.has_fixed_cycle and self.traffic.arrivals) or ()
        return tuple(share / sum(given) for share in given)

    @property
    def effective_green(self) -> Quantity:
        """The green, yellow and all-red, less the lost time."""
        return effective_green(self.values())

    @property
    def scale(self) -> Scale:
        """The lattice's cell and step: as entered, or else chosen to fit the road."""
        return scale_of(self.values())

    @property
    def unit_system(self) -> UnitSystem:
        """The system of the speed limit, in which results are shown unless another is chosen."""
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
