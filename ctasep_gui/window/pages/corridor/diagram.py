"""The time-space diagram in the window. It reports what is dragged, clicked and pressed."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent

from ctasep_gui.plots.chart import Chart, Lock, Span
from ctasep_gui.plots.row_labels import LOCK_WIDTH
from ctasep_gui.window.pages.chart_view import ChartView
from ctasep_gui.window.state.workspace import Workspace

_REACH_PIXELS = 10
_DRAG_PIXELS = 3
_LARGE_STEP_SECONDS = 5
_MIN_SECONDS_IN_VIEW = 20
_MAX_ZOOM_OUT = 3
_SIDEWAYS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_UPWARD: dict[int, int] = {Qt.Key.Key_Down: -1, Qt.Key.Key_Up: 1}


class _Hit(NamedTuple):
    """What is under the cursor: a signal's `bar`, its `name` or its `lock`."""

    signal: int
    part: str
    is_upper: bool = False


class Diagram(ChartView):
    """Shows a street's chart, whose rows are the signals. The wheel zooms, and the zoom is kept."""

    selected = Signal(int)
    dragged = Signal(int, int)
    """Sent with a signal and the whole seconds by which it has been dragged so far."""
    dropped = Signal(bool)
    """Sent when a drag ends, with False if it was called off."""
    nudged = Signal(int, int)
    """Sent with a signal and the seconds by which an arrow key moves it."""
    lock_clicked = Signal(int)
    approach_chosen = Signal(int, bool)
    """Sent with a signal, and whether the upper half of its bar was double-clicked."""

    def __init__(self, workspace: Workspace) -> None:
        self._seconds: int | None = None  # Qt sends events while the base class is being built
        super().__init__(workspace, zooms=True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Time-space diagram")
        self.selection = 0
        self._whole: tuple[Span, Span] | None = None
        self._held: tuple[int, QPoint] | None = None

    @property
    def is_dragging(self) -> bool:
        """Whether a bar has been picked up and moved."""
        return self._seconds is not None

    def show_chart(self, chart: Chart, marked: Collection[int]) -> None:
        """Draw a chart with some signals' names marked, and a padlock for every signal."""
        rows = [
            replace(row, lock=row.lock or Lock.OPEN, is_selected=index in marked)
            for index, row in enumerate(chart.rows)
        ]
        view, whole = self.ranges(), chart.ranges()
        if whole != self._whole:
            view = self._whole = whole
            (start, end), (low, high) = whole
            self.plot.vb.setLimits(
                yMin=low,
                yMax=high,
                minYRange=(high - low) / 50,
                minXRange=_MIN_SECONDS_IN_VIEW,
                maxXRange=_MAX_ZOOM_OUT * (end - start),
            )
        self.present(lambda: replace(chart, rows=rows, view=view), object())

    def reading(self, point: QPointF) -> str:
        return ""  # a readout would cover the bands while they are being judged

    def _hit(self, position: QPoint) -> _Hit | None:
        if self.chart is None or self.veil_text is not None:
            return None
        place = self.mapToScene(position)
        for index, box in self.row_boxes().items():
            if box.contains(place):
                return _Hit(index, "lock" if place.x() < box.left() + LOCK_WIDTH else "name")
        if (point := self._point(position)) is None:
            return None
        above = [(point.y() - row.y) / self.pixel()[1] for row in self.chart.rows]
        index = min(range(len(above)), key=lambda n: abs(above[n]))
        return _Hit(index, "bar", above[index] > 0) if abs(above[index]) <= _REACH_PIXELS else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        hit = self._hit(at) if event.button() == Qt.MouseButton.LeftButton else None
        if hit is None:
            super().mousePressEvent(event)
            return
        self.setFocus()
        self._held = (hit.signal, at) if hit.part == "bar" else None
        self.selected.emit(hit.signal)
        if hit.part == "lock":
            self.lock_clicked.emit(hit.signal)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        if self._held is None:
            super().mouseMoveEvent(event)
            self._show_cursor(self._hit(at))
            return
        signal, start = self._held
        seconds = round((at.x() - start.x()) * self.pixel()[0])
        has_left = self.is_dragging or abs(at.x() - start.x()) >= _DRAG_PIXELS
        if has_left and seconds != self._seconds:
            self._seconds = seconds
            self.dragged.emit(signal, seconds)

    def _show_cursor(self, hit: _Hit | None) -> None:
        shapes = Qt.CursorShape
        shape = shapes.ArrowCursor if hit is None else shapes.PointingHandCursor
        if hit and hit.part == "bar" and self.chart:
            is_free = self.chart.rows[hit.signal].lock is Lock.OPEN
            shape = shapes.SizeHorCursor if is_free else shapes.ForbiddenCursor
        self.viewport().setCursor(shape)

    def _let_go(self, is_kept: bool) -> None:
        was_dragging, self._held, self._seconds = self.is_dragging, None, None
        if was_dragging:
            self.dropped.emit(is_kept)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseReleaseEvent(event)
        self._let_go(True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self._hit(event.position().toPoint())
        if hit is None and self._whole:
            self.set_ranges(self._whole)
        elif hit and hit.part == "lock":
            self.lock_clicked.emit(hit.signal)
        elif hit:
            self.approach_chosen.emit(hit.signal, hit.is_upper)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._let_go(False)
        super().focusOutEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self.is_dragging:
            event.accept()  # Esc calls the drag off, and no command may change the street under it
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, count = event.key(), len(self.chart.rows) if self.chart else 0
        if self.is_dragging or self.veil_text is not None:
            if key == Qt.Key.Key_Escape:
                self._let_go(False)
        elif key in _SIDEWAYS:
            is_large = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            step = _LARGE_STEP_SECONDS if is_large else 1
            self.nudged.emit(self.selection, _SIDEWAYS[key] * step)
        elif key in _UPWARD:
            self.selected.emit(min(max(self.selection + _UPWARD[key], 0), count - 1))
        elif key == Qt.Key.Key_Space:
            self.lock_clicked.emit(self.selection)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.approach_chosen.emit(self.selection, False)
        else:
            event.ignore()
