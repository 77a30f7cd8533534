"""What the families' networks share.

The numbers are the literature's. The stops come from 1 on. The first depot is node 0 when a vehicle leaves
it, and follows the stops when it returns. Each further depot adds two nodes likewise. Stations come last.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.instances.networks.legs import Burn, burn, by_any_way, distances_and_durations
from greenroute.instances.sites import Site
from greenroute.instances.solution import Solution

Tours = dict[int, list[int]]  # each used vehicle's nodes, with both its depot nodes


class Prices(NamedTuple):
    """What the objective charges a vehicle."""

    distance: float = 0.0
    litre: float = 0.0
    work: float = 0.0  # for the time that it drives or serves
    wage: float = 0.0  # for the time from its depot's opening to its return
    fixed: float = 0.0  # for being used


class Fleet(NamedTuple):
    """Vehicles that can stand in for each other."""

    vehicles: tuple[int, ...]
    kind: VehicleType
    origin: int
    destination: int
    capacity: Table
    stations: tuple[int, ...]  # where it may fill up
    burn: Burn
    prices: Prices


class Standing(NamedTuple):
    """Plans rank by these, in order. `fleet` is 0 unless vehicles are the objective."""

    missing: int
    fleet: int
    cost: float


class Network(ABC):
    jobs: list[tuple[int, ...]]  # the nodes of each: what is served or left out as one
    has_detours = False  # breaks or fills, which stand in a tour beside its stops
    is_estimated = False  # the search only estimates a plan's cost, because `cost` takes a while

    def __init__(self, instance: Instance, stops: Sequence[Site], load: Table) -> None:
        """`load` has a row for each stop, and a column for each kind of room that it takes or frees."""
        self.instance = instance
        self.stops = range(1, len(stops) + 1)
        depots = [depot for depot in instance.depots for _ in range(2)]
        self.sites: list[Site] = [depots[0], *stops, *depots[1:], *instance.stations]
        self.early, self.late, self.service = (
            np.array([getattr(site, name, default) for site in self.sites])
            for name, default in (("early", 0.0), ("late", math.inf), ("service", 0.0))
        )
        self.load = np.zeros((len(self.sites), load.shape[1]))
        self.load[self.stops] = load
        self.distance, self.duration = distances_and_durations(instance, self.sites)
        self.fleets = self._fleets()
        self.fleet_of = {vehicle: fleet for fleet in self.fleets for vehicle in fleet.vehicles}

    @abstractmethod
    def cost(self, tours: Tours) -> float:
        """Of feasible tours, at their best times and speeds."""

    @abstractmethod
    def to_solution(self, tours: Tours) -> Solution:
        """A tour that has no schedule is left without times, for the checker to explain."""

    @abstractmethod
    def obstacles_at(self, jobs: list[int], times: Table) -> dict[int, str]:
        """The jobs, of those given, that cannot be served if no trip is quicker than `times`, and why."""

    @abstractmethod
    def lone_tours(self, job: int) -> Iterator[Tours]:
        """Each way to serve only this job, by vehicles that have room for it. Times are not looked at."""

    @abstractmethod
    def with_only(self, jobs: list[int], vehicles: Sequence[VehicleType]) -> Instance:
        """The instance without the other jobs, and with these vehicles."""

    @property
    @abstractmethod
    def dearest_plan(self) -> float:
        """More than the cost of any plan that makes no pointless detour."""

    def obstacles(self, jobs: Iterable[int]) -> dict[int, str]:
        """The jobs, of those given, that no plan can serve, each with a reason that proves it."""
        jobs = list(jobs)
        return self.obstacles_at(jobs, self.least_duration) if jobs else {}

    def only_stops(self, tour: list[int]) -> list[int]:
        """A tour without its breaks and fills."""
        return [tour[0], *(node for node in tour[1:-1] if node in self.stops), tour[-1]]

    def left_out(self, tours: Tours) -> list[int]:
        served = {node for tour in tours.values() for node in tour}
        return [job for job, nodes in enumerate(self.jobs) if not served.issuperset(nodes)]

    def names(self, job: int) -> list[str]:
        """The ids under which a job is listed as unserved."""
        return [self.sites[self.jobs[job][0]].id]

    def fleet(self, vehicle: int) -> Fleet:
        """An edited model can use more vehicles than there are. The checker drives those as the last one."""
        return self.fleet_of[min(vehicle, len(self.fleet_of) - 1)]

    @property
    def is_plane(self) -> bool:
        return self.instance.distances is None and self.instance.durations is None

    @cached_property
    def points(self) -> Table:
        """Each node's coordinates, for an instance that has them."""
        assert self.instance.coordinates is not None
        return self.instance.coordinates[[site.place for site in self.sites]]

    @cached_property
    def longest_leg(self) -> float:
        """Of those that the windows allow."""
        in_time = (self.early + self.service)[:, None] + self.duration <= self.late
        return float(self.distance[in_time].max())

    @cached_property
    def least_duration(self) -> Table:
        """A lower bound on the time from leaving one node to reaching another, by any route.

        A matrix may break the triangle inequality, and then the direct leg is not such a bound.
        """
        return self.duration if self.is_plane else by_any_way(self.duration, self.service)

    def _with_room_for(self, node: int) -> list[Fleet]:
        return [fleet for fleet in self.fleets if (self.load[node] <= fleet.capacity + TOLERANCE).all()]

    def _room(self, kind: VehicleType) -> Table:
        return np.array(kind.capacity)

    def _fleets(self) -> list[Fleet]:
        instance = self.instance
        alike: dict[VehicleType, list[int]] = defaultdict(list)
        for number, vehicle in enumerate(instance.vehicles):
            alike[attrs.evolve(vehicle, name="") if vehicle.name else vehicle].append(number)
        stations = range(len(self.sites) - len(instance.stations), len(self.sites))
        models = {kind.fuel for kind in alike}
        burns = {model: burn(instance, model, self.sites, self.distance, self.duration) for model in models}
        fleets = []
        for kind, vehicles in alike.items():
            origin, destination = (node for node, site in enumerate(self.sites) if site.id == kind.depot)
            fleets.append(
                Fleet(
                    vehicles=tuple(vehicles),
                    kind=kind,
                    origin=origin,
                    destination=destination,
                    capacity=np.minimum(self._room(kind), self.load.clip(min=0).sum(axis=0)),
                    stations=(*stations, origin) if kind.tank < math.inf else (),
                    burn=burns[kind.fuel].of(kind),
                    prices=_prices(instance, kind),
                )
            )
        return fleets


def _prices(instance: Instance, kind: VehicleType) -> Prices:
    return {
        "fuel": Prices(litre=1.0),
        "co2": Prices(litre=kind.co2_per_litre),
        "time": Prices(work=1.0),
        "cost": Prices(litre=instance.fuel_price, wage=instance.wage, fixed=kind.fixed_cost),
    }.get(instance.objective, Prices(distance=1.0))
