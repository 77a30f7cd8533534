"""`Walk`, the engine of methods written in Python, which change its plan, then keep or undo the change."""

import contextlib
import itertools
import math
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from greenroute.backends.records import Numbers, Records
from greenroute.heuristics.engine import Budget, Engine
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.tools import Tools
from greenroute.heuristics.toolkit.trying import Outcome, is_ahead
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network, Standing, Tours
from greenroute.plans.result import OperatorRecord

T = TypeVar("T")
Rule = Callable[[float, float], bool]  # acceptance, from the costs of the candidate and of the current plan
Operator = Callable[..., Any]

_REPORT_EVERY = 50
_LONGEST_BATCH = 500
_BATCH_WORK = 10**7  # a move can take time in proportion to the square of the number of stops
_OUTCOMES, _NO_GOAL = tuple(Outcome), Standing(-1, 0, 0.0)


class Saved(NamedTuple):
    """A snapshot of a plan. Its cost includes the penalties."""

    standing: Standing
    spots: Records

    @property
    def vehicles_used(self) -> int:
        return len(set(self.spots["route"].tolist()) - {-1})

    def is_like(self, other: "Saved") -> bool:
        return bool(self.spots.tobytes() == other.spots.tobytes())


def name_of(operator: Operator | Move) -> str:
    return operator.name.lower() if isinstance(operator, Move) else operator.__name__


class _OutOfBudget(Exception):
    pass


