"""Running a corridor's plan in the vehicle model, so that plans can be compared in pairs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core import Estimate, Work
from core.estimates import Values, mean, ratio, weighted_sum
from core.offsets import BACKWARD, FORWARD, through_band
from core.vehicles.fuel import FuelModel
from core.vehicles.measures import CO2, DELAY, FUEL, STOPS, VEHICLES, Tally, Weights, queue_95
from core.vehicles.street import JUNCTION, TimedControls, VehicleStreet
from core.vehicles.traffic import PERIOD
from core.vehicles.trial import Stream, Trial, delay_on_green
from scenarios.definition.corridor import Corridor, CorridorApproach, Direction
from scenarios.studies.corridor.figures import ApproachFigures, DirectionFigures, PlanFigures
from scenarios.to_models.flow_profiles import band_street
from scenarios.to_models.street import Link, Street, corridor_street
from scenarios.to_models.vehicle_model import MAX_SIMULATED_LOAD, vehicle_street

_BLOCK_REPLICAS = 8  # quarters of an hour that one task runs
_MAX_BLOCKS = 12
_LONGEST_LEAD_IN = 2000.0  # m


class Pace(NamedTuple):
    """How many times as long as planned the drives between signals take."""

    at_a_running_speed: float
    at_the_limit: float

    def of(self, approach: CorridorApproach) -> float:
        """The factor on the road to one stop line."""
        return self.at_the_limit if approach.running_speed is None else self.at_a_running_speed


AS_PLANNED = Pace(1.0, 1.0)
FAST = Pace(0.9, 0.9)
SLOW = Pace(1.1, 1.25)
"""Traffic often runs well under the limit, as at 19 to 27 mph on Atlanta's Peachtree Street."""


class _Block(NamedTuple):
    tally: Tally
    through: Tally
    cruising: Tally
    queues: list[Values]


@dataclass(frozen=True)
class DirectionRun:
    """A run of one direction in the vehicle model, from which an hour's figures are taken."""

    street: Street
    simulated: VehicleStreet
    blocks: tuple[_Block, ...]

    @property
    def tally(self) -> Tally:
        """What all measured vehicles cost beyond cruising."""
        return Tally.joined([block.tally for block in self.blocks])

    def with_links_of(self, other: "DirectionRun", links: list[int]) -> "DirectionRun":
        """This run with the other's stops, delay, fuel and queues on these links."""

        def mixed(ours: Tally, theirs: Tally) -> Tally:
            sums = ours.sums.copy()
            sums[:, links] = theirs.sums[:, links]
            return Tally(sums)

        blocks = (
            ours._replace(
                tally=mixed(ours.tally, theirs.tally),
                through=mixed(ours.through, theirs.through),
                queues=[
                    (theirs if n in links else ours).queues[n] for n in range(len(ours.queues))
                ],
            )
            for ours, theirs in zip(self.blocks, other.blocks, strict=True)
        )
        return replace(self, blocks=tuple(blocks))

    def hourly(self, weights: Weights, tally: Tally | None = None) -> Values:
        """A measure [link, replica], scaled so that each link has an hour of its demand."""
        tally = tally or self.tally
        flows = np.array([3600 * link.flow for link in self.simulated.links])
        scale = flows / np.maximum(tally.sums[VEHICLES].mean(axis=1), 1e-9)
        return np.asarray(tally.weighted(weights) * scale[:, None])

    def in_a_real_hour(self, weights: Weights) -> Values:
        """Like `hourly`, but for the hour's volume: the demand times the peak hour factor."""
        factors = np.array([link.arrivals.peak_hour_factor for link in self.street])
        return np.asarray(self.hourly(weights) * factors[:, None])

    def total(self, weights: Weights) -> Estimate:
        """An hour's total of a measure, with the fuel of cruising included."""
        cruising = Tally.joined([block.cruising for block in self.blocks])
        # Those who happen to come in a replica would otherwise be most of the interval.
        level = float(self.hourly(weights, cruising).sum(axis=0).mean())
        return mean(self.hourly(weights).sum(axis=0)).scaled(1, level)

    def _on_green(self, link: int) -> float:
        """The seconds of a vehicle's time on a link that are lost without its signal, too."""
        lost = self.tally.only(link).per_vehicle(DELAY)
        on_green = delay_on_green(self.simulated, link, lead_in(self.simulated))
        return min(on_green, lost.value) if lost else 0.0

    def delay(self) -> Estimate:
        """The vehicle-hours of delay in an hour: the sum of what each signal adds."""
        links = enumerate(self.simulated.links)
        on_green = sum(link.flow * self._on_green(index) for index, link in links)
        return self.total(DELAY).scaled(1 / 3600, -on_green)

    def _per_trip(self, weights: Weights) -> Estimate:
        through = Tally.joined([block.through for block in self.blocks])
        # Where nobody comes straight through, a trip fares like those who turn in.
        parts = (
            through.only(link).per_vehicle(weights) or self.tally.only(link).per_vehicle(weights)
            for link in range(len(self.street))
        )
        return weighted_sum((1, part) for part in parts if part)

    def figures(self, band: float) -> DirectionFigures:
        """The direction's figures, given the width of its band."""
        driving = sum(link.running_time for link in self.street[1:])
        return DirectionFigures(
            self._per_trip(DELAY).scaled(1, driving),
            self._per_trip({STOPS: 1}),
            band,
            self.delay(),
        )

    def approaches(self, direction: Direction) -> list[ApproachFigures]:
        """The figures of each link."""
        tally, nothing, figures = self.tally, Estimate.exact(0.0), []
        for index, link in enumerate(self.street):
            vehicles = tally.sums[VEHICLES, index]
            queue = queue_95(np.concatenate([block.queues[index] for block in self.blocks])).value
            spills_back = index > 0 and queue >= max(link.length - JUNCTION, JUNCTION)
            is_all_there = link.v_c <= (1 if spills_back else MAX_SIMULATED_LOAD)
            delay = ratio(tally.weighted(DELAY)[index], vehicles) or nothing
            stopped = ratio(tally.sums[STOPS, index], vehicles) or nothing
            figures.append(
                ApproachFigures(
                    signal=link.signal.index,
                    direction=direction,
                    demand=3600 * link.arrivals.demand,
                    v_c=link.v_c,
                    delay=delay.scaled(1, -self._on_green(index)) if is_all_there else None,
                    stopped_share=stopped if is_all_there else None,
                    queue_95=queue if is_all_there else None,
                    spills_back=spills_back,
                )
            )
        return figures


