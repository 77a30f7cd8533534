"""The models of the three papers on rides, mended and linearised.

They share the three-index model in `routing`. Masmoudi et al. add `breaks` in 2016 and `refuelling` in 2020,
and Djebbar and Djebbar add `emissions`. An instance gets the parts for its features. An equation is cited by
its paper's year, or by "Djebbar", and then its number in brackets.

x[k, i, j] is 1 if vehicle k drives from i to j. With breaks or tanks there is a fourth index, which tells the
direct leg from the passages by the depot or by stations.
"""

import numpy as np

from greenroute.instances.networks.rides import RidesNetwork
from greenroute.models.formulations.doubt import doubt
from greenroute.models.formulations.encoding import Arc, Model, State
from greenroute.models.formulations.rides.emissions import add_objective
from greenroute.models.formulations.rides.emptiness import add_emptiness
from greenroute.models.formulations.rides.encoding import new_rides_model
from greenroute.models.formulations.rides.order import add_order
from greenroute.models.formulations.rides.paper.breaks import EncodingWithBreaks, add_breaks
from greenroute.models.formulations.rides.paper.refuelling import add_refuelling
from greenroute.models.formulations.rides.paper.routing import add_loads, add_routing, add_times
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.passage import Passage, Stretch
from greenroute.models.preprocessing.passages import Passages
from greenroute.models.preprocessing.rides import Pruning

_STAY_HOME = Passage(0.0, np.inf, 0.0, Stretch(), Stretch())


def build(network: RidesNetwork, limit: BuildLimit) -> Model:
    pruning, vehicles = Pruning(network), range(len(network.fleet_of))
    encoding = EncodingWithBreaks(network, [(k,) for k in vehicles], _arcs(pruning, limit))
    encoding.doubt = doubt(network, pruning.late)
    m = new_rides_model(encoding)
    add_objective(m, encoding)
    add_routing(m, encoding)
    add_loads(m, encoding)
    add_times(m, encoding, pruning)
    add_order(m, pruning)
    add_emptiness(m, encoding)
    add_breaks(m, encoding, pruning)
    add_refuelling(m, encoding)
    return m


def _arcs(pruning: Pruning, limit: BuildLimit) -> list[Arc]:
    network, arcs = pruning.network, []
    for fleet in network.fleets:
        passages, pairs = Passages(pruning, fleet, limit), np.argwhere(pruning.arcs(fleet)).tolist()
        rows_per_arc = len(fleet.vehicles) * (1 + len(fleet.capacity) + len(fleet.kind.breaks))
        limit.spend(len(pairs) * rows_per_arc)
        ways = {(fleet.origin, fleet.destination): [_STAY_HOME]}
        for i, j in pairs:
            ways[i, j] = passages.detours(i, j)
            limit.spend((len(ways[i, j]) - 1) * rows_per_arc)
        arcs += [
            Arc((k, i, j, way) if network.has_detours else (k, i, j), k, State(i), State(j), passage)
            for k in fleet.vehicles
            for (i, j), found in ways.items()
            for way, passage in enumerate(found)
        ]
    return arcs
