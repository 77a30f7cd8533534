"""Running the labelling on each fleet's graph, within a deadline and a number of labels."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from greenroute.heuristics import labelling
from greenroute.heuristics.labelling import Graph, Prizes, Steps, as_bits
from greenroute.hybrid.routes.cuts import no_cuts
from greenroute.hybrid.routes.graphs import Graphs, mirrored
from greenroute.hybrid.routes.master import Prices
from greenroute.hybrid.routes.table import Routes
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.models.limits import TooLarge

WIDEST = 60
_MOST_LABELS = 3_000_000
_BATCH = 2_000
_REMEMBERED = 8
_CANDIDATES = 3_000  # routes from one pricing, of all fleets


class Priced(NamedTuple):
    routes: Routes
    net: Table
    least: float  # net cost, of all the routes that were reached, found or not


class Pricer:
    """`in_time` is asked often. TooLarge is raised when it says no, and when the labels run out."""

    def __init__(self, network: Network, in_time: Callable[[], bool], *, unpaired: bool = False) -> None:
        self.graphs, self.in_time = Graphs(network, in_time, unpaired=unpaired), in_time
        self.counts_routes = False  # then a route costs 1, whatever its length
        self.no_prices = Prices(np.zeros(self.graphs.items), np.zeros(0), no_cuts(len(network.sites)))
        self._relaxed = [self.graphs.remembering(graph, _REMEMBERED) for graph in self.graphs.forward]
        self._work = labelling.new_work(self._relaxed[0], _MOST_LABELS, WIDEST)
        self._no_steps = labelling.new_steps(1)
        prizes = self._prizes(self.no_prices)
        labelling.carry_on(self._relaxed[0], self._work, self._no_steps, prizes, 0)  # compiles

    @property
    def fleets(self) -> range:
        return range(len(self._relaxed))

    def cheapest(self, fleet: int, prices: Prices, under: float, width: int | None) -> Priced:
        """Routes whose net cost is `under`. With a `width`, only that many labels are kept at a stop."""
        mode = labelling.EXACT if width is None else labelling.QUICK
        found = self._run(
            self._relaxed[fleet], prices, self._no_steps, mode=mode, threshold=under, width=width or 1
        )[: max(1, _CANDIDATES // len(self.fleets))]
        least = float(self._work.tally["least"].item())
        return Priced(self._routes(fleet, prices, found), self._work.labels["cost"][found], least)

    def all_under(self, fleet: int, prices: Prices, under: float, *, every_order: bool, most: int) -> Routes:
        """Every such route that serves no item twice or, of each set of stops, the cheapest."""
        steps, is_limited = self._no_steps, under < math.inf
        if is_limited:
            steps, backward = labelling.new_steps(_MOST_LABELS), mirrored(self._relaxed[fleet])
            self._run(backward, prices, steps, mode=labelling.EXACT, threshold=-math.inf, writes_steps=True)
        # A set of stops then pays the same tolls in any order, and no less than in pricing.
        prices = prices._replace(cuts=prices.cuts.unforgetting())
        mode = labelling.NOTHING if every_order else labelling.SAME_STOPS
        forward = self.graphs.forward[fleet]
        found = self._run(forward, prices, steps, mode=mode, threshold=under, reads_steps=is_limited)
        if not every_order:
            found = found[np.sort(np.unique(self._work.labels["key"][found], return_index=True)[1])]
        if len(found) > most:
            raise TooLarge(f"there are over {most:,} routes")
        return self._routes(fleet, prices, found)

    def _prizes(self, prices: Prices) -> Prizes:
        """A request earns half at each end, so that the mirrored graph is as well guided."""
        stops, nodes = self.graphs.network.stops, self.graphs.forward[0].nodes
        earned = np.zeros(len(nodes))
        earned[stops] = prices.items[nodes["item"][stops]] * len(prices.items) / len(stops)
        return Prizes(earned, prices.tolls, as_bits(prices.cuts.members.T), as_bits(prices.cuts.memory.T))

    def _run(self, graph: Graph, prices: Prices, steps: Steps, **rules: float) -> np.ndarray:
        """The labels that were found, the cheapest first."""
        graph, prizes = graph._replace(rules=graph.rules.copy()), self._prizes(prices)
        for name, value in {"scale": not self.counts_routes, "start": self.counts_routes, **rules}.items():
            graph.rules[name] = value
        labelling.begin(graph, self._work)
        while self.in_time():
            state = labelling.carry_on(graph, self._work, steps, prizes, _BATCH)
            if state == labelling.FULL:
                raise TooLarge(f"there are over {_MOST_LABELS:,} partial routes")
            if state == labelling.DONE:
                found = self._work.found[: self._work.tally["found"].item()]
                return found[np.argsort(self._work.labels["cost"][found], kind="stable")]
        raise TooLarge("the time ran out")

    def _routes(self, fleet: int, prices: Prices, found: np.ndarray) -> Routes:
        labels, columns = self._work.labels, []
        at = labels["parent"][found]
        while (at > 0).any():
            columns.append(np.where(at > 0, labels["node"][at], 0))
            at = np.maximum(labels["parent"][at], 0)
        stops = np.array(columns[::-1], np.int32).reshape(len(columns), len(found)).T
        routes = Routes(np.full(len(found), fleet), labels["cost"][found], stops)
        return routes._replace(cost=routes.cost + prices.earned(routes))


def until(deadline: float, wanted: Callable[[], bool]) -> Callable[[], bool]:
    return lambda: time.monotonic() < deadline and wanted()
