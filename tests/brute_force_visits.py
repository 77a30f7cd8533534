"""The optimum of a tiny instance of visits or freight, over all routes, vehicles and speeds."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
from scipy.optimize import minimize

from tests.brute_force import SLACK, TICKS, leg, ticks


def litres(instance, vehicle, here, there, time, load):
    model, distance = vehicle.fuel, leg(instance, here, there)[0]
    if model is None or distance == 0:
        return 0
    if hasattr(model, "rate"):
        return model.rate * distance
    if hasattr(model, "full"):
        return (
            model.empty + (model.full - model.empty) * load / (sum(vehicle.capacity) or math.inf)
        ) * distance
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
        self.early = [ticks(call.early) for call in self.calls]
        self.late = [ticks(call.late) for call in self.calls]

    def times(self, speeds):
        return [
            driving_time(self.instance, *each[2:4], kmh) for each, kmh in zip(self.legs, speeds, strict=True)
        ]

    def rules(self, times):
        """Each says that a call starts at least so many ticks after another. The legs come first."""
        rules = [
            (at, at + 1, ticks(self.service[at]) + ticks(time))
            for (_, at, *_), time in zip(self.legs, times, strict=True)
        ]
        rules += [(a, b, 0) for pair in self.pairs for a, b in (pair, pair[::-1])]
        if not self.instance.speed_cap_kmh:
            rules += [(b, a, -ticks(vehicle.max_duration) - SLACK) for vehicle, a, b in self.ends]
        return rules

    def earliest(self, times):
        """Bellman and Ford's method, in ticks. None if there is no schedule."""
        starts, rules = list(self.early), self.rules(times)
        for _ in range(len(starts) + 1):
            before = list(starts)
            for a, b, gap in rules:
                starts[b] = max(starts[b], starts[a] + gap)
            if any(start > late + SLACK for start, late in zip(starts, self.late, strict=True)):
                return None
            if before == starts:
                in_time = all(starts[b] - starts[a] <= ticks(v.max_duration) + SLACK for v, a, b in self.ends)
                return starts if in_time else None
        return None

    def leg_cost(self, number, time):
        instance, (vehicle, at, here, there, load) = self.instance, self.legs[number]
        if instance.objective == "time":
            return time + self.service[at]
        price = {"fuel": 1, "co2": vehicle.co2_per_litre, "cost": instance.fuel_price}.get(instance.objective)
        if price is None:
            return leg(instance, here, there)[0]
        return price * litres(instance, vehicle, here, there, time, load)

    def cost(self, times, starts):
        instance, parts = self.instance, [self.leg_cost(*each) for each in enumerate(times)]
        if instance.objective == "cost":
            for vehicle, first, last in self.ends:
                parts += [vehicle.fixed_cost, instance.wage * ((starts[last] - self.early[first]) / TICKS)]
        return math.fsum(parts)

    def cost_at(self, speeds):
        times = self.times(speeds)
        starts, cap = self.earliest(times), self.instance.speed_cap_kmh
        if starts is None:
            return math.inf
        if cap:
            moments, limits = [ticks(moment) for moment, _ in cap], [kmh for _, kmh in cap]
            for (_, at, *_), kmh, time in zip(self.legs, speeds, times, strict=True):
                leaves = starts[at] + ticks(self.service[at])
                if time and kmh > np.interp(0, [float(each - leaves) for each in moments], limits) + 1e-7:
                    return math.inf
        return self.cost(times, starts)

    def best_cost(self):
        instance, count = self.instance, len(self.legs)
        if any(load > vehicle.capacity[0] for vehicle, *_, load in self.legs):
            return math.inf
        if any(first < a < last and first < b < last for a, b in self.pairs for _, first, last in self.ends):
            return math.inf
        top = [max(instance.speed_levels_kmh or instance.speed_range_kmh or [None])] * count
        if math.inf in self.times(top) or self.earliest(self.times(top)) is None:
            return math.inf
        if instance.objective in ("distance", "vehicles", "time") and not instance.speed_cap_kmh:
            return self.cost_at(top)
        if instance.speed_range_kmh:
            return self._best_in_range()
        return min(map(self.cost_at, product(instance.speed_levels_kmh or [None], repeat=count)))

    def _best_in_range(self):
        """Beside a huge leg the solver cannot see the others. So that one is settled, and they go again."""
        slow, fast = (np.array(self.times([kmh] * len(self.legs))) for kmh in self.instance.speed_range_kmh)
        times, spare, best = fast, slow - fast, self.cost(fast, self.earliest(fast))
        while spare.any():
            least = np.where(spare > 0, fast, times)
            more = spare * self._shares(least, spare)
            # The solver's answer counts only if it has a schedule in exact arithmetic.
            for margin in 0, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1:
                times = least + more * (1 - margin)
                if starts := self.earliest(times):
                    break
            best = min(best, self.cost(times, starts))
            spare = np.where(spare < 1e-3 * spare.max(), spare, 0)
        return float(best)

    def _shares(self, least, spare):
        """How much of its spare time each leg takes, by a general solver.

        Its other variables are the calls' delays. So all its numbers are near 1, whatever the clock says.
        """
        count, starts, unit = len(self.legs), self.earliest(least), spare.max()
        rules, free = self.rules(least), spare.nonzero()[0].tolist()

        def room(time):
            return min(max(time / TICKS / unit, 0), count + 1)  # no call is ever delayed by more

        rows, wages = np.zeros((len(rules), count + len(starts))), np.zeros(count + len(starts))
        rows[range(count), range(count)] = -spare / unit
        for row, (a, b, _) in zip(rows, rules, strict=True):
            row[[count + a, count + b]] = -1, 1
        slack = np.array([room(starts[b] - starts[a] - gap) for a, b, gap in rules])
        if self.instance.objective == "cost":
            wages[[count + last for *_, last in self.ends]] = self.instance.wage * unit

        def at(number, share):
            return self.leg_cost(number, least[number] + share * spare[number])

        size = sum(at(number, 0) for number in free) + wages.sum() or 1

        def cost(x):
            slope = wages.copy()
            slope[free] = [(at(n, x[n] + 1e-6) - at(n, x[n] - 1e-6)) / 2e-6 for n in free]
            return (sum(at(n, x[n]) for n in free) + wages @ x) / size, slope / size

        delays = [(0, room(late - start)) for late, start in zip(self.late, starts, strict=True)]
        found = minimize(
            cost,
            np.zeros(len(wages)),
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * count + delays,
            constraints={"type": "ineq", "fun": lambda x: rows @ x + slack + 1e-14, "jac": lambda _: rows},
            options={"ftol": 1e-14, "maxiter": 500},
        )
        return found.x[:count].clip(0, 1)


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
