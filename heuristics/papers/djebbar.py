"""Djebbar and Djebbar (2020): a discrete artificial bee colony (ABC) with four neighbourhoods."""

import math

from greenroute.heuristics.toolkit.constructions import by_appending
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.trying import Outcome
from greenroute.heuristics.toolkit.walk import Saved, Walk

_NEIGHBOURHOODS = (
    Move.RELOCATE_WITHIN,
    Move.RELOCATE_ANYWHERE,
    Move.RELOCATE_FROM_SHORT_ROUTES,
    Move.SWAP_PLACES,
)
_SCOUT_MOVES = 5  # the paper says "several"


def hdabc(walk: Walk, *, population: int = 100, steps: int = 200, limit: int = 20) -> None:
    """The hybrid discrete artificial bee colony (Figure 6)"""
    sources, trials = [walk.construct(by_appending) for _ in range(population)], [0] * population

    def keep_better(at: int, neighbour: Saved) -> None:
        is_better = neighbour.standing < sources[at].standing and not neighbour.is_like(sources[at])
        sources[at], trials[at] = (neighbour, 0) if is_better else (sources[at], trials[at] + 1)

    for _ in walk.steps(steps):
        for at in range(population):  # employed bees
            keep_better(at, _neighbour(walk, sources[at]))
        found: dict[int, list[Saved]] = {}
        for _ in range(population):  # onlookers, by binary tournament
            at = min(walk.some(range(population), 2), key=lambda at: sources[at].standing)
            found.setdefault(at, []).append(_neighbour(walk, sources[at]))
        for at, neighbours in found.items():
            keep_better(at, min(neighbours, key=lambda neighbour: neighbour.standing))
        if trials[at := trials.index(max(trials))] >= limit:  # one scout
            walk.restore(walk.best)
            for _ in range(_SCOUT_MOVES):
                walk.try_move(Move.RELOCATE_BETWEEN, math.inf)
            sources[at], trials[at] = walk.save(), 0


def _neighbour(walk: Walk, source: Saved) -> Saved:
    walk.restore(source)
    return walk.save() if walk.try_move(walk.random.choice(_NEIGHBOURHOODS)) >= Outcome.BETTER else source
