"""Column generation. A bound comes only from pricing that ran to its end."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenroute.hybrid.routes.master import Duals, Master
from greenroute.hybrid.routes.pricing import WIDEST, Priced, Pricer
from greenroute.hybrid.routes.table import Routes, joined
from greenroute.instances.fields import Table
from greenroute.models.limits import TooLarge

_WIDTHS = (6, WIDEST, None)  # labels at a stop: few, more, and then all
_SMOOTHING = 0.7
_NEW_COLUMNS = 200  # in a round
_KEPT_COLUMNS = 1_500
_NEGATIVE = 1e-7


class Proof(NamedTuple):
    """What a bound rests on: the duals, and each fleet's lowest cost of a route less those."""

    bound: float
    duals: Table
    least: Table


class Generation:
    def __init__(self, pricer: Pricer, master: Master, first: Routes) -> None:
        self.pricer, self.master = pricer, master
        self.best: Proof | None = None
        self.columns = [first]
        self._centre: Table | None = None
        master.add(first)

    def bounds(
        self, deadline: float, rounds: float = math.inf, give_up_at: float = -math.inf
    ) -> Iterator[float]:
        """Each better bound, until the linear program is solved or its value falls to `give_up_at`.

        Raises TooLarge if the time or the labels run out.
        """
        started, level, count = time.monotonic(), 0, 0
        next_exact = started + 0.6 * (deadline - started)  # so that there is a bound, however far it gets
        while count < rounds:
            duals, count, before = self.master.solve(deadline), count + 1, time.monotonic()
            if self.master.value <= give_up_at:
                return
            is_exact = _WIDTHS[level] is None or before > next_exact
            found = self._price(duals, _SMOOTHING, None if is_exact else _WIDTHS[level])
            if not found.length:  # the smoothed duals may have missed what the real ones would find
                found = self._price(duals, 0.0, None if is_exact else _WIDTHS[level])
            if is_exact and self.best is not None:
                next_exact = (
                    time.monotonic() + 2 * (time.monotonic() - before) if deadline < math.inf else math.inf
                )
                yield self.best.bound
                if not found.length or self.best.bound >= self.master.value * (1 - 1e-8):
                    return
            level += found.length < _NEW_COLUMNS / 20 and _WIDTHS[level] is not None
            self.master.trim(_KEPT_COLUMNS)
            self.master.add(found)
            self.columns.append(found)

    def _price(self, duals: Duals, smoothing: float, width: int | None) -> Routes:
        network = self.pricer.network
        centre = duals.items if self._centre is None else self._centre
        self._centre = items = smoothing * centre + (1 - smoothing) * duals.items
        most, noise = (
            max(20, _NEW_COLUMNS // len(network.fleets)),
            _NEGATIVE * max(1e-3, self.master.value / len(items)),
        )
        priced = [
            self._of_fleet(fleet, items, duals.fleets[fleet] + 1e3 * noise, width, most)
            for fleet in range(len(network.fleets))
        ]
        if width is None:
            least = np.array([each.least for each in priced])
            bound = self.master.lagrangian(items, least)
            if math.isfinite(bound) and (self.best is None or bound > self.best.bound):
                self.best = Proof(bound, items, least)
            elif self.best is None:
                raise TooLarge("too few vehicles have a feasible route")
        routes = joined(*(each.routes for each in priced))
        return routes.only(duals.reduced(network, routes) < -noise)

    def _of_fleet(self, fleet: int, items: Table, under: float, width: int | None, most: int) -> Priced:
        if not self.pricer.in_time():
            raise TooLarge("the time ran out")
        return self.pricer.cheapest(fleet, items, under, width, most)
