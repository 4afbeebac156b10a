"""One start of SUMO: a plan's traffic, a fitted driver, and a control or none."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from core.estimates import Values
from core.vehicles import Vsl
from core.vehicles.drivers import TURNING_SPEED
from core.vehicles.timing import TimedSign
from scenarios.sumo.drivers import DriverFit
from scenarios.sumo.plan import SumoControl, SumoPlan
from scenarios.sumo.rendering import SumoSignal
from scenarios.sumo.signal_times import SignalTiming, SumoPhase, phases_of
from scenarios.sumo.steering import SteeredSite, Steering
from scenarios.sumo.traffic import SumoTraffic

ROOM_TO_TURN_IN = 20.0
"""The minimum length of the road's first edge, in metres."""


class RoadEdge(NamedTuple):
    """A stretch of road. Its ends are in metres past the stop line, so the approach is negative."""

    name: str
    start: float
    end: float


@dataclass(frozen=True)
class SumoTrial:
    """Everything from which the files of one start of SUMO are written."""

    plan: SumoPlan
    traffic: SumoTraffic
    fit: DriverFit
    control: SumoControl | None = None
    stays_green: bool = False
    """Whether this is the baseline for measuring delay. An upstream signal still works."""

    def _begins(self, control: SumoControl) -> float:
        length, distance = self.traffic.length, round(control.distance)
        return -length if length - distance < ROOM_TO_TURN_IN else -distance

    @cached_property
    def road(self) -> list[RoadEdge]:
        """The approach, cut where each of the plan's controls begins."""
        cuts = sorted({-self.traffic.length, 0, *map(self._begins, self.plan.controls)})
        names = ["approach", "zone", *(f"zone{n}" for n in range(2, len(cuts)))]
        return [RoadEdge(name, *ends) for name, ends in zip(names, pairwise(cuts), strict=False)]

    @property
    def edges(self) -> list[RoadEdge]:
        """The road with a feeder before it, and room to regain the limit after the line."""
        start, after = -self.traffic.length, max(self.plan.approach.speed_limit**2 / 2, 100)
        feeder = RoadEdge("feeder", start - self.traffic.feeder, start)
        return [
            feeder,
            *self.road,
            RoadEdge("exit", 0, 100 if self.traffic.is_saturated else after),
        ]

    @property
    def zone(self) -> list[RoadEdge]:
        """The edges on which the trial's control acts."""
        begins = self._begins(self.control) if self.control else 0
        return [edge for edge in self.road if edge.start >= begins]

    @property
    def turning_speed(self) -> float:
        """The speed in m/s at which vehicles turn in.

        SUMO lets nobody enter faster than they may drive, so a VSL on the whole road lowers it.
        """
        limits = [self.plan.approach.speed_limit]
        for control in self.plan.controls:
            if isinstance(control, Vsl) and self._begins(control) == -self.traffic.length:
                limits.append(control.speed)
        return min(TURNING_SPEED, 0.75 * min(limits))

    @property
    def timing(self) -> SignalTiming:
        """The approach's signal, with the fitted green."""
        approach = self.plan.approach
        return SignalTiming(
            approach.cycle, 0.0, self.fit.green, self.plan.yellow, approach.green_varies
        )

    @cached_property
    def changes(self) -> Values:
        """A row for each cycle: when its green, yellow and red begin."""
        return self.timing.changes(self.traffic.end, [self.traffic.seed, 1])

    @property
    def signals(self) -> list[SumoSignal]:
        """The approach's signal, and the one upstream if there is one."""
        approach, upstream, lanes = self.plan.approach, self.traffic.upstream, self.traffic.lanes
        always = [SumoPhase("G", self.traffic.end)]
        phases = always if self.stays_green else phases_of(self.changes)
        signals = [SumoSignal("signal", phases, lanes)]
        if upstream:
            green = max(upstream.green + self.fit.green - approach.effective_green, 4.0)
            cycle = self.plan.upstream_cycle
            timing = SignalTiming(cycle, -upstream.offset % cycle - cycle, green, self.plan.yellow)
            phases = phases_of(timing.changes(self.traffic.end, [0]))
            signals.append(SumoSignal("upstream", phases, lanes, advice_range=0))
        return signals

    @property
    def steering(self) -> Steering | None:
        """What must be done while SUMO runs, if the control is a timed sign."""
        if not isinstance(self.control, TimedSign):
            return None
        zone, vehicles = tuple(edge.name for edge in self.zone), self.traffic.vehicles
        return Steering(
            [SteeredSite(self.control, zone, self.timing, self.changes)],
            [each.compliance_draw for each in vehicles],
            [self.plan.approach.speed_limit * each.speed_percent / 100 for each in vehicles],
            self.traffic.end,
        )

    @property
    def vsl_spans(self) -> list[tuple[float, float]]:
        """The times at which a VSL is on: from each yellow until the next green."""
        spans = zip(self.changes[:-1, 1], self.changes[1:, 0], strict=True)
        return [(float(on), float(off)) for on, off in spans if on < off]
