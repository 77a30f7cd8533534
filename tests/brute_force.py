"""The optimum of a tiny instance, by trying everything. It shares nothing with the package but the data."""

import math
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

MOST_FILLS = 3  # on one route; a solver that needs more is compared by `<=`
TICKS = 2**60  # in a unit of time


def ticks(time):
    """Times are added as whole numbers, so that nothing is lost beside a Unix time or a leg of 1e9."""
    return time if time == math.inf else int(float(time) * TICKS)


SLACK = ticks(1e-9)  # for the rounding of a leg's own duration


def leg(instance, here, there):
    """Distance and duration between two sites. Both are infinite if the leg is closed."""
    if here is there:
        return 0, 0
    if instance.distances is None:
        distance = math.dist(instance.coordinates[here.place], instance.coordinates[there.place])
    else:
        distance = float(instance.distances[here.place, there.place])
    duration = distance / instance.speed
    if instance.durations is not None:
        duration = float(instance.durations[here.place, there.place])
    return (math.inf, math.inf) if math.inf in (distance, duration) else (distance, duration)


def litres(instance, vehicle, distance, duration, load):
    model = vehicle.fuel
    if model is None or distance == 0:
        return 0
    if hasattr(model, "rate"):
        return model.rate * distance
    if hasattr(model, "full"):
        return (
            model.empty + (model.full - model.empty) * load / (sum(vehicle.capacity) or math.inf)
        ) * distance
    # CMEM, as printed, for the default engine
    metres = distance * instance.metres_per_unit
    v, mass = metres / (duration * instance.seconds_per_unit), model.curb_weight + model.load_weight * load
    kilojoules = metres * (33 / v + (0.0981 * mass + 0.35 * 1.2041 * 3.912 * v**2) / 360)
    return kilojoules / (model.heating_value * 737)


def has_schedule(windows, gaps, limits):
    """Floyd and Warshall's test, in ticks. `limits` are (first, last, most time between their starts)."""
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
    return all(most[i][i] > -SLACK for i in range(zero + 1))


def seats_fit(instance, vehicle, riders):
    q = [sum(rider.load[kind] for rider in riders) for kind in range(len(vehicle.capacity))]
    c = vehicle.capacity
    if instance.seat_upgrades:
        return sum(q[:3]) <= sum(c[:3]) and sum(q[1:3]) <= sum(c[1:3]) and q[2] <= c[2] and q[3] <= c[3]
    return all(load <= room for load, room in zip(q, c, strict=True))


class Trial(NamedTuple):
    """A route so far. Its times are in ticks."""

    site: object  # where the vehicle stands
    stops: tuple  # still to serve
    breaks: frozenset  # still to take
    windows: tuple
    gaps: tuple = ()
    limits: tuple = ()
    riders: tuple = ()  # each with the position of its pickup
    busy: float = 0  # the length of the last call
    free: float = 0  # the earliest end of it
    burnt: float = 0
    cost: float = 0
    fills: int = 0
    waiting: bool = False  # it came here for a call, and took a break first


