"""What every solver is given, and what it gives back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.fields import Table


class Matrix(NamedTuple):
    """A linear program, to be minimised. Row r has the `columns` and `weights` from `starts[r]` on."""

    costs: Table
    lower: Table
    upper: Table
    is_integer: NDArray[np.bool_]
    starts: NDArray[np.int32]  # one more than there are rows
    columns: NDArray[np.int32]
    weights: Table
    row_lower: Table
    row_upper: Table


class Settings(NamedTuple):
    threads: int = 1
    seed: int = 1
    gap: float = 1e-7  # relative
    nodes: int | None = None  # of branch and bound, at most
    presolve: bool = True


class Outcome(NamedTuple):
    finished: bool  # the search tree is exhausted: optimal with `values`, infeasible without
    values: Table | None
    objective: float | None
    bound: float | None
