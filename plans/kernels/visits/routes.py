"""Evaluating a route of visits. Waiting is allowed, so a route is feasible if it is feasible at top speed."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records
from greenroute.plans.kernels.primitives import adopt, can_cut, may_link, route_cost
from greenroute.plans.kernels.visits.pacing import cost_of_time
from greenroute.plans.kernels.visits.problem import Visits


@route_cost.register(Visits)
def _route_cost(visits: Visits, route: int, stops: Nodes, size: int) -> float:
    return drive(visits, route, stops, size, len(visits.vehicles), False)


@adopt.register(Visits)
def _adopt(visits: Visits, route: int, stops: Nodes, size: int) -> float:
    vehicle = visits.vehicles[route]
    vehicle.is_tied = False
    for at in range(1, size - 1):
        vehicle.is_tied |= visits.nodes[stops[at]].partner > 0
    vehicle.is_stale = vehicle.is_tied
    return drive(visits, route, stops, size, route, False)


@can_cut.register(Visits)
def _can_cut(visits: Visits, route: int, position: int) -> bool:
    return True


@may_link.register(Visits)
def _may_link(visits: Visits, head: int, last: int, tail: int, first: int) -> bool:
    here, there = visits.steps[head, last], visits.steps[tail, first]
    return bool(here.earliest + here.service + visits.duration[here.node, there.node] <= there.latest)


@kernel
def drive(visits: Visits, route: int, stops: Nodes, size: int, row: int, with_partners: bool) -> float:
    """The route's cost, or infinity if it is infeasible. Its steps are written to `row`."""
    vehicle, steps = visits.vehicles[route], visits.steps[row]
    costs, haul = visits.costs[vehicle.model], visits.haul[vehicle.model]
    cost = time = elapsed = hauled = load = 0.0
    for at in range(size):
        node, step = stops[at], steps[at]
        stop = visits.nodes[node]
        time = max(time, stop.opens if with_partners else stop.early)
        step.latest = stop.closes if with_partners else stop.late
        if time > step.latest:
            return math.inf
        step.node = node
        step.service = stop.service
        step.earliest = time
        step.elapsed = elapsed
        step.hauled = hauled
        load += stop.demand
        cost += vehicle.per_load * stop.demand * hauled
        if at < size - 1:
            after = stops[at + 1]
            step.leg, step.busy = costs[node, after], stop.service + visits.duration[node, after]
            cost, time, elapsed = cost + step.leg, time + step.busy, elapsed + step.busy
            hauled += haul[node, after]
    if load > vehicle.capacity or elapsed > vehicle.max_duration:
        return math.inf
    if time - steps[0].earliest > vehicle.max_duration and not _leave_at(
        steps, size, time - vehicle.max_duration
    ):
        return math.inf
    steps[size - 1].load = steps[size - 1].idle = 0.0
    for at in range(size - 2, -1, -1):
        step, following = steps[at], steps[at + 1]
        step.latest = min(step.latest, following.latest - step.busy)
        step.load = following.load + visits.nodes[following.node].demand
        step.idle = time - step.earliest - (elapsed - step.elapsed)
    if size == 2:
        return 0.0
    return float(vehicle.fixed + cost + cost_of_time(visits, vehicle, steps, size))


@kernel
def _leave_at(steps: Records, size: int, time: float) -> bool:
    for at in range(size):
        steps[at].earliest = time = max(time, steps[at].earliest)
        if time > steps[at].latest:
            return False
        time += steps[at].busy
    return True
