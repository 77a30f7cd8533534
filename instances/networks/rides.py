"""The rides family's network: pickup and delivery, and dial-a-ride. Pickup i (1 to n) is delivered at n + i.

A visit, for vehicles with breaks or tanks, is a request that takes all seats and ends where it starts.
In a tour, a vehicle's origin stands for a fill if it is not first. Numbers past the sites stand for breaks.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import Break, VehicleType
from greenroute.instances.instance import Instance
from greenroute.instances.networks.base import Fleet, Network, Tours
from greenroute.instances.networks.legs import by_way_of
from greenroute.instances.sites import Request, Stop, Visit

# Seat upgrades (Parragh 2011). Row: a kind of seat. Column: a capacity constraint that it counts towards.
_UPGRADES = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1, 0], [0, 0, 0, 1]], dtype=np.float64)


class RidesNetwork(Network):
    given: "RidesNetwork"

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.requests = requests = instance.requests or tuple(map(_as_request, instance.visits))
        self.n = n = len(requests)
        load = np.array([self._seats(request.load) for request in requests]) if n else np.zeros((0, 1))
        stops = [r.pickup for r in requests] + [r.delivery for r in requests]
        super().__init__(instance, stops, np.vstack([load, -load]))
        self.pickups, self.deliveries = range(1, n + 1), range(n + 1, 2 * n + 1)
        self.jobs = list(zip(self.pickups, self.deliveries, strict=True))
        self.refuel_with_riders = instance.refuel_with_riders and not instance.visits
        self.has_detours = any(fleet.stations or fleet.kind.breaks for fleet in self.fleets)
        # Between two breaks, no station is worth passing twice.
        self.most_legs = max((1 + len(f.stations)) * (1 + len(f.kind.breaks)) for f in self.fleets)
        for pickup, request in enumerate(instance.requests, 1):
            self.max_ride[pickup] = request.max_ride
            self.weight[[pickup, n + pickup]] = sum(request.load), -sum(request.load)

    def least_costs(self, fleet: Fleet, legs: Any) -> Table:
        prices = fleet.prices
        return np.asarray(prices.distance * self.distance[legs] + prices.litre * fleet.burn.empty[legs])

    def lone_tours(self, job: int) -> Iterator[Tours]:
        for fleet in self._with_room_for(self.jobs[job][0]):
            yield {fleet.vehicles[0]: [fleet.origin, *self.jobs[job], fleet.destination]}

    def with_only(self, jobs: list[int], vehicles: Sequence[VehicleType]) -> Instance:
        name = "visits" if self.instance.visits else "requests"
        kept = [getattr(self.instance, name)[job] for job in jobs]
        return self.instance.replace(vehicle_types=vehicles, **{name: kept})

    def break_node(self, number: int, *, before_service: bool = False) -> int:
        """The node for a vehicle's break, taken after the previous step or on reaching the next site."""
        return len(self.sites) + 2 * number + before_service

    def break_at(self, fleet: Fleet, node: int) -> Break | None:
        return fleet.kind.breaks[(node - len(self.sites)) // 2] if node >= len(self.sites) else None

    def path(self, fleet: Fleet, tour: list[int]) -> list[int]:
        path = list(tour)
        rests = {at: rest for at, node in enumerate(tour) if (rest := self.break_at(fleet, node))}
        for at, rest in rests.items():
            if rest.at_depot:
                path[at] = fleet.origin
            elif (tour[at] - len(self.sites)) % 2 == 0:
                path[at] = path[at - 1]
        for at in reversed(rests):
            if path[at] >= len(self.sites):
                path[at] = path[at + 1]
        return path

    @cached_property
    def dearest_plan(self) -> float:
        longest = self.distance.max(axis=0, where=self.is_open, initial=0)
        if self.has_detours:
            longest = np.full(len(longest), longest.max() * self.most_legs)
        legs = longest[self.stops].sum() + self.n * max(longest[fleet.destination] for fleet in self.fleets)
        return float(legs * max(map(self._highest_rate, self.fleets)) + min(1, self.typical_cost))

    @staticmethod
    def waypoints(fleet: Fleet) -> tuple[int, ...]:
        """The nodes that a fleet may pass between two stops: its stations, or its depot for a break."""
        return fleet.stations or (fleet.origin,) * any(rest.at_depot for rest in fleet.kind.breaks)

    @cached_property
    def quickest_leg(self) -> Table:
        """The least time between two nodes with no stop between. It is `duration` if no detour saves time."""
        return self.by_detours(self.duration)

    def by_detours(self, matrix: Table, fleet: Fleet | None = None) -> Table:
        """Shortest paths in `matrix` through the waypoints of one fleet, or of all fleets."""
        waypoints = {node for each in ([fleet] if fleet else self.fleets) for node in self.waypoints(each)}
        return matrix if self.is_plane else by_way_of(matrix, sorted(waypoints))

    def _capacity(self, kind: VehicleType) -> Table:
        return self._seats(kind.capacity)

    def _seats(self, amounts: tuple[float, ...]) -> Table:
        if self.instance.visits:
            return np.ones(1)
        return np.array(amounts) @ _UPGRADES if self.instance.seat_upgrades else np.array(amounts)

    def _highest_rate(self, fleet: Fleet) -> float:
        if not fleet.prices.litre:
            return fleet.prices.distance
        empty = np.max(fleet.burn.empty[self.distance > 0] / self.distance[self.distance > 0], initial=0)
        return float(fleet.prices.litre * (empty + fleet.burn.per_load * self.weight[self.pickups].sum()))


def _as_request(visit: Visit) -> Request:
    arrival = Stop(visit.id, visit.place, early=visit.early, late=visit.late, service=visit.service)
    return Request(arrival, Stop(visit.id, visit.place, early=visit.early))
