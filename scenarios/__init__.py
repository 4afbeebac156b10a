"""Scenarios, their files and the studies of them. Usable from a notebook, without Qt."""

from scenarios.definition.corridor import Corridor
from scenarios.definition.scenario import Scenario
from scenarios.definition.sign_rules import SignRules
from scenarios.errors import ScenarioError, UserError
from scenarios.files.store import (
    examples,
    load_corridor,
    load_scenario,
    save_corridor,
    save_scenario,
)
from scenarios.importers.approaches import Approaches
from scenarios.importers.counts.hints import CountHints
from scenarios.importers.counts.reading import read_counts
from scenarios.importers.counts.series import Counts, CountSeries
from scenarios.importers.logs.approach import MeasuredApproach, measure_approach
from scenarios.importers.logs.choice import LogChoice
from scenarios.importers.logs.events import Log
from scenarios.importers.logs.reading import read_log
from scenarios.importers.logs.scenario import log_scenario
from scenarios.importers.logs.trial import days_needed, judge_trial
from scenarios.importers.network_files import import_network
from scenarios.importers.write_back import write_back
from scenarios.studies.advising.options import Recommendation, advise
from scenarios.studies.approach.assessment import Assessment, Verdict, assess
from scenarios.studies.capacity.optimum import Optimum, optimize
from scenarios.studies.capacity.sensitivity import Curve, sensitivity
from scenarios.studies.corridor.study import CorridorStudy, study_corridor
from scenarios.studies.corridor.sumo_check import corridor_second_opinion
from scenarios.studies.network.ranking import Ranking, advise_network
from scenarios.studies.network.screening import Screening, screen
from scenarios.sumo.opinion import SecondOpinion, second_opinion
from scenarios.to_models.conversion import Conversion, convert

__all__ = [
    "Approaches",
    "Assessment",
    "Conversion",
    "Corridor",
    "CorridorStudy",
    "CountHints",
    "CountSeries",
    "Counts",
    "Curve",
    "Log",
    "LogChoice",
    "MeasuredApproach",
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
    "corridor_second_opinion",
    "days_needed",
    "examples",
    "import_network",
    "judge_trial",
    "load_corridor",
    "load_scenario",
    "log_scenario",
    "measure_approach",
    "optimize",
    "read_counts",
    "read_log",
    "save_corridor",
    "save_scenario",
    "screen",
    "second_opinion",
    "sensitivity",
    "study_corridor",
    "write_back",
]
