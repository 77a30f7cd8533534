"""Each family's relaxation, on which the bounds rest: which legs a route may use, and their least costs.

Every feasible route is a path over these legs, at no more than its true cost. The bounds need no more.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.fields import Table
from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet, Network
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.instances.networks.legs import shortest_paths
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.networks.visits import VisitsNetwork


class Legs(NamedTuple):
    usable: NDArray[np.bool_]
    cost: Table
    haul: Table | None = None  # the extra cost for each unit of weight on board
    wage: float = 0.0  # on the return time
    is_exact: bool = True  # every path is a feasible route, at its true cost


def least_legs(network: Network, fleet: Fleet) -> Legs:
    legs = _of_rides(network, fleet) if isinstance(network, RidesNetwork) else _of_visits(network, fleet)  # type: ignore[arg-type]
    ends = np.isin(np.arange(len(network.sites)), network.stops)
    tails, heads = ends.copy(), ends.copy()
    tails[fleet.origin] = heads[fleet.destination] = True
    usable = legs.usable & tails[:, None] & heads
    usable[fleet.origin, fleet.destination] = False
    np.fill_diagonal(usable, False)
    return legs._replace(usable=usable)


def _of_rides(network: RidesNetwork, fleet: Fleet) -> Legs:
    """Breaks and fills are left out, and a leg is as short as any detour could make it."""
    prices, burn, p, d = fleet.prices, fleet.burn, network.pickups, network.deliveries
    quickest = network.by_detours(network.duration, fleet)
    usable = (network.early + network.service)[:, None] + quickest <= network.late + network.tolerance
    usable[fleet.origin, d] = usable[p, fleet.destination] = usable[d, p] = False
    cost = network.by_detours(network.least_costs(fleet, slice(None)), fleet)
    per_load = prices.litre * burn.per_load
    haul = per_load * network.by_detours(network.distance, fleet) if per_load else None
    return Legs(usable, cost, haul, is_exact=not (fleet.kind.breaks or fleet.stations))


def _of_visits(network: VisitsNetwork, fleet: Fleet) -> Legs:
    """Synchronisation is left out. A leg has its cheapest speed, and a demand is hauled the shortest way."""
    prices, per_load = fleet.prices, fleet.prices.litre * fleet.burn.per_load * network.demand.any()
    usable = (network.early + network.service)[:, None] + network.duration <= network.late + network.tolerance
    usable &= network.demand[:, None] + network.demand <= fleet.capacity[0] + TOLERANCE
    cost, wage = network.leg_costs(fleet).copy(), prices.wage
    is_freight, pace_cost = isinstance(network, FreightNetwork), network.pace_cost(fleet)
    has_choice = bool(network.paces) and (
        is_freight or (len(network.useful_paces(fleet)) > 1 and pace_cost.fast > 0)
    )
    if has_choice or is_freight:  # the wage is then only for the work, as if nobody waited
        cost += wage * (network.service if network.paces else network.service + network.duration)
        pace_cost, wage = pace_cost._replace(slow=pace_cost.slow + wage), 0.0
    if network.paces:
        paces = [pace_cost.best(*network.paces)] if network.instance.speed_range_kmh else network.paces
        rates = np.full(len(cost), min(map(pace_cost.at, paces if has_choice else network.paces[:1])))
        if isinstance(network, FreightNetwork):  # when the first leg starts is known
            opening = network.early[fleet.origin]
            levels = zip(paces, network.periods, strict=True)
            rates[fleet.origin] = min(
                pace_cost.at(p) for p, periods in levels if any(a <= opening <= b for a, b in periods)
            )
        cost += rates[:, None] * network.distance
    if per_load:
        is_flat = network.is_plane and fleet.burn.haul is network.distance
        haul = fleet.burn.haul if is_flat else shortest_paths(fleet.burn.haul, np.zeros(len(cost)))
        cost += per_load * network.demand * haul[fleet.origin]
    cost[fleet.origin] += prices.fixed
    return Legs(usable, cost, None, wage, not (network.instance.pairs or has_choice or per_load))


def fewest_vehicles(network: Network) -> int:
    """A lower bound on the vehicles: enough to hold all the demand, and two if there is a pair."""
    least = min(1, len(network.jobs)) + bool(network.instance.pairs)
    if not isinstance(network, VisitsNetwork):
        return least
    capacities = (fleet.capacity[0] + TOLERANCE for fleet in network.fleet_of.values())
    room = np.cumsum(sorted(capacities, reverse=True))
    return max(least, 1 + int(np.searchsorted(room, math.fsum(network.demand))))
