"""The report on a corridor. Its first page stands alone, for those who decide."""

from collections.abc import Iterator, Sequence

from ctasep_gui.plots.corridor_charts import time_space_chart
from ctasep_gui.reports.contents.corridor_method import corridor_method
from ctasep_gui.reports.contents.report import Report, headed
from ctasep_gui.reports.document import (
    Attachment,
    Block,
    Bullets,
    ChartRow,
    Heading,
    PageBreak,
    Paragraph,
    Tiles,
)
from ctasep_gui.reports.json.corridor import of_corridor
from ctasep_gui.reports.json.corridor_sumo import of_corridor_opinion
from ctasep_gui.reports.tables.corridor import (
    approach_results_tables,
    directions_table,
    named_plans,
    plans_table,
    timing_sheet,
)
from ctasep_gui.reports.tables.corridor_advice import (
    control_timetables,
    controls_table,
    corridor_callout,
    steps_table,
    worth_details_table,
)
from ctasep_gui.reports.tables.corridor_inputs import corridor_input_tables
from ctasep_gui.reports.tables.corridor_sumo import corridor_sumo_table
from ctasep_gui.reports.tables.key_figures import investment_figures
from ctasep_gui.reports.tables.options import prices_table
from scenarios.files.disk import file_stem
from scenarios.files.yaml_writing import corridor_yaml
from scenarios.studies.corridor import words
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.sumo.corridor.opinion import CorridorOpinion
from units import UnitSystem

_HALF_PAGE_PIXELS, _WHOLE_PAGE_PIXELS = 400, 820
_MAX_SIGNALS_ON_HALF_A_PAGE = 10


def _front_page(study: CorridorStudy, system: UnitSystem) -> Iterator[Block | None]:
    yield corridor_callout(study)
    if total := study.total:
        figures = investment_figures(total, study.prices).values()
        yield Tiles({figure.caption: figure.text for figure in figures})
    yield steps_table(study, system)
    yield directions_table(study, system)
    yield plans_table(study, system)
    yield Bullets("Before you decide", words.caveats(study, system))


def _diagrams(study: CorridorStudy, system: UnitSystem) -> Iterator[Block]:
    is_long = len(study.corridor.signals) > _MAX_SIGNALS_ON_HALF_A_PAGE
    yield Heading("Time-space diagrams" if study.retiming else "Time-space diagram")
    now, title = (list(named_plans(study))[place] for place in (0, bool(study.retiming)))
    charts = [time_space_chart(study.corridor, system, now)] if study.retiming else []
    title += ", with controls" if study.controls else ""
    proposed = (study.with_controls or study.proposed).corridor
    charts.append(time_space_chart(proposed, system, title, with_controls=True))
    for chart in charts:
        yield ChartRow([chart], _WHOLE_PAGE_PIXELS if is_long else _HALF_PAGE_PIXELS, 1)


def _controls(study: CorridorStudy, system: UnitSystem) -> Iterator[Block]:
    if table := controls_table(study, system):
        yield Heading("Speed control")
        yield table
        yield from control_timetables(study, system)


def _inputs(study: CorridorStudy, warnings: Sequence[str], system: UnitSystem) -> Iterator[Block]:
    corridor = study.corridor
    yield Heading("Inputs and checks")
    if warnings:
        yield Bullets("Warnings", warnings)
    if corridor.notes:
        yield Paragraph(corridor.notes)
    yield from corridor_input_tables(corridor, system)
    if notes := [f"{signal.name}: {signal.notes}" for signal in corridor.signals if signal.notes]:
        yield Bullets("Notes on the signals", notes)
    yield prices_table(study.prices, system)
    yield Attachment(f"{file_stem(corridor.name)}.yaml", corridor_yaml(corridor, None))


def corridor_blocks(study: CorridorStudy, system: UnitSystem) -> list[Block]:
    """The part of the report that the terminal shows: the advice, its effects and the timings."""
    blocks = [
        Heading(study.corridor.name),
        corridor_callout(study),
        steps_table(study, system),
        directions_table(study, system),
        plans_table(study, system),
        timing_sheet(study, system),
        controls_table(study, system),
        *control_timetables(study, system),
        Paragraph(words.NOT_COUNTED),
    ]
    return [block for block in blocks if block]


def corridor_report(
    study: CorridorStudy, system: UnitSystem, opinion: CorridorOpinion | None = None
) -> Report:
    """Make the report on a corridor. It simulates nothing, so it takes only a moment."""
    blocks = [
        *_front_page(study, system),
        PageBreak(),
        *_diagrams(study, system),
        PageBreak(),
        Heading("Offsets"),
        timing_sheet(study, system),
        *_controls(study, system),
        Heading("Results in detail"),
        worth_details_table(study, system),
        *approach_results_tables(study, system),
        opinion and corridor_sumo_table(study, opinion),
        *_inputs(study, words.warnings(study, system), system),
        *corridor_method(study),
    ]
    corridor, shown = study.corridor, [block for block in blocks if block]
    json = of_corridor(study) | ({"sumo": of_corridor_opinion(study, opinion)} if opinion else {})
    return Report(headed(corridor.name, "Corridor report", [corridor], shown), json)
