"""Each rule of visits and freight, broken on purpose."""

import pytest

import greenroute as gr
from tests.public_data import DATA, files, needs_data
from tests.solving.test_visits import on_a_road


def faults(instance, *routes):
    """Each route has an id, a start and a speed for each step, or only the ids of its visits."""
    if isinstance(routes[0], str):
        solution = gr.Solution.from_orders(instance, routes)
    else:
        steps = [
            [
                gr.Step("depot" if name == "depot" else "visit", name, start, speed_kmh=kmh)
                for name, start, kmh in route
            ]
            for route in routes
        ]
        solution = gr.Solution([gr.Route(vehicle, each) for vehicle, each in enumerate(steps)])
    return [(each.kind, round(each.size, 6)) for each in gr.check(instance, solution)]


def there_and_back(name, start, back, speeds=(None, None)):
    return [("depot", 0, speeds[0]), (name, start, speeds[1]), ("depot", back, None)]


def two_pairs():
    visits = [gr.Visit(name, place, service=1) for name, place in zip("abcd", (5, 5, 9, 9), strict=True)]
    return on_a_road(*visits, cars=2, pairs=[("a", "b"), ("c", "d")])


def test_routes_that_wait_for_each_other_in_a_circle():
    assert faults(two_pairs(), "ac", "bd") == []
    assert faults(two_pairs(), "ac", "db") == [("deadlock", 1)]


def test_a_pair_on_one_vehicle():
    assert faults(two_pairs(), "ab", "cd") == [("same-vehicle", 1)] * 2


def test_a_pair_out_of_step():
    instance = on_a_road(gr.Visit("a", 5), gr.Visit("b", 5), cars=2, pairs=[("a", "b")])
    assert faults(instance, there_and_back("a", 5, 10), there_and_back("b", 8, 13)) == [
        ("synchronisation", 3)
    ]


def test_waiting_for_a_partner_can_miss_a_window():
    visits = gr.Visit("a", 5), gr.Visit("b", 20), gr.Visit("c", 6, late=15)
    assert faults(on_a_road(*visits, cars=2, pairs=[("a", "b")]), "ac", "b") == [("window", 6)]


def test_too_much_load():
    instance = on_a_road(
        gr.Visit("a", 1, demand=4), gr.Visit("b", 2, demand=3), fleet=[gr.VehicleType(capacity=5)]
    )
    assert faults(instance, "ab") == [("capacity", 2)]


@pytest.mark.parametrize(
    ("speeds", "route", "expected"),
    [
        ({"speed_levels_kmh": (30, 60)}, there_and_back("a", 30, 90, (60, 30)), []),
        ({"speed_levels_kmh": (30, 60)}, there_and_back("a", 40, 100, (50, 30)), [("speed", 10)]),
        ({"speed_levels_kmh": (30, 60)}, there_and_back("a", 30, 60, (60, 30)), [("travel-time", 30)]),
        ({"speed_range_kmh": (30, 60)}, there_and_back("a", 20, 80, (90, 45)), [("speed", 30)]),
        (
            {"speed_levels_kmh": (30, 60), "speed_cap_kmh": [(0, 60), (60, 30)]},
            there_and_back("a", 30, 60, (60, 60)),
            [("speed-cap", 15)],
        ),
        (
            {"speed_levels_kmh": (30, 60), "speed_cap_kmh": [(0, 60)]},
            there_and_back("a", 35, 65, (60, 60)),
            [("waiting", 5)],
        ),
    ],
)
def test_speeds(speeds, route, expected):
    assert faults(on_a_road(gr.Visit("a", 30), **speeds), route) == expected


def test_the_bill():
    """100 km at 55 km/h is 15.293 litres, and takes 109.09 minutes."""
    fleet = [gr.VehicleType(fuel=gr.Cmem(), fixed_cost=7)]
    prices = {"objective": "cost", "fuel_price": 2, "wage": 0.5, "speed_levels_kmh": (55,)}
    instance = on_a_road(gr.Visit("a", 50, service=10), fleet=fleet, **prices)
    verdict = gr.check(instance, gr.Solution.from_orders(instance, ["a"]))
    expected = 15.293, 59.545, 7, 7 + 30.586 + 59.545
    assert (verdict.litres, verdict.wages, verdict.fixed_costs, verdict.objective) == pytest.approx(
        expected, abs=2e-3
    )


@needs_data
@pytest.mark.parametrize("path", files("mdvrp/solutions/*.res"))
def test_published_solutions(path):
    instance = gr.read(DATA / "mdvrp" / path.stem)
    verdict = gr.check(instance, gr.read_solution(path, instance))
    assert (verdict.violations, verdict.objective) == (
        (),
        pytest.approx(float(path.read_text().split()[0]), abs=0.011),
    )
