"""Masmoudi, Hosny, Braekers and Dammak (2016): ALNS, and bees algorithms with two kinds of annealing."""

import math
from collections.abc import Callable, Iterable
from itertools import permutations

import numpy as np

from greenroute.backends.records import Numbers
from greenroute.heuristics.toolkit import insertions, removals
from greenroute.heuristics.toolkit.acceptance import always, annealing, cooled
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.constructions import in_random_order
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.placing import ANYWHERE
from greenroute.heuristics.toolkit.trying import Outcome
from greenroute.heuristics.toolkit.walk import Saved, Walk

REMOVALS = (
    removals.random_removal,
    removals.path_removal,
    removals.related_removal,
    removals.time_removal,
    removals.proximity_removal,
)
INSERTIONS = (
    insertions.greedy_insertion,
    insertions.first_route_insertion,
    insertions.earliest_first_insertion,
    insertions.best_route_insertion,
)
_MOVES = np.array([Move.TWO_OPT, Move.RELOCATE_BETWEEN, Move.RELOCATE_WITHIN, Move.REMOVE_TWO_INSERT_ONE])
_ORDERS = np.array(list(permutations(_MOVES)))
_COLDEST = 0.01
_GENERATIONS_IN_A_LIMIT = 4  # each elite bee's annealing is hurried, so that there is time for this many


def alns(
    walk: Walk,
    *,
    steps: int = 25_000,
    temperature: float = 100.0,
    cooling: float = 0.99975,
    score_best: float = 15.0,
    score_better: float = 5.0,
    score_accepted: float = 10.0,
    reaction: float = 0.7,
    segment: int = 100,
    second_removal_after: int = 10,
) -> None:
    """Adaptive large neighbourhood search (Algorithm 4)"""
    learning = Learning(score_best, score_better, score_accepted, reaction, segment)
    operators = [removals.paths_removal if each is removals.path_removal else each for each in REMOVALS]
    removal, insertion = Wheel(walk, operators, 0.1, learning), Wheel(walk, INSERTIONS, 0.125, learning)
    walk.construct(in_random_order)
    idle = 0
    for step in walk.steps(steps):
        count, times = removals.some_jobs(walk), 1 if idle < second_removal_after else 2
        for _ in range(times):
            remove(walk, removal.spin(), math.ceil(count / times))
        walk.apply(insertion.spin())
        heat = cooled(walk, temperature, temperature * cooling**steps, step / steps)
        outcome = walk.decide(annealing(heat, walk.random))
        removal.learn(outcome)
        insertion.learn(outcome)
        idle = 0 if outcome == Outcome.BEST else idle + 1


def deterministic_annealing(
    walk: Walk,
    *,
    steps: int = 50_000,
    threshold: float = 4.0,
    threshold_steps: int = 2_500,
    restart_factor: int = 5,
) -> None:
    """Threshold accepting (Algorithm 2)"""
    start, most = walk.construct(in_random_order), steps if walk.by_own_rule else math.inf
    _threshold_accepting(walk, start, most, threshold, threshold_steps, restart_factor)


def sa(walk: Walk, *, temperature: float = 100.0, cooling: float = 0.99, moves_a_step: int = 3_000) -> None:
    """Simulated annealing (Algorithm 3)"""
    steps = _count_temperatures(temperature, cooling) * moves_a_step
    _anneal(walk, walk.construct(in_random_order), walk.batches(steps), steps, temperature, moves_a_step)


def ba_da(
    walk: Walk,
    *,
    population: int = 20,
    selected: int = 15,
    elite: int = 5,
    tournament: int = 7,
    patience: int = 10,
    local_steps: int = 50,
    steps: int = 5_000,
    threshold: float = 4.0,
    threshold_steps: int = 2_500,
    restart_factor: int = 5,
) -> None:
    """The bees algorithm, with threshold accepting at the elite sites (Algorithms 1 and 2)"""

    def intensify(site: Saved) -> Saved:
        return _threshold_accepting(walk, site, steps, threshold, threshold_steps, restart_factor)

    _hybrid_bees(walk, intensify, population, selected, elite, tournament, patience, local_steps)


def ba_sa(
    walk: Walk,
    *,
    population: int = 20,
    selected: int = 15,
    elite: int = 5,
    tournament: int = 7,
    patience: int = 10,
    local_steps: int = 50,
    temperature: float = 25.0,
    cooling: float = 0.99,
    moves_a_step: int = 3_000,
) -> None:
    """The bees algorithm, with simulated annealing at the elite sites (Algorithms 1 and 3)"""

    def intensify(site: Saved) -> Saved:
        steps = _count_temperatures(temperature, cooling) * moves_a_step
        share = 1 / (elite * _GENERATIONS_IN_A_LIMIT)
        return _anneal(walk, site, walk.batches_within(steps, share), steps, temperature, moves_a_step)

    _hybrid_bees(walk, intensify, population, selected, elite, tournament, patience, local_steps)


