"""One vehicle driving one route: every rule that concerns it alone, and what it costs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from greenroute.instances.checker import breaks, fuel, rides
from greenroute.instances.checker.calls import Atlas, Call, Leg
from greenroute.instances.checker.times import time_faults
from greenroute.instances.checker.verdict import Fault
from greenroute.instances.fleet import VehicleType


class Bill(NamedTuple):
    cost: float
    distance: float
    litres: float | None
    co2: float | None


class Driver:
    def __init__(self, atlas: Atlas, vehicle: VehicleType) -> None:
        self._atlas, self._instance, self._vehicle = atlas, atlas.instance, vehicle

    def with_breaks(self, calls: list[Call]) -> list[Call]:
        if not self._vehicle.breaks:
            return calls
        return breaks.with_breaks_placed(
            self._vehicle,
            calls,
            judge=lambda way: sum(fault.size for fault in self._faults_on_the_road(way)),
            cost=lambda way: self.bill(way).cost,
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
        yield from breaks.break_faults(vehicle, calls)
        yield from fuel.station_faults(instance, vehicle, calls)
        yield from self._faults_on_the_road(calls)

    def bill(self, calls: list[Call]) -> Bill:
        legs = self._atlas.legs(calls)
        distance = math.fsum(leg.distance for leg in legs)
        if self._vehicle.fuel is None:
            return Bill(distance, distance, None, None)
        litres = math.fsum(self._burnt(calls, legs))
        co2 = litres * self._vehicle.co2_per_litre
        return Bill(
            {"fuel": litres, "co2": co2}.get(self._instance.objective, distance), distance, litres, co2
        )

    def _faults_on_the_road(self, calls: list[Call]) -> Iterator[Fault]:
        """Those that depend on where the breaks are."""
        legs = self._atlas.legs(calls)
        yield from rides.company_faults(self._instance, calls)
        if self._vehicle.tank < math.inf:
            yield from fuel.tank_faults(self._vehicle, calls, self._burnt(calls, legs))
        yield from time_faults(calls, [leg.duration for leg in legs], rides.spans(self._vehicle, calls))

    def _burnt(self, calls: list[Call], legs: list[Leg]) -> list[float]:
        loads = [math.fsum(sum(rider.load) for rider in riders) for riders in rides.on_board(calls)]
        return [fuel.litres(self._instance, self._vehicle, *each) for each in zip(legs, loads, strict=False)]
