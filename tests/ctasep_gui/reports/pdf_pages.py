"""Reading a PDF back, and what every report's pages must be like."""

import re
import unicodedata

import pypdf

_HEADING_PIXELS = 16
_MARGINS = 70  # points, at the top and the foot together
_FOOTER = 46


def pdf_pages(path):
    pages = (page.extract_text() for page in pypdf.PdfReader(path).pages)
    return [" ".join(unicodedata.normalize("NFKC", text).split()) for text in pages]


def _lowest_text(page):
    """Its height above the foot in points, and its size."""
    found = []

    def note(text, matrix, text_matrix, font, size):
        height = pypdf.mult(text_matrix, matrix)[5]
        if text.strip() and height > _FOOTER:
            found.append((height, size))

    page.extract_text(visitor_text=note)
    return min(found)


def check_layout(path):
    """No page is half empty or ends in a heading, and no Greek comes before the method."""
    for number, page in enumerate(pypdf.PdfReader(path).pages, 1):
        height, size = _lowest_text(page)
        assert height - _FOOTER < (page.mediabox.height - _MARGINS) / 2, number
        assert size < _HEADING_PIXELS, number
    before, method, _ = " ".join(pdf_pages(path)).partition("Method and limits")
    assert method
    assert not re.search("[Α-ω]", before)
