"""The shakes of the 2022 paper's variable neighbourhood search (VNS), and the local search after each."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Numbers
from greenroute.backends.rng import Rng, below, uniform
from greenroute.heuristics.plan import Plan, take_all
from greenroute.heuristics.toolkit.placing import ELSEWHERE, IN_USE_ELSEWHERE, place_where
from greenroute.heuristics.toolkit.reordering import improve_order
from greenroute.heuristics.toolkit.transfers import put_on
from greenroute.heuristics.toolkit.vehicles import change_vehicle, refit
from greenroute.heuristics.toolkit.workspace import Workspace, any_route, list_a_row, list_jobs, list_some
from greenroute.plans.kernels.primitives import Problem, reconcile

_NEAREST = 0.25  # the chance that `_stop_nearby` takes each stop, going from the nearest outward


@kernel
def transfer(problem: Problem, plan: Plan, work: Workspace, rng: Rng, route: int, count: int) -> bool:
    """Consecutive jobs go to a route nearby or, if they do not fit there, to the best other one."""
    jobs = work.jobs[0, : list_a_row(problem, plan, route, count, -1, work.jobs[0], rng)]
    near = _stop_nearby(problem, plan, rng, jobs[0], route)
    host = plan.spots[near].route
    take_all(problem, plan, jobs)
    if host >= 0 and _put_on_or_upsize(problem, plan, work, rng, jobs, host):
        return True
    take_all(problem, plan, jobs)
    if not place_where(problem, plan, jobs[0], ELSEWHERE, route, math.inf, work.routes, rng):
        return False
    return put_on(problem, plan, work, rng, jobs, plan.spots[problem.jobs[jobs[0]].first].route)


@kernel
def swap(problem: Problem, plan: Plan, work: Workspace, rng: Rng, route: int, count: int) -> bool:
    """Consecutive jobs change routes with as many nearby, and each goes to its best slot."""
    ours = work.jobs[0, : list_a_row(problem, plan, route, count, -1, work.jobs[0], rng)]
    near = _stop_nearby(problem, plan, rng, ours[0], route)
    other = plan.spots[near].route
    if other < 0:
        return False
    among = problem.nodes[near].job
    theirs = work.jobs[1, : list_a_row(problem, plan, other, count, among, work.jobs[1], rng)]
    take_all(problem, plan, ours)
    take_all(problem, plan, theirs)
    fits = _put_on_or_upsize(problem, plan, work, rng, ours, other)
    return fits and _put_on_or_upsize(problem, plan, work, rng, theirs, route)


@kernel
def empty_lightest_route(problem: Problem, plan: Plan, work: Workspace, rng: Rng) -> bool:
    """Each job of the lightest route goes to the best other. One nearby may first get a larger vehicle."""
    lightest, least = -1, math.inf
    for route in plan.in_play[: plan.totals[0].in_play]:
        load = 0.0
        for job in work.jobs[0, : list_jobs(problem, plan, route, work.jobs[0])]:
            load += problem.jobs[job].size
        if load < least and plan.routes[route].size > 2:
            lightest, least = route, load
    jobs = work.jobs[0, : list_some(problem, plan, lightest, len(problem.jobs), work.jobs[0], rng)]
    host = plan.spots[_stop_nearby(problem, plan, rng, jobs[0], lightest)].route
    if host >= 0 and uniform(rng) < 0.5:
        change_vehicle(problem, plan, host, True, work.stops, rng)
    take_all(problem, plan, jobs)
    for job in jobs:
        if not place_where(problem, plan, job, IN_USE_ELSEWHERE, lightest, math.inf, work.routes, rng):
            return False
    return True


@kernel
def polish(problem: Problem, plan: Plan, work: Workspace, rng: Rng) -> bool:
    """Give each changed route its cheapest vehicle, and then best-improvement 2-opt, or else swaps."""
    refit(problem, plan, work.stops, rng)
    reverses = uniform(rng) < 0.5
    for route in plan.touched[: plan.totals[0].touched]:
        while improve_order(problem, plan, route, reverses, work.stops):
            pass
    return reconcile(problem, plan, True) < 0


@kernel
def _stop_nearby(problem: Problem, plan: Plan, rng: Rng, job: int, route: int) -> int:
    """A random stop of another route, most likely one near the job. Without any, a node on no route."""
    for node in problem.neighbours[problem.jobs[job].first]:
        if route != plan.spots[node].route >= 0 and uniform(rng) < _NEAREST:
            return int(node)
    other = any_route(plan, route, rng)
    if other < 0:
        return int(problem.vehicles[route].origin)
    return int(plan.stops[other, 1 + below(rng, plan.routes[other].size - 2)])


@kernel
def _put_on_or_upsize(
    problem: Problem, plan: Plan, work: Workspace, rng: Rng, jobs: Numbers, route: int
) -> bool:
    if put_on(problem, plan, work, rng, jobs, route):
        return True
    larger = change_vehicle(problem, plan, route, True, work.stops, rng)
    return larger != route and put_on(problem, plan, work, rng, jobs, larger)
