"""Insertion operators."""

import math

from greenroute.heuristics.family import Problem, Slot, best_slot
from greenroute.heuristics.jit import kernel
from greenroute.heuristics.plan import Plan, insert, is_open, is_placed, refresh
from greenroute.heuristics.rng import Rng, below, uniform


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
def insert_greedily(problem: Problem, plan: Plan, allowance: float, skip: float, rng: Rng) -> bool:
    """Put each job in its cheapest slot, or pay its penalty. Give up once that costs over `allowance`."""
    totals = plan.totals[0]
    for at in range(queue_jobs(problem, plan, rng)):
        job = plan.jobs[at].queued
        penalty = plan.jobs[job].penalty
        slot = best_slot(problem, plan, job, min(allowance, penalty), skip, rng)
        if slot.route < 0:
            allowance -= penalty
        else:
            before = plan.routes[slot.route].cost + totals.opening_cost * totals.used
            insert(problem, plan, job, slot)
            refresh(problem, plan, slot.route)
            allowance -= plan.routes[slot.route].cost + totals.opening_cost * totals.used - before
        if allowance < 0:
            break
    return allowance >= 0


@kernel
def insert_blindly(problem: Problem, plan: Plan, rng: Rng) -> bool:
    """Put a few jobs anywhere in one route, and only then test it.

    Without the triangle inequality, jobs can fit together although none fits alone.
    """
    route = below(rng, len(plan.routes))
    if not is_open(problem, plan, route):
        return True
    for at in range(min(queue_jobs(problem, plan, rng), 1 + below(rng, 4))):
        gaps = plan.routes[route].size - 1
        one, other = below(rng, gaps), below(rng, gaps)
        insert(problem, plan, plan.jobs[at].queued, Slot(math.nan, route, min(one, other), max(one, other)))
    return refresh(problem, plan, route)
