"""The sections of a scenario. The keys of later formats than 1 are None unless they were given."""

import json
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, GetPydanticSchema, PrivateAttr, model_validator
from pydantic_core import core_schema

from scenarios.definition.day_tables import DayDemand, DayPlans, TableEntry
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import (
    SATURATED,
    UNKNOWN,
    Entry,
    ShareEntry,
    SlicesEntry,
    YesNoEntry,
)
from scenarios.errors import quoted
from units import Quantity
from units.money import Price
from units.numbers import ReadingError
from units.reading import written


def as_text(entry: Entry, given: Any) -> str:
    """The text for an entry to read, from text or from a value that a program passed."""
    if isinstance(given, Mapping):
        return json.dumps(given, default=written)
    if isinstance(given, tuple | list):
        return entry.write(given)
    is_number = isinstance(given, int | float) and not isinstance(given, bool)
    if isinstance(entry, ShareEntry) and is_number and 0 <= given <= 1:
        return entry.write(float(given))  # a program's 1 is everyone, even of trucks
    return written(given) if hasattr(given, "units") else str(given)


def entry_schema(entry: Entry) -> dict[str, Any]:
    """The JSON Schema of one value, which editors show as its help."""
    other_type = {YesNoEntry: "boolean", SlicesEntry: "array"}.get(type(entry), "number")
    return {
        "title": entry.label,
        "description": entry.help,
        "type": ["object", "string"] if isinstance(entry, TableEntry) else ["string", other_type],
        "examples": [entry.example],
    }


def entry_field(key: str) -> GetPydanticSchema:
    """Make a pydantic field that is read by the entry with this key.

    Each value that can be read is also noted in the validation's context, so that `conflicts` can
    check it even when another value is refused.
    """
    entry = ENTRIES[key]

    def validate(given: Any, info: core_schema.ValidationInfo) -> Any:
        value = None
        if given is not None:
            text = as_text(entry, given)
            try:
                value = entry.read(text)
            except ReadingError as error:
                raise ValueError(f"is {quoted(text)}, {error}") from None
        if info.context is not None:
            info.context[key] = value
        return value

    return GetPydanticSchema(
        lambda source, handler: core_schema.with_info_plain_validator_function(
            validate,
            serialization=core_schema.plain_serializer_function_ser_schema(
                entry.write, when_used="json-unless-none"
            ),
        ),
        lambda source, handler: entry_schema(entry),
    )


class Section(BaseModel):
    """The base of the scenario and its sections, which are frozen and refuse unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)


class RoadSection(Section):
    """The road that leads to the stop line. Its saturation flow is that of one lane."""

    length: Annotated[Quantity, entry_field("road.length")]
    speed_limit: Annotated[Quantity, entry_field("road.speed_limit")]
    lanes: Annotated[int, entry_field("road.lanes")] = 1
    saturation_flow: Annotated[Quantity | None, entry_field("road.saturation_flow")] = None
    no_presignal: Annotated[bool | None, entry_field("road.no_presignal")] = None


class SignalSection(Section):
    """The timings that this approach is shown."""

    cycle: Annotated[Quantity, entry_field("signal.cycle")]
    green: Annotated[Quantity, entry_field("signal.green")]
    yellow: Annotated[Quantity | None, entry_field("signal.yellow")] = None
    all_red: Annotated[Quantity | None, entry_field("signal.all_red")] = None
    lost_time: Annotated[Quantity | None, entry_field("signal.lost_time")] = None
    timing: Annotated[str | None, entry_field("signal.timing")] = None
    green_varies: Annotated[Quantity | None, entry_field("signal.green_varies")] = None
    repeats: Annotated[int | None, entry_field("signal.repeats")] = None
    provisional: Annotated[bool | None, entry_field("signal.provisional")] = None


class TrafficSection(Section):
    """The traffic of all lanes together. A demand of None is simulated as saturated."""

    demand: Annotated[Quantity | None, entry_field("traffic.demand")] = None
    compliance: Annotated[float, entry_field("traffic.compliance")] = 1.0
    restart_probability: Annotated[float, entry_field("traffic.restart_probability")] = 0.0
    heavy_vehicles: Annotated[float | None, entry_field("traffic.heavy_vehicles")] = None
    electric_vehicles: Annotated[float | None, entry_field("traffic.electric_vehicles")] = None
    peak_hour_factor: Annotated[float | None, entry_field("traffic.peak_hour_factor")] = None
    peak_duration: Annotated[Quantity | None, entry_field("traffic.peak_duration")] = None
    longest_wait: Annotated[Quantity | None, entry_field("traffic.longest_wait")] = None
    arrivals: Annotated[tuple[float, ...] | None, entry_field("traffic.arrivals")] = None

    _no_demand: str = PrivateAttr(SATURATED)
    _compliance_is_known: bool = PrivateAttr(False)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_unknown(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        traffic = validate(given)
        if isinstance(given, Mapping) and str(given.get("demand")).strip().casefold() == UNKNOWN:
            traffic._no_demand = UNKNOWN
        if isinstance(given, Mapping):
            traffic._compliance_is_known = given.get("compliance") is not None
        return traffic

    @property
    def compliance_is_known(self) -> bool:
        """Whether a compliance was entered. If none was, `compliance` is 1."""
        return self._compliance_is_known

    @property
    def no_demand(self) -> str:
        """The word that stands for a demand of None: saturated or unknown."""
        return self._no_demand


class VslSection(Section):
    """The variable speed limit. For a value that is not given, one that can be posted is chosen."""

    speed: Annotated[Quantity | None, entry_field("vsl.speed")] = None
    length: Annotated[Quantity | None, entry_field("vsl.length")] = None
    hours: Annotated[str | None, entry_field("vsl.hours")] = None


class LatticeSection(Section):
    """The lattice's cell and step. If neither is given, both are chosen to fit the road."""

    cell: Annotated[Quantity | None, entry_field("lattice.cell")] = None
    step: Annotated[Quantity | None, entry_field("lattice.step")] = None


