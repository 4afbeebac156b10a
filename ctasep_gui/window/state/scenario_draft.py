"""The scenario being edited on the Approach page."""

from collections.abc import Mapping

from ctasep_gui.window.state.entry_draft import EntryDraft
from scenarios import Conversion, Scenario, convert
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import Entry
from scenarios.definition.sources import source_entries
from scenarios.errors import Problem


class ScenarioDraft(EntryDraft[Scenario]):
    """A scenario's entries, the scenario that they describe, and that scenario on the lattice."""

    _conversion: Conversion | None = None

    @property
    def scenario(self) -> Scenario | None:
        """The scenario, or None while its entries have problems."""
        return self.content

    @property
    def conversion(self) -> Conversion | None:
        """The scenario on the lattice, or None while its entries have problems."""
        return self._conversion if self.content else None

    def entry(self, key: str) -> Entry:
        return ENTRIES[key]

    def type(self, key: str, text: str) -> None:
        # Typing a value again confirms it, so it counts as entered even if it is unchanged.
        changes = {key: text} | source_entries(self.texts, [key])
        self.apply_in_burst(changes, ENTRIES[key].label, key)

    def _read(self, texts: Mapping[str, str], remarks: tuple[str, ...]) -> Scenario:
        scenario = Scenario.from_entries(texts, remarks)
        self._conversion = convert(scenario)
        return scenario

    def entries_of(self, content: Scenario) -> dict[str, str]:
        return content.given_entries()

    def _passing_remarks(self, content: Scenario) -> tuple[Problem, ...]:
        parts = (remark.partition(" ") for remark in content.remarks)
        return tuple(Problem(first_word, rest) for first_word, _, rest in parts)
