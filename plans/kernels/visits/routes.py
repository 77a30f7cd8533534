"""Pricing a route of visits. Waiting is allowed, so a route is feasible if it is at top speed."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records
from greenroute.plans.kernels.primitives import adopt, can_cut, may_link, price
from greenroute.plans.kernels.visits.pacing import cost_of_time
from greenroute.plans.kernels.visits.problem import Visits


@price.register(Visits)
def _price(visits: Visits, route: int, stops: Nodes, size: int) -> float:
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
    here, there = visits.calls[head, last], visits.calls[tail, first]
    return bool(here.earliest + here.service + visits.duration[here.node, there.node] <= there.latest)


@kernel
def drive(visits: Visits, route: int, stops: Nodes, size: int, row: int, with_partners: bool) -> float:
    """The route's cost, or infinity if it is infeasible. Its calls are written to `row`."""
    vehicle, calls = visits.vehicles[route], visits.calls[row]
    costs, haul = visits.costs[vehicle.model], visits.haul[vehicle.model]
    cost = time = elapsed = hauled = load = 0.0
    for at in range(size):
        node, call = stops[at], calls[at]
        stop = visits.nodes[node]
        time = max(time, stop.opens if with_partners else stop.early)
        call.latest = stop.closes if with_partners else stop.late
        if time > call.latest:
            return math.inf
        call.node, call.service, call.earliest, call.elapsed, call.hauled = (
            node,
            stop.service,
            time,
            elapsed,
            hauled,
        )
        load += stop.demand
        cost += vehicle.per_load * stop.demand * hauled
        if at < size - 1:
            after = stops[at + 1]
            call.leg, call.busy = costs[node, after], stop.service + visits.duration[node, after]
            cost, time, elapsed = cost + call.leg, time + call.busy, elapsed + call.busy
            hauled += haul[node, after]
    if load > vehicle.capacity or elapsed > vehicle.max_duration:
        return math.inf
    if time - calls[0].earliest > vehicle.max_duration and not _leave_at(
        calls, size, time - vehicle.max_duration
    ):
        return math.inf
    calls[size - 1].load = calls[size - 1].idle = 0.0
    for at in range(size - 2, -1, -1):
        call, following = calls[at], calls[at + 1]
        call.latest = min(call.latest, following.latest - call.busy)
        call.load = following.load + visits.nodes[following.node].demand
        call.idle = time - call.earliest - (elapsed - call.elapsed)
    if size == 2:
        return 0.0
    return float(vehicle.fixed + cost + cost_of_time(visits, vehicle, calls, size))


@kernel
def _leave_at(calls: Records, size: int, time: float) -> bool:
    for at in range(size):
        calls[at].earliest = time = max(time, calls[at].earliest)
        if time > calls[at].latest:
            return False
        time += calls[at].busy
    return True
