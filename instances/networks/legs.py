"""Matrices of legs, for the solvers: distances, travel times, fuel, and shortest paths."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.fields import Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.fuel import KMH, Cmem, ConstantFuel, FuelModel, LinearFuel, resistance
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Site

Mask = NDArray[np.bool_]

_MOST_NODES_FOR_SHORTEST_PATHS = 600


class Burn(NamedTuple):
    """A leg burns `empty + per_load * load * haul + distance * (idle * pace + drag / pace**2)` litres.

    Every fuel model takes this form. `idle` and `drag` are CMEM's engine and speed modules, and a pace is the
    time for a unit of distance. Where speeds are not chosen, those two terms are included in `empty`.
    """

    empty: Table
    haul: Table  # the distance, weighted by how hard the slope makes it
    per_load: float = 0.0
    idle: float = 0.0
    drag: float = 0.0

    def of(self, vehicle: VehicleType) -> "Burn":
        """For one vehicle type: under `LinearFuel`, the fuel for a unit of load depends on the capacity."""
        if isinstance(vehicle.fuel, LinearFuel) and any(vehicle.capacity):
            return self._replace(per_load=(vehicle.fuel.full - vehicle.fuel.empty) / sum(vehicle.capacity))
        return self


def pace(instance: Instance, kmh: float) -> float:
    """The time for a unit of distance at `kmh`. It is its own inverse: given a pace, it returns km/h."""
    assert instance.metres_per_unit is not None
    assert instance.seconds_per_unit is not None
    return instance.metres_per_unit / (kmh * KMH * instance.seconds_per_unit)


def distances_and_durations(instance: Instance, sites: Sequence[Site]) -> tuple[Table, Table]:
    """Durations are at the top speed. The two are one array where they are equal by definition."""
    places = [site.place for site in sites]
    distance = duration = instance._distances_between(places)
    if instance.durations is not None:
        duration = instance.durations[np.ix_(places, places)]
    elif instance._speeds:
        duration = distance * pace(instance, max(instance._speeds))
    elif instance.speed != 1:
        duration = distance / instance.speed
    first: dict[str, int] = {}
    for node, site in enumerate(sites):  # standing still is free, whatever a matrix has on its diagonal
        twin = first.setdefault(site.id, node)
        for matrix in distance, duration:
            matrix[node, node] = matrix[node, twin] = matrix[twin, node] = 0
    return distance, duration


def burn(
    instance: Instance, model: FuelModel | None, sites: Sequence[Site], distance: Table, duration: Table
) -> Burn:
    if model is None:
        return Burn(np.broadcast_to(0.0, distance.shape), distance)
    if isinstance(model, ConstantFuel | LinearFuel):
        return Burn(distance * (model.rate if isinstance(model, ConstantFuel) else model.empty), distance)
    assert instance.metres_per_unit is not None
    assert instance.seconds_per_unit is not None
    unit, tick = instance.metres_per_unit, instance.seconds_per_unit
    metres = distance * unit
    speed = np.divide(metres, duration * tick, np.ones(metres.shape), where=metres > 0)
    if not isinstance(model, Cmem):
        return Burn(model.litres(metres, speed), distance)
    slope = _slopes(instance, [site.place for site in sites], metres)
    haul = distance if slope is None else distance * resistance(slope) / resistance(0.0)
    per_kilogram = model._per_joule * float(resistance(0.0)) * unit
    per_load = per_kilogram * model.load_weight
    if not instance._speeds:
        return Burn(model.litres(metres, speed, 0.0, 0.0 if slope is None else slope), haul, per_load)
    idle, drag = model._per_second * tick, model._per_joule * model._air * unit**3 / tick**2
    return Burn(per_kilogram * model.curb_weight * haul, haul, per_load, idle, drag)


def _slopes(instance: Instance, places: list[int], metres: Table) -> Table | None:
    if instance.heights is not None:
        heights = np.array(instance.heights)[places]
        slopes: Table = np.arctan2(heights - heights[:, None], metres)
        return slopes
    return None if instance.slopes is None else instance.slopes[np.ix_(places, places)]


def by_way_of(matrix: Table, waypoints: Iterable[int], stay: Table | None = None) -> Table:
    """Shortest paths through `waypoints` (Floyd-Warshall). Returns `matrix` itself if none is shorter."""
    least = matrix
    for via in waypoints:
        around = least[:, [via]] + (0 if stay is None else stay[via]) + least[via]
        if (around < least * (1 - 1e-14)).any():
            least = np.minimum(least, around)
    return least


def shortest_paths(matrix: Table, stay: Table) -> Table:
    """Shortest paths, where passing a node adds its `stay`. For a large matrix, only a lower bound."""
    if len(matrix) <= _MOST_NODES_FOR_SHORTEST_PATHS:
        return by_way_of(matrix, range(len(matrix)), stay)
    others = matrix.copy()
    np.fill_diagonal(others, np.inf)
    least: Table = np.minimum(matrix, (others + stay).min(axis=1)[:, None] + others.min(axis=0))
    return least
