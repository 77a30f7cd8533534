"""The pricing graph, the labels, and the other arrays that labelling works in."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.jit import kernel
from greenroute.backends.records import Records, record
from greenroute.instances.fields import Table

Bits = NDArray[np.int64]

# Dominance modes: heuristic, by cost alone; exact; only between labels with the same stops; none.
QUICK, EXACT, SAME_STOPS, NOTHING = range(4)
DONE, MORE, FULL = range(3)  # after a batch of labels: the queue is empty, it is not, or the arrays are full
MOST_CUTS = 256
EQUAL = 1e-9

# `item` is a stop's row in the master, and `code` that item's random hash. A pickup `opens` a ride of at most
# `span`, and that field holds the delivery's node. A delivery `closes` one.
NODE = record(integers="item opens closes first last code", reals="early late span demand weight")
# `haul` is the cost for each unit of weight on board. The litres `before` and `after` are as in `Passage`.
ARC = record(small="head fills needs_empty", reals="cost time haul before after")
# A route costs `start`, plus `scale` times its arcs and wage, and is kept if its net cost is under
# `threshold`. Costs within `tie` are equal. `room` is the capacity for demand.
RULES = record(
    integers="origin destination by_time mode width writes_bounds reads_bounds",
    reals="shift tank room wage scale start threshold tie",
)
# A label has `held` limits, from the index `limits` on, and has `burnt` litres since its last fill. `riders`
# is a hash of who is on board. Dominance needs the same `key`: that hash or, to enumerate, one of the stops.
_LABEL = record(small="node parent next limits held", integers="riders key", reals="cost time demand burnt")
_LIMIT = record(integers="node", reals="spare due")  # reach `node` within `spare`, and by the time `due`
_BOUND = record(small="node next", integers="riders", reals="cost used")  # `used` is the time or the load
_TALLY = record(integers="labels limits queued found bounds", reals="least")
_BUCKETS = 1 << 18


class Graph(NamedTuple):
    nodes: Records  # a node's arcs run from `first` to `last`, sorted by their heads' `early`
    arcs: Records
    load: Table
    capacity: Table
    least: Table  # time from the start at one node to the start at another, by any way
    ng_neighbours: Bits  # by node: its ng-neighbourhood, the items that stay in an ng-route's memory there
    rules: Records


class NodeDuals(NamedTuple):
    """The duals as labelling reads them: each node's share of its item's dual, and the subset-row cuts."""

    nodes: Table
    cut_duals: Table
    members: Bits  # by node: the cuts that it is a member of
    memory: Bits  # by node: the cuts whose limited memory it is in


class CompletionBounds(NamedTuple):
    """By node and set of riders, the least net cost of the rest of a route, by the time or load left."""

    heads: NDArray[np.int32]
    bounds: Records
    by_time: bool
    by_riders: bool


class Work(NamedTuple):
    labels: Records
    ng_memory: Bits  # by label: the items that the ng-route rule forbids it to serve next
    parity: Bits  # by label: the subset-row cuts whose dual it incurs at their next member
    limits: Records
    queue: Records
    heads: NDArray[np.int32]  # by bucket: the first of a linked list of settled labels
    best_queued: NDArray[np.int32]  # by bucket: the cheapest label queued so far
    cheapest: Table  # for a QUICK run: the lowest costs that were settled at each node
    limit_at: NDArray[np.int32]  # by node: the current label's limit that ends there, or -1
    seats: Table  # that the current label has free
    found: NDArray[np.int32]  # labels at the destination
    tally: Records


def as_bits(flags: NDArray[np.bool_]) -> Bits:
    """Each row as a bit set, in words of 64 bits."""
    packed = np.zeros((len(flags), 8 * math.ceil(flags.shape[1] / 64)), np.uint8)
    packed[:, : math.ceil(flags.shape[1] / 8)] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view("<i8")


def new_work(graph: Graph, labels: int, widest: int) -> Work:
    return Work(
        labels=np.zeros(labels, _LABEL),
        ng_memory=np.zeros((labels, graph.ng_neighbours.shape[1]), np.int64),
        parity=np.zeros((labels, MOST_CUTS // 64), np.int64),
        limits=np.zeros(3 * labels + 1000, _LIMIT),
        queue=np.zeros(labels, record(integers="label", reals="key")),
        heads=np.zeros(_BUCKETS, np.int32),
        best_queued=np.zeros(_BUCKETS, np.int32),
        cheapest=np.zeros((len(graph.nodes), widest)),
        limit_at=np.full(len(graph.nodes), -1, np.int32),
        seats=np.zeros(len(graph.capacity)),
        found=np.zeros(labels, np.int32),
        tally=np.zeros(1, _TALLY),
    )


def new_completion_bounds(graph: Graph, count: int) -> CompletionBounds:
    """An empty table, for labelling on this mirrored graph to fill."""
    by_time, by_riders = bool(graph.rules["by_time"].item()), bool(graph.nodes["opens"].any())
    return CompletionBounds(np.full(_BUCKETS, -1, np.int32), np.zeros(count, _BOUND), by_time, by_riders)


@kernel
def bucket_of(node: int, key: int) -> int:
    return ((key + node * 0x1E3779B97F4A7C15) >> 20) & (_BUCKETS - 1)
