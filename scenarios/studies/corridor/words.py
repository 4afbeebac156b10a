"""A corridor's advice in plain words, and the warnings that must be read with it."""

from collections.abc import Iterator
from itertools import pairwise

from core import Estimate
from scenarios.definition.corridor import Corridor, Direction
from scenarios.definition.corridor_entries import signal_key
from scenarios.studies.advising import words
from scenarios.studies.advising.advice_warnings import GENTLE_VSL, MIXED_CURRENCIES
from scenarios.studies.advising.worth import Confidence
from scenarios.studies.approach.vehicle_words import listed
from scenarios.studies.corridor.figures import PlanFigures
from scenarios.studies.corridor.new_offsets import SHORTFALL, off_peak
from scenarios.studies.corridor.overloads import blocked_links
from scenarios.studies.corridor.plan_run import SLOW
from scenarios.studies.corridor.site_controls import CorridorControl
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.input_warnings import InputWarning, about_the_compliance, steep_drop
from scenarios.to_models.street import corridor_street, metered
from scenarios.to_models.vehicle_model import MAX_SIMULATED_LOAD
from units import UnitSystem
from units.display import brief_text, count_text, lower_first

NOT_COUNTED = (
    "Only the street's through lanes are counted. Turns off the street, cross streets and "
    "pedestrians are not, nor are safety, noise and comfort."
)
OFFSETS_RANGE_METHOD = (
    "The range of the new offsets covers three fuel models, and drives between the signals that "
    "take 10 % less time or 25 % more, or 10 % more where a running speed is entered. The low case "
    f"also saves {100 * SHORTFALL:g} % of today's cost less, since SUMO often finds a smaller cut."
)
_NOTICEABLE_RISE = 5
"""In percent. A direction's stops or travel time that rise by less are not in the headline."""
_NOTICEABLE_GAIN = 0.005
"""A share of today's cost. Two plans whose gains differ by less are as good as each other."""
_NOTICEABLE_FLOW = 10.0
"""In veh/h. Holding back less than this earns no warning."""
_PLURALS = {
    ControlKind.VSL: ("a fixed VSL", "fixed VSLs"),
    ControlKind.SIGN: ("a timed sign", "timed signs"),
    ControlKind.IN_VEHICLE: ("in-vehicle advice at one signal", "signals with in-vehicle advice"),
}


def place_text(corridor: Corridor, signal: int, direction: Direction) -> str:
    """An approach by its signal and its direction, as in `Oak Avenue eastbound`."""
    return f"{corridor.signals[signal].name} {corridor.direction_name(direction)}"


def percent_change(before: Estimate, after: Estimate) -> int:
    """The change in whole percent, as every sentence and table gives it."""
    return round(100 * (after.value / before.value - 1)) if before.value > 0 else 0


def moved_signals(study: CorridorStudy) -> list[int]:
    """The indices of the signals whose offset is to change."""
    pairs = zip(study.corridor.offsets, study.proposed.corridor.offsets, strict=True)
    return [index for index, (old, new) in enumerate(pairs) if old != new]


def _effects(now: PlanFigures, plan: PlanFigures) -> str:
    changes = {
        "stops": percent_change(now.stops, plan.stops),
        "delay": percent_change(now.delay, plan.delay),
    }
    cuts = [f"{name} by {-change} %" for name, change in changes.items() if change < 0]
    rises = [f"{name} by {change} %" for name, change in changes.items() if change > 0]
    clauses = [
        f"{verb} {listed(parts)}" for verb, parts in (("cut", cuts), ("raise", rises)) if parts
    ]
    return ", but ".join(clauses) or "leave the street's stops and delay as they are"


def _worse_directions(study: CorridorStudy) -> Iterator[str]:
    """A sentence for each direction of a two-way street whose trips the new offsets worsen."""
    for direction in Direction if study.now.backward else ():
        old, new = study.now.direction(direction), study.proposed.direction(direction)
        changes = {
            "stops": percent_change(old.stops_per_trip, new.stops_per_trip),
            "travel time": percent_change(old.travel_time, new.travel_time),
        }
        if rises := [
            f"{rise} % more {what}" for what, rise in changes.items() if rise >= _NOTICEABLE_RISE
        ]:
            name = study.corridor.direction_name(direction)
            yield f"{name[0].upper()}{name[1:]} trips get {listed(rises)}."


