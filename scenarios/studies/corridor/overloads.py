"""The approaches at which no saving is claimed, since an overload's queue covers them.

The model runs a quarter of an hour from no queue. Over capacity, the real queue goes on growing,
and it blocks the signals before. Whatever a plan saves there in the first minutes does not last.
"""

from dataclasses import replace

from core.vehicles.drivers import QUEUE_SPACING
from core.vehicles.measures import Weights
from scenarios.studies.corridor.plan_run import PlanRun
from scenarios.to_models.street import Street


def blocked_links(street: Street) -> list[int]:
    """The indices of the links over capacity, and of those whose stop line an overload's queue
    reaches within an hour."""
    blocked, queued = [], 0.0
    for index, link in reversed(list(enumerate(street))):
        queued += 3600 * max(link.arrivals.demand - link.capacity, 0.0)
        if queued > 0:
            blocked.append(index)
        queued = max(queued - link.length * link.lanes / QUEUE_SPACING, 0.0)
    return blocked[::-1]


def without_savings_in_queues(run: PlanRun, now: PlanRun, prices: Weights) -> PlanRun:
    """The run with today's stops, delay and fuel at each blocked approach where it would save.

    A loss there stays. `now` is today's plan on the same random numbers.
    """
    directions = {}
    for way, planned in run.directions.items():
        today = now.directions[way]
        saved = (today.hourly(prices) - planned.hourly(prices)).mean(axis=1)
        links = [link for link in blocked_links(planned.street) if saved[link] > 0]
        directions[way] = planned.with_links_of(today, links)
    return replace(run, directions=directions)
