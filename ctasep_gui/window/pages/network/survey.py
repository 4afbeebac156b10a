"""One ranking of a network, as far as it has come, and what the Network page says about it.

A network is ranked by a year's net benefit, or by the throughput that a VSL gains. A ranking that
was cancelled goes on from where it stopped.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from ctasep_gui.reports.contents import Report, ranking_report, screening_callout, screening_report
from ctasep_gui.reports.document import Block, Bullets, Callout, Cell, Paragraph
from ctasep_gui.reports.tables import ranking as tables
from ctasep_gui.reports.tables.ranking import CORRIDORS_NOTE
from ctasep_gui.reports.tables.studies import (
    SCREENING_NOTE,
    screening_header,
    screening_row,
    skipped_table,
)
from ctasep_gui.window.pages.network.rows import ApproachRow, CorridorRow, Row
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.jobs import Jobs
from scenarios import Approaches, Assessment, Ranking, Recommendation, Screening
from scenarios.importers.approaches import CorridorPlace
from scenarios.studies.advising import words
from scenarios.studies.approach import verdict
from scenarios.studies.corridor import words as corridor_words
from scenarios.studies.network.ranked_study import AnyRanked, Ranked, RankedStudy
from scenarios.studies.network.ranking import NetworkAdvice
from scenarios.studies.network.ranking_words import approaches_text, crossing_warnings
from scenarios.studies.network.screening import NetworkScreening, stops_saved_an_hour
from units import UnitSystem
from units.display import count_text

Result = TypeVar("Result", Recommendation, Assessment)
_Row = TypeVar("_Row", ApproachRow, CorridorRow)
_PICK = "Click a row or the map for its answer. Double-click to open it."


class MapFigure(NamedTuple):
    """The figure that colours the approaches on the map."""

    heading: str
    of: Callable[[Any], float | None]


@dataclass(frozen=True)
class RankingCriterion(Generic[Result, AnyRanked]):
    """Everything in which ranking by net benefit differs from ranking by throughput."""

    title: str
    help: str
    activity: str
    """What the status bar says while the study runs."""
    file_stem: str
    """The name that is proposed for its report's file."""
    study: Callable[[Approaches], RankedStudy[Result, AnyRanked]]
    header: Callable[[AnyRanked, UnitSystem], list[str]]
    cells: Callable[[Result, UnitSystem], list[Cell]]
    sentence: Callable[[Result, UnitSystem], str]
    """Gives the answer for one approach."""
    map_figure: Callable[[AnyRanked], MapFigure]
    callout: Callable[[AnyRanked], Callout]
    report: Callable[[AnyRanked, UnitSystem], Report]
    note: str
    """How to read the table of approaches."""


def _advice_sentence(advised: Recommendation, system: UnitSystem) -> str:
    then = words.corridor_text(advised) or words.retiming_text(advised)
    return f"{words.headline(advised, system)} {then}".strip()


def _gained(result: Assessment) -> float:
    return round(result.gained.estimate.value, 1)


def _throughput_figure(screening: Screening) -> MapFigure:
    """What decides the first ranks: the vehicles gained or, where none gains, the stops saved."""
    if any(_gained(result) > 0 for result in screening.approaches):
        return MapFigure("Vehicles gained (veh/h)", _gained)
    return MapFigure("Stops saved an hour", lambda result: round(stops_saved_an_hour(result)))


BENEFIT = RankingCriterion[Recommendation, Ranking](
    title="Net benefit",
    help="Rank by what new offsets and the best control are worth in a year, after their cost.",
    activity="Advising the network",
    file_stem="network-advice",
    study=NetworkAdvice,
    header=tables.ranking_header,
    cells=tables.ranking_row,
    sentence=_advice_sentence,
    map_figure=lambda ranking: MapFigure(tables.benefit_heading(ranking), tables.mapped_benefit),
    callout=tables.ranking_callout,
    report=ranking_report,
    note=f"{tables.FINDINGS_NOTE} {tables.NEAREST_NOTE} {words.RANGE_METHOD} {words.NOT_VALUED}",
)
THROUGHPUT = RankingCriterion[Assessment, Screening](
    title="Throughput",
    help="Rank the approaches by the vehicles an hour that a VSL gains.",
    activity="Screening",
    file_stem="screening",
    study=NetworkScreening,
    header=lambda _, system: screening_header(system),
    cells=screening_row,
    sentence=lambda result, system: verdict.headline(result, system=system),
    map_figure=_throughput_figure,
    callout=screening_callout,
    report=screening_report,
    note=SCREENING_NOTE,
)


