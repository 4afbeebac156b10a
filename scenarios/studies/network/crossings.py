"""Signals that two corridors share, so that a network's plans can be adopted together.

Where a much quieter corridor crosses a busy one, their signal is locked on the quiet one alone. The
busy one then *leads*: it is studied first, and the other takes the signal's new offset as given.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scenarios.definition.corridor import Corridor
from scenarios.studies.corridor.study import CorridorStudy
from units.registry import in_unit


def _shared(corridor: Corridor, leader: Corridor) -> Iterator[tuple[int, int]]:
    """The index on each of every signal that is fixed on `corridor`, and that `leader` may move.

    An id alone could be that of another network, or of another timing plan of this one.
    """
    free = {
        (signal.id, signal.position, leader.offsets[index]): index
        for index, signal in enumerate(leader.signals)
        if signal.id and not leader.is_fixed(index)
    }
    for index, signal in enumerate(corridor.signals):
        there = free.get((signal.id or "", signal.position, corridor.offsets[index]))
        if there is not None and corridor.is_fixed(index):
            yield index, there


def leaders(corridors: Sequence[Corridor]) -> list[set[int]]:
    """For each corridor, the indices of those that may move one of its locked signals."""
    return [
        {
            n
            for n, other in enumerate(corridors)
            if other is not corridor and any(_shared(corridor, other))
        }
        for corridor in corridors
    ]


class MovedCrossing(NamedTuple):
    """A locked signal of one corridor that the plan for another moves."""

    signal: int
    """Its index on the corridor where it is locked."""
    shift: float
    """By how many seconds its offset changes."""
    leader: Corridor


def moved_crossings(corridor: Corridor, studies: Sequence[CorridorStudy]) -> list[MovedCrossing]:
    """The corridor's locked signals to which any of these studies gives a new offset."""
    return [
        MovedCrossing(here, shift, study.corridor)
        for study in studies
        for here, there in _shared(corridor, study.corridor)
        if (shift := study.retimed.corridor.offsets[there] - study.corridor.offsets[there])
    ]


def offsets_after(corridor: Corridor, studies: Sequence[CorridorStudy]) -> tuple[float, ...]:
    """The corridor's offsets, in s, once the advice of these studies has been followed."""
    offsets, cycle = list(corridor.offsets), in_unit(corridor.cycle, "s")
    shifts = {crossing.signal: crossing.shift for crossing in moved_crossings(corridor, studies)}
    for group in corridor.tied_groups:
        if shift := next((shifts[index] for index in group if index in shifts), 0):
            for index in group:
                period = cycle / corridor.signals[index].repeats
                offsets[index] = (offsets[index] + shift) % period
    return tuple(offsets)
