"""The compiled loop that tries a batch of moves. Returning to Python would take longer than most moves."""

import math
from enum import IntEnum

from greenroute.backends.jit import entry, kernel
from greenroute.backends.records import Numbers
from greenroute.backends.rng import Rng
from greenroute.heuristics.best import Best, remember
from greenroute.heuristics.plan import Plan, is_placed, keep, undo
from greenroute.heuristics.toolkit.moves import Move, make_move
from greenroute.heuristics.toolkit.penalties import Gauge, penalty
from greenroute.heuristics.toolkit.placing import ANYWHERE, place_where
from greenroute.heuristics.toolkit.workspace import GAIN, Workspace, any_route
from greenroute.instances.fields import Table
from greenroute.plans.kernels.primitives import Problem

Rank = tuple[int, int, float]  # a `Standing`, as compiled code takes it


class Outcome(IntEnum):
    INFEASIBLE = 0  # or the operator found nothing to do
    REJECTED = 1
    ACCEPTED = 2
    BETTER = 3
    BEST = 4


@kernel
def is_ahead(one: Rank, other: Rank) -> bool:
    return (one[0], one[1], one[2] + GAIN) < other


@entry
def try_moves(
    problem: Problem,
    plan: Plan,
    best: Best,
    gauge: Gauge,
    work: Workspace,
    rng: Rng,
    tally: Numbers,
    moves: Numbers,
    allowances: Table,
    now: Rank,
    goal: Rank,
) -> tuple[int, int, Rank]:
    """Keep each move that adds less cost than its allowance. Stop at a new best, or ahead of `goal`.

    Returns how many moves were tried, the outcome of the last, and the plan's standing then.
    """
    tried, outcome, is_done = 0, Outcome.INFEASIBLE.value, False
    while tried < len(moves) and not is_done:
        move, allowance, outcome = moves[tried], allowances[tried], Outcome.INFEASIBLE.value
        drawn = any_route(plan, -1, rng)
        for route in plan.in_play[: plan.totals[0].in_play if drawn >= 0 else 0]:
            # I4 of 2016 is tried on every route of one depot.
            joins = move == Move.REMOVE_TWO_INSERT_ONE and plan.stops[route, 0] == plan.stops[drawn, 0]
            if (route == drawn or joins) and plan.routes[route].size > 2 and not is_done:
                fits = _change(problem, plan, best, work, rng, move, route, allowance)
                latest, now = _decide(problem, plan, best, gauge, fits, allowance, now)
                outcome, is_done = max(outcome, latest), latest == Outcome.BEST or is_ahead(now, goal)
        tally[move, outcome] += 1
        tried += 1
    return tried, outcome, now


@kernel
def _change(
    problem: Problem, plan: Plan, best: Best, work: Workspace, rng: Rng, move: int, route: int, bound: float
) -> bool:
    """Make the move, and see whether it has made room for a job that waits."""
    totals = plan.totals[0]
    missing, only_cost_counts = totals.missing, totals.missing == 0 and not best.counts_vehicles
    totals.most_used = totals.used if best.counts_vehicles else len(plan.routes)
    fits = make_move(problem, plan, work, rng, move, route, bound if only_cost_counts else math.inf)
    totals.most_used, is_kept = len(plan.routes), totals.touched == 0
    for job in plan.waiting[: totals.waiting if fits and missing else 0]:
        if not is_placed(problem, plan, job):
            place_where(problem, plan, job, ANYWHERE, -1, math.inf, work.routes, rng)
    if is_kept and totals.missing >= missing:
        undo(problem, plan)
    return fits and totals.missing <= missing


@kernel
def _decide(
    problem: Problem, plan: Plan, best: Best, gauge: Gauge, fits: bool, allowance: float, now: Rank
) -> tuple[int, Rank]:
    totals = plan.totals[0]
    if not fits:
        undo(problem, plan)
        return Outcome.INFEASIBLE.value, now
    fleet, charged = totals.used * int(best.counts_vehicles), penalty(gauge, plan)
    limit = now[0], now[1], now[2] + allowance
    if totals.touched and not is_ahead((totals.missing, fleet, totals.cost + charged), limit):
        undo(problem, plan)
        return Outcome.REJECTED.value, now
    keep(problem, plan)
    new = totals.missing, fleet, totals.cost + charged
    if remember(plan, best):
        return Outcome.BEST.value, new
    return Outcome.BETTER.value if is_ahead(new, now) else Outcome.ACCEPTED.value, new
