"""The `tight` formulation for rides: a flow on the event graph, with one time variable for each stop.

Identical vehicles share one flow. x[f, i, j, a] is 1 if a vehicle of fleet f drives from i to j, and `a`
tells apart the arcs that differ in who is on board, or in their breaks and fills. B[i] is when service starts
at i. If the graph is too large, events leave out the riders, and `compact` adds rows for pairing and loads.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.networks.base import FOREVER
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.models.formulations.doubt import doubt
from greenroute.models.formulations.encoding import Arc, Model, State, add_service_starts, flow, group_by, row
from greenroute.models.formulations.rides import compact
from greenroute.models.formulations.rides.emissions import add_objective
from greenroute.models.formulations.rides.emptiness import add_emptiness
from greenroute.models.formulations.rides.encoding import RidesEncoding, new_rides_model
from greenroute.models.formulations.rides.events import EventGraph, Move
from greenroute.models.formulations.rides.order import add_order
from greenroute.models.formulations.rides.tanks import add_tanks
from greenroute.models.limits import BuildLimit, TooLarge
from greenroute.models.preprocessing.rides import Pruning

MOST_EVENT_ARCS = 150_000


def build(network: RidesNetwork, limit: BuildLimit, most_event_arcs: int = MOST_EVENT_ARCS) -> Model:
    pruning = Pruning(network)
    try:
        for_events = BuildLimit(limit.deadline, min(most_event_arcs, limit.most_arcs))
        arcs, knows_riders = dict(_arcs(pruning, for_events, with_riders=True)), True
    except TooLarge:
        if not limit.falls_back:
            raise
        arcs, knows_riders = dict(_arcs(pruning, limit, with_riders=False)), False
    groups = [fleet.vehicles for fleet in network.fleets]
    encoding = RidesEncoding(network, groups, list(arcs))
    encoding.knows_riders = knows_riders
    encoding.doubt = doubt(network, pruning.late)
    m = new_rides_model(encoding)
    add_objective(m, encoding)
    _add_routing(m, encoding)
    _add_times(m, encoding, pruning, arcs)
    _add_duration_limits(m, encoding, pruning)
    add_tanks(m, encoding)
    add_order(m, pruning)
    if not knows_riders:
        compact.add_pairing(m, network)
        compact.add_loads(m, encoding)
        add_emptiness(m, encoding)
    return m


def _arcs(pruning: Pruning, limit: BuildLimit, *, with_riders: bool) -> Iterator[tuple[Arc, Move]]:
    seen: Counter[tuple[int, int, int]] = Counter()
    for number, fleet in enumerate(pruning.network.fleets):
        graph = EventGraph(pruning, fleet, limit, with_riders=with_riders)
        for move in sorted(graph.moves, key=lambda move: move[:2]):
            leg = number, move.tail.node, move.head.node
            yield Arc((*leg, seen[leg]), number, move.tail, move.head, move.passage), move
            seen[leg] += 1


def _add_routing(m: Model, encoding: RidesEncoding) -> None:
    network = encoding.network
    out = group_by(encoding.arcs, lambda arc: (arc.group, arc.tail))
    into = group_by(encoding.arcs, lambda arc: (arc.group, arc.head))
    visits = group_by(encoding.arcs, lambda arc: arc.head.node)
    events = [key for key in {**out, **into} if key[1].node in network.stops]

    @m.Constraint(m.N)
    def served_once(m: Model, i: int) -> Any:
        return row(flow(m, visits[i]) == 1)

    @m.Constraint(range(len(events)))
    def flow_is_kept(m: Model, event: int) -> Any:
        return flow(m, into[events[event]]) == flow(m, out[events[event]])

    @m.Constraint(range(len(network.fleets)))
    def fleet_size(m: Model, f: int) -> Any:
        fleet = network.fleets[f]
        return row(flow(m, out[f, State(fleet.origin)]) <= len(fleet.vehicles))


def _add_times(m: Model, encoding: RidesEncoding, pruning: Pruning, moves: dict[Arc, Move]) -> None:
    n, early, late = pruning.network.n, pruning.early.tolist(), pruning.late.tolist()
    out, into = group_by(moves, lambda arc: arc.tail.node), group_by(moves, lambda arc: arc.head.node)
    add_service_starts(m, encoding, early, late)

    @m.Constraint(m.N)
    def not_before(m: Model, i: int) -> Any:
        """The arc into a stop tightens its time window."""
        return m.B[i] >= early[i] + flow(m, into[i], lambda arc: min(moves[arc].earliest, late[i]) - early[i])

    @m.Constraint(m.N)
    def not_after(m: Model, i: int) -> Any:
        """The arc out of a stop tightens its time window."""
        return m.B[i] <= late[i] - flow(m, out[i], lambda arc: late[i] - max(moves[arc].latest, early[i]))

    @m.Constraint([i for i in m.P if pruning.least[i, n + i] < FOREVER])  # the other requests have no arcs
    def pickup_comes_first(m: Model, i: int) -> Any:
        return m.B[n + i] - m.B[i] >= float(pruning.least[i, n + i])

    @m.Constraint([i for i in m.P if late[n + i] - early[i] > pruning.span[i]])
    def ride_limit(m: Model, i: int) -> Any:
        return m.B[n + i] - m.B[i] <= float(pruning.span[i])


def _add_duration_limits(m: Model, encoding: RidesEncoding, pruning: Pruning) -> None:
    """due[i] is when the vehicle that serves i must be back. The first stop sets it for the route."""
    fleets, early, late = encoding.network.fleets, pruning.early.tolist(), pruning.late.tolist()
    if all(late[fleet.destination] - early[fleet.origin] <= fleet.kind.max_duration for fleet in fleets):
        return
    end = max(late[fleet.destination] for fleet in fleets)
    m.due = pyo.Var(m.N, bounds=lambda _, i: (early[i], max(end, early[i])))
    out = group_by(encoding.arcs, lambda arc: arc.tail.node)
    first = group_by((arc for arc in encoding.arcs if arc.tail.node not in m.N), lambda arc: arc.head.node)

    def allowed(arc: Arc) -> float:
        return encoding.fleet(arc).kind.max_duration - arc.passage.elapsed

    @m.Constraint(m.P)
    def shift_starts(m: Model, i: int) -> Any:
        big_m = end - early[i]
        return m.due[i] <= m.B[i] + big_m + flow(m, first[i], lambda arc: min(0, allowed(arc) - big_m))

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N])
    def due_is_passed_on(m: Model, i: int, j: int) -> Any:
        return m.due[j] <= m.due[i] + max(0, end - early[i]) * (1 - m.drives[i, j])

    @m.Constraint(m.N)
    def back_in_time(m: Model, i: int) -> Any:
        return m.B[i] + flow(m, out[i], lambda arc: arc.passage.elapsed) <= m.due[i]

    if not any(fleet.kind.breaks for fleet in fleets):
        return

    @m.Constraint(m.P)
    def leaves_for_its_breaks(m: Model, i: int) -> Any:
        """A break before the first stop can make a vehicle leave sooner than that stop needs."""
        last = max(end, early[i])
        return m.due[i] <= last + flow(
            m, first[i], lambda arc: min(0, arc.passage.latest + encoding.fleet(arc).kind.max_duration - last)
        )

    @m.Constraint(m.D)
    def stays_for_its_breaks(m: Model, i: int) -> Any:
        return m.due[i] >= flow(m, out[i], lambda arc: arc.passage.earliest)
