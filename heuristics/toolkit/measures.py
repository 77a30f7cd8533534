"""The start times and position costs by which the removal operators choose jobs."""

import math

from greenroute.backends.jit import entry
from greenroute.heuristics.plan import Plan
from greenroute.heuristics.toolkit.penalties import Gauge, measure
from greenroute.instances.fields import Table


@entry
def note_starts(gauge: Gauge, plan: Plan, starts: Table) -> None:
    """When service starts at each node of the plan."""
    for route in plan.in_play[: plan.totals[0].in_play]:
        stops, size = plan.stops[route], plan.routes[route].size
        measure(gauge, route, stops, size, gauge.amounts[0])
        for at in range(1, size - 1):
            starts[stops[at]] = gauge.steps[at].start


@entry
def note_position_costs(gauge: Gauge, plan: Plan, costs: Table) -> None:
    """For each job, the distances from its stops to those before and after them. NaN if it waits."""
    for job in range(len(costs)):
        costs[job] = 0.0
        for node in gauge.jobs[job].first, gauge.jobs[job].second:
            route, at = plan.spots[node].route, plan.spots[node].position
            if route < 0:
                costs[job] = math.nan
            else:
                before, after = plan.stops[route, at - 1], plan.stops[route, at + 1]
                costs[job] += gauge.distance[before, node] + gauge.distance[node, after]