def ba(
    walk: Walk,
    *,
    population: int = 30,
    selected: int = 15,
    elite: int = 3,
    steps: int = 20_000,
    elite_steps: int = 10,
    local_steps: int = 5,
) -> None:
    """The plain bees algorithm (Algorithm 6)"""
    bees = [walk.construct(in_random_order) for _ in range(population)]
    for _ in walk.steps(steps):
        bees.sort(key=lambda bee: bee.standing)
        for at, bee in enumerate(bees[:selected]):
            bees[at] = _search_locally(walk, bee, elite_steps if at < elite else local_steps, _any_moves)
        bees[selected:] = [_scout(walk, bee) for bee in bees[selected:]]


def _hybrid_bees(
    walk: Walk,
    intensify: Callable[[Saved], Saved],
    population: int,
    selected: int,
    elite: int,
    tournament: int,
    patience: int,
    local_steps: int,
) -> None:
    bees = [walk.construct(in_random_order) for _ in range(population)]
    for _ in walk.until_stale(patience):
        sites: list[Saved] = []
        while bees and len(sites) < selected:
            winner = min(walk.some(range(len(bees)), tournament), key=lambda at: bees[at].standing)
            sites.append(bees.pop(winner))
        sites.sort(key=lambda bee: bee.standing)
        for at, site in enumerate(sites):
            sites[at] = intensify(site) if at < elite else _search_locally(walk, site, local_steps, _rounds)
        bees = sites + [_scout(walk, bee) for bee in bees]


def _threshold_accepting(
    walk: Walk, best: Saved, steps: float, highest: float, threshold_steps: int, restart_factor: int
) -> Saved:
    walk.restore(best)
    level, idle = float(threshold_steps), 0  # the threshold, in units of ΔT
    while steps > 0:
        count = int(min(steps, level + 1, math.ceil(walk.batch / len(_MOVES))))
        thresholds = (level - np.arange(count)) * highest / threshold_steps
        tried, _ = walk.try_moves(_rounds(walk, count), thresholds.repeat(len(_MOVES)), best.standing)
        done = math.ceil(tried / len(_MOVES))
        steps, level, idle = steps - done, level - done, idle + done
        if walk.is_ahead_of(best):
            best, level, idle = walk.save(), level + 1, 0
        if level < 0:
            level = walk.random.random() * threshold_steps
            if idle > restart_factor * best.vehicles_used:
                walk.restore(best)
                idle = 0
    return best


def _anneal(
    walk: Walk, best: Saved, batches: Iterable[tuple[float, int]], steps: int, first: float, moves_a_step: int
) -> Saved:
    walk.restore(best)
    for step, size in batches:
        heat = cooled(walk, first, min(first, _COLDEST), (step - step % moves_a_step) / steps)
        # Metropolis accepts a rise of Δ with the chance that T times an exponential draw exceeds it.
        best = walk.wander(_any_moves(walk, size), heat * walk.rng.exponential(size=size), best)
    return best


def _search_locally(walk: Walk, site: Saved, steps: int, draw: Callable[[Walk, int], Numbers]) -> Saved:
    walk.restore(site)
    for done in range(0, steps, walk.batch):
        moves = draw(walk, min(walk.batch, steps - done))
        site = walk.wander(moves, np.zeros(len(moves)))
    return site


def _any_moves(walk: Walk, count: int) -> Numbers:
    return _MOVES.take((walk.rng.random(count) * len(_MOVES)).astype(int))


def _rounds(walk: Walk, count: int) -> Numbers:
    """`count` rounds of moves, each with all four in random order."""
    return _ORDERS[walk.rng.integers(len(_ORDERS), size=count)].ravel()


def _scout(walk: Walk, bee: Saved) -> Saved:
    walk.restore(bee)
    walk.apply(reinsert_some)
    walk.decide(always)
    return walk.save()


def reinsert_some(walk: Walk) -> None:
    """Section 4.6: some random jobs are taken out, and go to their best slots."""
    walk.tools.move(walk.rng.permutation(len(walk.network.jobs))[: removals.some_jobs(walk)], ANYWHERE)
    if walk.now.missing:
        walk.tools.put_in(walk.waiting)


def _count_temperatures(temperature: float, cooling: float) -> int:
    return max(1, math.ceil(math.log(_COLDEST / max(temperature, _COLDEST), cooling)))
