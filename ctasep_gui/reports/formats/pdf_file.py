"""A document as a PDF with real text and vector figures.

Qt lays out each block. This module cuts it into slices, between rows or lines, and paints those
that `pagination` gives to each page. A table that runs on repeats its header.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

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
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextLine,
    QTextTable,
)

from ctasep_gui.plots.chart import Ink
from ctasep_gui.plots.palette import LIGHT, font
from ctasep_gui.plots.pictures import paint_chart
from ctasep_gui.reports.document import (
    Attachment,
    Block,
    Bullets,
    ChartRow,
    Document,
    Heading,
    PageBreak,
    Paragraph,
    Table,
)
from ctasep_gui.reports.formats.markup import (
    ON_WHITE,
    block_html,
    page_blocks,
    style_sheet,
    title_html,
)
from ctasep_gui.reports.formats.pagination import (
    BETWEEN,
    KEEP,
    SPLIT,
    WANTED,
    WELCOME,
    Slice,
    pages,
)
from ctasep_gui.version import __version__

_FOOTER = 24
_GAP = 8
_HEADING_GAP = 16
_MIN_LINES = 3  # on each side of a break in a block
_KEPT_WHOLE = 240
_ROW_PADDING = 2
_MAX_SHRINKING = 0.12  # the share of its height that a chart may give up to fit the first page
_MIN_SCALE = 0.75  # at which the first page may be painted

_Content = QTextDocument | ChartRow


def _laid_out(html: str, width: float) -> QTextDocument:
    text = QTextDocument()
    text.setDefaultFont(font(12))
    text.setUseDesignMetrics(True)
    text.setDocumentMargin(0)
    text.setIndentWidth(18)
    text.setDefaultStyleSheet(style_sheet(ON_WHITE))
    text.setHtml(html)
    text.setTextWidth(width)
    _keep_signs_with_their_sums(text)
    return text


def _height(content: QTextDocument | ChartRow) -> float:
    return content.height if isinstance(content, ChartRow) else content.size().height()


def _row_tops(text: QTextDocument) -> list[float]:
    (table,) = text.rootFrame().childFrames()
    assert isinstance(table, QTextTable)
    cells = (table.cellAt(row, 0).firstCursorPosition().block() for row in range(table.rows()))
    return [text.documentLayout().blockBoundingRect(cell).top() - _ROW_PADDING for cell in cells]


def _lines(text: QTextDocument) -> Iterator[tuple[QTextBlock, QTextLine]]:
    block = text.firstBlock()
    while block.isValid():
        text.documentLayout().blockBoundingRect(block)  # which makes Qt lay the block out
        yield from ((block, block.layout().lineAt(n)) for n in range(block.layout().lineCount()))
        block = block.next()


def _line_tops(text: QTextDocument) -> Iterator[float]:
    for block, line in _lines(text):
        yield text.documentLayout().blockBoundingRect(block).top() + line.y()


def _space_before_a_parted_sign(text: QTextDocument) -> int | None:
    """Find the last space of the first line that ends in a sign whose sum is on the next line."""
    for block, line in _lines(text):
        start = block.position() + line.textStart()
        end = start + line.textLength()
        if line.lineNumber() + 1 < block.layout().lineCount() and text.characterAt(end - 1) in "−+":
            for place in reversed(range(start, end)):
                if text.characterAt(place) == " ":
                    return place
    return None


def _keep_signs_with_their_sums(text: QTextDocument) -> None:
    """Qt may end a line inside "−$400", which would make a loss read as a gain.

    The line is ended one word sooner. An invisible joiner would do too, but spoil the PDF's text.
    """
    while (space := _space_before_a_parted_sign(text)) is not None:
        cursor = QTextCursor(text)
        cursor.setPosition(space)
        cursor.deleteChar()
        cursor.insertText("\N{LINE SEPARATOR}")


def _cuts(block: Block | None, content: _Content) -> tuple[list[float], float]:
    """Return the heights at which a block may be cut, and the height of the header that repeats."""
    if isinstance(content, ChartRow) or _height(content) < _KEPT_WHOLE:
        return [], 0
    if isinstance(block, Table):
        tops = _row_tops(content)[1:]
        return tops[_MIN_LINES : 1 - _MIN_LINES], tops[0] if tops else 0
    if isinstance(block, Paragraph | Bullets):
        return list(_line_tops(content))[_MIN_LINES : 1 - _MIN_LINES], 0
    return [], 0


def _break_cost(before: Sequence[Block | None], block: Block | None) -> float:
    """Return the cost of a page break before a block.

    A heading is kept with the block after it and, if that is a paragraph, with the next one too.
    """
    kinds = [type(block) for block in before[-2:]]
    if PageBreak in kinds[-1:]:
        return WANTED
    if isinstance(block, Heading):
        return WELCOME
    return KEEP if kinds[-1:] == [Heading] or kinds == [Heading, Paragraph] else BETWEEN


def _slices(blocks: Sequence[Block | None], contents: Sequence[_Content]) -> Iterator[Slice]:
    for index, (block, content) in enumerate(zip(blocks, contents, strict=True)):
        if isinstance(block, PageBreak):
            continue
        cuts, repeats = _cuts(block, content)
        gap = _HEADING_GAP if isinstance(block, Heading) or index == 1 else _GAP
        first, *rest = pairwise([0, *cuts, _height(content)])
        yield Slice(index, *first, gap, 0, _break_cost(blocks[:index], block))
        yield from (Slice(index, *span, 0, repeats, SPLIT) for span in rest)


def _height_of(page: Sequence[Slice]) -> float:
    return sum(part.gap + part.bottom - part.top for part in page) - _GAP


def _lower_tallest_chart(contents: list[_Content], end: int, excess: float) -> None:
    charts = [(n, row) for n, row in enumerate(contents[:end]) if isinstance(row, ChartRow)]
    if charts:
        index, tallest = max(charts, key=lambda chart: chart[1].height)
        lowered = tallest.height - min(excess, _MAX_SHRINKING * tallest.height)
        contents[index] = replace(tallest, height=int(lowered))


def _paginated(
    blocks: Sequence[Block | None], contents: list[_Content], height: float
) -> tuple[list[Sequence[Slice]], float]:
    """Return the pages, and the scale at which the first one is to be painted.

    What comes before the first page break must stand alone, but the system's font or a long title
    can make it a few lines too long. Its tallest chart is then lowered, and the page is painted a
    little smaller if that is not enough.
    """
    end = next((index for index, block in enumerate(blocks) if isinstance(block, PageBreak)), 0)
    excess = _height_of(list(_slices(blocks[:end], contents[:end]))) - height
    if excess > 0:
        _lower_tallest_chart(contents, end, excess)
    slices = list(_slices(blocks, contents))
    front = [part for part in slices if part.block < end]
    if height < _height_of(front) < height / _MIN_SCALE:
        return [front, *pages(slices[len(front) :], height)], height / _height_of(front)
    return pages(slices, height), 1.0


def _paint(painter: QPainter, content: _Content, top: float, bottom: float, width: float) -> None:
    """Paint the part of a block between two heights, and move the painter to below it."""
    painter.save()
    painter.translate(0, -top)
    if isinstance(content, ChartRow):
        chart_width = int(width * content.width)
        for index, chart in enumerate(content.charts):
            paint_chart(chart, painter, QRect(index * chart_width, 0, chart_width, content.height))
    else:
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, LIGHT.colour(Ink.TEXT))
        context.clip = QRectF(0, top + 0.25, width, bottom - top - 0.5)
        painter.setClipRect(context.clip)
        content.documentLayout().draw(painter, context)
    painter.restore()
    painter.translate(0, bottom - top)


def _paint_page(
    painter: QPainter, page: Sequence[Slice], contents: Sequence[_Content], width: float
) -> None:
    painter.save()
    painter.translate(0, -page[0].gap)
    if page[0].repeats:
        _paint(painter, contents[page[0].block], 0, page[0].repeats, width)
    for block, group in groupby(page, lambda part: part.block):
        slices = list(group)
        painter.translate(0, slices[0].gap)
        _paint(painter, contents[block], slices[0].top, slices[-1].bottom, width)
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
    """Return the document as a PDF, on Letter paper if `letter` is set and otherwise on A4."""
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
    blocks = [block for block in page_blocks(document) if not isinstance(block, Attachment)]
    for block in document.blocks:
        if isinstance(block, Attachment):
            writer.addFileAttachment(block.name, block.text.encode())
    contents: list[_Content] = [_laid_out(title_html(document), room.width())]
    contents += [
        b if isinstance(b, ChartRow) else _laid_out(block_html(b), room.width()) for b in blocks
    ]
    filled, front_scale = _paginated([None, *blocks], contents, room.height())
    with QPainter(writer) as painter:
        for number, page in enumerate(filled, 1):
            if number > 1:
                writer.newPage()
            scale = front_scale if number == 1 else 1.0
            painter.save()
            painter.translate((1 - scale) * room.width() / 2, 0)
            painter.scale(scale, scale)
            _paint_page(painter, page, contents, room.width())
            painter.restore()
            _paint_footer(painter, document.title, f"Page {number} of {len(filled)}", room)
    return bytes(buffer.data().data())
