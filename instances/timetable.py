"""From a solver's tours to a plan with the times that riders would choose."""

from itertools import pairwise, zip_longest

import highspy
import numpy as np

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.network import Network, Tours
from greenroute.instances.solution import Route, Solution, Step


def to_solution(network: Network, tours: Tours) -> Solution:
    """A tour that has no schedule is left without times, for the checker to explain."""
    routes = []
    for vehicle, tour in sorted(tours.items()):
        starts = best_times(network, vehicle, tour) or []
        steps = [
            Step(network.kind(node), network.sites[node].id, start)
            for node, start in zip_longest(tour, starts)
        ]
        routes.append(Route(vehicle, steps, distance=network.length(tour)))
    return Solution(routes)


def best_times(network: Network, vehicle: int, tour: list[int]) -> list[float] | None:
    """The schedule with the least total ride time, then the shortest shift, then the earliest times."""
    return _solve(network, vehicle, tour, 0.0) or _solve(network, vehicle, tour, 0.99 * TOLERANCE)


def _solve(network: Network, vehicle: int, tour: list[int], slack: float) -> list[float] | None:
    size = len(tour)
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("primal_feasibility_tolerance", 1e-9)
    zero = network.early[tour].max()  # times near zero keep their digits, even if the day starts at 1e9
    lp.addVars(size, network.early[tour] - zero, network.late[tour] - zero + slack)

    def apart(first: int, last: int, least: float, most: float) -> None:
        lp.addRow(least, most + slack, 2, np.array([first, last], dtype=np.int32), np.array([-1.0, 1.0]))

    # Every row is a difference of two times, so each of these weights outranks all the smaller ones.
    weights, shift, ride = np.ones(size), size + 1, 3 * (size + 1)
    for at, (here, there) in enumerate(pairwise(tour)):
        apart(at, at + 1, network.service[here] + network.duration[here, there], np.inf)
    apart(0, size - 1, 0, network.fleet_of[vehicle].max_duration)
    weights[[0, -1]] += -shift, shift
    position = {node: at for at, node in enumerate(tour)}
    for pickup, first in position.items():
        if pickup in network.pickups and (last := position.get(pickup + network.n, 0)) > first:
            apart(first, last, 0, network.service[pickup] + network.max_ride[pickup])
            weights[[first, last]] += -ride, ride
    lp.changeColsCost(size, np.arange(size, dtype=np.int32), weights)
    lp.run()
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return [round(float(zero + start), 9) + 0.0 for start in lp.getSolution().col_value]
