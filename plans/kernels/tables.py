"""The tables that every family's `Problem` has: nodes, jobs, vehicles and neighbours."""

import numpy as np

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records, fill, record
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import FOREVER, Network
from greenroute.plans.kernels.primitives import SLACK

_NEIGHBOURS = 100

_JOB = record(nodes="first second", integers="apart", reals="size remoteness width time")


def new_nodes(network: Network, *, integers: str = "", reals: str = "") -> Records:
    """A record for each node, with its job, time window and service time, and a family's own fields."""
    kind = record(integers=f"job {integers}", reals=f"early late service {reals}")
    nodes = np.zeros(len(network.sites), kind)
    nodes["job"] = -1
    for job, stops in enumerate(network.jobs):
        nodes["job"][list(stops)] = job
    nodes["early"], nodes["late"], nodes["service"] = network.early, network.late + SLACK, network.service
    return nodes


def new_jobs(network: Network, nodes: Records, *, apart: bool = False) -> Records:
    jobs = np.zeros(len(network.jobs), _JOB)
    jobs["first"], jobs["second"] = ([stops[at] for stops in network.jobs] for at in (0, -1))
    first, second = jobs["first"], jobs["second"]
    origins = sorted({fleet.origin for fleet in network.fleets})
    jobs["apart"] = apart & (first != second)
    jobs["size"] = network.load[first].sum(axis=1) + jobs["apart"]
    jobs["remoteness"] = network.distance[first, second] + network.distance[origins][:, first].min(axis=0)
    jobs["width"] = (nodes["late"] - nodes["early"])[first] + (nodes["late"] - nodes["early"])[second]
    jobs["time"] = nodes["early"][first] if nodes["early"].any() else jobs["remoteness"]
    return jobs


def new_vehicles(network: Network, *, integers: str = "", reals: str = "") -> Records:
    kind = record(
        nodes="origin destination", integers=f"fleet twin next {integers}", reals=f"size max_duration {reals}"
    )
    vehicles = np.zeros(len(network.fleet_of), kind)
    for number, fleet in enumerate(network.fleets):
        fill(
            vehicles,
            fleet.vehicles,
            origin=fleet.origin,
            destination=fleet.destination,
            fleet=number,
            twin=(-1, *fleet.vehicles[:-1]),
            next=(*fleet.vehicles[1:], -1),
            size=fleet.capacity.sum(),
            max_duration=fleet.kind.max_duration + SLACK,
        )
    return vehicles


def new_neighbours(network: Network, nodes: Records, time_weight: float = 0.3) -> Nodes:
    """Each stop's nearest stops, by travel time plus `time_weight` times how far apart their windows lie."""
    stops = slice(1, len(network.stops) + 1)
    early, late = nodes["early"][stops], nodes["late"][stops]
    middle = (early + np.minimum(late, late[late < FOREVER].max(initial=early.max(initial=0)))) / 2
    count = min(_NEIGHBOURS, len(network.stops))
    neighbours = np.zeros((len(nodes), count), np.uint32)
    for stop in network.stops:
        apart = network.duration[stop, stops] + time_weight * np.abs(middle - middle[stop - 1])
        apart[stop - 1] = -1
        nearest = np.flatnonzero(apart <= np.partition(apart, count - 1)[count - 1])
        neighbours[stop] = 1 + nearest[np.argsort(apart[nearest], kind="stable")[:count]]
    return neighbours


def transposed(matrix: Table) -> Table:
    """A transpose in which the legs into a node lie side by side in memory. It also takes stacks."""
    turned = matrix.swapaxes(-1, -2)
    return matrix if np.array_equal(matrix, turned) else np.ascontiguousarray(turned)


@kernel
def hash_route(fleet: int, stops: Nodes, size: int) -> int:
    """A positive hash of a fleet and its stops, so that 0 can mark an empty entry."""
    key = np.uint64(fleet + 1)
    for at in range(size):
        key = (key + stops[at]) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(29)
    return max(1, int(np.int64(key >> np.uint64(1))))
