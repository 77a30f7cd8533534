"""Completion bounds: written by backward labelling, and read by forward labelling to prune labels."""

import math
from typing import Any

from greenroute.backends.jit import kernel
from greenroute.models.columns.labelling.state import CompletionBounds, Graph, Work, bucket_of


@kernel
def write_bound(graph: Graph, work: Work, bounds: CompletionBounds, label: Any) -> None:
    if label.cost < _least_bound(bounds, label.node, label.riders, math.inf):
        bound, bucket = bounds.bounds[work.tally[0].bounds], bucket_of(label.node, label.riders)
        bound.node, bound.riders, bound.cost = label.node, label.riders, label.cost
        bound.used = label.time if graph.rules[0].by_time else label.demand
        bound.next, bounds.heads[bucket] = bounds.heads[bucket], work.tally[0].bounds
        work.tally[0].bounds += 1


@kernel
def completion_bound(graph: Graph, bounds: CompletionBounds, label: Any, riders: int) -> float:
    """A lower bound on the net cost of the rest of the route, the dual of the label's node included."""
    rules = graph.rules[0]
    left = -label.time if bounds.by_time else rules.room - label.demand + graph.nodes[label.node].demand
    return _least_bound(bounds, label.node, riders if bounds.by_riders else 0, left + 1e-6)


@kernel
def _least_bound(bounds: CompletionBounds, node: int, riders: int, most: float) -> float:
    """The lowest bound that uses no more than `most`. A bucket lists a node's bounds by rising cost."""
    at = bounds.heads[bucket_of(node, riders)]
    while at >= 0:
        bound = bounds.bounds[at]
        if bound.node == node and bound.riders == riders and bound.used <= most:
            return float(bound.cost)
        at = bound.next
    return math.inf
