"""Costs to go: written by a backward run, and read by a forward one to drop labels that cannot pay."""

import math
from typing import Any

from greenroute.backends.jit import kernel
from greenroute.models.columns.labelling.state import Graph, Steps, Work, bucket_of


@kernel
def write_step(graph: Graph, work: Work, steps: Steps, label: Any) -> None:
    if label.cost < _cheapest_step(steps, label.node, label.riders, math.inf):
        step, bucket = steps.steps[work.tally[0].steps], bucket_of(label.node, label.riders)
        step.node, step.riders, step.cost = label.node, label.riders, label.cost
        step.used = label.time if graph.rules[0].by_time else label.demand
        step.next, steps.heads[bucket] = steps.heads[bucket], work.tally[0].steps
        work.tally[0].steps += 1


@kernel
def to_go(graph: Graph, steps: Steps, label: Any, riders: int) -> float:
    """A lower bound on the rest of the route, from the steps of a run on a mirrored graph."""
    rules = graph.rules[0]
    left = -label.time if steps.by_time else rules.room - label.demand + graph.nodes[label.node].demand
    return _cheapest_step(steps, label.node, riders if steps.by_riders else 0, left + 1e-6)


@kernel
def _cheapest_step(steps: Steps, node: int, riders: int, most: float) -> float:
    at = steps.heads[bucket_of(node, riders)]
    while at >= 0:
        step = steps.steps[at]
        if step.node == node and step.riders == riders and step.used <= most:
            return float(step.cost)
        at = step.next
    return math.inf
