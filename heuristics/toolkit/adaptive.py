"""The adaptive part of ALNS: roulette wheels whose weights follow what their operators achieve."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from greenroute.backends.records import Numbers
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.removals import NEED_COORDINATES
from greenroute.heuristics.toolkit.trying import Outcome
from greenroute.heuristics.toolkit.walk import Operator, Walk, name_of

T = TypeVar("T", bound=Operator | Move)

_LEAST_WEIGHT = 1e-3  # so that no operator is lost for good


class Learning(NamedTuple):
    new_best: float  # this and the next two are an operator's scores for such a plan
    better: float
    accepted: float
    reaction: float  # the share of a weight that comes from the last segment
    segment: int  # iterations between two updates
    rejected: float = 0.0  # the score for a plan that is feasible, but not accepted


class Wheel(Generic[T]):
    def __init__(self, walk: Walk, operators: Sequence[T], weight: float, learning: Learning) -> None:
        has_points = walk.network.instance.coordinates is not None
        self.operators = [each for each in operators if has_points or each not in NEED_COORDINATES]
        self._walk, self._learning, self._rounds = walk, learning, 0
        self._weights = [weight] * len(self.operators)
        self._scores, self._uses = [0.0] * len(self.operators), [0] * len(self.operators)
        self._spun: list[int] = []
        self._publish()

    def spin(self, barred: Sequence[T] = ()) -> T:
        ends = self._ends
        if barred:
            pairs = zip(self.operators, self._weights, strict=True)
            ends = list(accumulate(weight * (operator not in barred) for operator, weight in pairs))
        self._spun.append(at := bisect(ends, self._walk.random.random() * ends[-1], hi=len(ends) - 1))
        return self.operators[at]

    def learn(self, outcome: Outcome) -> None:
        """Reward the operators that were picked since the last time."""
        new_best, better, accepted, reaction, segment, rejected = self._learning
        for at in self._spun:
            self._scores[at] += (0, rejected, accepted, better, new_best)[outcome]
            self._uses[at] += 1
        self._spun, self._rounds = [], self._rounds + 1
        if self._rounds % segment:
            return
        for at, uses in enumerate(self._uses):
            if uses:
                weight = (1 - reaction) * self._weights[at] + reaction * self._scores[at] / uses
                self._weights[at], self._scores[at], self._uses[at] = max(weight, _LEAST_WEIGHT), 0.0, 0
        self._publish()

    def _publish(self) -> None:
        self._ends = list(accumulate(self._weights))
        self._walk.weights |= dict(zip(map(name_of, self.operators), self._weights, strict=True))


def remove(walk: Walk, removal: Operator, count: int, tabu: Numbers | None = None) -> Numbers:
    """Take out the jobs that an operator chooses, and return them."""
    is_free = walk.tools.routes_of_jobs() >= 0
    if tabu is not None:
        is_free[tabu] = False
    free = is_free.nonzero()[0]
    if not len(free):
        return np.zeros(0, np.int64)
    jobs: Numbers = walk.apply(removal, free, max(1, count))
    walk.tools.take_out(jobs)
    return jobs
