"""Local search: one pass over a neighbourhood, which keeps each improvement as it finds it."""

import math

from greenroute.heuristics.exchange import splice
from greenroute.heuristics.family import Nodes, Numbers, Problem, can_cut, may_link, price, reconcile
from greenroute.heuristics.jit import entry, kernel
from greenroute.heuristics.plan import Plan, close_gaps, copy, is_open, keep, put, take, undo
from greenroute.heuristics.rng import Rng, below
from greenroute.heuristics.toolkit.placing import place_where
from greenroute.heuristics.toolkit.reordering import rearrange

RELOCATIONS, REVERSALS, SWAPS, TAILS = range(4)
_GAIN = 1e-9


@entry
def descend(
    problem: Problem, plan: Plan, chosen: Numbers, room: Nodes, rng: Rng, kind: int, where: int, only: int
) -> bool:
    """Over the route `only`, or over all if that is -1. The plan must have been kept. True if it improved."""
    count, before = plan.totals[0].in_play if only < 0 else 1, plan.totals[0].cost
    first = below(rng, count)
    for turn in range(count):
        route = plan.in_play[(first + turn) % count] if only < 0 else only
        if plan.routes[route].size == 2:
            continue
        if kind == RELOCATIONS:
            _relocate_each(problem, plan, route, where, chosen, room, rng)
        elif kind == TAILS:
            for other in plan.in_play[: plan.totals[0].in_play]:
                is_new = plan.routes[other].size == 2 and is_open(problem, plan, other)
                if (other > route and plan.routes[other].size > 2) or is_new:
                    _trade_tails(problem, plan, route, other, room)
        else:
            bound = price(problem, route, plan.stops[route], plan.routes[route].size) - _GAIN
            if rearrange(problem, plan, route, kind == REVERSALS, bound, room):
                _keep_if_better(problem, plan, reconcile(problem, plan, True) < 0)
    return bool(plan.totals[0].cost < before - _GAIN)


@kernel
def _keep_if_better(problem: Problem, plan: Plan, fits: bool) -> bool:
    totals = plan.totals[0]
    if fits and totals.cost < totals.kept_cost - _GAIN and totals.used <= totals.most_used:
        keep(problem, plan)
        return True
    undo(problem, plan)
    return False


@kernel
def _relocate_each(
    problem: Problem, plan: Plan, route: int, where: int, chosen: Numbers, room: Nodes, rng: Rng
) -> None:
    size, totals = copy(plan.stops[route], 0, plan.routes[route].size, room[0], 0), plan.totals[0]
    for node in room[0, 1 : size - 1]:
        job, waiting = problem.nodes[node].job, totals.waiting
        if node == problem.jobs[job].first:
            take(problem, plan, job)
            close_gaps(problem, plan)
            saved = totals.kept_cost - totals.cost - _GAIN
            alone = totals.waiting == waiting + 1
            _keep_if_better(
                problem, plan, alone and place_where(problem, plan, job, where, route, saved, chosen, rng)
            )


@kernel
def _trade_tails(problem: Problem, plan: Plan, one: int, other: int, room: Nodes) -> None:
    ours, theirs = plan.stops[one], plan.stops[other]
    our_size, their_size = plan.routes[one].size, plan.routes[other].size
    bound = plan.routes[one].cost + plan.routes[other].cost - _GAIN
    for i in range(our_size - 1):
        for k in range(their_size - 1 if can_cut(problem, one, i) else 0):
            if not (can_cut(problem, other, k) and may_link(problem, one, i, other, k + 1)):
                continue
            if not may_link(problem, other, k, one, i + 1):
                continue
            first = splice(ours, our_size, i, our_size - 2, theirs, k, their_size - 2, room[0])
            second = splice(theirs, their_size, k, their_size - 2, ours, i, our_size - 2, room[1])
            cost = price(problem, one, room[0], first)
            if cost < math.inf and cost + price(problem, other, room[1], second) < bound:
                put(problem, plan, one, room[0], first)
                put(problem, plan, other, room[1], second)
                if _keep_if_better(problem, plan, reconcile(problem, plan, True) < 0):
                    return
