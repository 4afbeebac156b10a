"""A scenario as a SUMO project: one network, and for each driver a run without and with VSL."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import jinja2

from scenarios.conversion import convert
from scenarios.errors import UserError
from scenarios.files.disk import make_folder, refuse_existing, write_atomically
from scenarios.scenario import Scenario
from units import Quantity
from units.registry import in_unit

EXIT_METRES = 60
"""Past the stop line, so that a queue discharges behind leaders that are still there."""
LONGEST_WAIT_SECONDS = 300
"""To enter the road."""

_STEP_SECONDS = 0.5
_ASSUMED_YELLOW_SECONDS = 3.0
_LEAST_EDGE_METRES = 10


class Driver(NamedTuple):
    name: str
    label: str
    attributes: Mapping[str, str]


DRIVERS = (
    Driver("krauss", "Krauss", {}),
    Driver("krauss-startup", "Krauss, 1 s start-up delay", {"startupDelay": "1.0"}),
)


class _Edge(NamedTuple):
    name: str
    start: float
    end: float


@dataclass(frozen=True)
class Plan:
    """What SUMO is given, in its units: metres, seconds, m/s and vehicles per second."""

    length: float
    lanes: int
    speed_limit: float
    cycle: float
    green: float
    yellow: float
    demand: float | None
    vsl_speed: float
    zone_length: float
    warm_up_cycles: int
    measured_cycles: int
    assumptions: tuple[str, ...]

    @property
    def end(self) -> float:
        return (self.warm_up_cycles + self.measured_cycles) * self.cycle


def _on_a_step(time: Quantity | None) -> float:
    seconds = 0.0 if time is None else in_unit(time, "s")
    return math.floor(seconds / _STEP_SECONDS + 0.5) * _STEP_SECONDS


def plan_for(scenario: Scenario, minutes: float = 30) -> Plan:
    """A run that measures for about so many minutes after the road has filled."""
    conversion, signal, traffic = convert(scenario), scenario.signal, scenario.traffic
    if traffic.demand is not None and in_unit(traffic.demand, "veh/h") < 1:
        raise UserError("traffic.demand is under 1 veh/h, so SUMO has no traffic to simulate.")
    cycle = _on_a_step(signal.cycle)
    green = min(cycle, max(_STEP_SECONDS, _on_a_step(signal.green)))
    yellow = min(cycle - green, _on_a_step(signal.yellow) or _ASSUMED_YELLOW_SECONDS)
    assumptions = ["In SUMO the VSL is on from the end of the green, and so through the yellow."]
    if yellow and not _on_a_step(signal.yellow):
        assumptions.append(
            f"A yellow of {yellow:g} s is assumed after the green: without one, SUMO's cars brake "
            "in emergency and capacity drops."
        )
    if (cycle, green) != (in_unit(signal.cycle, "s"), in_unit(signal.green, "s")):
        assumptions.append(f"Signal times are rounded to SUMO's step of {_STEP_SECONDS} s.")
    if traffic.compliance < 1:
        assumptions.append("All of SUMO's drivers obey the VSL, whatever the compliance.")
    assumptions.append(
        "SUMO's drivers set their own discharge rate: saturation flow, lost time and restart "
        "probability are not passed on. Compare the changes, not the levels."
    )
    length = round(in_unit(scenario.road.length, "m"), 2)
    return Plan(
        length=length,
        lanes=scenario.road.lanes,
        speed_limit=round(in_unit(scenario.road.speed_limit, "m/s"), 3),
        cycle=cycle,
        green=green,
        yellow=yellow,
        demand=None if traffic.demand is None else in_unit(traffic.demand, "veh/s"),
        vsl_speed=round(in_unit(conversion.vsl_speed, "m/s"), 3),
        zone_length=round(in_unit(conversion.vsl_length, "m"), 2),
        warm_up_cycles=math.ceil(max(300, 0.6 * length) / cycle),  # a queue grows by about 2 m/s
        measured_cycles=math.ceil(60 * minutes / cycle),
        assumptions=tuple(assumptions),
    )


def configuration_name(driver: Driver, with_vsl: bool) -> str:
    return f"{driver.name}-{'with' if with_vsl else 'without'}-vsl.sumocfg"


def _edges(plan: Plan) -> list[_Edge]:
    zone_start = round(plan.length - plan.zone_length, 2)
    if plan.zone_length == 0:
        road = [_Edge("approach", 0, plan.length)]
    elif zone_start < _LEAST_EDGE_METRES:  # no room to put a car on
        road = [_Edge("zone", 0, plan.length)]
    else:
        road = [_Edge("approach", 0, zone_start), _Edge("zone", zone_start, plan.length)]
    return [*road, _Edge("exit", plan.length, plan.length + EXIT_METRES)]


def write_project(plan: Plan, folder: Path, overwrite: bool = False) -> list[Path]:
    """SUMO is not needed for this. Each .sumocfg opens in sumo or sumo-gui."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("scenarios.sumo"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )

    def render(template: str, **more: object) -> str:
        return templates.get_template(template).render(plan=plan, edges=_edges(plan), **more)

    files = {name: render(name) for name in ("road.net.xml", "vsl.add.xml")}
    for driver in DRIVERS:
        files[f"{driver.name}.rou.xml"] = render("traffic.rou.xml", driver=driver)
        for with_vsl in False, True:
            files[configuration_name(driver, with_vsl)] = render(
                "run.sumocfg",
                driver=driver,
                with_vsl=with_vsl,
                step=_STEP_SECONDS,
                longest_wait=LONGEST_WAIT_SECONDS,
            )
    if not overwrite:
        refuse_existing(folder / name for name in files)
    make_folder(folder)
    for name, text in files.items():
        write_atomically(folder / name, text.encode())
    return [folder / name for name in files]
