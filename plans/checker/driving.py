"""One vehicle on one route: every rule that concerns that route alone, and the route's cost."""

import math
import operator
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import Instance
from greenroute.plans.checker import breaks, fuel, rides, speeds, visits
from greenroute.plans.checker.steps import Leg, Lookup, ResolvedStep
from greenroute.plans.checker.times import time_faults
from greenroute.plans.checker.verdict import Fault


class Bill(NamedTuple):
    """The parts of the cost of a route or a plan."""

    distance: float
    time: float  # driving and serving
    fuel: float
    co2: float
    wages: float
    fixed_costs: float

    def objective(self, instance: Instance) -> float:
        if instance.objective == "cost":
            return self.fixed_costs + instance.fuel_price * self.fuel + self.wages
        return float(getattr(self, instance.objective, self.distance))


class Driver:
    def __init__(self, lookup: Lookup, vehicle: VehicleType) -> None:
        self._lookup, self._instance, self._vehicle = lookup, lookup.instance, vehicle

    def completed(self, steps: list[ResolvedStep]) -> list[ResolvedStep]:
        """Fill in what a plan may leave open: the places of breaks, or speeds and times under a speed cap."""
        if self._instance.speed_cap_kmh:
            return speeds.with_times_and_speeds(self._lookup, steps)
        if not self._vehicle.breaks:
            return steps
        return breaks.with_breaks_placed(
            self._vehicle,
            steps,
            fault_size=lambda way: sum(fault.size for fault in self._faults_affected_by_breaks(way)),
            cost=lambda way: self.bill(way).objective(self._instance),
        )

    def faults(self, steps: list[ResolvedStep]) -> Iterator[Fault]:
        instance, vehicle = self._instance, self._vehicle
        for step, verb in (steps[0], "starts"), (steps[-1], "ends"):
            if (step.kind, step.id) != ("depot", vehicle.depot):
                message = f"the route {verb} at {step.kind} {step.id}, not at depot {vehicle.depot}"
                yield Fault("depot", step.id, 1, message)
        for step in steps[1:-1]:
            if step.kind == "depot":
                yield Fault("depot", step.id, 1, f"the route calls at depot {step.id} on its way")
        yield from rides.capacity_faults(instance, vehicle, steps)
        yield from visits.load_faults(vehicle, steps)
        yield from speeds.speed_faults(self._lookup, steps)
        yield from breaks.break_faults(vehicle, steps)
        yield from fuel.station_faults(instance, vehicle, steps)
        yield from self._faults_affected_by_breaks(steps)

    def bill(self, steps: list[ResolvedStep], return_time: float = 0.0) -> Bill:
        legs, vehicle = self._lookup.legs(steps), self._vehicle
        litres = math.fsum(self.burnt(steps, legs))
        opening = next(depot.early for depot in self._instance.depots if depot.id == vehicle.depot)
        return Bill(
            distance=math.fsum(leg.distance for leg in legs),
            time=math.fsum([*(leg.duration for leg in legs), *(step.service for step in steps)]),
            fuel=litres,
            co2=litres * vehicle.co2_per_litre,
            wages=self._instance.wage * (return_time - opening),
            fixed_costs=vehicle.fixed_cost,
        )

    def _faults_affected_by_breaks(self, steps: list[ResolvedStep]) -> Iterator[Fault]:
        legs = self._lookup.legs(steps)
        for (here, there), leg in zip(pairwise(steps), legs, strict=True):
            if leg.is_closed:
                yield Fault("closed-leg", there.id, 1, f"the leg from {here.at} to {there.at} is closed")
        yield from rides.not_empty_faults(self._instance, steps)
        if self._vehicle.tank < math.inf:
            yield from fuel.tank_faults(self._vehicle, steps, self.burnt(steps, legs))
        yield from time_faults(steps, [leg.duration for leg in legs], rides.spans(self._vehicle, steps))

    def loads(self, steps: list[ResolvedStep]) -> list[float]:
        """The load on leaving each step."""
        carried = [math.fsum(sum(rider.load) for rider in riders) for riders in rides.on_board(steps)]
        return list(map(operator.add, carried, visits.undelivered(steps)))

    def burnt(self, steps: list[ResolvedStep], legs: list[Leg]) -> list[float]:
        """The litres burnt on each leg."""
        laden = zip(legs, self.loads(steps), strict=False)
        return [fuel.litres(self._instance, self._vehicle, leg, load) for leg, load in laden]
