"""Linear programs that can be solved on paper."""

import numpy as np
from scipy.sparse import csr_array

from greenroute.models.solvers.matrix import Matrix

INF = np.inf


def matrix(columns, rows=()):
    """A column is (cost, lower, upper, is_integer), and a row (lower, weights, upper)."""
    costs, lower, upper, is_integer = np.array(columns, float).reshape(-1, 4).T
    weights = csr_array(np.array([row[1] for row in rows], float).reshape(len(rows), len(columns)))
    sides = (np.array([row[side] for row in rows], float) for side in (0, 2))
    return Matrix(costs, lower, upper, is_integer > 0, weights.indptr, weights.indices, weights.data, *sides)


# Of the weights 3, 4 and 5, at most 8. The first and last are worth 11, and the first two 9.
KNAPSACK = matrix([(-4, 0, 1, True), (-5, 0, 1, True), (-7, 0, 1, True)], [(-INF, [3, 4, 5], 8)])
