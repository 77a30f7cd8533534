"""The arrays that the visits kernels work on."""

from typing import NamedTuple

import numpy as np

from greenroute.backends.records import Nodes, Records, fill, record
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.plans.kernels.loads import STEP_REALS, priced_vehicles
from greenroute.plans.kernels.tables import new_jobs, new_neighbours, new_nodes, transposed

_STEP = record(
    nodes="node",
    reals=f"{STEP_REALS} earliest latest service "
    "busy "  # from the start of service here to the next stop, at top speed
    "elapsed "  # time since the route began, were there no waiting
    "idle",  # the waiting that is still to come, after this step
)
# An insertion position for one visit. A start up to `free` does not delay the vehicle's return.
_GAP = record(integers="route position", reals="cost earliest latest free")


class Visits(NamedTuple):
    jobs: Records
    nodes: Records  # `opens` and `closes` are a visit's time window, as its partner's route narrows it
    vehicles: Records
    neighbours: Nodes
    distance: Table
    duration: Table  # at top speed
    duration_to: Table
    costs: Table  # by model; at the pace that is cheapest where no window binds
    costs_to: Table
    haul: Table
    levels: Table  # the paces of the speed levels, fastest first; empty for a range
    paired: Nodes  # the first visit of each pair
    steps: Records  # by route and position; the last row is room for a trial
    gaps: Records  # room for the insertion positions of a job's two visits
    trial: Nodes
    has_shortcuts: bool  # there are pairs, and one more stop can make a route quicker


def new_problem(network: VisitsNetwork) -> Visits:
    def leg_costs(fleet: Fleet) -> Table:
        paced = network.pace_cost(fleet).at(network.cruise(fleet)) if network.paces else 0.0
        return network.leg_costs(fleet) + paced * network.distance

    vehicles, costs, haul = priced_vehicles(
        network, leg_costs, integers="is_tied is_stale", reals="wage slow fast fastest cruise slowest"
    )
    for fleet in network.fleets:
        fill(vehicles, fleet.vehicles, wage=fleet.prices.wage)
        if (cost := network.pace_cost(fleet)).fast:
            fastest, slowest = network.paces[0], network.useful_paces(fleet)[-1]
            fill(vehicles, fleet.vehicles, fastest=fastest, cruise=network.cruise(fleet), slowest=slowest)
            fill(vehicles, fleet.vehicles, slow=cost.slow, fast=cost.fast)
    nodes, shape = _nodes(network), (len(vehicles) + 1, len(network.stops) + 2)
    return Visits(
        jobs=new_jobs(network, nodes, apart=True),
        nodes=nodes,
        vehicles=vehicles,
        neighbours=new_neighbours(network, nodes),
        distance=network.distance,
        duration=network.duration,
        duration_to=transposed(network.duration),
        costs=costs,
        costs_to=transposed(costs),
        haul=haul,
        levels=np.array(network.paces if network.instance.speed_levels_kmh else [], float),
        paired=np.array([job[0] for job in network.jobs if len(job) == 2], np.uint32),
        steps=np.zeros(shape, _STEP),
        gaps=np.zeros((2, sum(shape)), _GAP),
        trial=np.zeros(shape[1], np.uint32),
        has_shortcuts=bool(network.instance.pairs and (network.least_duration < network.duration).any()),
    )


def _nodes(network: VisitsNetwork) -> Records:
    nodes = new_nodes(network, integers="partner", reals="demand opens closes")
    nodes["partner"], nodes["demand"] = network.partner, network.demand
    twin = np.where(network.partner > 0, network.partner, np.arange(len(nodes)))
    nodes["early"] = nodes["opens"] = np.maximum(nodes["early"], nodes["early"][twin])
    nodes["late"] = nodes["closes"] = np.minimum(nodes["late"], nodes["late"][twin])
    return nodes