class Walk(Engine):
    """An iteration is one candidate plan, or one pass of local search.

    With `by_own_rule` the method stops by its paper's rule. Otherwise its loops stretch to the user's limit.
    """

    def __init__(
        self, network: Network, seed: int, stream: int, method: Callable[["Walk"], None], *, by_own_rule: bool
    ) -> None:
        super().__init__(network, seed, stream)
        self.random = random.Random(f"{seed} {stream}")
        self.rng = np.random.default_rng(self.random.getrandbits(64))  # for many numbers at once
        self.tools = Tools(network, self._problem, self._plan, self._best, self._rng)
        self.weights: dict[str, float] = {}  # of the operators, where a roulette wheel picks them
        self.now = self.tools.standing()  # of the plan as it was last kept
        self.best = self._empty = self.save()
        self.batch = 1  # the number of moves to try between two looks at the clock
        self.view: Any = None  # the `WorkingPlan` that a user's own operators get in place of the walk
        self._method, self.by_own_rule = method, by_own_rule
        self._given: Tours = {}
        self._at_work: list[str] = []  # the operators applied since the last decision
        self._tallies: defaultdict[str, list[float]] = defaultdict(lambda: [0, 0.0, 0, 0])
        self._move_seconds = np.zeros(len(Move))
        self._budget, self._started, self._first, self._reported = Budget(), 0.0, 0, 0
        self._report: Callable[[Engine], bool] = lambda _: True

    def offer(self, tours: Tours) -> None:
        self._given = tours
        self._load(tours)
        self._keep_quietly()

    def run(self, budget: Budget, report: Callable[[Engine], bool]) -> None:
        self._budget, self._report = budget, report
        self._started, self._first, self._reported = time.monotonic(), self.iterations, 0
        # The temperature changes only between batches, so a run of few iterations needs short ones.
        longest = min(_BATCH_WORK // len(self.network.sites) ** 2, (budget.iterations or 10**9) // 1000)
        self.batch = max(1, min(longest, _LONGEST_BATCH))
        with contextlib.suppress(_OutOfBudget):
            self._method(self)

    @property
    def operators(self) -> list[OperatorRecord]:
        moves = {
            name_of(move): [sum(counts), seconds, sum(counts[Outcome.ACCEPTED :]), counts[Outcome.BEST]]
            for move, counts, seconds in zip(Move, self.tools.tally.tolist(), self._move_seconds, strict=True)
            if any(counts)
        }
        records = []
        for name, (calls, seconds, accepted, bests) in (self._tallies | moves).items():
            counts = {"calls": calls, "accepted": accepted, "new_bests": bests}
            records.append(
                OperatorRecord(name=name, seconds=seconds, weight=self.weights.get(name), **counts)
            )
        return records

    # Loops

    @property
    def spent(self) -> float:
        """The share of the user's limit that is gone. It stays 0 under the method's own stopping rule."""
        if self.by_own_rule:
            return 0.0
        return min(1, self._budget.spent(self._started, self.iterations - self._first))

    def steps(self, count: int) -> Iterator[float]:
        """The outer loop: the paper's `count` steps or, stretched to the user's limit, any number."""
        if self.by_own_rule:
            yield from range(count)
            return
        while True:
            yield self.spent * count

    def batches(self, count: int) -> Iterator[tuple[float, int]]:
        """Like `steps`, a batch at a time: yields each batch's first step and its size."""
        if self.by_own_rule:
            yield from self.batches_within(count)
            return
        while True:
            yield self.spent * count, self.batch

    def batches_within(self, count: int, share: float = math.inf) -> Iterator[tuple[float, int]]:
        """An inner loop of `count` steps, which skips ahead so as to take at most a share of the limit."""
        begun = self.spent
        for step in range(0, count, self.batch):
            if (reached := max(step, (self.spent - begun) / share * count)) >= count:
                return
            yield reached, min(self.batch, count - step)

    def until_stale(self, patience: int) -> Iterator[int]:
        """The outer loop: until that many steps in a row bring no new best, or up to the user's limit."""
        best, idle = self.standing, 0
        for step in itertools.count():
            yield step
            best, idle = self.standing, 0 if self.standing < best else idle + 1
            if self.by_own_rule and idle >= patience:
                return

    def for_seconds(self, seconds: float) -> Iterator[None]:
        while not self.by_own_rule or time.monotonic() < self._started + seconds:
            yield

    # Changes

    def apply(self, operator: Operator, *arguments: Any) -> Any:
        """Run an operator and time it. If the change is then kept, that counts in the operator's record."""
        started = time.perf_counter()
        answer = operator(self, *arguments)
        tally = self._tallies[operator.__name__]
        tally[0] += 1
        tally[1] += time.perf_counter() - started
        self._at_work.append(operator.__name__)
        return answer

    def decide(self, rule: Rule) -> Outcome:
        """Keep or undo the change. Jobs left out, then vehicles if they count, come before `rule`."""
        if self.tools.count_waiting() > self.now.missing:
            return self._end(None, Outcome.INFEASIBLE)
        new = self.tools.standing()
        is_taken = new[:2] < self.now[:2] or (new[:2] == self.now[:2] and rule(new.cost, self.now.cost))
        return self._end(new if is_taken or not self.tools.is_changed else None)

    def keep(self) -> Outcome:
        return self._end(self.tools.standing())

    def undo(self) -> None:
        self._end(None)

    def try_moves(self, moves: Numbers, allowances: Table, goal: Standing = _NO_GOAL) -> tuple[int, Outcome]:
        """Keep each move that adds less cost than its allowance. Stop at a new best, or ahead of `goal`.

        Returns how many moves were tried, and the outcome of the last.
        """
        if self._budget.iterations:
            moves = moves[: self._budget.iterations + self._first - self.iterations]
        started = time.perf_counter()
        tried, outcome, now = self.tools.try_moves(moves, allowances, self.now, goal)
        np.add.at(self._move_seconds, moves[:tried], (time.perf_counter() - started) / tried)
        if now != self.now:
            self.now = self.tools.adapt_penalties(self.tools.standing())
        if outcome == Outcome.BEST:
            self.best = self.save()
        self._count_iterations(tried)
        return tried, _OUTCOMES[outcome]

    def try_move(self, move: Move, allowance: float = 0.0) -> Outcome:
        return self.try_moves(np.array([move], np.int64), np.array([allowance], float))[1]

    def wander(self, moves: Numbers, allowances: Table, best: Saved | None = None) -> Saved:
        """Try all the moves. Returns the best of `best` and the plans on the way; if it is None, the last."""
        while len(moves):
            tried, _ = self.try_moves(moves, allowances, best.standing if best else _NO_GOAL)
            moves, allowances = moves[tried:], allowances[tried:]
            best = self.save() if best and self.is_ahead_of(best) else best
        return best or self.save()

    def construct(self, construction: Operator) -> Saved:
        """Build and keep a new plan. The first is the plan that the run was given, if there is one."""
        given, self._given = self._given, {}
        if given:
            self._load(given)
            self.tools.put_in(self.waiting)
        else:
            self.draft(construction)
        self.keep()
        return self.save()

    def draft(self, construction: Operator) -> None:
        """Change to a new plan, which is yet to be kept or undone."""
        self.tools.lay_out(self._empty.spots)
        self.apply(construction)
        self.tools.put_in(self.waiting)

    def save(self) -> Saved:
        return Saved(self.now, self.spots)

    def restore(self, saved: Saved) -> None:
        self.tools.lay_out(saved.spots)
        self._keep_quietly()

    def is_ahead_of(self, saved: Saved) -> bool:
        return is_ahead(self.now, saved.standing)

    def _keep_quietly(self) -> None:
        is_best = self.tools.end_change(True)
        self.now = self.tools.standing()
        self.best = self.save() if is_best else self.best

    def _end(self, kept: Standing | None, outcome: Outcome = Outcome.REJECTED) -> Outcome:
        is_best = self.tools.end_change(kept is not None)
        if kept is not None:
            is_better = is_ahead(kept, self.now)
            outcome = Outcome.BEST if is_best else Outcome.BETTER if is_better else Outcome.ACCEPTED
            self.now = self.tools.adapt_penalties(kept)
            self.best = self.save() if is_best else self.best
            for name in self._at_work:
                self._tallies[name][2] += 1
                self._tallies[name][3] += is_best
        self._at_work.clear()
        self._count_iterations(1)
        return outcome

    def _count_iterations(self, count: int) -> None:
        self.iterations += count
        done = self.iterations - self._first
        if done >= (self._budget.iterations or math.inf) or time.monotonic() >= self._budget.deadline:
            raise _OutOfBudget
        if done < _REPORT_EVERY or done >= self._reported + _REPORT_EVERY:
            self._reported = done
            if not self._report(self):
                raise _OutOfBudget

    # What the plan looks like

    @property
    def spots(self) -> Records:
        """A copy of each node's route and position."""
        return self._plan.spots.copy()

    @property
    def waiting(self) -> Numbers:
        return (self.tools.routes_of_jobs() < 0).nonzero()[0]

    @property
    def routes(self) -> list[int]:
        """The routes in use."""
        return self.tools.used_routes

    def jobs_on(self, route: int) -> list[int]:
        """The route's jobs, in the order of their first stops there."""
        return list(dict.fromkeys(self.tools.jobs_along(route)))

    def shuffled(self, items: Numbers | Sequence[int]) -> Numbers:
        return self.rng.permutation(np.asarray(items, np.int64))

    def some(self, items: Sequence[T], count: int) -> list[T]:
        if count == 1 and items:
            return [items[int(self.random.random() * len(items))]]
        return self.random.sample(items, min(count, len(items)))
