"""Whether a file holds a scenario, a network or counts, by its ending and its opening."""

import re
from enum import Enum, auto
from pathlib import Path

from scenarios.files.decoding import decode

TEXT_SUFFIXES = (".csv", ".txt", ".tsv")
SUMO_SUFFIXES = (".xml", ".gz", ".sumocfg", ".cfg")
NETWORK_SUFFIXES = (*TEXT_SUFFIXES, *SUMO_SUFFIXES)
WORKBOOK_SUFFIXES = (".xlsx", ".xls")

_OPENING_BYTES = 65_536
_NETWORK = re.compile(r"\A\s*<|\bRECORDNAME\b|\[(Network|Nodes|Links|Lanes)\]", re.IGNORECASE)
_SCENARIO = re.compile(r"^[ \t]*(road|signal)[ \t]*:\s*(#|\{|$)", re.MULTILINE)


class FileKind(Enum):
    SCENARIO = auto()
    NETWORK = auto()
    COUNTS = auto()


def kind_of(path: Path) -> FileKind:
    """Notepad adds .txt to a scenario's name, and turning counts have an INTID as UTDF has."""
    suffix = path.suffix.lower()
    if suffix in WORKBOOK_SUFFIXES:
        return FileKind.COUNTS
    if suffix not in TEXT_SUFFIXES:
        return FileKind.NETWORK if suffix in NETWORK_SUFFIXES else FileKind.SCENARIO
    try:
        with path.open("rb") as file:
            opening = decode(file.read(_OPENING_BYTES)).text
    except OSError:
        return FileKind.NETWORK  # whose reader says what is wrong
    if _SCENARIO.search(opening):
        return FileKind.SCENARIO
    return FileKind.NETWORK if _NETWORK.search(opening) else FileKind.COUNTS
