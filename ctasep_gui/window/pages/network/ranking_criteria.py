"""What a network can be ranked by: a year's net benefit, or the throughput that a VSL gains."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from ctasep_gui.reports.contents import Report, ranking_report, screening_callout, screening_report
from ctasep_gui.reports.document import Callout, Cell
from ctasep_gui.reports.tables import ranking as tables
from ctasep_gui.reports.tables.studies import SCREENING_NOTE, screening_header, screening_row
from scenarios import Approaches, Assessment, Ranking, Recommendation, Screening
from scenarios.studies.advising import words
from scenarios.studies.approach import verdict
from scenarios.studies.network.ranked_study import AnyRanked, RankedStudy
from scenarios.studies.network.ranking import NetworkAdvice
from scenarios.studies.network.screening import NetworkScreening, stops_saved_an_hour
from units import UnitSystem

Result = TypeVar("Result", Recommendation, Assessment)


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
    return MapFigure("Stops saved an hour", lambda each: round(stops_saved_an_hour(each)))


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
