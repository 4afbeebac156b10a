"""The best speed and length for a scenario, and the best that can be posted."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from core import DEFAULT_SEED, Work
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import SignRules, speed_ladder
from scenarios.studies.capacity.robust_gain import (
    METER,
    SMALLEST_EFFECT,
    GainEstimator,
    RobustGain,
    is_gain,
    is_loss,
    is_meter,
)
from scenarios.studies.capacity.search import Point, SearchEstimators, VslSearch
from scenarios.to_models.conversion import Conversion, convert
from scenarios.to_models.default_settings import theoretical_vsl
from units import Quantity, UnitSystem, quantity
from units.display import percent_text
from units.registry import in_unit, symbol_of


@dataclass(frozen=True)
class VslSetting:
    """A VSL's speed and length, with the robust gain in capacity that was measured for them."""

    speed: Quantity
    length: Quantity
    robust_gain: RobustGain

    def entries(self, scenario: Scenario) -> dict[str, Quantity]:
        """Return the changes that give the scenario this setting, for `Scenario.changed`."""
        symbol = scenario.unit_system.length
        length = quantity(round(in_unit(self.length, symbol), 1), symbol)
        return {"vsl.speed": self.speed, "vsl.length": min(length, scenario.road.length)}

    def text(self, system: UnitSystem) -> str:
        """Describe the setting, as in "10 km/h over 180 m (+2.58 % capacity)"."""
        gain = percent_text(self.robust_gain.percent.value, 2)
        return f"{system.text(self.speed)} over {system.text(self.length)} ({gain} capacity)"


@dataclass(frozen=True)
class Optimum:
    """The VSL settings that add most capacity to a scenario.

    The gains of `best`, `best_postable` and `theory` are measured on the whole road, with random
    numbers that played no part in the search.
    """

    conversion: Conversion
    rules: SignRules
    best: VslSetting | None
    """The best setting, whether or not a sign can show it. None if nothing gains."""
    best_postable: VslSetting | None
    """The best setting that the `rules` for signs allow. None if none of those gains."""
    speed_range: tuple[Quantity, Quantity] | None
    """The lowest and highest speed that keep 95 % of the best gain, at the best length."""
    length_range: tuple[Quantity, Quantity] | None
    """The shortest and longest zone that keep 95 % of the best gain, at the best speed."""
    theory: VslSetting
    """The setting that the paper's formulas for p_opt and l_opt give."""
    grid: tuple[VslSetting, ...]
    """Roughly measured gains over a grid of speeds and lengths, for drawing as a map."""
    seed: int

    def recommendation(self, system: UnitSystem | None = None) -> str:
        """Say which setting to post or why there is none, by default in the scenario's units."""
        system = system or self.conversion.scenario.unit_system
        if is_meter(self.conversion.scenario):
            return METER
        if self.best is None:
            return f"No speed and length adds {SMALLEST_EFFECT} % capacity or more here."
        if self.best_postable is None:
            limits = f"from {system.text(self.rules.min_speed)}"
            if self.rules.max_length is not None:
                limits += f", up to {system.text(self.rules.max_length)}"
            return (
                f"Nothing that can be posted ({limits}) adds capacity here. "
                f"Only settings that no sign may show do, at best {self.best.text(system)}."
            )
        advice = f"The best setting that can be posted is {self.best_postable.text(system)}."
        demand = self.conversion.scenario.traffic.demand
        capacity = self.conversion.total_flow(self.best_postable.robust_gain.flow_without)
        if demand is not None and demand < capacity:
            advice += f" Below a demand of {system.text(capacity)} it adds no throughput."
        return advice


def _postable_search(
    conversion: Conversion, estimators: SearchEstimators, rules: SignRules
) -> VslSearch | None:
    speeds = speed_ladder(rules.speed_step, rules.min_speed, conversion.top_speed)
    sites = conversion.parameters.sites
    if rules.max_length is not None:
        sites = min(sites, int(in_unit(rules.max_length / conversion.scale.cell, "") + 1e-9))
    return VslSearch(conversion, estimators, speeds, sites) if speeds and sites >= 2 else None


def _setting(
    conversion: Conversion, search: VslSearch, point: Point, gain: RobustGain
) -> VslSetting:
    length = min(conversion.scale.length(point[1]), conversion.scenario.road.length)
    return VslSetting(search.speeds[point[0]], length, gain)


