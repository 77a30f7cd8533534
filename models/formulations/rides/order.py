"""Subtour elimination and precedence where start times cannot order stops, as the legs take no time."""

from typing import Any

from greenroute.models.formulations.encoding import Model
from greenroute.models.formulations.sequence import add_ranks
from greenroute.models.preprocessing.rides import Pruning


def add_order(m: Model, pruning: Pruning) -> None:
    n, no_time = pruning.network.n, pruning.network.instant(pruning.early, pruning.late)
    if not add_ranks(m, lambda i, j: pruning.leg[i, j] <= no_time):
        return

    @m.Constraint([i for i in m.P if pruning.least[i, n + i] <= no_time])
    def pickup_ranks_first(m: Model, i: int) -> Any:
        return m.rank[n + i] >= m.rank[i] + 1
