"""The labelling loop: take each label from the queue, and extend it along every arc."""

import math
from typing import Any

from greenroute.backends.jit import entry, kernel
from greenroute.models.columns.labelling import state
from greenroute.models.columns.labelling.completion import completion_bound, write_bound
from greenroute.models.columns.labelling.dominance import cut_duals_of, is_dominated, settle, should_queue
from greenroute.models.columns.labelling.queue import pop, push
from greenroute.models.columns.labelling.state import EQUAL, CompletionBounds, Graph, NodeDuals, Work


def begin(graph: Graph, work: Work) -> None:
    """Clear the work arrays, and queue the label of the empty route at the origin."""
    rules = graph.rules[0]
    start, end = graph.nodes[rules["origin"]], graph.nodes[rules["destination"]]
    work.heads[:], work.cheapest[:], work.ng_memory[0], work.queue[0] = -1, math.inf, 0, (0, 0.0)
    work.best_queued[:] = -1
    has_shift = rules["shift"] < math.inf
    work.labels[0] = rules["origin"], -1, -1, 0, has_shift, 0, 0, rules["start"], start["early"], 0, 0
    work.limits[0] = rules["destination"], rules["shift"], min(end["late"], start["late"] + rules["shift"])
    work.tally[0] = 1, 1, 1, 0, 0, math.inf


@entry
def carry_on(graph: Graph, work: Work, bounds: CompletionBounds, duals: NodeDuals, most: int) -> int:
    """Settle and extend up to `most` labels. A label's cost is its net cost so far, without the wage."""
    tally = work.tally[0]
    for _ in range(most):
        if tally.queued == 0:
            return state.DONE
        number = pop(work)
        label = work.labels[number]
        if not settle(graph, work, duals, number):
            continue
        if graph.rules[0].writes_bounds:
            write_bound(graph, work, bounds, label)
        here = graph.nodes[label.node]
        arcs = here.last - here.first
        if tally.labels + arcs >= len(work.labels) or tally.limits + arcs * (label.held + 1) >= len(
            work.limits
        ):
            return state.FULL
        weight, due = _note_riders(graph, work, label)
        for at in range(here.first, here.last):
            if graph.nodes[graph.arcs[at].head].early > due + EQUAL:
                break
            _extend(graph, work, bounds, duals, number, graph.arcs[at], weight)
        for at in range(label.limits, label.limits + label.held):
            work.limit_at[work.limits[at].node] = -1
    return state.MORE


@kernel
def _note_riders(graph: Graph, work: Work, label: Any) -> tuple[float, float]:
    """Set `limit_at` and `seats` for a label. Returns the weight on board, and the earliest `due`."""
    weight, due = 0.0, math.inf
    for seat in range(len(work.seats)):
        work.seats[seat] = graph.capacity[seat]
    for at in range(label.limits, label.limits + label.held):
        node = work.limits[at].node
        work.limit_at[node], weight = at, weight + graph.nodes[node].weight
        due = min(due, work.limits[at].due)
        for seat in range(len(work.seats)):
            work.seats[seat] -= graph.load[node, seat]
    return weight, due


