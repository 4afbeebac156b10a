"""A recommendation in plain words. Stops come first, since every model agrees on them."""

import math

from core import Estimate
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import SignRules
from scenarios.studies.advising.options import CorridorVerdict, Recommendation
from scenarios.studies.advising.prices import Prices
from scenarios.studies.advising.worth import (
    MIN_BENEFIT_COST,
    Confidence,
    Investment,
    Objection,
    Option,
    Worth,
)
from scenarios.studies.approach.vehicle_words import listed, on_condition
from scenarios.studies.capacity.robust_gain import METER, is_meter
from scenarios.to_models.controls import ControlKind, ControlSetting
from scenarios.to_models.default_settings import presignal_distances
from units import UnitSystem
from units.display import (
    brief_text,
    number_text,
    percent_text,
    quantity_text,
    two_digits,
)
from units.display import lower_first as lower_first
from units.money import money_text

NOT_VALUED = (
    "Safety, noise, comfort and the effect on side streets and other signals are not valued."
)
RANGE_METHOD = (
    "The low case has half the compliance, the low end of the gain and the least favourable of "
    "three fuel models. The high case has twice the compliance, up to everyone, and the most "
    "favourable of both."
)
APPROVAL = "It needs the road authority's approval."
TOO_CLOSE = "The choice is too close to call: other random numbers could change it."
PLATOONS_MEET_THE_RED = "The platoons meet the red here, so study the corridor's offsets first."
OBJECTIONS = {
    Objection.COSTS_MORE: "Costs more than it saves",
    Objection.MARGINAL: f"Saves under {MIN_BENEFIT_COST} times its cost",
    Objection.WITHIN_CHANCE: "Too close to call",
    Objection.COSTS_CAPACITY: "Reduces capacity",
    Objection.NEEDS_COMPLIANCE: "No saving if half as many obey",
    Objection.NO_CLEAR_GAIN: "No clear gain",
    Objection.NOT_POSTABLE: "Too slow to post",
}

_ON_A_SIGN = ControlKind.VSL, ControlKind.SIGN
_FEW_STOP = 15.0
_UNMODELLED_REASONS = {
    "road.saturation_flow": "Drivers cannot reach its saturation flow",
    "road.speed_limit": "Its speed limit is outside the model's range",
    "signal.green": "Its green is too short to simulate",
    "signal.provisional": "Its actuated timing is not known",
}


def rough_size(figure: Estimate) -> str:
    """The size of a year's figure, to two digits and without its sign."""
    size = abs(figure.value)
    return number_text(two_digits(size), 1 if size < 9.95 else 0)


def range_text(worth: Worth, prices: Prices) -> str:
    """The low and the high case, as in `−$1,200 to $40,000`."""
    return f"{prices.text(worth.low)} to {prices.text(worth.high)}"


def worth_text(worth: Worth, prices: Prices) -> str:
    """The likely net benefit with its range, as in `about $9,000 a year (…) after its cost`."""
    has_width = prices.text(worth.low) != prices.text(worth.high)
    ends = f" ({range_text(worth, prices)})" if has_width else ""
    return f"about {prices.text(worth.likely)} a year{ends} after its cost"


def effect_text(option: Option) -> str:
    """Say what an option mainly does in a year, as a clause that begins with its verb.

    That is the delay if most of its money comes from a peak's queue, and otherwise the stops.
    """
    queued, year = option.in_the_peak, option.year
    if queued is None or abs(queued.money.value) <= abs(year.money.value - queued.money.value):
        return stops_text(option)
    verb = "saves" if year.hours.value > 0 else "adds"
    return f"{verb} {rough_size(year.hours)} hours of delay a year"


def own_worth_text(option: Option, prices: Prices, system: UnitSystem) -> str:
    """Say in one sentence what a control is worth at its likely compliance."""
    subject = on_condition(option.condition, option.setting.subject(system))
    worth = worth_text(option.worth, prices)
    return f"{subject} {effect_text(option)}, and its net benefit is {worth}."


def finding(measure: Investment) -> str:
    """Give a measure's confidence or its objection in a few words, for a table's cell."""
    if measure.objection:
        return OBJECTIONS[measure.objection]
    return "Firm" if measure.confidence is Confidence.FIRM else "Worth a trial"


def stops_text(measure: Investment) -> str:
    """Say what a measure does to stops in a year, as a clause that begins with its verb."""
    stops = measure.year.stops
    if shown_stops(measure) is None:
        return "makes no clear difference to stops"
    return f"{'saves' if stops.value > 0 else 'adds'} {rough_size(stops)} stops a year"


def verdict_text(measure: Investment, prices: Prices) -> str:
    """Whether a recommended measure pays or is worth a trial, and how much, as a clause."""
    verdict = "pays" if measure.confidence is Confidence.FIRM else "is worth a trial"
    return f"{verdict}: {worth_text(measure.worth, prices)}"


