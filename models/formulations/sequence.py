"""Rows for what start times cannot settle: subtours that take no time, and which stops share a route."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.networks.base import Network
from greenroute.models.formulations.encoding import Model


def add_ranks(m: Model, needs_rank: Callable[[int, int], bool]) -> bool:
    """Miller-Tucker-Zemlin subtour elimination on the legs that need it. False if there are none."""
    legs, stops = [(i, j) for i, j in m.legs if i in m.N and j in m.N and needs_rank(i, j)], len(m.N)
    if not legs:
        return False
    m.rank = pyo.Var(m.N, bounds=(1, stops))

    @m.Constraint(legs)
    def rank_rises(m: Model, i: int, j: int) -> Any:
        return m.rank[j] >= m.rank[i] + 1 - stops * (1 - m.drives[i, j])

    return True


def add_route_names(m: Model, network: Network, owner: Callable[[int], int]) -> None:
    """route[i] is the first stop of i's route (Furtado et al.). Stops with one `owner` share a variable."""
    owners, origins = sorted(set(map(owner, m.N))), {fleet.origin for fleet in network.fleets}
    n = max(owners, default=1)
    m.route = pyo.Var(owners, bounds=(1, n))

    @m.Constraint(owners, [-1, 1])
    def route_is_named(m: Model, i: int, sign: int) -> Any:
        is_first = sum(m.drives[origin, i] for origin in origins if (origin, i) in m.legs)
        return sign * (m.route[i] - i) <= n * (1 - is_first)

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N and owner(i) != owner(j)], [-1, 1])
    def name_is_passed_on(m: Model, i: int, j: int, sign: int) -> Any:
        return sign * (m.route[owner(j)] - m.route[owner(i)]) <= (n - 1) * (1 - m.drives[i, j])
