"""The scenarios pinned for comparison. Each is a scenario file, so they outlast the window."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

import scenarios
from core import Work
from ctasep_gui.workers.job import Job, State
from ctasep_gui.workers.jobs import Jobs
from scenarios import Scenario, UserError
from scenarios.files.disk import make_folder
from scenarios.studies.advising.alternatives import Pinned

_MAX_PINS = 8


@dataclass(eq=False)
class Pin:
    """A pinned scenario, the file that keeps it, and its studies once they are done."""

    scenario: Scenario
    path: Path
    studied: Pinned | None = None


class Pins(QObject):
    """The pinned scenarios, which are loaded from `folder` and assessed when they are wanted."""

    changed = Signal()

    def __init__(self, folder: Path, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._folder = folder
        self.all: list[Pin] = []
        self.job: Job[dict[Pin, Pinned]] = jobs.add("Assessing the pinned scenarios")
        self.job.changed.connect(self._follow_job)
        for path in sorted(folder.glob("*.yaml")):
            with suppress(UserError):  # one that a newer release pinned stays for that release
                self.all.append(Pin(scenarios.load_scenario(path), path))

    def studied(self) -> tuple[Pinned, ...]:
        """Return the studies of the pins that have them."""
        return tuple(pin.studied for pin in self.all if pin.studied)

    def holds(self, scenario: Scenario) -> bool:
        """Whether a scenario with the same values is pinned, under whatever name."""
        nameless = {"name": ""}
        return scenario.entries() | nameless in (p.scenario.entries() | nameless for p in self.all)

    def add(self, scenario: Scenario) -> Pin:
        """Pin a scenario, or raise a UserError that says why not."""
        if self.holds(scenario):
            raise UserError("This scenario is pinned already.")
        if len(self.all) >= _MAX_PINS:
            raise UserError(
                f"No more than {_MAX_PINS} scenarios fit side by side. Unpin one first."
            )
        pin = Pin(scenario, self._folder / f"{time.time_ns()}.yaml")
        make_folder(self._folder)
        scenarios.save_scenario(pin.scenario, pin.path)
        self.all.append(pin)
        self.changed.emit()
        return pin

    def remove(self, pin: Pin) -> None:
        """Unpin a scenario, and delete the file that kept it."""
        self.all.remove(pin)
        with suppress(OSError):
            pin.path.unlink()
        self.changed.emit()

    def assess(self) -> None:
        """Start assessing the pinned scenarios that have no result yet."""
        waiting = [pin for pin in self.all if pin.studied is None]

        def assess_all(
            work: Work, publish: Callable[[dict[Pin, Pinned]], None]
        ) -> dict[Pin, Pinned]:
            done: dict[Pin, Pinned] = {}
            for index, pin in enumerate(waiting):
                share = work.part(index / len(waiting), (index + 1) / len(waiting))
                done = done | {pin: Pinned.of(pin.scenario, share)}
                publish(done)
            return done

        if waiting and self.job.state is not State.RUNNING:
            self.job.start(assess_all)

    def _follow_job(self) -> None:
        for pin, studied in (self.job.value or {}).items():
            pin.studied = studied
        self.changed.emit()
