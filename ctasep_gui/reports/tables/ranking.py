"""A network's advice as tables, for the window, the terminal and the reports alike.

Pages print a year's stops and money to two digits, and spreadsheets keep them whole.
"""

from collections.abc import Sequence
from dataclasses import replace

from ctasep_gui.reports.document import Callout, Cell, Number, Table
from ctasep_gui.reports.tables.assessment import v_c_cell
from ctasep_gui.reports.tables.vehicles import change_cell, measure_heading
from scenarios import Ranking, Recommendation, Scenario
from scenarios.studies.advising import words
from scenarios.studies.advising.worth import Investment
from scenarios.studies.corridor import words as corridor_words
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.network import ranking_words
from units import UnitSystem
from units.display import two_digits

CORRIDORS_NOTE = (
    "Stops and delay are what the new offsets change along the street, in both directions "
    "together. Speed control is assessed with the new offsets in place. The net benefit is a "
    "year's saving of time, fuel and CO2 less the cost, and the low and the high case are those "
    "of both measures together."
)
FINDINGS_NOTE = (
    "A control is firm if even its low case covers its cost, and otherwise worth a trial. It is "
    "second to retiming where platoons arrive on red at an approach outside the corridors: check "
    "that offset first. A control on a corridor is part of that corridor's figures, so do not "
    "add it."
)
NEAREST_NOTE = "Where the advice is to do nothing, the net benefit is that of the best control."
_STOPS = "Stops saved a year"
_CASES = "Low case", "High case"
_CHANGES = "stopped_share", "delay", "fuel", "co2", "capacity"


def ranking_callout(ranking: Ranking) -> Callout:
    """Give the advice on a network in a sentence, with what must be read with it."""
    return Callout(
        ranking_words.ranking_headline(ranking), ranking_words.ranking_explanation(ranking)
    )


def currencies(ranking: Ranking) -> str:
    """Name the ranking's currency for a heading, as in "$" or "$ or €"."""
    priced = [result.prices for result in ranking.corridors]
    priced += [result.prices for result in ranking.approaches]
    return " or ".join(dict.fromkeys(prices.currency for prices in priced)) or "$"


def benefit_heading(ranking: Ranking) -> str:
    """Return the heading of a year's net benefit, with the ranking's currency."""
    return f"Net benefit ({currencies(ranking)} a year)"


def mapped_benefit(advised: Recommendation) -> float | None:
    """Return the advised control's net benefit as the tables round it, or None if there is none."""
    return two_digits(advised.worth.likely) if advised.recommended else None


def _money(amount: float) -> Number:
    return Number(amount, 0, signed=True, is_rough=True)


def _stops(measure: Investment) -> Number:
    return Number(measure.year.stops.value, 0, is_rough=True)


def _worth(measure: Investment | None) -> list[Cell]:
    """The likely, the low and the high case."""
    if measure is None:
        return [None] * 3
    return [_money(case) for case in (measure.worth.likely, measure.worth.low, measure.worth.high)]


def _offsets_finding(study: CorridorStudy) -> str:
    if study.new_offsets and study.is_retimed:
        return words.finding(study.new_offsets)
    corridor = study.corridor
    is_locked = all(map(corridor.is_fixed, range(len(corridor.signals))))
    return "All locked" if is_locked else "Keep today's"


def corridor_header(ranking: Ranking) -> list[str]:
    """Return the headings of the cells of `corridor_row`."""
    money = f"({currencies(ranking)} a year)"
    header = ["Corridor", "Signals", "New offsets", "Stops (%)", "Delay (%)", f"Offsets {money}"]
    return [*header, "Then speed control", f"Control {money}", *_CASES]


def corridor_row(study: CorridorStudy) -> list[Cell]:
    """Return what new offsets would save on a corridor, and what speed control then would."""
    now, retimed, paying = study.now, study.retimed, study.paying_controls
    offsets: list[Cell] = [None] * 3
    if study.new_offsets and study.is_retimed:
        changes = (now.stops, retimed.stops), (now.delay, retimed.delay)
        offsets = [Number(corridor_words.percent_change(*pair), 0, True) for pair in changes]
        offsets.append(_money(study.new_offsets.worth.likely))
    return [
        study.corridor.name,
        Number(len(study.corridor.signals), 0),
        _offsets_finding(study),
        *offsets,
        ranking_words.controls_summary(study),
        _money(sum(control.option.worth.likely for control in paying)) if paying else None,
        *_worth(study.total)[1:],
    ]


def corridors_table(ranking: Ranking) -> Table:
    """Tabulate a network's corridors, with the one that is worth most first."""
    rows = list(map(corridor_row, ranking.corridors))
    return Table("Corridors", corridor_header(ranking), rows, CORRIDORS_NOTE, compact=True)


def approach_name(scenario: Scenario) -> str:
    """Add the cross street to a name, as a network file gives only the junction's number."""
    crossing = scenario.site.cross_street or ""
    return scenario.name if crossing in scenario.name else f"{scenario.name}, at {crossing}"


def ranking_header(ranking: Ranking, system: UnitSystem) -> list[str]:
    """Return the headings of the cells of `ranking_row`."""
    header = ["Approach", "Advice", "Finding", "Setting", _STOPS, benefit_heading(ranking), *_CASES]
    return [*header, f"CO2 saved ({system.mass('t')[0]} a year)", "v/c", "Corridor"]


