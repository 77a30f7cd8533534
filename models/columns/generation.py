"""Column generation. A bound comes only from pricing that ran to its end."""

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

_WIDTHS = (6, WIDEST, None)  # labels at a stop: few, more, and then all
_SMOOTHING = 0.7
_NEW_COLUMNS = 150  # in a round
_KEPT_COLUMNS = 1_000
_NEW_CUTS = 40


class ColumnGeneration:
    def __init__(self, pricer: Pricer, master: Master, first: Routes) -> None:
        self.pricer, self.master = pricer, master
        self.best: DualBound | None = None
        self.columns = [first]
        self._centre: Duals | None = None
        self._is_solved = False
        master.add(first)

    def bounds(
        self, deadline: float, rounds: float = math.inf, give_up_at: float = -math.inf, within: float = 0.0
    ) -> Iterator[float]:
        """Each better bound, until it is `within` of the master's value or that falls to `give_up_at`.

        Raises TooLarge if the time or the labels run out.
        """
        started, level, count, self._is_solved = time.monotonic(), int(self.best is not None), 0, False
        next_exact = started + 0.6 * (deadline - started)  # so that there is a bound, however far it gets
        while count < rounds:
            (duals, by_fleet), count, before = self.master.solve(deadline), count + 1, time.monotonic()
            if self.master.value <= give_up_at:
                return
            width = None if before > next_exact else _WIDTHS[level]
            found = self._price(duals, by_fleet, _SMOOTHING, width)
            if not found.length and width is None:  # smoothed prices may miss what the real ones would find
                if self.best is not None:  # the next pricing may not end
                    yield self.best.bound
                found = self._price(duals, by_fleet, 0.0, width)
            if width is None and self.best is not None:
                now = time.monotonic()
                next_exact = max(next_exact, now + 2 * (now - before))
                yield self.best.bound
                if (
                    not found.length
                    or self.best.bound + within >= self.master.value - 1e-8 * self.master.scale
                ):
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
        """False if the master's solution breaks none."""
        if not self._is_solved or self._centre is None:
            return False
        new = self.master.broken_cuts(_NEW_CUTS)
        cut_duals = self._centre.cut_duals[self.master.drop_slack_cuts()]
        new = new.only(slice(MOST_CUTS - len(cut_duals)))
        self.master.add_cuts(new)
        self._centre = Duals(self._centre.items, np.pad(cut_duals, (0, new.length)), self.master.cuts)
        return new.length > 0

    def _price(self, real: Duals, by_fleet: Table, smoothing: float, width: int | None) -> Routes:
        """New routes that would lower the master's value."""
        centre = self._centre or real
        cut_duals = smoothing * centre.cut_duals + (1 - smoothing) * real.cut_duals
        cut_duals[
            cut_duals < 1e-5 * self.master.scale / len(real.items)
        ] *= not smoothing  # each one slows pricing
        self._centre = Duals(smoothing * centre.items + (1 - smoothing) * real.items, cut_duals, real.cuts)
        duals, noise = self._centre.active(), self.master.noise
        priced = [
            self.pricer.cheapest(fleet, duals, earned + 1e3 * noise, width)
            for fleet, earned in enumerate(by_fleet)
        ]
        if width is None:
            dual_bound = self.master.dual_bound(duals, np.array([each.least for each in priced]))
            if math.isfinite(dual_bound.bound) and (self.best is None or dual_bound.bound > self.best.bound):
                self.best = dual_bound
            elif self.best is None:
                raise TooLarge("too few vehicles have a feasible route")
        routes = joined(*(each.routes for each in priced))
        net = np.concatenate([each.net for each in priced]) - by_fleet[routes.fleet]
        pays = np.flatnonzero(routes.cost - real.earned(routes) - by_fleet[routes.fleet] < -noise)
        return _varied(routes.only(pays[np.argsort(net[pays], kind="stable")]), self.master.items)


def _varied(routes: Routes, items: int) -> Routes:
    """The best routes are much alike. So take each item's first, then each item's second, and so on."""
    by_item, place = routes.matrix(items).tocsc(), np.full(routes.length, routes.length)
    np.minimum.at(
        place,
        by_item.indices,
        np.arange(by_item.nnz) - np.repeat(by_item.indptr[:-1], np.diff(by_item.indptr)),
    )
    return routes.only(np.argsort(place, kind="stable")[:_NEW_COLUMNS])