def shown_benefit_cost(measure: Investment) -> float | None:
    """The benefit-cost ratio, rounded down so that it never seems to pass a test that it fails."""
    ratio = measure.benefit_cost
    if ratio is None:
        return None
    return math.floor(10 * ratio + 1e-9) / 10 if abs(ratio) < 10 else two_digits(ratio)


def shown_payback(measure: Investment) -> float | None:
    """The years until the outlay is repaid, and at least a tenth. None if it wears out first."""
    years = measure.payback_years
    if years is None:
        return None
    return max(round(years, 1), 0.1) if years < 10 else two_digits(years)


def shown_stops(measure: Investment) -> float | None:
    """The stops that are saved in a year, or None if chance could explain them."""
    stops = measure.year.stops
    return None if abs(stops.value) <= stops.half_width else stops.value


def investment_text(measure: Investment, prices: Prices) -> str:
    """The outlay, the benefit-cost ratio and the payback, as a sentence."""
    ratio, years = shown_benefit_cost(measure), shown_payback(measure)
    if ratio is None:
        return "It is taken to cost nothing."
    outlay = f"The outlay of {money_text(measure.outlay, prices.currency, 0)}"
    repaid = "not repaid" if years is None else f"repaid in {short_number(years)} years"
    if ratio <= 0:
        return f"{outlay} is {repaid}."
    return f"{outlay} is {repaid}, and the benefit-cost ratio is {short_number(ratio)}."


def short_number(value: float) -> str:
    """A ratio or a number of years, with a decimal only if it is under 10."""
    return number_text(value, 1 if abs(value) < 10 else 0)


def _corridor_reasons(verdict: CorridorVerdict) -> tuple[str, str]:
    """Why an approach on a corridor has no control: for a table's cell, and as a clause."""
    if verdict.v_c >= 1:
        return "Over capacity", "the approach is over capacity, so no control was tried"
    if not verdict.is_well_fitted:
        cause = "simulated drivers cannot match its saturation flow or its short green"
        return "Outside the model's range", f"{cause}, so no control was tried"
    if verdict.is_retimed:
        return "No control pays after retiming", "no control pays under the new offsets"
    return "No control pays", "no control pays here"


def corridor_text(advised: Recommendation) -> str:
    """Say on which corridor the approach was valued, and how. Empty if it was advised alone."""
    if (verdict := advised.on_corridor) is None:
        return ""
    offsets = "its new offsets" if verdict.is_retimed else "today's offsets"
    hours = f"{brief_text(verdict.hours)} hour{'' if verdict.hours == 1 else 's'} a day"
    return f"It is valued on the corridor {verdict.corridor}, under {offsets} and for {hours}."


def _no_option(advised: Recommendation) -> str:
    scenario = advised.scenario
    if advised.on_corridor:
        return _corridor_reasons(advised.on_corridor)[1]
    if advised.is_hardly_ever_red:
        return "it is hardly ever red"
    if advised.not_modelled:
        return "this approach cannot be simulated, so no saving is claimed"
    if scenario.demand_is_unknown and advised.day is None:
        return "the demand is unknown, so no saving is claimed"
    if advised.day is None:
        return "a saturated demand has no volume to price, so no saving is claimed"
    rules = SignRules.for_advice(scenario)
    if not rules.speeds(below=scenario.road.speed_limit):
        return f"signs start at {quantity_text(rules.min_speed)}, which is not below the limit"
    return "there is no room on this road for a control"


def objection_text(option: Option, prices: Prices) -> str:
    """Why an option is not recommended, as a clause that follows its name."""
    saving = option.year.money.value
    if option.objection is Objection.NOT_POSTABLE:
        return "is too slow to post"
    if option.objection is Objection.NO_CLEAR_GAIN:
        return "has no clear effect on capacity"
    if option.objection is Objection.COSTS_CAPACITY:
        gain = option.gain.estimate if option.gain else option.at_demand.change.capacity.estimate
        lost = percent_text(-gain.value, signed=False)
        return f"would cost {lost} of the capacity"
    if option.objection is Objection.NEEDS_COMPLIANCE:
        return "saves nothing if half as many drivers obey"
    if saving <= 0:
        return f"{effect_text(option)}, and saves no money"
    doubts: dict[Objection | None, str] = {
        Objection.MARGINAL: ", which is too thin a margin",
        Objection.WITHIN_CHANCE: ", but chance could explain the difference",
    }
    return (
        f"{effect_text(option)}, and would save {prices.text(saving)} a year against a cost of "
        f"{prices.text(option.cost)}{doubts.get(option.objection, '')}"
    )


