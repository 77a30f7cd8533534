"""Time in `tight`. B[i] is when service starts at i, and busy[i, j] the time to j, if that is next."""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Model, add_service_starts, flow, group_by, row
from greenroute.models.formulations.visits.common import VisitsEncoding
from greenroute.models.preprocessing.visits import Pruning


def add_start_times(m: Model, encoding: VisitsEncoding, pruning: Pruning) -> None:
    """With one big M a leg. Where time costs nothing, this is solved several times faster than a flow."""
    early, late = pruning.early.tolist(), pruning.late.tolist()
    out, into = (group_by(encoding.arcs, lambda arc, end=end: arc.nodes[end]) for end in (0, 1))  # type: ignore[misc]
    add_service_starts(m, encoding, early, late)

    @m.Constraint(m.N)
    def not_before(m: Model, i: int) -> Any:
        return m.B[i] >= early[i] + flow(
            m, into[i], lambda a: max(0, min(a.passage.earliest, late[i]) - early[i])
        )

    @m.Constraint(m.N)
    def not_after(m: Model, i: int) -> Any:
        return m.B[i] <= late[i] - flow(m, out[i], lambda arc: late[i] - arc.passage.latest)


def add_time_flow(m: Model, encoding: VisitsEncoding, pruning: Pruning, *, may_wait: bool) -> Any:
    """T[i, j] is B[i] if j is next, and otherwise 0. Returns the time for which wages are due.

    A return time is then bounded by the last visit's window and by the route's work alike.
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
        return m.T[i, j] + m.busy[i, j] <= flow(
            m, between[i, j], lambda a: pruning.closing(encoding.fleet(a))
        )

    return pyo.quicksum(m.T[i, j] + m.busy[i, j] - early[j] * m.drives[i, j] for i, j in returns)


def add_shifts(m: Model, encoding: VisitsEncoding, pruning: Pruning) -> None:
    """left[i] is when the vehicle that serves i left its depot."""
    fleets = encoding.network.fleets
    if all(
        pruning.closing(fleet) - pruning.early[fleet.origin] <= fleet.kind.max_duration for fleet in fleets
    ):
        return
    first, last = float(pruning.early.min()), float(pruning.late.max())
    m.left = pyo.Var(m.N, bounds=(first, last))

    @m.Constraint([(i, j) for i, j in m.legs if j in m.N])
    def departure_is_passed_on(m: Model, i: int, j: int) -> Any:
        departure = m.left[i] if i in m.N else m.B[j] - m.busy[i, j]
        return m.left[j] <= departure + (last - first) * (1 - m.drives[i, j])

    @m.Constraint([(i, j) for i, j in m.legs if j not in m.N])
    def duration_limit(m: Model, i: int, j: int) -> Any:
        saved = flow(
            m, encoding.between[i, j], lambda a: max(0, last - first - encoding.fleet(a).kind.max_duration)
        )
        return row(m.B[i] + m.busy[i, j] - m.left[i] <= last - first - saved)
