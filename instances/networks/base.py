"""`Network`, the base class of the three families' networks, with its fleets and their prices.

Nodes are numbered as in the literature. The stops come from 1 on. The first depot is node 0 as an origin, and
follows the stops as a destination. Each further depot adds an origin and a destination. Stations come last.

A closed leg takes longer than any time window stays open, so a route that keeps its windows never uses one.
An ordinary leg is one that is neither closed nor huge (see `magnitudes.huge_from`).
"""

import copy
import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import attrs
import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.instances.networks.legs import Burn, Mask, burn, distances_and_durations, pace, shortest_paths
from greenroute.instances.networks.magnitudes import huge_from, rounding_error
from greenroute.instances.sites import Site

Tours = dict[int, list[int]]  # each used vehicle's nodes, with both its depot nodes

FOREVER, CLOSED = 1e20, 1e30  # if any leg is closed: the latest end of a window, and that leg's duration
_SAMPLED_NODES = 100
_LARGE_FIXED_COST, _LONG_WAIT = 100, 1e4  # in multiples of a typical leg's cost


class Prices(NamedTuple):
    """What the objective charges a vehicle."""

    distance: float = 0.0
    litre: float = 0.0
    work: float = 0.0  # for the time that it drives or serves
    wage: float = 0.0  # for the time from its depot's opening to its return
    fixed: float = 0.0  # for being used


class Fleet(NamedTuple):
    """Identical vehicles at one depot."""

    vehicles: tuple[int, ...]
    kind: VehicleType
    origin: int
    destination: int
    capacity: Table
    stations: tuple[int, ...]  # the nodes at which its vehicles may fill up
    burn: Burn
    prices: Prices


class Standing(NamedTuple):
    """Plans rank by jobs left out, then vehicles used (0 unless they are the objective), then cost."""

    missing: int
    fleet: int
    cost: float


