"""Visits and freight, on cases worked out on paper and on published values."""

import math

import pytest

import greenroute as gr
from tests.lines import ids
from tests.public_data import DATA, needs_data, published

METHODS = [
    {"method": "search", "iterations": 3000},
    {"method": "milp"},
    {"method": "milp", "formulation": "paper"},
]
each_method = pytest.mark.parametrize("options", METHODS, ids=["search", "tight", "paper"])


def on_a_road(*visits, cars=1, fleet=None, **fields):
    """Place x is x km from the depot. Times are in minutes, so 60 km/h is a speed of 1."""
    return gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=fleet or [gr.VehicleType(count=cars, fuel=gr.Cmem(load_weight=1))],
        visits=visits,
        coordinates=[(x, 0) for x in range(121)],
        metres_per_unit=1000,
        seconds_per_unit=60,
        **fields,
    )


@each_method
def test_a_pair_starts_together_on_two_vehicles(options):
    """One nurse is held up at c until 15, and reaches the pair at 20."""
    visits = gr.Visit("a", 10), gr.Visit("b", 10), gr.Visit("c", 5, late=5, service=10)
    result = gr.solve(on_a_road(*visits, cars=2, pairs=[("a", "b")], objective="cost", wage=1), **options)
    starts = {step.id: step.start for route in result.routes for step in route.stops}
    assert (starts["a"], starts["b"], result.vehicles_used, result.wages) == (20, 20, 2, 60)


def test_both_visits_of_a_pair_are_listed_when_it_cannot_be_served():
    visits = gr.Visit("a", 10), gr.Visit("b", 10), gr.Visit("c", 5)
    result = gr.solve(on_a_road(*visits, pairs=[("a", "b")]), iterations=100)
    assert result.unserved == tuple(gr.Unserved(name, "a pair needs two vehicles") for name in "ab")
    assert (result.status, result.objective) == ("infeasible", 10)


@pytest.mark.parametrize("options", METHODS[:2], ids=["search", "tight"])
def test_a_window_sets_the_speed_out_and_the_engine_the_speed_home(options):
    instance = on_a_road(gr.Visit("a", 80, late=60), objective="fuel", speed_range_kmh=(20, 90))
    out, home, end = gr.solve(instance, **options).routes[0].stops
    assert (out.speed_kmh, home.speed_kmh, end.speed_kmh) == (
        pytest.approx(80),
        pytest.approx(15.33 * 3.6, abs=0.02),
        None,
    )
    assert (out.departure, home.departure) == (0, pytest.approx(60))
    assert home.litres == pytest.approx(0.8 * 15.293, abs=0.001)


def test_levels_in_place_of_a_range_prove_nothing():
    instance = on_a_road(gr.Visit("a", 80, late=60), objective="fuel", speed_range_kmh=(20, 90))
    result = gr.solve(instance, method="milp", formulation="paper")
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)
    assert "no bound" in result.notes[0]


@each_method
def test_the_heavy_load_is_dropped_first(options):
    visits = gr.Visit("light", 10, demand=1), gr.Visit("heavy", 5, demand=3000)
    assert ids(gr.solve(on_a_road(*visits, objective="fuel"), **options).routes[0]) == "heavy light"


@each_method
def test_driving_faster_early_dodges_a_jam(options):
    """60 km/h burns least. But from minute 50 on the cap is 20, and only 90 km/h gets there before that."""
    speeds = {"speed_levels_kmh": (20, 60, 90), "speed_cap_kmh": [(49, 90), (50, 20)]}
    result = gr.solve(on_a_road(gr.Visit("a", 60), objective="fuel", **speeds), **options)
    assert [(step.start, step.speed_kmh) for step in result.routes[0].stops] == [
        (0, 90),
        (40, 60),
        (100, None),
    ]


@each_method
def test_driving_slower_reaches_a_higher_cap(options):
    """At 30 km/h the truck leaves a at minute 10, and crawls on. At 20 it leaves at 15, and may do 60."""
    speeds = {"speed_levels_kmh": (20, 30, 60), "speed_cap_kmh": [(14, 30), (15, 60)]}
    result = gr.solve(on_a_road(gr.Visit("a", 5), gr.Visit("b", 65), objective="time", **speeds), **options)
    assert (result.objective, result.routes[0].stops[0].speed_kmh) == (pytest.approx(15 + 60 + 65), 20)


