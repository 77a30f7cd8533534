"""Scaling rows and columns to suit a solver's absolute tolerances, by powers of two, which lose no digit."""

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.fields import Table
from greenroute.models.solvers.matrix import Matrix

_LEAST, _MOST = -3, 13  # binary orders of magnitude that are left as they are
_NOISE = 1e-10  # what is left of a difference of equal numbers
_ROUNDS = 3


def scaled(matrix: Matrix) -> tuple[Matrix, Table]:
    """The scaled matrix, and each column's unit: what a value of 1 in it stands for."""
    rows = matrix.entry_rows()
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
    """Each column's magnitude: from its bounds or, if it is unbounded, from the rest of its rows."""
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
