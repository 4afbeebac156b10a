"""Each signalised approach of a SUMO network, or of the simulation that a .sumocfg describes."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Comment, Element, indent, tostring

from core import Work
from scenarios.errors import UserError, quoted
from scenarios.files.disk import unreadable
from scenarios.importers.approach_values import ApproachValues
from scenarios.importers.approaches import Approaches, NetworkReading, Unrepresentable
from scenarios.importers.corridors.stop_lines import Junction, StopLine
from scenarios.importers.sumo.approach import EdgeApproach
from scenarios.importers.sumo.configuration import Configuration, configuration_of
from scenarios.importers.sumo.demand import DemandCounter, NetworkDemand
from scenarios.importers.sumo.greens import RunningSignals
from scenarios.importers.sumo.index import CAR, SumoIndex, SumoLink
from scenarios.importers.sumo.lane_queues import LaneDemand
from scenarios.importers.sumo.programs import Programs
from scenarios.importers.sumo.roads import ApproachRoad, road_of, site_values, street_of
from scenarios.importers.sumo.stop_lines import junctions_of, stop_line
from scenarios.importers.sumo.xml_files import HOUR, read_xml

_MAX_NAMED = 10


@dataclass(frozen=True)
class _Simulation:
    source: str
    run: Configuration
    index: SumoIndex
    programs: Programs
    signals: RunningSignals
    demand: NetworkDemand | None

    def _approach(self, road: ApproachRoad) -> EdgeApproach:
        if not any(link.admits(CAR) for link in road.links):
            raise Unrepresentable("It is a bus road, closed to cars.")
        if any(link.signal in self.index.level_crossings for link in road.links):
            raise Unrepresentable("It is a level crossing, which closes for trains on no cycle.")
        if self.run.signals_off:
            raise Unrepresentable("The configuration switches all signals off (tls.all-off).")
        return EdgeApproach(road, self.signals, self.demand)

    def _values(self, road: ApproachRoad, approach: EdgeApproach) -> ApproachValues:
        if approach.never_red:
            raise approach.never_red
        program = self.signals.program(approach.link.signal or "")
        notes = [
            f"Imported from {self.source}, edge {approach.link.edge}, signal {program.signal}, "
            f"program {program.name}.",
            self.programs.note_on_others(program),
            *approach.notes,
        ]
        text = " ".join(filter(None, notes))
        return {"notes": text} | approach.values | site_values(self.index, road)

    def add(
        self, edge: str, road: ApproachRoad, junction: Junction | None, approaches: Approaches
    ) -> list[StopLine]:
        """Add the road to `approaches`, and return its through traffic's stop line, if any."""
        street = street_of(self.index, road)
        name = f"{street}, {edge}" if street else f"Edge {edge}"
        try:
            approach = self._approach(road)
            added = approaches.add(name, partial(self._values, road, approach))
            values, fault = ({}, added) if isinstance(added, str) else (added, "")
        except Unrepresentable as error:
            approach, values, fault = None, {}, approaches.skip(name, error)
        if junction is None:
            return []
        return [stop_line(self.index, self.signals, junction, road, approach, values, fault)]

    def additional_with_offsets(self, offsets: Mapping[str, float]) -> bytes:
        """The .add.xml that sets these offsets, in seconds by signal."""
        root = Element("additional")
        root.append(Comment(" New offsets. Load this file after all other additional files. "))
        for signal, offset in offsets.items():
            root.extend(self.programs.retiming(self.signals.program(signal), offset))
        indent(root)
        return bytes(tostring(root, "UTF-8", xml_declaration=True)) + b"\n"


def _signalised_roads(index: SumoIndex, work: Work) -> dict[str, ApproachRoad]:
    """The approaches by their last edge. Tracks, footways and cycle paths are left out."""
    roads, edges = {}, index.signalised_edges()
    for done, edge in enumerate(edges):
        work.report(done / len(edges))
        road = road_of(index, edge)
        if any(link.signal and (link.admits(CAR) or link.admits("bus")) for link in road.links):
            roads[edge] = road
    return roads


