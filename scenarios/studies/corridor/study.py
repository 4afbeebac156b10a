"""The advice for a corridor: new offsets if they are clearly better, then speed control."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from core import DEFAULT_SEED, Estimate, Work
from core.estimates import weighted_sum
from core.vehicles.trial import Stream
from scenarios.definition.corridor import Corridor, Direction
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import Saving
from scenarios.studies.advising.worth import Investment, Worth
from scenarios.studies.corridor.figures import PlanFigures
from scenarios.studies.corridor.new_offsets import NewOffsets, best_plan, price_offsets
from scenarios.studies.corridor.overloads import without_savings_in_queues
from scenarios.studies.corridor.plan_run import PlanRun, run_plan
from scenarios.studies.corridor.site_controls import (
    ControlSearch,
    CorridorControl,
    controlled_street,
)
from scenarios.to_models.street import corridor_street
from scenarios.to_models.vehicle_model import check_speed_limits, fitted, timed_controls

_FINAL_VEHICLES = 12_000
"""How many vehicles pass each signal in the runs that are reported."""
_CHOICE, _FINAL, _CONTROLS = range(5, 8)
"""The streams of random numbers, after those of one approach's advice."""


class Misfit(NamedTuple):
    """The input that an approach's simulated drivers miss, and their saturation flow in veh/s."""

    missed: str
    saturation_flow: float


@dataclass(frozen=True)
class CorridorStudy:
    """A corridor as it runs now, with new offsets, and with speed control on top of those."""

    corridor: Corridor
    prices: Prices
    seed: int
    now: PlanFigures
    """The figures under today's offsets, without any control."""
    retimed: PlanFigures
    """The figures under the advised offsets. They are those of `now` if today's are to stay."""
    new_offsets: NewOffsets | None
    """The best offsets that were found, advised or not. None if they are today's."""
    controls: tuple[CorridorControl, ...] = ()
    """The controls that pay on the retimed street, and any that were entered."""
    with_controls: PlanFigures | None = None
    """All of `controls` at once on the retimed street. None if there are none."""
    searched_controls: bool = False
    """False if only the offsets were asked for, or while the search is still to come."""
    misfits: dict[tuple[int, Direction], Misfit] = field(default_factory=dict)
    """The approaches that could not be calibrated fully, by signal and direction. They are kept
    here because calibrating again takes seconds in any other process."""

    @property
    def is_retimed(self) -> bool:
        """Whether new offsets are advised."""
        return self.new_offsets is not None and self.new_offsets.objection is None

    @property
    def paying_controls(self) -> list[CorridorControl]:
        """The controls that are advised."""
        return [each for each in self.controls if each.option.objection is None]

    @property
    def advised(self) -> Corridor:
        """The corridor with the advice applied. Entered controls stay in it."""
        return (self.with_controls or self.retimed).corridor

    @property
    def total(self) -> Investment | None:
        """The new offsets and the paying controls together. None means: do nothing."""
        parts: list[Investment] = [each.option for each in self.paying_controls]
        parts += [self.new_offsets] if self.new_offsets and self.is_retimed else []
        if not parts:
            return None
        saved = (
            weighted_sum((1, getattr(each.year, name)) for each in parts)
            for name in ("stops", "hours", "fuel", "co2", "money")
        )
        return Investment(
            year=Saving(max(each.year.vehicles for each in parts), *saved),
            outlay=sum(each.outlay for each in parts),
            upkeep=sum(each.upkeep for each in parts),
            life=max(each.life for each in parts),
            cost=sum(each.cost for each in parts),
            worth=sum((each.worth for each in parts), Worth()),
        )

    @property
    def net_benefit(self) -> Estimate:
        """A year's net benefit of following the advice. Doing nothing has none."""
        total = self.total
        return total.net_benefit if total else Estimate.exact(0.0)


