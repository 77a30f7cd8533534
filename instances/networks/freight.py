"""The freight family's network: fleet size and mix, with time-dependent speeds (the TD-FSMGVRP).

Visits have no time windows or pairs. Vehicles leave as the depot opens, and never wait. A speed cap,
piecewise linear in the time of departure, limits each leg's speed level, so travel times are time-dependent.
"""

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
        """For each pace, the periods of departure in which the time-dependent speed cap allows it."""
        return [_periods(self.cap, kmh) for kmh in reversed(self.instance.speed_levels_kmh)]

    def closing(self, fleet: Fleet) -> float:
        """When a vehicle must be back."""
        return float(min(self.late[fleet.destination], self.early[fleet.origin] + fleet.kind.max_duration))

    def level_costs(self, fleet: Fleet) -> list[float]:
        """The cost of a unit of distance at each pace. As nobody waits, it includes the wage."""
        return [float(self.pace_choice(fleet).at(pace)) + fleet.prices.wage * pace for pace in self.paces]


def _periods(cap: tuple[tuple[float, float], ...], kmh: float) -> Periods:
    """The intervals in which the cap is `kmh` or more. It is constant outside its first and last points."""
    level = kmh - TOLERANCE / 10  # so that a departure just as the cap reaches a level may use it
    edges = [-math.inf] if cap[0][1] >= level else []
    for (before, first), (after, second) in pairwise(cap):
        if (first >= level) != (second >= level):
            edges.append(before + (after - before) * (level - first) / (second - first))
    edges += [math.inf] if cap[-1][1] >= level else []
    return list(zip(edges[::2], edges[1::2], strict=True))
