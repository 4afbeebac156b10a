"""Both roads from above at one moment, with the stop line and a running count on the right."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from core.lattice.counts import Motion
from core.lattice.trajectories import LatticeTrajectories
from ctasep_gui.plots.chart import Ink, Span
from ctasep_gui.plots.palette import SHADE_ALPHA, font
from ctasep_gui.plots.space_time_charts import MOTION_INKS, Axes, entered_yellow
from ctasep_gui.window.state.preferences import Preferences
from scenarios.studies.capacity.space_time import SpaceTime
from units.display import number_text

_LANE = 20
_GAP = 5
_NAME_WIDTH = 84
_SIGNAL_WIDTH = 64
_COUNT_WIDTH = 104
_VEHICLE_SHARE = 0.68  # of a cell
_PHASE_INKS = {"green": Ink.GREEN, "yellow": Ink.YELLOW, "red": Ink.RED}
_NOSES = {Motion.FREE: 1.0, Motion.SLOWED: 0.4}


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
