"""A network's advice in plain words. Stops come first, and money has two digits and its range."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from scenarios.definition.corridor import Corridor
from scenarios.definition.scenario import Scenario
from scenarios.importers.approaches import Approaches
from scenarios.importers.corridors.names import UNNAMED_STREET
from scenarios.studies.advising import words
from scenarios.studies.advising.options import Recommendation
from scenarios.studies.advising.worth import Confidence, Option
from scenarios.studies.approach.vehicle_words import listed
from scenarios.studies.corridor import words as corridor_words
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.network.crossings import moved_crossings
from scenarios.studies.network.ranked_study import Ranked
from scenarios.studies.network.ranking import Ranking
from scenarios.to_models.controls import ControlKind
from units.display import brief_text, count_text, number_text, two_digits
from units.money import money_text

_MAX_STREETS_NAMED = 2
_MAX_SOURCES_NAMED = 3


def approaches_text(count: int) -> str:
    """A number of approaches, as in `1 approach` or `57 approaches`."""
    return f"{count:,} {'approach' if count == 1 else 'approaches'}"


def contents_text(network: Approaches) -> str:
    """What a network holds, as in `2 corridors and 57 approaches`."""
    parts = [count_text(len(network.corridors), "corridor")] if network.corridors else []
    parts += [approaches_text(len(network.scenarios))] if network.scenarios or not parts else []
    return " and ".join(parts)


def street_and_extent(corridor: Corridor) -> tuple[str, str]:
    """Split an imported corridor's name, as into `Main Street` and `Oak Avenue to Elm Road`.

    A street without a name goes by its extent. Any other name stays whole, and has no extent.
    """
    parts = re.fullmatch("(.+?) from (.+ to .+)", corridor.name) if corridor.signals[0].id else None
    if parts is None:
        return corridor.name, ""
    return (parts[2], "") if parts[1] == UNNAMED_STREET else (parts[1], parts[2])


def place_name(scenarios: Sequence[Scenario]) -> str:
    """Name a network after the streets with most approaches. Empty if no street has a name."""
    streets = Counter(scenario.site.street for scenario in scenarios if scenario.site.street)
    names = [name for name, _ in streets.most_common()]
    if len(names) <= _MAX_STREETS_NAMED + 1:
        return listed(names) if names else ""
    if 2 * streets[names[0]] >= streets.total():
        return f"{names[0]} and its cross streets"
    return listed([*names[:_MAX_STREETS_NAMED], f"{len(names) - _MAX_STREETS_NAMED} other streets"])


def sources_text(sources: Sequence[str]) -> str:
    """Name the files that a network was read from, or count them if there are many."""
    return ", ".join(sources) if len(sources) <= _MAX_SOURCES_NAMED else f"{len(sources):,} files"


def _money(amount: float, currency: str) -> str:
    return money_text(two_digits(amount), currency)


def _retimed(ranking: Ranking) -> list[CorridorStudy]:
    return [study for study in ranking.corridors if study.is_retimed]


def _controls(ranking: Ranking) -> list[Option]:
    """Every advised control once, including any on a corridor that has no scenario of its own."""
    options = [control.option for study in ranking.corridors for control in study.paying_controls]
    return options + [site.recommended for site in ranking.separate_approaches if site.recommended]


def _do_nothing(ranking: Ranking) -> str:
    advised, count = ranking.approaches, len(ranking.corridors)
    approaches = approaches_text(len(advised))
    if count:
        corridors = "the corridor" if count == 1 else f"all {count} corridors"
        return f"Do nothing: keep the offsets of {corridors}, and no speed control pays."
    if advised and not any(map(words.is_priced, advised)):
        is_modelled = [site.not_modelled is None for site in advised]
        reason = "their demands are unknown" if all(is_modelled) else "none can be simulated"
        if any(is_modelled) and not all(is_modelled):
            reason = "their demands are unknown, or they cannot be simulated"
        return f"No saving is claimed for the {approaches}: {reason}."
    return f"Do nothing: no control pays at any of the {approaches}."


def ranking_headline(ranking: Ranking) -> str:
    """What to do in the network, and the stops that it saves."""
    retimed, controls, measures = _retimed(ranking), _controls(ranking), []
    if not (retimed or controls):
        return _do_nothing(ranking)
    if len(ranking.corridors) == len(retimed) == 1:
        measures.append(f"new offsets on {street_and_extent(retimed[0].corridor)[0]}")
    elif retimed:
        measures.append(f"new offsets on {len(retimed)} of {len(ranking.corridors)} corridors")
    if controls and len(controls) == len(ranking.sites):
        of_all = approaches_text(len(ranking.approaches))
        measures.append(f"speed control at {len(controls):,} of {of_all}")
    elif controls:
        measures.append(f"speed control at {approaches_text(len(controls))}")
    stops = two_digits(sum(investment.year.stops.value for _, investment in ranking.investments()))
    subject, verb = " and ".join(measures), "save" if stops >= 0 else "add"
    said = f"{subject[0].upper()}{subject[1:]} would {verb} {number_text(abs(stops))} stops a year."
    return said if controls else f"{said} After retiming, no speed control pays."


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(brief_text, (ordered[0], ordered[-1]))))


def _about_the_money(ranking: Ranking) -> Iterator[str]:
    totals = ranking.total_worth()
    sums = [
        f"{_money(worth.likely, currency)} a year "
        f"({_money(worth.low, currency)} to {_money(worth.high, currency)}) after costs"
        for currency, worth in totals.items()
    ]
    if not sums:
        return
    subject = "That is" if _controls(ranking) else "The new offsets are"
    said = f"{subject} worth about {', and '.join(sums)}"
    outlays: Counter[str] = Counter()
    for currency, investment in ranking.investments():
        outlays[currency] += round(investment.outlay)
    spent = listed([money_text(outlay, currency, 0) for currency, outlay in outlays.items()])
    yield f"{said}, for an outlay of {spent}."
    if len(totals) == 1 and _retimed(ranking) and (controls := _controls(ranking)):
        (currency,), likely = totals, sum(option.worth.likely for option in controls)
        yield f"Speed control makes up {_money(likely, currency)} of the net benefit."
    if hours := [study.corridor.hours for study in ranking.corridors if study.total]:
        unit = "hour" if set(hours) == {1} else "hours"
        yield f"A corridor is counted for {_span(hours)} {unit} a day."


def _about_the_corridors(ranking: Ranking) -> Iterator[str]:
    advised = [study for study in ranking.corridors if study.total]
    if count := sum(
        any(approach.v_c > 1 for approach in study.now.approaches) for study in advised
    ):
        where = "the corridor" if len(advised) == 1 else f"{count} of the corridors"
        yield f"Part of {where} is over capacity, and no saving is claimed there."


def _about_the_controls(ranking: Ranking) -> Iterator[str]:
    if not (controls := _controls(ranking)):
        return
    second = sum(site.is_second_to_retiming for site in ranking.separate_approaches)
    rest = tuple(site for site in ranking.approaches if not site.is_second_to_retiming)
    others = _controls(replace(ranking, approaches=rest))
    firm = sum(option.confidence is Confidence.FIRM for option in others)
    counts = {"firm": firm, "worth a trial": len(others) - firm, "second to retiming": second}
    findings = {finding: count for finding, count in counts.items() if count}
    if len(findings) == 1:
        subject = "The control is" if len(controls) == 1 else "The controls are"
        verdict = f"{subject} {next(iter(findings))}"
    else:
        parts = [f"{n} {'is' if n == 1 else 'are'} {finding}" for finding, n in findings.items()]
        verdict = f"Of the controls, {listed(parts)}"
    obeying = _span(100 * option.compliance for option in controls)
    yield f"{verdict}, with {obeying} % of drivers obeying."
    if any(option.kind is not ControlKind.IN_VEHICLE for option in controls):
        yield "Any sign needs the road authority's approval."


def _about_the_approaches(advised: Sequence[Recommendation]) -> Iterator[str]:
    counts = {
        "The demand exceeds the capacity at {}. Open one for its queue and a pre-signal.": sum(
            bool(site.options and site.options[0].peak and site.options[0].peak.peaks)
            for site in advised
        ),
        "The demand is unknown or saturated at {}, so no saving is claimed there.": sum(
            not (words.is_priced(site) or site.not_modelled) for site in advised
        ),
        "{} cannot be simulated.": sum(bool(site.not_modelled) for site in advised),
    }
    return (text.format(approaches_text(count)) for text, count in counts.items() if count)


def ranking_explanation(ranking: Ranking) -> str:
    """What the advice is worth, how sure it is, and what it leaves out. It may be empty."""
    notes = [] if ranking.complete else ["The ranking was stopped before it was complete."]
    notes += [
        *_about_the_money(ranking),
        *_about_the_corridors(ranking),
        *_about_the_controls(ranking),
    ]
    notes += _about_the_approaches(ranking.separate_approaches)
    return " ".join([*notes, left_out_text(ranking)]).rstrip()


def left_out_text(ranked: Ranked[Any]) -> str:
    """Say how many approaches could not be imported or studied. Empty if there are none."""
    if not (count := len(ranked.skipped)):
        return ""
    return f"{count:,} more {'was' if count == 1 else 'were'} left out, for the reasons listed."


def controls_summary(study: CorridorStudy) -> str:
    """The controls that pay on a corridor, for a table's cell."""
    paying = [control.option for control in study.paying_controls]
    if not paying:
        return "None pays"
    firm = sum(option.confidence is Confidence.FIRM for option in paying)
    if firm in (0, len(paying)):
        return f"{count_text(len(paying), 'site')}, {'firm' if firm else 'worth a trial'}"
    return f"{count_text(len(paying), 'site')}, {firm} firm"


