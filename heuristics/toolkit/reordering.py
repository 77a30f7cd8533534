"""2-opt, 2-opt* and swaps: moves without an insertion. Each makes its best change, even a worsening one.

`reconcile` must follow.
"""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Numbers
from greenroute.heuristics.operators.exchange import splice
from greenroute.heuristics.plan import Plan, copy, is_open, put
from greenroute.heuristics.toolkit.workspace import GAIN
from greenroute.plans.kernels.primitives import Problem, can_cut, may_link, route_cost


@kernel
def improve_order(problem: Problem, plan: Plan, route: int, reverses: bool, room: Nodes) -> bool:
    bound = route_cost(problem, route, plan.stops[route], plan.routes[route].size) - GAIN
    return rearrange(problem, plan, route, reverses, bound, room)


@kernel
def rearrange(problem: Problem, plan: Plan, route: int, reverses: bool, bound: float, room: Nodes) -> bool:
    """The best 2-opt if `reverses`, or else swap of two stops, if the route then costs under `bound`."""
    stops, size, trial, best, found = plan.stops[route], plan.routes[route].size, room[0], room[1], False
    for i in range(1, size - 2):
        for j in range(i + 1, size - 1):
            if i <= _other_end(problem, plan, stops[j]) < j:  # it would come before its own pickup
                if reverses:
                    break
                continue
            if i < _other_end(problem, plan, stops[i]) <= j:
                break
            copy(stops, 0, size, trial, 0)
            for step in range((j - i + 1) // 2 if reverses else 1):
                trial[i + step], trial[j - step] = stops[j - step], stops[i + step]
            cost = route_cost(problem, route, trial, size)
            if cost < bound:
                trial, best, bound, found = best, trial, cost, True
    if found:
        put(problem, plan, route, best, size)
    return found


@kernel
def _other_end(problem: Problem, plan: Plan, node: int) -> int:
    """The position of the job's other stop on the same route, or 0."""
    job = problem.jobs[problem.nodes[node].job]
    if job.apart or job.first == job.second:
        return 0
    return int(plan.spots[job.first if node == job.second else job.second].position)


@kernel
def trade_tails(problem: Problem, plan: Plan, one: int, others: Numbers, bound: float, room: Nodes) -> bool:
    """2-opt*: the route trades tails with one of the others, if that adds less than `bound` to the cost."""
    best, at, their_at = -1, 0, 0
    for other in others:
        before = plan.routes[one].cost + plan.routes[other].cost
        for i in range(plan.routes[one].size - 1 if other != one and is_open(problem, plan, other) else 0):
            for k in range(plan.routes[other].size - 1 if can_cut(problem, one, i) else 0):
                if not (can_cut(problem, other, k) and may_link(problem, one, i, other, k + 1)):
                    continue
                if not may_link(problem, other, k, one, i + 1):
                    continue
                cost = route_cost(problem, one, room[0], _with_tail(plan, one, i, other, k, room[0]))
                if cost < math.inf:
                    cost += route_cost(problem, other, room[1], _with_tail(plan, other, k, one, i, room[1]))
                if cost - before < bound and abs(cost - before) > 1e-9:
                    bound, best, at, their_at = cost - before, other, i, k
    if best < 0:
        return False
    our_size = _with_tail(plan, one, at, best, their_at, room[0])
    their_size = _with_tail(plan, best, their_at, one, at, room[1])
    put(problem, plan, one, room[0], our_size)
    put(problem, plan, best, room[1], their_size)
    return True


@kernel
def _with_tail(plan: Plan, host: int, i: int, guest: int, k: int, target: Nodes) -> int:
    size = plan.routes[host].size
    return splice(
        plan.stops[host], size, i, size - 2, plan.stops[guest], k, plan.routes[guest].size - 2, target
    )


@kernel
def swap_jobs(problem: Problem, plan: Plan, job: int, room: Nodes) -> bool:
    """The job and one on another route take each other's places."""
    ours, best, partner = plan.spots[problem.jobs[job].first].route, math.inf, -1
    for other in range(0 if problem.jobs[job].apart else len(problem.jobs)):
        theirs = plan.spots[problem.jobs[other].first].route
        if theirs < 0 or theirs == ours or problem.jobs[other].apart:
            continue
        change = route_cost(problem, ours, room[0], _in_place_of(problem, plan, job, other, room[0]))
        if change < math.inf:
            change += route_cost(problem, theirs, room[1], _in_place_of(problem, plan, other, job, room[1]))
        if change - plan.routes[theirs].cost < best:
            best, partner = change - plan.routes[theirs].cost, other
    if partner < 0:
        return False
    theirs = plan.spots[problem.jobs[partner].first].route
    our_size = _in_place_of(problem, plan, job, partner, room[0])
    their_size = _in_place_of(problem, plan, partner, job, room[1])
    put(problem, plan, ours, room[0], our_size)
    put(problem, plan, theirs, room[1], their_size)
    return True


@kernel
def _in_place_of(problem: Problem, plan: Plan, job: int, guest: int, target: Nodes) -> int:
    first, second = plan.spots[problem.jobs[job].first], plan.spots[problem.jobs[job].second]
    size = copy(plan.stops[first.route], 0, plan.routes[first.route].size, target, 0)
    target[first.position], target[second.position] = problem.jobs[guest].first, problem.jobs[guest].second
    return size
