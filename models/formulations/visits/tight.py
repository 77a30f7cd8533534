"""The `tight` formulation for visits and for freight.

Identical vehicles share one flow: x[f, i, j] is 1 if a vehicle of fleet f drives from i to j.
"""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.formulations.doubt import doubt
from greenroute.models.formulations.encoding import Arc, Model, flow, group_by, new_model, set_objective
from greenroute.models.formulations.sequence import add_route_names
from greenroute.models.formulations.visits import common, levels, tangents, times
from greenroute.models.formulations.visits.common import VisitsEncoding
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.visits import Pruning
from greenroute.models.solvers.highs import QUICK_NODES

_FEW_STOPS = 20


def build(network: VisitsNetwork, limit: BuildLimit) -> Model:
    pruning, is_freight = Pruning(network), isinstance(network, FreightNetwork)
    wage = network.fleets[0].prices.wage
    has_choice = any(network.pace_cost(f).fast and len(network.useful_paces(f)) > 1 for f in network.fleets)
    has_levels = bool(network.paces) if is_freight else has_choice and not network.instance.speed_range_kmh
    arcs = list(_arcs(pruning, limit, 1 + len(network.paces) * (has_levels or has_choice)))
    encoding = tangents.EncodingWithTangents(network, [fleet.vehicles for fleet in network.fleets], arcs)
    encoding.hints = QUICK_NODES if (wage or has_levels) and len(network.stops) <= _FEW_STOPS else {}
    m = new_model(encoding)
    common.add_served_once(m, encoding)
    _add_branching(m, encoding)
    _add_cuts(m, encoding)
    cost = common.plain_costs(m, encoding) + common.add_loads(m, encoding)
    cost += levels.add_levels(m, encoding, pruning) if has_levels else tangents.add_paces(m, encoding)
    if is_freight:
        cost += wage * pyo.quicksum(m.busy.values())  # nobody waits
        if has_levels or any(pruning.closing(fleet) < network.longest_day for fleet in network.fleets):
            times.add_time_flow(m, encoding, pruning, may_wait=False)
        if has_levels:
            levels.add_speed_cap(m, pruning)
    else:
        if wage or has_choice:
            cost += wage * times.add_time_flow(m, encoding, pruning, may_wait=True)
        else:
            times.add_start_times(m, encoding, pruning)
        times.add_duration_limits(m, encoding, pruning)
        _add_pairs(m, pruning)
    common.forbid_subtours(m, pruning, has_times=hasattr(m, "B"))
    encoding.doubt = doubt(network, pruning.late if hasattr(m, "B") else None)
    set_objective(m, network, cost)
    return m


def _arcs(pruning: Pruning, limit: BuildLimit, copies: int) -> Iterator[Arc]:
    """Each fleet's arcs, with their times at top speed."""
    network, early, late = pruning.network, pruning.early.tolist(), pruning.late.tolist()
    for number, fleet in enumerate(network.fleets):
        closing = pruning.closing(fleet)
        for i, j in pruning.legs(fleet, limit, copies):
            arc = common.new_arc(network, (number, i, j))
            latest = min(late[i], min(late[j], closing) - arc.passage.elapsed)
            if i == fleet.origin and isinstance(network, FreightNetwork):
                latest = early[i]
            earliest = early[i] + arc.passage.elapsed
            yield arc._replace(passage=arc.passage._replace(latest=max(early[i], latest), earliest=earliest))


def _add_branching(m: Model, encoding: VisitsEncoding) -> None:
    """With several fleets, it is far better to branch on a leg, or on a visit's fleet, than on both."""
    if len(encoding.groups) == 1 or encoding.network.is_lopsided:  # huge costs need x to be integer
        return
    into = group_by((arc for arc in encoding.arcs if arc.head.node in m.N), lambda a: (a.group, a.head.node))
    m.x.domain = pyo.UnitInterval
    m.is_driven = pyo.Var(m.legs, domain=pyo.Binary)
    m.serves = pyo.Var(list(into), domain=pyo.Binary)
    m.leg_is_whole = pyo.Constraint(m.legs, rule=lambda m, i, j: m.is_driven[i, j] == m.drives[i, j])
    m.fleet_is_whole = pyo.Constraint(list(into), rule=lambda m, f, i: m.serves[f, i] == flow(m, into[f, i]))


def _add_cuts(m: Model, encoding: VisitsEncoding) -> None:
    """Valid inequalities: enough whole trucks for all the demand, and no subtour of two stops."""
    network = encoding.network
    first = group_by((arc for arc in encoding.arcs if arc.tail.node not in m.N), lambda arc: arc.group)
    sizes = sorted({fleet.capacity.item(0) for fleet in network.fleets} - {0})
    m.trucks = pyo.Var(range(len(sizes)), domain=pyo.NonNegativeIntegers)

    @m.Constraint(range(len(sizes)))
    def trucks_of_a_size(m: Model, size: int) -> Any:
        fleets = (f for f, fleet in enumerate(network.fleets) if fleet.capacity[0] == sizes[size])
        return m.trucks[size] == sum(flow(m, first[f]) for f in fleets)

    if sizes:
        room = sum((size + TOLERANCE) * m.trucks[at] for at, size in enumerate(sizes))
        m.trucks_hold_all = pyo.Constraint(expr=room >= float(network.demand.sum()))

    @m.Constraint([(i, j) for i, j in m.legs if i < j and i in m.N and j in m.N and (j, i) in m.legs])
    def not_there_and_back(m: Model, i: int, j: int) -> Any:
        return m.drives[i, j] + m.drives[j, i] <= 1


def _add_pairs(m: Model, pruning: Pruning) -> None:
    network, least = pruning.network, pruning.least
    m.pairs = pyo.Set(initialize=[job for job in network.jobs if len(job) == 2], dimen=2)

    @m.Constraint(m.pairs)
    def start_together(m: Model, i: int, j: int) -> Any:
        """2018 (12): synchronisation"""
        return m.B[i] == m.B[j]

    # One vehicle cannot start two visits at once, unless they take no time.
    instant_pairs = [(i, j) for i, j in m.pairs if min(least[i, j], least[j, i]) <= pruning.instant]
    if not instant_pairs:
        return
    add_route_names(m, network, lambda i: i)
    m.is_higher = pyo.Var(instant_pairs, domain=pyo.Binary)

    @m.Constraint(instant_pairs, [-1, 1])
    def on_two_routes(m: Model, i: int, j: int, sign: int) -> Any:
        chosen = m.is_higher[i, j] if sign > 0 else 1 - m.is_higher[i, j]
        return sign * (m.route[i] - m.route[j]) >= 1 - len(m.N) * (1 - chosen)
