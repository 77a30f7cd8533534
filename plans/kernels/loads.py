"""What the visits and freight kernels share: leg costs by kind of vehicle, and load-dependent fuel.

A leg's haul is its distance weighted for slope. Carrying a load costs `per_load` times load times haul.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from greenroute.backends.jit import kernel
from greenroute.backends.records import Records, fill
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.plans.kernels.primitives import SLACK
from greenroute.plans.kernels.tables import new_vehicles

# Fields of a step: the cost of the next leg, the load on that leg, and the total haul of the legs before.
STEP_REALS = "leg load hauled"


def priced_vehicles(
    network: VisitsNetwork, leg_costs: Callable[[Fleet], Table], *, integers: str = "", reals: str = ""
) -> tuple[Records, Table, Table]:
    """The vehicles' records, and stacked matrices of leg costs and of hauls, indexed by their `model`."""
    vehicles = new_vehicles(network, integers=f"model {integers}", reals=f"capacity fixed per_load {reals}")
    models: dict[object, Fleet] = {}
    for fleet in network.fleets:
        key = fleet.prices._replace(fixed=0.0), fleet.kind.fuel if fleet.prices.litre else None
        models.setdefault(key, fleet)
        fill(
            vehicles,
            fleet.vehicles,
            model=list(models).index(key),
            capacity=fleet.capacity[0] + SLACK,
            fixed=fleet.prices.fixed,
            per_load=fleet.prices.litre * fleet.burn.per_load,
        )
    costs = np.stack([leg_costs(fleet) for fleet in models.values()])
    weighs = vehicles["per_load"].any()
    return vehicles, costs, np.stack([fleet.burn.haul for fleet in models.values()]) if weighs else costs


@kernel
def added_haul(haul: Table, before: Any, node: int, after: int, demand: float) -> float:
    """How much a route's sum of load times haul grows if `node` is inserted after the step `before`."""
    there = haul[before.node, node]
    detour = there + haul[node, after] - haul[before.node, after]
    return float(demand * (before.hauled + there) + before.load * detour)
