"""One approach's values: its road, green, demand and upstream signal, rounded and explained."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from scenarios.definition.entry_kinds import UNKNOWN
from scenarios.importers.approach_values import (
    ApproachValues,
    length_at_line,
    prevailing,
    repeats_between,
    rounded,
    upstream_values,
)
from scenarios.importers.approaches import NeverRed, Unrepresentable
from scenarios.importers.sumo.demand import NetworkDemand, Passage
from scenarios.importers.sumo.greens import LinkGreen, RunningSignals
from scenarios.importers.sumo.index import SumoLink
from scenarios.importers.sumo.roads import ApproachRoad, straightest, widest
from scenarios.importers.sumo.route_files import UNDEFINED
from units import Quantity, quantity
from units.display import count_text
from units.reading import written
from units.registry import in_unit

_HEAVY = "truck", "trailer", "bus", "coach", "transport", "public_transport"
_SHORTEST_METRES = 15  # this and the next four are the limits of a scenario
_LONGEST_METRES = 50_000
_SLOWEST_KM_H = 5
_FASTEST_KM_H = 200
_MAX_LANES = 12
_KM_H = in_unit(quantity(1, "m/s"), "km/h")
_MPH = in_unit(quantity(1, "m/s"), "mph")
_FEET = in_unit(quantity(1, "m"), "ft")


def _is_in_mph(speed: float) -> bool:
    """SUMO holds metres a second, but a limit is a multiple of 5 on its sign."""
    in_km_h, in_mph = (abs(math.remainder(speed, 5 / unit)) for unit in (_KM_H, _MPH))
    return in_mph < min(0.015, in_km_h)


def _posted(speed: float) -> Quantity:
    """A speed limit in m/s as its sign shows it."""
    if _is_in_mph(speed):
        return quantity(round(speed * _MPH), "mph")
    km_h = speed * _KM_H
    return quantity(round(km_h, 0 if abs(math.remainder(km_h, 1)) < 0.15 else 1), "km/h")


class EdgeApproach:
    """The values and the notes of the scenario for one road.

    Raises `Unrepresentable` if the model cannot stand for it. A road whose signal never stops it
    has only its road and its traffic, and `never_red` says why.
    """

    def __init__(
        self, road: ApproachRoad, signals: RunningSignals, demand: NetworkDemand | None
    ) -> None:
        self.values: ApproachValues = {}
        self.notes: list[str] = []
        self.never_red: NeverRed | None = None
        self._road, self._signals = road, signals
        if not road.through:
            raise Unrepresentable("It has turning movements only.")
        if not (road.pieces[0].length and road.speed):
            raise Unrepresentable("The file gives no length or speed for it.")
        self.link, self.green, self._lanes = self._through_green()
        self._add_road()
        if self.green:
            self._add_signal(self.green)
        self._fed: defaultdict[str | None, float] = defaultdict(float)
        for passage, flow in self._add_demand(demand).items():
            self._fed[passage.feeder] += flow
        if self.green:
            self._add_upstream(self.green)

    def share_from(self, edge: str) -> float | None:
        """The share of its traffic that came over this edge of the signal before, if it has any."""
        return self._fed.get(edge, 0) / sum(self._fed.values()) if self._fed else None

    def _through_green(self) -> tuple[SumoLink, LinkGreen | None, set[str]]:
        """The green that most through lanes have, a link with it, and the lanes with any green."""
        greens, refusals = {}, []
        for link in self._road.through:
            try:
                greens[link] = self._signals.green(link)
            except Unrepresentable as refusal:
                refusals.append(refusal)
        if not greens:
            for reason in refusals:
                if not isinstance(reason, NeverRed):
                    raise reason
                self.never_red = self.never_red or reason
            return self._road.through[0], None, {through.lane for through in self._road.through}
        votes = Counter(green.green for green in greens.values())
        link = max(
            greens, key=lambda candidate: (votes[greens[candidate].green], greens[candidate].green)
        )
        lanes = {served.lane for served in greens}
        if len(votes) > 1:
            times = " and ".join(f"{round(green, 1):g} s" for green in sorted(votes))
            self.notes.append(f"Its through lanes have greens of {times}; one is used for all.")
        if others := len({through.lane for through in self._road.through} - lanes):
            self.notes.append(f"Left out: {count_text(others, 'through lane')}. {refusals[0]}")
        if link.turn != "s":
            self.notes.append(
                "The road bends at the signal; that is taken as the through movement."
            )
        return link, greens[link], lanes

    def _length(self, metres: float) -> Quantity:
        """A length in the units of the speed limit. Rounding never takes it under the shortest."""
        if _is_in_mph(self._road.speed):
            shortest = math.ceil(_SHORTEST_METRES * _FEET) if metres >= _SHORTEST_METRES else 0
            return quantity(max(round(metres * _FEET), shortest), "ft")
        return quantity(round(metres, 0 if metres >= 1 else 1), "m")

    def _add_road(self) -> None:
        road, last, notes = self._road, self._road.pieces[0], self.notes
        metres = min(max(road.length, _SHORTEST_METRES), _LONGEST_METRES)
        length, lanes = self._length(metres), min(len(self._lanes), _MAX_LANES)
        speed = _posted(min(max(road.speed, _SLOWEST_KM_H / _KM_H), _FASTEST_KM_H / _KM_H))
        self.values |= {"road.length": length, "road.speed_limit": speed, "road.lanes": lanes}
        if len(road.pieces) > 1:
            edge = written(self._length(last.length))
            notes.append(f"The edge is {edge} long; the road was followed upstream.")
        for given, used in (
            (written(self._length(road.length)), written(length)),
            (written(_posted(road.speed)), written(speed)),
            (count_text(len(self._lanes), "lane"), count_text(lanes, "lane")),
        ):
            if given != used:
                notes.append(f"The road's {given} is taken as {used}, the model's limit.")
        if road.length < metres and any(link.signal == self.link.signal for link in road.feeders):
            notes.append("It lies inside a junction, between two stop lines of one signal.")
        if (usual := prevailing(road.limits)) != last.speed:
            stretch = written(self._length(length_at_line(road.limits)))
            notes.append(
                f"The speed limit is {written(_posted(last.speed))} on the last {stretch}, and "
                f"mostly {written(_posted(usual))} before."
            )
        widths = [(piece.lanes, piece.length) for piece in road.pieces]
        if (usual := prevailing(widths)) != last.lanes:
            stretch = written(self._length(length_at_line(widths)))
            notes.append(
                f"It has {count_text(last.lanes, 'through lane')} on the last {stretch}, and "
                f"mostly {count_text(int(usual), 'lane')} before; those at the line are used."
            )

    def _add_signal(self, green: LinkGreen) -> None:
        cycle, yellow, all_red = (
            round(time, 1) for time in (green.cycle, green.yellow, green.all_red)
        )
        shown = min(max(round(green.green, 1), 1), cycle - yellow - all_red)
        if green.green < 1:
            self.notes.append(f"Its green of {green.green:g} s is taken as {round(shown, 1):g} s.")
        red = cycle - shown - yellow - all_red
        times = {
            "cycle": cycle,
            "green": shown,
            "yellow": yellow,
            "all_red": all_red,
            "lost_time": green.lost_inside and green.lost_inside + yellow + all_red,
            "green_varies": max(0, math.floor(min(green.start_range / 2, shown / 2, red))),
        }
        self.values |= {f"signal.{key}": rounded(time, "s") for key, time in times.items() if time}
        self.values["signal.timing"] = green.timing
        self.notes += green.notes
        if green.doubt:
            self.values["signal.provisional"] = True
            self.notes.append(f"{green.doubt} So the timing is provisional, and nothing is priced.")
        if green.start_range:
            self.notes.append(
                f"Traffic moves the green's start by up to {green.start_range:.0f} s."
            )

    def _share_in_through_lanes(self, passage: Passage) -> float:
        """A movement spreads evenly over the lanes that it may use."""
        lanes = {link.lane for link in self._road.links_for(passage.to_edge, passage.vehicle_class)}
        return len(lanes & self._lanes) / len(lanes)

    def _add_demand(self, demand: NetworkDemand | None) -> Mapping[Passage, float]:
        """Returns the vehicles an hour in the through lanes."""
        if demand is None:
            self.values["traffic.demand"] = UNKNOWN
            self.notes.append("The demand is unknown; route files or a .sumocfg would give it.")
            return {}
        passages = demand.per_hour.get(self.link.edge, {})
        flows = {
            passage: flow * self._share_in_through_lanes(passage)
            for passage, flow in passages.items()
        }
        flows = {passage: flow for passage, flow in flows.items() if flow}
        total, ahead = sum(flows.values()), {link.to_edge for link in self._road.through}
        self.values["traffic.demand"] = rounded(total, "veh/h", 0)
        self.notes += demand.notes
        if not total:
            self.notes.append("No route uses its through lanes.")
        elif all(passage.vehicle_class != UNDEFINED for passage in flows):
            heavy = sum(flow for passage, flow in flows.items() if passage.vehicle_class in _HEAVY)
            self.values["traffic.heavy_vehicles"] = rounded(100 * heavy / total, "%")
        if turning := round(
            sum(flow for passage, flow in flows.items() if passage.to_edge not in ahead)
        ):
            self.notes.append(f"It includes {turning:,} veh/h that turn from the through lanes.")
        return flows

    def _feeding(self, fed: Mapping[str | None, float]) -> Sequence[SumoLink]:
        """The upstream signal's through movement or, without one that is used, its busiest."""
        feeders = self._road.feeders
        straight = widest(straightest(feeders))
        if straight and (fed.get(straight[0].edge) or not fed):
            return straight
        busiest = max(feeders, key=lambda link: fed.get(link.edge, 0)).edge
        return [link for link in feeders if link.edge == busiest and fed.get(busiest)]

    def _add_upstream(self, here: LinkGreen) -> None:
        if not self._road.feeders or here.start is None:
            return
        links, random = self._feeding(self._fed), "so arrivals are taken as random."
        try:
            green = self._signals.green(links[-1]) if links else None
        except Unrepresentable:
            green = None
        if green is None:
            self.notes.append(f"No one green of the upstream signal feeds it, {random}")
        elif green.start is None or not (repeats := repeats_between(here.cycle, green.cycle)):
            self.notes.append(f"The upstream signal does not keep the same cycle, {random}")
        else:
            offset = round(here.start - green.start, 1) % round(min(here.cycle, green.cycle), 1)
            share, is_shared = self.share_from(links[-1].edge), links[-1].signal == self.link.signal
            self.values |= upstream_values(green.green, offset, share, repeats, is_shared)
            self.notes += [f"Platoons come from signal {links[-1].signal}.", *repeats.notes()]
            if is_shared:
                self.notes.append("One program runs both lines, so there is no offset to change.")
            if green.doubt and not here.doubt:
                self.values["signal.provisional"] = True
                self.notes.append("That signal's timing is provisional, so nothing is priced.")
            if share is None:
                self.notes.append("All traffic is taken to come through its green.")
