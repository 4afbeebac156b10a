"""What a control does to the queue of a day's peaks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core import Estimate
from core.estimates import Values
from core.peak.queues import MINUTES, DayQueue, PeakQueue
from core.vehicles.drivers import QUEUE_SPACING
from scenarios.studies.approach.day import Day
from scenarios.studies.approach.gain import GainRange


@dataclass(frozen=True)
class Peak:
    """A time at which the demand exceeds the capacity, and its queue at the likely gain."""

    starts_at: int
    """The minute of the day."""
    without_control: PeakQueue
    with_control: PeakQueue
    metres_per_vehicle: float
    """How much longer the queue is for each vehicle that joins one of its lanes."""


@dataclass(frozen=True)
class PeakStudy:
    """A congested day's queue without a control, and with it at the likely gain and at each end."""

    day: Day = field(compare=False)
    gains: Mapping[int, GainRange]
    """The control's gain under each of the day's congested plans, by the plan's index."""

    @property
    def metres_per_vehicle(self) -> float:
        """The length of queue for each vehicle of all lanes. A truck takes two cars' room."""
        scenario = self.day.scenario
        return QUEUE_SPACING * (1 + scenario.heavy_share) / scenario.road.lanes

    def _with_gains(self, percents: Mapping[int, float]) -> DayQueue:
        by_minute = np.zeros(MINUTES)
        for plan, percent in percents.items():
            by_minute[self.day.plan == plan] = percent
        return self.day.signal.with_gain(by_minute)

    @property
    def without_control(self) -> DayQueue:
        return self.day.signal.without_control

    @cached_property
    def likely(self) -> DayQueue:
        return self._with_gains({plan: gain.likely for plan, gain in self.gains.items()})

    @cached_property
    def at_low_gain(self) -> DayQueue:
        return self._with_gains({plan: gain.low for plan, gain in self.gains.items()})

    @cached_property
    def at_high_gain(self) -> DayQueue:
        return self._with_gains({plan: gain.high for plan, gain in self.gains.items()})

    @cached_property
    def peaks(self) -> tuple[Peak, ...]:
        """The peaks in the order of the day. There are none if the demand only nears capacity."""
        sides = self.without_control, self.likely
        return tuple(
            Peak(
                times.starts_at,
                times.queue(sides[0]),
                times.queue(sides[1]),
                self.metres_per_vehicle,
            )
            for times in self.day.signal.peaks
        )

    @property
    def worst(self) -> Peak | None:
        """The peak with the longest queue without control."""
        return max(self.peaks, key=lambda peak: peak.without_control.longest_queue, default=None)

    def hours_saved(self, queue: DayQueue) -> Values:
        """The vehicle-hours that one of this study's queues saves in each minute of the day."""
        return np.asarray(self.without_control.delay - queue.delay)

    @cached_property
    def daily_hours_saved(self) -> Estimate:
        """The vehicle-hours saved in a day at the likely gain, with the interval of that gain."""
        at_foot = self._with_gains({plan: gain.estimate.low for plan, gain in self.gains.items()})
        saved = float(self.hours_saved(self.likely).sum())
        margin = abs(saved - float(self.hours_saved(at_foot).sum()))
        return Estimate(saved, saved - margin, saved + margin, margin / 2)
