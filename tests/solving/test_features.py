"""Each rule of breaks, tanks and fuel, on a case that can be worked out on paper, by every method."""

import math

import pytest
from hypothesis import given

import greenroute as gr
from tests import brute_force
from tests.lines import ids, on_a_line, stop
from tests.public_data import DATA, needs_data, published
from tests.strategies import geometries, seeds, with_features

ONE_A_UNIT = gr.ConstantFuel(1)


@pytest.fixture(params=["search", "tight", "paper"])
def solve(request):
    def complete_plan_or_none(instance):
        how = (
            {"method": "search"}
            if request.param == "search"
            else {"method": "milp", "formulation": request.param}
        )
        result = gr.solve(instance, iterations=2000, **how)
        return result if result.status in ("optimal", "feasible") else None

    return complete_plan_or_none


def ride(max_ride=math.inf, **window):
    """Fetched at x = 10 at time 10, and taken to x = 20."""
    return gr.Request(stop("a", 10, at=10), stop("A", 20, **window), max_ride=max_ride)


def test_the_window_of_lunch_bounds_its_start(solve):
    """The vehicle is home at 40. Lunch may end after its window, but not after the depot closes."""
    lunch = [gr.Break("lunch", 30, early=35, late=40, at_depot=True)]
    (route,) = solve(on_a_line(ride(), breaks=lunch, closes=70)).routes
    assert route.stops[-2:] == (gr.Step("break", "lunch", 40, at="depot"), gr.Step("depot", "depot", 70))
    assert solve(on_a_line(ride(), breaks=lunch, closes=69)) is None
    assert solve(on_a_line(ride(), breaks=[gr.Break("lunch", 30, early=35, late=39, at_depot=True)])) is None


def test_lunch_is_a_detour_with_nobody_on_board(solve):
    back = gr.Request(stop("b", 20, at=200), stop("B", 10))
    lunch = [gr.Break("lunch", 30, early=50, late=100, at_depot=True)]
    assert solve(on_a_line(ride(), back)).objective == pytest.approx(40)
    result = solve(on_a_line(ride(), back, breaks=lunch))
    assert (result.objective, ids(result.routes[0])) == (pytest.approx(80), "a A lunch b B")
    assert solve(on_a_line(ride(early=150), breaks=lunch)) is None


def test_coffee_with_a_rider_on_board_lengthens_the_ride(solve):
    coffee = [gr.Break("coffee", 5, early=10, late=10)]
    (route,) = solve(on_a_line(ride(max_ride=15), breaks=coffee)).routes
    assert [(step.id, step.start, step.at) for step in route.stops[1:-1]] == [
        ("a", 10, None),
        ("coffee", 10, "a"),
        ("A", 25, None),
    ]
    assert solve(on_a_line(ride(max_ride=14), breaks=coffee)) is None


def test_coffee_is_taken_at_a_stop_and_never_on_the_road(solve):
    """At 15 the vehicle is half way. Waiting for it at a brings A to 30; at 20 it is at A."""
    assert solve(on_a_line(ride(late=25), breaks=[gr.Break("coffee", 5, early=15, late=15)])) is None
    assert solve(on_a_line(ride(late=30), breaks=[gr.Break("coffee", 5, early=15, late=15)])) is not None
    (route,) = solve(
        on_a_line(ride(early=25, late=25), breaks=[gr.Break("coffee", 5, early=20, late=20)])
    ).routes
    assert route.stops[2] == gr.Step("break", "coffee", 20, at="A")


def test_a_break_after_the_last_stop_lies_inside_the_shift(solve):
    coffee = [gr.Break("coffee", 5, early=100, late=110)]
    assert solve(on_a_line(ride(), breaks=coffee, max_duration=105)).routes[0].stops[-1].start == 105
    assert solve(on_a_line(ride(), breaks=coffee, max_duration=104)) is None


def test_an_unused_vehicle_takes_no_break(solve):
    instance = on_a_line(ride())
    sleepy = gr.VehicleType(breaks=[gr.Break("nap", 5, early=2000)])
    result = solve(instance.replace(vehicle_types=[sleepy, *instance.vehicle_types]))
    assert [route.vehicle for route in result.routes] == [1]


def test_riders_are_spared_a_break_that_can_wait(solve):
    (route,) = solve(on_a_line(ride(), breaks=[gr.Break("coffee", 5, early=10, late=30)])).routes
    assert ids(route) == "a A coffee"


def test_two_stations_in_a_row_and_each_of_them_twice(solve):
    def trip(tank):
        return solve(on_a_line(gr.Visit("v", 25), stations=[10, 20], fuel=ONE_A_UNIT, tank=tank, fill_time=2))

    (route,) = trip(10).routes
    assert (ids(route), route.stops[-1].start, route.litres) == ("S10 S20 v S20 S10", 58, 50)
    assert [step.kind for step in route.stops[2:5]] == ["station", "visit", "station"]
    assert ids(trip(30).routes[0]).count("S") == 1
    assert ids(trip(50).routes[0]) == "v"
    assert trip(9.9) is None