def offsets_text(study: CorridorStudy) -> str:
    """What the proposed offsets do, or why today's are to stay."""
    best, corridor = study.new_offsets, study.corridor
    if study.retiming:
        subject = "The planned offsets" if study.planned else "New offsets"
        effects = f"{subject} {_effects(study.now, study.proposed)}."
        return " ".join([effects, *_worse_directions(study)])
    if study.planned:
        return "The planned offsets are today's."
    if all(map(corridor.is_fixed, range(len(corridor.signals)))) or len(corridor.tied_groups) == 1:
        return "Keep the offsets: every signal is locked or tied."
    if best is None or best.year.money.value <= 0:
        return "Keep the offsets: no better ones were found."
    if best.year.money.high > best.cost:
        return "Keep the offsets: whether the best that were found would pay is too close to call."
    saving, cost = study.prices.text(best.year.money.value), study.prices.text(best.cost)
    return f"Keep the offsets: better ones would save {saving} a year against a cost of {cost}."


def adjustment_text(study: CorridorStudy) -> str:
    """What the user's plan costs against the advised offsets. Empty if there is no such plan."""
    advised, planned = study.new_offsets, study.planned_offsets
    if not study.is_adjusted:
        return "The plan has the advised offsets." if planned else ""
    if not (advised and study.is_retimed):
        return "The advice is to keep today's offsets."
    lost = advised.year.money.value - planned.year.money.value if planned else advised.worth.likely
    if planned and abs(advised.gain - planned.gain) < _NOTICEABLE_GAIN:
        verdict = "costs next to nothing"
    else:
        verdict = f"{'costs' if lost > 0 else 'gains'} {study.prices.text(abs(lost))} a year"
    effects = _effects(study.now, study.retimed)
    return f"The adjustment {verdict} against the advised offsets, which {effects}."


def _counted(controls: list[CorridorControl]) -> str:
    counts = {
        kind: sum(control.option.kind is kind for control in controls) for kind in ControlKind
    }
    return listed(
        [
            _PLURALS[kind][0] if count == 1 else f"{count} {_PLURALS[kind][1]}"
            for kind, count in counts.items()
            if count
        ]
    )


def controls_text(study: CorridorStudy) -> str:
    """The advice on speed control, as a sentence. Empty if none was searched for or entered."""
    paying, then = study.paying_controls, "then " if study.retiming else ""
    firm = [control for control in paying if control.option.confidence is Confidence.FIRM]
    trial = [control for control in paying if control not in firm]
    clauses = []
    if firm:
        clauses.append(f"{_counted(firm)} {then}{'pays' if len(firm) == 1 else 'pay'}")
    if trial:
        verb = "is" if len(trial) == 1 else "are"
        clauses.append(f"{_counted(trial)} {verb} {'' if firm else then}worth a trial")
    if said := ", and ".join(clauses):
        return f"{said[0].upper()}{said[1:]}."
    if study.searched_controls:
        return f"No speed control {then}pays."
    return "No entered control pays." if study.controls else ""


def headline(study: CorridorStudy) -> str:
    """What to do, in order, in a sentence or two."""
    nothing = "Do nothing." if study.total is None and study.searched_controls else ""
    return " ".join(filter(None, [nothing, offsets_text(study), controls_text(study)]))


def direction_text(study: CorridorStudy, direction: Direction) -> str:
    """A trip's time, stops and band in one direction, before and after the new offsets."""
    plans = [study.now, study.proposed] if study.retiming else [study.now]
    ways, name = (
        [plan.direction(direction) for plan in plans],
        study.corridor.direction_name(direction),
    )
    stops = " → ".join(f"{way.stops_per_trip.value:.1f}" for way in ways)
    times = " → ".join(f"{way.travel_time.value:,.0f}" for way in ways)
    bands = " → ".join(f"{way.band:.0f}" for way in ways)
    return f"{name[0].upper()}{name[1:]}: {stops} stops and {times} s a trip, band {bands} s."


def control_text(study: CorridorStudy, control: CorridorControl, system: UnitSystem) -> str:
    """One control's place and verdict, as a sentence."""
    option, place = control.option, place_text(study.corridor, control.signal, control.direction)
    subject = lower_first(option.setting.subject(system))
    if option.objection:
        return (
            f"At {place}, {subject} does not pay: it {words.objection_text(option, study.prices)}."
        )
    verdict = words.verdict_text(option, study.prices)
    return f"At {place}, {subject} {words.stops_text(option)} and {verdict}."


def hours_text(study: CorridorStudy) -> str:
    """The time for which savings are claimed, as in `3 hours a day on 250 days a year`."""
    hours, days = study.corridor.hours, count_text(study.prices.days, "day")
    text = f"{brief_text(hours)} hour{'' if hours == 1 else 's'} a day on {days} a year"
    quiet_hours, share = off_peak(study.corridor)
    quiet = f", with {100 * share:.0f} % of the demand in {brief_text(quiet_hours)} of those hours"
    return text + quiet if quiet_hours else text


