"""Djebbar and Djebbar: a discrete bee colony with four neighbourhoods."""

from greenroute.heuristics.toolkit import moves
from greenroute.heuristics.toolkit.acceptance import always
from greenroute.heuristics.toolkit.constructions import by_appending
from greenroute.heuristics.toolkit.walk import Saved, Walk

_NEIGHBOURHOODS = (
    moves.relocate_within,
    moves.relocate_anywhere,
    moves.relocate_from_short_routes,
    moves.swap_places,
)
_SCOUT_MOVES = 5  # the paper says "several"


def hdabc(walk: Walk, *, population: int = 100, steps: int = 200, limit: int = 20) -> None:
    """The hybrid discrete artificial bee colony (Figure 6)"""
    sources, trials = [walk.construct(by_appending) for _ in range(population)], [0] * population

    def weigh(at: int, neighbour: Saved) -> None:
        is_better = neighbour.standing < sources[at].standing and neighbour.tours != sources[at].tours
        sources[at], trials[at] = (neighbour, 0) if is_better else (sources[at], trials[at] + 1)

    for _ in walk.steps(steps):
        for at in range(population):  # employed bees
            weigh(at, _neighbour(walk, sources[at]))
        found: dict[int, list[Saved]] = {}
        for _ in range(population):  # onlookers, by binary tournament
            at = min(walk.some(range(population), 2), key=lambda at: sources[at].standing)
            found.setdefault(at, []).append(_neighbour(walk, sources[at]))
        for at, neighbours in found.items():
            weigh(at, min(neighbours, key=lambda neighbour: neighbour.standing))
        if trials[at := trials.index(max(trials))] >= limit:  # one scout
            walk.restore(walk.best)
            for _ in range(_SCOUT_MOVES):
                walk.attempt(moves.relocate_between, always)
            sources[at], trials[at] = walk.save(), 0


def _neighbour(walk: Walk, source: Saved) -> Saved:
    walk.restore(source)
    return walk.save() if walk.improve(walk.random.choice(_NEIGHBOURHOODS)) else source
