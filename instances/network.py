"""An instance as the solvers see it: numbered nodes and arrays.

The numbers are the literature's. Pickup i, from 1 to n, is delivered at n + i. The first depot is node 0 when
a vehicle leaves it and node 2n + 1 when it returns. Each further depot adds two nodes in the same way.
"""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.instance import Depot, Instance, Stop, VehicleType

Tours = dict[int, list[int]]  # each used vehicle's nodes, with both its depot nodes

# Row: a kind of seat. Column: a limit that it counts towards.
_UPGRADES = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1, 0], [0, 0, 0, 1]], dtype=np.float64)
_MOST_NODES_FOR_SHORTEST_PATHS = 600


class Fleet(NamedTuple):
    """Vehicles that can stand in for each other."""

    vehicles: tuple[int, ...]
    origin: int
    destination: int
    capacity: Table
    max_duration: float


class Standing(NamedTuple):
    """Plans rank by these, in order. `fleet` is 0 unless vehicles are the objective."""

    missing: int
    fleet: int
    cost: float


class Network:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.n = n = len(instance.requests)
        self.pickups, self.deliveries = range(1, n + 1), range(n + 1, 2 * n + 1)
        self.stops = range(1, 2 * n + 1)
        depots = [depot for depot in instance.depots for _ in range(2)]
        stops = [r.pickup for r in instance.requests] + [r.delivery for r in instance.requests]
        self.sites: list[Depot | Stop] = [depots[0], *stops, *depots[1:]]
        self.early = np.array([site.early for site in self.sites])
        self.late = np.array([site.late for site in self.sites])
        self.service = np.array([site.service if isinstance(site, Stop) else 0.0 for site in self.sites])

        self.max_ride = np.full(len(self.sites), np.inf)  # by pickup
        self.load = np.zeros((len(self.sites), len(instance.vehicles[0].capacity)))
        for pickup, request in enumerate(instance.requests, 1):
            self.max_ride[pickup] = request.max_ride
            self.load[pickup] = self._seats(request.load)
            self.load[n + pickup] = -self.load[pickup]

        self.fleets = self._fleets()
        self.fleet_of = {vehicle: fleet for fleet in self.fleets for vehicle in fleet.vehicles}
        self.distance, self.duration = self._legs()

    def kind(self, node: int) -> str:
        return "pickup" if node in self.pickups else "delivery" if node in self.deliveries else "depot"

    def length(self, tour: list[int]) -> float:
        return float(self.distance[tour[:-1], tour[1:]].sum())

    @cached_property
    def longest_plan(self) -> float:
        """More than the distance of any plan."""
        home = [fleet.destination for fleet in self.fleets]
        into_stops = self.distance[:, self.stops].max(axis=0, initial=0).sum()
        return float(into_stops + self.distance[self.deliveries][:, home].max(axis=1).sum() + 1)

    @cached_property
    def least_duration(self) -> Table:
        """A lower bound on the time from leaving one node to reaching another, by any route.

        A matrix may break the triangle inequality, and then the direct leg is not such a bound.
        """
        if self.instance.distances is None and self.instance.durations is None:
            return self.duration
        least = self.duration.copy()
        if len(least) > _MOST_NODES_FOR_SHORTEST_PATHS:
            np.fill_diagonal(least, np.inf)
            by_another = (least + self.service).min(axis=1)[:, None] + least.min(axis=0)
            np.minimum(self.duration, by_another, out=least)
            return least
        for via in range(len(least)):
            np.minimum(least, least[:, [via]] + self.service[via] + least[via], out=least)
        return least

    def _seats(self, amounts: tuple[float, ...]) -> Table:
        return np.array(amounts) @ _UPGRADES if self.instance.seat_upgrades else np.array(amounts)

    def _fleets(self) -> list[Fleet]:
        alike: dict[VehicleType, list[int]] = defaultdict(list)
        for number, vehicle in enumerate(self.instance.vehicles):
            alike[vehicle].append(number)
        fleets = []
        for kind, vehicles in alike.items():
            origin, destination = (node for node, site in enumerate(self.sites) if site.id == kind.depot)
            capacity = self._seats(kind.capacity)
            fleets.append(Fleet(tuple(vehicles), origin, destination, capacity, kind.max_duration))
        return fleets

    def _legs(self) -> tuple[Table, Table]:
        instance, places = self.instance, [site.place for site in self.sites]
        if instance.distances is not None:
            distance = instance.distances[np.ix_(places, places)]
        else:
            assert instance.coordinates is not None
            x, y = instance.coordinates[places].T
            distance = np.hypot(x[:, None] - x, y[:, None] - y)
        if instance.durations is not None:
            duration = instance.durations[np.ix_(places, places)]
        else:
            duration = distance if instance.speed == 1 else distance / instance.speed
        for fleet in self.fleets:  # staying at home is free, whatever a matrix has on its diagonal
            distance[fleet.origin, fleet.destination] = duration[fleet.origin, fleet.destination] = 0
        return distance, duration
