"""The one reader of typed values, for files, the form and flags. Nothing is ever evaluated."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise, product

from units.numbers import NUMBER, ReadingError, exact_text, readings, tidy
from units.registry import Quantity, quantity, symbol_of
from units.unit_names import LENGTH, TIME, Dimension

_TERM = re.compile(rf" ?({NUMBER}) ?((?:[^\W\d]|['\"/])(?:[^\d+-]|(?<=[a-z^])-1$)*)?")
_CLOCK = re.compile(r"(?:(\d+):(?=\d\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)(?: ?(?:min|s))?")
_ROUND_THOUSANDS = re.compile(r"\d,000(?!\d)")

Range = tuple[Quantity, Quantity]


def is_bare_number(text: str) -> bool:
    """Whether the text is a number with no unit after it."""
    try:
        return re.fullmatch(NUMBER, tidy(text)) is not None
    except ReadingError:
        return False


def bare_readings(text: str) -> list[float]:
    """List the values that a number without a unit may mean. Any other text gives none."""
    try:
        return readings(tidy(text)) if is_bare_number(text) else []
    except ReadingError:
        return []


def written(value: Quantity) -> str:
    """Write a quantity in its own unit, so that reading the text gives exactly the same value."""
    return f"{exact_text(value.magnitude)} {symbol_of(value)}"


def _terms(text: str, dimension: Dimension) -> list[tuple[str, str]]:
    """Split `1 min 30 s` into its numbers and unit words."""
    terms, position = [], 0
    while term := _TERM.match(text, position):
        terms.append((term[1], (term[2] or "").strip()))
        position = term.end()
    is_sum = len(terms) > 1
    if not terms or position < len(text) or (is_sum and not _may_add(terms, dimension)):
        raise ReadingError(
            f"not a {dimension.noun}. Write one plain number, then {dimension.choices}."
        )
    return terms


def _may_add(terms: Sequence[tuple[str, str]], dimension: Dimension) -> bool:
    """Whether the terms can be parts of one length or time, as in `5 ft 6 in`."""
    return dimension in (LENGTH, TIME) and all(
        number[0].isdigit() and dimension.lookup(word) for number, word in terms
    )


def _choose(options: Sequence[Quantity], ranges: Sequence[Range]) -> Quantity:
    """Pick the only reading that lies in a range, trying the ranges in order."""
    if len(options) == 1:
        return options[0]
    for low, high in ranges:
        if len(fitting := [option for option in options if low <= option <= high]) == 1:
            return fitting[0]
    small, large = written(min(options)), written(max(options))
    raise ReadingError(f"which could be {small} or {large}. Write the one you mean.")


def read_quantity(
    text: str,
    dimension: Dimension,
    plausible: Range,
    bare_symbol: str | None = None,
    limits: Range | None = None,
) -> Quantity:
    """Read a typed value of the given dimension, or raise `ReadingError`.

    A number without a unit is taken to be in `bare_symbol`, and is refused if there is none. A time
    may also be written like `1 min 30 s` or `1:30`, which is in hours if a bare number is.

    `1,500 m` could mean 1.5 m or 1500 m. It is accepted if exactly one of the two is in the
    `plausible` range, or else within the `limits`. The limits are not used for round thousands such
    as `60,000 m`, since those are almost certainly meant as thousands.
    """
    text = tidy(text)
    if dimension is TIME:
        if clock := _CLOCK.fullmatch(text):
            minutes = 60 * int(clock[1] or 0) + int(clock[2])
            is_in_hours = bare_symbol == "h" and clock[1] is None and text[-1].isdigit()
            total = 60 * minutes + float(clock[3].replace(",", "."))
            return quantity(total, "min" if is_in_hours else "s")
        text = re.sub(r"(?<=\d) ?m ?(?=\d)", " min ", text)
    parts = []
    for number, word in _terms(text, dimension):
        symbol = dimension.symbol(word) if word else bare_symbol
        if symbol is None:
            raise ReadingError(f"which has no unit. Add {dimension.choices}.")
        parts.append([quantity(value, symbol) for value in readings(number)])
    if any((1 * larger[0].units) <= (1 * smaller[0].units) for larger, smaller in pairwise(parts)):
        raise ReadingError("which holds more than one value. Write one number and its unit.")
    totals = [sum(terms[:-1], start=terms[-1]) for terms in product(*parts)]
    if limits is None or _ROUND_THOUSANDS.search(text):
        return _choose(totals, [plausible])
    return _choose(totals, [plausible, limits])


def read_share(text: str) -> float:
    """Read `80 %`, `80` or `0.8` as 0.8, or raise `ReadingError`. A bare 1 means 100 %."""
    parts = re.fullmatch(rf"({NUMBER}) ?(%|percent|per cent|pct)?", tidy(text))
    if not parts:
        raise ReadingError("not a share. Write it like 80 % or 0.8.")
    value = readings(parts[1])[0]  # no share has thousands
    if not parts[2] and 1 < value < 2:
        raise ReadingError("more than 1. Give 0 to 1, or add % if it is a percentage.")
    # Moving the decimal point, unlike dividing, makes 33.3 % the same float as 0.333.
    return float(Decimal(repr(value)).scaleb(-2)) if parts[2] or value > 1 else value


def read_count(text: str, noun: str = "lane") -> int:
    """Read a whole number of lanes, years or days, which `noun` may follow, as in `2 lanes`."""
    words = {
        "lane": "lanes?|ln",
        "year": "years?|yrs?|y|a",
        "day": "days?|d",
        "time": "times?|x|×",
    }[noun]
    parts = re.fullmatch(rf"\+?(\d+)(?:[.,]0{{0,2}})?(?: ?(?:{words}))?", tidy(text))
    if not parts:
        raise ReadingError("not a whole number. Write it like 2.")
    return int(parts[1])
