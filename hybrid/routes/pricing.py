"""Running the labelling on each fleet's graph, within a deadline and a number of labels."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from greenroute.heuristics import labelling
from greenroute.heuristics.labelling import Graph, Steps
from greenroute.hybrid.routes.graphs import Graphs, mirrored
from greenroute.hybrid.routes.table import Routes, count_items
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.models.limits import TooLarge

WIDEST = 60
_MOST_LABELS = 3_000_000
_BATCH = 2_000
_REMEMBERED = 8


class Priced(NamedTuple):
    routes: Routes
    least: float  # of all the routes that were reached, found or not


class Pricer:
    """`in_time` is asked often. TooLarge is raised when it says no, and when the labels run out."""

    def __init__(self, network: Network, in_time: Callable[[], bool]) -> None:
        self.network, self.graphs, self.in_time = network, Graphs(network, in_time), in_time
        self.counts_routes = False  # then a route costs 1, whatever its length
        self._work = labelling.new_work(self.graphs.forward[0], _MOST_LABELS, WIDEST)
        self._no_steps = labelling.new_steps(1)
        self.remember(_REMEMBERED)
        labelling.carry_on(self._relaxed[0], self._work, self._no_steps, np.zeros(1), 0)  # compiles

    def remember(self, count: int) -> None:
        """A route may serve an item again, once it has forgotten it. Fewer to remember make fewer labels."""
        self.remembered = count
        self._relaxed = [self.graphs.remembering(graph, count) for graph in self.graphs.forward]

    def cheapest(self, fleet: int, duals: Table, under: float, width: int | None, most: int) -> Priced:
        """Routes whose cost less their duals is `under`. With a `width`, only that many labels at a stop."""
        mode = labelling.EXACT if width is None else labelling.QUICK
        found = self._run(
            self._relaxed[fleet], duals, self._no_steps, mode=mode, threshold=under, width=width or 1
        )
        found = found[np.argsort(self._work.labels["cost"][found], kind="stable")[:most]]
        return Priced(self._routes(fleet, duals, found), float(self._work.tally["least"].item()))

    def all_under(self, fleet: int, duals: Table, under: float, *, every_order: bool, most: int) -> Routes:
        """Every such route that serves no item twice or, of each set of stops, the cheapest."""
        steps = self._no_steps
        if under < math.inf:
            steps = labelling.new_steps(_MOST_LABELS)
            self._run(
                mirrored(self._relaxed[fleet]),
                duals,
                steps,
                mode=labelling.EXACT,
                threshold=-math.inf,
                writes_steps=True,
            )
        mode = labelling.NOTHING if every_order else labelling.SAME_STOPS
        found = self._run(
            self.graphs.forward[fleet], duals, steps, mode=mode, threshold=under, reads_steps=under < math.inf
        )
        if not every_order:
            found = found[np.argsort(self._work.labels["cost"][found], kind="stable")]
            found = found[np.unique(self._work.labels["key"][found], return_index=True)[1]]
        if len(found) > most:
            raise TooLarge(f"there are over {most:,} routes")
        return self._routes(fleet, duals, found)

    def _run(self, graph: Graph, duals: Table, steps: Steps, **rules: float) -> np.ndarray:
        graph = graph._replace(rules=graph.rules.copy())
        for name, value in {"scale": not self.counts_routes, "start": self.counts_routes, **rules}.items():
            graph.rules[name] = value
        prizes, stops = np.zeros(len(graph.nodes)), self.network.stops
        prizes[stops] = duals[graph.nodes["item"][stops]] * count_items(self.network) / len(stops)
        labelling.begin(graph, self._work)
        while (state := labelling.carry_on(graph, self._work, steps, prizes, _BATCH)) != labelling.DONE:
            if state == labelling.FULL:
                raise TooLarge(f"there are over {_MOST_LABELS:,} partial routes")
            if not self.in_time():
                raise TooLarge("the time ran out")
        return self._work.found[: self._work.tally["found"].item()].copy()

    def _routes(self, fleet: int, duals: Table, found: np.ndarray) -> Routes:
        labels, columns = self._work.labels, []
        at = labels["parent"][found]
        while (at > 0).any():
            columns.append(np.where(at > 0, labels["node"][at], 0))
            at = np.maximum(labels["parent"][at], 0)
        stops = np.array(columns[::-1], np.int32).reshape(len(columns), len(found)).T
        routes = Routes(np.full(len(found), fleet), labels["cost"][found], stops)
        return routes._replace(cost=routes.cost + routes.matrix(self.network) @ duals)


def until(deadline: float, wanted: Callable[[], bool]) -> Callable[[], bool]:
    return lambda: time.monotonic() < deadline and wanted()
