"""Acceptance rules (simulated annealing, demon, old bachelor, record-to-record) and the cooling."""

import math
import random
from typing import Protocol

from greenroute.heuristics.toolkit.trying import Outcome
from greenroute.heuristics.toolkit.walk import Rule, Walk

# Far above these multiples of a job's mean cost a plan is all but random, and far below them it is frozen.
_HOT, _COLD = 0.5, 0.07
_BRIEF = 0.05  # the share of the limit that is spent above _HOT, and again below _COLD


def cooled(walk: Walk, first: float, last: float, progress: float) -> float:
    """The temperature in geometric cooling. Under a user's limit, most of it is between _HOT and _COLD."""
    if not walk.by_own_rule:
        job_cost = walk.best.standing.cost / len(walk.network.jobs)
        hot, cold = min(first, max(last, _HOT * job_cost)), min(first, max(last, _COLD * job_cost))
        if progress < _BRIEF:
            last, progress = hot, progress / _BRIEF
        elif progress < 1 - _BRIEF:
            first, last, progress = hot, cold, (progress - _BRIEF) / (1 - 2 * _BRIEF)
        else:
            first, progress = cold, 1 - (1 - progress) / _BRIEF
    return float(first ** (1 - progress) * last**progress)


def always(new: float, old: float) -> bool:
    return True


def annealing(temperature: float, rng: random.Random) -> Rule:
    """The Metropolis rule of simulated annealing: accept a plan worse by Δ with the chance exp(-Δ / T)."""
    return lambda new, old: new <= old or new - old < -temperature * math.log(1 - rng.random())


class Threshold(Protocol):
    """A rule that says in advance how much worse the next plan may be."""

    def allowance(self, cost: float, progress: float) -> float:
        """How much worse, given the current cost and the share of the steps that is done."""

    def learn(self, outcome: Outcome, change: float) -> None:
        """Take note of a move's outcome, and of what it added to the cost."""


class Demon:
    """A plan may get worse by what the demon has in credit. Each gain is added to the credit."""

    def __init__(self, credit: float) -> None:
        self._credit = credit

    def allowance(self, cost: float, progress: float) -> float:
        return self._credit

    def learn(self, outcome: Outcome, change: float) -> None:
        self._credit = max(0.0, self._credit - change)  # a plan that serves more jobs is taken at any cost


class OldBachelor:
    """The threshold grows with the age of the last acceptance, and is damped as the steps run out."""

    def __init__(self, a: float, b: float, c: float, granularity: float) -> None:
        self._a, self._b, self._c, self._granularity = a, b, c, granularity
        self._age, self._growth = 0, 0.0

    def allowance(self, cost: float, progress: float) -> float:
        return float(self._growth * self._granularity * (1 - progress) ** self._c)

    def learn(self, outcome: Outcome, change: float) -> None:
        self._age = 0 if outcome >= Outcome.ACCEPTED else self._age + (outcome == Outcome.REJECTED)
        self._growth = (self._age / self._a) ** self._b - 1


class RecordToRecord:
    """Accepts any plan within a share of the best cost. The paper prints both signs the wrong way round."""

    def __init__(self, deviation: float) -> None:
        self._deviation, self._record = deviation, math.inf

    def allowance(self, cost: float, progress: float) -> float:
        self._record = min(self._record, cost)
        return self._record * (1 + self._deviation) - cost

    def learn(self, outcome: Outcome, change: float) -> None:
        pass
