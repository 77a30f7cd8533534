"""The three-index model that the papers on rides share: routing, loads and times.

B[k, i] is when vehicle k starts service at i, Q[k, i, e] its load of kind e on leaving i, and L[k, i] the
ride time of request i. Each implication has its own big-M.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from greenroute.instances.networks.base import FOREVER
from greenroute.models.formulations.encoding import Model, flow, group_by, row
from greenroute.models.formulations.rides.encoding import RidesEncoding
from greenroute.models.preprocessing.rides import Pruning


def add_routing(m: Model, encoding: RidesEncoding) -> None:
    network = encoding.network
    out = group_by(encoding.arcs, lambda arc: (arc.group, arc.tail.node))
    into = group_by(encoding.arcs, lambda arc: (arc.group, arc.head.node))
    m.K = pyo.Set(initialize=range(len(network.fleet_of)), doc="vehicles")
    m.V = pyo.Set(
        initialize=[(k, i) for k, f in network.fleet_of.items() for i in (f.origin, *m.N, f.destination)],
        doc="each vehicle's nodes",
    )

    @m.Constraint(m.P)
    def picked_up_once(m: Model, i: int) -> Any:
        """2016 (2); 2020 (2); Djebbar (4)"""
        return row(sum(flow(m, out[k, i]) for k in m.K) == 1)

    @m.Constraint(m.D)
    def delivered_once(m: Model, i: int) -> Any:
        """2016 (3); Djebbar (3)"""
        return row(sum(flow(m, into[k, i]) for k in m.K) == 1)

    @m.Constraint(m.K, m.P)
    def same_vehicle(m: Model, k: int, i: int) -> Any:
        """2016 (4); 2020 (3), 2020 (4), for each vehicle. Djebbar's model lacks this pairing."""
        return row(flow(m, out[k, i]) == flow(m, into[k, network.n + i]))

    @m.Constraint(m.K)
    def leaves_depot(m: Model, k: int) -> Any:
        """2016 (5); Djebbar (6); the fleet sizes 2020 (8), 2020 (9). Staying at home is an arc too."""
        return flow(m, out[k, network.fleet_of[k].origin]) == 1

    @m.Constraint(m.K)
    def returns_to_depot(m: Model, k: int) -> Any:
        """2016 (6); 2020 (10), 2020 (11); Djebbar (5)"""
        return flow(m, into[k, network.fleet_of[k].destination]) == 1

    @m.Constraint(m.K, m.N)
    def flow_is_kept(m: Model, k: int, i: int) -> Any:
        """Flow conservation: 2016 (7); 2020 (6), 2020 (7); Djebbar (7)"""
        return row(flow(m, into[k, i]) == flow(m, out[k, i]))


def add_loads(m: Model, encoding: RidesEncoding) -> None:
    network = encoding.network
    q = network.load.tolist()
    capacity = {k: fleet.capacity.tolist() for k, fleet in network.fleet_of.items()}
    m.E = pyo.Set(initialize=range(network.load.shape[1]), doc="kinds of seat")
    m.Q = pyo.Var(m.V, m.E, domain=pyo.NonNegativeReals)

    @m.Constraint(m.A, m.E)
    def load_follows(m: Model, *index: int) -> Any:
        """The load changes by j's demand: 2016 (8); 2020 (12), 2020 (13); Djebbar (8).

        The big-M comes from the vehicle's own capacity, where 2020 (12) has the other fleet's.
        """
        (k, i, j), arc, e = index[:3], index[:-1], index[-1]
        big_m = max(0, capacity[k][e] + q[j][e])
        return m.Q[k, j, e] >= m.Q[k, i, e] + q[j][e] - big_m * (1 - m.x[arc])

    @m.Constraint(m.V, m.E)
    def within_capacity(m: Model, k: int, i: int, e: int) -> Any:
        """2016 (9); 2020 (14), 2020 (15); Djebbar (10). Loads and capacities include seat upgrades."""
        return m.Q[k, i, e] <= capacity[k][e]

    @m.Constraint(m.K, m.E)
    def leaves_empty(m: Model, k: int, e: int) -> Any:
        """2016 (10); 2020 (16), 2020 (17); Djebbar (9)"""
        return m.Q[k, network.fleet_of[k].origin, e] == 0


def add_times(m: Model, encoding: RidesEncoding, pruning: Pruning) -> None:
    network, arcs = encoding.network, {arc.key: arc for arc in encoding.arcs}
    n, s = network.n, network.service.tolist()
    early, late = pruning.early.tolist(), pruning.late.tolist()
    m.B = pyo.Var(m.V, domain=pyo.NonNegativeReals)
    m.L = pyo.Var(m.K, m.P)

    @m.Constraint(m.K, m.P)
    def ride_time(m: Model, k: int, i: int) -> Any:
        """2016 (11); 2020 (20). s needs no factor x: no arc binds B if vehicle k does not serve i."""
        return m.L[k, i] == m.B[k, n + i] - (m.B[k, i] + s[i])

    @m.Constraint(m.K, [i for i in m.P if network.least_duration[i, n + i] < FOREVER])
    def pickup_comes_first(m: Model, k: int, i: int) -> Any:
        """2016 (12); 2020 (21); Djebbar (11). A ride takes at least the quickest path, direct or not."""
        return m.L[k, i] >= float(network.least_duration[i, n + i])

    @m.Constraint(m.K, [i for i in m.P if network.max_ride[i] < np.inf])
    def ride_limit(m: Model, k: int, i: int) -> Any:
        """The maximum ride time: 2016 (12); 2020 (21)"""
        return m.L[k, i] <= float(network.max_ride[i])

    @m.Constraint(m.A)
    def time_follows(m: Model, *arc: int) -> Any:
        """Travel and service delay the next start: 2016 (13); 2020 (18), 2020 (19); Djebbar (13).

        The 2020 paper lacks the big-M, and Djebbar's the service time.
        """
        (k, i, j), leg = arc[:3], arcs[arc].passage.elapsed
        big_m = max(0, late[i] + leg - early[j])
        return m.B[k, j] >= m.B[k, i] + leg - big_m * (1 - m.x[arc])

    @m.Constraint(m.V)
    def window(m: Model, k: int, i: int) -> Any:
        """Time windows: 2016 (16); 2020 (22).

        The depot's window replaces Djebbar (12), departure at time 0: a vehicle may also leave later.
        """
        return early[i], m.B[k, i], late[i]

    @m.Constraint([k for k in m.K if network.fleet_of[k].kind.max_duration < np.inf])
    def duration_limit(m: Model, k: int) -> Any:
        """2016 (22); 2020 (26), for each vehicle"""
        fleet = network.fleet_of[k]
        return m.B[k, fleet.destination] - m.B[k, fleet.origin] <= fleet.kind.max_duration
