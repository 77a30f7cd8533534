"""Start times and route durations in `tight`, for visits and freight.

B[i] is when service starts at i. busy[i, j] is the service at i plus the drive to j, or 0 if j is not next.
"""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Model, add_service_starts, flow, group_by, row
from greenroute.models.formulations.visits.common import VisitsEncoding
from greenroute.models.preprocessing.visits import Pruning


def add_start_times(m: Model, encoding: VisitsEncoding, pruning: Pruning) -> None:
    """With a big-M for each leg. Where time costs nothing, this solves several times faster than a flow."""
    early, late = pruning.early.tolist(), pruning.late.tolist()
    out = group_by(encoding.arcs, lambda arc: arc.tail.node)
    into = group_by(encoding.arcs, lambda arc: arc.head.node)
    add_service_starts(m, encoding, early, late)

    @m.Constraint(m.N)
    def not_before(m: Model, i: int) -> Any:
        delay = flow(m, into[i], lambda arc: max(0, min(arc.passage.earliest, late[i]) - early[i]))
        return m.B[i] >= early[i] + delay

    @m.Constraint(m.N)
    def not_after(m: Model, i: int) -> Any:
        return m.B[i] <= late[i] - flow(m, out[i], lambda arc: late[i] - arc.passage.latest)


def add_time_flow(m: Model, encoding: VisitsEncoding, pruning: Pruning, *, may_wait: bool) -> Any:
    """Time as a flow: T[i, j] is B[i] if j is next, and otherwise 0. Returns the time that wages pay for.

    In the linear relaxation too, a return time then reflects the last time window and the route's work.
    """
    between, early = encoding.between, pruning.early.tolist()
    firsts = [arcs[0] for arcs in between.values()]
    out, into = group_by(firsts, lambda arc: arc.tail.node), group_by(firsts, lambda arc: arc.head.node)
    returns = [(i, j) for i, j in m.legs if j not in m.N]
    m.T = pyo.Var(m.legs, domain=pyo.NonNegativeReals)
    m.B = pyo.Var(m.N, domain=pyo.NonNegativeReals)

    @m.Constraint(m.legs)
    def not_before(m: Model, i: int, j: int) -> Any:
        return m.T[i, j] >= early[i] * m.drives[i, j]

    @m.Constraint(m.legs)
    def not_after(m: Model, i: int, j: int) -> Any:
        return m.T[i, j] <= flow(m, between[i, j], lambda arc: arc.passage.latest)

    @m.Constraint(m.N)
    def start_is_passed_on(m: Model, i: int) -> Any:
        return m.B[i] == sum(m.T[arc.nodes] for arc in out[i])

    @m.Constraint(m.N)
    def time_follows(m: Model, j: int) -> Any:
        arrival = sum(m.T[arc.nodes] + m.busy[arc.nodes] for arc in into[j])
        return m.B[j] >= arrival if may_wait else m.B[j] == arrival

    @m.Constraint(returns if encoding.network.paces else [])
    def back_in_time(m: Model, i: int, j: int) -> Any:
        closing = flow(m, between[i, j], lambda arc: pruning.closing(encoding.fleet(arc)))
        return m.T[i, j] + m.busy[i, j] <= closing

    return pyo.quicksum(m.T[i, j] + m.busy[i, j] - early[j] * m.drives[i, j] for i, j in returns)


def add_duration_limits(m: Model, encoding: VisitsEncoding, pruning: Pruning) -> None:
    """left[i] is when the vehicle that serves i left its depot."""
    fleets, between, early = encoding.network.fleets, encoding.between, pruning.early
    if all(pruning.closing(fleet) - early[fleet.origin] <= fleet.kind.max_duration for fleet in fleets):
        return
    first, last = float(early.min()), float(pruning.late.max())
    m.left = pyo.Var(m.N, bounds=(first, last))

    @m.Constraint([(i, j) for i, j in m.legs if j in m.N])
    def departure_is_passed_on(m: Model, i: int, j: int) -> Any:
        departure = m.left[i] if i in m.N else m.B[j] - m.busy[i, j]
        return m.left[j] <= departure + (last - first) * (1 - m.drives[i, j])

    @m.Constraint([(i, j) for i, j in m.legs if j not in m.N])
    def duration_limit(m: Model, i: int, j: int) -> Any:
        saved = flow(m, between[i, j], lambda a: max(0, last - first - encoding.fleet(a).kind.max_duration))
        return row(m.B[i] + m.busy[i, j] - m.left[i] <= last - first - saved)