@dataclass(frozen=True)
class PlanRun:
    """One plan's run. Those of other plans on the same stream meet the same drivers."""

    corridor: Corridor
    directions: Mapping[Direction, DirectionRun]

    def saved_from(self, before: "PlanRun", weights: Weights, direction: Direction) -> Estimate:
        """How much of a measure this plan saves one direction in a real hour."""
        old, new = (run.directions[direction].in_a_real_hour(weights) for run in (before, self))
        return mean((old - new).sum(axis=0))

    def figures(self) -> PlanFigures:
        """Everything that is reported of the plan."""

        def total(weights: Weights) -> Estimate:
            return weighted_sum((1, run.total(weights)) for run in self.directions.values())

        street = band_street(self.corridor)
        bands = {
            Direction.FORWARD: through_band(street, FORWARD),
            Direction.BACKWARD: through_band(street, BACKWARD),
        }
        ways = {
            direction: run.figures(band.width if (band := bands[direction]) else 0.0)
            for direction, run in self.directions.items()
        }
        return PlanFigures(
            corridor=self.corridor,
            delay=weighted_sum((1, run.delay()) for run in self.directions.values()),
            stops=total({STOPS: 1}),
            fuel=total({FUEL[FuelModel.CIRCLES]: 1e-3}),
            co2=total({CO2[FuelModel.CIRCLES]: 1e-3}),
            forward=ways[Direction.FORWARD],
            backward=ways.get(Direction.BACKWARD),
            approaches=tuple(
                row for way, run in self.directions.items() for row in run.approaches(way)
            ),
        )


def lead_in(street: VehicleStreet) -> float:
    """The road before a street's first line on which a control may begin, in metres."""
    return min(street.links[0].model.approach.length, _LONGEST_LEAD_IN)


def run_plan(
    corridor: Corridor,
    stream: Stream,
    vehicles: int,
    work: Work,
    *,
    controls: Mapping[Direction, TimedControls] | None = None,
    max_load: float = MAX_SIMULATED_LOAD,
    pace: Pace = AS_PLANNED,
    traffic_share: float = 1.0,
    in_detail: bool = True,
) -> PlanRun:
    """Run about so many vehicles over each link. Only a run `in_detail` has `figures`.

    `max_load` is that of `vehicle_street`, and every demand is multiplied by `traffic_share`. A
    `pace` makes the roads longer or shorter, so that the drivers stay the same.
    """

    def changed(link: Link, way: Direction) -> Link:
        stretch = pace.of(corridor.signals[link.signal.index].approach(way))
        arrivals = replace(link.arrivals, demand=traffic_share * link.arrivals.demand)
        return replace(link, length=stretch * link.length, arrivals=arrivals)

    entered = {
        way: tuple(changed(link, way) for link in corridor_street(corridor, way))
        for way in corridor.travel_directions
    }
    streets = {way: vehicle_street(street, max_load) for way, street in entered.items()}

    def block_count(street: VehicleStreet) -> int:
        in_a_replica = PERIOD * float(np.mean([link.flow for link in street.links]))
        return min(math.ceil(vehicles / _BLOCK_REPLICAS / max(in_a_replica, 1.0)), _MAX_BLOCKS)

    def run(task: tuple[Direction, int], _: Work) -> _Block:
        direction, number = task
        street, numbers = (
            streets[direction],
            stream.branch(list(Direction).index(direction), number),
        )
        trial = Trial(street, numbers, _BLOCK_REPLICAS, lead_in(street))
        meter, passages = trial.meter, trial.traffic.drive((controls or {}).get(direction, {}))
        tally = meter.tally(passages)
        if not in_detail:
            return _Block(tally, tally, tally, [])
        queues = [meter.queues(passages, link) for link in range(len(street.links))]
        return _Block(tally, meter.tally(passages, through_only=True), meter.cruising(), queues)

    tasks = [(way, n) for way, street in streets.items() for n in range(block_count(street))]
    blocks = list(zip(tasks, work.map(run, tasks), strict=True))
    return PlanRun(
        corridor,
        {
            way: DirectionRun(
                entered[way],
                street,
                tuple(block for (direction, _), block in blocks if direction == way),
            )
            for way, street in streets.items()
        },
    )
