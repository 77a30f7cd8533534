"""The restricted master problem, in HiGHS, and the Lagrangian bounds that its duals give."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, hstack

from greenroute.backends.highs import Highs
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.instances.networks.magnitudes import unit_for
from greenroute.models.columns.cuts import Cuts, no_cuts, violated
from greenroute.models.columns.routes import NONE, Routes, joined
from greenroute.models.limits import TooLarge

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_ZERO, _NEGATIVE = 1e-6, 1e-7


class Duals(NamedTuple):
    """The duals of the items' rows and of the cuts. `cut_duals` are negated, so they are never negative."""

    items: Table
    cut_duals: Table
    cuts: Cuts

    def of_routes(self, routes: Routes) -> Table:
        """Each route's sum of duals: its cost less this is its net cost."""
        of_items = routes.matrix(len(self.items)) @ self.items
        return np.asarray(of_items - self.cuts.matrix(routes) @ self.cut_duals)

    def without_cuts(self) -> "Duals":
        return self._replace(cut_duals=self.cut_duals[:0], cuts=self.cuts.only(slice(0)))

    def active(self) -> "Duals":
        is_active = self.cut_duals > 0
        return self._replace(cut_duals=self.cut_duals[is_active], cuts=self.cuts.only(is_active))


class DualBound(NamedTuple):
    """A Lagrangian bound, with the duals that give it and each fleet's `least` net cost under them."""

    bound: float
    duals: Duals
    least: Table