def test_the_depot_is_a_station(solve):
    visits = gr.Visit("v", 10, late=10), gr.Visit("w", 10, early=100)
    instance = on_a_line(*visits, fuel=ONE_A_UNIT, tank=20)
    result = solve(
        instance.replace(coordinates=[(0, 0), (10, 0), (-10, 0)], visits=[gr.Visit("v", 1), gr.Visit("w", 2)])
    )
    assert result.routes[0].stops[2] == gr.Step("station", "depot", 20)


def test_riders_may_be_barred_from_fills(solve):
    """The only station lies between the pickup and the delivery, and 15 litres do not reach round."""
    request = gr.Request(stop("a", 5), stop("A", 18))
    tank = {"stations": [12], "fuel": ONE_A_UNIT, "tank": 15}
    assert ids(solve(on_a_line(request, **tank)).routes[0]) == "a S12 A S12"
    assert solve(on_a_line(request, refuel_with_riders=False, **tank)) is None


def test_least_co2_drives_further_to_carry_less(solve):
    """Two loads go from x = 10, one to 30 and one to 5. A full vehicle burns 11 times an empty one.

    The shortest plan is 60 long, and carries the second load for 5 and the first for 20 at least, so 45 in
    all. Taking the second back first is 70 long, and carries 25: 70 + 5 * 25 = 195 litres.
    """
    requests = gr.Request(stop("a", 10), stop("A", 30)), gr.Request(stop("b", 10, late=10), stop("B", 5))
    instance = on_a_line(*requests, capacity=2, fuel=gr.LinearFuel(1, 11), co2_per_litre=2)
    shortest, greenest = solve(instance), solve(instance.replace(objective="co2"))
    assert (shortest.distance, shortest.litres) == pytest.approx((60, 60 + 5 * (20 + 45)))
    assert (greenest.distance, greenest.litres, greenest.co2, greenest.objective) == pytest.approx(
        (70, 195, 390, 390)
    )
    assert solve(instance.replace(objective="fuel")).objective == pytest.approx(195)


def test_a_job_out_of_range_is_explained():
    instance = on_a_line(gr.Visit("near", 5), gr.Visit("far", 30), stations=[10], fuel=ONE_A_UNIT, tank=12)
    result = gr.solve(instance, iterations=100)
    assert (result.status, ids(result.routes[0])) == ("infeasible", "near")
    assert result.unserved == (
        gr.Unserved(
            "far", "it is out of range: from a station and back takes 40 litres, and the tank holds 12"
        ),
    )


@given(seeds, geometries)
def test_a_fixed_order_gets_its_best_breaks_and_stations(seed, geometry):
    instance = with_features(seed, geometry, "breaks tank fuel")
    result = gr.solve(instance, method="search", iterations=1, seed=seed)
    sites = {site.id: site for request in instance.requests for site in (request.pickup, request.delivery)}
    for route in result.routes:
        stops = [sites[step.id] for step in route.stops if step.id in sites]
        least = brute_force.route_cost(instance, instance.vehicles[route.vehicle], stops)
        cost = route.co2 if instance.objective == "co2" else route.litres
        if sum(step.kind == "station" for step in route.stops) <= brute_force.MOST_FILLS:
            assert cost == pytest.approx(least)
        assert cost <= least + 1e-6


def test_of_many_stations_the_best_are_reported_though_the_search_tries_one_a_leg():
    """The station at (12, 3) is least out of the way, by 0.74, but is needed twice, and (24, 1) once."""
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        visits=[gr.Visit("v", 1)],
        vehicle_types=[gr.VehicleType(fuel=ONE_A_UNIT, tank=26)],
        stations=[gr.Station(f"S{place}", place) for place in range(2, 24)],
        coordinates=[(0, 0), (24, 0), (12, 3), (24, 1), *((x, 50) for x in range(20))],
    )
    (route,) = gr.solve(instance, method="search", iterations=10).routes
    assert (sorted(ids(route).split()), route.distance) == (["S3", "v"], pytest.approx(25 + math.sqrt(577)))


@needs_data
@pytest.mark.parametrize(
    ("file", "variant", "method"),
    [
        ("darp-ab/a2-16", "md-mt-hdarp", "paper"),
        ("darp-ab/a2-20", "md-mt-hdarp", "tight"),
        ("darp-ab/a3-24", "md-mt-hdarp", "search"),
        ("li-lim/100/lr101.txt", "--objective co2", "tight"),
        ("li-lim/100/lrc101.txt", "--objective co2", "search"),
        ("green-vrp/20c3sU1.txt", "", "search"),
        ("green-vrp/20c3sU2.txt", "", "search"),
        ("green-vrp/20c3sC1.txt", "", "search"),
        ("green-vrp/S1_2i6s.txt", "", "search"),
    ],
)
def test_reference_values(file, variant, method):
    instance = gr.read(DATA / file)
    instance = gr.generate(variant, instance) if variant == "md-mt-hdarp" else instance
    how = {"method": "search"} if method == "search" else {"method": "milp", "formulation": method}
    result = gr.solve(instance, objective="co2" if "co2" in variant else None, iterations=50_000, **how)
    assert result.status == ("feasible" if method == "search" else "optimal")
    assert result.objective == pytest.approx(published(file, variant), abs=0.01)
