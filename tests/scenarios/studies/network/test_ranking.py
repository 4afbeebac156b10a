"""Advice on many approaches, through the function and the command."""

import threading

import pytest

from core import Work
from scenarios import Approaches, advise_network, save_scenario
from scenarios.studies.network import ranking as ranking_module
from tests.samples import arterial

# Only the VSL is searched where the timing is actuated, which is quick. This one is free.
QUICK = {"signal__timing": "actuated", "prices__vsl_cost": 0, "prices__vsl_upkeep": 0}
QUICK |= {"traffic__compliance": "100 %"}
STREETS = [
    arterial(name="Empty", traffic__demand=5, signal__timing="actuated"),
    arterial(name="Unknown", traffic__demand="unknown"),
    arterial(name="Busy", **QUICK),
    arterial(name="Quieter", traffic__demand=1200, **QUICK),
]


@pytest.mark.usefixtures("rough_vehicle_figures")
def test_a_folder_is_ranked_by_net_benefit_with_a_total(command, tmp_path, no_worker_processes):
    for scenario in STREETS:
        save_scenario(scenario, tmp_path / f"{scenario.name}.yaml")
    (tmp_path / "broken.yaml").write_text("road: [")
    result = command("advise", ".", "--json").json
    rows = result["approaches"]
    assert [row["inputs"]["name"] for row in rows] == ["Busy", "Quieter", "Empty", "Unknown"]
    assert [row["recommended"] for row in rows] == ["vsl", "vsl", "none", "none"]
    total = sum(row["options"][0]["year"]["net_benefit"] for row in rows[:2])
    assert result["total_net_benefit"]["$"]["value"] == pytest.approx(total)
    for case in "low", "likely", "high":
        total = sum(row["options"][0]["worth"][case] for row in rows[:2])
        assert result["total_worth"]["$"][case] == pytest.approx(total)
    assert (result["corridors"], rows[0]["corridor"]) == ([], None)
    assert ([each["name"] for each in result["skipped"]], result["complete"]) == (
        ["broken.yaml"],
        True,
    )
    alone = command("advise", "Busy.yaml", "--json").json
    assert alone["options"] == rows[0]["options"]
    year = alone["options"][0]["year"]
    assert year["net_benefit"] == pytest.approx(year["saving"] - year["cost"])


def test_one_that_fails_stops_nothing_and_cancelling_keeps_what_is_done(monkeypatch):
    advise, cancel, sizes = ranking_module.advise_in_network, threading.Event(), []

    def failing(scenario, *how):
        return 1 / 0 if scenario.name == "Empty" else advise(scenario, *how)

    def note(so_far):
        sizes.append(len(so_far.approaches))
        if so_far.approaches:
            cancel.set()

    monkeypatch.setattr(ranking_module, "advise_in_network", failing)
    work = Work(cancel=cancel, threads=1)
    ranking = advise_network(Approaches(STREETS[:2] * 2), work=work, on_update=note)
    assert sizes == [0, 0, 1]
    assert [each.scenario.name for each in ranking.approaches] == ["Unknown"]
    assert [each.name for each in ranking.skipped] == ["Empty", "Empty"]
    assert not ranking.complete
