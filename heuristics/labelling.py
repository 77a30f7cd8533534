"""Shortest routes with resources, by labelling. One loop serves all families: only their graphs differ.

A label is a route as far as some node. Labels are settled in the order of their time or, where time is no
constraint, their load. So a settled label is no later than any that is still to come, and need not be
compared with them in that respect.

For the shift and for each ride under way, a label has the latest time at which that can end, and how much
longer it can last. Those say all that the past schedule means for the future.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from greenroute.heuristics.family import Records, record
from greenroute.heuristics.jit import entry, kernel
from greenroute.instances.fields import Table

Bits = NDArray[np.int64]

# What it takes for one label to replace another, from least to most.
QUICK, EXACT, SAME_STOPS, NOTHING = range(4)
DONE, MORE, FULL = range(3)
MOST_CUTS = 256
_EQUAL = 1e-9

# `item` is the job's row in the master, or -1. A pickup `opens` a ride, which lasts to that node.
NODE = record(integers="item opens closes first last code", reals="early late span demand weight")
ARC = record(small="head fills needs_empty", reals="cost time haul before after")  # litres round a fill
RULES = record(
    integers="origin destination by_time mode width writes_steps reads_steps",
    reals="shift tank room wage scale start threshold",
)
_LABEL = record(small="node parent next limits held", integers="riders key", reals="cost time demand burnt")
_LIMIT = record(integers="node", reals="spare due")
_STEP = record(small="node next", integers="riders", reals="cost used")
_TALLY = record(integers="labels limits queued found steps", reals="least")
_BUCKETS = 1 << 18


class Graph(NamedTuple):
    nodes: Records  # a node's arcs run from `first` to `last`, in the order that their heads' windows open
    arcs: Records
    load: Table
    capacity: Table
    least: Table  # time from the start at one node to the start at another, by any way
    near: Bits  # for each node, the items that a label there remembers having served
    rules: Records


class Prizes(NamedTuple):
    """What a route earns at each node. It pays a cut's toll at every second member, unless it forgets."""

    nodes: Table
    tolls: Table
    members: Bits  # by node
    memory: Bits


class Steps(NamedTuple):
    """For each node and set of riders, the least cost of getting there, as it falls with the time or load."""

    heads: NDArray[np.int32]
    steps: Records
    by_time: bool
    by_riders: bool


class Work(NamedTuple):
    labels: Records
    memory: Bits
    odd: Bits  # the cuts that will charge a label at their next member
    limits: Records
    queue: Records
    heads: NDArray[np.int32]
    hopeful: NDArray[np.int32]  # by bucket: the cheapest label in the queue
    cheapest: Table  # for a QUICK run: the lowest costs that were settled at each node
    is_due: NDArray[np.int32]  # by node, for the label in hand: its place among the limits, or -1
    seats: Table
    found: NDArray[np.int32]  # labels at the destination
    tally: Records


def as_bits(flags: NDArray[np.bool_]) -> Bits:
    """Each row, in words of 64."""
    packed = np.zeros((len(flags), 8 * math.ceil(flags.shape[1] / 64)), np.uint8)
    packed[:, : math.ceil(flags.shape[1] / 8)] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view("<i8")


