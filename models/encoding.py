"""What all formulations share: a flow of vehicles on binary arcs, which is how plans go in and come out."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.environ as pyo

from greenroute.instances.network import Network, Tours

Model = Any  # a Pyomo ConcreteModel; Pyomo has no type information
State = tuple[int, Hashable]  # a node, and whatever else a formulation knows of a vehicle there


class Arc(NamedTuple):
    key: tuple[int, ...]  # its index in the variable x
    group: int  # which vehicles may use it
    tail: State
    head: State

    @property
    def nodes(self) -> tuple[int, int]:
        return self.tail[0], self.head[0]


def plain_states(network: Network, tour: list[int]) -> Iterable[State]:
    return ((node, ()) for node in tour)


class Encoding:
    """Translates between tours and the values of a model's `x`."""

    def __init__(
        self,
        network: Network,
        groups: list[tuple[int, ...]],
        arcs: list[Arc],
        states: Callable[[Network, list[int]], Iterable[State]] = plain_states,
    ) -> None:
        self.network, self.groups, self.arcs, self._states = network, groups, arcs, states
        self.between: dict[tuple[int, int], list[Arc]] = group_by(arcs, lambda arc: arc.nodes)

    def __deepcopy__(self, _: object) -> "Encoding":
        return self  # it never changes, so a model's clones can share it

    def tours(self, is_used: Callable[[Arc], bool]) -> Tours:
        """Follow the used arcs from each depot. After a user's edits these may be any arcs at all."""
        leaving = group_by(filter(is_used, self.arcs), lambda arc: (arc.group, arc.tail))
        tours: Tours = {}
        for group, vehicles in enumerate(self.groups):
            fleet = self.network.fleet_of[vehicles[0]]
            spare = len(self.network.fleet_of) + len(tours)
            numbers: Iterator[int] = iter([*vehicles, *range(spare, spare + self.network.n)])
            origin: State = (fleet.origin, ())
            while leaving[group, origin]:
                tour, state = [fleet.origin], origin
                while leaving[group, state]:
                    state = leaving[group, state].pop().head
                    tour.append(state[0])
                if tour[1] != fleet.destination:
                    tours[next(numbers)] = tour
        return tours

    def arcs_of(self, vehicle: int, tour: list[int]) -> list[Arc] | None:
        """The arcs that make up a tour, or None if the model lacks one."""
        group = next(number for number, vehicles in enumerate(self.groups) if vehicle in vehicles)
        arcs = []
        for tail, head in pairwise(self._states(self.network, tour)):
            candidates = self.between.get((tail[0], head[0]), [])
            arcs += [arc for arc in candidates if arc[1:] == (group, tail, head)]
        return arcs if len(arcs) == len(tour) - 1 else None

    def arcs_of_plan(self, tours: Tours) -> set[Arc] | None:
        """The arcs whose x is 1 in a plan, or None if the model lacks one."""
        parts = [self.arcs_of(vehicle, tour) for vehicle, tour in tours.items()]
        if None in parts:
            return None
        for vehicle, fleet in self.network.fleet_of.items():
            if vehicle not in tours:  # only some formulations have an arc for staying at home
                parts.append(self.arcs_of(vehicle, [fleet.origin, fleet.destination]))
        return {arc for part in parts for arc in part or ()}


def group_by(arcs: Iterable[Arc], key: Callable[[Arc], Any]) -> defaultdict[Any, list[Arc]]:
    groups = defaultdict(list)
    for arc in arcs:
        groups[key(arc)].append(arc)
    return groups


def flow(model: Model, arcs: Iterable[Arc], weight: Callable[[Arc], float] | None = None) -> Any:
    """The sum of x over some arcs."""
    if weight is None:
        return pyo.quicksum(model.x[arc.key] for arc in arcs)
    return pyo.quicksum(float(weight(arc)) * model.x[arc.key] for arc in arcs)


def row(relation: Any) -> Any:
    """Pyomo refuses a constraint that has lost all its variables and become True or False."""
    if isinstance(relation, bool):
        return pyo.Constraint.Skip if relation else pyo.Constraint.Infeasible
    return relation


def new_model(encoding: Encoding) -> Model:
    """A model with the arc variables, the objective, and `drives[i, j]` for users to build on."""
    network = encoding.network
    m = pyo.ConcreteModel("greenroute")
    m._encoding = encoding
    m.node = {site.id: node for node, site in reversed(list(enumerate(network.sites)))}
    m.P = pyo.Set(initialize=network.pickups, doc="pickups")
    m.D = pyo.Set(initialize=network.deliveries, doc="deliveries")
    m.N = pyo.Set(initialize=network.stops, doc="stops")
    m.legs = pyo.Set(initialize=list(encoding.between), dimen=2, doc="the pairs of nodes left by pruning")
    m.A = pyo.Set(initialize=[arc.key for arc in encoding.arcs], doc="arcs")
    m.x = pyo.Var(m.A, domain=pyo.Binary)
    m.vehicles_used = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, len(network.fleet_of)))
    m.drives = pyo.Expression(m.legs, rule=lambda m, i, j: flow(m, encoding.between[i, j]))
    m.distance = pyo.Expression(expr=flow(m, encoding.arcs, lambda arc: network.distance[arc.nodes]))
    departures = [a for a in encoding.arcs if a.tail[0] not in network.stops and a.head[0] in network.stops]
    m.count_vehicles = pyo.Constraint(expr=m.vehicles_used == flow(m, departures))
    m.cost = pyo.Objective(expr=m.distance + vehicle_weight(network) * m.vehicles_used)
    return m


def vehicle_weight(network: Network) -> float:
    return network.longest_plan if network.instance.objective == "vehicles" else 0.0
