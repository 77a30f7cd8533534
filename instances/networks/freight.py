"""The freight family: visits without windows or pairs. Vehicles leave as the depot opens, and never wait."""

import math
from functools import cached_property
from itertools import pairwise

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.visits import VisitsNetwork

Periods = list[tuple[float, float]]


class FreightNetwork(VisitsNetwork):
    @cached_property
    def periods(self) -> list[Periods]:
        """For each pace, the periods of the day in which the cap allows it."""
        return [_periods(self.cap, kmh) for kmh in reversed(self.instance.speed_levels_kmh)]

    def closing(self, fleet: Fleet) -> float:
        """When a vehicle must be back."""
        return float(min(self.late[fleet.destination], self.early[fleet.origin] + fleet.kind.max_duration))

    def level_costs(self, fleet: Fleet) -> list[float]:
        """For a unit of distance at each pace. With no waiting, the wage is a part of it."""
        return [float(self.pace_choice(fleet).at(pace)) + fleet.prices.wage * pace for pace in self.paces]


def _periods(cap: tuple[tuple[float, float], ...], kmh: float) -> Periods:
    level = kmh - TOLERANCE / 10  # so that a departure just as the cap reaches a level may use it
    edges = [-math.inf] if cap[0][1] >= level else []
    for (before, first), (after, second) in pairwise(cap):
        if (first >= level) != (second >= level):
            edges.append(before + (after - before) * (level - first) / (second - first))
    edges += [math.inf] if cap[-1][1] >= level else []
    return list(zip(edges[::2], edges[1::2], strict=True))
