"""Of orders that cost the same, riders get the one with the shortest rides."""

from pathlib import Path

import pytest

import greenroute as gr
from greenroute.instances.networks import network_of
from greenroute.solving.riders import kindest_order


def on_a_line(*requests, **vehicle):
    """Place n is n from the depot. Pickups are the nodes 1 and 2, their deliveries 3 and 4, and 5 is home."""
    return gr.Instance(
        coordinates=[(place, 0) for place in range(31)],
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(capacity=2, **vehicle)],
        requests=requests,
    )


def ride(name, start, end, **window):
    return gr.Request(gr.Stop(f"{name}+", start, **window), gr.Stop(f"{name}-", end))


@pytest.mark.parametrize("options", [{}, {"method": "milp"}, {"method": "enumerate"}, {"method": "alns"}])
@pytest.mark.parametrize("seed", range(3))
def test_a_rider_gets_off_first(options, seed):
    instance = gr.read(Path(__file__).parents[1] / "cases/files/rider-gets-off-first")
    (route,) = gr.solve(instance, iterations=50, seed=seed, **options).routes
    on, off = route.stops[1:3]
    assert (on.kind, off.kind) == ("pickup", "delivery")
    assert off.start - on.start == pytest.approx(10)  # 10 km at 60 km/h


@pytest.mark.parametrize(
    "requests",
    [
        (ride("a", 5, 10, late=5), ride("b", 10, 20, early=80)),  # a would wait at his own door
        (ride("a", 5, 10), ride("b", 10, 20)),  # no time is lost, but a is not kept for b's boarding
    ],
)
def test_a_delivery_goes_before_a_pickup_at_its_place(requests):
    assert kindest_order(network_of(on_a_line(*requests)), 0, [0, 1, 2, 3, 4, 5]) == [0, 1, 3, 2, 4, 5]


def test_nobody_is_driven_past_his_door():
    network = network_of(on_a_line(ride("a", 5, 10), ride("b", 20, 30)))
    assert kindest_order(network, 0, [0, 1, 2, 4, 3, 5]) == [0, 1, 3, 2, 4, 5]


def test_nobody_is_fetched_on_the_way_out_who_can_be_on_the_way_back():
    network = network_of(on_a_line(ride("a", 10, 5), ride("b", 20, 30)))
    assert kindest_order(network, 0, [0, 1, 2, 4, 3, 5]) == [0, 2, 4, 1, 3, 5]


def test_a_window_comes_first():
    slow = gr.Request(gr.Stop("a+", 5), gr.Stop("a-", 10, service=3))
    network = network_of(on_a_line(slow, ride("b", 10, 20, late=10)))
    assert kindest_order(network, 0, [0, 1, 2, 3, 4, 5]) == [0, 1, 2, 3, 4, 5]


def test_so_does_the_distance():
    network = network_of(on_a_line(ride("a", 5, 20, late=5), ride("b", 10, 30, early=80)))
    assert kindest_order(network, 0, [0, 1, 2, 3, 4, 5]) == [0, 1, 2, 3, 4, 5]


def test_a_rider_does_not_sit_through_lunch_at_his_door():
    lunch = gr.Break("lunch", 30, early=40, late=50)
    instance = on_a_line(ride("a", 5, 10, late=5), ride("b", 10, 20, early=80), breaks=[lunch])
    for seed in range(4):
        starts = {
            step.id: step.start for step in gr.solve(instance, iterations=20, seed=seed).routes[0].stops
        }
        assert starts["a-"] - starts["a+"] == pytest.approx(5)
