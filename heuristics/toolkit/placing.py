"""Taking jobs out and putting them in, with a say in which routes they may go to."""

import math

from greenroute.heuristics.best import Best, remember
from greenroute.heuristics.family import Numbers, Problem, Slot, best_slot
from greenroute.heuristics.insertion import place
from greenroute.heuristics.jit import entry, kernel
from greenroute.heuristics.plan import Plan, close_gaps, insert, is_placed, keep, take, undo
from greenroute.heuristics.rng import Rng, uniform
from greenroute.instances.fields import Table

# Where a job may go. A pair needs two routes, so for it the last three mean anywhere.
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
def shift(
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
    placed = taken = 0
    for job in leaving:
        taken += take(problem, plan, job)
    if taken:
        close_gaps(problem, plan)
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
    tries = plan.totals[0].in_play if where == FIRST_THAT_FITS else 1 + int(where == IN_USE_FIRST)
    for attempt in range(tries):
        rule = HERE if where == FIRST_THAT_FITS else ANYWHERE if attempt else where
        count = _choose(plan, rule, plan.in_play[attempt] if where == FIRST_THAT_FITS else route, chosen)
        if place(problem, plan, job, chosen[:count], bound, 0.0, 0.0, rng) < math.inf:
            return True
    return False


@kernel
def _choose(plan: Plan, where: int, route: int, chosen: Numbers) -> int:
    chosen[0], count = route, int(where == HERE)
    for other in plan.in_play[: 0 if where == HERE else plan.totals[0].in_play]:
        is_barred = other == route and ELSEWHERE <= where <= IN_USE_ELSEWHERE
        chosen[count] = other
        count += not is_barred and (where < IN_USE_ELSEWHERE or plan.routes[other].size > 2)
    return count


@entry
def quote(problem: Problem, plan: Plan, chosen: Numbers, rng: Rng, job: int, where: int, route: int) -> float:
    """What the job's cheapest slot would cost, or infinity."""
    count = _choose(plan, ANYWHERE if problem.jobs[job].apart else where, route, chosen)
    return best_slot(problem, plan, job, chosen[:count], math.inf, 0.0, True, rng).cost


@entry
def place_in_turn(
    problem: Problem, plan: Plan, chosen: Numbers, rng: Rng, costs: Table, by_regret: bool, noise: float
) -> None:
    """Of the waiting jobs, always put in the cheapest next, or the one whose second route costs most more.

    `costs` is room for each job's cost on each route in play.
    """
    waiting, totals = plan.waiting[: plan.totals[0].waiting], plan.totals[0]
    known, changed = 0, -1
    while True:
        next_job, next_route, urgency = -1, -1, -math.inf
        for job in waiting:
            if is_placed(problem, plan, job):
                continue
            first, second, home = math.inf, math.inf, -1
            for at in range(1 if problem.jobs[job].apart else totals.in_play):
                route = plan.in_play[at]
                may_differ = (
                    route == changed or problem.vehicles[route].twin == changed or problem.jobs[job].apart
                )
                if at >= known or (changed >= 0 and may_differ):
                    routes = (
                        plan.in_play[: totals.in_play]
                        if problem.jobs[job].apart
                        else plan.in_play[at : at + 1]
                    )
                    costs[job, at] = best_slot(problem, plan, job, routes, math.inf, 0.0, False, rng).cost
                    costs[job, at] += noise * uniform(rng)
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
        if not place_where(problem, plan, next_job, HERE, changed, math.inf, chosen, rng):
            costs[next_job, next_route], changed = math.inf, -1
