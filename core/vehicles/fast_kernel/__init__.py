"""The rules of `plain_kernel.py`, sixteen vehicles at a time. All figures and plots come from it.

What all vehicles do in every step (choosing a speed, burning fuel, weighing a lane change) is done
on vectors of slots. What happens to one vehicle now and then (entering, seeing the signal change,
passing a sign, a line or the end of a link) is done slot by slot. Read `state.py` first, which
describes the slots, and then `run.py`. Everything is compiled into the one kernel there.
`float_vectors.py` and `slot_access.py` hold no rules: they teach numba the vectors and the slots.
"""

from core.vehicles.fast_kernel.run import drive, is_missing, trace

__all__ = ["drive", "is_missing", "trace"]
