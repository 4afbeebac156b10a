"""The command that runs SUMO."""

from dataclasses import replace

import scenarios
from ctasep_gui.cli.flags.studies import SumoFlags
from ctasep_gui.cli.scenario_commands import ScenarioRequest, save_report, shown_units
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.contents import corridor_report
from ctasep_gui.reports.document import Block, Callout, Heading
from ctasep_gui.reports.formats.export import check_destination
from ctasep_gui.reports.tables.corridor import corridor_sumo_table
from ctasep_gui.reports.tables.sumo import sumo_table
from scenarios import UserError
from scenarios.files.kinds import FileKind, kind_of
from scenarios.files.store import locate
from scenarios.studies.approach.sumo_agreement import checks_of, sentence
from scenarios.studies.corridor import words as corridor_words
from scenarios.studies.corridor.sumo_check import agreement_text, sumo_cases
from scenarios.sumo.drivers import DRIVERS, drivers_named
from scenarios.sumo.program import HOW_TO_GET_SUMO, find_sumo
from scenarios.sumo.project import omissions, plan_for, write_project
from scenarios.sumo.street import sumo_street


def sumo(flags: SumoFlags) -> None:
    """Write the SUMO project if asked, run SUMO if it is installed, and compare the answers."""
    if kind_of(locate(flags.file)) is FileKind.CORRIDOR:
        _on_a_corridor(flags)
    elif flags.offsets_only:
        raise UserError("--offsets-only is for a corridor file, and this is not one. Leave it out.")
    else:
        _on_an_approach(flags)


def _on_a_corridor(flags: SumoFlags) -> None:
    corridor, out = scenarios.load_corridor(flags.file), flags.out
    drivers = drivers_named(flags.driver) if flags.driver else DRIVERS
    system = shown_units(flags.units, corridor)
    if flags.report:
        check_destination(flags.report, [locate(flags.file)])
    if not (out or find_sumo()):
        raise UserError(HOW_TO_GET_SUMO)
    with working("Studying the corridor", flags.threads) as work:
        study = scenarios.study_corridor(
            corridor, offsets_only=flags.offsets_only, seed=flags.seed, work=work
        )
    blocks: list[Block] = [Heading(corridor.name), Callout(corridor_words.headline(study))]
    if out:  # before SUMO runs, so that files in the way are found at once
        street = sumo_street(sumo_cases(study))
        write_project(street, out, flags.overwrite, drivers, flags.minutes)
    opinion = None
    if find_sumo():
        with working("Running SUMO", flags.threads) as work:
            opinion = scenarios.corridor_second_opinion(
                study,
                runs=flags.runs,
                minutes=flags.minutes,
                seed=flags.seed,
                work=work,
                drivers=drivers,
            )
        verdict, table = agreement_text(study, opinion), corridor_sumo_table(study, opinion)
        blocks += [Callout(verdict), replace(table, note=table.note.removeprefix(verdict).strip())]
    if out:
        if opinion:
            fits = [result.fit for result in opinion.drivers]
            write_project(street, out, True, fits, flags.minutes)
        tell(f"Wrote the SUMO project into {out}")
        warn(omissions(street, is_fitted=bool(opinion)))
    report = corridor_report(study, system, opinion)
    answer(flags.as_json, report.json, blocks)
    warn([*corridor_words.warnings(study, system), *([] if opinion else [HOW_TO_GET_SUMO])])
    save_report(report, flags, system)


def _on_an_approach(flags: SumoFlags) -> None:
    out, minutes = flags.out, flags.minutes
    request = ScenarioRequest.read(flags.file, flags.units, flags)
    drivers, opinion = drivers_named(flags.driver) if flags.driver else DRIVERS, None
    if out:  # before SUMO runs, so that files in the way are found at once
        plan = plan_for(request.scenario, minutes)
        write_project(plan, out, flags.overwrite, drivers, minutes)
    if find_sumo():
        with working("Running SUMO", flags.threads) as work:
            opinion = scenarios.second_opinion(
                request.scenario,
                runs=flags.runs,
                minutes=minutes,
                seed=flags.seed,
                work=work,
                drivers=drivers,
            )
    elif not out:
        raise UserError(HOW_TO_GET_SUMO)
    if out:
        if opinion:
            write_project(plan, out, True, opinion.fits, minutes)
        tell(f"Wrote the SUMO project into {out}")
        warn(omissions(plan, is_fitted=bool(opinion)))
    if opinion is None:
        warn([HOW_TO_GET_SUMO])
        request.present(request.assess(), [])
        return
    findings = replace(request.assess(), second_opinion=opinion)
    table = sumo_table(findings.assessment, opinion)
    verdict = sentence(checks_of(findings.assessment, opinion))
    table = replace(table, note=table.note.removeprefix(verdict).strip())
    request.present(findings, [Callout(verdict), table])
