"""Which files make up a simulation, and when it runs: from a .sumocfg, or as given."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from core import Work
from scenarios.errors import UserError
from scenarios.importers.sumo.xml_files import (
    Attributes,
    BadValue,
    is_true,
    number,
    read_xml,
    required_seconds,
    seconds,
)

_SYNONYMS = {
    "n": "net-file",
    "net": "net-file",
    "r": "route-files",
    "routes": "route-files",
    "a": "additional-files",
    "additional": "additional-files",
    "b": "begin",
    "e": "end",
    "s": "route-steps",
}


@dataclass(frozen=True)
class Configuration:
    """The files of a simulation, and its begin and end in seconds."""

    network: Path
    additional: Sequence[Path]
    routes: Sequence[Path]
    begin: float = 0
    end: float | None = None
    scale: float = 1
    """What the demand is multiplied by."""
    signals_off: bool = False
    streams_routes: bool = True
    """Whether SUMO reads route files as it runs, for which they must be sorted by departure."""


class _IsNetwork(Exception):
    pass


class _ConfigurationOptions:
    def __init__(self) -> None:
        self.values: dict[str, str] = {}
        self._root = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self._root = self._root or tag
        if self._root == "net":
            raise _IsNetwork
        if self._root.lower().endswith("configuration"):
            for key, value in attributes.items():
                name = tag if key in ("value", "v") else key
                self.values[_SYNONYMS.get(name, name)] = value

    def end(self, tag: str) -> None:
        pass


def _files(path: Path, names: str) -> Iterator[Path]:
    """Names are parted by commas or, in old files, by spaces or semicolons."""
    for name in filter(None, map(str.strip, re.split("[,;]", names))):
        plain = os.path.expandvars(name).replace("\\", "/")
        for reading in [plain], [unquote(plain)], plain.split():
            files = [path.parent / part for part in reading]
            if all(map(os.path.isfile, files)):
                yield from files
                break
        else:
            raise UserError(
                f"{path} names {name}, but there is no file {path.parent / plain}. "
                "Put it there, or correct the name."
            )


def configuration_of(
    path: Path, additional: Sequence[Path], routes: Sequence[Path], work: Work
) -> Configuration:
    """The simulation that a .sumocfg describes, or that of a network with the given files.

    `additional` is loaded after a .sumocfg's own files, and `routes` instead of its own.
    """
    options = _ConfigurationOptions()
    try:
        root = read_xml(path, options, work=work)
    except _IsNetwork:
        return Configuration(path, additional, routes)
    values = options.values
    networks = list(_files(path, values.get("net-file", "")))
    if len(networks) != 1:
        raise UserError(
            f"{path} holds <{root}>, not a SUMO network or a configuration that names one. Give "
            "the .sumocfg, or the .net.xml with --additional for signal programs and --routes for "
            "demand."
        )
    try:
        begin, end = required_seconds(values, "begin", 0), required_seconds(values, "end", -1)
    except BadValue as error:
        raise UserError(f"{path}: {error}") from None
    if 0 <= end <= begin:
        raise UserError(f"{path}: end is {end:g} s, not after begin. Give a later end.")
    scale = number(values.get("scale", "1"))
    if scale is None or scale < 0:
        raise UserError(f"{path}: scale is {values['scale']!r}. Write a number, such as 1.2.")
    return Configuration(
        networks[0],
        [*_files(path, values.get("additional-files", "")), *additional],
        routes or list(_files(path, values.get("route-files", ""))),
        begin,
        None if end < 0 else end,
        scale,
        is_true(values.get("tls.all-off")),
        (route_steps := seconds(values.get("route-steps"))) is None or route_steps > 0,
    )
