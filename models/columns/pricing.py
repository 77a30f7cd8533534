"""Pricing over ng-routes, and the enumeration of elementary routes: labelling on each fleet's graph."""

import math
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.instances.networks.parts import Part
from greenroute.models.columns.cuts import no_cuts
from greenroute.models.columns.graphs import Graphs, mirrored
from greenroute.models.columns.labelling import loop, state
from greenroute.models.columns.labelling.state import CompletionBounds, Graph, NodeDuals, Work, as_bits
from greenroute.models.columns.master import Duals
from greenroute.models.columns.routes import Routes
from greenroute.models.limits import TooLarge

WIDEST = 60  # labels at a stop, at most, in heuristic pricing
_MOST_LABELS = 3_000_000
_CROWDED = 50_000  # labels, past which freight is priced by load alone, without time
_BATCH = 2_000  # labels between two looks at the clock
_NG_SIZE = 8  # items in an ng-neighbourhood
_CANDIDATES = 3_000  # routes from one pricing, of all fleets
_BACKWARD = {"mode": state.EXACT, "threshold": -math.inf, "start": 0, "reads_bounds": 0, "writes_bounds": 1}
_COUNTING = {"scale": 0, "tie": state.EQUAL}

Rules = Mapping[str, float]


class Priced(NamedTuple):
    routes: Routes
    net: Table  # each route's net cost
    least: float  # after exact pricing, a lower bound on the net cost of all the fleet's routes


class _TooManyLabels(TooLarge):
    pass


