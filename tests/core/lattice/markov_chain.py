"""The exact steady state of a tiny lattice, from the rules and with no code of the kernels."""

from collections import defaultdict
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from core import StartRule


class Car(NamedTuple):
    obeys: bool
    hesitant: bool = False
    ever_stopped: bool = False


class Exact(NamedTuple):
    flow: float
    density: float
    delay_steps: float
    stopped_share: float


def _fates(model, road, site, is_open):
    """(probability, next site, car) for the car on a site."""
    car, last = road[site], model.sites - 1
    if site == last:
        leaves = model.exit_probability * is_open
        return [(leaves, site + 1, car), (1 - leaves, site, Car(True, False, True))]
    if road[site + 1]:
        return [(1, site, Car(car.obeys, True, True))]
    hesitates = car.hesitant
    if model.start_rule == StartRule.TAKAYASU:
        hesitates = hesitates and site + 2 <= last and road[site + 2] is not None
    hop = model.hop_probability
    if hesitates:
        hop *= model.restart_open if is_open else model.restart_closed
    if not is_open and car.obeys and site >= model.sites - model.zone_sites:
        hop *= model.slow_probability
        if model.keep_gap and site + 2 <= last and road[site + 2]:
            hop = 0
    recovered = car._replace(hesitant=False)
    stays = recovered if model.start_rule == StartRule.BJH else car
    return [(hop, site + 1, recovered), (1 - hop, site, stays)]


def _arrivals(model, road):
    alpha, feedback = model.entry_probability, model.feedback
    if feedback and sum(map(bool, road)) / model.sites >= feedback.threshold_density:
        alpha = feedback.entry_probability
    alpha, r = 0 if road[0] else alpha, model.compliance
    return [(alpha * r, 0, Car(True)), (alpha * (1 - r), 0, Car(False)), (1 - alpha, -1, None)]


def _successors(model, road, step):
    is_open = step < model.green_steps
    choices = [_fates(model, road, site, is_open) for site, car in enumerate(road) if car]
    choices.append(_arrivals(model, road))
    for outcome in product(*([each for each in choice if each[0]] for choice in choices)):
        places = {site: car for _, site, car in outcome}
        after = tuple(places.get(site) for site in range(model.sites))
        yield prod(chance for chance, *_ in outcome), (after, (step + 1) % model.cycle_steps)


def solve(model):
    """The stationary distribution over (road, step of the cycle), by power iteration."""
    states = [((None,) * model.sites, 0)]
    numbers, chances = {states[0]: 0}, defaultdict(float)
    for source, state in enumerate(states):
        for chance, successor in _successors(model, *state):
            if successor not in numbers:
                numbers[successor] = len(states)
                states.append(successor)
            chances[source, numbers[successor]] += chance
    (sources, targets), weights = np.array(list(chances)).T, np.array(list(chances.values()))
    share = np.eye(1, len(states))[0]
    for _ in range(100_000):
        moved = np.bincount(targets, share[sources] * weights, len(states))
        if np.abs(moved - share).sum() < 1e-13:
            break
        share = (share + moved) / 2  # staying put half of the time damps the signal's period
    else:
        raise AssertionError("the chain did not converge")
    leaving = share * [bool(road[-1]) and step < model.green_steps for road, step in states]
    flow = leaving.sum() * model.exit_probability
    vehicles = share @ [sum(map(bool, road)) for road, _ in states]
    stopped = leaving @ [bool(road[-1] and road[-1].ever_stopped) for road, _ in states]
    return Exact(
        flow, vehicles / model.sites, vehicles / flow - model.sites, stopped / leaving.sum()
    )
