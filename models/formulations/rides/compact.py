"""Pairing and capacity rows for the two-index fall-back of `tight`, whose arcs do not know the riders."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from greenroute.instances.networks.rides import RidesNetwork
from greenroute.models.formulations.encoding import Model, flow, group_by
from greenroute.models.formulations.rides.encoding import RidesEncoding
from greenroute.models.formulations.sequence import add_route_names


def add_pairing(m: Model, network: RidesNetwork) -> None:
    """A request's pickup and delivery are on one route."""
    add_route_names(m, network, lambda i: i if i <= network.n else i - network.n)


def add_loads(m: Model, encoding: RidesEncoding) -> None:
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
