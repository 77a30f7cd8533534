"""MD-MT-HDARP instances (Masmoudi, Hosny, Braekers and Dammak 2016, section 7.1)."""

import logging
import math

import attrs
import numpy as np

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.fleet import Break
from greenroute.instances.instance import Instance
from greenroute.instances.recipes.rides import T1, T2, Riders, plain_rides, redraw, with_stops

_CORNERS = [(-5, -5), (5, 5), (-5, 5), (5, -5)]
_RIDERS = {"E": Riders(0.5, 0.25, 0.25, 0.1), "I": Riders(0.83, 0.11, 0.06, 0.5)}  # Table 2
_SERVICE = 3
_PR_FILES = 10, 10, 90  # the "pr" files' service times at pickup and delivery, and maximum ride time
_LONGER_DAY = 60
_BREAKS = (
    Break("coffee-1", 10, early=120, late=150),
    Break("lunch", 30, early=240, late=360, at_depot=True),
    Break("coffee-2", 10, early=450, late=480),
)


def heterogeneous(
    source: Instance | None, rng: np.random.Generator, set: str = "I", service: float | None = None
) -> Instance:
    """Set U keeps riders and fleet. E has vehicles of type T2. In I the first half, rounded up, are T1."""
    require_one_of("set", set, ("U", *_RIDERS))
    if source is None:
        raise InputError("this recipe needs an instance to start from (--from FILE)")
    source = _with_service(source, service)
    if set == "U":
        return source
    fleet = len(source.vehicles)
    seats: list[tuple[int, ...]] = [T1 if set == "I" and 2 * k < fleet else T2 for k in range(fleet)]
    return redraw(source, _RIDERS[set], seats, rng)


def multi_depot(
    source: Instance | None, rng: np.random.Generator, set: str = "U", service: float | None = None
) -> Instance:
    """Four depots with the hours of the old one. Vehicle k uses depot k mod 4."""
    instance, coordinates = plain_rides(heterogeneous(source, rng, set, service))
    depots = [
        attrs.evolve(instance.depots[0], id=f"D{number}", place=len(coordinates) + number)
        for number in range(len(_CORNERS))
    ]
    fleet = [attrs.evolve(each, depot=depots[k % len(depots)].id) for k, each in enumerate(instance.vehicles)]
    points = np.vstack([coordinates, _CORNERS])
    return instance.replace(coordinates=points, depots=depots, vehicle_types=fleet)


def md_mt_hdarp(
    source: Instance | None, rng: np.random.Generator, set: str = "U", service: float | None = None
) -> Instance:
    """Four depots, a longer day, a lunch break and two coffee breaks."""
    instance = multi_depot(source, rng, set, service)
    closing = instance.depots[0].late + _LONGER_DAY
    breaks = [rest for rest in _BREAKS if rest.early + rest.duration <= closing]
    for rest in _BREAKS:
        if rest not in breaks:
            note = "The break %s is dropped: it cannot end before the depots close at %g."
            logging.getLogger("greenroute").warning(note, rest.id, closing)
    return instance.replace(
        depots=[attrs.evolve(depot, late=closing) for depot in instance.depots],
        vehicle_types=[
            attrs.evolve(vehicle, max_duration=vehicle.max_duration + _LONGER_DAY, breaks=breaks)
            for vehicle in instance.vehicle_types
        ],
    )


def _with_service(source: Instance, service: float | None) -> Instance:
    """The paper's large sets are the "pr" files with a shorter service time."""
    if service is None:
        if {(r.pickup.service, r.delivery.service, r.max_ride) for r in source.requests} != {_PR_FILES}:
            return source
        service = _SERVICE
        note = "Each stop now takes %g, as in the paper's large sets. The option service=%g keeps the file's."
        logging.getLogger("greenroute").warning(note, service, _PR_FILES[0])
    if not isinstance(minutes := f.to_float(service), float) or not 0 <= minutes < math.inf:
        raise InputError(f"expected a number from 0 up, found {service!r:.40}", ("service",))
    return with_stops(source, lambda stop: attrs.evolve(stop, service=minutes))
