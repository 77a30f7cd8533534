"""Evaluating tours of rides: their cost, and the schedule that is best for their riders."""

import math
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from greenroute.instances.networks.base import Fleet, Tours
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans.evaluation.timing import TimingLp
from greenroute.plans.solution import Route, Step


class _Window(NamedTuple):
    """A step of a tour, with its time window and service time."""

    kind: str | None  # None for the delivery that only ends a visit
    id: str
    early: float
    late: float
    service: float


def cost(network: RidesNetwork, tours: Tours) -> float:
    prices = (network.fleet_of[vehicle].prices for vehicle in tours)
    driven = (_distance_and_litres(network, vehicle, tour) for vehicle, tour in tours.items())
    return math.fsum(p.distance * d + p.litre * litres for p, (d, litres) in zip(prices, driven, strict=True))


def routes(network: RidesNetwork, tours: Tours) -> list[Route]:
    return [_route(network.given, vehicle, tour) for vehicle, tour in sorted(tours.items())]


def _distance_and_litres(network: RidesNetwork, vehicle: int, tour: list[int]) -> tuple[float, float]:
    fleet = network.fleet(vehicle)
    path = network.path(fleet, tour)
    legs = network.distance[path[:-1], path[1:]]
    if fleet.kind.fuel is None:
        return float(legs.sum()), 0.0
    carried = np.cumsum([network.weight[node] if node in network.stops else 0 for node in tour[:-1]])
    litres = fleet.burn.empty[path[:-1], path[1:]] + fleet.burn.per_load * carried * legs
    return float(legs.sum()), float(litres.sum())


def _route(network: RidesNetwork, vehicle: int, tour: list[int]) -> Route:
    fleet = network.fleet(vehicle)
    timed = zip_longest(
        _windows(network, fleet, tour), network.path(fleet, tour), best_times(network, vehicle, tour) or []
    )
    steps = [
        Step(kind, id, start, at=network.sites[site].id if kind == "break" else None)
        for (kind, id, *_), site, start in timed
        if kind
    ]
    distance, litres = _distance_and_litres(network, vehicle, tour)
    if not fleet.kind.fuel:
        return Route(vehicle, steps, distance=distance)
    return Route(vehicle, steps, distance=distance, litres=litres, co2=litres * fleet.kind.co2_per_litre)


def _windows(network: RidesNetwork, fleet: Fleet, tour: list[int]) -> list[_Window]:
    kinds = ("visit", None) if network.instance.visits else ("pickup", "delivery")
    windows = []
    for at, node in enumerate(tour):
        if rest := network.break_at(fleet, node):
            windows.append(_Window("break", rest.id, rest.early, rest.late, rest.duration))
        elif node in network.stops or at in (0, len(tour) - 1):
            kind = kinds[node > network.n] if node in network.stops else "depot"
            times = network.early[node], network.late[node], network.service[node]
            windows.append(_Window(kind, network.sites[node].id, *times))
        else:
            windows.append(_Window("station", network.sites[node].id, 0, np.inf, fleet.kind.fill_time))
    return windows


def best_times(network: RidesNetwork, vehicle: int, tour: list[int]) -> list[float] | None:
    """The schedule with the least total ride time, then the shortest shift, then the earliest times."""
    size, fleet = len(tour), network.fleet(vehicle)
    early, late, service = np.array([window[2:] for window in _windows(network, fleet, tour)]).T
    lp = TimingLp(early, late)
    # All rows are difference constraints, so these weights are enough to order the three aims strictly.
    weights, shift, ride = np.ones(size), size + 1, 3 * (size + 1)
    for at, (here, there) in enumerate(pairwise(network.path(fleet, tour))):
        lp.add_lag(at, at + 1, least=service[at] + network.duration[here, there])
    lp.add_lag(0, size - 1, most=fleet.kind.max_duration)
    weights[[0, -1]] += -shift, shift
    position = {node: at for at, node in enumerate(tour)}
    for pickup, first in position.items():
        if pickup in network.pickups and (last := position.get(pickup + network.n, 0)) > first:
            lp.add_lag(first, last, most=network.service[pickup] + network.max_ride[pickup])
            weights[[first, last]] += -ride, ride
    return lp.times(weights)
