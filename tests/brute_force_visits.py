"""The optimum of a tiny instance of visits or freight, over all routes, vehicles and speeds."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
from scipy.optimize import minimize

from tests.brute_force import leg

SLACK = 1e-7


def litres(instance, vehicle, here, there, time, load):
    model, distance = vehicle.fuel, leg(instance, here, there)[0]
    if model is None or distance == 0:
        return 0
    if hasattr(model, "rate"):
        return model.rate * distance
    if hasattr(model, "full"):
        return (model.empty + (model.full - model.empty) * load / sum(vehicle.capacity)) * distance
    metres, slope = distance * instance.metres_per_unit, 0
    if instance.slopes is not None:
        slope = instance.slopes[here.place][there.place]
    if instance.heights is not None:
        slope = math.atan((instance.heights[there.place] - instance.heights[here.place]) / metres)
    v, mass = metres / (time * instance.seconds_per_unit), model.curb_weight + model.load_weight * load
    alpha = max(0, 9.81 * math.sin(slope) + 0.0981 * math.cos(slope))
    beta = 0.5 * model.drag * 1.2041 * model.frontal_area
    gamma = 1 / (1000 * model.drivetrain_efficiency * model.engine_efficiency)
    engine = model.engine_friction * model.engine_speed * model.displacement
    return metres / (model.heating_value * 737) * (engine / v + gamma * alpha * mass + beta * gamma * v**2)


def driving_time(instance, here, there, kmh):
    distance, duration = leg(instance, here, there)
    return (
        duration
        if kmh is None
        else distance * instance.metres_per_unit / (kmh / 3.6) / instance.seconds_per_unit
    )


class Trial:
    """Routes, each a vehicle with its visits in order. Their calls are numbered end to end."""

    def __init__(self, instance, routes):
        self.instance, self.calls, self.legs, self.ends = instance, [], [], []
        for vehicle, visits in routes:
            depot = next(depot for depot in instance.depots if depot.id == vehicle.depot)
            first = len(self.calls)
            self.calls += [depot, *visits, depot]
            self.ends.append((vehicle, first, len(self.calls) - 1))
            for at, (here, there) in enumerate(pairwise([depot, *visits, depot])):
                self.legs.append((vehicle, first + at, here, there, sum(v.demand for v in visits[at:])))
        at = {call.id: number for number, call in enumerate(self.calls)}
        self.pairs = [(at[a], at[b]) for a, b in instance.pairs if a in at]
        self.service = [getattr(call, "service", 0) for call in self.calls]

    def times(self, speeds):
        return [
            driving_time(self.instance, *each[2:4], kmh) for each, kmh in zip(self.legs, speeds, strict=True)
        ]

    def earliest(self, times):
        """Bellman and Ford's method. None if there is no schedule."""
        starts = [call.early for call in self.calls]
        rules = [
            (at, at + 1, self.service[at] + time) for (_, at, *_), time in zip(self.legs, times, strict=True)
        ]
        rules += [(a, b, 0) for pair in self.pairs for a, b in (pair, pair[::-1])]
        if not self.instance.speed_cap_kmh:
            rules += [(last, first, -vehicle.max_duration) for vehicle, first, last in self.ends]
        for _ in range(len(starts) + 1):
            before = list(starts)
            for a, b, gap in rules:
                starts[b] = max(starts[b], starts[a] + gap - (SLACK if gap < 0 else 0))
            if any(start > call.late + SLACK for start, call in zip(starts, self.calls, strict=True)):
                return None
            if before == starts:
                in_time = all(starts[b] - starts[a] <= v.max_duration + 2 * SLACK for v, a, b in self.ends)
                return starts if in_time else None
        return None

    def cost(self, times, starts):
        instance, total = self.instance, 0
        for (vehicle, at, here, there, load), time in zip(self.legs, times, strict=True):
            burnt = litres(instance, vehicle, here, there, time, load)
            by_objective = {
                "fuel": burnt,
                "co2": burnt * vehicle.co2_per_litre,
                "time": time + self.service[at],
            }
            by_objective["cost"] = burnt * instance.fuel_price
            total += by_objective.get(instance.objective, leg(instance, here, there)[0])
        if instance.objective == "cost":
            total += sum(
                v.fixed_cost + instance.wage * (starts[b] - self.calls[a].early) for v, a, b in self.ends
            )
        return total

    def cost_at(self, speeds):
        times = self.times(speeds)
        starts, cap = self.earliest(times), self.instance.speed_cap_kmh
        if starts is None:
            return math.inf
        for (_, at, *_), kmh, time in zip(self.legs, speeds, times, strict=True):
            if (
                cap
                and time
                and kmh > np.interp(starts[at] + self.service[at], *zip(*cap, strict=True)) + SLACK
            ):
                return math.inf
        return self.cost(times, starts)

    def best_cost(self):
        instance, count = self.instance, len(self.legs)
        if any(load > vehicle.capacity[0] for vehicle, *_, load in self.legs):
            return math.inf
        if any(first < a < last and first < b < last for a, b in self.pairs for _, first, last in self.ends):
            return math.inf
        top = max(instance.speed_levels_kmh or instance.speed_range_kmh or [None])
        if self.earliest(self.times([top] * count)) is None:
            return math.inf
        if instance.speed_range_kmh:
            return self._best_in_range()
        return min(map(self.cost_at, product(instance.speed_levels_kmh or [None], repeat=count)))

    def _best_in_range(self):
        """A general solver, on the driving times and the starts."""
        count = len(self.legs)
        slow, fast = (self.times([kmh] * count) for kmh in self.instance.speed_range_kmh)

        def room(x):
            times, starts = x[:count], x[count:]
            legs = [
                starts[at + 1] - starts[at] - self.service[at] - times[n]
                for n, (_, at, *_) in enumerate(self.legs)
            ]
            pairs = [starts[a] - starts[b] + SLACK for pair in self.pairs for a, b in (pair, pair[::-1])]
            return (
                legs
                + pairs
                + [min(v.max_duration, 1e4) - starts[b] + starts[a] + SLACK for v, a, b in self.ends]
            )

        found = minimize(
            lambda x: self.cost(x[:count], x[count:]),
            [*fast, *self.earliest(fast)],
            jac="3-point",
            method="SLSQP",
            bounds=[*zip(fast, slow, strict=True), *((call.early, call.late + SLACK) for call in self.calls)],
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-13, "maxiter": 500},
        )
        assert min(room(found.x)) > -1e-6
        return found.fun


