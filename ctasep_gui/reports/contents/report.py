"""A report, and the head that every one has."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ctasep_gui.reports.document import Attachment, Block, Document
from ctasep_gui.reports.json.values import Json
from scenarios import Corridor, Scenario
from scenarios.definition.entries import ENTRIES
from scenarios.files.disk import file_stem
from scenarios.files.yaml_writing import scenario_yaml


@dataclass(frozen=True)
class Report:
    """The same results twice: as a document for pages and spreadsheets, and as JSON."""

    document: Document
    json: Json


def _site_text(scenario: Scenario) -> str:
    """Write the site as in "Main Street northbound at 5th Avenue", or "" if it is not given."""
    site = scenario.site
    crossing = site.cross_street and f"at {site.cross_street}"
    return " ".join(filter(None, [site.street, site.direction, crossing]))


def attached_scenario(scenario: Scenario, prefix: str = "") -> Attachment:
    """Return the scenario as a file to attach, with which a report can be computed again."""
    return Attachment(f"{prefix}{file_stem(scenario.name)}.yaml", scenario_yaml(scenario))


def headed(
    title: str,
    kind: str,
    scenarios: Sequence[Scenario | Corridor],
    blocks: Sequence[Block],
    landscape: bool = False,
) -> Document:
    """Make a document, headed by today's date and the project fields that all scenarios share."""
    heads = [
        {ENTRIES[f"project.{name}"].label: text for name, text in subject.project}
        | {"Site": _site_text(subject) if isinstance(subject, Scenario) else ""}
        for subject in scenarios
    ]
    facts = {
        label: text
        for label, text in (heads[0] if heads else {}).items()
        if text and all(head[label] == text for head in heads)
    }
    return Document(title, f"{kind} · {date.today().isoformat()}", blocks, landscape, facts)
