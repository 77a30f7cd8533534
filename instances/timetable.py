"""From a solver's tours to a plan with the times that riders would choose."""

from itertools import pairwise, zip_longest
from typing import NamedTuple

import highspy
import numpy as np

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.network import Fleet, Network, Tours
from greenroute.instances.solution import Route, Solution, Step


class _Halt(NamedTuple):
    kind: str | None  # None for the delivery that only ends a visit
    id: str
    early: float
    late: float
    service: float


def to_solution(network: Network, tours: Tours) -> Solution:
    """A tour that has no schedule is left without times, for the checker to explain."""
    return Solution([_route(network, vehicle, tour) for vehicle, tour in sorted(tours.items())])


def _route(network: Network, vehicle: int, tour: list[int]) -> Route:
    vehicle, number = min(vehicle, len(network.fleet_of) - 1), vehicle  # an edited model may use too many
    fleet = network.fleet_of[vehicle]
    calls = _halts(network, fleet, tour), network.path(fleet, tour), best_times(network, vehicle, tour) or []
    steps = [
        Step(halt.kind, halt.id, start, at=network.sites[site].id if halt.kind == "break" else None)
        for halt, site, start in zip_longest(*calls)
        if halt.kind
    ]
    distance, litres = network.distance_and_litres(vehicle, tour)
    co2 = None if litres is None else litres * fleet.kind.co2_per_litre
    return Route(number, steps, distance=distance, litres=litres, co2=co2)


def _halts(network: Network, fleet: Fleet, tour: list[int]) -> list[_Halt]:
    kinds = ("visit", None) if network.instance.visits else ("pickup", "delivery")
    halts = []
    for at, node in enumerate(tour):
        if rest := network.break_at(fleet, node):
            halts.append(_Halt("break", rest.id, rest.early, rest.late, rest.duration))
        elif node in network.stops or at in (0, len(tour) - 1):
            kind = kinds[node > network.n] if node in network.stops else "depot"
            times = network.early[node], network.late[node], network.service[node]
            halts.append(_Halt(kind, network.sites[node].id, *times))
        else:
            halts.append(_Halt("station", network.sites[node].id, 0, np.inf, fleet.kind.fill_time))
    return halts


def best_times(network: Network, vehicle: int, tour: list[int]) -> list[float] | None:
    """The schedule with the least total ride time, then the shortest shift, then the earliest times."""
    return _solve(network, vehicle, tour, 0.0) or _solve(network, vehicle, tour, 0.99 * TOLERANCE)


def _solve(network: Network, vehicle: int, tour: list[int], slack: float) -> list[float] | None:
    size, fleet = len(tour), network.fleet_of[vehicle]
    early, late, service = np.array([halt[2:] for halt in _halts(network, fleet, tour)]).T
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("primal_feasibility_tolerance", 1e-9)
    zero = early.max()  # times near zero keep their digits, even if the day starts at 1e9
    lp.addVars(size, early - zero, late - zero + slack)

    def apart(first: int, last: int, least: float, most: float) -> None:
        lp.addRow(least, most + slack, 2, np.array([first, last], dtype=np.int32), np.array([-1.0, 1.0]))

    # Every row is a difference of two times, so each of these weights outranks all the smaller ones.
    weights, shift, ride = np.ones(size), size + 1, 3 * (size + 1)
    for at, (here, there) in enumerate(pairwise(network.path(fleet, tour))):
        apart(at, at + 1, service[at] + network.duration[here, there], np.inf)
    apart(0, size - 1, 0, fleet.kind.max_duration)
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
