"""A corridor's advice as the street grows."""

import time

from scenarios import study_corridor
from tests.benchmarks.vehicles import three_lane_corridor


def _seconds(corridor):
    """Until the offsets are priced, and until the whole advice is there."""
    start, times = time.perf_counter(), []
    study_corridor(corridor, on_update=lambda _: times.append(time.perf_counter() - start))
    return times[0], time.perf_counter() - start


def growth():
    """Each street has its own random timings, so none finds its calibration cached."""
    _seconds(three_lane_corridor(3, seed=3))  # so that the kernels are loaded
    times = {count: _seconds(three_lane_corridor(count, seed=count)) for count in (10, 20, 60)}
    for count, (offsets, whole) in times.items():
        yield f"{count} signals: the offsets; the whole advice", f"{offsets:.1f} s; {whole:.1f} s"
    ratios = (f"{long / short:.1f} ×" for short, long in zip(times[10], times[60], strict=True))
    yield "60 signals / 10, where the square would be 36 ×", "; ".join(ratios)
