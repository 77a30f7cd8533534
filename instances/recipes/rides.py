"""What the dial-a-ride recipes share: a plain file to start from, and Parragh's riders and vehicles."""

from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Stop

# The two vehicle types: staff seats, patient seats, stretchers and wheelchair places.
T1, T2 = (1, 6, 0, 1), (2, 1, 1, 1)


class Riders(NamedTuple):
    """The probabilities that a patient needs each kind of seat, and has a companion."""

    seat: float
    stretcher: float
    wheelchair: float
    companion: float


def plain_rides(source: Instance | None) -> tuple[Instance, Table]:
    """The source and its coordinates, if places can be added to it."""
    if source is None:
        raise InputError("this recipe needs an instance to start from (--from FILE)")
    has_matrix = source.distances is not None or source.durations is not None
    if source.coordinates is None or has_matrix or source.geographic:
        raise InputError("this recipe adds places, so it needs x and y, and no matrix")
    if len(source.depots) > 1:
        raise InputError(f"this recipe starts from one depot, not {len(source.depots)}")
    return source, source.coordinates


def redraw(
    source: Instance, riders: Riders, seats: list[tuple[int, ...]], rng: np.random.Generator
) -> Instance:
    """Draw each request's load: one patient, perhaps with a companion. `seats` are the new capacities."""
    if not source.requests:
        raise InputError("a set redraws riders, and this instance has no requests")
    requests = []
    for request in source.requests:
        load = [int(rng.random() < riders.companion), 0, 0, 0]
        load[1 + int(np.searchsorted(np.cumsum(riders[:2]), rng.random()))] = 1
        requests.append(attrs.evolve(request, load=load))
    fleet = [attrs.evolve(v, capacity=room) for v, room in zip(source.vehicles, seats, strict=True)]
    return source.replace(requests=requests, vehicle_types=fleet, seat_upgrades=True)


def with_stops(source: Instance, change: Callable[[Stop], Stop]) -> Instance:
    changed = [attrs.evolve(r, pickup=change(r.pickup), delivery=change(r.delivery)) for r in source.requests]
    return source.replace(requests=changed)