def route_cost(instance, vehicle, stops, to_beat=math.inf):
    """The least cost of these stops in this order, over all breaks and fills between them, or infinity."""
    depot = next(depot for depot in instance.depots if depot.id == vehicle.depot)
    pumps = [*instance.stations, depot] if vehicle.tank < math.inf else []
    request_of = {stop: r for r in instance.requests for stop in (r.pickup, r.delivery)}
    price = {"fuel": 1, "co2": vehicle.co2_per_litre}.get(instance.objective)
    longest_ride = {r.id: ticks(r.pickup.service) + ticks(r.max_ride) for r in instance.requests}
    longest_route, opening = ticks(vehicle.max_duration), ticks(depot.early)

    def go(trial, site, window, busy, **changes):
        distance, duration = leg(instance, trial.site, site)
        if distance == math.inf or (trial.waiting and site is not trial.site):
            return
        burnt = litres(instance, vehicle, distance, duration, sum(sum(r.load) for r, _ in trial.riders))
        duration, busy, window = ticks(duration), ticks(busy), (ticks(window[0]), ticks(window[1]))
        start = max(trial.free + duration, window[0])
        if start > window[1] + SLACK or trial.burnt + burnt > vehicle.tank + 1e-7:
            return
        yield trial._replace(
            site=site,
            windows=(*trial.windows, window),
            gaps=(*trial.gaps, trial.busy + duration),
            busy=busy,
            free=start + busy,
            burnt=trial.burnt + burnt,
            cost=trial.cost + (distance if price is None else price * burnt),
            waiting=False,
        )._replace(**changes)

    def serve(trial, stop):
        at, request, riders, limits = len(trial.windows), request_of.get(stop), trial.riders, trial.limits
        if request and stop is request.pickup:
            riders += ((request, at),)
        elif request:
            boarded = dict(riders)[request]
            limits += ((boarded, at, longest_ride[request.id]),)
            riders = tuple(rider for rider in riders if rider[0] is not request)
        if stop is depot:
            limits += ((0, at, longest_route),)
        if seats_fit(instance, vehicle, [rider for rider, _ in riders]):
            changes = {"stops": trial.stops[1:], "riders": riders, "limits": limits}
            yield from go(trial, stop, (stop.early, stop.late), getattr(stop, "service", 0), **changes)

    def onward(trial):
        if len(trial.stops) > 1 or not trial.breaks:
            yield from serve(trial, trial.stops[0])
        for rest in trial.breaks:
            errand, left = ((rest.early, rest.late), rest.duration), trial.breaks - {rest}
            if not rest.at_depot:
                yield from go(trial, trial.site, *errand, breaks=left, waiting=trial.waiting)
                for site in {trial.stops[0], depot, *pumps} - {trial.site}:
                    yield from go(trial, site, *errand, breaks=left, waiting=True)
            elif not trial.riders:
                yield from go(trial, depot, *errand, breaks=left)
        if trial.fills < MOST_FILLS and (instance.refuel_with_riders or not trial.riders):
            for pump in pumps:
                if trial.burnt or pump is not trial.site or trial.waiting:
                    yield from go(
                        trial, pump, (0, math.inf), vehicle.fill_time, burnt=0, fills=trial.fills + 1
                    )

    def is_hopeless(trial):
        under_way = [(at, longest_ride[r.id]) for r, at in trial.riders] + [(0, longest_route)]
        return (
            any(ticks(rest.late) < trial.free - SLACK for rest in (*trial.breaks, *trial.stops))
            or any(sum(trial.gaps[first:]) > limit + SLACK for first, limit in under_way)
            or any(sum(trial.gaps[first:last]) > limit + SLACK for first, last, limit in trial.limits)
        )

    best, hours = to_beat, (opening, ticks(depot.late))
    trials = [Trial(depot, (*stops, depot), frozenset(vehicle.breaks), (hours,), free=opening)]
    while trials:
        trial = trials.pop()
        if trial.cost >= best or is_hopeless(trial):
            continue
        if trial.stops:
            trials += reversed(list(onward(trial)))
        elif has_schedule(trial.windows, trial.gaps, trial.limits):
            best = trial.cost
    return best


def orders(jobs):
    """Every order of their stops, with each pickup before its delivery."""
    if not hasattr(jobs[0], "pickup"):
        yield from permutations(jobs)
        return
    for turns in sorted(set(permutations([*range(len(jobs))] * 2))):
        yield [jobs[r].delivery if r in turns[:at] else jobs[r].pickup for at, r in enumerate(turns)]


def best_plan(instance):
    """(jobs left out, vehicles if they count, cost), the least in that order."""
    jobs = instance.requests or instance.visits

    @cache
    def best_route(vehicle, share):
        best = math.inf
        for stops in orders(share):
            best = route_cost(instance, vehicle, stops, best)
        return best

    plans = []
    for drivers in product([None, *range(len(instance.vehicles))], repeat=len(jobs)):
        used = set(drivers) - {None}
        shares = {k: tuple(job for job, d in zip(jobs, drivers, strict=True) if d == k) for k in used}
        cost = sum(best_route(instance.vehicles[k], share) for k, share in shares.items())
        if cost < math.inf:
            plans.append((drivers.count(None), len(used) if instance.objective == "vehicles" else 0, cost))
    return min(plans)
