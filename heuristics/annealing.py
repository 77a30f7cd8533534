"""The compiled loop of the default search: ruin and recreate, accepted as in simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from greenroute.heuristics.exchange import MOST_CROSSINGS, exchange
from greenroute.heuristics.family import Nodes, Problem, Records, record
from greenroute.heuristics.insertion import insert_blindly, insert_greedily
from greenroute.heuristics.jit import entry, kernel
from greenroute.heuristics.plan import Plan, close_gaps, copy, is_open, is_placed, keep, routes_cost, undo
from greenroute.heuristics.removal import random_stop, take_neighbours, take_random, take_strings
from greenroute.heuristics.rng import Rng, below, uniform


class Settings(NamedTuple):
    """Tuned on the Cordeau and Laporte and the HDARP files."""

    exchange: float = 0.55  # the share that only trade between two routes; the others ruin and recreate
    noise: float = 4.0  # on the worth of each trade, in temperatures
    most_removed: int = 10
    strings: float = 0.3  # the share of ruins by strings
    neighbours: float = 0.67  # and by neighbours; the rest are at random
    longest_string: int = 7
    cross: float = 0.3  # the share of ruins followed by a trade, which the holes make possible
    blind: float = 5.0  # over the square of the number of jobs: the share with a blind insertion
    skip: float = 0.02  # the chance of overlooking a slot
    thrift: float = 0.4  # putting the jobs back is expected to cost this part of what the ruin saved


class Best(NamedTuple):
    """The best plan so far: fewest jobs left out, then fewest vehicles if they count, then least cost."""

    stops: Nodes
    sizes: Nodes
    score: Records
    counts_vehicles: bool


def new_best(plan: Plan, counts_vehicles: bool) -> Best:
    score = np.array([(len(plan.jobs) + 1, 0, math.inf)], record(integers="missing fleet", reals="cost"))
    return Best(
        np.zeros(plan.stops.shape, np.uint32), np.zeros(len(plan.routes), np.uint32), score, counts_vehicles
    )


def new_room(plan: Plan) -> Nodes:
    return np.zeros((4, max(MOST_CROSSINGS, plan.stops.shape[1])), np.uint32)


@entry
def anneal(
    problem: Problem,
    plan: Plan,
    best: Best,
    settings: Settings,
    iterations: int,
    temperature: float,
    growth: float,
    room: Nodes,
    rng: Rng,
) -> None:
    """Each iteration, the penalty of every job that is left out rises by `growth`."""
    _remember(problem, plan, best)
    for _ in range(iterations):
        limit = routes_cost(plan) + _penalties(problem, plan, growth)
        limit -= temperature * math.log(1 - uniform(rng))
        if _change(problem, plan, settings, limit, temperature, room, rng):
            keep(plan)
            _remember(problem, plan, best)
        else:
            undo(problem, plan)


@kernel
def _change(
    problem: Problem, plan: Plan, settings: Settings, limit: float, heat: float, room: Nodes, rng: Rng
) -> bool:
    """Change the plan, and say whether it now costs no more than `limit`."""
    before = routes_cost(plan)
    only_exchange = uniform(rng) < settings.exchange
    if not only_exchange:
        _ruin(problem, plan, settings, rng)
    if only_exchange or uniform(rng) < settings.cross:
        one, other = _two_routes(problem, plan, rng)
        traded = one != other and exchange(problem, plan, one, other, settings.noise * heat, room, rng)
        if (only_exchange and not traded) or plan.totals[0].used > plan.totals[0].most_used:
            return False
    if uniform(rng) * len(plan.jobs) ** 2 < settings.blind:
        insert_blindly(problem, plan, room, rng)
    cost = routes_cost(plan)
    return insert_greedily(
        problem, plan, limit - cost, settings.thrift * max(0.0, before - cost), settings.skip, rng
    )


@kernel
def _ruin(problem: Problem, plan: Plan, settings: Settings, rng: Rng) -> None:
    count, choice = 1 + below(rng, settings.most_removed), uniform(rng)
    if choice < settings.strings:
        take_strings(problem, plan, count, settings.longest_string, rng)
    elif choice < settings.strings + settings.neighbours:
        take_neighbours(problem, plan, count, rng)
    else:
        take_random(problem, plan, count, rng)
    close_gaps(problem, plan)


@kernel
def _two_routes(problem: Problem, plan: Plan, rng: Rng) -> tuple[int, int]:
    """Two of the routes that were ruined, or else one in use and any other."""
    one = other = seen = 0
    for route in range(len(plan.routes)):
        if plan.routes[route].saved_size:
            seen += 1
            draw = below(rng, seen)
            if draw == 0:
                one, other = route, one
            elif draw == 1:
                other = route
    if seen == 0:
        one = max(0, plan.spots[random_stop(problem, rng)].route)
    if seen < 2:
        other = below(rng, len(plan.routes))
        if not is_open(problem, plan, other):
            other = max(0, plan.spots[random_stop(problem, rng)].route)
    return one, other


@kernel
def _penalties(problem: Problem, plan: Plan, growth: float) -> float:
    total = 0.0
    for job in range(len(plan.jobs)):
        if not is_placed(problem, plan, job):
            plan.jobs[job].penalty += growth
            total += plan.jobs[job].penalty
    return total


@kernel
def _remember(problem: Problem, plan: Plan, best: Best) -> None:
    missing, cost, score = 0, routes_cost(plan), best.score[0]
    for job in range(len(plan.jobs)):
        missing += not is_placed(problem, plan, job)
    fleet = plan.totals[0].used * best.counts_vehicles
    ahead = score.missing - missing if missing != score.missing else score.fleet - fleet
    if ahead > 0 or (ahead == 0 and cost < score.cost - 1e-9):
        score.missing, score.fleet, score.cost = missing, fleet, cost
        for route in range(len(plan.routes)):
            best.sizes[route] = copy(plan.stops[route], 0, plan.routes[route].size, best.stops[route], 0)
