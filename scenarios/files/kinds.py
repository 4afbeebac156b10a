"""Whether a file holds a scenario, a corridor, a network, counts or a log, by its opening."""

import os
import re
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from scenarios.errors import UserError
from scenarios.files.decoding import decode
from scenarios.files.disk import note_inputs
from scenarios.files.log_layout import OPENING_BYTES, PARQUET_MARK, is_log, opening_bytes

TEXT_SUFFIXES = (".csv", ".txt", ".tsv")
SUMO_SUFFIXES = (".xml", ".gz", ".sumocfg", ".cfg")
NETWORK_SUFFIXES = (*TEXT_SUFFIXES, *SUMO_SUFFIXES)
LOG_SUFFIXES = (*TEXT_SUFFIXES, ".gz", ".parquet")
WORKBOOK_SUFFIXES = (".xlsx", ".xls")

_NETWORK = re.compile(r"\A\s*<|\bRECORDNAME\b|\[(Network|Nodes|Links|Lanes)\]", re.IGNORECASE)
_SECTION = r"""(?:^|[{,])[^\S\n]*["']?(?:%s)["']?[^\S\n]*:\s*?(?:#|[{&]|$)"""
_SCENARIO = re.compile(_SECTION % "road|signal", re.MULTILINE | re.IGNORECASE)
_CORRIDOR = re.compile(_SECTION % "corridor", re.MULTILINE | re.IGNORECASE)
_SIGNALS = re.compile(r"""\bsignals["']?[^\S\n]*:""", re.IGNORECASE)


class FileKind(Enum):
    """The kinds of file that ctasep reads."""

    SCENARIO = auto()
    NETWORK = auto()
    COUNTS = auto()
    CORRIDOR = auto()
    LOG = auto()


_WANTED = {
    FileKind.SCENARIO: "a scenario, which starts with 'road:' and 'signal:'",
    FileKind.CORRIDOR: "a corridor, which starts with 'corridor:'",
    FileKind.NETWORK: "a Synchro or SUMO network",
    FileKind.COUNTS: "a sheet of traffic counts",
}
_INSTEAD = {
    FileKind.SCENARIO: "This is a scenario of one approach, not {}. `ctasep run` simulates it, and "
    "`ctasep advise` prices its controls.",
    FileKind.CORRIDOR: "This is a corridor of several signals, not {}. `ctasep corridor` studies "
    "it.",
    FileKind.NETWORK: "This looks like a network, not {}. `ctasep advise` ranks its approaches, "
    "`ctasep corridor` lists its corridors, and `ctasep import` writes a file for each.",
    FileKind.COUNTS: "This is not {}. If it holds traffic counts, `ctasep counts` reads them.",
    FileKind.LOG: "This is a controller's log of events, not {}. `ctasep log` reads it.",
}


def wrong_kind(actual: FileKind, wanted: FileKind) -> str:
    """What to tell someone who gave the wrong kind of file: it names the command that takes it."""
    noun = _WANTED[wanted] if actual is FileKind.COUNTS else _WANTED[wanted].partition(",")[0]
    return _INSTEAD[actual].format(noun)


def _is_log(path: Path) -> bool:
    with suppress(OSError):
        if path.suffix.lower() in LOG_SUFFIXES and path.is_file():
            opening = opening_bytes(path)
            return opening.startswith(PARQUET_MARK) or is_log(decode(opening).text)
    return False


def kind_of(path: Path, if_unclear: FileKind = FileKind.SCENARIO) -> FileKind:
    """The kind of a file. `if_unclear` is for YAML with the sections of neither of its kinds.

    The ending alone does not settle it: Notepad adds .txt to a scenario's name, and a CSV file may
    hold a network or counts.
    """
    note_inputs(path)
    suffix = path.suffix.lower()
    if suffix in WORKBOOK_SUFFIXES:
        return FileKind.COUNTS
    if _is_log(path):
        return FileKind.LOG
    if suffix in SUMO_SUFFIXES:
        return FileKind.NETWORK
    is_text = suffix in TEXT_SUFFIXES
    if not is_text and not os.path.isfile(path):  # noqa: PTH113 - Path.is_file may raise
        return if_unclear  # a pipe must not be read twice
    try:
        with path.open("rb") as file:
            opening = decode(file.read(OPENING_BYTES)).text
    except OSError:
        return FileKind.NETWORK if is_text else if_unclear  # whose reader says what is wrong
    is_scenario = _SCENARIO.search(opening)
    if _CORRIDOR.search(opening) and (_SIGNALS.search(opening) or not (is_scenario or is_text)):
        return FileKind.CORRIDOR
    if is_scenario:
        return FileKind.SCENARIO
    if not is_text:
        return if_unclear
    return FileKind.NETWORK if _NETWORK.search(opening) else FileKind.COUNTS


def refuse_yaml(path: Path, wanted: FileKind) -> None:
    """Raise a UserError that names the right command for a scenario, a corridor or a log."""
    actual = kind_of(path, if_unclear=wanted)
    if actual in (FileKind.SCENARIO, FileKind.CORRIDOR, FileKind.LOG):
        raise UserError(f"{path}: {wrong_kind(actual, wanted)}")