def retiming_step(study: CorridorStudy) -> str:
    """The retiming as an instruction."""
    moved, count = len(moved_signals(study)), len(study.corridor.signals)
    signals = f"all {count}" if moved == count else f"{moved} of the {count}"
    return f"Key in new offsets at {signals} signals"


def control_step(study: CorridorStudy, controls: list[CorridorControl], system: UnitSystem) -> str:
    """Paying controls of one confidence as an instruction. A single one is named with its place."""
    first = controls[0]
    verb = "Install" if first.option.confidence is Confidence.FIRM else "Try"
    if len(controls) > 1:
        return f"{verb} {_counted(controls)}, as listed under Speed controls"
    subject = lower_first(first.option.setting.subject(system))
    return (
        f"At {place_text(study.corridor, first.signal, first.direction)}, {verb.lower()} {subject}"
    )


def caveats(study: CorridorStudy, system: UnitSystem) -> list[str]:
    """What to know before deciding, for a page that has no room for all the warnings."""
    sentences = [NOT_COUNTED]
    trials = (words.what_to_measure(control.option) for control in study.paying_controls)
    sentences += list(filter(None, trials))[:1]
    if count := len(warnings(study, system)):
        sentences.append(f"See {count_text(count, 'warning')} under Inputs and checks.")
    return sentences


def _blocked_greens(study: CorridorStudy) -> list[str]:
    """The approaches that have the green for their demand, but no room beyond it to use that.

    Such a jam is most of a street's delay, and as often comes from a mistyped offset.
    """
    corridor, places = study.corridor, []
    for direction in corridor.travel_directions:
        street = corridor_street(corridor, direction)
        figures = [row for row in study.now.approaches if row.direction == direction]
        overloaded = blocked_links(street)
        for index, (here, after) in enumerate(pairwise(figures)):
            waits_long = here.delay is not None and here.delay.value > street[index].signal.cycle
            if waits_long and after.spills_back and index not in overloaded:
                places.append(place_text(corridor, here.signal, direction))
    return places


def explanation(study: CorridorStudy) -> str:
    """What the advice is worth, and what that assumes. It may be empty."""
    sentences, corridor, paying = [], study.corridor, study.paying_controls
    if total := study.total:
        worth = words.worth_text(total.worth, study.prices)
        subject = "Together they are" if bool(study.retiming) + len(paying) > 1 else "That is"
        subject = subject if paying else "The new offsets are"
        worth = worth if subject == "That is" else worth.replace("its cost", "their cost")
        sentences.append(f"{subject} worth {worth}, counting {hours_text(study)}.")
    sentences += filter(None, [adjustment_text(study)])
    if overloaded := sum(approach.v_c > 1 for approach in study.now.approaches):
        subject = "1 approach is" if overloaded == 1 else f"{overloaded} approaches are"
        sentences.append(f"{subject} over capacity, which needs more green and not new offsets.")
    if blocked := _blocked_greens(study):
        sentences.append(
            f"Under today's offsets, the next signal's queue blocks the green at {listed(blocked)}"
            ", where traffic then waits for more than a cycle. If the real street does not jam "
            "there, check the offsets and green starts before you use these figures."
        )
    if study.is_retimed and corridor.favoured and not study.is_adjusted:
        sentences.append(
            f"The offsets favour {corridor.direction_name(corridor.favoured)} traffic."
        )
    if paying:
        option = paying[0].option
        planned = ", a planning value" if option.compliance_is_assumed else ""
        obeying = brief_text(100 * option.compliance)
        sentences.append(f"Speed control is priced with {obeying} % of drivers obeying{planned}.")
    if any(control.option.kind is not ControlKind.IN_VEHICLE for control in paying):
        sentences.append("Any sign needs the road authority's approval.")
    if failing := len(study.controls) - len(paying):
        verb = "does" if failing == 1 else "do"
        sentences.append(f"{count_text(failing, 'entered control')} {verb} not pay.")
    return " ".join(sentences)


def _about_spilling_back(study: CorridorStudy) -> Iterator[InputWarning]:
    corridor = study.corridor
    for now, retimed in zip(study.now.approaches, study.proposed.approaches, strict=True):
        place = place_text(corridor, now.signal, now.direction)
        key = signal_key(now.signal, f"{now.direction}.demand")
        if now.spills_back or retimed.spills_back:
            when = {
                (True, True): " under both plans" if study.retiming else "",
                (True, False): " under today's offsets",
                (False, True): " under the new offsets",
            }[now.spills_back, retimed.spills_back]
            yield InputWarning(
                f"In some cycles the queue at {place} reaches the signal before{when}.", key
            )


