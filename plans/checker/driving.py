"""One vehicle driving one route: every rule that concerns it alone, and what it costs."""

import math
import operator
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import Instance
from greenroute.plans.checker import breaks, fuel, rides, speeds, visits
from greenroute.plans.checker.calls import Atlas, Call, Leg
from greenroute.plans.checker.times import time_faults
from greenroute.plans.checker.verdict import Fault


class Bill(NamedTuple):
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
    def __init__(self, atlas: Atlas, vehicle: VehicleType) -> None:
        self._atlas, self._instance, self._vehicle = atlas, atlas.instance, vehicle

    def completed(self, calls: list[Call]) -> list[Call]:
        """With what a plan may leave open: the places of breaks, and the speeds and times under a cap."""
        if self._instance.speed_cap_kmh:
            return speeds.through_the_day(self._atlas, calls)
        if not self._vehicle.breaks:
            return calls
        return breaks.with_breaks_placed(
            self._vehicle,
            calls,
            judge=lambda way: sum(fault.size for fault in self._faults_on_the_road(way)),
            cost=lambda way: self.bill(way).objective(self._instance),
        )

    def faults(self, calls: list[Call]) -> Iterator[Fault]:
        instance, vehicle = self._instance, self._vehicle
        for call, verb in (calls[0], "starts"), (calls[-1], "ends"):
            if (call.kind, call.id) != ("depot", vehicle.depot):
                message = f"the route {verb} at {call.kind} {call.id}, not at depot {vehicle.depot}"
                yield Fault("depot", call.id, 1, message)
        for call in calls[1:-1]:
            if call.kind == "depot":
                yield Fault("depot", call.id, 1, f"the route calls at depot {call.id} on its way")
        yield from rides.capacity_faults(instance, vehicle, calls)
        yield from visits.load_faults(vehicle, calls)
        yield from speeds.speed_faults(self._atlas, calls)
        yield from breaks.break_faults(vehicle, calls)
        yield from fuel.station_faults(instance, vehicle, calls)
        yield from self._faults_on_the_road(calls)

    def bill(self, calls: list[Call], back: float = 0.0) -> Bill:
        """`back` is when the vehicle returns."""
        legs, vehicle = self._atlas.legs(calls), self._vehicle
        litres = math.fsum(self.burnt(calls, legs))
        opening = next(depot.early for depot in self._instance.depots if depot.id == vehicle.depot)
        return Bill(
            distance=math.fsum(leg.distance for leg in legs),
            time=math.fsum([*(leg.duration for leg in legs), *(call.service for call in calls)]),
            fuel=litres,
            co2=litres * vehicle.co2_per_litre,
            wages=self._instance.wage * (back - opening),
            fixed_costs=vehicle.fixed_cost,
        )

    def _faults_on_the_road(self, calls: list[Call]) -> Iterator[Fault]:
        """Those that depend on where the breaks are."""
        legs = self._atlas.legs(calls)
        for (here, there), leg in zip(pairwise(calls), legs, strict=True):
            if leg.is_closed:
                yield Fault("closed-leg", there.id, 1, f"the leg from {here.at} to {there.at} is closed")
        yield from rides.company_faults(self._instance, calls)
        if self._vehicle.tank < math.inf:
            yield from fuel.tank_faults(self._vehicle, calls, self.burnt(calls, legs))
        yield from time_faults(calls, [leg.duration for leg in legs], rides.spans(self._vehicle, calls))

    def loads(self, calls: list[Call]) -> list[float]:
        """On leaving each call."""
        carried = [math.fsum(sum(rider.load) for rider in riders) for riders in rides.on_board(calls)]
        return list(map(operator.add, carried, visits.undelivered(calls)))

    def burnt(self, calls: list[Call], legs: list[Leg]) -> list[float]:
        laden = zip(legs, self.loads(calls), strict=False)
        return [fuel.litres(self._instance, self._vehicle, leg, load) for leg, load in laden]
