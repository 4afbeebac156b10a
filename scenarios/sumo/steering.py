"""Controls that SUMO's files cannot describe, operated through TraCI while SUMO runs.

SUMO's own signs set the limit of a lane, for whoever is on it. A timed sign gives each driver who
passes one speed to hold until the green, which takes a command for each vehicle. So does a VSL that
some ignore, on a street whose speed limit changes.

SUMO cannot be told to listen on this computer alone. It takes one client, and closes its port once
that has connected, so the port is open only for the moment in which SUMO starts.
"""

import heapq
import importlib
import math
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from core import Work
from core.estimates import Values
from core.vehicles import Vsl
from core.vehicles.drivers import VSL_BRAKING
from core.vehicles.timing import TimedSign
from scenarios.errors import UserError
from scenarios.sumo.signal_times import SignalTiming

_HOST = "127.0.0.1"
_RETRY_SECONDS = 0.005
"""How often to try SUMO's port while it starts, and so about how long that port stays open."""


@dataclass(frozen=True)
class SteeredControl:
    """A control before one stop line."""

    control: TimedSign | Vsl
    zone: Sequence[str]
    """The names of the edges from where the control begins to the line."""
    timing: SignalTiming
    changes: Values
    """A row for each cycle: when its green, yellow and red begin."""

    def readings(self, cycle: int) -> Iterator[tuple[int, float | None]]:
        """Yield the end of each second of a cycle that needs watching, and the speed shown."""
        green = math.ceil(self.changes[cycle + 1, 0])
        if isinstance(self.control, Vsl):
            for end in range(math.ceil(self.changes[cycle, 1]), green):
                yield end, self.control.speed
        elif shown := [row for row in self.control.timetable if row.speed]:
            start = self.timing.first_green + cycle * self.timing.cycle
            for end in range(max(math.floor(start + shown[0].start), 0), green):
                middle = end - 0.5 - start
                yield end, next((s.speed for s in shown if s.start <= middle < s.end), None)


@dataclass(frozen=True)
class Steering:
    """All that is to be operated in one run, which lasts until `end` seconds."""

    controls: Sequence[SteeredControl]
    compliance_draws: Sequence[float]
    """A random number for each vehicle. Its driver obeys a control whose compliance is above it."""
    max_speeds: Sequence[float]
    """By vehicle: SUMO's maxSpeed in m/s, which it gets back when a control lets it go."""
    end: float


def free_port() -> int:
    """Find a port on this computer at which SUMO can wait for commands."""
    with socket.create_server((_HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def _traci(program: str) -> Any:
    """Import the client that came with this SUMO, or else one that is installed."""
    prefix = Path(program).resolve().parents[1]
    for home in prefix, prefix / "share/sumo", Path(os.environ.get("SUMO_HOME", prefix)):
        if (home / "tools/traci").is_dir() and str(home / "tools") not in sys.path:
            sys.path.append(str(home / "tools"))
    try:
        return importlib.import_module("traci")
    except ImportError:
        raise UserError(
            "This control needs TraCI, which is in SUMO's folder `tools`. Set SUMO_HOME to the "
            "folder that holds it."
        ) from None


def _release(sumo: Any, steering: Steering, names: set[str]) -> None:
    for name in sorted(names):
        with suppress(sys.modules["traci"].TraCIException):  # it has left the street
            sumo.vehicle.setSpeed(name, -1)
            sumo.vehicle.setMaxSpeed(name, steering.max_speeds[int(name)])


def _operate(sumo: Any, steering: Steering, steered: SteeredControl) -> Iterator[float]:
    """Give one control's commands. It yields each time to which SUMO must run first."""
    control = steered.control
    braking = VSL_BRAKING if isinstance(control, Vsl) else control.easing
    for cycle, green in enumerate(steered.changes[1:, 0].tolist()):
        if green >= steering.end:
            return
        # A VSL binds everyone in its zone, but a sign only those who pass it while it is lit.
        known: set[str] | None = set() if isinstance(control, Vsl) else None
        easing: dict[str, tuple[float, float]] = {}  # until when, and to what speed
        slowed: set[str] = set()
        for now, speed in steered.readings(cycle):
            yield float(now)
            present = {
                name for edge in steered.zone for name in sumo.edge.getLastStepVehicleIDs(edge)
            }
            for name in sorted(present - known) if known is not None else ():
                if speed and steering.compliance_draws[int(name)] < control.compliance:
                    seconds = min((sumo.vehicle.getSpeed(name) - speed) / braking, green - now)
                    if seconds > 0:
                        sumo.vehicle.slowDown(name, speed, seconds)
                    easing[name] = now + seconds, speed
                    slowed.add(name)
            known = present
            _release(sumo, steering, slowed - present)  # They crossed on yellow.
            slowed &= present
            for name in [name for name, (until, _) in easing.items() if until < now + 0.5]:
                held = min(easing.pop(name)[1], steering.max_speeds[int(name)])
                if name in slowed:
                    sumo.vehicle.setMaxSpeed(name, held)
        yield green
        _release(sumo, steering, slowed)


def _operate_all(sumo: Any, steering: Steering, work: Work) -> None:
    """Run SUMO to each time that some control asks for, the earliest first."""
    operators = [_operate(sumo, steering, steered) for steered in steering.controls]
    waiting, now = [(0.0, index) for index in range(len(operators))], 0.0
    while waiting:
        due, index = heapq.heappop(waiting)
        if due > now:
            if due - now > 1 and not sumo.simulation.getMinExpectedNumber():
                break
            sumo.simulationStep(due)
            now = due
            work.report(now / steering.end)
        if (following := next(operators[index], None)) is not None:
            heapq.heappush(waiting, (following, index))
    sumo.simulationStep(float(steering.end))


def steer(
    program: str, process: "subprocess.Popen[bytes]", port: int, steering: Steering, work: Work
) -> None:
    """Take a SUMO that waits at `port` to its end. If it dies, its status or its files say so."""
    traci, sumo = _traci(program), None
    while sumo is None:
        if process.poll() is not None:
            return
        work.report(0)
        try:
            sumo = traci.connection.Connection(_HOST, port, None, None, False)
        except OSError:
            time.sleep(_RETRY_SECONDS)
    with suppress(traci.FatalTraCIError, OSError):
        try:
            _operate_all(sumo, steering, work)
        finally:
            sumo.close(wait=False)
