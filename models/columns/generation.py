"""The column generation loop, with dual smoothing. Only exact pricing that ran to its end gives a bound."""

import math
import time
from collections.abc import Iterator

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.columns.labelling.state import MOST_CUTS
from greenroute.models.columns.master import DualBound, Duals, Master
from greenroute.models.columns.pricing import WIDEST, Pricer
from greenroute.models.columns.routes import Routes, joined
from greenroute.models.limits import TooLarge

_WIDTHS = (6, WIDEST, None)  # labels at a stop: two levels of heuristic pricing, and then exact pricing
_SMOOTHING = 0.7  # dual smoothing: the weight of the last smoothed duals against the master's
_NEW_COLUMNS = 150  # in a round
_KEPT_COLUMNS = 1_000
_NEW_CUTS = 40


class ColumnGeneration:
    def __init__(self, pricer: Pricer, master: Master, first: Routes) -> None:
        self.pricer, self.master = pricer, master
        self.best: DualBound | None = None
        self.columns = [first]
        self._centre: Duals | None = None  # the stability centre: the last smoothed duals
        self._is_solved = False
        master.add(first)

    def bounds(
        self, deadline: float, rounds: float = math.inf, give_up_at: float = -math.inf, within: float = 0.0
    ) -> Iterator[float]:
        """Yield the best Lagrangian bound after each exact pricing, until it is `within` the master's value.

        Stops too if that value falls to `give_up_at`. Raises TooLarge if the time or the labels run out.
        """
        started, level, count, self._is_solved = time.monotonic(), int(self.best is not None), 0, False
        next_exact = started + 0.6 * (deadline - started)  # so that there is a bound, however far it gets
        while count < rounds:
            (duals, by_fleet), count, before = self.master.solve(deadline), count + 1, time.monotonic()
            if self.master.value <= give_up_at:
                return
            width = None if before > next_exact else _WIDTHS[level]
            found = self._price(duals, by_fleet, _SMOOTHING, width)
            if not found.length and width is None:  # perhaps a mispricing: try again without smoothing
                if self.best is not None:  # the next pricing may not end
                    yield self.best.bound
                found = self._price(duals, by_fleet, 0.0, width)
            if width is None and self.best is not None:
                now = time.monotonic()
                next_exact = max(next_exact, now + 2 * (now - before))
                yield self.best.bound
                is_closed = self.best.bound + within >= self.master.value - 1e-8 * self.master.scale
                if not found.length or is_closed:
                    self._is_solved = True
                    return
            if _WIDTHS[level] is None:
                level -= found.length > _NEW_COLUMNS / 2
            else:
                level += found.length < _NEW_COLUMNS / 20
            self.master.trim(_KEPT_COLUMNS)
            self.master.add(found)
            self.columns.append(found)

    def add_cuts(self) -> bool:
        """Replace the slack cuts by violated ones. False if none is added, or the master is not solved."""
        if not self._is_solved or self._centre is None:
            return False
        new = self.master.violated_cuts(_NEW_CUTS)
        cut_duals = self._centre.cut_duals[self.master.drop_slack_cuts()]
        new = new.only(slice(MOST_CUTS - len(cut_duals)))
        self.master.add_cuts(new)
        self._centre = Duals(self._centre.items, np.pad(cut_duals, (0, new.length)), self.master.cuts)
        return new.length > 0

    def _price(self, real: Duals, by_fleet: Table, smoothing: float, width: int | None) -> Routes:
        """Price at the smoothed duals. Returns routes of negative reduced cost at the `real` ones."""
        centre = self._centre or real
        cut_duals = smoothing * centre.cut_duals + (1 - smoothing) * real.cut_duals
        is_tiny = cut_duals < 1e-5 * self.master.scale / len(real.items)
        cut_duals[is_tiny] *= not smoothing  # every cut with a dual slows pricing
        self._centre = Duals(smoothing * centre.items + (1 - smoothing) * real.items, cut_duals, real.cuts)
        duals, noise = self._centre.active(), self.master.noise
        priced = [
            self.pricer.cheapest(fleet, duals, fleet_dual + 1e3 * noise, width)
            for fleet, fleet_dual in enumerate(by_fleet)
        ]
        if width is None:
            dual_bound = self.master.dual_bound(duals, np.array([each.least for each in priced]))
            if math.isfinite(dual_bound.bound) and (self.best is None or dual_bound.bound > self.best.bound):
                self.best = dual_bound
            elif self.best is None:
                raise TooLarge("too few vehicles have a feasible route")
        routes = joined(*(each.routes for each in priced))
        smoothed = np.concatenate([each.net for each in priced]) - by_fleet[routes.fleet]
        negative = np.flatnonzero(routes.cost - real.of_routes(routes) - by_fleet[routes.fleet] < -noise)
        best_first = negative[np.argsort(smoothed[negative], kind="stable")]
        return _varied(routes.only(best_first), self.master.items)


def _varied(routes: Routes, items: int) -> Routes:
    """The best routes are much alike. So take each item's best route, then each one's second, and so on."""
    by_item, rank = routes.matrix(items).tocsc(), np.full(routes.length, routes.length)
    rank_for_item = np.arange(by_item.nnz) - np.repeat(by_item.indptr[:-1], np.diff(by_item.indptr))
    np.minimum.at(rank, by_item.indices, rank_for_item)
    return routes.only(np.argsort(rank, kind="stable")[:_NEW_COLUMNS])
