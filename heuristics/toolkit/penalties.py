"""The papers' penalty function: a route's constraint violations, by the eight-step evaluation scheme.

The working plan itself is always feasible. A job that fits nowhere waits outside it, and is charged as if it
were in the slot where its weighted violations and its detour are least.
"""

import math
from typing import NamedTuple

import numpy as np

from greenroute.backends.jit import entry, kernel
from greenroute.backends.records import Nodes, Records, record
from greenroute.heuristics.plan import Plan, write_with_stop
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.plans.kernels.primitives import Problem

# The kinds of violation, and the detour. OTHER counts 1 for what is not measured: breaks, fuel, other pairs.
LOAD, DURATION, WINDOW, RIDE, SYNCHRONISATION, OTHER, DISTANCE = range(7)
MOST_CHARGED = 3  # with more jobs waiting, their number says enough
_LONGEST_RIDE = 4  # in legs, among the slots that are measured


class Gauge(NamedTuple):
    """The arrays for measuring violations, in one form for every family."""

    jobs: Records
    nodes: Records  # a delivery has a `pickup`, and a `span`: the most time between their starts
    max_duration: Table
    capacity: Table
    load: Table  # what is taken on at each node, and is less than 0 for a visit
    distance: Table
    duration: Table
    steps: Records
    trial: Nodes
    amounts: Table  # scratch: three rows, with an amount for each kind of violation
    weights: Table
    violations: Table  # of the plan that was last charged, with the detours


def new_gauge(network: Network, problem: Problem) -> Gauge:
    nodes = np.zeros(len(network.sites), record(integers="pickup position", reals="early late service span"))
    nodes["early"], nodes["late"], nodes["service"] = network.early, network.late, network.service
    nodes["pickup"] = -1
    has_rides = network.instance.family == "rides"
    if has_rides:
        nodes["pickup"], nodes["span"] = problem.nodes["pickup"], problem.nodes["span"]
    longest = len(network.stops) + 2
    return Gauge(
        jobs=problem.jobs,
        nodes=nodes,
        max_duration=problem.vehicles["max_duration"].copy(),
        capacity=np.array([network.fleet_of[vehicle].capacity for vehicle in range(len(network.fleet_of))]),
        load=network.load if has_rides else -network.load,
        distance=network.distance,
        duration=network.duration,
        steps=np.zeros(longest, record(reals="start wait")),
        trial=np.zeros(longest, np.uint32),
        amounts=np.zeros((3, DISTANCE + 1)),
        weights=np.ones(DISTANCE + 1),
        violations=np.zeros(DISTANCE + 1),
    )


@kernel
def measure(gauge: Gauge, route: int, stops: Nodes, size: int, amounts: Table) -> None:
    """Write a route's violations and starts: Algorithm 5 of 2016, Cordeau and Laporte's eight-step scheme."""
    steps, nodes = gauge.steps, gauge.nodes
    for kind in range(len(amounts)):
        amounts[kind] = 0
    for seat in range(gauge.load.shape[1]):
        load = 0.0
        for at in range(size - 1, 0, -1):  # backward, from the empty vehicle that returns
            load -= gauge.load[stops[at], seat]
            amounts[LOAD] += max(0.0, load - gauge.capacity[route, seat])
    for at in range(size):
        nodes[stops[at]].position = at
    steps[0].start = nodes[stops[0]].early
    _propagate_starts(gauge, stops, size, 0)
    for at in range(size - 1):  # put off the departure, and then each pickup, as far as that does no harm
        if at == 0 or (nodes[stops[at]].pickup < 0 and _ride_excess(gauge, stops, size) > 0):
            steps[at].start += _forward_slack(gauge, stops, size, at)
            _propagate_starts(gauge, stops, size, at)
    for at in range(1, size):
        amounts[WINDOW] += max(0.0, steps[at].start - nodes[stops[at]].late)
        amounts[DISTANCE] += gauge.distance[stops[at - 1], stops[at]]
    amounts[RIDE] = _ride_excess(gauge, stops, size)
    amounts[DURATION] = max(0.0, steps[size - 1].start - steps[0].start - gauge.max_duration[route])


