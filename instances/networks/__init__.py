"""An instance as the solvers see it: numbered nodes and arrays, with one class for each family."""

from collections.abc import Callable

from greenroute.instances.instance import Instance
from greenroute.instances.networks.base import Network
from greenroute.instances.networks.conditioning import conditioned
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.networks.visits import VisitsNetwork

_NETWORKS: dict[str, Callable[[Instance], Network]] = {
    "rides": RidesNetwork,
    "visits": VisitsNetwork,
    "freight": FreightNetwork,
}


def network_of(instance: Instance) -> Network:
    return conditioned(_NETWORKS[instance.family](instance))
