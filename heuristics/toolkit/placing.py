"""Compiled removal and insertion of jobs (greedy, regret, with noise), on a choice of routes."""

import math

import numpy as np

from greenroute.backends.jit import entry, kernel
from greenroute.backends.records import Numbers, Records
from greenroute.backends.rng import Rng, uniform
from greenroute.heuristics.best import Best, remember
from greenroute.heuristics.operators.insertion import place
from greenroute.heuristics.plan import (
    NEARBY,
    Plan,
    close_gaps,
    insert,
    is_placed,
    keep,
    refresh,
    resize,
    take,
    take_all,
    undo,
)
from greenroute.instances.fields import Table
from greenroute.plans.kernels.primitives import Problem, Slot, best_slot, reconcile

# The values of `where`: the routes that a job may go to. ELSEWHERE, HERE and AT_THE_END are relative to a
# given `route`. A pair needs two routes, so for a pair the last three mean ANYWHERE.
ANYWHERE, ELSEWHERE, IN_USE_ELSEWHERE, IN_USE_FIRST, FIRST_THAT_FITS, HERE, AT_THE_END = range(7)


@entry
def end_change(problem: Problem, plan: Plan, best: Best, accepted: bool) -> bool:
    """Keep the change or undo it. True if the plan is then a new best."""
    if accepted:
        keep(problem, plan)
    else:
        undo(problem, plan)
    return remember(plan, best)


@entry
def lay_out(problem: Problem, plan: Plan, spots: Records) -> None:
    """Change the plan back to an earlier one, given a copy of its `spots`."""
    totals = plan.totals[0]
    for node in range(len(spots)):
        here, there = plan.spots[node], spots[node]
        if here.route != there.route or here.position != there.position:
            for route in here.route, there.route:
                if route >= 0:
                    resize(plan, route, plan.routes[route].size)
            if there.route < 0 and here.route >= 0:
                take(problem, plan, problem.nodes[node].job)
    for route in plan.touched[: totals.touched]:
        resize(plan, route, 2)
    for node in range(len(spots)):
        route = spots[node].route
        if route >= 0 and plan.routes[route].saved_size:
            resize(plan, route, plan.routes[route].size + 1)
            plan.stops[route, spots[node].position] = node
    for route in plan.touched[: totals.touched]:
        plan.stops[route, plan.routes[route].size - 1] = problem.vehicles[route].destination
        plan.routes[route].has_gaps = False
        refresh(problem, plan, route)
    reconcile(problem, plan, True)
    totals.missing = 0
    for job in plan.waiting[: totals.waiting]:
        totals.missing += int(not is_placed(problem, plan, job))


@entry
def reinsert(
    problem: Problem,
    plan: Plan,
    chosen: Numbers,
    rng: Rng,
    leaving: Numbers,
    coming: Numbers,
    where: int,
    route: int,
    most: int,
) -> int:
    """Take some jobs out, and put others in one by one, up to `most`. Returns how many were put in."""
    placed = 0
    if len(leaving):
        take_all(problem, plan, leaving)
    for job in coming:
        if placed < most and not is_placed(problem, plan, job):
            placed += place_where(problem, plan, job, where, route, math.inf, chosen, rng)
    return placed


@kernel
def place_where(
    problem: Problem, plan: Plan, job: int, where: int, route: int, bound: float, chosen: Numbers, rng: Rng
) -> bool:
    if where >= FIRST_THAT_FITS and problem.jobs[job].apart:
        where = ANYWHERE
    if where == AT_THE_END:
        last = plan.routes[route].size - 2
        if insert(problem, plan, job, Slot(0.0, route, last, -1, last)):
            return True
        take(problem, plan, job)
        close_gaps(problem, plan)
        return False
    everywhere = plan.in_play[: plan.totals[0].in_play]
    if where == FIRST_THAT_FITS:
        routes = chosen[: _nearest_first(problem, plan, job, chosen)]
        for at in range(len(routes)):
            if place(problem, plan, job, routes[at : at + 1], bound, 0.0, 0.0, rng) < math.inf:
                return True
        return False
    for attempt in range(1 + int(where == IN_USE_FIRST)):
        routes = chosen[: choose(plan, ANYWHERE if attempt else where, route, everywhere, chosen)]
        if place(problem, plan, job, routes, bound, 0.0, 0.0, rng) < math.inf:
            return True
    return False


