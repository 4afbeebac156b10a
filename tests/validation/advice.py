"""The advice's figures in docs/validation.md: `python -m tests.validation.advice [PART...]`."""

import sys
from collections import Counter
from itertools import product

import numpy as np

from core import Work
from core.vehicles.trial import Stream
from scenarios import advise, advise_network, load_scenario
from scenarios.studies.advising import words
from scenarios.studies.advising.savings import DayTrial, approach_levels
from scenarios.studies.advising.setting_search import SEARCH_COMPLIANCE, candidates
from scenarios.studies.advising.worth import Worth
from scenarios.studies.network import ranking_words
from tests.samples import arterial, real_networks


def against_the_grid(scenario, vehicles):
    """By kind: what the search's setting saves, and what the best of all postable ones does.

    The grid picks on one sample of so many vehicles, and both are judged on another.
    """
    advised = advise(scenario)
    picking, judging = (
        DayTrial(approach_levels(advised.day), advised.prices, Stream(seed), vehicles, 1010)
        for seed in (98, 99)
    )

    def saving(setting, trial=picking):
        return trial.money(
            trial.with_control(setting.control(scenario, SEARCH_COMPLIANCE), Work())
        ).value

    found = {}
    for option in advised.options:
        if option.is_entered or not candidates(scenario, option.kind) or option.setting.peak_only:
            continue  # only the search for money is judged here
        best = max((one for row in candidates(scenario, option.kind) for one in row), key=saving)
        found[option.kind] = saving(option.setting, judging), saving(best, judging)
    return found


def _varied():
    main_street = load_scenario("main-street")
    town = {"road__speed_limit": "50 km/h", "road__lanes": 1, "signal__yellow": 3}
    return [
        arterial(),
        arterial(traffic__demand=700, road__length="2400 ft"),
        arterial(traffic__heavy_vehicles="15 %", signal__green_varies=8),
        arterial(road__speed_limit="55 mph", road__length="3000 ft", traffic__compliance="40 %"),
        arterial(signal__timing="actuated", road__speed_limit="35 mph"),
        arterial(
            **town, road__length="500 m", signal__cycle=60, signal__green=28, traffic__demand=550
        ),
        arterial(
            **town, road__length="250 m", signal__cycle=90, signal__green=30, traffic__demand=480
        ),
        load_scenario("under-capacity"),
        main_street,
        main_street.changed({"upstream.offset": 5, "prices.fuel": 2}),
    ]


def search():
    for scenario in _varied():
        savings = against_the_grid(scenario, 200_000)
        shares = {kind.value: f"{found / best:.3f}" for kind, (found, best) in savings.items()}
        overall = np.max(list(savings.values()), axis=0)
        print(f"{overall[0] / overall[1]:.3f}", shares, flush=True)


def streets():
    """Isolated two-lane approaches at a v/c of 0.6, with a typical weekday and default prices."""
    shared = {"road__lanes": 2, "road__saturation_flow": 1800, "traffic__demand": 1080}
    shared |= {"signal__cycle": 100, "signal__green": 50}
    for limit, length, trucks in product((30, 40, 55), (800, 2500), (2, 15)):
        own = {"road__speed_limit": f"{limit} mph", "road__length": f"{length} ft"}
        advised = advise(arterial(**shared, **own, traffic__heavy_vehicles=f"{trucks} %"))
        print(f"{limit} mph, {length} ft, {trucks} % trucks:", words.headline(advised), flush=True)


def real():
    for name, network in real_networks().items():
        ranking = advise_network(network)
        print(f"\n{name}: {ranking_words.contents_text(network)}")
        print(ranking_words.ranking_headline(ranking), ranking_words.ranking_explanation(ranking))
        for study in ranking.corridors:
            print(" ", study.corridor.name, ranking_words.corridor_sentences(study))
        options = [site.recommended for site in ranking.sites]
        findings = Counter((each.kind.value, each.confidence.value) for each in options)
        total = sum((each.worth for each in options), Worth())
        print("  Controls:", dict(findings), total, flush=True)


if __name__ == "__main__":
    parts = {"search": search, "streets": streets, "real": real}
    for part in sys.argv[1:] or parts:
        parts[part]()
