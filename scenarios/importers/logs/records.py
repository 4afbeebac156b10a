"""What happened at one approach, green by green and vehicle by vehicle, where the log is sound."""

from dataclasses import dataclass

import numpy as np

from core.estimates import Values
from scenarios.errors import UserError
from scenarios.importers.logs import faults, queues
from scenarios.importers.logs.choice import LogChoice
from scenarios.importers.logs.events import Code, SignalLog, following
from scenarios.importers.logs.spans import Spans
from units.display import count_text
from units.registry import in_unit

_USUAL_HEADWAY = 3600 / 1860
"""s. The models' usual saturation flow, which is 1,900 veh/h with 2 % of heavy vehicles."""
_USUAL_YELLOW = 4.0
_LATE_CROSSING = 2.0
"""s after the yellow in which a vehicle still counts for that green."""
_LONGEST_ALL_RED = 6.0
_MAX_LANES_OF_A_CHANNEL = 4
_LONGEST_PULSE = 1.2
"""s. A detector that is usually on for longer is a long zone, which runs vehicles together."""
_SHORTEST_HEADWAY = 1.3
"""s. No single lane discharges faster."""
_STANDING = 4.0
"""s beyond its usual time for which a detector stays on, if a vehicle stands on it."""
_COUNTS_DIFFER = 0.25
"""Turns make advance and stop-bar counts differ by up to about 16 %. This is clearly more."""
_MIN_LIKENESS = 0.3
"""The correlation of the two counts, cycle by cycle, below which they are of different traffic."""
_MIN_ACTUATIONS = 30


@dataclass(frozen=True, eq=False)
class Counted:
    """The times at which a row of detectors counted vehicles, and when all of them worked."""

    times: Values
    working: Spans

    def flow(self, period: Spans) -> float | None:
        """Return the veh/h of a period, or None if the detectors did not work in it."""
        period = period & self.working
        return 3600 * period.count(self.times) / period.seconds if len(period) else None


