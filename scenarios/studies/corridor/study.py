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
from scenarios.studies.corridor.best_plan import best_plan
from scenarios.studies.corridor.figures import PlanFigures
from scenarios.studies.corridor.new_offsets import NewOffsets, price_offsets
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


def sum_of(parts: Sequence[Investment]) -> Investment | None:
    """Several measures on one street as one, or None if there are none."""
    if not parts:
        return None
    saved = (
        weighted_sum((1, getattr(part.year, name)) for part in parts)
        for name in ("stops", "hours", "fuel", "co2", "money")
    )
    return Investment(
        year=Saving(max(part.year.vehicles for part in parts), *saved),
        outlay=sum(part.outlay for part in parts),
        upkeep=sum(part.upkeep for part in parts),
        life=max(part.life for part in parts),
        cost=sum(part.cost for part in parts),
        worth=sum((part.worth for part in parts), Worth()),
    )


@dataclass(frozen=True)
class CorridorStudy:
    """A corridor under today's offsets, the advised ones and the user's, and with speed control.

    What is *proposed* is the user's plan if the corridor has one, and else the advice. The
    controls stand on that, and the total is that of both.
    """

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
    """The controls that pay under the proposed offsets, and any that were entered."""
    with_controls: PlanFigures | None = None
    """All of `controls` at once under the proposed offsets. None if there are none."""
    searched_controls: bool = False
    """False if only the offsets were asked for, or while the search is still to come."""
    misfits: dict[tuple[int, Direction], Misfit] = field(default_factory=dict)
    """The approaches that could not be calibrated fully, by signal and direction. They are kept
    here because calibrating again takes seconds in any other process."""
    planned: PlanFigures | None = None
    """The figures under the user's new offsets. None if the corridor has none."""
    planned_offsets: NewOffsets | None = None
    """What the user's new offsets are worth, even if that is a loss. None if they move nothing."""

    @property
    def proposed(self) -> PlanFigures:
        """The figures under the proposed offsets."""
        return self.planned or self.retimed

    @property
    def retiming(self) -> NewOffsets | None:
        """What the proposed offsets are worth. None if they are today's."""
        if self.planned:
            return self.planned_offsets
        return self.new_offsets if self.is_retimed else None

    @property
    def is_adjusted(self) -> bool:
        """Whether the user's plan differs from the advice."""
        return self.proposed.corridor.offsets != self.retimed.corridor.offsets

    @property
    def is_retimed(self) -> bool:
        """Whether new offsets are advised."""
        return self.new_offsets is not None and self.new_offsets.objection is None

    @property
    def paying_controls(self) -> list[CorridorControl]:
        """The controls that are advised."""
        return [control for control in self.controls if control.option.objection is None]

    @property
    def advised(self) -> Corridor:
        """The corridor with the advised offsets as today's, and with all of `controls`."""
        controlled = (self.with_controls or self.retimed).corridor
        return controlled.with_offsets(self.retimed.corridor.offsets)

    @property
    def total(self) -> Investment | None:
        """The proposed offsets and the paying controls together. None means: do nothing."""
        options = [control.option for control in self.paying_controls]
        return sum_of([*options, *filter(None, [self.retiming])])

    @property
    def net_benefit(self) -> Estimate:
        """A year's net benefit of following the advice. Doing nothing has none."""
        total = self.total
        return total.net_benefit if total else Estimate.exact(0.0)


def _study_offsets(
    corridor: Corridor, search_from: Sequence[float] | None, seed: int, work: Work
) -> tuple[CorridorStudy, PlanRun, PlanRun]:
    """The study without speed control, today's run, and that of the proposed offsets."""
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
    today = corridor.with_new_offsets(None)
    now = run_plan(today, final, _FINAL_VEHICLES, work.part(0.2, 0.3))
    start = today.with_offsets(today.offsets if search_from is None else search_from)
    best = best_plan(start, prices, Stream(seed, (_CHOICE,)), work.part(0.3, 0.8))
    runs, priced = {today.offsets: now}, dict[tuple[float, ...], NewOffsets]()
    for plan, share in (best, work.part(0.8, 0.9)), (corridor.adopted(), work.part(0.9, 1)):
        if plan.offsets not in runs:
            run = run_plan(plan, final, _FINAL_VEHICLES, share.part(0, 0.5))
            runs[plan.offsets] = run = without_savings_in_queues(run, now, prices.weights)
            priced[plan.offsets] = price_offsets(now, run, prices, final, share.part(0.5, 1))
    figures = now.figures()
    study = CorridorStudy(
        corridor, prices, seed, figures, figures, priced.get(best.offsets), misfits=misfits
    )
    if study.is_retimed:
        study = replace(study, retimed=runs[best.offsets].figures())
    if planned := corridor.new_offsets:
        study = replace(study, planned=runs[planned].figures(), planned_offsets=priced.get(planned))
    return study, now, runs[study.proposed.corridor.offsets]


def _find_controls(
    run: PlanRun, prices: Prices, seed: int, searching: bool, work: Work
) -> list[CorridorControl]:
    searches = [
        ControlSearch(run.corridor, way, traffic, prices, Stream(seed, (_CONTROLS, number)))
        for number, (way, traffic) in enumerate(run.directions.items())
    ]
    sites = [(search, link) for search in searches if searching for link in search.open_links()]
    alone = list(
        work.part(0, 0.7).map(lambda site, share: site[0].best_alone(site[1], share), sites)
    )
    controls = []
    for number, search in enumerate(searches):
        added = {
            link: best
            for (searcher, link), best in zip(sites, alone, strict=True)
            if best and searcher is search
        }
        start = 0.7 + 0.3 * number / len(searches)
        controls += search.together(added, work.part(start, start + 0.3 / len(searches)))
    return controls


def with_added_controls(corridor: Corridor, controls: Sequence[CorridorControl]) -> Corridor:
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

    If the corridor has new offsets, they are measured too, and the controls stand on them.
    `offsets_only` leaves out the search for controls; entered ones are always assessed.
    `search_from` gives offsets, in s, to start from instead of today's. Locked signals keep them,
    as where a crossing street's plan moves one; savings are still measured from today's.
    `on_update` gets the study as soon as the offsets are done.
    """
    work, offsets_share = work or Work(), 0.9 if offsets_only else 0.3
    check_speed_limits(corridor)
    study, now, run = _study_offsets(corridor, search_from, seed, work.part(0, offsets_share))
    if on_update:
        on_update(study)
    controls = _find_controls(
        run, study.prices, seed, not offsets_only, work.part(offsets_share, 0.95)
    )
    study = replace(study, controls=tuple(controls), searched_controls=not offsets_only)
    if controls:
        advised = with_added_controls(run.corridor, controls)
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
