"""The papers' neighbourhood moves: their names, and the kernel that makes each."""

from enum import IntEnum

from greenroute.backends.jit import kernel
from greenroute.backends.rng import Rng, below
from greenroute.heuristics.operators.exchange import exchange
from greenroute.heuristics.plan import Plan, take_all
from greenroute.heuristics.toolkit import descent, reordering, shakes, transfers
from greenroute.heuristics.toolkit.placing import ANYWHERE, ELSEWHERE, IN_USE_ELSEWHERE
from greenroute.heuristics.toolkit.workspace import Workspace, any_route, list_a_row, list_some
from greenroute.plans.kernels.primitives import Problem, reconcile

_AT_RANDOM = 1e12  # so much noise that cost has no say


class Move(IntEnum):
    # I1 to I4 of 2018 and 2020: passes of local search over the whole plan
    TWO_OPT_DESCENT = descent.REVERSALS
    RELOCATE_WITHIN_DESCENT = descent.WITHIN
    TWO_OPT_STAR_DESCENT = descent.TAILS  # between vehicles that both have a tank, or both have none
    RELOCATE_BETWEEN_DESCENT = descent.BETWEEN
    # I1 to I4 of 2016
    TWO_OPT = 4  # the best 2-opt within the route, or the best 2-opt* with a random other route
    RELOCATE_BETWEEN = 5  # a random job goes to its best slot on another route
    RELOCATE_WITHIN = 6  # each job goes to its best slot on the route; also Djebbar's swap intra-route
    REMOVE_TWO_INSERT_ONE = 7  # two random jobs go to other routes, one by one
    # N1 to N4 of 2018
    SWAP_TWO_IN_A_ROW = 8  # two routes trade consecutive jobs, and each job goes to its best slot
    SWAP_THREE_IN_A_ROW = 9
    CROSS_EXCHANGE = 10  # two routes trade random segments, each in its order
    EMPTY_SHORTEST_ROUTE = 11
    # Djebbar's move, insertion inter-route and swap inter-route
    RELOCATE_ANYWHERE = 12  # each job of the route goes to its best slot on any
    RELOCATE_FROM_SHORT_ROUTES = 13  # each job goes to a better slot on another route, short ones first
    SWAP_PLACES = 14  # a random job and the best one on another route take each other's places
    # The shakes of 2022, each with its local search
    TRANSFER_ONE = 15
    TRANSFER_TWO = 16
    SWAP_ONE = 17
    SWAP_TWO = 18
    EMPTY_LIGHTEST_ROUTE = 19


DESCENTS = tuple(Move)[: Move.TWO_OPT]


@kernel
def make_move(
    problem: Problem, plan: Plan, work: Workspace, rng: Rng, move: int, route: int, allowance: float
) -> bool:
    """Change the plan, starting from a route in use. False if that is infeasible, or nothing is found.

    A move that would add `allowance` to the cost may be given up. A descent calls `keep` itself.
    """
    routes = plan.in_play[: plan.totals[0].in_play]
    if move < Move.TWO_OPT:
        return descent.descend(problem, plan, work, rng, move)
    if move == Move.RELOCATE_WITHIN:
        return descent.relocate_within(problem, plan, work, rng, route)
    if move in (Move.RELOCATE_BETWEEN.value, Move.REMOVE_TWO_INSERT_ONE.value):
        count = 1 if move == Move.RELOCATE_BETWEEN else 2
        jobs = work.jobs[0, : list_some(problem, plan, route, count, work.jobs[0], rng)]
        return transfers.relocate(problem, plan, work, rng, jobs, route, ELSEWHERE, routes, allowance)
    if move in (Move.SWAP_TWO_IN_A_ROW.value, Move.SWAP_THREE_IN_A_ROW.value):
        return _swap_in_a_row(problem, plan, work, rng, route, 2 if move == Move.SWAP_TWO_IN_A_ROW else 3)
    if move == Move.EMPTY_SHORTEST_ROUTE:
        return transfers.empty_shortest_route(problem, plan, work, rng, route)
    if move == Move.RELOCATE_ANYWHERE:
        return descent.relocate_each(problem, plan, work, rng, route, ANYWHERE, routes)
    if move == Move.RELOCATE_FROM_SHORT_ROUTES:
        return _relocate_from_short_routes(problem, plan, work, rng)
    if move >= Move.TRANSFER_ONE:
        return _shake(problem, plan, work, rng, move, route) and shakes.polish(problem, plan, work, rng)
    return _reorder(problem, plan, work, rng, move, route, allowance) and reconcile(problem, plan, True) < 0


@kernel
def _reorder(
    problem: Problem, plan: Plan, work: Workspace, rng: Rng, move: int, route: int, allowance: float
) -> bool:
    if move == Move.SWAP_PLACES:
        list_some(problem, plan, route, 1, work.jobs[0], rng)
        return reordering.swap_jobs(problem, plan, work.jobs[0, 0], work.stops)
    if move == Move.CROSS_EXCHANGE:
        other = any_route(plan, route, rng)
        return other >= 0 and exchange(problem, plan, route, other, _AT_RANDOM, work.stops, rng)
    at = below(rng, plan.totals[0].in_play)
    if plan.in_play[at] == route:
        bound = plan.routes[route].cost + allowance
        return reordering.rearrange(problem, plan, route, True, bound, work.stops)
    return reordering.trade_tails(problem, plan, route, plan.in_play[at : at + 1], allowance, work.stops)


@kernel
def _shake(problem: Problem, plan: Plan, work: Workspace, rng: Rng, move: int, route: int) -> bool:
    if move == Move.EMPTY_LIGHTEST_ROUTE:
        return shakes.empty_lightest_route(problem, plan, work, rng)
    if move >= Move.SWAP_ONE:
        return shakes.swap(problem, plan, work, rng, route, 1 if move == Move.SWAP_ONE else 2)
    return shakes.transfer(problem, plan, work, rng, route, 1 if move == Move.TRANSFER_ONE else 2)


@kernel
def _swap_in_a_row(problem: Problem, plan: Plan, work: Workspace, rng: Rng, route: int, count: int) -> bool:
    other = any_route(plan, route, rng)
    if other < 0:
        return False
    ours = work.jobs[0, : list_a_row(problem, plan, route, count, -1, work.jobs[0], rng)]
    theirs = work.jobs[1, : list_a_row(problem, plan, other, count, -1, work.jobs[1], rng)]
    take_all(problem, plan, ours)
    take_all(problem, plan, theirs)
    fits = transfers.put_on(problem, plan, work, rng, ours, other)
    return fits and transfers.put_on(problem, plan, work, rng, theirs, route)


@kernel
def _relocate_from_short_routes(problem: Problem, plan: Plan, work: Workspace, rng: Rng) -> bool:
    routes, by_size, improved = plan.in_play[: plan.totals[0].in_play], work.fresh, False
    for count, route in enumerate(routes):
        at = count
        while at > 0 and plan.routes[by_size[at - 1]].size > plan.routes[route].size:
            by_size[at], at = by_size[at - 1], at - 1
        by_size[at] = route
    for route in by_size[: len(routes)]:
        improved |= descent.relocate_each(problem, plan, work, rng, route, IN_USE_ELSEWHERE, routes)
    return improved
