"""Local search: one pass over a neighbourhood, which keeps each improvement as it finds it.

Routes in which a pass found nothing are not looked at again until they change. Each pass takes a plan that
has been kept, and returns whether it improved the plan.
"""

from greenroute.backends.jit import kernel
from greenroute.backends.records import Numbers
from greenroute.backends.rng import Rng, below
from greenroute.heuristics.plan import Plan, is_open, keep, undo
from greenroute.heuristics.toolkit.placing import ELSEWHERE, HERE
from greenroute.heuristics.toolkit.reordering import improve_order, trade_tails
from greenroute.heuristics.toolkit.transfers import relocate
from greenroute.heuristics.toolkit.workspace import DESCENT_KINDS, GAIN, Workspace, fingerprint, list_jobs
from greenroute.plans.kernels.primitives import Problem, reconcile

REVERSALS, WITHIN, TAILS, BETWEEN = range(DESCENT_KINDS)  # 2-opt, relocate, 2-opt*, relocate


@kernel
def descend(problem: Problem, plan: Plan, work: Workspace, rng: Rng, kind: int) -> bool:
    routes, settled, count = plan.in_play[: plan.totals[0].in_play], work.settled[kind], 0
    for route in routes:
        work.fingerprints[route], work.fresh[count] = fingerprint(plan, route), route
        count += int(work.fingerprints[route] != settled[route])
    first, improved = below(rng, len(routes)), False
    for turn in range(len(routes) if count else 0):
        route = routes[(first + turn) % len(routes)]
        is_fresh = work.fingerprints[route] != settled[route]
        if kind == BETWEEN:
            likely = routes if is_fresh else work.fresh[:count]
            improved |= relocate_each(problem, plan, work, rng, route, ELSEWHERE, likely)
        elif is_fresh and is_open(problem, plan, route):
            improved |= _improve_route(problem, plan, work, rng, kind, route)
    for route in routes:
        settled[route] = work.fingerprints[route] * (work.fingerprints[route] == fingerprint(plan, route))
    return improved


@kernel
def relocate_within(problem: Problem, plan: Plan, work: Workspace, rng: Rng, route: int) -> bool:
    before = fingerprint(plan, route)
    if work.settled[WITHIN, route] == before:
        return False
    improved = _improve_route(problem, plan, work, rng, WITHIN, route)
    work.settled[WITHIN, route] = before * (not improved)
    return improved


@kernel
def _improve_route(problem: Problem, plan: Plan, work: Workspace, rng: Rng, kind: int, route: int) -> bool:
    routes, count = plan.in_play[: plan.totals[0].in_play], 0
    if kind == WITHIN:
        return relocate_each(problem, plan, work, rng, route, HERE, routes)
    if kind == REVERSALS:
        moved = improve_order(problem, plan, route, True, work.stops)
    else:
        for other in routes:
            work.routes[count] = other
            count += int(work.has_tank[other] == work.has_tank[route])
        moved = trade_tails(problem, plan, route, work.routes[:count], -GAIN, work.stops)
    return moved and _keep_if_better(problem, plan, reconcile(problem, plan, True) < 0)


@kernel
def relocate_each(
    problem: Problem, plan: Plan, work: Workspace, rng: Rng, route: int, where: int, likely: Numbers
) -> bool:
    jobs, improved = work.jobs[0, : list_jobs(problem, plan, route, work.jobs[0])], False
    for at in range(len(jobs)):
        if plan.spots[problem.jobs[jobs[at]].first].route == route:  # a pair has one turn
            fits = relocate(problem, plan, work, rng, jobs[at : at + 1], route, where, likely, -GAIN)
            improved |= _keep_if_better(problem, plan, fits)
    return improved


@kernel
def _keep_if_better(problem: Problem, plan: Plan, fits: bool) -> bool:
    totals = plan.totals[0]
    if fits and totals.cost < totals.kept_cost - GAIN and totals.used <= totals.most_used:
        keep(problem, plan)
        return True
    undo(problem, plan)
    return False
