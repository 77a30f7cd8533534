"""The formulation that is built to win: a flow on the event graph, with one time variable a stop.

Vehicles that are alike share one flow. x[f, i, j, a] is 1 if a vehicle of fleet f drives from i to j, and `a`
tells apart the arcs that differ in who is on board. B[i] is when service starts at i. Where events are too
many, the flow runs on plain stops, and `compact` adds the rows that events would have made needless.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.network import Network
from greenroute.models.encoding import Arc, Encoding, Model, State, flow, group_by, new_model, row
from greenroute.models.limits import Allowance, TooLarge
from greenroute.models.rides import compact
from greenroute.models.rides.events import EventGraph, Move
from greenroute.models.rides.order import add_ranks
from greenroute.models.rides.pruning import Pruning

MOST_EVENT_ARCS = 150_000


def build(network: Network, allowance: Allowance, most_event_arcs: int = MOST_EVENT_ARCS) -> Model:
    pruning = Pruning(network)
    try:
        for_events = Allowance(allowance.deadline, min(most_event_arcs, allowance.most_arcs))
        moves = [EventGraph(pruning, fleet, for_events).moves for fleet in network.fleets]
        by_events = True
    except TooLarge:
        moves = [compact.moves(pruning, fleet, allowance) for fleet in network.fleets]
        by_events = False
    arcs = dict(_number(moves))
    groups = [fleet.vehicles for fleet in network.fleets]
    encoding = Encoding(network, groups, list(arcs), *([_events] if by_events else []))
    m = new_model(encoding)
    _add_routing(m, encoding)
    _add_times(m, pruning, arcs)
    _add_shifts(m, pruning, encoding)
    add_ranks(m, pruning)
    if not by_events:
        compact.add_pairing(m, network)
        compact.add_loads(m, encoding)
    return m


def _number(moves: list[list[Move]]) -> Iterator[tuple[Arc, Move]]:
    seen: Counter[tuple[int, int, int]] = Counter()
    for fleet, its_moves in enumerate(moves):
        for move in sorted(its_moves):
            leg = fleet, move.tail[0], move.head[0]
            yield Arc((*leg, seen[leg]), fleet, move.tail, move.head), move
            seen[leg] += 1


def _events(network: Network, tour: list[int]) -> Iterator[State]:
    riders: set[int] = set()
    for node in tour:
        riders = riders | {node} if node in network.pickups else riders - {node - network.n}
        yield node, tuple(sorted(riders))


def _add_routing(m: Model, encoding: Encoding) -> None:
    network = encoding.network
    out = group_by(encoding.arcs, lambda arc: (arc.group, arc.tail))
    into = group_by(encoding.arcs, lambda arc: (arc.group, arc.head))
    visits = group_by(encoding.arcs, lambda arc: arc.head[0])
    events = [key for key in {**out, **into} if key[1][0] in network.stops]

    @m.Constraint(m.N)
    def served_once(m: Model, i: int) -> Any:
        return row(flow(m, visits[i]) == 1)

    @m.Constraint(range(len(events)))
    def flow_is_kept(m: Model, event: int) -> Any:
        return flow(m, into[events[event]]) == flow(m, out[events[event]])

    @m.Constraint(range(len(network.fleets)))
    def fleet_size(m: Model, f: int) -> Any:
        fleet = network.fleets[f]
        return row(flow(m, out[f, (fleet.origin, ())]) <= len(fleet.vehicles))


def _add_times(m: Model, pruning: Pruning, moves: dict[Arc, Move]) -> None:
    n, early, late = pruning.network.n, pruning.early.tolist(), pruning.late.tolist()
    out, into = group_by(moves, lambda arc: arc.tail[0]), group_by(moves, lambda arc: arc.head[0])
    m.B = pyo.Var(m.N, bounds=lambda _, i: (early[i], late[i]))

    def slip(i: int, j: int) -> float:
        """By how much the windows alone could let j start too soon after i."""
        return float(late[i] + pruning.leg[i, j] - early[j])

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N and slip(i, j) > 0])
    def time_follows(m: Model, i: int, j: int) -> Any:
        return m.B[j] >= m.B[i] + float(pruning.leg[i, j]) - slip(i, j) * (1 - m.drives[i, j])

    @m.Constraint(m.N)
    def not_before(m: Model, i: int) -> Any:
        """The way into a stop narrows its window."""
        return m.B[i] >= early[i] + flow(m, into[i], lambda arc: min(moves[arc].earliest, late[i]) - early[i])

    @m.Constraint(m.N)
    def not_after(m: Model, i: int) -> Any:
        """So does the way out."""
        return m.B[i] <= late[i] - flow(m, out[i], lambda arc: late[i] - max(moves[arc].latest, early[i]))

    @m.Constraint(m.P)
    def pickup_comes_first(m: Model, i: int) -> Any:
        return m.B[n + i] - m.B[i] >= float(pruning.least[i, n + i])

    @m.Constraint([i for i in m.P if late[n + i] - early[i] > pruning.span[i]])
    def ride_limit(m: Model, i: int) -> Any:
        return m.B[n + i] - m.B[i] <= float(pruning.span[i])


def _add_shifts(m: Model, pruning: Pruning, encoding: Encoding) -> None:
    """due[i] is when the vehicle that serves i must be back. It is set on leaving and passed along."""
    network = encoding.network
    early, late = pruning.early.tolist(), pruning.late.tolist()
    if all(late[fleet.destination] - early[fleet.origin] <= fleet.max_duration for fleet in network.fleets):
        return
    end = max(late[fleet.destination] for fleet in network.fleets)
    m.due = pyo.Var(m.N, bounds=lambda _, i: (early[i], max(end, early[i])))
    out = group_by(encoding.arcs, lambda arc: arc.tail[0])
    first = group_by((arc for arc in encoding.arcs if arc.tail[0] not in m.N), lambda arc: arc.head[0])

    def allowed(arc: Arc) -> float:
        return network.fleets[arc.group].max_duration - float(pruning.leg[arc.nodes])

    @m.Constraint(m.P)
    def shift_starts(m: Model, i: int) -> Any:
        big_m = end - early[i]
        return m.due[i] <= m.B[i] + big_m + flow(m, first[i], lambda arc: min(0, allowed(arc) - big_m))

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N])
    def due_is_passed_on(m: Model, i: int, j: int) -> Any:
        return m.due[j] <= m.due[i] + max(0, end - early[i]) * (1 - m.drives[i, j])

    @m.Constraint(m.N)
    def back_in_time(m: Model, i: int) -> Any:
        return m.B[i] + flow(m, out[i], lambda arc: pruning.leg[arc.nodes]) <= m.due[i]
