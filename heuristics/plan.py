"""The working plan, which the heuristics change in place. Each change ends with `keep` or `undo`.

A fleet may have a vehicle for every job, so a change never loops over all routes or all jobs. Three lists
serve instead: the routes `in_play` (those ever used, and a few empty ones of each fleet), the routes that the
current change has `touched`, and the jobs that are left out, or `waiting`.
"""

import math
from typing import NamedTuple

import numpy as np

from greenroute.backends.jit import entry, kernel
from greenroute.backends.records import Nodes, Numbers, Records, record
from greenroute.instances.networks.base import Tours
from greenroute.plans.kernels.primitives import Problem, Slot, adopt, reconcile

_ROUTE = record(integers="size saved_size in_play has_gaps is_nearby", reals="cost")
_SPOT = record(integers="route position")
_JOB = record(integers="queued waits waited", reals="key penalty")
_TOTALS = record(integers="used most_used in_play touched waiting missing", reals="cost kept_cost")
MOST_CROSSINGS = 16  # the pairs of cut points that an exchange considers
NEARBY = 20  # a route is near a stop if it serves one of the stop's this many nearest neighbours
_SPARE_ROUTES = 2  # empty routes in play, for each fleet: a pair may need two


class Plan(NamedTuple):
    stops: Nodes  # a row for each vehicle, with both its depot nodes
    saved: Nodes  # the rows as they were when last kept, where `saved_size` is not 0
    routes: Records
    spots: Records  # each node's route and position; the route is -1 while its job is left out
    jobs: Records  # the `penalty` for leaving each out; `queued` and `key` are scratch for sorting them
    totals: Records  # one record: the cost, the three lists' lengths, and counts of routes and `missing` jobs
    in_play: Numbers
    touched: Numbers
    likely: Numbers  # scratch: the routes worth trying for one job
    waiting: Numbers  # during a change, it may also hold jobs that have been placed again


def new_plan(problem: Problem) -> Plan:
    """A plan without stops. `load` must follow."""
    shape = len(problem.vehicles), int((problem.nodes["job"] >= 0).sum()) + 2
    plan = Plan(
        stops=np.zeros(shape, np.uint32),
        saved=np.zeros(shape, np.uint32),
        routes=np.zeros(shape[0], _ROUTE),
        spots=np.zeros(len(problem.nodes), _SPOT),
        jobs=np.zeros(len(problem.jobs), _JOB),
        totals=np.zeros(1, _TOTALS),
        in_play=np.zeros(shape[0], np.int64),
        touched=np.zeros(shape[0], np.int64),
        likely=np.zeros(shape[0], np.int64),
        waiting=np.zeros(len(problem.jobs), np.int64),
    )
    plan.totals["most_used"] = shape[0]
    return plan


def new_room(plan: Plan) -> Nodes:
    """Scratch rows, in which the operators build trial routes. They are passed around as `room`."""
    return np.zeros((4, max(MOST_CROSSINGS, plan.stops.shape[1])), np.uint32)


def load(problem: Problem, plan: Plan, tours: Tours) -> None:
    """Make these tours the plan. If they are infeasible, jobs are dropped until the rest is feasible."""
    plan.spots["route"] = -1
    plan.routes["saved_size"], plan.routes["size"] = 0, 2
    plan.stops[:, 0], plan.stops[:, 1] = problem.vehicles["origin"], problem.vehicles["destination"]
    plan.totals["used"], plan.totals["touched"] = len(tours), 0
    for route, tour in tours.items():
        plan.stops[route, : len(tour)], plan.routes["size"][route] = tour, len(tour)
        plan.spots["route"][tour[1:-1]] = route
    plan.waiting[:] = np.arange(len(plan.jobs))
    plan.totals["waiting"] = len(plan.jobs)
    plan.jobs["waits"] = True
    _evaluate_loaded(problem, plan)


@entry
def _evaluate_loaded(problem: Problem, plan: Plan) -> None:
    for route in range(len(plan.routes)):
        if plan.routes[route].in_play or plan.routes[route].size > 2 or problem.vehicles[route].twin < 0:
            _bring_into_play(problem, plan, route, _SPARE_ROUTES + int(plan.routes[route].size > 2))
            _mark_gaps(plan, route)
    close_gaps(problem, plan)
    keep(problem, plan)


