"""Text from bytes, however an editor or a spreadsheet saved them."""

import codecs
import locale
import re
from typing import NamedTuple

from charset_normalizer import from_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)] + ["gb18030"]
# In Western text, accented letters come singly and symbols stay out of words.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[A-Za-z][³¹£¥¿¯¾ŒŸ]|[³¹£¥¯¾][A-Za-z]|[^\x00-\x7f\xa0]{4}|\ufffd"
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Decoded(NamedTuple):
    text: str
    """With every line ending as \\n."""
    newline: str
    remarks: tuple[str, ...]


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page(data: bytes) -> str:
    # A few names in a page of ASCII mislead the detector, so it gets only the doubtful cases.
    if not _NOT_WESTERN.search(data.decode("cp1252", "replace")):
        return "cp1252"
    if locale.getencoding() in _CODE_PAGES:  # on Windows, the one that its editors save in
        return locale.getencoding()
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    guess = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return guess.encoding if guess else "cp1252"


def _not_unicode(data: bytes) -> tuple[str, str]:
    """The text, and what it was read as."""
    text = data.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY_BYTE.findall(text)) < sum(not each.isascii() for each in text):
        mended = _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
        return mended, "UTF-8 with some bytes of code page cp1252"
    page = _code_page(data)
    return data.decode(page, "replace"), f"code page {page}"


def decode(data: bytes) -> Decoded:
    remarks: tuple[str, ...] = ()
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeError:
        text, reading = _not_unicode(data.removeprefix(codecs.BOM_UTF8))
        remarks = (
            f"The file is not Unicode and was read as {reading}. "
            "If names look wrong, save it as UTF-8.",
        )
    newline = "\r\n" if "\r\n" in text else "\n"
    return Decoded(re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a"), newline, remarks)