def ranking_row(advised: Recommendation, system: UnitSystem) -> list[Cell]:
    """Return the advice for one approach.

    Where nothing is recommended, the net benefit is that of the option that comes nearest.
    """
    best, verdict = advised.recommended, advised.on_corridor
    nearest = advised.options[0] if advised.options else None
    v_c = verdict.v_c if verdict else nearest.at_demand.v_c if nearest else None
    return [
        advised.scenario.name,
        words.brief_advice(advised),
        words.brief_reason(advised),
        best.setting.text(system) if best else None,
        _stops(best) if best else None,
        *_worth(nearest if nearest and nearest.year.vehicles else None),
        Number(best.year.co2.value * system.mass("t")[1], 1, is_rough=True) if best else None,
        v_c_cell(advised.scenario, v_c),
        verdict.corridor if verdict else None,
    ]


def ranking_table(ranking: Ranking, system: UnitSystem) -> Table:
    """Tabulate every approach in full, for spreadsheets. Pages split it in two narrower tables."""
    rows: list[list[Cell]] = [
        [Number(rank, 0), *ranking_row(advised, system)]
        for rank, advised in enumerate(ranking.approaches, 1)
    ]
    header, note = ["Rank", *ranking_header(ranking, system)], f"{FINDINGS_NOTE} {NEAREST_NOTE}"
    return Table("Approaches", header, rows, note, data_only=True)


def _for_pages(ranking: Ranking, system: UnitSystem, part: slice, names: Sequence[str]) -> Table:
    """These rows of `ranking_table`, with its rank, its name and the named columns."""
    whole = ranking_table(ranking, system)
    columns = [whole.header.index(name) for name in names]
    rows = [
        [row[0], approach_name(advised.scenario), *(row[column] for column in columns)]
        for advised, row in zip(ranking.approaches[part], whole.rows[part], strict=True)
    ]
    return Table("", [*whole.header[:2], *names], rows, summary=True, compact=True)


def sites_table(ranking: Ranking, system: UnitSystem) -> Table:
    """Tabulate the approaches at which speed control is advised, with the best first."""
    names = "Advice", "Setting", "Finding", _STOPS, benefit_heading(ranking), *_CASES
    table = _for_pages(ranking, system, slice(len(ranking.sites)), names)
    rows = [
        [*row[:4], f"{row[4]}, on its corridor" if advised.on_corridor else row[4], *row[5:]]
        for advised, row in zip(ranking.sites, table.rows, strict=True)
    ]
    return replace(table, title="Where speed control is advised", rows=rows, note=FINDINGS_NOTE)


def other_approaches_table(ranking: Ranking, system: UnitSystem) -> Table:
    """Tabulate the approaches at which no speed control is advised, each with the reason."""
    names = "Advice", "Finding", benefit_heading(ranking), "v/c"
    table = _for_pages(ranking, system, slice(len(ranking.sites), None), names)
    return replace(table, title="Where no speed control is advised", note=NEAREST_NOTE)


def offsets_table(studies: Sequence[CorridorStudy]) -> Table:
    """Tabulate the old and the new offset of every signal on the retimed corridors."""
    rows: list[list[Cell]] = [
        [study.corridor.name, signal.name, signal.id, Number(old, 1), Number(new, 1)]
        for study in studies
        if study.is_retimed
        for signal, old, new in zip(
            study.corridor.signals,
            study.corridor.offsets,
            study.retimed.corridor.offsets,
            strict=True,
        )
    ]
    header = ["Corridor", "Signal", "Id", "Offset now (s)", "New offset (s)"]
    return Table("New offsets", header, rows, data_only=True)


def _change_headings(system: UnitSystem) -> list[str]:
    fuel = measure_heading("fuel", system).replace("mL", "mL a vehicle")
    stops, delay = "Stops (per 100 vehicles)", "Delay (s a vehicle)"
    co2 = measure_heading("co2", system).replace("(g)", "(g a vehicle)")
    return [stops, delay, fuel, co2, "Capacity (%)"]


def every_option_table(ranking: Ranking, system: UnitSystem) -> Table:
    """Tabulate every control at every approach, for spreadsheets."""
    tons, per_tonne = system.mass("t")
    rows: list[list[Cell]] = [
        [
            advised.scenario.name,
            option.kind.label,
            option.setting.text(system),
            words.finding(option),
            advised.prices.currency,
            Number.of(option.net_benefit, 0, signed=True),
            *_worth(option)[1:],
            Number(option.cost, 0),
            Number(option.outlay, 0),
            Number.of(option.year.stops, 0),
            Number.of(option.year.hours, 0),
            Number.of(option.year.fuel.scaled(system.per_litre), 0),
            Number.of(option.year.co2.scaled(per_tonne), 1),
            *(change_cell(option.at_demand, field, system) for field in _CHANGES),
        ]
        for advised in ranking.approaches
        for option in advised.options
    ]
    header = ["Approach", "Control", "Setting", "Finding", "Currency", "Net benefit", *_CASES]
    header += ["Cost", "Outlay", "Stops saved", "Hours saved", f"Fuel saved ({system.volume})"]
    header += [f"CO2 saved ({tons})", *_change_headings(system)]
    note = (
        "Money and savings are a year's, apart from the outlay. The last five figures are changes "
        "at the entered demand."
    )
    return Table("Every option", header, rows, note, data_only=True)
