"""A working plan with routes of the test's choosing."""

import math

import pytest

import greenroute as gr
from greenroute.heuristics.toolkit.walk import Walk
from greenroute.instances.networks import network_of
from greenroute.plans import evaluation


def customers(*points, trucks=3, capacity=99, **fields):
    """They are named a, b, c and so on, and each takes a load of 1. The depot is at (0, 0)."""
    return gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=fields.pop("fleet", [gr.VehicleType(count=trucks, capacity=capacity)]),
        visits=[gr.Visit(chr(97 + at), 1 + at, demand=1) for at in range(len(points))],
        coordinates=[(0, 0), *((point, 0) if isinstance(point, int) else point for point in points)],
        **fields,
    )


def walk_on(instance, *routes, seed=1):
    """Each route is a string of one-letter ids."""
    network = network_of(instance)
    walk = Walk(network, seed, 0, None, by_own_rule=True)
    node = {s.id: n for n, s in enumerate(network.sites)}
    fleets = network.fleet_of
    tours = {
        k: [fleets[k].origin, *map(node.get, ids), fleets[k].destination]
        for k, ids in enumerate(routes)
        if ids
    }
    walk.offer(tours)
    walk._given = {}
    return walk


def shown(walk):
    tours = walk.current_tours
    return ["".join(walk.network.sites[node].id for node in tours[route][1:-1]) for route in sorted(tours)]


def shares(walk):
    """Which stops share a route, whatever their order."""
    return sorted("".join(sorted(route)) for route in shown(walk))


def named(walk, jobs):
    return "".join(sorted(walk.network.names(job)[0] for job in jobs))


def audit(walk):
    """The books against the checker."""
    network, plan, tours = walk.network, walk.tools.plan, walk.current_tours
    placed = {node: (k, at) for k, tour in tours.items() for at, node in enumerate(tour[1:-1], 1)}
    assert {node: spot.item() for node, spot in enumerate(plan.spots) if spot["route"] >= 0} == placed
    assert len(placed) == sum(len(tour) - 2 for tour in tours.values())
    assert (
        sorted(plan.waiting[: plan.totals["waiting"].item()])
        == network.left_out(tours)
        == walk.waiting.tolist()
    )
    assert (plan.totals["used"], plan.totals["touched"]) == (len(tours), 0)
    verdict = gr.check(network.instance, evaluation.to_solution(network, tours))
    assert {violation.kind for violation in verdict} <= {"unserved"}
    assert plan.totals["cost"].item() == pytest.approx(verdict.objective)
    assert walk.now.cost < math.inf
