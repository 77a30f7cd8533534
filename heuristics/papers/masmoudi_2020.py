"""Masmoudi, Hosny, Demir and Pesch (2020): ALNS with crossovers and local search."""

import math

from greenroute.heuristics.papers.masmoudi_2016 import INSERTIONS, REMOVALS
from greenroute.heuristics.toolkit import crossovers
from greenroute.heuristics.toolkit.acceptance import annealing, cooled
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.constructions import tanks_first
from greenroute.heuristics.toolkit.moves import DESCENTS, Move
from greenroute.heuristics.toolkit.trying import Outcome
from greenroute.heuristics.toolkit.walk import Operator, Rule, Saved, Walk

_O1 = crossovers.one_point_crossover
_O2 = crossovers.two_point_crossover
_O3 = crossovers.linear_two_point_crossover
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
    crossover_after: int = 200,
) -> None:
    """Hybrid adaptive large neighbourhood search (Algorithm 1, as its prose has it)"""
    crossings, searches_locally = COMBINATIONS[combination]
    learning = Learning(score_best, score_better, score_accepted, reaction, segment, rejected=score_accepted)
    removal, insertion = Wheel(walk, REMOVALS, 0.1, learning), Wheel(walk, INSERTIONS, 0.125, learning)
    descent = Wheel(walk, DESCENTS, 0.125, learning) if searches_locally else None
    heat, idle, times = _Heat(walk, temperature, cooling, reheats=combination != "C1"), 0, 1
    walk.tools.prefer_nearest_stations()  # the operators RS and IS, which remove and insert fills
    walk.construct(tanks_first)
    for _ in walk.for_seconds(seconds):
        best, current, rule = walk.best, walk.save(), annealing(heat.now, walk.random)
        count = len(walk.network.jobs) * walk.random.uniform(least_removed, most_removed)
        for _ in range(times):
            remove(walk, removal.spin(), math.ceil(count / times))
        walk.apply(insertion.spin())
        outcome = _judge(walk, current, rule, descent, promising)
        removal.learn(outcome)
        insertion.learn(outcome)
        if outcome == Outcome.REJECTED and crossings and idle >= crossover_after:
            walk.draft(tanks_first)
            walk.apply(walk.random.choice(crossings), best.spots, walk.spots)
            _judge(walk, current, rule, descent, promising)
            idle = 0
        found_best = walk.best is not best
        idle, times = (0, 1) if found_best else (idle + 1, 2)
        heat.cool(found_best=found_best)


def _judge(walk: Walk, current: Saved, rule: Rule, descent: Wheel[Move] | None, promising: float) -> Outcome:
    """Accept or reject the changed plan. One that is new, and near the best, first gets local search."""
    if descent is None or walk.tools.count_waiting() > current.standing.missing:
        return walk.decide(rule)
    best, new = walk.best, walk.tools.standing()
    is_new = not math.isclose(new.cost, current.standing.cost, rel_tol=1e-12)
    if not is_new or new >= best.standing._replace(cost=best.standing.cost * (1 + promising)):
        return walk.decide(rule)
    walk.keep()
    _search_locally(walk, descent)
    if walk.is_ahead_of(current):
        return Outcome.BETTER if walk.best is best else Outcome.BEST
    if rule(walk.now.cost, current.standing.cost):
        return Outcome.ACCEPTED
    walk.restore(current)
    return Outcome.REJECTED


def _search_locally(walk: Walk, wheel: Wheel[Move]) -> None:
    fruitless: list[Move] = []
    while len(fruitless) < len(wheel.operators):
        descent = wheel.spin(fruitless)
        outcome = walk.try_move(descent)
        wheel.learn(outcome)
        fruitless = [] if outcome >= Outcome.BETTER else [*fruitless, descent]


class _Heat:
    """The temperature, with reheating (lines 23 to 27). Under the user's limit, there is only one cooling."""

    def __init__(self, walk: Walk, highest: float, cooling: float, *, reheats: bool) -> None:
        self.now = self._at_best = self._highest = highest
        self._walk, self._cooling, self._reheats = walk, cooling, reheats

    def cool(self, *, found_best: bool) -> None:
        if not self._walk.by_own_rule:
            self.now = cooled(self._walk, self._highest, min(self._highest, _COLDEST), self._walk.spent)
            return
        self._at_best = self.now if found_best else self._at_best
        self.now *= self._cooling
        if self._reheats and self.now < _COLDEST:
            self.now = self._at_best = min(2 * self._at_best, self._highest)
