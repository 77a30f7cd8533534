"""Masmoudi, Hosny, Demir and Cheikhrouhou (2018): an artificial bee colony, and three acceptance rules.

Speeds are optimised last, as they are for every method.
"""

import math
from collections.abc import Callable, Iterable
from itertools import permutations

import numpy as np

from greenroute.heuristics.toolkit import acceptance
from greenroute.heuristics.toolkit.acceptance import Demon, OldBachelor, RecordToRecord, Threshold
from greenroute.heuristics.toolkit.constructions import pairs_first
from greenroute.heuristics.toolkit.moves import DESCENTS, Move
from greenroute.heuristics.toolkit.placing import ELSEWHERE, HERE
from greenroute.heuristics.toolkit.removals import some_jobs
from greenroute.heuristics.toolkit.trying import Outcome
from greenroute.heuristics.toolkit.walk import Rule, Saved, Walk

_NEIGHBOURHOODS = (
    Move.SWAP_TWO_IN_A_ROW,
    Move.SWAP_THREE_IN_A_ROW,
    Move.CROSS_EXCHANGE,
    Move.EMPTY_SHORTEST_ROUTE,
)
_SINGLE_MOVES = {  # a move of the same kind as each descent, which may make the plan worse
    Move.TWO_OPT_DESCENT: Move.TWO_OPT,
    Move.TWO_OPT_STAR_DESCENT: Move.TWO_OPT,
    Move.RELOCATE_BETWEEN_DESCENT: Move.RELOCATE_BETWEEN,
}
_ORDERS, _NO_ALLOWANCE = [np.array(order) for order in permutations(DESCENTS)], np.zeros(len(DESCENTS))
_MOST_EJECTIONS = 30


def demon(walk: Walk, *, steps: int = 50_000, credit: float = 1_500.0, diversify_after: int = 100) -> None:
    """The demon algorithm (Algorithm 2)"""
    _travel(walk, walk.construct(pairs_first), Demon(credit), walk.steps(steps), steps, diversify_after)


def oba(
    walk: Walk,
    *,
    steps: int = 50_000,
    a: float = 1.0,
    b: float = 2.0,
    c: float = 0.5,
    granularity: float = 0.093,
    diversify_after: int = 100,
) -> None:
    """Old bachelor acceptance (Algorithm 3)"""
    rule = OldBachelor(a, b, c, granularity)
    _travel(walk, walk.construct(pairs_first), rule, walk.steps(steps), steps, diversify_after)


def rrt(walk: Walk, *, steps: int = 50_000, deviation: float = 0.01, diversify_after: int = 100) -> None:
    """Record-to-record travel (Algorithm 4)"""
    rule = RecordToRecord(deviation)
    _travel(walk, walk.construct(pairs_first), rule, walk.steps(steps), steps, diversify_after)


def abc(
    walk: Walk,
    *,
    population: int = 25,
    limit_factor: int = 25,
    patience: int = 10,
    temperature: float = 100.0,
    cooling: float = 0.999,
) -> None:
    """The plain artificial bee colony, whose onlookers work as its employed bees do"""
    limit = limit_factor * len(walk.network.jobs)
    _colony(walk, lambda source: _neighbour(walk, source), population, limit, patience, temperature, cooling)


def abc_demon(
    walk: Walk,
    *,
    population: int = 10,
    limit: int = 50,
    patience: int = 10,
    temperature: float = 100.0,
    cooling: float = 0.999,
    steps: int = 1_000,
    credit: float = 1_500.0,
    diversify_after: int = 100,
) -> None:
    """The bee colony, whose onlookers run the demon algorithm (Algorithms 1 and 2)"""

    def onlook(source: Saved) -> Saved:
        return _travel(walk, source, Demon(credit), range(steps), steps, diversify_after)

    _colony(walk, onlook, population, limit, patience, temperature, cooling)


def abc_oba(
    walk: Walk,
    *,
    population: int = 10,
    limit: int = 50,
    patience: int = 10,
    temperature: float = 100.0,
    cooling: float = 0.999,
    steps: int = 1_000,
    a: float = 1.0,
    b: float = 2.0,
    c: float = 0.5,
    granularity: float = 0.093,
    diversify_after: int = 100,
) -> None:
    """The bee colony, whose onlookers run old bachelor acceptance (Algorithms 1 and 3)"""

    def onlook(source: Saved) -> Saved:
        return _travel(walk, source, OldBachelor(a, b, c, granularity), range(steps), steps, diversify_after)

    _colony(walk, onlook, population, limit, patience, temperature, cooling)


