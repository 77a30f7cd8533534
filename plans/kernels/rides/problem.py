"""The arrays that the rides kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.records import Nodes, Records, record
from greenroute.instances.fields import Table
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans.kernels.primitives import SLACK
from greenroute.plans.kernels.rides.extras import Extras, new_extras
from greenroute.plans.kernels.tables import new_jobs, new_neighbours, new_nodes, new_vehicles, transposed

_STEP = record(
    nodes="node",
    small="boarded "  # the position where the ride or the shift that ends here began, or -1
    "riders "  # on board after this stop
    "ends",  # the position where the ride that begins here ends, if it has a limit
    reals="earliest latest "  # the range of feasible starts; its width is the forward time slack
    "service span "  # `span` is the most time from the start at `boarded` to the start here
    "elapsed "  # time since the route began, were there no waiting
    "leg "  # the distance to the next stop
    "spare "  # how much longer that leg may take, within the limits of the rides under way and the shift
    "load litres to_go",  # that leg's load and litres, and the litres from here to the end
)


class Rides(NamedTuple):
    jobs: Records
    nodes: Records
    vehicles: Records
    neighbours: Nodes
    distance: Table
    duration: Table  # the least between two stops: a detour by a station or the depot may be quicker
    distance_to: Table  # transposed, so that the legs into a node lie side by side in memory
    duration_to: Table
    distance_on: Table  # from a pickup, straight or by way of its delivery, whichever is less
    duration_on: Table
    load: Table
    capacity: Table
    steps: Records  # by route and position; the last row is room for a trial
    free: NDArray[np.float64]  # seats left, by route, position and kind
    trial: Nodes
    extras: Extras | None


def new_problem(network: RidesNetwork) -> Rides:
    nodes, vehicles = _nodes(network), new_vehicles(network)
    shape = len(vehicles) + 1, 2 * network.n + 2
    duration, distance_to = network.quickest_leg, transposed(network.distance)
    return Rides(
        jobs=new_jobs(network, nodes),
        nodes=nodes,
        vehicles=vehicles,
        neighbours=new_neighbours(network, nodes, time_weight=0.1),
        distance=network.distance,
        duration=duration,
        distance_to=distance_to,
        duration_to=distance_to if duration is network.distance else transposed(duration),
        distance_on=_onward(network, network.distance),
        duration_on=_onward(network, duration),
        load=network.load,
        capacity=np.array([network.fleet_of[vehicle].capacity + SLACK for vehicle in range(len(vehicles))]),
        steps=np.zeros(shape, _STEP),
        free=np.zeros((*shape, network.load.shape[1])),
        trial=np.zeros(shape[1], np.uint32),
        extras=new_extras(network),
    )


def _onward(network: RidesNetwork, legs: Table) -> Table:
    p, d = network.pickups, network.deliveries
    if network.is_plane:
        return legs
    return np.vstack([legs[:1], np.minimum(legs[p], legs[p, d][:, None] + legs[d])])


def _nodes(network: RidesNetwork) -> Records:
    """Only a delivery has a `pickup`, and a `span`: the most time from the pickup's start to its own."""
    pickups, deliveries = np.array(network.pickups, dtype=int), np.array(network.deliveries, dtype=int)
    nodes = new_nodes(network, integers="pickup position", reals="span")
    nodes["pickup"] = -1
    nodes["pickup"][deliveries] = pickups
    nodes["span"][deliveries] = span = network.service[pickups] + network.max_ride[pickups] + SLACK
    # Time-window tightening: the windows of a pickup and its delivery narrow each other.
    early, late, service = network.early.copy(), network.late + SLACK, network.service[pickups]
    early[pickups] = np.maximum(early[pickups], early[deliveries] - span)
    late[deliveries] = np.minimum(late[deliveries], late[pickups] + span)
    early[deliveries] = np.maximum(early[deliveries], early[pickups] + service)
    late[pickups] = np.minimum(late[pickups], late[deliveries] - service)
    nodes["early"], nodes["late"] = early, late
    return nodes
