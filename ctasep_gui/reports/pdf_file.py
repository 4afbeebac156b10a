"""A document as a PDF with real text and vector figures.

Qt lays out each block, and this module places them, since Qt would cut a table at any row. Only a
block taller than a page runs on to the next, a table with its header repeated.
"""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFontMetrics,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from ctasep_gui.plots.chart import Ink
from ctasep_gui.plots.palette import LIGHT, font
from ctasep_gui.plots.pictures import paint_chart
from ctasep_gui.reports.document import Document, Figures, Heading, Paragraph
from ctasep_gui.reports.markup import ON_WHITE, block_html, page_blocks, style_sheet, title_html
from ctasep_gui.version import __version__

_FOOTER = 24
_GAP = 8
_HEADING_GAP = 8
_LEAST_START = 130  # of a block that runs over pages


class _Piece(NamedTuple):
    """A block on a page, or sheet number `sheet` of one that runs over several."""

    page: int
    top: float
    content: QTextDocument | Figures
    sheet: int = 0


def _laid_out(html: str, width: float) -> QTextDocument:
    text = QTextDocument()
    text.setDefaultFont(font(12))
    text.setUseDesignMetrics(True)
    text.setDocumentMargin(0)
    text.setIndentWidth(18)
    text.setDefaultStyleSheet(style_sheet(ON_WHITE))
    text.setHtml(html)
    text.setTextWidth(width)
    return text


def _height(content: QTextDocument | Figures) -> float:
    return content.height if isinstance(content, Figures) else content.size().height()


def _running_on(html: str, top: float, room: QSizeF) -> QTextDocument:
    style = f"margin: 0; line-height: {top + 1:.0f}px; -qt-line-height-type: fixed"
    text = _laid_out(f'<p style="{style}">&nbsp;</p>{html}', room.width())
    text.setPageSize(room)
    return text


def _pieces(document: Document, room: QSizeF) -> Iterator[_Piece]:
    blocks = page_blocks(document)
    contents = [
        b if isinstance(b, Figures) else _laid_out(block_html(b), room.width()) for b in blocks
    ]
    needs = [_height(each) if _height(each) <= room.height() else _LEAST_START for each in contents]
    title = _laid_out(title_html(document), room.width())
    yield _Piece(0, 0, title)
    page, top = 0, _height(title) + 2 * _GAP
    for index, (block, content) in enumerate(zip(blocks, contents, strict=True)):
        needed = needs[index]
        if isinstance(block, Heading):  # stays with what follows it, past an opening paragraph
            top += _HEADING_GAP
            kept = needs[index + 1 : index + 2 + isinstance(blocks[index + 1], Paragraph)]
            needed += room.height() if block.new_page else sum(kept) + _GAP * len(kept)
        follows_heading = index > 0 and isinstance(blocks[index - 1], Heading)
        if top + needed > room.height() and not follows_heading:
            page, top = page + 1, 0
        if top + _height(content) <= room.height():
            yield _Piece(page, top, content)
            top += _height(content) + _GAP
        else:
            text = _running_on(block_html(block), top, room)
            yield from (_Piece(page + sheet, 0, text, sheet) for sheet in range(text.pageCount()))
            end = text.documentLayout().blockBoundingRect(text.lastBlock()).bottom()
            page += text.pageCount() - 1
            top = end - (text.pageCount() - 1) * room.height() + 2 * _GAP


def _paint(painter: QPainter, piece: _Piece, room: QSizeF) -> None:
    painter.save()
    painter.translate(0, piece.top - piece.sheet * room.height())
    if isinstance(piece.content, Figures):
        width = int(room.width() * piece.content.width)
        for index, chart in enumerate(piece.content.charts):
            paint_chart(chart, painter, QRect(index * width, 0, width, piece.content.height))
    else:
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, LIGHT.colour(Ink.TEXT))
        context.clip = QRectF(0, piece.sheet * room.height(), room.width(), room.height() - 0.5)
        painter.setClipRect(context.clip)
        piece.content.documentLayout().draw(painter, context)
    painter.restore()


def _paint_footer(painter: QPainter, title: str, page: str, room: QSizeF) -> None:
    box = QRectF(0, room.height(), room.width(), _FOOTER)
    painter.setFont(font(10))
    painter.setPen(QColor(ON_WHITE.quiet))
    name = QFontMetrics(font(10)).elidedText(
        " ".join(title.split()), Qt.TextElideMode.ElideRight, int(0.65 * room.width())
    )
    bottom = Qt.AlignmentFlag.AlignBottom
    painter.drawText(box, bottom | Qt.AlignmentFlag.AlignLeft, f"ctasep {__version__} · {name}")
    painter.drawText(box, bottom | Qt.AlignmentFlag.AlignRight, page)


def pdf_bytes(document: Document, letter: bool) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)  # so that a pixel of a chart is as large as on screen
    writer.setTitle(document.title)
    writer.setCreator(f"ctasep {__version__}")
    writer.setPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
    if document.landscape:
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    writer.setPageMargins(QMarginsF(16, 14, 16, 10), QPageLayout.Unit.Millimeter)
    room = QSizeF(writer.width(), writer.height() - _FOOTER)
    pieces = list(_pieces(document, room))
    pages = pieces[-1].page + 1
    with QPainter(writer) as painter:
        for page in range(pages):
            if page:
                writer.newPage()
            for piece in pieces:
                if piece.page == page:
                    _paint(painter, piece, room)
            _paint_footer(painter, document.title, f"Page {page + 1} of {pages}", room)
    return bytes(buffer.data().data())
