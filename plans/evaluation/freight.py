"""Evaluating a freight tour: its best speed levels, and the times that follow from them."""

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.plans.evaluation.levels import best_levels
from greenroute.plans.evaluation.speeds import Drive, Group


def best_drives(network: FreightNetwork, group: Group) -> list[Drive] | None:
    ((vehicle, tour),) = group
    fleet, legs, paces = network.fleet_of[vehicle], (list(tour[:-1]), list(tour[1:])), None
    closing = network.closing(fleet) + 0.9 * TOLERANCE
    if network.paces:
        day = network.early[fleet.origin], closing, network.periods
        costs = network.level_costs(fleet)
        levels = best_levels(network.distance[legs], network.service[legs[1]], network.paces, costs, *day)
        if levels is None:
            return None
        paces = np.array(network.paces)[levels]
    drives = timed(network, group, paces)
    return drives if drives and drives[0].starts[-1] <= closing else None


def timed(network: FreightNetwork, group: Group, paces: Table | None) -> list[Drive] | None:
    ((vehicle, tour),) = group
    legs, opening = (list(tour[:-1]), list(tour[1:])), network.early[network.fleet_of[vehicle].origin]
    driving = network.duration[legs] if paces is None else network.distance[legs] * paces
    starts = [opening, *(opening + np.cumsum(driving + network.service[legs[0]]))]
    return [Drive([round(float(start), 9) for start in starts], paces)]
