"""A link with a pre-signal, as the kernels drive it: two links, each with its own stop line.

The kernels know nothing of pre-signals. The link is cut in two before a run, and each vehicle's two
passages are joined after it, so that whatever measures a run sees the street as it was.
"""

import numpy as np

from core.vehicles import arrays
from core.vehicles.arrays import KernelInput
from core.vehicles.drivers import Floats
from core.vehicles.street import TimedControls


def split(run: KernelInput, controls: TimedControls) -> KernelInput:
    """Give a run the second line of the pre-signal on its last link, if it has one.

    It follows each green and yellow of the main signal as they really fall.
    """
    last = len(run.links) - 1
    if (control := controls.get(last)) is None or control.kind != arrays.PRESIGNAL:
        return run
    twice = np.append(np.arange(last + 1), last)
    links, changes = run.links[twice], run.changes[:, twice]
    links["control"][last:] = arrays.NO_CONTROL
    links["line"][last] -= control.distance
    links["end"][last] = links["line"][last] + arrays.MARK
    links["end"][:last] = np.minimum(links["end"][:last], links["line"][last])
    earlier = [control.lead, control.lead, control.early_end, control.early_end]  # by phase
    shifted = changes[:, last] - np.tile(earlier, changes.shape[2] // 4)
    changes[:, last] = np.maximum.accumulate(shifted, axis=1)

    fleet, is_held = run.fleet.copy(), run.fleet["last_link"] == last
    fleet["last_link"] += is_held
    fleet["first_passage"] += np.cumsum(is_held) - is_held
    return run._replace(
        links=links,
        tables=run.tables[twice],
        fleet=fleet,
        first_vehicles=np.column_stack([run.first_vehicles, run.first_vehicles[:, -1]]),
        changes=np.ascontiguousarray(changes),
    )


def joined(run: KernelInput, passages: Floats) -> Floats:
    """Turn the passages of a `split` run into those of the street with one line."""
    after_the_last = np.append(run.fleet["first_passage"][1:], len(passages))
    main = after_the_last[run.fleet["last_link"] == len(run.links) - 1] - 1
    both, second = passages[main - 1], passages[main]
    for field in "crossing_time", "end_time", "end_speed":
        both[field] = second[field]
    for field in "circles", "moves", "bowyer":
        both[field] += second[field]
    both["stop_place"] = np.minimum(both["stop_place"], second["stop_place"])
    passages[main - 1] = both
    return np.delete(passages, main)