@kernel
def _propagate_starts(gauge: Gauge, stops: Nodes, size: int, first: int) -> None:
    for at in range(first + 1, size):
        before, step = stops[at - 1], gauge.steps[at]
        arrival = gauge.steps[at - 1].start + gauge.nodes[before].service + gauge.duration[before, stops[at]]
        step.start = max(arrival, gauge.nodes[stops[at]].early)
        step.wait = step.start - arrival


@kernel
def _forward_slack(gauge: Gauge, stops: Nodes, size: int, first: int) -> float:
    """The forward time slack, or the waiting that is still to come if that is less."""
    slack, waiting = math.inf, 0.0
    for at in range(first, size):
        stop, step = gauge.nodes[stops[at]], gauge.steps[at]
        waiting += step.wait if at > first else 0.0
        room = stop.late - step.start
        if stop.pickup >= 0 and gauge.nodes[stop.pickup].position < first:
            room = min(room, stop.span - (step.start - gauge.steps[gauge.nodes[stop.pickup].position].start))
        slack = min(slack, waiting + max(0.0, room))
    return min(slack, waiting)


@kernel
def _ride_excess(gauge: Gauge, stops: Nodes, size: int) -> float:
    excess = 0.0
    for at in range(1, size - 1):
        stop = gauge.nodes[stops[at]]
        if stop.pickup >= 0:
            excess += max(
                0.0, gauge.steps[at].start - gauge.steps[gauge.nodes[stop.pickup].position].start - stop.span
            )
    return excess


@entry
def charge(gauge: Gauge, plan: Plan) -> float:
    return penalty(gauge, plan)


@kernel
def penalty(gauge: Gauge, plan: Plan) -> float:
    """The weighted violations and the detours of the waiting jobs, each in its least bad slot."""
    weights, total = gauge.weights, gauge.violations
    if not 0 < plan.totals[0].missing <= MOST_CHARGED:
        return 0.0
    for kind in range(len(total)):
        total[kind] = 0
    for job in plan.waiting[: plan.totals[0].waiting]:
        stops = gauge.jobs[job]
        if plan.spots[stops.first].route >= 0:
            continue
        before, is_ride = 0.0, stops.first != stops.second and not stops.apart
        for kind in range(DISTANCE):
            before += total[kind]
        route, start = _least_bad(
            gauge, plan, stops.first, stops.second if is_ride else 0, -1, -1.0, weights, total
        )
        if stops.apart:
            _least_bad(gauge, plan, stops.second, 0, route, start, weights, total)
        for kind in range(DISTANCE):
            before -= total[kind]
        total[OTHER] += before > -1e-9
    return _weighted(weights, total)


@kernel
def _weighted(weights: Table, amounts: Table) -> float:
    value = 0.0
    for kind in range(len(amounts)):
        value += weights[kind] * amounts[kind]
    return value


@kernel
def _least_bad(
    gauge: Gauge, plan: Plan, node: int, delivery: int, barred: int, due: float, weights: Table, total: Table
) -> tuple[int, float]:
    """Add the best slot's violations to `total`; return its route and start. A partner starts at `due`."""
    base, amounts, best = gauge.amounts[0], gauge.amounts[1], gauge.amounts[2]
    least, home, start = math.inf, -1, 0.0
    for route in plan.in_play[: plan.totals[0].in_play]:
        stops, size = plan.stops[route], plan.routes[route].size
        measure(gauge, route, stops, size, base)
        for i in range(0 if route == barred else size - 1):
            for j in range(i, min(size - 1, i + _LONGEST_RIDE) if delivery else i + 1):
                longer = write_with_stop(node, i, stops, size, gauge.trial)
                longer = (
                    write_with_stop(delivery, j + 1, gauge.trial, longer, gauge.trial) if delivery else longer
                )
                measure(gauge, route, gauge.trial, longer, amounts)
                amounts[DISTANCE] -= base[DISTANCE]
                amounts[SYNCHRONISATION] = abs(gauge.steps[i + 1].start - due) if due >= 0 else 0.0
                value = _weighted(weights, amounts)
                if value < least:
                    least, home, start = value, route, gauge.steps[i + 1].start
                    for kind in range(len(amounts)):
                        best[kind] = amounts[kind]
            if gauge.steps[i].start > gauge.nodes[node].late:  # a later slot is later still
                break
    for kind in range(len(total) if home >= 0 else 0):
        total[kind] += best[kind]
    return home, start
