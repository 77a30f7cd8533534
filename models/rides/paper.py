"""The three-index model of Masmoudi, Hosny, Braekers and Dammak (2016), with its equation numbers.

x[k, i, j] is 1 if vehicle k drives from i to j. B[k, i] is when it starts service at i, Q[k, i, e] its load
of kind e on leaving i, and L[k, i] the ride time of request i. Each implication has its own big M.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from greenroute.instances.network import Network
from greenroute.models.encoding import Arc, Encoding, Model, flow, group_by, new_model, row
from greenroute.models.limits import Allowance
from greenroute.models.rides.order import add_ranks
from greenroute.models.rides.pruning import Pruning


def build(network: Network, allowance: Allowance) -> Model:
    pruning = Pruning(network)
    arcs = []
    for fleet in network.fleets:
        pairs = [*np.argwhere(pruning.arcs(fleet)).tolist(), (fleet.origin, fleet.destination)]
        allowance.spend(len(pairs) * len(fleet.vehicles) * (1 + len(fleet.capacity)))
        arcs += [Arc((k, i, j), k, (i, ()), (j, ())) for k in fleet.vehicles for i, j in pairs]
    vehicles = range(len(network.fleet_of))
    m = new_model(Encoding(network, [(k,) for k in vehicles], arcs))  # with the objective, (1)
    m.K = pyo.Set(initialize=vehicles, doc="vehicles")
    m.V = pyo.Set(
        initialize=[(k, i) for k, f in network.fleet_of.items() for i in (f.origin, *m.N, f.destination)],
        doc="each vehicle's nodes",
    )
    _add_routing(m, network, arcs)
    _add_loads(m, network)
    _add_times(m, network, pruning)
    add_ranks(m, pruning)
    return m


def _add_routing(m: Model, network: Network, arcs: list[Arc]) -> None:
    out = group_by(arcs, lambda arc: (arc.group, arc.tail[0]))
    into = group_by(arcs, lambda arc: (arc.group, arc.head[0]))

    @m.Constraint(m.P)
    def picked_up_once(m: Model, i: int) -> Any:
        """(2)"""
        return row(sum(flow(m, out[k, i]) for k in m.K) == 1)

    @m.Constraint(m.D)
    def delivered_once(m: Model, i: int) -> Any:
        """(3)"""
        return row(sum(flow(m, into[k, i]) for k in m.K) == 1)

    @m.Constraint(m.K, m.P)
    def same_vehicle(m: Model, k: int, i: int) -> Any:
        """(4)"""
        return row(flow(m, out[k, i]) == flow(m, into[k, network.n + i]))

    @m.Constraint(m.K)
    def leaves_depot(m: Model, k: int) -> Any:
        """(5). An unused vehicle goes straight from its origin to its destination."""
        return flow(m, out[k, network.fleet_of[k].origin]) == 1

    @m.Constraint(m.K)
    def returns_to_depot(m: Model, k: int) -> Any:
        """(6)"""
        return flow(m, into[k, network.fleet_of[k].destination]) == 1

    @m.Constraint(m.K, m.N)
    def flow_is_kept(m: Model, k: int, i: int) -> Any:
        """(7)"""
        return row(flow(m, into[k, i]) == flow(m, out[k, i]))


def _add_loads(m: Model, network: Network) -> None:
    q = network.load.tolist()
    capacity = {k: fleet.capacity.tolist() for k, fleet in network.fleet_of.items()}
    m.E = pyo.Set(initialize=range(network.load.shape[1]), doc="kinds of seat")
    m.Q = pyo.Var(m.V, m.E, domain=pyo.NonNegativeReals)

    @m.Constraint(m.A, m.E)
    def load_follows(m: Model, k: int, i: int, j: int, e: int) -> Any:
        """(8)"""
        big_m = max(0, capacity[k][e] + q[j][e])
        return m.Q[k, j, e] >= m.Q[k, i, e] + q[j][e] - big_m * (1 - m.x[k, i, j])

    @m.Constraint(m.V, m.E)
    def within_capacity(m: Model, k: int, i: int, e: int) -> Any:
        """(9). Seat upgrades are already in the loads and the capacities."""
        return m.Q[k, i, e] <= capacity[k][e]

    @m.Constraint(m.K, m.E)
    def leaves_empty(m: Model, k: int, e: int) -> Any:
        """(10)"""
        return m.Q[k, network.fleet_of[k].origin, e] == 0


def _add_times(m: Model, network: Network, pruning: Pruning) -> None:
    n, s = network.n, network.service.tolist()
    early, late = pruning.early.tolist(), pruning.late.tolist()
    m.B = pyo.Var(m.V, domain=pyo.NonNegativeReals)
    m.L = pyo.Var(m.K, m.P)

    @m.Constraint(m.K, m.P)
    def ride_time(m: Model, k: int, i: int) -> Any:
        """(11). Nothing else binds the times of a vehicle that does not come, so s needs no factor x."""
        return m.L[k, i] == m.B[k, n + i] - (m.B[k, i] + s[i])

    @m.Constraint(m.K, m.P)
    def pickup_comes_first(m: Model, k: int, i: int) -> Any:
        """(12), left. The quickest way stands in for the direct leg, which a matrix can make slower."""
        return m.L[k, i] >= float(network.least_duration[i, n + i])

    @m.Constraint(m.K, [i for i in m.P if network.max_ride[i] < np.inf])
    def ride_limit(m: Model, k: int, i: int) -> Any:
        """(12), right"""
        return m.L[k, i] <= float(network.max_ride[i])

    @m.Constraint(m.A)
    def time_follows(m: Model, k: int, i: int, j: int) -> Any:
        """(13)"""
        leg = float(pruning.leg[i, j])
        big_m = max(0, late[i] + leg - early[j])
        return m.B[k, j] >= m.B[k, i] + leg - big_m * (1 - m.x[k, i, j])

    @m.Constraint(m.V)
    def window(m: Model, k: int, i: int) -> Any:
        """(16)"""
        return early[i], m.B[k, i], late[i]

    @m.Constraint([k for k in m.K if network.fleet_of[k].max_duration < np.inf])
    def duration_limit(m: Model, k: int) -> Any:
        """(22)"""
        fleet = network.fleet_of[k]
        return m.B[k, fleet.destination] - m.B[k, fleet.origin] <= fleet.max_duration
