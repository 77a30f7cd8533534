"""Relocation moves, which remove jobs and insert them again. Each returns whether all of them fitted."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Numbers
from greenroute.backends.rng import Rng
from greenroute.heuristics.plan import Plan, is_placed, take_all
from greenroute.heuristics.toolkit.placing import ELSEWHERE, HERE, IN_USE_ELSEWHERE, choose, place_where
from greenroute.heuristics.toolkit.workspace import Workspace, list_jobs
from greenroute.plans.kernels.primitives import Problem, best_slot, route_cost


@kernel
def relocate(
    problem: Problem,
    plan: Plan,
    work: Workspace,
    rng: Rng,
    jobs: Numbers,
    route: int,
    where: int,
    likely: Numbers,
    allowance: float,
) -> bool:
    """Move one or two jobs of the route to their best slots, if that adds less than `allowance` to the cost.

    If they must leave the route, the plan is left alone unless a route in `likely` promises such a slot.
    """
    totals = plan.totals[0]
    must_leave, missing = ELSEWHERE <= where <= IN_USE_ELSEWHERE, totals.missing
    if must_leave and not _is_promising(problem, plan, work, rng, jobs, route, where, likely, allowance):
        return False
    take_all(problem, plan, jobs)
    for job in jobs:
        bound = totals.kept_cost - totals.cost + allowance
        if not place_where(problem, plan, job, where, route, bound, work.routes, rng):
            return False
    return bool(totals.missing <= missing)


@kernel
def _is_promising(
    problem: Problem,
    plan: Plan,
    work: Workspace,
    rng: Rng,
    jobs: Numbers,
    route: int,
    where: int,
    likely: Numbers,
    allowance: float,
) -> bool:
    one, other, without, size = jobs[0], jobs[len(jobs) - 1], work.stops[0], 0
    if allowance == math.inf or problem.jobs[one].apart or problem.jobs[other].apart:
        return True
    for node in plan.stops[route, : plan.routes[route].size]:
        without[size], job = node, problem.nodes[node].job
        size += int((job != one) & (job != other))
    bound = plan.routes[route].cost - route_cost(problem, route, without, size) + allowance
    routes = work.routes[: choose(plan, where, route, likely, work.routes)]
    return best_slot(problem, plan, one, routes, bound, 0.0, 0.0, False, rng).route >= 0


@kernel
def put_on(problem: Problem, plan: Plan, work: Workspace, rng: Rng, jobs: Numbers, route: int) -> bool:
    """Insert each of these jobs that is waiting in its best slot on the route."""
    for job in jobs:
        if not is_placed(problem, plan, job):
            place_where(problem, plan, job, HERE, route, math.inf, work.routes, rng)
        if not is_placed(problem, plan, job):
            return False
    return True


@kernel
def empty_shortest_route(problem: Problem, plan: Plan, work: Workspace, rng: Rng, shortest: int) -> bool:
    """Move each job of the shortest route to another, if it fits one. The given `shortest` wins a tie."""
    for route in plan.in_play[: plan.totals[0].in_play]:
        if 2 < plan.routes[route].size < plan.routes[shortest].size:
            shortest = route
    jobs = work.jobs[0, : list_jobs(problem, plan, shortest, work.jobs[0])]
    for at in range(len(jobs)):
        take_all(problem, plan, jobs[at : at + 1])
        place_where(problem, plan, jobs[at], IN_USE_ELSEWHERE, shortest, math.inf, work.routes, rng)
        if not put_on(problem, plan, work, rng, jobs[at : at + 1], shortest):
            return False
    return True
