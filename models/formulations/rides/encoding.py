"""What the rides formulations start from."""

import pyomo.environ as pyo

from greenroute.instances.networks.rides import RidesNetwork
from greenroute.models.formulations.encoding import Arc, Encoding, Model, new_model


class RidesEncoding(Encoding):
    network: RidesNetwork

    def __init__(
        self,
        network: RidesNetwork,
        groups: list[tuple[int, ...]],
        arcs: list[Arc],
        *,
        knows_riders: bool = False,
    ) -> None:
        super().__init__(network, groups, arcs)
        self.knows_riders = knows_riders


def new_rides_model(encoding: RidesEncoding) -> Model:
    m = new_model(encoding)
    m.P = pyo.Set(initialize=encoding.network.pickups, doc="pickups")
    m.D = pyo.Set(initialize=encoding.network.deliveries, doc="deliveries")
    return m
