"""The interface of every solver: the matrix and settings that it is given, and the outcome it returns."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.fields import Table


class Matrix(NamedTuple):
    """A MILP to minimise, in sparse rows: row r has the `columns` and `weights` from `starts[r]` on."""

    costs: Table
    lower: Table
    upper: Table
    is_integer: NDArray[np.bool_]
    starts: NDArray[np.int32]  # one more than there are rows
    columns: NDArray[np.int32]
    weights: Table
    row_lower: Table
    row_upper: Table

    def entry_rows(self) -> NDArray[np.int_]:
        """The row of each of the `weights`."""
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.starts))

    def with_row(self, lower: float, weights: Table, upper: float) -> "Matrix":
        """`weights` is dense: it has an entry for every column."""
        columns = weights.nonzero()[0]
        return self._replace(
            starts=np.append(self.starts, self.starts[-1] + len(columns)).astype(np.int32),
            columns=np.append(self.columns, columns).astype(np.int32),
            weights=np.append(self.weights, weights[columns]),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
        )


class Settings(NamedTuple):
    threads: int = 1
    seed: int = 1
    gap: float = 1e-7  # relative
    nodes: int | None = None  # of branch and bound, at most
    presolve: bool = True
    cutoff: float = math.inf  # dearer solutions are of no interest
    precision: float | None = None  # absolute, where a huge constant would make any relative gap too wide
    hints: Mapping[str, Any] = MappingProxyType({})  # options of HiGHS that suit the model


class Outcome(NamedTuple):
    finished: bool  # the search tree is exhausted: optimal with `values`, and else none is under the cutoff
    values: Table | None
    objective: float | None
    bound: float | None


Listener = Callable[[Outcome], object]


class Solves(Protocol):
    @property
    def takes_start(self) -> bool: ...

    def solve(
        self,
        matrix: Matrix,
        settings: Settings,
        deadline: float,
        start: Table | None,
        on_outcome: Listener,
        keep_going: Callable[[], bool],
    ) -> Outcome:
        """`on_outcome` gets each solution and bound as soon as the solver reports it."""
