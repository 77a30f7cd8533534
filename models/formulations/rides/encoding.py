"""The encoding and the sets that both formulations of the rides family start from."""

import pyomo.environ as pyo

from greenroute.instances.networks.rides import RidesNetwork
from greenroute.models.formulations.encoding import Encoding, Model, new_model


class RidesEncoding(Encoding):
    network: RidesNetwork
    knows_riders = False  # whether each arc tells who is on board, as in the event graph


def new_rides_model(encoding: RidesEncoding) -> Model:
    m = new_model(encoding)
    m.P = pyo.Set(initialize=encoding.network.pickups, doc="pickups")
    m.D = pyo.Set(initialize=encoding.network.deliveries, doc="deliveries")
    return m
