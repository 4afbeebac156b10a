"""The commands that study one scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import scenarios
from ctasep_gui.cli.flags.shared import ReportFlags, UnitsName
from ctasep_gui.cli.flags.studies import CheckFlags, OptimizeFlags, RunFlags, SensitivityFlags
from ctasep_gui.cli.terminal import answer, tell, warn, working
from ctasep_gui.reports.contents import Report, improvement_report, verdict_callout
from ctasep_gui.reports.document import Block, Callout, Heading, Paragraph
from ctasep_gui.reports.formats.export import PageSize, check_destination, write_report
from ctasep_gui.reports.json import results as json_results
from ctasep_gui.reports.json.corridor import of_corridor_inputs
from ctasep_gui.reports.tables.as_read import as_read_table
from ctasep_gui.reports.tables.assessment import (
    hcm_table,
    inputs_table,
)
from ctasep_gui.reports.tables.corridor_inputs import corridor_input_tables
from ctasep_gui.reports.tables.studies import curve_table, optimum_table
from ctasep_gui.reports.tables.throughput import result_tables
from scenarios import Corridor, Scenario, ScenarioError, SignRules, UserError
from scenarios.files.kinds import FileKind, kind_of
from scenarios.files.store import locate
from scenarios.studies.advising.findings import Findings
from scenarios.studies.advising.options import with_found_control
from scenarios.studies.approach.verdict import warnings
from scenarios.studies.corridor.words import overload_warnings
from scenarios.to_models.input_warnings import input_warnings
from units import UnitSystem
from units.reading import is_bare_number

_MAX_HOURS = 1_000_000


def shown_units(name: UnitsName | None, scenario: Scenario | Corridor) -> UnitSystem:
    """The units that `--units` asks for, or else the scenario's or the corridor's own."""
    return UnitSystem(name) if name else scenario.unit_system


def save_report(report: Report, flags: ReportFlags, system: UnitSystem) -> None:
    """Write the report to the file that `--report` names, if it names one, and say so."""
    if flags.report:
        page = PageSize(flags.page) if flags.page else PageSize.usual(system)
        write_report(report, flags.report, page)
        tell(f"Wrote {flags.report}")


@dataclass(frozen=True)
class ScenarioRequest:
    """A scenario, the units to show it in, and the flags that say how to study and report it."""

    scenario: Scenario
    system: UnitSystem
    flags: ReportFlags

    @classmethod
    def read(cls, file: Path, units: UnitsName | None, flags: ReportFlags) -> "ScenarioRequest":
        """Load the scenario, and refuse a report that cannot be written before any work is done."""
        scenario = scenarios.load_scenario(file)
        if flags.report:
            check_destination(flags.report, [locate(file)])
        return cls(scenario, shown_units(units, scenario), flags)

    def with_found_control(self, entries: Mapping[str, Any]) -> "ScenarioRequest":
        """Return the request for the scenario with a control that a search has found."""
        return replace(self, scenario=with_found_control(self.scenario, entries))

    def assess(self, hours: float | None = None) -> Findings:
        """Simulate the scenario without and with its control, showing progress."""
        with working("Simulating", self.flags.threads) as work:
            seed = self.flags.seed
            return Findings(scenarios.assess(self.scenario, seed=seed, hours=hours, work=work))

    def write_report(self, findings: Findings) -> None:
        """If a report was asked for, run the studies that it still lacks, and write it."""
        if self.flags.report:
            with working("Preparing the report", self.flags.threads) as work:
                findings = findings.completed(work)
            save_report(improvement_report(findings, self.system), self.flags, self.system)

    def present(self, findings: Findings, blocks: list[Block]) -> None:
        """Print the verdict, these blocks and the warnings, and then write the report."""
        assessment = findings.assessment
        opening: list[Block] = [
            Heading(self.scenario.name),
            verdict_callout(assessment, self.system),
        ]
        answer(self.flags.as_json, json_results.of_findings(findings), opening + blocks)
        warn(warnings(assessment, self.system))
        self.write_report(findings)


def _check_corridor(flags: CheckFlags) -> None:
    corridor = scenarios.load_corridor(flags.file)
    system = shown_units(flags.units, corridor)
    blocks: list[Block] = [Heading(corridor.name), Paragraph("The corridor is valid.")]
    blocks += corridor_input_tables(corridor, system)
    if (further := as_read_table(corridor)).rows:
        blocks.append(further)
    answer(flags.as_json, of_corridor_inputs(corridor), blocks)
    warn([*corridor.remarks, *overload_warnings(corridor)])


def check(flags: CheckFlags) -> None:
    """Print a scenario's inputs as the lattice sees them, or a corridor's, with any warnings."""
    if kind_of(locate(flags.file)) is FileKind.CORRIDOR:
        _check_corridor(flags)
        return
    conversion = scenarios.convert(scenarios.load_scenario(flags.file))
    system = shown_units(flags.units, conversion.scenario)
    blocks: list[Block] = [Heading(conversion.scenario.name), Paragraph("The scenario is valid.")]
    blocks += [as_read_table(conversion.scenario), inputs_table(conversion, system)]
    answer(flags.as_json, json_results.of_conversion(conversion), blocks)
    warn(input_warnings(conversion, system))


def run(flags: RunFlags) -> None:
    """Assess a scenario, and print the verdict and the tables of both models."""
    hours = flags.hours
    if hours is not None and not 0 < hours <= _MAX_HOURS:
        raise UserError(f"--hours is {hours:g}. Give more than 0, and up to {_MAX_HOURS:,}.")
    request = ScenarioRequest.read(flags.file, flags.units, flags)
    findings = request.assess(hours)
    assessment, system = findings.assessment, request.system
    checks = hcm_table(assessment), inputs_table(assessment.conversion, system)
    request.present(findings, [*result_tables(assessment, system), *checks])


def _sign_rules(texts: dict[str, str | None], scenario: Scenario, system: UnitSystem) -> SignRules:
    def flag(name: str) -> str:
        return "--" + name.replace("_", "-")

    try:
        rules = SignRules.read(texts, system, SignRules.of(scenario))
    except ScenarioError as error:
        raise ScenarioError(
            replace(problem, key=flag(problem.key)) for problem in error.problems
        ) from None
    warn(
        f"{flag(name)} has no unit and was read as {system.text(getattr(rules, name))}."
        for name, text in texts.items()
        if text and is_bare_number(text)
    )
    return rules


def optimize(flags: OptimizeFlags) -> None:
    """Search for the best VSL within the rules for signs, and print it."""
    request = ScenarioRequest.read(flags.file, flags.units, flags)
    scenario, system = request.scenario, request.system
    texts = {name: getattr(flags, name) for name in ("min_speed", "speed_step", "max_length")}
    rules = _sign_rules(texts, scenario, system)
    with working("Optimising", flags.threads) as work:
        optimum = scenarios.optimize(scenario, rules, seed=flags.seed, work=work)
    blocks = (
        Heading(scenario.name),
        Callout(optimum.recommendation(system)),
        optimum_table(optimum, system),
    )
    cautions = input_warnings(optimum.conversion, system, about_the_control=False)
    answer(flags.as_json, json_results.of_optimum(optimum) | {"warnings": cautions}, blocks)
    warn(cautions)
    if flags.report:
        setting = optimum.best_postable or optimum.best
        if setting and not scenario.has_vsl:
            request = request.with_found_control(setting.entries(scenario))
        request.write_report(replace(request.assess(), optimum=optimum))


def sensitivity(flags: SensitivityFlags) -> None:
    """Assess a scenario, vary its inputs one at a time, and print a table for each."""
    request = ScenarioRequest.read(flags.file, flags.units, flags)
    findings = request.assess()
    with working("Varying the inputs", flags.threads) as work:
        curves = scenarios.sensitivity(request.scenario, seed=flags.seed, work=work)
    tables: list[Block] = [curve_table(curve, request.system) for curve in curves]
    request.present(replace(findings, curves=curves), tables)