@kernel
def _nearest_first(problem: Problem, plan: Plan, job: int, chosen: Numbers) -> int:
    """List the routes in play, first those with a stop near the job in place and time, and count them."""
    count = 0
    for neighbour in problem.neighbours[problem.jobs[job].first, :NEARBY]:
        route = plan.spots[neighbour].route
        if route >= 0 and not plan.routes[route].is_nearby:
            plan.routes[route].is_nearby, chosen[count] = True, route
            count += 1
    for route in plan.in_play[: plan.totals[0].in_play]:
        chosen[count] = route
        count += int(not plan.routes[route].is_nearby)
        plan.routes[route].is_nearby = False
    return count


@kernel
def choose(plan: Plan, where: int, route: int, among: Numbers, chosen: Numbers) -> int:
    """Write the routes that `where` stands for to `chosen`, and count them."""
    chosen[0], count = route, int(where == HERE)
    for other in among[: 0 if where == HERE else len(among)]:
        is_barred = other == route and ELSEWHERE <= where <= IN_USE_ELSEWHERE
        chosen[count] = other
        count += not is_barred and (where < IN_USE_ELSEWHERE or plan.routes[other].size > 2)
    return count


@entry
def quote(problem: Problem, plan: Plan, chosen: Numbers, rng: Rng, job: int, where: int, route: int) -> float:
    """What the job's cheapest slot would cost, or infinity."""
    everywhere = plan.in_play[: plan.totals[0].in_play]
    routes = chosen[: choose(plan, ANYWHERE if problem.jobs[job].apart else where, route, everywhere, chosen)]
    return best_slot(problem, plan, job, routes, math.inf, 0.0, 0.0, True, rng).cost


@entry
def place_in_turn(
    problem: Problem, plan: Plan, chosen: Numbers, rng: Rng, costs: Table, by_regret: bool, noise: float
) -> None:
    """Greedy or regret-2 insertion of the waiting jobs: next is the cheapest, or that with the most regret.

    `costs` is scratch for each job's insertion cost on each route in play.
    """
    waiting, totals = plan.waiting[: plan.totals[0].waiting], plan.totals[0]
    known, changed, salt = 0, -1, int(uniform(rng) * 2**52)
    while True:
        next_job, next_route, urgency = -1, -1, -math.inf
        for job in waiting:
            if is_placed(problem, plan, job):
                continue
            first, second, home = math.inf, math.inf, -1
            for at in range(1 if problem.jobs[job].apart else totals.in_play):
                route = plan.in_play[at]
                may_differ = (
                    (route == changed and costs[job, at] < math.inf)  # a fuller route has no more room
                    or problem.vehicles[route].twin == changed
                    or problem.jobs[job].apart
                )
                if at >= known or (changed >= 0 and may_differ):
                    costs[job, at] = _noisy_slot(problem, plan, rng, job, at, noise, salt).cost
                if costs[job, at] < first:
                    first, second, home = costs[job, at], first, at
                else:
                    second = min(second, costs[job, at])
            need = min(second, 1e15) - first if by_regret else -first
            if home >= 0 and need > urgency:
                next_job, next_route, urgency = job, home, need
        if next_job < 0:
            return
        known, changed = totals.in_play, plan.in_play[next_route]
        if noise:
            slot = _noisy_slot(problem, plan, rng, next_job, next_route, noise, salt)
            if slot.route >= 0 and insert(problem, plan, next_job, slot):
                continue
            take(problem, plan, next_job)
            close_gaps(problem, plan)
        if not place_where(problem, plan, next_job, HERE, changed, math.inf, chosen, rng):
            costs[next_job, next_route], changed = math.inf, -1


@kernel
def _noisy_slot(problem: Problem, plan: Plan, rng: Rng, job: int, at: int, noise: float, salt: int) -> Slot:
    """The job's best slot on the route `in_play[at]`. The same salt always draws the same noise."""
    rng[0] = np.uint64(salt + job * len(plan.routes) + at)
    routes = plan.in_play[: plan.totals[0].in_play] if problem.jobs[job].apart else plan.in_play[at : at + 1]
    return best_slot(problem, plan, job, routes, math.inf, 0.0, noise, False, rng)
