"""The visits family's network: time windows, synchronisation and chosen speeds. Visits are nodes 1 to n."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import Instance
from greenroute.instances.networks.base import Fleet, Network, Tours
from greenroute.instances.networks.magnitudes import rounding_error


class PaceCost(NamedTuple):
    """The part of the cost of a unit of distance that depends on the pace: `slow * pace + fast / pace**2`."""

    slow: float
    fast: float

    def at(self, pace: float | Table) -> float | Table:
        return self.slow * pace + self.fast / pace**2

    def best(self, fastest: float, slowest: float) -> float:
        """The cheapest pace in a range. Ties go to the fastest."""
        if not self.fast:
            return fastest
        return min(max(math.cbrt(2 * self.fast / self.slow), fastest), slowest)


class VisitsNetwork(Network):
    given: "VisitsNetwork"

    def __init__(self, instance: Instance) -> None:
        demands = np.array([visit.demand for visit in instance.visits])
        super().__init__(instance, instance.visits, demands.reshape(-1, 1))
        self.demand = self.load[:, 0]
        self.partner = np.zeros(len(self.sites), dtype=int)  # the other visit of a pair, or 0
        node = {visit.id: number for number, visit in enumerate(instance.visits, 1)}
        for first, second in instance.pairs:
            self.partner[[node[first], node[second]]] = node[second], node[first]
        partners = ((i, int(self.partner[i])) for i in self.stops)
        self.jobs = [(i, j) if j else (i,) for i, j in partners if not 0 < j < i]
        self.is_estimated = bool(self.paces or any(fleet.prices.wage for fleet in self.fleets))

    def least_costs(self, fleet: Fleet, legs: Any) -> Table:
        prices, distance = fleet.prices, self.distance[legs]
        costs = prices.distance * distance + prices.litre * fleet.burn.empty[legs]
        if not self.paces:
            return np.asarray(costs + (prices.work + prices.wage) * self.duration[legs])
        return np.asarray(costs + distance * self._with_wage(fleet).at(self.cruise(fleet)))

    def lone_tours(self, job: int) -> Iterator[Tours]:
        nodes = self.jobs[job]
        for fleets in product(*map(self._with_room_for, nodes)):
            # A pair that is served by one fleet takes its first vehicle and its last.
            tours = {
                fleet.vehicles[end]: [fleet.origin, node, fleet.destination]
                for end, fleet, node in zip((0, -1), fleets, nodes, strict=False)
            }
            if len(tours) == len(nodes):
                yield tours

    def names(self, job: int) -> list[str]:
        return [self.sites[node].id for node in self.jobs[job]]

    def with_only(self, jobs: list[int], vehicles: Sequence[VehicleType]) -> Instance:
        instance, kept = self.instance, {self.sites[node].id for job in jobs for node in self.jobs[job]}
        return instance.replace(
            vehicle_types=vehicles,
            visits=[visit for visit in instance.visits if visit.id in kept],
            pairs=[pair for pair in instance.pairs if pair[0] in kept],
        )

    @cached_property
    def longest_day(self) -> float:
        """An upper bound on the time at which a route ends, if each step starts as early as it can."""
        slowest = self.distance * self.paces[-1] if self.paces else self.duration
        in_time = (self.early + self.service)[:, None] + self.duration <= self.late + 1
        longest = np.where(in_time, slowest, 0).max(axis=1)
        outward = max(longest[fleet.origin] for fleet in self.fleets)
        day = float(self.early.max() + outward + self.service.sum() + longest[self.stops].sum())
        return day + rounding_error(day)

    @property
    def horizon(self) -> float:
        return min(self.longest_day, max(self.late.item(fleet.destination) for fleet in self.fleets))

    @cached_property
    def dearest_plan(self) -> float:
        most = partial(np.max, where=self.is_open, initial=0)

        def dearest_visit(fleet: Fleet) -> float:
            prices, burn = fleet.prices, fleet.burn
            paced = max(map(self.pace_cost(fleet).at, self.paces), default=0.0) * most(self.distance)
            laden = prices.litre * burn.per_load * fleet.capacity[0] * most(burn.haul)
            leg = most(self.leg_costs(fleet)) + paced + laden
            return float(prices.fixed + 2 * leg + prices.wage * self.horizon)

        return len(self.stops) * max(map(dearest_visit, self.fleets)) + min(1, self.typical_cost)

    def leg_costs(self, fleet: Fleet) -> Table:
        """What each leg costs, with the service at its end, apart from its load, its pace and the wage."""
        prices = fleet.prices
        if not prices.litre and not prices.work and prices.distance == 1:
            return self.distance
        work = self.service if self.paces else self.service + self.duration
        costs: Table = prices.distance * self.distance + prices.litre * fleet.burn.empty + prices.work * work
        return costs

    def pace_cost(self, fleet: Fleet) -> PaceCost:
        """The cost that depends on the pace, without the wage, which is paid on the return time."""
        prices, burn = fleet.prices, fleet.burn
        return PaceCost(prices.work + prices.litre * burn.idle, prices.litre * burn.drag)

    def pace_choice(self, fleet: Fleet) -> PaceCost:
        """The cost by which paces are chosen: the objective's, or fuel if speed does not affect that."""
        cost = self.pace_cost(fleet)
        return cost if any(cost) or fleet.prices.wage else PaceCost(fleet.burn.idle, fleet.burn.drag)

    def useful_paces(self, fleet: Fleet) -> list[float]:
        """The undominated paces: with waiting allowed, one that is slower and no cheaper is of no use."""
        cost = self.pace_choice(fleet)
        if self.instance.speed_range_kmh:
            return sorted({self.paces[0], cost.best(*self.paces)})
        cheapest = min(self.paces, key=cost.at, default=0.0)
        return [each for each in self.paces if each <= cheapest]

    def cruise(self, fleet: Fleet) -> float:
        """The cheapest pace when all driving time is paid at the wage."""
        cost = self._with_wage(fleet)
        return cost.best(*self.paces) if self.instance.speed_range_kmh else min(self.paces, key=cost.at)

    def _with_wage(self, fleet: Fleet) -> PaceCost:
        slow, fast = self.pace_cost(fleet)
        return PaceCost(slow + fleet.prices.wage, fast)

    @cached_property
    def known_drives(self) -> dict[Any, Any]:
        """The evaluation's cache of the best times and speeds for tours."""
        return {}

    def _capacity(self, kind: VehicleType) -> Table:
        return np.array(kind.capacity[:1])