class Pricer:
    """Solves the pricing problem. Raises TooLarge once `in_time` says no, or the labels run out."""

    def __init__(self, network: Network, in_time: Callable[[], bool], *, unpaired: bool = False) -> None:
        self.graphs, self.in_time = Graphs(network, in_time, unpaired=unpaired), in_time
        self.most_labels = _MOST_LABELS
        self.counts_routes = False  # then a route costs 1, whatever its length
        self.no_duals = Duals(np.zeros(self.graphs.items), np.zeros(0), no_cuts(len(network.sites)))
        self._relaxed = [self.graphs.with_ng_neighbours(graph, _NG_SIZE) for graph in self.graphs.forward]
        self._work = state.new_work(self._relaxed[0], _MOST_LABELS, WIDEST)
        self._no_bounds = state.new_completion_bounds(self._relaxed[0], 1)
        # Backward labelling on a looser graph is cheap, and gives completion bounds for exact pricing.
        self._loose = [self.graphs.by_load_alone(graph) for graph in self._relaxed]
        self._loose_work = self._work
        self._dual_offsets = np.zeros(len(network.sites))
        node_duals = self._node_duals(self.no_duals)
        loop.carry_on(self._relaxed[0], self._work, self._no_bounds, node_duals, 0)  # compiles

    @property
    def fleets(self) -> range:
        return range(len(self._relaxed))

    def be_guided_by(self, unpaired: "Pricer", duals: Duals) -> None:
        """Take completion bounds from the `unpaired` relaxation.

        A request's dual may be split between its ends in any way. The split in `duals` makes them tightest.
        """
        at_pickups, at_deliveries = duals.items.reshape(2, -1)
        offset = (at_pickups - at_deliveries) / 2
        self._dual_offsets[self.graphs.network.stops] = np.concatenate([offset, -offset])
        self._loose, self._loose_work = [*unpaired._relaxed], unpaired._work

    def cheapest(self, fleet: int, duals: Duals, under: float, width: int | None) -> Priced:
        """The best ng-routes of net cost below `under`. Heuristic if a `width` limits a stop's labels."""
        graph, has_cuts = self._relaxed[fleet], len(duals.cut_duals) > 0
        is_guided = width is None and self._loose[fleet] is not None and graph.rules["by_time"]
        bounds = self._completion_bounds(fleet, duals.without_cuts()) if is_guided else None
        may_loosen = is_guided and self.graphs.network.instance.family == "freight" and not has_cuts
        rules = {"mode": state.QUICK if width else state.EXACT, "threshold": under, "width": width or 1}
        try:
            found = self._forward(graph, duals, bounds, rules, _CROWDED if may_loosen else self.most_labels)
        except _TooManyLabels:
            if not may_loosen:
                raise
            self._relaxed = [loose or tight for loose, tight in zip(self._loose, self._relaxed, strict=True)]
            return self.cheapest(fleet, duals, under, width)
        found = found[: max(1, _CANDIDATES // len(self.fleets))]
        least = min(float(self._work.tally["least"].item()), under if is_guided else math.inf)
        return Priced(self._routes(fleet, duals, found), self._work.labels["cost"][found], least)

    def all_under(self, fleet: int, duals: Duals, under: float, *, every_order: bool, most: int) -> Routes:
        """Enumerate the elementary routes of net cost below `under`: all, or each set of stops' cheapest."""
        bounds = self._completion_bounds(fleet, duals) if under < math.inf else None
        # With full memory, a set of stops incurs the same cut duals in any order, no less than in pricing.
        duals = duals._replace(cuts=duals.cuts.with_full_memory())
        mode = state.NOTHING if every_order else state.SAME_STOPS
        rules = {"mode": mode, "threshold": under}
        found = self._forward(self.graphs.forward[fleet], duals, bounds, rules, self.most_labels)
        if not every_order:
            found = found[np.sort(np.unique(self._work.labels["key"][found], return_index=True)[1])]
        if len(found) > most:
            raise TooLarge(f"there are over {most:,} routes")
        return self._routes(fleet, duals, found)

    def _forward(
        self, graph: Graph, duals: Duals, bounds: CompletionBounds | None, rules: Rules, most: int
    ) -> np.ndarray:
        """Label forward. Returns the labels at the destination under the threshold, the cheapest first."""
        graph = self._with_rules(graph, {"start": self.counts_routes, "reads_bounds": bool(bounds), **rules})
        self._label(graph, self._work, bounds or self._no_bounds, duals, most)
        found = self._work.found[: self._work.tally["found"].item()]
        return found[np.argsort(self._work.labels["cost"][found], kind="stable")]

    def _completion_bounds(self, fleet: int, duals: Duals) -> CompletionBounds:
        """Label backward, on the looser graph if there is one."""
        backward = self._with_rules(mirrored(self._loose[fleet] or self._relaxed[fleet]), _BACKWARD)
        bounds = state.new_completion_bounds(backward, _MOST_LABELS)
        self._label(backward, self._loose_work, bounds, duals, self.most_labels)
        return bounds

    def _with_rules(self, graph: Graph, rules: Rules) -> Graph:
        graph = graph._replace(rules=graph.rules.copy())
        for name, value in {**(_COUNTING if self.counts_routes else {}), **rules}.items():
            graph.rules[name] = value
        return graph

    def _label(self, graph: Graph, work: Work, bounds: CompletionBounds, duals: Duals, most: int) -> None:
        node_duals = self._node_duals(duals)
        loop.begin(graph, work)
        while self.in_time():
            outcome = loop.carry_on(graph, work, bounds, node_duals, _BATCH)
            if outcome == state.FULL or work.tally["labels"] > most:
                raise _TooManyLabels(f"there are over {most:,} partial routes")
            if outcome == state.DONE:
                return
        raise TooLarge("the time ran out")

    def _node_duals(self, duals: Duals) -> NodeDuals:
        """Each end of a request gets half its dual, plus an offset, so that both directions prune alike."""
        stops, nodes = self.graphs.network.stops, self.graphs.forward[0].nodes
        shares = self._dual_offsets * (not self.counts_routes)
        shares[stops] += duals.items[nodes["item"][stops]] * len(duals.items) / len(stops)
        return NodeDuals(shares, duals.cut_duals, as_bits(duals.cuts.members.T), as_bits(duals.cuts.memory.T))

    def _routes(self, fleet: int, duals: Duals, found: np.ndarray) -> Routes:
        labels, columns = self._work.labels, []
        at = labels["parent"][found]
        while (at > 0).any():
            columns.append(np.where(at > 0, labels["node"][at], 0))
            at = np.maximum(labels["parent"][at], 0)
        stops = np.array(columns[::-1], np.int32).reshape(len(columns), len(found)).T
        routes = Routes(np.full(len(found), fleet), labels["cost"][found], stops)
        return routes._replace(cost=routes.cost + duals.of_routes(routes))


def until(deadline: float, wanted: Callable[[], bool]) -> Callable[[], bool]:
    return lambda: time.monotonic() < deadline and wanted()


def compile_pricing(network: Network) -> None:
    """Compile the labelling on one job. Unpaired, its graph needs no search for ways through stations."""
    Pricer(Part(network, [0], [0]).network, lambda: True, unpaired=bool(network.instance.requests))
