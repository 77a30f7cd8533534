"""What the formulations for visits and freight share: arcs, routing, loads and subtour elimination."""

import math
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.formulations.encoding import Arc, Encoding, Model, State, flow, group_by, row
from greenroute.models.formulations.sequence import add_ranks
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.passage import Passage, Stretch
from greenroute.models.preprocessing.visits import Pruning


class VisitsEncoding(Encoding):
    network: VisitsNetwork


def new_arc(network: VisitsNetwork, key: tuple[int, ...]) -> Arc:
    """The key begins with the group and the two nodes."""
    group, i, j = key[:3]
    whole = Stretch(network.distance.item(i, j))
    elapsed = network.service.item(i) + network.duration.item(i, j)
    return Arc(key, group, State(i), State(j), Passage(elapsed, math.inf, 0.0, whole, whole))


def legs_by_vehicle(pruning: Pruning, limit: BuildLimit, copies: int) -> list[tuple[int, int, int]]:
    """Symmetry breaking: identical vehicles go by their lowest stops, so the r-th serves none under r."""
    network = pruning.network
    return [
        (k, i, j)
        for fleet in network.fleets
        for legs in [pruning.legs(fleet, limit, copies * len(fleet.vehicles))]
        for rank, k in enumerate(fleet.vehicles)
        for i, j in legs
        if not (0 < i <= min(rank, len(network.stops)) or 0 < j <= min(rank, len(network.stops)))
    ]


def plain_costs(m: Model, encoding: VisitsEncoding) -> Any:
    """The cost that does not depend on load, pace or wage. Arcs that leave a depot bear the fixed cost."""
    network = encoding.network
    by_kind = {fleet.vehicles: network.leg_costs(fleet) for fleet in network.fleets}

    def cost(arc: Arc) -> float:
        fleet = encoding.fleet(arc)
        leaves = arc.tail.node == fleet.origin and arc.head.node != fleet.destination
        return float(by_kind[fleet.vehicles][arc.nodes] + leaves * fleet.prices.fixed)

    return flow(m, encoding.arcs, cost)


def add_loads(m: Model, encoding: VisitsEncoding) -> Any:
    """q[g, i, j] is the load of a vehicle of group g on a leg. Returns what carrying the loads costs."""
    network = encoding.network
    demand = network.demand.tolist()
    if not any(demand):
        return 0.0
    legs = group_by((arc for arc in encoding.arcs if arc.head.node in m.N), lambda arc: arc.key[:3])
    fleets: dict[Any, Fleet] = {leg: encoding.fleet(arcs[0]) for leg, arcs in legs.items()}
    m.laden = pyo.Set(initialize=list(legs), dimen=3)
    m.q = pyo.Var(m.laden, domain=pyo.NonNegativeReals)
    firsts = [arcs[0] for arcs in legs.values()]
    into = group_by(firsts, lambda arc: (arc.group, arc.head.node))
    out = group_by(firsts, lambda arc: (arc.group, arc.tail.node))

    @m.Constraint([(g, i) for g, i in {**into, **out} if i in m.N])
    def demand_is_delivered(m: Model, g: int, i: int) -> Any:
        """2022 (17): the load falls by the stop's demand."""
        brought = sum(m.q[arc.key[:3]] - demand[i] * flow(m, legs[arc.key[:3]]) for arc in into[g, i])
        return row(brought == sum(m.q[arc.key[:3]] for arc in out[g, i]))

    @m.Constraint(m.laden)
    def carries_the_next_demand(m: Model, g: int, i: int, j: int) -> Any:
        """2022 (18), its lower bound on the load"""
        return m.q[g, i, j] >= demand[j] * flow(m, legs[g, i, j])

    @m.Constraint(m.laden)
    def within_capacity(m: Model, g: int, i: int, j: int) -> Any:
        """2022 (18), its upper bound on the load. This implies 2022 (16), the capacity of a route."""
        return m.q[g, i, j] <= float(fleets[g, i, j].capacity[0] - demand[i]) * flow(m, legs[g, i, j])

    rates = {leg: f.prices.litre * f.burn.per_load * f.burn.haul.item(leg[1:]) for leg, f in fleets.items()}
    return pyo.quicksum(rate * m.q[leg] for leg, rate in rates.items() if rate)


def forbid_subtours(m: Model, pruning: Pruning, *, has_times: bool) -> None:
    """The rows for time or for load rule out most subtours. Ranks rule out the others."""
    demand, leg = pruning.network.demand, pruning.leg
    light = demand <= 1e-5 * demand.sum()
    add_ranks(m, lambda i, j: light[i] and light[j] and not (has_times and leg[i, j] > pruning.instant))


def add_served_once(m: Model, encoding: VisitsEncoding) -> None:
    into = group_by(encoding.arcs, lambda arc: (arc.group, arc.head.node))
    out = group_by(encoding.arcs, lambda arc: (arc.group, arc.tail.node))
    groups = range(len(encoding.groups))

    @m.Constraint(m.N)
    def served_once(m: Model, i: int) -> Any:
        """2018 (5), for visits only; 2022 (14)"""
        return row(sum(flow(m, into[g, i]) for g in groups) == 1)

    @m.Constraint(groups, m.N)
    def flow_is_kept(m: Model, g: int, i: int) -> Any:
        """Flow conservation: 2018 (7); 2022 (15)"""
        return row(flow(m, into[g, i]) == flow(m, out[g, i]))

    @m.Constraint(groups)
    def fleet_size(m: Model, g: int) -> Any:
        """2018 (6); 2022 (13): a vehicle leaves its depot at most once, and so may stay at home."""
        vehicles = encoding.groups[g]
        return row(flow(m, out[g, encoding.network.fleet_of[vehicles[0]].origin]) <= len(vehicles))
