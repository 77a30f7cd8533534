"""The route pool for set partitioning: the cheapest order seen of each set of stops on each fleet."""

from typing import NamedTuple

import numpy as np

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Numbers, Records, record
from greenroute.heuristics.plan import Plan, copy
from greenroute.plans.kernels.primitives import Problem

# `worth` is the cost of the best plan that the route was in, and `at` is where it starts in `Pool.stops`.
_ROUTE = record(integers="key fleet size at", reals="cost worth")
_MEAN_STOPS = 24


class Pool(NamedTuple):
    routes: Records  # a hash table, in which a route gives way to one from a better plan
    stops: Nodes
    filled: Numbers  # one number: how much of `stops` is in use


def new_pool(routes: int) -> Pool:
    """`routes` must be a power of two. With 1, nothing is collected."""
    return Pool(np.zeros(routes, _ROUTE), np.zeros(_MEAN_STOPS * routes, np.uint32), np.zeros(1, np.int64))


@kernel
def collect(problem: Problem, plan: Plan, routes: Numbers, pool: Pool) -> None:
    totals = plan.totals[0]
    for route in routes[: len(routes) if len(pool.routes) > 1 and totals.missing == 0 else 0]:
        stops, size, fleet = plan.stops[route], plan.routes[route].size - 2, problem.vehicles[route].fleet
        key = _hash(-1 - fleet)
        for at in range(1, size + 1):
            key += _hash(stops[at])
        old = pool.routes[(key >> 16) & (len(pool.routes) - 1)]
        if size == 0 or (old.key != key and old.size and old.worth <= totals.cost):
            continue
        if old.key != key:
            if size > old.size:
                if pool.filled[0] + size > len(pool.stops):
                    continue
                old.at, pool.filled[0] = pool.filled[0], pool.filled[0] + size
            old.key, old.fleet, old.size, old.cost, old.worth = key, fleet, size, np.inf, np.inf
        old.worth = min(old.worth, totals.cost)
        if plan.routes[route].cost < old.cost:
            old.cost = plan.routes[route].cost
            copy(stops, 1, size + 1, pool.stops, old.at)


@kernel
def _hash(number: int) -> int:
    bits = (number + 1) * 0x1E3779B97F4A7C15
    bits = (bits ^ (bits >> 29)) * 0x3F58476D1CE4E5B9
    return bits ^ (bits >> 32)
