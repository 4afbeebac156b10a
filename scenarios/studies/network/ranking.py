"""The advice for a network: its corridors first, then its approaches by a year's net benefit.

An approach on a corridor is valued there and nowhere else. Advising it alone would price a control
against offsets that are about to change, and would count the same stops twice.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from core import DEFAULT_SEED, Estimate, Work
from scenarios.definition.corridor import Corridor, Direction
from scenarios.definition.scenario import Scenario
from scenarios.importers.approaches import Approaches, Skipped
from scenarios.studies.advising.options import (
    CorridorVerdict,
    Recommendation,
    advise_in_network,
)
from scenarios.studies.advising.worth import Investment, Worth
from scenarios.studies.corridor.study import CorridorStudy, study_corridor
from scenarios.studies.network.crossings import leaders, offsets_after
from scenarios.studies.network.ranked_study import Ranked, RankedStudy, error_text


@dataclass(frozen=True)
class Ranking(Ranked[Recommendation]):
    """The advice for a network. `approaches` lists those on its corridors too."""

    corridors: tuple[CorridorStudy, ...] = ()
    """The corridors' studies, with the highest net benefit first."""

    @property
    def sites(self) -> list[Recommendation]:
        """The approaches with a control to recommend, on a corridor or not."""
        return [advised for advised in self.approaches if advised.recommended]

    @property
    def separate_approaches(self) -> list[Recommendation]:
        """The approaches that were advised alone, since they lie on no corridor."""
        return [advised for advised in self.approaches if advised.on_corridor is None]

    def investments(self) -> Iterator[tuple[str, Investment]]:
        """Everything that is advised, once each and with its currency.

        A corridor's offsets and controls come as one, followed by the controls on no corridor.
        """
        for study in self.corridors:
            if total := study.total:
                yield study.prices.currency, total
        for advised in self.separate_approaches:
            if advised.recommended:
                yield advised.prices.currency, advised.recommended

    def totals(self) -> dict[str, Estimate]:
        """A year's net benefit of all the advice, by currency.

        The studies share a seed and so are not independent. Their 95 % intervals are added.
        """
        totals: dict[str, Estimate] = {}
        for currency, investment in self.investments():
            so_far, added = totals.get(currency, Estimate.exact(0.0)), investment.net_benefit
            totals[currency] = Estimate(
                so_far.value + added.value, so_far.low + added.low, so_far.high + added.high
            )
        return totals

    def total_worth(self) -> dict[str, Worth]:
        """The same totals as ranges: the sums of all the low, the likely and the high cases."""
        totals: dict[str, Worth] = {}
        for currency, investment in self.investments():
            totals[currency] = totals.get(currency, Worth()) + investment.worth
        return totals


class _CorridorTask(NamedTuple):
    """A corridor to study, and its offsets in s once crossing corridors have been retimed."""

    corridor: Corridor
    search_from: tuple[float, ...]


def _study(
    seed: int, subject: _CorridorTask | Scenario, work: Work
) -> CorridorStudy | Recommendation:
    if isinstance(subject, Scenario):
        return advise_in_network(subject, seed, work)
    return study_corridor(subject.corridor, search_from=subject.search_from, seed=seed, work=work)


def _advice_on_corridor(
    study: CorridorStudy, scenario: Scenario, place: tuple[int, Direction]
) -> Recommendation:
    """The advice at a signal's index and direction. Its only option is the corridor's control."""
    options = tuple(
        site.option for site in study.controls if (site.signal, site.direction) == place
    )
    v_c = {(line.signal, line.direction): line.v_c for line in study.retimed.approaches}
    verdict = CorridorVerdict(
        corridor=study.corridor.name,
        is_retimed=study.is_retimed,
        hours=study.corridor.hours,
        v_c=v_c[place],
        is_well_fitted=place not in study.misfits,
    )
    return Recommendation(scenario, study.prices, study.seed, options=options, on_corridor=verdict)


