"""Playing the lattice's traffic back: the controls, and both roads from above with their counts."""

from PySide6.QtCore import QElapsedTimer, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QComboBox, QSlider, QWidget

from core.lattice.counts import Motion
from core.lattice.trajectories import LatticeTrajectories
from ctasep_gui.plots.chart import Ink, Span
from ctasep_gui.plots.palette import SHADE_ALPHA, font
from ctasep_gui.plots.space_time_charts import MOTION_INKS, Axes, entered_yellow
from ctasep_gui.window.look.icons import line_icon
from ctasep_gui.window.look.widgets import button, column, label, row
from ctasep_gui.window.state.preferences import Preferences
from scenarios.studies.approach.space_time import SpaceTime
from units.display import number_text

_SPEEDS = (0.5, 1, 2, 5, 10)
_FRAME_MILLISECONDS = 33
_SLIDER_STEPS = 1_000
_LANE = 20
_GAP = 5
_NAME_WIDTH = 84
_SIGNAL_WIDTH = 64
_COUNT_WIDTH = 104
_VEHICLE_SHARE = 0.68  # of a cell
_PHASE_INKS = {"green": Ink.GREEN, "yellow": Ink.YELLOW, "red": Ink.RED}
_NOSES = {Motion.FREE: 1.0, Motion.SLOWED: 0.4}


class Playback(QWidget):
    """Controls that move a moment through the plots' time, and emit `moved` when it changes."""

    moved = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.seconds = 0.0
        self._span: Span = (0, 1)
        self._preferences = preferences
        self._clock = QElapsedTimer()
        self._frames = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._frames.timeout.connect(self._advance)
        self.play = button("", lambda: self._set_playing(not self._frames.isActive()))
        self.play.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 50)
        self._speed = QComboBox()
        self._speed.setAccessibleName("Playback speed")
        self._speed.addItems([f"{speed:g}×" for speed in _SPEEDS])
        self._speed.setCurrentText("2×")
        self._slider = QSlider(Qt.Orientation.Horizontal)
        self._slider.setMaximum(_SLIDER_STEPS)
        self._slider.setSingleStep(5)
        self._slider.setAccessibleName("Time")
        self._slider.valueChanged.connect(self._slide)
        self._time = label()
        self._time.setMinimumWidth(self.fontMetrics().horizontalAdvance("8,888.8 s"))
        column(self, row(self.play, self._speed, self._slider, self._time))
        preferences.changed.connect(self._show_state)
        self._show_state()

    def set_span(self, span: Span) -> None:
        """Set the first and last second that are played, after which playing starts over."""
        self._span = span
        self.seek(self.seconds)

    def seek(self, seconds: float) -> None:
        """Move to this time, or to the nearest one within the span."""
        start, end = self._span
        self.seconds = min(max(seconds, start), end - 1e-6)
        self._slider.blockSignals(True)
        self._slider.setValue(round(_SLIDER_STEPS * (self.seconds - start) / (end - start)))
        self._slider.blockSignals(False)
        self._time.setText(f"{number_text(self.seconds, 1)} s")
        self.moved.emit()

    def _slide(self, position: int) -> None:
        start, end = self._span
        self.seek(start + (end - start) * position / _SLIDER_STEPS)

    def _advance(self) -> None:
        start, end = self._span
        passed = self._clock.restart() / 1000 * _SPEEDS[self._speed.currentIndex()]
        self.seek(start + (self.seconds + passed - start) % (end - start))

    def _set_playing(self, playing: bool) -> None:
        if playing:
            self._clock.start()
            self._frames.start()
        else:
            self._frames.stop()
        self._show_state()

    def _show_state(self) -> None:
        name = "pause" if self._frames.isActive() else "play"
        self.play.setText(name.capitalize())
        self.play.setIcon(line_icon(name, self._preferences.theme.colours.accent))

    def hideEvent(self, event: QHideEvent) -> None:
        self._set_playing(False)


def _outline(body: QRectF, motion: Motion) -> QPolygonF:
    """Return a vehicle's shape. A faster one is more pointed, so colour is not the only cue."""
    neck = body.right() - _NOSES.get(motion, 0) * min(body.width(), body.height())
    top, bottom = QPointF(neck, body.top()), QPointF(neck, body.bottom())
    tip = QPointF(body.right(), body.center().y())
    return QPolygonF([body.topLeft(), top, tip, bottom, body.bottomLeft()])


