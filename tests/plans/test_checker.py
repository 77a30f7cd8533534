import math
import random

import attrs
import pytest
from hypothesis import given

import greenroute as gr
from tests import brute_force
from tests.public_data import files, needs_data
from tests.strategies import geometries, random_instance, seeds

BEST_TIMES = [7, 10, 15, 20, 24, 40, 45, 50]


def found(instance, solution):
    return [(each.kind, each.stop, pytest.approx(each.size)) for each in gr.check(instance, solution)]


def ordered(instance, *orders):
    return gr.Solution.from_orders(instance, orders)


def timed(instance, starts):
    (route,) = ordered(instance, "abABcC").routes
    steps = [attrs.evolve(step, start=start) for step, start in zip(route.stops, starts, strict=True)]
    return gr.Solution([gr.Route(0, steps)])


def with_vehicles(instance, **changes):
    return instance.replace(vehicle_types=[attrs.evolve(instance.vehicle_types[0], **changes)])


def test_a_feasible_plan_and_its_cost(tiny):
    for solution in ordered(tiny, "abABcC"), timed(tiny, BEST_TIMES):
        verdict = gr.check(tiny, solution)
        assert (verdict.feasible, verdict.objective, verdict.vehicles_used) == (True, 22, 1)
        assert not verdict.violations


def test_an_unused_vehicle_costs_nothing(tiny):
    idle = gr.Route(1, [gr.Step("depot", "garage")] * 2)
    verdict = gr.check(tiny, gr.Solution([*ordered(tiny, "abABcC").routes, idle]))
    assert (verdict.feasible, verdict.vehicles_used) == (True, 1)


@pytest.mark.parametrize(
    ("orders", "expected"),
    [
        (["abAB"], [("unserved", "c", 1)]),
        (["abABc"], [("pairing", "C", 1)]),
        (["abABC"], [("pairing", "c", 1)]),
        (["abABc", "C"], [("pairing", "C", 1)]),
        (["abABCc"], [("precedence", "C", 1)]),
        (["abABcC", "bB"], [("repeated", "b", 1), ("repeated", "B", 1)]),
        (["abABcCz"], [("unknown-stop", "z", 1)]),
        (["aA", "bcBC"], [("capacity", "c", 1)]),
        (["aA", "bB", "cC"], [("fleet", None, 1)]),
        # c at 40, C at 45, a at 51, A at 60.
        (["cCaA", "bB"], [("window", "A", 30)]),
        # From a: 4 to b, 1 there, 5 to B, 1 there, 3 to A.
        (["abBAcC"], [("ride-time", "A", 2)]),
    ],
)
def test_each_broken_order_is_named(tiny, orders, expected):
    assert found(tiny, ordered(tiny, *orders)) == expected


def test_a_ride_that_only_waiting_makes_too_long(tiny):
    """b must be fetched by 25 to reach A by 30. B comes after c, which ends at 41: a ride of 15."""
    roomy = with_vehicles(tiny, capacity=3)
    assert found(roomy, ordered(roomy, "abAcBC")) == [("ride-time", "B", 3)]


def test_a_late_departure_can_keep_the_duration_limit(tiny):
    """Leaving at 17 reaches A at 30, and the return is at 50 at the earliest."""
    assert found(with_vehicles(tiny, max_duration=33), ordered(tiny, "abABcC")) == []
    assert found(with_vehicles(tiny, max_duration=31), ordered(tiny, "abABcC")) == [("duration", "garage", 2)]


@pytest.mark.parametrize(
    ("starts", "expected"),
    [
        ([7, 10, 13, 20, 24, 40, 45, 50], [("travel-time", "b", 2)]),
        ([7, 10, 15, 20, 24, 37, 45, 50], [("window", "c", 3)]),
        ([0, 3, 15, 20, 24, 40, 45, 50], [("ride-time", "A", 4)]),
        ([7, 10, 15, 20, 24, 40, 45, 70], [("duration", "garage", 3)]),
        ([7, 10, 15, 20, 24, 40 - 9e-7, 45, 50], []),
        ([7, 10, 15, 20, 24, 40 - 2e-6, 45, 50], [("window", "c", 2e-6)]),
    ],
)
def test_given_times_are_held_to(tiny, starts, expected):
    assert found(tiny, timed(tiny, starts)) == expected


def test_depots_kinds_and_vehicles(tiny):
    two_depots = tiny.replace(depots=[*tiny.depots, gr.Depot("yard", 0)])
    steps = list(ordered(tiny, "abABcC").routes[0].stops)

    def faults(*routes):
        return found(two_depots, gr.Solution([gr.Route(0, stops) for stops in routes]))

    assert faults([*steps[:-1], gr.Step("depot", "yard")]) == [("depot", "yard", 1)]
    assert faults(steps[1:]) == [("depot", "a", 1)]
    assert faults([*steps[:5], steps[0], *steps[5:]]) == [("depot", "garage", 1)]
    assert faults([steps[0], gr.Step("delivery", "a"), *steps[2:]]) == [("wrong-kind", "a", 1)]
    assert faults([*steps[:5], steps[0]], [steps[0], *steps[5:]]) == [("fleet", None, 1)]


@pytest.mark.parametrize(
    ("load", "fits"),
    [
        ((3, 0, 0, 1), True),
        ((1, 2, 0, 0), True),
        ((0, 3, 0, 0), False),
        ((0, 0, 2, 0), False),
        ((4, 0, 0, 0), False),
    ],
)
def test_seat_upgrades(load, fits):
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(capacity=(1, 1, 1, 1))],
        requests=[gr.Request(gr.Stop("a", 0), gr.Stop("A", 0), load=load)],
        coordinates=[(0, 0)],
        seat_upgrades=True,
    )
    assert gr.check(instance, ordered(instance, "aA")).feasible == fits
    assert not gr.check(instance.replace(seat_upgrades=False), ordered(instance, "aA")).feasible


@given(seeds, geometries)
def test_a_schedule_exists_exactly_when_brute_force_finds_one(seed, geometry):
    instance = random_instance(seed, geometry)
    for stops in random.Random(seed).choices(list(brute_force.orders(instance.requests)), k=20):
        cost = brute_force.route_cost(instance, instance.vehicles[0], stops)
        verdict = gr.check(instance, ordered(instance, [stop.id for stop in stops]))
        assert (verdict.objective if verdict.feasible else math.inf) == pytest.approx(cost)


@needs_data
@pytest.mark.parametrize(
    "path", files("darp-pr/solutions/*", "li-lim/solutions/*", "sartori-buriol/solutions/*")
)
def test_published_solutions_cost_what_they_state(path):
    name, stated = path.stem.split(".", 1) if path.suffix == ".txt" else (path.stem, None)
    (file,) = (each for each in path.parents[1].rglob(f"{name}*") if each.stem == name and each != path)
    instance = gr.read(file)
    verdict = gr.check(instance, gr.read_solution(path, instance))
    assert verdict.feasible
    if stated:
        vehicles, stated = stated.split("_")
        assert verdict.vehicles_used == int(vehicles)
    assert verdict.objective == pytest.approx(float(stated or path.read_text().split()[0]), abs=0.01)
