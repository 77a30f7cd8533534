"""The freight family: visits without windows or pairs. Vehicles leave as the depot opens, and never wait."""

import math
from itertools import pairwise

import numpy as np

from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.levels import Spells, best_levels
from greenroute.instances.networks.speeds import Drive, Group
from greenroute.instances.networks.visits import VisitsNetwork


class FreightNetwork(VisitsNetwork):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        # For each pace, the spells of the day in which the cap allows it.
        self.spells = [_spells(instance.speed_cap_kmh, kmh) for kmh in reversed(instance.speed_levels_kmh)]

    def closing(self, fleet: Fleet) -> float:
        """When a vehicle must be back."""
        return float(min(self.late[fleet.destination], self.early[fleet.origin] + fleet.kind.max_duration))

    def level_costs(self, fleet: Fleet) -> list[float]:
        """For a unit of distance at each pace. With no waiting, the wage is a part of it."""
        return [float(self.pace_choice(fleet).at(pace)) + fleet.prices.wage * pace for pace in self.paces]

    def _best_drives(self, group: Group) -> list[Drive] | None:
        ((vehicle, tour),) = group
        fleet, legs = self.fleet_of[vehicle], (list(tour[:-1]), list(tour[1:]))
        opening, closing = self.early[fleet.origin], self.closing(fleet) + 0.9 * TOLERANCE
        driving, service, paces = self.duration[legs], self.service[legs[1]], None
        if self.paces:
            day = opening, closing, self.spells
            levels = best_levels(self.distance[legs], service, self.paces, self.level_costs(fleet), *day)
            if levels is None:
                return None
            paces = np.array(self.paces)[levels]
            driving = self.distance[legs] * paces
        starts = [opening, *(opening + np.cumsum(driving + service) - service)]
        return [Drive([round(float(start), 9) for start in starts], paces)] if starts[-1] <= closing else None


def _spells(cap: tuple[tuple[float, float], ...], kmh: float) -> Spells:
    level = kmh - TOLERANCE / 10  # so that a departure just as the cap reaches a level may use it
    edges = [-math.inf] if cap[0][1] >= level else []
    for (before, first), (after, second) in pairwise(cap):
        if (first >= level) != (second >= level):
            edges.append(before + (after - before) * (level - first) / (second - first))
    edges += [math.inf] if cap[-1][1] >= level else []
    return list(zip(edges[::2], edges[1::2], strict=True))
