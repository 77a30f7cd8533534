"""Evaluating tours of visits or of freight: their cost and routes, at their best times and speeds."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from types import ModuleType
from typing import Any

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import CLOSED, Fleet, Tours
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.instances.networks.legs import pace
from greenroute.instances.networks.visits import PaceCost, VisitsNetwork
from greenroute.plans.evaluation import freight, speeds
from greenroute.plans.evaluation.speeds import Drive, Group
from greenroute.plans.solution import Route, Step


def cost(network: VisitsNetwork, tours: Tours) -> float:
    found = drives(network, tours) if network.is_estimated else {}
    if network.is_estimated and len(found) < len(tours):
        return math.inf
    return math.fsum(_cost(network, vehicle, tour, found.get(vehicle)) for vehicle, tour in tours.items())


def routes(network: VisitsNetwork, tours: Tours) -> list[Route]:
    found = drives(network, tours)
    for vehicles in _coupled(network, tours) if network.given is not network else ():
        if vehicles[0] in found:  # keep the speeds, but take the times from the network without conditioning
            paces: Any = [found.pop(vehicle).paces for vehicle in vehicles]
            paces = np.concatenate(paces) if network.paces else None
            retimed = _timing(network).timed(network.given, _group(network, tours, vehicles), paces)
            found |= dict(zip(vehicles, retimed or [], strict=False))
    return [_route(network.given, k, tour, found.get(k)) for k, tour in sorted(tours.items())]


def drives(network: VisitsNetwork, tours: Tours) -> dict[int, Drive]:
    """The best times and paces, by vehicle. A tour that has no schedule is left out."""
    found: dict[int, Drive] = {}
    for vehicles in _coupled(network, tours):
        if (group := _group(network, tours, vehicles)) not in network.known_drives:
            is_open = all(network.duration[tour[:-1], tour[1:]].max() < CLOSED for _, tour in group)
            network.known_drives[group] = _timing(network).best_drives(network, group) if is_open else None
        found |= dict(zip(vehicles, network.known_drives[group] or [], strict=False))
    return found


def _timing(network: VisitsNetwork) -> ModuleType:
    return freight if isinstance(network, FreightNetwork) else speeds


def _group(network: VisitsNetwork, tours: Tours, vehicles: list[int]) -> Group:
    return tuple((network.fleet(vehicle).vehicles[0], tuple(tours[vehicle])) for vehicle in vehicles)


def _coupled(network: VisitsNetwork, tours: Tours) -> Iterator[list[int]]:
    """The vehicles, in groups that pairs tie together."""
    vehicle_of = {node: vehicle for vehicle, tour in tours.items() for node in tour[1:-1]}
    left = dict.fromkeys(sorted(tours))
    while left:
        group = [left.popitem()[0]]
        for vehicle in group:
            for other in map(vehicle_of.get, network.partner[tours[vehicle]].tolist()):
                if other is not None and other in left:
                    del left[other]
                    group.append(other)
        yield sorted(group)


def _litres(network: VisitsNetwork, fleet: Fleet, tour: list[int], paces: Table | None) -> Table:
    legs, burn = (tour[:-1], tour[1:]), fleet.burn
    load = np.cumsum(network.demand[tour[:0:-1]])[::-1]
    litres: Table = burn.empty[legs] + burn.per_load * load * burn.haul[legs]
    if paces is not None:
        litres = litres + network.distance[legs] * PaceCost(burn.idle, burn.drag).at(paces)
    return litres


def _cost(network: VisitsNetwork, vehicle: int, tour: list[int], drive: Drive | None) -> float:
    fleet, legs = network.fleet(vehicle), (tour[:-1], tour[1:])
    prices, paces = fleet.prices, drive and drive.paces
    driving = network.duration[legs] if paces is None else network.distance[legs] * paces
    cost = prices.fixed + prices.distance * network.distance[legs].sum()
    cost += prices.work * (driving.sum() + network.service[tour].sum())
    cost += prices.litre * _litres(network, fleet, tour, paces).sum()
    return float(cost + (prices.wage * (drive.starts[-1] - network.early[fleet.origin]) if drive else 0))


def _route(network: VisitsNetwork, vehicle: int, tour: list[int], drive: Drive | None) -> Route:
    fleet, paces = network.fleet(vehicle), drive and drive.paces
    has_speeds = drive is not None or not network.paces
    litres = _litres(network, fleet, tour, paces) if fleet.kind.fuel and has_speeds else None
    steps = []
    for at, (node, start) in enumerate(zip_longest(tour, drive.starts if drive else [])):
        leg = {}
        if paces is not None and at < len(paces):
            kmh = pace(network.instance, paces[at])
            as_given = (each for each in network.instance._speeds if math.isclose(each, kmh, rel_tol=1e-13))
            kmh = next(as_given, kmh)
            leg = {"departure": start + network.service[node], "speed_kmh": kmh}
            leg |= {} if litres is None else {"litres": litres[at]}
        kind = "visit" if node in network.stops else "depot"
        steps.append(Step(kind, network.sites[node].id, start, **leg))
    fuel = {} if litres is None else {"litres": litres.sum(), "co2": litres.sum() * fleet.kind.co2_per_litre}
    return Route(vehicle, steps, distance=network.distance[tour[:-1], tour[1:]].sum(), **fuel)
