"""The report on a corridor. Its first page stands alone, for those who decide."""

from collections.abc import Iterator, Sequence

from ctasep_gui.plots.corridor_charts import time_space_chart
from ctasep_gui.reports.contents.method import TESTS_OF_A_CONTROL, VEHICLES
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
from ctasep_gui.reports.json.corridor import of_corridor, of_corridor_opinion
from ctasep_gui.reports.tables.corridor import (
    approach_results_tables,
    corridor_sumo_table,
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
from ctasep_gui.reports.tables.key_figures import investment_figures
from ctasep_gui.reports.tables.options import prices_table
from ctasep_gui.version import __version__
from scenarios.files.disk import file_stem
from scenarios.files.yaml_writing import corridor_yaml
from scenarios.studies.advising.words import RANGE_METHOD
from scenarios.studies.advising.worth import MIN_BENEFIT_COST
from scenarios.studies.corridor import words
from scenarios.studies.corridor.new_offsets import MIN_GAIN, RETIMING_YEARS
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.corridor.words import NOT_COUNTED, OFFSETS_RANGE_METHOD
from scenarios.sumo.opinion import CorridorOpinion
from units import UnitSystem

_HALF_PAGE_PIXELS = 400
_WHOLE_PAGE_PIXELS = 820
_MAX_SIGNALS_ON_HALF_A_PAGE = 10
_OFFSETS = (
    "The offsets are searched for the lowest cost of delay and fuel in both directions, with "
    "Robertson's cyclic flow profiles and platoon dispersion. The cycle, the splits and the "
    "phase order stay, and so does a locked offset. The vehicle model chooses among the best few "
    "plans, and measures the winner against today's plan with new random arrivals. New offsets "
    f"are advised only if they save {MIN_BENEFIT_COST:g} times their cost over the whole 95 % "
    "interval, and cut the cost of delay and wasted fuel by "
    f"{100 * MIN_GAIN:g} % or more. Retiming is paid for at every signal of the street, and lasts "
    f"{RETIMING_YEARS} years. {OFFSETS_RANGE_METHOD}"
)
_MEASURES = (
    "All figures come from the vehicle model: cars and trucks that brake, accelerate and change "
    "lane, calibrated to each approach's saturation flow and green. Every plan meets the same "
    "drivers. A stop is any fall below 5 km/h (3 mph), and delay is the time that each signal "
    "adds, compared with a constant green. A trip's travel time is the drive from the first stop "
    "line to the last at the running speed, or else at the limit, plus all the time that through "
    "traffic loses. Fuel is by the CIRCLES project's models (2023), and includes that of cruising; "
    "the range also prices the cars by the US EPA's MOVES and by Bowyer's model. The hour's totals "
    "are at the entered demand, and a year's are "
    "scaled to the hour's volume by any peak hour factor."
)
_CONTROLS = (
    "Speed control is searched on the street with its new offsets, at each approach that is "
    "under capacity. A control is kept only if, with the other controls in place, "
    f"{TESTS_OF_A_CONTROL}. An entered control is assessed as it is. {RANGE_METHOD}"
)
_NOT_SEARCHED = "No search for speed control was made. An entered control is assessed as it is."
_LIMITS = (
    f"{NOT_COUNTED} Savings are claimed only for the hours in which this plan runs, since other "
    "times of day have other plans. The signals do not respond to the traffic. The intervals "
    "cover only random variation, not the error of a model or an input, so fine-tune new offsets "
    "on the street."
)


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


def _method(study: CorridorStudy) -> Iterator[Block]:
    """Yield the section on method and limits. The controls are described if there are any."""
    yield Heading("Method and limits")
    yield from map(Paragraph, [_MEASURES, _OFFSETS])
    yield Paragraph(_CONTROLS if study.searched_controls else _NOT_SEARCHED)
    if study.controls:
        yield Paragraph(VEHICLES[-1])
    yield Paragraph(_LIMITS)
    yield Paragraph(f"Computed by ctasep {__version__} with seed {study.seed}.")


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
        *_method(study),
    ]
    corridor, shown = study.corridor, [block for block in blocks if block]
    json = of_corridor(study) | ({"sumo": of_corridor_opinion(study, opinion)} if opinion else {})
    return Report(headed(corridor.name, "Corridor report", [corridor], shown), json)