@kernel
def _bring_into_play(problem: Problem, plan: Plan, route: int, count: int) -> None:
    """Put `count` routes in play: this one and the next ones of its fleet."""
    for _ in range(count):
        if route < 0:
            break
        if not plan.routes[route].in_play:
            plan.routes[route].in_play, plan.in_play[plan.totals[0].in_play] = True, route
            plan.totals[0].in_play += 1
            adopt(problem, route, plan.stops[route], plan.routes[route].size)
        route = problem.vehicles[route].next


@kernel
def refresh(problem: Problem, plan: Plan, route: int) -> bool:
    """Update a route's cost and its nodes' positions after its stops changed. False if it is infeasible."""
    size = plan.routes[route].size
    for position in range(1, size - 1):
        spot = plan.spots[plan.stops[route, position]]
        spot.route, spot.position = route, position
    if size > 2 and plan.routes[route].saved_size == 2:
        _bring_into_play(problem, plan, route, 1 + _SPARE_ROUTES)
    return record_cost(plan, route, adopt(problem, route, plan.stops[route], size))


@kernel
def record_cost(plan: Plan, route: int, cost: float) -> bool:
    """Record a route's cost. False if it is infinite: then the change must be repaired or undone."""
    if cost == math.inf:
        return False
    plan.totals[0].cost += cost - plan.routes[route].cost
    plan.routes[route].cost = cost
    return True


@kernel
def copy(source: Nodes, start: int, end: int, target: Nodes, at: int) -> int:
    """Like `target[at:] = source[start:end]`, which takes numba seconds to compile. Returns the new end."""
    for offset in range(end - start):
        target[at + offset] = source[start + offset]
    return at + end - start


@kernel
def resize(plan: Plan, route: int, size: int) -> None:
    """Call this before writing to a route's stops, so that `undo` can bring them back."""
    state, totals = plan.routes[route], plan.totals[0]
    if state.saved_size == 0:
        state.saved_size = copy(plan.stops[route], 0, state.size, plan.saved[route], 0)
        plan.touched[totals.touched] = route
        totals.touched += 1
    totals.used += int(size > 2) - int(state.size > 2)
    state.size = size


@kernel
def put(problem: Problem, plan: Plan, route: int, stops: Nodes, size: int) -> None:
    """Give a route these stops, which are feasible by themselves. `reconcile` must follow."""
    resize(plan, route, size)
    copy(stops, 0, size, plan.stops[route], 0)
    refresh(problem, plan, route)


@kernel
def keep(problem: Problem, plan: Plan) -> None:
    cost = 0.0  # afresh, so that rounding does not add up
    for route in plan.in_play[: plan.totals[0].in_play]:
        cost += plan.routes[route].cost
    plan.totals[0].kept_cost = cost
    _end_change(problem, plan)


@kernel
def undo(problem: Problem, plan: Plan) -> None:
    for route in plan.touched[: plan.totals[0].touched]:
        for position in range(plan.routes[route].size):
            plan.spots[plan.stops[route, position]].route = -1
    for route in plan.touched[: plan.totals[0].touched]:
        put(problem, plan, route, plan.saved[route], plan.routes[route].saved_size)
    if plan.totals[0].touched:
        reconcile(problem, plan, True)
    _end_change(problem, plan)


@kernel
def _end_change(problem: Problem, plan: Plan) -> None:
    totals, count = plan.totals[0], 0
    for route in plan.touched[: plan.totals[0].touched]:
        plan.routes[route].saved_size = 0
    for job in plan.waiting[: plan.totals[0].waiting]:
        plan.jobs[job].waits = plan.jobs[job].waited = not is_placed(problem, plan, job)
        plan.waiting[count] = job
        count += plan.jobs[job].waits
    totals.touched, totals.waiting, totals.missing, totals.cost = 0, count, count, totals.kept_cost


@kernel
def is_placed(problem: Problem, plan: Plan, job: int) -> bool:
    return bool(plan.spots[problem.jobs[job].first].route >= 0)


