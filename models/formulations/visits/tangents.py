"""Continuous speeds in `tight`, by outer approximation. A single speed is the case with no stretched arcs.

On a *stretched* arc the pace is the fastest pace times 1 + stretch. Air drag goes with the inverse square of
that factor, which is convex, so its tangents lie below it and the model's bound holds for every speed.
"""

from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Arc, Model, Values, flow
from greenroute.models.formulations.visits.common import VisitsEncoding
from greenroute.plans.evaluation.visits import drives

_FIRST_TANGENTS = 8
_CLOSE = 2e-7  # by how much the model may understate an arc's drag


class EncodingWithTangents(VisitsEncoding):
    def refinements(self, model: Model, value: Values) -> list[Any]:
        """Tangents at the paces that the model chose, and at those that are best for its plan."""
        network = self.network
        if not hasattr(model, "stretched"):
            return []
        used = [arc for arc in self.arcs if arc.key in model.stretched and value(model.x[arc.key]) > 0.5]
        chosen = {arc: 1 + value(model.stretch[arc.key]) for arc in used}
        if all(value(model.drag[arc.key]) > at**-2 - _CLOSE for arc, at in chosen.items()):
            return []
        tours, best = self.tours(model, value), dict[tuple[int, int], float]()
        for vehicle, drive in drives(network, tours).items():
            assert drive.paces is not None
            best |= dict(zip(pairwise(tours[vehicle]), drive.paces.tolist(), strict=True))
        ideal = [(arc, best[arc.nodes] / network.paces[0]) for arc in used if arc.nodes in best]
        return [_above_tangent(model, arc.key, at) for arc, at in (*chosen.items(), *ideal)]


def add_paces(m: Model, encoding: VisitsEncoding) -> Any:
    """Returns the cost that depends on the pace, without the wage."""
    network = encoding.network
    costs = {fleet.vehicles: network.pace_cost(fleet) for fleet in network.fleets}
    ranges = {
        fleet.vehicles: network.useful_paces(fleet)[-1] / network.paces[0]
        for fleet in network.fleets
        if network.instance.speed_range_kmh and costs[fleet.vehicles].fast
    }
    most = {arc.key: ranges.get(encoding.fleet(arc).vehicles, 1) for arc in encoding.arcs}
    keys = [arc.key for arc in encoding.arcs if most[arc.key] > 1 and arc.passage.whole.distance]
    m.stretched = pyo.Set(initialize=keys)
    if len(m.stretched):  # with its usual tolerance, HiGHS could violate a new tangent by over _CLOSE
        encoding.hints = encoding.hints | {"mip_feasibility_tolerance": _CLOSE / 4}
    m.stretch = pyo.Var(m.stretched, domain=pyo.NonNegativeReals)
    m.drag = pyo.Var(m.stretched, domain=pyo.NonNegativeReals)

    @m.Constraint(m.stretched)
    def within_the_range(m: Model, *key: int) -> Any:
        return m.stretch[key] <= (most[key] - 1) * m.x[key]

    @m.Constraint(m.stretched, range(_FIRST_TANGENTS))
    def drag_is_above_tangent(m: Model, *index: int) -> Any:
        key = index[:-1]
        return _above_tangent(m, key, float(np.geomspace(1, most[key], _FIRST_TANGENTS)[index[-1]])) >= 0

    @m.Expression(m.legs)
    def busy(m: Model, i: int, j: int) -> Any:
        stretched = [arc for arc in encoding.between[i, j] if arc.key in m.stretched]
        more = sum(arc.passage.whole.distance * network.paces[0] * m.stretch[arc.key] for arc in stretched)
        return flow(m, encoding.between[i, j], lambda arc: arc.passage.elapsed) + more

    def cost(arc: Arc) -> Any:
        (slow, fast), pace, key = costs[encoding.fleet(arc).vehicles], network.paces[0], arc.key
        time, drag = (m.x[key] + m.stretch[key], m.drag[key]) if key in m.stretched else (m.x[key], m.x[key])
        return arc.passage.whole.distance * (slow * pace * time + fast / pace**2 * drag)

    return pyo.quicksum(map(cost, encoding.arcs)) if network.paces else 0.0


def _above_tangent(m: Model, key: tuple[int, ...], at: float) -> Any:
    """By how much an arc's drag lies above the tangent at 1 + stretch = `at`."""
    return m.drag[key] - 3 / at**2 * m.x[key] + 2 / at**3 * (m.x[key] + m.stretch[key])
