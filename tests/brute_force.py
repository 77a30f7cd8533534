"""The optimum of a tiny instance, by trying everything. It shares nothing with the package but the data."""

import math
from functools import cache
from itertools import pairwise, permutations, product


def leg(instance, here, there):
    """Distance and duration between two places."""
    if instance.distances is None:
        distance = math.dist(instance.coordinates[here], instance.coordinates[there])
    else:
        distance = instance.distances[here][there]
    return distance, distance / instance.speed if instance.durations is None else instance.durations[here][
        there
    ]


def has_schedule(windows, gaps, limits):
    """Floyd and Warshall's test. `limits` are (first, last, most time between their starts)."""
    zero = len(windows)
    most = [[0 if i == j else math.inf for j in range(zero + 1)] for i in range(zero + 1)]  # of t[j] - t[i]
    for at, (early, late) in enumerate(windows):
        most[zero][at], most[at][zero] = late, -early
    for at, gap in enumerate(gaps):
        most[at + 1][at] = -gap
    for first, last, limit in limits:
        most[first][last] = min(most[first][last], limit)
    for k, i in product(range(zero + 1), repeat=2):
        most[i] = [min(direct, most[i][k] + onward) for direct, onward in zip(most[i], most[k], strict=True)]
    return all(most[i][i] > -1e-7 for i in range(zero + 1))


def seats_fit(instance, vehicle, riders):
    q = [sum(rider.load[kind] for rider in riders) for kind in range(len(vehicle.capacity))]
    c = vehicle.capacity
    if instance.seat_upgrades:
        return sum(q[:3]) <= sum(c[:3]) and sum(q[1:3]) <= sum(c[1:3]) and q[2] <= c[2] and q[3] <= c[3]
    return all(load <= room for load, room in zip(q, c, strict=True))


def route_cost(instance, vehicle, stops):
    """The distance of these stops in this order, or infinity."""
    depot = next(depot for depot in instance.depots if depot.id == vehicle.depot)
    route = [depot, *stops, depot]
    rides = [
        (route.index(r.pickup), route.index(r.delivery), r) for r in instance.requests if r.pickup in stops
    ]
    if any(first > last for first, last, _ in rides):
        return math.inf
    for at in range(len(route)):
        if not seats_fit(instance, vehicle, [r for first, last, r in rides if first <= at < last]):
            return math.inf
    legs = [leg(instance, here.place, there.place) for here, there in pairwise(route)]
    gaps = [getattr(stop, "service", 0) + duration for stop, (_, duration) in zip(route, legs, strict=False)]
    limits = [(first, last, r.pickup.service + r.max_ride) for first, last, r in rides]
    limits.append((0, len(route) - 1, vehicle.max_duration))
    feasible = has_schedule([(stop.early, stop.late) for stop in route], gaps, limits)
    return sum(distance for distance, _ in legs) if feasible else math.inf


def orders(requests):
    """Every order of their stops with each pickup before its delivery."""
    for turns in sorted(set(permutations([*range(len(requests))] * 2))):
        yield [requests[r].delivery if r in turns[:at] else requests[r].pickup for at, r in enumerate(turns)]


def best_plan(instance):
    """(requests left out, vehicles if they count, distance), the least in that order."""

    @cache
    def best_route(vehicle, requests):
        return min(route_cost(instance, vehicle, stops) for stops in orders(requests))

    plans = []
    for drivers in product([None, *range(len(instance.vehicles))], repeat=len(instance.requests)):
        used = set(drivers) - {None}
        shares = {
            k: tuple(r for r, d in zip(instance.requests, drivers, strict=True) if d == k) for k in used
        }
        cost = sum(best_route(instance.vehicles[k], share) for k, share in shares.items())
        if cost < math.inf:
            plans.append((drivers.count(None), len(used) if instance.objective == "vehicles" else 0, cost))
    return min(plans)
