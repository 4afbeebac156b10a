"""Studying many approaches, so that one that fails stops nothing and cancelling keeps the rest."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from core import Cancelled, Work
from core.processes.pool import WorkerDied
from scenarios.errors import UserError
from scenarios.importers.approaches import Approaches, Skipped
from units.registry import in_unit

Result = TypeVar("Result")


@dataclass(frozen=True)
class Ranked(Generic[Result]):
    """The results for a network's approaches, as far as they have come."""

    approaches: tuple[Result, ...]
    """The results, with the best first."""
    skipped: tuple[Skipped, ...]
    """The approaches that could not be imported or studied, each with the reason."""
    complete: bool
    """False while the study runs, and after it was cancelled."""
    sources: tuple[str, ...] = ()
    """The names of the files and folders that the approaches came from."""


AnyRanked = TypeVar("AnyRanked", bound=Ranked[Any])


def error_text(error: Exception) -> str:
    """Why a study failed, on one line. An error that is not the user's is given with its type."""
    is_worded = isinstance(error, UserError | WorkerDied)
    return " ".join(str(error).splitlines()) if is_worded else repr(error)


class RankedStudy(Generic[Result, AnyRanked]):
    """One study of every approach of a network, which can be cancelled and then run on.

    A subclass says what is computed and how the results are ranked. `ranked` and `result` may be
    called from another thread while `run` is at work.
    """

    def __init__(self, network: Approaches) -> None:
        self.network = network
        self._outcomes: dict[int, tuple[Any, Result] | Skipped] = {}
        """By index in `network.scenarios`: the merit and the result, or why there is none."""
        self._lock = threading.RLock()

    def merit(self, result: Result) -> Any:
        """The key by which results are ranked, highest first."""
        raise NotImplementedError

    def ranked(self) -> AnyRanked:
        """The results so far."""
        raise NotImplementedError

    def _study_the_rest(self, work: Work, on_done: Callable[[], None]) -> None:
        """Compute whatever has no outcome yet, and call `on_done` after each part."""
        raise NotImplementedError

    def run(
        self, work: Work | None = None, on_update: Callable[[AnyRanked], None] | None = None
    ) -> AnyRanked:
        """Study what is left in worker processes. Cancelling returns what is done.

        `on_update` gets the results so far whenever there are more, from any thread.
        """
        with suppress(Cancelled):
            self._study_the_rest(work or Work(), lambda: on_update and on_update(self.ranked()))
        return self.ranked()

    def result(self, index: int) -> Result | None:
        """The result for `network.scenarios[index]`. None if it is still to come, or failed."""
        outcome = self._outcomes.get(index)
        return outcome[1] if isinstance(outcome, tuple) else None

    def _waiting(self) -> list[int]:
        """The approaches without an outcome. The busiest come first, as they tend to rank high."""

        def demand(index: int) -> float:
            entered = self.network.scenarios[index].traffic.demand
            return in_unit(entered, "veh/h") if entered else 0.0

        waiting = (n for n in range(len(self.network.scenarios)) if n not in self._outcomes)
        return sorted(waiting, key=demand, reverse=True)

    def _record(self, index: int, outcome: Result | Exception) -> None:
        with self._lock:
            if isinstance(outcome, Exception):
                reason = f"It could not be assessed: {error_text(outcome)}"
                self._outcomes[index] = Skipped(self.network.scenarios[index].name, reason)
            else:
                self._outcomes[index] = self.merit(outcome), outcome

    def _approaches_so_far(self, also_skipped: Sequence[Skipped] = ()) -> Ranked[Result]:
        """Equal results keep the order of the network, whichever of them was finished first."""
        with self._lock:
            outcomes = [self._outcomes[index] for index in sorted(self._outcomes)]
        studied = [outcome for outcome in outcomes if isinstance(outcome, tuple)]
        failed = [outcome for outcome in outcomes if isinstance(outcome, Skipped)]
        return Ranked(
            tuple(result for _, result in sorted(studied, key=lambda pair: pair[0], reverse=True)),
            (*also_skipped, *self.network.skipped, *failed),
            complete=len(outcomes) == len(self.network.scenarios),
            sources=tuple(self.network.sources),
        )