class Records:
    """The greens, arrivals, departures and delays of one approach, over the whole log.

    Attributes:
        logged: When the phase's state is known.
        arrivals: When each vehicle would have reached the line, had nothing held it up.
        lanes: What left each lane with a sound stop-bar detector, in each of the `greens`.
        delays: Each arrival's delay in s: NaN if it is unknown, and infinite if the queue that was
            rebuilt for it never clears.
        is_covered: For each green, whether the queue before it reached the advance detectors.
    """

    def __init__(self, signal: SignalLog, choice: LogChoice) -> None:
        self.signal, self.choice = signal, choice
        self.warnings = [str(fault) for fault in signal.faults if fault.words]
        self.greens = signal.greens(choice.phase)
        if len(self.greens) < 2:
            phases = [str(n) for n in signal.parameters(Code.GREEN) if len(signal.greens(n)) > 1]
            mend = f"Choose among {', '.join(phases)} (--phase)."
            raise UserError(
                f"Signal {signal.id} has no greens of phase {choice.phase}. "
                f"{mend if phases else 'Add the file that holds events 1 and 8.'}"
            )
        if twice := set(choice.advance) & set(choice.stop_bar):
            raise UserError(
                f"Channel {min(twice)} is given as both advance and stop bar. Pick one."
            )
        self._changes = np.union1d(
            *(signal.times(c, choice.phase) for c in (Code.GREEN, Code.YELLOW))
        )
        # Detectors may have been logged for longer than the phase was.
        until = min(signal.extent[1] + 1e-3, self._changes[-1] + np.diff(self._changes).max())
        self.logged = Spans.of([self._changes[0]], [until]) - signal.unsound
        self.yellow, self.all_red = self._clearance()
        self._clears_in = (self.yellow or _USUAL_YELLOW) + _LATE_CROSSING
        self.arrivals = self._counted(
            [c for c in choice.advance if self._is_advance(c)], choice.drive
        )
        self.on_green = signal.is_green(choice.phase, self.arrivals.times)
        stop_bar = [channel for channel in choice.stop_bar if self._is_stop_bar(channel)]
        self.departures = self._counted(stop_bar, 0.0)
        crossed = [
            queues.crossings(signal.times(Code.DETECTOR_ON, c), signal.occupied(c), self.greens)
            for c in stop_bar
        ]
        self.lanes = [queues.discharge(times, self.greens, self._clears_in) for times in crossed]
        self.is_discharge_known = self.departures.working.contain(self.greens)
        self._check_lanes(stop_bar)
        self.delays = np.full(len(self.arrivals.times), np.nan)
        self.is_covered = np.zeros(len(self.greens), bool)
        if len(self.arrivals.working) and choice.metres is not None:
            self._follow_queues(crossed)
        elif choice.advance and choice.metres is None:
            self.warnings.append(
                "Without the advance detectors' distance (--distance), arrivals on green are as "
                "seen at the detectors, and the delay is unknown."
            )

    def _clearance(self) -> tuple[float | None, float | None]:
        """The usual yellow and all-red. An all-red with no logged end lasts until another green."""
        signal, phase, ends = self.signal, self.choice.phase, self.greens.ends
        reds = following(
            ends, np.union1d(*(signal.times(c, phase) for c in (Code.YELLOW_ENDS, Code.ALL_RED)))
        )
        if (yellow := float(np.median(reds - ends))) > 2 * _USUAL_YELLOW:
            return None, None
        reds, cleared = reds[np.isfinite(reds)], signal.times(Code.ALL_RED_ENDS, phase)
        cleared = cleared if len(cleared) else signal.merged(Code.GREEN)
        all_red = float(np.median(following(reds, cleared) - reds))
        return round(yellow, 1), round(all_red, 1) if all_red <= _LONGEST_ALL_RED else None

    def _rate(self, channel: int, starts: Values, ends: Values) -> tuple[float, int]:
        """A channel's actuations a second in these stretches, and their number."""
        spans = Spans.of(starts, np.maximum(starts, ends)) & self.logged
        count = spans.count(self.signal.times(Code.DETECTOR_ON, channel))
        return count / max(spans.seconds, 1.0), count

    def _is_sound(self, channel: int, doubt: str) -> bool:
        if not self.logged.count(self.signal.times(Code.DETECTOR_ON, channel)):
            doubt = "is silent throughout"
        if doubt:
            self.warnings.append(
                f"Channel {channel} {doubt}. Check the channels; what depends on it is withheld."
            )
        return not doubt

    def _is_advance(self, channel: int) -> bool:
        """Departures cease in the red and surge as the green starts, which arrivals do not."""
        starts = self.greens.starts
        before, _ = self._rate(channel, starts - 10, starts)
        after, count = self._rate(channel, starts + 2, starts + 8)
        is_at_line = bool(self.choice.metres) and count >= _MIN_ACTUATIONS and before < after / 4
        doubt = "counts a surge as each green starts, as at the line or under a queue"
        return self._is_sound(channel, doubt if is_at_line else "")

    def _is_stop_bar(self, channel: int) -> bool:
        starts, ends = self.greens.starts, self.greens.ends
        on_green, _ = self._rate(channel, starts, ends)
        on_red, count = self._rate(channel, ends[:-1] + self._clears_in, starts[1:])
        occupied, doubt = self.signal.occupied(channel), ""
        moving = occupied.lengths[self.greens.hold(occupied.starts)]
        if count >= _MIN_ACTUATIONS and on_red > on_green / 2:
            doubt = f"counts on through the red, so it is not at phase {self.choice.phase}'s line"
        elif len(moving) and np.median(moving) > _LONGEST_PULSE:
            doubt = "stays on so long that it seems to be a presence zone, which cannot count"
        return self._is_sound(channel, doubt)

    def _counted(self, channels: list[int], drive: float) -> Counted:
        """Merge the channels' actuations, and move them to the line, which is `drive` s away."""
        signal, choice = self.signal, self.choice
        lanes = choice.lane_count if choice.lanes else _MAX_LANES_OF_A_CHANNEL
        ons = {channel: signal.times(Code.DETECTOR_ON, channel) for channel in channels}
        chatter = [fault for c in ons for fault in faults.chatter(c, ons[c], lanes)]
        outages = [
            fault
            for c in ons
            for fault in faults.outages(c, ons[c], signal.times(Code.DETECTOR_OFF, c), self.logged)
        ]
        self.warnings += map(str, [*chatter, *outages])
        times = np.sort(np.concatenate([np.empty(0), *ons.values()])) + drive
        sound = self.logged - faults.spoiled(chatter)
        is_whole = set(channels) in (set(choice.advance), set(choice.stop_bar)) and channels
        working = sound - faults.spoiled(outages) if is_whole else Spans.of()
        return Counted(times[sound.hold(times)], working)

    def _check_lanes(self, channels: list[int]) -> None:
        """Drop the lanes' discharge if a channel must be counting several of them."""
        for channel, lane in zip(channels, self.lanes, strict=True):
            if lane.seconds.sum() < _SHORTEST_HEADWAY * lane.headways.sum():
                self._is_sound(channel, "counts faster than one lane can discharge")
                self.is_discharge_known[:] = False

    def _whole_cycles(self) -> Spans:
        """The cycles, each until the end of its green, in which no event or vehicle is missing."""
        ends = self.greens.ends
        cycles = Spans(ends[:-1], ends[1:])
        has_one_green = np.diff(np.searchsorted(self._changes, ends)) == 2
        is_sound = self.arrivals.working.contain(cycles)
        if broken := int(np.sum(is_sound & ~has_one_green)):
            self.warnings.append(
                f"The start or the end of a green is missing in {count_text(broken, 'cycle')}."
            )
        return cycles[is_sound & has_one_green]

    def _follow_queues(self, crossed: list[Values]) -> None:
        """Fill in `delays` and `is_covered`."""
        choice, greens, cycles = self.choice, self.greens, self._whole_cycles()
        is_followed = cycles.hold(self.arrivals.times)
        arrivals = self.arrivals.times[is_followed]
        measured = queues.saturation(self.lanes, self.is_discharge_known)
        headway, loss = measured or (_USUAL_HEADWAY, queues.USUAL_START_UP_LOSS)
        waits, places = queues.rebuilt_queue(arrivals, greens, choice.lane_count, headway, loss)
        waits[waits > 2 * np.percentile(np.diff(greens.ends), 90)] = np.inf
        if len(self.departures.working) and len(crossed) >= choice.lane_count:
            waits = self._timed(arrivals, np.sort(np.concatenate(crossed)), cycles, waits)
        if choice.limit is not None:
            waits += queues.speeding_up(places, in_unit(choice.limit, "m/s"))
        self.delays[is_followed] = waits

        reached = [arrivals[places * queues.QUEUE_SPACING >= (choice.metres or np.inf)]]
        for channel in choice.advance:
            if len(occupied := self.signal.occupied(channel)) and choice.metres:
                is_standing = occupied.lengths > np.median(occupied.lengths) + _STANDING
                reached.append(occupied.starts[is_standing])
        self.is_covered[np.searchsorted(greens.ends[:-1], np.concatenate(reached))] = True

    def _timed(self, arrivals: Values, crossed: Values, cycles: Spans, rebuilt: Values) -> Values:
        """Return the waits between the two rows of detectors, or else the `rebuilt` ones."""
        working = cycles & self.departures.working
        is_full = np.any([lane.is_full for lane in self.lanes], axis=0)
        cleared = self.greens.ends[~is_full] - _LATE_CROSSING
        waits, likeness = queues.timed_waits(arrivals, crossed[working.hold(crossed)], cleared)
        is_whole = working.contain(Spans(np.append(-np.inf, cleared), np.append(cleared, np.inf)))
        waits[~is_whole[np.searchsorted(cleared, arrivals)]] = np.nan
        came, left = working.count(arrivals), working.count(crossed)
        if abs(came - left) > _COUNTS_DIFFER * max(came, left):
            doubt = f"count {came:,} and {left:,} vehicles"
        elif likeness < _MIN_LIKENESS or np.nansum(waits) < -len(waits):
            doubt = "do not count the same vehicles from cycle to cycle"
        else:
            return np.where(np.isnan(waits), rebuilt, waits)
        self.warnings.append(
            f"The advance and the stop-bar detectors {doubt}. Check the channels; what depends on "
            "the advance detectors is withheld."
        )
        self.arrivals = Counted(self.arrivals.times, Spans.of())
        return np.full(len(arrivals), np.nan)
