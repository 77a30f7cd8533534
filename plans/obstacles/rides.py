"""Why a request cannot be served, if no trip is quicker than the given travel times."""

from collections.abc import Callable

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.legs import shortest_paths
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.units import worded_duration, worded_time
from greenroute.plans.obstacles import reasons
from greenroute.plans.obstacles.reasons import Limit

_OUT_OF_RANGE = "it is out of range: from a station and back takes {} litres, and the tank holds {}"


def obstacles(network: RidesNetwork, jobs: list[int], times: Table) -> dict[int, str]:
    ranges = [_litres_between_fills(network, fleet) for fleet in network.fleets]
    found = {}
    for job in jobs:
        failures = [
            reasons.first_failure(network, _limits(network, fleet, job + 1, times, litres(job + 1)))
            for fleet, litres in zip(network.fleets, ranges, strict=True)
        ]
        if reason := reasons.nearest_miss(failures):
            found[job] = reason
    return found


def _litres_between_fills(network: RidesNetwork, fleet: Fleet) -> Callable[[int], float]:
    """A function from a pickup to the least fuel that the tank must hold to serve its request."""
    if not fleet.stations:
        return lambda _: 0.0
    least = fleet.burn.empty
    if not network.is_plane:
        least = shortest_paths(least, np.zeros(len(least)))
    since_fill = least[_within_reach(fleet, least)].min(axis=0)
    until_fill = least[:, _within_reach(fleet, least.T)].min(axis=1)

    def litres(p: int) -> float:
        d = p + network.n
        if network.refuel_with_riders:
            return float(max(since_fill[p] + until_fill[p], since_fill[d] + until_fill[d]))
        return float(since_fill[p] + least[p, d] + until_fill[d])

    return litres


def _within_reach(fleet: Fleet, litres: Table) -> list[int]:
    """The stations that a vehicle can get to from its depot, one tank at a time."""
    reached, others = [fleet.origin], set(fleet.stations) - {fleet.origin}
    for here in reached:
        near = [there for there in others if litres[here, there] <= fleet.kind.tank + TOLERANCE]
        reached += near
        others.difference_update(near)
    return reached


def _limits(network: RidesNetwork, fleet: Fleet, p: int, times: Table, litres: float) -> list[Limit]:
    d, kind = p + network.n, fleet.kind
    early, late, service, max_ride = network.early, network.late, network.service, network.max_ride[p]
    out, ride, home = times[fleet.origin, p], times[p, d], service[d] + times[d, fleet.destination]
    at_pickup = max(early[p], early[fleet.origin] + out)
    at_delivery = max(early[d], at_pickup + service[p] + ride)
    wait = at_delivery - late[p] - service[p]
    shift = out + service[p] + max(ride + sum(rest.duration for rest in kind.breaks), wait) + home
    rested = max([rest.early + rest.duration for rest in kind.breaks], default=0)
    excess, closing = (network.load[p] - fleet.capacity).max(), late[fleet.destination]
    pickup = "it" if network.instance.visits else "its pickup"
    too_late = " cannot be reached before {}, and the window ends at {}"
    return [
        reasons.over_capacity("load", network.requests[p - 1].load, kind.capacity, excess),
        reasons.by_open_roads(out, ride, home),
        Limit(ride, max_ride, "the quickest trip takes {}, and its ride limit is {}", worded_duration),
        Limit(at_pickup, late[p], pickup + too_late, worded_time),
        Limit(at_delivery, late[d], "its delivery" + too_late, worded_time),
        Limit(wait, max_ride, "its windows force a ride of {}, and its ride limit is {}", worded_duration),
        Limit(at_delivery + home, closing, reasons.BACK_TOO_LATE, worded_time),
        Limit(rested, closing, "the driver's breaks end at {}, and the depot closes at {}", worded_time),
        Limit(litres, kind.tank, _OUT_OF_RANGE),
        Limit(shift, kind.max_duration, reasons.ROUTE_TOO_LONG, worded_duration),
    ]
