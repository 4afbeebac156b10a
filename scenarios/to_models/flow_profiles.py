"""A corridor as the street of the flow profile model, which estimates and searches offsets."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from core.offsets import ProfileApproach, ProfileSignal, ProfileStreet
from core.offsets.tables import ACCELERATION
from core.vehicles.drivers import QUEUE_SPACING
from core.vehicles.fuel import DIESEL_CO2, PETROL_CO2, circles_car_rate, truck_rate
from scenarios.definition.corridor import Corridor, Direction
from scenarios.to_models.street import Link, corridor_street, metered
from units.registry import in_unit

FAVOURED_WEIGHT = 3.0
"""The delay and stops of a favoured direction count so many times those of the other."""

_START_UP_LOST_TIME = 2.0
"""The seconds from the green to the effective green, as in the Highway Capacity Manual."""


@lru_cache(maxsize=64)
def _litres(speed_limit: float, heavy: bool) -> tuple[float, float]:
    """Return the fuel that a vehicle burns in a second of idling, and in a stop from the limit.

    A stop's fuel is the excess over cruising the same distance and idling for the time lost, since
    that idling is already paid for as delay.
    """
    rate = truck_rate if heavy else circles_car_rate
    speeds = np.linspace(0, speed_limit, 101)[1::2]
    seconds = speed_limit / ACCELERATION  # to brake, and as long again to speed up
    changing = sum(float(rate(speeds, sign * ACCELERATION).mean()) for sign in (-1, 1))
    idling, cruising = float(rate(0.0, 0.0)), float(rate(speed_limit, 0.0))
    return idling / 1000, max(seconds * (changing - cruising - idling), 0) / 1000


def _street(
    corridor: Corridor, profile_approach: Callable[[Link], ProfileApproach]
) -> ProfileStreet:
    forward, backward = (
        {
            link.signal.index: profile_approach(link)
            for link in metered(corridor_street(corridor, way))
        }
        for way in Direction
    )
    index_of = {signal.name: index for index, signal in enumerate(corridor.signals)}
    signals = tuple(
        ProfileSignal(
            position=in_unit(signal.at, "m"),
            offset=in_unit(signal.offset, "s"),
            forward=forward[index],
            backward=backward.get(index),
            repeats=signal.repeats,
            locked=signal.locked,
            tied_to=None if signal.tied_to is None else index_of[signal.tied_to],
        )
        for index, signal in enumerate(corridor.signals)
    )
    weights = [FAVOURED_WEIGHT if way == corridor.favoured else 1.0 for way in Direction]
    return ProfileStreet(in_unit(corridor.cycle, "s"), signals, (weights[0], weights[1]))


def profile_street(
    corridor: Corridor,
    *,
    car_hour: float = 1.0,
    truck_hour: float = 1.0,
    litre: float = 0.0,
    co2_tonne: float = 0.0,
) -> ProfileStreet:
    """Turn a corridor into the input of `core.offsets`.

    The prices are those of an hour's delay to a car and to a truck, of a litre of fuel, and of a
    tonne of CO2. They matter only to a plan's cost, and so to the search. Without them, it
    minimises the delay alone.
    """

    def profile_approach(link: Link) -> ProfileApproach:
        delay_price = stop_price = 0.0
        fleet = (
            (1 - link.arrivals.heavy_share, car_hour, False),
            (link.arrivals.heavy_share, truck_hour, True),
        )
        for share, hour, heavy in fleet:
            idling, stopping = _litres(link.speed_limit, heavy)
            co2 = DIESEL_CO2 if heavy else PETROL_CO2
            fuel_price = (1 - link.arrivals.electric_share) * (litre + co2_tonne * co2 / 1000)
            delay_price += share * (hour / 3600 + idling * fuel_price)
            stop_price += share * stopping * fuel_price
        return ProfileApproach(
            start=link.signal.start + _START_UP_LOST_TIME,
            green=link.signal.effective_green,
            demand=link.arrivals.demand,
            saturation_flow=link.saturation_flow,
            speed_limit=link.speed_limit,
            lanes=link.lanes,
            through_share=link.arrivals.through_share if link.arrivals.demand else 0.0,
            green_varies=link.signal.green_varies,
            queue_spacing=QUEUE_SPACING * (1 + link.arrivals.heavy_share),
            delay_price=delay_price,
            stop_price=stop_price,
        )

    return _street(corridor, profile_approach)


def band_street(corridor: Corridor) -> ProfileStreet:
    """The street for finding through bands, which lie within the green and yellow that are shown.

    A band starts with the green, and is no longer than the effective green.
    """

    def shown(link: Link) -> ProfileApproach:
        signal = link.signal
        green = min(signal.effective_green, signal.shown_green + signal.yellow)
        return ProfileApproach(signal.start, green, 0.0, link.saturation_flow, link.speed_limit)

    return _street(corridor, shown)
