"""The cheapest insertion of a visit, or of both visits of a pair. A `gap` is a slot for one visit."""

import math
from typing import Any

from greenroute.backends.jit import kernel
from greenroute.backends.records import Numbers, Records
from greenroute.backends.rng import Rng, uniform
from greenroute.heuristics.operators import synchronisation  # noqa: F401  (it registers a primitive)
from greenroute.heuristics.plan import Plan, is_open, write_with_stop
from greenroute.plans.kernels.loads import added_haul
from greenroute.plans.kernels.primitives import Slot, best_slot
from greenroute.plans.kernels.visits.problem import Visits
from greenroute.plans.kernels.visits.routes import drive


@best_slot.register(Visits)
def _best_slot(
    visits: Visits,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    rng: Rng,
) -> Slot:
    best, stops = Slot(bound, -1, 0, -1, 0), visits.jobs[job]
    ours = visits.gaps[
        0, : _list_gaps(visits, plan, stops.first, routes, bound, blink, noise, sure, visits.gaps[0], rng)
    ]
    if not stops.apart:
        for gap in ours:
            if gap.cost < best.cost:
                best = Slot(gap.cost, gap.route, gap.position, -1, 0)
        return best
    theirs = visits.gaps[
        1, : _list_gaps(visits, plan, stops.second, routes, bound, blink, noise, sure, visits.gaps[1], rng)
    ]
    for one in ours:
        for other in theirs:
            start, cost = max(one.earliest, other.earliest), one.cost + other.cost
            if (cost >= best.cost) | (one.route == other.route) | (start > min(one.latest, other.latest)):
                continue
            cost += _waiting_cost(visits, one, start) + _waiting_cost(visits, other, start)
            if cost < best.cost and not (
                sure and (_may_delay(visits, one, other) or _may_delay(visits, other, one))
            ):
                spots = one.route, one.position, other.route, other.position
                best = Slot(cost, *spots)
    return best


@kernel
def _list_gaps(
    visits: Visits,
    plan: Plan,
    node: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    gaps: Records,
    rng: Rng,
) -> int:
    """List the gaps where a visit fits, and count them. For an unpaired visit, only each best so far."""
    stop, count = visits.nodes[node], 0
    time_to, time_from = visits.duration_to[node], visits.duration[node]
    for route in routes:
        vehicle, steps, size = visits.vehicles[route], visits.steps[route], plan.routes[route].size
        is_second = stop.partner > 0 and vehicle.twin >= 0 and is_open(visits, plan, vehicle.twin)
        if steps[0].load + stop.demand > vehicle.capacity or not (is_open(visits, plan, route) or is_second):
            continue
        cost_to, cost_from = visits.costs_to[vehicle.model, node], visits.costs[vehicle.model, node]
        fixed, spare = vehicle.fixed * (size == 2), vehicle.max_duration - steps[size - 1].elapsed
        for at in range(size - 1):
            before, after = steps[at], steps[at + 1]
            if before.earliest > stop.late:
                break
            approach, onward = before.service + time_to[before.node], stop.service + time_from[after.node]
            earliest = max(before.earliest + approach, stop.early)
            latest = min(stop.late, after.latest - onward)
            if (earliest > latest) | (approach + onward - before.busy > spare):
                continue
            free = after.earliest + after.idle - onward
            cost = fixed + cost_to[before.node] + cost_from[after.node] - before.leg
            cost += vehicle.wage * max(0.0, earliest - free)
            if vehicle.per_load:
                haul = visits.haul[vehicle.model]
                cost += vehicle.per_load * added_haul(haul, before, node, after.node, stop.demand)
            if cost >= bound or uniform(rng) < blink:
                continue
            if sure:
                write_with_stop(node, at, plan.stops[route], size, visits.trial)
                cost = drive(visits, route, visits.trial, size + 1, len(visits.vehicles), True)
                cost -= plan.routes[route].cost
            cost += noise * uniform(rng) if noise else 0.0
            if cost < bound and cost < math.inf:
                gap, count, bound = gaps[count], count + 1, bound if stop.partner else cost
                gap.route, gap.position, gap.cost = route, at, cost
                gap.earliest, gap.latest, gap.free = earliest, latest, max(free, earliest)
    return count


@kernel
def _waiting_cost(visits: Visits, gap: Any, start: float) -> float:
    return float(visits.vehicles[gap.route].wage * max(0.0, start - gap.free))


@kernel
def _may_delay(visits: Visits, one: Any, other: Any) -> bool:
    """Whether the stop after one gap might delay the stop before the other. A pair there could deadlock."""
    after, before = visits.steps[one.route, one.position + 1], visits.steps[other.route, other.position]
    are_visits = visits.nodes[after.node].job >= 0 and other.position > 0
    return bool(are_visits and after.earliest <= before.earliest and after.latest <= before.latest)
