"""The one green a cycle that a movement gets from its phases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scenarios.importers.approaches import NeverRed, Unrepresentable
from scenarios.importers.synchro.controllers import TOUCHING_SECONDS, Controller, ControllerPhase


@dataclass(frozen=True)
class MovementGreen:
    """A movement's green in seconds. At an actuated signal, `cycle` and `length` are means."""

    cycle: float
    end: float
    """When the yellow begins, on the controller's clock."""
    length: float
    yellow: float
    all_red: float
    varies: float = 0
    notes: tuple[str, ...] = ()

    @property
    def start(self) -> float:
        """When the green begins, on the controller's clock."""
        return self.end - self.length

    @property
    def red(self) -> float:
        """The seconds of the cycle that are left after the green, the yellow and the all-red."""
        return self.cycle - self.length - self.yellow - self.all_red

    def noting(self, note: str) -> "MovementGreen":
        """A copy with one more sentence for the scenario's notes."""
        return replace(self, notes=(*self.notes, note))


_Run = list[tuple[ControllerPhase, float]]
"""Phases in order, each with the seconds by which it prolongs the run."""


def _length(run: _Run) -> float:
    return sum(seconds for _, seconds in run)


def _run_from(
    first: ControllerPhase, phases: Sequence[ControllerPhase], cycle: float
) -> _Run | None:
    """The phases as one unbroken run, also round the cycle's end, or None if there is a gap."""
    run = [(first, first.split)]
    for phase in sorted(phases, key=lambda late: ((late.start - first.start) % cycle, -late.split)):
        offset, length = (phase.start - first.start) % cycle, _length(run)
        if offset > length + TOUCHING_SECONDS:
            return None
        if offset + phase.split > length + 1e-6:
            run.append((phase, offset + phase.split - length))
    return run


def _run(phases: Sequence[ControllerPhase], cycle: float) -> _Run:
    # Of phases that run side by side, the one that lasts longest leads.
    phases = sorted(phases, key=lambda phase: (-round(phase.split, 1), -(phase.mean_split or 0)))
    runs = [run for first in phases if (run := _run_from(first, phases, cycle))]
    if not runs:
        raise Unrepresentable(
            f"It has two separate greens a cycle, from {_named(phases)}; the model has one."
        )
    run = min(runs, key=lambda run: round(_length(run), 3))
    if _length(run) >= cycle - TOUCHING_SECONDS:
        raise NeverRed(f"It is never red: the whole cycle goes to {_named(phases)}.")
    return run


def _named(phases: Sequence[ControllerPhase]) -> str:
    *others, last = sorted(phase.number for phase in phases)
    return f"phases {', '.join(map(str, others))} and {last}" if others else f"phase {last}"


def _on_average(nominal: MovementGreen, run: _Run, controller: Controller) -> MovementGreen:
    """The mean green of an actuated signal, which keeps its end while its start moves."""
    if not controller.has_volumes:
        return nominal.noting(
            "The signal is actuated, but has no volumes to find its mean timings from, so the "
            "nominal ones are taken."
        )
    if controller.mean_cycle is None or any(phase.mean_split is None for phase, _ in run):
        return nominal.noting(
            "The signal is actuated, but the file does not tell its mean timings, so the nominal "
            "ones are taken."
        )
    clearance = nominal.yellow + nominal.all_red
    split = sum(seconds * (phase.mean_split or 0) / phase.split for phase, seconds in run)
    mean = replace(nominal, cycle=controller.mean_cycle, length=round(split - clearance, 1))
    minimum = min(nominal.length, *(phase.min_green for phase, _ in run))
    if mean.red <= TOUCHING_SECONDS:
        mean = replace(mean, length=mean.cycle - clearance).noting(
            "It rests in green, since hardly anyone calls the other phases; only its yellow and "
            "all-red are kept."
        )
    elif max(mean.length, minimum) <= 0:
        length = min(nominal.length * mean.cycle / nominal.cycle, mean.cycle - clearance)
        return replace(mean, length=length).noting(
            "The signal is actuated, but at the file's volumes it never turns green for this "
            "approach, so its nominal share of the cycle is taken."
        )
    elif mean.length < minimum:
        mean = replace(mean, length=min(minimum, mean.cycle - clearance))
        mean = mean.noting("It is skipped in some cycles, so its minimum green is taken.")
    else:
        mean = mean.noting("The signal is actuated, so its mean green (ActGreen) is taken.")
    if controller.timing == "coordinated":
        # The range around the mean ends at the nominal green, or sooner at a phase's minimum.
        slack = controller.slack({phase.number for phase, _ in run})
        room = min(mean.length - max(minimum, 1), mean.red, slack)
        mean = replace(mean, varies=max(0, min(abs(mean.length - nominal.length), room)))
    else:
        mean = mean.noting("It has no fixed cycle, so the cycle is a mean as well.")
    return mean.noting(
        f"The nominal green is {round(nominal.length, 1):g} s in a cycle of {nominal.cycle:g} s."
    )


def green_of(numbers: Sequence[int], controller: Controller) -> MovementGreen:
    """The green that the phases with these numbers give together.

    Raises `NeverRed` if the signal never stops the movement, and `Unrepresentable` if it does not
    give it one green a cycle.
    """
    if -1 in numbers:
        raise NeverRed("It flows freely: the signal does not control it (phase −1).")
    if not numbers:
        raise Unrepresentable("No phase serves it.")
    if faults := [controller.faults[number] for number in numbers if number in controller.faults]:
        raise Unrepresentable(faults[0])
    phases = [controller.phases[number] for number in numbers if number in controller.phases]
    untimed = " or ".join(str(number) for number in numbers if number not in controller.phases)
    if not phases:
        raise Unrepresentable(f"The timing plan gives no time to its phase {untimed}.")
    run = _run(phases, controller.cycle)
    first, last = run[0][0], run[-1][0]
    length = round(_length(run) - last.yellow - last.all_red, 1)
    if length <= 0:
        raise Unrepresentable(f"It is never green: yellow and all-red fill {_named(phases)}.")
    green = MovementGreen(controller.cycle, first.start + length, length, last.yellow, last.all_red)
    if len(phases) > 1:
        green = green.noting(f"{_named(phases).capitalize()} are taken as one green.")
    if untimed:
        green = green.noting(f"The timing plan gives no time to its phase {untimed}.")
    if not controller.on_clock:
        green = green.noting("The nominal green is from MaxGreen, which can be far off.")
    return green if controller.timing == "fixed" else _on_average(green, run, controller)
