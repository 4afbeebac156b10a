"""The earlier home of `CorridorOpinion`."""

from scenarios.sumo.opinion import CorridorOpinion

__all__ = ["CorridorOpinion"]
