"""Evaluating a freight route, for the search.

Under a time-dependent speed cap, every leg takes the cheapest level that is allowed or, if the route is then
back too late, the fastest. The best levels, from `evaluation/levels.py`, can cost a little less.
"""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records
from greenroute.plans.kernels.freight.problem import Day, Freight
from greenroute.plans.kernels.primitives import adopt, can_cut, may_link, route_cost


@route_cost.register(Freight)
def _route_cost(freight: Freight, route: int, stops: Nodes, size: int) -> float:
    return _drive(freight, freight.day, route, stops, size, len(freight.vehicles))


@adopt.register(Freight)
def _adopt(freight: Freight, route: int, stops: Nodes, size: int) -> float:
    return _drive(freight, freight.day, route, stops, size, route)


@can_cut.register(Freight)
def _can_cut(freight: Freight, route: int, position: int) -> bool:
    return True


@may_link.register(Freight)
def _may_link(freight: Freight, head: int, last: int, tail: int, first: int) -> bool:
    load = freight.steps[head, 0].load - freight.steps[head, last].load + freight.steps[tail, first - 1].load
    return bool(load <= freight.vehicles[head].capacity)


@kernel
def _drive(freight: Freight, day: Day | None, route: int, stops: Nodes, size: int, row: int) -> float:
    """The route's cost, or infinity if it is infeasible. Its steps are written to `row`."""
    vehicle, steps = freight.vehicles[route], freight.steps[row]
    costs, after = freight.costs[vehicle.model], stops[size - 1]
    cost = load = 0.0
    steps[size - 1].node = after
    for at in range(size - 2, -1, -1):
        node, step = stops[at], steps[at]
        load += freight.nodes[after].demand
        step.node, step.load, step.leg = node, load, costs[node, after]
        cost, after = cost + step.leg, node
    spare = vehicle.max_duration
    for at in range(size - 1 if spare < math.inf else 0):
        spare -= freight.nodes[stops[at]].service + freight.duration[stops[at], stops[at + 1]]
    freight.spare[row] = spare
    if load > vehicle.capacity or spare < 0:
        return math.inf
    # numba drops a branch on whether an argument is None, so plain instances pay nothing for the rest.
    if day is not None:
        hauled = 0.0
        for at in range(size - 1):
            haul = day.haul[vehicle.model, stops[at], stops[at + 1]]
            steps[at].hauled, hauled = hauled, hauled + haul
            cost += vehicle.per_load * steps[at].load * haul
        if len(day.ends):
            paced = _cost_of_speeds(freight, day, route, steps, size, 0)
            cost += paced if paced < math.inf else _cost_of_speeds(freight, day, route, steps, size, 1)
    return float(vehicle.fixed + cost) if size > 2 else 0.0


@kernel
def _cost_of_speeds(freight: Freight, day: Day, route: int, steps: Records, size: int, hurries: int) -> float:
    vehicle = freight.vehicles[route]
    opening = freight.nodes[vehicle.origin].early
    time, cost, period = opening, 0.0, 0
    for at in range(size - 1):
        step = steps[at]
        time += freight.nodes[step.node].service
        while time > day.ends[period]:
            period += 1
        distance = freight.distance[step.node, steps[at + 1].node]
        step.rate = day.rates[vehicle.fleet, period, hurries]
        time, cost = time + distance * day.paces[vehicle.fleet, period, hurries], cost + distance * step.rate
    return cost if time <= opening + vehicle.max_duration else math.inf
