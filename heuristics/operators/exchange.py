"""Cross-exchange: two routes trade segments, which may be their tails (2-opt*), heads, middles or all."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes
from greenroute.backends.rng import Rng, below, uniform
from greenroute.heuristics.plan import MOST_CROSSINGS, Plan, copy, put
from greenroute.plans.kernels.primitives import Problem, can_cut, may_link, route_cost

_ONE, _OTHER, _TRIAL = 0, 1, 2  # scratch rows: the crossings' positions on each route, then two trial routes


@kernel
def exchange(problem: Problem, plan: Plan, one: int, other: int, noise: float, room: Nodes, rng: Rng) -> bool:
    """Make the exchange that saves the most distance, give or take `noise`. False if none is made."""
    crossings = _find_crossings(problem, plan, one, other, room, rng)
    ours, theirs = plan.stops[one], plan.stops[other]
    unlike = problem.vehicles[one].fleet != problem.vehicles[other].fleet
    best, a, b, c, d = math.inf, 0, 0, 0, 0
    for first in range(crossings):
        for second in range(crossings):
            i, j, k, m = room[_ONE, first], room[_ONE, second], room[_OTHER, first], room[_OTHER, second]
            if j < i or m < k or (i == j and k == m):
                continue
            change = _joints(problem, ours, i, j, theirs, k, m) + _joints(problem, theirs, k, m, ours, i, j)
            change -= _joints(problem, ours, i, j, ours, i, j) + _joints(problem, theirs, k, m, theirs, k, m)
            guess = change + noise * uniform(rng)
            if (unlike or abs(change) > 1e-9) and guess < best:
                best, a, b, c, d = guess, i, j, k, m
    if best == math.inf:
        return False
    our_size = splice(ours, plan.routes[one].size, a, b, theirs, c, d, room[_TRIAL])
    their_size = splice(theirs, plan.routes[other].size, c, d, ours, a, b, room[_TRIAL + 1])
    if route_cost(problem, one, room[_TRIAL], our_size) == math.inf:
        return False
    if route_cost(problem, other, room[_TRIAL + 1], their_size) == math.inf:
        return False
    put(problem, plan, one, room[_TRIAL], our_size)
    put(problem, plan, other, room[_TRIAL + 1], their_size)
    return True


@kernel
def _find_crossings(problem: Problem, plan: Plan, one: int, other: int, room: Nodes, rng: Rng) -> int:
    """Sample the crossings: pairs of positions after which the two vehicles could swap their next stops."""
    our_last, their_last = plan.routes[one].size - 2, plan.routes[other].size - 2
    room[_ONE, 0], room[_OTHER, 0] = 0, 0
    room[_ONE, 1], room[_OTHER, 1] = our_last, their_last
    found = 2
    for i in range(our_last + 1):
        if not can_cut(problem, one, i):
            continue
        for k in range(their_last + 1):
            if not can_cut(problem, other, k) or i + k == 0 or i + k == our_last + their_last:
                continue
            if may_link(problem, one, i, other, k + 1) and may_link(problem, other, k, one, i + 1):
                at = found if found < MOST_CROSSINGS else 2 + below(rng, found - 1)
                if at < MOST_CROSSINGS:
                    room[_ONE, at], room[_OTHER, at] = i, k
                found += 1
    return min(found, MOST_CROSSINGS)


@kernel
def _joints(problem: Problem, host: Nodes, i: int, j: int, guest: Nodes, k: int, m: int) -> float:
    """The length of the legs that link in `guest[k + 1 : m + 1]`, in place of `host[i + 1 : j + 1]`."""
    if k == m:
        return float(problem.distance[host[i], host[j + 1]])
    return float(problem.distance[host[i], guest[k + 1]] + problem.distance[guest[m], host[j + 1]])


@kernel
def splice(host: Nodes, size: int, i: int, j: int, guest: Nodes, k: int, m: int, target: Nodes) -> int:
    end = copy(host, 0, i + 1, target, 0)
    end = copy(guest, k + 1, m + 1, target, end)
    return copy(host, j + 1, size, target, end)
