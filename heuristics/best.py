"""The best plan so far: fewest jobs left out, then fewest vehicles if they count, then least cost."""

import math
from typing import NamedTuple

import numpy as np

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records, record
from greenroute.heuristics.plan import Plan, copy


class Best(NamedTuple):
    stops: Nodes
    sizes: Nodes
    score: Records  # one record, with the fields of a `Standing`
    counts_vehicles: bool
    tie: float  # costs that differ by less are equal


def new_best(plan: Plan, counts_vehicles: bool, tie: float) -> Best:
    score = np.array([(len(plan.jobs) + 1, 0, math.inf)], record(integers="missing fleet", reals="cost"))
    stops, sizes = np.zeros(plan.stops.shape, np.uint32), np.zeros(len(plan.routes), np.uint32)
    return Best(stops, sizes, score, counts_vehicles, tie)


@kernel
def remember(plan: Plan, best: Best) -> bool:
    """Copy a plan that was just kept to `best`, if it is better. True if so."""
    totals, score = plan.totals[0], best.score[0]
    fleet = totals.used * best.counts_vehicles
    ahead = score.missing - totals.waiting if totals.waiting != score.missing else score.fleet - fleet
    if ahead < 0 or (ahead == 0 and totals.cost >= score.cost - best.tie):
        return False
    score.missing, score.fleet, score.cost = totals.waiting, fleet, totals.cost
    for route in plan.in_play[: totals.in_play]:
        best.sizes[route] = copy(plan.stops[route], 0, plan.routes[route].size, best.stops[route], 0)
    return True
