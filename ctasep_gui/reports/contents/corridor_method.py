"""How a corridor's figures are made, and what they leave out."""

from collections.abc import Iterator

from ctasep_gui.reports.contents.method import TESTS_OF_A_CONTROL, VEHICLES
from ctasep_gui.reports.document import Block, Heading, Paragraph
from ctasep_gui.version import __version__
from scenarios.studies.advising.words import RANGE_METHOD
from scenarios.studies.advising.worth import MIN_BENEFIT_COST
from scenarios.studies.corridor.new_offsets import MIN_GAIN, RETIMING_YEARS
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.corridor.words import NOT_COUNTED, OFFSETS_RANGE_METHOD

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
    "traffic loses. Fuel is by the "
    "CIRCLES project's models (2023), and includes that of cruising; the range also prices the "
    "cars by the US EPA's MOVES and by Bowyer's model. The hour's totals are at the entered "
    "demand, and a year's are scaled to the hour's volume by any peak hour factor."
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


def corridor_method(study: CorridorStudy) -> Iterator[Block]:
    """Yield the section on method and limits. The controls are described if there are any."""
    yield Heading("Method and limits")
    yield from map(Paragraph, [_MEASURES, _OFFSETS])
    yield Paragraph(_CONTROLS if study.searched_controls else _NOT_SEARCHED)
    if study.controls:
        yield Paragraph(VEHICLES[-1])
    yield Paragraph(_LIMITS)
    yield Paragraph(f"Computed by ctasep {__version__} with seed {study.seed}.")
