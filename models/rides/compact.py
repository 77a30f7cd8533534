"""The two-index fall-back of `tight`. Its arcs do not know who is on board, so rows must."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from greenroute.instances.network import Network
from greenroute.models.encoding import Encoding, Model, flow, group_by


def add_pairing(m: Model, network: Network) -> None:
    """Each route is named after its first stop, and both ends of a request bear one name (Furtado et al.)."""
    n = network.n
    origins = {fleet.origin for fleet in network.fleets}
    m.route = pyo.Var(m.P, bounds=(1, n))

    def name(i: int) -> Any:
        return m.route[i if i <= n else i - n]

    @m.Constraint(m.P, [-1, 1])
    def route_is_named(m: Model, i: int, sign: int) -> Any:
        is_first = sum(m.drives[origin, i] for origin in origins if (origin, i) in m.legs)
        return sign * (m.route[i] - i) <= n * (1 - is_first)

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N and j != n + i], [-1, 1])
    def name_is_passed_on(m: Model, i: int, j: int, sign: int) -> Any:
        return sign * (name(j) - name(i)) <= (n - 1) * (1 - m.drives[i, j])


def add_loads(m: Model, encoding: Encoding) -> None:
    network = encoding.network
    q, most = network.load.tolist(), np.max([fleet.capacity for fleet in network.fleets], axis=0).tolist()
    least = np.min([fleet.capacity for fleet in network.fleets], axis=0)
    into = group_by(encoding.arcs, lambda arc: arc.head.node)
    scarce = np.flatnonzero(network.load[network.pickups].sum(axis=0) > least).tolist()
    m.E = pyo.Set(initialize=scarce, doc="the kinds of seat that can run out")
    m.Q = pyo.Var(m.N, m.E, bounds=lambda _, i, e: (min(max(0, q[i][e]), most[e]), most[e]))

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N], m.E)
    def load_follows(m: Model, i: int, j: int, e: int) -> Any:
        return m.Q[j, e] >= m.Q[i, e] + q[j][e] - most[e] * (1 - m.drives[i, j])

    @m.Constraint(m.P, m.E)
    def within_capacity(m: Model, i: int, e: int) -> Any:
        return m.Q[i, e] <= flow(m, into[i], lambda arc: network.fleets[arc.group].capacity[e])
