"""Speed levels in `tight`. One leg leaves each visit, so the binary choice of a level belongs to the visit.

w[t, i, j, r] is the share of a leg that a vehicle of type t drives at level r. level[i, r, s] is 1 if the leg
from visit i has level r, and leaves in the s-th period of the day in which the time-dependent speed cap
allows that level. For the leg from a depot to j, the choice is first_level[j, r].
"""

import math
from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.networks.freight import FreightNetwork
from greenroute.models.formulations.encoding import Model, flow, group_by, row
from greenroute.models.formulations.visits.common import VisitsEncoding
from greenroute.models.preprocessing.visits import Pruning


def add_levels(m: Model, encoding: VisitsEncoding, pruning: Pruning) -> Any:
    """Returns the cost that depends on the levels, without the wage. Freight also needs `add_speed_cap`."""
    network, paces = encoding.network, encoding.network.paces
    is_capped = isinstance(network, FreightNetwork)
    types = list(dict.fromkeys((network.pace_cost(f), len(network.useful_paces(f))) for f in network.fleets))
    type_of = [types.index((network.pace_cost(f), len(network.useful_paces(f)))) for f in network.fleets]
    legs = group_by(encoding.arcs, lambda arc: (type_of[arc.group], *arc.nodes))
    periods = {(i, r): _periods(pruning, i, r) for i in range(len(network.sites)) for r in range(len(paces))}
    level_counts = [len(paces) if is_capped else useful for _, useful in types]
    driven = [(t, i, j, r) for t, i, j in legs for r in range(level_counts[t]) if periods[i, r]]
    m.driven = pyo.Set(dimen=4, initialize=driven)
    m.w = pyo.Var(m.driven, domain=pyo.NonNegativeReals)
    on_leg, leaving, firsts = (defaultdict[tuple[int, int], list[Any]](list) for _ in range(3))
    for t, i, j, r in m.driven:
        on_leg[i, j].append((r, m.w[t, i, j, r]))
        (leaving[i, r] if i in m.N else firsts[j, r]).append(m.w[t, i, j, r])
    choices = [(i, r, s) for i, r in leaving for s in range(len(periods[i, r]))]
    m.periods = pyo.Set(dimen=3, initialize=choices)
    m.level = pyo.Var(m.periods, domain=pyo.Binary)
    m.first_level = pyo.Var(list(firsts), domain=pyo.Binary)

    @m.Constraint(list(legs))
    def leg_has_a_level(m: Model, *leg: int) -> Any:
        return sum(m.w[*leg, r] for r in range(len(paces)) if (*leg, r) in m.driven) == flow(m, legs[leg])

    @m.Constraint(list(leaving))
    def visit_has_one_level(m: Model, i: int, r: int) -> Any:
        return sum(leaving[i, r]) == sum(m.level[i, r, s] for s in range(len(periods[i, r])))

    @m.Constraint(list(firsts))
    def first_leg_has_one_level(m: Model, j: int, r: int) -> Any:
        return sum(firsts[j, r]) == m.first_level[j, r]

    @m.Expression(m.legs)
    def busy(m: Model, i: int, j: int) -> Any:
        service, distance = network.service.item(i), network.distance.item(i, j)
        return sum((service + distance * paces[r]) * w for r, w in on_leg[i, j])

    return pyo.quicksum(
        network.distance.item(i, j) * float(types[t][0].at(paces[r])) * m.w[t, i, j, r]
        for t, i, j, r in m.driven
    )


def add_speed_cap(m: Model, pruning: Pruning) -> None:
    levels = defaultdict(list)
    for i, r, s in m.periods:
        levels[i].append((_periods(pruning, i, r)[s], m.level[i, r, s]))

    @m.Constraint(m.N)
    def spell_has_begun(m: Model, i: int) -> Any:
        return m.B[i] >= sum(first * level for (first, _), level in levels[i])

    @m.Constraint(m.N)
    def spell_has_not_ended(m: Model, i: int) -> Any:
        return m.B[i] <= sum(last * level for (_, last), level in levels[i])

    soonest = defaultdict(list)
    for t, i, j, r in m.driven:
        soonest[i, j].append(_periods(pruning, i, r)[0][0] * m.w[t, i, j, r])

    @m.Constraint(m.legs)
    def leg_waits_for_its_level(m: Model, i: int, j: int) -> Any:
        """A valid inequality: no leg leaves before the first period that allows its level."""
        return row(m.T[i, j] >= sum(soonest[i, j]))


def _periods(pruning: Pruning, node: int, level: int) -> list[tuple[float, float]]:
    """The intervals in which service at a node may start, if the leg after it is to have this level."""
    network = pruning.network
    early, late, service = pruning.early.item(node), pruning.late.item(node), network.service.item(node)
    allowed = network.periods[level] if isinstance(network, FreightNetwork) else [(-math.inf, math.inf)]
    late = late if node in network.stops else early
    periods = [(max(early, begin - service), min(late, end - service)) for begin, end in allowed]
    return [(first, last) for first, last in periods if first <= last]
