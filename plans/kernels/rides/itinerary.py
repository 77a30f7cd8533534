"""Adding the breaks and fills to tours, since the search keeps only the order of the stops."""

import numpy as np

from greenroute.backends.jit import entry
from greenroute.backends.records import Nodes
from greenroute.instances.networks.base import Tours
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans import evaluation
from greenroute.plans.kernels.rides.detours import OUT_OF_ROOM, best_label, direct_cost, write_tour
from greenroute.plans.kernels.rides.extras import Extras, thorough
from greenroute.plans.kernels.rides.problem import Rides, new_problem
from greenroute.plans.kernels.rides.routes import drive, note_latest_and_spare

_LABELS = (1 << 16, 1 << 21)  # room for labels: on the first try, and on the second


def with_detours(rides: Rides, tours: Tours) -> Tours:
    """The tours with the breaks and fills that the search assumes. A tour that has no way is left out."""
    if rides.extras is None:
        return tours
    _itinerary(rides, rides.extras, 0, [])  # compiles, if it must
    found = {route: _itinerary(rides, rides.extras, route, tour) for route, tour in tours.items()}
    return {route: tour for route, tour in found.items() if tour}


def with_any_detours(network: RidesNetwork, tours: Tours) -> Tours:
    """Tours of only stops, each given its cheapest breaks and fills. A tour that has no way is left out."""
    rides = new_problem(network)
    assert rides.extras is not None
    found: Tours = {}
    for route, stops in tours.items():
        for labels in _LABELS:
            if (tour := _itinerary(rides, thorough(rides.extras, labels), route, stops)) is not None:
                break
        else:
            raise MemoryError("a route has too many ways to take its breaks and fills")
        found |= {route: tour} if tour else {}
    return found


def with_best_detours(network: RidesNetwork, tours: Tours) -> Tours:
    """Feasible tours, with their breaks and fills replaced by the cheapest for their order of stops."""
    rides, best = new_problem(network), dict(tours)
    assert rides.extras is not None
    for route, tour in tours.items():
        stops = network.only_stops(tour)
        cost, direct = evaluation.cost(network, {route: tour}), evaluation.cost(network, {route: stops})
        for labels in _LABELS:
            extras = thorough(rides.extras, labels)
            extras.settings["excess"] = cost - direct + 1e-6 * (network.typical_cost + cost)
            if (found := _itinerary(rides, extras, route, stops)) is not None:
                if found and evaluation.cost(network, {route: found}) <= cost * (1 + 1e-12):
                    best[route] = found
                break
    return best


def _itinerary(rides: Rides, extras: Extras, route: int, stops: list[int]) -> list[int] | None:
    """The tour with its detours. It is empty if there is no way, and None if the labels ran out of room."""
    tour = np.empty(len(extras.labels), np.uint32)
    size = _write_itinerary(rides, extras, route, np.array(stops, np.uint32), tour)
    return None if size == OUT_OF_ROOM else tour[: max(0, size)][::-1].tolist()


@entry
def _write_itinerary(rides: Rides, extras: Extras, route: int, stops: Nodes, tour: Nodes) -> int:
    row, size = len(rides.vehicles), len(stops)
    if size == 0 or drive(rides, route, stops, size, row) == np.inf:
        return 0
    note_latest_and_spare(rides.steps[row], size)
    direct_cost(extras, route, rides.steps[row], size)
    label = best_label(extras, rides.distance, route, rides.steps[row], size)
    return write_tour(extras.labels, label, tour) if label >= 0 else label