def _confirmed(
    conversion: Conversion, search: VslSearch, point: Point, fresh: GainEstimator, work: Work
) -> VslSetting | None:
    """Measure a search's winner on fresh random numbers. None if it then gains nothing."""
    gain = fresh.gain(search.parameters(point), work)
    has_gain = is_gain(gain.percent) and not is_meter(conversion.scenario)
    return _setting(conversion, search, point, gain) if has_gain else None


def best_postable_vsl(scenario: Scenario, seed: int, work: Work) -> VslSetting | None:
    """Find only the `best_postable` of `optimize`. It ends early if no low speed gains."""
    conversion, estimators = convert(scenario), SearchEstimators(seed)
    search = _postable_search(conversion, estimators, SignRules.of(scenario))
    if search is None or not search.may_gain(work.part(0, 0.2)):
        return None
    point = search.run(work.part(0.2, 0.9))
    return _confirmed(conversion, search, point, estimators.fresh, work.part(0.9, 1))


def postable_setting(scenario: Scenario, seed: int, work: Work) -> VslSetting | None:
    """Choose a postable VSL that suits the scenario's demand, or None if nothing can be posted.

    This is quicker and rougher than `optimize`, and meant for screening many approaches. Where no
    vehicles can be gained, the best setting for capacity may only add delay. A zone that vehicles
    creep through in one red is chosen then, since it saves stops, unless it costs capacity.
    """
    conversion, estimators = convert(scenario), SearchEstimators(seed)
    search = _postable_search(conversion, estimators, SignRules.of(scenario))
    if search is None:
        return None

    def measured(point: Point) -> VslSetting:
        gain = estimators.careful.gain(search.parameters(point), work.part(0, 0))
        return _setting(conversion, search, point, gain)

    creeping, demand = measured(search.creeping_point()), scenario.traffic.demand
    is_harmless = not is_loss(creeping.robust_gain.percent)
    capacity = conversion.total_flow(creeping.robust_gain.flow_without)
    if is_harmless and demand is not None and demand < capacity:
        return creeping
    best = measured(search.run(work))
    return creeping if is_harmless and not is_gain(best.robust_gain.percent) else best


def optimize(
    scenario: Scenario,
    rules: SignRules | None = None,
    *,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    on_grid: Callable[[tuple[VslSetting, ...]], None] | None = None,
) -> Optimum:
    """Find the VSL with the best robust gain in capacity, and the best one that can be posted.

    Speeds are searched from 1 km/h or 0.5 mph, in steps of 0.5, and lengths in whole cells. `rules`
    limit only the postable setting, and are the scenario's own by default. `on_grid` gets the rough
    grid each time that a point is added to it.
    """
    work, rules = work or Work(), rules or SignRules.of(scenario)
    conversion, estimators = convert(scenario), SearchEstimators(seed)
    unit = UnitSystem.of(rules.speed_step).speed
    speeds = speed_ladder(quantity(0.5, unit), quantity(0.8, "km/h"), conversion.top_speed)
    speeds = speeds or [(conversion.top_speed / 2).to(symbol_of(rules.speed_step))]
    unrestricted = VslSearch(conversion, estimators, speeds, conversion.parameters.sites)
    grid: list[VslSetting] = []

    def add_to_grid(point: Point, gain: RobustGain) -> None:
        if point[1] in unrestricted.map_lengths:
            grid.append(_setting(conversion, unrestricted, point, gain))
            if on_grid:
                on_grid(tuple(grid))

    def confirmed(search: VslSearch, point: Point, stage: Work) -> VslSetting | None:
        return _confirmed(conversion, search, point, estimators.fresh, stage)

    winner = unrestricted.run(work.part(0, 0.5), add_to_grid)
    best, best_postable = confirmed(unrestricted, winner, work.part(0.5, 0.53)), None
    if postable := _postable_search(conversion, estimators, rules):
        best_postable = confirmed(
            postable, postable.run(work.part(0.53, 0.75)), work.part(0.75, 0.78)
        )
    speed_range = length_range = None
    if best:
        indices, sites = unrestricted.near_best(winner, work.part(0.78, 0.97))
        speed_range = speeds[min(indices)], speeds[max(indices)]
        length_range = conversion.scale.length(min(sites)), conversion.scale.length(max(sites))
    speed, length = theoretical_vsl(scenario)
    by_theory = replace(
        conversion.parameters,
        slow_probability=conversion.slow_probability(speed),
        zone_sites=conversion.scale.cells(length),
    )
    theory = VslSetting(speed, length, estimators.fresh.gain(by_theory, work.part(0.97, 1)))
    return Optimum(
        conversion,
        rules,
        best or best_postable,
        best_postable,
        speed_range,
        length_range,
        theory,
        tuple(grid),
        seed,
    )
