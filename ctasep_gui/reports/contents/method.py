"""How the figures are made, and how far they can be trusted."""

from collections.abc import Iterator, Sequence

from core.lattice.paper.reproduction import REFERENCE
from ctasep_gui.reports.document import Block, Heading, Paragraph
from ctasep_gui.version import __version__
from scenarios import Assessment
from scenarios.studies.advising.words import RANGE_METHOD
from scenarios.studies.advising.worth import (
    MAX_CAPACITY_LOST,
    MIN_BENEFIT_COST,
    PLANNING_COMPLIANCE,
)
from scenarios.studies.capacity.robust_gain import SMALLEST_EFFECT

TESTS_OF_A_CONTROL = (
    f"it saves {MIN_BENEFIT_COST:g} times its cost or more, covers that cost beyond chance, loses "
    f"under {MAX_CAPACITY_LOST:g} % of capacity, and still saves something when half as many "
    "drivers obey"
)
"""The end of a sentence on when a control is advised, on an approach or on a corridor."""

VEHICLES = (
    "Stops, delay, queues and fuel come from the vehicle model: cars and trucks that brake and "
    "accelerate in every lane, in steps of half a second. Drivers keep Gipps's safe speed behind "
    "their leader, differ from one another, and stop at yellow if they can. One who is held back "
    "changes lane where there is a safe gap, by the MOBIL rule, so those who ignore a control "
    "overtake those who obey it. They arrive at random, as measured, or from the upstream signal. "
    "The model is calibrated to the saturation flow and the effective green. The same drivers "
    "arrive at the same times without and with control, in many independent quarters of an hour, "
    "whose spread gives the 95 % intervals.",
    "A stop is any fall below 5 km/h (3 mph). Delay is the time lost against the same traffic "
    "under a constant green. Fuel follows from speed and acceleration on a flat road. The reported "
    "figures are by the CIRCLES project's models (2023) of a petrol car and a diesel truck. The "
    "cars are also priced by the US EPA's MOVES and by Bowyer's model, because the three disagree "
    "widely on what smoother driving saves; trucks have only the one model. CO2 follows from the "
    "US EPA's carbon factors. Electric vehicles count none.",
    "A fixed variable speed limit (VSL) shows one lower speed before the line whenever the signal "
    "is not green. A timed sign shows the slowest postable speed that still meets the next green "
    "behind the expected queue, by a timetable; in-vehicle advice gives equipped vehicles such a "
    "speed continuously. Neither sees the actual queue.",
)
PRESIGNAL = (
    "A pre-signal's gain comes from the vehicle model, with a queue that never ends. Its timing is "
    "searched so that the first vehicle of a green crosses the main line no earlier than without "
    "it, the last no later, and few are caught between the lines. The gain is then measured on "
    "fresh traffic, less any time taken from the clearance, and held to the start-up loss where "
    "that was measured. Its low case is half of it. A pre-signal is at best worth a trial."
)
VALUE = (
    "Each control is searched for the postable setting that saves most time, fuel and CO2 over the "
    "day, at the prices assumed, and that setting is measured again on fresh traffic. A timed sign "
    "is priced with the timetables that are handed over. The yearly cost is the upkeep and an "
    "annuity on the outlay; the payback is not discounted. The likely case has the entered "
    f"compliance or, if none is known, {100 * PLANNING_COMPLIANCE:g} %: on rural roads, drivers "
    "give 20 to 40 % of the drop in speed that a lower limit asks for, and no such figure was "
    f"found for a timed sign. {RANGE_METHOD} A control is recommended only if, in the likely case, "
    f"{TESTS_OF_A_CONTROL}. It is firm if the low case covers its cost too and the signal is never "
    "overloaded, and otherwise worth a trial."
)
LATTICE = (
    "A VSL's effect on capacity comes from the lattice: a row of cells, each holding at most one "
    "vehicle, on which time runs in steps. A vehicle moves one cell a step if the next is free, "
    "and hesitates after it has been blocked. A VSL leaves fewer standing, so more can cross in "
    "the next green. Both cases run to a steady state on many independent replicas, and an effect "
    f"under {SMALLEST_EFFECT} % counts as none. The lattice has no acceleration, so its own stops "
    f"and delay are rough. It is the controlled TASEP of {REFERENCE} Its plots take "
    "three neighbouring greens in turn, and show the cycles whose counts are nearest to the gain."
)
PEAK = (
    "Where the demand nears the capacity, the queue that is left after each green is followed "
    "through the day, cycle by cycle and with random arrivals. Its figures are means of many days, "
    "and the time at which it clears is their median. In a peak, a control saves only the delay "
    "that its likely gain takes from this queue, and the fuel that would be burnt idling in it."
)
LIMITS = (
    "The results suit screening, not final design. Turning movements at the signal, pedestrians "
    "and gradients are not simulated, and the signal does not respond to the traffic. The "
    "intervals cover chance alone, not the error of a model or an input. Other driver models give "
    "other savings, so seek a second opinion or a trial on the street before investing. A VSL and "
    "a timed sign both need the road authority's approval."
)
METHOD = (*VEHICLES, PRESIGNAL, VALUE, LATTICE, PEAK, LIMITS)
BREAK_EVEN = f"Break-even is where the gain falls below {SMALLEST_EFFECT} %, the least that counts."


def lattice_runs(assessments: Sequence[Assessment]) -> str:
    """Say in a sentence how many cycles of the lattice these assessments rest on."""
    shortest, longest = (
        pick(assessment.cycles for assessment in assessments) for pick in (min, max)
    )
    cycles = " to ".join(dict.fromkeys(f"{count:,}" for count in (shortest, longest)))
    warm_up = max(assessment.warm_up_cycles for assessment in assessments)
    return (
        f"The lattice was measured over {cycles} cycles a run, after up to {warm_up:,} cycles of "
        "warm-up in each replica."
    )


def method_blocks(models: Sequence[str], seed: int, runs: str = "") -> Iterator[Block]:
    """Yield the section on method and limits.

    `models` are those of the paragraphs above that the report's figures rest on.
    """
    yield Heading("Method and limits")
    yield from map(Paragraph, [*models, LIMITS])
    yield Paragraph(f"Computed by ctasep {__version__} with seed {seed}. {runs}".rstrip())


def both_models(assessments: Sequence[Assessment]) -> Iterator[Block]:
    """Yield the section on method for a report that uses the lattice and the vehicle model."""
    if assessments:
        yield from method_blocks(
            [LATTICE, *VEHICLES], assessments[0].seed, lattice_runs(assessments)
        )
