"""The vehicle model's rules, one vehicle at a time and in plain Python.

This is the statement of the rules that `fast_kernel` is tested against, step by step. It is far
too slow for anything else. docs/vehicles.md gives the same rules in words.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from core.vehicles import arrays, drivers
from core.vehicles.arrays import MARK, NEVER, KernelInput
from core.vehicles.drivers import AT_THE_LINE, Floats, safe_speed


@dataclass(eq=False)
class _Body:
    """Anything that takes room in a lane: a vehicle, or the place where the lane ends."""

    lane: int
    place: float
    speed: float = 0.0
    spacing: float = 0.0
    time_gap: float = 0.0


@dataclass(eq=False, kw_only=True)
class _Driver(_Body):
    index: int
    link: int
    """The link whose speed limit and time gaps apply."""
    signal: int
    """The link whose stop line comes next."""
    settled_at: float
    wanted_speed: float = 0.0
    merging_speed: float = NEVER
    must_stop: bool = False
    has_read_control: bool = False
    sign_speed: float = NEVER
    queue_place: float = -NEVER
    queue_moves_at: float = 0.0


def _as_dicts(records: Floats) -> list[dict[str, Any]]:
    return [dict(zip(records.dtype.names or (), row, strict=True)) for row in records.tolist()]


class _Road:
    """One replica of a street, between two steps."""

    def __init__(self, run: KernelInput) -> None:
        self.run, self.time, self.step = run, 0.0, run.step
        self.links, self.fleet = _as_dicts(run.links), _as_dicts(run.fleet)
        self.drivers: list[_Driver] = []
        self.lane_ends = [
            _Body(lane, link["taper"] - (lane - link["lanes"]) * arrays.TAPER_STAGGER)
            for before, link in pairwise(self.links)
            for lane in range(link["lanes"], before["lanes"])
        ]
        first = run.first_vehicles[0].tolist()
        self.waiting = [list(range(start, end)) for start, end in pairwise(first)]
        self.changes_made = [0] * len(self.links)

    def phase(self, link: int) -> int:
        return (self.changes_made[link] - 1) % 4

    def gap_at(self, lane: int, place: float, besides: _Body | None = None) -> tuple[_Body, _Body]:
        """The nearest bodies ahead of a place in a lane, and behind it."""
        bodies = (*self.drivers, *self.lane_ends)
        others = [body for body in bodies if body.lane == lane and body is not besides]
        ahead = (body for body in others if body.place >= place)
        behind = (body for body in others if body.place < place)
        return (
            min(ahead, key=lambda body: body.place, default=_Body(lane, NEVER, 100.0)),
            max(behind, key=lambda body: body.place, default=_Body(lane, -NEVER)),
        )

    def following_speed(self, body: _Body, leader: _Body, link: int) -> float:
        gap = max(leader.place - leader.spacing - body.place, 0.0)
        return float(
            safe_speed(gap, leader.speed, body.time_gap, self.links[link]["braking_ratio"])
        )

    def faces_a_signal(self, driver: _Driver) -> bool:
        return bool(driver.signal <= self.fleet[driver.index]["last_link"])

    def obeys(self, driver: _Driver, kind: int) -> bool:
        """Whether a control of this kind stands before the driver's next signal, and is obeyed."""
        if not self.faces_a_signal(driver):
            return False
        link, draw = self.links[driver.signal], self.fleet[driver.index]["compliance_draw"]
        return bool(link["control"] == kind and draw < link["compliance"])

    def see_signal(self, driver: _Driver) -> None:
        """A red holds whoever is before the line, until the first driver reacts to the green."""
        phase = self.phase(driver.signal)
        is_before = driver.place < self.links[driver.signal]["line"]
        driver.must_stop = phase in (arrays.RED, arrays.GREEN) and (is_before or driver.must_stop)
        if phase == arrays.GREEN:
            driver.sign_speed = NEVER

    def change_signals(self) -> None:
        for index, times in enumerate(self.run.changes[0]):
            lap = len(times) // 4 * self.links[index]["cycle"]
            while True:
                laps, column = divmod(self.changes_made[index], len(times))
                if self.time < times[column] + laps * lap:
                    break
                self.changes_made[index] += 1
                for driver in self.drivers:
                    if driver.signal == index and self.faces_a_signal(driver):
                        self.see_signal(driver)

    def line_speed(self, place: float, speed: float, link: int) -> float:
        """Stop comfortably or, if the yellow came too late for that, as hard as it takes."""
        room = self.links[link]["line"] - drivers.SETBACK - place
        if room <= AT_THE_LINE:
            return 0.0
        comfortable = safe_speed(room, 0.0, self.step / 2, 0.0)
        return float(
            min(max(comfortable, speed - speed**2 / (2 * room) * self.step), room / self.step)
        )

    def enter(self, index: int, entrance: int) -> bool:
        """A vehicle takes the lane with the most room ahead, among those with a safe gap."""
        vehicle, link = self.fleet[index], self.links[entrance]
        speed = vehicle["desired_share"] * link["speed_limit"]
        if entrance > 0 and self.phase(entrance - 1) in (arrays.RED, arrays.GREEN):
            speed = min(speed, drivers.TURNING_SPEED)
        time_gap, choices = vehicle["time_gap"] * link["time_gap_factor"], []
        for lane in range(link["lanes"]):
            leader, follower = self.gap_at(lane, link["entrance"])
            room, slower = (
                leader.place - leader.spacing - link["entrance"],
                min(speed, leader.speed),
            )
            braking = (slower**2 - link["braking_ratio"] * leader.speed**2) / (2 * drivers.BRAKING)
            spare = room - max(slower * time_gap + braking, slower * self.step)
            driven = min(spare, speed * min(self.time - vehicle["arrival"], self.step))
            new = _Driver(
                lane, link["entrance"] + driven, speed, vehicle["spacing"], time_gap,
                index=index, link=entrance, signal=entrance, settled_at=self.time + self.step,
            )  # fmt: skip
            new.speed = min(speed, self.following_speed(new, leader, entrance))
            is_clear = new.place - new.spacing - follower.place >= follower.speed * self.step
            forced = follower.speed - self.following_speed(follower, new, entrance)
            if spare >= 0 and is_clear and forced <= drivers.BRAKING * self.step:
                choices.append((room, new))
        if not choices:
            return False
        new = max(choices, key=lambda choice: choice[0])[1]
        self.see_signal(new)
        if new.must_stop:
            new.speed = min(new.speed, self.line_speed(new.place, 0.0, entrance))
        self.drivers.append(new)
        return True

    def lanes_ahead(self, driver: _Driver) -> int:
        """The lanes at the driver's next signal. Whoever turns off before it keeps the last's."""
        return int(self.links[min(driver.signal, self.fleet[driver.index]["last_link"])]["lanes"])

    def open_a_gap(self, driver: _Driver) -> None:
        """A driver whose lane ends falls in behind the next lane's vehicle, and the one behind
        that vehicle makes room."""
        leader, follower = self.gap_at(driver.lane - 1, driver.place)
        speed = max(self.following_speed(driver, leader, driver.link), drivers.PASSING_SPEED)
        driver.merging_speed = min(driver.merging_speed, speed)
        if isinstance(follower, _Driver):
            speed = self.following_speed(follower, driver, follower.link)
            if follower.place >= driver.place - driver.spacing:
                speed = max(speed, drivers.PASSING_SPEED)
            follower.merging_speed = min(follower.merging_speed, speed)

    def would_change(self, driver: _Driver, side: int) -> bool:
        """MOBIL's rule: the change must be safe, and gain more than it costs the new follower."""
        lanes = self.lanes_ahead(driver)
        lane_ends, lane = driver.lane >= lanes, driver.lane + side
        if self.time + self.step / 2 <= driver.settled_at or lane < 0:
            return False
        if side > 0 and lane >= lanes:
            return False
        leader, follower = self.gap_at(lane, driver.place)
        own_leader, _ = self.gap_at(driver.lane, driver.place, driver)
        staying, changing = (
            self.following_speed(driver, b, driver.link) for b in (own_leader, leader)
        )
        loss = max(follower.speed - self.following_speed(follower, driver, driver.link), 0.0)
        is_safe = (
            max(loss, driver.speed - changing) < drivers.SAFE_BRAKING * self.step
            and leader.place - leader.spacing - driver.place > driver.speed * self.step
            and driver.place - driver.spacing - follower.place > follower.speed * self.step
        )
        gain = min(driver.wanted_speed, changing) - min(driver.wanted_speed, staying)
        threshold = drivers.WORTHWHILE_ACCELERATION * drivers.LOOK_AHEAD
        return is_safe and (lane_ends or gain - drivers.POLITENESS * loss > threshold)

    def change_lanes(self, side: int) -> None:
        """All decide at once. Then, from the front, each changes unless its gap has altered."""
        in_order = sorted(self.drivers, key=lambda driver: -driver.place)
        willing = [driver for driver in in_order if self.would_change(driver, side)]
        if side < 0:
            for driver in in_order:
                driver.merging_speed = NEVER
            for driver in in_order:
                is_settled = self.time + self.step / 2 > driver.settled_at
                if is_settled and driver.lane >= self.lanes_ahead(driver) and driver not in willing:
                    self.open_a_gap(driver)

        def gap_of(driver: _Driver) -> list[float]:
            return [body.place for body in self.gap_at(driver.lane + side, driver.place)]

        for driver, gap in [(driver, gap_of(driver)) for driver in willing]:
            if gap_of(driver) == gap:
                driver.lane += side
                driver.settled_at = self.time + drivers.LANE_CHANGE_TIME

    def advice(self, driver: _Driver) -> float:
        """The sign's speed, or the steady one that meets a place in the queue just as that place
        has moved off and gathered the same speed."""
        if driver.place >= driver.queue_place:
            return driver.sign_speed
        lag = drivers.JOINING * (driver.queue_moves_at - self.time)
        speed = math.sqrt(lag**2 + 2 * drivers.JOINING * (driver.queue_place - driver.place)) - lag
        speed = max(speed, self.links[driver.signal]["control_speed"])
        return speed if speed < self.links[driver.link]["speed_limit"] else NEVER

    def allowed_speed(self, driver: _Driver) -> float:
        """The lowest of what the driver's wish, the advice, the signal and a VSL allow."""
        desired = self.fleet[driver.index]["desired_share"] * self.links[driver.link]["speed_limit"]
        speed = max(min(desired, self.advice(driver)), driver.speed - drivers.EASING * self.step)
        if not self.faces_a_signal(driver):
            return float(speed)
        link, phase = self.links[driver.signal], self.phase(driver.signal)
        room = link["line"] - drivers.SETBACK - driver.place + AT_THE_LINE
        if phase >= arrays.YELLOW and driver.speed**2 <= 2 * drivers.YELLOW_BRAKING * room:
            driver.must_stop = True
        if driver.must_stop:
            speed = min(speed, self.line_speed(driver.place, driver.speed, driver.signal))
        if driver.must_stop and phase >= arrays.YELLOW and self.obeys(driver, arrays.VSL):
            before_zone = max(link["control_start"] - driver.place, 0.0)
            posted = math.sqrt(link["control_speed"] ** 2 + 2 * drivers.VSL_BRAKING * before_zone)
            speed = min(speed, max(posted, driver.speed - drivers.VSL_BRAKING * self.step))
        return float(speed)

    def next_speed(self, driver: _Driver) -> float:
        vehicle, allowed = self.fleet[driver.index], self.allowed_speed(driver)
        share = drivers.acceleration_share(driver.speed / self.links[driver.link]["fade_speed"])
        acceleration = vehicle["acceleration"] * share
        if vehicle["is_heavy"]:
            acceleration = min(acceleration, drivers.truck_acceleration_cap(driver.speed))
        driver.wanted_speed = min(allowed, driver.speed + acceleration * drivers.LOOK_AHEAD)
        leader, _ = self.gap_at(driver.lane, driver.place, driver)
        safe = self.following_speed(driver, leader, driver.link)
        if safe < (drivers.CREEP if driver.speed > 0 else drivers.MOVE_OFF):
            return 0.0
        gap = max(leader.place - leader.spacing - driver.place, 0.0)
        merging = max(driver.merging_speed, driver.speed - drivers.MERGING_BRAKING * self.step)
        free = min(allowed, driver.speed + acceleration * self.step)
        return float(min(free, safe, gap / self.step, merging))

    def read_control(self, driver: _Driver) -> None:
        link = self.links[driver.signal]
        green_start = self.time - (self.time - link["green_start"]) % link["cycle"]
        first, second = self.run.tables[driver.signal, :, int(self.time - green_start)]
        if link["control"] == arrays.SIGN:
            driver.sign_speed = first
        else:
            driver.queue_moves_at, driver.queue_place = green_start + first, link["line"] - second
        driver.has_read_control = True

    def pass_points(self, driver: _Driver) -> None:
        """After a step: a driver may have crossed a line, left a link or come to a control."""
        vehicle = self.fleet[driver.index]
        if self.faces_a_signal(driver) and driver.place > self.links[driver.signal]["line"] + MARK:
            driver.signal += 1
            driver.sign_speed, driver.queue_place = NEVER, -NEVER
            driver.must_stop = driver.has_read_control = False
            if self.faces_a_signal(driver):
                self.see_signal(driver)
        if driver.place > self.links[driver.link]["end"]:
            if driver.link == vehicle["last_link"]:
                self.drivers.remove(driver)
                return
            driver.link += 1
            driver.time_gap = vehicle["time_gap"] * self.links[driver.link]["time_gap_factor"]
        is_timed = self.obeys(driver, arrays.SIGN) or self.obeys(driver, arrays.IN_VEHICLE)
        is_unread = is_timed and not driver.has_read_control
        if is_unread and driver.place > self.links[driver.signal]["control_start"]:
            self.read_control(driver)

    def advance(self, tick: int) -> None:
        """Everything that happens in one step, in order."""
        self.change_signals()
        for entrance, queue in enumerate(self.waiting):
            while queue and self.fleet[queue[0]]["arrival"] <= self.time:
                if not self.enter(queue[0], entrance):
                    break
                queue.pop(0)
        looks, since = divmod(tick, round(arrays.LANE_CHANGE_INTERVAL / self.step))
        if since == 0:
            self.change_lanes(-1 if looks % 2 else 1)
        for driver, speed in [(driver, self.next_speed(driver)) for driver in self.drivers]:
            driver.speed, driver.place = speed, driver.place + speed * self.step
        self.time = (tick + 1) * self.step
        for driver in list(self.drivers):
            self.pass_points(driver)


def trace(run: KernelInput) -> Floats:
    """The place, speed and lane [row, step, vehicle] of the first replica after each step."""
    road, steps = _Road(run), math.ceil(run.until / run.step)
    history = np.full((3, steps, len(run.fleet)), np.nan)
    for tick in range(steps):
        road.advance(tick)
        for driver in road.drivers:
            history[:, tick, driver.index] = driver.place, driver.speed, driver.lane
    return history