def best_plan(instance):
    """(jobs left out, vehicles if they count, cost), the least in that order. A pair is one job."""
    visits, vehicles = instance.visits, instance.vehicles
    paired = {name for pair in instance.pairs for name in pair}

    @cache
    def cost(routes):
        return Trial(instance, routes).best_cost()

    plans = []
    for drivers in product([None, *range(len(vehicles))], repeat=len(visits)):
        left = {visit.id for visit, driver in zip(visits, drivers, strict=True) if driver is None}
        if any(len(left & set(pair)) == 1 for pair in instance.pairs):
            continue
        used = sorted(set(drivers) - {None})
        shares = [[visit for visit, driver in zip(visits, drivers, strict=True) if driver == k] for k in used]
        rank = len(left) - len(left & paired) // 2, len(used) * (instance.objective == "vehicles")
        plans += [
            (rank, list(zip([vehicles[k] for k in used], orders, strict=True)))
            for orders in product(*map(permutations, shares))
        ]
    for rank in sorted({rank for rank, _ in plans}):
        best = math.inf
        for routes in (routes for other, routes in plans if other == rank):
            tied = [route for route in routes if any(visit.id in paired for visit in route[1])]
            groups = [(route,) for route in routes if route not in tied] + [tuple(tied)] * bool(tied)
            best = min(best, sum(map(cost, groups)))
        if best < math.inf:
            return *rank, best
    raise AssertionError("leaving every job out is always a plan")
