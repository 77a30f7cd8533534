"""The best speed levels for a fixed route under a time-dependent speed cap, by dynamic programming.

Leaving later can mean arriving sooner (no FIFO property), so no partial route dominates another. But the
cost-to-go from a stop is a step function of the departure time, and can be built backward from the depot.
"""

from typing import NamedTuple

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.freight import Periods

_BUCKETS = 4096


class _StepFunction(NamedTuple):
    """A function of time. It has `values[i]` from `edges[i - 1]` to `edges[i]`."""

    edges: Table
    values: Table

    def __call__(self, times: Table) -> Table:
        return self.values[np.searchsorted(self.edges, times)]


class _Leg(NamedTuple):
    """A leg's time and cost at each speed level."""

    times: Table  # from leaving its tail to leaving its head
    costs: Table


def best_levels(
    distances: Table,
    services: Table,
    paces: list[float],
    costs: list[float],
    opening: float,
    closing: float,
    periods: list[Periods],
) -> list[int] | None:
    """Each leg's level, or None if the route cannot be back by `closing`.

    `services` are at the legs' heads. `paces`, `costs` (per unit of distance) and `periods` are by level.
    """
    legs = [
        _Leg(d * np.array(paces) + s, d * np.array(costs)) for d, s in zip(distances, services, strict=True)
    ]
    barred = [_StepFunction(np.ravel(each), np.resize([np.inf, 0.0], 2 * len(each) + 1)) for each in periods]
    at_the_depot = _StepFunction(np.array([closing]), np.array([0.0, np.inf]))
    myopic = _follow(legs, barred, opening, [None] * (len(legs) - 1) + [at_the_depot])
    ceiling = np.inf if myopic is None else sum(leg.costs[at] for leg, at in zip(legs, myopic, strict=True))
    if ceiling <= sum(leg.costs.min() for leg in legs):
        return myopic
    onward: list[_StepFunction | None] = [at_the_depot]
    later = at_the_depot
    for leg, so_far in zip(legs[:0:-1], _least_so_far(legs[:-1], periods, opening)[::-1], strict=True):
        later = _one_leg_back(leg, barred, later, so_far, ceiling * (1 + 1e-12))
        onward.insert(0, later)
    return _follow(legs, barred, opening, onward) or myopic


def _follow(
    legs: list[_Leg], barred: list[_StepFunction], time: float, onward: list[_StepFunction | None]
) -> list[int] | None:
    """Drive forward, taking on each leg the allowed level of least cost plus cost-to-go, if that is known."""
    levels = []
    for leg, later in zip(legs, onward, strict=True):
        totals = leg.costs + np.concatenate([each(np.array([time])) for each in barred])
        totals += 0 if later is None else later(time + leg.times)
        if totals.min() == np.inf:
            return None
        levels.append(int(totals.argmin()))
        time += leg.times[levels[-1]]
    return levels


def _least_so_far(legs: list[_Leg], periods: list[Periods], opening: float) -> list[_StepFunction]:
    """For each leg, a lower bound on the cost up to leaving its head, by buckets of time."""
    width = sum(leg.times.max() for leg in legs) / _BUCKETS or 1.0
    edges = opening + width * (np.arange(_BUCKETS + len(legs) + 2) - 0.5)
    allowed = [
        sum(((edges <= end) & (edges + width >= start) for start, end in each), np.zeros(len(edges)))
        for each in periods
    ]
    least, found = np.where(edges < opening, 0.0, np.inf), []
    for leg in legs:
        after = np.full(len(edges), np.inf)
        for time, cost, is_allowed in zip(leg.times, leg.costs, allowed, strict=True):
            reached = np.where(is_allowed > 0, least + cost, np.inf)
            for shift in int(time / width), int(time / width) + 1:
                np.minimum(after[shift:], reached[: len(edges) - shift], out=after[shift:])
        least = after
        found.append(_StepFunction(edges, np.concatenate([[np.inf], least])))
    return found


def _one_leg_back(
    leg: _Leg, barred: list[_StepFunction], later: _StepFunction, so_far: _StepFunction, ceiling: float
) -> _StepFunction:
    """The cost-to-go from the leg's tail. It is infinite where the whole route would cost over `ceiling`."""
    shifted = [later.edges - time for time in leg.times]
    edges = np.unique(np.concatenate([*shifted, *(each.edges for each in barred), so_far.edges]))
    edges = edges[(edges >= so_far.edges[0]) & (edges <= so_far.edges[-1])]
    inside = (edges[1:] + edges[:-1]) / 2
    by_level = zip(leg.times, leg.costs, barred, strict=True)
    values = np.min(
        [cost + is_barred(inside) + later(inside + time) for time, cost, is_barred in by_level], axis=0
    )
    before = so_far(inside)
    values[(before + values > ceiling) | (before == np.inf)] = np.inf
    values = np.concatenate([[np.inf], values, [np.inf]])
    changes = values[1:] != values[:-1]
    return _StepFunction(edges[changes], values[np.concatenate([[True], changes])])
