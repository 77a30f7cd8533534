import attrs
import pytest

import greenroute as gr
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans.evaluation.rides import best_times

TOUR = [0, 1, 2, 4, 5, 3, 6, 7]  # a b A B c C


def test_nobody_waits_on_board_and_the_shift_is_short(tiny):
    """A is served as late as it may be, at 30, and the only wait is before c, with the vehicle empty."""
    assert best_times(RidesNetwork(tiny), 0, TOUR) == [17, 20, 25, 30, 34, 40, 45, 50]


def test_a_forced_wait_falls_where_fewest_are_on_board():
    """a is fetched at 0 and B opens at 50. Only b is still on board if A is served at once and b waits."""
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(capacity=2)],
        requests=[
            gr.Request(gr.Stop("a", 0, late=0), gr.Stop("A", 2)),
            gr.Request(gr.Stop("b", 1, late=1), gr.Stop("B", 3, early=50)),
        ],
        coordinates=[(x, 0) for x in range(4)],
    )
    assert best_times(RidesNetwork(instance), 0, [0, 1, 2, 3, 4, 5]) == [0, 0, 1, 2, 50, 53]


@pytest.mark.parametrize(("limit", "exists"), [(33, True), (33 - 4e-7, True), (32.99, False)])
def test_the_tolerance(tiny, limit, exists):
    instance = tiny.replace(vehicle_types=[attrs.evolve(tiny.vehicle_types[0], max_duration=limit)])
    assert (best_times(RidesNetwork(instance), 0, TOUR) is not None) == exists