class Network(ABC):
    jobs: list[tuple[int, ...]]  # the nodes of each job, which are served or left out together
    has_detours = False  # whether a tour may hold breaks or fills as well as stops
    is_estimated = False  # whether the search only estimates a plan's cost, because evaluating it is slow
    most_legs = 1  # between consecutive stops, counting detours for breaks and fills
    holds_under = math.inf  # plans of this cost or more may be lost: see `conditioning.without_dear_legs`

    def __init__(self, instance: Instance, stops: Sequence[Site], load: Table) -> None:
        """`load` has a row for each stop, and a column for each kind of capacity that it takes or frees."""
        self.instance = instance
        self.given = self  # the network before `conditioning`, with the instance's own times
        self.stops = range(1, len(stops) + 1)
        depots = [depot for depot in instance.depots for _ in range(2)]
        self.sites: list[Site] = [depots[0], *stops, *depots[1:], *instance.stations]
        self.early, self.late, self.service = (
            np.array([getattr(site, name, default) for site in self.sites])
            for name, default in (("early", 0.0), ("late", math.inf), ("service", 0.0))
        )
        self.load = np.zeros((len(self.sites), load.shape[1]))
        self.load[self.stops] = load
        self.max_ride = np.full(len(self.sites), np.inf)  # by pickup
        self.weight = np.zeros(len(self.sites))  # the change in a request's total load, on which fuel depends
        # Of the speed levels, or of the ends of the range, fastest first. Empty if speeds are not chosen.
        self.paces = [pace(instance, kmh) for kmh in reversed(instance._speeds)]
        self.cap = instance.speed_cap_kmh  # the time-dependent speed limit
        self.is_plane = instance.distances is None and instance.durations is None  # triangle inequality holds
        self.distance, self.duration = distances_and_durations(instance, self.sites)
        closed = None
        if max(self.distance.max(), self.duration.max()) == math.inf:
            closed = np.isinf(self.distance) | np.isinf(self.duration)
            # A closed leg gets the figures of the longest open one, so that every cost is finite.
            longest = np.unravel_index(np.where(closed, -1, self.distance).argmax(), closed.shape)
            self.distance = np.where(closed, self.distance[longest], self.distance)
            self.duration = np.where(closed, self.duration[longest], self.duration)
        self.huge = self._huge_legs(closed)
        self.fleets = self._fleets()
        self.fleet_of = {vehicle: fleet for fleet in self.fleets for vehicle in fleet.vehicles}
        if closed is not None:
            self.close(closed)

    @abstractmethod
    def least_costs(self, fleet: Fleet, legs: Any) -> Table:
        """The least cost of the legs that `legs` indexes: with no load or waiting, at the cheapest speed."""

    @abstractmethod
    def lone_tours(self, job: int) -> Iterator[Tours]:
        """Each way to serve only this job, by vehicles that have room for it. Times are not checked."""

    @abstractmethod
    def with_only(self, jobs: list[int], vehicles: Sequence[VehicleType]) -> Instance:
        """The instance without the other jobs, and with these vehicles."""

    @property
    @abstractmethod
    def dearest_plan(self) -> float:
        """More than the cost of any plan that makes no pointless detour."""

    def twin(self) -> Self:
        """A shallow copy to change, without the cached properties."""
        twin = copy.copy(self)
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(twin, name)
        twin.early, twin.fleets = self.early.copy(), list(self.fleets)
        return twin

    def close(self, legs: Mask) -> None:
        if legs.any():
            self.duration, self.late = np.where(legs, CLOSED, self.duration), self.late.clip(max=FOREVER)
            self.is_plane = False

    def change_vehicles(self, changes: Callable[[Fleet], dict[str, Any]]) -> None:
        self.fleets = [f._replace(kind=attrs.evolve(f.kind, **changes(f))) for f in self.fleets]
        self.fleet_of = {vehicle: fleet for fleet in self.fleets for vehicle in fleet.vehicles}

    def path(self, fleet: Fleet, tour: list[int]) -> list[int]:
        """The site at which each node of a tour is."""
        return tour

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
    def is_open(self) -> Mask:
        return self.duration < CLOSED

    def is_ordinary(self, legs: Any = ...) -> Mask:
        """Which of the legs that `legs` indexes, by default all, are neither closed nor huge."""
        mask: Mask = (self.duration[legs] < CLOSED) & (True if self.huge is None else ~self.huge[legs])
        return mask

    @cached_property
    def tolerance(self) -> float:
        """By how much a time may pass a limit and still be feasible, allowing for rounding."""
        moments = np.concatenate([self.early, self.late[self.late < FOREVER]])
        return TOLERANCE + rounding_error(moments.max())

    def typical(self, figure: Callable[[Any], Table]) -> float:
        """The median of a figure over a sample of the ordinary legs where it is not 0, or else 0."""
        nodes = np.arange(0, len(self.sites), 1 + len(self.sites) // _SAMPLED_NODES)
        legs = np.ix_(nodes, nodes)
        values = figure(legs)
        values = values[self.is_ordinary(legs) & (values > 0)]
        return float(np.median(values)) if len(values) else 0.0

    @cached_property
    def typical_distance(self) -> float:
        return self.typical(self.distance.__getitem__)

    @cached_property
    def typical_cost(self) -> float:
        """A typical leg's cost on the cheapest fleet that pays for legs. Cost tolerances scale with it."""
        kinds = {(f.prices._replace(fixed=0.0), f.kind.fuel): f for f in self.fleets}
        costs = (self.typical(partial(self.least_costs, fleet)) for fleet in kinds.values())
        others = (price for fleet in self.given.fleets for price in (fleet.prices.fixed, fleet.prices.wage))
        return min(filter(None, costs), default=min(filter(None, others), default=1.0))

    @property
    def cost_tie(self) -> float:
        """Costs that differ by less than this are equal."""
        return 1e-10 * self.typical_cost

    @cached_property
    def has_huge_legs(self) -> bool:
        return self.huge is not None and bool((self.huge & self.is_open).any())

    @cached_property
    def is_lopsided(self) -> bool:
        """Whether a plan's cost may be mostly a huge constant: legs, fixed costs, or pay for waiting."""

        def has_constant(fleet: Fleet) -> bool:
            prices, wait = fleet.prices, self.early[self.stops].max(initial=0) - self.early[fleet.origin]
            idle_pay = prices.wage * wait + (prices.wage + prices.work) * self.service.max()
            return bool(max(prices.fixed / _LARGE_FIXED_COST, idle_pay / _LONG_WAIT) > self.typical_cost)

        return self.has_huge_legs or any(map(has_constant, self.fleets))

    def yardstick(self, tours: Tours, cost: float) -> float:
        """What a gap is divided by: the plan's cost or, if that is mostly a constant, its ordinary cost."""
        rest = (self.ordinary_cost(tours) or self.typical_cost) if self.is_lopsided else cost
        return rest if rest < cost / 2 else cost

    def ordinary_cost(self, tours: Tours) -> float:
        """The least that a plan's legs cost, without the huge ones."""
        total = 0.0
        for vehicle, tour in tours.items():
            path = self.path(fleet := self.fleet(vehicle), tour)
            legs = path[:-1], path[1:]
            total += float(self.least_costs(fleet, legs)[self.is_ordinary(legs)].sum())
        return total

    @cached_property
    def points(self) -> Table:
        """Each node's coordinates, for an instance that has them."""
        assert self.instance.coordinates is not None
        return self.instance.coordinates[[site.place for site in self.sites]]

    @cached_property
    def longest_leg(self) -> float:
        """The greatest distance of an ordinary leg that the time windows allow."""
        in_time = (self.early + self.service)[:, None] + self.duration <= self.late
        return float(self.distance[in_time if self.huge is None else in_time & ~self.huge].max())

    @cached_property
    def least_duration(self) -> Table:
        """A lower bound on the time from leaving one node to reaching another, by any route.

        A matrix may break the triangle inequality, and then the direct leg is not such a bound.
        """
        return self.duration if self.is_plane else shortest_paths(self.duration, self.service)

    def instant(self, early: Table, late: Table) -> float:
        """Within its tolerances, a solver could not tell a shorter time than this from none."""
        return 1e-5 * len(self.jobs) * max(1.0, float((late - early).max()))

    def _huge_legs(self, closed: Mask | None) -> Mask | None:
        """The legs that are far longer or slower than the rest, such as a road of 1e9. None if none is."""
        huge = None
        for matrix in [self.distance] + [self.duration] * (self.instance.durations is not None):
            if (least := huge_from(matrix if closed is None else matrix[~closed])) < math.inf:
                huge = matrix >= least if huge is None else huge | (matrix >= least)
        return huge

    def _with_room_for(self, node: int) -> list[Fleet]:
        return [fleet for fleet in self.fleets if (self.load[node] <= fleet.capacity + TOLERANCE).all()]

    def _capacity(self, kind: VehicleType) -> Table:
        return np.array(kind.capacity)

    def _fleets(self) -> list[Fleet]:
        instance = self.instance
        alike: dict[VehicleType, list[int]] = defaultdict(list)
        for number, vehicle in enumerate(instance.vehicles):
            alike[attrs.evolve(vehicle, name="") if vehicle.name else vehicle].append(number)
        stations = range(len(self.sites) - len(instance.stations), len(self.sites))
        models = {kind.fuel for kind in alike}
        burns = {model: burn(instance, model, self.sites, self.distance, self.duration) for model in models}
        fleets, total = [], self.load.clip(min=0).sum(axis=0)  # no vehicle needs more capacity than this
        total += [rounding_error(each) for each in total]
        for kind, vehicles in alike.items():
            origin, destination = (node for node, site in enumerate(self.sites) if site.id == kind.depot)
            capacity = np.minimum(self._capacity(kind), total)
            fills_at = (*stations, origin) if kind.tank < math.inf else ()
            fuel, prices = burns[kind.fuel].of(kind), _prices(instance, kind)
            fleets.append(Fleet(tuple(vehicles), kind, origin, destination, capacity, fills_at, fuel, prices))
        return fleets


def _prices(instance: Instance, kind: VehicleType) -> Prices:
    return {
        "fuel": Prices(litre=1.0),
        "co2": Prices(litre=kind.co2_per_litre),
        "time": Prices(work=1.0),
        "cost": Prices(litre=instance.fuel_price, wage=instance.wage, fixed=kind.fixed_cost),
    }.get(instance.objective, Prices(distance=1.0))
