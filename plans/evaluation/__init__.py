"""The exact cost, times and speeds of given tours."""

from collections import defaultdict
from types import ModuleType

from greenroute.instances.networks.base import Network, Tours
from greenroute.plans.evaluation import rides, visits
from greenroute.plans.solution import Solution


def cost(network: Network, tours: Tours) -> float:
    """Of feasible tours, at their best times and speeds."""
    return float(_family(network).cost(network, tours))


def to_solution(network: Network, tours: Tours) -> Solution:
    """A tour that has no schedule is left without times, for the checker to explain."""
    return Solution(_family(network).routes(network, tours))


def tours_of(network: Network, solution: Solution) -> Tours:
    """A feasible plan's stops, without its breaks and fills."""
    nodes: dict[str, list[int]] = defaultdict(list)
    for node in network.stops:
        nodes[network.sites[node].id].append(node)
    fleets = ((route, network.fleet(route.vehicle)) for route in solution.routes)
    return {
        route.vehicle: [
            f.origin,
            *(node for step in route.stops for node in nodes[step.id]),
            f.destination,
        ]
        for route, f in fleets
    }


def _family(network: Network) -> ModuleType:
    return rides if network.instance.family == "rides" else visits
