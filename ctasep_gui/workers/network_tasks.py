"""What the window has a worker process do with a network. This module must not import Qt."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from core import Work
from scenarios import Approaches, Corridor, import_network, write_back
from scenarios.definition.corridor_entries import SHARED_KEYS
from scenarios.files.disk import protecting_inputs
from scenarios.importers.network_files import gather, is_for_import
from scenarios.importers.write_back import OffsetChange
from units import UnitSystem


class NetworkSource(NamedTuple):
    """A Synchro or SUMO file, and what else it takes to read it again."""

    path: Path
    additional: Sequence[Path] = ()
    units: UnitSystem | None = None


def written_back(
    network: NetworkSource, out: Path, corridors: Corridor | Sequence[Corridor], work: Work
) -> list[OffsetChange]:
    """Write the corridors' offsets to `out`, and return the controllers that they move."""
    path, additional, units = network
    return write_back(path, corridors, out, units=units, additional=additional, work=work)


def read_together(
    units: UnitSystem | None, additional: Sequence[Path], paths: Sequence[Path], work: Work
) -> tuple[Approaches, set[Path]]:
    """The approaches in all the files, and every file that was read for them.

    A bad file among several is skipped, but alone it raises.
    """
    with protecting_inputs() as inputs:
        if len(paths) == 1 and is_for_import(paths[0]):
            return import_network(paths[0], units=units, additional=additional, work=work), inputs
        return gather(paths, units=units, additional=additional, work=work), inputs


def restated(entries: Mapping[str, str | None], network: Approaches, work: Work) -> Approaches:
    """The same network with these entries, such as prices, set at every approach and corridor."""
    changed = replace(work, threads=1).map(lambda old, _: old.changed(entries), network.scenarios)
    shared = {key: text for key, text in entries.items() if key in SHARED_KEYS}
    corridors = [corridor.changed(shared) for corridor in network.corridors]
    return replace(network, scenarios=list(changed), corridors=corridors)
