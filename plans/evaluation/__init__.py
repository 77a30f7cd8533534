"""Exact evaluation of given tours: their cost, and their best times and speeds."""

from collections import defaultdict
from types import ModuleType

from greenroute.instances.networks.base import Network, Tours
from greenroute.plans.evaluation import rides, visits
from greenroute.plans.solution import Solution


def cost(network: Network, tours: Tours) -> float:
    """The cost of feasible tours, at their best times and speeds."""
    return float(_family(network).cost(network, tours))


def to_solution(network: Network, tours: Tours) -> Solution:
    """The tours with their times. One that has no schedule is left without, for the checker to explain."""
    return Solution(_family(network).routes(network, tours))


def tours_of(network: Network, solution: Solution) -> Tours:
    """A feasible plan as tours, without its breaks and fills."""
    nodes: dict[str, list[int]] = defaultdict(list)
    for node in network.stops:
        nodes[network.sites[node].id].append(node)
    tours: Tours = {}
    for route in solution.routes:
        fleet = network.fleet(route.vehicle)
        stops = [node for step in route.stops for node in nodes[step.id]]
        tours[route.vehicle] = [fleet.origin, *stops, fleet.destination]
    return tours


def _family(network: Network) -> ModuleType:
    return rides if network.instance.family == "rides" else visits
