"""Scratch arrays for the compiled moves, and ways to pick routes and jobs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Numbers
from greenroute.backends.rng import Rng, below
from greenroute.heuristics.plan import Plan, new_room
from greenroute.instances.networks.base import Network
from greenroute.plans.kernels.primitives import Problem
from greenroute.plans.kernels.tables import hash_route

DESCENT_KINDS = 4
GAIN = 1e-9  # the least fall in cost that counts as an improvement


class Workspace(NamedTuple):
    stops: Nodes  # rows for trial routes
    routes: Numbers
    jobs: Numbers  # two rows
    fresh: Numbers  # the routes that a descent has to look at
    fingerprints: Numbers  # a hash of each route's stops, from when the descent began
    settled: Numbers  # by descent and route: the fingerprint at which the descent found nothing, or 0
    has_tank: NDArray[np.bool_]


def new_workspace(network: Network, plan: Plan) -> Workspace:
    routes = len(plan.routes)
    return Workspace(
        stops=new_room(plan),
        routes=np.zeros(routes + 1, np.int64),
        jobs=np.zeros((2, len(plan.jobs) + 1), np.int64),
        fresh=np.zeros(routes + 1, np.int64),
        fingerprints=np.zeros(routes, np.int64),
        settled=np.zeros((DESCENT_KINDS, routes), np.int64),
        has_tank=np.array([bool(network.fleet_of[route].stations) for route in range(routes)]),
    )


@kernel
def fingerprint(plan: Plan, route: int) -> int:
    return hash_route(0, plan.stops[route], plan.routes[route].size)


@kernel
def any_route(plan: Plan, barred: int, rng: Rng) -> int:
    """A random route in use, other than `barred`, or -1 if there is none. `barred` is in use too, or -1."""
    skipped = below(rng, plan.totals[0].used - int(barred >= 0))
    for route in plan.in_play[: plan.totals[0].in_play]:
        if plan.routes[route].size > 2 and route != barred:
            if skipped == 0:
                return int(route)
            skipped -= 1
    return -1


@kernel
def list_jobs(problem: Problem, plan: Plan, route: int, jobs: Numbers) -> int:
    """Write the route's jobs to `jobs`, in the order of their first stops there, and count them."""
    count = 0
    for node in plan.stops[route, 1 : plan.routes[route].size - 1]:
        jobs[count] = job = problem.nodes[node].job
        count += int(node == problem.jobs[job].first or problem.jobs[job].apart > 0)
    return count


@kernel
def list_some(problem: Problem, plan: Plan, route: int, most: int, jobs: Numbers, rng: Rng) -> int:
    """Like `list_jobs`, but up to `most` jobs, drawn at random."""
    count = list_jobs(problem, plan, route, jobs)
    for at in range(min(most, count)):
        other = at + below(rng, count - at)
        jobs[at], jobs[other] = jobs[other], jobs[at]
    return min(most, count)


@kernel
def list_a_row(
    problem: Problem, plan: Plan, route: int, most: int, among: int, jobs: Numbers, rng: Rng
) -> int:
    """Like `list_some`, but consecutive jobs. The job `among` is one of them, unless it is -1."""
    count = list_jobs(problem, plan, route, jobs)
    most, first, last = min(most, count), 0, max(0, count - most)
    for at in range(count):
        if jobs[at] == among:
            first, last = max(first, at - most + 1), min(last, at)
    first += below(rng, last - first + 1)
    for at in range(most):
        jobs[at] = jobs[first + at]
    return most
