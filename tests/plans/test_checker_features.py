"""The checker on breaks, tanks and visits."""

import math
import random

import pytest
from hypothesis import given

import greenroute as gr
from tests import brute_force
from tests.lines import on_a_line, stop
from tests.strategies import geometries, seeds, with_features

RIDE = gr.Request(stop("a", 10), stop("A", 20), max_ride=15)
COFFEE, LUNCH = gr.Break("coffee", 5, early=10, late=20), gr.Break("lunch", 30, early=20, at_depot=True)
TANK = {"stations": [15], "fuel": gr.ConstantFuel(1), "tank": 25, "fill_time": 2}


def found(instance, text):
    """Steps are written `id`, `id@start` or `id@start@site`."""
    words = [word.split("@") for word in text.split()]
    (route,) = gr.Solution.from_orders(instance, [[word[0] for word in words[1:-1]]]).routes
    steps = [
        gr.Step(step.kind, step.id, float(rest[0]) if rest and rest[0] else None, at=(rest[1:] or [None])[0])
        for step, (_, *rest) in zip(route.stops, words, strict=True)
    ]
    verdict = gr.check(instance, gr.Solution([gr.Route(0, steps)]))
    return [(each.kind, each.stop, pytest.approx(each.size)) for each in verdict]


@pytest.mark.parametrize(
    ("route", "expected"),
    [
        ("depot@0 a@10 coffee@10 A@25 depot@45", []),
        ("depot@0 a@10 coffee@20 A@25 depot@45", []),
        ("depot@0 a@10 coffee@15 A@25 depot@45", [("travel-time", "A", 5)]),
        ("depot@0 a@10 coffee@20@a A@25 depot@45", [("travel-time", "A", 10)]),
        ("depot@0 coffee@9 a@24 A@34 depot@54", [("window", "coffee", 1)]),
        ("depot@0 a@10 coffee@11 A@26 depot@46", [("ride-time", "A", 1)]),
        ("depot@0 a@10 A@20 depot@40", [("break", "coffee", 1)]),
        ("depot@0 coffee@10 coffee@15 a@30 A@40 depot@60", [("repeated", "coffee", 1)]),
        ("depot coffee@@A a A depot", [("break", "coffee", 1)]),
        ("depot coffee@@nowhere a A depot", [("break", "coffee", 1)]),
        ("depot a A depot", []),
        ("depot a coffee A depot", []),
    ],
)
def test_coffee(route, expected):
    assert found(on_a_line(RIDE, breaks=[COFFEE]), route) == expected


def test_lunch_needs_an_empty_vehicle():
    instance = on_a_line(gr.Request(RIDE.pickup, RIDE.delivery), breaks=[LUNCH])
    assert found(instance, "depot a lunch A depot") == [("not-empty", "lunch", 1)]
    assert found(instance, "depot a A lunch@@A depot") == [("break", "lunch", 1)]


def test_a_break_that_fits_nowhere_is_named():
    tight = gr.Request(stop("a", 10, at=10), stop("A", 20, at=20))
    instance = on_a_line(tight, breaks=[gr.Break("coffee", 5, early=12, late=18), LUNCH])
    assert found(instance, "depot a A depot") == [("break", "coffee", 1)]


@given(seeds, geometries)
def test_an_order_gets_the_verdict_and_the_cost_of_its_best_breaks(seed, geometry):
    instance = with_features(seed, geometry, "breaks fuel")
    for stops in random.Random(seed).choices(list(brute_force.orders(instance.requests)), k=5):
        cost = brute_force.route_cost(instance, instance.vehicles[0], stops)
        verdict = gr.check(instance, gr.Solution.from_orders(instance, [[each.id for each in stops]]))
        assert (verdict.objective if verdict.feasible else math.inf) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("route", "changes", "expected"),
    [
        ("depot a S15 A depot", {}, []),
        ("depot a A depot", {}, [("fuel", "depot", 15)]),
        ("depot a A S15 depot", {"tank": 19}, [("fuel", "A", 6)]),
        ("depot@0 a@10 S15@15 A@21 depot@41", {}, [("travel-time", "A", 1)]),
        ("depot a S15 A depot", {"refuel_with_riders": False}, [("not-empty", "S15", 1)]),
        ("depot a S15 A depot", {"tank": math.inf}, [("station", "S15", 1)]),
        # Half full for 10, at 2 a unit: 50 litres in all.
        ("depot a A depot", {"fuel": gr.LinearFuel(1, 3), "capacity": 2, "tank": 49}, [("fuel", "depot", 1)]),
    ],
)
def test_tanks(route, changes, expected):
    assert found(on_a_line(RIDE, **TANK | changes), route) == expected


def test_only_its_own_depot_is_a_station():
    instance = on_a_line(RIDE, **TANK)
    instance = instance.replace(depots=[*instance.depots, gr.Depot("other", 15)])
    assert found(instance, "depot a other A depot") == [("station", "other", 1)]


def test_visits():
    instance = on_a_line(gr.Visit("v", 5, service=2), gr.Visit("w", 8, late=9))
    assert found(instance, "depot w v depot") == []
    assert found(instance, "depot v w depot") == [("window", "w", 1)]
    assert found(instance, "depot w w depot") == [("unserved", "v", 1), ("repeated", "w", 1)]