def _lane_demands(
    roads: Mapping[str, ApproachRoad], demand: NetworkDemand | None
) -> dict[str, list[LaneDemand]]:
    """By signal, the traffic in each of its lanes. Empty if the demand is unknown."""
    lanes: defaultdict[tuple[str, str, str], dict[int, float]] = defaultdict(dict)
    for edge, road in roads.items() if demand else ():
        flows: defaultdict[SumoLink, float] = defaultdict(float)
        for passage, flow in demand.per_hour.get(edge, {}).items() if demand else ():
            links = road.links_for(passage.to_edge, passage.vehicle_class)
            for link in links:
                flows[link] += flow / HOUR / len(links)
        for link in road.links:
            if link.signal and (link.signal_index or "").isdecimal():
                by_link, index = lanes[link.signal, edge, link.lane], int(link.signal_index or 0)
                by_link[index] = by_link.get(index, 0) + flows[link]
    by_signal = defaultdict(list)
    for (signal, _, _), by_link in lanes.items():
        by_signal[signal].append(LaneDemand(by_link))
    return by_signal


def _load_files(
    run: Configuration, given: Sequence[Path], programs: Programs, count: DemandCounter, work: Work
) -> list[str]:
    """Read the additional files and then the routes, each once. Returns the remarks on them."""
    remarks, signals = [], set(programs.mentioned)
    files = list({path.resolve(): path for path in [*run.additional, *run.routes]}.values())
    files.sort(key=lambda path: bool({".rou", ".trips"} & set(path.suffixes)))  # after their types
    for done, path in enumerate(files):
        programs.mentioned.clear()
        before = count.entries, count.files.definitions
        count.files.open(must_be_sorted=run.streams_routes and path not in run.additional)
        share = work.part(done / len(files), (done + 1) / len(files))
        if read_xml(path, programs, count.files, work=share) == "net":
            raise UserError(f"{path} is a network. Give it as the file to import.")
        if unknown := sorted(set(programs.mentioned) - signals):
            names = ", ".join(unknown[:_MAX_NAMED])
            names += " and more" if len(unknown) > _MAX_NAMED else ""
            remarks.append(
                f"{path.name}: signal {names} is not in the network, so its program is not used."
            )
        if unsorted := count.files.unsorted:
            count.remarks.append(
                f"{path.name} is not sorted by departure. SUMO ignores {len(unsorted):,} of its "
                f"vehicles and flows, first {quoted(unsorted[0])}, so they are not counted. To "
                "count them, sort the file with SUMO's sort_routes.py."
            )
        if path in given and before == (count.entries, count.files.definitions):
            if path in run.routes:
                remarks.append(f"{path.name} holds no vehicles, trips or flows.")
            elif not programs.mentioned:
                remarks.append(f"{path.name} holds no signal programs.")
    return remarks


def _read(
    run: Configuration, given: Sequence[Path], index: SumoIndex, work: Work
) -> NetworkReading:
    programs, approaches = Programs(run.begin), Approaches()
    if (root := read_xml(run.network, index, programs, work=work.part(0, 0.4))) != "net":
        raise UserError(f"{run.network} holds <{root}>, not a SUMO network. Correct net-file.")
    index.finish()
    roads = _signalised_roads(index, work.part(0.4, 0.45))
    count = DemandCounter(index, roads, run)
    approaches.remarks += _load_files(run, given, programs, count, work.part(0.45, 0.65))
    demand = count.demand(work.part(0.65, 0.8))
    approaches.remarks += count.remarks
    period = demand.period if demand else (run.begin, run.end or run.begin)
    signals = RunningSignals(programs, *period, _lane_demands(roads, demand).get)
    source = " with ".join(dict.fromkeys(path.name for path in given))
    simulation = _Simulation(source, run, index, programs, signals, demand)
    junctions, lines = junctions_of(index, roads), []
    for done, (edge, road) in enumerate(roads.items()):
        work.report(0.8 + 0.2 * done / len(roads))
        lines += simulation.add(edge, road, junctions.get(edge), approaches)
    return NetworkReading(approaches, lines, simulation.additional_with_offsets)


def read_sumo(
    path: Path, additional: Sequence[Path], routes: Sequence[Path], work: Work
) -> NetworkReading:
    """Read a network or a .sumocfg, with these additional files and route files."""
    run = configuration_of(path, additional, routes, work.part(0, 0))
    try:
        with closing(SumoIndex()) as index:
            return _read(run, [path, *additional, *routes], index, work)
    except sqlite3.Error as error:
        raise unreadable(run.network, error) from None
