"""The fastest ways through an empty network, for trips that have no route."""

import heapq
from collections import defaultdict
from collections.abc import Collection
from functools import cache

from scenarios.importers.sumo.index import SumoIndex, SumoLink

Edges = tuple[str, ...]

_GIVING_WAY_SECONDS = 1.5
_TURNING_ROUND_SECONDS = 5
"""As SUMO's routers add them for each lane inside a junction, except one that a signal controls."""


class Router:
    """Finds routes for trips, as duarouter does, from the lanes' lengths and speed limits."""

    def __init__(self, index: SumoIndex) -> None:
        self.edges: set[str] = set()
        self.leaving: defaultdict[str, list[str]] = defaultdict(list)
        """The edges by the junction at their start; `arriving` by that at their end."""
        self.arriving: defaultdict[str, list[str]] = defaultdict(list)
        for edge, start, end in index.edges():
            self.edges.add(edge)
            self.leaving[start].append(edge)
            self.arriving[end].append(edge)
        self.movements = {(link.edge, link.to_edge) for link in index.links()}
        self._index = index
        self._graph = cache(self._travel_times)

    def _crossing_time(self, link: SumoLink) -> float:
        lanes = self._index.across_junction(link)
        time = sum(lane.length / lane.speed for lane in lanes)
        if link.turn in ("t", "T"):
            return time + _TURNING_ROUND_SECONDS * len(lanes[bool(link.signal) :])
        return time + _GIVING_WAY_SECONDS * sum(lane.gives_way for lane in lanes)

    def _travel_times(self, vehicle_class: str) -> dict[str, dict[str, float]]:
        """The seconds from the start of each edge to the start of each that follows it."""
        graph: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for link in self._index.links():
            if link.length and link.speed and link.admits(vehicle_class):
                time = link.length / link.speed + self._crossing_time(link)
                graph[link.edge][link.to_edge] = min(time, graph[link.edge].get(link.to_edge, time))
        return graph

    def ways(
        self, vehicle_class: str, origins: Edges, destinations: Collection[Edges]
    ) -> dict[Edges, Edges]:
        """The fastest route from any of the origins to each destination that can be reached.

        A destination is a set of edges, of which any one will do.
        """
        graph = self._graph(vehicle_class)
        goals: defaultdict[str, list[Edges]] = defaultdict(list)
        for destination in destinations:
            for edge in destination:
                goals[edge].append(destination)
        routes: dict[Edges, Edges] = {}
        before: dict[str, str] = {}
        queue = [(0.0, edge, "") for edge in sorted(origins)]
        while queue and len(routes) < len(destinations):
            time, edge, previous = heapq.heappop(queue)
            if edge in before:
                continue
            before[edge] = previous
            for destination in goals.get(edge, ()):
                way = [edge]
                while before[way[-1]]:
                    way.append(before[way[-1]])
                routes.setdefault(destination, tuple(reversed(way)))
            for following, seconds in graph[edge].items():
                if following not in before:
                    heapq.heappush(queue, (time + seconds, following, edge))
        return routes
