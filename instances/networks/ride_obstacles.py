"""Why a request cannot be served by any plan. Each reason is a proof, so it uses least travel times."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet, first_failure
from greenroute.instances.networks.legs import by_any_way

if TYPE_CHECKING:
    from greenroute.instances.networks.rides import RidesNetwork


def obstacles(network: RidesNetwork, jobs: list[int]) -> dict[int, str]:
    found = {}
    round_trips = [_litres_between_fills(network, fleet) for fleet in network.fleets] if jobs else []
    for job in jobs:
        failures = []
        for fleet, litres in zip(network.fleets, round_trips, strict=True):
            if (failure := _obstacle(network, fleet, job + 1, litres)) is None:
                break
            failures.append(failure)
        else:
            found[job] = max(failures)[1]
    return found


def _litres_between_fills(network: RidesNetwork, fleet: Fleet) -> Table:
    """By node: the least that is burnt from the fill before it to the fill after it."""
    nothing = np.zeros(len(network.sites))
    if not fleet.stations:
        return nothing
    least = fleet.burn.empty if network.is_plane else by_any_way(fleet.burn.empty, nothing)
    litres: Table = least[list(fleet.stations)].min(axis=0) + least[:, list(fleet.stations)].min(axis=1)
    return litres


def _obstacle(network: RidesNetwork, fleet: Fleet, p: int, litres: Table) -> tuple[int, str] | None:
    """How many tests this fleet passes, and why it fails the next."""
    d = p + network.n
    early, late, service, least = network.early, network.late, network.service, network.least_duration
    out, ride, home = least[fleet.origin, p], least[p, d], service[d] + least[d, fleet.destination]
    at_pickup = max(early[p], early[fleet.origin] + out)
    at_delivery = max(early[d], at_pickup + service[p] + ride)
    wait = at_delivery - late[p] - service[p]
    shift = out + service[p] + max(ride + sum(rest.duration for rest in fleet.kind.breaks), wait) + home
    load = ", ".join(f"{amount:g}" for amount in network.requests[p - 1].load)
    stop = "it" if network.instance.visits else "its pickup"
    breaks = fleet.kind.breaks
    rested = max([rest.early + rest.duration for rest in breaks], default=0)
    tests = [
        ((network.load[p] - fleet.capacity).max(), 0, f"its load of {load} is over every vehicle's capacity"),
        (ride, network.max_ride[p], "the quickest trip takes {:g}, and its ride limit is {:g}"),
        (at_pickup, late[p], stop + " cannot be reached before {:g}, and the window ends at {:g}"),
        (at_delivery, late[d], "its delivery cannot be reached before {:g}, and the window ends at {:g}"),
        (wait, network.max_ride[p], "its windows force a ride of {:g}, and its ride limit is {:g}"),
        (
            at_delivery + home,
            late[fleet.destination],
            "the vehicle is back at {:g}, and the depot closes at {:g}",
        ),
        (rested, late[fleet.destination], "the driver's breaks end at {:g}, and the depot closes at {:g}"),
        (
            max(litres[p], litres[d]),
            fleet.kind.tank,
            "it is out of range: from a station and back takes {:g} litres, and the tank holds {:g}",
        ),
        (shift, fleet.kind.max_duration, "serving it takes {:g}, and the limit on a route is {:g}"),
    ]
    return first_failure(tests)