def _overload_text(place: str, v_c: float) -> str:
    said = (
        f"{place} is over capacity (v/c {v_c:.2f}). No offset can cure that, so no saving is "
        "claimed there. The street's totals count a quarter of an hour of its queue, from none."
    )
    if v_c > MAX_SIMULATED_LOAD:
        said += f" Demand beyond a v/c of {MAX_SIMULATED_LOAD} is left out of them."
    return said


def overload_warnings(corridor: Corridor) -> Iterator[InputWarning]:
    """Name the approaches over capacity, those in their queues, and the first that they starve."""
    for direction in corridor.travel_directions:
        approaches = corridor_street(corridor, direction)
        blocked, is_starved = blocked_links(approaches), False
        for index, (link, reached) in enumerate(zip(approaches, metered(approaches), strict=True)):
            place = place_text(corridor, link.signal.index, direction)
            key = signal_key(link.signal.index, f"{direction}.demand")
            if link.v_c > 1:
                yield InputWarning(_overload_text(place, link.v_c), key)
            elif index in blocked:
                yield InputWarning(
                    "Within an hour, the queue of an approach over capacity reaches back past "
                    f"{place}. No saving is claimed there, and its real delay is longer than is "
                    "shown.",
                    key,
                )
            entered, reaching = 3600 * link.arrivals.demand, 3600 * reached.arrivals.demand
            if not is_starved and entered - reaching >= _NOTICEABLE_FLOW:
                is_starved = True
                yield InputWarning(
                    f"An overload holds back traffic, so only {reaching:,.0f} of the "
                    f"{entered:,.0f} veh/h entered for {place} can reach it. From there "
                    "on, only the traffic that gets through is counted.",
                    key,
                )


def _about_long_drives(study: CorridorStudy) -> Iterator[InputWarning]:
    """Name the longest road on which slow traffic would miss the new offsets by half a green."""
    corridor, lateness = study.corridor, {}
    for direction in corridor.travel_directions if study.retiming else ():
        for link in corridor_street(corridor, direction)[1:]:
            index = link.signal.index
            late = (SLOW.of(corridor.signals[index].approach(direction)) - 1) * link.running_time
            if link.arrivals.through_flow and late > link.signal.effective_green / 2:
                lateness[index, direction] = late
    if lateness:
        index, direction = place = max(lateness, key=lateness.__getitem__)
        approach = corridor.signals[index].approach(direction)
        yield InputWarning(
            f"Over the {corridor.unit_system.text(approach.length)} to "
            f"{place_text(corridor, *place)}, a small error in speed moves the platoon by half a "
            f"green: slow traffic would come {lateness[place]:.0f} s late. Time the drive, and "
            "enter its running speed.",
            signal_key(index, f"{direction}.running_speed"),
        )


def _about_the_fit(study: CorridorStudy) -> Iterator[InputWarning]:
    for (index, direction), misfit in study.misfits.items():
        place = place_text(study.corridor, index, direction)
        if misfit.missed == "saturation_flow":
            yield InputWarning(
                f"At {place}, simulated drivers come no nearer to the saturation flow than "
                f"{round(3600 * misfit.saturation_flow, -1):,.0f} veh/h a lane. Check it.",
                signal_key(index, f"{direction}.saturation_flow"),
            )
        elif misfit.missed == "green":
            yield InputWarning(
                f"The green at {place} is too short to simulate well, so its delay is too low.",
                signal_key(index, f"{direction}.green"),
            )


def warnings(study: CorridorStudy, system: UnitSystem | None = None) -> list[InputWarning]:
    """Everything that must be read with the advice, each with the key that causes it."""
    corridor = study.corridor
    notes = [InputWarning(remark.sentence(), remark.key) for remark in corridor.assumptions]
    notes += [*overload_warnings(corridor), *_about_spilling_back(study), *_about_the_fit(study)]
    notes += _about_long_drives(study)
    notes += [
        InputWarning(
            f"{corridor.signals[index].name} is locked, but gets a new offset. If that is from the "
            "plan for the crossing street, adopt the two plans together.",
            signal_key(index, "locked"),
        )
        for index in moved_signals(study)
        if corridor.signals[index].locked
    ]
    notes += [MIXED_CURRENCIES] if study.prices.mixes_currencies else []
    notes += about_the_compliance(corridor) if study.controls else []
    for control in study.controls:
        scenario, setting = (
            corridor.approach(control.signal, control.direction),
            control.option.setting,
        )
        if drop := steep_drop(scenario, setting.speed, system or corridor.unit_system):
            notes.append(InputWarning(drop, "signs.min_speed"))
        notes += [GENTLE_VSL] if setting.kind is ControlKind.VSL else []
    return list(dict.fromkeys(notes))
