"""A working plan in the hands of a method written in Python: change it, then keep the change or undo it."""

import contextlib
import itertools
import math
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Any, NamedTuple, TypeVar

from greenroute.heuristics.engine import Budget, Engine
from greenroute.heuristics.family import Numbers
from greenroute.heuristics.toolkit.tools import Tools
from greenroute.instances.networks.base import Network, Standing, Tours
from greenroute.instances.result import OperatorRecord

T = TypeVar("T")
Rule = Callable[[float, float], bool]  # from the costs of the candidate and of the current plan
Operator = Callable[..., Any]

_REPORT_EVERY = 50
_GAIN = 1e-9


class Outcome(IntEnum):
    REJECTED = 0
    ACCEPTED = 1
    BETTER = 2
    BEST = 3


class Saved(NamedTuple):
    """A plan that is put aside. Its cost includes the penalties."""

    standing: Standing
    tours: Tours


def _is_ahead(one: Standing, other: Standing) -> bool:
    return (one[0], one[1], one[2] + _GAIN) < other


class _OutOfBudget(Exception):
    pass


class Walk(Engine):
    """An iteration is one candidate plan, or one pass of local search."""

    def __init__(
        self, network: Network, seed: int, stream: int, method: Callable[["Walk"], None], *, by_own_rule: bool
    ) -> None:
        super().__init__(network, seed, stream)
        self.random = random.Random(f"{seed} {stream}")
        self.tools = Tools(network, self._problem, self._plan, self._best, self._room, self._rng)
        self.weights: dict[str, float] = {}  # of the operators, where a roulette wheel picks them
        self.now = self.tools.standing()  # of the plan as it was last kept
        self.view: Any = None  # what a user's own operators are given in its place
        self._method, self._by_own_rule = method, by_own_rule
        self._given: Tours = {}
        self._at_work: list[str] = []
        self._tallies: defaultdict[str, list[float]] = defaultdict(lambda: [0, 0.0, 0, 0])
        self._budget, self._started, self._first = Budget(), 0.0, 0
        self._report: Callable[[Engine], bool] = lambda _: True

    def offer(self, tours: Tours) -> None:
        self._given = tours
        self.restore(Saved(self.now, tours))

    def run(self, budget: Budget, report: Callable[[Engine], bool]) -> None:
        self._budget, self._report = budget, report
        self._started, self._first = time.monotonic(), self.iterations
        with contextlib.suppress(_OutOfBudget):
            self._method(self)

    @property
    def operators(self) -> list[OperatorRecord]:
        return [
            OperatorRecord(
                name=name,
                calls=calls,
                seconds=seconds,
                accepted=accepted,
                new_bests=bests,
                weight=self.weights.get(name),
            )
            for name, (calls, seconds, accepted, bests) in self._tallies.items()
        ]

    # Loops

    @property
    def spent(self) -> float:
        """The share of the user's limit that is gone. It stays 0 under the method's own stopping rule."""
        return (
            0.0
            if self._by_own_rule
            else min(1, self._budget.spent(self._started, self.iterations - self._first))
        )

    def steps(self, count: int) -> Iterator[float]:
        """The outer loop: the paper's `count` steps or, stretched to the user's limit, any number."""
        if self._by_own_rule:
            yield from range(count)
            return
        while True:
            yield self.spent * count

    def steps_within(self, count: int, share: float) -> Iterator[float]:
        """An inner loop of `count` steps, which skips ahead so as to take at most a share of the limit."""
        begun = self.spent
        for step in range(count):
            if (reached := max(step, (self.spent - begun) / share * count)) >= count:
                return
            yield reached

    def until_stale(self, patience: int) -> Iterator[int]:
        """The outer loop: until that many steps in a row bring no new best, or up to the user's limit."""
        best, idle = self.standing, 0
        for step in itertools.count():
            yield step
            best, idle = self.standing, 0 if self.standing < best else idle + 1
            if self._by_own_rule and idle >= patience:
                return

    def for_seconds(self, seconds: float) -> Iterator[None]:
        while not self._by_own_rule or time.monotonic() < self._started + seconds:
            yield

    # Changes

    def apply(self, operator: Operator, *arguments: Any) -> Any:
        """Run an operator. It shares in the credit for the next decision."""
        started = time.perf_counter()
        answer = operator(self, *arguments)
        tally = self._tallies[operator.__name__]
        tally[0] += 1
        tally[1] += time.perf_counter() - started
        self._at_work.append(operator.__name__)
        return answer

    def attempt(self, move: Operator, rule: Rule, *arguments: Any) -> Outcome:
        """A move says whether it was feasible."""
        if not self.apply(move, *arguments):
            return self._end(None)
        if self.now.missing:
            self.tools.put_in(self.waiting)
        return self.decide(rule)

    def decide(self, rule: Rule) -> Outcome:
        """A plan that leaves out more jobs, or under `vehicles` uses more, is never accepted."""
        if self.tools.count_waiting() > self.now.missing:
            return self._end(None)
        new = self.tools.standing()
        is_taken = new[:2] < self.now[:2] or (new[:2] == self.now[:2] and rule(new.cost, self.now.cost))
        return self._end(new if is_taken or not self.tools.is_changed else None)

    def keep(self) -> Outcome:
        return self._end(self.tools.standing())

    def undo(self) -> None:
        self._end(None)

    def improve(self, descent: Operator, *arguments: Any) -> bool:
        """One pass of local search. True if it helped."""
        return self.attempt(descent, lambda new, old: new < old, *arguments) >= Outcome.BETTER

    def construct(self, construction: Operator) -> Saved:
        """A new plan. The first is the one that the run was given, if there is one."""
        given, self._given = self._given, {}
        self._load(given)
        if not given:
            self.apply(construction)
        self.tools.put_in(self.waiting)
        self.keep()
        return self.save()

    def save(self) -> Saved:
        return Saved(self.now, self.current_tours)

    def restore(self, saved: Saved) -> None:
        self._load(saved.tours)
        self.tools.end_change(True)
        self.now = self.tools.standing()

    def is_ahead_of(self, saved: Saved) -> bool:
        return _is_ahead(self.now, saved.standing)

    @property
    def best(self) -> Saved:
        return Saved(self.standing, self.tours)

    def _end(self, kept: Standing | None) -> Outcome:
        is_best = self.tools.end_change(kept is not None)
        outcome = Outcome.REJECTED
        if kept is not None:
            is_better = _is_ahead(kept, self.now)
            outcome = Outcome.BEST if is_best else Outcome.BETTER if is_better else Outcome.ACCEPTED
            self.now = self.tools.adapt_penalties(kept)
            for name in self._at_work:
                self._tallies[name][2] += 1
                self._tallies[name][3] += is_best
        self._at_work.clear()
        self._count_iteration()
        return outcome

    def _count_iteration(self) -> None:
        self.iterations += 1
        done = self.iterations - self._first
        if done >= (self._budget.iterations or math.inf) or time.monotonic() >= self._budget.deadline:
            raise _OutOfBudget
        if (done < _REPORT_EVERY or done % _REPORT_EVERY == 0) and not self._report(self):
            raise _OutOfBudget

    # What the plan looks like

    @property
    def waiting(self) -> Numbers:
        return (self.tools.routes_of_jobs() < 0).nonzero()[0]

    @property
    def routes(self) -> list[int]:
        """Those in use."""
        return self.tools.used_routes

    def jobs_on(self, route: int) -> list[int]:
        """In the order of their first stops there."""
        return list(dict.fromkeys(self.tools.jobs_along(route)))

    def shuffled(self, items: Iterable[T]) -> list[T]:
        items = list(items)
        self.random.shuffle(items)
        return items

    def some(self, items: Sequence[T], count: int) -> list[T]:
        if count == 1 and items:
            return [items[int(self.random.random() * len(items))]]
        return self.random.sample(items, min(count, len(items)))
