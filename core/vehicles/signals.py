"""A signal as drivers see it, cycle after cycle."""

from dataclasses import dataclass

import numpy as np

from core.vehicles.arrays import NEVER
from core.vehicles.drivers import REACTION, Floats


@dataclass(frozen=True)
class SignalTimes:
    """When the yellow and the red begin, in seconds from the usual start of green."""

    cycle: float
    yellow_at: float = NEVER
    red_at: float = NEVER
    green_varies: float = 0.0

    @property
    def is_always_green(self) -> bool:
        return self.yellow_at >= NEVER

    def changes(self, draws: Floats, green_start: float, step: float) -> Floats:
        """When each phase begins, [replica, 4 × cycle + phase], from a cycle before time 0.

        `draws` holds uniform random numbers [2, replica, cycle]. The first of each pair makes a
        green early or late. A kernel notices a change only at its next step, so the second makes
        the change up to a step early, and on average it falls where it should.
        """
        varies, dither = draws
        if self.is_always_green:
            times = np.full((len(varies), varies[0].size * 4), NEVER)
            times[:, :2] = -1.0
            return times
        green, early = self.green_varies * (2 * varies - 1), step * dither
        phases = [green - early, green + REACTION - early, self.yellow_at - early]
        times = np.stack([*phases, np.full_like(green, self.red_at - step)], axis=2)
        times += green_start % self.cycle + self.cycle * (np.arange(times.shape[1]) - 1)[:, None]
        return np.maximum.accumulate(times.reshape(len(times), -1), axis=1)
