"""Masmoudi, Hosny, Demir and Pesch (2020): ALNS with crossovers and local search."""

import math

from greenroute.heuristics.papers.masmoudi_2016 import INSERTIONS, REMOVALS
from greenroute.heuristics.toolkit import crossovers, moves
from greenroute.heuristics.toolkit.acceptance import annealing, if_better
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.constructions import tanks_first
from greenroute.heuristics.toolkit.walk import Operator, Outcome, Saved, Walk

_O1, _O2, _O3 = (
    crossovers.one_point_crossover,
    crossovers.two_point_crossover,
    crossovers.linear_two_point_crossover,
)
COMBINATIONS: dict[str, tuple[tuple[Operator, ...], bool]] = {  # Table 10: the crossovers, and local search
    "C1": ((), False),
    "C2": ((), True),
    "C3": ((_O1,), False),
    "C4": ((_O1, _O2, _O3), False),
    "C5": ((_O1,), True),
    "C6": ((_O1, _O2), True),
    "C7": ((_O1, _O3), True),
    "C8": ((_O1, _O2, _O3), True),
}
_COLDEST = 0.01


def hybrid_alns(
    walk: Walk,
    *,
    combination: str = "C8",
    seconds: float = 300.0,
    temperature: float = 25.0,
    cooling: float = 0.99975,
    least_removed: float = 0.175,
    most_removed: float = 0.35,
    promising: float = 0.02,
    score_best: float = 15.0,
    score_better: float = 5.0,
    score_accepted: float = 10.0,
    reaction: float = 0.7,
    segment: int = 100,
) -> None:
    """Hybrid adaptive large neighbourhood search (Algorithm 1, as its prose has it)"""
    crossings, searches_locally = COMBINATIONS[combination]
    learning = Learning(score_best, score_better, score_accepted, reaction, segment)
    removal, insertion = Wheel(walk, REMOVALS, 0.1, learning), Wheel(walk, INSERTIONS, 0.125, learning)
    descent = Wheel(walk, moves.DESCENTS, 0.125, learning) if searches_locally else None
    walk.tools.prefer_nearest_stations()  # RS and IS
    walk.construct(tanks_first)
    heat, outcome = _Heat(temperature, cooling), Outcome.BEST
    for _ in walk.for_seconds(seconds):
        best, current, times = walk.standing, walk.save(), 1 if outcome == Outcome.BEST else 2
        near_best = best._replace(cost=best.cost * (1 + promising))
        count = len(walk.network.jobs) * walk.random.uniform(least_removed, most_removed)
        for _ in range(times):
            remove(walk, removal.spin(), math.ceil(count / times))
        walk.apply(insertion.spin())
        is_feasible = walk.tools.count_waiting() <= walk.now.missing
        candidate = Saved(walk.tools.standing(), walk.current_tours) if is_feasible and descent else None
        outcome = walk.decide(annealing(heat.now, walk.random))
        removal.learn(outcome)
        insertion.learn(outcome)
        if descent and candidate and candidate.standing < near_best and candidate.tours != current.tours:
            walk.restore(candidate)
            _search_locally(walk, descent)
            if outcome == Outcome.REJECTED and not walk.is_ahead_of(current):
                walk.restore(current)
        if is_feasible and outcome == Outcome.REJECTED and crossings:
            parent = walk.best
            walk.apply(walk.random.choice(crossings), parent, walk.construct(tanks_first))
            walk.keep()
        heat.cool(walk.spent, found_best=walk.standing < best)


def _search_locally(walk: Walk, wheel: Wheel) -> None:
    untried = list(wheel.operators)
    while untried:
        operator = wheel.spin(untried)
        outcome = walk.attempt(operator, if_better)
        wheel.learn(outcome)
        untried = (
            list(wheel.operators)
            if outcome >= Outcome.BETTER
            else [op for op in untried if op is not operator]
        )


class _Heat:
    """Lines 23 to 27. Under a short limit it cools faster, so that it does get cold once."""

    def __init__(self, highest: float, cooling: float) -> None:
        self.now = self._at_best = self._highest = highest
        self._cooling, self._spent = cooling, 0.0

    def cool(self, spent: float, *, found_best: bool) -> None:
        self._at_best = self.now if found_best else self._at_best
        hurried = (_COLDEST / max(self._highest, _COLDEST)) ** (spent - self._spent)
        self.now, self._spent = self.now * min(self._cooling, hurried), spent
        if self.now < _COLDEST:
            self._at_best = min(2 * self._at_best, self._highest)
            self.now = self._at_best
