"""Detects a model whose numbers span so wide a range that a solver's proof cannot be trusted."""

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network

# A binary variable may be off by 1e-6, so a big-M as large as this many legs can hide a whole leg.
_MOST_LEGS = 1e6
_MOST_LEGS_FOR_TANKS = 1e4
_MOST_LOADS = 1e8


def doubt(network: Network, late: Table | None) -> str:
    """Why the model cannot be trusted, or "". `late` has the ends of its time windows, if it has times."""
    if late is not None:
        leg = network.typical(lambda legs: network.service[legs[0]] + network.duration[legs]) or 1.0
        if late.max() > _MOST_LEGS * leg:
            return f"its times run to {late.max():.3g}, and a typical leg takes {leg:.3g}"
    if any(fleet.stations for fleet in network.fleets):
        longest, leg = network.distance[network.is_open].max(), network.typical_distance
        if longest > _MOST_LEGS_FOR_TANKS * leg:
            return f"it has tanks, and a leg of {longest:.3g} where a typical one is {leg:.3g}"
    for loads in np.abs(network.load).T:
        if loads.any() and loads.max() > _MOST_LOADS * (lightest := loads[loads > 0].min()):
            return f"its loads run from {lightest:.3g} to {loads.max():.3g}"
    return ""
