"""Local search: one pass over a neighbourhood, which keeps each improvement as it finds it."""

from greenroute.heuristics.family import Nodes, Numbers, Problem, price, reconcile
from greenroute.heuristics.jit import entry, kernel
from greenroute.heuristics.plan import Plan, close_gaps, copy, keep, take, undo
from greenroute.heuristics.rng import Rng, below
from greenroute.heuristics.toolkit.placing import place_where
from greenroute.heuristics.toolkit.reordering import rearrange, trade_tails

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
            continue
        if kind == TAILS:
            moved = trade_tails(problem, plan, route, -1, -_GAIN, room)
        else:
            bound = price(problem, route, plan.stops[route], plan.routes[route].size) - _GAIN
            moved = rearrange(problem, plan, route, kind == REVERSALS, bound, room)
        if moved:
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
