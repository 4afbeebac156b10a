"""The names of a chart's rows in its right margin, moved apart where they would overlap."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from ctasep_gui.plots.chart import Ink, Lock, RowName, Span
from ctasep_gui.plots.palette import Palette, font

LOCK_WIDTH = 16
_LEADER = 10
_LINE = 15.0
_MIN_LINE = 10.0
_FIGURE_WIDTH = 38
_MAX_SHARE_OF_WIDTH = 0.25


def spread_apart(wanted: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Move rising places as little as possible, so that they are `gap` apart within the bounds.

    Places that crowd each other are pooled into a block, which is centred on where they want to be.
    """
    blocks: list[tuple[float, int]] = []  # each has the sum of its wanted starts, and its count
    for place in wanted:
        total, count = place, 1
        while blocks and blocks[-1][0] / blocks[-1][1] + blocks[-1][1] * gap > total / count:
            earlier, before = blocks.pop()
            total, count = earlier + total - count * before * gap, before + count
        blocks.append((total, count))
    places = [total / count + step * gap for total, count in blocks for step in range(count)]
    last = len(places) - 1
    return [min(max(at, low + n * gap), high - (last - n) * gap) for n, at in enumerate(places)]


class RowLabels:
    """Lays out and paints a chart's `rows`, and knows which of them is under the cursor."""

    def __init__(self, rows: Sequence[RowName], palette: Palette, chart_width: float) -> None:
        self._rows, self._palette = rows, palette
        metrics = QFontMetricsF(font(11, bold=True))
        longest = max((metrics.horizontalAdvance(row.text) for row in rows), default=0)
        self._text_width = min(longest + 2, _MAX_SHARE_OF_WIDTH * chart_width)
        self.width = (_LEADER + LOCK_WIDTH + self._text_width + _FIGURE_WIDTH) if rows else 0

    def boxes(self, plot: QRectF, in_view: Span) -> dict[int, QRectF]:
        """The place of each row's label, by its index. If they cannot all fit, some have none."""
        rows = sorted(
            (n for n, row in enumerate(self._rows) if in_view[0] <= row.y <= in_view[1]),
            key=lambda n: -self._rows[n].y,
        )
        stride = 1 + int(len(rows) * _MIN_LINE // max(plot.height(), 1))
        rows = [
            n for place, n in enumerate(rows) if place % stride == 0 or self._rows[n].is_selected
        ]
        line = min(_LINE, plot.height() / max(len(rows), 1))
        wanted = [self._level(n, plot, in_view) for n in rows]
        levels = spread_apart(wanted, line, plot.top() + line / 2, plot.bottom() - line / 2)
        return {
            n: QRectF(plot.right() + _LEADER, level - line / 2, self.width - _LEADER, line)
            for n, level in zip(rows, levels, strict=True)
        }

    def _level(self, index: int, plot: QRectF, in_view: Span) -> float:
        share = (self._rows[index].y - in_view[0]) / (in_view[1] - in_view[0])
        return plot.bottom() - share * plot.height()

    def paint(self, painter: QPainter, plot: QRectF, in_view: Span) -> None:
        """Paint beside `plot`, which is the box of the data and shows the y values `in_view`."""
        palette, middle = self._palette, Qt.AlignmentFlag.AlignVCenter
        for index, box in self.boxes(plot, in_view).items():
            row = self._rows[index]
            if row.is_selected:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(palette.colour(Ink.BLUE, 45))
                painter.drawRoundedRect(box.adjusted(0, 0, 3, 0), 3, 3)
            painter.setPen(QPen(palette.colour(Ink.GREY), 0.7))
            start = QPointF(plot.right(), self._level(index, plot, in_view))
            painter.drawLine(QLineF(start, QPointF(box.left(), box.center().y())))
            self._paint_lock(painter, QPointF(box.left() + 8, box.center().y()), row.lock)
            letters = font(11 if box.height() >= 12 else 9, bold=row.is_selected)
            text = QFontMetricsF(letters).elidedText(
                " ".join(row.text.split()), Qt.TextElideMode.ElideRight, self._text_width
            )
            painter.setFont(letters)
            painter.setPen(palette.colour(Ink.TEXT))
            painter.drawText(box.adjusted(LOCK_WIDTH, -3, 0, 3), middle, text)
            painter.setPen(palette.colour(Ink.TEXT if row.is_selected else Ink.GREY))
            right = middle | Qt.AlignmentFlag.AlignRight
            painter.drawText(box.adjusted(0, -3, 0, 3), right, row.figure)

    def _paint_lock(self, painter: QPainter, centre: QPointF, lock: Lock | None) -> None:
        """A closed padlock is solid, and an open one is a faint outline with its shackle aside."""
        if lock is None:
            return
        is_closed = lock is not Lock.OPEN
        ink = Ink.TEXT if lock is Lock.LOCKED else Ink.GREY
        colour = self._palette.colour(ink, 255 if is_closed else 150)
        painter.setPen(QPen(colour, 1.3 if is_closed else 1))
        shackle = QRectF(centre.x() - 2.3 + (0 if is_closed else 3), centre.y() - 5, 4.6, 8)
        painter.drawArc(shackle, 0, 180 * 16)
        painter.setBrush(colour if is_closed else Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(QRectF(centre.x() - 3.5, centre.y() - 1, 7, 5.5), 1, 1)
