"""Matrices of legs, for the solvers: distances, times and litres, and the least that each can be."""

from collections.abc import Iterable

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.fuel import Cmem, ConstantFuel, FuelModel, LinearFuel
from greenroute.instances.instance import Instance

_MOST_NODES_FOR_SHORTEST_PATHS = 600


def distances_and_durations(instance: Instance, places: list[int]) -> tuple[Table, Table]:
    """They are one array where they are equal by definition."""
    distance = instance._distances_between(places)
    if instance.durations is not None:
        return distance, instance.durations[np.ix_(places, places)]
    return distance, distance if instance.speed == 1 else distance / instance.speed


def litres_of_legs(instance: Instance, model: FuelModel, distance: Table, duration: Table) -> Table:
    """Without a load."""
    if isinstance(model, ConstantFuel | LinearFuel):
        return distance * (model.rate if isinstance(model, ConstantFuel) else model.empty)
    assert instance.metres_per_unit is not None
    assert instance.seconds_per_unit is not None
    metres, seconds = distance * instance.metres_per_unit, duration * instance.seconds_per_unit
    litres: Table = model.litres(metres, np.divide(metres, seconds, np.ones(metres.shape), where=metres > 0))
    return litres


def litres_per_load(instance: Instance, vehicle: VehicleType) -> float:
    """What one unit of load adds, over one unit of distance. It does not depend on the speed."""
    model = vehicle.fuel
    if isinstance(model, LinearFuel) and any(vehicle.capacity):
        return (model.full - model.empty) / sum(vehicle.capacity)
    if isinstance(model, Cmem):
        return float(model.litres(instance.metres_per_unit, 1, 1) - model.litres(instance.metres_per_unit, 1))
    return 0.0


def by_way_of(matrix: Table, waypoints: Iterable[int], stay: Table | None = None) -> Table:
    """The least over all ways through some nodes. It is `matrix` itself if none of them saves anything."""
    least = matrix
    for via in waypoints:
        around = least[:, [via]] + (0 if stay is None else stay[via]) + least[via]
        if (around < least * (1 - 1e-14)).any():
            least = np.minimum(least, around)
    return least


def by_any_way(matrix: Table, stay: Table) -> Table:
    """A lower bound over all ways, where passing a node adds its `stay`. Exact unless the matrix is large."""
    if len(matrix) <= _MOST_NODES_FOR_SHORTEST_PATHS:
        return by_way_of(matrix, range(len(matrix)), stay)
    others = matrix.copy()
    np.fill_diagonal(others, np.inf)
    least: Table = np.minimum(matrix, (others + stay).min(axis=1)[:, None] + others.min(axis=0))
    return least
