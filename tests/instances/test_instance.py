import math

import numpy as np
import pytest

import greenroute as gr


def test_an_instance_cannot_be_changed(tiny):
    with pytest.raises(AttributeError):
        tiny.name = "other"
    with pytest.raises(ValueError, match="read-only"):
        tiny.coordinates[0, 0] = 1
    points = np.array(tiny.coordinates)
    copy = tiny.replace(coordinates=points)
    points[0, 0] = 1
    assert copy == tiny
    assert hash(copy) == hash(tiny)
    assert tiny.replace(coordinates=points) != tiny


def test_vehicles_are_numbered_in_order(tiny):
    kinds = [gr.VehicleType(capacity=1, count=2), gr.VehicleType(capacity=5, count=None)]
    assert [vehicle.capacity[0] for vehicle in tiny.replace(vehicle_types=kinds).vehicles] == [1, 1, 5, 5, 5]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"coordinates": None}, "give coordinates, or a matrix"),
        ({"coordinates": [(0, 0)]}, r"requests\[0\].pickup.place: there is no place 1"),
        ({"coordinates": [(0, 0), (1,)]}, "coordinates: expected rows of numbers"),
        ({"distances": np.ones((6, 5))}, "distances: expected 6 rows of 6, found 6 of 5"),
        ({"durations": np.full((6, 6), math.nan)}, r"durations\[0\]\[0\]: expected a number"),
        ({"distances": -np.eye(6)}, r"distances\[0\]\[0\]: expected a number from 0"),
        ({"depots": []}, "there must be a depot"),
        ({"depots": [gr.Depot("a", 0)]}, "the id 'a' is used twice"),
        ({"vehicle_types": []}, "there must be a vehicle"),
        ({"vehicle_types": [gr.VehicleType(capacity=1, depot="garag")]}, "did you mean 'garage'"),
        ({"vehicle_types": [gr.VehicleType(capacity=(1, 1))]}, r"requests\[0\].load: expected 2 number"),
        ({"requests": [("a", "A")]}, "requests: expected a list of Request"),
        ({"seat_upgrades": True}, "upgrades need four kinds of seat"),
        ({"objective": "speed"}, "objective: 'speed' is not one of distance, vehicles"),
        ({"objective": "time"}, "no family of problems has requests together with the objective time"),
        ({"speed": 0}, "speed: expected a number above 0"),
    ],
)
def test_mistakes_are_named(tiny, changes, message):
    with pytest.raises(gr.InputError, match=message):
        tiny.replace(**changes)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"early": 5, "late": 4}, "the window ends at 4, before it starts at 5"),
        ({"late": math.nan}, "late: expected a number"),
        ({"service": -1}, "service: expected a number from 0"),
        ({"early": "8:30"}, "early: expected a number"),
    ],
)
def test_mistakes_in_a_stop_are_named(fields, message):
    with pytest.raises(gr.InputError, match=message):
        gr.Stop("a", 0, **fields)


def test_multi_depot_recipe(tiny):
    instance = gr.generate("multi-depot", tiny.replace(vehicle_types=[gr.VehicleType(capacity=2, count=5)]))
    depots = {depot.id: depot for depot in instance.depots}
    homes = [instance.coordinates[depots[vehicle.depot].place].tolist() for vehicle in instance.vehicles]
    assert homes == [[-5, -5], [5, 5], [-5, 5], [5, -5], [-5, -5]]
    assert {depot.late for depot in instance.depots} == {100}
    assert instance.requests == tiny.requests
    with pytest.raises(gr.InputError, match="needs x and y, and no matrix"):
        gr.generate("multi-depot", tiny.replace(distances=np.ones((6, 6))))
