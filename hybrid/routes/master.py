"""The linear program that covers every item by routes, in HiGHS."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, hstack

from greenroute.hybrid.routes.table import Routes, count_items
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.models.limits import TooLarge
from greenroute.models.running import run_highs


class Duals(NamedTuple):
    items: Table
    fleets: Table  # what a route of each fleet earns, with the dual of the number of vehicles

    def reduced(self, network: Network, routes: Routes) -> Table:
        return np.asarray(routes.cost - routes.matrix(network) @ self.items - self.fleets[routes.fleet])


class Master:
    def __init__(self, network: Network, fewest: int, most: int, dearest: float) -> None:
        """Plans use from `fewest` to `most` vehicles. Not covering an item costs `dearest`."""
        self.network, self.fewest, self.most, self.value = network, fewest, most, np.inf
        self._items, self._sizes = count_items(network), [min(most, len(f.vehicles)) for f in network.fleets]
        self.vehicles = 0.0  # how many the last solution uses
        self._lp = highspy.Highs()
        self._lp.silent()
        self._lp.setOptionValue("threads", 1)
        self._lp.setOptionValue("simplex_strategy", 4)  # primal, since new columns leave the basis feasible
        lower = [*[1] * self._items, *[0] * len(self._sizes), fewest]
        upper = [*[np.inf] * self._items, *self._sizes, most]
        nothing = np.zeros(0, np.int32)
        self._lp.addRows(
            len(lower), np.array(lower, float), np.array(upper, float), 0, nothing, nothing, np.zeros(0)
        )
        for row in *range(self._items), len(lower) - 1:
            self._lp.addCol(dearest, 0, np.inf, 1, np.array([row], np.int32), np.ones(1))
        self._first = self._lp.getNumCol()

    def add(self, routes: Routes) -> None:
        count = routes.length
        fleets = csr_array(
            (np.ones(count), (np.arange(count), routes.fleet)), shape=(count, len(self._sizes))
        )
        rows = hstack([routes.matrix(self.network), fleets, np.ones((count, 1))], format="csr")
        starts, indices = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
        self._lp.addCols(
            count, routes.cost, np.zeros(count), np.full(count, np.inf), rows.nnz, starts, indices, rows.data
        )

    def solve(self, deadline: float) -> Duals:
        if (
            not run_highs(self._lp, deadline)
            or self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal
        ):
            raise TooLarge("the time ran out")
        self.value, duals = self._lp.getObjectiveValue(), np.array(self._lp.getSolution().row_dual)
        self.vehicles = float(self._lp.getSolution().row_value[-1])
        return Duals(duals[: self._items], duals[self._items : -1] + duals[-1])

    def trim(self, most: int) -> None:
        """Drop the columns with the highest reduced costs, if there are twice too many."""
        if self._lp.getNumCol() - self._first > 2 * most:
            costs = np.array(self._lp.getSolution().col_dual)[self._first :]
            worst = np.argsort(costs, kind="stable")[most:]
            worst = np.sort(worst[costs[worst] > 1e-6]) + self._first
            self._lp.deleteCols(len(worst), worst.astype(np.int32))

    def lagrangian(self, items: Table, least: Table) -> float:
        """A bound, for any duals at all. `least` has each fleet's lowest cost of a route less its duals.

        A plan costs the sum of all duals, plus that figure or more for each of its routes.
        """
        cheapest = np.sort(np.repeat(least, self._sizes))[: self.most]
        return float(items.sum() + cheapest[: self.fewest].sum() + cheapest[self.fewest :].clip(max=0).sum())

    def leeway(self, items: Table, least: Table, fleet: int, cost: float) -> float:
        """The most that a route of this fleet can cost, less its duals, in a plan that costs under `cost`."""
        sizes = np.array(self._sizes) - (np.arange(len(least)) == fleet)
        others, fewest = np.sort(np.repeat(least, sizes))[: self.most - 1], max(0, self.fewest - 1)
        return float(cost - items.sum() - others[:fewest].sum() - others[fewest:].clip(max=0).sum())