@kernel
def is_open(problem: Problem, plan: Plan, route: int) -> bool:
    """Whether a route is worth trying: it is in use, or may be opened and follows no identical empty one."""
    if plan.routes[route].size > 2:
        return True
    twin = problem.vehicles[route].twin
    return bool(plan.totals[0].used < plan.totals[0].most_used and (twin < 0 or plan.routes[twin].size > 2))


@kernel
def take(problem: Problem, plan: Plan, job: int) -> int:
    """Mark a job for removal by `close_gaps`. Returns 1 if it was in the plan, else 0."""
    taken = 0
    for node in (problem.jobs[job].first, problem.jobs[job].second):
        if plan.spots[node].route >= 0:
            _mark_gaps(plan, plan.spots[node].route)
            plan.spots[node].route, taken = -1, 1
    plan.totals[0].missing += taken
    if not plan.jobs[job].waits:
        plan.jobs[job].waits, plan.waiting[plan.totals[0].waiting] = True, job
        plan.totals[0].waiting += 1
    return taken


@kernel
def take_all(problem: Problem, plan: Plan, jobs: Numbers) -> None:
    for job in jobs:
        take(problem, plan, job)
    close_gaps(problem, plan)


@kernel
def _mark_gaps(plan: Plan, route: int) -> None:
    resize(plan, route, plan.routes[route].size)
    plan.routes[route].has_gaps = True


@kernel
def close_gaps(problem: Problem, plan: Plan) -> None:
    """Remove the jobs that `take` marked, and further jobs if the plan is infeasible without those."""
    while True:
        broken = -1
        for route in plan.touched[: plan.totals[0].touched]:
            if plan.routes[route].has_gaps and not _compact(problem, plan, route):
                broken = route
        broken = reconcile(problem, plan, True) if broken < 0 else broken
        if broken < 0:
            return
        # Without the triangle inequality, a route can need the very stop that it lost.
        take(problem, plan, problem.nodes[plan.stops[broken, 1]].job)


@kernel
def _compact(problem: Problem, plan: Plan, route: int) -> bool:
    stops, size, last = plan.stops[route], 1, plan.routes[route].size - 1
    for position in range(1, last + 1):
        stops[size] = stops[position]
        size += position == last or plan.spots[stops[position]].route >= 0
    resize(plan, route, size)
    plan.routes[route].has_gaps = not refresh(problem, plan, route)
    return not plan.routes[route].has_gaps


@kernel
def write_with_stop(node: int, after: int, source: Nodes, size: int, target: Nodes) -> int:
    """Write `source` with `node` inserted to `target`, which may be the same row. Returns the new size."""
    for position in range(size - 1, -1, -1):
        target[position + int(position > after)] = source[position]
    target[after + 1] = node
    return size + 1


@kernel
def write_with_job(problem: Problem, job: int, slot: Slot, source: Nodes, size: int, target: Nodes) -> int:
    """Like `write_with_stop`, for those of a job's stops that go on the slot's first route."""
    stops = problem.jobs[job]
    size = write_with_stop(stops.first, slot.first, source, size, target)
    if stops.apart or stops.first == stops.second:
        return size
    return write_with_stop(stops.second, slot.second + 1, target, size, target)


@kernel
def insert(problem: Problem, plan: Plan, job: int, slot: Slot) -> bool:
    """Put a job in its slot. False if the plan is then infeasible."""
    stops, size = plan.stops[slot.route], plan.routes[slot.route].size
    resize(plan, slot.route, size)
    resize(plan, slot.route, write_with_job(problem, job, slot, stops, size, stops))
    plan.totals[0].missing -= 1
    fits = refresh(problem, plan, slot.route)
    if problem.jobs[job].apart:
        fits &= insert_stop(problem, plan, problem.jobs[job].second, slot.other, slot.second)
    return fits and reconcile(problem, plan, False) < 0


@kernel
def insert_stop(problem: Problem, plan: Plan, node: int, route: int, after: int) -> bool:
    size = plan.routes[route].size
    resize(plan, route, size + 1)
    write_with_stop(node, after, plan.stops[route], size, plan.stops[route])
    return refresh(problem, plan, route)
