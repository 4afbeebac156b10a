"""Text from bytes, however an editor or a spreadsheet saved them."""

import codecs
import locale
import re
from itertools import islice
from typing import NamedTuple

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)] + ["gb18030"]
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_MAX_SAMPLED_LINES = 200
# To overrule the expected code page, the detector must find another this many times as likely.
_CLEAR_MARGIN = 2
# For a street name or two, the detector gives wrong pages a confidence of up to about this.
_MIN_CONFIDENCE = 0.05
# In Western text, accented letters come singly and symbols stay out of words.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[A-Za-z][³¹£¥¿¯¾ŒŸ]|[³¹£¥¯¾][A-Za-z]|[^\x00-\x7f\xa0]{4}|[¤¸\ufffd]"
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Some pairs of bytes in an Asian word are valid UTF-8 by chance.
_STRAY_IN_A_WORD = re.compile("[\x80-\ud7ff][\udc80-\udcff]|[\udc80-\udcff][\x80-\ud7ff]")


class Decoded(NamedTuple):
    """A file's text, the line ending that it used, and remarks on any guess at its encoding."""

    text: str
    """The text, with every line ending changed to \\n."""
    newline: str
    """The line ending that the file had."""
    remarks: tuple[str, ...]
    """A warning that names the code page, if one had to be guessed."""


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that comes with every ASCII character.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _likelihoods(sample: bytes, pages: list[str]) -> dict[str, float]:
    """Return the detector's confidence in each code page, the likeliest first."""
    import chardet  # slow to load, and most files are Unicode

    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages)
    return {
        codecs.lookup(guess["encoding"]).name: guess["confidence"]
        for guess in guesses
        if guess["encoding"]
    }


def _latin_page(sample: bytes, own_page: str) -> str:
    """The code page of text in a Latin alphabet, where a name or two can mislead the detector."""
    usual = own_page if own_page in _LATIN_PAGES else "cp1252"
    odds = _likelihoods(sample, _LATIN_PAGES)
    to_beat = _CLEAR_MARGIN * odds.get(usual, 1)
    return next((page for page in odds if odds[page] > to_beat), usual)


def _other_page(sample: bytes, own_page: str) -> str:
    """The code page of text that makes no sense in Western Europe's.

    The computer's own page, in which Windows's editors save, is taken unless it is that Western
    one, or cannot read the text, or the detector is clearly for another.
    """
    odds = _likelihoods(sample, _CODE_PAGES)
    likeliest = next(iter(odds), "cp1252")
    if own_page == "cp1252" or own_page not in _CODE_PAGES:
        return likeliest
    text = sample.decode(own_page, "replace")
    if "\ufffd" in text:
        return likeliest
    # The detector may know the page by another name, such as gb18030 for cp936.
    alike = (odds[page] for page in odds if sample.decode(page, "replace") == text)
    is_beaten = odds.get(likeliest, 0) > max(_CLEAR_MARGIN * max(alike, default=0), _MIN_CONFIDENCE)
    return likeliest if is_beaten else own_page


def _code_page(data: bytes) -> str:
    lines = (line[0] for line in re.finditer(rb"[^\r\n]+", data) if not line[0].isascii())
    sample = b"\n".join(islice(lines, _MAX_SAMPLED_LINES))
    looks_western = not _NOT_WESTERN.search(sample.decode("cp1252", "replace"))
    return (_latin_page if looks_western else _other_page)(sample, locale.getencoding())


def _not_unicode(data: bytes) -> tuple[str, str]:
    """Return the text of a file that is not valid Unicode, and words for what it was read as."""
    text = data.decode("utf-8", "surrogateescape")
    strays, foreign = (
        len(_STRAY_BYTE.findall(text)),
        len(text) - len(text.encode("ascii", "ignore")),
    )
    # If most characters beyond ASCII are valid UTF-8, a few stray bytes were pasted into the file.
    if 2 * strays < foreign and 8 * len(_STRAY_IN_A_WORD.findall(text)) < foreign:
        mended = _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
        return mended, "UTF-8 with some bytes of code page cp1252"
    page = _code_page(data)
    return data.decode(page, "replace"), f"code page {page}"


def decode(data: bytes) -> Decoded:
    """Decode a file as UTF-8, UTF-16 or UTF-32, or else in the likeliest Windows code page."""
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
