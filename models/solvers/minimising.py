"""Minimising with any solver, so that its bound can be believed whatever the size of the costs.

A solver cannot tell costs apart that differ by less than its tolerance, or by a tiny share of the largest.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.magnitudes import unit_for
from greenroute.models.solvers.claims import NOTHING, least_objective
from greenroute.models.solvers.highs import HighsSolver
from greenroute.models.solvers.matrix import Listener, Matrix, Outcome, Settings, Solves
from greenroute.models.solvers.scaling import scaled

_TOLERANCE = 1e-6  # on the objective, in the solver's units
_SMALLEST_SHARE = 1e-14  # of the largest cost
_FINEST_GAP = 1e-11
_LARGEST_OBJECTIVE, _LARGEST_COST = 2.0**24, 2.0**40
_DEAR = 100  # an integer column that costs this many times a known solution is fixed at 0
_TRIES = 3
_TIER = 4096  # a tier holds the costs within this factor of the largest
_MOST_TIERS, _MOST_COUNTS = 4, 4


def solver_named(name: str) -> Solves:
    if name == "highs":
        return HighsSolver()
    from greenroute.models.solvers.others import find_solver

    return find_solver(name)


def minimise(
    solver: Solves,
    matrix: Matrix,
    settings: Settings,
    deadline: float,
    start: Table | None = None,
    on_outcome: Listener = lambda _: None,
    keep_going: Callable[[], bool] = lambda: True,
) -> Outcome:
    """Integer columns come back rounded. If no solution is under the cutoff, the bound says so."""
    matrix, units = scaled(matrix)

    def outward(outcome: Outcome) -> Outcome:
        return outcome if outcome.values is None else outcome._replace(values=outcome.values * units)

    minimiser = _Minimiser(solver, deadline, keep_going)
    start = None if start is None else start / units
    return outward(minimiser.solve(matrix, settings, start, lambda outcome: on_outcome(outward(outcome))))


class _Minimiser:
    def __init__(self, solver: Solves, deadline: float, keep_going: Callable[[], bool]) -> None:
        self._solver, self._deadline, self._keep_going = solver, deadline, keep_going

    def solve(
        self,
        matrix: Matrix,
        settings: Settings,
        start: Table | None,
        hear: Listener = lambda _: None,
        tiers: int = _MOST_TIERS,
    ) -> Outcome:
        best = self._rescaling(matrix, settings, start, hear)
        if settings.precision is None or best.objective is None or best.bound is None or not best.finished:
            return best
        if min(best.objective, settings.cutoff) - best.bound <= settings.precision or not tiers:
            return best
        return self._by_tiers(matrix, settings, best, tiers - 1) if self._may_go_on() else best

    def _may_go_on(self) -> bool:
        return time.monotonic() < self._deadline and self._keep_going()

    def _rescaling(self, matrix: Matrix, settings: Settings, start: Table | None, hear: Listener) -> Outcome:
        """Solve, and again in another unit of cost if the solution shows that the first did not suit."""
        best = NOTHING
        for _ in range(_TRIES):
            attempt = _Attempt(matrix, settings, start)
            outcome = attempt.run(self._solver, self._deadline, hear, self._keep_going)
            if outcome.values is None and (outcome.finished or outcome.bound is None) and settings.presolve:
                # Presolve can call a feasible model infeasible, or fail on it.
                settings = settings._replace(presolve=False)
            elif outcome.finished and outcome.objective and not attempt.suits(outcome.objective):
                best, start = outcome, outcome.values
            else:
                return outcome if outcome.values is not None or best.values is None else best
            if not self._may_go_on():
                break
        return best

    def _by_tiers(self, matrix: Matrix, settings: Settings, best: Outcome, tiers: int) -> Outcome:
        """Split each huge cost into multiples of a `base` and a rest. Minimise the rest for each count."""
        assert best.objective is not None
        assert best.bound is not None
        is_huge = matrix.is_integer & (matrix.costs > max(0, matrix.costs.max()) / _TIER)
        if not is_huge.any():
            return best
        multiples = np.floor(matrix.costs / matrix.costs[is_huge].min() + 1e-3) * is_huge
        base = float((matrix.costs[is_huge] / multiples[is_huge]).min())
        remainders = (matrix.costs - base * multiples).clip(min=0)
        rest = matrix._replace(costs=np.where(is_huge, remainders, matrix.costs))
        counting = settings._replace(precision=None, cutoff=math.inf)
        fewest = self.solve(matrix._replace(costs=multiples), counting, best.values)
        if not fewest.finished or fewest.objective is None:
            return best
        count, bounds, floor = round(fewest.objective), list[float](), least_objective(rest)
        values, objective = best.values, best.objective
        while count * base + floor < objective and len(bounds) < _MOST_COUNTS:
            start = values if round(multiples @ values) == count else None
            part = rest.with_row(count, multiples, count)
            found = self.solve(part, settings._replace(cutoff=math.inf), start, tiers=tiers)
            if not found.finished:
                break
            if found.values is not None and matrix.costs @ found.values < objective:
                values, objective = found.values, float(matrix.costs @ found.values)
            bounds.append(math.inf if found.bound is None else count * base + found.bound)
            count += 1
        bound = min(*bounds, count * base + floor, objective)
        return Outcome(True, values, objective, max(best.bound, bound) if best.bound <= objective else bound)


class _Attempt:
    """One call of the solver, with the costs in one unit."""

    def __init__(self, matrix: Matrix, settings: Settings, start: Table | None) -> None:
        self._costs, self._settings, self._start = matrix.costs, settings, start
        self._gap = settings.gap if settings.precision is None else _FINEST_GAP
        self._floor = least_objective(matrix)
        known = min(settings.cutoff, math.inf if start is None else float(matrix.costs @ start))
        self._ceiling = known + _DEAR * abs(known - self._floor) if self._floor > -math.inf else math.inf
        is_dear = matrix.is_integer & (matrix.lower == 0) & (matrix.costs > self._ceiling - self._floor)
        if start is not None and start[is_dear].any():
            self._start = None
        costs = np.where(is_dear, 0, matrix.costs)
        sizes = np.abs(costs[costs != 0])
        guess = 10 * float(np.median(sizes)) if len(sizes) else 0.0
        size, largest = abs(known) if 0 < abs(known) < math.inf else guess, sizes.max(initial=0)
        self._unit = unit_for(size, 4 * _TOLERANCE / self._gap, _LARGEST_OBJECTIVE)
        self._unit *= unit_for(largest / self._unit, 0, _LARGEST_COST)
        self._error = float(_TOLERANCE * self._unit + _SMALLEST_SHARE * largest) if len(sizes) else 0.0
        self._matrix = matrix._replace(costs=costs / self._unit, upper=np.where(is_dear, 0, matrix.upper))

    def suits(self, objective: float) -> bool:
        """Whether the unit of cost lets the solver resolve an objective of this size."""
        return objective <= self._floor or (
            self._is_precise(objective) and abs(objective) <= 16 * _LARGEST_OBJECTIVE * self._unit
        )

    def run(self, solver: Solves, deadline: float, hear: Listener, keep_going: Callable[[], bool]) -> Outcome:
        cutoff = self._settings.cutoff + 2 * self._margin(self._settings.cutoff)
        settings = self._settings._replace(gap=self._gap, cutoff=cutoff / self._unit)
        outcome = solver.solve(
            self._matrix, settings, deadline, self._start, lambda each: hear(self._read(each)), keep_going
        )
        return self._read(outcome)

    def _read(self, outcome: Outcome) -> Outcome:
        """The outcome in the model's own unit, with a bound that allows for the solver's tolerances."""
        finished, values, objective, bound = outcome
        if values is not None:
            values = np.where(self._matrix.is_integer, values.round(), values)
            objective = float(self._costs @ values)
        if bound is not None:
            bound = max(self._floor, bound * self._unit - self._margin(bound * self._unit))
        elif finished and values is None:
            bound = math.inf
        if bound is not None:  # the solver has not looked past the cutoff, nor at the dear columns
            incumbent = math.inf if objective is None else objective
            bound = min(bound, self._settings.cutoff, self._ceiling, incumbent)
        return Outcome(finished, values, objective, None if bound == math.inf else bound)

    def _is_precise(self, objective: float) -> bool:
        return self._error <= 2 * self._gap * abs(objective)

    def _margin(self, bound: float) -> float:
        """By how much a bound may be too high, if that could matter."""
        is_harmless = self._settings.precision is None and self._error <= 2e-7 * abs(bound)
        return 0.0 if is_harmless else self._error + self._gap * abs(bound)
