"""The grey words of the form: what a blank field stands for, and what stands beside a value."""

from ctasep_gui.window.form import field_text
from scenarios import Conversion, SignRules
from scenarios.definition.entries import ENTRIES
from scenarios.definition.entry_kinds import PriceEntry
from scenarios.studies.approach.day import USUAL_LONGEST_WAIT, USUAL_PEAK_DURATION
from scenarios.to_models.default_settings import advice_distance
from units import Quantity, UnitSystem
from units.display import quantity_text

_BLANKS = {
    "name": "Untitled",
    "road.lanes": "1",
    "road.saturation_flow": "optional",
    "signal.yellow": "optional",
    "signal.all_red": "optional",
    "signal.lost_time": "optional",
    "signal.green_varies": "0 s",
    "traffic.demand": "saturated",
    "traffic.compliance": "not known",
    "traffic.peak_hour_factor": "1",
    "traffic.peak_duration": quantity_text(USUAL_PEAK_DURATION),
    "traffic.longest_wait": quantity_text(USUAL_LONGEST_WAIT),
    "signal.repeats": "1",
    "upstream.repeats": "1",
    "traffic.restart_probability": "0",
    "traffic.heavy_vehicles": "2 %",
    "traffic.electric_vehicles": "0 %",
    "upstream.green": "no signal",
    "upstream.through_share": "100 %",
    "signs.max_length": "the road",
    "advice.equipped": "10 %",
    "advice.lead": "found",
    "advice.early_end": "found",
    "lattice.cell": "auto",
    "lattice.step": "auto",
} | {key: entry.example for key, entry in ENTRIES.items() if key.startswith("prices.")}
_BESIDE = {
    "road.lanes": "through lanes",
    "traffic.demand": "all lanes together",
    "traffic.compliance": "of drivers obey",
    "advice.distance": "before the stop line",
    "advice.equipped": "of all vehicles",
    "advice.lead": "before the main green",
    "advice.early_end": "before the main yellow",
    "upstream.offset": "after its green starts",
    "signal.green_varies": "early or late",
    "signal.repeats": "per upstream cycle",
    "upstream.repeats": "per cycle here",
    "traffic.longest_wait": "before drivers divert",
    "prices.life": "years",
}
_PER = {"h": "an hour", "L": "a litre", "t": "a tonne", "year": "a year", "": "to install"}
_COUNTED = ("road.length", "signal.cycle", "signal.green", "vsl.length")
_LATTICE = "The capacity model divides the road into cells and time into steps. There, this is"
_NOTICEABLE_SHIFT = 0.002


def _chosen(conversion: Conversion) -> dict[str, Quantity]:
    scenario = conversion.scenario
    rules = SignRules.for_advice(scenario) if scenario.advice.kind else SignRules.of(scenario)
    return {
        "vsl.speed": conversion.vsl_speed,
        "vsl.length": conversion.vsl_length,
        "advice.distance": advice_distance(scenario),
        "signs.min_speed": rules.min_speed,
        "signs.speed_step": rules.speed_step,
    }


class Hints:
    """Supplies the grey texts of the form for one scenario, in the units on display."""

    def __init__(self, conversion: Conversion | None, system: UnitSystem) -> None:
        """`conversion` is None while the draft has problems."""
        self._system = system
        self._scenario = conversion.scenario if conversion else None
        self._rows = conversion.rows() if conversion else {}
        self._chosen = _chosen(conversion) if conversion else {}

    def if_blank(self, key: str) -> str:
        """Return what a blank field stands for, to show inside it."""
        if key in self._chosen:
            return self._system.text(self._chosen[key])
        blank = _BLANKS.get(key, "")
        return field_text.shown(key, blank, self._system) if key == "prices.fuel" else blank

    def beside(self, key: str, shown: str) -> str:
        """Return the hint beside a field that shows `shown`: its cells or steps, or its meaning."""
        entry, row = ENTRIES[key], self._rows.get(key)
        if isinstance(entry, PriceEntry):
            return "" if "/" in (shown or self.if_blank(key)) else _PER[entry.per]
        is_presignal = self._scenario and self._scenario.advice.kind == "presignal"
        if key == "traffic.compliance" and is_presignal:
            return "not for a pre-signal"
        if key == "traffic.compliance" and not shown:
            return "money assumes 30\xa0%"
        if key in self._chosen and not shown:
            return "suggested"
        if row is None or key not in (*_COUNTED, "lattice.cell", "lattice.step"):
            return _BESIDE.get(key, "")
        simulated = self._system.text(row.simulated)
        if key not in _COUNTED:
            return "" if shown else simulated
        # The tooltip has the simulated value, and a warning tells of any large rounding.
        count = f"about {row.on_lattice}" if abs(row.shift) > _NOTICEABLE_SHIFT else row.on_lattice
        scenario = self._scenario
        if key == "signal.green" and scenario and scenario.effective_green != scenario.signal.green:
            return f"effective: {self._system.text(scenario.effective_green)}"
        return count

    def in_the_model(self, key: str) -> str:
        """Say what the lattice makes of a value, for a tooltip. The paper's symbols may appear."""
        row = self._rows.get(key)
        return f"{_LATTICE} {row.on_lattice}: {self._system.text(row.simulated)}." if row else ""
