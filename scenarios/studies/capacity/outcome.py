"""The lattice's measures in road units."""

from dataclasses import dataclass

from core import Estimate, Measures
from scenarios.to_models.conversion import Conversion
from units import Measured, quantity
from units.registry import in_unit

_MIN_UNSERVED_SHARE = 0.001


@dataclass(frozen=True)
class Outcome:
    """How the approach performs on the lattice, either without or with the VSL.

    Flows are in veh/h for all lanes, times in seconds per vehicle, queues in metres and the share
    that stops in percent. A figure per vehicle is None if there was no vehicle to measure.
    """

    throughput: Measured
    capacity: Measured
    delay: Measured | None
    travel_time: Measured | None
    stopped_share: Measured | None
    queue_mean: Measured
    queue_95: Measured
    unserved: Measured | None
    """The demand less the throughput, or 0 if chance explains that. None for a saturated demand."""
    overflows: bool
    """The queue reaches the start of the road, so delay, travel time and queue are lower bounds."""


def _unserved(demand_veh_h: float, throughput: Estimate) -> Estimate:
    shortfall = throughput.scaled(-1, demand_veh_h)
    # Twice the interval: a 95 % test would call one served demand in forty unserved.
    threshold = max(2 * shortfall.half_width, _MIN_UNSERVED_SHARE * demand_veh_h)
    return (
        shortfall if shortfall.value > threshold and throughput.value > 0 else Estimate.exact(0.0)
    )


def outcome(conversion: Conversion, at_demand: Measures, saturated: Measures) -> Outcome:
    """Convert to road units a lane's detailed run at the demand, and its saturated run."""
    scale, road = conversion.scale, conversion.scenario.road
    demand, detail = conversion.scenario.traffic.demand, at_demand.detail
    assert detail is not None
    throughput = Measured.of(at_demand.flow, conversion.total_flow(1))
    free_time = in_unit(road.length / road.speed_limit, "s")
    if demand is None:
        unserved, overflows = None, detail.queue_mean.value > 0
    else:
        shortfall = _unserved(in_unit(demand, "veh/h"), throughput.to("veh/h"))
        unserved, overflows = Measured(shortfall, "veh/h"), shortfall.value > 0
    stopped, steps = detail.stopped_share, at_demand.delay_steps
    sites, queues = conversion.parameters.sites, [detail.queue_mean, detail.queue_95]
    if overflows:  # the lead-in is full too, and is no part of the road
        steps = steps and steps.scaled(sites / conversion.simulated.sites)
        queues = [Estimate.exact(sites) if queue.value > sites else queue for queue in queues]
    delay = Measured.of(steps, scale.time(1)) if steps else None
    return Outcome(
        throughput=throughput,
        capacity=Measured.of(saturated.flow, conversion.total_flow(1)),
        delay=delay,
        travel_time=Measured(delay.to("s").scaled(1, free_time), "s") if delay else None,
        stopped_share=Measured.of(stopped, quantity(100, "%")) if stopped else None,
        queue_mean=Measured.of(queues[0], scale.length(1)),
        queue_95=Measured.of(queues[1], scale.length(1)),
        unserved=unserved,
        overflows=overflows,
    )