class NetworkAdvice(RankedStudy[Recommendation, Ranking]):
    """Studies a network's corridors, and advises each approach that lies on none."""

    def __init__(self, network: Approaches, seed: int = DEFAULT_SEED) -> None:
        super().__init__(network)
        self._task = partial(_study, seed)
        self.places = network.corridor_places()
        """Where the approaches on corridors lie, by their indices in `network.scenarios`."""
        self._corridors: dict[int, CorridorStudy | Skipped] = {}
        self._leaders = leaders(network.corridors)

    def merit(self, result: Recommendation) -> tuple[bool, float, float, bool]:
        """Recommended sites come first, then those that are nearest to paying, and then the rest
        of those on corridors. Between equals, the busier goes first."""
        best = result.options[0] if result.options else None
        net, vehicles = (best.net_benefit.value, best.year.vehicles) if best else (-math.inf, 0.0)
        return result.recommended is not None, net, vehicles, result.on_corridor is not None

    def corridor_study(self, index: int) -> CorridorStudy | None:
        """The study of `network.corridors[index]`. None if it is still to come, or failed."""
        outcome = self._corridors.get(index)
        return outcome if isinstance(outcome, CorridorStudy) else None

    def corridor_failed(self, index: int) -> bool:
        """Whether `network.corridors[index]` could not be studied."""
        return isinstance(self._corridors.get(index), Skipped)

    def ranked(self) -> Ranking:
        with self._lock:
            outcomes = [self._corridors[index] for index in sorted(self._corridors)]
            so_far = self._approaches_so_far([why for why in outcomes if isinstance(why, Skipped)])
        studies = [outcome for outcome in outcomes if isinstance(outcome, CorridorStudy)]
        return Ranking(
            so_far.approaches,
            so_far.skipped,
            so_far.complete and len(outcomes) == len(self.network.corridors),
            so_far.sources,
            tuple(sorted(studies, key=lambda study: study.net_benefit.value, reverse=True)),
        )

    def _study_the_rest(self, work: Work, on_done: Callable[[], None]) -> None:
        """Corridors come first. There is a further round where one must wait for another's
        offsets, and for the approaches of one that has failed."""
        done = 0.0
        while True:
            waiting = [n for n in range(len(self.network.corridors)) if n not in self._corridors]
            ready = [n for n in waiting if self._leaders[n].isdisjoint(waiting)] or waiting[:1]
            alone = [
                index
                for index in self._waiting()
                if index not in self.places or self.corridor_failed(self.places[index].corridor)
            ]
            if not (waiting or alone):
                return
            now = alone if ready == waiting else []
            end = done + (1 - done) * self._effort(ready, now) / self._effort(waiting, alone)
            self._study_together(ready, now, work.part(done, end), on_done)
            done = end

    def _effort(self, corridors: list[int], alone: list[int]) -> int:
        """Roughly how long these take, counted in approaches, for showing progress."""
        return len(alone) + sum(2 * len(self.network.corridors[n].signals) for n in corridors)

    def _corridor_task(self, number: int) -> _CorridorTask:
        corridor = self.network.corridors[number].with_new_offsets(None)  # ranked by the advice
        leading = filter(None, map(self.corridor_study, self._leaders[number]))
        return _CorridorTask(corridor, offsets_after(corridor, list(leading)))

    def _study_together(
        self, corridors: list[int], alone: list[int], work: Work, on_done: Callable[[], None]
    ) -> None:
        """The longest corridors start first, so that no core waits long for another at the end."""
        corridors = sorted(corridors, key=lambda number: -self._effort([number], []))

        def record(number: int, outcome: CorridorStudy | Recommendation | Exception) -> None:
            if number < len(corridors):
                assert not isinstance(outcome, Recommendation)
                self._record_corridor(corridors[number], outcome)
            else:
                assert not isinstance(outcome, CorridorStudy)
                self._record(alone[number - len(corridors)], outcome)
            on_done()

        subjects: list[_CorridorTask | Scenario] = list(map(self._corridor_task, corridors))
        subjects += [self.network.scenarios[index] for index in alone]
        work.each_in_processes(self._task, subjects, record)

    def _record_corridor(self, number: int, outcome: CorridorStudy | Exception) -> None:
        with self._lock:
            if isinstance(outcome, Exception):
                reason = "This corridor could not be studied, so its approaches are advised alone."
                name = self.network.corridors[number].name
                self._corridors[number] = Skipped(name, f"{reason} {error_text(outcome)}")
                return
            self._corridors[number] = outcome
            for index, (corridor, signal, direction) in self.places.items():
                if corridor == number:
                    scenario = self.network.scenarios[index]
                    self._record(index, _advice_on_corridor(outcome, scenario, (signal, direction)))


def advise_network(
    approaches: Approaches,
    *,
    seed: int = DEFAULT_SEED,
    work: Work | None = None,
    on_update: Callable[[Ranking], None] | None = None,
) -> Ranking:
    """Study a network's corridors, and advise the approaches that lie on none.

    Whatever fails is listed in `skipped` and stops nothing else. Cancelling returns what is done.
    `on_update` gets the ranking so far whenever it has grown, from any thread.
    """
    return NetworkAdvice(approaches, seed).run(work, on_update)