def reason(advised: Recommendation) -> str:
    """Why nothing is recommended, as a clause. Empty if something is."""
    if advised.recommended:
        return ""
    if not advised.options:
        return _no_option(advised)
    best = advised.options[0]
    if best.year.vehicles == 0:
        is_empty = advised.day and not advised.day.unpriced
        return (
            "there is no traffic to slow while the signal runs"
            if is_empty
            else "no hour of the day can be priced"
        )
    stopped, cause = best.at_demand.without_control.stopped_share, ""
    if stopped and stopped.estimate.value < _FEW_STOP:
        share = round(stopped.estimate.value)
        cause = f"{f'only {share}' if share else 'under 1'} % of vehicles stop now, and "
    if all(each.year.money.value <= 0 for each in advised.options):
        if best.peak and best.peak.peaks:
            return "no control that can be posted shortens the queue or saves money"
        return f"{cause}no control saves more fuel than it costs in time"
    name = lower_first(best.kind.label)
    return f"{cause}the best control ({name}) {objection_text(best, advised.prices)}"


def is_priced(advised: Recommendation) -> bool:
    """Whether "do nothing" would be a finding, as opposed to having no answer."""
    return advised.day is not None or advised.is_hardly_ever_red or bool(advised.on_corridor)


def brief_advice(advised: Recommendation) -> str:
    """The advice for a table's cell."""
    if advised.recommended:
        return advised.recommended.kind.label
    if advised.on_corridor and advised.on_corridor.is_retimed:
        return "Retime corridor"
    return "Do nothing" if is_priced(advised) else "Not priced"


def brief_reason(advised: Recommendation) -> str:
    """How sure the advice is, or why it is to do nothing, for a table's cell."""
    if advised.is_second_to_retiming:
        return "Retime first"
    if advised.options:
        return (
            finding(advised.options[0])
            if advised.options[0].year.vehicles
            else "No traffic to price"
        )
    if advised.on_corridor:
        return _corridor_reasons(advised.on_corridor)[0]
    if advised.is_hardly_ever_red:
        return "Hardly ever red"
    if advised.not_modelled:
        return _UNMODELLED_REASONS[advised.not_modelled.key]
    if advised.day is None:
        return "Demand unknown" if advised.scenario.demand_is_unknown else "Demand saturated"
    return "Nothing can be posted"


def break_even_percent(option: Option) -> int | None:
    """The break-even compliance, rounded up."""
    return None if option.break_even is None else math.ceil(100 * option.break_even - 1e-9)


def _without_a_control(advised: Recommendation) -> str:
    if advised.on_corridor and advised.on_corridor.is_retimed:
        return "Retime its corridor, and add no control here"
    return "Do nothing" if is_priced(advised) else "No advice"


def headline(advised: Recommendation, system: UnitSystem | None = None) -> str:
    """The advice in one sentence."""
    best = advised.recommended
    if best is None:
        return f"{_without_a_control(advised)}: {reason(advised)}."
    subject = best.setting.subject(system or advised.scenario.unit_system)
    effects = f"{effect_text(best)} and {verdict_text(best, advised.prices)}"
    return f"{on_condition(best.condition, subject)} {effects}."


def beside_the_control(advised: Recommendation, system: UnitSystem) -> str:
    """The advice in a few words, to stand under a sentence on the control that is shown."""
    best = advised.recommended
    if best is None:
        return "The advice is to do nothing." if is_priced(advised) else ""
    if best.is_entered or not advised.scenario.has_control:
        verdict = verdict_text(best, advised.prices)
        return f"This is the recommended control, and {f'{best.condition} it'.strip()} {verdict}."
    return f"The advice is {lower_first(best.setting.subject(system))} instead."


def is_applied(option: Option, scenario: Scenario) -> bool:
    """Whether the scenario has this control already, with the compliance that it was priced at."""
    is_set = scenario.has_control and option.setting == ControlSetting.of(scenario)
    return is_set and (scenario.compliance_is_known or not option.condition)


def compliance_text(option: Option) -> str:
    """Say whether the compliance is a planning value, and give the break-even. It may be empty."""
    percent = break_even_percent(option)
    planned = f"The {brief_text(100 * option.compliance)} % is a planning value."
    sentences = [
        planned if option.compliance_is_assumed else "",
        "" if percent is None else f"It covers its cost if {percent} % or more obey.",
    ]
    return " ".join(filter(None, sentences))


def what_to_measure(option: Option) -> str:
    """What a trial should find out. Empty unless the option is worth one."""
    if option.confidence is not Confidence.TRIAL:
        return ""
    counted = "measure how many drivers slow down, and count the vehicles that stop"
    if option.kind is ControlKind.PRESIGNAL or (option.gain and option.gain.likely > 0):
        counted = "count the vehicles in each fully used green"
    return f"In a trial, {counted}, with the control on and off on alternate days."


