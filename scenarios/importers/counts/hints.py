"""What a planner can say about how a count file is to be read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from scenarios.errors import UserError
from scenarios.importers.counts.dates import DateOrder


@dataclass(frozen=True)
class CountHints:
    """Options for `read_counts`. Each one overrides what would be concluded from the sheet.

    A column is given by its heading, or by its letter as a spreadsheet shows it.
    """

    time_column: str | None = None
    """The column that holds the times of day."""
    count_columns: tuple[str, ...] = ()
    """The only columns to read as counts, even if they would be left out."""
    times: Literal["start", "end"] | None = None
    """Which end of its interval a time marks."""
    values: Literal["vehicles", "veh/h"] | None = None
    """Whether the numbers are vehicles in the interval, or flows."""
    repeats: Literal["mean", "sum"] | None = None
    """Whether several counts for one time are days to average, or lanes to add up."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, for numbers like 1,234."""
    shift: float = 0.0
    """Hours to add to every time, from -24 to 24."""
    ignored_columns: tuple[str, ...] = ()
    """Columns that neither hold counts nor tell series apart."""
    days: str | Sequence[str] = "all"
    """The days to average: "all", "weekdays", "weekends", or names like "mon, fri" or "tue-thu"."""
    dates: DateOrder | None = None
    """Which number comes first in a date like 03/04/24."""
    keep_zeros: bool = False
    """Take hours of zeros as real counts, even where the other days suggest an outage."""


class HintNeeded(UserError):
    """The sheet can be read in more than one way, and a hint would settle it.

    `cause` says what is unclear, and `flags` spells the hint for the command line.
    """

    def __init__(self, cause: str, flags: str) -> None:
        super().__init__(f"{cause} Choose the right reading with {flags}.")
        self.cause, self.flags = cause, flags
