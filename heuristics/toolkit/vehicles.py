"""Giving a route another vehicle."""

import math

from greenroute.backends.jit import entry, kernel
from greenroute.backends.records import Nodes
from greenroute.backends.rng import Rng, below, uniform
from greenroute.heuristics.plan import Plan, close_gaps, copy, is_open, put
from greenroute.heuristics.toolkit.workspace import GAIN
from greenroute.plans.kernels.primitives import Problem, route_cost


@entry
def change_vehicles(problem: Problem, plan: Plan, room: Nodes, rng: Rng, larger: bool) -> None:
    """One of the changed routes gets a larger vehicle, or else each gets the cheapest."""
    if not larger:
        refit(problem, plan, room, rng)
    elif plan.totals[0].touched:
        change_vehicle(problem, plan, plan.touched[below(rng, plan.totals[0].touched)], larger, room, rng)


@kernel
def refit(problem: Problem, plan: Plan, room: Nodes, rng: Rng) -> None:
    for route in plan.touched[: plan.totals[0].touched]:
        change_vehicle(problem, plan, route, False, room, rng)


@kernel
def change_vehicle(problem: Problem, plan: Plan, route: int, larger: bool, room: Nodes, rng: Rng) -> int:
    """Move a route to the cheapest free vehicle, or any `larger` one at its depot. Returns its new number."""
    ours, trial, size = problem.vehicles[route], room[0], plan.routes[route].size
    best, home = math.inf if larger else plan.routes[route].cost - GAIN, route
    copy(plan.stops[route], 0, size, trial, 0)
    for other in plan.in_play[: plan.totals[0].in_play if size > 2 else 0]:
        theirs = problem.vehicles[other]
        if plan.routes[other].size > 2 or theirs.fleet == ours.fleet or not is_open(problem, plan, other):
            continue
        if larger and (theirs.origin != ours.origin or theirs.size <= ours.size):
            continue
        trial[0], trial[size - 1] = theirs.origin, theirs.destination
        cost = route_cost(problem, other, trial, size)
        cost = uniform(rng) if larger and cost < math.inf else cost
        if cost < best:
            best, home = cost, other
    if home != route:
        trial[0], trial[size - 1] = problem.vehicles[home].origin, problem.vehicles[home].destination
        room[1, 0], room[1, 1] = ours.origin, ours.destination
        put(problem, plan, route, room[1], 2)
        put(problem, plan, home, trial, size)
        close_gaps(problem, plan)  # a pair may not fit the new times
    return home
