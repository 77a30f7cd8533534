"""Litres that depend on the load, and the objective. Equation numbers are Djebbar and Djebbar's."""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Arc, Model, flow, group_by, row, set_objective
from greenroute.models.formulations.rides.encoding import RidesEncoding
from greenroute.models.preprocessing.passage import Stretch


def add_objective(m: Model, encoding: RidesEncoding) -> None:
    """(1) or (2), with the detours of (1) in Masmoudi et al. (2016)."""
    network = encoding.network
    weighed = any(fleet.burn.per_load and (fleet.prices.litre or fleet.stations) for fleet in network.fleets)
    if weighed and not encoding.knows_riders:
        _add_arc_loads(m, encoding)
    if network.instance.objective in ("fuel", "co2"):
        priced = ((arc, encoding.fleet(arc).prices.litre) for arc in encoding.arcs)
        costs = (price * litres(m, arc, arc.passage.whole) for arc, price in priced if price)
        set_objective(m, network, pyo.quicksum(costs))
    else:
        set_objective(m, network, m.distance)


def litres(m: Model, arc: Arc, stretch: Stretch) -> Any:
    """What is burnt on a part of an arc: nothing unless the arc is used."""
    encoding: RidesEncoding = m._encoding
    per_load = encoding.fleet(arc).burn.per_load * stretch.distance
    if per_load and not encoding.knows_riders:
        return stretch.litres * m.x[arc.key] + per_load * m.q[arc.key]
    load = sum(encoding.network.weight.item(rider) for rider in arc.tail.riders)
    return (stretch.litres + per_load * load) * m.x[arc.key]


def _add_arc_loads(m: Model, encoding: RidesEncoding) -> None:
    """q is the load on an arc, and 0 if the arc is not used. It stands for the product q x in (2)."""
    network = encoding.network
    weight, total = network.weight.tolist(), float(network.weight[network.pickups].sum())
    arcs = {arc.key: arc for arc in encoding.arcs}
    out = group_by(encoding.arcs, lambda arc: arc.tail.node)
    into = group_by(encoding.arcs, lambda arc: arc.head.node)
    m.q = pyo.Var(m.A, domain=pyo.NonNegativeReals)

    @m.Constraint(m.A)
    def load_needs_arc(m: Model, *key: int) -> Any:
        """(9) and (10)"""
        arc = arcs[key]
        if not all(node in network.stops for node in arc.nodes):
            return m.q[key] == 0
        room = min(total, sum(encoding.fleet(arc).kind.capacity))
        return m.q[key] <= min(arc.passage.heaviest, room - max(0, weight[arc.head.node])) * m.x[key]

    @m.Constraint(m.A)
    def carries_its_riders(m: Model, *key: int) -> Any:
        """Whole values of x imply this, but it raises the linear bound."""
        i, j = arcs[key].nodes
        least = max(0, weight[i]) + (0 if j == network.n + i else max(0, -weight[j]))
        return m.q[key] >= least * m.x[key] if least else pyo.Constraint.Skip

    @m.Constraint(m.N)
    def load_changes(m: Model, i: int) -> Any:
        """(8), with the demand of the node that the load changes at"""
        change = sum(m.q[arc.key] for arc in out[i]) - sum(m.q[arc.key] for arc in into[i])
        return row(change == weight[i] * flow(m, into[i]))
