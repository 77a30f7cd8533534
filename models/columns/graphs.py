"""The pricing graphs that labelling runs on, built from a family's relaxation, with ng-neighbourhoods."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from greenroute.backends.records import Records, fill
from greenroute.instances.fields import Table
from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import FOREVER, Fleet, Network
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.columns.labelling.state import ARC, NODE, RULES, Graph, as_bits
from greenroute.models.columns.routes import count_items
from greenroute.models.limits import BuildLimit, TooLarge
from greenroute.models.preprocessing.passages import Passages
from greenroute.models.preprocessing.rides import Pruning as RidesPruning
from greenroute.models.preprocessing.visits import Pruning as VisitsPruning
from greenroute.models.relaxation import Legs, least_legs

_SLACK = TOLERANCE / 2
_MOST_WORK_FOR_TANKS = 300_000  # legs times the square of the stations


class Graphs:
    """A graph for each fleet. `is_exact` says whether their paths are the feasible routes, at true cost."""

    def __init__(self, network: Network, in_time: Callable[[], bool], *, unpaired: bool = False) -> None:
        """`unpaired` relaxes requests: each stop is an item of its own, and keeps only its time window."""
        self.network, self.is_exact, self._in_time, self._unpaired = network, not unpaired, in_time, unpaired
        self.items = len(network.stops) if unpaired else count_items(network)
        self._slack = network.tolerance - _SLACK  # on times
        self._pruning = RidesPruning(network) if isinstance(network, RidesNetwork) else VisitsPruning(network)  # type: ignore[arg-type]
        self.forward = [self._graph(fleet) for fleet in network.fleets]

    def with_ng_neighbours(self, graph: Graph, count: int) -> Graph:
        """The ng-route relaxation of a graph.

        A stop's ng-neighbourhood is the `count` nearest items that time allows both before and after it.
        """
        self._check_the_time()
        network, nodes, items = self.network, graph.nodes, self.items
        stops, firsts = np.array(network.stops), np.arange(1, items + 1)
        lasts = np.where(nodes["opens"][firsts] > 0, nodes["opens"][firsts], firsts)
        least, early, late = self._pruning.least, self._pruning.early, self._pruning.late
        there, back = least[np.ix_(lasts, stops)].T, least[np.ix_(stops, firsts)]
        back_at = np.maximum(early[lasts] + there, early[stops, None]) + back
        may_recur = back_at <= late[firsts] + network.tolerance
        round_trip = network.distance[np.ix_(lasts, stops)].T + network.distance[np.ix_(stops, firsts)]
        apart = np.where(may_recur, round_trip, np.inf)
        kept = np.zeros((len(nodes), items), bool)
        kept[stops[:, None], np.argsort(apart, axis=1, kind="stable")[:, :count]] = True
        kept[stops] &= may_recur
        return graph._replace(ng_neighbours=as_bits(kept))

    def by_load_alone(self, graph: Graph) -> Graph | None:
        """A freight graph without time. None for other families, or if a cycle could add no load."""
        network = self.network
        if not isinstance(network, FreightNetwork) or not graph.nodes["demand"][network.stops].all():
            return None
        nodes, arcs, rules = graph.nodes.copy(), graph.arcs.copy(), graph.rules.copy()
        nodes["early"] = nodes["late"] = arcs["time"] = 0
        rules["by_time"], rules["shift"] = False, math.inf
        return graph._replace(nodes=nodes, arcs=arcs, rules=rules)

    def _check_the_time(self) -> None:
        if not self._in_time():
            raise TooLarge("the time ran out")

    def _graph(self, fleet: Fleet) -> Graph:
        self._check_the_time()
        network, pruning, legs = self.network, self._pruning, least_legs(self.network, fleet)
        nodes, rules = np.zeros(len(network.sites), NODE), np.zeros(1, RULES)
        nodes["early"], nodes["late"] = pruning.early, pruning.late + self._slack
        nodes["item"][network.stops] = np.arange(len(network.stops)) % self.items
        codes = np.random.default_rng(0).integers(1, 2**62, len(nodes))
        nodes["code"][network.stops] = codes[nodes["item"][network.stops]]
        opening, shift = network.early[fleet.origin], fleet.kind.max_duration + self._slack
        # If nobody waits, for a time window or a partner, the shift may as well begin at once.
        if (network.early[network.stops] <= opening).all() and not network.instance.pairs:
            nodes["late"] = np.minimum(nodes["late"], opening + shift - pruning.least[:, fleet.destination])
        binds = nodes["late"][fleet.destination] - opening > shift + 1e-9
        fill(rules, (0,), origin=fleet.origin, destination=fleet.destination, by_time=True, width=1, scale=1)
        fill(rules, (0,), shift=shift if binds else math.inf, tank=math.inf, room=math.inf, wage=legs.wage)
        rules["tie"] = network.cost_tie
        load, capacity = np.zeros((len(nodes), 0)), np.zeros(0)
        if isinstance(pruning, RidesPruning) and self._unpaired:
            rules["shift"] = math.inf
            tails, arcs = _ride_arcs(pruning, fleet, legs)
        elif isinstance(pruning, RidesPruning):
            load, capacity = np.abs(network.load), fleet.capacity + _SLACK
            tails, arcs = self._with_rides(pruning, fleet, legs, nodes, rules)
        else:
            tails, arcs = self._with_visits(pruning, fleet, legs, nodes, rules)
        all_items = as_bits(np.ones((len(nodes), self.items), bool))  # so every ng-route is elementary
        graph = Graph(
            nodes, _sorted_arcs(nodes, tails, arcs), load, capacity, pruning.least, all_items, rules
        )
        is_timeless = isinstance(network, FreightNetwork) and network.closing(fleet) >= network.longest_day
        return (self.by_load_alone(graph) or graph) if is_timeless else graph

    def _with_rides(
        self, pruning: RidesPruning, fleet: Fleet, legs: Legs, nodes: Records, rules: Records
    ) -> tuple[Records, Records]:
        """Set the rides in `nodes`, and return tails and arcs: by way of stations, if the tank is kept."""
        network = pruning.network
        p, d = network.pickups, network.deliveries
        nodes["opens"][p], nodes["closes"][d], nodes["weight"] = d, True, np.abs(network.weight)
        nodes["span"][p] = nodes["span"][d] = pruning.span[p] + self._slack
        tails, arcs = _ride_arcs(pruning, fleet, legs)
        is_cheap = len(arcs) * len(fleet.stations) ** 2 <= _MOST_WORK_FOR_TANKS
        burns_by_load = fleet.burn.per_load and network.weight.any()
        if not (fleet.stations and is_cheap) or fleet.kind.breaks or burns_by_load:
            self.is_exact &= legs.is_exact
            return tails, arcs
        rules["tank"], prices = fleet.kind.tank + _SLACK, fleet.prices
        passages = Passages(pruning, fleet._replace(kind=attrs.evolve(fleet.kind, breaks=())), BuildLimit())
        passage_tails, rows = [], []
        for i, j in zip(tails.tolist(), arcs["head"].tolist(), strict=True):
            self._check_the_time()
            for way in passages.between(i, j):
                cost = prices.distance * way.whole.distance + prices.litre * way.whole.litres
                before, after = way.before.litres, (way.after or way.before).litres
                passage_tails.append(i)
                rows.append((j, way.after is not None, way.needs_empty, cost, way.elapsed, 0, before, after))
        return np.array(passage_tails, int), np.array(rows, ARC)

    def _with_visits(
        self, pruning: VisitsPruning, fleet: Fleet, legs: Legs, nodes: Records, rules: Records
    ) -> tuple[Records, Records]:
        network: VisitsNetwork = pruning.network
        self.is_exact &= legs.is_exact
        closing = pruning.closing(fleet) + self._slack
        nodes["late"] = np.minimum(nodes["late"], closing - pruning.least[:, fleet.destination])
        if network.demand.sum() > fleet.capacity[0]:
            nodes["demand"], rules["room"] = network.demand, fleet.capacity[0] + _SLACK
        elif isinstance(network, FreightNetwork) and network.closing(fleet) >= network.longest_day:
            # Neither time nor load binds, but labelling needs a resource that grows: the number of stops.
            nodes["demand"][network.stops], rules["room"] = 1, len(network.stops)
        return _arcs(legs._replace(usable=pruning.usable(fleet)), pruning.leg)


def mirrored(graph: Graph) -> Graph:
    """The graph for backward labelling: arcs reversed and times negated. No wage is paid for waiting."""
    nodes, arcs, rules = graph.nodes.copy(), graph.arcs.copy(), graph.rules.copy()
    tails = np.repeat(np.arange(len(nodes)), nodes["last"] - nodes["first"])
    pickups = graph.nodes["opens"].nonzero()[0]
    nodes["early"], nodes["late"], nodes["opens"] = -graph.nodes["late"], -graph.nodes["early"], 0
    nodes["opens"][graph.nodes["opens"][pickups]], nodes["closes"] = pickups, graph.nodes["opens"] > 0
    arcs["head"], arcs["cost"] = tails, arcs["cost"] + rules["wage"] * arcs["time"]
    arcs["before"] = np.where(arcs["fills"], arcs["after"], arcs["before"])
    arcs["after"] = graph.arcs["before"]
    rules["origin"], rules["destination"] = graph.rules["destination"], graph.rules["origin"]
    rules["wage"] = 0
    horizon = -nodes["early"][nodes["early"] > -FOREVER].min()
    nodes["late"] += 1e-9 + 32 * np.spacing(horizon)  # backward sums of times are rounded differently
    arcs = _sorted_arcs(nodes, graph.arcs["head"], arcs)
    return graph._replace(nodes=nodes, arcs=arcs, least=np.ascontiguousarray(graph.least.T), rules=rules)


def _ride_arcs(pruning: RidesPruning, fleet: Fleet, legs: Legs) -> tuple[Records, Records]:
    """Tails and arcs. An arc takes the least time by any detour that this fleet may make."""
    network = pruning.network
    time = network.service[:, None] + network.by_detours(network.duration, fleet)
    return _arcs(legs._replace(usable=legs.usable & pruning.arcs(fleet)), time)


def _arcs(legs: Legs, time: Table) -> tuple[Records, Records]:
    tails, heads = legs.usable.nonzero()
    arcs = np.zeros(len(tails), ARC)
    arcs["head"], arcs["cost"], arcs["time"] = heads, legs.cost[tails, heads], time[tails, heads]
    arcs["haul"] = 0 if legs.haul is None else legs.haul[tails, heads]
    return tails, arcs


def _sorted_arcs(nodes: Records, tails: Records, arcs: Records) -> Records:
    """The arcs in the order that `Graph` needs. Sets each node's `first` and `last`."""
    counts = np.bincount(tails, minlength=len(nodes))
    nodes["last"] = counts.cumsum()
    nodes["first"] = nodes["last"] - counts
    return arcs[np.lexsort((nodes["early"][arcs["head"]], tails))]
