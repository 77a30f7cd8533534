"""The objective of the rides formulations, and load-dependent fuel consumption."""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Arc, Model, flow, group_by, row, set_objective
from greenroute.models.formulations.rides.encoding import RidesEncoding
from greenroute.models.preprocessing.passage import Stretch


def add_objective(m: Model, encoding: RidesEncoding) -> None:
    """Distance: 2016 (1), with its detours to lunch; 2020 (1); Djebbar (1). Or CO2 or fuel: Djebbar (2)."""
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
    """The fuel burnt on a stretch of an arc, as an expression that is 0 unless the arc is used."""
    encoding: RidesEncoding = m._encoding
    per_load = encoding.fleet(arc).burn.per_load * stretch.distance
    if per_load and not encoding.knows_riders:
        return stretch.litres * m.x[arc.key] + per_load * m.q[arc.key]
    load = sum(encoding.network.weight.item(rider) for rider in arc.tail.riders)
    return (stretch.litres + per_load * load) * m.x[arc.key]


def _add_arc_loads(m: Model, encoding: RidesEncoding) -> None:
    """q is the load on an arc, and 0 if the arc is not used. It linearises q times x in Djebbar (2)."""
    network = encoding.network
    weight, total = network.weight.tolist(), float(network.weight[network.pickups].sum())
    arcs = {arc.key: arc for arc in encoding.arcs}
    out = group_by(encoding.arcs, lambda arc: arc.tail.node)
    into = group_by(encoding.arcs, lambda arc: arc.head.node)
    m.q = pyo.Var(m.A, domain=pyo.NonNegativeReals)

    @m.Constraint(m.A)
    def load_needs_arc(m: Model, *key: int) -> Any:
        """Djebbar (9): no load on leaving the depot. Djebbar (10): the load is within the capacity."""
        arc = arcs[key]
        if not all(node in network.stops for node in arc.nodes):
            return m.q[key] == 0
        room = min(total, sum(encoding.fleet(arc).kind.capacity))
        return m.q[key] <= min(arc.passage.heaviest, room - max(0, weight[arc.head.node])) * m.x[key]

    @m.Constraint(m.A)
    def carries_its_riders(m: Model, *key: int) -> Any:
        """A valid inequality: whoever boards at the tail or leaves at the head is on board."""
        i, j = arcs[key].nodes
        least = max(0, weight[i]) + (0 if j == network.n + i else max(0, -weight[j]))
        return m.q[key] >= least * m.x[key] if least else pyo.Constraint.Skip

    @m.Constraint(m.N)
    def load_changes(m: Model, i: int) -> Any:
        """Djebbar (8), with the demand of the node at which the load changes"""
        change = sum(m.q[arc.key] for arc in out[i]) - sum(m.q[arc.key] for arc in into[i])
        return row(change == weight[i] * flow(m, into[i]))
