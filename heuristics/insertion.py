"""Insertion operators."""

import math

from greenroute.heuristics.family import Nodes, Problem, Slot, best_slot, price
from greenroute.heuristics.jit import kernel
from greenroute.heuristics.plan import (
    Plan,
    close_gaps,
    copy,
    insert,
    is_open,
    is_placed,
    put,
    refresh,
    take,
    write_with_job,
)
from greenroute.heuristics.rng import Rng, below, uniform

_BLIND_TRIES = 32
_ROUNDING = 1e-12


@kernel
def queue_jobs(problem: Problem, plan: Plan, rng: Rng) -> int:
    """Line up the jobs that are left out, by a rule drawn at random. Returns their number."""
    rule, count = uniform(rng), 0
    for job in range(len(problem.jobs)):
        if is_placed(problem, plan, job):
            continue
        record = problem.jobs[job]
        if rule < 0.4:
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
    problem: Problem, plan: Plan, allowance: float, reserve: float, skip: float, rng: Rng
) -> bool:
    """Put each job in its cheapest slot, or pay its penalty. False if that costs over `allowance`.

    The jobs are expected to cost `reserve` at least, so a hopeless attempt is given up early.
    """
    count = queue_jobs(problem, plan, rng)
    for at in range(count):
        job = plan.jobs[at].queued
        penalty, available = plan.jobs[job].penalty, allowance - reserve * (count - at - 1) / count
        cost = min(penalty, _place(problem, plan, job, min(available, penalty), skip, rng))
        if cost > available:
            return False
        allowance -= cost
    return allowance >= 0


@kernel
def _place(problem: Problem, plan: Plan, job: int, bound: float, skip: float, rng: Rng) -> float:
    """What the job's cheapest slot costs, or infinity if none is under `bound`."""
    for sure in (False, True):
        slot = best_slot(problem, plan, job, bound, skip, sure, rng)
        if slot.route < 0:
            break
        before = plan.routes[slot.route].cost
        insert(problem, plan, job, slot)
        refresh(problem, plan, slot.route)
        cost = float(plan.routes[slot.route].cost - before)
        if cost <= slot.cost + _ROUNDING * (before + slot.cost):
            return cost
        bound = min(bound, cost + _ROUNDING * (before + cost))
        take(problem, plan, job)
        close_gaps(problem, plan)
    return math.inf


@kernel
def insert_blindly(problem: Problem, plan: Plan, room: Nodes, rng: Rng) -> None:
    """Put a few jobs in one route together, in the best of some orders drawn at random.

    Without the triangle inequality, jobs can fit together although none fits alone.
    """
    route = below(rng, len(plan.routes))
    if not is_open(problem, plan, route):
        return
    count = min(queue_jobs(problem, plan, rng), 1 + below(rng, 4))
    trial, best, best_cost, size = room[0], room[1], math.inf, 0
    for _ in range(_BLIND_TRIES):
        size = copy(plan.stops[route], 0, plan.routes[route].size, trial, 0)
        for at in range(count):
            one, other = below(rng, size - 1), below(rng, size - 1)
            slot = Slot(math.nan, route, min(one, other), max(one, other))
            write_with_job(problem, plan.jobs[at].queued, slot, trial, size, trial)
            size += 2
        cost = price(problem, route, trial, size)
        if cost < best_cost:
            trial, best, best_cost = best, trial, cost
    if best_cost < math.inf:
        put(problem, plan, route, best, size)
