"""Acceptance rules. Each takes the cost of a candidate and that of the current plan."""

import math
import random

from greenroute.heuristics.toolkit.walk import Rule


def always(new: float, old: float) -> bool:
    return True


def if_better(new: float, old: float) -> bool:
    return new < old - 1e-9


def annealing(temperature: float, rng: random.Random) -> Rule:
    """Metropolis: worse by Δ with the chance exp(-Δ / T)."""
    return lambda new, old: new <= old or new - old < -temperature * math.log(1 - rng.random())


def threshold(allowed: float) -> Rule:
    return lambda new, old: new < old + allowed


class Demon:
    """A plan may get worse by what the demon has in credit. Each gain is added to the credit."""

    def __init__(self, credit: float) -> None:
        self.credit = credit

    def __call__(self, new: float, old: float) -> bool:
        if new - old > self.credit:
            return False
        self.credit -= new - old
        return True


class OldBachelor:
    """The threshold grows with the age of the last acceptance, and is damped as the steps run out."""

    def __init__(self, a: float, b: float, c: float, granularity: float) -> None:
        self._a, self._b, self._c, self._granularity = a, b, c, granularity
        self._age, self._threshold = 0, 0.0
        self.progress = 0.0  # the share of the steps that is done

    def __call__(self, new: float, old: float) -> bool:
        is_accepted = new < old + self._threshold
        self._age = 0 if is_accepted else self._age + 1
        growth = (self._age / self._a) ** self._b - 1
        self._threshold = growth * self._granularity * (1 - self.progress) ** self._c
        return is_accepted


class RecordToRecord:
    """Any plan within a share of the record. The paper prints both signs the wrong way round."""

    def __init__(self, deviation: float) -> None:
        self._deviation, self.record = deviation, math.inf

    def __call__(self, new: float, old: float) -> bool:
        self.record = min(self.record, old)
        is_accepted = new < self.record * (1 + self._deviation)
        self.record = min(self.record, new)
        return is_accepted
