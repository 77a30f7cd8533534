"""Insertion operators."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Numbers
from greenroute.backends.rng import Rng, below, uniform
from greenroute.heuristics.plan import (
    NEARBY,
    Plan,
    close_gaps,
    copy,
    insert,
    insert_stop,
    is_open,
    is_placed,
    put,
    take,
    write_with_job,
)
from greenroute.heuristics.settings import Settings
from greenroute.plans.kernels.primitives import Problem, Slot, best_slot, reconcile, route_cost

_BLIND_TRIES = 32
_ROUNDING = 1e-12


@kernel
def queue_jobs(problem: Problem, plan: Plan, urgency: float, rng: Rng) -> int:
    """Line up the jobs that are left out, by a rule drawn at random. Returns their number."""
    rule, count = (uniform(rng) - urgency) / (1 - urgency), 0
    for job in plan.waiting[: plan.totals[0].waiting]:
        if is_placed(problem, plan, job):
            continue
        record = problem.jobs[job]
        if rule < 0:
            key = -plan.jobs[job].penalty * (1 + 0.1 * uniform(rng))
        elif rule < 0.4:
            key = uniform(rng)
        elif rule < 0.55:
            key = -record.size - 0.5 * uniform(rng)
        elif rule < 0.75:
            key = -record.remoteness
        elif rule < 0.85:
            key = record.width
        else:
            key = record.time if rule < 0.925 else -record.time
        at = count
        while at > 0 and plan.jobs[at - 1].key > key:
            plan.jobs[at].key, plan.jobs[at].queued = plan.jobs[at - 1].key, plan.jobs[at - 1].queued
            at -= 1
        plan.jobs[at].key, plan.jobs[at].queued = key, job
        count += 1
    return count


@kernel
def insert_greedily(
    problem: Problem, plan: Plan, settings: Settings, allowance: float, reserve: float, heat: float, rng: Rng
) -> bool:
    """Put each job in its cheapest slot, or pay its penalty. False if that costs over `allowance`.

    The jobs are expected to cost `reserve` at least, so a hopeless attempt is given up early.
    """
    count, totals = queue_jobs(problem, plan, settings.urgency, rng), plan.totals[0]
    retries = uniform(rng) < settings.retry
    for at in range(count):
        job = plan.jobs[at].queued
        penalty, available = plan.jobs[job].penalty, allowance - reserve * (count - at - 1) / count
        routes = plan.in_play[: totals.in_play]
        if not retries and not problem.jobs[job].apart:
            routes = plan.likely[: _list_likely(problem, plan, job, totals.used > settings.many_routes)]
        bound = min(available, penalty)
        cost = place(problem, plan, job, routes, bound, settings.blink, settings.trust * heat, rng)
        cost = penalty if cost == math.inf else cost
        if cost > available:
            return False
        allowance -= cost
    return allowance >= 0


@kernel
def _list_likely(problem: Problem, plan: Plan, job: int, only_nearby: bool) -> int:
    """The routes worth trying. Those that have changed come first: their slots prune the others' most."""
    count = plan.totals[0].touched
    for at in range(count):
        plan.likely[at] = plan.touched[at]
    if plan.jobs[job].waited:  # it has little hope on the others
        return int(count)
    for node in (problem.jobs[job].first, problem.jobs[job].second):
        for neighbour in problem.neighbours[node, : NEARBY * only_nearby]:
            if plan.spots[neighbour].route >= 0:
                plan.routes[plan.spots[neighbour].route].is_nearby = True
    for route in plan.in_play[: plan.totals[0].in_play]:
        books = plan.routes[route]
        if books.saved_size == 0 and (books.is_nearby or books.size == 2 or not only_nearby):
            plan.likely[count] = route
            count += 1
        books.is_nearby = False
    return int(count)


@kernel
def place(
    problem: Problem,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    trust: float,
    rng: Rng,
) -> float:
    """Put a job in its cheapest slot and return the cost, or infinity if no slot is under `bound`.

    A slot that proves dearer than it looked, by more than `trust`, is looked at again with all the others.
    """
    before = plan.totals[0].cost
    for sure in (False, True):
        slot = best_slot(problem, plan, job, routes, bound, blink, 0.0, sure, rng)
        if slot.route < 0:
            break
        if insert(problem, plan, job, slot):
            cost = float(plan.totals[0].cost - before)
            rounding = _ROUNDING * (before + abs(cost))
            if sure or cost <= slot.cost + trust + rounding:
                return cost
            bound = min(bound, cost + rounding)
        take(problem, plan, job)
        close_gaps(problem, plan)
    return math.inf


@kernel
def insert_blindly(problem: Problem, plan: Plan, room: Nodes, rng: Rng) -> bool:
    """Put a few jobs in one route together, in the best of some orders drawn at random.

    Without the triangle inequality, jobs can fit together although none fits alone. False if the plan is then
    infeasible.
    """
    route = _any_route(plan, rng)
    if not is_open(problem, plan, route):
        return True
    count = min(queue_jobs(problem, plan, 0.0, rng), 1 + below(rng, 4))
    trial, best, best_cost, size = room[0], room[1], math.inf, 0
    for _ in range(_BLIND_TRIES):
        size = copy(plan.stops[route], 0, plan.routes[route].size, trial, 0)
        for at in range(count):
            job, one, other = plan.jobs[at].queued, below(rng, size - 1), below(rng, size - 1)
            size = write_with_job(
                problem, job, Slot(0.0, route, min(one, other), -1, max(one, other)), trial, size, trial
            )
        cost = route_cost(problem, route, trial, size)
        if cost < best_cost:
            trial, best, best_cost = best, trial, cost
    if best_cost == math.inf:
        return True
    put(problem, plan, route, best, size)
    plan.totals[0].missing -= count
    partners, fits = _any_route(plan, rng), True
    for at in range(count):
        stops = problem.jobs[plan.jobs[at].queued]
        if stops.apart:
            partners = _any_route(plan, rng) if uniform(rng) < 0.3 else partners
            after = below(rng, plan.routes[partners].size - 1)
            insert_stop(problem, plan, stops.second, partners, after)
    for each in plan.touched[: plan.totals[0].touched]:
        fits &= route_cost(problem, each, plan.stops[each], plan.routes[each].size) < math.inf
    return fits and reconcile(problem, plan, True) < 0


@kernel
def _any_route(plan: Plan, rng: Rng) -> int:
    return int(plan.in_play[below(rng, plan.totals[0].in_play)])
