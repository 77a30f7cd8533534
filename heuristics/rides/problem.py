"""The arrays that the rides kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.heuristics.family import SLACK, Nodes, Records, record
from greenroute.heuristics.rides.extras import Extras, new_extras
from greenroute.instances.fields import Table
from greenroute.instances.network import Network

_NEIGHBOURS = 100
_TIME_WEIGHT = 0.3  # of the time between two windows, against the time to drive


# Only a delivery has a `pickup`, and a `span`: the most time from the start of service there to here.
_NODE = record(integers="job pickup position", reals="early late service span")
_JOB = record(nodes="first second", reals="size remoteness width time")
_VEHICLE = record(nodes="origin destination", integers="fleet twin", reals="max_duration")
_CALL = record(
    nodes="node",
    integers="boarded "  # the position where the ride or the shift that ends here began, or -1
    "riders "  # on board after this stop
    "ends",  # the position where the ride that begins here ends, if it has a limit
    reals="earliest latest "  # the range of starts over all feasible schedules
    "service span "
    "elapsed "  # time since the route began, were there no waiting
    "leg "  # the distance to the next stop
    "spare "  # how much longer that leg may take, as far as the rides under way and the shift go
    "load litres to_go",  # on that leg, and the litres from here to the end
)


class Rides(NamedTuple):
    jobs: Records
    nodes: Records
    vehicles: Records
    neighbours: Nodes
    distance: Table
    duration: Table  # the least, if a detour can save time
    distance_to: Table  # transposed, so that the legs into a node lie side by side in memory
    duration_to: Table
    load: Table
    capacity: Table
    calls: Records  # by route and position; the last row is room for a trial
    free: NDArray[np.float64]  # seats left, by route, position and kind
    trial: Nodes
    extras: Extras | None


def new_rides(network: Network) -> Rides:
    nodes, vehicles = _nodes(network), _vehicles(network)
    shape = len(vehicles) + 1, 2 * network.n + 2
    duration, distance_to = network.quickest_leg, _transposed(network.distance)
    return Rides(
        jobs=_jobs(network, nodes),
        nodes=nodes,
        vehicles=vehicles,
        neighbours=_neighbours(network, nodes),
        distance=network.distance,
        duration=duration,
        distance_to=distance_to,
        duration_to=distance_to if duration is network.distance else _transposed(duration),
        load=network.load,
        capacity=np.array([network.fleet_of[vehicle].capacity + SLACK for vehicle in range(len(vehicles))]),
        calls=np.zeros(shape, _CALL),
        free=np.zeros((*shape, network.load.shape[1])),
        trial=np.zeros(shape[1], np.uint32),
        extras=new_extras(network),
    )


def _transposed(matrix: Table) -> Table:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def _nodes(network: Network) -> Records:
    pickups, deliveries = np.array(network.pickups, dtype=int), np.array(network.deliveries, dtype=int)
    nodes = np.zeros(len(network.sites), _NODE)
    nodes["job"] = nodes["pickup"] = -1
    nodes["job"][pickups] = nodes["job"][deliveries] = pickups - 1
    nodes["pickup"][deliveries] = pickups
    nodes["service"] = network.service
    nodes["span"][deliveries] = span = network.service[pickups] + network.max_ride[pickups] + SLACK
    # Each window narrows its partner's.
    early, late, service = network.early.copy(), network.late + SLACK, network.service[pickups]
    early[pickups] = np.maximum(early[pickups], early[deliveries] - span)
    late[deliveries] = np.minimum(late[deliveries], late[pickups] + span)
    early[deliveries] = np.maximum(early[deliveries], early[pickups] + service)
    late[pickups] = np.minimum(late[pickups], late[deliveries] - service)
    nodes["early"], nodes["late"] = early, late
    return nodes


def _jobs(network: Network, nodes: Records) -> Records:
    jobs = np.zeros(network.n, _JOB)
    jobs["first"], jobs["second"] = network.pickups, network.deliveries
    first, second = jobs["first"], jobs["second"]
    jobs["size"] = network.load[first].sum(axis=1)
    jobs["remoteness"] = network.distance[first, second] + network.distance[0, first]
    jobs["width"] = (nodes["late"] - nodes["early"])[first] + (nodes["late"] - nodes["early"])[second]
    jobs["time"] = nodes["early"][first]
    return jobs


def _vehicles(network: Network) -> Records:
    vehicles = np.zeros(len(network.fleet_of), _VEHICLE)
    for number, fleet in enumerate(network.fleets):
        for twin, vehicle in zip((-1, *fleet.vehicles), fleet.vehicles, strict=False):
            vehicles[vehicle] = fleet.origin, fleet.destination, number, twin, fleet.kind.max_duration + SLACK
    return vehicles


def _neighbours(network: Network, nodes: Records) -> Nodes:
    stops = slice(1, 2 * network.n + 1)
    early, late = nodes["early"][stops], nodes["late"][stops]
    middle = (early + np.minimum(late, late[np.isfinite(late)].max(initial=early.max(initial=0)))) / 2
    count = min(_NEIGHBOURS, 2 * network.n)
    neighbours = np.zeros((len(nodes), count), np.uint32)
    for stop in network.stops:
        apart = network.duration[stop, stops] + _TIME_WEIGHT * np.abs(middle - middle[stop - 1])
        apart[stop - 1] = -1
        nearest = np.flatnonzero(apart <= np.partition(apart, count - 1)[count - 1])
        neighbours[stop] = 1 + nearest[np.argsort(apart[nearest], kind="stable")[:count]]
    return neighbours
