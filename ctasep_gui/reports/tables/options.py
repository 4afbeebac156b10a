"""The advice on one approach as tables, for the window, the terminal and the reports alike.

A year's money has two digits, as in the sentences.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from core import Estimate
from ctasep_gui.reports.document import Callout, Cell, Number, Table
from ctasep_gui.reports.tables.timetables import presignal_table, timetables_table
from scenarios import Recommendation
from scenarios.definition.day_tables import clock_text
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import CountEntry
from scenarios.studies.advising import words
from scenarios.studies.advising.day import DayLevels
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.savings import Saving, queued_hour
from scenarios.studies.advising.worth import Investment, Option
from units import UnitSystem
from units.display import count_text
from units.money import money_text

_Measure = TypeVar("_Measure", bound=Investment)


def recommendation_callout(advised: Recommendation, system: UnitSystem) -> Callout:
    """Give the advice on one approach in a sentence, with what must be read with it."""
    return Callout(words.headline(advised, system), words.explanation(advised, system))


def money_cell(amount: float, signed: bool = False) -> Number:
    """Return an estimate of a year's money to two digits, as the sentences give it."""
    return Number(amount, 0, signed, is_rough=True)


def _rows(
    measures: Sequence[_Measure], cells: Mapping[str, Callable[[_Measure], Cell]]
) -> list[list[Cell]]:
    """A row for each name, with a column for each measure."""
    return [[name, *map(cell, measures)] for name, cell in cells.items()]


def _stops_cell(measure: Investment) -> Cell:
    stops = words.shown_stops(measure)
    return "no clear change" if stops is None else Number(stops, 0, is_rough=True)


def _worth_rows(measures: Sequence[Investment], currency: str) -> list[list[Cell]]:
    return _rows(
        measures,
        {
            "Stops saved a year": _stops_cell,
            f"Net benefit, likely ({currency} a year)": lambda x: money_cell(x.worth.likely, True),
            f"Low case ({currency} a year)": lambda option: money_cell(option.worth.low, True),
            f"High case ({currency} a year)": lambda option: money_cell(option.worth.high, True),
        },
    )


def _cost_rows(measures: Sequence[Investment], currency: str) -> list[list[Cell]]:
    def ratio(measure: Investment) -> Cell:
        shown = words.shown_benefit_cost(measure)
        return "no cost" if shown is None else Number(shown, 1 if abs(shown) < 10 else 0)

    def payback(measure: Investment) -> Cell:
        shown = words.shown_payback(measure)
        return "not repaid" if shown is None else Number(shown, 1 if shown < 10 else 0)

    return _rows(
        measures,
        {
            f"Outlay ({currency})": lambda option: Number(option.outlay, 0),
            "Benefit-cost ratio": ratio,
            "Payback (years)": payback,
        },
    )


def investment_rows(measures: Sequence[Investment], currency: str) -> list[list[Cell]]:
    """Return the rows that a council asks for, each a name and then a cell for each measure."""
    return _worth_rows(measures, currency) + _cost_rows(measures, currency)


def _break_even(option: Option) -> Number | None:
    percent = words.break_even_percent(option)
    return None if percent is None else Number(percent, 0)


def _header(advised: Recommendation, system: UnitSystem) -> list[str]:
    return ["", *(option.setting.brief(system) for option in advised.options)]


def _peak_rows(advised: Recommendation) -> list[list[Cell]]:
    """The rows from which the money of a congested day can be worked out by hand."""

    def in_the_queue(option: Option) -> float:
        return option.in_the_peak.money.value if option.in_the_peak else 0.0

    money = f"({advised.prices.currency} a year)"
    return _rows(
        advised.options,
        {
            "Likely gain in capacity (%)": lambda option: (
                Number(option.gain.likely, 1, signed=True) if option.gain else None
            ),
            "Queue delay saved (veh·h a day)": lambda option: (
                Number(option.peak.daily_hours_saved.value, 1) if option.peak else None
            ),
            f"Saving in the queue {money}": lambda option: money_cell(in_the_queue(option)),
            f"Saving at other times {money}": lambda option: money_cell(
                option.year.money.value - in_the_queue(option)
            ),
        },
    )


def _saved_cell(saved: Estimate) -> Cell:
    if abs(saved.value) <= saved.half_width:
        return "no clear change"
    return Number(saved.value, 1 if abs(saved.value) < 9.95 else 0, is_rough=True)


def saving_rows(savings: Sequence[Saving], system: UnitSystem) -> list[list[Cell]]:
    """Return a year's stops, hours, fuel and CO2 saved to two digits, a cell for each saving."""
    mass, per_tonne = system.mass("t")
    measures = {
        "Stops saved a year": [saving.stops for saving in savings],
        "Hours saved a year": [saving.hours for saving in savings],
        f"Fuel saved ({system.volume} a year)": [
            saving.fuel.scaled(system.per_litre) for saving in savings
        ],
        f"CO2 saved ({mass} a year)": [saving.co2.scaled(per_tonne) for saving in savings],
    }
    return [[name, *map(_saved_cell, figures)] for name, figures in measures.items()]


def _what_is_obeyed(options: Sequence[Option]) -> list[str]:
    conditions = [option.condition for option in options if option.condition]
    if len(conditions) == len(options):
        return [f"The figures hold {conditions[0]}."]
    others = [
        f"The figures of the speed controls hold {condition}." for condition in conditions[:1]
    ]
    return [*others, "A pre-signal's low case has half its gain, and its high case all of it."]


