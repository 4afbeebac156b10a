"""Text from bytes, however an editor or a spreadsheet saved them."""

import codecs
import locale
import re
from itertools import islice
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)] + ["gb18030"]
_OTHER_LATIN_PAGES = ["cp1250", "cp1254", "cp1257"]
_MOST_SAMPLED_LINES = 200
# In Western text, accented letters come singly and symbols stay out of words.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[A-Za-z][³¹£¥¿¯¾ŒŸ]|[³¹£¥¯¾][A-Za-z]|[^\x00-\x7f\xa0]{4}|[¤¸\ufffd]"
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Some pairs of bytes in an Asian word are valid UTF-8 by chance.
_STRAY_IN_A_WORD = re.compile("[\x80-\ud7ff][\udc80-\udcff]|[\udc80-\udcff][\x80-\ud7ff]")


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


def _likelihoods(sample: bytes, pages: list[str]) -> dict[str, float]:
    """By code page, the likeliest first."""
    import chardet  # slow to load, and most files are Unicode

    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages)
    return {
        codecs.lookup(guess["encoding"]).name: guess["confidence"]
        for guess in guesses
        if guess["encoding"]
    }


def _code_page(data: bytes) -> str:
    lines = (line[0] for line in re.finditer(rb"[^\r\n]+", data) if not line[0].isascii())
    sample = b"\n".join(islice(lines, _MOST_SAMPLED_LINES))
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        # A name or two can mislead the detector, so another alphabet must win by a wide margin.
        found = _likelihoods(sample, ["cp1252", *_OTHER_LATIN_PAGES])
        least = 2 * found.get("cp1252", 1)
        return next((page for page in found if found[page] > least), "cp1252")
    if locale.getencoding() in _CODE_PAGES:  # on Windows, the one that its editors save in
        return locale.getencoding()
    return next(iter(_likelihoods(sample, _CODE_PAGES)), "cp1252")


def _not_unicode(data: bytes) -> tuple[str, str]:
    """The text, and what it was read as."""
    text = data.decode("utf-8", "surrogateescape")
    strays, foreign = (
        len(_STRAY_BYTE.findall(text)),
        len(text) - len(text.encode("ascii", "ignore")),
    )
    if 2 * strays < foreign and 8 * len(_STRAY_IN_A_WORD.findall(text)) < foreign:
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
