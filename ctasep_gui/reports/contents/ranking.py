"""The report on a network: its corridors and its map, then all that a reviewer would check."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import shorten

from ctasep_gui.plots.network_map import (
    CorridorMark,
    MapContents,
    Mark,
    metres_per_unit,
    network_map,
)
from ctasep_gui.reports.contents import method
from ctasep_gui.reports.contents.network import input_checks, network_document, numbered, ranks_text
from ctasep_gui.reports.contents.report import Report
from ctasep_gui.reports.document import (
    Block,
    Bullets,
    ChartRow,
    Heading,
    PageBreak,
    Paragraph,
    Table,
)
from ctasep_gui.reports.json.ranking import of_ranking
from ctasep_gui.reports.tables import ranking as tables
from ctasep_gui.reports.tables.corridor import timing_sheet
from ctasep_gui.reports.tables.corridor_advice import (
    control_timetables,
    controls_table,
    steps_table,
)
from ctasep_gui.reports.tables.options import prices_table
from ctasep_gui.reports.tables.studies import skipped_table
from scenarios import Ranking, Recommendation
from scenarios.studies.advising import advice_warnings, words
from scenarios.studies.corridor import words as corridor_words
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.network import ranking_words
from units import UnitSystem

_FRONT_PAGE_ROWS = 5
_MAP_HEIGHT = 330
_MAX_NOTE_CHARACTERS = 1_500
_FOR_THE_OFFSETS = (
    "The new offsets are in the --report and the --json. `ctasep corridor` studies one corridor in "
    "full, and can write its offsets back."
)
_CORRIDOR_METHOD = (
    "A corridor is a chain of three or more signals on one cycle. Its offsets are searched with "
    "cyclic flow profiles, and then measured against today's in the vehicle model. Speed control "
    "is searched on the retimed street, with all its sites at once. An approach on a corridor is "
    "counted only as part of it, for the hours in which the corridor's plan runs. Every other "
    "approach is valued alone, over its whole day."
)


def _map(ranking: Ranking, system: UnitSystem) -> ChartRow | None:
    contents = MapContents(
        [
            Mark(line, tables.mapped_benefit(site), rank, site.scenario.site.street)
            for rank, site in enumerate(ranking.approaches, 1)
            if (line := site.scenario.site.line)
        ],
        tables.benefit_heading(ranking),
        [mark for study in ranking.corridors if (mark := CorridorMark.of(study.corridor, study))],
        metres_per_unit(
            [site.scenario for site in ranking.approaches],
            [study.corridor for study in ranking.corridors],
        ),
    )
    return None if contents.is_empty else ChartRow([network_map(contents, system)], _MAP_HEIGHT, 1)


def _first_rows(table: Table, title: str) -> Table | None:
    """The top of a table for the front page, under `title` if that is not all of it."""
    if len(table.rows) <= _FRONT_PAGE_ROWS:
        return table if table.rows else None
    return replace(table, title=title, rows=table.rows[:_FRONT_PAGE_ROWS], summary=True)


def _caveats(ranking: Ranking) -> Iterator[str]:
    if any(study.is_retimed for study in ranking.corridors):
        yield (
            "The new offsets are for the timing plan and the volumes that were read. Cycles, "
            "splits and the order of phases stay. Drive each street after the change."
        )
        yield corridor_words.NOT_COUNTED
    else:
        yield words.NOT_VALUED
    if ranking.sites:
        yield (
            "Check the inputs and prices of any site that you take forward, and confirm by a trial "
            "that drivers obey."
        )


def _front_page(ranking: Ranking, system: UnitSystem) -> Iterator[Block | None]:
    yield tables.ranking_callout(ranking)
    yield _first_rows(tables.corridors_table(ranking), "The corridors that are worth most")
    yield (drawn := _map(ranking, system))
    yield _first_rows(tables.sites_table(ranking, system), "The best sites for speed control")
    yield Bullets("Before you decide", list(_caveats(ranking)))
    yield PageBreak() if drawn else None


def _corridor_blocks(
    study: CorridorStudy, ranking: Ranking, system: UnitSystem
) -> Iterator[Block | None]:
    corridor = study.corridor
    yield Heading(corridor.name)
    yield Paragraph(f"{corridor_words.headline(study)} {corridor_words.explanation(study)}".strip())
    trips = [corridor_words.direction_text(study, way) for way in corridor.travel_directions]
    yield Paragraph("\n".join(trips))
    advice = [steps_table(study, system), timing_sheet(study, system) if study.is_retimed else None]
    advice += [controls_table(study, system) if len(study.controls) > 1 else None]
    for table in filter(None, [*advice, *control_timetables(study, system)]):
        yield replace(table, summary=True, compact=True)  # spreadsheets have all corridors at once
    warnings = ranking_words.crossing_warnings(study, ranking)
    if warnings := [*warnings, *corridor_words.warnings(study, system)]:
        yield Bullets("Warnings", warnings)


def _notes_table(advised: Sequence[Recommendation]) -> Table | None:
    rows = [[x.scenario.name, shorten(x.scenario.notes, _MAX_NOTE_CHARACTERS)] for x in advised]
    table = numbered(Table("Sources and notes", ["Approach", "Notes"], rows))
    noted = [row for row in table.rows if row[-1]]
    return replace(table, rows=noted) if noted else None


def _prices_tables(ranking: Ranking, system: UnitSystem) -> Iterator[Table]:
    """One table for each set of prices in use, which says where it applies if there are several."""
    advised, studies = ranking.approaches, ranking.corridors
    all_prices = [site.prices for site in advised] + [study.prices for study in studies]
    users: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for index, prices in enumerate(all_prices):
        # An approach has no default for retiming, and still shares its corridor's table.
        entered = [prices.values[key] for key in sorted(prices.entered)]
        users[(prices.entered, *entered)].append(index)
    for where in users.values():
        ranks = [index + 1 for index in where if index < len(advised)]
        notes = [f"At the ranks {ranks_text(ranks, len(advised))}."] if ranks else []
        notes += [f"On {studies[n - len(advised)].corridor.name}." for n in where[len(ranks) :]]
        table = prices_table(all_prices[where[-1]], system)
        yield replace(table, note=" ".join(notes)) if len(users) > 1 else table


def _warnings(advised: Recommendation, system: UnitSystem) -> list[str]:
    retime_first = [words.retiming_text(advised)] if advised.is_second_to_retiming else []
    return [*retime_first, *advice_warnings.warnings(advised, system)]


def _approach_blocks(ranking: Ranking, system: UnitSystem) -> Iterator[Block | None]:
    advised = ranking.approaches
    yield Heading("The approaches")
    sites, others = (
        table(ranking, system) for table in (tables.sites_table, tables.other_approaches_table)
    )
    yield sites if len(sites.rows) > _FRONT_PAGE_ROWS else None
    yield others if others.rows else None
    yield tables.ranking_table(ranking, system)
    yield tables.every_option_table(ranking, system)
    yield Heading("Inputs and checks")
    warnings = (_warnings(site, system) for site in advised)
    yield from input_checks([site.scenario for site in advised], warnings, system, with_day=True)


def _blocks(ranking: Ranking, system: UnitSystem) -> Iterator[Block | None]:
    studies, advised = ranking.corridors, ranking.approaches
    yield from _front_page(ranking, system)
    yield tables.corridors_table(ranking) if len(studies) > _FRONT_PAGE_ROWS else None
    if (offsets := tables.offsets_table(studies)).rows:
        yield offsets
    for study in studies:
        yield from _corridor_blocks(study, ranking, system)
    if advised:
        yield from _approach_blocks(ranking, system)
    if ranking.skipped:
        yield replace(skipped_table(ranking.skipped), compact=True)
    if studies or advised:
        yield from _prices_tables(ranking, system)
        on_corridors = [_CORRIDOR_METHOD, corridor_words.OFFSETS_RANGE_METHOD] if studies else []
        seed = (studies or advised)[0].seed
        yield from method.method_blocks([*method.VEHICLES, method.VALUE, *on_corridors], seed)
        yield _notes_table(advised)


def ranking_blocks(ranking: Ranking, system: UnitSystem) -> list[Block]:
    """Return the short form of a ranking that the terminal prints."""
    listed = [
        tables.sites_table(ranking, system),
        tables.other_approaches_table(ranking, system),
        skipped_table(ranking.skipped),
    ]
    corridors = list(map(ranking_words.corridor_sentences, ranking.corridors))
    blocks: list[Block] = [tables.ranking_callout(ranking)]
    if corridors:
        blocks += [Heading("Corridors"), *map(Paragraph, [*corridors, _FOR_THE_OFFSETS])]
    return [*blocks, *(table for table in listed if table.rows)]


def ranking_report(ranking: Ranking, system: UnitSystem) -> Report:
    """Return the whole report on a network's advice."""
    subject = "Offsets and speed control" if ranking.corridors else "Speed control"
    return Report(network_document(subject, ranking, _blocks(ranking, system)), of_ranking(ranking))
