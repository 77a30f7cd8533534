"""Checking a solver's claims against the matrix: its solution, its bound and its status."""

import math
from decimal import Decimal

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.solvers.job import Ending
from greenroute.models.solvers.matrix import Matrix, Outcome

NOTHING = Outcome(False, None, None, None)
_LOOSEST = 1e-5  # of the solvers' tolerances
_FINEST_GAP = 1e-7  # the smallest gap that solvers can tell from zero
_INFINITY = 1e20  # the smallest number that any solver takes for infinite


def believed(ending: Ending, matrix: Matrix, gap: float, *, is_cut_short: bool) -> Outcome:
    is_proved, values, bound = bool(ending.is_proved), ending.values, float(ending.bound)
    if is_proved and is_cut_short:  # a relaxation that was broken off may have been taken for infeasible
        is_proved, bound = False, -math.inf
    if values is None:
        return Outcome(is_proved, None, None, None if is_proved or not abs(bound) < _INFINITY else bound)
    if not _is_solution(values, matrix):
        return NOTHING
    objective = float(matrix.costs @ values)
    if not -_INFINITY < bound <= objective + _LOOSEST * max(1, abs(objective)):
        return Outcome(False, values, objective, None)
    bound = min(max(bound, least_objective(matrix)), objective)
    # Twice the gap, because each solver divides by something else.
    is_closed = objective - bound <= 2 * max(gap, _FINEST_GAP) * abs(objective) + 1e-9
    return Outcome(is_proved and is_closed, values, objective, bound)


def least_objective(matrix: Matrix) -> float:
    """A lower bound on the objective, from the columns' bounds alone."""
    costly = matrix.costs != 0
    return float(matrix.costs[costly] @ np.where(matrix.costs > 0, matrix.lower, matrix.upper)[costly])


def cannot_be_unbounded(matrix: Matrix) -> bool:
    """Then "infeasible or unbounded" means infeasible."""
    return least_objective(matrix) > -math.inf


def at_least(printed: str, digits: int) -> float:
    """A lower bound on a number that was rounded to so many significant `digits` when printed."""
    number = Decimal(printed)
    return float(number - Decimal(1).scaleb(number.adjusted() + 1 - digits)) if number else 0.0


def _is_solution(values: Table, matrix: Matrix) -> bool:
    """An interrupted solver may hand in a relaxation's values, or half of a plan."""
    if len(values) != len(matrix.costs) or not np.isfinite(values).all():
        return False
    count, rows = len(matrix.row_lower), matrix.entry_rows()
    leeway = _LOOSEST * (1 + abs(values))
    totals = np.bincount(rows, matrix.weights * values[matrix.columns], count)
    row_leeway = _LOOSEST + np.bincount(rows, abs(matrix.weights) * leeway[matrix.columns], count)
    return bool(
        (abs(values - values.round()) <= leeway)[matrix.is_integer].all()
        and (abs(values - values.clip(matrix.lower, matrix.upper)) <= leeway).all()
        and (abs(totals - totals.clip(matrix.row_lower, matrix.row_upper)) <= row_leeway).all()
    )
