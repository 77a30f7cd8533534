"""The HF-VRPS model of Masmoudi, Hosny, Demir and Cheikhrouhou (2018), mended.

x[k, i, j] is 1 if vehicle k drives from i to j, and y[k, i, j, t] if it does so at speed level t. z[i] is
when visit i starts, and o[k, j] when vehicle k is back, if j is its last visit. The routing is in `common`.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.formulations.doubt import doubt
from greenroute.models.formulations.encoding import Model, flow, group_by, new_model, row, set_objective
from greenroute.models.formulations.visits import common
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.visits import Pruning

_LEVELS_FOR_A_RANGE = 10


def build(network: VisitsNetwork, limit: BuildLimit) -> Model:
    pruning, paces = Pruning(network), network.paces
    if network.instance.speed_range_kmh:
        paces = (1 / np.linspace(1 / paces[0], 1 / paces[-1], _LEVELS_FOR_A_RANGE)).tolist()
    arcs = [common.new_arc(network, leg) for leg in common.legs_by_vehicle(pruning, limit, 1 + len(paces))]
    encoding = common.VisitsEncoding(network, [(k,) for k in range(len(network.fleet_of))], arcs)
    if network.instance.speed_range_kmh and any(network.pace_cost(fleet).fast for fleet in network.fleets):
        encoding.restriction = f"the paper's model has {len(paces)} speed levels in place of the range"
    m = new_model(encoding)
    common.add_served_once(m, encoding)
    speeds = _add_levels(m, encoding, paces)
    wages = _add_times(m, encoding, pruning)
    _add_pairs(m, encoding)
    common.forbid_subtours(m, pruning, has_times=True)
    encoding.doubt = doubt(network, pruning.late)
    # 2018 (2): the cost of moving the vehicle's weight, to which the pollution-routing problem adds the load.
    weight = common.plain_costs(m, encoding) + common.add_loads(m, encoding)
    set_objective(m, network, weight + speeds + wages)
    return m


def _add_levels(m: Model, encoding: common.VisitsEncoding, paces: list[float]) -> Any:
    """Returns the costs of the engine, 2018 (1), and of drag, 2018 (3): times y, with each car's β."""
    network = encoding.network
    m.levels = pyo.Set(initialize=range(len(paces)))
    m.y = pyo.Var(m.A, m.levels, domain=pyo.Binary)  # 2018 (14): y is binary

    @m.Constraint(m.A if paces else [])
    def one_level(m: Model, k: int, i: int, j: int) -> Any:
        """2018 (11): a used arc has one speed level."""
        return sum(m.y[k, i, j, t] for t in m.levels) == m.x[k, i, j]

    @m.Expression(m.A)
    def driving(m: Model, k: int, i: int, j: int) -> Any:
        if not paces:
            return network.duration.item(i, j) * m.x[k, i, j]
        return network.distance.item(i, j) * sum(paces[t] * m.y[k, i, j, t] for t in m.levels)

    rates = {k: [float(network.pace_cost(f).at(pace)) for pace in paces] for k, f in network.fleet_of.items()}
    return pyo.quicksum(network.distance.item(i, j) * rates[k][t] * m.y[k, i, j, t] for k, i, j, t in m.y)


def _add_times(m: Model, encoding: common.VisitsEncoding, pruning: Pruning) -> Any:
    """Returns the drivers' wages, 2018 (4)."""
    network, fleet = encoding.network, encoding.network.fleet_of
    early, late, s = pruning.early.tolist(), pruning.late.tolist(), network.service.tolist()
    returns = {(k, i): j for k, i, j in m.A if j not in m.N}
    m.z = pyo.Var(m.N, bounds=lambda _, i: (early[i], late[i]), doc="2018 (9): each visit's time window")
    m.leaves = pyo.Var(list(fleet), bounds=lambda _, k: (early[fleet[k].origin], pruning.closing(fleet[k])))
    m.o = pyo.Var(list(returns), bounds=lambda _, k, i: (0, pruning.closing(fleet[k])))

    @m.Constraint([(k, i, j) for k, i, j in m.A if j in m.N])
    def time_follows(m: Model, k: int, i: int, j: int) -> Any:
        """2018 (8): a visit starts after the service and the drive before it."""
        start, big_m = m.z[i] if i in m.N else m.leaves[k], max(0, late[i] + s[i] - early[j])
        return start - m.z[j] + s[i] + m.driving[k, i, j] <= big_m * (1 - m.x[k, i, j])

    @m.Constraint(list(returns))
    def return_time(m: Model, k: int, i: int) -> Any:
        """2018 (10)"""
        leg = k, i, returns[k, i]
        return m.z[i] + s[i] - m.o[k, i] + m.driving[leg] <= (late[i] + s[i]) * (1 - m.x[leg])

    @m.Constraint([(k, i) for k, i in returns if fleet[k].kind.max_duration < np.inf])
    def duration_limit(m: Model, k: int, i: int) -> Any:
        """In the paper's text, but not in its model."""
        return m.o[k, i] - m.leaves[k] <= fleet[k].kind.max_duration

    paid = (m.o[k, i] - early[j] * m.x[k, i, j] for (k, i), j in returns.items())
    return network.fleets[0].prices.wage * pyo.quicksum(paid)


def _add_pairs(m: Model, encoding: common.VisitsEncoding) -> None:
    into = group_by(encoding.arcs, lambda arc: (arc.group, arc.head.node))
    m.pairs = pyo.Set(initialize=[job for job in encoding.network.jobs if len(job) == 2], dimen=2)

    @m.Constraint(m.pairs)
    def start_together(m: Model, i: int, j: int) -> Any:
        """2018 (12): synchronisation, with one start for each visit and not for each vehicle"""
        return m.z[i] == m.z[j]

    @m.Constraint(range(len(encoding.groups)), m.pairs)
    def on_two_vehicles(m: Model, k: int, i: int, j: int) -> Any:
        """Start times, 2018 (8), and synchronisation, 2018 (12), imply this unless visits take no time."""
        return row(flow(m, into[k, i] + into[k, j]) <= 1)