@kernel
def _extend(
    graph: Graph, work: Work, bounds: CompletionBounds, duals: NodeDuals, parent: int, arc: Any, weight: float
) -> None:
    rules, tally, old, there = graph.rules[0], work.tally[0], work.labels[parent], graph.nodes[arc.head]
    ending, time = work.limit_at[arc.head], max(old.time + arc.time, there.early)
    latest = min(there.late, work.limits[ending].due) if ending >= 0 else there.late
    if time > latest or (there.closes and ending < 0) or old.burnt + arc.before > rules.tank:
        return
    is_end = arc.head == rules.destination
    if (is_end or arc.needs_empty) and old.held > int(rules.shift < math.inf):
        return
    if not (is_end or there.closes or _may_serve(graph, work, parent, arc.head)):
        return
    number = tally.labels
    new = work.labels[number]
    new.node, new.parent, new.time, new.demand = arc.head, parent, time, old.demand + there.demand
    new.cost = old.cost + rules.scale * (arc.cost + arc.haul * weight) - duals.nodes[arc.head]
    new.burnt = arc.after if arc.fills else old.burnt + arc.before
    new.riders = old.riders ^ there.code if there.closes or there.opens else old.riders
    new.key = new.riders if rules.mode < state.SAME_STOPS else old.key + there.code * (1 + there.closes)
    if not _carry_limits(graph, work, old, new, arc.time, latest, ending):
        return
    so_far = new.cost + rules.scale * rules.wage * (time - graph.nodes[rules.origin].early)
    if is_end:
        new.cost, tally.least = so_far, min(tally.least, so_far)
        if so_far < rules.threshold:
            work.found[tally.found] = number
            tally.found, tally.labels = tally.found + 1, number + 1
        return
    if (
        rules.reads_bounds
        and so_far + duals.nodes[arc.head] + completion_bound(graph, bounds, new, old.riders)
        >= rules.threshold
    ):
        return
    for word in range(work.ng_memory.shape[1]):  # ng-route: only items in the head's ng-neighbourhood stay
        work.ng_memory[number, word] = work.ng_memory[parent, word] & graph.ng_neighbours[arc.head, word]
    work.ng_memory[number, there.item >> 6] |= 1 << (there.item & 63)
    for word in range(duals.members.shape[1]):  # subset-row cuts: a dual is incurred at every second member
        odd, members = work.parity[parent, word] & duals.memory[arc.head, word], duals.members[arc.head, word]
        new.cost += cut_duals_of(duals, word, odd & members)
        work.parity[number, word] = odd ^ members
    if not is_dominated(graph, work, duals, number) and should_queue(work, duals, number, rules):
        tally.labels, tally.limits = number + 1, tally.limits + new.held
        push(work, number, time if rules.by_time else new.demand)


@kernel
def _may_serve(graph: Graph, work: Work, parent: int, node: int) -> bool:
    """Whether the capacity and the ng-route rule allow this visit or pickup next."""
    there = graph.nodes[node]
    fits = work.labels[parent].demand + there.demand <= graph.rules[0].room
    fits &= (work.ng_memory[parent, there.item >> 6] >> (there.item & 63)) & 1 == 0
    if fits and there.opens:
        fits = work.limit_at[there.opens] < 0
        for seat in range(len(work.seats)):
            fits &= graph.load[node, seat] <= work.seats[seat]
    return bool(fits)


@kernel
def _carry_limits(
    graph: Graph, work: Work, old: Any, new: Any, leg: float, latest: float, ending: int
) -> bool:
    """Write the new label's limits, in the order of their nodes. False if one cannot be kept."""
    there, limits = graph.nodes[new.node], work.limits
    new.limits = end = work.tally[0].limits
    for at in range(old.limits, old.limits + old.held):
        was, limit = limits[at], limits[end]
        limit.node, limit.due = was.node, min(was.due, latest + was.spare - leg)
        limit.spare = min(was.spare - leg, limit.due - new.time)
        if limit.spare < (0.0 if at == ending else graph.least[new.node, was.node]) - EQUAL:
            return False
        end += at != ending
    if there.opens:
        at, end = end, end + 1
        while at > new.limits and limits[at - 1].node > there.opens:
            limit, was, at = limits[at], limits[at - 1], at - 1
            limit.node, limit.spare, limit.due = was.node, was.spare, was.due
        limit = limits[at]
        limit.node, limit.due = there.opens, min(graph.nodes[there.opens].late, latest + there.span)
        limit.spare = min(there.span, limit.due - new.time)
        if limit.spare < graph.least[new.node, there.opens] - EQUAL:
            return False
    new.held = end - new.limits
    return True
