"""Numbers as people type them, with any decimal mark and thousands separator."""

import math
import re
import unicodedata
from functools import lru_cache

NUMBER = r"[+-]?(?:\d+(?:[ '](?=\d{3}(?!\d))\d{3}|[.,]\d+)*\.?|[.,]\d+)(?:e[+-]?\d+)?"
"""The regular expression for a number in text that `tidy` has prepared."""

_EVERYDAY = re.compile(r"[0-9]{1,9}(?:\.[0-9]{1,2})?")
_LONGEST_TEXT = 60
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("’‘′´`٬", "'")
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {"٫": "."}
)


class ReadingError(ValueError):
    """Typed text is not the kind of value that was asked for.

    The message is written to complete a sentence that starts "<field> is '<text>', ".
    """


@lru_cache(4096)  # an import reads the same few values hundreds of times
def tidy(text: str) -> str:
    """Prepare typed text for reading: lower case, ASCII digits and signs, and single spaces.

    Text that is too long, or holds a power or a fraction, raises `ReadingError`.
    """
    if len(text.strip()) > _LONGEST_TEXT:
        raise ReadingError("too long to be one value. Write one number and its unit.")
    text = text.replace("⁻¹", "-1").translate(_LOOK_ALIKES)
    # Normalising would turn 10² into 102 and 1½ into 11/2.
    if any(unicodedata.category(character) == "No" for character in text):
        raise ReadingError("which has a power or a fraction. Write a plain decimal number.")
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    return " ".join(text.split()).replace("''", '"')


def readings(number: str) -> list[float]:
    """List the values that a match of `NUMBER` may mean, the one nearest to zero first.

    `1,500` and `1.500` have two, since either mark may be the decimal one. Most numbers have one.
    """
    if _EVERYDAY.fullmatch(number):
        return [float(number)]
    digits, _, exponent = number.lstrip("+-").partition("e")
    values = []
    for mark in ".,":
        parts = re.fullmatch(
            rf"(\d*|[1-9]\d{{0,2}}([^\d{mark}])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?", digits
        )
        if parts:
            whole = re.sub(r"\D", "", parts[1])
            values.append(float(f"0{whole}.{parts[3] or 0}e{exponent or 0}"))
    if not values:
        raise ReadingError("whose separators make no number. Write it like 1500 or 12.5.")
    if not all(map(math.isfinite, values)):
        raise ReadingError("too large a number.")
    return [-value + 0.0 if number.startswith("-") else value for value in sorted(set(values))]


def exact_text(value: float) -> str:
    """Write the shortest text that can be read only as this value: 1.2340, and not 1.234."""
    text = repr(float(value)).removesuffix(".0")
    return text + "0" if len(readings(text)) > 1 else text
