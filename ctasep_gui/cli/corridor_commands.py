"""The command that studies a corridor, or lists those of a network."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import scenarios
from ctasep_gui.cli.flags.studies import CorridorFlags
from ctasep_gui.cli.network_commands import import_options
from ctasep_gui.cli.scenario_commands import save_report, shown_units
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.contents import corridor_blocks, corridor_report
from ctasep_gui.reports.document import Block, Callout, Heading, Paragraph
from ctasep_gui.reports.formats.export import check_destination
from ctasep_gui.reports.json.corridor import of_listing
from ctasep_gui.reports.tables.corridor_inputs import corridors_table
from scenarios import Approaches, Corridor, ScenarioError, UserError
from scenarios.errors import quoted
from scenarios.files.disk import check_export, note_inputs
from scenarios.files.kinds import FileKind, kind_of, wrong_kind
from scenarios.files.store import locate
from scenarios.importers.name_matching import best_matches
from scenarios.importers.network_files import is_for_import
from scenarios.importers.write_back import how_to_load
from scenarios.studies.corridor import words
from units.display import count_text

_NO_CORRIDOR = (
    "has no corridor, which is a chain of three or more signals on one cycle that through traffic "
    "links."
)


def _choices(problem: str, corridors: Sequence[Corridor], indices: Iterable[int]) -> UserError:
    lines = (f"  {index + 1}  {corridors[index].name}" for index in indices)
    return UserError("\n".join([f"{problem} Give --street with one of these numbers:", *lines]))


def _picked(corridors: Sequence[Corridor], street: str | None) -> Corridor:
    """The corridor with this number or these words in its name, or else the only one.

    The street's own name counts before those of the cross streets at its ends.
    """
    everyone = range(len(corridors))
    if street is None:
        if len(corridors) > 1:
            raise _choices(f"There are {len(corridors)} corridors.", corridors, everyone)
        return corridors[0]
    if street.strip().isdecimal() and int(street) - 1 in everyone:
        return corridors[int(street) - 1]
    names = [corridor.name for corridor in corridors]
    streets = [name.partition(" from ")[0] for name in names]
    matches = best_matches(street, streets) or best_matches(street, names)
    if len(matches) != 1:
        count = count_text(len(matches), "corridor") if matches else "no corridor"
        problem = f"{quoted(street)} fits {count}."
        raise _choices(problem, corridors, matches or everyone)
    return corridors[matches[0]]


def _list_corridors(network: Approaches, flags: CorridorFlags) -> None:
    corridors = network.corridors
    blocks: list[Block] = [Callout(f"{flags.file.name} {_NO_CORRIDOR}")]
    if corridors:
        count = count_text(len(corridors), "corridor")
        table = corridors_table(corridors, shown_units(flags.units, corridors[0]))
        note = "To study one, add --street with its number or with words of its name."
        blocks = [Callout(f"{flags.file.name} has {count}."), replace(table, note=note)]
    if breaks := [Paragraph(reason) for reason in network.chain_breaks]:
        reasons: list[Block] = [Heading("What breaks a chain of signals"), *breaks]
        blocks = reasons + blocks if corridors else blocks + reasons  # a city has 100 reasons
    listing = {"corridors": of_listing(corridors), "chain_breaks": network.chain_breaks}
    answer(flags.as_json, listing | {"warnings": network.remarks}, blocks)


def _check_destinations(flags: CorridorFlags, source: Path) -> None:
    """Refuse, before any work, a file that cannot be written or that is named twice."""
    inputs = [source, flags.network, *(flags.additional or ()), *(flags.routes or ())]
    note_inputs(*filter(None, inputs))
    outputs = {"--out": flags.out, "--write-back": flags.write_back, "--report": flags.report}
    taken = set[Path]()
    for flag, path in outputs.items():
        if path:
            check_export(path)
            if path.resolve() in taken:
                raise UserError(f"{flag} would overwrite {path}. Choose another name.")
            taken.add(path.resolve())
    if flags.report:
        check_destination(flags.report)


def _favouring(corridor: Corridor, direction: str) -> Corridor:
    try:
        return corridor.changed({"corridor.favour": direction})
    except ScenarioError as error:
        raise ScenarioError(replace(fault, key="--favour") for fault in error.problems) from None


def _write_back(network: Path, plan: Corridor, out: Path, flags: CorridorFlags) -> None:
    with working("Writing the offsets") as work:
        changes = scenarios.write_back(network, plan, out, work=work, **import_options(flags))
    count = count_text(len(changes), "controller")
    tell(f"Wrote {out}, which moves {count}. {how_to_load(network)}")


def _study(street: Corridor, flags: CorridorFlags, file: Path | None, network: Path | None) -> None:
    """Print the advice, and write what was asked for. `file` has the comments that a plan keeps."""
    street = _favouring(street, flags.favour) if flags.favour else street
    system = shown_units(flags.units, street)
    with working(f"Studying {count_text(len(street.signals), 'signal')}", flags.threads) as work:
        study = scenarios.study_corridor(
            street, offsets_only=flags.offsets_only, seed=flags.seed, work=work
        )
    report = corridor_report(study, system)
    answer(flags.as_json, report.json, corridor_blocks(study, system))
    warn(words.warnings(study, system))
    if flags.out:
        check_export(flags.out)  # a network may have named further files
        scenarios.save_corridor(study.advised, flags.out, comments_from=file)
        advised = " with the advised offsets, not the planned ones" if study.is_adjusted else ""
        tell(f"Wrote {flags.out}{advised}")
    save_report(report, flags, system)
    if network and flags.write_back:
        _write_back(network, study.proposed.corridor, flags.write_back, flags)


def _from_a_network(path: Path, flags: CorridorFlags) -> None:
    if kind_of(path) is FileKind.COUNTS:
        raise UserError(f"{path}: {wrong_kind(FileKind.COUNTS, FileKind.NETWORK)}")
    if flags.network:
        raise UserError(f"--network is for a corridor file, and {path} is a network. Leave it out.")
    with working("Reading") as work:
        network = scenarios.import_network(path, work=work, **import_options(flags))
    warn(network.remarks)
    asked = flags.street, flags.favour, flags.out, flags.write_back, flags.report
    if not (flags.offsets_only or any(flag is not None for flag in asked)):
        _list_corridors(network, flags)
    elif not network.corridors:
        raise UserError("\n".join([f"{path} {_NO_CORRIDOR}", *network.chain_breaks]))
    else:
        _study(_picked(network.corridors, flags.street), flags, None, path)


def corridor(flags: CorridorFlags) -> None:
    """Study a corridor file or a network's street. For a network alone, list its corridors."""
    path = locate(flags.file)
    _check_destinations(flags, path)
    if is_for_import(path):
        _from_a_network(path, flags)
        return
    street = scenarios.load_corridor(path)
    if flags.street is not None:
        raise UserError(f"--street is for a network, and {path} is one corridor. Leave it out.")
    if bool(flags.write_back) != bool(flags.network):
        raise UserError(
            "For a corridor file, --write-back OUT and --network FILE go together. FILE is the "
            "Synchro or SUMO network that the corridor was imported from."
        )
    _study(street, flags, path, flags.network)
