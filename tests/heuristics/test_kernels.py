"""The compiled primitives against brute force, and the books that the operators keep."""

import math
import random
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import greenroute as gr
from greenroute.backends.rng import new_rng
from greenroute.heuristics.engine import Budget
from greenroute.heuristics.operators.removal import remove_under_way
from greenroute.heuristics.operators.slots import new_problem
from greenroute.heuristics.plan import close_gaps, load, new_plan
from greenroute.heuristics.search import Search
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans import evaluation
from greenroute.plans.kernels.primitives import best_slot, route_cost
from tests import brute_force
from tests.strategies import geometries, random_instance, seeds


def uncached(function):
    import numba

    return numba.njit(_nrt=False, error_model="numpy")(function)


@uncached
def compiled_price(problem, route, stops):
    return route_cost(problem, route, stops, len(stops))


@uncached
def compiled_best_slot(problem, plan, job, sure, rng):
    return best_slot(
        problem, plan, job, plan.in_play[: plan.totals[0].in_play], math.inf, 0.0, 0.0, sure, rng
    )


@uncached
def compiled_take_under_way(problem, plan, route, position):
    remove_under_way(problem, plan, route, position)
    close_gaps(problem, plan)


def slow_price(network, vehicle, tour):
    stops = [network.sites[node] for node in tour[1:-1]]
    return brute_force.route_cost(network.instance, network.instance.vehicles[vehicle], stops) if stops else 0


@given(seeds, geometries)
def test_price(seed, geometry):
    network = RidesNetwork(random_instance(seed, geometry))
    rides, fleet = new_problem(network), network.fleet_of[0]
    for stops in random.Random(seed).choices(list(brute_force.orders(network.instance.requests)), k=20):
        tour = [fleet.origin, *map(network.sites.index, stops), fleet.destination]
        assert compiled_price(rides, 0, np.array(tour, np.uint32)) == pytest.approx(
            slow_price(network, 0, tour)
        )


@given(seeds, st.sampled_from(["plane", "one place", "asymmetric"]))
def test_the_filters_lose_no_slot_under_the_triangle_inequality(seed, geometry):
    network = RidesNetwork(random_instance(seed, geometry, most_requests=7))
    search = Search(network, seed)
    search.run(Budget(iterations=20), lambda _: True)
    rides = new_problem(network)
    plan = new_plan(rides)
    for p, d in zip(network.pickups, network.deliveries, strict=True):
        tours = {k: [node for node in tour if node not in (p, d)] for k, tour in search.tours.items()}
        load(rides, plan, {k: tour for k, tour in tours.items() if len(tour) > 2})
        costs = [math.inf]
        for k, fleet in network.fleet_of.items():
            tour = tours.get(k, [fleet.origin, fleet.destination])
            for i, j in combinations_with_replacement(range(1, len(tour)), 2):
                longer = [*tour[:i], p, *tour[i:j], d, *tour[j:]]
                costs.append(slow_price(network, k, longer) - evaluation.cost(network, {k: tour}))
        assert compiled_best_slot(rides, plan, p - 1, True, new_rng(1)).cost == pytest.approx(min(costs))
        assert compiled_best_slot(rides, plan, p - 1, False, new_rng(1)).cost <= min(costs) + 1e-9


@given(seeds, geometries)
def test_the_working_plan_keeps_its_books(seed, geometry):
    network = RidesNetwork(random_instance(seed, geometry, most_requests=7))

    def audit(search):
        plan, placed = search._plan, {}
        for route in plan.in_play[: plan.totals["in_play"].item()].tolist():
            books = plan.routes[route]
            tour = plan.stops[route, : books["size"]].tolist()
            assert books["cost"] == pytest.approx(slow_price(network, route, tour))
            assert books["cost"] < math.inf
            placed |= {node: (route, position) for position, node in enumerate(tour[1:-1], 1)}
        assert {node: spot.item() for node, spot in enumerate(plan.spots) if spot["route"] >= 0} == placed
        assert plan.totals["used"] == len({route for route, _ in placed.values()})
        assert plan.totals["cost"] == pytest.approx(plan.routes["cost"].sum())
        waiting = plan.waiting[: plan.totals["waiting"].item()]
        assert sorted(waiting) == [job for job, nodes in enumerate(network.jobs) if nodes[0] not in placed]
        assert len(placed) == (plan.routes["size"] - 2).sum()
        return True

    Search(network, seed).run(Budget(iterations=600), audit)


@pytest.mark.parametrize(
    ("position", "left"), [(0, "abAcCB"), (2, "cC"), (3, "aAcC"), (4, "aA"), (6, "abAcCB")]
)
def test_emptying_a_vehicle_takes_out_just_its_riders(position, left):
    requests = [gr.Request(gr.Stop(name, 1), gr.Stop(name.upper(), 1)) for name in "abc"]
    depots, fleet = [gr.Depot("depot", 0)], [gr.VehicleType(capacity=3)]
    instance = gr.Instance(
        coordinates=[(0, 0), (0, 1)], depots=depots, vehicle_types=fleet, requests=requests
    )
    network = RidesNetwork(instance)
    rides, names = new_problem(network), [site.id for site in network.sites]
    plan, ends = new_plan(rides), network.fleet_of[0]
    load(rides, plan, {0: [ends.origin, *map(names.index, "abAcCB"), ends.destination]})
    compiled_take_under_way(rides, plan, 0, position)
    assert "".join(names[node] for node in plan.stops[0, 1 : plan.routes[0]["size"] - 1]) == left
