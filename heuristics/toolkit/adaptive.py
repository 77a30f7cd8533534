"""The adaptive part of ALNS: roulette wheels whose weights follow what their operators achieve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenroute.heuristics.family import Numbers
from greenroute.heuristics.toolkit.removals import NEED_COORDINATES
from greenroute.heuristics.toolkit.walk import Operator, Outcome, Walk

_LEAST_WEIGHT = 1e-3  # so that no operator is lost for good


class Learning(NamedTuple):
    new_best: float
    better: float
    accepted: float
    reaction: float  # the share of a weight that comes from the last segment
    segment: int  # iterations between two updates


class Wheel:
    def __init__(self, walk: Walk, operators: Sequence[Operator], weight: float, learning: Learning) -> None:
        has_points = walk.network.instance.coordinates is not None
        self.operators = [
            operator for operator in operators if has_points or operator not in NEED_COORDINATES
        ]
        self._walk, self._learning, self._rounds = walk, learning, 0
        self._weights = [weight] * len(self.operators)
        self._scores, self._uses = [0.0] * len(self.operators), [0] * len(self.operators)
        self._spun: list[int] = []
        self._publish()

    def spin(self, among: Sequence[Operator] | None = None) -> Operator:
        choices = [at for at, operator in enumerate(self.operators) if among is None or operator in among]
        self._spun += self._walk.random.choices(choices, [self._weights[at] for at in choices])
        return self.operators[self._spun[-1]]

    def learn(self, outcome: Outcome) -> None:
        """Reward the operators that were picked since the last time."""
        new_best, better, accepted, reaction, segment = self._learning
        for at in self._spun:
            self._scores[at] += (0, accepted, better, new_best)[outcome]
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
        self._walk.weights |= {
            op.__name__: weight for op, weight in zip(self.operators, self._weights, strict=True)
        }


def remove(walk: Walk, removal: Operator, count: int, tabu: Numbers | None = None) -> Numbers:
    """Take out the jobs that an operator chooses, and return them."""
    is_free = walk.tools.routes_of_jobs() >= 0
    if tabu is not None:
        is_free[tabu] = False
    if not is_free.any():
        return np.zeros(0, np.int64)
    jobs: Numbers = walk.apply(removal, is_free.nonzero()[0], max(1, count))
    walk.tools.take_out(jobs)
    return jobs
