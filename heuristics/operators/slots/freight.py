"""The cheapest insertion of a visit in the freight family."""

from greenroute.backends.jit import kernel
from greenroute.backends.records import Numbers
from greenroute.backends.rng import Rng, uniform
from greenroute.heuristics.plan import Plan, is_open, write_with_stop
from greenroute.plans.kernels.freight.problem import Day, Freight
from greenroute.plans.kernels.loads import added_haul
from greenroute.plans.kernels.primitives import Slot, best_slot, route_cost


@best_slot.register(Freight)
def _best_slot(
    freight: Freight,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    rng: Rng,
) -> Slot:
    return _scan(freight, freight.day, plan, job, routes, bound, blink, noise, sure, rng)


@kernel
def _scan(
    freight: Freight,
    day: Day | None,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    rng: Rng,
) -> Slot:
    """Estimates assume that later legs keep their speed levels. A `day` of None compiles its branch away."""
    best_route, best_at, node = -1, 0, freight.jobs[job].first
    stop, distance, duration = freight.nodes[node], freight.distance, freight.duration
    for route in routes:
        vehicle, steps, size = freight.vehicles[route], freight.steps[route], plan.routes[route].size
        if steps[0].load + stop.demand > vehicle.capacity or not is_open(freight, plan, route):
            continue
        cost_to, cost_from = freight.costs_to[vehicle.model, node], freight.costs[vehicle.model, node]
        fixed = vehicle.fixed * (size == 2)
        for at in range(size - 1):
            i, j = steps[at].node, steps[at + 1].node
            cost = fixed + cost_to[i] + cost_from[j] - steps[at].leg
            if day is not None:
                cost += steps[at].rate * (distance[i, node] + distance[node, j] - distance[i, j])
                if cost < bound:
                    cost += vehicle.per_load * added_haul(
                        day.haul[vehicle.model], steps[at], node, j, stop.demand
                    )
            if cost >= bound:
                continue
            delay = duration[i, node] + stop.service + duration[node, j] - duration[i, j]
            if delay > freight.spare[route] or uniform(rng) < blink:
                continue
            if sure:
                write_with_stop(node, at, plan.stops[route], size, freight.trial)
                cost = route_cost(freight, route, freight.trial, size + 1) - plan.routes[route].cost
            cost += noise * uniform(rng) if noise else 0.0
            if cost < bound:
                bound, best_route, best_at = cost, route, at
    return Slot(bound, best_route, best_at, -1, 0)
