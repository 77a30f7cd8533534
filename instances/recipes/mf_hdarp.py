"""MF-HDARP instances (Masmoudi, Hosny, Demir and Pesch 2020, section 5.1), in units of 0.5 km and minutes."""

import math
from numbers import Real
from typing import Any

import attrs
import numpy as np

from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.fields import Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.fuel import Cmem, Naei
from greenroute.instances.instance import Instance
from greenroute.instances.recipes.rides import T1, T2, Riders, plain_rides, redraw, with_stops
from greenroute.instances.sites import Depot, Request, Station, Stop

_RIDERS = {  # Table 1
    "U": Riders(0.5, 0.25, 0.25, 0.0),
    "E": Riders(0.25, 0.25, 0.5, 0.1),
    "I": Riders(0.83, 0.11, 0.06, 0.5),
}
_CLUSTERS = {"A0": 0, "A1": 4, "A2": 8}
_HALF_WIDTH = 10.0
_SMALL_SETS_WINDOW = 30.0
_DAYS, _WINDOW, _SERVICE = range(480, 721, 60), 15.0, 3.0  # of the large sets
_REQUESTS_A_VEHICLE = 10


def mf_hdarp(
    source: Instance | None,
    rng: np.random.Generator,
    set: str | None = None,
    requests: int | None = None,
    tank: float = 15.0,
    fill_time: float = 5.0,
    tank_share: float = 1 / 3,
) -> Instance:
    """The first `tank_share` of the vehicles, rounded up, have a tank. Sets A0, A1 and A2 need no source."""
    if not isinstance(tank_share, Real) or not 0 <= tank_share <= 1:
        raise InputError(f"expected a number from 0 to 1, found {tank_share!r:.40}", ("tank_share",))
    if set is not None:
        require_one_of("set", set, (*_RIDERS, *_CLUSTERS))
    if set in _CLUSTERS:
        if source is not None:
            raise InputError(f"the set {set} is drawn from the seed alone, and takes no instance", ("set",))
        size = whole("requests", 100 if requests is None else requests, 1, 5_000)
        source = _large_set(size, _CLUSTERS[set], rng)
        stations, set = round(0.3 * len(source.requests)), "I"
    elif source is None:
        raise InputError("give an instance to start from (--from FILE), or the set A0, A1 or A2")
    elif requests is not None:
        raise InputError("only the sets A0, A1 and A2 take a number of requests", ("requests",))
    else:
        stations, source = len(source.vehicles), with_stops(source, _widened) if set else source
    fleet = len(source.vehicles)
    if set is not None:
        source = redraw(source, _RIDERS[set], [(T2, T1)[k % 2] for k in range(fleet)], rng)
    instance, coordinates = plain_rides(source)
    return instance.replace(
        metres_per_unit=500,
        seconds_per_unit=60,
        coordinates=np.vstack([coordinates, _uniform_points(stations, rng)]),
        stations=[Station(f"F{number + 1}", len(coordinates) + number) for number in range(stations)],
        vehicle_types=[
            attrs.evolve(vehicle, fuel=Naei(), tank=tank, fill_time=fill_time)
            if k < tank_share * fleet - 1e-9
            else attrs.evolve(vehicle, fuel=Cmem())
            for k, vehicle in enumerate(instance.vehicles)
        ],
    )


def _widened(stop: Stop) -> Stop:
    """Widen a narrow time window evenly at both ends, but not to before 0."""
    if stop.late - stop.early >= _SMALL_SETS_WINDOW:
        return stop
    early = max(0.0, (stop.early + stop.late - _SMALL_SETS_WINDOW) / 2)
    return attrs.evolve(stop, early=early, late=early + _SMALL_SETS_WINDOW)


def _large_set(n: int, clusters: int, rng: np.random.Generator) -> Instance:
    """Half the requests are outbound, with a window on the delivery. The others have it on the pickup."""
    points = _uniform_points(2 * n, rng)
    if clusters:
        centres = 0.8 * _uniform_points(clusters, rng)
        points = centres[rng.integers(clusters, size=2 * n)] + rng.normal(0, 1.5, (2 * n, 2))
        points = points.clip(-_HALF_WIDTH, _HALF_WIDTH).round(3)
    day, requests = float(rng.choice(_DAYS)), []
    for i in range(1, n + 1):
        outbound = i <= n // 2
        opens = round(rng.uniform(60, day - 45) if outbound else rng.uniform(15, day - 90))
        windows: list[dict[str, Any]] = [{"late": day}, {"early": opens, "late": opens + _WINDOW}]
        pickup, delivery = (
            Stop(node, node, service=_SERVICE, **window)
            for node, window in zip((i, n + i), windows if outbound else windows[::-1], strict=True)
        )
        max_ride = max(60, 2 * math.dist(points[i - 1], points[n + i - 1]))
        requests.append(Request(pickup, delivery, max_ride=max_ride))
    return Instance(
        depots=[Depot(0, 0, late=day)],
        vehicle_types=[VehicleType(count=2 + math.ceil(n / _REQUESTS_A_VEHICLE), max_duration=day)],
        requests=requests,
        coordinates=np.vstack([(0, 0), points]),
    )


def _uniform_points(count: int, rng: np.random.Generator) -> Table:
    return rng.uniform(-_HALF_WIDTH, _HALF_WIDTH, (count, 2)).round(3)