class RoadView(QWidget):
    """Draws the lattice's vehicles and signal at one moment, without and with the VSL."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setFixedHeight(2 * _LANE + _GAP)
        self.setAccessibleName("Both roads from above")
        self._preferences = preferences
        self._record: SpaceTime | None = None
        self._step = 0.0
        self._first_step = 0.0
        self._sites: Span = (0, 1)

    def show_moment(self, record: SpaceTime | None, steps: Span, sites: Span) -> None:
        """Show the roads at the last of two `steps`, and count the vehicles since the first.

        `sites` is the stretch to show, counted back from the stop line.
        """
        self._record, self._sites = record, sites
        self._first_step, self._step = steps
        self.update()

    def counts(self) -> tuple[str, str]:
        """Say how many vehicles have crossed the line so far, without and with the VSL."""
        record = self._record
        if record is None or not record.shows_counts:
            return "", ""
        counted = slice(round(self._first_step), round(self._step))
        roads = record.without_vsl, record.with_vsl
        before, after = (int(road.exits().ravel()[counted].sum()) for road in roads)
        ahead = f" ({number_text(after - before, signed=True)})" if after != before else ""
        return f"{before} crossed", f"{after} crossed{ahead}"

    def paintEvent(self, event: QPaintEvent) -> None:
        record, theme = self._record, self._preferences.theme
        roads = (record.without_vsl, record.with_vsl) if record else (None, None)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(11))
            for index, (name, road) in enumerate(zip(("Without", "With"), roads, strict=True)):
                strip = QRectF(2, index * (_LANE + _GAP), self.width() - 2, _LANE)
                lane = strip.adjusted(_NAME_WIDTH, 0, -_SIGNAL_WIDTH - _COUNT_WIDTH, 0)
                painter.setPen(QColor(theme.text))
                painter.drawText(strip, Qt.AlignmentFlag.AlignVCenter, f"{name} VSL")
                count = strip.adjusted(strip.width() - _COUNT_WIDTH, 0, 0, 0)
                painter.drawText(count, Qt.AlignmentFlag.AlignVCenter, self.counts()[index])
                painter.fillRect(lane, QColor(theme.backdrop))
                if road:
                    painter.save()
                    self._paint_road(painter, road, lane)
                    painter.restore()

    def _phase(self) -> str:
        assert self._record is not None
        conversion = self._record.conversion
        start, end = entered_yellow(conversion.scenario)
        step = Axes.of(self._record, self._preferences.system).step
        seconds = self._step % conversion.parameters.cycle_steps * step
        return "green" if seconds < start else "yellow" if seconds < end else "red"

    def _paint_road(self, painter: QPainter, road: LatticeTrajectories, lane: QRectF) -> None:
        lattice, palette = road.parameters, self._preferences.theme.plots
        near, far = self._sites
        cell = lane.width() / max(far - near, 1)
        stop_line = lane.right() + near * cell
        cycle, step = divmod(self._step, lattice.cycle_steps)
        is_green = step < road.greens[min(int(cycle), len(road.greens) - 1)]
        phase = self._phase()
        signal = QRectF(lane.right() + 24, lane.top(), _SIGNAL_WIDTH, _LANE)
        painter.drawText(signal, Qt.AlignmentFlag.AlignVCenter, phase)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(palette.colour(_PHASE_INKS[phase]))
        painter.drawEllipse(QPointF(lane.right() + 13, lane.center().y()), 6, 6)
        painter.setClipRect(lane)
        if lattice.is_controlled and not is_green:
            length = lattice.zone_sites * cell
            zone = QRectF(stop_line - length, lane.top(), length, _LANE)
            painter.fillRect(zone, palette.colour(Ink.ORANGE, SHADE_ALPHA))
        painter.drawRect(QRectF(stop_line - 3, lane.top(), 3, _LANE))
        length = max(1, _VEHICLE_SHARE * cell)
        for position, motion in zip(*road.vehicles_at(self._step), strict=True):
            left = stop_line - (lattice.sites - position) * cell
            if lane.left() - length < left < lane.right():
                body = QRectF(left, lane.top() + 5, length, _LANE - 10)
                painter.setBrush(palette.colour(MOTION_INKS[Motion(motion)]))
                painter.drawPolygon(_outline(body, Motion(motion)))
