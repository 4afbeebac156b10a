"""Picking the importer for a file, and writing what it found into a folder."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from core import Work
from scenarios.definition.corridor import Corridor
from scenarios.definition.scenario import Scenario
from scenarios.errors import UserError
from scenarios.files.decoding import decode
from scenarios.files.disk import file_stem, make_folder, refuse_existing, unreadable, write_all
from scenarios.files.kinds import NETWORK_SUFFIXES, FileKind, kind_of, wrong_kind
from scenarios.files.store import (
    SUFFIXES,
    load_corridor,
    load_scenario,
    locate,
    yaml_bytes,
)
from scenarios.importers.approaches import Approaches, NetworkReading
from scenarios.importers.corridors.finding import find_corridors
from scenarios.importers.sumo.network import read_sumo
from scenarios.importers.sumo.xml_files import GZIP_MARK
from scenarios.importers.synchro.network import read_utdf
from scenarios.importers.synchro.unit_system import UnitsNeeded
from units import UnitSystem

CORRIDORS_FOLDER = "corridors"

_YAML_KINDS = FileKind.SCENARIO, FileKind.CORRIDOR


def is_for_import(path: Path) -> bool:
    """Whether the file goes to an importer.

    That includes a table that seems to be no network, since the importer says best what it lacks.
    """
    return path.suffix.lower() in NETWORK_SUFFIXES and kind_of(path) not in _YAML_KINDS


def is_network(paths: Sequence[Path]) -> bool:
    """Whether these are many approaches to rank, rather than one scenario."""
    return len(paths) > 1 or paths[0].is_dir() or is_for_import(paths[0])


def _is_xml(path: Path) -> bool:
    """Whether a network's file is SUMO's, which is XML or gzipped, rather than Synchro's."""
    try:
        with path.open("rb") as file:
            start = file.read(64)
    except OSError as error:
        raise unreadable(path, error) from None
    return start.startswith(GZIP_MARK) or decode(start).text.lstrip().startswith("<")


def read_network(
    path: Path,
    units: UnitSystem | None,
    additional: Sequence[Path],
    routes: Sequence[Path],
    work: Work,
) -> NetworkReading:
    """Read a network with the importer that its content calls for."""
    if path.is_file() and (kind := kind_of(path, FileKind.NETWORK)) in (*_YAML_KINDS, FileKind.LOG):
        raise UserError(f"{path}: {wrong_kind(kind, FileKind.NETWORK)}")
    if _is_xml(path):
        return read_sumo(path, additional, routes, work)
    reading = read_utdf(path, units, work)
    ignored = (f"{file.name} is ignored: it is for SUMO." for file in (*additional, *routes))
    reading.approaches.remarks += ignored
    return reading


def import_network(
    path: str | os.PathLike[str],
    *,
    units: UnitSystem | None = None,
    additional: Sequence[Path] = (),
    routes: Sequence[Path] = (),
    work: Work | None = None,
) -> Approaches:
    """Read the approaches and the corridors of a Synchro UTDF file, a SUMO network or a .sumocfg.

    The kinds of file are told apart by their content. `units` is for a UTDF file that does not
    state its own, `additional` is for SUMO's signal programs and vehicle types, and `routes` for
    its demand.
    """
    path, work = Path(path), work or Work()
    additional, routes = list(map(Path, additional)), list(map(Path, routes))
    reading = read_network(path, units, additional, routes, work)
    approaches = reading.approaches
    if not approaches.scenarios and not approaches.skipped:
        raise UserError(f"{path} has no signalised approach.")
    approaches.corridors, approaches.chain_breaks = find_corridors(reading.stop_lines, path.name)
    approaches.sources.append(path.name)
    return approaches


def _yaml_files(folder: Path) -> list[Path]:
    files = folder.iterdir() if folder.is_dir() else ()
    return sorted(path for path in files if path.suffix.lower() in SUFFIXES)


