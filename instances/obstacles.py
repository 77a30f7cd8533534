"""Why a request cannot be served by any plan. Each reason is a proof, so it uses least travel times."""

from collections.abc import Iterable

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.network import Fleet, Network

NO_PLACE = "no place was found for it on any route"


def obstacles(network: Network, pickups: Iterable[int]) -> dict[int, str]:
    """The requests, of those given, that no vehicle can serve even alone."""
    found = {}
    for pickup in pickups:
        reasons = []
        for fleet in network.fleets:
            if (reason := _obstacle(network, fleet, pickup)) is None:
                break
            reasons.append(reason)
        else:
            found[pickup] = max(reasons, key=lambda reason: reason[0])[1]
    return found


def _obstacle(network: Network, fleet: Fleet, p: int) -> tuple[int, str] | None:
    """How many tests this fleet passes, and why it fails the next."""
    d = p + network.n
    early, late, service, least = network.early, network.late, network.service, network.least_duration
    out, ride, home = least[fleet.origin, p], least[p, d], service[d] + least[d, fleet.destination]
    at_pickup = max(early[p], early[fleet.origin] + out)
    at_delivery = max(early[d], at_pickup + service[p] + ride)
    wait = at_delivery - late[p] - service[p]
    shift = out + service[p] + max(ride, wait) + home
    load = ", ".join(f"{amount:g}" for amount in network.instance.requests[p - 1].load)
    tests = [
        ((network.load[p] - fleet.capacity).max(), 0, f"its load of {load} is over every vehicle's capacity"),
        (ride, network.max_ride[p], "the quickest trip takes {:g}, and its ride limit is {:g}"),
        (at_pickup, late[p], "its pickup cannot be reached before {:g}, and the window ends at {:g}"),
        (at_delivery, late[d], "its delivery cannot be reached before {:g}, and the window ends at {:g}"),
        (wait, network.max_ride[p], "its windows force a ride of {:g}, and its ride limit is {:g}"),
        (
            at_delivery + home,
            late[fleet.destination],
            "the vehicle is back at {:g}, and the depot closes at {:g}",
        ),
        (shift, fleet.max_duration, "serving it takes {:g}, and the limit on a route is {:g}"),
    ]
    for passed, (needed, allowed, reason) in enumerate(tests):
        if needed > allowed + TOLERANCE:
            return passed, reason.format(needed, allowed)
    return None
