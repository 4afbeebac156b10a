"""A network's corridors: they come first, and nothing on them is counted twice."""

from dataclasses import replace

import pytest

from core import Work
from ctasep_gui.reports.json.ranking import of_ranking
from scenarios import Approaches, advise_network, import_network, save_corridor, write_back
from scenarios.definition.corridor import Direction
from scenarios.studies.advising import advice_warnings, words
from scenarios.studies.corridor import words as corridor_words
from scenarios.studies.network import ranking, ranking_words
from scenarios.studies.network.ranking import NetworkAdvice
from tests.towns import study_quickly, town_file


@pytest.fixture
def town(tmp_path, monkeypatch, no_worker_processes):
    study_quickly(monkeypatch)
    return import_network(town_file(tmp_path))


@pytest.fixture
def advised_alone(monkeypatch):
    """The names of the approaches that are advised alone. Their demand is dropped, for speed."""
    names, advise = [], ranking.advise_in_network

    def noting(scenario, *how):
        names.append(scenario.name)
        return advise(scenario.changed({"traffic.demand": "unknown"}), *how)

    monkeypatch.setattr(ranking, "advise_in_network", noting)
    return names


def test_an_approach_on_a_corridor_is_listed_with_its_verdict_and_not_advised_alone(
    town, advised_alone
):
    found = advise_network(town)
    assert advised_alone == ["Ash Ave, 1 EBT"]
    assert [each.corridor for each in found.corridors] == town.corridors
    assert found.complete and len(found.approaches) == len(town.scenarios) == 7
    first = found.approaches[0]
    assert (words.brief_advice(first), words.brief_reason(first)) == (
        "Retime corridor",
        "No control pays after retiming",
    )
    assert advice_warnings.warnings(first) == []
    result = of_ranking(found)
    assert next(iter(result)) == "corridors"
    main, birch = (each["name"] for each in result["corridors"])
    places = {each["inputs"]["name"]: each["corridor"] for each in result["approaches"]}
    assert [places[name] for name in ("Main St, 2 NBT", "Birch Ave, 2 EBT", "Ash Ave, 1 EBT")] == [
        main,
        birch,
        None,
    ]
    assert {each["recommended"] for each in result["approaches"]} == {"none"}
    assert (
        f"valued on the corridor {main}, under its new" in result["approaches"][0]["recommendation"]
    )
    assert ranking_words.ranking_headline(found).startswith(
        "New offsets on 2 of 2 corridors would save"
    )


def test_a_control_on_a_corridor_is_a_site_and_is_counted_once(town):
    free = {"prices.sign_cost": 0, "prices.sign_upkeep": 0, "traffic.compliance": "100 %"}
    sign = {"advice.kind": "sign", "advice.distance": "700 ft", "advice.min_speed": "15 mph"}
    main = town.corridors[0].changed(free).with_control(0, Direction.FORWARD, sign)
    on_main = [each for each in town.scenarios if each.site.street == "Main St"]
    found = advise_network(Approaches(on_main, corridors=[main]))
    (study,), (site,) = found.corridors, found.sites
    assert site.scenario.name == "Main St, 1 NBT"
    assert site.recommended is study.controls[0].option
    offsets, control = study.new_offsets.worth, site.worth
    assert control.likely > 0
    assert found.totals()["$"].value == pytest.approx(offsets.likely + control.likely)
    assert found.total_worth()["$"].low == pytest.approx(offsets.low + control.low)
    assert "Main St and speed control at 1 of 3" in ranking_words.ranking_headline(found)
    assert "road authority's approval" in ranking_words.ranking_explanation(found)


def test_a_quiet_corridor_follows_the_busy_one_that_moves_their_signal(town, tmp_path):
    found = advise_network(town)
    main, birch = found.corridors
    shared = main.advised.offsets[1]
    assert birch.corridor.signals[1].locked
    assert birch.advised.offsets[1] == shared != birch.corridor.offsets[1]
    assert birch.now.corridor == town.corridors[1], "its saving is measured against today"
    assert birch.retimed.forward.band > 20, "its green wave runs through the moved signal"
    assert any("adopt the two plans together" in each for each in corridor_words.warnings(birch))
    write_back(tmp_path / "town.csv", [main.advised, birch.advised], tmp_path / "new.csv")
    again = import_network(tmp_path / "new.csv").corridors
    assert [each.offsets for each in again] == [main.advised.offsets, birch.advised.offsets]
    kept = replace(birch, new_offsets=None, retimed=birch.now)
    (warning,) = ranking_words.crossing_warnings(kept, found)
    assert warning.startswith("The plan for Main St")


def test_a_corridor_that_fails_is_listed_and_its_approaches_are_advised_alone(
    town, monkeypatch, advised_alone
):
    study = ranking.study_corridor

    def fragile(corridor, **how):
        return 1 / 0 if corridor.name.startswith("Birch") else study(corridor, **how)

    monkeypatch.setattr(ranking, "study_corridor", fragile)
    found = advise_network(town)
    assert (found.complete, len(found.corridors), len(found.approaches)) == (True, 1, 7)
    assert found.skipped[0].name == town.corridors[1].name
    assert sorted(name[:3] for name in advised_alone) == ["Ash", "Bir", "Bir", "Bir"]


def test_cancelling_keeps_the_finished_corridors_and_the_study_can_go_on(town):
    study, work, shares = NetworkAdvice(town), Work(threads=1), []
    part = study.run(work, on_update=lambda _: work.cancel.set())
    assert (part.complete, len(part.corridors), len(part.approaches)) == (False, 1, 3)
    whole = study.run(Work(shares.append, threads=1))
    assert whole.corridors[0] is part.corridors[0]
    assert of_ranking(whole) == of_ranking(advise_network(town))
    assert shares == sorted(shares) and shares[-1] == 1


def test_the_terminal_leads_with_the_corridors_even_if_there_is_nothing_else(
    town, command, tmp_path
):
    text = " ".join(command("advise", "town.csv").out.split())
    assert (
        0
        < text.index("Main St from Ash Ave to Cedar Ave: New offsets cut stops")
        < text.index("NBT")
    )
    (tmp_path / "plans").mkdir()
    save_corridor(town.corridors[0], tmp_path / "plans/main.yaml")
    result = command("advise", "plans", "--json").json
    assert (len(result["corridors"]), result["approaches"]) == (1, [])
    assert result["total_worth"]["$"] == result["corridors"][0]["total"]["worth"]
    assert "`ctasep corridor`" in command("screen", "plans").err
