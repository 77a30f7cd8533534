"""Pricing a route of rides, with the exact schedule test."""

import math

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records
from greenroute.plans.kernels.primitives import adopt, can_cut, may_link, price
from greenroute.plans.kernels.rides.detours import best_label, direct_cost, goes_direct
from greenroute.plans.kernels.rides.extras import Extras
from greenroute.plans.kernels.rides.problem import Rides
from greenroute.plans.kernels.tables import hash_route


@price.register(Rides)
def _price(rides: Rides, route: int, stops: Nodes, size: int) -> float:
    return _cost(rides, rides.extras, route, stops, size, len(rides.vehicles))


@adopt.register(Rides)
def _adopt(rides: Rides, route: int, stops: Nodes, size: int) -> float:
    return _cost(rides, rides.extras, route, stops, size, route)


@can_cut.register(Rides)
def _can_cut(rides: Rides, route: int, position: int) -> bool:
    return bool(rides.calls[route, position].riders == 0)


@may_link.register(Rides)
def _may_link(rides: Rides, head: int, last: int, tail: int, first: int) -> bool:
    here, there = rides.calls[head, last], rides.calls[tail, first]
    arrival = here.earliest + here.service + rides.duration[here.node, there.node]
    return bool(arrival <= there.latest)


@kernel
def _cost(rides: Rides, extras: Extras | None, route: int, stops: Nodes, size: int, row: int) -> float:
    # numba drops a branch on whether an argument is None, so plain instances pay nothing for the rest.
    if extras is None:
        cost = drive(rides, route, stops, size, row)
        if cost < math.inf and row == route:
            note_latest_and_spare(rides.calls[row], size)
        return cost
    key = hash_route(rides.vehicles[route].fleet, stops, size)
    memo, calls = extras.memo[key & (len(extras.memo) - 1)], rides.calls[row]
    if memo.key == key and (row != route or memo.cost == math.inf):
        return float(memo.cost)
    if drive(rides, route, stops, size, row) == math.inf:
        return math.inf
    note_latest_and_spare(calls, size)
    cost = direct_cost(extras, route, calls, size)
    if size == 2 or goes_direct(extras, route, calls):
        return cost
    if memo.key != key:
        label = best_label(extras, rides.distance, route, calls, size)
        memo.key, memo.cost = key, extras.labels[label].cost if label >= 0 else math.inf
    return float(memo.cost)


@kernel
def drive(rides: Rides, route: int, stops: Nodes, size: int, row: int) -> float:
    """The route's distance, or infinity if it is infeasible. Its calls are written to `row`."""
    calls, free = rides.calls[row], rides.free[row]
    distance = elapsed = time = 0.0
    riders = 0
    for at in range(size):
        node, call = stops[at], calls[at]
        stop = rides.nodes[node]
        time = max(time, stop.early)
        if time > stop.late:
            return math.inf
        for seat in range(free.shape[1]):
            before = free[at - 1, seat] if at else rides.capacity[route, seat]
            free[at, seat] = before - rides.load[node, seat]
            if free[at, seat] < 0:
                return math.inf
        stop.position, call.service = at, stop.service
        call.node, call.earliest, call.latest, call.elapsed = node, time, stop.late, elapsed
        call.boarded, call.span = (
            (rides.nodes[stop.pickup].position, stop.span) if stop.pickup >= 0 else (-1, 0.0)
        )
        riders += -1 if stop.pickup >= 0 else int(stop.job >= 0)
        call.riders = riders
        if at < size - 1:
            call.leg = rides.distance[node, stops[at + 1]]
            busy = stop.service + rides.duration[node, stops[at + 1]]
            distance, elapsed, time = distance + call.leg, elapsed + busy, time + busy
    calls[size - 1].boarded, calls[size - 1].span = 0, rides.vehicles[route].max_duration
    return distance if _keep_spans(calls, size) else math.inf


@kernel
def _keep_spans(calls: Records, size: int) -> bool:
    """Where a ride or the shift is too long, delay its start, and pass the delay on. False if that fails."""
    for _ in range(size):
        first_delayed = size
        for at in range(size - 1, 0, -1):
            end = calls[at]
            if end.boarded < 0:
                continue
            start = calls[end.boarded]
            if end.earliest - end.span > start.earliest + 1e-9:
                start.earliest = end.earliest - end.span
                if end.elapsed - start.elapsed > end.span or start.earliest > start.latest:
                    return False
                first_delayed = min(first_delayed, end.boarded)
        moved_an_end = False
        for at in range(first_delayed + 1, size):
            call, before = calls[at], calls[at - 1]
            arrival = before.earliest + (call.elapsed - before.elapsed)
            if arrival > call.earliest + 1e-9:
                if arrival > call.latest:
                    return False
                call.earliest = arrival
                moved_an_end |= call.boarded >= 0 and arrival - call.span > calls[call.boarded].earliest
        if not moved_an_end:
            return True
    return False


@kernel
def note_latest_and_spare(calls: Records, size: int) -> None:
    """For the filters on insertions. `latest` may be left too high, which only lets more reach the test."""
    for at in range(size):
        end = calls[at]
        end.spare = math.inf
        if end.boarded >= 0 and end.span < math.inf:
            spare = end.span - (end.elapsed - calls[end.boarded].elapsed)
            for under_way in range(end.boarded, at):
                calls[under_way].spare = min(calls[under_way].spare, spare)
    for _ in range(2):
        for at in range(size - 2, -1, -1):
            call, after = calls[at], calls[at + 1]
            call.latest = min(call.latest, after.latest - (after.elapsed - call.elapsed))
        moved = False
        for at in range(size):
            end = calls[at]
            if end.boarded >= 0 and calls[end.boarded].latest + end.span < end.latest:
                end.latest = calls[end.boarded].latest + end.span
                moved = True
        if not moved:
            break
