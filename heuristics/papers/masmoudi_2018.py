"""Masmoudi, Hosny, Demir and Cheikhrouhou (2018): a bee colony, and three acceptance rules to go with it.

Speeds are optimised last, as they are for every method.
"""

from collections.abc import Callable, Iterable

from greenroute.heuristics.toolkit import moves
from greenroute.heuristics.toolkit.acceptance import Demon, OldBachelor, RecordToRecord, always, annealing
from greenroute.heuristics.toolkit.constructions import pairs_first
from greenroute.heuristics.toolkit.walk import Rule, Saved, Walk

_NEIGHBOURHOODS = (
    moves.swap_two_in_a_row,
    moves.swap_three_in_a_row,
    moves.cross_exchange,
    moves.empty_shortest_route,
)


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
    _travel(
        walk,
        walk.construct(pairs_first),
        RecordToRecord(deviation),
        walk.steps(steps),
        steps,
        diversify_after,
    )


def abc(
    walk: Walk,
    *,
    population: int = 25,
    limit_factor: int = 25,
    patience: int = 10,
    temperature: float = 100.0,
    cooling: float = 0.999,
) -> None:
    """The plain artificial bee colony, whose onlookers also make one pass of local search"""
    limit = limit_factor * len(walk.network.jobs)
    _colony(
        walk, lambda source: _improve_once(walk, source), population, limit, patience, temperature, cooling
    )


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

    def weigh(at: int, new: Saved, rule: Rule) -> None:
        old = sources[at]
        is_alike = new.standing[:2] == old.standing[:2] and new.tours != old.tours
        if new.standing < old.standing or (is_alike and rule(new.standing.cost, old.standing.cost)):
            sources[at], trials[at] = new, 0
        else:
            trials[at] += 1

    for generation in walk.until_stale(patience):
        rule = annealing(temperature * cooling**generation, walk.random)
        for at in range(population):  # employed bees
            weigh(at, _improve_once(walk, sources[at]), rule)
        fitness = [1 / (1 + source.standing.cost) for source in sources]  # so that low costs are favoured
        for at in walk.random.choices(range(population), fitness, k=population):  # onlookers
            weigh(at, onlook(sources[at]), rule)
        for at in range(population):  # scouts
            if trials[at] >= limit:
                sources[at], trials[at] = walk.construct(pairs_first), 0


def _travel(
    walk: Walk, best: Saved, rule: Rule, steps: Iterable[float], count: int, diversify_after: int
) -> Saved:
    """What Algorithms 2, 3 and 4 share."""
    walk.restore(best)
    idle, summit = 0, None
    for step in steps:
        if isinstance(rule, OldBachelor):
            rule.progress = step / count
        walk.attempt(walk.random.choice(_NEIGHBOURHOODS), rule)
        if walk.now != summit:  # or local search has nothing new to try
            while any(walk.improve(descent) for descent in walk.shuffled(moves.DESCENTS)):
                pass
            summit = walk.now
        best, idle = (walk.save(), 0) if walk.is_ahead_of(best) else (best, idle + 1)
        if idle >= diversify_after:
            walk.attempt(moves.diversify, always, best)
            idle = 0
    return best


def _improve_once(walk: Walk, source: Saved) -> Saved:
    walk.restore(source)
    walk.improve(walk.random.choice(moves.DESCENTS))
    return walk.save()
