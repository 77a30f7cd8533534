"""Synchronisation of pairs: each visit narrows its partner's time window, until no window changes."""

from greenroute.backends.jit import kernel
from greenroute.heuristics.plan import Plan, record_cost
from greenroute.plans.kernels.primitives import reconcile
from greenroute.plans.kernels.visits.problem import Visits
from greenroute.plans.kernels.visits.routes import drive

_LEAST_CHANGE = 1e-9


@reconcile.register(Visits)
def _reconcile(visits: Visits, plan: Plan, afresh: bool) -> int:
    if len(visits.paired) == 0:
        return -1
    if afresh or visits.has_shortcuts:
        for node in visits.paired:
            one, other = visits.nodes[node], visits.nodes[visits.nodes[node].partner]
            one.opens, one.closes, other.opens, other.closes = one.early, one.late, one.early, one.late
        for route in plan.in_play[: plan.totals[0].in_play]:
            visits.vehicles[route].is_stale = visits.vehicles[route].is_tied
    # A chain of delays crosses each pair once at most. One that goes on is a deadlock.
    moved = -1
    for _ in range(len(visits.paired) + 3):
        moved = -1
        for route in plan.in_play[: plan.totals[0].in_play]:
            if visits.vehicles[route].is_stale:
                moved = int(route)
                if not _narrow_partners(visits, plan, moved):
                    return moved
        if moved < 0:
            break
    return moved


@kernel
def _narrow_partners(visits: Visits, plan: Plan, route: int) -> bool:
    """Schedule a route and pass its time windows on to its visits' partners. False if it is infeasible."""
    size = plan.routes[route].size
    visits.vehicles[route].is_stale = False
    if not record_cost(plan, route, drive(visits, route, plan.stops[route], size, route, True)):
        return False
    for at in range(1, size - 1):
        step = visits.steps[route, at]
        stop = visits.nodes[step.node]
        if stop.partner == 0:
            continue
        spot, partner = plan.spots[stop.partner], visits.nodes[stop.partner]
        if spot.route == route or spot.route < 0:
            return False
        stop.opens = partner.opens = step.earliest
        stop.closes = partner.closes = max(step.latest, step.earliest)
        theirs = visits.steps[spot.route, spot.position]
        if theirs.earliest < step.earliest - _LEAST_CHANGE or theirs.latest > stop.closes + _LEAST_CHANGE:
            visits.vehicles[spot.route].is_stale = True
    return True
