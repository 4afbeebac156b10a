"""What the two reports on a network share: their head, and their inputs and warnings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ctasep_gui.reports.contents.report import headed
from ctasep_gui.reports.document import Block, Document, Number, Table
from ctasep_gui.reports.tables.inputs import network_inputs_tables
from scenarios import Scenario
from scenarios.studies.network.ranked_study import Ranked
from scenarios.studies.network.ranking_words import place_name, sources_text
from units import UnitSystem


def network_document(
    subject: str, ranked: Ranked[Any], blocks: Iterable[Block | None], landscape: bool = False
) -> Document:
    """Make a document whose title names the network's streets. Its files stand under the title."""
    scenarios = [result.scenario for result in ranked.approaches]
    title = f"{subject} for {place_name(scenarios) or 'a network of signals'}"
    document = headed(title, "Network report", scenarios, list(filter(None, blocks)), landscape)
    sources = {"Read from": sources_text(ranked.sources)} if ranked.sources else {}
    return replace(document, facts={**document.facts, **sources})


def ranks_text(ranks: Sequence[int], total: int) -> str:
    """Write rising ranks briefly, as in "1–4, 7", or "All" if there are `total` of them."""
    runs = [
        [rank for _, rank in run] for _, run in groupby(enumerate(ranks), lambda x: x[1] - x[0])
    ]
    spans = (f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return "All" if len(ranks) == total else ", ".join(spans)


def numbered(table: Table) -> Table:
    """Put a column of ranks before a table that has a row for each approach, in their order."""
    rows = [[Number(rank, 0), *row] for rank, row in enumerate(table.rows, 1)]
    return replace(table, header=["Rank", *table.header], rows=rows, compact=True)


def input_checks(
    scenarios: Sequence[Scenario],
    warnings: Iterable[Iterable[str]],
    system: UnitSystem,
    with_day: bool = False,
) -> Iterator[Table]:
    """Tabulate the ranked approaches' inputs, and then each warning once, with where it holds."""
    for table in network_inputs_tables(scenarios, system, with_day):
        yield numbered(table) if len(table.rows) == len(scenarios) else table
    ranks: dict[str, list[int]] = defaultdict(list)
    for rank, texts in enumerate(warnings, 1):
        for text in dict.fromkeys(texts):
            ranks[text].append(rank)
    if rows := [[text, ranks_text(where, len(scenarios))] for text, where in ranks.items()]:
        yield Table("Warnings", ["Warning", "At the ranks"], rows, compact=True)
