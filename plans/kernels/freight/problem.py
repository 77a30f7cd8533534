"""The arrays that the freight kernels work on."""

import math
from typing import NamedTuple

import numpy as np

from greenroute.backends.records import Nodes, Records, fill, record
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.plans.kernels.loads import STEP_REALS, priced_vehicles
from greenroute.plans.kernels.primitives import SLACK
from greenroute.plans.kernels.tables import new_jobs, new_neighbours, new_nodes, transposed

_STEP = record(nodes="node", reals=f"{STEP_REALS} rate")  # `rate`: the next leg's entry of `Day.rates`


class Day(NamedTuple):
    """Arrays for load-dependent and time-dependent costs. Other instances compile no code for them."""

    haul: Table
    ends: Table  # of the periods, in each of which the same levels are allowed
    paces: Table  # by fleet, period, and level: 0 for the cheapest that is allowed, 1 for the fastest
    rates: Table  # likewise: the cost of a unit of distance


class Freight(NamedTuple):
    jobs: Records
    nodes: Records
    vehicles: Records
    neighbours: Nodes
    distance: Table
    duration: Table  # at top speed
    costs: Table  # by model; without the part that depends on the level
    costs_to: Table  # transposed
    steps: Records  # by route and position; the last row is room for a trial
    spare: Table  # the time that each route has left, at top speed
    trial: Nodes
    day: Day | None


def new_problem(network: FreightNetwork) -> Freight:
    def leg_costs(fleet: Fleet) -> Table:
        """Nobody waits, so the wage is a part of each leg's cost."""
        work = network.service if network.paces else network.service + network.duration
        costs: Table = network.leg_costs(fleet) + fleet.prices.wage * work
        return costs

    vehicles, costs, haul = priced_vehicles(network, leg_costs)
    for fleet in network.fleets:
        longest = network.closing(fleet) - network.early[fleet.origin]
        fill(vehicles, fleet.vehicles, max_duration=longest + SLACK)
    nodes, shape = new_nodes(network, reals="demand"), (len(vehicles) + 1, len(network.stops) + 2)
    nodes["demand"] = network.demand
    return Freight(
        jobs=new_jobs(network, nodes),
        nodes=nodes,
        vehicles=vehicles,
        neighbours=new_neighbours(network, nodes),
        distance=network.distance,
        duration=network.duration,
        costs=costs,
        costs_to=transposed(costs),
        steps=np.zeros(shape, _STEP),
        spare=np.zeros(shape[0]),
        trial=np.zeros(shape[1], np.uint32),
        day=_day(network, haul) if network.paces or vehicles["per_load"].any() else None,
    )


def _day(network: FreightNetwork, haul: Table) -> Day:
    every_edge = {edge for periods in network.periods for period in periods for edge in period}
    edges = sorted(edge for edge in every_edge if abs(edge) < math.inf)
    ends = [*edges, math.inf] if network.paces else []
    paces, rates = np.zeros((2, len(network.fleets), len(ends), 2))
    for period, (begin, end) in enumerate(zip([-math.inf, *edges], ends, strict=False)):
        by_level = enumerate(network.periods)
        allowed = [at for at, periods in by_level if any(a <= begin and end <= b for a, b in periods)]
        for number, fleet in enumerate(network.fleets):
            pace_cost = network.pace_cost(fleet)
            cost = [float(pace_cost.at(pace)) + fleet.prices.wage * pace for pace in network.paces]
            for hurries, level in enumerate([min(allowed, key=cost.__getitem__), allowed[0]]):
                paces[number, period, hurries] = network.paces[level]
                rates[number, period, hurries] = cost[level]
    return Day(haul, np.array(ends, float), paces, rates)
