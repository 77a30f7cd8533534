"""Masmoudi, Hosny, Braekers and Dammak (2016): ALNS, and bees with two kinds of annealing."""

import math
from collections.abc import Callable, Iterable

from greenroute.heuristics.toolkit import insertions, moves, removals
from greenroute.heuristics.toolkit.acceptance import always, annealing, if_better, threshold
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.constructions import in_random_order
from greenroute.heuristics.toolkit.walk import Outcome, Rule, Saved, Walk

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
_MOVES: tuple[Callable[..., bool], ...] = (
    moves.two_opt,
    moves.relocate_between,
    moves.relocate_within,
    moves.remove_two_insert_one,
)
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
    removal, insertion = Wheel(walk, REMOVALS, 0.1, learning), Wheel(walk, INSERTIONS, 0.125, learning)
    walk.construct(in_random_order)
    idle = 0
    for step in walk.steps(steps):
        count, times = moves.some_jobs(walk), 1 if idle < second_removal_after else 2
        for _ in range(times):
            remove(walk, removal.spin(), math.ceil(count / times))
        walk.apply(insertion.spin())
        outcome = walk.decide(annealing(temperature * cooling**step, walk.random))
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
    _lower_threshold(
        walk, walk.construct(in_random_order), walk.steps(steps), threshold, threshold_steps, restart_factor
    )


def sa(walk: Walk, *, temperature: float = 100.0, cooling: float = 0.99, moves_a_step: int = 3_000) -> None:
    """Simulated annealing (Algorithm 3)"""
    steps = walk.steps(_stages(temperature, cooling) * moves_a_step)
    _anneal(
        walk,
        walk.construct(in_random_order),
        (temperature * cooling ** (step // moves_a_step) for step in steps),
    )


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
        return _lower_threshold(walk, site, range(steps), threshold, threshold_steps, restart_factor)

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
        steps = walk.steps_within(
            _stages(temperature, cooling) * moves_a_step, 1 / (elite * _GENERATIONS_IN_A_LIMIT)
        )
        return _anneal(walk, site, (temperature * cooling ** (step // moves_a_step) for step in steps))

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
        bees.sort(key=_fitness)
        for at, bee in enumerate(bees[:selected]):
            walk.restore(bee)
            for _ in range(elite_steps if at < elite else local_steps):
                _move(walk, walk.random.choice(_MOVES), if_better)
            bees[at] = walk.save()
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
            sites.append(
                bees.pop(min(walk.some(range(len(bees)), tournament), key=lambda at: bees[at].standing))
            )
        sites.sort(key=_fitness)
        for at, site in enumerate(sites):
            sites[at] = intensify(site) if at < elite else _search_locally(walk, site, local_steps)
        bees = sites + [_scout(walk, bee) for bee in bees]


def _lower_threshold(
    walk: Walk, best: Saved, steps: Iterable[float], highest: float, threshold_steps: int, restart_factor: int
) -> Saved:
    walk.restore(best)
    allowed, idle = highest, 0
    for _ in steps:
        idle += 1
        for move in walk.shuffled(_MOVES):
            _move(walk, move, threshold(allowed))
            if walk.is_ahead_of(best):
                best, idle = walk.save(), 0
        allowed -= highest / threshold_steps if idle else 0
        if allowed < 0:
            allowed = walk.random.random() * highest
            if idle > restart_factor * len(best.tours):
                walk.restore(best)
                idle = 0
    return best


def _anneal(walk: Walk, best: Saved, temperatures: Iterable[float]) -> Saved:
    walk.restore(best)
    for temperature in temperatures:
        _move(walk, walk.random.choice(_MOVES), annealing(temperature, walk.random))
        if walk.is_ahead_of(best):
            best = walk.save()
    return best


def _search_locally(walk: Walk, site: Saved, steps: int) -> Saved:
    walk.restore(site)
    for _ in range(steps):
        for move in walk.shuffled(_MOVES):
            _move(walk, move, if_better)
    return walk.save()


def _scout(walk: Walk, bee: Saved) -> Saved:
    walk.restore(bee)
    walk.attempt(moves.reinsert_some, always)
    return walk.save()


def _move(walk: Walk, move: Callable[..., bool], rule: Rule) -> None:
    """I4 is tried on every route of one depot."""
    if not (routes := walk.routes):
        walk.attempt(moves.relocate_between, rule)
    elif move is moves.remove_two_insert_one:
        depot = walk.network.fleet_of[walk.random.choice(routes)].origin
        for route in (route for route in routes if walk.network.fleet_of[route].origin == depot):
            walk.attempt(move, rule, route)
    else:
        walk.attempt(move, rule)


def _stages(temperature: float, cooling: float) -> int:
    return max(1, math.ceil(math.log(_COLDEST / max(temperature, _COLDEST), cooling)))


def _fitness(bee: Saved) -> tuple[int, int, float]:
    return bee.standing
