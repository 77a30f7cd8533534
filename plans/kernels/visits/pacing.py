"""Speed optimisation: a lower bound on what a route's speeds and wage cost, exact for a range and no pairs.

Draw time against distance. Each stop is a gate, from its earliest start to its latest. A string pulled taut
through the gates is the cheapest schedule for any convex cost of the pace (Hvattum et al.). Its loose end has
the cruising pace as its slope, at which the wage for a minute saved just pays for the fuel that this takes.
"""

import math
from typing import Any

from greenroute.backends.jit import kernel
from greenroute.backends.records import Records
from greenroute.plans.kernels.visits.problem import Visits

_NO_DISTANCE = 1e-12


@kernel
def cost_of_time(visits: Visits, vehicle: Any, steps: Records, size: int) -> float:
    """The wage, and what the speeds cost beyond cruising."""
    opening = visits.nodes[vehicle.origin].early
    if vehicle.slowest == vehicle.fastest:
        return float(vehicle.wage * (steps[size - 1].earliest - opening))
    first, time, cost = 0, steps[0].earliest, 0.0
    while first < size - 1:
        last, pace = _next_bend(visits, steps, size, first, time, vehicle.cruise)
        distance = 0.0
        for at in range(first, last):
            distance += visits.distance[steps[at].node, steps[at + 1].node]
            time += steps[at].service
        time += pace * max(distance, _NO_DISTANCE)
        if pace != vehicle.cruise:
            driven = min(max(pace, vehicle.fastest), vehicle.slowest)  # any more time is spent waiting
            cost += distance * (_between_levels(visits, vehicle, driven) - _cost_at(vehicle, vehicle.cruise))
        first = last
    return float(cost + vehicle.wage * (time - opening))


@kernel
def _next_bend(
    visits: Visits, steps: Records, size: int, first: int, time: float, loose: float
) -> tuple[int, float]:
    """Where the string next touches a gate, and its slope up to there."""
    least, most, least_at, most_at, distance = -math.inf, math.inf, 0, 0, 0.0
    for at in range(first + 1, size):
        time += steps[at - 1].service
        distance += visits.distance[steps[at - 1].node, steps[at].node]
        span = max(distance, _NO_DISTANCE)
        low, high = (steps[at].earliest - time) / span, (steps[at].latest - time) / span
        if low > most:
            return most_at, most
        if high < least:
            return least_at, least
        if low >= least:
            least, least_at = low, at
        if high <= most:
            most, most_at = high, at
    if loose < least:
        return least_at, least
    return (most_at, most) if loose > most else (size - 1, loose)


@kernel
def _between_levels(visits: Visits, vehicle: Any, pace: float) -> float:
    """A pace between two levels costs what a mix of them would."""
    for at in range(1, len(visits.levels)):
        faster, slower = visits.levels[at - 1], visits.levels[at]
        if pace <= slower:
            share = (pace - faster) / (slower - faster)
            return float(share * _cost_at(vehicle, slower) + (1 - share) * _cost_at(vehicle, faster))
    return _cost_at(vehicle, pace)


@kernel
def _cost_at(vehicle: Any, pace: float) -> float:
    return float(vehicle.slow * pace + vehicle.fast / (pace * pace))