def abc_rrt(
    walk: Walk,
    *,
    population: int = 10,
    limit: int = 50,
    patience: int = 10,
    temperature: float = 100.0,
    cooling: float = 0.999,
    steps: int = 1_000,
    deviation: float = 0.01,
    diversify_after: int = 100,
) -> None:
    """The bee colony, whose onlookers run record-to-record travel (Algorithms 1 and 4)"""

    def onlook(source: Saved) -> Saved:
        return _travel(walk, source, RecordToRecord(deviation), range(steps), steps, diversify_after)

    _colony(walk, onlook, population, limit, patience, temperature, cooling)


def _colony(
    walk: Walk,
    onlook: Callable[[Saved], Saved],
    population: int,
    limit: int,
    patience: int,
    temperature: float,
    cooling: float,
) -> None:
    sources, trials = [walk.construct(pairs_first) for _ in range(population)], [0] * population

    def consider(at: int, new: Saved, rule: Rule) -> None:
        old = sources[at]
        is_accepted = new.standing[:2] == old.standing[:2] and rule(new.standing.cost, old.standing.cost)
        if (new.standing < old.standing or is_accepted) and not new.is_like(old):
            sources[at], trials[at] = new, 0
        else:
            trials[at] += 1

    for generation in walk.until_stale(patience):
        rule = acceptance.annealing(temperature * cooling**generation, walk.random)
        for at in range(population):  # employed bees
            consider(at, _neighbour(walk, sources[at]), rule)
        fitness = [1 / (1 + source.standing.cost) for source in sources]  # so that low costs are favoured
        for at in walk.random.choices(range(population), fitness, k=population):  # onlookers
            consider(at, onlook(sources[at]), rule)
        for at in range(population):  # scouts
            if trials[at] >= limit:
                sources[at], trials[at] = walk.construct(pairs_first), 0


def _travel(
    walk: Walk, best: Saved, rule: Threshold, steps: Iterable[float], count: int, diversify_after: int
) -> Saved:
    """The loop of Algorithms 2 to 4: a random move accepted by `rule`, local search, and Div when idle."""
    walk.restore(best)
    idle, local_optimum = 0, None
    for step in steps:
        before = walk.now.cost
        outcome = walk.try_move(walk.random.choice(_NEIGHBOURHOODS), rule.allowance(before, step / count))
        rule.learn(outcome, walk.now.cost - before)
        if walk.now != local_optimum:  # or local search has nothing new to try
            while walk.try_moves(walk.random.choice(_ORDERS), _NO_ALLOWANCE, walk.now)[1] >= Outcome.BETTER:
                pass
            local_optimum = walk.now
        best, idle = (walk.save(), 0) if walk.is_ahead_of(best) else (best, idle + 1)
        if idle >= diversify_after:
            walk.restore(best)
            walk.apply(diversify)
            walk.decide(acceptance.always)
            idle = 0
    return best


def _neighbour(walk: Walk, source: Saved) -> Saved:
    """A neighbour by one of I1 to I4: a pass of local search or, if that finds nothing, a single move."""
    walk.restore(source)
    descent = walk.random.choice(DESCENTS)
    if walk.try_move(descent) < Outcome.BETTER and descent in _SINGLE_MOVES:
        walk.try_move(_SINGLE_MOVES[descent], math.inf)
    return walk.save()


def diversify(walk: Walk) -> None:
    """Div, the diversification: some jobs change routes. A job that fits nowhere ejects others."""
    tools, routes = walk.tools, walk.tools.routes_of_jobs()
    queue = walk.some(range(len(routes)), some_jobs(walk))
    tools.take_out(queue)
    ejections = 0
    while queue and ejections < _MOST_EJECTIONS:
        job = queue.pop(0)
        if tools.put_in([job], ELSEWHERE, int(routes[job])):
            continue
        for route in walk.some(walk.routes, 1):
            for other in walk.shuffled(walk.jobs_on(route)):
                if tools.put_in([job], HERE, route):
                    break
                tools.take_out([other])
                queue, ejections = [*queue, other], ejections + 1
    tools.put_in(walk.waiting)
