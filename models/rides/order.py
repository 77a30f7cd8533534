"""Rows that keep stops in order where time cannot: at one place, with no service time."""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.encoding import Model
from greenroute.models.rides.pruning import Pruning


def add_ranks(m: Model, pruning: Pruning) -> None:
    """Number the stops along legs that take next to no time, so that those form no circle."""
    network = pruning.network
    n = network.n
    # Within its tolerances, a solver could not tell a shorter time than this from none.
    instant = 1e-5 * n * max(1.0, float((pruning.late - pruning.early).max()))
    legs = [(i, j) for i, j in m.legs if i in m.N and j in m.N and pruning.leg[i, j] <= instant]
    if not legs:
        return
    m.rank = pyo.Var(m.N, bounds=(1, 2 * n))

    @m.Constraint(legs)
    def rank_rises(m: Model, i: int, j: int) -> Any:
        return m.rank[j] >= m.rank[i] + 1 - 2 * n * (1 - m.drives[i, j])

    @m.Constraint([i for i in m.P if pruning.least[i, n + i] <= instant])
    def pickup_ranks_first(m: Model, i: int) -> Any:
        return m.rank[n + i] >= m.rank[i] + 1