class ProjectSection(Section):
    """What the head of a report says about the study."""

    title: Annotated[str | None, entry_field("project.title")] = None
    analyst: Annotated[str | None, entry_field("project.analyst")] = None
    period: Annotated[str | None, entry_field("project.period")] = None


class SiteSection(Section):
    """Where the approach lies in a network."""

    street: Annotated[str | None, entry_field("site.street")] = None
    cross_street: Annotated[str | None, entry_field("site.cross_street")] = None
    direction: Annotated[str | None, entry_field("site.direction")] = None
    line: Annotated[tuple[float, ...] | None, entry_field("site.line")] = None


class UpstreamSection(Section):
    """The signal at the road's start, which runs in step with this one."""

    green: Annotated[Quantity | None, entry_field("upstream.green")] = None
    offset: Annotated[Quantity | None, entry_field("upstream.offset")] = None
    through_share: Annotated[float | None, entry_field("upstream.through_share")] = None
    repeats: Annotated[int | None, entry_field("upstream.repeats")] = None
    same_controller: Annotated[bool | None, entry_field("upstream.same_controller")] = None


class SignsSection(Section):
    """Which speeds may be posted, and how far from the line a sign may stand."""

    min_speed: Annotated[Quantity | None, entry_field("signs.min_speed")] = None
    speed_step: Annotated[Quantity | None, entry_field("signs.speed_step")] = None
    max_length: Annotated[Quantity | None, entry_field("signs.max_length")] = None


class AdviceSection(Section):
    """A speed timed to the green. With it, the vehicle model leaves the VSL off."""

    kind: Annotated[str | None, entry_field("advice.kind")] = None
    distance: Annotated[Quantity | None, entry_field("advice.distance")] = None
    equipped: Annotated[float | None, entry_field("advice.equipped")] = None
    lead: Annotated[Quantity | None, entry_field("advice.lead")] = None
    early_end: Annotated[Quantity | None, entry_field("advice.early_end")] = None


class DaySection(Section):
    """Demand and timings by the time of day."""

    demand: Annotated[DayDemand | None, entry_field("day.demand")] = None
    plans: Annotated[DayPlans | None, entry_field("day.plans")] = None
    source: Annotated[str | None, entry_field("day.source")] = None
    behind_queue: Annotated[bool | None, entry_field("day.behind_queue")] = None


class PricesSection(Section):
    """The prices that turn savings and controls into money. Each has a default."""

    currency: Annotated[str | None, entry_field("prices.currency")] = None
    time: Annotated[Price | None, entry_field("prices.time")] = None
    truck_time: Annotated[Price | None, entry_field("prices.truck_time")] = None
    fuel: Annotated[Price | None, entry_field("prices.fuel")] = None
    co2: Annotated[Price | None, entry_field("prices.co2")] = None
    vsl_cost: Annotated[Price | None, entry_field("prices.vsl_cost")] = None
    vsl_upkeep: Annotated[Price | None, entry_field("prices.vsl_upkeep")] = None
    sign_cost: Annotated[Price | None, entry_field("prices.sign_cost")] = None
    sign_upkeep: Annotated[Price | None, entry_field("prices.sign_upkeep")] = None
    in_vehicle_cost: Annotated[Price | None, entry_field("prices.in_vehicle_cost")] = None
    in_vehicle_upkeep: Annotated[Price | None, entry_field("prices.in_vehicle_upkeep")] = None
    life: Annotated[int | None, entry_field("prices.life")] = None
    discount_rate: Annotated[float | None, entry_field("prices.discount_rate")] = None
    days: Annotated[int | None, entry_field("prices.days")] = None
    retiming_cost: Annotated[Price | None, entry_field("prices.retiming_cost")] = None
    presignal_cost: Annotated[Price | None, entry_field("prices.presignal_cost")] = None
    presignal_upkeep: Annotated[Price | None, entry_field("prices.presignal_upkeep")] = None


class MeasuredSection(Section):
    """What a controller's log showed of the street, to set beside the model."""

    source: Annotated[str | None, entry_field("measured.source")] = None
    on_green: Annotated[float | None, entry_field("measured.on_green")] = None
    delay: Annotated[Quantity | None, entry_field("measured.delay")] = None
    throughput: Annotated[Quantity | None, entry_field("measured.throughput")] = None
    start_up_loss: Annotated[Quantity | None, entry_field("measured.start_up_loss")] = None


class SourcesSection(Section):
    """The values that nobody entered, by where they came from. ctasep writes these itself."""

    imported: Annotated[str | None, entry_field("sources.imported")] = None
    assumed: Annotated[str | None, entry_field("sources.assumed")] = None
    found: Annotated[str | None, entry_field("sources.found")] = None
    measured: Annotated[str | None, entry_field("sources.measured")] = None