class Master:
    """Its rows are the items, each fleet's vehicles, all vehicles (within `fleet_range`), and the cuts."""

    def __init__(
        self,
        network: Network,
        items: int,
        fleet_range: tuple[int, int],
        dearest: float,
        yardstick: float = math.inf,
    ) -> None:
        """An artificial column costs a little over `dearest`. Tolerances are shares of the `yardstick`."""
        dearest += min(1.0, max(dearest, network.typical_cost))
        self._unit, self._yardstick = unit_for(dearest, 16, 2.0**24), yardstick
        self._most_cost = (items + 2) * dearest  # of a column: a dearer one is of no more use
        self.items, (self.fewest, self.most) = items, fleet_range
        self.routes, self.cuts = NONE, no_cuts(len(network.sites))
        self.value, self.vehicles = np.inf, 0.0  # of the last solution
        self._sizes = [min(self.most, len(fleet.vehicles)) for fleet in network.fleets]
        self._lp = Highs(TooLarge, threads=1)
        lower = [*[1] * items, *[0] * len(self._sizes), self.fewest]
        upper = [*[np.inf] * items, *self._sizes, self.most]
        self._add_rows(np.array(lower, float), np.array(upper, float), csr_array((len(lower), 0)))
        for row in *range(items), len(lower) - 1:
            self._lp.addCol(dearest / self._unit, 0, np.inf, 1, np.array([row], np.int32), np.ones(1))
        self._first_route, self._first_cut = self._lp.getNumCol(), len(lower)

    @property
    def scale(self) -> float:
        """What tolerances are relative to: the last objective value, or the yardstick if that is less."""
        return min(self.value, self._yardstick)

    @property
    def noise(self) -> float:
        """A reduced cost counts as negative only below minus this. HiGHS would not pivot on a higher one."""
        return _NEGATIVE * max(self.scale / self.items, self._unit * (1e-3 if self._unit == 1 else 2))

    def add(self, routes: Routes) -> None:
        count, self.routes = routes.length, joined(self.routes, routes)
        fleets = np.eye(len(self._sizes))[routes.fleet]
        blocks = routes.matrix(self.items), fleets, np.ones((count, 1)), self.cuts.matrix(routes)
        entries = _entries(hstack(list(map(csr_array, blocks)), format="csr"))
        costs = routes.cost.clip(max=self._most_cost) / self._unit
        self._lp.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *entries)
        self._lp.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)  # the basis stays feasible

    def add_cuts(self, cuts: Cuts) -> None:
        """Also turns set covering, whose duals are more stable, into set partitioning."""
        self.cuts = self.cuts.plus(cuts)
        rows = hstack([csr_array((cuts.length, self._first_route)), cuts.matrix(self.routes).T], format="csr")
        self._add_rows(np.full(cuts.length, -np.inf), np.ones(cuts.length), rows)
        for item in range(self.items):
            self._lp.changeRowBounds(item, 1, 1)

    def solve(self, deadline: float) -> tuple[Duals, Table]:
        """Returns the duals and, by fleet, the sum of the duals of its two rows on numbers of vehicles."""
        if not self._lp.run_until(deadline) or not self._lp.is_optimal:
            raise TooLarge("the time ran out")
        solution, total = self._lp.getSolution(), self._first_cut - 1
        self.value = self._unit * self._lp.getObjectiveValue()
        self.vehicles = float(solution.row_value[total])
        by_row = self._unit * np.array(solution.row_dual)
        duals = Duals(by_row[: self.items], (-by_row[self._first_cut :]).clip(min=0), self.cuts)
        return duals, by_row[self.items : total] + by_row[total]

    def violated_cuts(self, most: int) -> Cuts:
        """Separate up to `most` subset-row cuts from the last solution."""
        shares = np.array(self._lp.getSolution().col_value)[self._first_route :]
        partly = (shares > _ZERO) & (shares < 1 - _ZERO)
        nodes = self.cuts.members.shape[1]
        return violated(self.routes.only(partly), shares[partly], self.items, nodes, most)

    def drop_slack_cuts(self) -> Any:
        """Returns a mask of the cuts that stay."""
        statuses = self._lp.getBasis().row_status[self._first_cut :]
        stays = np.array([each != highspy.HighsBasisStatus.kBasic for each in statuses], bool)
        slack = self._first_cut + np.flatnonzero(~stays).astype(np.int32)
        self._lp.deleteRows(len(slack), slack)
        self.cuts = self.cuts.only(stays)
        return stays

    def trim(self, most: int) -> None:
        """Past twice `most` columns, keep about `most`: those with the lowest reduced costs."""
        if self.routes.length > 2 * most:
            costs = np.array(self._lp.getSolution().col_dual)[self._first_route :]
            stays = costs <= max(_ZERO, np.sort(costs)[most])
            worst = self._first_route + np.flatnonzero(~stays).astype(np.int32)
            self._lp.deleteCols(len(worst), worst)
            self.routes = self.routes.only(stays)

    def dual_bound(self, duals: Duals, least: Table) -> DualBound:
        """The Lagrangian bound, which is valid for any duals, optimal or not.

        A plan serves each item once and uses no cut twice, and no route's net cost is under `least`.
        """
        return DualBound(self._lagrangian(duals, np.repeat(least, self._sizes), 0), duals, least)

    def fixing_limits(self, dual_bound: DualBound, cost: float) -> Table:
        """For reduced-cost fixing: by fleet, a net cost that no route reaches in a plan of up to `cost`."""
        left = np.array(self._sizes, int) - np.eye(len(self._sizes), dtype=int)
        others = [self._lagrangian(dual_bound.duals, np.repeat(dual_bound.least, sizes), 1) for sizes in left]
        cost += 1e-9 * (min(cost, self._yardstick) + min(1, self._unit))
        return np.array([cost - each for each in others])

    def _lagrangian(self, duals: Duals, net_costs: Table, taken: int) -> float:
        """The duals' sum plus the best choice of vehicles by `net_costs`, with `taken` already in use."""
        cheapest, needed = np.sort(net_costs)[: self.most - taken], max(0, self.fewest - taken)
        routes = cheapest[:needed].sum() + cheapest[needed:].clip(max=0).sum()
        rounding = 16 * math.ulp(np.abs(duals.items).sum() + duals.cut_duals.sum())
        return float(duals.items.sum() - duals.cut_duals.sum() + routes - rounding)

    def _add_rows(self, lower: Table, upper: Table, rows: Any) -> None:
        self._lp.addRows(len(lower), lower, upper, *_entries(rows))
        self._lp.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)  # the basis stays optimal


def _entries(matrix: Any) -> tuple[Any, ...]:
    matrix.sum_duplicates()  # HiGHS refuses repeated entries
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