@each_method
def test_a_load_is_not_carried_up_the_hill(options):
    """Both ways round are 20 km. The hill is 500 m high, and a descent that steep costs nothing."""
    instance = gr.Instance(
        objective="fuel",
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(fuel=gr.Cmem(load_weight=1000))],
        visits=[gr.Visit("hill", 1, demand=1), gr.Visit("plain", 2, demand=3)],
        distances=[[0, 5, 10], [5, 0, 5], [10, 5, 0]],
        heights=[0, 500, 0],
        metres_per_unit=1000,
        seconds_per_unit=60,
    )
    assert ids(gr.solve(instance, **options).routes[0]) == "plain hill"
    assert ids(gr.solve(instance.replace(heights=None), **options).routes[0]) == "hill plain"


@each_method
def test_one_large_truck_beats_two_small_ones(options):
    fleet = [gr.VehicleType(count=None, capacity=room, fixed_cost=cost) for room, cost in ((5, 40), (10, 60))]
    visits = gr.Visit("a", 1, demand=5), gr.Visit("b", 2, demand=5)
    result = gr.solve(on_a_road(*visits, fleet=fleet, objective="cost", wage=1), **options)
    assert (result.objective, result.fixed_costs, result.vehicles_used) == (64, 60, 1)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"pairs": [("a", "z")]}, r"pairs\[0\]\[1\]: there is no visit 'z'"),
        ({"pairs": [("a", "a")]}, "already in a pair"),
        ({"speed_levels_kmh": (60, 30)}, "the speeds must rise"),
        ({"speed_levels_kmh": (30,), "speed_range_kmh": (20, 90)}, "not both"),
        ({"speed_cap_kmh": [(0, 50)]}, "a cap needs speed_levels_kmh"),
        ({"speed_levels_kmh": (30,), "speed_cap_kmh": [(0, 20)]}, "under the lowest level"),
        (
            {"speed_levels_kmh": (30,), "speed_cap_kmh": [(0, 50)], "pairs": [("a", "b")]},
            "a speed cap together with pairs",
        ),
        ({"heights": [0, math.nan]}, r"heights\[1\]: expected a number"),
    ],
)
def test_mistakes_are_named(fields, message):
    with pytest.raises(gr.InputError, match=message):
        on_a_road(gr.Visit("a", 1), gr.Visit("b", 2), **fields)


@needs_data
@pytest.mark.parametrize(
    ("file", "recipe", "options", "method"),
    [
        ("vrps/case_1_20_4_2_2.dat", "", {}, "paper"),
        ("vrps/case_4_20_4_2_3.dat", "", {}, "tight"),
        ("vrps/case_1_20_4_2_2.dat", "hf-vrps", {}, "search"),
        ("prplib/UK10_02.txt", "", {}, "search"),
        ("mdvrp/p01", "", {}, "search"),
        ("mdvrp/p01", "td-fsmgvrp", {"customers": 2, "depots": 1}, "paper"),
        ("mdvrp/p01", "td-fsmgvrp", {"customers": 4, "depots": 1}, "tight"),
        ("mdvrp/p01", "td-fsmgvrp", {"customers": 7, "depots": 2}, "search"),
    ],
)
def test_reference_values(file, recipe, options, method):
    instance = gr.generate(recipe, gr.read(DATA / file), **options) if recipe else gr.read(DATA / file)
    how = (
        {"method": "search", "iterations": 200_000}
        if method == "search"
        else {"method": "milp", "formulation": method}
    )
    result = gr.solve(instance, **how)
    variant = " ".join([recipe, *(f"--{name} {value}" for name, value in options.items())])
    assert result.objective == pytest.approx(published(file, variant), abs=0.01)
    assert result.status == ("feasible" if method == "search" else "optimal")


@needs_data
def test_the_parts_of_the_cost_of_a_home_care_optimum():
    instance = gr.generate("hf-vrps", gr.read(DATA / "vrps/case_2_20_4_2_2.dat"))
    result = gr.solve(instance, method="search", iterations=100_000)
    assert (result.distance, result.litres, result.wages) == pytest.approx(
        (245.342, 24.6799, 175.3358), abs=1e-3
    )
