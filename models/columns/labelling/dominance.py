"""Dominance between labels. Settled labels are kept in hash buckets, by node and key."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from greenroute.backends.jit import kernel
from greenroute.models.columns.labelling.state import EQUAL, NOTHING, QUICK, Graph, NodeDuals, Work, bucket_of


@kernel
def settle(graph: Graph, work: Work, duals: NodeDuals, number: int) -> bool:
    """Put a label in its bucket, and remove the labels that it dominates. False if it is dominated."""
    rules, label = graph.rules[0], work.labels[number]
    if rules.mode == NOTHING:
        return True
    if is_dominated(graph, work, duals, number):
        return False
    bucket = bucket_of(label.node, label.key)
    label.next, work.heads[bucket], last = work.heads[bucket], number, label
    while last.next >= 0:
        if _dominates(work, duals, number, last.next, rules):
            last.next = work.labels[last.next].next
        else:
            last = work.labels[last.next]
    if rules.mode == QUICK:
        at, costs = rules.width - 1, work.cheapest[label.node]
        while at > 0 and costs[at - 1] > label.cost:
            costs[at], at = costs[at - 1], at - 1
        costs[at] = label.cost
    return True


@kernel
def is_dominated(graph: Graph, work: Work, duals: NodeDuals, number: int) -> bool:
    label, rules = work.labels[number], graph.rules[0]
    if rules.mode == QUICK and label.cost >= work.cheapest[label.node, rules.width - 1]:
        return True
    bucket = bucket_of(label.node, label.key)
    before, other = -1, work.heads[bucket]
    while other >= 0:
        if _dominates(work, duals, other, number, rules):
            if before >= 0:  # move to front: `other` is likely to dominate the next label too
                work.labels[before].next, work.labels[other].next = (
                    work.labels[other].next,
                    work.heads[bucket],
                )
                work.heads[bucket] = other
            return True
        before, other = other, work.labels[other].next
    return False


@kernel
def should_queue(work: Work, duals: NodeDuals, number: int, rules: Any) -> bool:
    """False if the bucket's cheapest queued label dominates this one. Many wait for the same time window."""
    label = work.labels[number]
    bucket = bucket_of(label.node, label.key)
    rival = work.labels[max(0, work.best_queued[bucket])]
    if work.best_queued[bucket] < 0 or label.cost < rival.cost:
        work.best_queued[bucket] = number
        return True
    is_sooner = (rival.time <= label.time) & (rival.demand <= label.demand) & (rules.mode != NOTHING)
    return not (is_sooner and _dominates(work, duals, work.best_queued[bucket], number, rules))


@kernel
def _dominates(work: Work, duals: NodeDuals, one: int, other: int, rules: Any) -> bool:
    ours, theirs = work.labels[one], work.labels[other]
    if (ours.cost > theirs.cost + rules.tie) | (ours.key != theirs.key) | (ours.node != theirs.node):
        return False
    if rules.mode == QUICK:
        return True
    is_ahead = (ours.burnt <= theirs.burnt + EQUAL) & (ours.held == theirs.held)
    is_ahead &= (ours.demand <= theirs.demand) | (rules.by_time == 0)
    for word in range(work.ng_memory.shape[1]):  # ng-routes: our memory must be a subset of theirs
        is_ahead &= work.ng_memory[one, word] & ~work.ng_memory[other, word] == 0
    for at in range(ours.held if is_ahead else 0):
        a, b = work.limits[ours.limits + at], work.limits[theirs.limits + at]
        is_ahead &= (a.node == b.node) & (a.spare >= b.spare - EQUAL) & (a.due >= b.due - EQUAL)
    lead = theirs.cost - ours.cost + rules.tie  # must cover the cut duals that only we may still incur
    for word in range(duals.members.shape[1] if is_ahead else 0):
        lead -= cut_duals_of(duals, word, work.parity[one, word] & ~work.parity[other, word])
    return bool(is_ahead & (lead >= 0))


@kernel
def cut_duals_of(duals: NodeDuals, word: int, cuts: int) -> float:
    total = 0.0
    while cuts:
        total += duals.cut_duals[64 * word + trailing_zeros(cuts)]  # type: ignore[call-arg]
        cuts &= cuts - 1
    return total
