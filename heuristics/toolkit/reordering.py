"""Moves that rearrange stops without an insertion. Each makes its best change, even one that costs."""

import math

from greenroute.heuristics.exchange import exchange, splice
from greenroute.heuristics.family import Nodes, Problem, can_cut, may_link, price, reconcile
from greenroute.heuristics.jit import entry, kernel
from greenroute.heuristics.plan import Plan, copy, is_open, put
from greenroute.heuristics.rng import Rng, uniform

REVERSE, SWAP_STOPS, SWAP_JOBS, TAILS, CROSS, CHEAPEST_VEHICLE, LARGER_VEHICLE = range(7)
_AT_RANDOM = 1e12  # so much noise that cost has no say


@entry
def reorder(problem: Problem, plan: Plan, room: Nodes, rng: Rng, kind: int, one: int, other: int) -> bool:
    """`one` is a route, or for SWAP_JOBS a job. False if nothing changed, or the plan is now infeasible."""
    if kind <= SWAP_STOPS:
        moved = rearrange(problem, plan, one, kind == REVERSE, math.inf, room)
    elif kind == SWAP_JOBS:
        moved = _swap_jobs(problem, plan, one, room)
    elif kind == TAILS:
        moved = trade_tails(problem, plan, one, other, math.inf, room)
    elif kind == CROSS:
        moved = exchange(problem, plan, one, other, _AT_RANDOM, room, rng)
    else:
        moved = _change_vehicle(problem, plan, one, kind == LARGER_VEHICLE, room, rng)
    return moved and reconcile(problem, plan, True) < 0


@kernel
def rearrange(problem: Problem, plan: Plan, route: int, reverses: bool, bound: float, room: Nodes) -> bool:
    """Reverse a stretch of the route, or swap two of its stops, if the route then costs under `bound`."""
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
            cost = price(problem, route, trial, size)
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
def trade_tails(problem: Problem, plan: Plan, one: int, only: int, bound: float, room: Nodes) -> bool:
    """The route trades tails with another, or with any if `only` is -1, if that costs under `bound` more."""
    best, at, their_at = -1, 0, 0
    for other in plan.in_play[: plan.totals[0].in_play]:
        if only >= 0 and other != only:
            continue
        before = plan.routes[one].cost + plan.routes[other].cost
        for i in range(plan.routes[one].size - 1 if other != one and is_open(problem, plan, other) else 0):
            for k in range(plan.routes[other].size - 1 if can_cut(problem, one, i) else 0):
                if not (can_cut(problem, other, k) and may_link(problem, one, i, other, k + 1)):
                    continue
                if not may_link(problem, other, k, one, i + 1):
                    continue
                cost = price(problem, one, room[0], _with_tail(plan, one, i, other, k, room[0]))
                if cost < math.inf:
                    cost += price(problem, other, room[1], _with_tail(plan, other, k, one, i, room[1]))
                if cost - before < bound and abs(cost - before) > 1e-9:
                    bound, best, at, their_at = cost - before, other, i, k
    if best < 0:
        return False
    our_size, their_size = (
        _with_tail(plan, one, at, best, their_at, room[0]),
        _with_tail(plan, best, their_at, one, at, room[1]),
    )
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
def _swap_jobs(problem: Problem, plan: Plan, job: int, room: Nodes) -> bool:
    """The job and one on another route take each other's places."""
    ours, best, partner = plan.spots[problem.jobs[job].first].route, math.inf, -1
    for other in range(0 if problem.jobs[job].apart else len(problem.jobs)):
        theirs = plan.spots[problem.jobs[other].first].route
        if theirs < 0 or theirs == ours or problem.jobs[other].apart:
            continue
        change = price(problem, ours, room[0], _in_place_of(problem, plan, job, other, room[0]))
        if change < math.inf:
            change += price(problem, theirs, room[1], _in_place_of(problem, plan, other, job, room[1]))
        if change - plan.routes[theirs].cost < best:
            best, partner = change - plan.routes[theirs].cost, other
    if partner < 0:
        return False
    theirs = plan.spots[problem.jobs[partner].first].route
    our_size, their_size = (
        _in_place_of(problem, plan, job, partner, room[0]),
        _in_place_of(problem, plan, partner, job, room[1]),
    )
    put(problem, plan, ours, room[0], our_size)
    put(problem, plan, theirs, room[1], their_size)
    return True


@kernel
def _in_place_of(problem: Problem, plan: Plan, job: int, guest: int, target: Nodes) -> int:
    first, second = plan.spots[problem.jobs[job].first], plan.spots[problem.jobs[job].second]
    size = copy(plan.stops[first.route], 0, plan.routes[first.route].size, target, 0)
    target[first.position], target[second.position] = problem.jobs[guest].first, problem.jobs[guest].second
    return size


@kernel
def _change_vehicle(problem: Problem, plan: Plan, route: int, larger: bool, room: Nodes, rng: Rng) -> bool:
    """To the free vehicle that is cheapest, or to any larger one at the same depot."""
    ours, trial, size = problem.vehicles[route], room[0], plan.routes[route].size
    best, home = math.inf if larger else plan.routes[route].cost - 1e-9, -1
    copy(plan.stops[route], 0, size, trial, 0)
    for other in plan.in_play[: plan.totals[0].in_play if size > 2 else 0]:
        theirs = problem.vehicles[other]
        if plan.routes[other].size > 2 or not is_open(problem, plan, other):
            continue
        if larger and (theirs.origin != ours.origin or theirs.size <= ours.size):
            continue
        trial[0], trial[size - 1] = theirs.origin, theirs.destination
        cost = price(problem, other, trial, size)
        cost = uniform(rng) if larger and cost < math.inf else cost
        if cost < best:
            best, home = cost, other
    if home < 0:
        return False
    trial[0], trial[size - 1] = problem.vehicles[home].origin, problem.vehicles[home].destination
    room[1, 0], room[1, 1] = ours.origin, ours.destination
    put(problem, plan, route, room[1], 2)
    put(problem, plan, home, trial, size)
    return True
