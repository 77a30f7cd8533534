"""What all formulations share: binary arc variables, and the translation between these and tours."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.environ as pyo

from greenroute.instances.networks.base import Fleet, Network, Tours
from greenroute.models.preprocessing.passage import Passage

Model = Any  # a Pyomo ConcreteModel; Pyomo has no type information
Values = Callable[[Any], float]  # gives a variable's value in a solution


class State(NamedTuple):
    """A node, and what else a formulation knows of a vehicle that leaves it."""

    node: int
    riders: tuple[int, ...] = ()  # the pickups of the requests on board, sorted
    taken: int = 0  # a bit for each break taken so far


class Arc(NamedTuple):
    key: tuple[int, ...]  # its index in the variable x
    group: int  # the vehicles that may use it, as an index into `Encoding.groups`
    tail: State
    head: State
    passage: Passage

    @property
    def nodes(self) -> tuple[int, int]:
        return self.tail.node, self.head.node


class Encoding:
    """Translates between tours and the values of a model's variables."""

    restriction = ""  # why the model does not hold every feasible plan, if so. Its bound is then no bound
    doubt = ""  # why a solver cannot be trusted with its numbers, if so

    def __init__(self, network: Network, groups: list[tuple[int, ...]], arcs: list[Arc]) -> None:
        self.network, self.groups, self.arcs = network, groups, arcs
        self.hints: dict[str, Any] = {}  # options of HiGHS that suit the model
        self.between: dict[tuple[int, int], list[Arc]] = group_by(arcs, lambda arc: arc.nodes)

    def __deepcopy__(self, _: object) -> "Encoding":
        return self  # it never changes, so a model's clones can share it

    @property
    def caveat(self) -> str:
        """A note on why the solver's bound is not passed on, or nothing."""
        if self.doubt:
            return f"The model's numbers span too much for the solver to prove anything: {self.doubt}."
        return self.restriction and f"There is no bound: {self.restriction}."

    def fleet(self, arc: Arc) -> Fleet:
        return self.network.fleet_of[self.groups[arc.group][0]]

    def tours(self, model: Model, value: Values) -> Tours:
        return {
            vehicle: [
                arcs[0].tail.node,
                *(n for arc in arcs for n in (*self._via(model, value, arc), arc.head.node)),
            ]
            for vehicle, arcs in self._routes(model, value).items()
        }

    def choices(self, model: Model, value: Values, vehicle: int) -> list[Any]:
        """The binary variables whose values settle a vehicle's tour, for a no-good cut."""
        return [model.x[arc.key] for arc in self._routes(model, value)[vehicle]]

    def start(self, model: Model, tours: Tours) -> list[tuple[Any, float]]:
        """A partial MIP start: 0 for every arc but those between a plan's consecutive stops."""
        network, allowed, tours = self.network, set(), self._in_order(tours)
        for group, vehicles in enumerate(self.groups):
            fleet = network.fleet_of[vehicles[0]]
            for vehicle in vehicles:
                tour = tours.get(vehicle, [fleet.origin, fleet.destination])
                allowed |= {(group, *leg) for leg in pairwise(tour)}
        unused = (arc for arc in self.arcs if (arc.group, *arc.nodes) not in allowed)
        return [(model.x[arc.key], 0) for arc in unused]

    def refinements(self, model: Model, value: Values) -> list[Any]:
        """Cuts, as expressions to keep at 0 or more, if the model understates this solution's cost."""
        return []

    def _in_order(self, tours: Tours) -> Tours:
        """The tours' stops, with identical vehicles renumbered in the order of their lowest stops."""
        ordered: Tours = {}
        for fleet in self.network.fleets:
            ours = [self.network.only_stops(tours[vehicle]) for vehicle in fleet.vehicles if vehicle in tours]
            ordered |= zip(fleet.vehicles, sorted(ours, key=lambda tour: min(tour[1:-1])), strict=False)
        return ordered

    def _via(self, model: Model, value: Values, arc: Arc) -> Iterable[int]:
        return arc.passage.via

    def _routes(self, model: Model, value: Values) -> dict[int, list[Arc]]:
        """Follow the used arcs from each depot. After a user's edits these may be any arcs at all."""
        used = (arc for arc in self.arcs if value(model.x[arc.key]) > 0.5)
        leaving = group_by(used, lambda arc: (arc.group, arc.tail))
        routes: dict[int, list[Arc]] = {}
        for group, vehicles in enumerate(self.groups):
            fleet = self.network.fleet_of[vehicles[0]]
            spare = len(self.network.fleet_of) + len(routes)
            numbers: Iterator[int] = iter([*vehicles, *range(spare, spare + len(self.network.stops))])
            while leaving[group, State(fleet.origin)]:
                arcs = [leaving[group, State(fleet.origin)].pop()]
                while leaving[group, arcs[-1].head]:
                    arcs.append(leaving[group, arcs[-1].head].pop())
                if arcs[0].head.node != fleet.destination:
                    routes[next(numbers)] = arcs
        return routes


