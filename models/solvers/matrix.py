"""What every solver is given, and what it gives back."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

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

    def with_row(self, lower: float, weights: Table, upper: float) -> "Matrix":
        """There is a weight for every column."""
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
    finished: bool  # the search tree is exhausted: optimal with `values`, and without them there is nothing
    values: Table | None
    objective: float | None
    bound: float | None


class Solves(Protocol):
    @property
    def takes_start(self) -> bool: ...

    def solve(
        self,
        matrix: Matrix,
        settings: Settings,
        deadline: float,
        start: Table | None,
        on_outcome: Callable[[Outcome], object],
        keep_going: Callable[[], bool],
    ) -> Outcome:
        """`on_outcome` hears of solutions and bounds as soon as the solver tells them."""
