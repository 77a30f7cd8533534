"""The compiled SISR loop: ruin and recreate, accepted as in simulated annealing.

Added to SISR are related and random removals, moves on whole routes, and penalties for jobs left out.
"""

import math

from greenroute.backends.jit import entry, kernel
from greenroute.backends.records import Nodes
from greenroute.backends.rng import Rng, below, uniform
from greenroute.heuristics.best import Best, remember
from greenroute.heuristics.operators import removal
from greenroute.heuristics.operators.exchange import exchange
from greenroute.heuristics.operators.insertion import insert_blindly, insert_greedily
from greenroute.heuristics.operators.relocation import relocate_route
from greenroute.heuristics.plan import Plan, close_gaps, is_open, keep, undo
from greenroute.heuristics.search.pool import Pool, collect
from greenroute.heuristics.settings import Settings
from greenroute.plans.kernels.primitives import Problem, may_link, reconcile

_NEAR, _TRIES = 20, 5  # `_untie` draws 5 times among a stop's 20 nearest, for one on another route
_FREED = 2  # stops before the point where two routes are untied, whose time is expected to come free
_MOST_UNTIED = 6  # further jobs that are removed near that point


@entry
def anneal(
    problem: Problem,
    plan: Plan,
    best: Best,
    pool: Pool,
    settings: Settings,
    iterations: int,
    temperature: float,
    growth: float,
    room: Nodes,
    rng: Rng,
) -> None:
    """Run SISR at one temperature. In each iteration, the penalty of each job left out rises by `growth`."""
    remember(plan, best)
    for _ in range(iterations):
        limit = (
            plan.totals[0].cost + _raise_penalties(plan, growth) - temperature * math.log(1 - uniform(rng))
        )
        if _change(problem, plan, settings, limit, temperature, room, rng):
            collect(problem, plan, plan.touched[: plan.totals[0].touched], pool)
            keep(problem, plan)
            remember(plan, best)
        else:
            undo(problem, plan)
    collect(problem, plan, plan.in_play[: plan.totals[0].in_play], pool)


@kernel
def _change(
    problem: Problem, plan: Plan, settings: Settings, limit: float, heat: float, room: Nodes, rng: Rng
) -> bool:
    """Ruin and recreate, or make a route move. True if the plan is feasible and within the cost `limit`."""
    totals = plan.totals[0]
    before = totals.cost
    only_moves = uniform(rng) < settings.exchange
    one, other = -1, -1
    if not only_moves and uniform(rng) < settings.untie:
        one, other = _untie(problem, plan, rng)
        if one < 0:
            return False
    elif not only_moves:
        _ruin(problem, plan, settings, rng)
    if one < 0 and (only_moves or uniform(rng) < settings.then_move):
        one, other = _two_routes(problem, plan, rng)
    if one >= 0:
        if uniform(rng) < settings.relocate_route:
            moved = relocate_route(problem, plan, one, room, rng)
        else:
            moved = one != other and exchange(problem, plan, one, other, settings.noise * heat, room, rng)
        if (only_moves and not moved) or (moved and reconcile(problem, plan, True) >= 0):
            return False
    if uniform(rng) * len(plan.jobs) ** 2 < settings.blind and not insert_blindly(problem, plan, room, rng):
        return False
    reserve = settings.reinsertion * max(0.0, before - totals.cost)
    fits = insert_greedily(problem, plan, settings, limit - totals.cost, reserve, heat, rng)
    return fits and totals.used <= totals.most_used


@kernel
def _ruin(problem: Problem, plan: Plan, settings: Settings, rng: Rng) -> None:
    count, choice = 1 + below(rng, settings.most_removed), uniform(rng)
    waiting, centre = plan.totals[0].waiting, removal.random_stop(problem, rng)
    if waiting and uniform(rng) < settings.focus:
        centre = removal.stop_of(problem, plan.waiting[below(rng, waiting)], rng)
    if choice < settings.strings:
        removal.remove_strings(problem, plan, centre, count, settings.longest_string, settings.split, rng)
    elif choice < settings.strings + settings.neighbours:
        removal.remove_related(problem, plan, centre, count, rng)
    else:
        removal.remove_random(problem, plan, count, rng)
    close_gaps(problem, plan)


@kernel
def _untie(problem: Problem, plan: Plan, rng: Rng) -> tuple[int, int]:
    """Empty two vehicles at a point where they pass near each other. Returns their routes, or -1."""
    centre = removal.random_stop(problem, rng)
    near, beside = problem.neighbours[centre, :_NEAR], centre
    for _ in range(_TRIES):
        if plan.spots[beside].route < 0 or plan.spots[beside].route == plan.spots[centre].route:
            beside = int(near[below(rng, len(near))])
    ours, theirs = plan.spots[centre], plan.spots[beside]
    one, other = ours.route, theirs.route
    if min(one, other) < 0 or one == other:
        return -1, -1
    i, k = ours.position - below(rng, 2), theirs.position - below(rng, 2)
    if not may_link(problem, one, max(0, i - _FREED), other, k + 1):
        return -1, -1
    if not may_link(problem, other, max(0, k - _FREED), one, i + 1):
        return -1, -1
    removal.remove_under_way(problem, plan, one, i)
    removal.remove_under_way(problem, plan, other, k)
    removal.remove_related(problem, plan, centre, below(rng, _MOST_UNTIED + 1), rng)
    close_gaps(problem, plan)
    return one, other


@kernel
def _two_routes(problem: Problem, plan: Plan, rng: Rng) -> tuple[int, int]:
    """Two of the routes that were ruined, or else one in use and any other."""
    ruined = plan.touched[: plan.totals[0].touched]
    if len(ruined) > 1:
        at = below(rng, len(ruined))
        return ruined[at], ruined[(at + 1 + below(rng, len(ruined) - 1)) % len(ruined)]
    one = ruined[0] if len(ruined) else _route_of_a_stop(problem, plan, rng)
    other = plan.in_play[below(rng, plan.totals[0].in_play)]
    return one, other if is_open(problem, plan, other) else _route_of_a_stop(problem, plan, rng)


@kernel
def _route_of_a_stop(problem: Problem, plan: Plan, rng: Rng) -> int:
    return max(0, plan.spots[removal.random_stop(problem, rng)].route)


@kernel
def _raise_penalties(plan: Plan, growth: float) -> float:
    total = 0.0
    for job in plan.waiting[: plan.totals[0].waiting]:
        plan.jobs[job].penalty += growth
        total += plan.jobs[job].penalty
    return total
