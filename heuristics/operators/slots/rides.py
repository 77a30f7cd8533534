"""The cheapest insertion of a request, by constant-time feasibility filters that are rarely wrong."""

from typing import Any

from greenroute.backends.jit import kernel
from greenroute.backends.records import Numbers, Records
from greenroute.backends.rng import Rng, uniform
from greenroute.heuristics.plan import Plan, is_open, write_with_job
from greenroute.plans.kernels.primitives import Slot, best_slot, route_cost
from greenroute.plans.kernels.rides.extras import Extras
from greenroute.plans.kernels.rides.problem import Rides


@best_slot.register(Rides)
def _best_slot(
    rides: Rides,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    rng: Rng,
) -> Slot:
    return _scan(rides, rides.extras, plan, job, routes, bound, blink, noise, sure, rng)


@kernel
def _scan(
    rides: Rides,
    extras: Extras | None,
    plan: Plan,
    job: int,
    routes: Numbers,
    bound: float,
    blink: float,
    noise: float,
    sure: bool,
    rng: Rng,
) -> Slot:
    """Try the pickup after each step i, and the delivery after each step j from there on.

    Estimates assume that the route's breaks and fills keep their present cost.
    """
    best = Slot(bound, -1, 0, -1, 0)
    p, d = rides.jobs[job].first, rides.jobs[job].second
    pickup, delivery = rides.nodes[p], rides.nodes[d]
    early, late, span = pickup.early, pickup.late, delivery.span
    to_p, from_p = rides.distance_to[p], rides.distance[p]
    to_d, from_d = rides.distance_to[d], rides.distance[d]
    time_to_p, time_from_p = rides.duration_to[p], rides.duration[p]
    time_to_d, time_from_d = rides.duration_to[d], rides.duration[d]
    on_from_p, time_on_from_p = rides.distance_on[p], rides.duration_on[p]
    for route in routes:
        if not is_open(rides, plan, route):
            continue
        steps, legs = rides.steps[route], plan.routes[route].size - 1
        for i in range(_first_leg(steps, legs, early), legs):
            before, after = steps[i], steps[i + 1]
            if before.earliest > late:
                break
            to_pickup = to_p[before.node] - before.leg
            if (to_pickup + on_from_p[after.node]) * _rate(extras, route, before) >= best.cost:
                continue
            approach = before.service + time_to_p[before.node]
            time = max(before.earliest + approach, early)
            onward = pickup.service + time_on_from_p[after.node]
            latest_pickup = min(late, after.latest - onward)
            delay = approach - (after.elapsed - before.elapsed)
            if (time > latest_pickup) | (delay + onward > before.spare):
                continue

            # Walk on from the pickup. The delivery would follow `last`, which starts at `time`.
            last, service, ride = p, pickup.service, 0.0
            paid, detour, onward_leg = 0.0, to_pickup, from_p[after.node]
            pickup_cost = (to_pickup + onward_leg) * _rate(extras, route, before)
            onward = pickup.service + time_from_p[after.node]
            deadline = min(delivery.late, latest_pickup + span)
            for j in range(i, legs):
                step, following = steps[j], steps[j + 1]
                if not _has_room(rides, route, j, p):
                    break
                total = paid + (detour + to_d[last] + from_d[following.node]) * _rate(extras, route, step)
                if extras is not None:
                    total += extras.drivers[route].haul * extras.weight[p] * to_d[last]
                reach, leave = service + time_to_d[last], delivery.service + time_from_d[following.node]
                if (
                    (total < best.cost)
                    & (max(time + reach, delivery.early) <= min(deadline, following.latest - leave))
                    & (ride + reach <= span)
                    & (delay + reach + leave <= step.spare)
                ) and uniform(rng) >= blink:
                    if sure:
                        slot = Slot(total, route, i, -1, j)
                        write_with_job(rides, job, slot, plan.stops[route], legs + 1, rides.trial)
                        total = route_cost(rides, route, rides.trial, legs + 3) - plan.routes[route].cost
                    total += noise * uniform(rng) if noise else 0.0
                    if total < best.cost:
                        best = Slot(total, route, i, -1, j)
                ride, time = ride + onward, max(time + onward, following.earliest)
                if (j + 1 == legs) | (ride > span) | (time > min(following.latest, deadline)):
                    break
                last, service, detour = following.node, following.service, -following.leg
                paid = pickup_cost if j == i else paid
                if extras is not None:
                    paid += extras.drivers[route].haul * extras.weight[p] * onward_leg
                    onward_leg = following.leg
                onward = steps[j + 2].elapsed - following.elapsed
                delay = -onward
    return best


@kernel
def _rate(extras: Extras | None, route: int, step: Any) -> float:
    """What a unit of distance costs, with the load that leaves this step."""
    if extras is None:
        return 1.0
    return float(extras.drivers[route].rate + extras.drivers[route].haul * step.load)


@kernel
def _first_leg(steps: Records, legs: int, early: float) -> int:
    """Bisect for the first leg whose far end can still be served after `early`."""
    first = 0
    while legs > 1:
        half = legs >> 1
        first += half * (steps[first + half].latest < early)
        legs -= half
    return first


@kernel
def _has_room(rides: Rides, route: int, position: int, pickup: int) -> bool:
    fits = True
    for seat in range(rides.load.shape[1]):
        fits &= rides.load[pickup, seat] <= rides.free[route, position, seat]
    return fits
