"""Alinaghian, Jamshidian and Tirkolaee (2022): ALNS with and without a tabu list, and VNS."""

from greenroute.heuristics.toolkit import insertions, moves, removals
from greenroute.heuristics.toolkit.acceptance import always, annealing
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.constructions import by_nearest_neighbour
from greenroute.heuristics.toolkit.walk import Walk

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
_SHAKES = moves.transfer_one, moves.transfer_two, moves.swap_one, moves.swap_two, moves.empty_lightest_route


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
) -> None:
    """Adaptive large neighbourhood search, in which a job is not removed twice in a row (Algorithm 1)"""
    learning, history = (
        Learning(score_best, score_better, score_accepted, reaction, segment),
        removals.HistoricalRemoval(walk),
    )
    removal, insertion = (
        Wheel(walk, (*REMOVALS, history), 1.0, learning),
        Wheel(walk, INSERTIONS, 1.0, learning),
    )
    temperature, last = walk.construct(by_nearest_neighbour).standing.cost, None
    for count, step in enumerate(walk.steps(steps)):
        if count % segment == 0:  # line 6
            walk.restore(walk.best)
        history.note(walk)
        last = remove(walk, removal.spin(), round(removed * len(walk.network.jobs)), last if tabu else None)
        moves.offer_more_room(walk, walk.tools.changed_routes)
        walk.apply(insertion.spin())
        moves.refit(walk)
        outcome = walk.decide(annealing(temperature * cooling**step, walk.random))
        removal.learn(outcome)
        insertion.learn(outcome)


def vns(walk: Walk, *, steps: int = 120, shake_patience: int = 5) -> None:
    """Variable neighbourhood search (Algorithm 2)"""
    current, shake, idle = walk.construct(by_nearest_neighbour), 0, 0
    for _ in walk.steps(steps):
        if walk.apply(_SHAKES[shake]):
            moves.refit(walk)
            walk.tools.put_in(walk.waiting)
            changed, descent = (
                walk.tools.changed_routes,
                walk.random.choice((moves.swap_descent, moves.two_opt_descent)),
            )
            walk.decide(always)
            for route in changed:
                while walk.improve(descent, route):
                    pass
        else:
            walk.undo()
        if walk.is_ahead_of(current):
            current, shake, idle = walk.save(), 0, 0
            continue
        if walk.now != current.standing:
            walk.restore(current)
        shake, idle = ((shake + 1) % len(_SHAKES), 0) if idle + 1 >= shake_patience else (shake, idle + 1)
