"""Evaluating a route of rides, with an exact feasibility test for time windows, ride limits and duration."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records
from greenroute.plans.kernels.primitives import adopt, can_cut, may_link, route_cost
from greenroute.plans.kernels.rides.detours import best_label, direct_cost, goes_direct
from greenroute.plans.kernels.rides.extras import Extras
from greenroute.plans.kernels.rides.problem import Rides
from greenroute.plans.kernels.tables import hash_route


@route_cost.register(Rides)
def _route_cost(rides: Rides, route: int, stops: Nodes, size: int) -> float:
    return _cost(rides, rides.extras, route, stops, size, len(rides.vehicles))


@adopt.register(Rides)
def _adopt(rides: Rides, route: int, stops: Nodes, size: int) -> float:
    return _cost(rides, rides.extras, route, stops, size, route)


@can_cut.register(Rides)
def _can_cut(rides: Rides, route: int, position: int) -> bool:
    return bool(rides.steps[route, position].riders == 0)


@may_link.register(Rides)
def _may_link(rides: Rides, head: int, last: int, tail: int, first: int) -> bool:
    here, there = rides.steps[head, last], rides.steps[tail, first]
    arrival = here.earliest + here.service + rides.duration[here.node, there.node]
    return bool(arrival <= there.latest)


@kernel
def _cost(rides: Rides, extras: Extras | None, route: int, stops: Nodes, size: int, row: int) -> float:
    # numba drops a branch on whether an argument is None, so plain instances pay nothing for the rest.
    if extras is None:
        cost = drive(rides, route, stops, size, row)
        if cost < math.inf and row == route:
            note_latest_and_spare(rides.steps[row], size)
        return cost
    key = hash_route(rides.vehicles[route].fleet, stops, size)
    memo, steps = extras.memo[key & (len(extras.memo) - 1)], rides.steps[row]
    if memo.key == key and (row != route or memo.cost == math.inf):
        return float(memo.cost)
    if drive(rides, route, stops, size, row) == math.inf:
        return math.inf
    note_latest_and_spare(steps, size)
    cost = direct_cost(extras, route, steps, size)
    if size == 2 or goes_direct(extras, route, steps):
        return cost
    if memo.key != key:
        label = best_label(extras, rides.distance, route, steps, size)
        memo.key, memo.cost = key, extras.labels[label].cost if label >= 0 else math.inf
    return float(memo.cost)


@kernel
def drive(rides: Rides, route: int, stops: Nodes, size: int, row: int) -> float:
    """The route's distance without detours, or infinity if it is infeasible. Writes its steps to `row`."""
    steps, free = rides.steps[row], rides.free[row]
    distance = elapsed = time = 0.0
    riders = 0
    for at in range(size):
        node, step = stops[at], steps[at]
        stop = rides.nodes[node]
        time = max(time, stop.early)
        if time > stop.late:
            return math.inf
        for seat in range(free.shape[1]):
            before = free[at - 1, seat] if at else rides.capacity[route, seat]
            free[at, seat] = before - rides.load[node, seat]
            if free[at, seat] < 0:
                return math.inf
        stop.position, step.service = at, stop.service
        step.node, step.earliest, step.latest, step.elapsed = node, time, stop.late, elapsed
        step.boarded, step.span = (
            (rides.nodes[stop.pickup].position, stop.span) if stop.pickup >= 0 else (-1, 0.0)
        )
        riders += -1 if stop.pickup >= 0 else int(stop.job >= 0)
        step.riders = riders
        if at < size - 1:
            step.leg = rides.distance[node, stops[at + 1]]
            busy = stop.service + rides.duration[node, stops[at + 1]]
            distance, elapsed, time = distance + step.leg, elapsed + busy, time + busy
    steps[size - 1].boarded, steps[size - 1].span = 0, rides.vehicles[route].max_duration
    return distance if _keep_time_limits(steps, size) else math.inf


@kernel
def _keep_time_limits(steps: Records, size: int) -> bool:
    """Where a ride or the shift is too long, delay its start, and pass the delay on. False if that fails."""
    for _ in range(size):
        first_delayed = size
        for at in range(size - 1, 0, -1):
            end = steps[at]
            if end.boarded < 0:
                continue
            start = steps[end.boarded]
            if end.earliest - end.span > start.earliest + 1e-9:
                start.earliest = end.earliest - end.span
                if end.elapsed - start.elapsed > end.span or start.earliest > start.latest:
                    return False
                first_delayed = min(first_delayed, end.boarded)
        moved_an_end = False
        for at in range(first_delayed + 1, size):
            step, before = steps[at], steps[at - 1]
            arrival = before.earliest + (step.elapsed - before.elapsed)
            if arrival > step.earliest + 1e-9:
                if arrival > step.latest:
                    return False
                step.earliest = arrival
                moved_an_end |= step.boarded >= 0 and arrival - step.span > steps[step.boarded].earliest
        if not moved_an_end:
            return True
    return False


@kernel
def note_latest_and_spare(steps: Records, size: int) -> None:
    """Set `latest` and `spare` for the insertion filters. `latest` may stay too high, which is safe."""
    for at in range(size):
        end = steps[at]
        end.spare = math.inf
        if end.boarded >= 0 and end.span < math.inf:
            spare = end.span - (end.elapsed - steps[end.boarded].elapsed)
            for under_way in range(end.boarded, at):
                steps[under_way].spare = min(steps[under_way].spare, spare)
    for _ in range(2):
        for at in range(size - 2, -1, -1):
            step, after = steps[at], steps[at + 1]
            step.latest = min(step.latest, after.latest - (after.elapsed - step.elapsed))
        moved = False
        for at in range(size):
            end = steps[at]
            if end.boarded >= 0 and steps[end.boarded].latest + end.span < end.latest:
                end.latest = steps[end.boarded].latest + end.span
                moved = True
        if not moved:
            break