def source_files(paths: Iterable[Path]) -> Iterable[Path]:
    """The paths, with each folder replaced by the YAML files in it and in its `corridors`."""
    for path in paths:
        if not path.is_dir():
            yield locate(path)
        elif files := _yaml_files(path) + _yaml_files(path / CORRIDORS_FOLDER):
            yield from files
        else:
            raise UserError(f"The folder {path} holds no .yaml file.")


def _without_repeats(approaches: Approaches, from_files: Sequence[Corridor]) -> list[Corridor]:
    """The corridors of the files and then of the networks, with each street only once.

    A plan that was saved for a street would otherwise be counted beside the street itself. A
    corridor repeats an earlier one if that has taken the scenarios which it names.
    """
    free, kept = Counter(scenario.name for scenario in approaches.scenarios), list[Corridor]()
    known = set(free)
    for corridor in *from_files, *approaches.corridors:
        ways = corridor.travel_directions
        names = [signal.approach(way).scenario for signal in corridor.signals for way in ways]
        if any(name in known and free[name] <= 0 for name in names):
            reason = "An earlier corridor has the same approaches, and they are counted only once."
            approaches.skip(corridor.name, reason)
        else:
            free.subtract(filter(None, names))
            kept.append(corridor)
    return kept


def gather(
    paths: Sequence[Path],
    *,
    units: UnitSystem | None = None,
    additional: Sequence[Path] = (),
    routes: Sequence[Path] = (),
    work: Work | None = None,
) -> Approaches:
    """All that scenario files, corridor files, folders of them and network files hold.

    A file that cannot be read is listed as skipped. The options are those of `import_network`.
    """
    approaches, from_files = Approaches(sources=[path.resolve().name for path in paths]), []
    for path in {file.resolve(): file for file in source_files(paths)}.values():
        try:
            if is_for_import(path):
                network = import_network(
                    path, units=units, additional=additional, routes=routes, work=work
                )
                approaches.scenarios += network.scenarios
                approaches.skipped += network.skipped
                approaches.remarks += network.remarks
                approaches.corridors += network.corridors
                approaches.chain_breaks += network.chain_breaks
            elif kind_of(path) is FileKind.CORRIDOR:
                from_files.append(load_corridor(path))
            else:
                approaches.scenarios.append(load_scenario(path))
        except UserError as error:
            if isinstance(error, UnitsNeeded) or not path.exists():
                raise
            approaches.skip(path.name, error)
    approaches.corridors = _without_repeats(approaches, from_files)
    return approaches


def _distinct_paths(names: Iterable[str], folder: Path) -> list[Path]:
    paths: dict[Path, None] = {}
    for name in names:
        stem, copy = file_stem(name), 1
        path = folder / f"{stem}.yaml"
        while path in paths:
            copy += 1
            path = folder / f"{stem}-{copy}.yaml"
        paths[path] = None
    return list(paths)


def destinations(scenarios: Sequence[Scenario], folder: Path) -> list[Path]:
    """A file of its own in the folder for each scenario, named after it."""
    return _distinct_paths((scenario.name for scenario in scenarios), folder)


def save_network(
    approaches: Approaches, folder: Path, overwrite: bool = False
) -> tuple[list[Path], list[Path]]:
    """Write the scenarios into the folder and the corridors into its `corridors`.

    Returns the files of both. Nothing is written if one would replace a file and `overwrite` is
    not set. A corridor's file starts with its number, so that the folder keeps their order.
    """
    digits = len(str(len(approaches.corridors)))
    names = (f"{n:0{digits}} {corridor.name}" for n, corridor in enumerate(approaches.corridors, 1))
    scenario_paths = destinations(approaches.scenarios, folder)
    corridor_paths = _distinct_paths(names, folder / CORRIDORS_FOLDER)
    paths = [*scenario_paths, *corridor_paths]
    if not overwrite:
        refuse_existing(paths)
    for parent in dict.fromkeys(path.parent for path in paths):
        make_folder(parent)
    contents: list[Scenario | Corridor] = [*approaches.scenarios, *approaches.corridors]
    files = {path: yaml_bytes(content, path) for path, content in zip(paths, contents, strict=True)}
    write_all(files, is_save=True)
    return scenario_paths, corridor_paths
