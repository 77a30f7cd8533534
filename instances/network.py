"""An instance as the solvers see it: numbered nodes and arrays.

The numbers are the literature's. Pickup i, from 1 to n, is delivered at n + i. The first depot is node 0 when
a vehicle leaves it and node 2n + 1 when it returns. Each further depot adds two nodes in the same way, and
the stations follow. A visit is a request that fills the vehicle and is delivered on the spot.

In a tour, a vehicle's origin stands for a fill when it is not first. Numbers past the sites stand for breaks.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import Break, VehicleType
from greenroute.instances.instance import Instance
from greenroute.instances.legs import (
    by_any_way,
    by_way_of,
    distances_and_durations,
    litres_of_legs,
    litres_per_load,
)
from greenroute.instances.sites import Request, Site, Stop, Visit

Tours = dict[int, list[int]]  # each used vehicle's nodes, with both its depot nodes

# Row: a kind of seat. Column: a limit that it counts towards.
_UPGRADES = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1, 0], [0, 0, 0, 1]], dtype=np.float64)


class Fleet(NamedTuple):
    """Vehicles that can stand in for each other."""

    vehicles: tuple[int, ...]
    kind: VehicleType
    origin: int
    destination: int
    capacity: Table
    stations: tuple[int, ...]  # where it may fill up
    litres: Table | None  # on each leg, when empty
    litres_per_load: float  # more, for each unit of load and of distance
    per_distance: float  # in the objective
    per_litre: float

    @property
    def waypoints(self) -> tuple[int, ...]:
        """Where it may call between two stops."""
        return self.stations or (self.origin,) * any(rest.at_depot for rest in self.kind.breaks)


class Standing(NamedTuple):
    """Plans rank by these, in order. `fleet` is 0 unless vehicles are the objective."""

    missing: int
    fleet: int
    cost: float


class Network:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.requests = requests = instance.requests or tuple(map(_as_request, instance.visits))
        self.n = n = len(requests)
        self.pickups, self.deliveries = range(1, n + 1), range(n + 1, 2 * n + 1)
        self.stops = range(1, 2 * n + 1)
        self.refuel_with_riders = instance.refuel_with_riders and not instance.visits
        depots = [depot for depot in instance.depots for _ in range(2)]
        stops = [r.pickup for r in requests] + [r.delivery for r in requests]
        self.sites: list[Site] = [depots[0], *stops, *depots[1:], *instance.stations]
        self.early, self.late, self.service = (
            np.array([getattr(site, name, default) for site in self.sites])
            for name, default in (("early", 0.0), ("late", math.inf), ("service", 0.0))
        )

        self.max_ride = np.full(len(self.sites), np.inf)  # by pickup
        self.load = np.zeros((len(self.sites), len(self._seats(requests[0].load)) if requests else 1))
        self.weight = np.zeros(len(self.sites))  # the load as one number, which is what fuel depends on
        for pickup, request in enumerate(requests, 1):
            self.max_ride[pickup] = request.max_ride
            self.load[pickup] = self._seats(request.load)
            self.weight[pickup] = 0 if instance.visits else sum(request.load)
        self.load[self.deliveries], self.weight[self.deliveries] = (
            -self.load[self.pickups],
            -self.weight[self.pickups],
        )

        self.distance, self.duration = distances_and_durations(instance, [site.place for site in self.sites])
        for matrix in self.distance, self.duration:  # standing still is free, whatever a matrix's diagonal
            for node, twin in self._one_place():
                matrix[node, twin] = matrix[twin, node] = 0
        self.fleets = self._fleets()
        self.fleet_of = {vehicle: fleet for fleet in self.fleets for vehicle in fleet.vehicles}
        self.has_detours = any(fleet.stations or fleet.kind.breaks for fleet in self.fleets)

    def break_node(self, number: int, *, before_service: bool = False) -> int:
        """The node for a vehicle's break, taken where it stands, or on reaching the next place."""
        return len(self.sites) + 2 * number + before_service

    def break_at(self, fleet: Fleet, node: int) -> Break | None:
        return fleet.kind.breaks[(node - len(self.sites)) // 2] if node >= len(self.sites) else None

    def path(self, fleet: Fleet, tour: list[int]) -> list[int]:
        """The site at which each node of a tour is."""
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

    def only_stops(self, tour: list[int]) -> list[int]:
        """A tour without its breaks and fills."""
        return [tour[0], *(node for node in tour[1:-1] if node in self.stops), tour[-1]]

    def distance_and_litres(self, vehicle: int, tour: list[int]) -> tuple[float, float | None]:
        fleet = self.fleet_of[vehicle]
        path = self.path(fleet, tour)
        legs = self.distance[path[:-1], path[1:]]
        if fleet.litres is None:
            return float(legs.sum()), None
        carried = np.cumsum([self.weight[node] if node in self.stops else 0 for node in tour[:-1]])
        litres = fleet.litres[path[:-1], path[1:]] + fleet.litres_per_load * carried * legs
        return float(legs.sum()), float(litres.sum())

    def cost(self, vehicle: int, tour: list[int]) -> float:
        fleet, (distance, litres) = self.fleet_of[vehicle], self.distance_and_litres(vehicle, tour)
        return fleet.per_distance * distance + fleet.per_litre * (litres or 0)

    @cached_property
    def dearest_plan(self) -> float:
        """More than the cost of any plan that makes no pointless detour."""
        longest = self.distance.max(axis=0)
        if self.has_detours:
            longest = np.full(len(longest), longest.max() * max(map(self.most_legs, self.fleets)))
        legs = longest[self.stops].sum() + self.n * max(longest[fleet.destination] for fleet in self.fleets)
        return float(legs * max(map(self._highest_rate, self.fleets)) + 1)

    @staticmethod
    def most_legs(fleet: Fleet) -> int:
        """From one stop to the next. Between two breaks, no station is worth a second call."""
        return (1 + len(fleet.stations)) * (1 + len(fleet.kind.breaks))

    @cached_property
    def least_duration(self) -> Table:
        """A lower bound on the time from leaving one node to reaching another, by any route.

        A matrix may break the triangle inequality, and then the direct leg is not such a bound.
        """
        return self.duration if self.is_plane else by_any_way(self.duration, self.service)

    @cached_property
    def quickest_leg(self) -> Table:
        """Likewise, with no stop between. It is `duration` itself if no detour saves time."""
        return self.by_detours(self.duration)

    @property
    def is_plane(self) -> bool:
        return self.instance.distances is None and self.instance.durations is None

    def by_detours(self, matrix: Table) -> Table:
        waypoints = {node for fleet in self.fleets for node in fleet.waypoints}
        return matrix if self.is_plane else by_way_of(matrix, sorted(waypoints))

    def _one_place(self) -> Iterable[tuple[int, int]]:
        """Pairs of nodes that are one and the same site."""
        first: dict[str, int] = {}
        for node, site in enumerate(self.sites):
            yield node, node
            yield node, first.setdefault(site.id, node)

    def _seats(self, amounts: tuple[float, ...]) -> Table:
        if self.instance.visits:
            return np.ones(1)
        return np.array(amounts) @ _UPGRADES if self.instance.seat_upgrades else np.array(amounts)

    def _highest_rate(self, fleet: Fleet) -> float:
        if fleet.litres is None or not fleet.per_litre:
            return fleet.per_distance
        empty = np.max(fleet.litres[self.distance > 0] / self.distance[self.distance > 0], initial=0)
        return float(fleet.per_litre * (empty + fleet.litres_per_load * self.weight[self.pickups].sum()))

    def _fleets(self) -> list[Fleet]:
        instance = self.instance
        alike: dict[VehicleType, list[int]] = defaultdict(list)
        for number, vehicle in enumerate(instance.vehicles):
            alike[vehicle].append(number)
        stations = range(len(self.sites) - len(instance.stations), len(self.sites))
        models = {kind.fuel for kind in alike if kind.fuel}
        litres = {model: litres_of_legs(instance, model, self.distance, self.duration) for model in models}
        fleets = []
        for kind, vehicles in alike.items():
            origin, destination = (node for node, site in enumerate(self.sites) if site.id == kind.depot)
            all_at_once = self.load[self.pickups].sum(axis=0)
            per_litre = {"fuel": 1.0, "co2": kind.co2_per_litre}.get(instance.objective)
            fleets.append(
                Fleet(
                    vehicles=tuple(vehicles),
                    kind=kind,
                    origin=origin,
                    destination=destination,
                    capacity=np.minimum(self._seats(kind.capacity), all_at_once),
                    stations=(*stations, origin) if kind.tank < math.inf else (),
                    litres=litres[kind.fuel] if kind.fuel else None,
                    litres_per_load=litres_per_load(instance, kind),
                    per_distance=float(per_litre is None),
                    per_litre=per_litre or 0.0,
                )
            )
        return fleets


def _as_request(visit: Visit) -> Request:
    arrival = Stop(visit.id, visit.place, early=visit.early, late=visit.late, service=visit.service)
    return Request(arrival, Stop(visit.id, visit.place, early=visit.early))
