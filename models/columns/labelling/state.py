"""The graph that is labelled, and the arrays that a run works in."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.jit import kernel
from greenroute.backends.records import Records, record
from greenroute.instances.fields import Table

Bits = NDArray[np.int64]

# What it takes for one label to replace another, from least to most.
QUICK, EXACT, SAME_STOPS, NOTHING = range(4)
DONE, MORE, FULL = range(3)
MOST_CUTS = 256
EQUAL = 1e-9

# `item` is the job's row in the master, or -1. A pickup `opens` a ride, which lasts to that node.
NODE = record(integers="item opens closes first last code", reals="early late span demand weight")
ARC = record(small="head fills needs_empty", reals="cost time haul before after")  # litres round a fill
RULES = record(
    integers="origin destination by_time mode width writes_bounds reads_bounds",
    reals="shift tank room wage scale start threshold tie",  # costs within `tie` are equal
)
_LABEL = record(small="node parent next limits held", integers="riders key", reals="cost time demand burnt")
_LIMIT = record(integers="node", reals="spare due")
_BOUND = record(small="node next", integers="riders", reals="cost used")
_TALLY = record(integers="labels limits queued found bounds", reals="least")
_BUCKETS = 1 << 18


class Graph(NamedTuple):
    nodes: Records  # a node's arcs run from `first` to `last`, in the order that their heads' windows open
    arcs: Records
    load: Table
    capacity: Table
    least: Table  # time from the start at one node to the start at another, by any way
    ng_neighbours: Bits  # for each node, the items that a label there remembers having served
    rules: Records


class NodeDuals(NamedTuple):
    """What a route earns at each node. It pays a cut's toll at every second member, unless it forgets."""

    nodes: Table
    cut_duals: Table
    members: Bits  # by node
    memory: Bits


class CompletionBounds(NamedTuple):
    """For each node and set of riders, the least cost of getting there, as it falls with the time or load."""

    heads: NDArray[np.int32]
    bounds: Records
    by_time: bool
    by_riders: bool


class Work(NamedTuple):
    labels: Records
    ng_memory: Bits  # by label: the items that it may not serve again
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
        ng_memory=np.zeros((labels, graph.ng_neighbours.shape[1]), np.int64),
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


def new_completion_bounds(graph: Graph, count: int) -> CompletionBounds:
    """For a run on this graph to write."""
    by_time, by_riders = bool(graph.rules["by_time"].item()), bool(graph.nodes["opens"].any())
    return CompletionBounds(np.full(_BUCKETS, -1, np.int32), np.zeros(count, _BOUND), by_time, by_riders)


@kernel
def bucket_of(node: int, key: int) -> int:
    return ((key + node * 0x1E3779B97F4A7C15) >> 20) & (_BUCKETS - 1)
