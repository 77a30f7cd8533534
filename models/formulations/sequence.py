"""Rows for what time cannot settle: the order of stops at one instant, and which stops share a route."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.networks.base import Network
from greenroute.models.formulations.encoding import Model


def add_ranks(m: Model, could_circle: Callable[[int, int], bool]) -> bool:
    """Number the stops along some legs, so that those form no circle. False if there are no such legs."""
    legs, stops = [(i, j) for i, j in m.legs if i in m.N and j in m.N and could_circle(i, j)], len(m.N)
    if not legs:
        return False
    m.rank = pyo.Var(m.N, bounds=(1, stops))

    @m.Constraint(legs)
    def rank_rises(m: Model, i: int, j: int) -> Any:
        return m.rank[j] >= m.rank[i] + 1 - stops * (1 - m.drives[i, j])

    return True


def add_route_names(m: Model, network: Network, bearer: Callable[[int], int]) -> None:
    """Each route is named after its first stop (Furtado et al.). Stops with one `bearer` have one name."""
    bearers, origins = sorted(set(map(bearer, m.N))), {fleet.origin for fleet in network.fleets}
    n = max(bearers, default=1)
    m.route = pyo.Var(bearers, bounds=(1, n))

    @m.Constraint(bearers, [-1, 1])
    def route_is_named(m: Model, i: int, sign: int) -> Any:
        is_first = sum(m.drives[origin, i] for origin in origins if (origin, i) in m.legs)
        return sign * (m.route[i] - i) <= n * (1 - is_first)

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N and bearer(i) != bearer(j)], [-1, 1])
    def name_is_passed_on(m: Model, i: int, j: int, sign: int) -> Any:
        return sign * (m.route[bearer(j)] - m.route[bearer(i)]) <= (n - 1) * (1 - m.drives[i, j])
