"""From a solver's tours to a plan with the times that riders would choose."""

from __future__ import annotations

from itertools import pairwise, zip_longest
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.clock import Clock
from greenroute.instances.solution import Route, Step

if TYPE_CHECKING:
    from greenroute.instances.networks.rides import RidesNetwork


class _Halt(NamedTuple):
    kind: str | None  # None for the delivery that only ends a visit
    id: str
    early: float
    late: float
    service: float


def route(network: RidesNetwork, vehicle: int, tour: list[int]) -> Route:
    fleet = network.fleet(vehicle)
    calls = _halts(network, fleet, tour), network.path(fleet, tour), best_times(network, vehicle, tour) or []
    steps = [
        Step(halt.kind, halt.id, start, at=network.sites[site].id if halt.kind == "break" else None)
        for halt, site, start in zip_longest(*calls)
        if halt.kind
    ]
    distance, litres = network.distance_and_litres(vehicle, tour)
    if not fleet.kind.fuel:
        return Route(vehicle, steps, distance=distance)
    return Route(vehicle, steps, distance=distance, litres=litres, co2=litres * fleet.kind.co2_per_litre)


def _halts(network: RidesNetwork, fleet: Fleet, tour: list[int]) -> list[_Halt]:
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


def best_times(network: RidesNetwork, vehicle: int, tour: list[int]) -> list[float] | None:
    """The schedule with the least total ride time, then the shortest shift, then the earliest times."""
    size, fleet = len(tour), network.fleet(vehicle)
    early, late, service = np.array([halt[2:] for halt in _halts(network, fleet, tour)]).T
    clock = Clock(early, late)
    # Every rule is a difference of two times, so each of these weights outranks all the smaller ones.
    weights, shift, ride = np.ones(size), size + 1, 3 * (size + 1)
    for at, (here, there) in enumerate(pairwise(network.path(fleet, tour))):
        clock.apart(at, at + 1, least=service[at] + network.duration[here, there])
    clock.apart(0, size - 1, most=fleet.kind.max_duration)
    weights[[0, -1]] += -shift, shift
    position = {node: at for at, node in enumerate(tour)}
    for pickup, first in position.items():
        if pickup in network.pickups and (last := position.get(pickup + network.n, 0)) > first:
            clock.apart(first, last, most=network.service[pickup] + network.max_ride[pickup])
            weights[[first, last]] += -ride, ride
    return clock.times(weights)
