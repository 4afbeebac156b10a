"""A corridor and the plans to compare on it, as SUMO is given them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.vehicles import Approach
from core.vehicles.traffic import PERIOD
from scenarios.definition.corridor import Corridor, Direction
from scenarios.errors import UserError
from scenarios.sumo.corridor.roads import RoadLink, road_links
from scenarios.sumo.corridor.traffic import ByDirection
from scenarios.sumo.drivers import DriverFit
from scenarios.sumo.plan import SumoControl, SumoPlan
from scenarios.sumo.signal_times import SignalTiming, safe_yellow
from scenarios.sumo.traffic import feeder_length
from scenarios.to_models.corridor_numbers import ApproachNumbers, approach_numbers, metered

_BUSY = 0.8
"""From this v/c on, an approach's exact capacity matters more than its exact green."""
_FITTING_GREENS, _FITTING_RED = (25.0, 60.0), 40.0
"""The seconds of green and red that show a settled discharge without making the fit slow."""

Site = tuple[Direction, int]
"""An approach: its direction, and its number in that direction's driving order."""


@dataclass(frozen=True)
class SumoCase:
    """One plan for the street: its approaches with their offsets, and its controls."""

    approaches: ByDirection
    controls: Mapping[Site, SumoControl]

    @classmethod
    def of(
        cls, corridor: Corridor, controls: Mapping[Site, SumoControl] | None = None
    ) -> "SumoCase":
        """Take the corridor's offsets. Its own controls are left out, since a study times those."""
        ways = corridor.travel_directions
        approaches = {way: metered(approach_numbers(corridor, way)) for way in ways}
        return cls(approaches, controls or {})


@dataclass(frozen=True)
class SumoStreet:
    """The roads of a corridor, and plans by name. The first plan is today's."""

    cycle: float
    cases: Mapping[str, SumoCase]
    links: Mapping[Direction, tuple[RoadLink, ...]]
    typical: SumoPlan
    """An approach with the street's mean values, to which SUMO's drivers are fitted."""

    @property
    def today(self) -> SumoCase:
        """The plan with which the others are compared."""
        return next(iter(self.cases.values()))

    def timing(self, approach: ApproachNumbers, fit: DriverFit) -> SignalTiming:
        """Time a stop line so that SUMO's drivers get its effective green.

        A driver keeps one time gap along the whole street, so every approach has the typical
        saturation flow. Where that would matter, the green is stretched to give the right capacity.
        """
        flow = fit.saturation_flow or self.typical.saturation_flow
        lost = (
            fit.green - self.typical.approach.effective_green * self.typical.saturation_flow / flow
        )
        stretch = approach.saturation_flow / flow
        if approach.demand * max(stretch, 1) < _BUSY * approach.capacity:
            stretch = 1.0
        green = min(max(stretch * approach.effective_green + lost, 1.0), approach.cycle - 1)
        return SignalTiming(
            cycle=approach.cycle,
            first_green=approach.green_start - approach.cycle,
            green=approach.cycle if approach.always_green else green,
            yellow=safe_yellow(approach.yellow, approach.speed_limit),
            green_varies=approach.green_varies,
        )


def _typical_plan(approaches: list[ApproachNumbers]) -> SumoPlan:
    def mean(field: str) -> float:
        values = [getattr(each, field) for each in approaches]
        return float(np.average(values, weights=[each.demand for each in approaches]))

    green, flow = float(np.clip(mean("effective_green"), *_FITTING_GREENS)), mean("saturation_flow")
    approach = Approach(
        length=mean("length"),
        speed_limit=mean("speed_limit"),
        cycle=round(green) + _FITTING_RED,
        green=round(green),
        saturation_flow=flow,
        heavy_share=mean("heavy_share"),
    )
    yellow = safe_yellow(mean("yellow"), approach.speed_limit)
    return SumoPlan(approach, flow, yellow, controls=(), minutes=0, assumptions=())


def sumo_street(cases: Mapping[str, SumoCase]) -> SumoStreet:
    """Lay out one street for plans by name, which may differ only in offsets and controls."""
    today = next(iter(cases.values()))
    approaches = [each for way in today.approaches.values() for each in way]
    if 3600 * max(each.demand for each in approaches) < 1:
        raise UserError("Every demand is under 1 veh/h, so SUMO has no traffic to simulate.")
    links = {}
    for direction, way in today.approaches.items():
        sites = [(direction, number) for number in range(len(way))]
        distances = [
            {case.controls[site].distance for case in cases.values() if site in case.controls}
            for site in sites
        ]
        entry = way[0]
        lane = Approach(
            entry.length, entry.speed_limit, entry.cycle, 0.0, heavy_share=entry.heavy_share
        )
        feeder = feeder_length(
            lane, entry.demand / entry.lanes, entry.capacity / entry.lanes, PERIOD
        )
        links[direction] = road_links(direction, way, distances, round(feeder))
    cycle = approaches[0].cycle * approaches[0].repeats
    return SumoStreet(cycle, cases, links, _typical_plan(approaches))
