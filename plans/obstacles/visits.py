"""Why a visit or a pair cannot be served, if no trip is quicker than the given travel times."""

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.instances.units import worded_duration, worded_time
from greenroute.plans.obstacles import reasons
from greenroute.plans.obstacles.reasons import Limit


def obstacles(network: VisitsNetwork, jobs: list[int], times: Table) -> dict[int, str]:
    return {job: reason for job in jobs if (reason := _obstacle(network, network.jobs[job], times))}


def _obstacle(network: VisitsNetwork, nodes: tuple[int, ...], times: Table) -> str | None:
    if len(nodes) > len(network.fleet_of):
        return "a pair needs two vehicles"
    able: set[int] = set()
    for node in nodes:
        failures = [
            reasons.first_failure(network, _limits(network, fleet, node, times)) for fleet in network.fleets
        ]
        if reason := reasons.nearest_miss(failures):
            return f"for visit {network.sites[node].id} of its pair, {reason}" if len(nodes) > 1 else reason
        for fleet, failure in zip(network.fleets, failures, strict=True):
            able.update(() if failure else fleet.vehicles[:2])
    if len(able) < len(nodes):
        return f"a pair needs two vehicles, and only 1 of the {len(network.fleet_of)} can serve these visits"
    return None


def _limits(network: VisitsNetwork, fleet: Fleet, node: int, times: Table) -> list[Limit]:
    early, late, partner = network.early, network.late, network.partner[node] or node
    out, home = times[fleet.origin, node], network.service[node] + times[node, fleet.destination]
    start = max(early[node], early[fleet.origin] + out)
    demand, capacity = network.demand[node], fleet.kind.capacity[0]
    too_late_for_partner = "it cannot start before {}, and its partner's window ends at {}"
    return [
        reasons.over_capacity("demand", [demand], [capacity], demand - capacity),
        reasons.by_open_roads(out, home),
        Limit(start, late[node], "it cannot be reached before {}, and the window ends at {}", worded_time),
        Limit(start, late[partner], too_late_for_partner, worded_time),
        Limit(max(start, early[partner]) + home, late[fleet.destination], reasons.BACK_TOO_LATE, worded_time),
        Limit(out + home, fleet.kind.max_duration, reasons.ROUTE_TOO_LONG, worded_duration),
    ]
