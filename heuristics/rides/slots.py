"""Finding the best place for a request: filters that take constant time, then the exact test."""

import math

from greenroute.heuristics.family import Slot, best_slot, price
from greenroute.heuristics.jit import kernel
from greenroute.heuristics.plan import Plan, is_open, write_with_job
from greenroute.heuristics.rides.problem import Rides
from greenroute.heuristics.rng import Rng, uniform


@best_slot.register(Rides)
def _best_slot(rides: Rides, plan: Plan, job: int, bound: float, skip: float, rng: Rng) -> Slot:
    best = Slot(bound, -1, 0, 0)
    p, d = rides.jobs[job].first, rides.jobs[job].second
    pickup, delivery = rides.nodes[p], rides.nodes[d]
    for route in range(len(plan.routes)):
        if not is_open(rides, plan, route):
            continue
        calls, size = rides.calls[route], plan.routes[route].size
        opening = plan.totals[0].opening_cost if size == 2 else 0.0
        for i in range(size - 1):
            before, after = calls[i], calls[i + 1]
            if after.latest < pickup.early:
                continue
            if before.earliest > pickup.late:
                break
            to_pickup = opening + rides.distance_to[p, before.node] - before.leg
            pickup_cost = to_pickup + rides.distance[p, after.node]
            if pickup_cost >= best.cost:
                continue
            approach = rides.nodes[before.node].service + rides.duration_to[p, before.node]
            time = max(before.earliest + approach, pickup.early)
            latest_pickup = min(pickup.late, after.latest - pickup.service - rides.duration[p, after.node])
            if time > latest_pickup:
                continue

            # Walk on from the pickup. `last` is the stop that the delivery would follow.
            last, ride, cost, approach = p, 0.0, to_pickup, approach - (after.elapsed - before.elapsed)
            for j in range(i, size - 1):
                gap, following = calls[j], calls[j + 1]
                if not _has_room(rides, route, j, p):
                    break
                service = rides.nodes[last].service
                reach = service + rides.duration_to[d, last]
                total = cost + rides.distance_to[d, last] + rides.distance[d, following.node]
                if total < best.cost:
                    start = max(time + reach, delivery.early)
                    leave = delivery.service + rides.duration[d, following.node]
                    if (
                        start <= min(delivery.late, following.latest - leave, latest_pickup + delivery.span)
                        and ride + reach <= delivery.span
                        and approach + reach + leave <= gap.spare
                        and uniform(rng) >= skip
                    ):
                        slot = Slot(total, route, i, j)
                        write_with_job(rides, job, slot, plan.stops[route], size, rides.trial)
                        if price(rides, route, rides.trial, size + 2) < math.inf:
                            best = slot
                if j == size - 2:
                    break
                step = service + rides.duration[last, following.node]
                ride, time = ride + step, max(time + step, following.earliest)
                if ride > delivery.span or time > min(following.latest, delivery.late):
                    break
                if j == i and approach + step > gap.spare:
                    break
                last, cost = following.node, pickup_cost - following.leg
                approach = following.elapsed - calls[j + 2].elapsed
    return best


@kernel
def _has_room(rides: Rides, route: int, position: int, pickup: int) -> bool:
    for seat in range(rides.load.shape[1]):  # noqa: SIM110  (numba cannot compile `all` of a generator)
        if rides.load[pickup, seat] > rides.free[route, position, seat]:
            return False
    return True
