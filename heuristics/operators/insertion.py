"""The recreate step of SISR: greedy insertion with blinks, in an order drawn at random."""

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
def queue_jobs(problem: Problem, plan: Plan, by_penalty: float, rng: Rng) -> int:
    """Sort the jobs that are left out into `queued`, by an order drawn at random. Returns their number."""
    rule, count = (uniform(rng) - by_penalty) / (1 - by_penalty), 0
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
    """Put each job in its cheapest slot, with blinks, or pay its penalty. False if over `allowance` in all.

    `heat` is the temperature. The jobs are expected to cost `reserve` at least, so a hopeless try ends early.
    """
    count, totals = queue_jobs(problem, plan, settings.by_penalty, rng), plan.totals[0]
    tries_all = uniform(rng) < settings.all_routes
    for at in range(count):
        job = plan.jobs[at].queued
        penalty, available = plan.jobs[job].penalty, allowance - reserve * (count - at - 1) / count
        routes = plan.in_play[: totals.in_play]
        if not tries_all and not problem.jobs[job].apart:
            routes = plan.likely[: _list_likely(problem, plan, job, totals.used > settings.many_routes)]
        bound = min(available, penalty)
        cost = place(problem, plan, job, routes, bound, settings.blink, settings.tolerance * heat, rng)
        cost = penalty if cost == math.inf else cost
        if cost > available:
            return False
        allowance -= cost
    return allowance >= 0


@kernel
def _list_likely(problem: Problem, plan: Plan, job: int, only_nearby: bool) -> int:
    """List the routes worth trying, and count them. Changed ones come first: they give the best bounds."""
    count = plan.totals[0].touched
    for at in range(count):
        plan.likely[at] = plan.touched[at]
    if plan.jobs[job].waited:  # it was left out before this change, so unchanged routes offer little hope
        return int(count)
    for node in (problem.jobs[job].first, problem.jobs[job].second):
        for neighbour in problem.neighbours[node, : NEARBY * only_nearby]:
            if plan.spots[neighbour].route >= 0:
                plan.routes[plan.spots[neighbour].route].is_nearby = True
    for route in plan.in_play[: plan.totals[0].in_play]:
        state = plan.routes[route]
        if state.saved_size == 0 and (state.is_nearby or state.size == 2 or not only_nearby):
            plan.likely[count] = route
            count += 1
        state.is_nearby = False
    return int(count)


@kernel
def place(
    problem: Problem,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    tolerance: float,
    rng: Rng,
) -> float:
    """Put a job in its cheapest slot and return the cost, or infinity if no slot is under `bound`.

    If the slot chosen by estimates is infeasible, or dearer by over `tolerance`, choose again exactly.
    """
    before = plan.totals[0].cost
    for sure in (False, True):
        slot = best_slot(problem, plan, job, routes, bound, blink, 0.0, sure, rng)
        if slot.route < 0:
            break
        if insert(problem, plan, job, slot):
            cost = float(plan.totals[0].cost - before)
            rounding = _ROUNDING * (before + abs(cost))
            if sure or cost <= slot.cost + tolerance + rounding:
                return cost
            bound = min(bound, cost + rounding)
        take(problem, plan, job)
        close_gaps(problem, plan)
    return math.inf


@kernel
def insert_blindly(problem: Problem, plan: Plan, room: Nodes, rng: Rng) -> bool:
    """Insert a few jobs into one route together, at the best of some positions drawn at random.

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
