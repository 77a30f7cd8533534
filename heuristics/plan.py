"""The working plan. Changes are made in place, and then kept or undone."""

import math
from typing import NamedTuple

import numpy as np

from greenroute.heuristics.family import Nodes, Problem, Records, Slot, adopt, record
from greenroute.heuristics.jit import entry, kernel
from greenroute.instances.network import Tours

_ROUTE = record(integers="size saved_size", reals="cost")
_SPOT = record(integers="route position")
_JOB = record(integers="queued", reals="key penalty")
_TOTALS = record(integers="used most_used")


class Plan(NamedTuple):
    stops: Nodes  # a row for each vehicle, with both its depot nodes
    saved: Nodes  # the rows as they were when last kept, where `saved_size` is not 0
    routes: Records
    spots: Records  # where each node is; its route is -1 while its job is left out
    jobs: Records  # the `penalty` for leaving each out; `queued` and `key` are room for sorting them
    totals: Records  # a single record


def new_plan(problem: Problem) -> Plan:
    """A plan without stops. `load` must follow."""
    shape = len(problem.vehicles), 2 * len(problem.jobs) + 2
    plan = Plan(
        stops=np.zeros(shape, np.uint32),
        saved=np.zeros(shape, np.uint32),
        routes=np.zeros(shape[0], _ROUTE),
        spots=np.zeros(len(problem.nodes), _SPOT),
        jobs=np.zeros(len(problem.jobs), _JOB),
        totals=np.zeros(1, _TOTALS),
    )
    plan.totals["most_used"] = shape[0]
    return plan


def load(problem: Problem, plan: Plan, tours: Tours) -> None:
    plan.spots["route"] = -1
    plan.routes["saved_size"] = 0
    plan.totals["used"] = len(tours)
    for route, vehicle in enumerate(problem.vehicles):
        tour = tours.get(route) or [vehicle["origin"], vehicle["destination"]]
        plan.stops[route, : len(tour)] = tour
        plan.routes["size"][route] = len(tour)
    _refresh_all(problem, plan)


@entry
def _refresh_all(problem: Problem, plan: Plan) -> None:
    for route in range(len(plan.routes)):
        refresh(problem, plan, route)


@kernel
def refresh(problem: Problem, plan: Plan, route: int) -> bool:
    """Bring the books up to date with a route's stops. False if it is infeasible."""
    size = plan.routes[route].size
    for position in range(1, size - 1):
        spot = plan.spots[plan.stops[route, position]]
        spot.route, spot.position = route, position
    cost = adopt(problem, route, plan.stops[route], size)
    plan.routes[route].cost = cost
    return cost < math.inf


@kernel
def copy(source: Nodes, start: int, end: int, target: Nodes, at: int) -> int:
    """Like `target[at:] = source[start:end]`, which takes numba seconds to compile. Returns the new end."""
    for offset in range(end - start):
        target[at + offset] = source[start + offset]
    return at + end - start


@kernel
def resize(plan: Plan, route: int, size: int) -> None:
    """Call this before writing to a route's stops, so that `undo` can bring them back."""
    books = plan.routes[route]
    if books.saved_size == 0:
        books.saved_size = copy(plan.stops[route], 0, books.size, plan.saved[route], 0)
    plan.totals[0].used += int(size > 2) - int(books.size > 2)
    books.size = size


@kernel
def put(problem: Problem, plan: Plan, route: int, stops: Nodes, size: int) -> None:
    """Give a route these stops, which are feasible."""
    resize(plan, route, size)
    copy(stops, 0, size, plan.stops[route], 0)
    refresh(problem, plan, route)


@kernel
def keep(plan: Plan) -> None:
    for books in plan.routes:
        books.saved_size = 0


@kernel
def undo(problem: Problem, plan: Plan) -> None:
    for route in range(len(plan.routes)):
        if plan.routes[route].saved_size:
            for position in range(plan.routes[route].size):
                plan.spots[plan.stops[route, position]].route = -1
    for route in range(len(plan.routes)):
        if plan.routes[route].saved_size:
            put(problem, plan, route, plan.saved[route], plan.routes[route].saved_size)
    keep(plan)


@kernel
def is_placed(problem: Problem, plan: Plan, job: int) -> bool:
    return bool(plan.spots[problem.jobs[job].first].route >= 0)


@kernel
def take(problem: Problem, plan: Plan, job: int) -> int:
    """Mark a job for removal by `close_gaps`. Returns 1 if it was in the plan, else 0."""
    first, second = plan.spots[problem.jobs[job].first], plan.spots[problem.jobs[job].second]
    if first.route < 0:
        return 0
    resize(plan, first.route, plan.routes[first.route].size)
    first.route = second.route = -1
    return 1


@kernel
def close_gaps(problem: Problem, plan: Plan) -> None:
    """Remove the jobs that were taken."""
    for route in range(len(plan.routes)):
        stops = plan.stops[route]
        while plan.routes[route].saved_size:
            size, last = 1, plan.routes[route].size - 1
            for position in range(1, last + 1):
                if position == last or plan.spots[stops[position]].route >= 0:
                    stops[size] = stops[position]
                    size += 1
            resize(plan, route, size)
            if refresh(problem, plan, route):
                break
            # Without the triangle inequality, a route can need the very stop that it lost.
            take(problem, plan, problem.nodes[stops[1]].job)


@kernel
def write_with_job(problem: Problem, job: int, slot: Slot, source: Nodes, size: int, target: Nodes) -> None:
    """The stops of `source` with the job in its slot. `target` may be `source` itself."""
    for position in range(size - 1, -1, -1):
        target[position + int(position > slot.first) + int(position > slot.second)] = source[position]
    target[slot.first + 1] = problem.jobs[job].first
    target[slot.second + 2] = problem.jobs[job].second


@kernel
def insert(problem: Problem, plan: Plan, job: int, slot: Slot) -> None:
    """Put a job in its slot. `refresh` must follow."""
    size = plan.routes[slot.route].size
    resize(plan, slot.route, size + 2)
    write_with_job(problem, job, slot, plan.stops[slot.route], size, plan.stops[slot.route])


@kernel
def is_open(problem: Problem, plan: Plan, route: int) -> bool:
    """Whether a route is worth trying: of empty routes that are alike, one is enough."""
    if plan.routes[route].size > 2:
        return True
    twin = problem.vehicles[route].twin
    return bool(plan.totals[0].used < plan.totals[0].most_used and (twin < 0 or plan.routes[twin].size > 2))


@kernel
def routes_cost(plan: Plan) -> float:
    cost = 0.0
    for books in plan.routes:
        cost += books.cost
    return cost
