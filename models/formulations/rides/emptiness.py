"""Rows for arcs that need an empty vehicle, in models whose arcs do not know who is on board."""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Model, flow, group_by
from greenroute.models.formulations.rides.encoding import RidesEncoding


def add_emptiness(m: Model, encoding: RidesEncoding) -> None:
    n = encoding.network.n
    empty = group_by((arc for arc in encoding.arcs if arc.passage.needs_empty), lambda arc: arc.tail.node)
    if not empty:
        return
    m.riders = pyo.Var(m.N, bounds=lambda _, i: (int(i <= n), n))

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N])
    def riders_follow(m: Model, i: int, j: int) -> Any:
        """Counts the requests on board, in place of the seats in 2016 (28): a request may need no seat."""
        return m.riders[j] >= m.riders[i] + (1 if j <= n else -1) - n * (1 - m.drives[i, j])

    @m.Constraint([i for i in empty if i in m.N])
    def nobody_on_board(m: Model, i: int) -> Any:
        """2016 (27), 2016 (28), as one row without δ: the vehicle goes to lunch empty."""
        return m.riders[i] <= n * (1 - flow(m, empty[i]))
