"""Units in which a solver's absolute tolerances suit a model. They are powers of two, so no digit is lost."""

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.fields import Table
from greenroute.models.solvers.matrix import Matrix

_LEAST, _MOST = -3, 13  # binary orders of magnitude that are left as they are
_NOISE = 1e-10  # what is left of a difference of equal numbers
_ROUNDS = 3


def scaled(matrix: Matrix) -> tuple[Matrix, Table]:
    """Also each column's unit: what 1 in the scaled matrix stands for."""
    rows = np.repeat(np.arange(len(matrix.row_lower)), np.diff(matrix.starts))
    sizes = _column_sizes(matrix, rows)
    units = np.where(matrix.is_integer, 1.0, _units(sizes))
    row_units = _units(_row_sizes(matrix, rows, sizes))
    return matrix._replace(
        costs=matrix.costs * units,
        lower=matrix.lower / units,
        upper=matrix.upper / units,
        weights=matrix.weights * units[matrix.columns] / row_units[rows],
        row_lower=matrix.row_lower / row_units,
        row_upper=matrix.row_upper / row_units,
    ), units


def _column_sizes(matrix: Matrix, rows: NDArray[np.int_]) -> Table:
    """A column without bounds is as large as what it stands against in its rows."""
    is_known = matrix.is_integer | np.isfinite(matrix.upper - matrix.lower)
    sizes = np.where(matrix.is_integer, 1.0, _larger(matrix.lower, matrix.upper) * is_known)
    sides, weights = _larger(matrix.row_lower, matrix.row_upper), np.abs(matrix.weights)
    for _ in range(_ROUNDS):
        entries = ~is_known[matrix.columns] & (weights > 0)
        against = np.maximum(_row_sizes(matrix, rows, sizes), sides)[rows[entries]]
        np.maximum.at(sizes, matrix.columns[entries], against / weights[entries])
        is_known |= sizes > 0
    return sizes


def _row_sizes(matrix: Matrix, rows: NDArray[np.int_], column_sizes: Table) -> Table:
    sizes = np.zeros(len(matrix.row_lower))
    np.maximum.at(sizes, rows, np.abs(matrix.weights) * column_sizes[matrix.columns])
    return sizes


def _larger(one: Table, other: Table) -> Table:
    return np.asarray(np.abs(np.nan_to_num([one, other], posinf=0, neginf=0)).max(axis=0))


def _units(sizes: Table) -> Table:
    orders = np.log2(np.where(sizes > _NOISE, sizes, 1.0))
    return np.asarray(2.0 ** (np.ceil(orders - _MOST).clip(min=0) + np.floor(orders - _LEAST).clip(max=0)))
