"""A network's advice under its JSON names. Money is in each study's own currency."""

from dataclasses import asdict

from ctasep_gui.reports.json.advice import of_recommendation
from ctasep_gui.reports.json.corridor import of_corridor
from ctasep_gui.reports.json.options import of_worth
from ctasep_gui.reports.json.values import Json, of_estimate
from scenarios import Ranking, Recommendation
from scenarios.studies.corridor.study import CorridorStudy
from scenarios.studies.network.ranking_words import crossing_warnings


def _corridor(study: CorridorStudy, ranking: Ranking) -> Json:
    alone = of_corridor(study)
    return alone | {"warnings": [*alone["warnings"], *crossing_warnings(study, ranking)]}


def _approach(advised: Recommendation) -> Json:
    corridor = advised.on_corridor.corridor if advised.on_corridor else None
    return of_recommendation(advised, with_day=False) | {"corridor": corridor}


def of_ranking(ranking: Ranking) -> Json:
    """Return the object that `advise --json` prints for many approaches."""
    return {
        "corridors": [_corridor(study, ranking) for study in ranking.corridors],
        "approaches": list(map(_approach, ranking.approaches)),
        "skipped": list(map(asdict, ranking.skipped)),
        "complete": ranking.complete,
        "total_net_benefit": {name: of_estimate(net) for name, net in ranking.totals().items()},
        "total_worth": {name: of_worth(worth) for name, worth in ranking.total_worth().items()},
    }
