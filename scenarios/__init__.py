"""Scenarios, their files and the studies of them. Usable from a notebook, without Qt."""

from scenarios.conversion import Conversion, convert
from scenarios.errors import ScenarioError, UserError
from scenarios.files.store import examples, load_scenario, save_scenario
from scenarios.importers.approaches import Approaches
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.reading import read_counts
from scenarios.importers.counts.series import Counts, CountSeries
from scenarios.importers.network_files import import_network
from scenarios.scenario import Scenario
from scenarios.signs import SignRules
from scenarios.studies.advising.options import Recommendation, advise
from scenarios.studies.advising.ranking import Ranking, advise_network
from scenarios.studies.assessment import Assessment, Verdict, assess
from scenarios.studies.optimum import Optimum, optimize
from scenarios.studies.screening import Screening, screen
from scenarios.studies.sensitivity import Curve, sensitivity
from scenarios.sumo.opinion import SecondOpinion, second_opinion

__all__ = [
    "Approaches",
    "Assessment",
    "Conversion",
    "CountHints",
    "CountSeries",
    "Counts",
    "Curve",
    "Optimum",
    "Ranking",
    "Recommendation",
    "Scenario",
    "ScenarioError",
    "Screening",
    "SecondOpinion",
    "SignRules",
    "UserError",
    "Verdict",
    "advise",
    "advise_network",
    "assess",
    "convert",
    "examples",
    "import_network",
    "load_scenario",
    "optimize",
    "read_counts",
    "save_scenario",
    "screen",
    "second_opinion",
    "sensitivity",
]