def corridor_sentences(study: CorridorStudy) -> str:
    """A corridor's name, what to do there, and what that is worth in all."""
    worth = study.total and f"In all, {words.worth_text(study.total.worth, study.prices)}."
    return f"{study.corridor.name}: {corridor_words.headline(study)} {worth or ''}".rstrip()


def corridor_savings_text(study: CorridorStudy) -> str:
    """What a corridor's new offsets and then its controls are worth, on a line each."""
    offsets, paying = "Keep the offsets.", study.paying_controls
    if study.new_offsets and study.is_retimed:
        offsets = f"New offsets: {study.prices.text(study.new_offsets.worth.likely)} a year."
    likely = study.prices.text(sum(control.option.worth.likely for control in paying))
    return (
        f"{offsets}\n{f'Speed control: {likely} a year.' if paying else 'No speed control pays.'}"
    )


def crossing_warnings(study: CorridorStudy, ranking: Ranking) -> list[str]:
    """A sentence for each signal of a corridor that keeps its offsets, which another plan moves.

    A corridor that is retimed takes those moves into its own plan, and warns of them itself.
    """
    return [
        f"The plan for {crossing.leader.name} moves a signal of {study.corridor.name}, "
        f"{study.corridor.signals[crossing.signal].name}. The effect there is not counted."
        for crossing in moved_crossings(study.corridor, ranking.corridors)
        if not study.is_retimed
    ]
