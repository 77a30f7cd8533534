"""A table of routes, which are the columns of a set-partitioning model."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from greenroute.backends.records import Numbers
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network, Tours
from greenroute.plans import evaluation


class Routes(NamedTuple):
    fleet: Numbers
    cost: Table
    stops: NDArray[np.int32]  # a row for each route: its stops, padded with zeros on either side

    @property
    def length(self) -> int:
        return len(self.cost)

    def only(self, rows: Any) -> "Routes":
        return Routes(self.fleet[rows], self.cost[rows], self.stops[rows])

    def order(self, row: int) -> list[int]:
        return [node for node in self.stops[row].tolist() if node]

    def matrix(self, items: int) -> Any:
        """How often each route serves each item: a request, or a visit."""
        route, at = np.nonzero((self.stops > 0) & (self.stops <= items))
        shape = self.length, items
        return csr_array((np.ones(len(route)), (route, self.stops[route, at] - 1)), shape=shape)

    def tours(self, network: Network, rows: Iterable[int]) -> Tours:
        """The routes in `rows` as tours. Each goes to the next free vehicle of its fleet."""
        free = [iter(fleet.vehicles) for fleet in network.fleets]
        fleets = ((row, network.fleets[self.fleet[row]]) for row in rows)
        return {next(free[self.fleet[row]]): [f.origin, *self.order(row), f.destination] for row, f in fleets}


def count_items(network: Network) -> int:
    """The items are the nodes from 1 to this number: the pickups, or the visits."""
    return len(network.jobs) if network.instance.family == "rides" else len(network.stops)


def joined(*tables: Routes) -> Routes:
    width = max((table.stops.shape[1] for table in tables), default=0)
    stops = [np.pad(table.stops, ((0, 0), (0, width - table.stops.shape[1]))) for table in (NONE, *tables)]
    fleets, costs, _ = zip(NONE, *tables, strict=True)
    return Routes(np.concatenate(fleets), np.concatenate(costs), np.vstack(stops))


def of_plan(network: Network, tours: Tours) -> Routes:
    """A plan's tours as columns. Each is evaluated alone, without any wait for a synchronised partner."""
    number = {fleet.vehicles[0]: at for at, fleet in enumerate(network.fleets)}
    tables = []
    for vehicle, tour in tours.items():
        fleet, cost = number[network.fleet_of[vehicle].vehicles[0]], evaluation.cost(network, {vehicle: tour})
        tables.append(Routes(np.array([fleet]), np.array([cost]), np.array([network.only_stops(tour)[1:-1]])))
    return joined(*tables)


NONE = Routes(np.zeros(0, np.int64), np.zeros(0), np.zeros((0, 0), np.int32))