def option_details_table(advised: Recommendation, system: UnitSystem) -> Table:
    """Tabulate how each option's worth adds up, with a column for each and the best first."""
    options, prices = advised.options, advised.prices
    money = f"({prices.currency} a year)"
    rows = saving_rows([option.year for option in options], system)
    notes = [
        *_what_is_obeyed(options),
        "The worth is a year's saving of time, fuel and CO2, less a year's cost, in which the "
        f"outlay is spread with interest over {count_text(prices.life, 'year')}.",
    ]
    if any(option.peak for option in options):
        rows += _peak_rows(advised)
        hour = money_text(queued_hour(advised.scenario, prices.weights), prices.currency, 2)
        notes.append(
            f"The saving in the queue is its delay saved × {prices.days} days × {hour} for a "
            "vehicle-hour of time, fuel and CO2."
        )
    else:
        rows += _rows(
            options, {f"Saving {money}": lambda option: money_cell(option.year.money.value)}
        )
    rows += _rows(
        options,
        {
            f"Cost {money}": lambda option: money_cell(option.cost),
            f"Worth {money}": lambda option: money_cell(option.worth.likely, True),
        },
    )
    if advised.retiming and (offset := advised.retiming.best_offset) is not None:
        nets = (option.at_best_offset for option in options)
        cells = (money_cell(net.value, True) if net else None for net in nets)
        rows.append([f"Worth at the best offset, {offset:.0f} s {money}", *cells])
    rows += _cost_rows(options, prices.currency)
    rows += _rows(options, {"Break-even compliance (%)": _break_even})
    note = " ".join([*notes, words.untried_presignal_text(advised)]).strip()
    return Table("How the worth adds up", _header(advised, system), rows, note, compact=True)


def retiming_table(advised: Recommendation, system: UnitSystem) -> Table | None:
    """Tabulate what more green or a better offset would save in a year, if that was studied.

    No money is put on either, since other traffic would pay for it.
    """
    if (retiming := advised.retiming) is None:
        return None
    # Where the alternatives have a row for more green, a second figure for it would only confuse.
    savings = {} if advised.equivalent_green else {"A second more of green": retiming.extra_green}
    note = "These are for this approach alone, and are not priced, because other traffic would pay."
    if retiming.at_best_offset and retiming.at_best_offset.money.value <= 0:
        note += " No offset was found that does better over the day than today's."
    elif retiming.at_best_offset:
        savings[f"The best offset, {retiming.best_offset:.0f} s"] = retiming.at_best_offset
        note += " Today's offset counts as 0 s." if advised.scenario.arrival_shares else ""
        note += " Study the corridor to find offsets that suit both directions."
    rows = saving_rows(list(savings.values()), system)
    return Table("Retiming instead", ["", *savings], rows, note) if savings else None


def recommended_timetables(advised: Recommendation, system: UnitSystem) -> Table | None:
    """Tabulate the timed sign's timetables, unless there is an objection to that sign."""
    sign = next((x for x in advised.options if x.timetables and not x.objection), None)
    return timetables_table(sign.timetables, sign.setting, system) if sign else None


def prices_table(prices: Prices, system: UnitSystem) -> Table:
    """Tabulate the prices that the money figures rest on, each with its source."""

    def text(key: str) -> str:
        entry, value = ENTRIES[key], prices.values[key]
        if isinstance(entry, CountEntry):
            return count_text(value, entry.noun)
        if not hasattr(value, "amount"):
            return entry.write(value)
        per = value.per or getattr(entry, "per", "")
        amount = money_text(value.amount, prices.currency, 0 if value.amount % 1 == 0 else 2)
        if key == "prices.fuel" and per != system.volume:
            local_price = money_text(value.metric / system.per_litre, prices.currency, 2)
            return f"{local_price}/{system.volume}"
        return f"{amount}/{per}" if per else amount

    keys = (key for key in prices.values if key != "prices.currency")
    rows = [[ENTRIES[key].label, text(key), prices.source(key)] for key in keys]
    return Table("Prices assumed", ["Item", "Value", "Source"], rows)


def day_table(day: DayLevels, hourly: Sequence[Saving], currency: str, system: UnitSystem) -> Table:
    """Tabulate each hour's demand and capacity, and what a control saves in that hour."""

    mass, per_kilogram = system.mass("kg")

    def saved(saving: Saving) -> list[Cell]:
        figures = (
            (saving.stops, 0),
            (saving.fuel.scaled(system.per_litre), 2),
            (saving.co2.scaled(1000 * per_kilogram), 1),
            (saving.money, 2),
        )
        return [Number.of(*figure) if saving.vehicles else None for figure in figures]

    rows: list[list[Cell]] = [
        [
            clock_text(60 * index),
            "no count" if hour.demand is None else Number(hour.demand, 0),
            "off" if hour.capacity is None else Number(hour.capacity, 0),
            *saved(saving),
        ]
        for index, (hour, saving) in enumerate(zip(day.hours, hourly, strict=True))
    ]
    header = ["Hour from", "Demand (veh/h)", "Capacity (veh/h)", "Stops saved"]
    header += [f"Fuel saved ({system.volume})", f"CO2 saved ({mass})", f"Saving ({currency})"]
    return Table("The day", header, rows)


def advice_tables(advised: Recommendation, system: UnitSystem) -> list[Table]:
    """Return the tables that follow the alternatives, or none if nothing was priced."""
    if not advised.options:
        return []
    best = advised.recommended
    tables = (
        option_details_table(advised, system),
        best and presignal_table(best.at_demand, system),
        recommended_timetables(advised, system),
        retiming_table(advised, system),
        prices_table(advised.prices, system),
    )
    return [table for table in tables if table]
