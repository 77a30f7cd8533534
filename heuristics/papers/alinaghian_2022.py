"""Alinaghian, Jamshidian and Tirkolaee (2022): ALNS with and without a tabu list, and VNS."""

import numpy as np

from greenroute.heuristics.toolkit import insertions, removals
from greenroute.heuristics.toolkit.acceptance import annealing, cooled
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.constructions import by_nearest_neighbour
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.trying import is_ahead
from greenroute.heuristics.toolkit.walk import Operator, Walk

REMOVALS = (
    removals.random_removal,
    removals.worst_distance_removal,
    removals.shaw_removal,
    removals.proximity_removal,
    removals.zone_removal,
    removals.node_neighbourhood_removal,
    removals.tour_removal,
    removals.zone_worst_distance_removal,
)
INSERTIONS = (
    insertions.greedy_insertion,
    insertions.regret_insertion,
    insertions.noisy_greedy_insertion,
    insertions.noisy_regret_insertion,
)
_SHAKES = np.array(
    [Move.TRANSFER_ONE, Move.TRANSFER_TWO, Move.SWAP_ONE, Move.SWAP_TWO, Move.EMPTY_LIGHTEST_ROUTE]
)
_FEWEST_REMOVED = 3  # with one at a time, two routes can never merge into a larger truck
_COLDEST = 1e-5  # of the first temperature: a run under a limit ends no warmer


def ialns(
    walk: Walk,
    *,
    tabu: bool = True,
    steps: int = 800,
    removed: float = 0.1,
    cooling: float = 0.999,
    score_best: float = 0.5,
    score_better: float = 0.25,
    score_accepted: float = 0.25,
    reaction: float = 0.13,
    segment: int = 10,
    repeats: int = 10,
) -> None:
    """Adaptive large neighbourhood search, in which a job is not removed twice in a row (Algorithm 1)"""
    learning = Learning(score_best, score_better, score_accepted, reaction, segment, rejected=score_accepted)
    history = removals.HistoricalRemoval(walk)
    removal = Wheel[Operator](walk, (*REMOVALS, history), 1.0, learning)
    insertion = Wheel(walk, INSERTIONS, 1.0, learning)
    hottest, last, main = walk.construct(by_nearest_neighbour).standing.cost, None, 0.0
    iterations, count = steps * repeats, max(_FEWEST_REMOVED, round(removed * len(walk.network.jobs)))
    coldest = hottest * min(cooling**iterations, 1 if walk.by_own_rule else _COLDEST)
    for iteration in walk.steps(iterations):
        if iteration // (segment * repeats) > main:  # line 6 of Algorithm 1
            main = iteration // (segment * repeats)
            walk.restore(walk.best)
        history.note(walk)
        last = remove(walk, removal.spin(), count, last if tabu else None)
        walk.tools.offer_more_room()
        walk.apply(insertion.spin())
        walk.tools.refit()
        outcome = walk.decide(annealing(cooled(walk, hottest, coldest, iteration / iterations), walk.random))
        removal.learn(outcome)
        insertion.learn(outcome)


def vns(walk: Walk, *, steps: int = 120, shake_patience: int = 5) -> None:
    """Variable neighbourhood search (Algorithm 2)"""
    _shake_until_stale(walk, steps, shake_patience)
    while not walk.by_own_rule:  # the paper takes the best of several runs
        _shake_until_stale(walk, steps, shake_patience)


def _shake_until_stale(walk: Walk, sweeps: int, patience: int) -> None:
    """One run of VNS. A sweep tries each shake `patience` times; a better plan restarts the count."""
    walk.construct(by_nearest_neighbour)
    failures, most = 0, sweeps * len(_SHAKES) * patience
    while failures < most:
        turns, before = np.arange(failures, min(failures + walk.batch, most)), walk.now
        tried, _ = walk.try_moves(_SHAKES[turns // patience % len(_SHAKES)], np.zeros(len(turns)), before)
        failures = 0 if is_ahead(walk.now, before) else failures + tried