def _fill(rows: Sequence[_Row], ranked: Sequence[object], result: Callable[[int], Any]) -> None:
    """Give each row its result and rank. A result that is newer than the ranking has to wait."""
    ranks = {id(outcome): rank for rank, outcome in enumerate(ranked, 1)}
    for row in rows:
        outcome = result(row.index)
        row.rank = ranks.get(id(outcome))
        row.result = outcome if row.rank else None


class Survey:
    """Runs a network's study in the background, and keeps the tables' rows up to date with it."""

    def __init__(self, criterion: RankingCriterion[Any, Any], jobs: Jobs) -> None:
        self.criterion = criterion
        self.job: Job[Ranked[Any]] = jobs.add(criterion.activity)
        self.take(Approaches())

    def take(self, network: Approaches) -> None:
        """Drop whatever was found, and get ready to study this network."""
        self.network, self._study = network, self.criterion.study(network)
        self.rows = [
            ApproachRow(index, scenario, self.criterion.cells)
            for index, scenario in enumerate(network.scenarios)
        ]
        corridors = network.corridors if isinstance(self._study, NetworkAdvice) else []
        self.corridor_rows = [
            CorridorRow(index, corridor) for index, corridor in enumerate(corridors)
        ]
        self.job.clear()

    def ranked(self) -> Ranked[Any]:
        """Return the results so far, and bring the rows up to them."""
        study = self._study
        ranked: Ranked[Any] = study.ranked()
        _fill(self.rows, ranked.approaches, study.result)
        if isinstance(study, NetworkAdvice) and isinstance(ranked, Ranking):
            _fill(self.corridor_rows, ranked.corridors, study.corridor_study)
        if ranked.complete:  # rows that still have no result are among those left out
            if len(ranked.approaches) < len(self.rows):
                self.rows = [row for row in self.rows if row.result]
            if not all(row.result for row in self.corridor_rows):
                self.corridor_rows = [row for row in self.corridor_rows if row.result]
        return ranked

    def place_of(self, row: ApproachRow) -> tuple[CorridorRow, CorridorPlace] | None:
        """Return the corridor on which an approach is valued, or None if it is valued alone."""
        study = self._study
        place = study.places.get(row.index) if isinstance(study, NetworkAdvice) else None
        if place is None or (isinstance(study, NetworkAdvice) and study.corridor_failed(place[0])):
            return None
        corridor = next(row for row in self.corridor_rows if row.index == place.corridor)
        return corridor, place

    def go_on(self) -> None:
        """Start the study, or the rest of it, unless it is running or done."""
        if self.job.state not in (State.RUNNING, State.DONE):
            self.job.start(self._study.run)


def progress_callout(survey: Survey, ranked: Ranked[Any]) -> Callout:
    """Return the network's answer or, until it is complete, how far the study has come."""
    if ranked.complete:
        return survey.criterion.callout(ranked)
    studied = sum(row.result is not None for row in survey.corridor_rows)
    done = f"{len(ranked.approaches):,} of {approaches_text(len(survey.rows))}"
    if total := len(survey.corridor_rows):
        done = f"{studied} of {count_text(total, 'corridor')} and {done}"
    has_results = studied if total else ranked.approaches  # "do nothing" must wait for a corridor
    so_far = f"So far: {survey.criterion.callout(ranked).headline}" if has_results else ""
    if survey.job.state is State.RUNNING:
        return Callout(f"Assessed {done}…", so_far)
    return Callout(f"Stopped at {done}. Press F5 to continue.", so_far)


def row_answer(survey: Survey, row: Row | None, system: UnitSystem) -> str:
    """Return the answer for the selected row, or say how to get one."""
    if isinstance(row, CorridorRow) and (study := row.result):
        said = f"{corridor_words.headline(study)} {corridor_words.explanation(study)}"
        return f"{row.title}: {said}".strip()
    if isinstance(row, ApproachRow) and row.result:
        return survey.criterion.sentence(row.result, system)
    return f"{row.title} has not been assessed yet." if row else _PICK


def note_blocks(survey: Survey, ranked: Ranked[Any]) -> list[Block]:
    """Return how to read the tables, and whatever the import and the study had to leave out."""
    notes = (
        [CORRIDORS_NOTE, survey.criterion.note] if survey.corridor_rows else [survey.criterion.note]
    )
    lists = {"About the file": survey.network.remarks}
    if isinstance(ranked, Ranking):
        lists["Where corridors cross"] = [
            warning for study in ranked.corridors for warning in crossing_warnings(study, ranked)
        ]
        lists["Where corridors end"] = survey.network.chain_breaks
    blocks: list[Block] = [*map(Paragraph, notes)]
    blocks += [Bullets(title, items) for title, items in lists.items() if items]
    return [*blocks, skipped_table(ranked.skipped)] if ranked.skipped else blocks