def new_work(graph: Graph, labels: int, widest: int) -> Work:
    return Work(
        labels=np.zeros(labels, _LABEL),
        memory=np.zeros((labels, graph.near.shape[1]), np.int64),
        odd=np.zeros((labels, MOST_CUTS // 64), np.int64),
        limits=np.zeros(3 * labels + 1000, _LIMIT),
        queue=np.zeros(labels, record(integers="label", reals="key")),
        heads=np.zeros(_BUCKETS, np.int32),
        hopeful=np.zeros(_BUCKETS, np.int32),
        cheapest=np.zeros((len(graph.nodes), widest)),
        is_due=np.full(len(graph.nodes), -1, np.int32),
        seats=np.zeros(len(graph.capacity)),
        found=np.zeros(labels, np.int32),
        tally=np.zeros(1, _TALLY),
    )


def new_steps(graph: Graph, count: int) -> Steps:
    """For a run on this graph to write."""
    by_time, by_riders = bool(graph.rules["by_time"].item()), bool(graph.nodes["opens"].any())
    return Steps(np.full(_BUCKETS, -1, np.int32), np.zeros(count, _STEP), by_time, by_riders)


def begin(graph: Graph, work: Work) -> None:
    rules = graph.rules[0]
    start, end = graph.nodes[rules["origin"]], graph.nodes[rules["destination"]]
    work.heads[:], work.cheapest[:], work.memory[0], work.queue[0] = -1, math.inf, 0, (0, 0.0)
    work.hopeful[:] = -1
    work.labels[0] = (
        rules["origin"],
        -1,
        -1,
        0,
        rules["shift"] < math.inf,
        0,
        0,
        rules["start"],
        start["early"],
        0,
        0,
    )
    work.limits[0] = rules["destination"], rules["shift"], min(end["late"], start["late"] + rules["shift"])
    work.tally[0] = 1, 1, 1, 0, 0, math.inf


@entry
def carry_on(graph: Graph, work: Work, steps: Steps, prizes: Prizes, most: int) -> int:
    """Settle up to `most` labels. A label's cost is less the prizes of its nodes."""
    tally = work.tally[0]
    for _ in range(most):
        if tally.queued == 0:
            return DONE
        number = _pop(work)
        label = work.labels[number]
        if not _settle(graph, work, steps, prizes, number):
            continue
        here = graph.nodes[label.node]
        ways = here.last - here.first
        if tally.labels + ways >= len(work.labels) or tally.limits + ways * (label.held + 1) >= len(
            work.limits
        ):
            return FULL
        weight, due = _note_riders(graph, work, label)
        for at in range(here.first, here.last):
            if graph.nodes[graph.arcs[at].head].early > due + _EQUAL:
                break
            _extend(graph, work, steps, prizes, number, graph.arcs[at], weight)
        for at in range(label.limits, label.limits + label.held):
            work.is_due[work.limits[at].node] = -1
    return MORE


@kernel
def _note_riders(graph: Graph, work: Work, label: Any) -> tuple[float, float]:
    """Note who is on board, and the seats left. Returns their weight, and when the first is due."""
    weight, due = 0.0, math.inf
    for seat in range(len(work.seats)):
        work.seats[seat] = graph.capacity[seat]
    for at in range(label.limits, label.limits + label.held):
        node = work.limits[at].node
        work.is_due[node], weight = at, weight + graph.nodes[node].weight
        due = min(due, work.limits[at].due)
        for seat in range(len(work.seats)):
            work.seats[seat] -= graph.load[node, seat]
    return weight, due


@kernel
def _extend(
    graph: Graph, work: Work, steps: Steps, prizes: Prizes, parent: int, arc: Any, weight: float
) -> None:
    rules, tally, old, there = graph.rules[0], work.tally[0], work.labels[parent], graph.nodes[arc.head]
    ending, time = work.is_due[arc.head], max(old.time + arc.time, there.early)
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
    new.cost = old.cost + rules.scale * (arc.cost + arc.haul * weight) - prizes.nodes[arc.head]
    new.burnt = arc.after if arc.fills else old.burnt + arc.before
    new.riders = old.riders ^ there.code if there.closes or there.opens else old.riders
    new.key = new.riders if rules.mode < SAME_STOPS else old.key + there.code * (1 + there.closes)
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
        rules.reads_steps
        and so_far + prizes.nodes[arc.head] + _to_go(graph, steps, new, old.riders) >= rules.threshold
    ):
        return
    for word in range(work.memory.shape[1]):
        work.memory[number, word] = work.memory[parent, word] & graph.near[arc.head, word]
    work.memory[number, there.item >> 6] |= 1 << (there.item & 63)
    for word in range(prizes.members.shape[1]):
        odd, members = work.odd[parent, word] & prizes.memory[arc.head, word], prizes.members[arc.head, word]
        new.cost += _tolls(prizes, word, odd & members)
        work.odd[number, word] = odd ^ members
    if not _is_beaten(graph, work, prizes, number) and _is_worth_queueing(work, prizes, number, rules):
        tally.labels, tally.limits = number + 1, tally.limits + new.held
        _push(work, number, time if rules.by_time else new.demand)


@kernel
def _may_serve(graph: Graph, work: Work, parent: int, node: int) -> bool:
    there = graph.nodes[node]
    fits = work.labels[parent].demand + there.demand <= graph.rules[0].room
    fits &= (work.memory[parent, there.item >> 6] >> (there.item & 63)) & 1 == 0
    if fits and there.opens:
        fits = work.is_due[there.opens] < 0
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
        if limit.spare < (0.0 if at == ending else graph.least[new.node, was.node]) - _EQUAL:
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
        if limit.spare < graph.least[new.node, there.opens] - _EQUAL:
            return False
    new.held = end - new.limits
    return True


@kernel
def _bucket(node: int, key: int) -> int:
    return ((key + node * 0x1E3779B97F4A7C15) >> 20) & (_BUCKETS - 1)


@kernel
def _is_beaten(graph: Graph, work: Work, prizes: Prizes, number: int) -> bool:
    label, rules = work.labels[number], graph.rules[0]
    if rules.mode == QUICK and label.cost >= work.cheapest[label.node, rules.width - 1]:
        return True
    bucket = _bucket(label.node, label.key)
    before, other = -1, work.heads[bucket]
    while other >= 0:
        if _replaces(work, prizes, other, number, rules):
            if before >= 0:  # it is likely to beat the next one too, so it goes to the front
                work.labels[before].next, work.labels[other].next = (
                    work.labels[other].next,
                    work.heads[bucket],
                )
                work.heads[bucket] = other
            return True
        before, other = other, work.labels[other].next
    return False


@kernel
def _is_worth_queueing(work: Work, prizes: Prizes, number: int, rules: Any) -> bool:
    """Many labels wait for the same window to open, and the cheapest of them beats most."""
    label = work.labels[number]
    bucket = _bucket(label.node, label.key)
    rival = work.labels[max(0, work.hopeful[bucket])]
    if work.hopeful[bucket] < 0 or label.cost < rival.cost:
        work.hopeful[bucket] = number
        return True
    is_sooner = (rival.time <= label.time) & (rival.demand <= label.demand) & (rules.mode != NOTHING)
    return not (is_sooner and _replaces(work, prizes, work.hopeful[bucket], number, rules))


@kernel
def _replaces(work: Work, prizes: Prizes, one: int, other: int, rules: Any) -> bool:
    ours, theirs = work.labels[one], work.labels[other]
    if (ours.cost > theirs.cost + _EQUAL) | (ours.key != theirs.key) | (ours.node != theirs.node):
        return False
    if rules.mode == QUICK:
        return True
    is_ahead = (ours.burnt <= theirs.burnt + _EQUAL) & (ours.held == theirs.held)
    is_ahead &= (ours.demand <= theirs.demand) | (rules.by_time == 0)
    for word in range(work.memory.shape[1]):
        is_ahead &= work.memory[one, word] & ~work.memory[other, word] == 0
    for at in range(ours.held if is_ahead else 0):
        a, b = work.limits[ours.limits + at], work.limits[theirs.limits + at]
        is_ahead &= (a.node == b.node) & (a.spare >= b.spare - _EQUAL) & (a.due >= b.due - _EQUAL)
    lead = theirs.cost - ours.cost + _EQUAL
    for word in range(prizes.members.shape[1] if is_ahead else 0):
        lead -= _tolls(prizes, word, work.odd[one, word] & ~work.odd[other, word])
    return bool(is_ahead & (lead >= 0))


@kernel
def _tolls(prizes: Prizes, word: int, cuts: int) -> float:
    total = 0.0
    while cuts:
        total += prizes.tolls[64 * word + trailing_zeros(cuts)]  # type: ignore[call-arg]
        cuts &= cuts - 1
    return total


@kernel
def _settle(graph: Graph, work: Work, steps: Steps, prizes: Prizes, number: int) -> bool:
    """File a label, unless one that is settled can replace it. Unfile those that it makes needless."""
    rules, label = graph.rules[0], work.labels[number]
    if rules.mode == NOTHING:
        return True
    if _is_beaten(graph, work, prizes, number):
        return False
    bucket = _bucket(label.node, label.key)
    label.next, work.heads[bucket], last = work.heads[bucket], number, label
    while last.next >= 0:
        if _replaces(work, prizes, number, last.next, rules):
            last.next = work.labels[last.next].next
        else:
            last = work.labels[last.next]
    if rules.mode == QUICK:
        at, costs = rules.width - 1, work.cheapest[label.node]
        while at > 0 and costs[at - 1] > label.cost:
            costs[at], at = costs[at - 1], at - 1
        costs[at] = label.cost
    if rules.writes_steps and label.cost < _cheapest_step(steps, label.node, label.riders, math.inf):
        step, bucket = steps.steps[work.tally[0].steps], _bucket(label.node, label.riders)
        step.node, step.riders, step.cost = label.node, label.riders, label.cost
        step.used = label.time if rules.by_time else label.demand
        step.next, steps.heads[bucket] = steps.heads[bucket], work.tally[0].steps
        work.tally[0].steps += 1
    return True


@kernel
def _to_go(graph: Graph, steps: Steps, label: Any, riders: int) -> float:
    """A lower bound on the rest of the route, from the steps of a run on a mirrored graph."""
    rules = graph.rules[0]
    left = -label.time if steps.by_time else rules.room - label.demand + graph.nodes[label.node].demand
    return _cheapest_step(steps, label.node, riders if steps.by_riders else 0, left + 1e-6)


@kernel
def _cheapest_step(steps: Steps, node: int, riders: int, most: float) -> float:
    at = steps.heads[_bucket(node, riders)]
    while at >= 0:
        step = steps.steps[at]
        if step.node == node and step.riders == riders and step.used <= most:
            return float(step.cost)
        at = step.next
    return math.inf


@kernel
def _push(work: Work, label: int, key: float) -> None:
    queue, at = work.queue, work.tally[0].queued
    work.tally[0].queued += 1
    while at > 0 and queue[(at - 1) >> 1].key > key:
        above = queue[(at - 1) >> 1]
        queue[at].label, queue[at].key, at = above.label, above.key, (at - 1) >> 1
    queue[at].label, queue[at].key = label, key


@kernel
def _pop(work: Work) -> int:
    queue, size, at = work.queue, work.tally[0].queued - 1, 0
    first, label, key = queue[0].label, queue[size].label, queue[size].key
    work.tally[0].queued = size
    while 2 * at + 1 < size:
        below = 2 * at + 1 + int(2 * at + 2 < size and queue[2 * at + 2].key < queue[2 * at + 1].key)
        if queue[below].key >= key:
            break
        queue[at].label, queue[at].key, at = queue[below].label, queue[below].key, below
    queue[at].label, queue[at].key = label, key
    return int(first)