def confidence_text(option: Option, is_second_to_retiming: bool = False) -> str:
    """Why a recommendation is firm, or else why it needs a trial and what to measure in one."""
    if option.confidence is Confidence.FIRM:
        scope = " for as long as the offset stays as it is" if is_second_to_retiming else ""
        return f"Even the low case covers the cost, so the finding is firm{scope}."
    doubt = "The low case does not cover the cost."
    if option.worth.low >= 0:
        doubt = "Only a trial can prove it on this street."
    return f"{doubt} {what_to_measure(option)}"


def green_text(advised: Recommendation) -> str:
    """Say how much more green would do as much as the recommended control, if it adds capacity."""
    seconds = advised.equivalent_green
    if seconds is None:
        return ""
    return (
        f"First see whether the cross street can spare {short_number(seconds)} s of green, which "
        "would do as much."
    )


def untried_presignal_text(advised: Recommendation) -> str:
    """Say why there is no pre-signal among the options. Empty if there is one."""
    if advised.on_corridor or any(x.kind is ControlKind.PRESIGNAL for x in advised.options):
        return ""
    if not presignal_distances(advised.scenario):
        return "The road has no room for a pre-signal, so none was tried."
    return "A pre-signal is tried only at a congested signal, whose greens serve a queue."


def _year(option: Option, system: UnitSystem) -> str:
    year, (mass, per_tonne) = option.year, system.mass("t")
    figures = (
        (year.hours, "hours of delay"),
        (year.fuel.scaled(system.per_litre), f"{system.volume} of fuel"),
        (year.co2.scaled(per_tonne), f"{mass} of CO2"),
    )

    def clause(verb: str, sign: int) -> str:
        clear = [f"{rough_size(x)} {unit}" for x, unit in figures if sign * x.value > x.half_width]
        return verb + listed(clear) if clear else ""

    clauses = ", but ".join(filter(None, [clause("saves ", 1), clause("adds ", -1)]))
    return f"In a year it {clauses}." if clauses else ""


def retiming_text(advised: Recommendation) -> str:
    """Say that a better offset would help, if the platoons meet the red, and otherwise nothing.

    No sum is put on a better offset, since the other direction would pay for much of it.
    """
    if not (advised.retiming and advised.retiming.platoons_meet_the_red):
        return ""
    said = PLATOONS_MEET_THE_RED
    best = advised.recommended
    if best is None or best.at_best_offset is None:
        return said
    net = best.at_best_offset.value
    likely = f"likely be worth {advised.prices.text(net)} a year"
    left = likely if net > 0 else "not cover its cost"
    return f"{said} At this approach's best offset, the control would {left}."


def explanation(advised: Recommendation, system: UnitSystem | None = None) -> str:
    """What must be read with the headline. It may be empty."""
    sentences, best = [advised.not_modelled or corridor_text(advised)], advised.recommended
    if best:
        approval = APPROVAL if best.kind in _ON_A_SIGN else ""
        year = _year(best, system or advised.scenario.unit_system)
        sentences += [compliance_text(best), retiming_text(advised), green_text(advised)]
        sentences += [investment_text(best, advised.prices), year]
        sentences += [confidence_text(best, advised.is_second_to_retiming), approval]
    elif advised.options and (nearest := advised.options[0]).year.vehicles:
        sentences += [
            nearest.condition and f"That is {nearest.condition}.",
            compliance_text(nearest),
        ]
        sentences.append(METER if nearest.peak and is_meter(advised.scenario) else "")
    sentences.append(TOO_CLOSE if advised.is_too_close else "")
    if not is_priced(advised) and not advised.not_modelled:
        sentences.append("Enter the demand or a day's counts to have the controls priced.")
    if not best:
        sentences.append(retiming_text(advised))
    return " ".join(filter(None, sentences))


def beyond_the_figures(advised: Recommendation) -> str:
    """What a report says over the table of worth: how sure the advice is, and what is left out."""
    best = advised.recommended
    sureness = confidence_text(best, advised.is_second_to_retiming) if best else ""
    return " ".join(filter(None, [sureness, compliance_text(advised.options[0]), NOT_VALUED]))


def with_the_headline(advised: Recommendation) -> str:
    """The part of the `explanation` that the window and a first page set under the headline."""
    best, sentences = advised.recommended, [green_text(advised), retiming_text(advised)]
    if best and not advised.equivalent_green:  # a peak's ratio would rest on its uncertain gain
        sentences.append(investment_text(best, advised.prices))
    if best and best.kind in _ON_A_SIGN:
        sentences.append(APPROVAL)
    return " ".join(filter(None, [*sentences, TOO_CLOSE if advised.is_too_close else ""]))
