import math

import pytest

import greenroute as gr
from tests.lines import on_a_line


def per_100_km(model, kmh, **vehicle):
    """By the model itself, by the solvers and by the checker, which must agree."""
    instance = on_a_line(gr.Visit("v", 25), **vehicle).replace(
        vehicle_types=[gr.VehicleType(fuel=model)], metres_per_unit=2000, seconds_per_unit=3600, speed=kmh / 2
    )
    result = gr.solve(instance, method="milp")
    assert result.routes[0].litres == pytest.approx(result.litres) == model.litres(100_000, kmh / 3.6)
    assert result.co2 == pytest.approx(2.61 * result.litres)
    return result.litres


def test_the_check_truck():
    assert per_100_km(gr.Cmem(), 55) == pytest.approx(15.293, abs=5e-4)
    assert gr.Cmem().best_speed == pytest.approx(15.33, abs=5e-3)


def test_a_descent_makes_no_fuel():
    heavy = gr.Cmem(load_weight=1).litres(1000, 15, 5000, -0.2)
    light = gr.Cmem().litres(1000, 15, slope=-0.02)
    assert heavy == light == pytest.approx(gr.Cmem(curb_weight=1e-9).litres(1000, 15))


@pytest.mark.parametrize(("kmh", "litres"), [(20, 45), (40, 58)])
def test_naei(kmh, litres):
    assert per_100_km(gr.Naei(), kmh) == pytest.approx(litres, abs=0.5)


def test_naei_is_refused_at_speed():
    with pytest.raises(
        gr.InputError, match=r"vehicle_types\[0\].fuel: .* not at 41: its last two coefficients"
    ):
        per_100_km(gr.Naei(), 41)
    with pytest.raises(gr.InputError, match="up to 40 km/h"):
        gr.Naei().litres(1000, 25)


def test_totals_need_a_model_for_every_vehicle_in_the_plan():
    instance = on_a_line(gr.Visit("v", 5, late=5, service=1), gr.Visit("w", 5, late=5, service=1))
    mixed = instance.replace(vehicle_types=[gr.VehicleType(fuel=gr.ConstantFuel(0.5)), gr.VehicleType()])
    result = gr.solve(mixed, method="milp")
    assert ([route.litres for route in result.routes], result.litres) == ([5, None], None)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"objective": "co2"}, "the objective co2 needs a fuel model"),
        ({"tank": 5}, "tank: a vehicle with a tank needs a fuel model"),
        ({"fuel": gr.Cmem()}, "give metres_per_unit and seconds_per_unit"),
        ({"fuel": 0.3}, "fuel: expected a fuel model"),
        ({"breaks": [gr.Break("v", 1)]}, r"breaks\[0\].id: the id 'v' is used twice"),
        ({"capacity": [1, math.inf]}, "capacity: expected numbers"),
    ],
)
def test_what_is_refused(changes, message):
    with pytest.raises(gr.InputError, match=message):
        on_a_line(gr.Visit("v", 5), **changes)