def group_by(arcs: Iterable[Arc], key: Callable[[Arc], Any]) -> defaultdict[Any, list[Arc]]:
    groups = defaultdict(list)
    for arc in arcs:
        groups[key(arc)].append(arc)
    return groups


def flow(model: Model, arcs: Iterable[Arc], weight: Callable[[Arc], float] | None = None) -> Any:
    """The sum of x over some arcs, each times its `weight` if that is given."""
    if weight is None:
        return pyo.quicksum(model.x[arc.key] for arc in arcs)
    return pyo.quicksum(float(weight(arc)) * model.x[arc.key] for arc in arcs)


def row(relation: Any) -> Any:
    """Pyomo refuses a constraint that has lost all its variables and become True or False."""
    if isinstance(relation, bool):
        return pyo.Constraint.Skip if relation else pyo.Constraint.Infeasible
    return relation


def new_model(encoding: Encoding) -> Model:
    """A model with the arc variables, and `drives[i, j]` for users to build on."""
    network, stops = encoding.network, encoding.network.stops
    m = pyo.ConcreteModel("greenroute")
    m._encoding = encoding
    m.node = {site.id: node for node, site in reversed(list(enumerate(network.sites)))}
    m.N = pyo.Set(initialize=stops, doc="stops")
    m.legs = pyo.Set(initialize=list(encoding.between), dimen=2, doc="the pairs of nodes left by pruning")
    m.A = pyo.Set(initialize=[arc.key for arc in encoding.arcs], doc="arcs")
    # x is binary: 2016 (29), 2018 (13), 2020 (27), 2022 (25).
    m.x = pyo.Var(m.A, domain=pyo.Binary)
    m.vehicles_used = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, len(network.fleet_of)))
    m.drives = pyo.Expression(m.legs, rule=lambda m, i, j: flow(m, encoding.between[i, j]))
    m.distance = pyo.Expression(expr=flow(m, encoding.arcs, lambda arc: arc.passage.whole.distance))
    departures = [a for a in encoding.arcs if a.tail.node not in stops and a.head.node in stops]
    m.count_vehicles = pyo.Constraint(expr=m.vehicles_used == flow(m, departures))
    return m


def add_service_starts(m: Model, encoding: Encoding, early: list[float], late: list[float]) -> None:
    """B[i] is when service starts at i. Each leg has the least big-M that the time windows allow."""
    between = encoding.between
    m.B = pyo.Var(m.N, bounds=lambda _, i: (early[i], late[i]))

    def big_m(arc: Arc) -> float:
        """By how much the time windows alone could let service at the head start too soon after the tail."""
        return float(max(0, late[arc.tail.node] + arc.passage.elapsed - early[arc.head.node]))

    @m.Constraint([(i, j) for i, j in m.legs if i in m.N and j in m.N and any(map(big_m, between[i, j]))])
    def time_follows(m: Model, i: int, j: int) -> Any:
        return m.B[j] - m.B[i] >= early[j] - late[i] + flow(m, between[i, j], big_m)


def set_objective(m: Model, network: Network, travel_cost: Any) -> None:
    """Under `vehicles`, one vehicle weighs more than the distance of any plan."""
    weight = network.dearest_plan if network.instance.objective == "vehicles" else 0.0
    m.travel_cost = pyo.Expression(expr=travel_cost)
    m.cost = pyo.Objective(expr=m.travel_cost + weight * m.vehicles_used)