def _study_offsets(
    corridor: Corridor, start: Corridor, seed: int, work: Work
) -> tuple[CorridorStudy, PlanRun, PlanRun]:
    """The study without speed control, today's run, and that of the offsets which it advises."""
    prices, final = Prices.of(corridor), Stream(seed, (_FINAL,))
    approaches = {
        (link.signal.index, way): link
        for way in Direction
        for link in corridor_street(corridor, way)
    }
    fits = work.part(0, 0.2).map(lambda link, _: fitted(link), list(approaches.values()))
    misfits = {
        place: Misfit(error.field, model.saturation_flow)
        for place, (model, error) in zip(approaches, fits, strict=True)
        if error
    }
    now = run_plan(corridor, final, _FINAL_VEHICLES, work.part(0.2, 0.4))
    plan = best_plan(start, prices, Stream(seed, (_CHOICE,)), work.part(0.4, 0.8))
    figures = now.figures()
    study = CorridorStudy(corridor, prices, seed, figures, figures, None, misfits=misfits)
    if plan.offsets == corridor.offsets:
        return study, now, now
    retimed = run_plan(plan, final, _FINAL_VEHICLES, work.part(0.8, 0.9))
    retimed = without_savings_in_queues(retimed, now, prices.weights)
    study = replace(
        study, new_offsets=price_offsets(now, retimed, prices, final, work.part(0.9, 1))
    )
    if not study.is_retimed:
        return study, now, now
    return replace(study, retimed=retimed.figures()), now, retimed


def _find_controls(
    run: PlanRun, prices: Prices, seed: int, searching: bool, work: Work
) -> list[CorridorControl]:
    searches = [
        ControlSearch(run.corridor, way, own, prices, Stream(seed, (_CONTROLS, number)))
        for number, (way, own) in enumerate(run.directions.items())
    ]
    sites = [(search, link) for search in searches if searching for link in search.open_links()]
    alone = list(
        work.part(0, 0.7).map(lambda site, share: site[0].best_alone(site[1], share), sites)
    )
    found = []
    for number, search in enumerate(searches):
        added = {
            link: best
            for (own, link), best in zip(sites, alone, strict=True)
            if best and own is search
        }
        start = 0.7 + 0.3 * number / len(searches)
        found += search.together(added, work.part(start, start + 0.3 / len(searches)))
    return found


def _with_controls(corridor: Corridor, controls: list[CorridorControl]) -> Corridor:
    """The corridor with the added controls, and the compliance that they were priced at."""
    for control in controls:
        if not control.is_entered:
            entries = control.option.entries()
            corridor = corridor.with_control(control.signal, control.direction, entries)
            if "traffic.compliance" in entries:
                corridor = corridor.changed({"traffic.compliance": entries["traffic.compliance"]})
    return corridor


def study_corridor(
    corridor: Corridor,
    *,
    offsets_only: bool = False,
    search_from: Sequence[float] | None = None,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    on_update: Callable[[CorridorStudy], None] | None = None,
) -> CorridorStudy:
    """Find a corridor's best offsets, and then the speed control that still pays.

    `offsets_only` leaves out the search for controls; entered ones are always assessed.
    `search_from` gives offsets, in s, to start from instead of today's. Locked signals keep them,
    as where a crossing street's plan moves one; savings are still measured from today's.
    `on_update` gets the study as soon as the offsets are done.
    """
    work, offsets_share = work or Work(), 0.9 if offsets_only else 0.3
    check_speed_limits(corridor)
    start = corridor if search_from is None else corridor.with_offsets(search_from)
    study, now, run = _study_offsets(corridor, start, seed, work.part(0, offsets_share))
    if on_update:
        on_update(study)
    controls = _find_controls(
        run, study.prices, seed, not offsets_only, work.part(offsets_share, 0.95)
    )
    study = replace(study, controls=tuple(controls), searched_controls=not offsets_only)
    if controls:
        advised = _with_controls(run.corridor, controls)
        timed = {
            way: timed_controls(controlled_street(advised, way))
            for way in advised.travel_directions
        }
        final, share = Stream(seed, (_FINAL,)), work.part(0.95, 1)
        controlled = run_plan(advised, final, _FINAL_VEHICLES, share, controls=timed)
        controlled = without_savings_in_queues(controlled, now, study.prices.weights)
        study = replace(study, with_controls=controlled.figures())
    work.report(1.0)
    return study
