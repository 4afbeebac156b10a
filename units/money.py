"""Prices as people type them, and sums of money as people read them."""

import math
import re
from dataclasses import dataclass

from units.display import LITRES_PER_GALLON, number_text
from units.numbers import NUMBER, ReadingError, exact_text, readings, tidy

_SPELLINGS = {
    "h": r"(?:veh(?:icle)?[- ]?)?(?:h|hr|hour)",
    "L": "l|litre|liter",
    "gal": "(?:us )?gal(?:lon)?",
    "t": "t|tonne|metric ton",
    "year": "y|yr|year|a|annum",
}
_CURRENCY = r"(?:[a-z]{0,2}[$€£¥₹₩₽₺₪]|usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|sek|nok|dkk|pln|kr)"
_PRICE = re.compile(
    rf"(?:{_CURRENCY} ?)?({NUMBER})(?: ?(k))?(?: ?{_CURRENCY})?(?:(?: ?/ ?| per | an? )(.+))?"
)


@dataclass(frozen=True)
class Price:
    """An amount of money, and the unit that it is `per` if one was typed, such as "gal".

    It has no currency, since the scenario names one for all of its prices.
    """

    amount: float
    per: str = ""

    @property
    def metric(self) -> float:
        """The amount, except that a price per gallon is turned into a price per litre."""
        return self.amount / LITRES_PER_GALLON if self.per == "gal" else self.amount

    def __str__(self) -> str:
        return exact_text(self.amount) + (f"/{self.per}" if self.per else "")


def read_price(text: str, per: str, plausible: tuple[float, float]) -> Price:
    """Read a price such as `32.07`, `$20,000`, `30k` or `3.50/gal`, or raise `ReadingError`.

    `per` is the unit that the price must be for, or empty for a lump sum. `1,200` could mean 1.2 or
    1200, and is accepted if exactly one of the two is in the `plausible` range.
    """
    parts = _PRICE.fullmatch(tidy(text))
    if not parts:
        raise ReadingError("not an amount. Write a plain number, like 1200 or 1.85.")
    allowed = ["L", "gal"] if per == "L" else [per] if per else []
    unit = next((name for name in allowed if re.fullmatch(_SPELLINGS[name], parts[3] or "")), "")
    if parts[3] and not unit:
        mend = f"Give it per {' or '.join(allowed)}." if allowed else "Give the amount alone."
        raise ReadingError(f"a price per '{parts[3]}'. {mend}")
    options = [value * (1000 if parts[2] else 1) for value in readings(parts[1])]
    likely = [value for value in options if plausible[0] <= value <= plausible[1]]
    if len(options) > 1 and len(likely) != 1:
        small, large = map(exact_text, options)
        raise ReadingError(f"which could be {small} or {large}. Write the one you mean.")
    amount = likely[0] if len(options) > 1 else options[0]
    if not 0 <= amount <= 1e12:
        raise ReadingError("out of range. Give 0 to 1,000,000,000,000.")
    return Price(amount, unit)


def money_text(amount: float, currency: str, decimals: int | None = None) -> str:
    """Write a sum like $4,300 or −4,300 EUR. Without `decimals`, it is rounded to three digits."""
    if decimals is None:
        decimals = 0
        amount = round(amount, min(0, 2 - math.floor(math.log10(max(abs(amount), 1)))))
    text = number_text(amount, decimals)
    if not currency or currency[-1].isalpha():
        return f"{text} {currency}".rstrip()
    return f"−{currency}{text[1:]}" if text.startswith("−") else currency + text
